"""min_norm_point and closest_pair."""

import os
import pickle
from pathlib import Path
from types import SimpleNamespace

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose

from references import assert_same, cloud, differences, distance, nearest, rotation

METHODS = [{}, {"method": "recursive"}, {"method": "recursive", "max_depth": 1}]


def test_the_loader_picks_the_expected_build():
    assert minnorm.instruction_level() in os.environ.get("MINNORM_LEVEL", "x86-64 x86-64-v3 x86-64-v4 armv8-a").split()


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize("a, b, exact", [(0, 1, 1.6351115385776418), (0, 2, 3.133549175421156), (1, 2, 0)])
def test_iris_species_are_as_far_apart_as_exact_arithmetic_says(a, b, exact, options):
    table = np.loadtxt(Path(__file__).parents[2] / "bindings/data/iris.csv", delimiter=",", usecols=range(4))
    r = minnorm.closest_pair(*table.reshape(3, 50, 4)[[a, b]], **options)
    assert r.status == "optimal" and r.lower_bound <= exact <= r.upper_bound <= r.lower_bound + 1e-12 * r.scale


@pytest.mark.parametrize("options", METHODS)
@pytest.mark.parametrize("count, dimension", [(1, 1), (9, 2), (40, 3), (60, 7), (5, 30)])
def test_points_and_weights_agree_with_least_squares(rng, count, dimension, options):
    p, q = cloud(rng, count, dimension, 7), cloud(rng, 12, dimension, 0)
    one, two = minnorm.min_norm_point(p, **options), minnorm.closest_pair(p, q, **options)
    assert_allclose([one.point, one.weights @ p[one.support], one.dense_weights() @ p], [nearest(p)] * 3, atol=1e-11)
    assert_allclose(two.point_p - two.point_q, nearest(differences(p, q)), atol=1e-11)
    assert_allclose([two.weights_p @ p[two.support_p], two.dense_weights()[1] @ q], [two.point_p, two.point_q])
    assert minnorm.verify(one, p) and minnorm.verify(two, p, q)


@pytest.mark.parametrize("count, dimension, centre", [(3000, 40, 4), (3000, 40, 0), (150_000, 6, 6), (20_000, 60, 5)])
def test_working_sets_lose_no_point(rng, count, dimension, centre):
    points = cloud(rng, count, dimension, centre)
    for layout in (points, np.asfortranarray(points), points[np.argsort(-points[:, 0])], points.astype(np.float32)):
        r = minnorm.min_norm_point(layout)
        assert r.status == "optimal" and minnorm.verify(r, layout)
    assert_allclose(r.point, nearest(layout), atol=1e-11)


@pytest.mark.parametrize("shape", [(400_000, 8), (12, 300_000)])
def test_any_number_of_threads_gives_the_same_bits(rng, shape):
    p, q = cloud(rng, *shape, 9), cloud(rng, *shape, -2)
    for threads in (2, 3, 16):
        assert_same(minnorm.closest_pair(p, q, threads=threads), minnorm.closest_pair(p, q))


def test_a_limit_warns_and_keeps_true_bounds(rng):
    points = cloud(rng, 200, 30)
    with pytest.warns(minnorm.LimitWarning, match="iteration limit"):
        r = minnorm.min_norm_point(points, max_iterations=3)
    assert r.status == "iteration_limit" and r.lower_bound < distance(points) < r.upper_bound


def test_a_tolerance_or_a_relaxed_test_stops_early(rng):
    points = cloud(rng, 100, 60, 10)
    rough, full = minnorm.min_norm_point(points, tol=1e-2), minnorm.min_norm_point(points)
    assert rough.iterations < full.iterations and rough.upper_bound - rough.lower_bound <= 1e-2 * rough.scale
    relaxed = minnorm.min_norm_point(points, method="recursive", max_depth=1, delta1=9.0, delta2=9.0)
    assert relaxed.status == "relaxed" and 0 < np.linalg.norm(relaxed.point - full.point) <= 3


def test_the_callback_sees_the_start_and_can_stop_or_raise(rng):
    points, start, seen = cloud(rng, 30, 6), np.full(30, 1 / 30), []
    r = minnorm.min_norm_point(points, method="recursive", start=start, callback=lambda it: seen.append(it) or True)
    assert r.status == "cancelled" and len(seen) == 1 and r.lower_bound <= distance(points) <= r.upper_bound
    assert_allclose(seen[0].x, points.mean(0))
    with pytest.raises(ZeroDivisionError):
        minnorm.min_norm_point(points, method="recursive", callback=lambda it: 1 / 0)


