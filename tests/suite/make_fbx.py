#!/usr/bin/env python3
"""Generates the FBX models of the suite and of the fuzzer, with textures from make_fixtures.py."""

import math

from fbx_writer import HERE, Document, Property, Record, Value, leaves


def layer(kind: str, mapping: str, **arrays: Value) -> Record:
    reference = "IndexToDirect" if len(arrays) > 1 or kind == "Material" else "Direct"
    return Record(
        f"LayerElement{kind}",
        [0],
        leaves(MappingInformationType=mapping, ReferenceInformationType=reference, **arrays),
    )


def tube(sides: int, rings: int, has_colors: bool = False) -> list[Record]:
    """Along y from 0 to 2, with a lid. Its rings of quads take turns in two materials."""
    circle = [
        (round(math.cos(k * math.tau / sides), 3) + 0.0, round(-math.sin(k * math.tau / sides), 3) + 0.0)
        for k in range(sides)
    ]
    places = [(ring, x, z) for ring in range(rings + 1) for x, z in circle]
    quads = [
        [(ring, k), (ring, k + 1), (ring + 1, k + 1), (ring + 1, k)]
        for ring in range(rings)
        for k in range(sides)
    ]
    faces = [*quads, [(rings, k) for k in range(sides)]]
    corners = [[ring * sides + k % sides for ring, k in face] for face in faces]
    uvs = [
        number for ring in range(rings + 1) for k in range(sides + 1) for number in (k / sides, ring / rings)
    ]
    normal_indices = [k % sides for face in quads for _, k in face] + [sides] * sides
    layers = [
        layer(
            "Normal",
            "ByPolygonVertex",
            Normals=[n for x, z in circle for n in (x, 0.0, z)] + [0.0, 1.0, 0.0],
            NormalsIndex=normal_indices,
        ),
        layer(
            "UV",
            "ByPolygonVertex",
            UV=uvs,
            UVIndex=[ring * (sides + 1) + k for face in faces for ring, k in face],
        ),
        layer("Material", "ByPolygon", Materials=[face[0][0] % 2 for face in faces]),
    ]
    if has_colors:
        layers.append(
            layer(
                "Color",
                "ByVertice",
                Colors=[n for ring, x, _ in places for n in (ring / rings, 0.5 + x / 2, 0.4, 1.0)],
            )
        )
    vertices = [number for ring, x, z in places for number in (x * 0.4, 2 * ring / rings, z * 0.4)]
    indices = [index for face in corners for index in (*face[:-1], ~face[-1])]
    used = [Record("LayerElement", [], leaves(Type=used.name, TypedIndex=0)) for used in layers]
    return [*leaves(Vertices=vertices, PolygonVertexIndex=indices), *layers, Record("Layer", [0], used)]


def shifted(y: float) -> list[float]:
    return [1.0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, y, 0, 1]


