"""A trajectory that sampling calls free, and a sweep does not. Usage: arm_clearance.py <picture to write>"""

import sys

import minnorm
import numpy as np
from matplotlib import pyplot
from minnorm import shapes
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

Floats = NDArray[np.float64]

# Each link is a capsule along its own x axis, with a length and a radius. The base turns about z, the rest about y.
LINKS = {"upper arm": (0.45, 0.06), "forearm": (0.4, 0.05), "welding rod": (0.3, 0.004)}
OBSTACLES: dict[str, tuple[shapes.Shape, list[float]]] = {
    "floor": (shapes.half_space([0, 0, 1]), [0, 0, 0]),
    "crate": (shapes.box([0.15, 0.15, 0.1]), [0.75, -0.5, 0.1]),
    "cable": (shapes.cylinder(0.003, 0.5), [1, 0.15, 0.5]),
}
NAMES = [*LINKS, *OBSTACLES]
LENGTHS = np.array([length for length, _ in LINKS.values()])


def link_poses(angles: Floats) -> Floats:
    """For each row of joint angles, a matrix for each link."""
    poses = np.tile(np.eye(4), (len(angles), len(LINKS), 1, 1))
    turn, place = Rotation.from_rotvec(np.outer(angles[:, 0], [0, 0, 1])), np.array([0, 0, 0.3])
    for link, length in enumerate(LENGTHS):
        turn = turn * Rotation.from_rotvec(np.outer(angles[:, link + 1], [0, 1, 0]))
        poses[:, link, :3, :3], poses[:, link, :3, 3] = turn.as_matrix(), place
        place = place + turn.apply([length, 0, 0])
    return poses


def arc_margin(angles: Floats) -> float:
    """The most by which a link's true arc differs from a sweep's path between the same waypoints.

    If the joints turn by a sum of `turn`, a point accelerates by at most turn^2 times the arm's length on its arc, and
    turn^2 times its link's length on the sweep's path. Paths with the same ends differ by an eighth of that sum.
    """
    turn = abs(np.diff(angles, axis=0)).sum(axis=1).max()
    return float(turn**2 * (LENGTHS.sum() + LENGTHS.max()) / 8)


def trajectory(waypoints: int) -> Floats:
    return np.linspace([-0.8, -0.55, 0.85, -0.2], [0.7, -0.65, 0.85, -0.2], waypoints)


links = [minnorm.prepare([[0.0, 0, 0], [length, 0, 0]], radius) for length, radius in LINKS.values()]
scene = minnorm.Scene(links, [shape for shape, _ in OBSTACLES.values()],
                      [(None, place) for _, place in OBSTACLES.values()], ignore=[(0, 1), (1, 2)])

angles = trajectory(16)
path, margin = link_poses(angles), arc_margin(angles)
print(f"{scene.collides(path, margin).sum()} of {len(path)} samples come within {1000 * margin:.1f} mm of anything")
contact = scene.sweep(path, margin)
assert contact.pair is not None
print(f"but the {NAMES[contact.pair[0]]} meets the {NAMES[contact.pair[1]]} at waypoint {contact.time:.3f}")

# A miss with that margin proves that the real arm is free all the way. This one points its rod down.
tucked = link_poses(angles + [0, -0.3, 0, 1])
print(f"with the rod tucked in: {scene.sweep(tucked, margin).status}")

figure = pyplot.figure(figsize=(10, 4), layout="constrained")
above = figure.add_subplot(121, title="The waypoints, from above", xlabel="x (m)", ylabel="y (m)", aspect="equal")
for start, end in zip(path[:, 2, :2, 3], path[:, 2, :2, 3] + LENGTHS[2] * path[:, 2, :2, 0]):
    above.plot([0, start[0]], [0, start[1]], color="lightgrey", linewidth=4)
    above.plot(*np.transpose([start, end]), color="C0")
above.plot(*contact.point[:2], "o", color="C3", label="the cable")
above.set_xlim(-0.1, 1.5)
above.legend(loc="lower right")

chart = figure.add_subplot(122, title="Clearance", xlabel="time (waypoints)", ylabel="mm")
dense = scene.clearance(link_poses(trajectory(1501))).distances
chart.plot(np.linspace(0, len(path) - 1, len(dense)), 1000 * dense, color="grey", label="the true motion")
chart.plot(1000 * scene.clearance(path).distances, "o", label="samples: all free")
chart.plot(contact.time, 1000 * margin, "X", color="C3", markersize=10, label="sweep: first contact")
chart.axhline(0, color="black", linewidth=0.8)
chart.legend()
figure.savefig(sys.argv[1], dpi=90)
