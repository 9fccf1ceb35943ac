"""A compound's energy above the convex hull of a phase diagram follows from one ray cast along the energy."""

import minnorm
import numpy as np

# Invented phases of three elements: the fractions of B and of C, and the formation energy in eV per atom.
phases = {
    "A": (0, 0, 0), "B": (1, 0, 0), "C": (0, 1, 0), "AB": (1 / 2, 0, -0.8), "AC": (0, 1 / 2, -0.5),
    "BC": (1 / 2, 1 / 2, -0.3), "A2BC": (1 / 4, 1 / 4, -0.6), "ABC": (1 / 3, 1 / 3, -0.7),
}
names, points = list(phases), np.array(list(phases.values()))

# The rays start below every phase and go up, since a compound of the diagram is itself inside the hull.
floor = points[:, -1].min() - 1
rays = minnorm.cast_rays(points, np.c_[points[:, :-1], np.full(len(points), floor)], [0, 0, 1], weights=True)
assert rays.hits.all() and rays.supports is not None and rays.weights is not None
for name, above, rows, weights in zip(names, points[:, -1] - (floor + rays.times), rays.supports, rays.weights):
    parts = " + ".join(f"{weight:.2f} {names[row]}" for row, weight in zip(rows, weights) if weight > 1e-9)
    print(f"{name}: stable" if above < 1e-12 else f"{name}: {1000 * above:.0f} meV above the hull, at {parts}")
    assert above > -1e-12
