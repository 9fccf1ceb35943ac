"""N1 and N2 on Dask arrays. The data stays in its chunks; only each round's lowest rows travel to the client."""

import functools
import math
import re
import sys
import time
import uuid
from collections.abc import Callable
from typing import Any, NamedTuple, TypedDict, Unpack, cast

import dask
import dask.array
import numpy as np

from . import _frames, _native, _problems
from ._inputs import Floats, Indices, matrix
from ._options import pack
from ._prepared import PreparedHull
from ._results import GramResult, PairResult, PointResult
from ._status import CODES, report

__all__ = ["Round", "RoundOptions", "closest_pair", "min_norm_point"]

# Scans per merging task: what reaches any one task stays small, however many chunks there are.
_FAN_IN = 16
# Seconds after which a run counts as long, and shows its progress unasked.
_QUIET_TIME = 5.0
# Relative fall in distance that is worth another round once the bounds have closed.
_PROGRESS = 1e-13


class Round(NamedTuple):
    """The state after one pass over the data."""

    number: int
    lower_bound: float
    upper_bound: float
    rows_held: int


class RoundOptions(TypedDict, total=False):
    """tol, cutoff and threads are as in memory. progress is True, False or a function of each Round."""

    tol: float | None
    cutoff: float | None
    threads: int | None
    max_rounds: int | None
    progress: bool | Callable[[Round], object] | None


def min_norm_point(points: Any, **options: Unpack[RoundOptions]) -> PointResult:
    """minnorm.min_norm_point for a Dask array or frame, or a stored array. The result's passes are the rounds."""
    return cast(PointResult, _solve([_Hull(points, "points", 1)], options))


def closest_pair(p: Any, q: Any, **options: Unpack[RoundOptions]) -> PairResult:
    """minnorm.closest_pair for two such arrays. The result's passes are the rounds."""
    hulls = [_Hull(p, "p", 1), _Hull(q, "q", -1, _frames.column_order(q, p, "q"))]
    if hulls[0].dimension != hulls[1].dimension:
        raise ValueError(f"q: has {hulls[1].dimension} columns where {hulls[0].dimension} are expected")
    return cast(PairResult, _solve(hulls, options))


class _Scan(NamedTuple):
    """The lowest rows of some chunks. No row of theirs is below the floor, or longer than the scale."""

    rows: Indices
    points: Floats
    heights: Floats
    floor: float
    scale: float


class _Chunk(NamedTuple):
    """Where a chunk belongs, and the shape that its array declares for it."""

    name: str
    first: int
    length: int
    dimension: int


def _scan(block: Any, chunk: _Chunk, direction: Floats, keep: int, threads: int | None) -> _Scan:
    points = matrix(block, chunk.name)
    if points.shape != (chunk.length, chunk.dimension):
        raise ValueError(
            f"{chunk.name}: the chunk at row {chunk.first} has shape {points.shape} where the array declares "
            f"{(chunk.length, chunk.dimension)}; give map_blocks the chunks that its function returns"
        )
    if chunk.length == 0:
        return _Scan(np.empty(0, np.int64), points, np.empty(0), math.inf, 0.0)

    def lowest(along: Floats, count: int) -> GramResult:
        rows = _native.lowest(GramResult, points, np.array(along), count, pack({"threads": threads}))
        report(rows._code, re.sub(
            r"^points(.* row )(\d+)", lambda it: f"{chunk.name}{it[1]}{int(it[2]) + chunk.first}", rows._message
        ), {})
        return rows

    found = lowest(direction, keep)
    rows, heights = found.support, found.weights
    if len(rows) < len(points) and len(np.unique(heights)) < keep // 4:
        # Copies have crowded out the other rows. Heights along a second, arbitrary direction tell which are copies.
        arbitrary = np.random.default_rng(0).standard_normal(chunk.dimension)
        every_height, marks = (_by_row(lowest(along, len(points))) for along in (direction, arbitrary))
        distinct = np.unique(marks, return_index=True)[1]
        rows = distinct[np.argsort(every_height[distinct], kind="stable")[:keep]]
        # Rows that differ by less than the marks' rounding count as copies, so the very lowest is named again.
        rows = np.union1d(rows, every_height.argmin())
        heights = every_height[rows]
    return _Scan(rows + chunk.first, points[rows], heights, found.lower_bound, found.scale)


