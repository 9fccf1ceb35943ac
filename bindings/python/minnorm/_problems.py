"""The problems that have one answer."""

import operator
from collections.abc import Callable
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._inputs import Floats, gram_entries, packed
from ._options import Options, pack, real_option
from ._polyhedra import polyhedron
from ._poses import Pose, posed
from ._prepared import point_set, two_sets
from ._results import GramResult, OracleResult, PairResult, PointResult, PolyhedronResult, WarmStart
from ._status import report


def min_norm_point(
    points: ArrayLike, *, pose: Pose | None = None, start: ArrayLike | None = None, **options: Unpack[Options]
) -> PointResult:
    """The point of the rows' convex hull that is nearest to the origin.

    pose is (rotation, translation) or a homogeneous matrix. start gives the starting point as one weight per row.
    """
    rows = point_set(points, "points")
    if start is None:
        settings = pack(options) if options else None
    else:
        settings = pack(options, WarmStart(*_start(start, "start", len(rows))))
    raw = _native.hulls(rows if pose is None else posed(rows, pose, "pose"), None, settings)
    if raw[0]:
        report(raw[0], raw[1], options)
    return PointResult(raw, (len(rows),))


def closest_pair(
    p: ArrayLike, q: ArrayLike, *, pose_p: Pose | None = None, pose_q: Pose | None = None,
    start: tuple[ArrayLike, ArrayLike] | None = None, **options: Unpack[Options]
) -> PairResult:
    """A closest pair of points of two convex hulls, in the world frame.

    A pose is (rotation, translation) or a homogeneous matrix. start gives one weight per row of p, and of q.
    """
    first, second = two_sets(p, q)
    counts = len(first), len(second)
    if start is None:
        settings = pack(options) if options else None
    elif len(start) == 2:
        weights = *_start(start[0], "start[0]", counts[0]), *_start(start[1], "start[1]", counts[1])
        settings = pack(options, WarmStart(*weights))
    else:
        raise ValueError("start: must be two arrays of weights, one for p and one for q")
    if pose_p is None and pose_q is None:
        raw = _native.hulls(first, second, settings)
    else:
        raw = _native.hulls(posed(first, pose_p, "pose_p"), posed(second, pose_q, "pose_q"), settings)
    if raw[0]:
        report(raw[0], raw[1], options)
    return PairResult(raw, counts)


def min_norm_gram(gram: ArrayLike, *, gram_error: float | None = None, **options: Unpack[Options]) -> GramResult:
    """The weights of the minimum-norm point, from the matrix of the points' inner products.

    The bounds allow for the rounding of the matrix's own dtype. If its entries are worse than that, gram_error is the
    most by which one may be off, as a share of the product of the two points' lengths.
    """
    entries, element = gram_entries(gram, "gram")
    raw = _native.gram(entries, element, real_option(gram_error, "gram_error"), pack(options))
    report(raw[0], raw[1], options)
    return GramResult(raw, (len(entries),))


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
    raw = _native.polyhedron(parts, pack(options) if options else None)
    report(raw[0], raw[1], options)
    return PolyhedronResult(raw, (len(parts.a), len(parts.a_eq)))


def min_norm_oracle(oracle: Callable[[Floats], ArrayLike], dimension: int, **options: Unpack[Options]) -> OracleResult:
    """The minimum-norm point of a polytope, where oracle(c) returns a vertex v that minimises c @ v."""
    if not callable(oracle):
        raise TypeError("oracle: must be a function from a direction to a vertex")
    size = operator.index(dimension)
    if not 0 < size < 2**28:
        raise ValueError("dimension: must be at least 1 and below 2**28")

    def ask(direction: bytes) -> bytes:
        return packed(oracle(np.frombuffer(direction).copy()), "the oracle's vertex", size).tobytes()

    raw, vertices = _native.oracle(ask, size, pack(options))
    report(raw[0], raw[1], options)
    result = OracleResult(raw, ())
    vars(result)["vertices"] = np.frombuffer(vertices).reshape(-1, size)
    result.counts = (len(result.weights),)
    return result


def _start(value: ArrayLike, name: str, count: int) -> tuple[Any, Floats]:
    weights = packed(value, name, count)
    if not ((weights >= 0).all() and abs(weights.sum() - 1) < 1e-6):
        raise ValueError(f"{name}: must be weights that are not negative and sum to one")
    return np.flatnonzero(weights), weights[weights > 0]
