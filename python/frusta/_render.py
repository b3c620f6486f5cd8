"""Rendering one view, or many."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Callable, Literal, TypedDict, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _camera, _native, _values
from ._background import Background
from ._camera import Camera, View
from ._environment import EnvironmentLike, as_environment
from ._errors import ArgumentError, ArgumentTypeError
from ._frame import OUTPUTS, Frame
from ._scene import Scene, Source, Thing, as_scene

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: Also the name or the number of a camera in the model's file.
CameraLike = Union[Camera, str, int, None]

#: How long `render_views` stays away from Python, which handles Ctrl-C only in between.
SECONDS_A_CALL = 0.1


class Options(TypedDict, total=False):
    """The keywords of `render`: the command line's camera and picture flags."""

    size: tuple[int, int] | int | None
    eye: ArrayLike | None
    target: ArrayLike | None
    up: ArrayLike | str | None
    view: View | None
    orbit: ArrayLike | None
    pose: ArrayLike | None
    fov: float | None
    intrinsics: ArrayLike | None
    distortion: ArrayLike | None
    fisheye: ArrayLike | None
    frustum: ArrayLike | None
    projection: ArrayLike | None
    ortho: bool
    zoom: float | None
    near: float | None
    far: float | None
    shading: Literal["studio", "phong", "unlit", "normals", "depth", "wireframe"]
    aa: Literal[1, 4, 8, 16]
    background: ArrayLike | str | os.PathLike[str] | None
    opacity: float
    color: ArrayLike | str | None
    lights: Literal["studio", "file", "none"] | None
    env: EnvironmentLike | None
    env_rotation: float
    exposure: float
    tone: Literal["neutral", "none"]
    anisotropy: int | None
    cull: Literal["none", "back", "front"] | None
    shadows: bool
    ao: bool
    ground: bool
    edges: bool
    flat: bool
    point_size: float


def _one_of(*choices: str) -> Callable[[Any, str], str]:
    return lambda value, name: _values.choice(str(value), name, choices)


#: Each keyword but the background, with what checks its value.
PICTURE_KEYWORDS: dict[str, Callable[[Any, str], Any]] = {
    "shading": _one_of("studio", "phong", "unlit", "normals", "depth", "wireframe"),
    "aa": _one_of("1", "4", "8", "16"),
    "lights": _one_of("studio", "file", "none"),
    "cull": _one_of("none", "back", "front"),
    "color": _values.srgb,
    "env": lambda value, _: as_environment(value)._native,
    "tone": _one_of("neutral", "none"),
    "anisotropy": lambda value, name: _values.whole_number(value, name, 1, 16),
    **dict.fromkeys(("opacity", "env_rotation", "exposure", "point_size"), _values.number),
    **dict.fromkeys(("shadows", "ao", "ground", "edges", "flat"), _values.flag),
}


def render(
    scene: Source | Thing,
    camera: CameraLike = None,
    *,
    outputs: Iterable[str] | str = ("color",),
    **options: Unpack[Options],
) -> Frame:
    """Draws a Scene, a model's path or bytes, or anything that `Scene.add` takes. It releases the GIL.

    `outputs` are any of 'color', 'linear', 'depth', 'normals', 'mask', 'nodes', 'ids', 'barycentrics' and
    'positions'. Without a camera, the keywords of `Camera` make one, which by default frames the scene.

    The other keywords are the command line's picture flags: `shading`, `aa`, `background`, `opacity`,
    `color`, `lights`, `env`, `env_rotation`, `exposure`, `tone`, `anisotropy`, `cull`, `shadows`, `ao`,
    `ground`, `edges`, `flat` and `point_size`. `background` is a name, '#rrggbb', (red, green, blue),
    'transparent', 'env', an (H, W, 3) uint8 array, a picture's path, or 'photos' for the camera's own
    photograph. `env` is an `Environment`, or what that takes.
    """
    job = _Job("render", outputs, options)
    scene = as_scene(scene)
    native = job.camera(scene, camera)
    view = native, job.settings(native.size(), camera)
    arrays = job.arrays(native.size(), ())
    (fitted,) = _native.draw(scene._native, [view], _bytes_of(arrays.items()))
    return Frame(arrays, Camera._of(fitted))


