"""Animated models, and files that play."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike

from . import _native, _values
from ._errors import ArgumentTypeError, warn
from ._frame import Frame
from ._scene import Scene, Source, name_or_number, opening
from ._values import PathLike, suggests_keywords


class Motion:
    """What `load_motion` returns: a model with one of its animations, which gives a Scene for any time.

    Those scenes share its textures, and are all framed alike, to fit the whole motion. Each pickles whole.
    A Motion itself pickles as its path or its bytes, and is read again where it arrives.
    """

    def __init__(self, opening: dict[str, Any], animation: str | None) -> None:
        self._native = _native.Motion(opening, animation)
        paths = [key for key in ("path", "confine", "texture") if opening[key] is not None]
        self._arguments = {**opening, **{key: os.path.abspath(opening[key]) for key in paths}}, animation

    @property
    def duration(self) -> float:
        """The time of the last key, in seconds. Without an animation it is 0."""
        return self._native.duration()

    @property
    def rest(self) -> Scene:
        """The model with no animation applied."""
        return _scene_of(self._native.rest())

    def at(self, seconds: float) -> Scene:
        """The model at that time. Before the first key and after the last, it holds."""
        return _scene_of(self._native.at(_values.number(seconds, "seconds")))

    def times(self, fps: float = 30) -> list[float]:
        """One for each 1/`fps` second, from 0 up to but without the end."""
        rate = _values.number(fps, "fps")
        return [frame / rate for frame in range(self._native.frame_count(rate))]

    def __reduce__(self) -> tuple[Any, ...]:
        return Motion, self._arguments

    def __repr__(self) -> str:
        return f"Motion({self.duration:g} seconds, {self.rest.triangle_count} triangles)"


def _scene_of(native: _native.Scene) -> Scene:
    scene = Scene()
    scene._native = native
    return scene


@suggests_keywords
def load_motion(
    source: Source,
    *,
    animation: str | int | None = None,
    name: PathLike | None = None,
    confine: PathLike | None = None,
    strict: bool = False,
    crease: float | None = None,
    texture: PathLike | None = None,
    variant: str | int | None = None,
) -> Motion:
    """Opens a model with one of its glTF animations: by name, or else by its number from 0, or the first.

    The other arguments are those of `load`.
    """
    checked = opening(source, name, confine, strict, crease, texture, variant)
    motion = Motion(checked, name_or_number(animation, "animation"))
    warn(motion._native.rest().warnings())
    return motion


@suggests_keywords
def save_animation(path: PathLike, frames: Iterable[Frame | ArrayLike], *, fps: float = 30) -> None:
    """Saves frames or pictures as .gif, .apng, .mp4 or .webm. The last two need the program ffmpeg.

    The pictures are all held in memory. The file is written whole or not at all.
    """
    name, rate = _values.path(path, "path"), _values.number(fps, "fps")
    if not isinstance(frames, Iterable):
        raise ArgumentTypeError(f"frames must be a list of frames or pictures, not {type(frames).__name__}")
    pictures = [_values.image(own.color if isinstance(own, Frame) else own, "a frame") for own in frames]
    _native.save_animation(pictures, rate, name)
