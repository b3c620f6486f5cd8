"""The stand-in for pyrender, against the real one on llvmpipe."""

import importlib.util

import numpy as np
import pytest
from support import need

if importlib.util.find_spec("pyrender") is None:
    pytest.skip("needs pyrender", allow_module_level=True)
peer = need("pyrender_peer")


def share_within_neighbours(ours, theirs, slack, drawn):
    """pyrender takes its samples and depth at other places in the pixel, so a neighbour's value will do."""
    padded = np.pad(theirs, [(1, 1), (1, 1), (0, 0)], mode="edge")
    around = np.lib.stride_tricks.sliding_window_view(padded, (3, 3), axis=(0, 1))
    is_within = (around.min(axis=(3, 4)) - slack <= ours) & (ours <= around.max(axis=(3, 4)) + slack)
    return is_within.all(axis=2)[drawn].mean()


@pytest.mark.parametrize("program", [name for name in peer.PROGRAMS if name != "shadows"])
def test_the_picture_is_pyrenders(program):
    ours, theirs = (peer.run(module, program)[0] for module in ("frusta.pyrender", "pyrender"))
    assert [(part.shape, part.dtype) for part in ours] == [(part.shape, part.dtype) for part in theirs]
    (color, depth), (their_color, their_depth) = (
        [np.atleast_3d(part).astype(float) for part in parts] for parts in (ours, theirs)
    )
    drawn = (depth + their_depth)[..., 0] > 0
    assert drawn.mean() > 0.05
    assert np.median(np.abs(color - their_color).max(axis=2)[drawn]) <= 1
    assert share_within_neighbours(color, their_color, 3, drawn) >= 0.99
    assert share_within_neighbours(depth, their_depth, 1e-3 * their_depth, drawn) >= 0.99


def test_a_shadow_lies_where_pyrenders_does():
    """Only its place and its depth are compared, since pyrender's lit faces shadow themselves in stripes."""
    ours, theirs = (peer.run(module, "shadows")[0][0][..., 0] for module in ("frusta.pyrender", "pyrender"))
    ambient = round(255 * (0.1 * 0.3) ** (1 / 2.2))
    in_ours, in_theirs = ours == ambient, theirs == ambient
    assert in_theirs.mean() > 0.02
    assert (in_ours & in_theirs).sum() > 0.9 * (in_ours | in_theirs).sum()
