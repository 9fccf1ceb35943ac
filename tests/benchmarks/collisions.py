"""Posed pairs of prepared meshes, from C, beside the collision libraries that the user has wrapped."""

import ctypes
from ctypes import c_int32, c_int64, c_void_p

import minnorm
import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import native
import report
import timing
import workloads

DISTANCE, OVERLAP, WARM_OVERLAP, DEPTH, REMEMBER = range(5)
PAIR = np.dtype([("p", "u8"), ("q", "u8"), ("pose_p", "f8", 12), ("pose_q", "f8", 12), ("earlier_q", "f8", 12),
                 ("memory", "f8", 8)])
PAIRS = 5000
# Each is a query, and whether its pairs overlap.
TESTS = {
    "distance": (DISTANCE, False),
    "overlap test, apart": (OVERLAP, False),
    "the same, warm": (WARM_OVERLAP, False),
    "overlap test, overlapping": (OVERLAP, True),
    "signed distance, apart": (DEPTH, False),
    "depth": (DEPTH, True),
}
SHAPES = {
    "collide-boxes": lambda rng, meshes: [workloads.CUBE * rng.uniform(0.3, 1.5, 3) for _ in range(8)],
    "collide-robot": workloads.links,
    **{f"collide-{count}": lambda rng, meshes, count=count: workloads.ellipsoids(rng, [count] * 8)
       for count in (512, 2048, 8192)},
}


def pose(turn, shift):
    return np.r_[turn.as_matrix().ravel(), shift]


def scene(rng, hulls, numbers, size, overlapping):
    """Pairs that are moved together until their gap, or minus their overlap, is 0.5 to 10% of their size.

    Also their signed distances, and the greatest scale.
    """
    pairs, truth, scale = np.zeros(PAIRS, PAIR), np.empty(PAIRS), 0
    for i, (pair, (first, second)) in enumerate(zip(pairs, numbers)):
        (turn_p, turn_q), place = Rotation.random(2, rng), rng.standard_normal(3)
        far = place + Rotation.random(None, rng).apply([4 * size, 0, 0])

        def solve(shift):
            poses = {"pose_p": (turn_p.as_matrix(), place), "pose_q": (turn_q.as_matrix(), shift)}
            return minnorm.closest_pair(hulls[first], hulls[second], signed=True, **poses)

        apart = solve(far)
        near = far + apart.direction * (apart.distance - rng.uniform(0.005, 0.1) * size * (-1 if overlapping else 1))
        nudge = Rotation.from_rotvec(rng.normal(0, np.radians(0.2), 3))
        pair["pose_p"], pair["pose_q"] = pose(turn_p, place), pose(turn_q, near)
        pair["earlier_q"] = pose(nudge * turn_q, rng.normal(near, 5e-4))
        result = solve(near)
        truth[i], scale = result.distance, max(scale, result.scale)
    return pairs, truth, scale


def outward_triangles(shape):
    hull = ConvexHull(shape)
    a, b, c = shape[hull.simplices].transpose(1, 0, 2)
    is_outward = (np.cross(b - a, c - a) * hull.equations[:, :3]).sum(1) > 0
    return np.ascontiguousarray(np.where(is_outward[:, None], hull.simplices, hull.simplices[:, ::-1]), np.int32)


def handles(make, shapes):
    make.restype = c_void_p
    return [make(native.address(shape), c_int64(len(shape)), native.address(triangles), c_int64(len(triangles)))
            for shape, triangles in ((shape, outward_triangles(shape)) for shape in shapes)]


def entrant(library, made, numbers, pairs, query, in_batch):
    """A function that runs the query on all pairs, and returns the answers."""
    pairs, answers = pairs.copy(), np.empty(PAIRS)
    pairs["p"], pairs["q"] = np.array(made, np.uint64)[numbers].T
    run, first, rest = library.peer_run, native.address(pairs), (c_int64(PAIRS), native.address(answers))
    run(c_int32(REMEMBER), first, *rest)
    if in_batch:
        library.own_collision_batch.restype = c_void_p
        run, first = library.own_run_batch, c_void_p(library.own_collision_batch(first, c_int64(PAIRS)))
    return lambda keep=pairs: (run(c_int32(query), first, *rest), answers)[1]


def measure(name, settings):
    """For each test, the lines of MinNorm and of every peer that takes these shapes."""
    rng = np.random.default_rng(settings.seed)
    shapes = [np.ascontiguousarray(shape - shape.mean(0)) for shape in SHAPES[name](rng, settings.meshes)]
    own, peers = native.LOOPS, {peer: ctypes.CDLL(path) for peer, path in settings.collision}
    prepared, unprepared = handles(own.peer_shape, shapes), handles(own.own_unprepared_shape, shapes)
    solvers = {"MinNorm": (own, prepared, False), "MinNorm, batch": (own, prepared, True),
               "MinNorm, unprepared": (own, unprepared, False),
               **{peer: (library, handles(library.peer_shape, shapes), False) for peer, library in peers.items()}}
    hulls, size = [minnorm.prepare(shape) for shape in shapes], np.mean([np.ptp(shape, axis=0) for shape in shapes])
    numbers = rng.integers(len(shapes), size=(PAIRS, 2))
    scenes = {overlapping: scene(rng, hulls, numbers, size, overlapping) for overlapping in (False, True)}
    results = {}
    for test, (query, overlapping) in TESTS.items():
        pairs, truth, _ = scenes[overlapping]
        runs = {solver: entrant(library, made, numbers, pairs, query, in_batch)
                for solver, (library, made, in_batch) in solvers.items() if all(made)}
        best, lines = timing.race(runs, settings.seconds / 2), []
        for solver, run in runs.items():
            is_test = query in (OVERLAP, WARM_OVERLAP)
            error = np.mean((run() > 0) != (truth > 0)) if is_test else abs(run() - truth).max() / size
            if solver not in peers and not error <= 1e-11:
                raise SystemExit(f"{name}, {test}: {solver} is off by {error:.1e}")
            lines.append(report.Line(solver, best[solver] / PAIRS, error, is_peer=solver in peers))
        results[f"{name}: {test}"] = lines
    vertices = sum(map(len, shapes))
    seconds = timing.race({"": lambda: [minnorm.prepare(shape) for shape in shapes]}, settings.seconds / 8)[""]
    size = sum(minnorm._native.prepared_size(*shape.shape, 0) for shape in shapes)
    print(f"{name}: preparing takes {report.duration(seconds / vertices)} and {size // vertices} bytes a vertex\n")
    return results
