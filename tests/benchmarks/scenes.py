"""An arm among boxes, from Python, beside MuJoCo's mj_collision and coal's dynamic tree where they are installed."""

import importlib.util

import minnorm
import numpy as np
from scipy.spatial import ConvexHull
from scipy.spatial.transform import Rotation

import report
import timing
import workloads

SIZES = {f"arm-{count}": count for count in (10, 100, 1000, 10_000)}
CONFIGURATIONS = 200
# The Franka Panda's joints as modified Denavit-Hartenberg parameters: length, offset, and twist in quarter turns.
JOINTS = [(0, 0.333, 0), (0, 0, -1), (0, 0.316, 1), (0.0825, 0, 1), (-0.0825, 0.384, -1), (0, 0, 1), (0.088, 0, 1),
          (0, 0.107, 0)]


def link_poses(angles):
    """The base, seven links and the hand, for each row of seven angles."""
    poses = [np.tile(np.eye(4), (len(angles), 1, 1))]
    for (length, offset, twist), angle in zip(JOINTS, [*angles.T, np.full(len(angles), -np.pi / 4)]):
        tilt, step = Rotation.from_rotvec([twist * np.pi / 2, 0, 0]), poses[0].copy()
        step[:, :3, :3] = (tilt * Rotation.from_rotvec(np.outer(angle, [0, 0, 1]))).as_matrix()
        step[:, :3, 3] = tilt.apply([length, 0, offset])
        poses.append(poses[-1] @ step)
    return np.stack(poses, 1)


def workcell(rng, count, meshes):
    """The links; the obstacles' half extents and poses, which fill the same share of a shell; the ignored pairs."""
    poses = np.tile(np.eye(4), (count, 1, 1))
    poses[:, :3, :3] = Rotation.random(count, rng).as_matrix()
    poses[:, :3, 3] = workloads.on_sphere(rng, count, 3) * rng.uniform(0.5, 1.6, (count, 1)) + [0, 0, 0.333]
    extents = 0.175 / count ** (1 / 3) * rng.uniform(0.3, 1.5, (count, 3))
    return workloads.links(rng, meshes)[:9], extents, poses, [(i, j) for j in range(9) for i in range(max(j - 3, 0), j)]


def by_mujoco(links, extents, places, ignored, poses):
    """mj_collision alone is timed: each configuration has its own data, whose kinematics are done."""
    import mujoco

    spec = mujoco.MjSpec()
    spec.memory = 1 << 21
    for number, link in enumerate(links):
        spec.add_mesh(name=str(number), uservert=link.ravel())
        body = spec.worldbody.add_body(name=str(number))
        body.add_freejoint()
        body.add_geom(type=mujoco.mjtGeom.mjGEOM_MESH, meshname=str(number))
    for size, place, turn in zip(extents, places, Rotation.from_matrix(places[:, :3, :3]).as_quat()):
        spec.worldbody.add_geom(type=mujoco.mjtGeom.mjGEOM_BOX, size=size, pos=place[:3, 3], quat=np.roll(turn, 1))
    for first, second in ignored:
        spec.add_exclude(bodyname1=str(first), bodyname2=str(second))
    model = spec.compile()
    states = [mujoco.MjData(model) for _ in poses]
    for data, it in zip(states, poses):
        data.qpos = np.c_[it[:, :3, 3], np.roll(Rotation.from_matrix(it[:, :3, :3]).as_quat(), 1, 1)].ravel()
        mujoco.mj_kinematics(model, data)
    return lambda: [mujoco.mj_collision(model, data) or data.ncon > 0 for data in states]


def by_coal(links, extents, places, ignored, poses):
    """Each link against the tree of the obstacles, until the first contact. The links' own pairs are left out."""
    import coal

    def convex(points):
        corners, triangles = coal.StdVec_Vec3s(), coal.StdVec_Triangle()
        corners.extend(list(points))
        triangles.extend([coal.Triangle(*map(int, it)) for it in ConvexHull(points).simplices])
        return coal.CollisionObject(coal.Convex(corners, triangles))

    def placed(matrix):
        return coal.Transform3s(matrix[:3, :3], matrix[:3, 3])

    obstacles = [coal.CollisionObject(coal.Box(*(2 * size)), placed(place)) for size, place in zip(extents, places)]
    tree, callback = coal.DynamicAABBTreeCollisionManager(), coal.CollisionCallBackDefault()
    arm = list(map(convex, links))
    for obstacle in obstacles:
        tree.registerObject(obstacle)
    tree.setup()
    transforms = [list(map(placed, it)) for it in poses]

    def hits(link, transform):
        link.setTransform(transform)
        link.computeAABB()
        tree.collide(link, callback)
        return callback.data.result.isCollision()

    return lambda keep=obstacles: [any(map(hits, arm[::-1], it[::-1])) for it in transforms]


def free_paths(rng, scene):
    """Twenty waypoints each, 0.1 rad apart in the joints."""
    starts, ways = rng.uniform(-2, 2, (3000, 1, 7)), workloads.on_sphere(rng, 3000, 7)[:, None]
    paths = link_poses((starts + 0.1 * np.arange(20)[:, None] * ways).reshape(-1, 7)).reshape(-1, 20, 9, 4, 4)
    return [path for path in paths[~scene.collides(paths).any(1)] if not scene.sweep(path).hit][:30]


def measure(name, settings):
    """An error is the share of the configurations on which a solver differs from all pairs' bounds."""
    rng = np.random.default_rng(settings.seed)
    links, extents, places, ignored = parts = workcell(rng, SIZES[name], settings.meshes)
    boxes = list((np.sign(workloads.CUBE - workloads.CUBE.mean()) * extents[:, None]) @ places[:, :3, :3].swapaxes(1, 2)
                 + places[:, None, :3, 3])
    scene, poses = minnorm.Scene(links, boxes, ignore=ignored), link_poses(rng.uniform(-2, 2, (CONFIGURATIONS, 7)))
    runs = {"MinNorm": lambda: scene.collides(poses),
            "MinNorm, one call each": lambda: [scene.collides(it) for it in poses],
            "MinNorm, clearance": lambda: scene.clearance(poses).lower_bounds <= 0,
            "MinNorm, contacts": lambda: [len(scene.contacts(it)) > 0 for it in poses]}
    for peer, module, make in ("MuJoCo", "mujoco", by_mujoco), ("coal", "coal", by_coal):
        if importlib.util.find_spec(module):
            runs[peer] = make(*parts, poses)
    errors = {solver: np.mean(runs["MinNorm, clearance"]() != run()) for solver, run in runs.items()}
    if any(error for solver, error in errors.items() if "MinNorm" in solver):
        raise SystemExit(f"{name}: the timed answers differ by {errors}")
    paths = free_paths(rng, scene)
    others = {"building, for each shape": (lambda: minnorm.Scene(links, boxes, ignore=ignored), len(boxes) + 9),
              "a free sweep, for each waypoint": (lambda: list(map(scene.sweep, paths)), 20 * len(paths)),
              "collides on those waypoints": (lambda: list(map(scene.collides, paths)), 20 * len(paths))}
    best = timing.race(runs | {it: run for it, (run, count) in others.items() if count}, settings.seconds)
    return {name: [report.Line(it, best[it] / len(poses), errors[it], is_peer="MinNorm" not in it) for it in runs]
            + [report.Line(it, best[it] / count) for it, (_, count) in others.items() if count]}
