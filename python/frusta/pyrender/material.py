"""Materials. Their factors are read for each frame, so they may be changed in place."""

from __future__ import annotations

from typing import Any, Callable

from numpy.typing import ArrayLike

from ._fields import Field, color, text, truth, within
from .texture import Texture


def _texture(channels: str) -> Callable[[Any, str], Texture | None]:
    def convert(value: Any, name: str) -> Texture | None:
        return (
            value
            if value is None or isinstance(value, Texture)
            else Texture(source=value, source_channels=channels)
        )

    return convert


def _alpha_mode(value: Any, name: str) -> str:
    if value not in (None, "OPAQUE", "MASK", "BLEND"):
        raise ValueError(f"{name} must be 'OPAQUE', 'MASK' or 'BLEND', not {value!r}")
    return str(value or "OPAQUE")


class Material:
    """What all materials have. Only a MetallicRoughnessMaterial can be drawn."""

    name = Field(text)
    normalTexture = Field(_texture("RGB"))
    occlusionTexture = Field(_texture("R"))
    emissiveTexture = Field(_texture("RGB"))
    emissiveFactor = Field(color(3, 0.0))
    alphaMode = Field(_alpha_mode)
    alphaCutoff = Field(within(0, 1, default=0.5))
    doubleSided, smooth, wireframe = Field(truth), Field(truth), Field(truth)

    def __init__(
        self,
        name: str | None = None,
        normalTexture: Any = None,
        occlusionTexture: Any = None,
        emissiveTexture: Any = None,
        emissiveFactor: ArrayLike | None = None,
        alphaMode: str | None = None,
        alphaCutoff: float | None = None,
        doubleSided: bool = False,
        smooth: bool = True,
        wireframe: bool = False,
    ) -> None:
        self.name, self.normalTexture, self.occlusionTexture = name, normalTexture, occlusionTexture
        self.emissiveTexture, self.emissiveFactor = emissiveTexture, emissiveFactor
        self.alphaMode, self.alphaCutoff = alphaMode, alphaCutoff
        self.doubleSided, self.smooth, self.wireframe = doubleSided, smooth, wireframe

    @property
    def is_transparent(self) -> bool:
        """Whether its alpha mode and its alpha could let anything through."""
        return False

    @property
    def textures(self) -> set[Texture]:
        """All that it has."""
        return {value for value in vars(self).values() if isinstance(value, Texture)}


class MetallicRoughnessMaterial(Material):
    """glTF's model. As in pyrender, only 'BLEND' lets anything through, and 'MASK' cuts nothing."""

    baseColorFactor = Field(color(4, 1.0))
    baseColorTexture = Field(_texture("RGBA"))
    metallicFactor = Field(within(0, 1, default=1.0))
    roughnessFactor = Field(within(0, 1, default=1.0))
    metallicRoughnessTexture = Field(_texture("GB"))

    def __init__(
        self,
        name: str | None = None,
        normalTexture: Any = None,
        occlusionTexture: Any = None,
        emissiveTexture: Any = None,
        emissiveFactor: ArrayLike | None = None,
        alphaMode: str | None = None,
        alphaCutoff: float | None = None,
        doubleSided: bool = False,
        smooth: bool = True,
        wireframe: bool = False,
        baseColorFactor: ArrayLike | None = None,
        baseColorTexture: Any = None,
        metallicFactor: float | None = 1.0,
        roughnessFactor: float | None = 1.0,
        metallicRoughnessTexture: Any = None,
    ) -> None:
        maps = normalTexture, occlusionTexture, emissiveTexture
        super().__init__(name, *maps, emissiveFactor, alphaMode, alphaCutoff, doubleSided, smooth, wireframe)
        self.baseColorFactor, self.baseColorTexture = baseColorFactor, baseColorTexture
        self.metallicFactor, self.roughnessFactor = metallicFactor, roughnessFactor
        self.metallicRoughnessTexture = metallicRoughnessTexture

    @property
    def is_transparent(self) -> bool:
        cutoff = {"OPAQUE": 0.0, "MASK": self.alphaCutoff, "BLEND": 1.0}[self.alphaMode]
        texture = self.baseColorTexture
        return bool(self.baseColorFactor[3] < cutoff) or (
            texture is not None and texture.is_transparent(cutoff)
        )


class SpecularGlossinessMaterial(Material):
    """It is left out."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError("SpecularGlossinessMaterial is left out: use MetallicRoughnessMaterial")
