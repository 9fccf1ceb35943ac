"""Segments a noisy image by minimising a submodular function, and stops as soon as the integer gap has closed.

The cost of a set S of pixels is their own costs plus the weights of the edges that leave S. Any point x of that
function's base polytope proves that no set costs less than the sum of its negative entries, and the minimum-norm point
proves the most. The best set so far is a prefix of the pixels in the order of x.
"""

import minnorm
import numpy as np
from numpy.typing import NDArray

SIDE = 24
rng = np.random.default_rng(0)
grid = np.arange(SIDE**2).reshape(SIDE, SIDE)
first, second = np.r_[grid[:-1].ravel(), grid[:, :-1].ravel()], np.r_[grid[1:].ravel(), grid[:, 1:].ravel()]
in_disc = np.hypot(*np.indices(grid.shape) - SIDE / 2).ravel() < SIDE / 3
costs, edges = np.where(in_disc, -20, 20) + rng.integers(-50, 51, grid.size), rng.integers(10, 30, len(first))


def greedy_vertex(direction: NDArray[np.float64]) -> NDArray[np.float64]:
    """What each pixel adds to the cost, when they join in the order of the direction."""
    rank = np.argsort(np.argsort(direction, kind="stable"))
    flows = np.where(rank[first] < rank[second], edges, -edges)
    return np.array(costs + np.bincount(first, flows, grid.size) - np.bincount(second, flows, grid.size))


def best_prefix(x: NDArray[np.float64]) -> tuple[float, NDArray[np.int64]]:
    order = np.argsort(x, kind="stable")
    totals = np.r_[0, np.cumsum(greedy_vertex(x)[order])]
    return totals.min(), order[:totals.argmin()]


def gap_has_closed(at: minnorm.Iterate) -> bool:
    """Costs are integers, so a gap under one leaves no better set."""
    return bool(best_prefix(at.x)[0] - np.minimum(at.x, 0).sum() < 0.999)


early = minnorm.min_norm_oracle(greedy_vertex, grid.size, callback=gap_has_closed)
full = minnorm.min_norm_oracle(greedy_vertex, grid.size)
cost, pixels = best_prefix(early.point)
print(f"{len(pixels)} pixels cost {cost:.0f}, proved after {early.passes} calls; the exact point takes {full.passes}")
assert cost == best_prefix(full.point)[0] and early.passes < full.passes
