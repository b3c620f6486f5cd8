"""Cameras."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Callable, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _values
from ._errors import ArgumentError, warn
from ._scene import Source, Thing, as_scene
from ._values import PathLike, suggests_keywords

View = Literal["front", "back", "left", "right", "top", "bottom", "iso"]

DEFAULT_SIZE = (1280, 720)
MOST_VIEWS = 1_000_000
AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1), "-x": (-1, 0, 0), "-y": (0, -1, 0), "-z": (0, 0, -1)}


def _up(value: Any, name: str) -> Any:
    return (
        AXES[_values.choice(value.lstrip("+"), name, AXES)]
        if isinstance(value, str)
        else _values.vector(value, name, 3)
    )


def _numbers(count: int) -> Callable[[Any, str], list[float]]:
    return lambda value, name: _values.vector(value, name, count)


def _coefficients(value: Any, name: str) -> list[float]:
    """OpenCV gives them as a row or a column."""
    return [float(number) for number in _values.array(value, name).ravel()]


#: Each keyword, with what checks its value.
KEYWORDS: dict[str, Callable[[Any, str], Any]] = {
    "view": lambda value, name: _values.choice(
        value, name, ("front", "back", "left", "right", "top", "bottom", "iso")
    ),
    "orbit": _numbers(2),
    "eye": _numbers(3),
    "target": _numbers(3),
    "pose": _values.matrix,
    "fov": _values.number,
    "ortho": _values.flag,
    "frustum": _numbers(6),
    "intrinsics": _numbers(4),
    "distortion": _coefficients,
    "fisheye": _coefficients,
    "projection": _values.matrix,
    "up": _up,
    "zoom": _values.number,
    "near": _values.number,
    "far": _values.number,
}

#: Those that also make sense for a camera that is already there.
ADJUSTMENTS = ("up", "zoom", "near", "far")

#: At most one of each group may be given.
RIVALS = (
    ("view", "orbit", "eye", "pose"),
    ("target", "pose"),
    ("fov", "frustum", "intrinsics", "projection"),
    ("ortho", "projection"),
    ("distortion", "fisheye"),
)


def changed(camera: _native.Camera, given: Mapping[str, Any]) -> _native.Camera:
    given = {name: value for name, value in given.items() if value is not None and value is not False}
    for group in RIVALS:
        rivals = [name for name in group if name in given]
        if len(rivals) > 1:
            raise ArgumentError(f"a camera cannot have both {rivals[0]} and {rivals[1]}")
    for lens in ("distortion", "fisheye"):
        if lens in given and "intrinsics" not in given:
            raise ArgumentError(f"a camera with {lens} needs intrinsics too")
    return camera.changed([(name, KEYWORDS[name](value, name)) for name, value in given.items()])


class Camera:
    """Where a picture of `size` = (width, height) is taken from. What is left out is fitted to the scene,
    each time that it is drawn. It never changes.

    Its place is one of `view`, `orbit` = (azimuth, elevation) in degrees, `eye` with a `target`, or `pose`,
    which is OpenCV's world-to-camera matrix. Its lens is one of `fov`, in vertical degrees, `intrinsics` =
    (fx, fy, cx, cy), `frustum` = (left, right, bottom, top, near, far), or `projection`: any invertible
    4×4 matrix from a view space that looks down -z, which takes the near plane to z = +1.
    With `intrinsics` it may have `distortion` or `fisheye`, as in `Camera.opencv`.
    """

    @suggests_keywords
    def __init__(
        self,
        size: tuple[int, int] | int = DEFAULT_SIZE,
        *,
        eye: ArrayLike | None = None,
        target: ArrayLike | None = None,
        up: ArrayLike | str | None = None,
        view: View | None = None,
        orbit: ArrayLike | None = None,
        pose: ArrayLike | None = None,
        fov: float | None = None,
        intrinsics: ArrayLike | None = None,
        distortion: ArrayLike | None = None,
        fisheye: ArrayLike | None = None,
        frustum: ArrayLike | None = None,
        projection: ArrayLike | None = None,
        ortho: bool = False,
        zoom: float | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> None:
        given = {name: value for name, value in locals().items() if name in KEYWORDS}
        self._native = changed(_native.Camera(*_values.size(size)), given)
        self._is_placed = eye is not None or pose is not None
        self._name = ""
        self._photograph: Path | None = None
        # A camera that makes no sense is refused here, and not at its first frame.
        self._native.matrices()

    @classmethod
    def _of(cls, native: _native.Camera, name: str = "", photograph: Path | None = None) -> Camera:
        camera = cls.__new__(cls)
        camera._native, camera._is_placed, camera._name = native, True, name
        camera._photograph = photograph
        return camera

    @classmethod
    @suggests_keywords
    def opencv(
        cls,
        K: ArrayLike,
        pose: ArrayLike,
        size: tuple[int, int],
        *,
        distortion: ArrayLike | None = None,
        fisheye: ArrayLike | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> Camera:
        """A calibrated camera, in OpenCV's terms: x right, y down, z forward, and the centre of the top-left
        pixel at (0, 0). `K` is 3×3, and `pose` is world to camera, 3×4 or 4×4.

        Its lens may have `distortion` = (k1, k2, p1, p2[, k3[, k4, k5, k6]]), as from `cv2.calibrateCamera`,
        or be a `fisheye` = (k1, k2, k3, k4), as from `cv2.fisheye.calibrate`.
        """
        # Zeros of any count are no distortion.
        if distortion is not None and not _values.array(distortion, "distortion").any():
            distortion = None
        matrix = _values.array(K, "K").astype(np.float64)
        if matrix.shape != (3, 3):
            raise ArgumentError(f"K must be 3×3, not of the shape {matrix.shape}")
        (fx, skew, cx), (below, fy, cy), (left, middle, scale) = matrix.tolist()
        if not (scale > 0 and max(abs(below), abs(left), abs(middle)) <= 1e-9 * abs(fx)):
            raise ArgumentError(
                "K's rows must be [fx, skew, cx], [0, fy, cy], [0, 0, 1]: it may be transposed"
            )
        intrinsics = [number / scale for number in (fx, fy, cx, cy)]
        camera = cls(
            size,
            pose=_values.matrix(pose, "pose"),
            intrinsics=intrinsics,
            distortion=distortion,
            fisheye=fisheye,
            near=near,
            far=far,
        )
        return cls._of(camera._native.changed([("skew", skew / scale)]))

    def fit(self, scene: Source | Thing) -> Camera:
        """This camera with all that was left out fitted to the scene as it is now, its planes too."""
        return self._series(scene, "one", 1)[0]

    def turntable(self, scene: Source | Thing, count: int) -> list[Camera]:
        """Cameras on a full turn about the up axis, with one framing that suits them all."""
        return self._series(scene, "turntable", count)

    def sphere(self, scene: Source | Thing, count: int) -> list[Camera]:
        """Cameras spread evenly over a sphere, with one framing that suits them all."""
        return self._series(scene, "sphere", count)

    def _series(self, scene: Source | Thing, kind: str, count: int) -> list[Camera]:
        count = _values.whole_number(count, "count", 1, MOST_VIEWS)
        return [Camera._of(native) for native in self._native.fit(as_scene(scene)._native, kind, count)]

    @property
    def size(self) -> tuple[int, int]:
        """(width, height) in pixels."""
        return self._native.size()

    @property
    def name(self) -> str:
        """What its file calls it, which may be nothing."""
        return self._name

    @property
    def photograph(self) -> Path | None:
        """The photograph of a camera from `read_cameras`, if it was found. EXIF must not turn it."""
        return self._photograph

    @property
    def distortion(self) -> NDArray[np.float64] | None:
        """OpenCV's coefficients, or None for a pinhole or a fisheye."""
        return self._coefficients(of_fisheye=False)

    @property
    def fisheye(self) -> NDArray[np.float64] | None:
        """The coefficients of OpenCV's fisheye model, or None for any other lens."""
        return self._coefficients(of_fisheye=True)

    def _coefficients(self, *, of_fisheye: bool) -> NDArray[np.float64] | None:
        found = self._native.coefficients(of_fisheye)
        return None if found is None else np.array(found)

    @property
    def K(self) -> NDArray[np.float64] | None:
        """OpenCV's 3×3 matrix, or None if it is orthographic or has a projection of its own."""
        lens = self._native.matrices()[2]
        if lens is None:
            return None
        fx, fy, cx, cy, skew = lens
        return np.array([[fx, skew, cx], [0.0, fy, cy], [0.0, 0.0, 1.0]])

    @property
    def pose(self) -> NDArray[np.float64]:
        """OpenCV's 4×4 world-to-camera matrix."""
        if not self._is_placed:
            raise ArgumentError(
                "this camera's pose depends on the scene: use camera.fit(scene) or frame.camera"
            )
        return np.array(self._native.matrices()[0])

    def __getstate__(self) -> tuple[bytes, bool, str, Path | None]:
        return self._native.to_bytes(), self._is_placed, self._name, self._photograph

    def __setstate__(self, state: tuple[bytes, bool, str, Path | None]) -> None:
        self._native = _native.Camera.from_bytes(state[0])
        self._is_placed, self._name, self._photograph = state[1:]

    def __repr__(self) -> str:
        parts = [repr(self._name)] if self._name else []
        parts.append("{}x{}".format(*self.size))
        if self._is_placed:
            pose = self.pose
            parts.append("at ({:.4g}, {:.4g}, {:.4g})".format(*(0.0 - pose[:3, 3] @ pose[:3, :3])))
        return f"Camera({', '.join(parts)})"


@suggests_keywords
def read_cameras(
    path: PathLike,
    *,
    size: tuple[int, int] | None = None,
    scale: float = 1.0,
    undo_applied_transform: bool = False,
    photos: PathLike | None = None,
    strict: bool = False,
) -> list[Camera]:
    """The cameras of a COLMAP model, a NeRF transforms.json or camera_path.json, or a file of frusta's own.

    `size` is for those that state none, and `scale` multiplies each one's size and lens. `photos` is the
    folder of their photographs, if it is not the usual one. Cameras keep their lenses. One of a model that
    frusta lacks is drawn as a pinhole, with a ModelWarning, or with `strict` an Error.
    """
    cameras, warnings = _native.read_cameras(
        _values.path(path, "path"),
        None if size is None else _values.size(size),
        _values.number(scale, "scale"),
        _values.flag(undo_applied_transform, "undo_applied_transform"),
        None if photos is None else _values.path(photos, "photos"),
        _values.flag(strict, "strict"),
    )
    warn(warnings)
    return [Camera._of(native, name, photograph) for name, photograph, native in cameras]
