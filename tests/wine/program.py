"""The Windows program under Wine, held to the Linux one. .ci/windows sets it up and runs it."""

import json
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

PROJECT = Path(__file__).resolve().parents[2]
PREFIX = Path(os.environ["WINEPREFIX"])
WINDOWS = ["wine", os.environ["FRUSTA_EXE"]]
LINUX = [os.environ["FRUSTA_PROGRAM"]]
SMALL = ["--size", "64x48", "--strict"]
TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 0 1\nf 1/1 2/2 3/3\n"


def on_z(path):
    return "Z:" + str(path).replace("/", "\\")


class OnDriveD(unittest.TestCase):
    """Each test starts in D:\\work, on a drive of its own, with the model m.obj."""

    def setUp(self):
        self.drive = Path(self.enterContext(tempfile.TemporaryDirectory()))
        letter = PREFIX / "dosdevices/d:"
        letter.unlink(missing_ok=True)
        letter.symlink_to(self.drive)
        self.folder = self.drive / "work"
        self.write("m.obj", TRIANGLE)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)

    def write_textured(self, model, texture, written_as):
        self.write(f"{model}.obj", f"mtllib {Path(model).name}.mtl\r\nusemtl a\r\n{TRIANGLE}")
        self.write(f"{model}.mtl", f"newmtl a\r\nmap_Kd {written_as}\r\n")
        self.write(texture, (PROJECT / "assets/tiles.png").read_bytes())

    def read(self, name):
        return (self.folder / name).read_bytes()

    def files(self, name="."):
        folder = self.folder / name
        return sorted(str(path.relative_to(folder)) for path in folder.rglob("*") if path.is_file())

    def start(self, command, status, stdin=b""):
        ran = subprocess.run(command, cwd=self.folder, input=stdin, capture_output=True, timeout=600)
        said = (ran.stderr + ran.stdout[:2000]).decode(errors="replace")
        self.assertEqual(ran.returncode, status, f"{command}: {said}")
        return ran

    def ok(self, *words, stdin=b""):
        return self.start([*WINDOWS, *words], 0, stdin).stdout

    def fails(self, cause, *words):
        self.assertIn(cause, self.start([*WINDOWS, *words], 2).stderr.decode())

    def in_cmd(self, line, status=0):
        self.write("../run.bat", "@" + line.replace("frusta", f'"{on_z(WINDOWS[1])}"') + "\r\n")
        return self.start(["wine", "cmd", "/c", r"D:\run.bat"], status)

    def on_linux(self, *words):
        return self.start([*LINUX, *words], 0).stdout

    def picture_of(self, *models):
        return self.on_linux(*models, *SMALL, "-o", "-")


class Bits(OnDriveD):
    def test_the_references_at_each_level(self):
        flags = Path("/proc/cpuinfo").read_text().split()
        levels = [("sse2", "scalar", 7), ("sse4_2", "sse4", 2), ("avx2", "avx2", 1), ("avx2", "avx2", 7)]
        for flag, level, threads in [*levels, ("avx512_vbmi2", "avx512", 2)]:
            if flag in flags:
                machine = ["--simd", level, "--threads", str(threads)]
                report = ["--report", on_z(PROJECT / "target/tmp/windows-report.html")]
                summary = self.ok(
                    "check", on_z(PROJECT / "tests/suite"), "--strict", *machine, *report
                ).decode()
                print(summary, end="", flush=True)
                self.assertRegex(summary, rf"^\d+ passed \({level} on {threads} threads\)\n$")

    def test_each_kind_of_output_has_the_same_bytes(self):
        outputs = [["-o", f"a.{ending}"] for ending in ["jpg", "webp", "exr"]]
        outputs += [["--turntable", "3", "-o", f"a.{ending}"] for ending in ["gif", "apng"]]
        outputs += [[flag, "a.npy"] for flag in ["--depth", "--normals"]] + [["--save-cameras", "a.json"]]
        model = PROJECT / "assets/lighthouse.obj"
        for flags in outputs:
            self.ok(on_z(model), *SMALL, *flags)
            written = self.read(flags[-1])
            (self.folder / flags[-1]).unlink()
            self.on_linux(model, *SMALL, *flags)
            self.assertEqual(written, self.read(flags[-1]), flags)


