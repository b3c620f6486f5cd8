"""pyrender's renderer for an OpenGL context, which is left out."""

from __future__ import annotations

from typing import Any


class Renderer:
    """It draws into the current OpenGL context, and frusta has none."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError("Renderer draws into an OpenGL context: use OffscreenRenderer")
