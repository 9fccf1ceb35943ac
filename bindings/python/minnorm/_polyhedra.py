"""A polyhedron's arguments, as the solver and the verifier both take them."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._frames import labels
from ._inputs import Floats, matrix, packed, real


class Polyhedron(NamedTuple):
    """What call_polyhedron reads. An absent system has no rows."""

    a: NDArray[Any]
    b: Floats
    a_eq: NDArray[Any]
    b_eq: Floats
    lower: Floats | None
    upper: Floats | None
    target: Floats | None


def polyhedron(
    a: ArrayLike | None, b: ArrayLike | None, lower: ArrayLike | None, upper: ArrayLike | None,
    a_eq: ArrayLike | None, b_eq: ArrayLike | None, target: ArrayLike | None
) -> Polyhedron:
    first = next((it for it in (a, a_eq, lower, upper, target) if type(it) is not np.ndarray and labels(it)), None)
    inequalities, equalities = _system(a, b, "a", "b", first), _system(a_eq, b_eq, "a_eq", "b_eq", first)
    least = None if lower is None else real(lower, "lower", first)
    most = None if upper is None else real(upper, "upper", first)
    point = None if target is None else real(target, "target", first)
    arrays = [system[0] for system in (inequalities, equalities) if system]
    arrays += [vector for vector in (least, most, point) if vector is not None and vector.ndim > 0]
    if not arrays:
        raise ValueError("a: is None, so a_eq, lower, upper or target must be an array that gives the dimension")
    dimension = arrays[0].shape[-1]
    absent = np.empty((0, dimension)), np.empty(0)
    rows, sides = inequalities or absent
    rows_eq, sides_eq = equalities or absent
    bounds = _bound(least, "lower", dimension), _bound(most, "upper", dimension)
    point = None if point is None else packed(point, "target", dimension)
    return Polyhedron(rows, sides, rows_eq, sides_eq, *bounds, point)


def _system(
    rows: ArrayLike | None, sides: ArrayLike | None, name: str, sides_name: str, like: Any
) -> tuple[NDArray[Any], Floats] | None:
    if rows is None and sides is None:
        return None
    if rows is None or sides is None:
        raise ValueError(f"{name} and {sides_name}: give both or neither")
    array, numbers = real(rows, name, like), real(sides, sides_name)
    if array.shape == numbers.shape == (0,):
        return None
    if array.ndim == 1 and numbers.size == 1:
        array = array[None]
    array = matrix(array, name)
    return array, packed(np.atleast_1d(numbers), sides_name, len(array))


def _bound(bound: NDArray[Any] | None, name: str, dimension: int) -> Floats | None:
    if bound is None:
        return None
    return np.full(dimension, bound, np.float64) if bound.ndim == 0 else packed(bound, name, dimension)
