"""One update from the gradients of several tasks. Only their Gram matrix comes to the host."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import Tensor

from .._cones import project_cone_gram
from .._inputs import Floats, packed
from .._problems import min_norm_gram
from . import at_least_single, for_any_version, on_host

# A tensor with one row per task, or a dict of such tensors by layer, as torch.func.jacrev gives; or for each task a
# tensor, or a list or dict of them by layer. None is a gradient of zeros.
Gradient: TypeAlias = Tensor | Sequence[Tensor | None] | Mapping[Any, Tensor | None]
Jacobian: TypeAlias = Tensor | Mapping[Any, Tensor] | Sequence[Gradient]
# The tasks' weights, from their Gram matrix and its error.
Weigh: TypeAlias = Callable[[Any, float | None], Floats]

# Numbers that are converted and multiplied at once. Short sums also keep the Gram matrix's rounding small.
_BLOCK = 1 << 20
# The error of a product whose factors PyTorch may round to TensorFloat32 or bfloat16, as either switch names them.
_REDUCED_ERROR = {"tf32": 2.0**-9, "high": 2.0**-9, "bf16": 2.0**-6, "medium": 2.0**-6}


def mgda(jacobian: Jacobian) -> Any:
    """The minimum-norm point of the tasks' gradients, shaped as one task's gradient is."""
    return _combine(jacobian, lambda gram, error: min_norm_gram(gram, gram_error=error).dense_weights())


def upgrad(jacobian: Jacobian, preferences: ArrayLike | Tensor | None = None) -> Any:
    """The mean of the tasks' gradients, each projected onto the directions that conflict with no task.

    preferences gives each projection a weight of its own, in place of one over the number of tasks.
    """
    def weigh(gram: Any, error: float | None) -> Floats:
        """A gradient's projection is the gradient plus the point of the gradients' cone nearest to its negative."""
        shares = np.full(len(gram), 1 / len(gram)) if preferences is None else _checked(preferences, len(gram))
        nearest = project_cone_gram(gram, -gram, gram.diagonal(), gram_error=error)
        weights: Floats = shares + shares @ nearest.dense_weights()
        return weights

    return _combine(jacobian, weigh)


def _checked(preferences: Any, count: int) -> Floats:
    shares = packed(preferences.cpu() if isinstance(preferences, Tensor) else preferences, "preferences", count)
    if not (np.isfinite(shares).all() and (shares >= 0).all()):
        raise ValueError("preferences: must be finite and not negative")
    return shares


def _combine(jacobian: Jacobian, weigh: Weigh) -> Any:
    layers, arrange = _layers(jacobian)
    present = [layer for layer in layers if layer.sample is not None]
    if not present:
        raise ValueError("jacobian: has no gradients")
    with torch.no_grad(), torch.autocast("cpu", enabled=False), _outside_autocast(present[0].sample.device.type):
        def of_tensors(tensors: Iterator[Tensor | None]) -> Floats:
            return _weights([layer.holding(tensors) for layer in present], weigh)

        weights = _Constant.apply(of_tensors, *(tensor for layer in present for tensor in layer.tensors()))
        return arrange([layer.combine(weights) for layer in layers])


@for_any_version
class _Constant(torch.autograd.Function):  # type: ignore[misc]
    """Runs a function on plain tensors, whatever torch.func has wrapped them in."""

    @staticmethod
    def forward(function: Callable[[Iterator[Any]], Floats], *tensors: Tensor | None) -> Tensor:
        return torch.from_numpy(function(iter(tensors)))

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], output: Tensor) -> None:
        ctx.mark_non_differentiable(output)

    @staticmethod
    def vmap(info: Any, axes: tuple[int | None, ...], *inputs: Any) -> tuple[Tensor, int]:
        return torch.stack([
            _Constant.apply(*(it if axis is None else it.select(axis, item) for it, axis in zip(inputs, axes)))
            for item in range(info.batch_size)
        ]), 0


def _weights(layers: list["_Layer"], weigh: Weigh) -> Floats:
    gram = _gram(layers, 1.0)
    # Squares leave the range of a type long before the gradients do.
    if not (np.isfinite(gram).all() and gram.max() > math.sqrt(np.finfo(gram.dtype).tiny)):
        gram = _gram(layers, _unit(layers))
    errors = [_REDUCED_ERROR.get(_precision(layer.sample.device.type), 0) for layer in layers]
    return weigh(gram, max(errors) if gram.dtype == np.float32 else None)


def _precision(device_type: str) -> str:
    """From PyTorch 2.9 on each backend has a switch, and asking the common one raises once any of those is set."""
    backend = torch.backends.cuda if device_type == "cuda" else torch.backends.mkldnn
    if torch.__version__ >= (2, 9):
        return str(backend.matmul.fp32_precision)
    return str(torch.get_float32_matmul_precision())


def _outside_autocast(device_type: str) -> Any:
    try:
        return torch.autocast(device_type, enabled=False)
    except RuntimeError:
        # A device that autocast does not know has none to leave.
        return torch.no_grad()


class _Layer:
    """One layer's gradients for all tasks: a tensor of rows, or a list that may hold None."""

    def __init__(self, tasks: Any, name: str) -> None:
        if not (isinstance(tasks, (list, tuple)) or isinstance(tasks, Tensor) and tasks.ndim > 0) or len(tasks) == 0:
            raise ValueError(f"{name}: must be a tensor with one row per task, and at least one task")
        self.tasks: Any = tasks
        given = [tasks[0]] if isinstance(tasks, Tensor) else [it for it in tasks if it is not None]
        if not all(isinstance(it, Tensor) and it.is_floating_point() for it in given):
            raise TypeError(f"{name}: must hold tensors of real floating-point numbers")
        if len({(it.shape, it.dtype, it.device) for it in given}) > 1:
            raise ValueError(f"{name}: differs between the tasks in shape, dtype or device")
        self.sample: Any = given[0] if given else None

    def tensors(self) -> list[Tensor | None]:
        return [self.tasks] if isinstance(self.tasks, Tensor) else list(self.tasks)

    def holding(self, tensors: Iterator[Tensor | None]) -> "_Layer":
        """A layer of the same form, made of the next tensors."""
        return _Layer(next(tensors) if isinstance(self.tasks, Tensor) else [next(tensors) for _ in self.tasks], "layer")

    def blocks(self) -> Iterator[Tensor]:
        """Ranges of columns, in float32 or better."""
        count, size, dtype = len(self.tasks), self.sample.numel(), at_least_single(self.sample.dtype)
        width = max(_BLOCK // count, 1)
        if isinstance(self.tasks, Tensor):
            yield from (block.to(dtype) for block in _dense(self.tasks).reshape(count, size).split(width, dim=1))
            return
        zeros = torch.zeros(1, dtype=self.sample.dtype, device=self.sample.device).expand(size)
        rows = [(zeros if it is None else _dense(it).reshape(-1)).split(width) for it in self.tasks]
        yield from (torch.stack(parts).to(dtype) for parts in zip(*rows))

    def combine(self, weights: Tensor) -> Tensor | None:
        if self.sample is None:
            return None
        weights = weights.to(at_least_single(self.sample.dtype)).to(self.sample.device)
        update = torch.cat([weights @ block for block in self.blocks()]).reshape(self.sample.shape)
        if self.sample.is_sparse:
            return update.to(self.sample.dtype).to_sparse(self.sample.sparse_dim())
        if self.sample.is_contiguous():
            return update.to(self.sample.dtype)
        return torch.empty_like(self.sample).copy_(update)


def _dense(tensor: Tensor) -> Tensor:
    return tensor.to_dense() if tensor.is_sparse else tensor


def _layers(jacobian: Any) -> tuple[list[_Layer], Callable[[list[Any]], Any]]:
    """The layers, and what puts their updates in the form of one task's gradient."""
    if not isinstance(jacobian, (Tensor, list, tuple, Mapping)):
        raise TypeError(f"jacobian: must be a tensor, a list or a dict, not {type(jacobian).__name__}")
    if isinstance(jacobian, Mapping):
        layers = [_Layer(tasks, f"jacobian[{key!r}]") for key, tasks in jacobian.items()]
        if len({len(layer.tasks) for layer in layers}) > 1:
            raise ValueError("jacobian: the layers differ in their first axis, which counts the tasks")
        return layers, lambda updates: dict(zip(jacobian, updates))
    if isinstance(jacobian, Tensor) and jacobian.ndim < 2 or len(jacobian) == 0:
        raise ValueError("jacobian: must have one row per task, and at least one task")
    if not isinstance(jacobian, Tensor) and all(isinstance(task, Mapping) for task in jacobian):
        return _layers({key: [task.get(key) for task in jacobian] for task in jacobian for key in task})
    if isinstance(jacobian, Tensor) or not all(isinstance(task, (list, tuple)) for task in jacobian):
        return [_Layer(jacobian, "jacobian")], lambda updates: updates[0]
    if len({len(task) for task in jacobian}) > 1:
        raise ValueError("jacobian: the tasks differ in their numbers of layers")
    return [_Layer(tasks, f"jacobian's layer {number}") for number, tasks in enumerate(zip(*jacobian))], list


def _gram(layers: list[_Layer], unit: float) -> Any:
    """The products of the gradients times the unit, in the coarsest type that any of them was formed in."""
    parts: list[Floats] = []
    for layer in layers:
        blocks = (block if unit == 1 else block * unit for block in layer.blocks())
        parts.append(on_host(sum(block @ block.T for block in blocks)))
    coarsest = min((part.dtype for part in parts), key=lambda dtype: dtype.itemsize)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.sum(parts, axis=0, dtype=np.float64).astype(coarsest)


def _unit(layers: list[_Layer]) -> float:
    """The power of two that brings the largest entry near one, as far as the layers' types reach."""
    largest, reach = 0.0, 1000
    for block in (block for layer in layers for block in layer.blocks() if block.numel()):
        sizes = on_host(block.abs().amax(dim=1))
        if not np.isfinite(sizes).all():
            raise ValueError(f"jacobian: the gradient of task {np.argmin(np.isfinite(sizes))} holds NaN or infinity")
        largest, reach = max(largest, float(sizes.max())), min(reach, np.finfo(sizes.dtype).maxexp - 2)
    return math.ldexp(1, min(max(-math.frexp(largest)[1], -reach), reach))
