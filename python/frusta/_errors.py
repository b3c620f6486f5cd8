"""Errors and warnings."""

from __future__ import annotations

import errno
import os
import sys
import warnings
from collections.abc import Iterable
from types import FrameType
from typing import Any


class Error(Exception):
    """A bad file, or work that failed.

    A missing file is also a FileNotFoundError, and a bad argument a ValueError or a TypeError.
    """


class ArgumentError(Error, ValueError):
    """An argument whose value makes no sense."""


class ArgumentTypeError(Error, TypeError):
    """An argument of the wrong kind, or with an unknown name."""


class MissingFileError(Error, FileNotFoundError):
    """A file or a folder that is not there."""

    def __init__(self, message: str, filename: str | None = None) -> None:
        super().__init__(message)
        self.errno, self.strerror, self.filename = errno.ENOENT, os.strerror(errno.ENOENT), filename

    def __str__(self) -> str:
        return str(self.args[0])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.args[0], self.filename)


class ModelWarning(UserWarning):
    """Something in a file was wrong or was not applied, and the rest was read."""


def from_library(kind: str, message: str, path: str | None) -> Error:
    if kind == "io" and path is not None and not os.path.exists(path):
        return MissingFileError(message, path)
    return ArgumentError(message) if kind == "argument" else Error(message)


def warn(messages: Iterable[str]) -> None:
    """Blames the first caller outside this package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "frusta":
        level, frame = level + 1, frame.f_back
    for message in messages:
        warnings.warn(message, ModelWarning, stacklevel=level)


def suggestion(name: object, choices: Iterable[str]) -> str:
    """The end of a message about a name that is not among the choices."""
    import difflib

    choices = list(choices)
    close = difflib.get_close_matches(str(name).lower(), choices, n=1)
    return f"did you mean {close[0]!r}?" if close else "the choices are " + ", ".join(map(repr, choices))
