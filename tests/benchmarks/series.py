"""What the sweep measures: for every public function, a series for each size that it takes."""

import inspect
from collections.abc import Callable
from typing import NamedTuple

import minnorm
import numpy as np
from scipy.optimize import nnls
from scipy.spatial import ConvexHull

import queries
import supports
import workloads
import yardsticks


class Series(NamedTuple):
    """make(rng, size) gives the function's arguments, and any keywords as a last dictionary.

    time and memory are the powers of the size that the job needs. The baseline takes the same arguments.
    """

    function: Callable
    title: str
    sizes: tuple[int, int]
    make: Callable
    time: float = 1
    memory: float = 1
    baseline: Callable | None = None


def grid(rng, count, dimension):
    side = int(np.ceil(count ** (1 / dimension)))
    return np.array(np.unravel_index(np.arange(count), (side,) * dimension), float).T * (2 / side) - 1


DATA = {
    "Gaussian": lambda rng, count, dimension: rng.standard_normal((count, dimension)),
    "all vertices": workloads.on_sphere,
    "flat": lambda rng, count, dimension: 4 * rng.dirichlet(np.ones(dimension), count) - 4 / dimension,
    "gridded": grid,
}
OFFSETS = {"near": (0.03, float), "far": (1, float), "float32": (0.3, np.float32)}


def shortest(points):
    if len(points) <= points.shape[1]:
        return supports.by_pivoting(np.asarray(points, float))
    return yardsticks.least_squares(points) if points.shape[1] <= 100 else NotImplemented


def hulls(near):
    for kind, (offset, dtype) in OFFSETS.items():
        def cloud(rng, count, dimension, offset=offset, dtype=dtype):
            return rng.normal(offset, 1, (count, dimension)).astype(dtype)

        ranges = (3, 300_000, 1), (near(30), 100_000, 1), (near(500), 4000, 2), (near(9999), 600, 2)
        for dimension, most, power in ranges:
            yield Series(minnorm.min_norm_point, f"{kind} points in {dimension}D", (4, most),
                         lambda rng, size, d=dimension, cloud=cloud: (cloud(rng, size, d),), power, power, shortest)
        for count, most in (near(12), 300_000), (near(300), 10_000):
            yield Series(minnorm.min_norm_point, f"dimensions of {count} {kind} points", (2, most),
                         lambda rng, size, n=count, cloud=cloud: (cloud(rng, n, size),), baseline=shortest)
    yield Series(minnorm.closest_pair, "dimensions of 2 × 100 points", (2, 20_000),
                 lambda rng, size: (rng.normal(0.5, 1, (100, size)), rng.standard_normal((100, size))))
    yield Series(minnorm.cast, "dimensions of 2 × 100 points", (2, 1000), lambda rng, size: (
        (it := rng.standard_normal((100, size))) + 9, it, -np.ones(size)))
    yield Series(minnorm.verify, "dimensions of 50 points", (2, 20_000), lambda rng, size: (
        minnorm.min_norm_point(it := rng.normal(1, 1, (50, size))), it))
    for name, make in DATA.items():
        yield from on_data(name, make)


