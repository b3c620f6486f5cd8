"""Light from all around."""

from __future__ import annotations

import functools
import os
from typing import Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _values
from ._errors import ArgumentError, from_library, warn
from ._values import PathLike

EnvironmentLike = Union["Environment", ArrayLike, PathLike, bytes]

#: No file of the most pixels that the library takes is larger.
MOST_BYTES = 1 << 32


class Environment:
    """Light from all around, for `render(..., env=)`. It is prepared once, so keep it for many frames.

    `source` is the path or the bytes of an equirectangular .hdr or .exr, or an (H, W, 3) array of linear
    light with its top row up. With y up, its middle column lies toward +x, and three quarters across
    toward +z.
    """

    def __init__(self, source: ArrayLike | PathLike | bytes) -> None:
        if isinstance(source, (str, os.PathLike)):
            name = _values.path(source, "source")
            self.__setstate__((_read(name), name))
        elif isinstance(source, (bytes, bytearray)):
            self.__setstate__((bytes(source), "environment"))
        else:
            self.__setstate__((_pixels(source), "environment"))
        warn(self._native.warnings())

    def __getstate__(self) -> tuple[bytes | NDArray[np.float32], str]:
        return self._given

    def __setstate__(self, given: tuple[bytes | NDArray[np.float32], str]) -> None:
        data, name = self._given = given
        if isinstance(data, bytes):
            self._native = _native.Environment.from_bytes(data, name)
        else:
            self._native = _native.Environment.from_pixels(data)

    def __repr__(self) -> str:
        data, name = self._given
        return (
            f"Environment({name!r})"
            if isinstance(data, bytes)
            else f"Environment({data.shape[1]}x{data.shape[0]})"
        )


def as_environment(given: EnvironmentLike) -> Environment:
    """A loop that names the same file for each frame has it prepared once."""
    if isinstance(given, Environment):
        return given
    if isinstance(given, (str, os.PathLike)) and os.path.isfile(given):
        status = os.stat(given)
        return _of_file(os.path.abspath(given), status.st_mtime_ns, status.st_size)
    return Environment(given)


@functools.lru_cache(maxsize=1)
def _of_file(path: str, modified: int, size: int) -> Environment:
    return Environment(path)


def _read(path: str) -> bytes:
    if os.path.exists(path) and not (os.path.isfile(path) and os.path.getsize(path) <= MOST_BYTES):
        raise from_library("other", f"{path}: this is not an ordinary file of at most 4 GiB", path)
    try:
        with open(path, "rb") as file:
            return file.read()
    except OSError as error:
        raise from_library("io", f"{path}: {error.strerror}", path) from None


def _pixels(source: Any) -> NDArray[np.float32]:
    numbers = _values.array(source, "an environment")
    if numbers.ndim != 3 or numbers.shape[2] not in (3, 4):
        raise ArgumentError(f"an environment must have the shape (H, W, 3), not {numbers.shape}")
    if numbers.dtype == np.uint8:
        raise ArgumentError("an environment must be linear light, not bytes of sRGB")
    pixels: NDArray[np.float32] = _values.contiguous(numbers[..., :3], np.float32).copy()
    return pixels
