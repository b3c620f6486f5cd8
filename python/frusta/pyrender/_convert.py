"""From pyrender's objects to frusta's. What has not changed is not converted again.

As in pyrender, a change made in place to vertices or pixels shows once another renderer draws them.
"""

from __future__ import annotations

import math
import threading
import weakref
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native, _values
from .constants import GLTF, RenderFlags
from .light import DirectionalLight, Light, SpotLight
from .material import MetallicRoughnessMaterial
from .primitive import Primitive
from .texture import Texture

WRAPS = {GLTF.REPEAT: "repeat", GLTF.CLAMP_TO_EDGE: "clamp", GLTF.MIRRORED_REPEAT: "mirror"}
NEAREST = (GLTF.NEAREST, GLTF.NEAREST_MIPMAP_NEAREST, GLTF.NEAREST_MIPMAP_LINEAR)
MAPS = {
    "base_color_map": "baseColorTexture",
    "metallic_roughness_map": "metallicRoughnessTexture",
    "normal_map": "normalTexture",
    "occlusion_map": "occlusionTexture",
    "emission_map": "emissiveTexture",
}

#: The flags that change a primitive's material.
MATERIAL_FLAGS = (
    RenderFlags.FLIP_WIREFRAME
    | RenderFlags.ALL_WIREFRAME
    | RenderFlags.ALL_SOLID
    | RenderFlags.SKIP_CULL_FACES
)

#: Programs convert the same trimesh for every frame, so recent textures are kept by their content.
MOST_KEPT_PIXELS = 1 << 24


@dataclass
class Converted:
    thing: _native.Mesh | _native.Scene
    has_alpha: bool


class _Contents:
    """A checksum of some arrays, which is taken again only for another renderer or other arrays."""

    def __init__(self) -> None:
        self.seen: tuple[Any, ...] = ()
        self.checksum: tuple[Any, ...] = ()
        #: By the flags that they were made for, each with all that it was made from.
        self.converted: dict[int, tuple[Any, Converted]] = {}

    def of(self, renderer: object, *arrays: NDArray[Any] | None) -> tuple[Any, ...]:
        if not self.seen or any(new is not old for new, old in zip((renderer, *arrays), self.seen)):
            self.checksum = tuple(
                None if array is None else (array.shape, zlib.crc32(array.ravel().data)) for array in arrays
            )
            self.seen = (renderer, *arrays)
        return self.checksum


_contents: weakref.WeakKeyDictionary[Primitive | Texture, _Contents] = weakref.WeakKeyDictionary()
_recent = threading.local()


def _contents_of(owner: Primitive | Texture) -> _Contents:
    return _contents.get(owner) or _contents.setdefault(owner, _Contents())


def _texture_key(texture: Texture | None, renderer: object) -> tuple[Any, ...] | None:
    if texture is None:
        return None
    sampler = texture.sampler
    return (
        _contents_of(texture).of(renderer, texture.source),
        sampler.wrapS,
        sampler.wrapT,
        sampler.magFilter,
        sampler.minFilter,
    )


def _texture(texture: Texture, key: tuple[Any, ...]) -> _native.Texture:
    source, sampler = texture.source, texture.sampler
    if source is None or not {sampler.wrapS, sampler.wrapT} <= WRAPS.keys():
        raise ValueError("a texture needs a source, and wrapping from GLTF")
    recent: dict[Any, tuple[_native.Texture, int]] = vars(_recent).setdefault("textures", {})
    if key not in recent:
        pixels = _values.image(source, "a texture")
        if pixels.shape[2] == 2:
            pixels = np.ascontiguousarray(pixels[..., [0, 0, 1]])
        wraps, nearest = (
            (WRAPS[sampler.wrapS], WRAPS[sampler.wrapT]),
            (sampler.magFilter in NEAREST, sampler.minFilter in NEAREST),
        )
        recent[key] = _native.Texture(pixels, wraps, nearest, False), pixels.shape[0] * pixels.shape[1]
    recent[key] = found = recent.pop(key)
    while sum(count for _, count in recent.values()) > MOST_KEPT_PIXELS:
        del recent[next(iter(recent))]
    return found[0]


