"""Environments, exposure and layered materials."""

import pickle

import frusta
import numpy as np
import pytest

CORNERS = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]
FACES = [[0, 1, 2], [0, 2, 3]]
UVS = [[0, 0], [1, 0], [1, 1], [0, 1]]


def middle(material, **options):
    mesh = frusta.Mesh(CORNERS, FACES, uvs=UVS, material=material)
    return frusta.render(mesh, size=1, eye=(0, 0, 5), fov=1, outputs="linear", **options).linear[0, 0]


def test_an_even_light_comes_back_from_a_white_metal_times_the_exposure():
    sky = np.full((4, 8, 3), (0.1, 0.2, 0.4))
    light = middle(frusta.Material(metallic=1, roughness=0.7), env=sky, exposure=1)
    np.testing.assert_allclose(light, (0.2, 0.4, 0.8, 1), atol=2e-3)


def test_a_file_its_bytes_and_a_pickle_show_the_same_background(tmp_path):
    # The left half is red. It lies toward -z, until it is turned.
    data = b"#?RADIANCE\n\n-Y 2 +X 4\n" + (bytes([128, 0, 0, 129]) * 2 + bytes([0, 128, 0, 129]) * 2) * 2
    path = tmp_path / "sky.hdr"
    path.write_bytes(data)
    sent = pickle.loads(pickle.dumps(frusta.Environment(path)))
    for env in (path, str(path), data, sent):
        for rotation, wanted in ((0, [255, 0, 0, 255]), (180, [0, 255, 0, 255])):
            options = {"env": env, "env_rotation": rotation, "background": "env", "tone": "none"}
            frame = frusta.render(frusta.Scene(), size=1, eye=(0, 0, 5), fov=1, **options)
            assert frame.color[0, 0].tolist() == wanted


def test_glass_passes_what_it_neither_reflects_nor_absorbs():
    half = np.full((1, 1, 3), 0.5)
    glass = frusta.Material(
        roughness=0,
        ior=3,
        transmission=1,
        thickness=2,
        attenuation_color=(1, 0.5, 0.25),
        attenuation_distance=0.5,
        layer_maps={"thickness": half},
    )
    light = middle(pickle.loads(pickle.dumps(glass)), lights="none", background="white")
    np.testing.assert_allclose(light[:3], 0.75 * np.array([1, 0.25, 0.0625]), atol=3e-3)


def test_bad_values_are_refused(tmp_path):
    with pytest.raises(FileNotFoundError):
        frusta.Environment(tmp_path / "absent.hdr")
    with pytest.raises(frusta.Error, match="cut short"):
        frusta.Environment(b"#?RADIANCE\n\n-Y 2 +X 4\n")
    with pytest.raises(ValueError, match="finite"):
        frusta.Environment(np.full((1, 2, 3), np.nan))
    with pytest.raises(ValueError, match="transmission"):
        frusta.Material(transmission=2)
    with pytest.raises(ValueError, match="clearcoat"):
        frusta.Material(layer_maps={"clearcot": None})
    with pytest.raises(ValueError, match="anisotropy"):
        middle(None, anisotropy=0)
