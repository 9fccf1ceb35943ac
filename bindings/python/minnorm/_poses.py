"""Poses in the forms that people have, as a matrix and a translation."""

from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._inputs import Floats, packed, real


class Transform(Protocol):
    """SciPy's Rotation or RigidTransform."""

    def as_matrix(self) -> Any: ...


Pose = tuple[ArrayLike | Transform | None, ArrayLike | None] | ArrayLike | Transform
Parts = tuple[Floats | None, Floats | None]

# How far a last row may be from 0, ..., 0, 1: the rounding of a matrix that was inverted in float32, or in float64.
_SINGLE_NOISE, _DOUBLE_NOISE = 1e-6, 1e-13
_QUATERNION = (
    "is ambiguous as a quaternion, which may be (x, y, z, w) or (w, x, y, z); pass its matrix, "
    "or scipy.spatial.transform.Rotation.from_quat(q, scalar_first=...)"
)


def posed(points: NDArray[Any], pose: Pose | None, name: str) -> object:
    """A point set as the extension module takes it."""
    return points if pose is None else (points, *split_pose(pose, name, points.shape[1]))


def split_pose(pose: Any, name: str, dimension: int) -> Parts:
    if pose is None:
        return None, None
    if _is_pair(pose):
        return _split_pair(pose, name, dimension, ())
    return _split_matrix(pose, name, dimension, ())


def split_poses(poses: Any, name: str, dimension: int, count: int) -> Parts:
    """The stacked parts of one pose per shape. They come as a list, as one stack, or as rotations and translations."""
    poses = list(poses) if isinstance(poses, Iterator) else poses
    if poses is None:
        return None, None
    if hasattr(poses, "as_matrix") or getattr(poses, "ndim", 0) > 1:
        return _split_matrix(poses, name, dimension, (count,))
    if len(poses) == 2 and _is_pair_of_stacks(poses[0], poses[1], name, dimension, count):
        return _split_pair(poses, name, dimension, (count,))
    if len(poses) != count:
        raise ValueError(f"{name}: has {len(poses)} entries for {count} shapes; give one pose or None per shape")
    parts = [split_pose(pose, f"{name}[{number}]", dimension) for number, pose in enumerate(poses)]
    translations = np.array([np.zeros(dimension) if shift is None else shift for _, shift in parts])
    if all(turn is None for turn, _ in parts):
        return None, translations
    return np.array([np.eye(dimension) if turn is None else turn for turn, _ in parts]), translations


def _is_pair(pose: Any) -> bool:
    """Whether it is a rotation and a translation, and not the two rows of a matrix."""
    if not (isinstance(pose, (tuple, list)) and len(pose) == 2):
        return False
    if pose[0] is None or pose[1] is None:
        return True
    shape = _shape(pose[0])
    return len(shape) != 1 or shape == (1,) or shape != _shape(pose[1])


def _is_pair_of_stacks(first: Any, second: Any, name: str, dimension: int, count: int) -> bool:
    if first is not None:
        shape = _shape(first)
        return len(shape) == 3 or (count != 2 and shape[:1] == (count,) and _shape(second) != shape) or (
            shape == (count, dimension**2) and (second is None or _shape(second) == (count, dimension)))
    if _shape(second) == (count, dimension) == (2, 2):
        raise ValueError(f"{name}: may be two translations or the second shape's rotation; give a pair for each shape")
    return _shape(second) == (count, dimension)


def _shape(value: Any) -> tuple[int, ...]:
    """Empty for what is no array."""
    if type(value) is np.ndarray:
        return value.shape
    try:
        return _numbers(value, "pose").shape
    except (TypeError, ValueError):
        return ()


def _numbers(value: Any, name: str) -> NDArray[Any]:
    return real(value.as_matrix() if hasattr(type(value), "as_matrix") else value, name)


def _split_pair(pair: Any, name: str, dimension: int, leading: tuple[int, ...]) -> Parts:
    rotation, translation = pair
    if rotation is not None:
        given = _numbers(rotation, f"{name}'s rotation")
        if given.shape != (*leading, dimension, dimension):
            given = _reshaped(given, f"{name}'s rotation", dimension, leading, [(dimension, dimension)])
        rotation = packed(given, name, *given.shape)
    if translation is not None:
        given = real(translation, f"{name}'s translation")
        if given.shape[len(leading):] in ((dimension, 1), (1, dimension)):
            given = given.reshape(*given.shape[:len(leading)], dimension)
        translation = packed(given, f"{name}'s translation", *leading, dimension)
    return rotation, translation


