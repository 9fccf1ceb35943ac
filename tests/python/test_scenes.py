"""Scenes, against solving every pair, closed forms and dense samples."""

import pickle

import minnorm
import numpy as np
import pytest
from minnorm import Scene, shapes
from numpy.testing import assert_allclose, assert_array_equal

from references import turn_by, turn_vector
from test_curved import CASES


def pose(angles, place):
    """From a rotation vector; in the plane, from an angle."""
    dimension, matrix = len(place), np.eye(len(place) + 1)
    matrix[:-1, :-1] = turn_by(np.r_[np.zeros(3), angles][-3:])[:dimension, :dimension]
    matrix[:-1, -1] = place
    return matrix


def random_pose(rng, dimension, spread, turn=2.0):
    return pose(rng.normal(0, turn, 3 if dimension == 3 else 1), rng.uniform(-spread, spread, dimension))


def random_shape(rng, dimension, size):
    a, b, c = size * rng.uniform(0.05, 1, 3)
    makers = [lambda: shapes.box([a, b, c][:dimension]), lambda: shapes.ellipsoid([a, b, c][:dimension]),
              lambda: shapes.sphere(a, dimension), lambda: rng.normal(a, b, (rng.choice([2, 9, 99]), dimension)),
              lambda: shapes.cylinder(a, b), lambda: shapes.cone(a, b), lambda: shapes.capsule(a, b)]
    return minnorm.prepare(makers[rng.integers(4 if dimension == 2 else 7)](), rng.choice([0, 0, 0.1 * size]))


class World:
    def __init__(self, rng, dimension, moving, fixed, unit=1.0):
        self.dimension, self.moving, self.unit = dimension, moving, unit
        size = 0.5 * unit / (moving * (moving + fixed)) ** (1 / dimension)
        self.shapes = [random_shape(rng, dimension, size) for _ in range(moving + fixed)]
        self.shapes[-1] = shapes.half_space(rng.standard_normal(dimension), -2.5 * unit) if fixed else self.shapes[-1]
        self.fixed_poses = [random_pose(rng, dimension, unit) for _ in range(fixed)]
        pairs = np.argwhere(np.triu(np.ones((moving, moving + fixed)), 1))
        ignored = rng.random(len(pairs)) < 0.2
        self.pairs = pairs[~ignored]
        self.scene = Scene(self.shapes[:moving], self.shapes[moving:], self.fixed_poses, pairs[ignored][:, ::-1])

    def draw(self, rng, turn=2.0):
        return np.array([random_pose(rng, self.dimension, self.unit, turn) for _ in range(self.moving)])

    def solve_all(self, poses):
        return minnorm.closest_pairs(self.shapes, self.pairs, np.array([*poses, *self.fixed_poses]), signed=True)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("moving, fixed, unit", [(1, 9, 1), (5, 60, 1e-6), (70, 0, 1e6), (3, 400, 1), (4, 9, 1e-150)])
def test_the_answers_are_those_of_solving_every_pair(rng, dimension, moving, fixed, unit):
    world = World(rng, dimension, moving, fixed, unit)
    poses = np.array([world.draw(rng) for _ in range(12 * CASES)])
    poses[::3, :, :-1, :-1] *= rng.uniform(0.5, 1.5, dimension)
    truths = [world.solve_all(it) for it in poses]
    least = np.array([it.distances.min() for it in truths])
    clearance = world.scene.clearance(poses, threads=2)
    assert (clearance.statuses == "optimal").all()
    assert_allclose(clearance.distances, least, atol=1e-11 * unit, rtol=0)
    assert (clearance.lower_bounds <= [it.upper_bounds.min() for it in truths]).all()
    assert (clearance.upper_bounds >= [it.lower_bounds.min() for it in truths]).all()
    assert_array_equal(clearance.pairs, [world.pairs[it.distances.argmin()] for it in truths])
    gaps = clearance.points_p - clearance.points_q
    assert_allclose(gaps / unit, least[:, None] * clearance.directions / unit, atol=1e-9)
    assert_array_equal(world.scene.clearance(poses).distances, clearance.distances)
    for margin in 0, 0.3 * unit, np.median(least):
        assert_array_equal(world.scene.collides(poses, margin, threads=2), least <= margin)
        contacts, is_near = world.scene.contacts(poses[0], margin), truths[0].distances <= margin
        assert_array_equal(contacts.pairs, world.pairs[is_near])
        assert_allclose(contacts.distances, truths[0].distances[is_near], atol=1e-11 * unit, rtol=0)


