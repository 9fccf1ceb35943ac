"""Posed pairs with a cylinder or an ellipsoid, from C, beside the collision libraries that the user has wrapped."""

import ctypes
from ctypes import c_double, c_int32, c_void_p

import minnorm
import numpy as np

import collisions
import native
import report
import timing
import workloads

KINDS = "box", "cylinder", "ellipsoid"
PAIRINGS = {f"{p}-{q}": (p, q) for p, q in [("cylinder", it) for it in ("cylinder", "box", "link")] + [KINDS[2:] * 2]}
TESTS = {"distance": (collisions.DISTANCE, False), "depth": (collisions.DEPTH, True)}
# The tolerance of coal and MuJoCo, in metres. Jolt's is a hundred times as loose.
PEERS_TOLERANCE = 1e-6


def describe(rng, kind, meshes):
    """Eight shapes of a robot's size: the points of links, or else sizes."""
    if kind == "link":
        return [np.ascontiguousarray(link - link.mean(0)) for link in workloads.links(rng, meshes)[:8]]
    return list(rng.uniform(0.03, 0.12, (8, 3)))


def in_python(kind, sizes):
    if kind == "link":
        return minnorm.prepare(sizes)
    return minnorm.shapes.cylinder(*sizes[:2]) if kind == "cylinder" else getattr(minnorm.shapes, kind)(sizes)


def handle(library, kind, sizes):
    if kind == "link":
        return collisions.handles(library.peer_shape, [sizes])[0]
    library.peer_primitive.restype = c_void_p
    return library.peer_primitive(c_int32(KINDS.index(kind)), native.address(sizes))


def with_tolerance(run, tol):
    return lambda: (native.LOOPS.own_tolerance(c_double(tol)), run(), native.LOOPS.own_tolerance(c_double(0)))[1]


def measure(name, settings):
    """Errors are in metres, against MinNorm's default answer."""
    rng = np.random.default_rng(settings.seed)
    listed = [(kind, it) for kind in PAIRINGS[name] for it in describe(rng, kind, settings.meshes)]
    libraries = {"MinNorm": native.LOOPS, **{peer: ctypes.CDLL(path) for peer, path in settings.collision}}
    made = {solver: [handle(library, *it) for it in listed] for solver, library in libraries.items()}
    results = {}
    for test, (query, overlapping) in TESTS.items():
        numbers = rng.integers(8, size=(collisions.PAIRS, 2)) + [0, 8]
        pairs, truth, scale = collisions.scene(rng, [in_python(*it) for it in listed], numbers, 0.15, overlapping)
        runs = {solver: collisions.entrant(libraries[solver], made[solver], numbers, pairs, query, False)
                for solver in libraries if all(made[solver])}
        runs["MinNorm, to 1e-6 m"] = with_tolerance(runs["MinNorm"], PEERS_TOLERANCE / scale)
        best = timing.race(runs, settings.seconds / 2)
        errors = {solver: abs(run() - truth).max() for solver, run in runs.items()}
        if not (errors["MinNorm"] <= 1e-12 * scale and errors["MinNorm, to 1e-6 m"] <= PEERS_TOLERANCE):
            raise SystemExit(f"{name}, {test}: the timed answers are off by {errors}")
        results[f"{name}: {test}"] = [
            report.Line(solver, best[solver] / len(pairs), errors[solver], is_peer="MinNorm" not in solver)
            for solver in runs]
    return results