def on_data(name, make):
    def apart(rng, size, dimension=3, gap=12):
        return make(rng, size, dimension), make(rng, size, dimension) + gap * workloads.on_sphere(rng, 1, dimension)

    def moving(rng, size):
        p, q = apart(rng, size)
        return p, q, q.mean(0) - p.mean(0)

    def prepared(rng, size):
        poses = [(None, it) for it in 12 * workloads.on_sphere(rng, 100, 3)]
        return [minnorm.prepare(make(rng, size, 3))] * 100, np.c_[0:100:2, 1:100:2], poses

    many = (8, 200_000)
    for dimension in 3, 6:
        yield Series(minnorm.closest_pair, f"{name} points in {dimension}D", many,
                     lambda rng, size, d=dimension: apart(rng, size, d))
    yield Series(minnorm.closest_pair, f"{name} points, signed", many,
                 lambda rng, size: (*apart(rng, size, gap=1), {"signed": True}))
    yield Series(minnorm.closest_pairs, f"{name} points, prepared", many, prepared, 0.3, 0)
    yield Series(minnorm.cast, f"{name} points", many, moving)
    for dimension in 2, 3, 5:
        is_quadratic = dimension > 3 and name == "all vertices"
        yield Series(minnorm.prepare, f"{name} points in {dimension}D", many,
                     lambda rng, size, d=dimension: (make(rng, size, d),))
        yield Series(minnorm.extreme_points, f"{name} points in {dimension}D", (8, 8000 if dimension > 3 else 200_000),
                     lambda rng, size, d=dimension: (make(rng, size, d),), 1 + is_quadratic,
                     baseline=ConvexHull if name != "flat" and dimension <= 3 else None)
    for dimension in 3, 5:
        for function in minnorm.project, minnorm.contains:
            yield Series(function, f"{name} points in {dimension}D", (8, 100_000),
                         lambda rng, size, d=dimension: (make(rng, size, d), rng.standard_normal((300, d))))
            yield Series(function, f"queries, 20,000 {name} points in {dimension}D", (4, 10_000),
                         lambda rng, size, d=dimension: (make(rng, 20_000, d), rng.standard_normal((size, d))))
    yield Series(minnorm.cast_rays, f"{name} points", (8, 100_000),
                 lambda rng, size: (make(rng, size, 3), *workloads.rays(rng, 2000, 3)))
    if name == "Gaussian":
        yield Series(minnorm.verify, "points", many,
                     lambda rng, size: (minnorm.closest_pair(*(it := apart(rng, size))), *it))
        yield Series(minnorm.verify_cast, "points", many,
                     lambda rng, size: (minnorm.cast(*(it := moving(rng, size))), *it))


def batches(near):
    for count, dimension, most in (near(3000), 3, 30_000), (near(3000), 32, 300), (near(20), 100, 3000):
        def make(rng, size, n=count, d=dimension):
            return rng.standard_normal((n, d)), rng.normal(0, 1.5, (size, d))

        yield Series(minnorm.project, f"queries, {count} × {dimension}", (4, most), make)
        yield Series(minnorm.contains, f"queries, {count} × {dimension}", (4, most), make,
                     baseline=queries.inside_facets if dimension == 3 else None)
    for function in minnorm.project, minnorm.contains:
        yield Series(function, "dimensions of 40 points", (2, 3000),
                     lambda rng, size: (rng.standard_normal((40, size)), rng.standard_normal((200, size))))
    yield Series(minnorm.project, "points in 200D, mixed by threes", (4, 300), lambda rng, size: (
        it := rng.standard_normal((size, 200)), rng.normal(it[rng.integers(size, size=(200, 3))].mean(1), 0.01)))
    yield Series(minnorm.closest_pairs, "pairs of boxes", (4, 100_000), lambda rng, size: (
        workloads.CUBE + rng.normal(0, 3, (99, 1, 3)), rng.integers(99, size=(size, 2))))
    yield Series(minnorm.closest_pairs, "shapes", (4, 100_000), lambda rng, size: (
        workloads.CUBE + rng.normal(0, 3, (size, 1, 3)), rng.integers(size, size=(99, 2))))
    yield Series(minnorm.cast_rays, "rays", (4, 100_000), lambda rng, size: (
        rng.standard_normal((300, 3)), *workloads.rays(rng, size, 3)), baseline=yardsticks.entering_times)
    yield Series(minnorm.cast_rays, "dimensions of 40 points", (2, 300), lambda rng, size: (
        rng.standard_normal((40, size)), *workloads.rays(rng, 100, size)))
    yield Series(minnorm.extreme_points, "dimensions of 300 points", (2, 1000),
                 lambda rng, size: (rng.standard_normal((300, size)),))
    yield Series(minnorm.prepare, "dimensions of 1,000 points", (2, 3000),
                 lambda rng, size: (rng.standard_normal((1000, size)),))


