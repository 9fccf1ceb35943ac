"""Checks a claimed answer with the library's verifier, which shares no arithmetic with the solvers."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._casts import cast_arguments
from ._inputs import Floats, Indices, integers, packed
from ._options import pack
from ._polyhedra import polyhedron
from ._poses import Pose, posed
from ._prepared import point_set, two_sets
from ._results import Result
from ._status import CODES

_BOTH = {"_p": "_p", "_q": "_q"}


@dataclasses.dataclass(frozen=True)
class Verdict:
    """True if the claim stands. The bounds are what its evidence proves; reason says why it falls."""

    valid: bool
    lower_bound: float
    upper_bound: float
    reason: str

    def __bool__(self) -> bool:
        return self.valid


class Claim(NamedTuple):
    """What read_claim takes. The defaults are how the library is told that something is not stated."""

    code: int
    distance: float
    lower_bound: float
    upper_bound: float
    point_error: float = math.inf
    scale: float = 0.0
    offset: float = math.inf
    violation: float = math.inf
    point: Floats | None = None
    direction: Floats | None = None
    point_p: Floats | None = None
    point_q: Floats | None = None
    support_p: Indices | None = None
    weights_p: Floats | None = None
    support_q: Indices | None = None
    weights_q: Floats | None = None
    multipliers: Floats | None = None
    multiplier_remainders: Floats | None = None


def verify(
    claim: Any, p: ArrayLike, q: ArrayLike | None = None, *, pose_p: Pose | None = None, pose_q: Pose | None = None,
    tol: float | None = None, cutoff: float | None = None, signed: bool = False
) -> Verdict:
    """Checks a result, or any object with a result's attributes, against one hull or two.

    The claim needs status, distance, both bounds, the direction, and the supports with their weights.
    Whatever else it states is checked too, but for the upper bound of a penetration. A negative distance is signed.
    """
    first, second = (point_set(p, "p"), None) if q is None else two_sets(p, q)
    second = None if second is None else posed(second, pose_q, "pose_q")
    fields = _stated(claim, first.shape[1]) | _supports(claim, {"_p": ""} if q is None else _BOTH)
    options = pack({"tol": tol, "cutoff": cutoff, "signed": signed or claim.distance < 0})
    return _verdict(_native.verify(Result, Claim(**fields), options, posed(first, pose_p, "pose_p"), second))


def verify_cast(
    claim: Any, p: ArrayLike, q: ArrayLike, motion: ArrayLike, max_time: float | None = None, *,
    pose_p: Pose | None = None, pose_q: Pose | None = None, tol: float | None = None
) -> Verdict:
    """Checks a result of cast, or any object with its attributes. The verdict's bounds are times."""
    arguments = cast_arguments(p, q, motion, max_time, pose_p, pose_q)
    fields = _stated(claim, len(arguments[2]), "time") | _supports(claim, _BOTH)
    return _verdict(_native.verify(Result, Claim(**fields), pack({"tol": tol}), *arguments))


def verify_polyhedron(
    claim: Any, a: ArrayLike | None = None, b: ArrayLike | None = None, lower: ArrayLike | None = None,
    upper: ArrayLike | None = None, a_eq: ArrayLike | None = None, b_eq: ArrayLike | None = None, *,
    target: ArrayLike | None = None, tol: float | None = None, cutoff: float | None = None
) -> Verdict:
    """Checks a result of min_norm_polyhedron, or any object with its attributes, against the arguments of the solve.

    The claim needs status, distance, both bounds, the multipliers and, unless it is "infeasible", the point.
    The verdict's lower bound is proved. Its upper bound prices the point's violations to first order.
    """
    parts = polyhedron(a, b, lower, upper, a_eq, b_eq, target)
    dimension = parts.a.shape[1]
    fields = _stated(claim, dimension)
    lengths = {"multipliers": len(parts.a), "multipliers_eq": len(parts.a_eq), "multipliers_bounds": dimension}
    multipliers = np.concatenate([
        packed(getattr(claim, name, np.zeros(length)), f"claim.{name}", length) for name, length in lengths.items()
    ])
    remainders = getattr(claim, "multiplier_remainders", None)
    if remainders is not None:
        fields["multiplier_remainders"] = packed(remainders, "claim.multiplier_remainders", len(multipliers))
    options = pack({"tol": tol, "cutoff": cutoff})
    return _verdict(_native.verify_polyhedron(Result, Claim(**fields, multipliers=multipliers), options, parts))


def _supports(claim: Any, suffixes: dict[str, str]) -> dict[str, Any]:
    """The supports and weights of each side, whose attributes end in the suffix."""
    fields: dict[str, Any] = {}
    for side, suffix in suffixes.items():
        rows = integers(getattr(claim, "support" + suffix), "claim.support" + suffix).ravel()
        fields["support" + side] = rows
        fields["weights" + side] = packed(getattr(claim, "weights" + suffix), "claim.weights" + suffix, len(rows))
    return fields


def _stated(claim: Any, dimension: int, measure: str = "distance") -> dict[str, Any]:
    """The status, numbers and vectors that a claim has."""
    if claim.status not in CODES:
        raise ValueError(f"claim.status: {claim.status!r} is not a status")
    fields: dict[str, Any] = {name: getattr(claim, name) for name in ("lower_bound", "upper_bound")}
    fields["distance"] = getattr(claim, measure)
    fields["code"] = CODES[claim.status]
    for name in ("point_error", "scale", "offset", "violation"):
        if getattr(claim, name, None) is not None:
            fields[name] = getattr(claim, name)
    for name in ("point", "direction", "point_p", "point_q"):
        if getattr(claim, name, None) is not None:
            fields[name] = packed(getattr(claim, name), f"claim.{name}", dimension)
    # A value that was stated must not read as the mark for none.
    if fields.get("scale") == 0:
        fields["scale"] = math.ulp(0.0)
    if fields.get("offset") == math.inf:
        fields["offset"] = -math.inf
    return fields


def _verdict(proven: Result) -> Verdict:
    if proven._code < 0 and proven.status != "refuted":
        proven._report({})
    return Verdict(proven._code >= 0, proven.lower_bound, proven.upper_bound, proven._message)
