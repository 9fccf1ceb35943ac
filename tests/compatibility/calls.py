"""The calls whose results a release stores. Run under that release, this writes them to the given file."""

import pickle
import sys

import minnorm
import numpy as np

P, Q = [[3, -1], [3, 2], [6, 0]], [[1, 0], [-2, 5]]
CALLS = {
    "point": lambda **options: minnorm.min_norm_point(P, **options),
    "pair": lambda **options: minnorm.closest_pair(P, Q, **options),
    "gram": lambda **options: minnorm.min_norm_gram([[1, 0], [0, 3]], **options),
    "polyhedron": lambda **options: minnorm.min_norm_polyhedron([[1, 1]], [4], 0, [1, 9], **options),
    "oracle": lambda **options: minnorm.min_norm_oracle(lambda c: np.where(c > 0, [1, -4], [2, 4]), 2, **options),
    "projection": lambda **options: minnorm.project(P, Q, weights=True, **options),
    "pairs": lambda **options: minnorm.closest_pairs([P, Q], [[0, 1]], weights=True, **options),
    "cast": lambda **options: minnorm.cast(P, Q, [-1, 0], **options),
    "miss": lambda **options: minnorm.cast(P, Q, [1, 0], **options),
    "depth": lambda **options: minnorm.closest_pair(P, P, signed=True, **options),
    "cone": lambda **options: minnorm.project_cone(P, Q, **options),
    "cone_gram": lambda **options: minnorm.project_cone_gram([[1, 0], [0, 4]], [[1, -2]], [2], **options),
}


def fields(result):
    """Everything public that is not a method."""
    found = {name: getattr(result, name) for name in dir(result) if not name.startswith("_")}
    return {name: value for name, value in found.items() if not callable(value)}


if __name__ == "__main__":
    results = {name: call() for name, call in CALLS.items()}
    results["verdict"] = minnorm.verify(results["point"], P)
    results["prepared"] = minnorm.prepare(P, 0.5)
    with open(sys.argv[1], "wb") as file:
        pickle.dump({name: (result, fields(result)) for name, result in results.items()}, file)
