"""Conversions of colours and images. Integers run to 255, and floats to 1."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _values


def _shares(value: Any) -> NDArray[np.float32]:
    numbers = _values.array(value, "a colour")
    return (numbers / 255 if numbers.dtype.kind in "iu" else numbers).astype(np.float32)


def _widened(colors: NDArray[np.float32], channels: int) -> NDArray[np.float32]:
    if colors.shape[-1] == channels:
        return colors
    wide = np.ones((*colors.shape[:-1], channels), np.float32)
    wide[..., : colors.shape[-1]] = colors[..., :channels]
    return wide


def format_color_vector(value: Any, length: int) -> NDArray[np.float32]:
    """One colour, cut to this length or filled up with ones. A single number is a grey."""
    color = _shares(value).squeeze()
    if color.ndim > 1:
        raise ValueError(f"a colour is a list of numbers, not an array of {color.shape}")
    return np.full(length, color, np.float32) if color.ndim == 0 else _widened(color, length)


def format_color_array(value: Any, shape: tuple[int, int]) -> NDArray[np.float32]:
    """A colour for each row, from those or from one for all."""
    colors = np.atleast_2d(_shares(value))
    if colors.ndim != 2 or len(colors) not in (1, shape[0]):
        raise ValueError(f"colours of the shape {colors.shape} do not fit {shape[0]} vertices")
    return _widened(colors, shape[1]).repeat(shape[0] if len(colors) == 1 else 1, axis=0)


def format_texture_source(texture: Any, target_channels: str = "RGB") -> NDArray[np.uint8] | None:
    """An image as bytes, with just these channels: 'R' or 'D', 'RG', 'GB', 'RGB' or 'RGBA'."""
    if texture is None:
        return None
    if target_channels not in ("D", "R", "RG", "GB", "RGB", "RGBA"):
        raise ValueError(f"a texture cannot have the channels {target_channels!r}")
    pixels = _values.image(texture, "a texture")
    count = pixels.shape[2]
    if len(target_channels) == 1:
        return pixels[..., 0].copy()
    if count == len(target_channels):
        return pixels.copy()

    rgba = np.full((*pixels.shape[:2], 4), 255, np.uint8)
    rgba[..., :3] = pixels[..., :1] if count < 3 else pixels[..., :3]
    if count % 2 == 0:
        rgba[..., 3] = pixels[..., -1]
    first = "RGBA".index(target_channels[0])
    return np.ascontiguousarray(rgba[..., first : first + len(target_channels)])
