"""The benchmark's problems. Each workload is a kind and a list of instances, and an instance is a tuple of arrays."""

import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import special_ortho_group
from sklearn.datasets import load_digits

CUBE = np.indices((2, 2, 2)).reshape(3, -1).T


class Workload(NamedTuple):
    kind: str
    instances: list


def cloud(rng, count, dimension, centre=6.0):
    points = rng.standard_normal((count, dimension))
    points[:, 0] += centre
    return points


def slab(rng, count, dimension):
    half_widths = np.r_[1e-3, np.ones(dimension - 1)]
    return rng.uniform(-1, 1, (count, dimension)) * half_widths + np.eye(dimension)[0]


def gradients(rng, tasks, parameters):
    """Rows that share a component and differ in length."""
    rows = rng.standard_normal((tasks + 1, parameters), np.float32)
    mixing = np.c_[np.eye(tasks), rng.uniform(-0.5, 1, tasks)] * rng.lognormal(0, 0.5, (tasks, 1))
    return mixing.astype(np.float32) @ rows


def system(rng, count, dimension):
    """Inequalities with random slack around a positive point."""
    normals, centre = rng.standard_normal((count, dimension)), 0.5 + rng.random(dimension)
    return normals, normals @ centre - np.sqrt(dimension) / 2 * rng.random(count)


def scattered(rng, draw, spread, count=1000):
    """Pairs of shapes, each centred, turned and moved at random."""
    turns = special_ortho_group.rvs(3, 2 * count, rng)
    shapes = [draw() for _ in turns]
    placed = [(shape - shape.mean(0)) @ turn + spread * (2 * rng.random(3) - 1) for shape, turn in zip(shapes, turns)]
    return Workload("shapes", list(zip(placed[::2], placed[1::2])))


def boxes(rng, count=1000):
    return scattered(rng, lambda: CUBE * rng.uniform(0.3, 1.5, 3), 1.2, count)


def ellipsoids(rng, counts):
    """Points on ellipsoids of a robot link's size."""
    rays = [rng.standard_normal((count, 3)) for count in counts]
    return [ray / np.linalg.norm(ray, axis=1)[:, None] * rng.uniform(0.05, 0.15, 3) for ray in rays]


def links(rng, meshes):
    """A robot's links from a JSON object of vertex lists, or else ellipsoids."""
    if meshes:
        return [np.array(rows, float) for rows in json.loads(Path(meshes).read_text()).values()]
    return ellipsoids(rng, (102, 152) * 5)


def robot(rng, meshes):
    shapes = links(rng, meshes)
    return scattered(rng, lambda: shapes[rng.integers(len(shapes))], 0.2)


def digits(kind):
    images, labels = load_digits(return_X_y=True)
    parts = (images[labels == 3], images[labels == 8]) if kind == "pair" else (images[:1500], images[1500:])
    return Workload(kind, [tuple(np.ascontiguousarray(part) for part in parts)])


def _points(count, make):
    return Workload("point", [(make(),) for _ in range(count)])


# The quick ones have several instances, so that neither one lucky draw nor the branch predictor decides.
MAKERS = {
    "boxes": lambda rng, meshes: boxes(rng),
    "many-boxes": lambda rng, meshes: boxes(rng, 30_000),
    "robot": robot,
    "small": lambda rng, meshes: _points(100, lambda: cloud(rng, 100, 10))._replace(kind="small"),
    "medium": lambda rng, meshes: _points(4, lambda: cloud(rng, 1000, 100)),
    "slab": lambda rng, meshes: _points(1, lambda: slab(rng, 2000, 200)),
    "inside": lambda rng, meshes: _points(1, lambda: cloud(rng, 5000, 100, 0)),
    "tall": lambda rng, meshes: _points(1, lambda: cloud(rng, 2_000_000, 10)),
    "large": lambda rng, meshes: _points(1, lambda: cloud(rng, 200_000, 100)),
    "margin": lambda rng, meshes: Workload("pair", [(cloud(rng, 20_000, 50, 9), cloud(rng, 20_000, 50, 0))]),
    "digits-pair": lambda rng, meshes: digits("pair"),
    "digits-project": lambda rng, meshes: digits("project"),
    "gradients": lambda rng, meshes: Workload("gradients", [(gradients(rng, 10, 5_000_000),)]),
    "polyhedron": lambda rng, meshes: Workload("polyhedron", [system(rng, 1000, 100) for _ in range(4)]),
}


def on_sphere(rng, count, dimension):
    points = rng.standard_normal((count, dimension))
    return points / np.linalg.norm(points, axis=1)[:, None]


def budget(rng, rows, dimension):
    """Totals that some weights in the unit box meet, and a target mostly outside it."""
    a = np.r_[np.ones((1, dimension)), rng.standard_normal((rows - 1, dimension))]
    return a, a @ rng.random(dimension), rng.normal(0, 2, dimension)


def kernel(rng, count):
    """A wide Gaussian kernel, of full rank and with a support of a few dozen."""
    points = rng.standard_normal((count, 30))
    products = points @ points.T
    return np.exp(0.003 * (2 * products - (products.diagonal()[:, None] + products.diagonal())))


def rays(rng, count, dimension):
    """From all around a Gaussian cloud, mostly towards it."""
    origins = 6 * on_sphere(rng, count, dimension)
    return origins, rng.normal(-origins, 1.5)


def cut_oracle(rng, side):
    """The greedy vertices of a graph cut's base polytope: a noisy disc on a square grid of pixels."""
    pixels = np.arange(side**2).reshape(side, side)
    ends = np.c_[[pixels[:-1].ravel(), pixels[1:].ravel()], [pixels[:, :-1].ravel(), pixels[:, 1:].ravel()]]
    is_inside = np.hypot(*np.indices(pixels.shape) - side / 2).ravel() < side / 8**0.5
    own, strengths = rng.integers(-60, 61, side**2) + np.where(is_inside, -20, 20), rng.integers(10, 30, ends.shape[1])

    def vertex(direction):
        turn = np.argsort(np.argsort(direction, kind="stable"))
        cuts = strengths * np.sign(turn[ends[1]] - turn[ends[0]])
        return own + np.bincount(ends[0], cuts, side**2) - np.bincount(ends[1], cuts, side**2)

    return vertex
