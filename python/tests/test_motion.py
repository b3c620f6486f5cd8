"""Animated models, and files that play."""

import base64
import json
import pickle

import frusta
import numpy as np
import pytest
from support import SQUARE, need


def model(end=2):
    """A square that slides 4 along x."""
    data = np.concatenate([SQUARE[0].ravel(), [0, end], [0, 0, 0, 4, 0, 0]]).astype("<f4").tobytes()
    layouts = [(0, "VEC3", 4), (48, "SCALAR", 2), (56, "VEC3", 2)]
    channel = {"sampler": 0, "target": {"node": 0, "path": "translation"}}
    document = {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": 80, "uri": "data:;base64," + base64.b64encode(data).decode()}],
        "bufferViews": [{"buffer": 0, "byteLength": 80}],
        "accessors": [
            {"bufferView": 0, "byteOffset": offset, "componentType": 5126, "type": shape, "count": count}
            for offset, shape, count in layouts
        ],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "mode": 6}]}],
        "nodes": [{"mesh": 0}],
        "animations": [{"name": "slide", "samplers": [{"input": 1, "output": 2}], "channels": [channel]}],
    }
    return json.dumps(document).encode()


def test_a_motion_gives_a_scene_for_each_time_under_one_camera():
    motion = frusta.load_motion(model(), animation="slide")
    assert (motion.duration, motion.times(2), motion.rest.animations) == (2, [0, 0.5, 1, 1.5], ["slide"])
    assert [motion.at(time).bounds[0, 0] for time in (-1, 0.5, 9)] == [-1, 0, 3]
    first, last = (frusta.render(motion.at(time), size=32) for time in (0, 2))
    assert (first.camera.pose == last.camera.pose).all() and (first.color != last.color).any()


def test_a_moment_and_a_motion_pickle(tmp_path, monkeypatch):
    (tmp_path / "m.gltf").write_bytes(model())
    monkeypatch.chdir(tmp_path)
    motion = frusta.load_motion("m.gltf")
    monkeypatch.undo()
    wanted = frusta.render(motion.at(1), size=32).color
    for scene in pickle.loads(pickle.dumps(motion.at(1))), pickle.loads(pickle.dumps(motion)).at(1):
        assert (frusta.render(scene, size=32).color == wanted).all()


def test_faults_are_errors_or_warnings():
    with pytest.raises(ValueError, match="no animation '1': it has 0 'slide'"):
        frusta.load_motion(model(), animation=1)
    with pytest.raises(ValueError, match="must be finite"):
        frusta.load_motion(model()).at(np.nan)
    with pytest.warns(frusta.ModelWarning, match="times that go backward"):
        assert frusta.load_motion(model(end=-1)).duration == 0


def test_pillow_plays_a_saved_animation(tmp_path):
    motion = frusta.load_motion(model())
    frames = [
        frusta.render(motion.at(time), size=(33, 17), background="transparent") for time in motion.times(2)
    ]
    frusta.save_animation(tmp_path / "m.apng", iter(frames), fps=2)
    with need("PIL.Image").open(tmp_path / "m.apng") as image:
        assert (image.n_frames, image.info["duration"], image.info["loop"]) == (4, 500, 0)
        for number, frame in enumerate(frames):
            image.seek(number)
            assert (np.asarray(image) == frame.color).all()
    with pytest.raises(ValueError, match="one size"):
        frusta.save_animation(tmp_path / "none.apng", [frames[0], frames[1].color[1:]])
    assert not (tmp_path / "none.apng").exists()
