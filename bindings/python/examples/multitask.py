"""Multi-task training: MGDA and UPGrad each give a direction along which every loss falls."""

from collections.abc import Callable
from typing import Any

import torch
from minnorm.torch import mgda, upgrad

methods: list[Callable[[Any], Any]] = [mgda, upgrad]
for method in methods:
    torch.manual_seed(0)
    inputs = torch.randn(256, 20)
    targets = torch.tanh(inputs @ torch.randn(20, 3)) * torch.tensor([1.0, 2.0, 0.5])
    model = torch.nn.Sequential(torch.nn.Linear(20, 128), torch.nn.Tanh(), torch.nn.Linear(128, 3))
    parameters = list(model.parameters())
    optimiser = torch.optim.SGD(parameters, lr=0.05)

    before = torch.full((3,), torch.inf)
    for step in range(5):
        losses = torch.mean((model(inputs) - targets) ** 2, dim=0)
        print(f"{method.__name__}, step {step}: losses {losses.detach().numpy().round(4)}")
        assert (losses < before).all()
        before = losses.detach()

        # One list of gradients per task goes in, and one such list comes out.
        jacobian = [torch.autograd.grad(loss, parameters, retain_graph=True) for loss in losses]
        for parameter, update in zip(parameters, method(jacobian)):
            parameter.grad = update
        optimiser.step()
