"""The first contact of a moving hull with another."""

import math
from typing import Any, Unpack

from numpy.typing import ArrayLike

from . import _native
from ._inputs import Pose, packed, posed
from ._options import Options, pack, real_option
from ._prepared import point_set
from ._results import CastResult
from ._status import report


def cast(
    p: ArrayLike, q: ArrayLike, motion: ArrayLike, max_time: float | None = None, *, pose_p: Pose | None = None,
    pose_q: Pose | None = None, **options: Unpack[Options]
) -> CastResult:
    """The least time from 0 to max_time at which P + time * motion touches Q. With one point in p, it casts a ray."""
    first, second = point_set(p, "p"), point_set(q, "q")
    raw = _native.cast(*scene(first, second, motion, max_time, pose_p, pose_q), None, pack(options))
    report(raw[0], raw[1], options)
    return CastResult(raw, (len(first), len(second)))


def scene(
    p: Any, q: Any, motion: ArrayLike, max_time: float | None, pose_p: Pose | None, pose_q: Pose | None
) -> tuple[Any, Any, Any, float]:
    """A cast's arguments, as the solver and the verifier both take them."""
    limit = math.inf if max_time is None else real_option(max_time, "max_time")
    return posed(p, pose_p, "pose_p"), posed(q, pose_q, "pose_q"), packed(motion, "motion", p.shape[1]), limit
