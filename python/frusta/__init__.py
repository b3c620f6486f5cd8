"""A fast software rasterizer: meshes to NumPy arrays with no GPU, and the same pixels on every CPU.

>>> frusta.render("part.glb", size=(512, 512)).save("part.png")
"""

import importlib as _importlib
from types import ModuleType as _ModuleType

from . import _native
from ._camera import Camera, read_cameras
from ._environment import Environment
from ._errors import Error, ModelWarning
from ._frame import Frame
from ._lights import AmbientLight, DirectionalLight, PointLight, SpotLight
from ._material import Material, Texture
from ._mesh import Mesh
from ._motion import Motion, load_motion, save_animation
from ._render import render, render_views
from ._scene import Node, Scene, load
from ._threads import get_threads, set_threads

__version__: str = _native.VERSION

#: Rises whenever a release changes pixels on purpose.
RENDER_VERSION: int = _native.RENDER_VERSION

__all__ = [
    "RENDER_VERSION",
    "AmbientLight",
    "Camera",
    "DirectionalLight",
    "Environment",
    "Error",
    "Frame",
    "Material",
    "Mesh",
    "ModelWarning",
    "Motion",
    "Node",
    "PointLight",
    "Scene",
    "SpotLight",
    "Texture",
    "get_threads",
    "load",
    "load_motion",
    "read_cameras",
    "render",
    "render_views",
    "save_animation",
    "set_threads",
]

# Reprs, tracebacks and pickles then use the public names.
for _name in __all__[1:]:
    globals()[_name].__module__ = __name__


def __getattr__(name: str) -> _ModuleType:
    """`frusta.pyrender` and `frusta.ray` are imported when they are first used."""
    if name in ("pyrender", "ray"):
        return _importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
