"""Signed distances and rounded shapes, against Qhull and closed forms."""

import itertools
import pickle
from types import SimpleNamespace

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull

from references import differences, distance, prism, rotation

CUBE = np.array(list(itertools.product([-1.0, 1.0], repeat=3)))


def signed_distance(p, q):
    least = ConvexHull(differences(p, q)).equations[:, -1].max()
    return least if least < 0 else distance(p, q)


def assert_witnesses(result):
    assert result.status == "optimal" and result.upper_bound - result.lower_bound <= 1e-12 * result.scale
    assert_allclose(result.point_p - result.point_q, result.distance * result.direction, atol=1e-12 * result.scale)
    assert_allclose(np.linalg.norm(result.direction), 1)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("count", [4, 20, 150])
@pytest.mark.parametrize("make", [np.asarray, minnorm.prepare])
def test_the_depth_is_that_of_the_nearest_facet_of_all_differences(rng, make, count, dimension):
    for _ in range(12):
        p, q = rng.standard_normal((2, count, dimension))
        p /= np.linalg.norm(p, axis=1, keepdims=True)
        turn, shift = rotation(rng, dimension), rng.standard_normal(dimension) * rng.choice([0, 0.3, 2])
        result = minnorm.closest_pair(make(p), make(q), pose_p=(turn, shift), signed=True)
        assert_witnesses(result)
        assert_allclose(result.distance, signed_distance(p @ turn.T + shift, q), atol=1e-13)
        assert minnorm.verify(result, p, q, pose_p=(turn, shift))


@pytest.mark.parametrize("p, shift, expected", [
    (CUBE, [0, 0, 0], -2),
    (CUBE / 4, [0, 0, 0], -1.25),
    (CUBE, [2, 0.5, 0], 0),
    (CUBE, [2, 2, 2], 0),
    (CUBE, [2 - 2.0**-30, 0.25, 0], -2.0**-30),
    (CUBE, [2 + 2.0**-30, 0.25, 0], 2.0**-30),
    (CUBE * [1, 1, 0], [0, 0, 0.75], -0.25),
    (CUBE * 0, [0.5, 0, 0], -0.5),
])
def test_identical_concentric_flat_and_touching_shapes(p, shift, expected):
    result = minnorm.closest_pair(p, CUBE, pose_p=(None, shift), signed=True)
    assert_witnesses(result)
    assert result.lower_bound <= expected <= result.upper_bound
    assert minnorm.closest_pair(p + shift, CUBE).distance == pytest.approx(max(expected, 0), abs=1e-15)


@pytest.mark.parametrize("make", [np.asarray, minnorm.prepare])
@pytest.mark.parametrize("away", [0, 1e5])
@pytest.mark.parametrize("sides", [5, 64, 256])
def test_turned_prisms_and_pyramids_have_the_depth_of_their_closed_forms(rng, sides, away, make):
    apothem, can = np.cos(np.pi / sides), prism(sides, 1, 3)
    pyramid, origin = np.r_[prism(sides)[:sides], [[0, 0, 1]]], np.zeros((1, 3))
    cases = [(can, origin, apothem), (pyramid, origin, apothem / np.hypot(2, apothem))]
    cases += [(can, can, 2 * apothem)] * (sides % 2 == 0)
    for p, q, depth in cases * 8:
        pose = rotation(rng, 3), away * rng.standard_normal(3)
        result = minnorm.closest_pair(make(p), make(q), pose_p=pose, pose_q=pose, signed=True)
        assert_witnesses(result)
        assert result.lower_bound - 1e-15 <= -depth <= result.upper_bound + 1e-15
        assert minnorm.verify(result, p, q, pose_p=pose, pose_q=pose).reason == ""


@pytest.mark.parametrize("noise", [1e-16, 1e-13, 1e-10, 1e-7])
def test_nearly_coplanar_facets_give_the_depth_of_all_differences(rng, noise):
    for _ in range(10):
        p, q = (prism(24, *rng.uniform(0.5, 2, 2)) + noise * rng.standard_normal((48, 3)) for _ in range(2))
        turn = rotation(rng, 3)
        p, q = (p + [0.1, 0, 0.3]) @ turn.T, q @ turn.T
        result = minnorm.closest_pair(p, q, signed=True)
        assert_witnesses(result)
        assert minnorm.verify(result, p, q).reason == ""
        nearest_facet = ConvexHull(differences(p, q), qhull_options="QJ").equations[:, -1].max()
        assert result.distance == pytest.approx(nearest_facet, abs=1e-7)


def test_equal_prisms_take_about_a_step_for_each_corner_of_their_difference(rng):
    can, pose = minnorm.prepare(prism(2048, 1, 3)), (rotation(rng, 3), None)
    result = minnorm.closest_pair(can, can, pose_p=pose, pose_q=pose, signed=True)
    assert_witnesses(result)
    assert result.iterations < 1.5 * len(can)


def test_a_thin_rod_in_a_huge_cube_takes_few_steps(rng):
    for _ in range(20):
        turn = rotation(rng, 3).astype(np.float32)
        scene = prism(12, 1e-4), 1e7 * CUBE
        poses = {"pose_p": (turn, rng.standard_normal(3)), "pose_q": (turn, None)}
        result = minnorm.closest_pair(*scene, signed=True, **poses)
        assert result.status == "optimal" and result.iterations < 200 and minnorm.verify(result, *scene, **poses)


