"""How a texture is read."""

from __future__ import annotations

from ._fields import Field, text
from .constants import GLTF


class Sampler:
    """Filters and wrapping, from `GLTF`. Every linear filter is trilinear."""

    name = Field(text)

    def __init__(
        self,
        name: str | None = None,
        magFilter: int | None = None,
        minFilter: int | None = None,
        wrapS: int = GLTF.REPEAT,
        wrapT: int = GLTF.REPEAT,
    ) -> None:
        self.name, self.magFilter, self.minFilter, self.wrapS, self.wrapT = (
            name,
            magFilter,
            minFilter,
            wrapS,
            wrapT,
        )
