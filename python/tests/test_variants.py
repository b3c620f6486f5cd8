"""glTF's material variants."""

import base64
import json

import frusta
import pytest
from support import SQUARE, corners_of


def model():
    corners = SQUARE[0].astype("<f4").tobytes()
    mappings = {"mappings": [{"material": 1, "variants": [1]}]}
    primitive = {"attributes": {"POSITION": 0}, "mode": 6, "material": 0}
    document = {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": 48, "uri": "data:;base64," + base64.b64encode(corners).decode()}],
        "bufferViews": [{"buffer": 0, "byteLength": 48}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": 4}],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [1 - k, 0, k, 1]}} for k in (0, 1)],
        "meshes": [{"primitives": [{**primitive, "extensions": {"KHR_materials_variants": mappings}}]}],
        "nodes": [{"mesh": 0}],
        "extensions": {"KHR_materials_variants": {"variants": [{"name": "plain"}, {"name": "sea"}]}},
    }
    return json.dumps(document).encode()


@pytest.mark.parametrize(("variant", "blue"), [(None, 0), ("plain", 0), ("sea", 255), (1, 255)])
def test_a_variant_is_chosen_by_name_or_number(variant, blue):
    scene = frusta.load(model(), variant=variant)
    assert scene.variants == ["plain", "sea"]
    assert (corners_of(scene) == [255 - blue, 0, blue, 255]).all()


def test_an_unknown_variant_is_an_error_that_lists_them():
    with pytest.raises(ValueError, match="no variant 'sky': it has 0 'plain', 1 'sea'"):
        frusta.load(model(), variant="sky")
    with pytest.raises(TypeError, match="variant must be a name or a number"):
        frusta.load(model(), variant=1.5)
