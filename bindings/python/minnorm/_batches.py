"""Projections onto a hull and closest pairs, many in one native call."""

import dataclasses
from collections.abc import Iterable
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._inputs import Floats, Indices, integers, real
from ._options import Options
from ._outputs import Batch, conclude, outputs, request
from ._poses import Pose, posed, split_poses
from ._prepared import point_sets, two_sets
from ._results import Result


@outputs(points="points_p", supports="supports_p", weights="weights_p")
@dataclasses.dataclass(repr=False, eq=False)
class Projection(Batch):
    """The nearest point of a hull or a cone to each query. Each array has an entry or a row per query.

    points: the nearest points.
    distances: from the queries to those; 0 for a query inside, and NaN for one that failed.
    lower_bounds, upper_bounds: the true distances lie between them, rounding included.
    point_errors: at least the distance from each point to the true one.
    directions: unit vectors from the queries towards the points; zero for a query inside.
    supports, weights: the rows that make up each point and their weights, padded with -1 and 0; None unless asked for.
    statuses, codes: how each solve ended, by name and by number.
    count: the number of points of the hull, or rays of the cone.
    passes: reads of the data, summed over the queries.
    hints: what a warm start reads; opaque.
    """

    points: Floats
    supports: Indices | None
    weights: Floats | None
    count: int

    def dense_weights(self) -> Floats:
        """One row per query, with one weight per point of the hull or ray of the cone."""
        dense = self._outputs.dense_weights(self.count) if hasattr(self, "_outputs") else None
        if dense is not None:
            return dense
        if self.supports is None or self.weights is None:
            raise ValueError("the weights were not kept; call project with weights=True")
        dense = np.zeros((len(self), self.count))
        used = self.supports >= 0
        dense[np.nonzero(used)[0], self.supports[used]] = self.weights[used]
        return dense

    def _supports(self) -> tuple[Any, Any]:
        return self.supports, None


@outputs()
@dataclasses.dataclass(repr=False, eq=False)
class PairBatch(Batch):
    """The closest points of each pair of shapes. Each array has an entry or a row per pair.

    points_p, points_q: the closest points of the first and the second shapes, in the world frame.
    distances: between those; 0 at contact, negative for a signed overlap, and NaN for a pair that failed.
    lower_bounds, upper_bounds: the true distances lie between them, rounding included.
    point_errors: at least the distance from each points_p - points_q to the true one.
    directions: unit vectors from the second shapes towards the first; unless signed, zero at contact.
    supports_p, weights_p, supports_q, weights_q: the rows that make up each closest point and their weights, padded
        with -1 and 0; None unless asked for.
    statuses, codes: how each solve ended, by name and by number.
    passes: reads of the data, summed over the pairs.
    hints: what a warm start reads; opaque.
    """

    points_p: Floats
    points_q: Floats
    supports_p: Indices | None
    weights_p: Floats | None
    supports_q: Indices | None
    weights_q: Floats | None

    def _supports(self) -> tuple[Any, Any]:
        return self.supports_p, self.supports_q


def project(
    points: ArrayLike, queries: ArrayLike, *, weights: bool = False, pose: Pose | None = None,
    **options: Unpack[Options]
) -> Projection:
    """The nearest point of one hull to each row of queries. With weights, the supports and weights are kept too."""
    hull, rows = two_sets(points, queries, ("points", "queries"))
    size, dimension = hull.shape
    asked = request(Projection._BUFFERS, len(rows), dimension, min(size, dimension + 1) if weights else 0, options)
    result = conclude(Projection, _native.project(asked, posed(hull, pose, "pose"), rows), options)
    result.count = size
    return result


def contains(
    points: ArrayLike, queries: ArrayLike, *, pose: Pose | None = None, **options: Unpack[Options]
) -> NDArray[np.bool_]:
    """Whether each row of queries is in the hull, to rounding; or with a cutoff, within that distance of it.

    tol, delta1 and delta2 have no effect: each solve stops as soon as its answer is certain, and no sooner.
    """
    hull, rows = two_sets(points, queries, ("points", "queries"))
    inside = np.empty(len(rows), np.bool_)
    # An earlier batch is accepted, as by project, but the work that the queries share saves more.
    settings = request(0, 0, 0, 0, options)[-1]
    _native.contains(Result, posed(hull, pose, "pose"), rows, inside, settings)._report(options)
    return inside


def closest_pairs(
    shapes: Iterable[ArrayLike] | ArrayLike, pairs: Iterable[ArrayLike] | ArrayLike,
    poses: Iterable[Pose | None] | Pose | None = None, *, weights: bool = False, **options: Unpack[Options]
) -> PairBatch:
    """closest_pair of shapes[i] and shapes[j] for each row (i, j) of pairs.

    poses has one pose per shape: as a list, as a stack of matrices, or as (rotations, translations).
    """
    sets = _shapes(shapes)
    indices = integers(pairs, "pairs")
    if indices.size and (indices.ndim != 2 or indices.shape[1] != 2):
        raise ValueError(f"pairs: has shape {indices.shape}; give two shape numbers per row")
    sizes = {sets.shape[1:]} if isinstance(sets, np.ndarray) else {shape.shape for shape in sets}
    if len({size[1] for size in sizes}) > 1:
        raise ValueError(f"shapes: mixes the dimensions {sorted({size[1] for size in sizes})}")
    most, dimension = max(sizes, default=(0, 0))
    room = min(max(most, 1), dimension + 1) if weights else 0
    rotations, translations = split_poses(poses, "poses", dimension, len(sets))
    asked = request(PairBatch._BUFFERS, len(indices), dimension, room, options)
    ending = _native.closest_pairs(asked, sets, len(sets), rotations, translations, indices)
    return conclude(PairBatch, ending, options)


def _shapes(shapes: Any) -> Any:
    if isinstance(shapes, np.ndarray) and shapes.ndim == 3:
        return real(shapes, "shapes")
    given = list(shapes)
    return point_sets(given, (f"shapes[{number}]" for number in range(len(given))))
