"""Files that are not plain pictures."""

import frusta
import numpy as np
import pytest
from support import GEARS


def test_linear_is_saved_as_exr_with_colour_times_alpha(tmp_path):
    frame = frusta.render(GEARS, size=(31, 17), outputs="linear", background="transparent")
    frame.save(tmp_path / "gears.EXR")
    # The file ends with its rows: each has its number and length, and then a run of A, B, G and R.
    rows = np.frombuffer((tmp_path / "gears.EXR").read_bytes()[-17 * (8 + 16 * 31) :], "<f4").reshape(17, -1)
    stored = rows[:, 2:].reshape(17, 4, 31).transpose(0, 2, 1)[..., ::-1]
    alpha = frame.linear[..., 3:]
    assert ((alpha > 0) & (alpha < 1)).any()
    assert (stored == np.dstack([frame.linear[..., :3] * alpha, alpha])).all()

    with pytest.raises(ValueError, match="add 'linear' to outputs="):
        frusta.render(GEARS, size=8).save(tmp_path / "none.exr")