def cones(near):
    def each_by_nnls(rays, rows):
        return [nnls(rays.T, row, maxiter=100_000) for row in rows]

    def products(rays, rows, **keywords):
        return rays @ rays.T, rows @ rays.T, (rows * rows).sum(1), keywords

    def positive(rng, size):
        rays = workloads.on_sphere(rng, size, size + 9) + np.eye(size + 9)[0]
        return rays, rng.normal(rays[:5].sum(0) - 3 * rays.mean(0), 0.001, (3, size + 9))

    few, wide = near(30), near(200)
    yield Series(minnorm.project_cone, f"rays in {wide}D", (2, 3000), lambda rng, size: (
        rng.standard_normal((size, wide)), rng.standard_normal((4, wide))), baseline=each_by_nnls)
    yield Series(minnorm.project_cone, f"dimensions of {few} rays", (2, 20_000), lambda rng, size: (
        rng.standard_normal((few, size)), rng.standard_normal((4, size))), baseline=each_by_nnls)
    yield Series(minnorm.project_cone, "queries", (1, 3000), lambda rng, size: (
        rng.standard_normal((few, wide)), rng.standard_normal((size, wide))), baseline=each_by_nnls)
    yield Series(minnorm.project_cone, "gridded rays in 5D", (8, 100_000),
                 lambda rng, size: (grid(rng, size, 5) + 0.9, rng.standard_normal((4, 5))))
    yield Series(minnorm.project_cone_gram, "queries", (1, 3000), lambda rng, size: products(
        rng.standard_normal((few, wide)), rng.standard_normal((size, wide))))
    for check in True, False:
        label = "checked" if check else "unchecked"
        yield Series(minnorm.project_cone_gram, f"order, small support, {label}", (6, 2000),
                     lambda rng, size, it=check: products(*positive(rng, size), check=it), 2 + check, 2 * check or 1)
        yield Series(minnorm.min_norm_gram, f"order of a kernel, {label}", (4, 3000),
                     lambda rng, size, it=check: (workloads.kernel(rng, size), {"check": it}),
                     2 + check, 2 * check or 1, None if check else lambda gram, check: yardsticks.libsvm_weights(gram))
        for rank, name, power in (20, "rank 20", 2), (None, "full support", 3):
            def gram(rng, size, rank=rank, check=check):
                rows = rng.normal(0.01, 1, (size, rank or 2 * size))
                return rows @ rows.T, {"check": check}

            yield Series(minnorm.min_norm_gram, f"order, {name}, {label}", (4, 1500), gram, power, 2)


def polyhedra(near):
    def budget(rng, rows, dimension):
        a, b, target = workloads.budget(rng, rows, dimension)
        return {"a_eq": a, "b_eq": b, "lower": 0, "upper": 1, "target": target}

    def by_newton(a_eq, b_eq, lower, upper, target):
        return yardsticks.clipped_newton(a_eq, b_eq, target)

    def categories(rng, size):
        rows = np.r_[np.eye(4)[rng.integers(4, size=size)].T, np.eye(6)[rng.integers(6, size=size)].T]
        return ({"a_eq": rows, "b_eq": rows @ rng.random(size), "lower": 0, "target": rng.standard_normal(size)},)

    solve, few = minnorm.min_norm_polyhedron, near(20)
    yield Series(solve, f"bounded coordinates, {few} rows", (400, 300_000),
                 lambda rng, size: (budget(rng, few, size),), baseline=by_newton)
    yield Series(solve, "rows of 3,000 bounded coordinates", (1, 300), lambda rng, size: (budget(rng, size, 3000),), 2)
    yield Series(solve, "coordinates of a box", (2, 300_000), lambda rng, size: ({"lower": rng.standard_normal(size)},))
    yield Series(solve, "coordinates in categories", (12, 300_000), categories)
    yield Series(solve, f"free coordinates, {few} rows", (2, 100_000),
                 lambda rng, size: workloads.system(rng, few, size))
    yield Series(solve, "inequalities in 30D", (2, 100_000), lambda rng, size: workloads.system(rng, size, 30))
    yield Series(solve, "gridded inequalities in 4D", (8, 100_000),
                 lambda rng, size: (grid(rng, size, 4) + 1.5, np.ones(size)))
    yield Series(minnorm.verify_polyhedron, "coordinates", (40, 100_000), lambda rng, size: (
        solve(**(it := budget(rng, 5, size))), it))
    yield Series(minnorm.verify_polyhedron, "inequalities", (2, 30_000), lambda rng, size: (
        solve(*(it := workloads.system(rng, size, 30))), *it))
    yield Series(minnorm.min_norm_oracle, "side of a grid cut", (3, 28), lambda rng, size: (
        workloads.cut_oracle(rng, size), size**2), 6, 4, yardsticks.wolfe)
    yield Series(minnorm.min_norm_oracle, "dimensions of 30 vertices", (2, 30_000), lambda rng, size: (
        (lambda rows: lambda direction: rows[(rows @ direction).argmin()])(rng.normal(1, 1, (30, size))), size))


