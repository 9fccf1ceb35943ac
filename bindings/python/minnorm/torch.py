"""Distances with gradients, and multi-task updates, for PyTorch. Needs the package's torch extra."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
import torch
from torch import Tensor

from ._batches import closest_pairs
from ._cones import project_cone_gram
from ._inputs import Floats
from ._problems import min_norm_gram

__all__ = ["distance", "mgda", "upgrad"]

# A tensor with one row per task; or for each task, a tensor or a list of them by layer. None is a gradient of zeros.
Jacobian: TypeAlias = Tensor | Sequence[Tensor] | Sequence[Sequence[Tensor | None]]

# Numbers that are converted and multiplied at once. Short sums also keep the Gram matrix's rounding small.
_BLOCK = 1 << 20
# The error of a product whose factors PyTorch may round to TensorFloat32 or bfloat16.
_REDUCED_ERROR = {"highest": None, "high": 2.0**-9, "medium": 2.0**-6}


def distance(p: Tensor, q: Tensor | None = None, *, signed: bool = False, threads: int | None = None) -> Tensor:
    """The distance between the hulls of the rows of p and q, or from that of p to the origin. Leading axes broadcast.

    It is differentiable once in both sets. Hulls that touch or overlap give zero, with a gradient of zero; signed gives
    minus the depth there, in up to three dimensions. Where the closest pair is not unique, the gradient is of one pair.
    """
    _check_points(p, "p")
    q = p.new_zeros(1, p.shape[-1]) if q is None else q
    _check_points(q, "q")
    if q.shape[-1] != p.shape[-1]:
        raise ValueError(f"q: has {q.shape[-1]} columns where {p.shape[-1]} are expected")
    leading = np.broadcast_shapes(p.shape[:-2], q.shape[:-2])
    return _Distance.apply(p, q, leading, signed, threads)


def mgda(jacobian: Jacobian) -> Any:
    """The minimum-norm point of the tasks' gradients, shaped as one task's gradient is."""
    return _combine(jacobian, lambda gram, error: min_norm_gram(gram, gram_error=error).dense_weights())


def upgrad(jacobian: Jacobian) -> Any:
    """The mean of the tasks' gradients, each projected onto the directions that conflict with no task."""
    return _combine(jacobian, _upgrad_weights)


def _upgrad_weights(gram: Any, error: float | None) -> Floats:
    """A gradient's projection is the gradient plus the point of the gradients' cone that is nearest to its negative."""
    nearest = project_cone_gram(gram, -gram, gram.diagonal(), gram_error=error)
    weights: Floats = (1 + nearest.dense_weights().sum(axis=0)) / len(gram)
    return weights


def _check_points(points: Any, name: str) -> None:
    if not (isinstance(points, Tensor) and points.is_floating_point()):
        raise TypeError(f"{name}: must be a tensor of real floating-point numbers")
    if points.ndim < 2 or 0 in points.shape[-2:]:
        raise ValueError(f"{name}: has shape {tuple(points.shape)}; its last two axes must be points and coordinates")
    if not points.isfinite().all():
        raise ValueError(f"{name}: NaN or infinity at {tuple((~points.isfinite()).nonzero()[0].tolist())}")


class _Distance(torch.autograd.Function):  # type: ignore[misc]
    """By the envelope theorem, a point's gradient is its weight times the direction."""

    @staticmethod
    def forward(ctx: Any, p: Tensor, q: Tensor, leading: tuple[int, ...], signed: bool, threads: int | None) -> Tensor:
        stacks = [_on_host(points).reshape(-1, *points.shape[-2:]) for points in (p, q)]
        numbers = [np.broadcast_to(np.arange(len(stack)).reshape(points.shape[:-2]), leading).ravel()
                   for stack, points in zip(stacks, (p, q))]
        pairs = np.column_stack([numbers[0], len(stacks[0]) + numbers[1]])
        ctx.batch = closest_pairs([*stacks[0], *stacks[1]], pairs, weights=True, signed=signed, threads=threads)
        ctx.inputs = [(points.shape, points.dtype, points.device, own) for points, own in zip((p, q), numbers)]
        return torch.from_numpy(ctx.batch.distances.reshape(leading)).to(p.device, torch.result_type(p, q))

    @staticmethod
    @torch.autograd.function.once_differentiable  # type: ignore[misc]
    def backward(ctx: Any, incoming: Tensor) -> tuple[Tensor | None, ...]:
        batch, gradients = ctx.batch, []
        pulls = _on_host(incoming).reshape(-1, 1, 1) * batch.directions[:, None]
        sides = (batch.supports_p, batch.weights_p), (batch.supports_q, -batch.weights_q)
        for (shape, dtype, device, numbers), (supports, weights) in zip(ctx.inputs, sides):
            gradient = np.zeros((math.prod(shape[:-2]), *shape[-2:]))
            if len(batch):
                np.add.at(gradient, (numbers[:, None], supports), weights[..., None] * pulls)
            gradients.append(torch.from_numpy(gradient).reshape(shape).to(device, dtype))
        return *gradients, None, None, None


