"""Programs as pyrender's users write them, on generated models.

Each takes the module, and returns a function from a frame's number to its colour and depth.
"""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
import trimesh
from numpy.typing import NDArray
from PIL import Image
from trimesh.transformations import euler_matrix, translation_matrix

Triple = tuple[float, float, float]
Frames = Callable[[int], tuple[NDArray[Any], NDArray[Any]]]

SIZE = 640, 480


def pose(at: Triple = (0, 0, 0), turn: Triple = (0, 0, 0)) -> NDArray[Any]:
    return np.asarray(translation_matrix(at) @ euler_matrix(*turn))


def pebble(subdivisions: int, phase: float = 0.0) -> Any:
    ball = trimesh.creation.icosphere(subdivisions)
    x, y, z = ball.vertices.T
    bumps = 1 + 0.12 * np.sin(5 * x + phase) * np.cos(4 * y + 3 * z)
    return trimesh.Trimesh(ball.vertices * bumps[:, None], ball.faces, process=False)


def painted_pebble() -> Any:
    mesh = pebble(4)
    y, x = np.mgrid[:256, :256]
    pixels = np.stack([x, y, 128 + 100 * np.sin(x / 9) * np.sin(y / 7)], axis=2).astype(np.uint8)
    mesh.visual = trimesh.visual.TextureVisuals(
        0.5 + 0.4 * mesh.vertices[:, :2], image=Image.fromarray(pixels)
    )
    return mesh


def stage(pyrender: Any, ambient: float = 0.1, distance: float = 4.0) -> Any:
    scene = pyrender.Scene(bg_color=[0.1, 0.2, 0.3, 0.0], ambient_light=[ambient] * 3)
    scene.add(pyrender.IntrinsicsCamera(600, 610, 322.5, 236), pose=pose((0, 0, distance)))
    return scene


def drawing(pyrender: Any, scene: Any, flags: int = 0, point_size: float = 1.0) -> Frames:
    renderer = pyrender.OffscreenRenderer(*SIZE, point_size)
    return lambda _: renderer.render(scene, flags)


def all_new(pyrender: Any) -> Frames:
    """A new mesh, scene and renderer for each frame, under more lights than count."""
    shapes = [pebble(5, phase) for phase in range(2)]

    def frame(number: int) -> Any:
        shape, scene = shapes[number % 2], stage(pyrender, 0.3)
        paint = pyrender.MetallicRoughnessMaterial(metallicFactor=0.0, baseColorFactor=(0.8, 0.6, 0.5, 1.0))
        scene.add(
            pyrender.Mesh.from_trimesh(trimesh.Trimesh(shape.vertices, shape.faces, process=False), paint)
        )
        for turn in range(6):
            scene.add(pyrender.DirectionalLight(intensity=0.7), pose=pose((turn, 0, 0), (0.6, 0, turn)))
        renderer = pyrender.OffscreenRenderer(*SIZE)
        result = renderer.render(scene, pyrender.RenderFlags.RGBA)
        renderer.delete()
        return result

    return frame


def textured(pyrender: Any) -> Frames:
    """A spot and a point light."""
    scene = stage(pyrender)
    scene.add(pyrender.Mesh.from_trimesh(painted_pebble()), pose=pose(turn=(0.3, 0.5, 0.1)))
    scene.add(
        pyrender.SpotLight(intensity=30, innerConeAngle=0.1, outerConeAngle=0.4), pose=pose((0.3, 0, 4))
    )
    scene.add(pyrender.PointLight(color=[1.0, 0.5, 0.2], intensity=20), pose=pose((-3, 2, 2)))
    return drawing(pyrender, scene)


