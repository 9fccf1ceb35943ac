"""Results. Each holds the library's own struct, and makes an array when it is first read."""

from collections.abc import Callable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from . import _native
from ._inputs import Floats, Indices
from ._status import NAMES, report

T = TypeVar("T")


class WarmStart(NamedTuple):
    """What read_warm_start takes from an earlier result."""

    support_p: Indices | None = None
    weights_p: Floats | None = None
    support_q: Indices | None = None
    weights_q: Floats | None = None
    direction: Floats | None = None
    multipliers: Floats | None = None


class Lazy(Generic[T]):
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
        setattr(result, self._name, value)
        return value


class _Number(_native.Field):
    """A field of minnorm_result, by its name there."""

    def __init__(self, name: str, meaning: str) -> None:
        super().__init__(name)
        self.__doc__ = meaning

    def __repr__(self) -> str:
        return "<field>"


def _number(name: str, meaning: str) -> Any:
    return _Number(name, meaning)


def _array(name: str, length: str, meaning: str, dtype: type = np.float64) -> Lazy[Any]:
    """The buffer that one field of minnorm_result points to, as long as another field says."""
    place, count = _native.Field(name).__get__, _native.Field(length).__get__
    return Lazy(lambda result: np.ndarray(count(result), dtype, result._block, place(result)), meaning)


def _vector(name: str, meaning: str) -> Lazy[Floats]:
    return _array(name, "vector_capacity", meaning)


def _support(name: str, point: str) -> Lazy[Indices]:
    return _array(f"{name}.indices", f"{name}.count", f"The rows that make up {point}, by number.", np.int64)


def _weights(name: str, rows: str) -> Lazy[Floats]:
    return _array(f"{name}.weights", f"{name}.count", f"The positive weights of the rows in {rows}. They sum to 1.")


def _dense(count: int, support: Indices, weights: Floats) -> Floats:
    dense = np.zeros(count)
    dense[support] = weights
    return dense


class Result(_native.Answer):
    """The numbers of every answer. lower_bound <= true distance <= upper_bound holds whatever the status."""

    _code: int = _number("status", "")
    _message: str = _number("message", "")

    counts = Lazy[tuple[int, ...]](lambda result: result._rows, "The number of rows of each input.")
    status = Lazy[str](
        lambda result: NAMES[result._code], 'How the solve ended: "optimal", a side of the cutoff, or a limit.'
    )
    distance: Lazy[float] = _number("distance", "The length of the point; 0 at contact. Signed: minus the depth.")
    lower_bound: Lazy[float] = _number("lower_bound", "At most the true value, rounding included.")
    upper_bound: Lazy[float] = _number("upper_bound", "At least the true value, rounding included.")
    point_error: Lazy[float] = _number("point_error", "At least the distance from the point to the true one.")
    scale: Lazy[float] = _number("scale", "The size of the input, such as its longest point. tol is a share of it.")
    iterations: Lazy[int] = _number("iterations", "The solver's steps, which max_iterations limits.")
    passes: Lazy[int] = _number("passes", "Reads of the input; for an oracle, its calls.")
    refinements: Lazy[int] = _number("refinements", "Steps after the recursive method that closed the bounds.")
    hint: Lazy[bytes] = _number("hint", "What a warm start reads in up to three dimensions; opaque.")

    def __getstate__(self) -> dict[str, Any]:
        """Named fields alone, so that a pickle does not depend on the extension module's layout."""
        members = (member for owner in type(self).__mro__ for member in vars(owner).items())
        fields = [name for name, it in members if isinstance(it, (Lazy, _Number)) and not name.startswith("_")]
        return {name: getattr(self, name) for name in fields}

    def __repr__(self) -> str:
        return (
            f"{type(self).__name__}(status={self.status!r}, distance={self.distance!r}, "
            f"bounds=[{self.lower_bound!r}, {self.upper_bound!r}], iterations={self.iterations})"
        )

    def _report(self, options: Mapping[str, Any]) -> None:
        """Raises for an error, and warns the caller of the function that calls this of a limit."""
        report(self._code, self._message, options, stacklevel=4)

    def _warm_start(self) -> WarmStart:
        raise NotImplementedError


class GramResult(Result):
    """The weights of the minimum-norm point, aligned with the rows in support."""

    counts = Lazy[tuple[int, ...]](lambda result: result._rows[:1], "The number of points, alone in a tuple.")
    support = _support("support_p", "the point")
    weights = _weights("support_p", "support")

    def dense_weights(self) -> Floats:
        """One weight per point."""
        return _dense(self.counts[0], self.support, self.weights)

    def _warm_start(self) -> WarmStart:
        return WarmStart(self.support, self.weights, direction=getattr(self, "direction", None))


class PointResult(GramResult):
    """The minimum-norm point of a hull."""

    point = _vector("point", "The point of the hull that is nearest to the origin; signed, that of its surface.")
    direction = _vector("direction", "The unit vector that proves the lower bound; unless signed, zero at distance 0.")