def _by_row(found: GramResult) -> Floats:
    """The heights of a scan that kept every row."""
    heights = np.empty(len(found.support))
    heights[found.support] = found.weights
    return heights


def _merge(keep: int, *scans: _Scan) -> _Scan:
    rows = np.concatenate([scan.rows for scan in scans])
    points = np.concatenate([scan.points for scan in scans])
    heights = np.concatenate([scan.heights for scan in scans])
    whole_rows = np.ascontiguousarray(points).view(f"V{points.shape[1] * points.itemsize}").ravel()
    distinct = np.sort(np.unique(whole_rows, return_index=True)[1])
    kept = distinct[np.argsort(heights[distinct], kind="stable")[:keep]]
    floor, scale = min(scan.floor for scan in scans), max(scan.scale for scan in scans)
    return _Scan(rows[kept], points[kept], heights[kept], floor, scale)


def _lazy(points: Any, name: str) -> Any:
    """A Dask array of the points, made without reading those that are not in this process's memory yet."""
    if isinstance(points, dask.array.Array):
        return points
    if isinstance(points, PreparedHull) and points.radius:
        raise ValueError(f"{name}: cannot have a radius; subtract it from the distance")
    if hasattr(type(points), "to_dask_array"):
        return _from_partitions(points, name) if points.ndim == 2 else points.to_dask_array()
    if all(hasattr(points, attribute) for attribute in ("chunks", "dtype", "shape")):
        return dask.array.from_array(points, name=False)
    return _from_views(points if isinstance(points, np.ndarray) and points.ndim == 2 else matrix(points, name))


def _from_partitions(frame: Any, name: str) -> Any:
    """Dask's own conversion boxes nullable numbers, and fails on chosen columns of a Parquet file."""
    blocks = [dask.delayed(matrix)(partition, name) for partition in frame.to_delayed()]
    shape = (math.nan, len(frame.columns))
    return dask.array.concatenate([dask.array.from_delayed(block, shape, np.float64) for block in blocks])


def _from_views(array: Any) -> Any:
    """Dask's from_array copies an array, even one that is mapped from a disk."""
    if array.size == 0:
        return dask.array.empty(array.shape)
    chunks = dask.array.core.normalize_chunks(("auto", -1), array.shape, dtype=np.dtype(np.float64))
    key, ends = f"points-{uuid.uuid4().hex}", np.cumsum(chunks[0])
    graph = {(key, number, 0): view for number, view in enumerate(np.split(array, ends[:-1]))}
    return dask.array.Array(graph, key, chunks, array.dtype)


class _Hull:
    """A Dask array, and the rows of it that the client holds."""

    def __init__(self, points: Any, name: str, sign: int, column_order: list[int] | None = None) -> None:
        array = _lazy(points, name)
        if array.ndim != 2:
            raise ValueError(f"{name}: has {array.ndim} dimensions; reshape it to two, with one point per row")
        if math.isnan(array.size):
            array = array.copy().compute_chunk_sizes()
        if array.size == 0:
            raise ValueError(f"{name}: is empty, with shape {array.shape}")
        array = array.rechunk({1: -1})
        array = array if column_order is None else array[:, column_order].rechunk({1: -1})
        self.sign, (self.count, self.dimension) = sign, array.shape
        counts = array.chunks[0]
        places = zip(array.to_delayed().ravel(), np.cumsum([0, *counts]).tolist(), counts)
        self.chunks = [(block, _Chunk(name, first, count, self.dimension)) for block, first, count in places]
        self.rows: Indices = np.empty(0, np.int64)
        self.points: Floats = np.empty((0, self.dimension))

    def plan_scan(self, direction: Floats, threads: int | None) -> Any:
        keep, along = 8 * self.dimension + 256, self.sign * direction
        # Dask would take a tuple among the arguments apart, so the chunk is bound beforehand.
        tasks = [
            dask.delayed(functools.partial(_scan, chunk=chunk))(block, direction=along, keep=keep, threads=threads)
            for block, chunk in self.chunks
        ]
        while len(tasks) > 1:
            tasks = [dask.delayed(_merge)(keep, *tasks[i:i + _FAN_IN]) for i in range(0, len(tasks), _FAN_IN)]
        return tasks[0]

    def hold(self, scan: _Scan) -> bool:
        """Appends the rows that are new, so that an earlier answer's support stays a valid warm start."""
        new = ~np.isin(scan.rows, self.rows)
        self.rows = np.concatenate([self.rows, scan.rows[new]])
        self.points = np.concatenate([self.points, scan.points[new]])
        return bool(new.any())


