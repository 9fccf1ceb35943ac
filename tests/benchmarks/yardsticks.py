"""What a user would write in NumPy and SciPy instead. None of these gives a certificate."""

import numpy as np
from scipy.linalg import cho_solve, qr_delete, solve_triangular
from scipy.optimize import nnls
from scipy.spatial import ConvexHull
from sklearn.svm import OneClassSVM


def least_squares(points):
    lifted = np.vstack([points.T, np.ones(len(points))])
    return nnls(lifted, np.r_[np.zeros(points.shape[1]), 1], maxiter=100_000)


def clipped_newton(a, b, target):
    """The point of the unit box with a @ x == b that is nearest to the target, by undamped steps on the multipliers."""
    unclipped, columns = target, a
    point = unclipped
    for _ in range(100):
        shortfall = b - a @ point
        if point is not target and abs(shortfall).max() <= 1e-12 * abs(b).max():
            break
        unclipped = unclipped + np.linalg.solve(columns @ columns.T, shortfall) @ a
        point = unclipped.clip(0, 1)
        columns = a[:, point == unclipped]
    return point


def wolfe(oracle, dimension):
    """Wolfe's method, with an updated triangular factor of the face's lifted vertices."""
    vertices = np.empty((dimension + 2, dimension))
    vertices[0] = oracle(np.zeros(dimension))
    lift = vertices[0] @ vertices[0]
    triangle, weights = np.full((1, 1), np.sqrt(2 * lift)), np.ones(1)
    while True:
        size = len(weights)
        point = weights @ vertices[:size]
        new = vertices[size] = oracle(point)
        if point @ (point - new) <= 1e-12 * np.sqrt(lift * (point @ point)):
            return point
        above = solve_triangular(triangle, lift + vertices[:size] @ new, "T", check_finite=False)
        triangle = np.asfortranarray(np.pad(triangle, (0, 1)))
        triangle[:, -1] = np.r_[above, np.sqrt(lift + new @ new - above @ above)]
        weights = np.r_[weights, 0]
        while (goal := cho_solve((triangle, False), np.ones(len(weights)), check_finite=False)).min() <= 0:
            goal /= goal.sum()
            shares = np.where(goal <= 0, weights / np.maximum(weights - goal, 1e-300), np.inf)
            gone, size = shares.argmin(), len(weights)
            weights = np.delete(weights + shares[gone] * (goal - weights), gone)
            vertices[gone:size - 1] = vertices[gone + 1:size]
            triangle = qr_delete(np.eye(size, order="F"), triangle, gone, 1, "col", True, False)[1][:-1]
        weights = goal / goal.sum()


def libsvm_weights(kernel):
    """A one-class machine whose box does not bind finds the same weights."""
    model = OneClassSVM(kernel="precomputed", nu=1 / len(kernel), tol=1e-9).fit(kernel)
    weights = np.zeros(len(kernel))
    weights[model.support_] = model.dual_coef_[0]
    return weights / weights.sum()


def entering_times(points, origins, motions):
    """A ray hits if it has entered the last of Qhull's facets before it leaves the first."""
    normals, offsets = np.hsplit(ConvexHull(points).equations, [-1])
    times = np.empty(len(origins))
    for first in range(0, len(origins), 500):
        rays = slice(first, first + 500)
        approach = -normals @ motions[rays].T
        crossing = (normals @ origins[rays].T + offsets) / approach
        latest = np.where(approach > 0, crossing, 0).max(0, initial=0)
        times[rays] = np.where(latest <= np.where(approach < 0, crossing, np.inf).min(0), latest, np.inf)
    return times
