"""Scenes, their nodes, and opening files."""

from __future__ import annotations

import os
from typing import IO, Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native, _trimesh, _values
from ._errors import ArgumentError, ArgumentTypeError, warn
from ._lights import Light
from ._mesh import Mesh
from ._values import PathLike, suggests_keywords

Source = Union[PathLike, bytes, bytearray, memoryview, IO[bytes]]

#: Also trimesh's meshes and scenes, which cannot be named without importing it.
Thing = Union[Mesh, Light, "Scene", Any]


class Scene:
    """Nodes, each of which places a mesh, a light or another scene. A loaded file is a scene of one node.

    Threads may render it while another changes it: a frame shows the scene as it was when it began.
    """

    def __init__(self) -> None:
        self._native = _native.Scene()
        # The nodes that hold a Mesh, which a pickle must tie to that very object again.
        self._changeable: dict[int, Mesh | Scene] = {}

    @suggests_keywords
    def add(self, thing: Thing, pose: ArrayLike | None = None) -> Node:
        """Adds a Mesh, a light, a trimesh mesh or scene, or what another Scene shows now, as one node.

        Geometry is shared and never copied. `pose` is 4×4, from the thing's space to the world, and may be
        any affine matrix: a mirror keeps the outside in front. Added lights replace the studio's.
        """
        matrix = None if pose is None else _values.matrix(pose, "pose")
        is_ours = isinstance(thing, (Mesh, Light, Scene))
        number = self._native.add((thing if is_ours else _converted(thing))._native, matrix)
        if isinstance(thing, Mesh):
            self._changeable[number] = thing
        elif isinstance(thing, Scene) and thing._changeable:
            self._changeable[number] = thing.copy()
        return Node(self, number)

    def remove(self, node: Node) -> None:
        """Takes a node out. No later node gets its id."""
        if not isinstance(node, Node):
            raise ArgumentTypeError(f"only a Node can be removed, not {type(node).__name__}")
        if node._scene is not self:
            raise ArgumentError(f"node {node.id} belongs to another scene")
        self._native.remove(node.id)
        self._changeable.pop(node.id, None)

    def copy(self) -> Scene:
        """A scene with the same nodes and ids, which shares their meshes."""
        scene = Scene()
        scene._native, scene._changeable = self._native.copy(), self._changeable.copy()
        return scene

    __copy__ = copy

    @property
    def nodes(self) -> list[Node]:
        """In the order in which they were added, hidden ones too."""
        return [Node(self, number) for number in self._native.nodes()]

    @property
    def bounds(self) -> NDArray[np.float64]:
        """The least and the greatest corner of the box around what is drawn, as (2, 3)."""
        return np.array(self._native.bounds())

    @property
    def triangle_count(self) -> int:
        """In every copy that is drawn."""
        return self._native.triangle_count()

    @property
    def meters_per_unit(self) -> float | None:
        """The unit that its file states, if any. Coordinates are never scaled by it."""
        return self._native.meters_per_unit()

    @property
    def cameras(self) -> list[str]:
        """The names of its file's cameras. `render` takes one as its camera, or its number."""
        return self._native.camera_names()

    @property
    def animations(self) -> list[str]:
        """The names of its file's animations. `load_motion` takes one, or its number."""
        return self._native.animations()

    @property
    def variants(self) -> list[str]:
        """The names of its file's material variants. `load` takes one as its `variant`, or its number."""
        return self._native.variants()

    @property
    def notes(self) -> list[str]:
        """Advice about a file that was read rightly."""
        return self._native.notes()

    def __getstate__(self) -> tuple[bytes, dict[int, Mesh | Scene]]:
        rest = self.copy()
        changeable = {
            number: rest._changeable[number] for number in rest._native.nodes() if number in rest._changeable
        }
        for number in changeable:
            rest._native.replace(number, _native.Scene())
        return rest._native.to_bytes(), changeable

    def __setstate__(self, state: tuple[bytes, dict[int, Mesh | Scene]]) -> None:
        self._native, self._changeable = _native.Scene.from_bytes(state[0]), state[1]
        for number, thing in self._changeable.items():
            self._native.replace(number, thing._native)

    def __repr__(self) -> str:
        return f"Scene({len(self._native.nodes())} nodes, {self.triangle_count} triangles)"


