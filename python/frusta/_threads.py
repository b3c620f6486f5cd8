"""The threads that render."""

from __future__ import annotations

import os

from . import _native, _values

if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_native.wait_for_work)


def set_threads(n: int | None) -> None:
    """Sets how many threads render. It never changes the pixels.

    None is the default: RAYON_NUM_THREADS, else OMP_NUM_THREADS, else the cores that this process may use.
    """
    _native.set_threads(None if n is None else _values.whole_number(n, "the number of threads", 1, 1024))


def get_threads() -> int:
    """How many threads render."""
    return _native.thread_count()
