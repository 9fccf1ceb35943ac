"""What the functions of minnorm.torch share."""

from typing import Any

import torch


def on_host(tensor: torch.Tensor) -> Any:
    return tensor.detach().to("cpu", at_least_single(tensor.dtype)).numpy()


def at_least_single(dtype: Any) -> Any:
    return torch.promote_types(dtype, torch.float32)


def for_any_version(function: Any) -> Any:
    """torch.func needs an autograd function whose forward has no context. PyTorch 1 needs one whose forward has."""
    if hasattr(torch.autograd.Function, "setup_context"):
        return function

    def forward(ctx: Any, *inputs: Any) -> Any:
        outputs = function.forward(*inputs)
        function.setup_context(ctx, inputs, outputs)
        return outputs

    return type(function)(function.__name__, (function,), {"forward": staticmethod(forward)})