def _split_matrix(value: Any, name: str, dimension: int, leading: tuple[int, ...]) -> Parts:
    """A homogeneous matrix, one without its last row, or a rotation alone."""
    shapes = [(dimension + 1, dimension + 1), (dimension, dimension + 1), (dimension, dimension)]
    array = _reshaped(_numbers(value, name), name, dimension, leading, shapes)
    rows, columns = array.shape[-2:]
    if rows > dimension:
        _check_last_row(array, name)
    rotation = np.array(array[..., :dimension, :dimension], np.float64, order="C")
    return rotation, np.array(array[..., :dimension, -1], np.float64, order="C") if columns > dimension else None


def _reshaped(
    array: NDArray[Any], name: str, dimension: int, leading: tuple[int, ...], shapes: list[tuple[int, int]]
) -> NDArray[Any]:
    """The array in the one of these shapes that it has, or that its numbers fill row by row."""
    own = array.shape[len(leading):]
    if array.shape[:len(leading)] == leading:
        for rows, columns in shapes:
            if own in ((rows, columns), (1, rows, columns), (rows * columns,)):
                return array.reshape(*leading, rows, columns)
        if dimension == 3 and own in ((4,), (7,)):
            raise ValueError(f"{name}: {_QUATERNION}")
        if own == (dimension,):
            raise ValueError(
                f"{name}: is ambiguous as a vector; pass (None, vector) for a translation, or for angles their matrix"
            )
    expected = " or ".join(str(leading + shape) for shape in shapes)
    raise ValueError(f"{name}: has shape {array.shape} where {expected} is expected")


def _check_last_row(array: NDArray[Any], name: str) -> None:
    last = [0] * (array.shape[-1] - 1) + [1]
    if array.ndim == 2 and array[-1].tolist() == last:
        return
    deviation = np.abs(array[..., -1, :] - last).max(axis=-1)
    # A last column of 0, ..., 0, 1 suggests that the translation lies in the last row, however small it is.
    is_transposed = (array[..., -1] == last).all(axis=-1)
    is_wrong = ~(deviation <= np.where(is_transposed, _DOUBLE_NOISE, _SINGLE_NOISE))
    if is_wrong.any():
        place = tuple(np.argwhere(is_wrong)[0].tolist()) if array.ndim > 2 else ()
        question = "; is it transposed?" if is_transposed[place] and np.isfinite(deviation[place]) else ""
        raise ValueError(
            f"{name}{list(place) or ''}: the last row of a homogeneous matrix must be 0, ..., 0, 1, "
            f"not {array[place][-1].tolist()}{question}"
        )


def homogeneous_stack(poses: Any, name: str, dimension: int, count: int) -> Floats:
    """Contiguous homogeneous matrices of shape (..., count, dimension + 1, dimension + 1).

    The library checks their last rows. Each set of count poses may be in any form that split_poses takes.
    """
    order = dimension + 1
    poses = list(poses) if isinstance(poses, Iterator) else poses
    shape = _shape(poses)
    if shape[-2:] in ((order, order), (dimension, order)) or (len(shape) > 3 and shape[-2:] == (dimension, dimension)):
        array = _numbers(poses, name)
        array = array[..., None, :, :] if count == 1 and shape[-3:-2] != (1,) else array
        if array.shape[-3:-2] != (count,):
            raise ValueError(f"{name}: has shape {shape}, where {count} moving shapes need {count} poses each time")
        if shape[-2] == order:
            return packed(array, name, *array.shape)
        return joined(*_split_matrix(array, name, dimension, array.shape[:-2]), array.shape[:-2], dimension)
    is_list = isinstance(poses, (list, tuple)) and len(poses) > 0
    if is_list and len(poses) == 2 and len(_shape(poses[0])) > 3:
        leading = *_shape(poses[0])[:-3], count
        return joined(*_split_pair(poses, name, dimension, leading), leading, dimension)
    if is_list and all(_is_configuration(it, dimension) for it in poses):
        return np.stack([homogeneous_stack(it, f"{name}[{i}]", dimension, count) for i, it in enumerate(poses)])
    if not (hasattr(poses, "__len__") or hasattr(poses, "as_matrix")):
        raise TypeError(f"{name}: must have a pose for each moving shape, and not be {type(poses).__name__}")
    return joined(*split_poses(poses, name, dimension, count), (count,), dimension)


def _is_configuration(item: Any, dimension: int) -> bool:
    """Whether an item of a list is several poses, and not one."""
    shape = _shape(item)
    if shape or not isinstance(item, (list, tuple)):
        return len(shape) > 2
    return not (len(item) == 2 and (item[1] is None or _shape(item[1]) in ((dimension,), (dimension, 1))))


def joined(rotations: Floats | None, translations: Floats | None, leading: tuple[int, ...], dimension: int) -> Floats:
    """The homogeneous matrices of stacked parts."""
    matrices = np.tile(np.eye(dimension + 1), (*leading, 1, 1))
    if rotations is not None:
        matrices[..., :-1, :-1] = rotations
    if translations is not None:
        matrices[..., :-1, -1] = translations
    return matrices
