"""Each solver's best fair formulation of each kind of workload.

A solver is prepared once, outside the timing. It returns the function to time, and one that turns that function's
return value into distances.
"""

import ctypes

import cvxopt
import minnorm
import numpy as np
from scipy.optimize import nnls
from sklearn.svm import SVC

import native

cvxopt.solvers.options.update(show_progress=False, abstol=1e-12, reltol=1e-10)

OWN = {
    "point": minnorm.min_norm_point,
    "gradients": minnorm.min_norm_point,
    "small": minnorm.min_norm_point,
    "shapes": minnorm.closest_pair,
    "pair": minnorm.closest_pair,
    "project": minnorm.project,
    "polyhedron": lambda a, b, **options: minnorm.min_norm_polyhedron(a, b, lower=0, **options),
}


def each(solve, instances, distance=lambda it: it):
    return lambda: [solve(*parts) for parts in instances], lambda found: np.ravel([distance(it) for it in found])


def looped(maker, instances, *arguments, **more):
    return native.job(maker, instances, *arguments, **more), lambda found: found[0]


def own(kind, instances, **options):
    if kind in ("shapes", "small") and not options:
        return looped("own_pairs" if kind == "shapes" else "own_points", instances)
    solve = (lambda *parts: OWN[kind](*parts, **options)) if options else OWN[kind]
    return each(solve, instances, lambda it: it.distances if kind == "project" else it.distance)


def hull_nnls(points):
    shares = nnls(np.vstack([points.T, np.ones(len(points))]), np.eye(points.shape[1] + 1)[-1])[0]
    return np.linalg.norm(shares @ points) / shares.sum()


def with_bounds(a, b):
    return np.vstack([a, np.eye(a.shape[1])]), np.r_[b, np.zeros(a.shape[1])]


def polyhedron_nnls(a, b):
    lifted = np.column_stack(with_bounds(a, b))
    residual = nnls(lifted.T, np.eye(lifted.shape[1])[-1])[0] @ lifted
    return np.linalg.norm(residual[:-1]) / (1 - residual[-1])


def shortest_cvxopt(rows, sides, free=0):
    """The norm of the shortest x with rows @ x >= sides, the last few coordinates not counting."""
    counts = np.r_[np.ones(rows.shape[1] - free), np.zeros(free)]
    try:
        found = cvxopt.solvers.qp(*map(cvxopt.matrix, (np.diag(counts), 0 * counts, -rows, -sides)))
    except ValueError:
        return np.inf
    return np.linalg.norm(counts * np.ravel(found["x"])) if found["primal infeasibility"] < 1e-6 else np.inf


def separation(p, q, offset_weight=1.0):
    """Rows for (w, offset). With a large weight the offset adds next to nothing to the norm."""
    return np.block([[p, np.full((len(p), 1), offset_weight)], [-q, np.full((len(q), 1), -offset_weight)]])


def libsvm(p, q):
    model = SVC(kernel="linear", C=1e6, tol=1e-6).fit(np.vstack([p, q]), np.repeat([1, 0], [len(p), len(q)]))
    return 2 / np.linalg.norm(model.coef_)


def numpy_gram(rows):
    """The float32 Gram matrix, a small exact solve, and the combination."""
    values, vectors = np.linalg.eigh((rows @ rows.T).astype(float))
    embedded = vectors * np.sqrt(np.maximum(values, 0) / values.max())
    shares = nnls(np.vstack([embedded.T, np.ones(len(rows))]), np.eye(len(rows) + 1)[-1])[0]
    return (shares / shares.sum()).astype(np.float32) @ rows


def daqp(path, kind, instances):
    if kind == "project":
        (hull, queries), = instances
        shifted = np.empty_like(hull)
        solver = native.Daqp(path, [(shifted, np.ones(len(hull)))])

        def distance(query):
            np.subtract(hull, query, out=shifted)
            solver.solve()
            return 1 / solver.norms()

        return each(distance, [(query,) for query in queries])
    if kind == "polyhedron":
        solver = native.Daqp(path, [(a, np.r_[np.zeros(a.shape[1]), b]) for a, b in instances])
        return solver.solve, lambda _: solver.norms()
    rows = [parts[0] if len(parts) == 1 else separation(*parts, 300 * np.abs(parts[0]).max()) for parts in instances]
    solver = native.Daqp(path, [(it, np.ones(len(it))) for it in rows])
    return solver.solve, lambda _: 2 / solver.norms(-1) if kind == "pair" else 1 / solver.norms()


def peers(kind, instances, paths):
    """Name -> function that prepares the peer."""
    found = {}
    if kind in ("point", "small"):
        found["nnls"] = lambda: each(hull_nnls, instances)
        found["CVXOPT"] = lambda: each(lambda p: 1 / shortest_cvxopt(p, np.ones(len(p))), instances)
        found["CGAL"] = lambda: looped("cgal_pairs", [(p, np.zeros_like(p[:1])) for p, in instances])
    if kind == "pair":
        found["libsvm"] = lambda: each(libsvm, instances)
        found["CVXOPT"] = lambda: each(
            lambda p, q: 2 / shortest_cvxopt(separation(p, q), np.ones(len(p) + len(q)), 1), instances)
    if kind in ("pair", "shapes"):
        found["CGAL"] = lambda: looped("cgal_pairs", instances)
    if kind == "shapes":
        found["Bullet"] = lambda: looped("bullet_pairs", instances)
    if kind == "shapes" and paths.opengjk:
        found["openGJK"] = lambda: looped(
            "opengjk_pairs", instances, ctypes.CDLL(paths.opengjk).compute_minimum_distance)
    if kind == "project":
        found["nnls"] = lambda: each(lambda hull, queries: [hull_nnls(hull - it) for it in queries], instances)
    if kind == "polyhedron":
        found["nnls"] = lambda: each(polyhedron_nnls, instances)
        found["CVXOPT"] = lambda: each(lambda a, b: shortest_cvxopt(*with_bounds(a, b)), instances)
    if kind == "gradients":
        found["NumPy"] = lambda: each(numpy_gram, instances, lambda point: np.linalg.norm(point.astype(float)))
    if kind not in ("shapes", "gradients") and paths.daqp:
        found["DAQP"] = lambda: daqp(paths.daqp, kind, instances)
    return found
