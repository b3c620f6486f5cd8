"""Drawing a scene into arrays."""

from __future__ import annotations

import math
import threading
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _native, _values
from . import _convert
from ._fields import Field, positive
from ._view import view_through
from .constants import RenderFlags
from .node import Node
from .scene import Scene

#: Fresh memory costs a small frame as much as drawing it, so each thread keeps up to this many spare bytes.
MOST_SPARE_BYTES = 1 << 24
_kept = threading.local()


def _side(value: Any, name: str) -> int:
    return _values.whole_number(int(value), name, 1, _values.LONGEST_SIDE)


class OffscreenRenderer:
    """It holds no context, so making one costs nothing, and it works in any thread or forked child."""

    viewport_width = Field(_side)
    viewport_height = Field(_side)
    point_size = Field(positive)

    def __init__(self, viewport_width: int, viewport_height: int, point_size: float = 1.0) -> None:
        self.viewport_width, self.viewport_height, self.point_size = (
            viewport_width,
            viewport_height,
            point_size,
        )
        self._identity = object()

    def delete(self) -> None:
        """There is nothing to free."""

    def render(
        self,
        scene: Scene,
        flags: int = RenderFlags.NONE,
        seg_node_map: Mapping[Node, ArrayLike] | None = None,
    ) -> Any:
        """The colour, uint8 (H, W, 3 or 4), and the depth, float32 (H, W). With DEPTH_ONLY, just the depth.

        With SEG, the nodes in `seg_node_map` are drawn in exactly their colours, from 0 to 255, on black.
        """
        flags = int(flags)
        _refuse_what_is_left_out(scene, flags, seg_node_map)
        labels = seg_node_map if flags & RenderFlags.SEG else None
        shot = _Shot(self, scene, flags, labels)
        depth = shot.blank(np.float32)
        if flags & RenderFlags.DEPTH_ONLY:
            shot.draw({"depth": depth})
            return depth

        color = shot.blank(np.uint8, 4 if flags & RenderFlags.RGBA else 3)
        if labels is not None:
            nodes = shot.spare().view(np.int32)
            shot.draw({"depth": depth, "nodes": nodes})
            colors = np.array(
                [(0, 0, 0), *(np.resize(labels[node], 3) for node in shot.mesh_nodes)], np.float64
            )
            opaque = [(*label, 255) for label in np.rint(colors.clip(0, 255)).astype(int).tolist()]
            _native.paint(nodes.ravel(), opaque, color.ravel())
            return color, depth

        rgba = color if flags & RenderFlags.RGBA else shot.spare()
        background = [round(255 * min(max(share, 0), 1)) for share in scene.bg_color.tolist()]
        shot.add_lights()
        shot.draw({"color": rgba, "depth": depth}, background)
        if rgba is not color:
            _native.drop_alpha(rgba.ravel(), color.ravel())
        elif shot.has_alpha:
            alphas = shot.spare()
            shot.draw({"color": alphas}, background[3:] * 4, shows_alpha=True)
            color[..., 3] = alphas[..., 0]
        return color, depth


def _refuse_what_is_left_out(scene: Scene, flags: int, seg_node_map: object) -> None:
    if flags & RenderFlags.SEG and seg_node_map is None:
        raise ValueError("SEG needs a seg_node_map")
    if flags & (RenderFlags.VERTEX_NORMALS | RenderFlags.FACE_NORMALS):
        raise NotImplementedError("VERTEX_NORMALS and FACE_NORMALS are left out: add a Primitive of LINES")
    if flags & RenderFlags.SHADOWS_POINT and scene.point_light_nodes:
        raise NotImplementedError("point lights cast no shadows: use SHADOWS_DIRECTIONAL | SHADOWS_SPOT")


class _Shot:
    """The scene as it stands, in frusta's terms."""

    def __init__(
        self, renderer: OffscreenRenderer, scene: Scene, flags: int, only: Mapping[Node, Any] | None
    ) -> None:
        self.renderer, self.scene, self.flags = renderer, scene, flags
        self.poses = scene._poses()
        self.native = _native.Scene()
        #: For each of the native scene's nodes.
        self.mesh_nodes: list[Node] = []
        self.has_alpha = False

        by_mesh: dict[object, list[_convert.Converted]] = {}
        for node, pose in self.poses.items():
            mesh = node.mesh
            if (
                mesh is None
                or not mesh.is_visible
                or node not in scene.mesh_nodes
                or (only is not None and node not in only)
            ):
                continue
            if mesh not in by_mesh:
                by_mesh[mesh] = [
                    _convert.primitive(own, flags, renderer._identity) for own in mesh.primitives
                ]
            for converted in by_mesh[mesh]:
                self.native.add(converted.thing, pose)
                self.mesh_nodes.append(node)
                self.has_alpha |= converted.has_alpha

        eye = scene.main_camera_node
        if eye is None or eye.camera is None:
            raise ValueError("the scene has no camera")
        self.camera, self.depth_scale = view_through(
            eye.camera, self.poses[eye], renderer.viewport_width, renderer.viewport_height
        )

    def add_lights(self) -> None:
        self.native.add(
            _native.Light("ambient", self.scene.ambient_light.tolist(), 1.0, math.inf, (0, 1)), None
        )
        shining = self.scene.light_nodes
        for node, pose in self.poses.items():
            if node in shining and node.light is not None:
                self.native.add(_convert.light(node.light), pose)

    def blank(self, dtype: Any, *channels: int) -> NDArray[Any]:
        return np.empty((self.renderer.viewport_height, self.renderer.viewport_width, *channels), dtype)

    def spare(self) -> NDArray[Any]:
        """Four bytes a pixel, which the next call in this thread takes again."""
        spare: NDArray[Any] | None = getattr(_kept, "spare", None)
        if spare is None or spare.shape[:2] != (self.renderer.viewport_height, self.renderer.viewport_width):
            spare = self.blank(np.uint8, 4)
            _kept.spare = spare if spare.nbytes <= MOST_SPARE_BYTES else None
        return spare

    def draw(
        self, arrays: dict[str, NDArray[Any]], background: list[int] | None = None, shows_alpha: bool = False
    ) -> None:
        flat = bool(self.flags & RenderFlags.FLAT)
        shadows = [
            bool(self.flags & kind) for kind in (RenderFlags.SHADOWS_DIRECTIONAL, RenderFlags.SHADOWS_SPOT)
        ]
        settings = _native.Settings(
            [
                ("pyrender", (background or [0] * 4, flat, shows_alpha, *shadows)),
                ("shadows", any(shadows) and not flat and not shows_alpha),
                ("point_size", self.renderer.point_size),
            ]
        )
        outputs = [(name, array.reshape(-1).view(np.uint8)) for name, array in arrays.items()]
        _native.draw(self.native, [(self.camera, settings)], outputs)
        if "depth" in arrays and self.depth_scale != 1:
            arrays["depth"] *= self.depth_scale
