#!/usr/bin/env python3
"""Generates the models and textures of Draco, meshopt and KTX2, and their seeds for the fuzzer.

Needs NumPy, Pillow, DracoPy, meshopt and alktx2. The last three wrap the codecs' reference
implementations, which are not those that frusta reads with.
"""

import io
import json
import struct
from pathlib import Path
from typing import Any

import alktx2
import DracoPy
import meshopt
import numpy as np
from numpy.typing import NDArray
from PIL import Image

HERE = Path(__file__).resolve().parent
TEXTURES, MODELS, SEEDS = HERE / "textures", HERE / "models", HERE.parent.parent / "fuzz" / "seeds"
DRACO, MESHOPT, BASIS = "KHR_draco_mesh_compression", "KHR_meshopt_compression", "KHR_texture_basisu"
COMPONENTS = {"int8": 5120, "uint8": 5121, "int16": 5122, "uint16": 5123, "float32": 5126}
SHAPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4"}

Array = NDArray[Any]
Json = dict[str, Any]


class Gltf:
    def __init__(self, *required: str) -> None:
        self.json: Json = {"asset": {"version": "2.0"}}
        if required:
            self.json |= {"extensionsUsed": required, "extensionsRequired": required}
        self.data = b""
        self.unpacked_length = 0

    def add(self, name: str, item: Json) -> int:
        self.json.setdefault(name, []).append(item)
        return len(self.json[name]) - 1

    def store(self, data: bytes) -> Json:
        place = {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data)}
        self.data += data + bytes(-len(data) % 4)
        return place

    def view(self, data: bytes) -> int:
        return self.add("bufferViews", self.store(data))

    def describe(self, values: Array, **more: Any) -> int:
        """An accessor for values like these, one row an element."""
        kind = {"componentType": COMPONENTS[values.dtype.name], "type": SHAPES[values.shape[1]]}
        return self.add("accessors", kind | {"count": len(values)} | more)

    def plain(self, values: Array, **more: Any) -> int:
        return self.describe(values, bufferView=self.view(values.tobytes()), **more)

    def packed(
        self, rows: Array, mode: Any = "ATTRIBUTES", filter_name: str = "NONE", version: int = 1
    ) -> int:
        """A view under meshopt, in a fallback buffer that has no data."""
        is_vertices = mode == "ATTRIBUTES"
        data = meshopt.encode_gltf_buffer(rows if is_vertices else rows.ravel(), mode, version)
        layout = {"count": len(rows), "byteStride": rows[0].nbytes, "mode": mode, "filter": filter_name}
        view = {"buffer": 1, "byteOffset": self.unpacked_length, "byteLength": rows.nbytes}
        self.unpacked_length += rows.nbytes + -rows.nbytes % 4
        return self.add("bufferViews", view | {"extensions": {MESHOPT: self.store(data) | layout}})

    def save(self, path: Path) -> None:
        self.add("buffers", {"byteLength": len(self.data)})
        if self.unpacked_length:
            self.add(
                "buffers", {"byteLength": self.unpacked_length, "extensions": {MESHOPT: {"fallback": True}}}
            )
        text = json.dumps(self.json, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(self.data), b"BIN\0") + self.data
        path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)


class Tube:
    """Of radius 0.5 around y, from 0 to 2. A joint bends its top, and a morph target swells it."""

    def __init__(self, around: int, along: int) -> None:
        grid = np.mgrid[: around + 1, : along + 1].reshape(2, -1).T / (around, along)
        angle, height = (grid[:, 0] % 1) * 2 * np.pi, grid[:, 1]
        zeros = np.zeros_like(height)
        self.uvs = grid.astype("f4")
        self.normals = np.stack([np.sin(angle), zeros, np.cos(angle)], axis=1).astype("f4")
        self.positions = (self.normals / 2 + np.outer(height, [0, 2, 0])).astype("f4")
        colors = np.stack([height, 0.5 + np.sin(angle) / 2, 1 - height, zeros + 1], axis=1)
        self.colors = (255 * colors).round().astype("u1")
        self.joints = np.tile(np.array([0, 1, 0, 0], "u1"), (len(grid), 1))
        self.weights = np.stack([1 - height, height, zeros, zeros], axis=1).astype("f4")
        first = (np.arange(around)[:, None] * (along + 1) + np.arange(along)).reshape(-1, 1)
        self.indices = (first + (0, along + 1, along + 2, 0, along + 2, 1)).reshape(-1, 1).astype("u2")
        self.turns = np.array([[0, 0, 0, 1], [0, 0, np.sin(0.5), np.cos(0.5)]], "f4")


def swelling(positions: Array) -> Array:
    return (positions * (1, 0, 1) * np.sin(positions[:, 1:2] * np.pi / 2) * 0.6).astype("f4")


