"""Answers that rest on hundreds of points, from Python, beside block pivoting in SciPy."""

import minnorm
import numpy as np
from scipy.linalg import LinAlgError
from scipy.linalg.lapack import dposv

import report
import timing

SHAPES = {f"support-{count}x{dimension}": (count, dimension) for count, dimension in [
    (64, 1000), (129, 8192), (200, 100_000), (300, 300), (1000, 1000), (2000, 4000)]}


def by_pivoting(points):
    """The distance for affinely independent points; NaN if they are not, or if the exchanges cycle."""
    products, chosen = points @ points.T + 1, np.arange(len(points))
    for _ in range(50):
        weights = np.zeros(len(points))
        try:
            weights[chosen] = solve_definite(products[np.ix_(chosen, chosen)])
        except LinAlgError:
            break
        wanted = np.flatnonzero((weights > 0) | ((weights == 0) & (products @ weights < 1 - 1e-11)))
        if np.array_equal(wanted, chosen):
            return np.linalg.norm(weights @ points) / weights.sum()
        chosen = wanted
    return np.nan


def solve_definite(matrix):
    _, solution, failure = dposv(matrix.T, np.ones(len(matrix)), overwrite_a=True)
    if failure:
        raise LinAlgError
    return solution


def measure(name, settings):
    points = np.random.default_rng(settings.seed).normal(0.03, 1, SHAPES[name])
    result = minnorm.min_norm_point(points)
    if not (minnorm.verify(result, points) and np.isclose(result.distance, by_pivoting(points), 1e-9, 0)):
        raise SystemExit(f"{name}: a timed answer is wrong")
    best = timing.race({
        "MinNorm": lambda: minnorm.min_norm_point(points),
        "MinNorm, 2 threads": lambda: minnorm.min_norm_point(points, threads=2),
        "SciPy": lambda: by_pivoting(points),
        "its Gram matrix alone": lambda: points @ points.T,
        "that in float32": lambda floats=np.float32(points): floats @ floats.T,
    }, settings.seconds)
    return {name: [
        report.Line(solver, seconds, passes=result.passes if solver == "MinNorm" else None, is_peer=solver == "SciPy")
        for solver, seconds in best.items()]}
