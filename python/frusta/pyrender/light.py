"""Lights. They shine from their node, down its -z."""

from __future__ import annotations

import math

from numpy.typing import ArrayLike

from . import _fields
from ._fields import Field, optional, positive, text, within


class Light:
    """Of each kind, only the four that are nearest to a mesh's node shine on it."""

    name = Field(text)
    color = Field(_fields.color(3, 1.0))
    intensity = Field(within(default=1.0))

    def __init__(
        self, color: ArrayLike | None = None, intensity: float | None = None, name: str | None = None
    ) -> None:
        self.name, self.color, self.intensity = name, color, intensity
        self.shadow_texture = None


class DirectionalLight(Light):
    """A light from infinitely far."""


class PointLight(Light):
    """It fades with the square of the distance. As in pyrender, `range` changes no picture."""

    range = Field(optional(positive))

    def __init__(
        self,
        color: ArrayLike | None = None,
        intensity: float | None = None,
        range: float | None = None,
        name: str | None = None,
    ) -> None:
        super().__init__(color, intensity, name)
        self.range = range


class SpotLight(Light):
    """A point light that fades between two angles from its axis, which are in radians."""

    range = Field(optional(positive))
    innerConeAngle = Field(within(0, math.pi / 2 + 1e-6))
    outerConeAngle = Field(within(0, math.pi / 2 + 1e-6))

    def __init__(
        self,
        color: ArrayLike | None = None,
        intensity: float | None = None,
        range: float | None = None,
        innerConeAngle: float = 0.0,
        outerConeAngle: float = math.pi / 4,
        name: str | None = None,
    ) -> None:
        super().__init__(color, intensity, name)
        self.range, self.innerConeAngle, self.outerConeAngle = range, innerConeAngle, outerConeAngle
        if self.innerConeAngle > self.outerConeAngle:
            raise ValueError("innerConeAngle must not be above outerConeAngle")
