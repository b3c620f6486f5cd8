"""Pictures and maps: against the program, OpenCV and rays."""

import io
import os
import subprocess

import frusta
import numpy as np
import pytest
from support import GEARS, LIGHTHOUSE, QUADRANTS, SQUARE, SQUARE_UVS, at, ball, corners_of, need

ALL = ("color", "linear", "depth", "normals", "mask", "nodes", "ids", "barycentrics", "positions")


@pytest.mark.skipif("FRUSTA_PROGRAM" not in os.environ, reason="needs the program's path in FRUSTA_PROGRAM")
@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        (
            "--size 200x90 --shadows --ao --ground --orbit 10,40",
            dict(size=(200, 90), shadows=True, ao=True, ground=True, orbit=(10, 40)),
        ),
        (
            "--size 99 --view top --ortho --edges --color red --aa 16",
            dict(size=99, view="top", ortho=True, edges=True, color="red", aa=16),
        ),
        (
            "--size 80x60 --eye 3,9,20 --target 0,2,0 --up z --fov 50 --zoom 1.2 --near 15 "
            "--shading phong --background transparent --cull back --flat",
            dict(
                size=(80, 60),
                eye=(3, 9, 20),
                target=(0, 2, 0),
                up="z",
                fov=50,
                zoom=1.2,
                near=15,
                shading="phong",
                background="transparent",
                cull="back",
                flat=True,
            ),
        ),
    ],
)
def test_it_gives_the_programs_bits(tmp_path, flags, options):
    maps = ("depth", "ids", "normals", "barycentrics")
    outputs = [word for name in maps for word in (f"--{name}", f"{name}.npy")]
    command = [
        os.environ["FRUSTA_PROGRAM"],
        LIGHTHOUSE,
        *flags.split(),
        "-o",
        "theirs.png",
        "--save-cameras",
        "cameras.json",
    ]
    subprocess.run(command + outputs, cwd=tmp_path, check=True)
    frame = frusta.render(LIGHTHOUSE, outputs=("color", *maps), **options)
    frame.save(tmp_path / "ours.png")
    assert (tmp_path / "ours.png").read_bytes() == (tmp_path / "theirs.png").read_bytes()
    for name in maps:
        assert np.array_equal(getattr(frame, name), np.load(tmp_path / f"{name}.npy"))
    assert np.array_equal(frusta.read_cameras(tmp_path / "cameras.json")[0].pose, frame.camera.pose)


def test_arrays_are_the_callers_own():
    frame = frusta.render(GEARS, size=(40, 30), outputs=ALL)
    kinds = {name: (getattr(frame, name).dtype.name, getattr(frame, name).shape[2:]) for name in ALL}
    assert kinds == {
        "color": ("uint8", (4,)),
        "linear": ("float32", (4,)),
        "depth": ("float32", ()),
        "normals": ("float32", (3,)),
        "mask": ("bool", ()),
        "nodes": ("int32", ()),
        "ids": ("int32", ()),
        "barycentrics": ("float32", (3,)),
        "positions": ("float32", (3,)),
    }
    for array in (getattr(frame, name) for name in ALL):
        assert (
            array.shape[:2] == (30, 40)
            and array.flags.c_contiguous
            and array.flags.writeable
            and array.flags.owndata
        )
    assert np.array_equal(frame.mask, frame.depth > 0) and np.array_equal(frame.nodes, frame.mask - 1)
    assert repr(frusta.render(GEARS, size=(40, 30), outputs="depth")) == "Frame(40x30: depth)"


def calibrated():
    rotation = np.linalg.qr(np.random.default_rng(1).normal(size=(3, 3)))[0]
    pose = np.c_[rotation * np.linalg.det(rotation), (0.2, -0.1, 5)]
    K = np.array([[150, 0, 70.3], [0, 140, 52.1], [0, 0, 1]])
    frame = frusta.render(frusta.Mesh(*ball()), frusta.Camera.opencv(K, pose, (160, 100)), outputs=ALL)
    assert (
        np.allclose(frame.camera.K, K)
        and np.allclose(frame.camera.pose[:3], pose)
        and frame.mask.sum() > 2000
    )
    return K, pose, frame


def test_opencv_projects_each_point_to_its_pixel():
    cv2 = need("cv2")
    K, pose, frame = calibrated()
    pixels = cv2.projectPoints(
        frame.positions[frame.mask].astype(float), cv2.Rodrigues(pose[:, :3])[0], pose[:, 3], K, None
    )[0]
    assert np.abs(pixels[:, 0] - np.argwhere(frame.mask)[:, ::-1]).max() < 0.01


def test_depth_and_ids_are_those_of_trimeshs_rays():
    trimesh, _ = need("trimesh"), need("rtree")
    K, pose, frame = calibrated()
    rows, columns = np.mgrid[:100:3, :160:3].reshape(2, -1)
    directions = np.linalg.solve(K, [columns, rows, np.ones_like(rows)]).T @ pose[:, :3]
    starts = np.tile(-pose[:, 3] @ pose[:, :3], (len(rows), 1))
    points, rays, faces = trimesh.Trimesh(*ball(), process=False).ray.intersects_location(
        starts, directions, multiple_hits=False
    )
    hit = rows[rays], columns[rays]
    same = frame.ids[hit] == faces
    assert same.mean() > 0.99 and abs(len(rays) - frame.mask[rows, columns].sum()) <= 1
    assert np.allclose(frame.depth[hit][same], (points @ pose[2, :3] + pose[2, 3])[same], rtol=1e-5)