def test_the_direction_and_the_points_give_the_gradient_of_a_clearance(rng):
    scene = Scene([shapes.cylinder(1, 2), shapes.ellipsoid([1, 2, 3])])
    for spread in 1, 9:
        poses = np.array([random_pose(rng, 3, spread) for _ in range(2)])
        at = scene.clearance(poses)
        for shape, sign, point in (0, 1, at.points_p), (1, -1, at.points_q):
            moved, (turn, shift) = poses.copy(), 1e-7 * rng.standard_normal((2, 3))
            moved[shape, :3] = np.c_[turn_by(turn) @ poses[shape, :3, :3], poses[shape, :3, 3] + shift]
            change = sign * (at.directions @ shift + np.cross(point - poses[shape, :3, 3], at.directions) @ turn)
            assert_allclose(scene.clearance(moved).distances - at.distances, change, rtol=1e-4)


def between(start, end, time):
    dimension, turn = start.shape[-1] - 1, np.tile(np.eye(3), (len(start), 1, 1))
    turn[:, :dimension, :dimension] = end[:, :-1, :-1] @ start[:, :-1, :-1].transpose(0, 2, 1)
    part = np.array([turn_by(time * turn_vector(it)) for it in turn])[:, :dimension, :dimension]
    poses = start + time * (end - start)
    poses[:, :-1, :-1] = part @ start[:, :-1, :-1]
    return poses


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("moving, fixed, unit", [(1, 6, 1), (3, 0, 1e-6), (2, 30, 1e6)])
def test_a_sweep_finds_the_first_contact_that_dense_samples_see(rng, dimension, moving, fixed, unit):
    hits = 0
    for case in range(16 * CASES):
        world, margin = World(rng, dimension, moving, fixed, unit), unit * [0, 0.01, 0, -0.002][case % 4]
        if case % 8 == 7:
            world.scene = Scene([shapes.half_space(np.ones(dimension), -2 * unit), *world.shapes[1:moving]],
                                world.shapes[moving:-1] or [shapes.sphere(unit, dimension)])
        path = np.array([world.draw(rng) for _ in range(3)])
        result = world.scene.sweep(path, margin)
        assert result.status in ("optimal", "miss") and result.iterations < 2000

        def at(time):
            return between(*path[min(int(time), 1):][:2], time - min(int(time), 1))

        before = np.linspace(0, min(result.lower_bound, 2), 60, endpoint=False)
        assert result.time == 0 or world.scene.clearance(np.array([at(it) for it in before])).distances.min() > margin
        if result.hit and result.time > 0:
            hits, nearest = hits + 1, world.scene.clearance(at(result.time))
            assert abs(nearest.distances - margin) < 1e-11 * unit and tuple(nearest.pairs) == result.pair
            assert result.lower_bound <= result.time <= result.upper_bound <= result.lower_bound + 1e-9
            assert world.scene.collides(at(result.upper_bound), margin)
    assert hits > 0


ROD = np.array([[0.0, 0, 0], [2, 0, 0]])


@pytest.mark.parametrize("thickness", [0, 1e-9, 1e-3, 0.2])
@pytest.mark.parametrize("angle", [1.1, 3.14])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_turning_rod_meets_a_post_however_thin(rng, thickness, angle, dtype):
    frame = random_pose(rng, 3, 5)
    post = frame @ pose([0, 0, 0], [1.5 * np.cos(1), 1.5 * np.sin(1), 0])
    scene = Scene([ROD], [shapes.cylinder(thickness, 1)], [post])
    result = scene.sweep(np.array([frame @ pose([0, 0, it], [0, 0, 0]) for it in (-1, 0, angle)], dtype))
    time = 1 + (1 - np.arcsin(thickness / 1.5)) / angle
    assert result.hit and result.pair == (0, 1) and abs(result.time - time) < (1e-9 if dtype is np.float64 else 1e-5)
    assert dtype is np.float32 or result.lower_bound - 1e-14 <= time <= result.upper_bound + 1e-14


def test_skimming_a_table_takes_few_solves_and_a_limit_tells_how_far_it_got():
    table = shapes.box([5, 5, 1])
    for height, radius in (1e-4, 0.5), (1e-9, 0.5):
        rolling = [pose([0, 3 * it, 0], [1.5 * it, 0, 1 + radius + height]) for it in range(3)]
        result = Scene([shapes.cylinder(radius, 0.1)], [table]).sweep(rolling @ pose([np.pi / 2, 0, 0], [0, 0, 0]))
        assert result.status == "miss" and result.time == np.inf and result.pair is None and result.iterations < 500
    scene = Scene([ROD], [shapes.sphere(0.1)], [(None, [0, 1, 0])])
    path = [pose([0, 0, it], [0, 0, 0]) for it in (0, 3)]
    with pytest.warns(minnorm.LimitWarning):
        limited = scene.sweep(path, max_iterations=3)
    assert limited.status == "iteration_limit" and not limited.hit
    assert 0 < limited.lower_bound < scene.sweep(path).time < limited.upper_bound


