"""Whole jobs and single calls from Python, each beside what its user would write instead."""

import importlib.util

import minnorm
import numpy as np
from scipy.optimize import nnls
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import report
import timing
import workloads
import yardsticks

CALLS = 500


def budgeted(rng, settings, dimension=2000):
    a, b, target = workloads.budget(rng, 20, dimension)
    return {
        "MinNorm": lambda: minnorm.min_norm_polyhedron(a_eq=a, b_eq=b, lower=0, upper=1, target=target).point,
        "Newton's method in NumPy": lambda: yardsticks.clipped_newton(a, b, target),
    }


def grid_cut(rng, settings):
    oracle = workloads.cut_oracle(rng, 32)
    return {"MinNorm": lambda: minnorm.min_norm_oracle(oracle, 32**2).point,
            "Wolfe's method in NumPy": lambda: yardsticks.wolfe(oracle, 32**2)}


def kernel(rng, settings):
    gram = workloads.kernel(rng, 4000)
    return {"MinNorm": lambda: minnorm.min_norm_gram(gram, check=False).dense_weights(),
            "MinNorm, checked": lambda: minnorm.min_norm_gram(gram).dense_weights(),
            "libsvm": lambda: yardsticks.libsvm_weights(gram)}


def vertices(rng, count, dimension):
    points = workloads.on_sphere(rng, count, dimension)
    return {"MinNorm": lambda: minnorm.extreme_points(points), "Qhull": lambda: np.sort(ConvexHull(points).vertices)}


def rays(rng, settings):
    given = rng.standard_normal((300, 3)), *workloads.rays(rng, 20_000, 3)
    return {"MinNorm": lambda: minnorm.cast_rays(*given).times,
            "Qhull's facets": lambda: yardsticks.entering_times(*given)}


def cone_calls(rng, settings):
    problems = [(it, it.T.copy(), rng.standard_normal(5)) for it in rng.standard_normal((CALLS, 5, 5))]
    return {"MinNorm": lambda: [minnorm.project_cone(rows, query).dense_weights() for rows, _, query in problems],
            "nnls": lambda: [nnls(columns, query)[0] for _, columns, query in problems]}


def pair_calls(rng, settings):
    """Links in random poses, a fifth or so of them overlapping. MuJoCo has placed its geoms beforehand."""
    links = [link - link.mean(0) for link in workloads.links(rng, settings.meshes)]
    hulls, numbers = list(map(minnorm.prepare, links)), rng.integers(len(links), size=2 * CALLS)
    poses, turns = np.tile(np.eye(4), (2 * CALLS, 1, 1)), Rotation.random(2 * CALLS, rng)
    poses[:, :3, :3], poses[:, :3, 3] = turns.as_matrix(), rng.uniform(-0.2, 0.2, (2 * CALLS, 3))
    calls = [(hulls[numbers[i]], hulls[numbers[i + 1]], poses[i], poses[i + 1]) for i in range(0, 2 * CALLS, 2)]
    runs = {"MinNorm": lambda: [
        minnorm.closest_pair(p, q, pose_p=first, pose_q=second, signed=True).distance for p, q, first, second in calls]}
    if importlib.util.find_spec("mujoco"):
        runs["MuJoCo"] = mujoco_distances(links, numbers, poses[:, :3, 3], np.roll(turns.as_quat(), 1, 1))
    return runs


def mujoco_distances(links, numbers, places, quaternions):
    import mujoco

    spec = mujoco.MjSpec()
    for number, link in enumerate(links):
        spec.add_mesh(name=str(number), uservert=link.ravel())
    for number, place, quaternion in zip(numbers, places, quaternions):
        spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_MESH, meshname=str(number), pos=place, quat=quaternion)
    model = spec.compile()
    data, ends = mujoco.MjData(model), np.empty(6)
    mujoco.mj_kinematics(model, data)
    return lambda: [mujoco.mj_geomDistance(model, data, i, i + 1, 9.0, ends) for i in range(0, len(numbers), 2)]


MAKERS = {
    "budgeted": budgeted,
    "budgeted-million": lambda rng, settings: budgeted(rng, settings, 10**6),
    "grid-cut": grid_cut,
    "kernel": kernel,
    "vertices-2d": lambda rng, settings: vertices(rng, 20_000, 2),
    "vertices-3d": lambda rng, settings: vertices(rng, 30_000, 3),
    "rays": rays,
    "pair-calls": pair_calls,
    "cone-calls": cone_calls,
}


def measure(name, settings):
    """Errors are differences from MinNorm's answer, over its largest entry."""
    runs = MAKERS[name](np.random.default_rng(settings.seed), settings)
    answers = {solver: np.nan_to_num(np.ravel(run()), posinf=0) for solver, run in runs.items()}
    best, count = timing.race(runs, settings.seconds), CALLS if name.endswith("calls") else 1
    errors = {solver: abs(it - answers["MinNorm"]).max() / abs(it).max() for solver, it in answers.items()}
    # MuJoCo gives 0 for a few pairs that are apart, so most of its answers must agree, and all of any other's.
    agreed = {solver: np.mean(abs(it - answers["MinNorm"]) < 1e-4 * abs(it).max()) for solver, it in answers.items()}
    if any(share < (0.9 if solver == "MuJoCo" else 1) for solver, share in agreed.items()):
        raise SystemExit(f"{name}: the timed answers differ by {errors}")
    return {name: [report.Line(solver, best[solver] / count, errors[solver], is_peer="MinNorm" not in solver)
                   for solver in runs]}