def render_views(
    scene: Source | Thing,
    cameras: Iterable[CameraLike],
    *,
    outputs: Iterable[str] | str = ("color",),
    **options: Unpack[Options],
) -> Frame:
    """Like `render`, for cameras of one size. Arrays get a leading axis. Small frames run side by side.

    `background` may also be (N, H, W, 3), with a picture for each view.
    """
    job = _Job("render_views", outputs, options)
    if isinstance(cameras, str) or not isinstance(cameras, Iterable):
        raise ArgumentTypeError(f"cameras must be a list of cameras, not {type(cameras).__name__}")
    scene = as_scene(scene).copy()
    cameras = list(cameras)
    natives = [job.camera(scene, camera) for camera in cameras]
    sizes = sorted({camera.size() for camera in natives})
    if len(sizes) != 1:
        raise ArgumentError(
            f"the cameras must have one size, and have {sizes[:4]}" if sizes else "there are no cameras"
        )
    if job.background.count() not in (None, len(natives)):
        raise ArgumentError(f"there are {job.background.count()} backgrounds for {len(natives)} cameras")
    shared = None if job.background.differs_by_view() else job.settings(sizes[0], None)
    arrays = job.arrays(sizes[0], (len(natives),))

    fitted: list[_native.Camera] = []
    count = threads = _native.thread_count()
    while len(fitted) < len(natives):
        start, end, began = len(fitted), min(len(fitted) + count, len(natives)), time.perf_counter()
        views = [(natives[k], shared or job.settings(sizes[0], cameras[k], k)) for k in range(start, end)]
        fitted += _native.draw(
            scene._native, views, _bytes_of((name, array[start:end]) for name, array in arrays.items())
        )
        count = 2 * count if time.perf_counter() - began < SECONDS_A_CALL else max(count // 2, threads)
    return Frame(arrays, [Camera._of(camera) for camera in fitted])


def _bytes_of(arrays: Iterable[tuple[str, NDArray[Any]]]) -> Sequence[tuple[str, NDArray[np.uint8]]]:
    return [(name, array.reshape(-1).view(np.uint8)) for name, array in arrays]


class _Job:
    """The keywords of one call, checked and sorted."""

    def __init__(self, function: str, outputs: Iterable[str] | str, options: Options) -> None:
        names = [outputs] if isinstance(outputs, str) or not isinstance(outputs, Iterable) else outputs
        self.outputs = list(dict.fromkeys(_values.choice(name, "an output", OUTPUTS) for name in names))
        if not self.outputs:
            raise ArgumentError("outputs must name at least one")

        self.size: tuple[int, int] | None = None
        self.background = Background()
        self.for_camera: dict[str, Any] = {}
        self.for_picture: list[tuple[str, Any]] = []
        for name, value in options.items():
            if name not in Options.__annotations__:
                raise _values.unknown_keyword(function, name, ["outputs", "camera", *Options.__annotations__])
            if value is None or (name == "ortho" and value is False):
                continue
            if name == "size":
                self.size = _values.size(value)
            elif name == "background":
                self.background = Background(value)
            elif name in PICTURE_KEYWORDS:
                self.for_picture.append((name, PICTURE_KEYWORDS[name](value, name)))
            else:
                self.for_camera[name] = value

    def camera(self, scene: Scene, camera: CameraLike) -> _native.Camera:
        size = self.size or self.background.size() or _camera.DEFAULT_SIZE
        if camera is None:
            return _camera.changed(_native.Camera(*size), self.for_camera)

        for name in self.for_camera:
            if name not in _camera.ADJUSTMENTS:
                raise ArgumentError(f"{name}= makes a camera, and one was given as well")
        if isinstance(camera, Camera):
            if self.size not in (None, camera.size):
                raise ArgumentError(f"size is {self.size}, and the camera's is {camera.size}")
            native = camera._native
        elif isinstance(camera, (str, int, np.integer)):
            found = _native.Camera.in_model(scene._native, str(camera), *size)
            if found is None:
                raise ArgumentError(
                    f"the model has no camera {camera!r}: it has {scene.cameras[:12] or 'none'}"
                )
            native = found
        else:
            raise ArgumentTypeError(f"camera must be a frusta.Camera, not {type(camera).__name__}")
        return _camera.changed(native, self.for_camera) if self.for_camera else native

    def settings(
        self, size: tuple[int, int], camera: CameraLike, view: int | None = None
    ) -> _native.Settings:
        return _native.Settings([*self.for_picture, *self.background.changes(size, camera, view)])

    def arrays(self, size: tuple[int, int], leading: tuple[int, ...]) -> dict[str, NDArray[Any]]:
        shape = (*leading, size[1], size[0])
        return {name: np.empty(shape + OUTPUTS[name][1], OUTPUTS[name][0]) for name in self.outputs}
