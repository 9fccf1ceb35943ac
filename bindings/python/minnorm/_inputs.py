"""Accepts input as people have it, and hands on float arrays without copying those that already are."""

import math
import sys
from collections.abc import Iterator, MappingView, Set
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _frames

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]

_DOUBLE, _SINGLE = np.dtype(np.float64), np.dtype(np.float32)
_NUMBERS = {float, int}
ELEMENTS = {"float64": 0, "float32": 1, "float16": 2, "bfloat16": 3}
# Entries of a sparse matrix that are made dense unasked: a gibibyte of doubles.
_MOST_DENSIFIED = 2**27


class Gram(NamedTuple):
    """What call_gram reads."""

    entries: NDArray[Any]
    element: int
    error: float
    is_trusted: bool


def real(value: Any, name: str, like: Any = None) -> NDArray[Any]:
    """A native float32 or float64 array of any shape. Named columns come in the order of those of like."""
    return in_order(_as_floats(_as_array(value, name), name), value, like, name)


def in_order(array: NDArray[Any], value: Any, like: Any, name: str) -> NDArray[Any]:
    """The array of a value, with its named columns in the order of those of like."""
    order = None if like is None or array is value else _frames.column_order(value, like, name)
    return array if order is None else array[..., order]


def gram_entries(value: Any, name: str, columns: int | None = None) -> tuple[NDArray[Any], int]:
    """A matrix in its own precision, and its minnorm_element. NumPy has no bfloat16, so that is given by its bits."""
    if type(value) is np.ndarray and value.ndim == 2 and value.dtype is _DOUBLE:
        return value, ELEMENTS["float64"]
    if isinstance(value, (list, tuple)) and value and all(map(_is_tensor, value)):
        if len({(row.shape, row.dtype, row.device) for row in value}) == 1:
            value = sys.modules["torch"].stack(list(value))
    if _is_tensor(value) and value.device.type == "cpu" and "sparse" not in str(value.layout):
        torch = sys.modules["torch"]
        if value.dtype in (torch.float16, torch.bfloat16) and value.ndim == 2:
            return value.detach().view(torch.int16).numpy(), ELEMENTS[str(value.dtype).removeprefix("torch.")]
    array = _as_rows(_as_array(value, name), columns)
    if array.dtype.name not in ELEMENTS or array.ndim != 2:
        array = matrix(array, name)
    elif not array.dtype.isnative:
        array = array.astype(array.dtype.newbyteorder("="))
    return array.view(np.int16) if array.itemsize == 2 else array, ELEMENTS[array.dtype.name]


def _as_array(value: Any, name: str) -> NDArray[Any]:
    if type(value) is np.ndarray:
        return value
    plain = _plain(value, name)
    try:
        array = np.asarray(plain)
    except (ValueError, UserWarning) as error:
        is_ragged = "inhomogeneous" in str(error) or "ragged" in str(error)
        cause = "is ragged; give every row the same length" if is_ragged else f"cannot be read as an array: {error}"
        raise ValueError(f"{name}: {cause}") from error
    if array.ndim == 0 and array.dtype.kind == "O" and not hasattr(array.item(), "__float__"):
        raise TypeError(f"{name}: must be an array of numbers, not {type(value).__name__}")
    return array


def _plain(value: Any, name: str) -> Any:
    """Replaces what NumPy would misread or refuse, in a list's items too."""
    if isinstance(value, (list, tuple)):
        return value if set(map(type, value)) <= _NUMBERS else [_plain(item, name) for item in value]
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise ValueError(f"{name}: has masked entries; drop their rows with numpy.ma.compress_rows, or fill them")
    if isinstance(value, np.ndarray):
        return value
    if _frames.is_pandas(value):
        return _frames.numbers(value)
    if _is_tensor(value):
        return _tensor(value, name)
    if hasattr(value, "toarray") and hasattr(value, "nnz"):
        _check_dense_size(value.shape, name)
        return (value if value.dtype.kind in "fc" else value.astype(np.float64)).toarray()
    if hasattr(value, "simplices") and hasattr(value, "points"):
        # SciPy's ConvexHull and Delaunay, whose own row numbers are in these points too.
        return value.points
    # A set of rows has an order that does for rows. One of coordinates has none that would do.
    is_set_of_rows = isinstance(value, Set) and all(isinstance(item, tuple) for item in value)
    return _plain(list(value), name) if is_set_of_rows or isinstance(value, (Iterator, MappingView)) else value


