"""Data frames, whose columns have names and types of their own. No frame library is imported."""

from collections.abc import Hashable
from typing import Any

import numpy as np

Labels = tuple[Hashable, ...]


def labels(value: Any) -> Labels | None:
    """The names of the coordinates: the columns of a frame or a table, or the index of a series."""
    kind = type(value)
    for attribute in "column_names", "columns":
        if hasattr(kind, attribute):
            names = getattr(value, attribute)
            return None if names is None else tuple(names)
    return tuple(value.index) if hasattr(kind, "iloc") and value.ndim == 1 else None


def column_order(value: Any, first: Any, name: str) -> list[int] | None:
    """Where the value has each of the first argument's columns, if it has the same ones in another order."""
    own = labels(value)
    wanted = None if own is None else labels(first)
    if own is None or wanted is None or own == wanted or len(own) != len(wanted) or set(own) != set(wanted):
        return None
    places = {label: place for place, label in enumerate(own)}
    if len(places) < len(own):
        raise ValueError(f"{name}: has its columns in another order, and repeats a name; put them in the same order")
    return [places[label] for label in wanted]


def is_pandas(value: Any) -> bool:
    return hasattr(type(value), "iloc") and hasattr(type(value), "to_numpy")


def numbers(frame: Any) -> Any:
    """NumPy would box each number of a nullable, Arrow or mixed frame. A missing one becomes NaN."""
    given = set(frame.dtypes) if frame.ndim == 2 else {frame.dtype}
    plain = {getattr(dtype, "numpy_dtype", dtype) for dtype in given}
    if not all(isinstance(dtype, np.dtype) and dtype.kind in "biuf" for dtype in plain):
        return frame
    if len(given) == 1 and isinstance(given.pop(), np.dtype):
        return frame.to_numpy()
    is_one_float = len(plain) == 1 and next(iter(plain)).kind == "f"
    return frame.to_numpy(plain.pop() if is_one_float else np.float64, na_value=np.nan)