class Paths(OnDriveD):
    def test_each_way_to_spell_a_path(self):
        self.write_textured("in/t", "in/maps/t.png", r"..\in\maps\t.png")
        wanted = self.picture_of("in/t.obj")
        self.assertNotEqual(wanted, self.picture_of("m.obj"))
        for start in [
            "",
            ".\\",
            "..\\work\\",
            "D:",
            "\\work\\",
            "D:\\work\\",
            "d:/WORK/",
            "\\\\?\\D:\\work\\",
        ]:
            self.ok(start + r"in\t.obj", *SMALL, "-o", start + "out.png")
            self.assertEqual(self.read("out.png"), wanted, start)
            (self.folder / "out.png").unlink()

    def test_an_output_on_another_drive(self):
        self.ok("m.obj", *SMALL, "-o", r"C:\out.png")
        self.assertEqual((PREFIX / "drive_c/out.png").read_bytes(), self.picture_of("m.obj"))

    def test_spaces_and_other_scripts(self):
        self.write_textured("мои модели/茶 壶", "мои модели/υφή 1/خشب 🌲.png", "υφή 1\\خشب 🌲.png")
        self.ok(r"D:\work\мои модели\茶 壶.obj", *SMALL, "-o", r"résumé 2\{name} 🙂.png")
        self.assertEqual(self.read("résumé 2/茶 壶 🙂.png"), self.picture_of("мои модели/茶 壶.obj"))
        self.fails("нет такого.obj: ", "нет такого.obj", "-o", "out.png")

    def test_a_texture_named_by_its_drive(self):
        self.write_textured("t", "../far away/wood.png", r"D:\far away\wood.png")
        self.assertEqual(json.loads(self.ok("info", "t.obj", "--json", "--strict"))["textures"], 1)

    def test_a_texture_named_as_a_device_is_not_read(self):
        for name in ["CON", "nul.png"]:
            self.write_textured("t", "other.png", name)
            self.fails("was not found", "info", "t.obj", "--strict")

    def test_a_path_of_more_than_260_characters(self):
        deep = "/".join(["x" * 100] * 3)
        self.write(f"{deep}/m.obj", TRIANGLE)
        self.ok(f"{deep}/m.obj", *SMALL, "-o", f"{deep}/out.png")
        self.assertEqual(self.read(f"{deep}/out.png"), self.picture_of("m.obj"))

    def test_a_list_as_powershell_saves_it(self):
        self.write("ü/модель.obj", TRIANGLE)
        self.write("list.txt", "D:\\work\\ü\\модель.obj\r\nm.obj\r\n".encode("utf-16"))
        self.ok("--from-list", "list.txt", *SMALL, "-o", r"out\{name}.png")
        self.assertEqual(self.files("out"), ["m.png", "модель.png"])

    def test_confinement(self):
        self.write_textured("in/t", "in/t.png", r"D:\WORK\in\t.png")
        self.ok("info", r"in\t.obj", "--strict", "--confine", "d:\\work\\IN\\")
        for name in [r"..\out\s.png", r"D:\work\out\s.png", r"\work\out\s.png", r"D:out\s.png"]:
            self.write_textured("in/t", "out/s.png", name)
            self.ok("info", r"in\t.obj", "--strict")
            self.fails("confined", "info", r"in\t.obj", "--strict", "--confine", "in")

    def test_a_suite_with_a_pattern(self):
        self.write("suite [1]/models/deep/a.obj", TRIANGLE)
        self.write(
            "suite [1]/frusta.toml", "version = 1\r\n[[case]]\r\nmodel = 'models/*/*.obj'\r\nsize = '8x8'\r\n"
        )
        self.ok("check", r"D:\work\suite [1]", "--update")
        self.assertEqual(self.files("suite [1]/references"), ["deep-a.png"])
        self.on_linux("check", "suite [1]")


class Wildcards(OnDriveD):
    def setUp(self):
        super().setUp()
        for name in ["a [1].obj", "Б.OBJ", "-c.obj", "._hidden.obj", "d.objx", "sub/e.obj"]:
            self.write(name, TRIANGLE)

    def rendered(self, pattern):
        self.ok(pattern, *SMALL, "-o", r"D:\out\{name}.png")
        names = [name.removesuffix(".png") for name in self.files("../out")]
        shutil.rmtree(self.drive / "out")
        return names

    def test_patterns(self):
        self.assertEqual(self.rendered("*.obj"), ["-c", "a [1]", "m", "Б"])
        self.assertEqual(self.rendered("?.obj"), ["m", "Б"])
        self.assertEqual(self.rendered("б**.obj"), ["Б"])
        self.assertEqual(self.rendered("*[1].obj"), ["a [1]"])
        self.assertEqual(self.rendered(r"D:\w*\*\e.obj"), ["e"])
        self.assertEqual(self.rendered(r"\\?\D:\work\sub\*.obj"), ["e"])

    def test_from_cmd_and_in_other_commands(self):
        self.assertEqual(json.loads(self.in_cmd("frusta info *.obj --json").stdout)["triangles"], 4)
        self.ok("bench", "*.obj", "--frames", "1", *SMALL)

    def test_no_match_is_an_error(self):
        self.fails("*.stl: no file matches", "m.obj", "*.stl", "-o", "out.png")

    def test_an_output_is_no_pattern(self):
        self.write("old.png", "old")
        self.fails("cannot be written", "m.obj", *SMALL, "-o", "*.png")
        self.assertEqual(self.read("old.png"), b"old")


