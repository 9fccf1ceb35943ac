"""Non-negative least squares and multi-task updates, from Python, beside SciPy's nnls, DAQP and Frank–Wolfe steps."""

import minnorm
import numpy as np
from scipy.linalg import solve_triangular
from scipy.optimize import nnls

import native
import report
import timing

# Rays, dimension and queries.
CONES = {"cone-many": (30, 200, 1000), "cone-large": (500, 1000, 1)}
TASKS = {f"tasks-{count}": count for count in (8, 64, 256)}


def by_nnls(gram, products):
    """In the rays' own span, which is quicker than on the rays themselves."""
    factor = np.linalg.cholesky(gram)
    return np.array([nnls(factor.T, query)[0] for query in solve_triangular(factor, products.T, lower=True).T])


def least_squares_peers(settings):
    peers = {"nnls": by_nnls}
    if settings.daqp:
        peers["DAQP"] = lambda gram, products: native.daqp_non_negative(settings.daqp, gram, products)
    return peers


def frank_wolfe(gram):
    """At most a hundred steps with an exact line search, ending at a step under 1e-3, as MGDA is usually run."""
    weights = np.full(len(gram), 1 / len(gram))
    for _ in range(100):
        heights = gram @ weights
        task, square = heights.argmin(), heights @ weights
        step = np.clip((square - heights[task]) / (square - 2 * heights[task] + gram[task, task]), 0, 1)
        weights *= 1 - step
        weights[task] += step
        if step < 1e-3:
            break
    return weights


def race(runs, error, settings):
    best = timing.race(runs, settings.seconds / 2)
    return [report.Line(name, best[name], error(run()), is_peer=name != "MinNorm") for name, run in runs.items()]


def measure_cone(name, settings):
    """Every solver gives the weights and the nearest points."""
    rng, (count, dimension, queries) = np.random.default_rng(settings.seed), CONES[name]
    rays, targets = rng.standard_normal((count, dimension)), rng.standard_normal((queries, dimension))
    result = minnorm.project_cone(rays, targets)
    if set(result.statuses) != {"optimal"} or not np.allclose(result.points[0], nnls(rays.T, targets[0])[0] @ rays):
        raise SystemExit(f"{name}: a timed answer is wrong")
    runs = {"MinNorm": lambda: minnorm.project_cone(rays, targets).points} | {
        peer: lambda solve=solve: solve(rays @ rays.T, targets @ rays.T) @ rays
        for peer, solve in least_squares_peers(settings).items()}
    return {name: race(runs, lambda points: abs(points - result.points).max() / abs(targets).max(), settings)}


def measure_tasks(name, settings):
    """From the Gram matrix to the weights. Gradients share a few directions. Errors are relative to the update."""
    rng, count = np.random.default_rng(settings.seed), TASKS[name]
    jacobian = rng.standard_normal((count, 8)) @ rng.normal(0, 0.2, (8, 4000)) + rng.standard_normal((count, 4000))
    gram = jacobian @ jacobian.T

    def error_from(update):
        return lambda weights: np.linalg.norm(weights @ jacobian - update) / np.linalg.norm(update)

    def upgrad(weights):
        return (1 + weights.sum(0)) / count

    mgda = {"MinNorm": lambda: minnorm.min_norm_gram(gram).dense_weights(), "Frank–Wolfe": lambda: frank_wolfe(gram)}
    upgrads = {"MinNorm": lambda: upgrad(minnorm.project_cone_gram(gram, -gram, gram.diagonal()).dense_weights())} | {
        peer: lambda solve=solve: upgrad(solve(gram, -gram)) for peer, solve in least_squares_peers(settings).items()}
    projected = (jacobian + minnorm.project_cone(jacobian, -jacobian).points).mean(0)
    return {f"{name}: MGDA": race(mgda, error_from(minnorm.min_norm_point(jacobian).point), settings),
            f"{name}: UPGrad": race(upgrads, error_from(projected), settings)}