class Node:
    """What `Scene.add` returns: one thing at one pose."""

    __slots__ = ("_id", "_scene")

    def __init__(self, scene: Scene, id: int) -> None:
        self._scene, self._id = scene, id

    @property
    def id(self) -> int:
        """What `Frame.nodes` holds where it is seen. It stays the same while the node is in the scene."""
        return self._id

    @property
    def pose(self) -> NDArray[np.float64]:
        """4×4, from the thing's space to the world. It is a read-only copy, so assign to move the node."""
        pose = np.array(self._scene._native.pose(self._id))
        pose.flags.writeable = False
        return pose

    @pose.setter
    def pose(self, pose: ArrayLike) -> None:
        self._scene._native.set_pose(self._id, _values.matrix(pose, "pose"))

    @property
    def visible(self) -> bool:
        """Whether it is drawn, or shines."""
        return self._scene._native.is_visible(self._id)

    @visible.setter
    def visible(self, visible: bool) -> None:
        self._scene._native.set_visible(self._id, _values.flag(visible, "visible"))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Node) and other._scene is self._scene and other._id == self._id

    def __hash__(self) -> int:
        return hash(self._id)

    def __reduce__(self) -> tuple[Any, ...]:
        return Node, (self._scene, self._id)

    def __repr__(self) -> str:
        return f"Node(id={self._id})"


@suggests_keywords
def load(
    source: Source,
    *,
    name: PathLike | None = None,
    confine: PathLike | None = None,
    strict: bool = False,
    crease: float | None = None,
    texture: PathLike | None = None,
    variant: str | int | None = None,
) -> Scene:
    """Opens a model from a path, bytes or an open binary file. Its content decides its format.

    For bytes and files, messages call it `name`, and the files that it names are looked for beside that.
    No file outside the folder `confine` is read. What is wrong but does not stop it is a ModelWarning, or
    with `strict` an Error. Where it has no normals, edges sharper than `crease` degrees (40) stay sharp.
    `texture` is a colour texture for a model that has none. `variant` is a glTF material variant, by name
    or else by its number from 0.
    """
    scene = Scene()
    scene._native = _native.load(opening(source, name, confine, strict, crease, texture, variant))
    warn(scene._native.warnings())
    return scene


def opening(
    source: Source,
    name: PathLike | None,
    confine: PathLike | None,
    strict: bool,
    crease: float | None,
    texture: PathLike | None,
    variant: str | int | None,
) -> dict[str, Any]:
    """The arguments of `load`, checked."""
    data = None
    if isinstance(source, (str, os.PathLike)):
        name = source
    else:
        data = _read(source)
        own_name = getattr(source, "name", None)
        name = name or (own_name if isinstance(own_name, (str, os.PathLike)) else "model")

    return {
        "path": _values.path(name, "name"),
        "bytes": data,
        "confine": None if confine is None else _values.path(confine, "confine"),
        "texture": None if texture is None else _values.path(texture, "texture"),
        "strict": _values.flag(strict, "strict"),
        "crease": None if crease is None else _values.number(crease, "crease"),
        "variant": name_or_number(variant, "variant"),
    }


def name_or_number(value: Any, what: str) -> str | None:
    if value is not None and (isinstance(value, bool) or not isinstance(value, (str, int, np.integer))):
        raise ArgumentTypeError(f"{what} must be a name or a number, not {type(value).__name__}")
    return None if value is None else str(value)


def _read(source: Any) -> bytes:
    data = source.read() if hasattr(source, "read") else source
    if isinstance(data, str):
        return data.encode(errors="surrogateescape")
    if not isinstance(data, (bytes, bytearray, memoryview)):
        raise ArgumentTypeError(
            f"a model comes from a path, bytes or an open file, not {type(source).__name__}"
        )
    return bytes(data)


def _converted(thing: Any) -> Mesh | Scene:
    if not _trimesh.is_geometry(thing):
        hint = ": open it with frusta.load" if isinstance(thing, (str, bytes, os.PathLike)) else ""
        raise ArgumentTypeError(
            f"a scene takes meshes, lights, scenes and trimesh's own, not {type(thing).__name__}{hint}"
        )
    if not _values.is_instance(thing, "trimesh", "Scene"):
        return _trimesh.Converter().mesh(thing)
    scene = Scene()
    for mesh, pose in _trimesh.Converter().placed_meshes(thing):
        scene.add(mesh, pose)
    return scene


def as_scene(thing: Any) -> Scene:
    if isinstance(thing, Scene):
        return thing
    if isinstance(thing, (str, os.PathLike, bytes, bytearray, memoryview)) or hasattr(thing, "read"):
        return load(thing)
    scene = Scene()
    scene.add(thing)
    return scene
