"""Generates benchmark scenes, as tidy OBJ files with normals, into target/scenes."""
import shutil
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "target" / "scenes"


def lumpy_ball(rings: int) -> tuple:
    """Returns positions, normals, texture coordinates and 4 × rings² triangles."""
    v, u = np.mgrid[: rings + 1, : 2 * rings + 1] / np.array([rings, 2 * rings])[:, None, None]
    polar, turn = (0.001 + 0.998 * v) * np.pi, u * 2 * np.pi
    direction = np.dstack([np.sin(polar) * np.cos(turn), np.cos(polar), -np.sin(polar) * np.sin(turn)])
    positions = direction * (0.8 + 0.1 * np.sin(7 * direction).prod(axis=2, keepdims=True))
    normals = np.cross(*np.gradient(positions, axis=(0, 1)))
    normals /= np.linalg.norm(normals, axis=2, keepdims=True)
    first = (np.arange(rings)[:, None] * (2 * rings + 1) + np.arange(2 * rings)).reshape(-1, 1)
    triangles = first + np.array([0, 2 * rings + 1, 2 * rings + 2, 0, 2 * rings + 2, 1])
    return positions.reshape(-1, 3), normals.reshape(-1, 3), np.dstack([u * 8, v * 4]).reshape(-1, 2), triangles.reshape(-1, 3)


def field() -> tuple:
    positions, normals, uvs, triangles = lumpy_ball(38)
    places = [(1.6 * (i - 7), 0, 1.8 * (j - 6.5)) for i in range(15) for j in range(14)]
    return (np.vstack([positions + place for place in places]), np.tile(normals, (len(places), 1)), np.tile(uvs, (len(places), 1)),
            np.vstack([triangles + k * len(positions) for k in range(len(places))]))


# Each scene's mesh, whether it is textured, and its camera.
SCENES = {
    "ball": (lambda: lumpy_ball(132), False, "--eye=1,0.8,4"),
    "dense": (lambda: lumpy_ball(1054), False, "--eye=1,0.8,4"),
    "field": (field, True, "--eye=13,3,15 --target=2,0,2 --fov=40"),
    "cave": (lambda: lumpy_ball(40), True, "--eye=0.3,0.1,0.4 --fov=70"),
}


def scene(name: str) -> list[str]:
    """Returns the scene's file and camera flags, and writes the file on first use."""
    (build, textured, camera), path = SCENES[name], FOLDER / f"{name}.obj"
    if not path.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / "assets" / "stone.png", FOLDER)
        (FOLDER / "stone.mtl").write_text("newmtl stone\nKd 1 1 1\nKs 0.5 0.5 0.5\nNs 40\nmap_Kd stone.png\n")
        positions, normals, uvs, triangles = build()
        with open(path.with_suffix(".part"), "w") as obj:
            np.savetxt(obj, positions, "v %.6f %.6f %.6f")
            np.savetxt(obj, normals, "vn %.4f %.4f %.4f")
            if textured:
                np.savetxt(obj, uvs, "vt %.6f %.6f")
                obj.write("mtllib stone.mtl\nusemtl stone\n")
            np.savetxt(obj, np.repeat(triangles + 1, 2 + textured, axis=1), "f" + (" %d/%d/%d" if textured else " %d//%d") * 3)
        path.with_suffix(".part").rename(path)
    return [str(path), *camera.split(), "--near=0.1", "--far=100"]
