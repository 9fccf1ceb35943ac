"""Exact shapes. Each is prepared and centred on the origin, and goes wherever a prepared hull does.

A pose moves one, and minnorm.prepare(shape, radius) rounds it. A size of zero gives a disc, a segment or a point.
"""

import math
import operator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native
from ._inputs import Floats, packed, real
from ._prepared import PreparedHull
from ._results import Result

__all__ = ["Shape", "box", "capsule", "cone", "cylinder", "ellipsoid", "half_space", "sphere"]

# In the order of minnorm_shape_kind, which counts them from 1.
_KINDS = "box", "ellipsoid", "sphere", "capsule", "cylinder", "cone", "half_space"


class Shape(PreparedHull):
    """What this module's functions make. It never changes, and threads may share it.

    Its points are the rows that supports name: a box's corners in up to three dimensions, the two ends of an axis along
    z, the point of a half-space's plane that is nearest to the origin, or else the centre.
    """

    __slots__ = ("_added", "_kind", "_sizes")

    def __init__(self, kind: str, sizes: ArrayLike, dimension: int, radius: float = 0.0) -> None:
        """radius is added to a sphere's or a capsule's own."""
        lengths = {"box": dimension, "ellipsoid": dimension, "half_space": dimension + 1, "sphere": 1}
        numbers = packed(sizes, "sizes", lengths.get(kind, 2))
        self._kind, self._sizes, self._added = kind, tuple(numbers.tolist()), _number(radius, "radius")
        self._radius = self._added + (self._sizes[0] if kind in ("sphere", "capsule") else 0)
        self._columns = None
        buffer = np.empty(_native.shape_size(dimension), np.uint8)
        code = _KINDS.index(kind) + 1
        made = _native.prepare_shape(Result, code, numbers, dimension, self._added, buffer, len(buffer))
        self._adopt(buffer, np.float64, dimension, *made)

    @property
    def kind(self) -> str:
        """The name of the function that made it."""
        return self._kind

    @property
    def sizes(self) -> tuple[float, ...]:
        """The lengths that it was made from; for a half-space, the normal and then the offset."""
        return self._sizes

    def _rounded(self, radius: float) -> "Shape":
        added = _number(radius, "radius")
        return Shape(self._kind, self._sizes, self.shape[1], self._added + added if added >= 0 else added)

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        if self._kind != "box" or self.shape[1] > 3 or self._radius:
            raise TypeError(f"{self!r} is not the hull of a list of points, which is needed here")
        return super().__array__(dtype, copy)

    def __reduce__(self) -> tuple[Any, ...]:
        return Shape, (self._kind, self._sizes, self.shape[1], self._added)

    def __repr__(self) -> str:
        rounding = f", rounded by {self._added!r}" if self._added else ""
        sizes = np.array2string(np.array(self._sizes), separator=", ", threshold=8)
        return f"Shape({self._kind} {sizes} in {self.shape[1]} dimensions{rounding})"


def box(half_extents: ArrayLike) -> Shape:
    """The box from -half_extents to half_extents, in any dimension."""
    sizes = _vector(half_extents, "half_extents")
    return Shape("box", sizes, len(sizes))


def ellipsoid(semi_axes: ArrayLike) -> Shape:
    """The ellipsoid with these semi-axes along the coordinates, in any dimension."""
    sizes = _vector(semi_axes, "semi_axes")
    return Shape("ellipsoid", sizes, len(sizes))


def sphere(radius: float, dimension: int = 3) -> Shape:
    """A rounded point, so no pose changes its radius. An ellipsoid with equal semi-axes follows a pose that scales."""
    if not 0 < operator.index(dimension) < 2**28:
        raise ValueError("dimension: must be at least 1 and below 2**28")
    return Shape("sphere", [_number(radius, "radius")], int(dimension))


def capsule(radius: float, half_length: float) -> Shape:
    """The segment from z = -half_length to half_length, rounded by the radius."""
    return _along_z("capsule", radius, half_length)


def cylinder(radius: float, half_length: float) -> Shape:
    """The cylinder from z = -half_length to half_length."""
    return _along_z("cylinder", radius, half_length)


def cone(radius: float, half_length: float) -> Shape:
    """The cone whose base of that radius is at z = -half_length, and whose apex is at z = half_length."""
    return _along_z("cone", radius, half_length)


def half_space(normal: ArrayLike, offset: float = 0.0) -> Shape:
    """The points with normal @ x <= offset, in any dimension. The normal may have any length but zero."""
    outward = _vector(normal, "normal")
    return Shape("half_space", np.append(outward, _number(offset, "offset")), len(outward))


def _along_z(kind: str, radius: float, half_length: float) -> Shape:
    return Shape(kind, [_number(radius, "radius"), _number(half_length, "half_length")], 3)


def _number(value: Any, name: str) -> float:
    number = real(value, name)
    if math.prod(number.shape) != 1:
        raise TypeError(f"{name}: must be one number, not an array of shape {number.shape}")
    return float(number.item())


def _vector(value: ArrayLike, name: str) -> Floats:
    vector = real(value, name)
    if vector.size == 0 or vector.ndim == 0 or vector.size != max(vector.shape):
        raise ValueError(f"{name}: has shape {vector.shape}; give one number for each dimension")
    return np.array(vector.ravel(), np.float64)
