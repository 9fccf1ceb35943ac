"""Answers from outside the library, and the inputs that several test files use."""

import numpy as np


def cloud(rng, count, dimension, centre=3.0):
    return rng.standard_normal((count, dimension)) + centre * np.eye(1, dimension)


def turn_by(vector):
    """The rotation about a vector by its length, after Rodrigues."""
    cross, angle = np.cross(np.eye(3), vector), np.linalg.norm(vector)
    return np.eye(3) + np.sinc(angle / np.pi) * cross + np.sinc(angle / 2 / np.pi) ** 2 / 2 * cross @ cross


def turn_vector(matrix):
    """The inverse of turn_by, below half a turn."""
    along = (matrix - matrix.T)[[2, 0, 1], [1, 2, 0]] / 2
    sine = np.linalg.norm(along)
    return along * np.arctan2(sine, (np.trace(matrix) - 1) / 2) / (sine or 1)


def non_negative_least_squares(matrix, target):
    """Lawson and Hanson's method, which checks its own answer. SciPy's nnls is wrong in its release 1.15."""
    shares, free = np.zeros(matrix.shape[1]), np.zeros(matrix.shape[1], bool)
    lengths = np.maximum(np.linalg.norm(matrix, axis=0), 1e-300)
    for _ in range(100 * len(shares)):
        gains = np.where(free, 0, (target - matrix @ shares) @ matrix / lengths)
        if gains.max() <= 1e-14 * (np.linalg.norm(target) + lengths @ shares):
            break
        free[gains.argmax()] = True
        while True:
            best = np.zeros_like(shares)
            best[free] = np.linalg.lstsq(matrix[:, free] / lengths[free], target, None)[0] / lengths[free]
            blocking = np.flatnonzero(free & (best < 0))
            if len(blocking) == 0:
                break
            steps = shares[blocking] / (shares[blocking] - best[blocking])
            shares += steps.min() * (best - shares)
            free[blocking[steps.argmin()]] = False
        shares = best
    gains = (target - matrix @ shares) @ matrix / lengths
    assert shares.min() >= 0
    assert max(gains.max(), abs(gains[shares > 0]).max(initial=0)) < 1e-11 * np.linalg.norm(target)
    return shares


def nearest(points):
    """The minimum-norm point: non-negative weights that nearly sum to one are proportional to its weights."""
    points = np.asarray(points, float)
    if points.shape[1] > len(points):
        basis, triangle = np.linalg.qr(points.T)
        return basis @ nearest(triangle.T)
    shares = non_negative_least_squares(np.r_[points.T, [np.ones(len(points))]], np.r_[np.zeros(points.shape[1]), 1])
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


def prism(sides, radius=1.0, half_length=1.0):
    """A faceted cylinder along z."""
    angles = np.tile(np.arange(sides) * 2 * np.pi / sides, 2)
    return np.c_[radius * np.cos(angles), radius * np.sin(angles), np.repeat([-half_length, half_length], sides)]
