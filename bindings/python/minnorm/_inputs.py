"""Accepts input as people have it, and hands on float arrays without copying those that already are."""

import math
import sys
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]
Pose = tuple[ArrayLike | None, ArrayLike | None] | ArrayLike

_DOUBLE, _SINGLE = np.dtype(np.float64), np.dtype(np.float32)
_NUMBERS = {float, int}
ELEMENTS = {"float64": 0, "float32": 1, "float16": 2, "bfloat16": 3}
# Entries of a sparse matrix that are made dense unasked: a gibibyte of doubles.
_MOST_DENSIFIED = 2**27


def real(value: Any, name: str) -> NDArray[Any]:
    """A native float32 or float64 array of any shape."""
    return _as_floats(_as_array(value, name), name)


def gram_entries(value: Any, name: str) -> tuple[NDArray[Any], int]:
    """A matrix in its own precision, and its minnorm_element. NumPy has no bfloat16, so that is given by its bits."""
    if isinstance(value, (list, tuple)) and value and all(map(_is_tensor, value)):
        if len({(row.shape, row.dtype, row.device) for row in value}) == 1:
            value = sys.modules["torch"].stack(list(value))
    if _is_tensor(value) and value.device.type == "cpu" and "sparse" not in str(value.layout):
        torch = sys.modules["torch"]
        if value.dtype in (torch.float16, torch.bfloat16) and value.ndim == 2:
            return value.detach().view(torch.int16).numpy(), ELEMENTS[str(value.dtype).removeprefix("torch.")]
    array = _as_array(value, name)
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
        return np.asarray(plain)
    except (ValueError, UserWarning) as error:
        raise ValueError(f"{name}: is ragged; give every row the same number of coordinates") from error


def _plain(value: Any, name: str) -> Any:
    """Replaces what NumPy would misread or refuse, in a list's items too."""
    if isinstance(value, (list, tuple)):
        return value if set(map(type, value)) <= _NUMBERS else [_plain(item, name) for item in value]
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        raise ValueError(f"{name}: has masked entries; drop their rows with numpy.ma.compress_rows, or fill them")
    if _is_tensor(value):
        return _tensor(value, name)
    if hasattr(value, "toarray") and hasattr(value, "nnz"):
        _check_dense_size(value.shape, name)
        return (value if value.dtype.kind in "fc" else value.astype(np.float64)).toarray()
    return value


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


def matrix(value: Any, name: str) -> NDArray[Any]:
    """One point per row."""
    if type(value) is np.ndarray and value.ndim == 2 and (value.dtype is _DOUBLE or value.dtype is _SINGLE):
        return value
    array = real(value, name)
    if array.ndim == 1 and array.size == 0:
        raise ValueError(f"{name}: is empty; give at least one point")
    if array.ndim == 1:
        raise ValueError(f"{name}: is one-dimensional; use reshape(1, -1) for one point, or reshape(-1, 1) for many")
    if array.ndim != 2:
        raise ValueError(f"{name}: has {array.ndim} dimensions; reshape it to two, with one point per row")
    return array


def packed(value: Any, name: str, *shape: int) -> Floats:
    """Contiguous, aligned doubles of exactly that shape."""
    array = value if type(value) is np.ndarray and value.dtype is _DOUBLE else real(value, name)
    if array.shape != shape:
        raise ValueError(f"{name}: has shape {array.shape} where {shape} is expected")
    return array if array.dtype is _DOUBLE and array.flags.carray else np.array(array, np.float64, order="C")


def integers(value: Any, name: str) -> Indices:
    array = np.asarray(value)
    if array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{name}: has dtype {array.dtype}; give integers")
    return np.array(array, np.int64, order="C")


def split_pose(pose: Any, name: str, dimension: int) -> tuple[Floats | None, Floats | None]:
    """The rotation and translation of a (rotation, translation) tuple or of a homogeneous matrix."""
    if pose is None:
        return None, None
    if not (isinstance(pose, tuple) and len(pose) == 2):
        return split_homogeneous(pose, name, dimension)
    rotation, translation = pose
    return (
        None if rotation is None else packed(rotation, f"{name}'s rotation", dimension, dimension),
        None if translation is None else packed(translation, f"{name}'s translation", dimension),
    )


def split_homogeneous(value: Any, name: str, dimension: int, *leading: int) -> tuple[Floats, Floats]:
    array = packed(value, name, *leading, dimension + 1, dimension + 1)
    last = [0] * dimension + [1]
    if (array[:, -1] != last).any() if leading else array[-1].tolist() != last:
        raise ValueError(f"{name}: the last row of a homogeneous matrix must be 0, ..., 0, 1; is it transposed?")
    return array[..., :-1, :-1].copy(), array[..., :-1, -1].copy()


def posed(points: NDArray[Any], pose: Pose | None, name: str) -> object:
    """A point set as the extension module takes it."""
    return points if pose is None else (points, *split_pose(pose, name, points.shape[1]))


def _is_tensor(value: Any) -> bool:
    return hasattr(value, "detach")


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
        raise TypeError(f"{name}: holds {type(item).__name__} values; drop missing ones and give real numbers")
    return "f"
