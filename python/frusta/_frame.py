"""What rendering gives."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _native, _values
from ._camera import Camera
from ._errors import ArgumentError, ArgumentTypeError
from ._values import PathLike

#: Each output's type, and the shape of one pixel.
OUTPUTS: dict[str, tuple[Any, tuple[int, ...]]] = {
    "color": (np.uint8, (4,)),
    "linear": (np.float32, (4,)),
    "depth": (np.float32, ()),
    "normals": (np.float32, (3,)),
    "mask": (np.bool_, ()),
    "nodes": (np.int32, ()),
    "ids": (np.int32, ()),
    "barycentrics": (np.float32, (3,)),
    "positions": (np.float32, (3,)),
}


class Frame:
    """The outputs that were asked for, as arrays that are the caller's to keep, top row first.

    From `render_views` each has a leading axis, and `frame[k]` is one view.
    """

    #: (H, W, 4): sRGB with straight alpha.
    color: NDArray[np.uint8]
    #: (H, W, 4): linear light with no tone curve, and straight alpha.
    linear: NDArray[np.float32]
    #: (H, W): the distance along the view axis, and 0 on the background.
    depth: NDArray[np.float32]
    #: (H, W, 3): unit normals in world space, on the side that is seen.
    normals: NDArray[np.float32]
    #: (H, W): where something is seen.
    mask: NDArray[np.bool_]
    #: (H, W): `Node.id`, and -1 on the background.
    nodes: NDArray[np.int32]
    #: (H, W): the triangle's number within what that node holds, and -1 on the background.
    ids: NDArray[np.int32]
    #: (H, W, 3): the weights of that triangle's corners.
    barycentrics: NDArray[np.float32]
    #: (H, W, 3): the point in that node's own space.
    positions: NDArray[np.float32]

    def __init__(self, arrays: dict[str, NDArray[Any]], cameras: Camera | list[Camera]) -> None:
        self.__dict__.update(arrays)
        self._cameras = cameras

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of the arrays that it has."""
        return tuple(name for name in self.__dict__ if name in OUTPUTS)

    @property
    def camera(self) -> Camera:
        """The camera as it was fitted, with its `K` and `pose`."""
        if isinstance(self._cameras, list):
            raise ArgumentTypeError("this frame has many views: take one of them first, as in frame[0]")
        return self._cameras

    def save(self, path: PathLike) -> None:
        """Saves `color` as PNG, JPEG or WebP, or `linear` as OpenEXR, by the extension.

        The file is written whole or not at all. In OpenEXR, colour is multiplied by alpha.
        """
        name = _values.path(path, "path")
        is_linear = name.lower().endswith(".exr")
        if is_linear and "linear" not in self.outputs:
            raise ArgumentError("an .exr holds linear, and it was not asked for: add 'linear' to outputs=")
        if not is_linear and "color" not in self.outputs:
            raise ArgumentError("only color is saved, and it was not asked for: numpy.save stores the others")
        if isinstance(self._cameras, list):
            raise ArgumentTypeError("this frame has many views: save each, as in frame[0].save(path)")
        if is_linear:
            _native.save_linear(_values.contiguous(self.linear, np.float32), name)
        else:
            _native.save_picture(_values.image(self.color, "color"), name)

    def _views(self) -> list[Camera]:
        if not isinstance(self._cameras, list):
            raise ArgumentTypeError("this frame has one view: its arrays are attributes, as in frame.color")
        return self._cameras

    def __len__(self) -> int:
        return len(self._views())

    def __bool__(self) -> bool:
        return True

    def __getitem__(self, view: int) -> Frame:
        camera = self._views()[operator.index(view)]
        return Frame({name: getattr(self, name)[view] for name in self.outputs}, camera)

    def __iter__(self) -> Iterator[Frame]:
        return (self[view] for view in range(len(self)))

    # Hidden from type checkers, which would otherwise accept any attribute.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name in OUTPUTS:
                raise AttributeError(f"{name} was not rendered: add {name!r} to outputs=")
            raise AttributeError(f"a Frame has no attribute {name!r}")

    def __repr__(self) -> str:
        if isinstance(self._cameras, list):
            views, (width, height) = f"{len(self)} views of ", self._cameras[0].size
        else:
            views, (width, height) = "", self._cameras.size
        return f"Frame({views}{width}x{height}: {', '.join(self.outputs)})"

    def _repr_png_(self) -> bytes:
        """For notebooks: its colour or else its first output, with a few views side by side."""
        most_views = 8
        name = "color" if "color" in self.outputs else self.outputs[0]
        values = getattr(self, name)
        values = np.hstack(values[:most_views]) if isinstance(self._cameras, list) else values
        if name != "color":
            values = values.astype(np.float64) - float(values.min())
            values = values / (values.max() or 1.0)
            values = values[..., :3] if values.ndim == 3 else values
        return _native.encode_png(_values.image(values, name))
