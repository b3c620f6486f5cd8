"""Reads one of each kind of output with NumPy and Pillow, and checks that they agree."""
import struct

import numpy as np
from PIL import Image


def read_exr(path: str) -> np.ndarray:
    """Pillow has no OpenEXR. The file is one uncompressed float channel, a row at each offset."""
    data = open(path, "rb").read()
    assert data[:8] == b"\x76\x2f\x31\x01\x02\0\0\0"
    at, header = 8, {}
    while data[at]:
        name, kind = data[at : at + 80].split(b"\0")[:2]
        at += len(name) + len(kind) + 6
        (size,) = struct.unpack_from("<i", data, at - 4)
        header[name], at = data[at : at + size], at + size
    assert header[b"channels"].startswith(b"Z\0\2\0\0\0") and header[b"compression"] == b"\0"
    _, _, right, bottom = struct.unpack("<4i", header[b"dataWindow"])
    offsets = np.frombuffer(data, "<u8", bottom + 1, at + 1)
    return np.array([np.frombuffer(data, "<f4", right + 1, int(offset) + 8) for offset in offsets])


depth, ids, objects, normals = (np.load(f"{name}.npy") for name in "dion")
seen = ids >= 0
assert [a.dtype.name for a in (depth, ids, objects, normals)] == ["float32", "int32", "int32", "float32"]
assert depth.shape == ids.shape == objects.shape == (61, 97) and normals.shape == (61, 97, 3)
assert 0.2 < seen.mean() < 0.8 and ((depth > 0) == seen).all() and set(objects.flat) == {-1, 0, 1, 2, 3}
assert np.allclose(np.linalg.norm(normals, axis=2), seen, atol=1e-6)
assert Image.open("m.png").mode == "L" and (np.asarray(Image.open("m.png")) == seen * 255).all()
assert (np.asarray(Image.open("d.png")) == np.floor(depth.astype(float) * 1000 + 0.5)).all()
assert (read_exr("d.exr") == depth).all()
assert (np.asarray(Image.open("c.png")) == np.asarray(Image.open("c.webp"))).all()
assert Image.open("c.jpg").size == (97, 61)
print("all agree")
