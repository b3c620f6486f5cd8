"""Renders many models as a Ray Data dataset. It needs the extra `ray`.

>>> frusta.ray.render_dataset(paths, 24, size=(256, 256), outputs=("color", "depth")).write_parquet("views")
"""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _camera, _values
from ._camera import Camera
from ._errors import ArgumentError, Error, ModelWarning
from ._frame import Frame
from ._render import Options, render_views
from ._scene import Scene, load, opening
from ._values import PathLike

try:
    import ray.data
except ImportError as error:
    raise ImportError("frusta.ray needs Ray Data: install frusta with its extra, [ray]") from error

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["render_dataset"]

Batch = dict[str, NDArray[Any]]

#: Of the arrays that a task holds at once.
BYTES_A_BATCH = 64 << 20

#: Ray keeps each block's record on the driver, so a long list gets several models to a block.
MOST_BLOCKS = 10_000


def render_dataset(
    models: Iterable[PathLike],
    views: int | Sequence[Camera] = 1,
    *,
    outputs: Iterable[str] | str = ("color",),
    confine: PathLike | None = None,
    strict: bool = False,
    crease: float | None = None,
    texture: PathLike | None = None,
    variant: str | int | None = None,
    **options: Unpack[Options],
) -> Any:
    """A lazy `ray.data.Dataset` with a row for each model and view. Every node must reach the models' paths.

    `views` is a list of cameras, which are fitted to each model, or a count to spread over a sphere. The
    other keywords are those of `load` and `render`. The columns are `model`, `view`, `K`, `pose`, `warnings`,
    `error`, and one for each output. A bad model gives one row, with its `error`, a `view` of -1 and blank
    arrays. Elsewhere `error` is empty.
    """
    # Workers start in other folders.
    paths = [os.path.abspath(_values.path(model, "a model")) for model in models]
    if not paths:
        raise ArgumentError("there are no models")
    checked = opening(paths[0], None, confine, strict, crease, texture, variant)
    loading = {key: checked[key] for key in ("strict", "crease", "variant")}
    loading |= {
        key: os.path.abspath(checked[key]) for key in ("confine", "texture") if checked[key] is not None
    }
    task = _Task(views, outputs, loading, dict(options))
    dataset = ray.data.from_items(
        [{"model": path} for path in paths], override_num_blocks=min(len(paths), MOST_BLOCKS)
    )
    return dataset.map_batches(task.render, batch_size=None)


class _Task:
    def __init__(
        self,
        views: int | Sequence[Camera],
        outputs: Iterable[str] | str,
        loading: dict[str, Any],
        options: dict[str, Any],
    ) -> None:
        self.views, self.loading, self.options = views, loading, options
        self.outputs = outputs if isinstance(outputs, str) else tuple(outputs)
        if not isinstance(views, Iterable):
            for_camera = [name for name in options if name == "size" or name in _camera.KEYWORDS]
            self.camera = Camera(**{name: options.pop(name) for name in for_camera})
        # A bad keyword is refused here, and does not become every model's error.
        self._blank()

    def _cameras(self, scene: Scene) -> Sequence[Camera]:
        if isinstance(self.views, Iterable):
            return self.views
        return [self.camera] if self.views == 1 else self.camera.sphere(scene, self.views)

    def _blank(self) -> Frame:
        return render_views(Scene(), self._cameras(Scene())[:1], outputs=self.outputs, **self.options)

    def render(self, batch: Batch) -> Iterator[Batch]:
        blank = self._blank()
        count = max(BYTES_A_BATCH // sum(getattr(blank, name).nbytes for name in blank.outputs), 1)
        for model in map(str, batch["model"]):
            try:
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always", ModelWarning)
                    scene = load(model, **self.loading)
                said = "\n".join(str(warning.message) for warning in caught)
                cameras = self._cameras(scene)
                for first in range(0, len(cameras), count):
                    frames = render_views(
                        scene, cameras[first : first + count], outputs=self.outputs, **self.options
                    )
                    yield _rows(model, first, frames, said, "")
            except Error as error:
                yield _rows(model, -1, blank, "", str(error))


def _rows(model: str, first_view: int, frames: Frame, said: str, error: str) -> Batch:
    cameras = [frame.camera for frame in frames]
    texts = {"model": model, "warnings": said, "error": error}
    return {
        **{name: np.full(len(cameras), text, object) for name, text in texts.items()},
        "view": first_view + np.arange(len(cameras)),
        "K": np.array([np.full((3, 3), np.nan) if camera.K is None else camera.K for camera in cameras]),
        "pose": np.array([camera.pose for camera in cameras]),
        **{name: getattr(frames, name) for name in frames.outputs},
    }
