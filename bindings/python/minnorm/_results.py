"""Results. Each keeps what the extension module returned and decodes a field when it is first read."""

from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ._inputs import Floats, Indices
from ._status import NAMES

T = TypeVar("T")

# The places in the tuple that finish builds in module.c. A record with names would cost more than a 3D solve.
(
    _STATUS, _MESSAGE, _BLOCK, _DISTANCE, _LOWER_BOUND, _UPPER_BOUND, _POINT_ERROR, _SCALE, _OFFSET, _VIOLATION,
    _ITERATIONS, _PASSES, _REFINEMENTS, _DIMENSION, _ROOM_P, _COUNT_P, _ROOM_Q, _COUNT_Q, _HINT,
) = range(19)


class WarmStart(NamedTuple):
    """What read_warm_start takes from an earlier result."""

    support_p: Indices | None = None
    weights_p: Floats | None = None
    support_q: Indices | None = None
    weights_q: Floats | None = None
    direction: Floats | None = None
    multipliers: Floats | None = None


class _Field(Generic[T]):
    """A field that is decoded once; building every array up front would cost more than a 3D solve."""

    def __init__(self, decode: Callable[[Any], Any], meaning: str) -> None:
        self._decode = decode
        self.__doc__ = meaning

    def __repr__(self) -> str:
        return "<field>"

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: Any, owner: type) -> T:
        if result is None:
            return self  # type: ignore[return-value]
        value: T = self._decode(result)
        result.__dict__[self._name] = value
        return value


def _number(place: int, meaning: str) -> Any:
    return _Field(lambda result: result._raw[place], meaning)


def _vector(place: int, meaning: str) -> _Field[Floats]:
    return _Field(lambda result: result._words(place * result._raw[_DIMENSION], result._raw[_DIMENSION]), meaning)


def _support(side: int, point: str) -> _Field[Indices]:
    return _Field(lambda result: result._listed(side, 0).view(np.int64), f"The rows that make up {point}, by number.")


def _weights(side: int, rows: str) -> _Field[Floats]:
    return _Field(lambda result: result._listed(side, 1), f"The positive weights of the rows in {rows}. They sum to 1.")


def _dense(count: int, support: Indices, weights: Floats) -> Floats:
    dense = np.zeros(count)
    dense[support] = weights
    return dense


class Result:
    """The numbers of every answer. lower_bound <= true distance <= upper_bound holds whatever the status.

    counts holds the number of rows of each input.
    """

    _VECTORS = 0

    status = _Field[str](
        lambda result: NAMES[result._raw[_STATUS]], 'How the solve ended: "optimal", a side of the cutoff, or a limit.'
    )
    distance: _Field[float] = _number(_DISTANCE, "The length of the point; 0 at contact. Signed: minus the depth.")
    lower_bound: _Field[float] = _number(_LOWER_BOUND, "At most the true value, rounding included.")
    upper_bound: _Field[float] = _number(_UPPER_BOUND, "At least the true value, rounding included.")
    point_error: _Field[float] = _number(_POINT_ERROR, "At least the distance from the point to the true one.")
    scale: _Field[float] = _number(_SCALE, "The size of the input, such as its longest point. tol is a share of it.")
    iterations: _Field[int] = _number(_ITERATIONS, "The solver's steps, which max_iterations limits.")
    passes: _Field[int] = _number(_PASSES, "Reads of the input; for an oracle, its calls.")
    refinements: _Field[int] = _number(_REFINEMENTS, "Steps after the recursive method that closed the bounds.")
    hint: _Field[bytes] = _number(_HINT, "What a warm start reads in up to three dimensions; opaque.")

    def __init__(self, raw: tuple[Any, ...], counts: tuple[int, ...]) -> None:
        self._raw = raw
        self.counts = counts

    def __getstate__(self) -> dict[str, Any]:
        """Named fields alone, so that a pickle does not depend on the extension module's layout."""
        fields = [name for owner in type(self).__mro__ for name, it in vars(owner).items() if isinstance(it, _Field)]
        return {name: getattr(self, name) for name in [*fields, "counts"]}

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}(status={self.status!r}, distance={self.distance!r}, "
            f"bounds=[{self.lower_bound!r}, {self.upper_bound!r}], iterations={self.iterations})"
        )

    def _words(self, first: int, count: int) -> Floats:
        return np.frombuffer(self._raw[_BLOCK], np.float64, count, 8 * first)

    def _listed(self, side: int, column: int) -> Floats:
        raw = self._raw
        first = self._VECTORS * raw[_DIMENSION] + 2 * side * raw[_ROOM_P] + column * raw[_ROOM_Q if side else _ROOM_P]
        return self._words(first, raw[_COUNT_Q if side else _COUNT_P])

    def _extra(self, first: int, count: int) -> Floats:
        return self._words(self._VECTORS * self._raw[_DIMENSION] + 2 * self._raw[_ROOM_P] + first, count)

    def _warm_start(self) -> WarmStart:
        raise NotImplementedError