def test_a_start_in_contact_and_a_single_waypoint_have_their_answers():
    scene = Scene([shapes.sphere(1)], [shapes.sphere(1), shapes.half_space([0, 0, 1])], [(None, [1.9, 0, 0.5]), None])
    for path in [pose([0, 0, 0], [0, 0, 0.5])], [pose([0, 0, 0], [0, 0, it]) for it in (0.5, 9)]:
        sunk = scene.sweep(path)
        assert (sunk.hit, sunk.time, sunk.upper_bound, sunk.pair) == (True, 0, 0, (0, 2))
        assert_allclose([sunk.violation, *sunk.direction], [-0.5, 0, 0, 1])
        assert pickle.loads(pickle.dumps(sunk)).pair == (0, 2)
    assert scene.sweep([pose([0, 0, 0], [0, 0, 9])]).status == "miss"


def test_poses_come_in_any_form_and_a_scene_keeps_its_own_copy(rng):
    points = rng.standard_normal((9, 3))
    scene = Scene([points, points], [points], [(None, [3, 0, 0])], ignore={(1, 0)})
    poses = np.array([[random_pose(rng, 3, 4) for _ in range(2)] for _ in range(6)])
    expected = scene.clearance(poses).distances
    points[:] = 0
    for twin in scene, pickle.loads(pickle.dumps(scene)):
        for form in (poses.tolist(), poses[..., :3, :], (poses[..., :3, :3], poses[..., :3, 3]),
                     np.asfortranarray(poses), [[(it[:3, :3], it[:3, 3]) for it in row] for row in poses]):
            assert_array_equal(twin.clearance(form).distances, expected)
    assert scene.clearance([(it[:3, :3], it[:3, 3]) for it in poses[0]]).distances == expected[0]
    assert scene.collides(poses[0]) is bool(expected[0] <= 0) and scene.collides(poses[:0]).shape == (0,)
    grid = pickle.loads(pickle.dumps(scene.clearance(poses.reshape(2, 3, 2, 4, 4))))
    assert (grid.distances.shape, grid.pairs.shape, grid.points_p.shape) == ((2, 3), (2, 3, 2), (2, 3, 3))
    alone = Scene([points]).clearance(np.eye(4))
    assert alone.distances == np.inf and alone.pairs.tolist() == [-1, -1]


def spoiled(place, value):
    poses = np.tile(np.eye(4), (3, 2, 1, 1))
    poses[(2, 1, *place)] = value
    return poses


@pytest.mark.parametrize("ask, message", [
    (lambda it: it.collides(np.zeros((5, 3, 4, 4))), "2 moving shapes"),
    (lambda it: it.collides(spoiled((0, 3), np.nan)), "configuration 2: shape 1: pose: NaN at row 0, column 3"),
    (lambda it: it.clearance(spoiled((1, 1), np.inf)), "configuration 2: shape 1: pose: infinity"),
    (lambda it: it.contacts(spoiled((3, 0), 1)[2]), "shape 1: pose: the last row"),
    (lambda it: it.contacts(spoiled((0, 0), 1)), "contacts takes one"),
    (lambda it: it.sweep(spoiled((2, 2), np.nan)), "waypoint 2: shape 1: pose: NaN"),
    (lambda it: it.sweep(spoiled((0, 0), 1.01)), "waypoint 2: .*shape 1 is not rigid"),
    (lambda it: it.sweep(spoiled((0, 0), -1)), "waypoint 2: .*shape 1 is not rigid"),
    (lambda it: it.sweep(spoiled(([0, 1], [0, 1]), -1)), "waypoint 2: .*shape 1 has made half a turn"),
    (lambda it: it.sweep(np.empty((0, 2, 4, 4))), "no waypoints"),
    (lambda it: it.collides(spoiled((0, 0), 1), np.nan), "margin"),
    (lambda it: it.collides(spoiled((0, 0), 1), cutoff=1), "use margin"),
    (lambda _: Scene([ROD], [ROD], ignore=[(0, 2)]), "pair 0 names shape 2"),
    (lambda _: Scene([ROD], [ROD, ROD * np.nan]), r"fixed\[1\]: points: NaN"),
    (lambda _: Scene([ROD], [ROD], [(None, [0, np.inf, 0])]), r"fixed\[0\]: translation: infinity"),
    (lambda _: Scene([ROD], [ROD[:, :2]]), r"fixed\[0\]: has 2 columns"),
    (lambda _: Scene([np.eye(4)]), "a scene has 2 or 3"),
    (lambda _: Scene([shapes.half_space([0, 1])] * 2), "both half-spaces"),
    (lambda _: Scene([]), "moving: is empty"),
])
def test_bad_input_is_named_with_its_shape_or_waypoint(ask, message):
    with pytest.raises(ValueError, match=message):
        ask(Scene([ROD, ROD]))
