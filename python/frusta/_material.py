"""Textures and materials."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping
from typing import Any, Literal, Union

from numpy.typing import ArrayLike

from . import _native, _values
from ._errors import ArgumentTypeError
from ._values import PathLike, suggests_keywords

Wrap = Literal["repeat", "clamp", "mirror"]
MapLike = Union["Texture", ArrayLike, PathLike, None]

WRAPS = ("repeat", "clamp", "mirror")
LAYER_MAPS = (
    "specular",
    "specular_color",
    "transmission",
    "thickness",
    "clearcoat",
    "clearcoat_roughness",
    "clearcoat_normal",
    "sheen_color",
    "sheen_roughness",
    "anisotropy",
    "iridescence",
    "iridescence_thickness",
)


class Texture:
    """An image, and how it is laid on a surface. Materials that are given one Texture share its memory.

    `image` is an (H, W[, channels]) array with its top row first, a Pillow image or a path.
    `wrap` is one choice, or one for u and one for v. `nearest` shows the nearest pixel and never a blend.
    """

    @suggests_keywords
    def __init__(
        self, image: ArrayLike | PathLike, *, wrap: Wrap | tuple[Wrap, Wrap] = "repeat", nearest: bool = False
    ) -> None:
        is_file = isinstance(image, (str, os.PathLike))
        source = (
            os.path.abspath(_values.path(image, "image")) if is_file else _values.image(image, "image").copy()
        )
        along_u, along_v = wrap if isinstance(wrap, (tuple, list)) else (wrap, wrap)
        wraps = _values.choice(along_u, "wrap", WRAPS), _values.choice(along_v, "wrap", WRAPS)
        self.__setstate__((source, wraps, _values.flag(nearest, "nearest")))

    def __getstate__(self) -> tuple[Any, ...]:
        return self._given

    def __setstate__(self, given: tuple[Any, ...]) -> None:
        source, wraps, nearest = self._given = given
        self._native = _native.Texture(source, wraps, (nearest, nearest), False)

    def __repr__(self) -> str:
        source = self._given[0]
        return (
            f"Texture({source!r})"
            if isinstance(source, str)
            else f"Texture({source.shape[1]}x{source.shape[0]})"
        )


class Material:
    """glTF's metallic-roughness material. It never changes.

    Colours given as numbers are in linear light, from 0 to 1; names and '#rrggbb' are sRGB. Each map
    multiplies its factor, and is a Texture or what that takes. `metallic_roughness_map` has roughness in
    green and metalness in blue, and `occlusion_map` uses red. The default is white, rough and no metal,
    with both sides drawn.

    The keywords from `ior` on are glTF's material extensions, with their units and defaults. `layer_maps` has
    their textures by the keyword that each varies, and 'clearcoat_normal'.
    """

    @suggests_keywords
    def __init__(
        self,
        base_color: ArrayLike | str = (1.0, 1.0, 1.0, 1.0),
        *,
        metallic: float = 0.0,
        roughness: float = 1.0,
        emission: ArrayLike | str = (0.0, 0.0, 0.0),
        base_color_map: MapLike = None,
        metallic_roughness_map: MapLike = None,
        normal_map: MapLike = None,
        normal_scale: float = 1.0,
        occlusion_map: MapLike = None,
        occlusion_strength: float = 1.0,
        emission_map: MapLike = None,
        alpha_mode: Literal["opaque", "mask", "blend"] = "opaque",
        alpha_cutoff: float = 0.5,
        double_sided: bool = True,
        unlit: bool = False,
        ior: float = 1.5,
        specular: float = 1.0,
        specular_color: ArrayLike | str = (1.0, 1.0, 1.0),
        transmission: float = 0.0,
        thickness: float = 0.0,
        attenuation_color: ArrayLike | str = (1.0, 1.0, 1.0),
        attenuation_distance: float | None = None,
        clearcoat: float = 0.0,
        clearcoat_roughness: float = 0.0,
        sheen_color: ArrayLike | str = (0.0, 0.0, 0.0),
        sheen_roughness: float = 0.0,
        anisotropy: float = 0.0,
        anisotropy_rotation: float = 0.0,
        iridescence: float = 0.0,
        iridescence_ior: float = 1.3,
        iridescence_thickness: tuple[float, float] = (100.0, 400.0),
        layer_maps: Mapping[str, MapLike] | None = None,
    ) -> None:
        numbers = {
            "ior": ior,
            "specular": specular,
            "transmission": transmission,
            "thickness": thickness,
            "clearcoat": clearcoat,
            "clearcoat_roughness": clearcoat_roughness,
            "sheen_roughness": sheen_roughness,
            "anisotropy": anisotropy,
            "anisotropy_rotation": anisotropy_rotation,
            "iridescence": iridescence,
            "iridescence_ior": iridescence_ior,
        }
        colors = {
            "specular_color": specular_color,
            "attenuation_color": attenuation_color,
            "sheen_color": sheen_color,
        }
        is_endless = attenuation_distance is None or attenuation_distance == math.inf
        layers = {
            **{name: _values.number(value, name) for name, value in numbers.items()},
            **{name: _values.linear(value, name, 3) for name, value in colors.items()},
            "attenuation_distance": math.inf
            if is_endless
            else _values.number(attenuation_distance, "attenuation_distance"),
            "iridescence_thickness": _values.vector(iridescence_thickness, "iridescence_thickness", 2),
        }
        self.__setstate__(
            {
                "base_color": (*_values.linear(base_color, "base_color", 3, 4), 1.0)[:4],
                "metallic": _values.number(metallic, "metallic"),
                "roughness": _values.number(roughness, "roughness"),
                "emission": _values.linear(emission, "emission", 3),
                "normal_scale": _values.number(normal_scale, "normal_scale"),
                "occlusion_strength": _values.number(occlusion_strength, "occlusion_strength"),
                "alpha_mode": _values.choice(alpha_mode, "alpha_mode", ("opaque", "mask", "blend")),
                "alpha_cutoff": _values.number(alpha_cutoff, "alpha_cutoff"),
                "double_sided": _values.flag(double_sided, "double_sided"),
                "unlit": _values.flag(unlit, "unlit"),
                "base_color_map": _texture(base_color_map),
                "metallic_roughness_map": _texture(metallic_roughness_map),
                "normal_map": _texture(normal_map),
                "occlusion_map": _texture(occlusion_map),
                "emission_map": _texture(emission_map),
                "layers": layers,
                "layer_maps": _layer_maps(layer_maps),
            }
        )

    def __getstate__(self) -> dict[str, Any]:
        return self._given

    def __setstate__(self, given: dict[str, Any]) -> None:
        self._given = given
        unwrapped = {
            name: value._native if isinstance(value, Texture) else value for name, value in given.items()
        }
        maps = {name: texture._native for name, texture in given["layer_maps"].items()}
        self._native = _native.Material({**unwrapped, "layers": {**given["layers"], "maps": maps}})

    def __repr__(self) -> str:
        always = ("base_color", "metallic", "roughness")
        shown = [name for name, value in self._given.items() if name in always or isinstance(value, Texture)]
        return f"Material({', '.join(f'{name}={self._given[name]!r}' for name in shown)})"


def _layer_maps(given: Mapping[str, MapLike] | None) -> dict[str, Texture]:
    if given is not None and not isinstance(given, Mapping):
        raise ArgumentTypeError(f"layer_maps must be a dict, not {type(given).__name__}")
    textures = {
        _values.choice(name, "a layer map", LAYER_MAPS): _texture(image)
        for name, image in (given or {}).items()
    }
    return {name: texture for name, texture in textures.items() if texture is not None}


def _texture(given: MapLike) -> Texture | None:
    return given if given is None or isinstance(given, Texture) else Texture(given)
