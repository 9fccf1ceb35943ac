"""Draws the README's picture. Usage: picture.py <file to write>"""

import sys

import minnorm
import numpy as np
from matplotlib import pyplot
from minnorm.plot import draw

rng = np.random.default_rng(4)
figure = pyplot.figure(figsize=(10, 4), layout="constrained")

angles = np.linspace(0, 2 * np.pi, 11, endpoint=False) + rng.uniform(-0.15, 0.15, 11)
points = np.c_[4 * np.cos(angles), 1.3 * np.sin(angles)] @ [[0.95, -0.3], [0.3, 0.95]] + [1.5, 2.4]
path: list[minnorm.Iterate] = []
result = minnorm.min_norm_point(points, method="recursive", start=np.eye(11)[0], callback=path.append)
draw(points, result=result, path=path, ax=figure.add_subplot(121, title="N1 and the recursive method's path"))

p, q = rng.uniform(-1, 1, (2, 14, 3))
draw(p + [3.2, 1, 0.6], q, ax=figure.add_subplot(122, projection="3d", title="N2")).locator_params(nbins=4)
figure.savefig(sys.argv[1], dpi=90)
