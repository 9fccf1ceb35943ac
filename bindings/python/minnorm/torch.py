"""Distances with gradients, and multi-task updates, for PyTorch. Needs the package's torch extra."""

from ._torch.distances import distance
from ._torch.updates import mgda, upgrad

__all__ = ["distance", "mgda", "upgrad"]

for _name in __all__:
    globals()[_name].__module__ = __name__