def _on_host(tensor: Tensor) -> Any:
    return tensor.detach().to("cpu", _at_least_single(tensor.dtype)).numpy()


def _at_least_single(dtype: Any) -> Any:
    return torch.promote_types(dtype, torch.float32)


def _combine(jacobian: Jacobian, weigh: Callable[[Any, float | None], Floats]) -> Any:
    """Only the Gram matrix comes to the host, and only the weights go back."""
    layers, is_by_layer = _layers(jacobian)
    present = [layer for layer in layers if layer.sample is not None]
    if not present:
        raise ValueError("jacobian: has no gradients")
    with torch.no_grad(), torch.autocast("cpu", enabled=False), _outside_autocast(present[0].sample.device.type):
        gram = _gram(present, 1.0)
        # Squares leave the range of a type long before the gradients do.
        if not (np.isfinite(gram).all() and gram.max() > math.sqrt(np.finfo(gram.dtype).tiny)):
            gram = _gram(present, _unit(present))
        error = _REDUCED_ERROR[torch.get_float32_matmul_precision()] if gram.dtype == np.float32 else None
        weights = torch.from_numpy(weigh(gram, error))
        updates = [layer.combine(weights) for layer in layers]
    return updates if is_by_layer else updates[0]


def _outside_autocast(device_type: str) -> Any:
    try:
        return torch.autocast(device_type, enabled=False)
    except RuntimeError:
        # A device that autocast does not know has none to leave.
        return torch.no_grad()


class _Layer:
    """One layer's gradients for all tasks: a tensor of rows, or a list that may hold None."""

    def __init__(self, tasks: Any, name: str) -> None:
        self.tasks = tasks
        given = [tasks[0]] if isinstance(tasks, Tensor) else [it for it in tasks if it is not None]
        if not all(isinstance(it, Tensor) and it.is_floating_point() for it in given):
            raise TypeError(f"{name}: must hold tensors of real floating-point numbers")
        if len({(it.shape, it.dtype, it.device) for it in given}) > 1:
            raise ValueError(f"{name}: differs between the tasks in shape, dtype or device")
        self.sample: Any = given[0] if given else None

    def blocks(self) -> Iterator[Tensor]:
        """Ranges of columns, in float32 or better."""
        count, size, dtype = len(self.tasks), self.sample.numel(), _at_least_single(self.sample.dtype)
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
        weights = weights.to(_at_least_single(self.sample.dtype)).to(self.sample.device)
        update = torch.cat([weights @ block for block in self.blocks()]).reshape(self.sample.shape)
        if self.sample.is_sparse:
            return update.to(self.sample.dtype).to_sparse(self.sample.sparse_dim())
        return torch.empty_like(self.sample).copy_(update)


def _dense(tensor: Tensor) -> Tensor:
    return tensor.to_dense() if tensor.is_sparse else tensor


def _layers(jacobian: Any) -> tuple[list[_Layer], bool]:
    """The layers, and whether the caller gave a list of them."""
    if not isinstance(jacobian, (Tensor, list, tuple)):
        raise TypeError(f"jacobian: must be a tensor or a list with one entry per task, not {type(jacobian).__name__}")
    if (isinstance(jacobian, Tensor) and jacobian.ndim < 2) or len(jacobian) == 0:
        raise ValueError("jacobian: must have one row per task, and at least one task")
    if isinstance(jacobian, Tensor) or not all(isinstance(task, (list, tuple)) for task in jacobian):
        return [_Layer(jacobian, "jacobian")], False
    if len({len(task) for task in jacobian}) > 1:
        raise ValueError("jacobian: the tasks differ in their numbers of layers")
    return [_Layer(tasks, f"jacobian's layer {number}") for number, tasks in enumerate(zip(*jacobian))], True


def _gram(layers: list[_Layer], unit: float) -> Any:
    """The products of the gradients times the unit, in the coarsest type that any of them was formed in."""
    parts: list[Floats] = []
    for layer in layers:
        blocks = (block if unit == 1 else block * unit for block in layer.blocks())
        parts.append(_on_host(sum(block @ block.T for block in blocks)))
    coarsest = min((part.dtype for part in parts), key=lambda dtype: dtype.itemsize)
    with np.errstate(over="ignore", invalid="ignore"):
        return np.sum(parts, axis=0, dtype=np.float64).astype(coarsest)


def _unit(layers: list[_Layer]) -> float:
    """The power of two that brings the largest entry near one, as far as the layers' types reach."""
    largest, reach = 0.0, 1000
    for block in (block for layer in layers for block in layer.blocks() if block.numel()):
        sizes = _on_host(block.abs().amax(dim=1))
        if not np.isfinite(sizes).all():
            raise ValueError(f"jacobian: the gradient of task {np.argmin(np.isfinite(sizes))} holds NaN or infinity")
        largest, reach = max(largest, float(sizes.max())), min(reach, np.finfo(sizes.dtype).maxexp - 2)
    return math.ldexp(1, min(max(-math.frexp(largest)[1], -reach), reach))
