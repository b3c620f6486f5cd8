"""trimesh's objects keep their colours, textures, materials and poses."""

import frusta
import numpy as np
from support import QUADRANTS, SQUARE, SQUARE_UVS, at, corners_of, need

trimesh, Image = need("trimesh"), need("PIL.Image")


def square(**visual):
    return trimesh.Trimesh(*SQUARE, process=False, **visual)


def test_vertex_and_face_colours():
    assert (corners_of(square(vertex_colors=[9, 99, 199, 255])) == (9, 99, 199, 255)).all()
    colors = corners_of(square(face_colors=[[255, 0, 0, 255], [0, 0, 255, 255]]))
    assert [colors[1, 1].tolist(), colors[0, 0].tolist()] == [[255, 0, 0, 255], [0, 0, 255, 255]]


def test_textures_are_the_right_way_up_in_both_kinds_of_material():
    image = Image.fromarray(QUADRANTS).convert("P")
    for material in (None, trimesh.visual.material.PBRMaterial(baseColorTexture=image)):
        visual = trimesh.visual.TextureVisuals(uv=SQUARE_UVS, image=image, material=material)
        assert np.array_equal(corners_of(square(visual=visual))[..., :3], QUADRANTS[::8, ::8])


def test_a_scene_is_one_node_that_looks_as_its_own_gltf():
    material = trimesh.visual.material.PBRMaterial(
        baseColorFactor=[200, 90, 20, 255], metallicFactor=0.2, roughnessFactor=0.4
    )
    ball = trimesh.creation.icosphere(2)
    ball.visual = trimesh.visual.TextureVisuals(material=material)
    scene = trimesh.Scene({"ball": ball})
    scene.graph.update("copy", matrix=at(2.5, 0, 0), geometry="ball")
    ours, theirs = (
        frusta.render(thing, size=(90, 50), outputs=("color", "ids", "nodes"))
        for thing in (scene, scene.export(file_type="glb", include_normals=True))
    )
    assert ours.nodes.max() == 0 and ours.ids.max() >= len(ball.faces)
    assert (np.abs(ours.color.astype(int) - theirs.color).max(axis=2) <= 2).mean() > 0.995


def test_point_clouds_and_paths():
    cloud = trimesh.PointCloud([[0.5, 0.5, 0]], colors=[[0, 255, 0, 255]])
    assert corners_of(cloud, point_size=1)[0].tolist() == [[0, 0, 0, 0], [0, 255, 0, 255]]
    path = trimesh.load_path([[[-2, 0.5, 0], [2, 0.5, 0]]])
    assert corners_of(path)[..., 3].tolist() == [[255, 255], [0, 0]]
