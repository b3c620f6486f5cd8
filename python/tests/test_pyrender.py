"""The stand-in for pyrender, against values from its formulas. test_pyrender_peer.py has the real one."""

import copy
import pickle

import numpy as np
import pytest
from frusta import pyrender
from frusta.pyrender import RenderFlags
from support import QUADRANTS, SQUARE, SQUARE_UVS, at, ball, need, run_python

GREY = {"baseColorFactor": (0.3, 0.3, 0.3, 1.0), "metallicFactor": 0.2, "roughnessFactor": 0.8}


def square(color_0=None, poses=None, **material):
    vertices, faces = SQUARE
    primitive = pyrender.Primitive(
        vertices,
        normals=np.tile([0.0, 0, 1], (4, 1)),
        texcoord_0=SQUARE_UVS,
        color_0=color_0,
        indices=faces,
        material=pyrender.MetallicRoughnessMaterial(**material),
        poses=poses,
    )
    return pyrender.Mesh([primitive])


def scene_of(*things, ambient=1.0, half_width=0.01):
    scene = pyrender.Scene(bg_color=[0, 0, 0, 0], ambient_light=[ambient] * 3)
    scene.add(pyrender.OrthographicCamera(half_width, half_width), pose=at(0, 0, 3))
    for thing in things:
        scene.add(thing)
    return scene


def draw(scene, flags=RenderFlags.NONE, side=8, **more):
    return pyrender.OffscreenRenderer(side, side).render(scene, flags, **more)


def middle(scene, flags=RenderFlags.NONE):
    return draw(scene, flags)[0][4, 4].tolist()


def encoded(*linear):
    return [round(255 * share ** (1 / 2.2)) for share in linear]


def test_ambient_light_is_raised_to_the_power_with_no_tone_curve():
    assert middle(scene_of(square(**GREY))) == [148] * 3


@pytest.mark.parametrize(("count", "level"), [(1, 83), (3, 137), (4, 156), (9, 156)])
def test_only_four_lights_of_a_kind_count(count, level):
    lights = [pyrender.DirectionalLight(intensity=1.0) for _ in range(count)]
    assert middle(scene_of(square(**GREY), *lights, ambient=0.0)) == [level] * 3


def test_the_lights_that_count_are_the_nearest_and_then_the_earliest():
    scene = scene_of(square(**GREY), ambient=0.0)
    for color, distance in [((1, 0, 0), 9), *[((0, 1, 0), 2)] * 4, ((0, 0, 1), 2)]:
        scene.add(pyrender.DirectionalLight(np.array(color, float), 1.0), pose=at(0, 0, distance))
    assert middle(scene) == [0, 156, 0]


def test_vertex_colours_are_not_decoded_and_integers_are_bytes():
    assert middle(scene_of(square([51, 102, 255]))) == encoded(0.2, 0.4, 1)
    assert middle(scene_of(square([0.2, 0.4, 1.0])), RenderFlags.FLAT) == [51, 102, 255]


def test_a_texture_has_its_top_row_at_v_1():
    color, _ = draw(scene_of(square(baseColorTexture=QUADRANTS), half_width=1), RenderFlags.FLAT)
    assert color[2::4, 2::4].tolist() == QUADRANTS[::8, ::8].tolist()


def test_backs_are_culled_and_a_mirror_turns_a_mesh_inside_out():
    for double_sided, flags, level in [
        (False, 0, 0),
        (True, 0, 255),
        (False, RenderFlags.SKIP_CULL_FACES, 255),
    ]:
        scene = scene_of()
        scene.add(square(doubleSided=double_sided), pose=np.diag([-1.0, 1, 1, 1]))
        assert middle(scene, flags) == [level] * 3


def test_what_is_see_through_blends_after_it_is_encoded():
    scene = scene_of(square(baseColorFactor=(1.0, 0, 0, 0.5), alphaMode="BLEND"))
    scene.add(square(baseColorFactor=(0, 0, 1.0, 1.0)), pose=at(0, 0, -1))
    assert np.abs(np.subtract(middle(scene), [127.5, 0, 127.5])).max() < 1


def test_arrays_have_pyrenders_shapes_and_depth_is_right_in_parallel_too():
    renderer, scene = pyrender.OffscreenRenderer(6, 4), scene_of(square(), half_width=2)
    color, depth = renderer.render(scene)
    assert (color.shape, color.dtype, depth.shape, depth.dtype) == ((4, 6, 3), np.uint8, (4, 6), np.float32)
    assert depth[2].tolist() == [0, 0, 3, 3, 0, 0]
    assert renderer.render(scene, RenderFlags.RGBA)[0][2, :, 3].tolist() == [0, 0, 255, 255, 0, 0]
    assert (renderer.render(scene, RenderFlags.DEPTH_ONLY) == depth).all()


