"""Prepared hulls, their vertices, and many queries against one hull."""

import concurrent.futures
import pickle

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull

from references import assert_same, cloud, rotation


def sphere(rng, count, dimension=3):
    rays = rng.standard_normal((count, dimension))
    return rays / np.linalg.norm(rays, axis=1)[:, None]


def cylinder(rng, count):
    angles = np.linspace(0, 2 * np.pi, count // 2, endpoint=False)
    return np.array([[np.cos(angle), np.sin(angle), z] for angle in angles for z in (-1, 1)])


def tessellated_box(rng, count):
    grid = np.indices((15, 15, 15)).reshape(3, -1).T / 7 - 1
    return grid[(abs(grid) == 1).any(1)]


@pytest.mark.parametrize("make, count", [
    (sphere, 8), (sphere, 100), (sphere, 3000), (sphere, 70_000), (cylinder, 2000), (tessellated_box, 0),
    (lambda rng, count: cloud(rng, count, 3, 0), 100_000), (lambda rng, count: sphere(rng, count, 2), 5000),
    (lambda rng, count: cloud(rng, count, 5, 0).astype(np.float32), 5000),
    (lambda rng, count: sphere(rng, count, 40), 99)])
def test_a_posed_prepared_hull_gives_the_answers_of_its_points(rng, make, count):
    points = make(rng, count)
    hull, dimension = minnorm.prepare(points), points.shape[1]
    for turn in (np.eye(dimension), *(rotation(rng, dimension) for _ in range(8))):
        shift = points.std() * np.eye(dimension)[-1] * rng.uniform(0, 16)
        poses = {"pose_p": (turn, None), "pose_q": (turn @ turn, shift)}
        r = minnorm.closest_pair(hull, hull, **poses)
        assert r.status == "optimal" and minnorm.verify(r, points, hull, **poses).reason == ""
        assert r.distance == pytest.approx(minnorm.closest_pair(points, points, **poses).distance, abs=1e-12)


def test_a_prepared_hull_goes_wherever_points_do(rng):
    points = cloud(rng, 600, 4, 6)
    hull, queries = minnorm.prepare(points), cloud(rng, 40, 4, 5)
    for options in ({}, {"method": "recursive"}, {"start": np.full(600, 1 / 600)}):
        assert_allclose(minnorm.min_norm_point(hull, **options).point, minnorm.min_norm_point(points).point, atol=1e-13)
    assert minnorm.min_norm_point(hull, warm_start=minnorm.min_norm_point(points)).iterations == 0
    assert_allclose(minnorm.project(hull, queries, weights=True).dense_weights() @ points,
                    minnorm.project(points, minnorm.prepare(queries)).points, atol=1e-12)
    assert_allclose(minnorm.closest_pairs([hull, -points], [[0, 1]]).distances,
                    [minnorm.closest_pair(points, -points).distance])
    assert_array_equal(minnorm.prepare(hull).points, points)


def test_a_prepared_hull_is_a_sealed_copy_that_pickles_as_its_points(rng):
    points = sphere(rng, 500).astype(np.float32)
    hull, stored = minnorm.prepare(points), pickle.dumps(minnorm.prepare(points))
    expected = minnorm.min_norm_point(hull, pose=(None, [3, 0, 0]))
    assert len(stored) < points.nbytes + 300
    points[:] = 0
    with pytest.raises(ValueError):
        hull.points.flags.writeable = True
    with concurrent.futures.ThreadPoolExecutor(4) as pool:
        hulls = [hull, pickle.loads(stored)] * 8
        for r in pool.map(lambda it: minnorm.min_norm_point(it, pose=(None, [3, 0, 0])), hulls):
            assert_same(r, expected)


@pytest.mark.parametrize("function", [minnorm.prepare, minnorm.extreme_points])
@pytest.mark.parametrize("points, words", [([[1, np.nan]], "NaN at row 0, column 1"), (np.ones((0, 3)), "is empty")])
def test_bad_points_are_named(function, points, words):
    with pytest.raises(ValueError, match=f"points: {words}"):
        function(points)


@pytest.mark.parametrize("count, dimension", [(3000, 2), (3000, 3), (2000, 4), (300, 6)])
def test_the_extreme_points_are_those_of_qhull(rng, count, dimension):
    points = rng.standard_normal((count, dimension))
    assert_array_equal(minnorm.extreme_points(np.r_[points, points]), np.sort(ConvexHull(points).vertices))


def test_points_on_faces_and_in_a_flat_hull_are_not_extreme(rng):
    box = tessellated_box(rng, 0)
    corners = np.flatnonzero((abs(box) == 1).all(1))
    assert_array_equal(minnorm.extreme_points(box), corners)
    assert_array_equal(minnorm.extreme_points(box @ rotation(rng, 50)[:3]), corners)
    assert minnorm.extreme_points([[2.0], [0], [1], [2]]).tolist() == [0, 1]


@pytest.mark.parametrize("dimension", [2, 3, 4, 5])
def test_many_queries_are_contained_as_qhulls_facets_say(rng, dimension):
    points, queries = rng.standard_normal((2000, dimension)), 1.5 * rng.standard_normal((20_000, dimension))
    turn, shift = rotation(rng, dimension), rng.standard_normal(dimension)
    facets = ConvexHull(points).equations
    expected = np.concatenate([(part @ facets[:, :-1].T + facets[:, -1]).max(1) < 0 for part in np.split(queries, 50)])
    assert_array_equal(minnorm.contains(points, queries, threads=2), expected)
    assert_array_equal(minnorm.contains(points, queries @ turn.T + shift, pose=(turn, shift)), expected)
    queries[12_345, 1] = np.nan
    with pytest.raises(ValueError, match="query 12345: q: NaN"):
        minnorm.contains(points, queries)


@pytest.mark.parametrize("count, dimension, queries, dtype", [
    (12, 200, 500, float), (64, 63, 100, float), (9000, 40, 300, np.float32), (9000, 33, 30, float)])
def test_shared_work_gives_each_querys_own_answer_with_any_threads(rng, count, dimension, queries, dtype):
    points, targets = cloud(rng, count, dimension).astype(dtype), 1.2 * cloud(rng, queries, dimension)
    targets[:3] = points[:3]
    targets[5, 0] = np.nan
    with pytest.warns(minnorm.FailedItemWarning, match="query 5"):
        found, again = (minnorm.project(points, targets, weights=True, threads=threads) for threads in (1, 3))
    np.testing.assert_equal(vars(found), vars(again))
    good = np.arange(queries) != 5
    alone = [minnorm.closest_pair(points, target[None]).point_p for target in targets[good]]
    assert_allclose([found.points[good], found.dense_weights()[good] @ points], [alone] * 2, atol=1e-11)
