"""Answers from outside the library, and the inputs that several test files use."""

import numpy as np
from scipy.optimize import nnls


def cloud(rng, count, dimension, centre=3.0):
    return rng.standard_normal((count, dimension)) + centre * np.eye(1, dimension)


def nearest(points):
    """The minimum-norm point by SciPy: non-negative weights that nearly sum to one are proportional to its weights."""
    points = np.asarray(points, float)
    if points.shape[1] > len(points):
        basis, triangle = np.linalg.qr(points.T)
        return basis @ nearest(triangle.T)
    shares, _ = nnls(np.r_[points.T, [np.ones(len(points))]], np.r_[np.zeros(points.shape[1]), 1], 100 * len(points))
    return shares @ points / shares.sum()


def differences(p, q):
    return (np.asarray(p, float)[:, None] - q).reshape(-1, p.shape[1])


def distance(p, q=None):
    return np.linalg.norm(nearest(p if q is None else differences(p, q)))


def rotation(rng, dimension):
    return np.linalg.qr(rng.standard_normal((dimension, dimension)))[0]


def assert_same(first, second):
    """Every field, bit for bit."""
    np.testing.assert_equal(first.__getstate__(), second.__getstate__())
