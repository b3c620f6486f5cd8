#!/usr/bin/env python3
"""Generates the suite's models and textures. Needs NumPy and Pillow, whose encoders are not those that frusta reads with."""
import json
import struct
from pathlib import Path

import numpy as np
from PIL import Image

HERE = Path(__file__).resolve().parent
TEXTURES, MODELS = HERE / "textures", HERE / "models"


def image(channels: list) -> Image.Image:
    return Image.fromarray(np.clip(np.dstack(channels), 0, 255).round().astype("u1").squeeze())


def textures() -> None:
    # No side is a power of two, or a whole number of JPEG blocks.
    v, u = (np.mgrid[:45, :45] + 0.5) / 45
    ring, bumps = np.hypot(u - 0.5, v - 0.5), np.sin(u * 4 * np.pi) * np.sin(v * 4 * np.pi)
    colours = [255 * u, 128 + 100 * np.cos(ring * 16), np.where((u < 0.3) & (v < 0.2), 255, 200 * v)]
    for name, options in {
        "plain.png": {}, "plain.tga": {}, "packed.tga": {"compression": "tga_rle"}, "plain.bmp": {}, "palette.gif": {},
        "plain.tiff": {"compression": "tiff_lzw"}, "lossless.webp": {"lossless": True}, "lossy.webp": {"quality": 90},
        "full.jpg": {"quality": 92, "subsampling": 0}, "subsampled.jpg": {"quality": 85, "subsampling": 2},
        "progressive.jpg": {"quality": 85, "subsampling": 1, "progressive": True},
    }.items():
        image(colours).save(TEXTURES / name, **options)
    image(colours + [255 * (ring < 0.45) * (bumps < 0.6)]).save(TEXTURES / "cutout.png")
    image(colours + [255 * v]).save(TEXTURES / "fading.png")
    Image.fromarray((32768 + 32000 * bumps).astype("u2")).save(TEXTURES / "height.png")
    normals = np.dstack([-np.cos(u * 4 * np.pi), np.cos(v * 4 * np.pi), 2 + 0 * u])
    image([127.5 + 127.5 * normals / np.linalg.norm(normals, axis=2, keepdims=True)]).save(TEXTURES / "normal.png")


def torus(around: int, across: int) -> tuple:
    """Positions, normals, texture coordinates and quads."""
    uv = np.mgrid[: around + 1, : across + 1].reshape(2, -1).T / (around, across)
    a, b = (uv % 1).T * 2 * np.pi
    normals = np.stack([np.cos(a) * np.cos(b), np.sin(a) * np.cos(b), np.sin(b)], axis=1)
    first = (np.arange(around)[:, None] * (across + 1) + np.arange(across)).reshape(-1, 1)
    positions = np.stack([np.cos(a), np.sin(a), 0 * a], axis=1) * 0.65 + normals * 0.3
    return positions, normals, uv * (3, 1), first + (0, across + 1, across + 2, 1)


def rows(keyword: str, values: np.ndarray) -> str:
    return "".join(f"{keyword} {' '.join(f'{round(x, 3) + 0:g}' for x in row)}\n" for row in values.tolist())