def animate(gltf: Gltf, primitives: list[Json], turns: int, path: Path) -> None:
    gltf.add("materials", {"doubleSided": True, "pbrMetallicRoughness": {"metallicFactor": 0}})
    gltf.add("meshes", {"primitives": [primitive | {"material": 0} for primitive in primitives]})
    gltf.json |= {"nodes": [{"mesh": 0, "skin": 0}, {}, {}], "skins": [{"joints": [1, 2]}]}
    ramp = gltf.plain(np.array([[0], [1]], "f4"), min=[0], max=[1])
    targets = [{"node": 2, "path": "rotation"}, {"node": 0, "path": "weights"}]
    samplers = [{"input": ramp, "output": output} for output in (turns, ramp)]
    channels = [{"sampler": k, "target": target} for k, target in enumerate(targets)]
    gltf.add("animations", {"samplers": samplers, "channels": channels})
    gltf.save(path)


def plain_tube(tube: Tube, path: Path) -> None:
    gltf = Gltf()
    attributes = {
        "POSITION": gltf.plain(tube.positions),
        "NORMAL": gltf.plain(tube.normals),
        "COLOR_0": gltf.plain(tube.colors, normalized=True),
        "JOINTS_0": gltf.plain(tube.joints),
        "WEIGHTS_0": gltf.plain(tube.weights),
    }
    targets = [{"POSITION": gltf.plain(swelling(tube.positions))}]
    primitive = {"attributes": attributes, "indices": gltf.plain(tube.indices), "targets": targets}
    animate(gltf, [primitive], gltf.plain(tube.turns), path)


def draco_stream(tube: Tube, level: int, **more: Any) -> bytes:
    stream: bytes = DracoPy.encode(
        tube.positions,
        tube.indices.reshape(-1, 3),
        quantization_bits=14,
        compression_level=level,
        colors=tube.colors,
        normals=tube.normals.astype("f8"),
        normal_quantization_bits=10,
        **more,
    )
    return stream


def draco_tube(tube: Tube, path: Path) -> None:
    stream = draco_stream(tube, 7, generic_attributes={10: tube.joints, 11: tube.weights})
    decoded = DracoPy.decode(stream)
    of_kind = {attribute["attribute_type"]: attribute["unique_id"] for attribute in decoded.attributes}
    ids = {
        "POSITION": of_kind[0],
        "NORMAL": of_kind[1],
        "COLOR_0": of_kind[2],
        "JOINTS_0": 10,
        "WEIGHTS_0": 11,
    }
    gltf = Gltf(DRACO)
    attributes = {}
    for name, number in ids.items():
        values = decoded.get_attribute_by_unique_id(number)["data"]
        attributes[name] = gltf.describe(values, normalized=name == "COLOR_0")
    primitive = {
        "attributes": attributes,
        "indices": gltf.describe(tube.indices),
        # Draco reorders the vertices, and morph targets stay outside it.
        "targets": [{"POSITION": gltf.plain(swelling(decoded.points))}],
        "extensions": {DRACO: {"bufferView": gltf.view(stream), "attributes": ids}},
    }
    animate(gltf, [primitive], gltf.plain(tube.turns), path)


def meshopt_tube(tube: Tube, path: Path) -> None:
    """With every mode and filter, and both versions of the vertex codec."""
    gltf = Gltf(MESHOPT, "KHR_mesh_quantization")

    def floats(values: Array) -> int:
        view = gltf.packed(meshopt.encode_filter_exp(values, 15), filter_name="EXPONENTIAL")
        return gltf.describe(values, bufferView=view)

    normals = meshopt.encode_filter_oct(np.pad(tube.normals, ((0, 0), (0, 1))), 4, 8)
    normals_view = gltf.packed(normals, filter_name="OCTAHEDRAL")
    gltf.json["bufferViews"][normals_view]["byteStride"] = 4
    colors = meshopt.encode_filter_color((tube.colors / 255).astype("f4"), 8, 12)
    colors_view = gltf.packed(colors, filter_name="COLOR")
    attributes = {
        "POSITION": floats(tube.positions),
        "NORMAL": gltf.describe(tube.normals.astype("i1"), bufferView=normals_view, normalized=True),
        "COLOR_0": gltf.describe(tube.colors.astype("u2"), bufferView=colors_view, normalized=True),
        "JOINTS_0": gltf.describe(tube.joints, bufferView=gltf.packed(tube.joints, version=0)),
        "WEIGHTS_0": gltf.describe(tube.weights, bufferView=gltf.packed(tube.weights, version=0)),
    }
    common = {"attributes": attributes, "targets": [{"POSITION": floats(swelling(tube.positions))}]}
    primitives = [
        common | {"indices": gltf.describe(half, bufferView=gltf.packed(half, mode))}
        for half, mode in zip(np.split(tube.indices, 2), ["TRIANGLES", "INDICES"], strict=True)
    ]
    turns_view = gltf.packed(meshopt.encode_filter_quat(tube.turns, 8, 16), filter_name="QUATERNION")
    animate(
        gltf, primitives, gltf.describe(tube.turns.astype("i2"), bufferView=turns_view, normalized=True), path
    )


