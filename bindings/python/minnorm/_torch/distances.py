"""The distance between two hulls as a function that PyTorch can differentiate and map."""

import math
from typing import Any, NoReturn

import numpy as np
import torch
from torch import Tensor

from .._batches import closest_pairs
from . import at_least_single, for_any_version, on_host


def distance(p: Tensor, q: Tensor | None = None, *, signed: bool = False, threads: int | None = None) -> Tensor:
    """The distance between the hulls of the rows of p and q, or from that of p to the origin. Leading axes broadcast.

    It is differentiable once in both sets, in reverse mode. Hulls that touch or overlap give zero, with a gradient of
    zero; signed gives minus the depth there, in up to three dimensions. Where the closest pair is not unique, the
    gradient is of one pair.
    """
    _check_shape(p, "p")
    q = torch.zeros(1, p.shape[-1], dtype=p.dtype, device=p.device) if q is None else q
    _check_shape(q, "q")
    if q.shape[-1] != p.shape[-1]:
        raise ValueError(f"q: has {q.shape[-1]} columns where {p.shape[-1]} are expected")
    return _Distance.apply(p, q, signed, threads)[0]


def _check_shape(points: Any, name: str) -> None:
    if not (isinstance(points, Tensor) and points.is_floating_point()):
        raise TypeError(f"{name}: must be a tensor of real floating-point numbers")
    if points.ndim < 2 or 0 in points.shape[-2:]:
        raise ValueError(f"{name}: has shape {tuple(points.shape)}; its last two axes must be points and coordinates")


def _stack(points: Tensor, name: str) -> Any:
    """The sets along one axis, on the host."""
    array = on_host(points)
    if not np.isfinite(array).all():
        raise ValueError(f"{name}: NaN or infinity at {tuple(np.argwhere(~np.isfinite(array))[0].tolist())}")
    return array.reshape(-1, *points.shape[-2:])


def _set_numbers(shape: tuple[int, ...], device: Any = "cpu") -> Tensor:
    return torch.arange(math.prod(shape[:-2]), device=device).reshape(shape[:-2])


def _refuse(what: str) -> NoReturn:
    raise NotImplementedError(f"minnorm.torch.distance has no {what}; it is differentiable once, in reverse mode")


@for_any_version
class _Distance(torch.autograd.Function):  # type: ignore[misc]
    """By the envelope theorem, a row's gradient is its weight times the direction.

    Those products and their rows are outputs too, so a derivative of a gradient comes back here, and is refused.
    """

    @staticmethod
    def forward(p: Tensor, q: Tensor, signed: bool, threads: int | None) -> tuple[Tensor, ...]:
        leading = np.broadcast_shapes(p.shape[:-2], q.shape[:-2])
        sets_p, sets_q = _stack(p, "p"), _stack(q, "q")
        of_p, of_q = (np.broadcast_to(_set_numbers(it.shape).numpy(), leading).ravel() for it in (p, q))
        pairs = np.column_stack([of_p, len(sets_p) + of_q])
        batch: Any = closest_pairs([*sets_p, *sets_q], pairs, weights=True, signed=signed, threads=threads)
        outputs = [torch.from_numpy(batch.distances.reshape(leading)).to(p.device, torch.result_type(p, q))]
        for points, rows, weights in (p, batch.supports_p, batch.weights_p), (q, batch.supports_q, -batch.weights_q):
            shape, directions = (*leading, rows.shape[1]), batch.directions.reshape(*leading, 1, points.shape[-1])
            slopes = torch.from_numpy(weights.reshape(*shape, 1) * directions).to(at_least_single(points.dtype))
            outputs += slopes.to(points.device), torch.from_numpy(rows.clip(0).reshape(shape)).to(points.device)
        return tuple(outputs)

    @staticmethod
    def setup_context(ctx: Any, inputs: tuple[Any, ...], outputs: tuple[Tensor, ...]) -> None:
        ctx.sets = [(points.shape, points.dtype) for points in inputs[:2]]
        ctx.save_for_backward(*outputs[1:])
        ctx.set_materialize_grads(False)

    @staticmethod
    def backward(ctx: Any, incoming: Tensor | None, *of_slopes: Tensor | None) -> tuple[Tensor | None, ...]:
        if any(gradient is not None for gradient in of_slopes[::2]):
            _refuse("second derivatives")
        gradients: list[Tensor | None] = [None] * 4
        saved = ctx.saved_tensors
        for side, (shape, dtype) in enumerate(ctx.sets):
            slopes, rows = saved[2 * side:2 * side + 2]
            if incoming is not None and ctx.needs_input_grad[side]:
                places = _set_numbers(shape, rows.device)[..., None] * shape[-2] + rows
                terms = incoming.to(slopes)[..., None, None] * slopes
                sums = terms.new_zeros(math.prod(shape[:-1]), shape[-1])
                sums = sums.index_add(0, places.reshape(-1), terms.reshape(-1, shape[-1]))
                gradients[side] = sums.reshape(shape).to(dtype)
        return tuple(gradients)

    @staticmethod
    def jvp(ctx: Any, *tangents: Any) -> NoReturn:
        _refuse("forward-mode or second derivatives")

    @staticmethod
    def vmap(info: Any, axes: tuple[int | None, ...], p: Tensor, q: Tensor, *options: Any) -> tuple[Any, int]:
        """The mapped axis becomes the first of the leading ones."""
        sets = [points[None] if axis is None else points.movedim(axis, 0) for points, axis in zip((p, q), axes)]
        most = max(points.ndim for points in sets)
        aligned = [points.reshape(len(points), *[1] * (most - points.ndim), *points.shape[1:]) for points in sets]
        return _Distance.apply(*aligned, *options), 0