class OracleResult(PointResult):
    """The minimum-norm point of an oracle's polytope. The weights belong to the rows of vertices."""

    vertices: Floats

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "vertices": self.vertices}


class PairResult(Result):
    """The closest pair of two hulls."""

    point = _vector("point", "point_p - point_q.")
    direction = _vector("direction", "The unit vector from Q to P that proves the lower bound; 0 at unsigned contact.")
    point_p = _vector("point_p", "The closest point of P, in the world frame.")
    point_q = _vector("point_q", "The closest point of Q, in the world frame.")
    support_p = _support("support_p", "point_p")
    weights_p = _weights("support_p", "support_p")
    support_q = _support("support_q", "point_q")
    weights_q = _weights("support_q", "support_q")
    offset: Lazy[float] = _number("offset", "The plane direction @ x == offset lies midway between the two points.")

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

    point is the contact, and direction the normal there, from Q towards P; it is zero for shapes that start in contact,
    unless the cast is signed.
    For a miss, P stays on the positive side of the plane direction @ x == offset, and Q on the other.
    """

    time: Lazy[float] = _number("distance", "The time of the first contact; infinite for a miss.")
    violation: Lazy[float] = _number("violation", "At least the shapes' distance at that time, signed or not.")
    point = _vector("point_q", "Where the shapes touch.")

    @property
    def hit(self) -> bool:
        """Whether the shapes touch by max_time."""
        return self.status == "optimal"

    @property
    def depth(self) -> float:
        """With signed=True, how far shapes that start in contact overlap. Moving P by depth * direction parts them."""
        return float((self.point_q - self.point_p) @ self.direction) if self.violation < 0 else 0.0

    def __repr__(self) -> str:
        return super().__repr__().replace("distance=", "time=")


class SweepResult(Result):
    """The first contact along a scene's path. The bounds are for the time, which is infinite if the path is free.

    The status "miss" proves the whole path free. At a limit, hit is False too, and only the part before lower_bound is.
    pair has the two shapes' numbers, the lesser first, or is None. Without a hit the vectors are NaN.
    """

    pair: tuple[int, int] | None
    time: Lazy[float] = _number("distance", "When a pair first comes within the margin, in waypoints from 0.")
    violation: Lazy[float] = _number("violation", "At least the pair's signed distance at that time.")
    point = _vector("point_q", "Where the shapes touch; with a margin, point_q.")
    point_p = _vector("point_p", "The closest point of the pair's first shape.")
    point_q = _vector("point_q", "The closest point of its second shape.")
    direction = _vector("direction", "The normal there, from the second shape towards the first.")

    @property
    def hit(self) -> bool:
        """Whether a contact was found."""
        return self.status == "optimal"

    def __getstate__(self) -> dict[str, Any]:
        return {**super().__getstate__(), "pair": self.pair}

    def __repr__(self) -> str:
        return super().__repr__().replace("distance=", "time=")


class PolyhedronResult(Result):
    """The minimum-norm point of a polyhedron: a.T @ multipliers + a_eq.T @ multipliers_eq + multipliers_bounds.

    With a target, that sum is point - target, and distances and the direction are from the target.
    With the status "infeasible" the sum is zero instead, and the multipliers are a Farkas vector.
    lower_bound is proved. upper_bound, and point_error with it, is proved once each constraint is moved out by
    violation; for the constraints as given it holds to first order.
    """

    point = _vector("point", "The point of the polyhedron that is nearest to the target, or to the origin.")
    direction = _vector("direction", "The unit vector from the target towards the point.")
    violation: Lazy[float] = _number("violation", "At least the distance from the point to any constraint it breaks.")
    _multipliers = _array("multipliers", "multiplier_capacity", "")
    multipliers = Lazy[Floats](lambda it: it._multipliers[:it.counts[0]], "One per row of a; none negative.")
    multipliers_eq = Lazy[Floats](lambda it: it._multipliers[it.counts[0]:sum(it.counts)], "One per row of a_eq.")
    multipliers_bounds = Lazy[Floats](
        lambda it: it._multipliers[sum(it.counts):],
        "One per coordinate: positive at a lower bound, and negative at an upper one.",
    )
    multiplier_remainders: Lazy[Floats] = _array(
        "multiplier_remainders", "multiplier_capacity",
        "What rounding took from multipliers, multipliers_eq and multipliers_bounds, in that order.",
    )

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Release 1.0.0 kept no remainders."""
        vars(self).update(state)
        vars(self).setdefault("multiplier_remainders", np.zeros(sum(self.counts) + len(self.point)))

    def _warm_start(self) -> WarmStart:
        multipliers = np.concatenate([self.multipliers, self.multipliers_eq, self.multipliers_bounds])
        return WarmStart(direction=self.direction, multipliers=multipliers)