def whole_scenes(near):
    def made(rng, fixed=near(300), moving=1):
        """Unit boxes at the same density, however many, and poses for the moving ones."""
        side, poses = 3 * (fixed + moving) ** (1 / 3), np.tile(np.eye(4), (fixed + moving, 1, 1))
        poses[:, :3, 3] = rng.uniform(0, side, (fixed + moving, 3))
        return [[workloads.CUBE] * moving, [workloads.CUBE] * fixed, poses[moving:]], poses[:moving]

    def asked(rng, configurations=None, margin=None, **sizes):
        parts, poses = made(rng, **sizes)
        path = np.tile(poses, (configurations or 1, 1, 1, 1))
        path[..., :3, 3] += rng.normal(0, 0.5, path[..., :3, 3].shape)
        return minnorm.Scene(*parts), path, {} if margin is None else {"margin": margin}

    scene = minnorm.Scene
    yield Series(scene, "fixed shapes", (4, 30_000), lambda rng, size: made(rng, fixed=size)[0])
    # No two of these boxes overlap by 2, so that margin has the query go through all of its input.
    for query, margin in (scene.collides, -2), (scene.clearance, None), (scene.contacts, 0), (scene.sweep, -2):
        count = None if query is scene.contacts else 5
        yield Series(query, "fixed shapes", (30, 30_000),
                     lambda rng, size, n=count, m=margin: asked(rng, n, m, fixed=size, moving=30), 0.3, 0)
        yield Series(query, "moving shapes", (20, 10_000),
                     lambda rng, size, n=count, m=margin: asked(rng, n, m, moving=size))
        if count:
            yield Series(query, "configurations", (2, 10_000),
                         lambda rng, size, m=margin: asked(rng, size, m, moving=9))


def primitives(_):
    def pair(rng, make, dimension):
        turn = np.linalg.qr(rng.standard_normal((dimension, dimension)))[0]
        return (make(rng.uniform(1, 2, dimension)), make(rng.uniform(1, 2, dimension)),
                {"pose_q": (turn, np.full(dimension, 5.0))})

    for make in minnorm.shapes.box, minnorm.shapes.ellipsoid:
        yield Series(minnorm.closest_pair, f"dimensions of a turned {make.__name__}", (2, 300),
                     lambda rng, size, make=make: pair(rng, make, size), 3, 2)
        yield Series(minnorm.project, f"dimensions of a {make.__name__}", (2, 30_000), lambda rng, size, make=make: (
            make(rng.uniform(1, 2, size)), rng.normal(0, 3, (9, size))))
    yield Series(minnorm.closest_pair, "a cylinder and points", (8, 200_000), lambda rng, size: (
        minnorm.shapes.cylinder(1, 2), workloads.on_sphere(rng, size, 3) + [3, 1, 0]))


def every(rng):
    """The sizes that a series holds fixed come from the seed."""
    def near(size):
        return int(size * rng.uniform(0.8, 1.25))

    families = hulls, batches, cones, polyhedra, primitives, whole_scenes
    found = [series for family in families for series in family(near)]
    public = {it for it in map(vars(minnorm).get, minnorm.__all__) if inspect.isfunction(it)}
    missing = public - {series.function for series in found} - {minnorm.instruction_level}
    if missing:
        raise SystemExit(f"the sweep has no series for {sorted(it.__name__ for it in missing)}")
    return found
