"""The wheel has every decoder."""

import frusta
import numpy as np
import pytest
from support import ROOT, need

SUITE = ROOT / "tests/suite"


@pytest.mark.parametrize(
    ("model", "reference"),
    [
        ("barrels.3mf", "3mf"),
        ("barrels.dae", "collada"),
        ("posed.fbx", "fbx-posed"),
        ("tube.drc", "draco-mesh"),
        ("ktx2.glb", "ktx2"),
        ("star.off", "off"),
        ("helix.xyz.gz", "xyz-gzip"),
        ("sign.zip", "zip"),
    ],
)
def test_bytes_give_the_picture_of_the_file(model, reference):
    path = SUITE / "models" / model
    scene = frusta.load(path.read_bytes(), name=path.with_name("nameless"))
    wanted = np.asarray(need("PIL.Image").open(SUITE / "references" / f"{reference}.png").convert("RGB"))
    assert np.array_equal(frusta.render(scene, size=(160, 120)).color[..., :3], wanted)


def test_meshopt_gives_the_triangles_of_the_plain_file():
    packed, plain = (frusta.load(SUITE / "models" / f"tube-{form}.glb") for form in ("meshopt", "plain"))
    assert packed.triangle_count == plain.triangle_count > 0


def test_a_stated_unit_is_reported():
    assert frusta.load(SUITE / "models/barrels.dae").meters_per_unit == 0.01
    assert frusta.load(SUITE / "models/star.off").meters_per_unit is None
