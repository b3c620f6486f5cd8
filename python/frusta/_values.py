"""Checks and conversions of arguments. Each error names the argument."""

from __future__ import annotations

import functools
import operator
import os
import sys
from collections.abc import Collection, Iterable
from typing import Any, Callable, TypeVar, Union, cast

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import ArgumentError, ArgumentTypeError, suggestion

PathLike = Union[str, "os.PathLike[str]"]
Function = TypeVar("Function", bound=Callable[..., Any])

LONGEST_SIDE = 16384


def is_instance(value: object, module: str, name: str) -> bool:
    """Never imports the module: if nobody has, the value cannot be one of its objects."""
    kind = getattr(sys.modules.get(module), name, None)
    return kind is not None and isinstance(value, kind)


def array(value: Any, name: str) -> NDArray[Any]:
    """An array of real numbers, which may share the value's memory."""
    if is_instance(value, "torch", "Tensor"):
        if value.device.type != "cpu":
            raise ArgumentTypeError(f"{name} is on {value.device}: call .cpu() first")
        value = value.detach()
        value = (value.float() if value.is_floating_point() and value.element_size() < 4 else value).numpy()
    try:
        numbers = np.asarray(value)
        if numbers.dtype.kind == "O" and value is not None:
            numbers = numbers.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise ArgumentError(f"{name} must be an array of numbers: {error}") from None
    if numbers.dtype.kind not in "biuf":
        raise ArgumentTypeError(f"{name} must hold real numbers, not {numbers.dtype}")
    return numbers


def contiguous(numbers: NDArray[Any], dtype: Any) -> NDArray[Any]:
    """In this machine's byte order, and aligned."""
    if numbers.dtype != dtype or not (numbers.flags.c_contiguous and numbers.flags.aligned):
        with np.errstate(over="ignore", invalid="ignore"):
            return numbers.astype(dtype, order="C")
    return numbers


def rows(value: Any, name: str, *widths: int) -> NDArray[Any]:
    numbers = array(value, name)
    if numbers.shape == (0,):
        return numbers.reshape(0, widths[0])
    if numbers.ndim != 2 or numbers.shape[1] not in widths:
        shapes = " or ".join(f"(N, {width})" for width in widths)
        raise ArgumentError(f"{name} must have the shape {shapes}, not {numbers.shape}")
    return numbers


def floats(value: Any, name: str, width: int) -> NDArray[np.float32] | None:
    return None if value is None else contiguous(rows(value, name, width), np.float32)


def indices(value: Any, name: str, width: int) -> NDArray[np.uint32]:
    numbers = rows(value, name, width)
    if numbers.size and not (numbers.min() >= 0 and float(numbers.max()) < 2**32):
        raise ArgumentError(
            f"{name} must index the vertices from 0, and run from {numbers.min()} to {numbers.max()}"
        )
    whole = numbers.astype(np.uint32, order="C")
    if numbers.dtype.kind == "f" and (whole != numbers).any():
        raise ArgumentError(f"{name} must be whole numbers")
    return whole


def vector(value: Any, name: str, *lengths: int) -> list[float]:
    numbers = array(value, name).ravel()
    if numbers.size not in lengths:
        raise ArgumentError(f"{name} needs {' or '.join(map(str, lengths))} numbers, not {numbers.size}")
    return [float(number) for number in numbers.tolist()]


def number(value: Any, name: str) -> float:
    if isinstance(value, float):
        return value
    numbers = array(value, name)
    if numbers.size != 1:
        raise ArgumentTypeError(f"{name} must be a number, not an array of {numbers.shape}")
    return float(numbers.item())


def whole_number(value: Any, name: str, least: int, most: int) -> int:
    try:
        whole = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        raise ArgumentTypeError(f"{name} must be a whole number, not {value!r}") from None
    if not least <= whole <= most:
        raise ArgumentError(f"{name} must be from {least} to {most}, not {whole}")
    return whole


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, (int, np.bool_, np.integer)):
        raise ArgumentTypeError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def matrix(value: Any, name: str) -> NDArray[np.float64]:
    """4×4, from that or from its first three rows."""
    numbers = array(value, name)
    if numbers.shape == (3, 4):
        numbers = np.concatenate([numbers, [[0, 0, 0, 1]]])
    if numbers.shape != (4, 4):
        raise ArgumentError(f"{name} must be 4×4 or 3×4, not of the shape {numbers.shape}")
    return contiguous(numbers, np.float64)


