"""Times the same programs on frusta's stand-in and on pyrender with llvmpipe: pyrender_peer.py [PROGRAM...]

It needs: pip install pyrender 'numpy<2' && pip install --upgrade PyOpenGL
"""

from __future__ import annotations

import importlib
import multiprocessing
import os
import statistics
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyrender_programs import PROGRAMS

ROUNDS, FRAMES = 3, 20


def _run_here(module: str, program: str, frames: int) -> tuple[list[NDArray[Any]], float]:
    os.environ.update(PYOPENGL_PLATFORM="egl", LIBGL_ALWAYS_SOFTWARE="1")
    frame, times = PROGRAMS[program](importlib.import_module(module)), []
    first = [np.array(part) for part in frame(0)]
    for number in range(1, frames + 1):
        start = time.perf_counter()
        frame(number)
        times.append(1e3 * (time.perf_counter() - start))
    return first, statistics.median(times or [0])


def run(module: str, program: str, frames: int = 0) -> tuple[list[NDArray[Any]], float]:
    """The first frame's colour and depth, and the median milliseconds of those after it.

    Each run has its own process, since pyrender's contexts disturb each other.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_run_here, module, program, frames).result()


def main() -> None:
    ratios = []
    for program in sys.argv[1:] or PROGRAMS:
        rounds = [
            [run(module, program, FRAMES)[1] for module in ("frusta.pyrender", "pyrender")]
            for _ in range(ROUNDS)
        ]
        ours, theirs = sorted(rounds, key=lambda times: times[1] / times[0])[ROUNDS // 2]
        ratios.append(theirs / ours)
        print(f"{program:12} {ratios[-1]:5.1f}×  ({ours:.1f} ms, pyrender {theirs:.1f} ms)", flush=True)
    print(f"geometric mean {statistics.geometric_mean(ratios):.1f}×")


if __name__ == "__main__":
    main()
