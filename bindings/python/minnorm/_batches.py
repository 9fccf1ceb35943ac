"""Many problems in one native call."""

import dataclasses
import math
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._inputs import Floats, Indices, integers, real
from ._options import Options, pack, real_option
from ._poses import Pose, split_pose, split_poses
from ._prepared import point_sets, two_sets
from ._status import CODES, NAMES, FailedItemWarning, report

_NAME_TABLE = np.array([NAMES[code] for code in sorted(NAMES)])


class Cone(NamedTuple):
    """Marks a shape as rays; or with squares, the shape and the queries as inner products of that element type."""

    squares: Floats | None = None
    element: int = 0
    gram_error: float = 0.0


class Problems(NamedTuple):
    """The inputs of a batch: pairs of shapes, or queries against the only shape."""

    shapes: Any
    rotations: Floats | None
    translations: Floats | None
    pairs: Indices | None = None
    queries: Any = None
    cone: Cone | None = None


class Buffers(NamedTuple):
    """The fields of minnorm_batch."""

    capacity: int
    vector_capacity: int = 0
    support_capacity: int = 0
    statuses: NDArray[np.int32] | None = None
    distances: Floats | None = None
    lower_bounds: Floats | None = None
    upper_bounds: Floats | None = None
    point_errors: Floats | None = None
    points_p: Floats | None = None
    points_q: Floats | None = None
    directions: Floats | None = None
    supports_p: Indices | None = None
    weights_p: Floats | None = None
    supports_q: Indices | None = None
    weights_q: Floats | None = None
    hints: NDArray[np.uint16] | None = None


@dataclasses.dataclass(repr=False, eq=False)
class _Batch:
    """One entry or row per item. A failed item has its error as status, and NaN as distance."""

    codes: NDArray[np.int32]
    distances: Floats
    lower_bounds: Floats
    upper_bounds: Floats
    point_errors: Floats
    directions: Floats
    hints: NDArray[np.uint16]
    passes: int

    @property
    def statuses(self) -> NDArray[np.str_]:
        return _NAME_TABLE.take(self.codes - min(NAMES))

    def __len__(self) -> int:
        return len(self.codes)

    def __repr__(self) -> str:
        names, counts = np.unique(self.statuses, return_counts=True)
        return f"{type(self).__name__}({', '.join(f'{count} {name}' for name, count in zip(names, counts))})"

    def _supports(self) -> tuple[Any, Any]:
        raise NotImplementedError


@dataclasses.dataclass(repr=False, eq=False)
class Projection(_Batch):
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
        if self.supports is None or self.weights is None:
            raise ValueError("the weights were not kept; call project with weights=True")
        dense = np.zeros((len(self), self.count))
        used = self.supports >= 0
        dense[np.nonzero(used)[0], self.supports[used]] = self.weights[used]
        return dense

    def _supports(self) -> tuple[Any, Any]:
        return self.supports, None


@dataclasses.dataclass(repr=False, eq=False)
class PairBatch(_Batch):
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
    return solve_projection(_projections(points, queries, pose), weights, options)


def solve_projection(problems: Problems, weights: bool, options: Mapping[str, Any]) -> Projection:
    (size, dimension), count = problems.shapes[0].shape, len(problems.queries)
    room = min(size, dimension + 1)
    if problems.cone and problems.cone.squares is not None:
        dimension = 0
    nearest, directions = _vector_arrays(2, count, dimension)
    supports, shares = _support_arrays(weights, count, room)
    buffers = Buffers(
        count, dimension, room, points_p=nearest, directions=directions, supports_p=supports, weights_p=shares
    )
    common = _solve(problems, buffers, options, 4)
    return Projection(**common, points=nearest, supports=supports, weights=shares, count=size)