def test_a_model_comes_from_a_path_bytes_or_a_file():
    wanted = frusta.render(str(LIGHTHOUSE), size=50).color
    data = LIGHTHOUSE.read_bytes()
    with LIGHTHOUSE.open("rb") as file:
        scenes = [
            frusta.load(file),
            frusta.load(memoryview(data), name=LIGHTHOUSE),
            frusta.load(io.BytesIO(data), name=LIGHTHOUSE),
        ]
    assert all(np.array_equal(frusta.render(scene, size=50).color, wanted) for scene in scenes)
    with pytest.warns(frusta.ModelWarning, match="lighthouse.mtl") as caught:
        frusta.render(data, size=8)
    assert caught[0].filename == __file__
    with pytest.raises(frusta.Error, match="lighthouse.mtl"):
        frusta.load(data, strict=True)


def test_arrays_of_any_type_and_layout_give_one_picture():
    vertices, faces = ball()
    vertices = np.rint(vertices * 50)
    wanted = frusta.render(frusta.Mesh(vertices, faces), size=40).color
    unaligned = np.frombuffer(b"x" + vertices.tobytes(), offset=1).reshape(-1, 3)
    strided = np.repeat(vertices, 2, axis=1)[:, ::2]
    for given in (
        vertices.tolist(),
        np.asfortranarray(vertices),
        unaligned,
        strided,
        *map(vertices.astype, ("f2", ">f4", "i1", "g", "O")),
    ):
        for indices in (faces.astype(">u2"), faces.astype(float), faces.tolist()):
            assert np.array_equal(frusta.render(frusta.Mesh(given, indices), size=40).color, wanted)


def test_tensors_are_taken_with_their_gradients():
    torch = need("torch")
    vertices = torch.tensor(SQUARE[0], dtype=torch.bfloat16, requires_grad=True)
    mesh = frusta.Mesh(vertices, torch.tensor(SQUARE[1]), colors=torch.tensor([1.0, 0, 0]))
    assert (corners_of(mesh) == (255, 0, 0, 255)).all()


def test_colours_textures_and_lights():
    assert (
        corners_of(frusta.Mesh(*SQUARE, colors=np.tile([10, 200, 30, 51], (4, 1)))) == (10, 200, 30, 51)
    ).all()
    material = frusta.Material(base_color_map=QUADRANTS)
    textured = frusta.Mesh(
        *SQUARE,
        uvs=SQUARE_UVS,
        material=frusta.Material(base_color_map=frusta.Texture(QUADRANTS, nearest=True)),
    )
    assert np.array_equal(corners_of(textured)[..., :3], QUADRANTS[::8, ::8])
    with pytest.raises(ValueError, match="texture coordinates"):
        frusta.Mesh(*SQUARE, material=material)

    scene = frusta.Scene()
    scene.add(frusta.Mesh(*SQUARE, material=frusta.Material((0.5, 0.25, 0))))
    scene.add(frusta.AmbientLight(intensity=4))
    assert frusta.render(scene, size=1, view="front", outputs="linear", aa=1).linear.tolist() == [
        [[2, 1, 0, 1]]
    ]
    assert (corners_of(scene, shading="studio", lights="none") == (0, 0, 0, 255)).all()


def test_nodes_move_hide_and_go():
    scene, mesh = frusta.Scene(), frusta.Mesh(*ball())
    left, right = (
        scene.add(mesh, at(-2, 0, 0)),
        scene.add(frusta.load(GEARS), at(2, 0, 0) @ np.diag([0.1, 0.1, 0.1, 1])),
    )
    camera = frusta.Camera((90, 40), eye=(0, 0, 9))

    def seen():
        return np.unique(frusta.render(scene, camera, outputs="nodes").nodes).tolist()

    assert seen() == [-1, left.id, right.id] and scene.nodes == [left, right]
    left.pose = at(0, 0, 20)
    assert seen() == [-1, right.id] and np.array_equal(left.pose, at(0, 0, 20))
    mesh.set_vertices(ball()[0] - (0, 0, 22))
    right.visible = False
    assert seen() == [-1, left.id]
    scene.remove(left)
    with pytest.raises(ValueError, match="node 0 is not in this scene"):
        left.pose = np.eye(4)


def test_a_background_comes_through_and_sets_the_size():
    photo = np.random.default_rng(2).integers(0, 256, (31, 47, 3), np.uint8)[..., ::-1]
    frame = frusta.render(GEARS, background=photo, outputs=("color", "mask"), aa=1)
    assert np.array_equal(frame.color[~frame.mask, :3], photo[~frame.mask]) and 0 < frame.mask.mean() < 1
    with pytest.raises(ValueError, match="47x31"):
        frusta.render(GEARS, size=(31, 47), background=photo)


def test_many_views_are_the_single_frames():
    scene = frusta.load(GEARS)
    cameras = frusta.Camera((33, 20)).turntable(scene, 21)
    photos = np.random.default_rng(3).integers(0, 256, (21, 20, 33, 3), np.uint8)
    frames = frusta.render_views(scene, iter(cameras), outputs=ALL, background=photos)
    assert frames.depth.shape == (21, 20, 33) and len(frames) == 21
    for frame, camera, photo in zip(frames, cameras, photos):
        single = frusta.render(scene, camera, outputs=ALL, background=photo)
        assert all(np.array_equal(getattr(frame, name), getattr(single, name)) for name in ALL)


def test_a_frame_shows_itself_in_a_notebook():
    Image = need("PIL.Image")
    frame = frusta.render(GEARS, size=(20, 10))
    assert np.array_equal(Image.open(io.BytesIO(frame._repr_png_())).convert("RGBA"), frame.color)
    for output in ALL:
        frames = frusta.render_views(GEARS, [frusta.Camera((20, 10))] * 2, outputs=output)
        assert Image.open(io.BytesIO(frames._repr_png_())).size == (40, 10)
