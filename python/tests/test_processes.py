"""Threads, forks, pickles, signals and memory."""

import copy
import multiprocessing
import os
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

import frusta
import numpy as np
import pytest
from support import GEARS, LIGHTHOUSE, QUADRANTS, ROOT, SQUARE, SQUARE_UVS, at, ball, run_python


def picture(scene, camera=None):
    return frusta.render(scene, camera or frusta.Camera(48, eye=(1, 2, 9))).color.tobytes()


def test_threads_see_whole_scenes_while_another_changes_them():
    scene, mesh = frusta.Scene(), frusta.Mesh(*ball())
    node = scene.add(mesh)
    shapes, poses = [ball()[0], ball()[0] * 1.5], [at(0, 0, 0), at(1, 0, 0)]

    def change(step):
        mesh.set_vertices(shapes[step % 2])
        node.pose = poses[step // 2 % 2]
        scene.remove(scene.add(mesh, at(0, 0, 500)))

    camera = frusta.Camera(48, eye=(1, 2, 9), near=1, far=20)
    states = {change(step) or picture(scene, camera) for step in range(4)}
    with ThreadPoolExecutor(6) as pool:
        pictures = [pool.submit(picture, scene, camera) for _ in range(600)]
        step = 0
        while not pictures[-1].done():
            change(step := step + 1)
    seen = {future.result() for future in pictures}
    assert len(states) == 4 and seen <= states and len(seen) > 1


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_child_forked_while_the_parent_renders_draws_the_same():
    scene = frusta.load(LIGHTHOUSE)
    wanted = picture(scene)
    with ThreadPoolExecutor(2) as pool:
        busy = [pool.submit(frusta.render, scene, size=200) for _ in range(200)]
        children = [
            multiprocessing.get_context("fork").Process(target=lambda: os._exit(picture(scene) != wanted))
            for _ in range(8)
        ]
        for child in children:
            child.start()
        for child in children:
            child.join(60)
            child.kill()
    assert [child.exitcode for child in children] == [0] * 8 and all(future.result() for future in busy)


def test_a_pickled_scene_keeps_its_ids_and_its_ties_to_meshes():
    material = frusta.Material("orange", base_color_map=QUADRANTS)
    sheet, inner, scene, gears = (
        frusta.Mesh(*SQUARE, uvs=SQUARE_UVS, material=material),
        frusta.Scene(),
        frusta.Scene(),
        frusta.load(GEARS),
    )
    inner.add(sheet, at(0, 2, 0))
    scene.remove(scene.add(gears))
    node = scene.add(sheet)
    scene.add(inner, at(-2, 0, 0))
    scene.add(frusta.SpotLight(intensity=90, range=50), at(0, 0, 5))
    size = len(pickle.dumps(scene)) + len(pickle.dumps(gears))
    for step in range(20):
        scene.add(gears, at(0, 0, -20 - step))
    assert len(pickle.dumps(scene)) < size + 20_000

    for their_scene, their_sheet, their_node in (
        pickle.loads(pickle.dumps((scene, sheet, node))),
        copy.deepcopy((scene, sheet, node)),
    ):
        assert (
            picture(their_scene) == picture(scene)
            and their_node == their_scene.nodes[0]
            and their_node.id == 1
        )
        their_sheet.set_vertices(SQUARE[0] * 0.5)
        assert picture(their_scene) != picture(scene)
        sheet.set_vertices(SQUARE[0] * 0.5)
        assert picture(their_scene) == picture(scene)
        sheet.set_vertices(SQUARE[0])


def test_cameras_frames_materials_and_lights_pickle():
    scene = frusta.load(GEARS)
    for camera in (frusta.Camera(30, view="left"), *frusta.read_cameras(ROOT / "tests/stored/cameras.json")):
        same = pickle.loads(pickle.dumps(camera))
        assert picture(scene, same) == picture(scene, camera) and repr(same) == repr(camera)
    frame = frusta.render(scene, size=20, outputs=("color", "depth"))
    same = pickle.loads(pickle.dumps(frame))
    assert np.array_equal(same.depth, frame.depth) and picture(scene, same.camera) == frame.color.tobytes()
    for thing in (
        frusta.Material(roughness=0.5, normal_map=QUADRANTS),
        frusta.PointLight(color="red", range=2),
    ):
        assert repr(pickle.loads(pickle.dumps(thing))) == repr(thing)


def test_the_thread_count_follows_its_sources_and_changes_no_pixel():
    code = "import frusta; print(frusta.get_threads())"
    assert run_python(code, RAYON_NUM_THREADS="3", OMP_NUM_THREADS="5") == "3"
    assert run_python(code, RAYON_NUM_THREADS="", OMP_NUM_THREADS="5,2") == "5"
    wanted = picture(LIGHTHOUSE)
    frusta.set_threads(7)
    assert frusta.get_threads() == 7 and picture(LIGHTHOUSE) == wanted
    frusta.set_threads(None)


def test_nothing_heavy_is_imported():
    code = "import sys, frusta; frusta.render(frusta.Mesh([[0, 0, 0]]), size=4); print(*sys.modules)"
    assert not {"trimesh", "PIL", "torch", "ray"} & set(run_python(code).split())


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
def test_ctrl_c_stops_many_views():
    # All these views would take a quarter of an hour.
    code = f"""
import os, signal, threading, frusta
scene = frusta.load({str(LIGHTHOUSE)!r})
threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT)).start()
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    frusta.render_views(scene, [frusta.Camera(32)] * 300_000, shadows=True, ao=True, ground=True, aa=16)
except KeyboardInterrupt:
    print("stopped")
"""
    assert run_python(code) == "stopped"


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_is_flat_over_100_000_frames():
    code = """
import frusta
scene, vertices = frusta.Scene(), [[0, 0, 0], [1, 0, 0], [0, 1, 0]]
for frame in range(100_000):
    node = scene.add(frusta.Mesh(vertices, [[0, 1, 2]]))
    frusta.render(scene, size=8, aa=1, outputs=("color", "depth"))
    scene.remove(node)
    if frame in (5_000, 99_999):
        print(open("/proc/self/statm").read().split()[1])
"""
    early, late = map(int, run_python(code).split())
    assert late - early < 250
