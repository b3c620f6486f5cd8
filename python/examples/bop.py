"""The ground truth of a scene in the BOP format: bop.py [SCENE_FOLDER MODELS_FOLDER WIDTH HEIGHT]

It reads scene_camera.json and scene_gt.json, which are in millimetres and OpenCV's axes, and writes depth/,
mask/, mask_visib/ and scene_gt_info.json beside them. With no arguments it makes a small scene in bop/.
"""

from __future__ import annotations

import functools
import itertools
import json
import sys
from pathlib import Path
from typing import Any

import frusta
import numpy as np
from numpy.typing import NDArray
from PIL import Image


def save(path: Path, pixels: NDArray[Any]) -> None:
    path.parent.mkdir(exist_ok=True)
    Image.fromarray(pixels).save(path)


def describe(whole: NDArray[np.bool_], visible: NDArray[np.bool_]) -> dict[str, Any]:
    rows, columns = np.nonzero(whole)
    box = [columns.min(), rows.min(), np.ptp(columns) + 1, np.ptp(rows) + 1] if whole.any() else [-1] * 4
    return {
        "bbox_obj": [int(number) for number in box],
        "px_count_all": int(whole.sum()),
        "px_count_visib": int(visible.sum()),
        "visib_fract": float(visible.sum() / max(whole.sum(), 1)),
    }


def render_ground_truth(folder: Path, models: Path, size: tuple[int, int]) -> None:
    cameras = json.loads((folder / "scene_camera.json").read_text())
    load = functools.cache(lambda number: frusta.load(models / f"obj_{number:06}.ply"))
    info: dict[str, list[dict[str, Any]]] = {}
    for image, objects in json.loads((folder / "scene_gt.json").read_text()).items():
        # Poses go from the model to the camera, so the camera's axes are the world's.
        camera = frusta.Camera.opencv(np.reshape(cameras[image]["cam_K"], (3, 3)), np.eye(4), size)
        scene = frusta.Scene()
        for placed in objects:
            scene.add(
                load(placed["obj_id"]), np.c_[np.reshape(placed["cam_R_m2c"], (3, 3)), placed["cam_t_m2c"]]
            )
        frame = frusta.render(scene, camera, outputs=("depth", "nodes"))
        depth = np.rint(frame.depth / cameras[image].get("depth_scale", 1.0))
        save(folder / f"depth/{int(image):06}.png", depth.clip(0, 65535).astype(np.uint16))

        info[image] = []
        for number, node in enumerate(scene.nodes):
            for other in scene.nodes:
                other.visible = other == node
            whole, visible = frusta.render(scene, camera, outputs="mask").mask, frame.nodes == node.id
            for kind, mask in (("mask", whole), ("mask_visib", visible)):
                save(folder / f"{kind}/{int(image):06}_{number:06}.png", mask.astype(np.uint8) * 255)
            info[image].append(describe(whole, visible))
    (folder / "scene_gt_info.json").write_text(json.dumps(info))


def make_scene(folder: Path, models: Path) -> None:
    """Two cubes of 100 mm, one partly behind the other."""
    folder.mkdir(parents=True, exist_ok=True)
    models.mkdir(exist_ok=True)
    header = ["ply", "format ascii 1.0", "element vertex 8", *(f"property float {axis}" for axis in "xyz")]
    header += ["element face 6", "property list uchar int vertex_indices", "end_header"]
    corners = [" ".join(corner) for corner in itertools.product(("-50", "50"), repeat=3)]
    faces = ["4 0 1 3 2", "4 4 6 7 5", "4 0 4 5 1", "4 2 3 7 6", "4 0 2 6 4", "4 1 5 7 3"]
    (models / "obj_000001.ply").write_text("\n".join(header + corners + faces) + "\n")

    camera = {"cam_K": [450, 0, 319.5, 0, 450, 239.5, 0, 0, 1], "depth_scale": 0.1}
    poses = [
        ([1, 0, 0, 0, 1, 0, 0, 0, 1], [0, 0, 500]),
        ([0.8, 0, 0.6, 0, 1, 0, -0.6, 0, 0.8], [90, 20, 700]),
    ]
    objects = [
        {"obj_id": 1, "cam_R_m2c": rotation, "cam_t_m2c": translation} for rotation, translation in poses
    ]
    (folder / "scene_camera.json").write_text(json.dumps({"0": camera}))
    (folder / "scene_gt.json").write_text(json.dumps({"0": objects}))


def main() -> None:
    folder, models, width, height = sys.argv[1:] or ("bop/test/000001", "bop/models", "640", "480")
    if not sys.argv[1:]:
        make_scene(Path(folder), Path(models))
    render_ground_truth(Path(folder), Path(models), (int(width), int(height)))


if __name__ == "__main__":
    main()
