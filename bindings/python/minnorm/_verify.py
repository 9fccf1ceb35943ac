"""Checks a claimed answer with the library's verifier, which shares no arithmetic with the solvers."""

import dataclasses
import math
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._inputs import Pose, integers, matrix, packed, posed
from ._options import pack
from ._status import CODES, report


@dataclasses.dataclass(frozen=True)
class Verdict:
    """True if the claim stands. The bounds are what its weights and direction prove; reason says why it falls."""

    valid: bool
    lower_bound: float
    upper_bound: float
    reason: str

    def __bool__(self) -> bool:
        return self.valid


def verify(
    claim: Any, p: ArrayLike, q: ArrayLike | None = None, *, pose_p: Pose | None = None, pose_q: Pose | None = None,
    tol: float | None = None, cutoff: float | None = None
) -> Verdict:
    """Checks a result, or any object with a result's attributes, against one hull or two.

    The claim needs status, distance, both bounds, the direction, and the supports with their weights.
    """
    first = matrix(p, "p")
    second = None if q is None else posed(matrix(q, "q"), pose_q, "pose_q")
    if claim.status not in CODES:
        raise ValueError(f"claim.status: {claim.status!r} is not a status")

    def vector(name: str) -> Any:
        value = getattr(claim, name, None)
        return None if value is None else packed(value, f"claim.{name}", first.shape[1])

    def support(suffix: str) -> tuple[Any, Any]:
        rows = integers(getattr(claim, "support" + suffix), "claim.support" + suffix).ravel()
        return rows, packed(getattr(claim, "weights" + suffix), "claim.weights" + suffix, len(rows))

    supports = (*support(""), None, None) if q is None else (*support("_p"), *support("_q"))
    code, message, _, _, lower, upper, *_ = _native.verify(
        posed(first, pose_p, "pose_p"), second, (None, *supports, vector("direction"), None),
        vector("point"), vector("point_p"), vector("point_q"), CODES[claim.status], claim.distance,
        claim.lower_bound, claim.upper_bound, getattr(claim, "point_error", math.inf),
        pack({"tol": tol, "cutoff": cutoff}),
    )
    if code < 0 and code != CODES["refuted"]:
        report(code, message)
    return Verdict(code >= 0, lower, upper, message)
