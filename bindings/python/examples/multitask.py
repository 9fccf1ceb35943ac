"""Multi-task training: the minimum-norm point of the tasks' gradients is a direction along which every loss falls."""

import minnorm
import torch

torch.manual_seed(0)
inputs = torch.randn(256, 20)
targets = torch.tanh(inputs @ torch.randn(20, 3)) * torch.tensor([1.0, 2.0, 0.5])
model = torch.nn.Sequential(torch.nn.Linear(20, 128), torch.nn.Tanh(), torch.nn.Linear(128, 3))
parameters = list(model.parameters())
flatten = torch.nn.utils.parameters_to_vector


def losses() -> torch.Tensor:
    return torch.mean((model(inputs) - targets) ** 2, dim=0)


for step in range(5):
    before = losses()
    gradients = torch.stack([flatten(torch.autograd.grad(loss, parameters, retain_graph=True)) for loss in before])

    # The float32 tensor is read in place. On a GPU, pass (gradients @ gradients.T).cpu() to min_norm_gram instead.
    r = minnorm.min_norm_point(gradients)
    torch.nn.utils.vector_to_parameters(flatten(parameters) - 0.05 * torch.from_numpy(r.point).float(), parameters)
    print(f"step {step}: weights {r.dense_weights().round(3)}, losses {losses().detach().numpy().round(4)}")
    assert (losses() < before).all()
