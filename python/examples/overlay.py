"""A mesh that changes shape, drawn over a video's frames. Writes overlay-00.png and on.

The video and the body are generated here. With real ones, `photo` is any (H, W, 3) uint8 RGB array,
and `vertices` what a pose estimator gives in the camera's axes.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import frusta
import numpy as np
from numpy.typing import NDArray

WIDTH, HEIGHT, RINGS = 640, 480, 40
K = np.array([[600, 0, 319.5], [0, 600, 239.5], [0, 0, 1]])


def faces() -> NDArray[Any]:
    grid = np.arange(RINGS * RINGS).reshape(RINGS, RINGS)
    turned = np.roll(grid, -1, axis=1)
    return np.stack([grid[:-1], grid[1:], turned[1:], grid[:-1], turned[1:], turned[:-1]], -1).reshape(-1, 3)


def body(time: float) -> NDArray[Any]:
    """A swaying column, 3 m in front of the camera."""
    height, turn = np.meshgrid(np.linspace(-1, 1, RINGS), np.arange(RINGS) * 2 * np.pi / RINGS, indexing="ij")
    radius = 0.3 * np.sqrt(1.001 - height**2)
    sway = 0.15 * np.sin(3 * height + time)
    return np.stack([radius * np.cos(turn) + sway, 0.9 * height, 3 + radius * np.sin(turn)], -1).reshape(
        -1, 3
    )


def video() -> Iterator[tuple[NDArray[np.uint8], NDArray[Any]]]:
    rows, columns = np.mgrid[:HEIGHT, :WIDTH]
    for number in range(12):
        checks = ((rows // 40 + (columns + 5 * number) // 40) % 2)[..., None]
        yield np.where(checks, (200, 190, 170), (120, 140, 110)).astype(np.uint8), body(number / 2)


def main() -> None:
    scene = frusta.Scene()
    mesh = frusta.Mesh(body(0), faces(), material=frusta.Material("#a6bddb", roughness=0.5))
    scene.add(mesh)
    camera = frusta.Camera.opencv(K, np.eye(4), size=(WIDTH, HEIGHT))
    for number, (photo, vertices) in enumerate(video()):
        mesh.set_vertices(vertices)
        frusta.render(scene, camera, background=photo).save(f"overlay-{number:02}.png")


if __name__ == "__main__":
    main()