def _solve(hulls: list[_Hull], options: RoundOptions) -> Any:
    for unknown in options.keys() - RoundOptions.__optional_keys__:
        raise TypeError(f"unexpected keyword {unknown!r}; the options are {', '.join(RoundOptions.__annotations__)}")
    tol, cutoff, max_rounds = options.get("tol"), options.get("cutoff"), options.get("max_rounds")
    # The smallest problem lets the library refuse a bad option before any data is read.
    _problems.min_norm_point([[0]], tol=tol, cutoff=cutoff, threads=options.get("threads"))
    if max_rounds is not None and max_rounds < 2:
        raise ValueError("max_rounds: must be at least 2, one to start and one to prove")
    solve: Any = _problems.min_norm_point if len(hulls) == 1 else _problems.closest_pair
    show = _display(options.get("progress"))
    tolerance = tol or max(1e-12, 1e-15 * hulls[0].dimension)

    def scan(direction: Floats) -> tuple[float, float, bool]:
        scans = dask.compute(*(hull.plan_scan(direction, options.get("threads")) for hull in hulls))
        floor = max(math.nextafter(sum(it.floor for it in scans), -math.inf), 0.0)
        return floor, max(it.scale for it in scans), any([hull.hold(it) for hull, it in zip(hulls, scans)])

    _, scale, _ = scan(np.ones(hulls[0].dimension))
    better = solve(*(hull.points for hull in hulls))
    rounds, iterations, status = 1, better.iterations, None
    show(Round(rounds, 0.0, better.upper_bound, sum(len(hull.rows) for hull in hulls)))
    while status is None:
        result, lower, grew = better, 0.0, False
        if result.distance > 0:
            lower, _, grew = scan(result.direction)
            rounds += 1
            better = solve(*(hull.points for hull in hulls), warm_start=result)
            iterations += better.iterations
            show(Round(rounds, lower, result.upper_bound, sum(len(hull.rows) for hull in hulls)))
        closed = result.upper_bound - lower <= tolerance * scale
        stalled = not grew or rounds == max_rounds
        if closed and (tol or stalled or better.distance >= result.distance * (1 - _PROGRESS)):
            status = "optimal"
        elif cutoff is not None and (lower > cutoff or result.upper_bound <= cutoff):
            status = "above_cutoff" if lower > cutoff else "below_cutoff"
        elif stalled:
            status = "iteration_limit" if grew else "precision_limit"
    report(CODES[status], "", {}, 4)
    return _globalised(result, hulls, lower, status=status, scale=scale, passes=rounds, iterations=iterations)


def _globalised(result: Any, hulls: list[_Hull], floor: float, **fields: Any) -> Any:
    """Turns an answer for the rows held into one for the whole arrays, whose floor along its direction is given."""
    own, lower = result.lower_bound, min(floor, result.lower_bound)
    # The point error is the root of a difference of squared bounds, so it grows by at most the root of the change.
    error = (result.point_error + math.sqrt(own - lower) * math.sqrt(own + lower)) * (1 + 1e-15)
    for hull, name in zip(hulls, ["support"] if len(hulls) == 1 else ["support_p", "support_q"]):
        fields[name] = hull.rows[getattr(result, name)]
    counts, no_hint = tuple(hull.count for hull in hulls), bytes(len(result.hint))
    vars(result).update(fields, lower_bound=lower, point_error=error, counts=counts, hint=no_hint)
    return result


def _display(progress: bool | Callable[[Round], object] | None) -> Callable[[Round], object]:
    if callable(progress):
        return progress
    start = time.monotonic()

    def show(state: Round) -> None:
        if progress or (progress is None and time.monotonic() - start > _QUIET_TIME):
            print("minnorm: round {}, distance in [{:.15g}, {:.15g}], {} rows held".format(*state), file=sys.stderr)

    return show
