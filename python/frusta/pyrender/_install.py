"""Answering to `import pyrender`."""

from __future__ import annotations

import sys
from types import ModuleType
from typing import Any

from .._errors import Error

PACKAGE = "frusta.pyrender"
ONLY_FOR_OPENGL = ("font", "platforms", "shader_program", "trackball")


class _LeftOut(ModuleType):
    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        raise NotImplementedError(
            f"{self.__name__}.{name} belongs to OpenGL or the window, which frusta leaves out"
        )


def install() -> None:
    """Makes `import pyrender`, and imports of its submodules, give this package from now on."""
    ours = sys.modules[PACKAGE]
    if sys.modules.setdefault("pyrender", ours) is not ours:
        raise Error("the real pyrender has been imported already: call install() before that")
    for name, module in list(sys.modules.items()):
        if name.startswith(f"{PACKAGE}."):
            sys.modules[name.removeprefix("frusta.")] = module
    for name in ONLY_FOR_OPENGL:
        setattr(ours, name, sys.modules.setdefault(f"pyrender.{name}", _LeftOut(f"pyrender.{name}")))
