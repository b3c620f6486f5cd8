"""Images on surfaces."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._fields import Field, instance_of, text
from .sampler import Sampler
from .utils import format_texture_source

GL_TEXTURE_2D, GL_UNSIGNED_BYTE = 0x0DE1, 0x1401


class Texture:
    """An array or a Pillow image, of which it keeps `source_channels`, and its sampler."""

    name = Field(text)
    sampler = Field(lambda value, name: Sampler() if value is None else instance_of(Sampler)(value, name))

    def __init__(
        self,
        name: str | None = None,
        sampler: Sampler | None = None,
        source: Any = None,
        source_channels: str | None = None,
        width: int | None = None,
        height: int | None = None,
        tex_type: int = GL_TEXTURE_2D,
        data_format: int = GL_UNSIGNED_BYTE,
    ) -> None:
        if tex_type != GL_TEXTURE_2D:
            raise NotImplementedError("only flat textures are drawn, and no cube maps")
        self.name, self.sampler, self.source_channels = name, sampler, source_channels
        self.width, self.height, self.tex_type, self.data_format = width, height, tex_type, data_format
        self.source = source

    @property
    def source(self) -> NDArray[np.uint8] | None:
        """Its bytes, top row first."""
        return self._source

    @source.setter
    def source(self, value: Any) -> None:
        self._source = format_texture_source(value, self.source_channels or "RGBA")
        self._least_alpha: int | None = None
        if self._source is not None:
            self.height, self.width = self._source.shape[:2]

    def is_transparent(self, cutoff: float = 1.0) -> bool:
        """Whether any alpha is below the cutoff."""
        if self._least_alpha is None:
            source = self._source
            self._least_alpha = (
                int(source[..., 3].min()) if source is not None and source.shape[2:] == (4,) else 255
            )
        return self._least_alpha < 255 * cutoff

    def delete(self) -> None:
        """There is nothing to free."""
