"""Posed shapes whose heights are known to sixty digits, and checks of a result against them."""

import decimal
from decimal import Decimal
from typing import NamedTuple

import minnorm
import numpy as np
from minnorm import shapes

decimal.getcontext().prec = 60


def digits(array):
    return np.vectorize(Decimal, otypes=[object])(np.asarray(array, float))


class Solid(NamedTuple):
    """kind is a function of minnorm.shapes with its sizes, or "hull" with its points."""

    kind: str
    sizes: object
    turn: np.ndarray
    shift: np.ndarray
    radius: float = 0.0

    @property
    def pose(self):
        return self.turn, self.shift

    def made(self):
        arguments = self.sizes if self.kind in ("cylinder", "cone") else [self.sizes]
        plain = self.sizes if self.kind == "hull" else getattr(shapes, self.kind)(*arguments)
        return minnorm.prepare(plain, self.radius) if self.radius else plain

    def moved(self, turn, shift, factor=1.0):
        return Solid(self.kind, np.multiply(self.sizes, factor), turn @ self.turn, factor * (turn @ self.shift + shift),
                     factor * self.radius)

    def highest(self, directions, convert=np.asarray):
        """Along each row, which is a unit vector."""
        own, sizes = directions @ convert(self.turn), convert(self.sizes)
        if self.kind in ("cylinder", "cone"):
            across, along = sizes[0] * np.sqrt((own[:, :2] ** 2).sum(1)), sizes[1] * own[:, 2]
            height = across + abs(along) if self.kind == "cylinder" else np.maximum(across - along, along)
        elif self.kind == "ellipsoid":
            height = np.sqrt(((own * sizes) ** 2).sum(1))
        else:
            height = abs(own) @ sizes if self.kind == "box" else (own @ sizes.T).max(1)
        return height + directions @ convert(self.shift) + convert(self.radius)

    def outside(self, point):
        """About how far a point lies outside the shape without its radius."""
        own, sizes = np.linalg.solve(self.turn, point - self.shift), np.asarray(self.sizes)
        if self.kind in ("cylinder", "cone"):
            across, (radius, half) = np.hypot(*own[:2]), sizes
            slant = ((across - radius / 2) * 2 * half + own[2] * radius) / np.hypot(2 * half, radius)
            return max(across - radius, abs(own[2]) - half, slant if self.kind == "cone" else -np.inf)
        if self.kind == "ellipsoid":
            return np.linalg.norm(own - sizes * _in_ball(own, sizes))
        return (abs(own) - sizes).max() if self.kind == "box" else 0.0


def _in_ball(point, sizes):
    low, high = 1e-80 * sizes.max() ** 2, np.linalg.norm(point) * sizes.max() + sizes.max() ** 2
    for _ in range(70):
        middle = np.sqrt(low) * np.sqrt(high)
        low, high = (middle, high) if np.linalg.norm(sizes * point / (middle + sizes**2)) > 1 else (low, middle)
    return sizes * point / (high + sizes**2)


def gaps(p, q, directions, convert=np.asarray):
    """What each direction proves: the signed distance is the greatest of these."""
    directions = convert(directions)
    directions = directions / np.sqrt((directions**2).sum(1))[:, None]
    return -p.highest(-directions, convert) - q.highest(directions, convert)


def best_directions(p, q, rng):
    """Good directions in two or three dimensions, from samples that close in on the best of each family."""
    dimension = len(p.shift)
    starts = [rng.standard_normal((2000, dimension))]
    for axis in (*p.turn.T, *q.turn.T):
        axis = axis / np.linalg.norm(axis)
        starts += [np.r_[[axis, -axis], starts[0][:500] - np.outer(starts[0][:500] @ axis, axis)]]
    best = np.array([it[gaps(p, q, it).argmax()] for it in starts])
    best /= np.linalg.norm(best, axis=1, keepdims=True)
    for spread in np.geomspace(0.1, 1e-13, 40):
        trials = best[:, None] + spread * np.r_[np.zeros((1, dimension)), rng.standard_normal((40, dimension))]
        winners = gaps(p, q, trials.reshape(-1, dimension)).reshape(len(best), -1).argmax(1)
        best = trials[np.arange(len(best)), winners]
    return best


def solve(p, q, **options):
    """A result that the verifier accepts."""
    arguments = {"p": p.made(), "q": q.made(), "pose_p": p.pose, "pose_q": q.pose}
    result = minnorm.closest_pair(**arguments, **options)
    verdict = minnorm.verify(result, **arguments, **{it: options.get(it) for it in ("tol", "cutoff", "signed")})
    assert verdict, verdict.reason
    return result


def assert_bounds_hold(result, p, q, rng, signed):
    floor = Decimal("-inf" if signed else 0)
    proved = gaps(p, q, [result.direction], digits)[0] if result.direction.any() else floor
    assert result.lower_bound <= max(proved, floor) <= result.upper_bound
    assert result.lower_bound <= result.distance <= result.upper_bound
    if len(p.shift) <= 3:
        assert max(gaps(p, q, best_directions(p, q, rng), digits)) <= result.upper_bound


def assert_solves(p, q, rng, signed=True, **options):
    """Optimal, with bounds that hold and points on the surfaces."""
    result = solve(p, q, signed=signed, **options)
    allowed = (options.get("tol") or 1e-12) * result.scale
    assert result.status == "optimal" and result.upper_bound - result.lower_bound <= allowed
    assert_bounds_hold(result, p, q, rng, signed)
    if result.direction.any() or p.radius + q.radius == 0:
        assert p.outside(result.point_p + p.radius * result.direction) <= 1e-12 * result.scale
        assert q.outside(result.point_q - q.radius * result.direction) <= 1e-12 * result.scale
    assert abs(np.linalg.norm(result.point_p - result.point_q) - abs(result.distance)) <= allowed
    return result