def ktx2_image(width: int, height: int, has_alpha: bool, **options: Any) -> bytes:
    v, u = (np.mgrid[:height, :width] + 0.5) / np.array([height, width])[:, None, None]
    ring = np.hypot(u - 0.5, v - 0.5)
    blue = np.where((u < 0.3) & (v < 0.2), 255, 200 * v)
    alpha = 255 * np.clip(3 - 5 * ring, 0, 1) if has_alpha else 255 + 0 * u
    rgba = np.dstack([255 * u, 128 + 100 * np.cos(ring * 16), blue, alpha]).round().astype("u1")
    image: bytes = alktx2.encode_raw_rgba_to_ktx2(rgba.tobytes(), width, height, has_alpha, **options)
    return image


def ktx2_squares(images: list[Path | bytes], path: Path) -> None:
    """Two in a row."""
    gltf = Gltf(BASIS)
    corners = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0]], "f4")
    uvs = np.array([[0, 1], [1, 1], [1, 0], [0, 0]], "f4")
    attributes = {"POSITION": gltf.plain(corners), "TEXCOORD_0": gltf.plain(uvs)}
    for k, image in enumerate(images):
        source = (
            {"uri": f"../textures/{image.name}"}
            if isinstance(image, Path)
            else {"bufferView": gltf.view(image)}
        )
        gltf.add("images", source | {"mimeType": "image/ktx2"})
        gltf.add("textures", {"extensions": {BASIS: {"source": k}}})
        surface = {"baseColorTexture": {"index": k}, "metallicFactor": 0}
        gltf.add("materials", {"alphaMode": "BLEND", "pbrMetallicRoughness": surface})
        gltf.add("meshes", {"primitives": [{"attributes": attributes, "mode": 6, "material": k}]})
        gltf.add("nodes", {"mesh": k, "translation": [k % 2 * 1.1, k // 2 * -1.1, 0]})
    gltf.save(path)


def ktx2() -> None:
    # No side is a whole number of blocks.
    images = {
        "etc1s": ktx2_image(45, 30, False, codec="etc1s", quality=100, mipmaps=True),
        "etc1s-alpha": ktx2_image(45, 30, True, codec="etc1s", quality=100),
        "uastc": ktx2_image(45, 30, False, codec="uastc", quality=100),
        "uastc-zstd": ktx2_image(
            45, 30, True, codec="uastc", quality=100, zstd_supercompression_level=9, mipmaps=True
        ),
    }
    for name, image in images.items():
        (TEXTURES / f"{name}.ktx2").write_bytes(image)
        decoded, _ = alktx2.decode_ktx2_to_bytes(image)
        # It gives whole blocks.
        Image.open(io.BytesIO(decoded)).crop((0, 0, 45, 30)).save(
            TEXTURES / f"{name}.decoded.png", optimize=True
        )
    ktx2_squares([TEXTURES / f"{name}.ktx2" for name in images], MODELS / "ktx2.glb")
    seeds = [
        ktx2_image(10, 7, True, codec="etc1s"),
        ktx2_image(10, 7, True, codec="uastc"),
    ]
    ktx2_squares(
        [*seeds, ktx2_image(24, 16, False, codec="uastc", zstd_supercompression_level=9)], SEEDS / "ktx2.glb"
    )


def main() -> None:
    tube, small = Tube(12, 6), Tube(4, 2)
    plain_tube(tube, MODELS / "tube-plain.glb")
    draco_tube(tube, MODELS / "tube-draco.glb")
    meshopt_tube(tube, MODELS / "tube-meshopt.glb")
    draco_tube(small, SEEDS / "draco.glb")
    meshopt_tube(small, SEEDS / "meshopt.glb")

    # Only a mesh of a thousand triangles gets the valence coder.
    fine = Tube(32, 16)
    for each, path in [(fine, MODELS / "tube.drc"), (small, SEEDS / "mesh.drc")]:
        path.write_bytes(
            draco_stream(each, 10, tex_coord=each.uvs.astype("f8"), tex_coord_quantization_bits=12)
        )
    for each, path in [(fine, MODELS / "tube-points.drc"), (small, SEEDS / "points.drc")]:
        path.write_bytes(DracoPy.encode(each.positions, compression_level=7, colors=each.colors[:, :3]))
    ktx2()


if __name__ == "__main__":
    main()
