"""What `background=` may be."""

from __future__ import annotations

import os
from typing import Any

import numpy as np

from . import _native, _values
from ._camera import Camera
from ._errors import ArgumentError, MissingFileError

#: Each word, with the native setting that it stands for.
WORDS = {"transparent": "transparent", "none": "transparent", "env": "sky", "backdrop": None}


class Background:
    """A word, a colour, a picture or one for each view, a file, or each camera's photograph."""

    def __init__(self, value: Any = "backdrop") -> None:
        self._changes: list[tuple[str, Any]] = []
        self._pixels: Any = None
        self._file: _native.Backing | None = None
        self._is_photos = isinstance(value, str) and value.lower() == "photos"
        if isinstance(value, str) and value.lower() in WORDS:
            setting = WORDS[value.lower()]
            self._changes = [(setting, True)] if setting else []
        elif isinstance(value, os.PathLike) or (
            isinstance(value, str) and any(sign in value for sign in "./\\")
        ):
            self._file = _native.Backing(_values.path(value, "background"), True)
        elif _values.is_instance(value, "PIL.Image", "Image"):
            self._pixels = _values.image(value, "background")
        elif not self._is_photos:
            numbers = value if isinstance(value, str) else _values.array(value, "background")
            if np.ndim(numbers) < 2:
                self._changes = [("background", _values.srgb(numbers, "background"))]
            else:
                self._pixels = numbers if np.ndim(numbers) == 4 else _values.image(numbers, "background")

    def size(self) -> tuple[int, int] | None:
        """Of its picture."""
        if self._file is not None:
            return self._file.size()
        return None if self._pixels is None else (self._pixels.shape[-2], self._pixels.shape[-3])

    def count(self) -> int | None:
        """Of its pictures, if it has one for each view."""
        return len(self._pixels) if np.ndim(self._pixels) == 4 else None

    def differs_by_view(self) -> bool:
        return self._is_photos or self.count() is not None

    def changes(self, size: tuple[int, int], camera: object, view: int | None) -> list[tuple[str, Any]]:
        """The native settings for a camera, which may be one of many views."""
        if self._is_photos:
            return [("backing", _native.Backing(_photograph_of(camera), False).resized(*size))]
        if self._file is not None:
            return [("backing", self._file.resized(*size))]
        if self._pixels is None:
            return self._changes
        pixels = self._pixels if view is None or self.count() is None else self._pixels[view]
        return [("picture", _values.image(pixels, "background"))]


def _photograph_of(camera: object) -> str:
    if not isinstance(camera, Camera) or not camera.name:
        raise ArgumentError("background='photos' needs cameras from read_cameras")
    if camera.photograph is None:
        raise MissingFileError(f"the photograph of the camera {camera.name!r} was not found")
    return str(camera.photograph)
