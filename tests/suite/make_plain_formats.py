#!/usr/bin/env python3
"""Generates the suite's OFF model, point list and archive."""

import gzip
import math
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
MODELS = HERE / "models"


def star() -> str:
    """A prism on a concave outline, with a colour for each face."""
    corners = 10
    turns = [2 * math.pi * k / corners for k in range(corners)]
    outline = [((1, 0.45)[k % 2] * math.sin(-a), (1, 0.45)[k % 2] * math.cos(a)) for k, a in enumerate(turns)]
    rows = [f"OFF{2 * corners} {corners + 1} 0"]
    rows += [f"{x:.4f} {y:.4f} {z}" for z in (0.2, -0.2) for x, y in outline]
    rows.append(f"{corners} {' '.join(map(str, range(corners)))} 240 190 40")
    for k in range(corners):
        after = (k + 1) % corners
        rows.append(f"4 {k} {k + corners} {after + corners} {after} {25 * k} 90 {250 - 25 * k}")
    return "\n".join(rows) + "\n"


def helix() -> str:
    rows = [f"{math.cos(k / 8):.4f},{k / 100},{math.sin(k / 8):.4f},{k},60,{200 - k}" for k in range(200)]
    return "\n".join(["x,y,z,red,green,blue", *rows]) + "\n"


def write_archive() -> None:
    corners = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
    members = {
        "sign/sign.obj": f"mtllib sign.mtl\n{corners}usemtl paint\nf 1/1 2/2 3/3 4/4\n".encode(),
        "sign/sign.mtl": b"newmtl paint\nmap_Kd paint.png\n",
        "sign/textures/paint.png": (HERE / "textures" / "plain.png").read_bytes(),
    }
    with zipfile.ZipFile(MODELS / "sign.zip", "w") as archive:
        for name, content in members.items():
            method = zipfile.ZIP_STORED if name.endswith(".png") else zipfile.ZIP_DEFLATED
            archive.writestr(zipfile.ZipInfo(name), content, method)


if __name__ == "__main__":
    (MODELS / "star.off").write_text(star())
    (MODELS / "helix.xyz.gz").write_bytes(gzip.compress(helix().encode(), mtime=0))
    write_archive()
