"""A file of points is solved in place: the system pages it in, and nothing is copied."""

import tempfile
from pathlib import Path

import minnorm
import numpy as np

with tempfile.TemporaryDirectory() as folder:
    path = Path(folder) / "points.npy"
    np.save(path, np.random.default_rng(0).standard_normal((1_000_000, 10), np.float32) + 2)

    points = np.load(path, mmap_mode="r")
    r = minnorm.min_norm_point(points)
    print(f"distance {r.distance:.6f} from {r.passes} passes over {points.nbytes / 1e6:.0f} MB")
    assert r.status == "optimal" and minnorm.verify(r, points)