def add_arm(document: Document, x: float, sides: int, rings: int, skinning: str) -> int:
    """A tube that two bones bend, and whose foot a blend shape widens. Returns its node."""
    node = document.node(0, {"Lcl Translation": (x, 0, 0)})
    geometry = document.add("Geometry", "Mesh", node, tube(sides, rings))
    skin = document.add("Deformer", "Skin", geometry, leaves(SkinningType=skinning))
    upper = document.node(0, {"Lcl Translation": (x, 0, 0), "Lcl Rotation": (11, 23, -7)}, "LimbNode")
    lower = document.node(
        upper, {"Lcl Translation": (0, 1, 0), "Lcl Rotation": (5, 70, 48), "InheritType": 2}, "LimbNode"
    )
    shares = [min(max(2 * (k // sides) / rings - 0.5, 0.0), 1.0) for k in range(sides * (rings + 1))]
    for bone, weights, height in (upper, [1 - share for share in shares], 0), (lower, shares, 1):
        arrays = leaves(
            Indexes=list(range(len(weights))),
            Weights=weights,
            Transform=shifted(-height),
            TransformLink=shifted(height),
        )
        document.connect(bone, document.add("Deformer", "Cluster", skin, arrays))
    morph = document.add("Deformer", "BlendShape", geometry, leaves(Version=100))
    channel = document.add(
        "Deformer", "BlendShapeChannel", morph, leaves(DeformPercent=60.0, FullWeights=[100.0])
    )
    offsets = [
        round(n, 2) + 0.0
        for k in range(sides)
        for n in (math.cos(k * math.tau / sides) / 3, 0, -math.sin(k * math.tau / sides) / 3)
    ]
    document.add(
        "Geometry",
        "Shape",
        channel,
        leaves(Indexes=list(range(sides)), Vertices=offsets, Normals=[0.0, 1.0, 0.0] * sides),
    )
    return node


def posed() -> Document:
    document = Document(up_axis=1)
    for x, skinning in (-2.2, "Linear"), (-0.6, "DualQuaternion"):
        arm = add_arm(document, x, 8, 6, skinning)
        document.material(
            arm,
            {"DiffuseColor": (0.9, 0.4, 0.2), "SpecularColor": (0.5, 0.5, 0.5), "ShininessExponent": 60.0},
        )
        document.material(arm, {"DiffuseColor": (0.9, 0.85, 0.7)}, "lambert")
    pivoted: dict[str, Property] = {
        "Lcl Translation": (0.9, 0.2, 0),
        "Lcl Rotation": (17, 31, -24),
        "Lcl Scaling": (0.9, 0.5, 0.6),
        "RotationOrder": 4,
        "RotationActive": 1,
        "PreRotation": (10, 0, 5),
        "PostRotation": (0, 20, 3),
        "RotationPivot": (0, 0.5, 0.1),
        "RotationOffset": (0.1, 0, 0),
        "ScalingPivot": (0.2, 0.1, 0),
        "ScalingOffset": (0, -0.3, 0),
        "GeometricRotation": (0, 12, 9),
    }
    parent = document.node(0, pivoted)
    geometry = document.add("Geometry", "Mesh", parent, tube(6, 2, has_colors=True))
    for inheritance in range(3):
        place = (inheritance * 0.7 - 0.9, 2.4, 0)
        child = document.node(
            parent,
            {
                "Lcl Translation": place,
                "Lcl Rotation": (0, 0, 50 - 40 * inheritance),
                "Lcl Scaling": (-0.5, 0.5, 0.5),
                "InheritType": inheritance,
            },
        )
        document.connect(geometry, child)
    points = [-2.8, -0.4, 0.0, -1.0, -0.6, 1.0, 0.0, -0.4, 0.0, 0.5, -0.4, 0.0, 1.8, -0.4, 0.5]
    document.add(
        "Geometry",
        "Line",
        document.node(0, {"Lcl Rotation": (0, 3, 0)}, "Line"),
        leaves(Points=points, PointsIndex=[0, 1, ~2, 3, ~4]),
    )
    return document


def painted() -> Document:
    document = Document(up_axis=2)
    nodes = [
        document.node(
            0,
            {
                "Lcl Translation": (k % 3 * 1.1, k // 3 * 1.3, 0),
                "Lcl Rotation": (90, 0, 0),
                "Lcl Scaling": (1, 0.7 + k // 3 * 0.5, 1),
            },
        )
        for k in range(6)
    ]
    geometry = document.add("Geometry", "Mesh", nodes[0], tube(12, 2))
    for node in nodes[1:]:
        document.connect(geometry, node)
    laid: dict[str, Property] = {
        "Scaling": (3, 2, 1),
        "Rotation": (0, 0, 20),
        "Translation": (0.1, 0, 0),
        "WrapModeV": 1,
    }
    document.texture(
        document.material(nodes[0], {"DiffuseColor": (0, 0, 0)}), "DiffuseColor", "subsampled.jpg", laid
    )
    document.material(
        nodes[1],
        {"DiffuseColor": (0.2, 0.5, 1), "TransparentColor": (0.5, 0.5, 0.5), "TransparencyFactor": 1.0},
    )
    document.material(
        nodes[1], {"DiffuseColor": (0.1, 0.1, 0.1), "EmissiveColor": (1, 0.5, 0), "EmissiveFactor": 0.8}
    )
    document.texture(
        document.material(nodes[2], {"DiffuseColor": (0.4, 0.8, 0.4)}),
        "NormalMap",
        "normal.png",
        {"Scaling": (2, 1, 1)},
        False,
    )
    document.texture(
        document.material(nodes[3], {"DiffuseColor": (0.9, 0.2, 0.3)}),
        "TransparentColor",
        "cutout.png",
        {"Scaling": (2, 1, 1)},
        False,
    )
    physical: dict[str, Property] = {
        "3dsMax|ClassIDa": 0x3D6B1CEC,
        "3dsMax|ClassIDb": 0xDEADC001 - 2**32,
        "3dsMax|Parameters|roughness": 0.3,
    }
    document.material(
        nodes[4],
        physical | {"3dsMax|Parameters|base_color": (1, 0.7, 0.3), "3dsMax|Parameters|metalness": 1.0},
        "unknown",
    )
    document.material(
        nodes[5],
        physical | {"3dsMax|Parameters|base_color": (0.1, 0.02, 0.3), "3dsMax|Parameters|coating": 1.0},
        "unknown",
    )
    return document


def seed() -> Document:
    document = Document(up_axis=1)
    material = document.material(
        add_arm(document, 0, 3, 2, "Blend"), {"DiffuseColor": (1, 0, 0), "Opacity": 0.5}
    )
    document.texture(material, "DiffuseColor", "plain.png", {"Scaling": (2, 2, 1)}, False)
    document.add(
        "Geometry",
        "Line",
        document.node(0, {"RotationPivot": (1, 0, 0)}, "Line"),
        leaves(Points=[0.0, 0, 0, 1, 1, 1], PointsIndex=[0, ~1]),
    )
    return document


if __name__ == "__main__":
    (HERE / "models/posed.fbx").write_bytes(posed().text())
    (HERE / "models/painted.fbx").write_bytes(painted().binary(is_packed=True))
    (HERE / "../../fuzz/seeds/text.fbx").write_bytes(seed().text())
    (HERE / "../../fuzz/seeds/binary.fbx").write_bytes(seed().binary(is_packed=False))
