"""The first contact of a moving hull with another."""

import math
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._frames import labels
from ._inputs import Floats, packed, real
from ._options import Options, pack, real_option
from ._poses import Pose, posed
from ._prepared import two_sets
from ._results import CastResult


def cast(
    p: ArrayLike, q: ArrayLike, motion: ArrayLike, max_time: float | None = None, *, pose_p: Pose | None = None,
    pose_q: Pose | None = None, **options: Unpack[Options]
) -> CastResult:
    """The least time from 0 to max_time at which P + time * motion touches Q. With one point in p, it casts a ray."""
    result = _native.solve_plain(CastResult, options, p, pose_p, q, pose_q, motion, max_time)
    if result is None:
        result = _native.cast(CastResult, *cast_arguments(p, q, motion, max_time, pose_p, pose_q), pack(options))
    if result._code:
        result._report(options)
    return result


def cast_arguments(
    p: Any, q: Any, motion: ArrayLike, max_time: float | None, pose_p: Pose | None, pose_q: Pose | None
) -> tuple[Any, Any, Floats, float]:
    """The arguments as the solver and the verifier both take them."""
    velocity = real(motion, "motion", p if type(motion) is np.ndarray or labels(p) else q)
    first, second = two_sets(p, q, dimension=velocity.size)
    limit = math.inf if max_time is None else real_option(max_time, "max_time")
    sets = posed(first, pose_p, "pose_p"), posed(second, pose_q, "pose_q")
    return *sets, packed(velocity, "motion", first.shape[1]), limit
