"""Real lenses, against OpenCV's own projections."""

import pickle

import frusta
import numpy as np
import pytest
from frusta import Camera, Mesh, read_cameras, render
from support import ball, need

K = np.array([[150.0, 0, 101.0], [0, 155.0, 72.0], [0, 0, 1]])
POSE = np.array([[1.0, 0, 0, 0.1], [0, -1, 0, 0], [0, 0, -1, 1.7]])
SIZE = (200, 150)


@pytest.mark.parametrize(
    ("kind", "coefficients"),
    [
        ("distortion", [-0.28, 0.09, 0.003, -0.002]),
        ("distortion", [2.1, 0.6, 0.001, 0.002, 0.01, 2.4, 1.2, 0.1]),
        ("fisheye", [0.03, -0.01, 0.002, -0.0003]),
    ],
)
def test_opencv_projects_what_each_pixel_sees_back_to_its_centre(kind, coefficients):
    cv2 = need("cv2")
    camera = Camera.opencv(K, POSE, SIZE, **{kind: np.array([coefficients])})
    frame = render(Mesh(*ball()), camera, outputs=("mask", "positions", "depth"))
    points = frame.positions[frame.mask] @ POSE[:, :3].T + POSE[:, 3]
    project = cv2.fisheye.projectPoints if kind == "fisheye" else cv2.projectPoints
    pixels = project(points[:, None], np.zeros(3), np.zeros(3), K, np.array(coefficients))[0][:, 0]
    assert frame.mask.mean() > 0.5
    assert np.abs(pixels - np.argwhere(frame.mask)[:, ::-1]).max() < 1 / 256
    assert np.allclose(frame.depth[frame.mask], points[:, 2], rtol=1e-4)


def test_a_lens_survives_fitting_and_pickling():
    mesh = Mesh(*ball())
    pinhole = Camera.opencv(K, POSE, SIZE, distortion=np.zeros(5))
    assert pinhole.distortion is None and pinhole.fisheye is None
    for kind, other in (("distortion", "fisheye"), ("fisheye", "distortion")):
        camera = Camera.opencv(K, POSE, SIZE, **{kind: [-0.1, 0.02, 0.001, 0.0]})
        copy = pickle.loads(pickle.dumps(camera.fit(mesh)))
        assert getattr(copy, kind).tolist() == [-0.1, 0.02, 0.001, 0.0] and getattr(copy, other) is None
        assert np.array_equal(render(mesh, copy).color, render(mesh, camera).color)
        assert not np.array_equal(render(mesh, pinhole).color, render(mesh, camera).color)


def test_stored_cameras_have_their_lenses_and_photographs(tmp_path):
    for folder in ("sparse", "images", "other"):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.png").touch()
    (tmp_path / "sparse/images.txt").write_text("1 0 1 0 0 0 0 4 1 a.png\n\n2 0 1 0 0 0 0 4 1 b.png\n\n")
    (tmp_path / "sparse/cameras.txt").write_text("1 SIMPLE_RADIAL 64 48 40 32 24 -0.1\n")
    found, missing = pickle.loads(pickle.dumps(read_cameras(tmp_path / "sparse")))
    assert found.distortion.tolist() == [-0.1, 0, 0, 0]
    assert found.photograph.samefile(tmp_path / "images/a.png") and missing.photograph is None
    found, _ = read_cameras(tmp_path / "sparse", photos=tmp_path / "other")
    assert found.photograph == tmp_path / "other/a.png"

    (tmp_path / "sparse/cameras.txt").write_text("1 FOV 64 48 40 40 32 24 0.9\n")
    with pytest.warns(frusta.ModelWarning, match="FOV"):
        assert read_cameras(tmp_path / "sparse")[0].distortion is None


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Camera.opencv(K, POSE, SIZE, distortion=[0.1, 0, 0]), "4, 5 or 8"),
        (lambda: Camera.opencv(K, POSE, SIZE, fisheye=[np.nan, 0, 0, 0]), "finite"),
        (lambda: Camera.opencv(K, POSE, SIZE, distortion=[0.1, 0, 0, 0], fisheye=[0] * 4), "both"),
        (lambda: Camera(SIZE, fisheye=[0] * 4), "intrinsics"),
    ],
)
def test_a_bad_lens_is_a_value_error(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
