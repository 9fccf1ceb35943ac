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
from ._poses import Pose, split_pose
from ._prepared import PreparedHull, point_sets
from ._problems import closest_pair, min_norm_point
from ._results import PairResult, PointResult
from .shapes import Shape

__all__ = ["draw"]


def draw(
    p: ArrayLike, q: ArrayLike | None = None, *, result: PointResult | PairResult | None = None,
    path: Sequence[Iterate] = (), ax: Any = None, signed: bool = False, pose_p: Pose | None = None,
    pose_q: Pose | None = None
) -> Any:
    """Draws one shape and the origin, or two shapes, with the closest points. Returns the matplotlib axes.

    The problem is solved unless a result is given. path holds what the recursive method's callback received.
    For two hulls its points are differences, which are drawn from the closest point of Q.
    A signed result that is negative shows the penetration, and the outline of P once it is moved out.
    """
    given = [p] if q is None else [p, q]
    shapes: list[Any] = [
        it if isinstance(it, PreparedHull) else rows for it, rows in zip(given, point_sets(given, "pq"))
    ]
    dimension = shapes[0].shape[1]
    if dimension not in (2, 3):
        raise ValueError(f"p: has {dimension} columns; only 2 or 3 can be drawn")
    if result is None and q is None:
        result = min_norm_point(shapes[0], pose=pose_p, signed=signed)
    elif result is None:
        result = closest_pair(shapes[0], shapes[1], pose_p=pose_p, pose_q=pose_q, signed=signed)
    if isinstance(result, PairResult) != (q is not None):
        raise ValueError("result: must be of closest_pair if q is given, and else of min_norm_point")
    ax = ax or pyplot.figure(layout="constrained").add_subplot(projection="3d" if dimension == 3 else None)
    if isinstance(result, PairResult):
        ends = np.array([result.point_p, result.point_q])
    else:
        ends = np.array([result.point, np.zeros(dimension)])
        ax.plot(*ends[1:].T, "k+", markersize=14, zorder=6, label="origin")
    hulls = []
    for shape, pose, end, name, colour in zip(shapes, (pose_p, pose_q), ends, "PQ", ("tab:blue", "tab:green")):
        turn, shift = split_pose(pose, f"pose_{name.lower()}", dimension)
        turn, shift = np.eye(dimension) if turn is None else turn, np.zeros(dimension) if shift is None else shift
        hulls.append(_outline(shape, turn, shift, end, result.scale or 1))
        rows = shape.points if isinstance(shape, PreparedHull) else shape
        ax.plot(*hulls[-1].T, linestyle="none")
        ax.plot(*(rows @ turn.T + shift).T, ".", color=colour, label=name)
        _draw_facets(ax, hulls[-1], facecolor=colour, edgecolor=colour, alpha=0.15)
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


def _outline(shape: Any, turn: Floats, shift: Floats, near: Floats, reach: float) -> Floats:
    """The points in the world whose hull is drawn. A half-space is cut down to a slab near the closest point."""
    points, radius = (shape.points, shape.radius) if isinstance(shape, PreparedHull) else (shape, 0)
    kind, sizes = (shape.kind, np.array(shape.sizes)) if isinstance(shape, Shape) else ("hull", np.empty(0))
    placed: Floats = points @ turn.T + shift
    dimension = len(shift)
    if kind == "half_space":
        normal = np.linalg.solve(turn.T, sizes[:-1])
        axes = np.r_[[normal / np.linalg.norm(normal)], np.linalg.svd(normal[None])[2][1:]]
        corners = np.array(list(itertools.product([-0.2, 0], *[[-1, 1]] * (dimension - 1))))
        slab: Floats = near - ((near - placed[0]) @ axes[0] - radius) * axes[0] + reach * corners @ axes
        return slab
    if not radius and kind not in ("ellipsoid", "cylinder", "cone"):
        return placed
    own = _directions(dimension)
    semi_axes = np.zeros(dimension)
    if kind in ("ellipsoid", "cylinder", "cone"):
        semi_axes = sizes if kind == "ellipsoid" else sizes[0] * np.array([1.0, 1.0, 0.0])
    widths = np.linalg.norm(own * semi_axes, axis=1, keepdims=True)
    scales = np.array([1, 0] if kind == "cone" else [1] * len(points))
    rows = (own @ points.T + widths * scales).argmax(1)
    bulges = scales[rows, None] * own * semi_axes**2 / np.maximum(widths, 1e-300)
    normals = own @ np.linalg.pinv(turn)
    rounding = radius * normals / np.linalg.norm(normals, axis=1, keepdims=True)
    outline: Floats = np.unique(placed[rows] + bulges @ turn.T + rounding, axis=0)
    return outline


def _directions(dimension: int) -> Floats:
    """Unit vectors on a grid of longitudes and latitudes."""
    longitudes = np.linspace(0, 2 * np.pi, 96 if dimension == 2 else 32, endpoint=False)
    around, up = np.meshgrid(longitudes, [0] if dimension == 2 else np.linspace(-1.5, 1.5, 14))
    grid: Floats = np.stack([np.cos(around) * np.cos(up), np.sin(around) * np.cos(up), np.sin(up)][:dimension], -1)
    return grid.reshape(-1, dimension)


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