def _check_dense_size(shape: tuple[int, ...], name: str) -> None:
    if math.prod(shape) > _MOST_DENSIFIED:
        raise ValueError(
            f"{name}: is sparse with shape {tuple(shape)}, over the limit of 2**27 entries for a dense copy; "
            "make it dense yourself if it fits, or use a sparse solver"
        )


def _as_floats(array: NDArray[Any], name: str) -> NDArray[Any]:
    if array.dtype == _DOUBLE or array.dtype == _SINGLE:
        return array
    kinds = {_kind(item, name) for item in array.flat} if array.dtype.kind == "O" else {array.dtype.kind}
    if "c" in kinds:
        raise TypeError(f"{name}: is complex; pass .real, or the real and imaginary parts as separate columns")
    if kinds & set("SUT"):
        raise TypeError(f"{name}: holds text; drop the text columns or convert them to numbers")
    if not kinds <= set("biuf"):
        raise TypeError(f"{name}: has dtype {array.dtype}; convert it to an array of real numbers")
    return array.astype(np.float64)


def matrix(value: Any, name: str, dimension: int | None = None, like: Any = None) -> NDArray[Any]:
    """One point per row. Where the dimension is known, one point may be a vector."""
    if type(value) is np.ndarray and (value.dtype is _DOUBLE or value.dtype is _SINGLE):
        if value.ndim == 2:
            return value
        if value.shape == (dimension,):
            return value[None]
    array = _as_rows(real(value, name, like), dimension)
    if array.ndim == 1 and array.size and dimension:
        raise ValueError(f"{name}: is a vector of {array.size} numbers where a point has {dimension}")
    if array.ndim == 1 and array.size == 0:
        raise ValueError(f"{name}: is empty; give at least one point")
    if array.ndim == 1:
        raise ValueError(f"{name}: is one-dimensional; use reshape(1, -1) for one point, or reshape(-1, 1) for many")
    if array.ndim != 2:
        raise ValueError(f"{name}: has {array.ndim} dimensions; reshape it to two, with one point per row")
    return array


def _as_rows(array: NDArray[Any], dimension: int | None) -> NDArray[Any]:
    """A vector is one point, or on a line many."""
    return array.reshape(-1, dimension) if dimension and array.ndim == 1 and dimension in (1, array.size) else array


def packed(value: Any, name: str, *shape: int, like: Any = None) -> Floats:
    """Contiguous, aligned doubles of exactly that shape."""
    array = value if type(value) is np.ndarray and value.dtype is _DOUBLE else real(value, name, like)
    if array.shape != shape:
        raise ValueError(f"{name}: has shape {array.shape} where {shape} is expected")
    return array if array.dtype is _DOUBLE and array.flags.carray else np.array(array, np.float64, order="C")


def integers(value: Any, name: str) -> Indices:
    array = _as_array(value, name)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{name}: has dtype {array.dtype}; give integers")
    return np.array(array, np.int64, order="C")


def _is_tensor(value: Any) -> bool:
    return hasattr(type(value), "detach")


def _tensor(tensor: Any, name: str) -> Any:
    if tensor.device.type != "cpu":
        raise TypeError(f"{name}: is on {tensor.device}; call .cpu(), or pass its Gram matrix to min_norm_gram")
    tensor = tensor.detach().resolve_conj()
    if "sparse" in str(tensor.layout):
        _check_dense_size(tensor.shape, name)
        tensor = tensor.to_dense()
    return np.asarray(tensor.float() if tensor.is_floating_point() and tensor.element_size() < 4 else tensor)


def _kind(item: Any, name: str) -> str:
    """The NumPy kind of one entry of an object array."""
    if isinstance(item, (list, tuple, np.ndarray)):
        raise ValueError(f"{name}: is ragged or nested; stack rows of equal length with numpy.stack")
    if isinstance(item, (str, bytes)):
        return "U"
    if isinstance(item, (complex, np.complexfloating)):
        return "c"
    if not hasattr(item, "__float__"):
        remedy = "drop or fill the missing ones" if item is None or repr(item) == "<NA>" else "give real numbers"
        raise TypeError(f"{name}: holds {type(item).__name__} values; {remedy}")
    return "f"