@pytest.mark.parametrize("count, dimension", [(8, 2), (150, 3), (900, 3), (40, 6), (3000, 9)])
def test_a_pose_equals_moving_every_vertex(rng, count, dimension):
    p, q = cloud(rng, count, dimension, 0), cloud(rng, count, dimension, 0)
    turn, shift, other = rotation(rng, dimension), rng.standard_normal(dimension) + 5, rotation(rng, dimension)
    moved = minnorm.closest_pair(p @ turn.T + shift, q @ other.T)
    homogeneous = np.r_[np.c_[turn, shift], np.eye(1, dimension + 1, dimension)]
    for pose in ((turn, shift), homogeneous):
        r = minnorm.closest_pair(p, q, pose_p=pose, pose_q=(other, None))
        assert_allclose([r.point_p, r.point_q, r.direction], [moved.point_p, moved.point_q, moved.direction], atol=1e-9)
        assert minnorm.verify(r, p, q, pose_p=pose, pose_q=(other, None))
    assert_allclose(minnorm.min_norm_point(p, pose=(None, shift)).point, nearest(p + shift), atol=1e-11)


@pytest.mark.parametrize("dimension", [3, 20])
def test_a_warm_start_saves_steps(rng, dimension):
    p, q = cloud(rng, 300, dimension, 8), cloud(rng, 300, dimension, 0)
    cold, warm = minnorm.closest_pair(p, q), minnorm.closest_pair(p, q, warm_start=minnorm.closest_pair(p + 1e-4, q))
    assert warm.iterations < cold.iterations and warm.distance == pytest.approx(cold.distance, rel=1e-13)


@pytest.mark.parametrize("factor, status", [(0.3, "above_cutoff"), (1.5, "below_cutoff")])
def test_a_cutoff_stops_once_it_is_settled(rng, factor, status):
    points = cloud(rng, 300, 40, 8)
    full = minnorm.min_norm_point(points)
    r = minnorm.min_norm_point(points, cutoff=factor * full.distance)
    assert r.status == status and r.iterations < full.iterations and r.lower_bound <= full.distance <= r.upper_bound


@pytest.mark.parametrize("dimension", [2, 3, 8])
def test_the_plane_lies_midway_between_the_hulls(rng, dimension):
    p, q = cloud(rng, 30, dimension, 9), cloud(rng, 30, dimension, 1)
    r = minnorm.closest_pair(p, q)
    assert_allclose([(p @ r.normal).min() - r.offset, r.offset - (q @ r.normal).max()], distance(p, q) / 2)


def test_weights_times_direction_is_the_gradient_of_the_distance(rng):
    p, q = cloud(rng, 9, 5, 4), cloud(rng, 9, 5, 0)
    r = minnorm.closest_pair(p, q)
    weights_p, weights_q = r.dense_weights()
    steps = 1e-6 * np.eye(90).reshape(90, 2, 9, 5)
    slopes = [(distance(p + a, q + b) - distance(p - a, q - b)) / 2e-6 for a, b in steps]
    assert_allclose(np.outer(np.r_[weights_p, -weights_q], r.direction).ravel(), slopes, atol=1e-7)


def test_results_pickle_and_print_briefly(rng):
    p = cloud(rng, 20, 3, 5)
    for r in (
        minnorm.min_norm_point(p), minnorm.closest_pair(p, -p), minnorm.min_norm_gram(p @ p.T),
        minnorm.min_norm_polyhedron(p, np.ones(20)), minnorm.min_norm_oracle(lambda c: p[np.argmin(p @ c)], 3),
        minnorm.project(p, -p, weights=True), minnorm.closest_pairs([p, -p], [[0, 1]]),
    ):
        copy = pickle.loads(pickle.dumps(r))
        assert_same(copy, r)
        assert repr(copy) == repr(r) and "optimal" in repr(r) and len(repr(r)) < 160


def test_the_verifier_judges_a_claim_from_any_source():
    claim = dict(status="optimal", distance=1.0, lower_bound=1.0, upper_bound=1.0, direction=[1, 0], support=[0, 1])
    assert minnorm.verify(SimpleNamespace(**claim, weights=[0.5, 0.5]), [[1, -1], [1, 1]])
    verdict = minnorm.verify(SimpleNamespace(**claim, weights=[1, 0]), [[1, -1], [1, 1]])
    assert not verdict and "upper_bound" in verdict.reason and verdict.upper_bound == pytest.approx(np.sqrt(2))


@pytest.mark.parametrize("name, value", [
    ("offset", 1000.0), ("offset", 0.0), ("offset", np.inf), ("offset", np.nan), ("scale", 0.0), ("scale", 4.0),
    ("direction", [2.0, 0])])
def test_the_verifier_checks_the_plane_and_the_scale(name, value):
    p, q = [[3.0, 0]], [[1.0, 0]]
    fields = minnorm.closest_pair(p, q).__getstate__()
    assert minnorm.verify(SimpleNamespace(**fields), p, q)
    assert minnorm.verify(SimpleNamespace(**fields | {name: value}), p, q).reason.startswith(name)
    if name != "direction":
        del fields[name]
        assert minnorm.verify(SimpleNamespace(**fields), p, q)


def test_the_recursive_methods_limit_names_its_remedy():
    with pytest.warns(minnorm.LimitWarning, match="max_depth=1"):
        minnorm.min_norm_point(np.eye(12), method="recursive", max_iterations=5)
