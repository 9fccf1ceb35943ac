"""The keywords that the solving functions share, and their packing for the extension module."""

import numbers
from collections.abc import Callable, Mapping
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np

from ._inputs import Floats
from ._results import Result, WarmStart

_METHODS = {"auto": 0, "recursive": 1}
_MOST_INT32, _MOST_INT64 = 2**31 - 1, 2**63 - 1


class Iterate(NamedTuple):
    """One iteration, of the recursive method or on an oracle; the fields are those of minnorm_iterate in minnorm.h."""

    x: Floats
    y: Floats | None
    depth: int
    step: int
    set_size: int
    face_size: int
    alpha: float
    beta: float
    step_size: float
    x_error: float
    y_error: float
    x_norm_error: float
    y_norm_error: float
    x_relative_error: float
    y_relative_error: float
    step_error: float


class Options(TypedDict, total=False):
    """The keywords that the solving functions share. None stands for the default."""

    method: Literal["auto", "recursive"] | None
    tol: float | None
    max_iterations: int | None
    cutoff: float | None
    signed: bool | None
    threads: int | None
    warm_start: Any
    max_depth: int | None
    delta1: float | None
    delta2: float | None
    callback: Callable[[Iterate], object] | None


def pack(options: Mapping[str, Any], start: WarmStart | bytes | None = None) -> tuple[Any, ...] | None:
    """The tuple that call_begin reads, or None for the defaults. The library checks the ranges."""
    if not options and start is None:
        return None
    if not options.keys() <= Options.__optional_keys__:
        unknown = min(options.keys() - Options.__optional_keys__)
        raise TypeError(f"unexpected keyword {unknown!r}; the options are {', '.join(Options.__annotations__)}")
    get = options.get
    method, warm, callback = get("method"), get("warm_start"), get("callback")
    method = "auto" if method is None else method
    if not isinstance(method, str) or method not in _METHODS:
        raise ValueError(f"method: must be 'auto' or 'recursive', not {method!r}")
    if warm is not None:
        if not isinstance(warm, Result):
            raise TypeError(f"warm_start: must be the result of an earlier solve, not {type(warm).__name__}")
        # Only GJK writes a hint, and it needs nothing else.
        start = start or (warm.hint if method == "auto" and any(warm.hint) else warm._warm_start())
    return (
        _METHODS[method],
        _count(get("threads"), "threads", _MOST_INT32),
        real_option(get("tol"), "tol"),
        _count(get("max_iterations"), "max_iterations", _MOST_INT64),
        real_option(get("cutoff"), "cutoff"),
        get("cutoff") is not None,
        get("signed"),
        _count(get("max_depth"), "max_depth", _MOST_INT32),
        real_option(get("delta1"), "delta1"),
        real_option(get("delta2"), "delta2"),
        start,
        None if callback is None else _observer(callback),
    )


def _count(value: Any, name: str, most: int) -> int:
    if value is None:
        return 0
    if not isinstance(value, (int, np.integer)):
        raise TypeError(f"{name}: must be an integer, not {type(value).__name__}")
    if value < 1:
        raise ValueError(f"{name}: must be at least 1, or None for the default")
    return min(int(value), most)


def real_option(value: Any, name: str) -> float:
    if value is None:
        return 0.0
    if not isinstance(value, (float, numbers.Real)):
        raise TypeError(f"{name}: must be a real number, not {type(value).__name__}")
    return float(value)


def _observer(callback: Any) -> Callable[..., bool]:
    if not callable(callback):
        raise TypeError("callback: must be a function of one Iterate")

    def observe(fields: dict[str, Any]) -> bool:
        fields.update({name: np.frombuffer(fields[name]) for name in "xy" if fields[name] is not None})
        return bool(callback(Iterate(*(fields[name] for name in Iterate._fields))))

    return observe
