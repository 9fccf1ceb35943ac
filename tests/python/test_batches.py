"""project, contains and closest_pairs."""

import itertools
from types import SimpleNamespace

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import Delaunay

from references import assert_same, cloud, distance, nearest, rotation


def scene(rng, dimension):
    """Tiny shapes, which share vector lanes, among larger ones."""
    shapes = [rng.normal(rng.normal(0, 3, dimension), 1, (rng.integers(1, 50), dimension)) for _ in range(40)]
    return shapes, rng.integers(0, 40, (999, 2))


def item(batch, number):
    """One pair of a batch as a claim for the verifier."""
    fields = {name: getattr(batch, name + "s")[number] for name in (
        "distance", "lower_bound", "upper_bound", "point_error", "direction")}
    for side in "pq":
        used = getattr(batch, f"supports_{side}")[number] >= 0
        fields[f"point_{side}"] = getattr(batch, f"points_{side}")[number]
        fields[f"support_{side}"] = getattr(batch, f"supports_{side}")[number, used]
        fields[f"weights_{side}"] = getattr(batch, f"weights_{side}")[number, used]
    return SimpleNamespace(status=batch.statuses[number], **fields)


@pytest.mark.parametrize("count, dimension", [(20, 2), (100, 3), (50, 7), (1500, 30)])
def test_projections_agree_with_least_squares(rng, count, dimension):
    hull, queries = cloud(rng, count, dimension, 0), 1.5 * cloud(rng, 40, dimension, 0)
    found = minnorm.project(hull, queries, weights=True)
    expected = np.array([nearest(hull - query) for query in queries])
    assert_allclose([found.points, found.dense_weights() @ hull], [queries + expected] * 2, atol=1e-11)
    assert_allclose([found.distances, found.lower_bounds, found.upper_bounds], [np.hypot.reduce(expected, 1)] * 3,
                    atol=1e-11)
    assert set(found.statuses) == {"optimal"}


@pytest.mark.parametrize("dimension", [2, 3, 5])
def test_membership_agrees_with_a_triangulation(rng, dimension):
    hull, queries = cloud(rng, 60, dimension, 0), cloud(rng, 500, dimension, 0)
    inside = Delaunay(hull).find_simplex(queries) >= 0
    assert 0 < inside.sum() < 500
    assert_array_equal(minnorm.contains(hull, queries), inside)


def test_the_boundary_is_inside_and_a_cutoff_widens_it():
    cube = list(itertools.product([0, 1], repeat=4))
    queries = [[1, 1, 1, 1], [0.5, 0, 1, 0.25], [0.5, 0.5, 0.5, 1 + 1e-9]]
    assert minnorm.contains(cube, queries).tolist() == [True, True, False]
    assert minnorm.contains(cube, queries, cutoff=1e-8).all()


@pytest.mark.parametrize("posed", [False, True])
@pytest.mark.parametrize("dimension", [1, 2, 3, 5])
def test_pairs_of_shared_shapes_agree_with_least_squares(rng, dimension, posed):
    shapes = [rng.uniform(-1, 1, (rng.integers(1, 20), dimension)) + rng.normal(size=dimension) for _ in range(12)]
    poses = [(rotation(rng, dimension), rng.standard_normal(dimension)) if posed else None for _ in shapes]
    world = [shape @ pose[0].T + pose[1] if pose else shape for shape, pose in zip(shapes, poses)]
    pairs = list(itertools.product(range(12), repeat=2))
    found = minnorm.closest_pairs(shapes, pairs, poses if posed else None, weights=True)
    assert_allclose(found.distances, [distance(world[i], world[j]) for i, j in pairs], atol=1e-12)
    for number, (i, j) in enumerate(pairs):
        assert minnorm.verify(item(found, number), shapes[i], shapes[j], pose_p=poses[i], pose_q=poses[j])


@pytest.mark.parametrize("scale", [1, 1e-150, 1e150])
def test_touching_and_flat_boxes_in_a_batch_are_certified(rng, scale):
    corners = np.indices((2, 2, 2)).reshape(3, -1).T
    shapes = corners * rng.integers(0, 3, (60, 1, 3)) + rng.integers(-2, 3, (60, 1, 3))
    pairs = rng.integers(0, 60, (2000, 2))
    low, high = shapes.min(1)[pairs], shapes.max(1)[pairs]
    exact = np.linalg.norm(np.maximum(low.max(1) - high.min(1), 0), axis=1)
    for turn in (np.eye(3), rotation(rng, 3)):
        placed = shapes @ turn * scale
        found = minnorm.closest_pairs(placed, pairs, weights=True)
        assert_allclose(found.distances / scale, exact, atol=1e-13)
        assert set(found.statuses) == {"optimal"}
        assert all(minnorm.verify(item(found, number), *placed[pair]) for number, pair in enumerate(pairs))


@pytest.mark.parametrize("dimension", [3, 6])
def test_threads_and_warm_starts_change_no_answer(rng, dimension):
    shapes, pairs = scene(rng, dimension)
    cold = minnorm.closest_pairs(shapes, pairs, weights=True)
    for threads in (2, 7):
        assert_same(minnorm.closest_pairs(shapes, pairs, weights=True, threads=threads), cold)
    warm, stale = (minnorm.closest_pairs(shapes, it, warm_start=cold) for it in (pairs, pairs[::-1]))
    assert_allclose([warm.distances, stale.distances[::-1]], [cold.distances] * 2, atol=1e-12)
    assert warm.passes < cold.passes


def test_a_cutoff_settles_each_pair(rng):
    shapes, pairs = scene(rng, 3)
    full, cut = minnorm.closest_pairs(shapes, pairs), minnorm.closest_pairs(shapes, pairs, cutoff=2.0)
    assert_array_equal(cut.lower_bounds > 2, full.distances > 2)
    assert_array_equal(cut.upper_bounds <= 2, full.distances <= 2)
    assert cut.passes < full.passes


def test_a_bad_item_spoils_no_other():
    shapes = [[[0, 0, 0]], [[0, 3, 4]], [[0, np.nan, 0]], np.empty((0, 3))]
    with pytest.warns(minnorm.FailedItemWarning, match="12 of 20 items failed; pair 1: q: NaN at row 0, column 1"):
        found = minnorm.closest_pairs(shapes, [[0, 1], [0, 2], [0, 9], [3, 0], [1, 0]] * 4)
    assert found.statuses.tolist() == ["optimal", "not_a_number", "bad_argument", "empty_set", "optimal"] * 4
    assert_array_equal(found.distances, [5, np.nan, np.nan, np.nan, 5] * 4)
    with pytest.warns(minnorm.FailedItemWarning, match="query 0"):
        assert_array_equal(minnorm.project(shapes[1], shapes[2] + shapes[0]).distances, [np.nan, 5])
    with pytest.raises(ValueError, match="query 0: .*NaN"):
        minnorm.contains(shapes[1], shapes[2])


def test_an_empty_batch_has_empty_answers():
    assert minnorm.project([[1, 2]], np.empty((0, 2))).points.shape == (0, 2)
    assert len(minnorm.closest_pairs([[[1, 2]]], [])) == 0


@pytest.mark.parametrize("dimension", [2, 3, 7])
def test_a_tolerance_does_not_change_what_a_hull_contains(rng, dimension):
    points = rng.standard_normal((30, dimension)) * np.r_[1e-4, np.ones(dimension - 1)]
    inside = rng.dirichlet(np.ones(30), 50) @ points
    assert minnorm.contains(points, inside, tol=1e-2).all()
    assert not minnorm.contains(points, inside + 1e-3 * np.eye(dimension)[0], tol=1e-2).any()
