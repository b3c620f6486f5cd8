"""A PyTorch DataLoader of random views of a model, with depth and masks: data_loader.py [MODEL]"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import frusta
import numpy as np
import torch.utils.data


class RandomViews:
    def __init__(self, model: Path, count: int) -> None:
        self.scene, self.count = frusta.load(model), count

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> dict[str, Any]:
        # Seeded by the index, a view is the same whichever worker draws it.
        random = np.random.default_rng(index)
        orbit = random.uniform(0, 360), random.uniform(-10, 60)
        frame = frusta.render(
            self.scene,
            size=(128, 128),
            orbit=orbit,
            background=random.random(3),
            outputs=("color", "depth", "mask"),
        )
        camera = frame.camera
        return {
            "image": frame.color[..., :3],
            "depth": frame.depth,
            "mask": frame.mask,
            "K": camera.K,
            "pose": camera.pose,
        }


def one_thread_each(worker: int) -> None:
    frusta.set_threads(1)


def main() -> None:
    default = Path(__file__).parents[2] / "assets/lighthouse.obj"
    views: Any = RandomViews(Path(sys.argv[1]) if len(sys.argv) > 1 else default, 64)
    first = views[0]
    loader = torch.utils.data.DataLoader(views, batch_size=16, num_workers=2, worker_init_fn=one_thread_each)
    batches = list(loader)
    assert np.array_equal(batches[0]["image"][0], first["image"])
    for batch in batches:
        print(tuple(batch["image"].shape), f"mean depth {batch['depth'][batch['mask']].mean():.2f}")


if __name__ == "__main__":
    main()