def obj_models() -> None:
    positions, _, uvs, quads = torus(16, 10)
    faces = lambda first: "".join("f " + " ".join(f"{k + first + 1}/{k + 1}" for k in quad) + "\n" for quad in quads)
    materials = [
        "Kd 0.8 0.2 0.2; Ks 0.6 0.6 0.6; Ns 90", "Kd 1 0.8 0.4; Pm 1; Pr 0.3", "Kd 0.1 0.1 0.1; map_Ke @plain.png",
        "bump @normal.png", "bump -bm 12 @height.png", "map_Kd @cutout.png", "map_Kd -clamp on -s 0.5 1 -o -0.2 0 @fading.png",
        "Kd 0.2 0.5 1; d 0.5", "Kd 0.2 0.7 0.3; map_d @height.png", "Kd 0.2 0.2 0.3; Ns 60; map_Ks @plain.png; map_Ns @height.png",
        "Kd 0.9 0.9 0.9; map_Pm @height.png; map_Pr @plain.png", "Kd 0 0 0; Ks 0.95 0.95 0.95; Ns 500",
    ]
    text = "".join(f"newmtl m{k}\n" + material.replace("; ", "\n").replace("@", "../textures/") + "\n" for k, material in enumerate(materials))
    (MODELS / "materials.mtl").write_text(text)
    placed = (rows("v", positions + (k % 4 * 1.7, -(k // 4) * 1.7, k % 2 * 0.2)) + f"usemtl m{k}\n" + faces(k * len(positions)) for k in range(len(materials)))
    (MODELS / "materials.obj").write_text("mtllib materials.mtl\n" + rows("vt", uvs) + "".join(placed))
    (MODELS / "floor.obj").write_text("v -2 0 2\nv 2 0 2\nv 2 0 -6\nv -2 0 -6\nvt 0 0\nvt 2 0\nvt 2 12\nvt 0 12\nf 1/1 2/2 3/3 4/4\n")
    t = np.linspace(0, 1, 40)
    spiral = np.stack([np.cos(t * 13), 2 * t - 1, np.sin(t * 13), t, 1 - t, 0.6 + 0 * t], axis=1)
    numbers = lambda step: " ".join(map(str, range(1, 41, step)))
    sheet = "v -1 -1 0 1 1 1\nv 1 -1 0 1 0.5 0\nv 0 1 0 0 0.5 1\nf -3 -2 -1\n"
    (MODELS / "strokes.obj").write_text(rows("v", spiral) + f"l {numbers(1)}\np {numbers(3)}\n" + sheet)


def binary_models() -> None:
    positions, normals, uvs, quads = torus(24, 12)
    triangles = quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    facets = np.zeros(len(triangles), [("normal", "<3f4"), ("corners", "<9f4"), ("colour", "<u2")])
    facets["corners"], facets["colour"] = positions[triangles].reshape(-1, 9), 0x8000 | 700 + np.arange(len(triangles)) // 24 * 1025 % 32000
    (MODELS / "torus.stl").write_bytes(b"solid".ljust(80) + struct.pack("<I", len(facets)) + facets.tobytes())

    vertices = np.zeros(len(positions), [("xyz", ">3f4"), ("rgb", "3u1")])
    vertices["xyz"], vertices["rgb"] = positions, 127 + 127 * normals
    properties = "".join(f"property {kind} {name}\n" for kind, names in (("float", "xyz"), ("uchar", ("red", "green", "blue"))) for name in names)
    header = f"ply\nformat binary_big_endian 1.0\nelement vertex {len(vertices)}\n{properties}element face {len(quads)}\nproperty list ushort ushort vertex_indices\nend_header\n"
    (MODELS / "torus.ply").write_bytes(header.encode() + vertices.tobytes() + np.insert(quads, 0, 4, axis=1).astype(">u2").tobytes())

    arrays = [a.astype("<f4") for a in (positions, normals, uvs, uvs[:, ::-1] * 2, 0.75 + 0.25 * normals)] + [triangles.reshape(-1, 1).astype("<u2")]
    starts = np.cumsum([0] + [a.nbytes for a in arrays]).tolist()
    accessors = [{"bufferView": k, "count": len(a), "componentType": 5126, "type": f"VEC{a.shape[1]}"} for k, a in enumerate(arrays)]
    accessors[0] |= {"min": arrays[0].min(0).tolist(), "max": arrays[0].max(0).tolist()}
    accessors[5] |= {"componentType": 5123, "type": "SCALAR"}
    moved = {"KHR_texture_transform": {"rotation": 0.4, "scale": [2, 2]}}
    materials = [
        {"pbrMetallicRoughness": {"baseColorTexture": {"index": 0, "extensions": moved}, "metallicRoughnessTexture": {"index": 0}},
         "normalTexture": {"index": 1, "texCoord": 1}, "occlusionTexture": {"index": 0}},
        {"pbrMetallicRoughness": {"baseColorTexture": {"index": 2}, "metallicFactor": 0}, "alphaMode": "MASK", "doubleSided": True,
         "emissiveTexture": {"index": 0}, "emissiveFactor": [0.2, 0.2, 0.2]},
        {"pbrMetallicRoughness": {"baseColorFactor": [1, 0.5, 0.1, 0.6]}, "alphaMode": "BLEND", "extensions": {"KHR_materials_unlit": {}}},
    ]
    attributes = dict(zip(["POSITION", "NORMAL", "TEXCOORD_0", "TEXCOORD_1", "COLOR_0"], range(5)))
    (MODELS / "rings.bin").write_bytes(b"".join(a.tobytes() for a in arrays))
    (MODELS / "rings.gltf").write_text(json.dumps({
        "asset": {"version": "2.0"}, "extensionsUsed": ["KHR_texture_transform", "KHR_materials_unlit"],
        "buffers": [{"uri": "rings.bin", "byteLength": starts[-1]}], "accessors": accessors, "materials": materials,
        "bufferViews": [{"buffer": 0, "byteOffset": start, "byteLength": a.nbytes} for start, a in zip(starts, arrays)],
        "images": [{"uri": f"../textures/{name}.png"} for name in ("plain", "normal", "cutout")],
        "samplers": [{"wrapS": 33648, "wrapT": 33071}], "textures": [{"source": 0, "sampler": 0}, {"source": 1}, {"source": 2}],
        "meshes": [{"primitives": [{"attributes": attributes, "indices": 5, "material": k}]} for k in range(3)],
        "nodes": [{"mesh": 0, "children": [1]}, {"mesh": 1, "translation": [1.1, 0, 0], "rotation": [0.6, 0, 0, 0.8], "children": [2]},
                  {"mesh": 2, "translation": [1.1, 0, 0], "rotation": [-0.6, 0, 0, 0.8], "scale": [-1, 1, 1]}],
        "scenes": [{"nodes": [0]}],
    }) + "\n")


if __name__ == "__main__":
    textures()
    obj_models()
    binary_models()
