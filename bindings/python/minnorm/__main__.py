"""python -m minnorm: names the build in use, and checks a few solves of each kind. It exits with 1 if any is wrong."""

import platform
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

import minnorm
from minnorm import shapes


def _points(count: int, dimension: int, centre: float) -> Any:
    return np.random.default_rng([count, dimension]).normal(centre, 1, (count, dimension))


def _is_near(found: Any, expected: Any) -> bool:
    return bool(np.all(abs(found - np.asarray(expected)) < 1e-9))


def _is_proved(result: Any, *sets: Any, **options: Any) -> bool:
    return bool(result.status == "optimal" and minnorm.verify(result, *sets, **options))


def _hulls() -> bool:
    sets = [_points(count, dimension, 1) for count, dimension in ((8, 3), (500, 20), (120, 200))]
    return all(_is_proved(minnorm.min_norm_point(it, threads=2), it)
               and _is_proved(minnorm.closest_pair(it, -it.astype(np.float32)), it, -it.astype(np.float32))
               for it in sets)


def _depths() -> bool:
    mesh, can = minnorm.prepare(_points(300, 3, 0)), shapes.cylinder(1, 2)
    sunk = minnorm.closest_pair(can, shapes.ellipsoid([1, 2, 3]), pose_q=(None, [0, 0, 4.5]), signed=True)
    return _is_near(sunk.distance, -0.5) and _is_proved(minnorm.closest_pair(mesh, can, signed=True), mesh, can)


def _casts() -> bool:
    p, q, motion = _points(9, 3, 8), _points(99, 3, 0), [-1, -1, -1]
    hit, rays = minnorm.cast(p, q, motion), minnorm.cast_rays(shapes.box([1, 2, 3]), 9 * np.eye(3), -np.eye(3))
    return hit.hit and bool(minnorm.verify_cast(hit, p, q, motion)) and _is_near(rays.times, [8, 7, 6])


def _batches() -> bool:
    cube, queries = np.indices((2,) * 4).reshape(4, -1).T, _points(200, 4, 0.5)
    return (_is_near(minnorm.project(cube, queries, threads=2).points, queries.clip(0, 1))
            and bool((minnorm.contains(cube, queries) == (abs(queries - 0.5) <= 0.5).all(1)).all())
            and minnorm.extreme_points(np.r_[cube, cube / 2]).tolist() == list(range(16)))


def _cones() -> bool:
    queries = _points(9, 6, 0)
    return _is_near(minnorm.project_cone(np.eye(6), queries).points, queries.clip(0))


def _gram_matrices() -> bool:
    points = _points(60, 80, 0.3)
    return _is_near(minnorm.min_norm_gram(points @ points.T).distance, minnorm.min_norm_point(points).distance)


def _polyhedra() -> bool:
    problems = [(_points(40, 9, 1), np.ones(40)), (_points(3, 200, 0), np.full(3, 20.0))]
    results = [minnorm.min_norm_polyhedron(a, b, lower=0) for a, b in problems]
    return all(it.status == "optimal" and minnorm.verify_polyhedron(it, a, b, lower=0)
               for it, (a, b) in zip(results, problems))


def _oracles() -> bool:
    return _is_near(minnorm.min_norm_oracle(lambda along: np.where(along > 0, [1, -4], [2, 3]), 2).point, [1, 0])


def _scenes() -> bool:
    scene = minnorm.Scene([[[0, 0], [2, 0]]], [shapes.sphere(0.5, 2)], [(None, [0, 1])])
    path = np.array([[np.eye(3)], [[[0, -1, 0], [1, 0, 0], [0, 0, 1]]]])
    return _is_near(scene.clearance(path).distances, [0.5, -0.5]) and _is_near(scene.sweep(path).time, 2 / 3)


def _main() -> int:
    print(f"minnorm {minnorm.__version__}, {minnorm.instruction_level()}, on {sys.platform} with Python",
          platform.python_version())
    checks: list[Callable[[], bool]] = [
        _hulls, _depths, _casts, _batches, _cones, _gram_matrices, _polyhedra, _oracles, _scenes]
    outcomes = [check() for check in checks]
    for check, is_right in zip(checks, outcomes):
        print(f"{check.__name__.replace('_', ' ').strip()}: {'right' if is_right else 'WRONG'}")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(_main())
