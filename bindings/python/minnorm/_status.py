"""Turns the library's status codes into names, exceptions and warnings."""

import warnings
from collections.abc import Mapping
from typing import Any

from . import _native

NAMES = {code: name for code in range(-64, 64) if (name := _native.status_name(code)) != "unknown"}
CODES = {name: code for code, name in NAMES.items()}

_LIMITS = {
    "iteration_limit": "stopped at the iteration limit; the bounds hold but are not closed",
    "memory_limit": "the search for the depth ran out of room; the bounds hold but are not closed",
    "precision_limit": "double precision cannot close the bounds to the tolerance; they still hold",
}
LIMIT_CODES = sorted(CODES[name] for name in _LIMITS)
_RECURSIVE_REMEDY = ". The recursive method is exponential in the size of the support; max_depth=1 avoids that"


class LimitWarning(RuntimeWarning):
    """A solve stopped at a limit. Its bounds hold, but they are further apart than the tolerance."""


class FailedItemWarning(RuntimeWarning):
    """Some items of a batch had bad input. Their statuses say why, and the other items are valid."""


def report(code: int, message: str, options: Mapping[str, Any], stacklevel: int = 3) -> None:
    """Raises for an error and warns of a limit. The options are those of the call."""
    if code < 0:
        raise (MemoryError if NAMES[code] == "out_of_memory" else ValueError)(message)
    if NAMES[code] in _LIMITS:
        is_exponential = options.get("method") == "recursive" and options.get("max_depth") != 1
        remedy = _RECURSIVE_REMEDY if is_exponential and NAMES[code] == "iteration_limit" else ""
        warnings.warn(_LIMITS[NAMES[code]] + remedy, LimitWarning, stacklevel)
