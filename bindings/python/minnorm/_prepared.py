"""Hulls that are prepared once for many queries, and their vertices."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _frames, _native
from ._inputs import ELEMENTS, Indices, matrix, real
from ._options import real_option
from ._results import GramResult, Result

# Where minnorm_prepare puts its copy of the points.
_POINTS_AT = 256


class PreparedHull(_native.Prepared):
    """A checked and indexed copy of some points, made by prepare. It never changes, and threads may share it."""

    __slots__ = ("_columns", "_points", "_radius", "_record", "_view")

    def __init__(self, points: ArrayLike, radius: float = 0.0) -> None:
        self._radius = real_option(radius, "radius")
        self._columns = _frames.labels(points)
        rows = matrix(points, "points")
        count, dimension = rows.shape
        buffer = np.empty(_native.prepared_size(count, dimension, ELEMENTS[rows.dtype.name]), np.uint8)
        self._adopt(buffer, rows.dtype, dimension, *_native.prepare(Result, rows, self._radius, buffer, len(buffer)))

    def _adopt(
        self, buffer: NDArray[np.uint8], dtype: DTypeLike, dimension: int, result: Result, record: bytes, count: int
    ) -> None:
        result._report({})
        self._record = None if self._columns else record
        sealed = memoryview(buffer.data).toreadonly()
        self._points: NDArray[Any] = np.frombuffer(sealed, dtype, count * dimension, _POINTS_AT).reshape(count, -1)
        # The extension module knows a prepared hull as an array of bytes with the points' shape.
        self._view: NDArray[np.uint8] = np.ndarray((count, dimension), np.uint8, sealed, strides=(0, 0))

    def _rounded(self, radius: float) -> "PreparedHull":
        return PreparedHull(self, radius)

    @property
    def points(self) -> NDArray[Any]:
        """All the points that it was made from, read-only. Supports are row numbers in these."""
        return self._points

    @property
    def radius(self) -> float:
        """The radius of the ball that is added to the hull."""
        return self._radius

    @property
    def columns(self) -> _frames.Labels | None:
        """The column names of the frame that it was made from. Other frames are matched to them."""
        return self._columns

    @property
    def shape(self) -> tuple[int, ...]:
        return self._points.shape

    def __len__(self) -> int:
        return len(self._points)

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._points, dtype) if copy else np.asarray(self._points, dtype)

    def __reduce__(self) -> tuple[Any, ...]:
        """The buffer is no storage format, so a pickle holds the points and prepares them again."""
        return prepare, (np.array(self._points), self._radius), self._columns

    def __setstate__(self, columns: _frames.Labels) -> None:
        self._columns, self._record = columns, None

    def __repr__(self) -> str:
        rounding = f", radius {self._radius!r}" if self._radius else ""
        return f"PreparedHull({len(self)} points in {self.shape[1]} dimensions{rounding})"


def prepare(points: ArrayLike, radius: float = 0.0) -> PreparedHull:
    """Checks, copies and indexes the points once. The hull then goes wherever a point set does, with any pose.

    A radius adds a ball: one point makes a sphere, and two a capsule. No pose changes the radius.
    One of minnorm.shapes is rounded by that much more.
    """
    return points._rounded(radius) if isinstance(points, PreparedHull) else PreparedHull(points, radius)


def extreme_points(points: ArrayLike) -> Indices:
    """The sorted row numbers of the hull's vertices, with the first of each set of duplicates.

    A point is a vertex unless the hull of the others contains it, to rounding.
    """
    if isinstance(points, PreparedHull) and points.radius:
        raise ValueError("points: has a radius, so it has no vertices; pass its points")
    result = _native.extreme_points(GramResult, point_set(points, "points"))
    result._report({})
    return result.support.copy()


def point_set(value: Any, name: str, dimension: int | None = None, like: Any = None) -> NDArray[Any]:
    """Points or a prepared hull, as the extension module takes them. The last two arguments are those of matrix."""
    if not isinstance(value, PreparedHull):
        return matrix(value, name, dimension, like)
    if value._columns and _frames.column_order(value, like, name):
        raise ValueError(f"{name}: was prepared with its columns in another order; give it first, or reorder the frame")
    return value._view


def point_sets(values: Sequence[Any], names: Iterable[str], dimension: int | None = None) -> list[NDArray[Any]]:
    """The sets of one problem. The first frame orders the columns, and any matrix lets one point be a vector."""
    first = next((value for value in values if type(value) is not np.ndarray and _frames.labels(value)), None)
    named = [
        (point_set(value, name, like=first) if isinstance(value, PreparedHull) else real(value, name, first), name)
        for value, name in zip(values, names)
    ]
    dimension = next((array.shape[1] for array, _ in named if array.ndim == 2), dimension)
    return [array if array.ndim == 2 else matrix(array, name, dimension) for array, name in named]


def two_sets(p: Any, q: Any, names: tuple[str, str] = ("p", "q"), dimension: int | None = None) -> Sequence[Any]:
    """The same for two, and quickly for the usual ones."""
    if isinstance(p, PreparedHull) and isinstance(q, PreparedHull) and q._columns is None:
        return p._view, q._view
    if type(p) is type(q) is np.ndarray and p.ndim == q.ndim == 2:
        return matrix(p, names[0]), matrix(q, names[1])
    return point_sets((p, q), names, dimension)
