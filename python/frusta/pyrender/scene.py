"""The scene graph."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from numpy.typing import ArrayLike, NDArray

from ._fields import Boxed, Field, box_around, color, placed_corners, product, text
from .camera import Camera
from .light import DirectionalLight, Light, PointLight, SpotLight
from .mesh import Mesh
from .node import Node


class Scene(Boxed):
    """A tree of nodes, with a background and an ambient light.

    What is drawn is what its sets of nodes, such as `mesh_nodes`, hold. They are not copies.
    """

    name = Field(text)
    bg_color = Field(color(4, 1.0))
    ambient_light = Field(color(3, 0.0))

    def __init__(
        self,
        nodes: Iterable[Node] | None = None,
        bg_color: ArrayLike | None = None,
        ambient_light: ArrayLike | None = None,
        name: str | None = None,
    ) -> None:
        self.name, self.bg_color, self.ambient_light = name, bg_color, ambient_light
        self.clear()
        nodes = list(nodes or ())
        children = {child for node in nodes for child in node.children}
        for node in nodes:
            if node not in children:
                self.add_node(node)

    def clear(self) -> None:
        """Removes all nodes."""
        # In the order in which they were added, so each comes after its parent.
        self._parents: dict[Node, Node | None] = {}
        self._main_camera_node: Node | None = None
        self.mesh_nodes: set[Node] = set()
        self.camera_nodes: set[Node] = set()
        self.point_light_nodes: set[Node] = set()
        self.spot_light_nodes: set[Node] = set()
        self.directional_light_nodes: set[Node] = set()

    def _sets(self) -> dict[type, set[Node]]:
        return {
            Mesh: self.mesh_nodes,
            Camera: self.camera_nodes,
            PointLight: self.point_light_nodes,
            SpotLight: self.spot_light_nodes,
            DirectionalLight: self.directional_light_nodes,
        }

    @property
    def nodes(self) -> set[Node]:
        """All of them."""
        return set(self._parents)

    @property
    def light_nodes(self) -> set[Node]:
        """Of all three kinds."""
        return self.point_light_nodes | self.spot_light_nodes | self.directional_light_nodes

    @property
    def lights(self) -> set[Any]:
        """What `light_nodes` hold."""
        return {node.light for node in self.light_nodes}

    @property
    def meshes(self) -> set[Any]:
        """What `mesh_nodes` hold."""
        return {node.mesh for node in self.mesh_nodes}

    @property
    def cameras(self) -> set[Any]:
        """What `camera_nodes` hold."""
        return {node.camera for node in self.camera_nodes}

    @property
    def point_lights(self) -> set[Any]:
        """What `point_light_nodes` hold."""
        return {node.light for node in self.point_light_nodes}

    @property
    def spot_lights(self) -> set[Any]:
        """What `spot_light_nodes` hold."""
        return {node.light for node in self.spot_light_nodes}

    @property
    def directional_lights(self) -> set[Any]:
        """What `directional_light_nodes` hold."""
        return {node.light for node in self.directional_light_nodes}

    @property
    def main_camera_node(self) -> Node | None:
        """The one that is drawn from, which is at first the earliest."""
        return self._main_camera_node

    @main_camera_node.setter
    def main_camera_node(self, node: Node | None) -> None:
        self._main_camera_node = None if node is None else self._own(node)

    @property
    def bounds(self) -> NDArray[Any]:
        placed = [(node.mesh, pose) for node, pose in self._poses().items() if node in self.mesh_nodes]
        return box_around(
            [placed_corners(mesh.bounds, pose[None]) for mesh, pose in placed if mesh is not None]
        )

    def add(
        self,
        obj: Mesh | Light | Camera,
        name: str | None = None,
        pose: ArrayLike | None = None,
        parent_node: Node | None = None,
        parent_name: str | None = None,
    ) -> Node:
        """Adds a new node that holds this, at a pose in its parent's space."""
        if isinstance(obj, Mesh):
            node = Node(name, matrix=pose, mesh=obj)
        elif isinstance(obj, Light):
            node = Node(name, matrix=pose, light=obj)
        elif isinstance(obj, Camera):
            node = Node(name, matrix=pose, camera=obj)
        else:
            raise TypeError(f"a scene takes a Mesh, a Light or a Camera, not {type(obj).__name__}")
        if parent_node is None and parent_name is not None:
            parents = self.get_nodes(name=parent_name)
            if len(parents) != 1:
                raise ValueError(f"{len(parents)} nodes are called {parent_name!r}, and a parent must be one")
            (parent_node,) = parents
        self.add_node(node, parent_node)
        return node

    def add_node(self, node: Node, parent_node: Node | None = None) -> None:
        """Adds a node and its children."""
        if node in self._parents:
            raise ValueError("this node is in the scene already")
        if parent_node is not None and node not in self._own(parent_node).children:
            parent_node.children.append(node)
        self._parents[node] = parent_node
        for kind, nodes in self._sets().items():
            if isinstance(node.mesh, kind) or isinstance(node.light, kind) or isinstance(node.camera, kind):
                nodes.add(node)
        if node.camera is not None and self._main_camera_node is None:
            self._main_camera_node = node
        for child in node.children:
            self.add_node(child, node)

    def has_node(self, node: Node) -> bool:
        """Whether it is in this scene."""
        return node in self._parents

    def get_nodes(
        self, node: Node | None = None, name: str | None = None, obj: Any = None, obj_name: str | None = None
    ) -> set[Node]:
        """Those that match all that is given."""

        def matches(own: Node) -> bool:
            held = [thing for thing in (own.mesh, own.light, own.camera) if thing is not None]
            has_object = (obj is None or obj in held) and (
                obj_name is None or obj_name in [thing.name for thing in held]
            )
            return node in (None, own) and name in (None, own.name) and has_object

        return set(filter(matches, self._parents))

    def remove_node(self, node: Node) -> None:
        """Removes a node and its children."""
        parent = self._parents[self._own(node)]
        if parent is not None and node in parent.children:
            parent.children.remove(node)
        gone = [node]
        for member in gone:
            gone += [child for child in member.children if child in self._parents]
            del self._parents[member]
            for nodes in self._sets().values():
                nodes.discard(member)
        if self._main_camera_node in gone:
            self._main_camera_node = next((own for own in self._parents if own in self.camera_nodes), None)

    def get_pose(self, node: Node) -> NDArray[Any]:
        """4×4, from the node's space to the world."""
        pose, parent = self._own(node).matrix, self._parents[node]
        return pose if parent is None else product(self.get_pose(parent), pose)

    def set_pose(self, node: Node, pose: ArrayLike) -> None:
        """Moves a node within its parent's space. The array is not copied."""
        self._own(node).matrix = pose

    def _own(self, node: Node) -> Node:
        if node not in self._parents:
            raise ValueError("this node is not in the scene")
        return node

    def _poses(self) -> dict[Node, NDArray[Any]]:
        poses: dict[Node, NDArray[Any]] = {}
        for node, parent in self._parents.items():
            poses[node] = node.matrix if parent is None else product(poses[parent], node.matrix)
        return poses

    @staticmethod
    def from_trimesh_scene(
        trimesh_scene: Any, bg_color: ArrayLike | None = None, ambient_light: ArrayLike | None = None
    ) -> Scene:
        """A node for each placed mesh. Copies share their Mesh."""
        meshes = {name: Mesh.from_trimesh(geometry) for name, geometry in trimesh_scene.geometry.items()}
        scene = Scene(bg_color=bg_color, ambient_light=ambient_light)
        for node in trimesh_scene.graph.nodes_geometry:
            pose, name = trimesh_scene.graph[node]
            scene.add(meshes[name], pose=pose)
        return scene