@pytest.mark.parametrize("tol", [1e-6, 1e-2, 0.1, 1])
def test_a_loose_tolerance_is_met_in_no_more_steps(rng, tol):
    for _ in range(200):
        p, q = rng.standard_normal((2, 20, 3)) + 1.5 * rng.standard_normal((2, 1, 3))
        loose, tight = (minnorm.closest_pair(p, q, signed=True, tol=it) for it in (tol, None))
        assert loose.status == "optimal" and loose.lower_bound <= tight.distance <= loose.upper_bound
        assert loose.iterations <= tight.iterations and minnorm.verify(loose, p, q, tol=tol, signed=True).reason == ""


def test_two_flat_shapes_in_one_plane_part_along_its_normal():
    result = minnorm.closest_pair(CUBE * [1, 1, 0], CUBE * [2, 1, 0], signed=True)
    assert_witnesses(result)
    assert result.distance == 0 and abs(result.direction[2]) == 1


def test_every_batch_and_one_hull_give_signed_distances(rng):
    queries = rng.uniform(-1, 1, (50, 3))
    assert_allclose(minnorm.project(CUBE, queries, signed=True).distances, abs(queries).max(1) - 1, atol=1e-14)
    assert_allclose(minnorm.min_norm_point(CUBE + [0.25, 0, 0], signed=True).point, [-0.75, 0, 0], atol=1e-14)
    pairs = [(i, 0) for i in range(1, 51)]
    poses = [None] + [(None, shift) for shift in 2 * queries]
    batch = minnorm.closest_pairs([minnorm.prepare(CUBE)] * 51, pairs, poses, signed=True, threads=2)
    assert_allclose(batch.distances, 2 * abs(queries).max(1) - 2, atol=1e-14)


def test_a_limit_gives_a_status_and_bounds_that_hold(rng):
    ball = rng.standard_normal((300, 3))
    ball /= np.linalg.norm(ball, axis=1, keepdims=True)
    with pytest.warns(minnorm.LimitWarning):
        result = minnorm.closest_pair(ball, ball + 0.1, signed=True, max_iterations=12)
    assert result.status == "iteration_limit"
    assert result.lower_bound <= signed_distance(ball, ball + 0.1) <= result.upper_bound < 0


@pytest.mark.parametrize("call", [
    lambda: minnorm.min_norm_point(np.eye(4), signed=True),
    lambda: minnorm.project(np.eye(4), np.eye(4), signed=True),
    lambda: minnorm.closest_pairs([np.eye(4)], [(0, 0)], signed=True),
    lambda: minnorm.min_norm_gram(np.eye(2), signed=True),
    lambda: minnorm.min_norm_polyhedron(lower=[1], signed=True),
    lambda: minnorm.min_norm_oracle(lambda _: [1], 1, signed=True),
])
def test_a_signed_distance_is_refused_where_there_is_none(call):
    with pytest.raises(ValueError, match="^signed: "):
        call()


@pytest.mark.parametrize("name, change", [
    ("lower_bound", 0.1), ("direction", np.array([0, 1.0, 0])), ("point_p", 0.1), ("distance", -0.1)])
def test_the_verifier_refutes_a_wrong_depth(name, change):
    claim = SimpleNamespace(**minnorm.closest_pair(CUBE + [1.5, 0, 0], CUBE, signed=True).__getstate__())
    assert minnorm.verify(claim, CUBE + [1.5, 0, 0], CUBE)
    setattr(claim, name, getattr(claim, name) + change)
    assert not minnorm.verify(claim, CUBE + [1.5, 0, 0], CUBE)


@pytest.mark.parametrize("dimension", [1, 3, 40])
def test_witness_points_lie_on_the_rounded_surfaces(dimension):
    axis, origin = np.eye(1, dimension), np.zeros((1, dimension))
    ball, capsule = minnorm.prepare(origin, 0.5), minnorm.prepare(np.r_[4 * axis, 9 * axis], radius=1)
    result = minnorm.closest_pair(ball, pickle.loads(pickle.dumps(capsule)))
    assert_witnesses(result)
    assert_allclose([result.point_p[0], result.point_q[0], result.offset], [0.5, 3, -1.75])
    assert minnorm.min_norm_point(capsule).distance == 3
    assert_allclose(minnorm.project(capsule, np.r_[origin, 3.5 * axis]).points[:, 0], [3, 3.5])
    inside = minnorm.contains(capsule, np.outer([2.9, 3.1, 9.9, 10.1] * 20, axis))
    assert list(inside) == [False, True, True, False] * 20
    assert_allclose(minnorm.closest_pairs([ball, capsule], [(0, 1), (1, 1)] * 40).distances, [2.5, 0] * 40)
    assert minnorm.closest_pair(ball, capsule, cutoff=2.6).upper_bound <= 2.6


def test_a_pose_that_stretches_a_hull_leaves_its_radius():
    assert minnorm.min_norm_point(minnorm.prepare([[1, 0]], 0.5), pose=(3 * np.eye(2), None)).distance == 2.5


def test_concentric_spheres_part_by_the_sum_of_their_radii():
    result = minnorm.closest_pair(minnorm.prepare([[1, 2, 3]], 1), minnorm.prepare([[1, 2, 3]], 2), signed=True)
    assert_witnesses(result)
    assert result.distance == -3


@pytest.mark.parametrize("radius", [-1, np.nan, np.inf])
def test_a_bad_radius_is_refused(radius):
    with pytest.raises(ValueError, match="^radius: "):
        minnorm.prepare(CUBE, radius)
