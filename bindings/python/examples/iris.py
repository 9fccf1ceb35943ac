"""The distances between the hulls of Fisher's three iris species."""

import itertools
from pathlib import Path

import minnorm
import numpy as np

table = np.loadtxt(Path(__file__).parents[2] / "data" / "iris.csv", str, delimiter=",")
species = {name: table[table[:, 4] == name, :4].astype(float) for name in np.unique(table[:, 4])}

print(f"MinNorm {minnorm.__version__} from Python, instruction level {minnorm.instruction_level()}")
for a, b in itertools.combinations(species, 2):
    r = minnorm.closest_pair(species[a], species[b])
    print(f"  {a} to {b}: {r.distance!r} in [{r.lower_bound!r}, {r.upper_bound!r}]")
    for name, support, weights in ((a, r.support_p, r.weights_p), (b, r.support_q, r.weights_q)):
        for row, weight in zip(support, weights):
            print(f"    {weight:.4f} x {name} {row} ({' '.join(map(str, species[name][row]))})")
