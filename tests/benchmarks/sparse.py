"""Banded inequalities, which MinNorm makes dense, beside CVXOPT's sparse factorisation."""

import cvxopt
import minnorm
import numpy as np
from scipy.sparse import diags

import report
import timing

SIZES = {f"sparse-{size}": size for size in (300, 1000, 3000)}


def measure(name, settings):
    """As many rows as coordinates, with five entries each."""
    rng, size = np.random.default_rng(settings.seed), SIZES[name]
    rows = diags(rng.standard_normal((5, size)), range(5), (size, size), "coo")
    sides = rows @ rng.standard_normal(size) - rng.random(size)
    problem = (cvxopt.spdiag([1.0] * size), cvxopt.matrix(np.zeros(size)),
               cvxopt.spmatrix(-rows.data, rows.row.tolist(), rows.col.tolist(), rows.shape), cvxopt.matrix(-sides))
    result = minnorm.min_norm_polyhedron(rows, sides)
    if result.status != "optimal" or not minnorm.verify_polyhedron(result, rows, sides):
        raise SystemExit(f"{name}: a timed answer is wrong")
    runs = {"MinNorm": lambda: minnorm.min_norm_polyhedron(rows, sides).distance,
            "CVXOPT": lambda: np.linalg.norm(cvxopt.solvers.qp(*problem)["x"])}
    best = timing.race(runs, settings.seconds / 2)
    return {name: [report.Line(solver, best[solver], abs(run() / result.distance - 1), is_peer=solver != "MinNorm")
                   for solver, run in runs.items()]}
