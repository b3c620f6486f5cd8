"""What the tests share."""

import os
import subprocess
import sys
from pathlib import Path

import frusta
import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
LIGHTHOUSE, GEARS = ROOT / "assets/lighthouse.obj", ROOT / "assets/gears.obj"

#: From -1 to 1, facing +z.
SQUARE = np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]), np.array([[0, 1, 2], [0, 2, 3]])
SQUARE_UVS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])

#: Red and green above, blue and yellow below.
QUADRANTS = (
    np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [255, 255, 0]]], np.uint8).repeat(8, 0).repeat(8, 1)
)


def need(module):
    return pytest.importorskip(module, reason=f"needs {module}")


def ball(rings=12):
    polar, turn = np.meshgrid(
        np.linspace(0.1, 3.0, rings), np.arange(2 * rings) * np.pi / rings, indexing="ij"
    )
    radius = 1 + 0.1 * np.sin(3 * turn) * np.sin(polar)
    vertices = (
        np.stack([np.sin(polar) * np.cos(turn), np.cos(polar), -np.sin(polar) * np.sin(turn)], -1)
        * radius[..., None]
    )
    grid = np.arange(2 * rings * rings).reshape(rings, -1)
    a, b, c, d = grid[:-1], grid[1:], np.roll(grid, -1, 1)[1:], np.roll(grid, -1, 1)[:-1]
    return vertices.reshape(-1, 3), np.stack([a, b, c, a, c, d], -1).reshape(-1, 3)


def at(x, y, z):
    pose = np.eye(4)
    pose[:3, 3] = x, y, z
    return pose


def corners_of(thing, **options):
    """The unlit colours in the middle of each quarter of the square."""
    camera = frusta.Camera(2, eye=(0, 0, 5), ortho=True, frustum=(-1, 1, -1, 1, 1, 9))
    frame = frusta.render(
        thing, camera, **{"shading": "unlit", "aa": 1, "background": "transparent", **options}
    )
    return frame.color


def run_python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code],
        capture_output=True,
        text=True,
        timeout=300,
        env={**os.environ, **environment},
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()
