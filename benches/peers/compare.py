#!/usr/bin/env python3
"""Measures a frusta binary, mostly against its peers. docs/performance.md says what to install.

  pixels   Is it the same picture as llvmpipe's? Exits with 1 if not.
  speed    Frame time against llvmpipe.
  f3d      File to PNG against F3D, and frusta's peak memory. Needs a display.
  batch    200 small views written as PNG, against their frames alone.
  viewer   Frames a second while the window turns, and its idle load. Needs a display and xdotool.

A scene is ball, dense, field or cave, which are generated, or a model of your own with any camera
flags: 'model.obj --eye=1,2,3'. For llvmpipe it must be a tidy OBJ with normals.
"""
import argparse
import json
import os
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

from scenes import ROOT, SCENES, scene

PEER = [sys.executable, str(Path(__file__).with_name("llvmpipe.py"))]
SAME_WORK = ["--size=1920x1080", "--shading=phong", "--aa=1", "--background=black"]
# The two programs take turns, since machines drift.
ROUNDS = 5

# llvmpipe against itself, with an exact mip level and a nudged camera, gives at least 99.93 % and 53 dB.
# Without mipmaps, or with nearest sampling, a textured scene falls to about 30 dB.
LEAST_AGREEMENT, LEAST_PSNR = 0.995, 40.0


def run(*command: str) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{shlex.join(command)} exited {done.returncode}: {done.stderr.strip()[-300:]}")
    return done.stdout


def seconds(*command: str) -> float:
    start = time.perf_counter()
    run(*command)
    return time.perf_counter() - start


def same_work(binary: str, model: str, flags: list[str]) -> list[str]:
    """Flags that both programs take. A later one replaces an earlier one."""
    bounds = json.loads(run(binary, "info", "--json", model))["bounds"]
    low, high = np.array(bounds["min"]), np.array(bounds["max"])
    size, commas = np.linalg.norm(high - low), lambda vector: ",".join(map(str, vector))
    framed = [f"--eye={commas((low + high) / 2 + size * np.array([0.9, 0.6, 1.5]))}", f"--target={commas((low + high) / 2)}"]
    camera = [] if any(flag.startswith("--eye") for flag in flags) else framed
    every = SAME_WORK + [f"--near={size / 100}", f"--far={size * 100}"] + camera + flags
    return [model, *{flag.split("=")[0]: flag for flag in every}.values()]


def pixels(binary: str, model: str, flags: list[str], out: str) -> str:
    def picture(*program: str) -> tuple:
        run(*program, *same_work(binary, model, flags), "-o", f"{out}/c.png", "--depth", f"{out}/d.npy", "--ids", f"{out}/i.npy")
        return np.asarray(Image.open(f"{out}/c.png").convert("RGB"), float), np.load(f"{out}/d.npy"), np.load(f"{out}/i.npy")

    (colour, depth, ids), (peer_colour, peer_depth, peer_ids) = picture(binary), picture(*PEER)
    covered = (ids >= 0) | (peer_ids >= 0)
    same_id, same_depth = (ids == peer_ids)[covered].mean(), (abs(depth - peer_depth) <= 1e-4 * peer_depth)[covered].mean()
    psnr = 10 * np.log10(255**2 / max(((colour - peer_colour) ** 2)[covered].mean(), 1e-9))
    figures = f"ids {same_id:.3%}  depth {same_depth:.3%}  colour {psnr:.1f} dB"
    if not (min(same_id, same_depth) >= LEAST_AGREEMENT and psnr >= LEAST_PSNR):
        sys.exit(f"{model} differs from llvmpipe's picture: {figures}")
    return figures


def ratio(pairs: list[tuple[float, float]], peer: str) -> str:
    ours, theirs = map(statistics.median, zip(*pairs))
    return f"{statistics.median(b / a for a, b in pairs):5.1f}x  ({ours:.1f} ms, {peer} {theirs:.1f} ms)"


def speed(binary: str, model: str, flags: list[str], out: str) -> str:
    shared = same_work(binary, model, [flag for flag in flags if not flag.startswith("--simd")])
    frame = lambda *command: json.loads(run(*command, *shared))["median_ms"]
    ours = [binary, "bench", "--frames=21", *(flag for flag in flags if flag.startswith("--simd"))]
    return ratio([(frame(*ours), frame(*PEER, "--frames=5")) for _ in range(ROUNDS)], "llvmpipe")


def f3d(binary: str, model: str, flags: list[str], out: str) -> str:
    ours = [binary, model, "--size=1920x1080", "-o", f"{out}/a.png"]
    theirs = ["f3d", "--dry-run", "--resolution", "1920,1080", "--output", f"{out}/b.png", model]
    run("time", "-f", "%M", "-o", f"{out}/peak", *ours)
    peak = int(Path(out, "peak").read_text()) / 1024
    return ratio([(1e3 * seconds(*ours), 1e3 * seconds(*theirs)) for _ in range(ROUNDS)], "F3D") + f"  {peak:.0f} MiB"


def batch(binary: str, model: str, flags: list[str], out: str) -> str:
    frames = lambda: 200 * json.loads(run(binary, "bench", model, "--size=256x256", "--frames=200"))["median_ms"]
    written = lambda k: 1e3 * seconds(binary, model, "--size=256x256", "--views=200", "-o", f"{out}/{k}/{{frame}}.png")
    return ratio([(frames(), written(k)) for k in range(ROUNDS)], "loaded and written")


def viewer(binary: str, model: str, flags: list[str], out: str) -> str:
    window = subprocess.Popen([binary, model, *flags])
    try:
        number = run("xdotool", "search", "--sync", "--onlyvisible", "--pid", str(window.pid), "--name", "frusta").split()[0]
        run("xdotool", "windowfocus", "--sync", number, "sleep", "4")
        ticks = lambda: sum(map(int, Path(f"/proc/{window.pid}/stat").read_text().rsplit(")")[-1].split()[11:13]))
        before = ticks()
        time.sleep(5)
        idle = (ticks() - before) / os.sysconf("SC_CLK_TCK") / 5
        run("xdotool", "key", "space", "sleep", "2")
        titles = [run("xdotool", "sleep", "1", "getwindowname", number) for _ in range(7)]
        return f"{statistics.median(int(title.split(' fps')[0].split()[-1]) for title in titles)} frames a second, {idle:.1%} of a core when idle"
    finally:
        window.kill()
        window.wait()
        # The next search must not find this window.
        time.sleep(0.5)


def main() -> None:
    measures = {measure.__name__: measure for measure in (pixels, speed, f3d, batch, viewer)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=measures)
    parser.add_argument("scenes", nargs="*", default=list(SCENES))
    parser.add_argument("--binary", default=str(ROOT / "target" / "release" / "frusta"))
    parser.add_argument("--flags", default="", help="more flags, each as --name=value: --flags='--aa=4 --simd=avx2'")
    arguments = parser.parse_intermixed_args()
    for name in arguments.scenes:
        model, *flags = scene(name) if name in SCENES else [name] if Path(name).is_file() else shlex.split(name)
        with tempfile.TemporaryDirectory() as out:
            print(f"{Path(model).name:12}{measures[arguments.what](arguments.binary, model, flags + arguments.flags.split(), out)}", flush=True)


if __name__ == "__main__":
    main()
