"""A compound's energy above the convex hull of a phase diagram follows from one ray cast along the energy."""

import minnorm
import numpy as np

# Invented phases of three elements: the fractions of B and of C, and the formation energy in eV per atom.
phases = {
    "A": (0, 0, 0), "B": (1, 0, 0), "C": (0, 1, 0), "AB": (1 / 2, 0, -0.8), "AC": (0, 1 / 2, -0.5),
    "BC": (1 / 2, 1 / 2, -0.3), "A2BC": (1 / 4, 1 / 4, -0.6), "ABC": (1 / 3, 1 / 3, -0.7),
}
names, points = list(phases), np.array(list(phases.values()))

# The ray starts below every phase and goes up, since a compound of the diagram is itself inside the hull.
floor, up = points[:, -1].min() - 1, [0, 0, 1]
for name, point in zip(names, points):
    r = minnorm.cast([[*point[:-1], floor]], points, up)
    above = point[-1] - (floor + r.time)
    parts = " + ".join(f"{weight:.2f} {names[row]}" for row, weight in zip(r.support_q, r.weights_q) if weight > 1e-9)
    print(f"{name}: stable" if above < 1e-12 else f"{name}: {1000 * above:.0f} meV above the hull, at {parts}")
    assert r.hit and above > -1e-12
