"""Attributes that check and convert what they are given."""

from __future__ import annotations

import math
from typing import Any, Callable, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _values
from .utils import format_color_vector

T = TypeVar("T")


class Field(Generic[T]):
    """Its value lies in the instance under the same name with an underscore, as programs expect."""

    def __init__(self, convert: Callable[[Any, str], T]) -> None:
        self.convert = convert

    def __set_name__(self, owner: type, name: str) -> None:
        self.name, self.key = name, f"_{name}"

    def __get__(self, instance: Any, owner: type | None = None) -> T:
        value: Any = self if instance is None else getattr(instance, self.key)
        return value  # type: ignore[no-any-return]

    def __set__(self, instance: Any, value: Any) -> None:
        setattr(instance, self.key, self.convert(value, self.name))


def optional(convert: Callable[[Any, str], T]) -> Callable[[Any, str], T | None]:
    return lambda value, name: None if value is None else convert(value, name)


def text(value: Any, name: str) -> str | None:
    return None if value is None else str(value)


def truth(value: Any, name: str) -> bool:
    return bool(value)


def within(
    least: float = -math.inf, most: float = math.inf, default: float | None = None
) -> Callable[[Any, str], float]:
    def convert(value: Any, name: str) -> float:
        number = _values.number(default if value is None else value, name)
        if not least <= number <= most:
            raise ValueError(f"{name} must be from {least} to {most}, not {number}")
        return number

    return convert


def positive(value: Any, name: str) -> float:
    number = _values.number(value, name)
    if not number > 0:
        raise ValueError(f"{name} must be above 0, not {number}")
    return number


def color(length: int, default: float) -> Callable[[Any, str], NDArray[np.float32]]:
    return lambda value, name: format_color_vector(default if value is None else value, length)


def instance_of(kind: type[T]) -> Callable[[Any, str], T]:
    def convert(value: Any, name: str) -> T:
        if not isinstance(value, kind):
            raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}")
        return value

    return convert


class Boxed:
    """What follows from a box."""

    @property
    def bounds(self) -> NDArray[Any]:
        """The least and the greatest corner, as (2, 3)."""
        raise NotImplementedError

    @property
    def centroid(self) -> NDArray[Any]:
        """The middle of its box."""
        return np.asarray(self.bounds.mean(axis=0))

    @property
    def extents(self) -> NDArray[Any]:
        """The sides of its box."""
        return np.asarray(self.bounds[1] - self.bounds[0])

    @property
    def scale(self) -> float:
        """The diagonal of its box."""
        return math.hypot(*self.extents)


def box_around(boxes: list[NDArray[Any]]) -> NDArray[Any]:
    corners = np.concatenate(boxes) if boxes else np.zeros((1, 3))
    return np.array([corners.min(axis=0), corners.max(axis=0)])


def placed_corners(box: NDArray[Any], poses: NDArray[Any]) -> NDArray[Any]:
    """The box's eight corners at each of these (N, 4, 4) poses."""
    corners = np.array([[x, y, z, 1] for x in box[:, 0] for y in box[:, 1] for z in box[:, 2]])
    return np.asarray((poses[:, None, :3] * corners[None, :, None]).sum(axis=3).reshape(-1, 3))


def product(left: NDArray[Any], right: NDArray[Any]) -> NDArray[Any]:
    """`@` would round differently from one CPU to the next."""
    return np.ascontiguousarray((left[:, :, None] * right).sum(axis=1))
