"""The problems that have one answer."""

import operator
from collections.abc import Callable
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._inputs import Floats, Gram, gram_entries, packed
from ._options import Options, pack, real_option
from ._polyhedra import polyhedron
from ._poses import Pose, posed
from ._prepared import point_set, two_sets
from ._results import GramResult, OracleResult, PairResult, PointResult, PolyhedronResult, WarmStart


def min_norm_point(
    points: ArrayLike, *, pose: Pose | None = None, start: ArrayLike | None = None, **options: Unpack[Options]
) -> PointResult:
    """The point of the rows' convex hull that is nearest to the origin.

    pose is (rotation, translation) or a homogeneous matrix. start gives the starting point as one weight per row.
    """
    result = _native.solve_plain(PointResult, options, points, pose) if start is None else None
    if result is None:
        rows = point_set(points, "points")
        weights = None if start is None else WarmStart(*_start(start, "start", len(rows)))
        result = _native.hulls(PointResult, posed(rows, pose, "pose"), None, pack(options, weights))
    if result._code:
        result._report(options)
    return result


def closest_pair(
    p: ArrayLike, q: ArrayLike, *, pose_p: Pose | None = None, pose_q: Pose | None = None,
    start: tuple[ArrayLike, ArrayLike] | None = None, **options: Unpack[Options]
) -> PairResult:
    """A closest pair of points of two convex hulls, in the world frame.

    A pose is (rotation, translation) or a homogeneous matrix. start gives one weight per row of p, and of q.
    """
    result = _native.solve_plain(PairResult, options, p, pose_p, q, pose_q) if start is None else None
    if result is None:
        first, second = two_sets(p, q)
        settings = pack(options, None if start is None else _pair_start(start, len(first), len(second)))
        result = _native.hulls(PairResult, posed(first, pose_p, "pose_p"), posed(second, pose_q, "pose_q"), settings)
    if result._code:
        result._report(options)
    return result


def min_norm_gram(
    gram: ArrayLike, *, gram_error: float | None = None, check: bool = True, **options: Unpack[Options]
) -> GramResult:
    """The weights of the minimum-norm point, from the matrix of the points' inner products.

    The bounds allow for the rounding of the matrix's own dtype. If its entries are worse than that, gram_error is the
    most by which one may be off, as a share of the product of the two points' lengths.
    With check=False the caller vouches that the matrix is symmetric and positive semidefinite, which saves
    factorising it.
    """
    entries = Gram(*gram_entries(gram, "gram"), real_option(gram_error, "gram_error"), not check)
    result = _native.gram(GramResult, entries, pack(options))
    result._report(options)
    return result


def min_norm_polyhedron(
    a: ArrayLike | None = None, b: ArrayLike | None = None, lower: ArrayLike | None = None,
    upper: ArrayLike | None = None, a_eq: ArrayLike | None = None, b_eq: ArrayLike | None = None, *,
    target: ArrayLike | None = None, **options: Unpack[Options]
) -> PolyhedronResult:
    """The shortest x with a @ x >= b, a_eq @ x == b_eq and lower <= x <= upper. Any part may be left out.

    A bound is a number, one number per coordinate, or None for no bound; x >= 0 is lower=0.
    A single row may be a vector, and an entry of b may be -inf. With a target, x is the point nearest to that.
    """
    parts = polyhedron(a, b, lower, upper, a_eq, b_eq, target)
    result = _native.polyhedron(PolyhedronResult, parts, pack(options))
    result._report(options)
    return result


def min_norm_oracle(oracle: Callable[[Floats], ArrayLike], dimension: int, **options: Unpack[Options]) -> OracleResult:
    """The minimum-norm point of a polytope, where oracle(c) returns a vertex v that minimises c @ v."""
    if not callable(oracle):
        raise TypeError("oracle: must be a function from a direction to a vertex")
    size = operator.index(dimension)
    if not 0 < size < 2**28:
        raise ValueError("dimension: must be at least 1 and below 2**28")

    def ask(direction: bytes) -> bytes:
        return packed(oracle(np.frombuffer(direction).copy()), "the oracle's vertex", size).tobytes()

    result, vertices = _native.oracle(OracleResult, ask, size, pack(options))
    result._report(options)
    result.vertices = np.frombuffer(vertices).reshape(-1, size)
    return result


def _pair_start(start: tuple[ArrayLike, ArrayLike], count_p: int, count_q: int) -> WarmStart:
    if len(start) != 2:
        raise ValueError("start: must be two arrays of weights, one for p and one for q")
    return WarmStart(*_start(start[0], "start[0]", count_p), *_start(start[1], "start[1]", count_q))


def _start(value: ArrayLike, name: str, count: int) -> tuple[Any, Floats]:
    weights = packed(value, name, count)
    if not ((weights >= 0).all() and abs(weights.sum() - 1) < 1e-6):
        raise ValueError(f"{name}: must be weights that are not negative and sum to one")
    return np.flatnonzero(weights), weights[weights > 0]