def contains(
    points: ArrayLike, queries: ArrayLike, *, pose: Pose | None = None, **options: Unpack[Options]
) -> NDArray[np.bool_]:
    """Whether each row of queries is in the hull, to rounding; or with a cutoff, within that distance of it.

    tol, delta1 and delta2 have no effect: each solve stops as soon as its answer is certain, and no sooner.
    """
    for name in "tol", "delta1", "delta2":
        if not 0 <= real_option(options.get(name), name) < math.inf:
            raise ValueError(f"{name}: must be finite and not negative")
    cutoff = options.get("cutoff") or 0.0
    problems = _projections(points, queries, pose)
    distances = np.empty(len(problems.queries))
    settings = dict(options, cutoff=cutoff, tol=None, delta1=None, delta2=None)
    code, message, failures, _ = _run(problems, Buffers(len(distances), distances=distances), settings)
    report(code, f"{failures} of {len(distances)} items failed; {message}" if failures else message, options)
    return np.less_equal(distances, cutoff)


def _projections(points: ArrayLike, queries: ArrayLike, pose: Pose | None) -> Problems:
    hull, rows = two_sets(points, queries, ("points", "queries"))
    return Problems([hull], *split_pose(pose, "pose", hull.shape[1]), queries=rows)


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
    count, room = len(indices), min(most, dimension + 1)
    points_p, points_q, directions = _vector_arrays(3, count, dimension)
    own: dict[str, Any] = {"points_p": points_p, "points_q": points_q}
    own["supports_p"], own["weights_p"] = _support_arrays(weights, count, room)
    own["supports_q"], own["weights_q"] = _support_arrays(weights, count, room)
    problems = Problems(sets, *split_poses(poses, "poses", dimension, len(sets)), pairs=indices)
    common = _solve(problems, Buffers(count, dimension, room, directions=directions, **own), options, 3)
    return PairBatch(**common, **own)


def _shapes(shapes: Any) -> Any:
    if isinstance(shapes, np.ndarray) and shapes.ndim == 3:
        return real(shapes, "shapes")
    given = list(shapes)
    return point_sets(given, (f"shapes[{number}]" for number in range(len(given))))


def _vector_arrays(arrays: int, count: int, dimension: int) -> Floats:
    """One block, which the allocator keeps for the next call where it would return several to the system."""
    return np.empty((arrays, count, dimension))


def _support_arrays(wanted: bool, count: int, room: int) -> tuple[Indices | None, Floats | None]:
    return (np.empty((count, room), np.int64), np.empty((count, room))) if wanted else (None, None)


def _earlier(batch: Any) -> Buffers | None:
    if batch is None:
        return None
    if not isinstance(batch, _Batch):
        raise TypeError(f"warm_start: must be the result of an earlier batch, not {type(batch).__name__}")
    supports_p, supports_q = batch._supports()
    room = 0 if supports_p is None else supports_p.shape[1]
    return Buffers(len(batch), support_capacity=room, supports_p=supports_p, supports_q=supports_q, hints=batch.hints)


def _run(problems: Problems, buffers: Buffers, options: Mapping[str, Any]) -> tuple[int, str, int, int]:
    """Returns the call's status and message, the number of failed items, and the passes."""
    return _native.batch(
        problems, len(problems.shapes), isinstance(problems.shapes, list), buffers,
        _earlier(options.get("warm_start")), pack({**options, "warm_start": None}),
    )


def _solve(problems: Problems, buffers: Buffers, options: Mapping[str, Any], stacklevel: int) -> dict[str, Any]:
    """Adds the buffers that all batches have, runs the batch, and returns their fields."""
    count, codes = buffers.capacity, np.empty(buffers.capacity, np.int32)
    common: dict[str, Any] = {
        **{name: np.empty(count) for name in ("distances", "lower_bounds", "upper_bounds", "point_errors")},
        "directions": buffers.directions,
        "hints": np.empty((count, 8), np.uint16),
    }
    buffers = buffers._replace(statuses=codes, **common)
    if buffers.vector_capacity == 0:
        buffers = buffers._replace(directions=None, points_p=None)
    code, message, failures, passes = _run(problems, buffers, options)
    if failures and code != CODES["out_of_memory"]:
        warnings.warn(f"{failures} of {count} items failed; {message}", FailedItemWarning, stacklevel)
    else:
        report(code, message, options, stacklevel + 1)
    if code > CODES["iteration_limit"] and CODES["iteration_limit"] in codes:
        report(CODES["iteration_limit"], message, options, stacklevel + 1)
    return {**common, "codes": codes, "passes": passes}