def test_rgb_is_rgba_without_its_alpha_at_any_size():
    scene = scene_of(square(baseColorTexture=QUADRANTS), half_width=1)
    for side in (1, 5, 6):
        assert (draw(scene, side=side)[0] == draw(scene, RenderFlags.RGBA, side)[0][..., :3]).all()


def test_intrinsics_put_the_first_pixels_centre_at_a_half():
    scene = pyrender.Scene()
    scene.add(square(), pose=at(1, -1, -10))
    scene.add(pyrender.IntrinsicsCamera(fx=10, fy=20, cx=2.6, cy=1.4))
    rows, columns = np.nonzero(draw(scene, RenderFlags.DEPTH_ONLY))
    assert (columns.min(), columns.max(), rows.min(), rows.max()) == (3, 4, 1, 4)


def test_a_cameras_own_matrix_may_see_behind_the_eye():
    class Weak(pyrender.Camera):
        def get_projection_matrix(self, width=None, height=None):
            return np.diag([1.0, 1, -1, 1])

    for z, level in [(0.5, 255), (1.5, 0)]:
        scene = pyrender.Scene(bg_color=[0, 0, 0], ambient_light=[1.0] * 3)
        scene.add(Weak())
        scene.add(square(), pose=at(0, 0, z))
        assert middle(scene) == [level] * 3


def test_labels_are_exact_and_unlabelled_nodes_are_not_drawn():
    scene = scene_of(half_width=2)
    vertices, faces = ball()
    mesh = pyrender.Mesh([pyrender.Primitive(vertices, indices=faces)])
    left, right, _ = (scene.add(mesh, pose=at(*place)) for place in [(-0.6, 0, 0), (0.6, 0, 0), (0, 1, 1)])
    color, depth = draw(scene, RenderFlags.SEG, 64, seg_node_map={left: (1, 2, 3), right: 250})
    assert set(map(tuple, color.reshape(-1, 3).tolist())) == {(0, 0, 0), (1, 2, 3), (250, 250, 250)}
    assert (color.any(axis=2) == (depth > 0)).all() and not depth[:8].any()


def test_poses_place_copies():
    scene = scene_of(square(poses=[at(-3, 0, 0), at(3, 0, 1)]), half_width=4)
    assert draw(scene, RenderFlags.DEPTH_ONLY)[4].tolist() == [3, 3, 0, 0, 0, 0, 2, 2]
    assert scene.bounds.tolist() == [[-4, -1, 0], [4, 1, 1]]


def test_a_wireframe_has_edges_and_no_inside():
    for wireframe, flags, is_solid in [
        (True, 0, False),
        (False, RenderFlags.ALL_WIREFRAME, False),
        (True, RenderFlags.ALL_SOLID, True),
        (True, RenderFlags.FLIP_WIREFRAME, True),
    ]:
        color, _ = draw(scene_of(square(wireframe=wireframe), half_width=2), flags, 64)
        assert color[15:17, 32].any() and color[22, 22].any() == is_solid


def test_a_new_nodes_translation_is_followed_until_it_is_drawn_and_a_set_pose_always():
    scene, pose = scene_of(), at(0, 0, 0)
    node = scene.add(square(), pose=pose)
    pose[0, 0], pose[2, 3] = 0, 1
    assert draw(scene)[1][4, 4] == 2
    pose[0, 0], pose[2, 3] = 1, 2
    assert draw(scene)[1][4, 4] == 2
    scene.set_pose(node, pose)
    pose[2, 3] = -1
    assert draw(scene)[1][4, 4] == 4


def test_a_pose_may_be_stored_by_columns():
    scene = scene_of()
    node = scene.add(square(), pose=np.asfortranarray(at(0, 0, 1)))
    assert draw(scene)[1][4, 4] == 2
    scene.set_pose(scene.add(square(), parent_node=node), np.asfortranarray(at(0, 0, 1)))
    scene.set_pose(scene.main_camera_node, np.asfortranarray(at(0, 0, 5)))
    assert draw(scene)[1][4, 4] == 3


def test_depth_is_in_the_units_of_a_camera_that_is_not_rigid():
    turned = np.array([[0, 0, 1, 6], [1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1.0]])
    scene = pyrender.Scene()
    scene.add(square(), pose=turned @ at(0, 0, -6))
    scene.add(pyrender.PerspectiveCamera(0.1), pose=turned @ np.diag([1.1, 0.9, 2, 1]))
    assert np.allclose(draw(scene)[1], 3)


def test_a_texture_is_filtered_before_it_is_decoded():
    mesh = square(baseColorTexture=np.uint8([[[0] * 3, [255] * 3]] * 2))
    assert np.abs(np.subtract(middle(scene_of(mesh, half_width=1e-4), RenderFlags.FLAT), 127.5)).max() < 1
    assert middle(scene_of(mesh, half_width=1e-4)) == encoded((0.555 / 1.055) ** 2.4) * 3


