"""The first contact of a moving hull with another, and of many rays with one."""

import dataclasses
import math
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._frames import labels
from ._inputs import Floats, Indices, packed, real
from ._options import Options, pack, real_option
from ._outputs import Batch, conclude, outputs, request
from ._poses import Pose, posed
from ._prepared import point_sets, two_sets
from ._results import CastResult
from ._status import CODES


@outputs(points="points_q", supports="supports_q", weights="weights_q")
@dataclasses.dataclass(repr=False, eq=False)
class RayBatch(Batch):
    """Where each ray first touches a shape. Each array has an entry or a row per ray.

    hits: whether it does by max_time.
    times, or distances: when; infinite for a miss, and NaN for a ray that failed.
    lower_bounds, upper_bounds: the true times lie between them, as those of a cast do.
    points: the contacts. Those of misses are NaN.
    point_errors: at least the distance from the ray's point at that time to the shape.
    directions: the outward normals there; zero for a ray that starts inside. For a miss, that of a parting plane.
    supports, weights: the rows that make up each contact and their weights, padded with -1 and 0; None unless asked
        for.
    statuses, codes: how each cast ended, by name and by number.
    passes: reads of the data, summed over the rays.
    hints: what a warm start reads; opaque.
    """

    points: Floats
    supports: Indices | None
    weights: Floats | None

    @property
    def times(self) -> Floats:
        return self.distances

    @property
    def hits(self) -> NDArray[np.bool_]:
        return np.equal(self.codes, CODES["optimal"])

    def _supports(self) -> tuple[Any, Any]:
        return None, self.supports


def cast_rays(
    points: ArrayLike, origins: ArrayLike, motions: ArrayLike, max_time: float | None = None,
    pose: Pose | None = None, *, weights: bool = False, **options: Unpack[Options]
) -> RayBatch:
    """The least time from 0 to max_time at which each origin + time * motion touches the hull of the points.

    origins and motions have a row for each ray, or one for all.
    """
    shape, starts, velocities = point_sets((points, origins, motions), ("points", "origins", "motions"))
    size, dimension = shape.shape
    count, room = len(velocities if len(starts) == 1 else starts), min(size, dimension + 1) if weights else 0
    asked = request(RayBatch._BUFFERS, count, dimension, room, options)
    ending = _native.cast_rays(asked, posed(shape, pose, "pose"), starts, velocities, _limit(max_time))
    return conclude(RayBatch, ending, options)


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
    sets = posed(first, pose_p, "pose_p"), posed(second, pose_q, "pose_q")
    return *sets, packed(velocity, "motion", first.shape[1]), _limit(max_time)


def _limit(max_time: float | None) -> float:
    return math.inf if max_time is None else real_option(max_time, "max_time")