def size(value: Any) -> tuple[int, int]:
    sides = [value] * 2 if isinstance(value, (str, bytes)) or not isinstance(value, Iterable) else list(value)
    if len(sides) != 2:
        raise ArgumentError(f"size must be (width, height), not {value!r}")
    width, height = (whole_number(side, "each side of size", 1, LONGEST_SIDE) for side in sides)
    return width, height


def choice(value: Any, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value.lower() not in choices:
        raise ArgumentError(f"{name} cannot be {value!r}: {suggestion(value, choices)}")
    return value.lower()


def path(value: Any, name: str) -> str:
    if not isinstance(value, (str, os.PathLike)):
        raise ArgumentTypeError(f"{name} must be a path, not {type(value).__name__}")
    return os.fsdecode(value)


def shares(numbers: NDArray[Any], name: str) -> NDArray[np.float32]:
    """Colours from 0 to 1. Integers run to 255, or in 16 bits to 65535."""
    white = {"f": 1, "b": 1}.get(numbers.dtype.kind, 65535 if numbers.dtype.name == "uint16" else 255)
    # Arithmetic on colours leaves some a hair outside.
    if numbers.size and not (numbers.min() >= -0.01 * white and numbers.max() <= 1.01 * white):
        raise ArgumentError(f"{name} must be floats from 0 to 1, or integers from 0 to 255")
    return contiguous(np.clip(numbers.astype(np.float32) / np.float32(white), 0, 1), np.float32)


def to_bytes(numbers: NDArray[Any], name: str) -> NDArray[np.uint8]:
    if numbers.dtype != np.uint8:
        numbers = np.rint(shares(numbers, name) * 255)
    return contiguous(numbers, np.uint8)


def srgb(value: Any, name: str) -> tuple[int, int, int]:
    if isinstance(value, str):
        return _native.parse_color(value)
    numbers = array(value, name)
    if numbers.shape != (3,):
        raise ArgumentError(
            f"{name} must be a name, '#rrggbb' or (red, green, blue), not of the shape {numbers.shape}"
        )
    red, green, blue = to_bytes(numbers, name).tolist()
    return red, green, blue


def linear(value: Any, name: str, *lengths: int) -> list[float]:
    """Numbers are linear already, and names are sRGB."""
    return (
        _native.linear_color(_native.parse_color(value))
        if isinstance(value, str)
        else vector(value, name, *lengths)
    )


def image(value: Any, name: str) -> NDArray[np.uint8]:
    """(H, W, channels), top row first."""
    if is_instance(value, "PIL.Image", "Image") and value.mode not in ("L", "LA", "RGB", "RGBA", "I;16", "F"):
        value = value.convert("RGBA")
    pixels = array(value, name)
    pixels = pixels[..., None] if pixels.ndim == 2 else pixels
    if (
        pixels.ndim != 3
        or not 1 <= pixels.shape[2] <= 4
        or not 0 < min(pixels.shape) <= max(pixels.shape) <= LONGEST_SIDE
    ):
        raise ArgumentError(
            f"{name} must have the shape (H, W) or (H, W, 1 to 4), up to {LONGEST_SIDE} a side, "
            f"not {pixels.shape}"
        )
    return to_bytes(pixels, name)


def unknown_keyword(function: str, name: str, known: Iterable[str]) -> ArgumentTypeError:
    return ArgumentTypeError(f"{function}() has no keyword {name!r}: {suggestion(name, known)}")


def suggests_keywords(function: Function) -> Function:
    """Makes a misspelt keyword an error that suggests the right one."""
    code = function.__code__
    known = [
        name
        for name in code.co_varnames[: code.co_argcount + code.co_kwonlyargcount]
        if name not in ("self", "cls")
    ]

    @functools.wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        for name in keywords:
            if name not in known:
                raise unknown_keyword(function.__qualname__.removesuffix(".__init__"), name, known)
        return function(*arguments, **keywords)

    return cast(Function, checked)
