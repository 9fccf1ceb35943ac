"""Pictures of problems in two and three dimensions. Needs matplotlib and SciPy: the package's plot extra."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import pyplot
from matplotlib.collections import PolyCollection
from mpl_toolkits.mplot3d.art3d import Poly3DCollection
from numpy.typing import ArrayLike
from scipy.spatial import ConvexHull

from ._inputs import Floats
from ._options import Iterate
from ._prepared import PreparedHull, point_sets
from ._problems import closest_pair, min_norm_point
from ._results import PairResult, PointResult

__all__ = ["draw"]


def draw(
    p: ArrayLike, q: ArrayLike | None = None, *, result: PointResult | PairResult | None = None,
    path: Sequence[Iterate] = (), ax: Any = None, signed: bool = False
) -> Any:
    """Draws one hull and the origin, or two hulls, with the closest points. Returns the matplotlib axes.

    The problem is solved unless a result is given. path holds what the recursive method's callback received.
    For two hulls its points are differences, which are drawn from the closest point of Q.
    A signed result that is negative shows the penetration, and the outline of P once it is moved out.
    """
    given = [p] if q is None else [p, q]
    shapes: list[Any] = [
        it if isinstance(it, PreparedHull) else rows for it, rows in zip(given, point_sets(given, "pq"))
    ]
    hulls = [_outline(shape) for shape in shapes]
    dimension = hulls[0].shape[1]
    if dimension not in (2, 3):
        raise ValueError(f"p: has {dimension} columns; only 2 or 3 can be drawn")
    solve: Any = min_norm_point if q is None else closest_pair
    result = result or solve(*shapes, signed=signed)
    if isinstance(result, PairResult) != (q is not None):
        raise ValueError("result: must be of closest_pair if q is given, and else of min_norm_point")
    ax = ax or pyplot.figure(layout="constrained").add_subplot(projection="3d" if dimension == 3 else None)
    for shape, points, name, colour in zip(shapes, hulls, "PQ", ("tab:blue", "tab:green")):
        ax.plot(*points.T, linestyle="none")
        ax.plot(*np.asarray(shape).T, ".", color=colour, label=name)
        _draw_facets(ax, points, facecolor=colour, edgecolor=colour, alpha=0.15)
    if isinstance(result, PairResult):
        ends = np.array([result.point_p, result.point_q])
    else:
        ends = np.array([result.point, np.zeros(dimension)])
        ax.plot(*ends[1:].T, "k+", markersize=14, zorder=6, label="origin")
    if path:
        _draw_path(ax, [step for step in path if step.depth == 1], ends[1], ends[0])
    if result.distance < 0:
        moved = hulls[0] - result.distance * result.direction
        ax.plot(*moved.T, linestyle="none")
        ax.plot(*moved[:1].T, ":", color="tab:blue", label="P, moved out")
        _draw_facets(ax, moved, facecolor=(0, 0, 0, 0), edgecolor="tab:blue", linestyle=":")
    measure = "depth" if result.distance < 0 else "distance"
    ax.plot(*ends.T, "o-", color="tab:red", zorder=5, label=f"{measure} {abs(result.distance):.4g}")
    if dimension == 3:
        ax.set_box_aspect([np.ptp(limits) for limits in (ax.get_xlim(), ax.get_ylim(), ax.get_zlim())])
    else:
        ax.set_aspect("equal", "datalim")
    ax.legend()
    return ax


def _outline(shape: ArrayLike) -> Floats:
    """The points, or for a rounded hull those that are farthest along many directions."""
    points = np.asarray(shape, float)
    if not (isinstance(shape, PreparedHull) and shape.radius and points.shape[1] in (2, 3)):
        return points
    directions = np.random.default_rng(0).standard_normal((400, points.shape[1]))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    outline: Floats = points[(directions @ points.T).argmax(1)] + shape.radius * directions
    return outline


def _draw_facets(ax: Any, points: Floats, **style: Any) -> None:
    count, dimension = points.shape
    if count <= dimension + 1:
        facets = list(itertools.combinations(range(count), min(count, 3)))
    else:
        # Joggling lets a flat set through, and moves nothing visibly.
        hull = ConvexHull(points, qhull_options="QJ")
        facets = [hull.vertices] if dimension == 2 else hull.simplices
    polygons = [points[list(facet)] for facet in facets]
    shape = PolyCollection if dimension == 2 else Poly3DCollection
    ax.add_collection(shape(polygons, linewidth=min(1, 40 / len(polygons)), **style))


def _draw_path(ax: Any, steps: Sequence[Iterate], origin: Floats, end: Floats) -> None:
    ax.plot(*np.transpose([*(origin + step.x for step in steps), end]), ".-", color="tab:orange", label="path of x")
    targets = [(origin + step.x, origin + step.y) for step in steps if step.y is not None]
    for number, (x, y) in enumerate(targets):
        ax.plot(*np.transpose([x, y]), ":x", color="grey", markevery=[1], label=None if number else "towards y")
