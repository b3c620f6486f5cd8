"""Lights, as glTF's KHR_lights_punctual defines them, and an ambient one."""

from __future__ import annotations

import math
from typing import Any

from numpy.typing import ArrayLike

from . import _native, _values
from ._values import suggests_keywords

WHITE = (1.0, 1.0, 1.0)


class Light:
    """It lies at its node's origin, and shines down that node's -z. It never changes."""

    def __init__(self, kind: str, **given: Any) -> None:
        self._kind = kind
        self._given: dict[str, Any] = {"color": tuple(_values.linear(given.pop("color"), "color", 3))}
        self._given.update(
            (name, _values.number(value, name)) for name, value in given.items() if value is not None
        )
        cone = self._given.get("inner_cone_angle", 0.0), self._given.get("outer_cone_angle", 1.0)
        self._native = _native.Light(
            kind, self.color, self.intensity, self._given.get("range", math.inf), cone
        )

    @property
    def color(self) -> tuple[float, float, float]:
        """In linear light."""
        red, green, blue = self._given["color"]
        return red, green, blue

    @property
    def intensity(self) -> float:
        """In the unit of its kind."""
        return float(self._given.get("intensity", 1.0))

    def __getstate__(self) -> dict[str, Any]:
        return {"kind": self._kind, **self._given}

    def __setstate__(self, state: dict[str, Any]) -> None:
        Light.__init__(self, **state)

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._given.items())})"
        )


class DirectionalLight(Light):
    """A light from infinitely far, down its node's -z. Its intensity is in lux: matt white is white at π."""

    @suggests_keywords
    def __init__(self, *, color: ArrayLike | str = WHITE, intensity: float = 1.0) -> None:
        super().__init__("directional", color=color, intensity=intensity)


class PointLight(Light):
    """A light that shines every way from its node, as far as `range`. Its intensity is in candela."""

    @suggests_keywords
    def __init__(
        self, *, color: ArrayLike | str = WHITE, intensity: float = 1.0, range: float | None = None
    ) -> None:
        super().__init__("point", color=color, intensity=intensity, range=range)


class SpotLight(Light):
    """A point light that fades between two angles from its node's -z, which are in radians."""

    @suggests_keywords
    def __init__(
        self,
        *,
        color: ArrayLike | str = WHITE,
        intensity: float = 1.0,
        range: float | None = None,
        inner_cone_angle: float = 0.0,
        outer_cone_angle: float = math.pi / 4,
    ) -> None:
        cone = {"inner_cone_angle": inner_cone_angle, "outer_cone_angle": outer_cone_angle}
        super().__init__("spot", color=color, intensity=intensity, range=range, **cone)


class AmbientLight(Light):
    """Even light from all around. Under an intensity of 1, a surface shows its base colour."""

    @suggests_keywords
    def __init__(self, *, color: ArrayLike | str = WHITE, intensity: float = 1.0) -> None:
        super().__init__("ambient", color=color, intensity=intensity)
