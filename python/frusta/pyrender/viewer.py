"""pyrender's window, which is left out."""

from __future__ import annotations

from typing import Any


class Viewer:
    """The Python package has no window, so that it needs no system library."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        raise NotImplementedError(
            "frusta's Python package has no window: show OffscreenRenderer's picture with Pillow or "
            "Matplotlib, or save the model and open it with the frusta program"
        )