def primitive(given: Primitive, flags: int, renderer: object) -> Converted:
    """`renderer` stands for the one that draws it."""
    material, flags = given.material, flags & MATERIAL_FLAGS
    if not isinstance(material, MetallicRoughnessMaterial):
        raise TypeError(f"only a MetallicRoughnessMaterial can be drawn, and not a {type(material).__name__}")
    wireframe = material.wireframe != bool(flags & RenderFlags.FLIP_WIREFRAME)
    factors = {
        "base_color": material.baseColorFactor.tolist(),
        "emission": material.emissiveFactor.tolist(),
        "metallic": material.metallicFactor,
        "roughness": material.roughnessFactor,
        "alpha_mode": "blend" if material.alphaMode == "BLEND" else "opaque",
        "double_sided": material.doubleSided or bool(flags & RenderFlags.SKIP_CULL_FACES),
        "wireframe": bool(flags & RenderFlags.ALL_WIREFRAME)
        or (wireframe and not flags & RenderFlags.ALL_SOLID),
    }
    textures = {ours: _texture_key(getattr(material, theirs), renderer) for ours, theirs in MAPS.items()}
    contents = _contents_of(given)
    arrays = given.positions, given.normals, given.texcoord_0, given.color_0, given.indices, given.poses
    key = contents.of(renderer, *arrays), given.mode, factors, textures
    if contents.converted.get(flags, (None,))[0] != key:
        maps = {
            name: found and _texture(getattr(material, MAPS[name]), found) for name, found in textures.items()
        }
        contents.converted[flags] = key, _converted(given, material, {**factors, **maps})
    return contents.converted[flags][1]


def _converted(
    given: Primitive, material: MetallicRoughnessMaterial, description: dict[str, Any]
) -> Converted:
    kind, indices = _connections(given)
    if not indices.size:
        return Converted(_native.Scene(), False)
    colors, texture = given.color_0, material.baseColorTexture
    has_alpha = bool(
        material.baseColorFactor[3] < 1
        or (colors is not None and colors[:, 3].min() < 1)
        or (texture and texture.is_transparent())
    )
    description.update(
        normal_scale=1.0, occlusion_strength=1.0, alpha_cutoff=0.5, unlit=False, for_pyrender=True
    )
    description["base_color"] = material.baseColorFactor.clip(0, (math.inf, math.inf, math.inf, 1)).tolist()
    if not has_alpha:
        description["alpha_mode"] = "opaque"

    mesh = _native.Mesh(
        {
            "vertices": given.positions,
            "faces": None,
            kind: indices,
            "normals": np.zeros_like(given.positions) if given.normals is None else given.normals,
            "uvs": given.texcoord_0,
            "colors": colors,
            "colors_are_linear": True,
            "material": _native.Material(description),
            "crease": None,
        }
    )
    if given.poses is None:
        return Converted(mesh, has_alpha)
    copies = _native.Scene()
    for pose in given.poses.astype(np.float64):
        copies.add(mesh, pose)
    return Converted(copies, has_alpha)


def _connections(given: Primitive) -> tuple[str, NDArray[np.uint32]]:
    order = (
        np.arange(len(given.positions), dtype=np.uint32) if given.indices is None else given.indices.ravel()
    )
    if given.mode == GLTF.POINTS:
        return "points", order
    if given.mode in (GLTF.LINES, GLTF.TRIANGLES):
        kind, width = ("lines", 2) if given.mode == GLTF.LINES else ("faces", 3)
        return kind, order[: len(order) // width * width].reshape(-1, width)
    if given.mode in (GLTF.LINE_LOOP, GLTF.LINE_STRIP):
        segments = np.stack([order, np.roll(order, -1)], axis=1)
        return "lines", segments if given.mode == GLTF.LINE_LOOP else segments[:-1]
    faces = np.stack([order[:-2], order[1:-1], order[2:]], axis=1)
    if given.mode == GLTF.TRIANGLE_FAN:
        faces[:, 0] = order[:1]
    else:
        faces[1::2] = faces[1::2, ::-1]
    return "faces", faces


def light(given: Light) -> _native.Light:
    kind, cone = "directional" if isinstance(given, DirectionalLight) else "point", (0.0, 1.0)
    if isinstance(given, SpotLight):
        kind, cone = "spot", (given.innerConeAngle, given.outerConeAngle)
    return _native.Light(kind, given.color.tolist(), given.intensity, math.inf, cone)