def test_a_base_colour_may_pass_1():
    mesh = square(baseColorFactor=(2.0, 0.5, 9.0, 1.0))
    assert middle(scene_of(mesh, ambient=0.2)) == encoded(0.4, 0.1, 1)
    assert middle(scene_of(mesh), RenderFlags.FLAT) == [255, 128, 255]


def test_changes_show_and_what_stays_is_not_converted_again(monkeypatch):
    conversions = []
    convert = pyrender._convert._converted
    monkeypatch.setattr(pyrender._convert, "_converted", lambda *a: conversions.append(a) or convert(*a))
    mesh = square(**GREY)
    assert [middle(scene_of(mesh)) for _ in range(3)] == [[148] * 3] * 3 and len(conversions) == 1

    mesh.primitives[0].material.baseColorFactor = (1.0, 0, 0, 1)
    assert middle(scene_of(mesh)) == [255, 0, 0]
    mesh.primitives[0].positions[:, 2] += 1
    assert draw(scene_of(mesh))[1][4, 4] == 2
    mesh.is_visible = False
    assert middle(scene_of(mesh)) == [0, 0, 0]


def test_the_scene_graph():
    scene, mesh = pyrender.Scene(), square()
    quarter_turn = [0, 0, np.sqrt(0.5), np.sqrt(0.5)]
    parent = pyrender.Node("arm", rotation=quarter_turn, scale=[2, 2, 2], translation=[0, 0, 5])
    scene.add_node(parent)
    child = scene.add(mesh, "hand", at(1, 0, 0), parent_name="arm")
    eye = scene.add(pyrender.PerspectiveCamera(1.0), parent_node=child)
    assert np.allclose(scene.get_pose(child)[:3, 3], [0, 2, 5])
    assert scene.get_nodes(name="hand") == scene.get_nodes(obj=mesh) == scene.mesh_nodes == {child}
    assert scene.main_camera_node is eye and parent.children == [child]

    again = pyrender.Node(matrix=parent.matrix)
    assert np.allclose(again.rotation, quarter_turn) and np.allclose(again.scale, 2)
    scene.remove_node(child)
    assert scene.nodes == {parent} and scene.main_camera_node is None and not parent.children


def test_scenes_are_copied_and_pickled():
    scene = scene_of(square(baseColorTexture=QUADRANTS), half_width=1)
    picture = draw(scene)[0]
    for other in (copy.deepcopy(scene), pickle.loads(pickle.dumps(scene))):
        assert (draw(other)[0] == picture).all()


def test_a_trimesh_scenes_copies_share_their_mesh():
    trimesh = need("trimesh")
    source = trimesh.Scene()
    source.add_geometry(trimesh.creation.box(), geom_name="box")
    source.graph.update("second", matrix=at(3, 0, 0), geometry="box")
    scene = pyrender.Scene.from_trimesh_scene(source)
    assert (len(scene.mesh_nodes), len(scene.meshes)) == (2, 1)
    assert scene.bounds.tolist() == [[-0.5] * 3, [3.5, 0.5, 0.5]]


@pytest.mark.parametrize(
    ("work", "error", "words"),
    [
        (lambda: draw(pyrender.Scene()), ValueError, "no camera"),
        (lambda: draw(scene_of(), RenderFlags.SEG), ValueError, "seg_node_map"),
        (lambda: draw(scene_of(), RenderFlags.FACE_NORMALS), NotImplementedError, "left out"),
        (
            lambda: draw(scene_of(pyrender.PointLight()), RenderFlags.SHADOWS_POINT),
            NotImplementedError,
            "point lights",
        ),
        (lambda: pyrender.Viewer(scene_of()), NotImplementedError, "OffscreenRenderer"),
        (lambda: pyrender.Scene().add(3), TypeError, "Mesh"),
        (lambda: pyrender.Scene().remove_node(pyrender.Node()), ValueError, "not in the scene"),
        (lambda: pyrender.Node(matrix=np.ones((4, 4))), ValueError, "last row"),
        (lambda: square(metallicFactor=2), ValueError, "metallicFactor"),
        (
            lambda: draw(scene_of(pyrender.Mesh([pyrender.Primitive(SQUARE[0], indices=[[0, 1, 9]])]))),
            ValueError,
            "9",
        ),
    ],
)
def test_faults_and_what_is_left_out_are_errors(work, error, words):
    with pytest.raises(error, match=words):
        work()


def test_install_answers_to_the_name_and_to_submodules():
    code = """
import frusta, sys
frusta.pyrender.install()
import pyrender, pyrender.camera
from pyrender.constants import RenderFlags
from pyrender.light import DirectionalLight
assert pyrender.Scene is frusta.pyrender.Scene and "OpenGL" not in sys.modules
print(RenderFlags.RGBA, pyrender.__version__)
"""
    assert run_python(code, PYOPENGL_PLATFORM="osmesa", EGL_DEVICE_ID="7") == "2048 0.1.45"
