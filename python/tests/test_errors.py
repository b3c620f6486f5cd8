"""Bad input is an error that says what to do."""

import pickle

import frusta
import numpy as np
import pytest
from frusta import Camera, Material, Mesh, Scene, render
from support import GEARS, SQUARE

MESH = Mesh(*SQUARE)


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: render("nowhere.obj"), FileNotFoundError, "nowhere.obj: No such file"),
        (lambda: render(MESH, size=4).save("nowhere/out.png"), FileNotFoundError, "nowhere"),
        (lambda: frusta.load(b"v 0 0 0\nf 1 2 3\n", name="m.obj"), frusta.Error, "m.obj:2"),
        (lambda: render(MESH, shadow=True), TypeError, "did you mean 'shadows'"),
        (lambda: render(MESH, outputs=["colour"]), ValueError, "did you mean 'color'"),
        (lambda: render(MESH, shading="flong"), ValueError, "did you mean 'phong'"),
        (lambda: Camera(8, traget=(0, 0, 0)), TypeError, "did you mean 'target'"),
        (lambda: Mesh(*SQUARE, colours="red"), TypeError, "did you mean 'colors'"),
        (lambda: Mesh(SQUARE[0].T, SQUARE[1]), ValueError, r"\(N, 3\), not \(3, 4\)"),
        (lambda: Mesh(SQUARE[0], SQUARE[1] + 1), ValueError, "index 4 is out of range"),
        (lambda: Mesh(SQUARE[0], SQUARE[1] - 1), ValueError, "from 0"),
        (lambda: Mesh(SQUARE[0], SQUARE[1] + 2**32), ValueError, "from 0"),
        (lambda: Mesh(*SQUARE, colors=np.full((4, 3), 200.0)), ValueError, "floats from 0 to 1"),
        (lambda: MESH.set_vertices(SQUARE[0][:3]), ValueError, "4 vertices, and was given 3"),
        (lambda: Scene().add(MESH, np.full((4, 4), np.nan)), ValueError, "finite"),
        (lambda: Scene().add(GEARS), TypeError, "frusta.load"),
        (lambda: Scene().remove(Scene().add(MESH)), ValueError, "another scene"),
        (lambda: Material(roughness=2), ValueError, "roughness"),
        (lambda: Camera(8, view="top", eye=(1, 2, 3)), ValueError, "both view and eye"),
        (lambda: Camera(8).pose, ValueError, "fit"),
        (
            lambda: Camera.opencv([[9, 0, 0], [0, 9, 0], [4, 4, 1]], np.eye(4), (8, 8)),
            ValueError,
            "transposed",
        ),
        (
            lambda: Camera.opencv(np.eye(3), np.eye(4), (8, 8), distortion=[0.1, 0, 0]),
            ValueError,
            "distortion",
        ),
        (lambda: render(MESH, Camera(8), fov=20), ValueError, "one was given as well"),
        (lambda: render(MESH, "lens"), ValueError, "no camera 'lens'"),
        (lambda: render(MESH, size=(0, 5)), ValueError, "from 1 to 16384"),
        (lambda: frusta.render_views(MESH, [Camera(8), Camera(9)]), ValueError, "one size"),
    ],
)
def test_an_error_names_its_cause_and_pickles(call, kind, words):
    with pytest.raises(kind, match=words) as caught:
        call()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(copy, frusta.Error) and type(copy) is caught.type and str(copy) == str(caught.value)


def test_an_output_that_was_not_asked_for_says_how_to_ask():
    with pytest.raises(AttributeError, match="add 'depth' to outputs"):
        _ = render(MESH, size=4).depth


def test_any_value_for_any_keyword_is_a_picture_or_an_error():
    shapes = [(0,), (2,), (3,), (4,), (6,), (4, 4), (4, 3), (5, 5, 3), (1, 5, 5, 3)]
    arrays = [np.full(shape, value) for shape in shapes for value in (0, 1, np.nan, 1e300, -1e-300)]
    values = [-1, 2**70, float("inf"), 1j, "", "x", b"x", object(), [[1], [1, 2]], {}, *arrays]
    drawn = 0
    for value in values:
        calls = [
            lambda name=name, value=value: render(MESH, **{"size": 5, name: value})
            for name in frusta._render.Options.__annotations__
        ]
        calls += [
            lambda name=name, value=value: render(
                Mesh(**{"vertices": SQUARE[0], "faces": SQUARE[1], name: value}), size=5
            )
            for name in ("vertices", "faces", "normals", "uvs", "colors", "lines", "crease")
        ]
        for call in calls:
            try:
                call()
                drawn += 1
            except frusta.Error as error:
                assert "fault of its own" not in str(error)
    assert drawn > 50
