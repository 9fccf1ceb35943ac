"""The ratios beside the main table: batches, warm starts, threads, layout and growth."""

import ctypes
from concurrent.futures import ThreadPoolExecutor

import minnorm
import numpy as np
from scipy.spatial.transform import Rotation

import native
import solvers
import workloads

_READERS = ThreadPoolExecutor(2)


def variants(name, kind, instances, rng):
    """Name -> (prepared solver, how many times it goes through the instances)."""
    found = {}
    if kind == "shapes":
        copies = 30_000 // len(instances)
        found["batch"] = solvers.looped("own_batch", instances, ctypes.c_int32(1)), 1
        for label, threads in (("", 1), (", 2 threads", 2)):
            found[f"batch of 30,000{label}"] = solvers.looped(
                "own_batch", instances * copies, ctypes.c_int32(threads)), copies
        found["from Python"] = solvers.each(lambda p, q: minnorm.closest_pair(p, q).distance, instances), 1
    if name == "robot":
        earlier = [(p, _nudged(q, rng)) for p, q in instances]
        found["warm start"] = solvers.looped("own_pairs", instances, earlier=earlier), 1
    if name in ("tall", "large", "digits-project", "gradients"):
        found["2 threads"] = solvers.own(kind, instances, threads=2), 1
    if kind not in ("shapes", "small"):
        found["column-major"] = solvers.own(kind, [tuple(map(np.asfortranarray, parts)) for parts in instances]), 1
    return found


def yardsticks(name, kind, instances):
    """Name -> (function to time that does not solve the workload itself, how many of them it does)."""
    if name not in ("tall", "large"):
        return {}
    points = instances[0][0]
    tenths = [(part,) for part in np.split(points, 10)]
    return {
        "one read of the data": (lambda: native.read_once(points), 1),
        "one read, 2 threads": (lambda: list(_READERS.map(native.read_once, np.split(points, 2))), 1),
        "a tenth of the points, each in turn": (solvers.own(kind, tenths)[0], 10),
        "a tenth of the points, kept in cache": (solvers.own(kind, tenths[:1])[0], 1),
    }


def recursion_growth(rng):
    """Iterations against the size of the support, where every point is needed. None stands for the work limit."""
    rows = []
    for size in (2, 4, 6, 8, 10, 12, 14, 16, 20, 50):
        points = np.eye(size) + workloads.cloud(rng, size, size, 0) / (4 * size)
        results = [minnorm.min_norm_point(points, **options) for options in (
            {"method": "recursive"}, {"method": "recursive", "max_depth": 1}, {})]
        rows.append((len(results[-1].support), *[it.iterations if it.status == "optimal" else None for it in results]))
    return rows


def _nudged(shape, rng):
    """One frame earlier: a fifth of a degree and half a millimetre away, per axis."""
    centre = shape.mean(0)
    turn = Rotation.from_rotvec(rng.normal(0, np.radians(0.2), 3)).as_matrix()
    return (shape - centre) @ turn.T + rng.normal(centre, 5e-4)