class Outputs(OnDriveD):
    def test_a_file_is_replaced(self):
        self.write("out.png", "old" * 100_000)
        self.ok("m.obj", *SMALL, "-o", "out.png")
        self.assertEqual(self.read("out.png"), self.picture_of("m.obj"))
        self.assertEqual(self.files(), ["m.obj", "out.png"])

    def test_a_file_that_is_open_elsewhere_stays_whole(self):
        self.write("out.png", "old")
        self.assertIn(b"cannot be written", self.in_cmd("frusta m.obj -o out.png < out.png", 2).stderr)
        self.assertEqual(self.read("out.png"), b"old")
        self.assertEqual(self.files(), ["m.obj", "out.png"])

    def test_an_input_is_not_replaced_under_another_spelling(self):
        self.write_textured("t", "t.png", "t.png")
        for name in ["t.png", "d:/work/t.png", "t.png.", r"\\?\D:\work\t.png"]:
            self.fails("one of the inputs", "t.obj", "--format", "png", "-o", name)

    def test_a_folder_of_models(self):
        for name in ["in/a b.obj", "in/deep/ü.obj"]:
            self.write(name, TRIANGLE)
        self.ok("D:\\work\\in\\", *SMALL, "-o", "out/{name}.png")
        self.assertEqual(self.files("out"), ["a b.png", "deep/ü.png"])

    def test_models_that_would_share_a_file_are_refused(self):
        for name in ["other/M.obj", "m..obj"]:
            self.write(name, TRIANGLE)
        self.fails("would both be written", "m.obj", r"other\M.obj", "-o", r"out\{name}.png")
        self.fails("would both be written", "m.obj", "-o", "a.png", "--mask", "A.png")
        self.fails("would both be written", "m.obj", "m..obj", "-o", r"out\{name}\a.png")

    def test_every_camera_gets_a_name_that_windows_allows(self):
        names = {"CON": "_CON", "nul.1": "_nul.1", "com1 ": "com1_", "LPT²": "_LPT²", "console": "console"}
        names |= {"end.": "end_", "end": "end", 'a<b>"|?*': "a_b_____", "x": "x-0008", "X": "X-0009"}
        pose = [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 4], [0, 0, 0, 1]]
        frames = [{"file_path": f"{name}.jpg", "transform_matrix": pose} for name in names]
        self.write("t.json", json.dumps({"w": 16, "h": 16, "fl_x": 16, "frames": frames}))
        self.ok("m.obj", "--cameras", "t.json", "-o", r"out\{camera}\{camera}.png")
        self.assertEqual(self.files("out"), sorted(f"{name}/{name}.png" for name in names.values()))

    def test_video_comes_back_from_ffmpeg(self):
        temporary = next(PREFIX.glob("drive_c/users/*/Temp"))
        before = set(temporary.iterdir())
        self.ok("m.obj", *SMALL, "--turntable", "3", "-o", "spin ü.mp4")
        self.assertEqual(len(self.read("spin ü.mp4")), 3 * 64 * 48 * 4)
        self.assertEqual(set(temporary.iterdir()), before)


class Streams(OnDriveD):
    def setUp(self):
        super().setUp()
        # A stream in text mode would change or stop at these.
        header = b"\r\n\x1a\n".ljust(80) + (1).to_bytes(4, "little")
        one = b"\x00\x00\x80\x3f"
        self.write("m.stl", header + bytes(24) + one + bytes(12) + one + bytes(6))

    def test_pipes_are_binary(self):
        self.assertEqual(self.ok("-", *SMALL, "-o", "-", stdin=self.read("m.stl")), self.picture_of("m.stl"))

    def test_redirections_are_binary(self):
        self.in_cmd(f"frusta - {' '.join(SMALL)} -o - < m.stl > out.png")
        self.assertEqual(self.read("out.png"), self.picture_of("m.stl"))


if __name__ == "__main__":
    unittest.main()
