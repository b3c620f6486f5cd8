"""The examples run, and so does the Python in the manual."""

import json
import shutil
import subprocess
import sys

import numpy as np
import pytest
from support import ROOT, need


def run(example, folder):
    subprocess.run([sys.executable, ROOT / "python/examples" / example], cwd=folder, check=True, timeout=300)


def test_overlay(tmp_path):
    run("overlay.py", tmp_path)
    assert len({path.read_bytes() for path in tmp_path.glob("overlay-*.png")}) == 12


def test_data_loader(tmp_path):
    need("torch")
    run("data_loader.py", tmp_path)


def test_bop(tmp_path):
    Image = need("PIL.Image")
    run("bop.py", tmp_path)
    scene = tmp_path / "bop/test/000001"
    near, far = json.loads((scene / "scene_gt_info.json").read_text())["0"]
    # The nearer cube is 100 mm wide, and its face is 450 mm from a lens of 450 pixels.
    assert near == {
        "bbox_obj": [270, 190, 100, 100],
        "px_count_all": 10_000,
        "px_count_visib": 10_000,
        "visib_fract": 1,
    }
    assert 0 < far["visib_fract"] < 1
    assert np.asarray(Image.open(scene / "depth/000000.png"))[240, 320] == 4500


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/pyrender.md"])
def test_the_manuals_python_runs(tmp_path, page):
    need("trimesh")
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    blocks = [
        block.removeprefix("python\n")
        for block in (ROOT / page).read_text().split("```")[1::2]
        if block.startswith("python\n")
    ]
    assert blocks
    subprocess.run([sys.executable, "-c", "\n".join(blocks)], cwd=tmp_path, check=True, timeout=300)