def copies(pyrender: Any, labelled: bool = False) -> Frames:
    """Nodes under a parent, and a mesh with poses."""
    random, scene = np.random.default_rng(5), stage(pyrender, distance=7)
    box = trimesh.creation.box((0.7, 0.4, 0.3))
    box.visual.face_colors = random.integers(40, 255, (12, 3)).astype(np.uint8)
    poses = np.array([pose(tuple(at), tuple(turn)) for at, turn in random.uniform(-2, 2, (40, 2, 3))])
    parent = pyrender.Node(scale=[1.2, 0.9, 1.0], rotation=[0, 0, np.sin(0.1), np.cos(0.1)])
    scene.add_node(parent)
    stone = pyrender.Mesh.from_trimesh(pebble(3).apply_scale(0.3))
    nodes = [scene.add(stone, pose=own, parent_node=parent) for own in poses[:20]]
    nodes.append(scene.add(pyrender.Mesh.from_trimesh(box, smooth=False, poses=poses[20:])))
    scene.add(pyrender.DirectionalLight(intensity=3), pose=pose(turn=(-0.6, 0.4, 0)))
    if not labelled:
        return drawing(pyrender, scene)
    renderer = pyrender.OffscreenRenderer(*SIZE)
    labels = {node: (10 * k + 10, 255 - k, 7) for k, node in enumerate(nodes)}
    return lambda _: renderer.render(scene, pyrender.RenderFlags.SEG, labels)


def labels(pyrender: Any) -> Frames:
    return copies(pyrender, labelled=True)


def maps(pyrender: Any) -> Frames:
    """Emission, occlusion, metalness and roughness from textures."""
    y, x = np.mgrid[:64, :64]
    ramps = np.stack([4 * x, 100 + 2 * y, 255 - 4 * x], axis=2).astype(np.uint8)
    material = pyrender.MetallicRoughnessMaterial(
        baseColorFactor=(0.9, 0.7, 0.4, 1.0),
        metallicRoughnessTexture=ramps[..., 1:],
        occlusionTexture=ramps[..., 1],
        emissiveTexture=ramps,
        emissiveFactor=(0.3, 0.1, 0.4),
    )
    scene = stage(pyrender)
    scene.add(pyrender.Mesh.from_trimesh(painted_pebble(), material))
    scene.add(pyrender.DirectionalLight(intensity=4), pose=pose(turn=(-0.4, 0.5, 0)))
    return drawing(pyrender, scene)


def checkers(pyrender: Any) -> Frames:
    """Magnified texels of high contrast, from a camera whose pose was rounded."""
    scene, mesh = pyrender.Scene(ambient_light=[0.8] * 3), painted_pebble()
    mesh.visual.material.image = Image.fromarray(
        (np.indices((8, 8, 3))[:2].sum(axis=0) % 2 * 255).astype(np.uint8)
    )
    scene.add(pyrender.Mesh.from_trimesh(mesh))
    eye = scene.add(pyrender.PerspectiveCamera(0.7))
    scene.set_pose(eye, np.round(pose(turn=(0.5, 0.4, 0.3)) @ pose((0, 0, 4)), 2))
    return drawing(pyrender, scene)


def see_through(pyrender: Any) -> Frames:
    scene = stage(pyrender, 0.4)
    veil = pyrender.MetallicRoughnessMaterial(baseColorFactor=(0.2, 0.9, 0.4, 0.4), alphaMode="BLEND")
    scene.add(pyrender.Mesh.from_trimesh(painted_pebble()), pose=pose((0.5, 0, -1)))
    scene.add(
        pyrender.Mesh.from_trimesh(trimesh.creation.box(), veil), pose=pose((-0.3, 0, 1), (0.4, 0.5, 0))
    )
    scene.add(pyrender.DirectionalLight(intensity=2))
    return drawing(pyrender, scene, pyrender.RenderFlags.RGBA)


def shadows(pyrender: Any) -> Frames:
    scene = stage(pyrender)
    scene.add(
        pyrender.Mesh.from_trimesh(trimesh.creation.box((4, 3, 0.1)), smooth=False), pose=pose((0, 0, -1))
    )
    scene.add(pyrender.Mesh.from_trimesh(trimesh.creation.box((0.8, 0.6, 0.3)), smooth=False))
    scene.add(pyrender.DirectionalLight(intensity=5), pose=pose(turn=(-0.4, 0.5, 0)))
    return drawing(pyrender, scene, pyrender.RenderFlags.SHADOWS_DIRECTIONAL)


def points(pyrender: Any) -> Frames:
    scene, places = stage(pyrender, 1.0), pebble(3).vertices
    scene.add(pyrender.Mesh.from_points(places, colors=0.5 + 0.4 * places))
    return drawing(pyrender, scene, point_size=6)


PROGRAMS = {
    program.__name__: program
    for program in (all_new, textured, copies, labels, maps, checkers, see_through, shadows, points)
}