class GramResult(Result):
    """The weights of the minimum-norm point, aligned with the rows in support."""

    support = _support(0, "the point")
    weights = _weights(0, "support")

    def dense_weights(self) -> Floats:
        """One weight per point."""
        return _dense(self.counts[0], self.support, self.weights)

    def _warm_start(self) -> WarmStart:
        return WarmStart(self.support, self.weights, direction=getattr(self, "direction", None))


class PointResult(GramResult):
    """The minimum-norm point of a hull."""

    _VECTORS = 2

    point = _vector(0, "The point of the hull that is nearest to the origin; signed, that of its surface.")
    direction = _vector(1, "The unit vector that proves the lower bound; unless signed, zero at distance 0.")


class OracleResult(PointResult):
    """The minimum-norm point of an oracle's polytope. The weights belong to the rows of vertices."""

    vertices: Floats

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "vertices": self.vertices}


class PairResult(Result):
    """The closest pair of two hulls."""

    _VECTORS = 4

    point = _vector(0, "point_p - point_q.")
    direction = _vector(1, "The unit vector from Q towards P that proves the lower bound; unless signed, 0 at contact.")
    point_p = _vector(2, "The closest point of P, in the world frame.")
    point_q = _vector(3, "The closest point of Q, in the world frame.")
    support_p = _support(0, "point_p")
    weights_p = _weights(0, "support_p")
    support_q = _support(1, "point_q")
    weights_q = _weights(1, "support_q")
    offset: _Field[float] = _number(_OFFSET, "The plane direction @ x == offset lies midway between the two points.")

    @property
    def normal(self) -> Floats:
        """With offset, the maximum-margin plane normal @ x == offset. P lies on its positive side."""
        return self.direction

    def dense_weights(self) -> tuple[Floats, Floats]:
        """One weight per point of P, and one per point of Q."""
        count_p, count_q = self.counts
        return _dense(count_p, self.support_p, self.weights_p), _dense(count_q, self.support_q, self.weights_q)

    def _warm_start(self) -> WarmStart:
        return WarmStart(self.support_p, self.weights_p, self.support_q, self.weights_q, self.direction)


class CastResult(PairResult):
    """The first contact of a moving hull with another. The bounds are for the time, which is infinite for a miss.

    point is the contact, and direction the normal there, from Q towards P; it is zero for shapes that start in contact.
    For a miss, P stays on the positive side of the plane direction @ x == offset, and Q on the other.
    """

    time: _Field[float] = _number(_DISTANCE, "The time of the first contact; infinite for a miss.")
    violation: _Field[float] = _number(_VIOLATION, "At least the distance between the shapes at that time.")
    point = _vector(3, "Where the shapes touch.")

    @property
    def hit(self) -> bool:
        """Whether the shapes touch by max_time."""
        return self.status == "optimal"

    def __repr__(self) -> str:
        return super().__repr__().replace("distance=", "time=")


class PolyhedronResult(Result):
    """The minimum-norm point of a polyhedron: a.T @ multipliers + a_eq.T @ multipliers_eq + multipliers_bounds.

    With a target, that sum is point - target, and distances and the direction are from the target.
    With the status "infeasible" the sum is zero instead, and the multipliers are a Farkas vector.
    lower_bound is proved. upper_bound, and point_error with it, is proved once each constraint is moved out by
    violation; for the constraints as given it holds to first order.
    """

    _VECTORS = 2

    point = _vector(0, "The point of the polyhedron that is nearest to the target, or to the origin.")
    direction = _vector(1, "The unit vector from the target towards the point.")
    violation: _Field[float] = _number(_VIOLATION, "At least the distance from the point to any constraint it breaks.")
    multipliers = _Field[Floats](lambda result: result._extra(0, result.counts[0]), "One per row of a; none negative.")
    multipliers_eq = _Field[Floats](lambda result: result._extra(*result.counts), "One per row of a_eq.")
    multipliers_bounds = _Field[Floats](
        lambda result: result._extra(sum(result.counts), len(result.point)),
        "One per coordinate: positive at a lower bound, and negative at an upper one.",
    )
    multiplier_remainders = _Field[Floats](
        lambda result: result._extra(result._constraints, result._constraints),
        "What rounding took from multipliers, multipliers_eq and multipliers_bounds, in that order.",
    )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Release 1.0.0 kept no remainders."""
        vars(self).update(state)
        vars(self).setdefault("multiplier_remainders", np.zeros(self._constraints))

    @property
    def _constraints(self) -> int:
        return sum(self.counts) + len(self.point)

    def _warm_start(self) -> WarmStart:
        multipliers = np.concatenate([self.multipliers, self.multipliers_eq, self.multipliers_bounds])
        return WarmStart(direction=self.direction, multipliers=multipliers)
