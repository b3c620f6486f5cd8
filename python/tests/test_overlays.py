"""Drawing over files and photographs."""

import json

import frusta
import numpy as np
import pytest

SQUARE = frusta.Mesh([[-1, -1, -4], [1, -1, -4], [1, 1, -4], [-1, 1, -4]], [[0, 1, 2], [0, 2, 3]])
WHITE = {"shading": "unlit", "color": "white"}


def save_plain(path, color):
    frusta.render(frusta.Scene(), size=(60, 40), eye=(0, 0, 1), background=color).save(path)


def test_a_file_sets_the_size_and_shows_through_a_faint_model(tmp_path):
    path = tmp_path / "behind.png"
    save_plain(path, "black")
    look = {"eye": (0, 0, 0), "target": (0, 0, -1), "fov": 90, **WHITE}
    frame = frusta.render(SQUARE, background=str(path), opacity=0.5, **look)
    assert frame.color.shape == (40, 60, 4)
    assert frame.color[20, 30].tolist() == [188, 188, 188, 255]
    assert frusta.render(SQUARE, background=path, size=(30, 20), **look).color[0, 0].tolist() == [
        0,
        0,
        0,
        255,
    ]
    with pytest.raises(ValueError, match="stretched"):
        frusta.render(SQUARE, background=path, size=40, **look)


def test_each_view_lies_over_its_own_photograph(tmp_path):
    frames = [
        {"file_path": f"{name}.png", "transform_matrix": np.eye(4).tolist()}
        for name in ("red", "blue", "gone")
    ]
    (tmp_path / "transforms.json").write_text(json.dumps({"w": 60, "h": 40, "fl_x": 20, "frames": frames}))
    save_plain(tmp_path / "red.png", "red")
    save_plain(tmp_path / "blue.png", "blue")
    cameras = frusta.read_cameras(tmp_path / "transforms.json")
    views = frusta.render_views(SQUARE, cameras[:2], background="photos", **WHITE)
    assert views.color[:, 0, 0].tolist() == [[255, 0, 0, 255], [0, 0, 255, 255]]
    assert (views.color[:, 20, 30] == 255).all()
    with pytest.raises(FileNotFoundError, match="gone"):
        frusta.render(SQUARE, cameras[2], background="photos")
