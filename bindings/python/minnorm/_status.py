"""Turns the library's status codes into names, exceptions and warnings."""

import warnings

from . import _native

NAMES = {code: name for code in range(-64, 64) if (name := _native.status_name(code)) != "unknown"}
CODES = {name: code for code, name in NAMES.items()}

_LIMITS = {
    "iteration_limit": "stopped at the iteration limit; the bounds hold but are not closed",
    "precision_limit": "double precision cannot close the bounds to the tolerance; they still hold",
}


class LimitWarning(RuntimeWarning):
    """A solve stopped at a limit. Its bounds hold, but they are further apart than the tolerance."""


class FailedItemWarning(RuntimeWarning):
    """Some items of a batch had bad input. Their statuses say why, and the other items are valid."""


def report(code: int, message: str, stacklevel: int = 3) -> None:
    """Raises for an error and warns of a limit."""
    if code < 0:
        raise (MemoryError if NAMES[code] == "out_of_memory" else ValueError)(message)
    if NAMES[code] in _LIMITS:
        warnings.warn(_LIMITS[NAMES[code]], LimitWarning, stacklevel)
