"""What Python adds to the library's time, and how well small views share the cores: calls.py [MODEL]"""

from __future__ import annotations

import statistics
import subprocess
import sys
import time
from pathlib import Path
from typing import Callable

import frusta


def median_ms(work: Callable[[], object], rounds: int) -> float:
    times = []
    for _ in range(rounds):
        start = time.perf_counter()
        work()
        times.append(1e3 * (time.perf_counter() - start))
    return statistics.median(times)


def main() -> None:
    timed_import = (
        "import numpy, time; start = time.perf_counter(); import frusta; print(time.perf_counter() - start)"
    )
    seconds = [float(subprocess.check_output([sys.executable, "-c", timed_import])) for _ in range(9)]
    print(f"import after NumPy: {1e3 * statistics.median(seconds):.1f} ms")

    # With nothing to draw, all the time is the call's own.
    empty, one_pixel = frusta.Scene(), frusta.Camera(1, eye=(0, 0, 1))
    print(f"a call: {median_ms(lambda: frusta.render(empty, one_pixel, aa=1), 5000):.3f} ms")

    scene = frusta.load(
        sys.argv[1] if len(sys.argv) > 1 else Path(__file__).parents[2] / "assets/lighthouse.obj"
    )
    cameras = frusta.Camera(128).sphere(scene, 1000)
    threads, start, start_cpu = frusta.get_threads(), time.perf_counter(), time.process_time()
    shared = median_ms(lambda: frusta.render_views(scene, cameras), 5)
    busy = (time.process_time() - start_cpu) / (time.perf_counter() - start)
    frusta.set_threads(1)
    alone = median_ms(lambda: frusta.render_views(scene, cameras), 5)
    print(f"1000 views of 128×128: {shared:.0f} ms, {alone / shared:.2f} times as fast as on one thread")
    print(f"{busy:.2f} of {threads} cores were busy")


if __name__ == "__main__":
    main()
