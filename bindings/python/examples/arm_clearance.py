"""The clearance of an arm's links to obstacles along a trajectory. Usage: arm_clearance.py <picture to write>"""

import itertools
import sys

import minnorm
import numpy as np
from matplotlib import pyplot
from minnorm.plot import draw
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

# Each link is a capsule along its own x axis. The base turns about z, and the other joints about y.
LINKS = {"upper arm": (0.45, 0.06), "forearm": (0.4, 0.05), "hand": (0.18, 0.04)}
BOX = np.array(list(itertools.product([-0.5, 0.5], repeat=3)))
links = [minnorm.prepare([[0.0, 0, 0], [length, 0, 0]], radius) for length, radius in LINKS.values()]
obstacles = [
    minnorm.prepare(BOX * [0.5, 1.2, 0.04] + [0.65, 0, -0.02]),
    minnorm.prepare(BOX * [0.16, 0.16, 0.4] + [0.7, 0.1, 0.2], radius=0.01),
]


def link_poses(base: float, *joints: float) -> list[tuple[NDArray[np.float64], NDArray[np.float64]]]:
    turn, place, poses = Rotation.from_euler("z", base), np.array([0, 0, 0.3]), []
    for angle, (length, _) in zip(joints, LINKS.values()):
        turn = turn * Rotation.from_euler("y", angle)
        poses.append((turn.as_matrix(), place))
        place = place + turn.apply([length, 0, 0])
    return poses


times = np.linspace(0, 2, 200)
path = np.c_[0.9 * (times - 1), -0.75 - 0.12 * np.sin(np.pi * times / 2), np.full_like(times, 1.2), 0.6 + 0.1 * times]
shapes = links + obstacles
pairs = list(itertools.product(range(len(links)), range(len(links), len(shapes))))

clearances, batch = np.empty((len(times), len(links))), None
for step, angles in enumerate(path):
    batch = minnorm.closest_pairs(shapes, pairs, [*link_poses(*angles), None, None], signed=True, warm_start=batch)
    clearances[step] = batch.distances.reshape(len(links), -1).min(axis=1)
    assert (batch.upper_bounds - batch.lower_bounds).max() < 1e-12

worst, link = divmod(int(clearances.argmin()), len(links))
print(f"least clearance {1000 * clearances[worst, link]:.1f} mm, of the {list(LINKS)[link]} at {times[worst]:.2f} s")

figure = pyplot.figure(figsize=(10, 4), layout="constrained")
chart = figure.add_subplot(121, xlabel="time (s)", ylabel="clearance (mm)", title="Signed distance to the obstacles")
chart.plot(times, 1000 * clearances, label=list(LINKS))
chart.axhline(0, color="black", linewidth=0.8)
chart.legend()

scene = figure.add_subplot(122, projection="3d", title=f"The {list(LINKS)[link]} in the post, at {times[worst]:.2f} s")
poses = link_poses(*path[worst])
scene.plot(*np.transpose([[0, 0, 0], *(place for _, place in poses)]), "o-", color="grey", linewidth=4)
turn, place = poses[link]
draw(minnorm.prepare(links[link].points @ turn.T + place, links[link].radius), obstacles[1], signed=True, ax=scene)
scene.locator_params(nbins=4)
scene.view_init(15, -80)
figure.savefig(sys.argv[1], dpi=90)
