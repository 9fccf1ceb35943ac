"""What the results of all batches share: their buffers, warm starts and warnings."""

import dataclasses
import warnings
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._inputs import Floats
from ._options import pack
from ._results import Lazy
from ._status import CODES, LIMIT_CODES, NAMES, FailedItemWarning, report

B = TypeVar("B", bound="Batch")

_NAME_TABLE = np.array([NAMES[code] for code in sorted(NAMES)])


def wanted(*names: str) -> int:
    """One bit for each of these buffers of minnorm_batch."""
    return sum(1 << _native.buffer_names.index(name) for name in set(names))


class _Fields:
    __slots__ = ("_outputs", "__dict__", "__weakref__")
    _outputs: _native.Outputs


@dataclasses.dataclass(repr=False, eq=False)
class Batch(_Fields):
    """One entry or row per item. A failed item has its error as status, and NaN as distance."""

    _BUFFERS: ClassVar[int]

    codes: NDArray[np.int32]
    distances: Floats
    lower_bounds: Floats
    upper_bounds: Floats
    point_errors: Floats
    directions: Floats
    hints: NDArray[np.uint16]
    passes: int

    @property
    def statuses(self) -> NDArray[np.str_]:
        return _NAME_TABLE.take(self.codes - min(NAMES))

    def __len__(self) -> int:
        return len(self.codes)

    def __repr__(self) -> str:
        names, counts = np.unique(self.statuses, return_counts=True)
        return f"{type(self).__name__}({', '.join(f'{count} {name}' for name, count in zip(names, counts))})"

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """vars and pickle see every field, read before or not."""
        for field in dataclasses.fields(self) if hasattr(self, "_outputs") else ():
            getattr(self, field.name)
        stored: dict[str, Any] = vars(_Fields)["__dict__"].__get__(self)
        return stored

    def __getstate__(self) -> dict[str, Any]:
        # Another thread may store a field meanwhile, which must not disturb the pickler.
        return vars(self).copy()

    def _supports(self) -> tuple[Any, Any]:
        return None, None


def outputs(**renamed: str) -> Callable[[type[B]], type[B]]:
    """Has each field of a class made from the buffer of its name, or of the one given here, when it is first read."""
    renamed["codes"] = "statuses"

    def connect(kind: type[B]) -> type[B]:
        buffers = {field.name: renamed.get(field.name, field.name) for field in dataclasses.fields(kind)}
        buffers = {name: buffer for name, buffer in buffers.items() if buffer in _native.buffer_names}
        for name, buffer in buffers.items():
            field = _array(_native.buffer_names.index(buffer))
            field.__set_name__(kind, name)
            setattr(kind, name, field)
        kind._BUFFERS = wanted(*buffers.values())
        return kind

    return connect


def _array(number: int) -> Lazy[Any]:
    return Lazy(lambda batch: batch._outputs.array(number), "See the description of the class.")


def request(buffers: int, count: int, dimension: int, room: int, options: Mapping[str, Any]) -> tuple[Any, ...]:
    """What outputs_begin reads. With no room, there are no supports."""
    earlier = options.get("warm_start")
    if earlier is None:
        return count, dimension, room, buffers, None, pack(options)
    if not isinstance(earlier, Batch):
        raise TypeError(f"warm_start: must be the result of an earlier batch, not {type(earlier).__name__}")
    supports_p, supports_q = earlier._supports()
    width = next((it.shape[1] for it in (supports_p, supports_q) if it is not None), 0)
    warm = len(earlier), width, supports_p, supports_q, earlier.hints
    return count, dimension, room, buffers, warm, pack({**options, "warm_start": None})


def conclude(kind: type[B], ending: "_native.Ending", options: Mapping[str, Any]) -> B:
    """The result of a batch. It warns the caller of the function that calls this."""
    batch = kind.__new__(kind)
    batch._outputs, code, message, failures, batch.passes = ending
    if failures and code != CODES["out_of_memory"]:
        warnings.warn(f"{failures} of {len(batch)} items failed; {message}", FailedItemWarning, 3)
    elif code:
        report(code, message, options, 4)
        # The greatest status may hide a limit.
        for limit in LIMIT_CODES:
            if limit < code and np.any(batch.codes == limit):
                report(limit, message, options, 4)
    return batch
