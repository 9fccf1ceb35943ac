"""The problems that have one answer."""

import operator
from collections.abc import Callable
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._inputs import Floats, Pose, matrix, packed, posed, real
from ._options import Options, pack
from ._results import GramResult, OracleResult, PairResult, PointResult, PolyhedronResult
from ._status import report


def min_norm_point(
    points: ArrayLike, *, pose: Pose | None = None, start: ArrayLike | None = None, **options: Unpack[Options]
) -> PointResult:
    """The point of the rows' convex hull that is nearest to the origin.

    pose is (rotation, translation) or a homogeneous matrix. start gives the starting point as one weight per row.
    """
    rows = matrix(points, "points")
    if start is None:
        settings = pack(options) if options else None
    else:
        settings = pack(options, (None, *_start(start, "start", len(rows)), None, None, None, None))
    raw = _native.hulls(rows if pose is None else posed(rows, pose, "pose"), None, settings)
    if raw[0]:
        report(raw[0], raw[1])
    return PointResult(raw, (len(rows),))


def closest_pair(
    p: ArrayLike, q: ArrayLike, *, pose_p: Pose | None = None, pose_q: Pose | None = None,
    start: tuple[ArrayLike, ArrayLike] | None = None, **options: Unpack[Options]
) -> PairResult:
    """A closest pair of points of two convex hulls, in the world frame.

    A pose is (rotation, translation) or a homogeneous matrix. start gives one weight per row of p, and of q.
    """
    first, second = matrix(p, "p"), matrix(q, "q")
    counts = len(first), len(second)
    if start is None:
        settings = pack(options) if options else None
    elif len(start) == 2:
        weights = *_start(start[0], "start[0]", counts[0]), *_start(start[1], "start[1]", counts[1])
        settings = pack(options, (None, *weights, None, None))
    else:
        raise ValueError("start: must be two arrays of weights, one for p and one for q")
    if pose_p is None and pose_q is None:
        raw = _native.hulls(first, second, settings)
    else:
        raw = _native.hulls(posed(first, pose_p, "pose_p"), posed(second, pose_q, "pose_q"), settings)
    if raw[0]:
        report(raw[0], raw[1])
    return PairResult(raw, counts)


def min_norm_gram(gram: ArrayLike, **options: Unpack[Options]) -> GramResult:
    """The weights of the minimum-norm point, from the matrix of the points' inner products."""
    entries = matrix(gram, "gram")
    raw = _native.gram(entries, pack(options))
    report(raw[0], raw[1])
    return GramResult(raw, (len(entries),))


def min_norm_polyhedron(
    a: ArrayLike | None, b: ArrayLike | None, lower: ArrayLike | None = None, upper: ArrayLike | None = None,
    a_eq: ArrayLike | None = None, b_eq: ArrayLike | None = None, **options: Unpack[Options]
) -> PolyhedronResult:
    """The shortest x with a @ x >= b, a_eq @ x == b_eq and lower <= x <= upper.

    A bound is a number, one number per coordinate, or None for no bound; x >= 0 is lower=0.
    """
    rows, sides = _system(a, b, "a", "b")
    rows_eq, sides_eq = _system(a_eq, b_eq, "a_eq", "b_eq")
    if rows is None:
        given = [np.shape(part) for part in (rows_eq, lower, upper) if part is not None and np.ndim(part) > 0]
        if not given:
            raise ValueError("a: is None, so a_eq, lower or upper must be an array that gives the dimension")
        rows = np.empty((0, given[0][-1]))
    dimension = rows.shape[1]
    raw = _native.polyhedron(
        rows, sides, rows_eq, sides_eq, _bound(lower, "lower", dimension), _bound(upper, "upper", dimension),
        pack(options) if options else None,
    )
    report(raw[0], raw[1])
    return PolyhedronResult(raw, (len(rows), 0 if rows_eq is None else len(rows_eq)))


def min_norm_oracle(oracle: Callable[[Floats], ArrayLike], dimension: int, **options: Unpack[Options]) -> OracleResult:
    """The minimum-norm point of a polytope, where oracle(c) returns a vertex v that minimises c @ v."""
    if not callable(oracle):
        raise TypeError("oracle: must be a function from a direction to a vertex")
    size = operator.index(dimension)
    if not 0 < size < 2**28:
        raise ValueError("dimension: must be at least 1 and below 2**28")

    def ask(direction: bytes) -> bytes:
        return packed(oracle(np.frombuffer(direction).copy()), "the oracle's vertex", size).tobytes()

    raw = _native.oracle(ask, size, pack(options))
    report(raw[0], raw[1])
    result = OracleResult(raw, ())
    result.counts = (len(result.weights),)
    return result


def _start(value: ArrayLike, name: str, count: int) -> tuple[Any, Floats]:
    weights = packed(value, name, count)
    if not ((weights >= 0).all() and abs(weights.sum() - 1) < 1e-6):
        raise ValueError(f"{name}: must be weights that are not negative and sum to one")
    return np.flatnonzero(weights), weights[weights > 0]


def _system(rows: ArrayLike | None, sides: ArrayLike | None, name: str, sides_name: str) -> tuple[Any, Floats | None]:
    if rows is None and sides is None:
        return None, None
    if rows is None or sides is None:
        raise ValueError(f"{name} and {sides_name}: give both or neither")
    array = matrix(rows, name)
    return array, packed(sides, sides_name, len(array))


def _bound(value: ArrayLike | None, name: str, dimension: int) -> Floats | None:
    if value is None:
        return None
    array = value if isinstance(value, (int, float)) else real(value, name)
    return np.full(dimension, array, np.float64) if np.ndim(array) == 0 else packed(array, name, dimension)
