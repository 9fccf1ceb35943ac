"""Many rays against one hull, beside single casts, rational arithmetic and the verifier."""

import pickle
import types

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import exact
from references import prism, rotation

SHAPES = {
    "cloud": lambda rng, dimension: rng.standard_normal((60, dimension)),
    "box": lambda rng, dimension: np.indices((2,) * dimension).reshape(dimension, -1).T - 0.5,
    "grid": lambda rng, dimension: np.indices((3,) * dimension).reshape(dimension, -1).T - 1.0,
    "flat": lambda rng, dimension: rng.standard_normal((30, dimension)) * np.r_[np.ones(dimension - 1), 0],
    "slab": lambda rng, dimension: rng.standard_normal((30, dimension)) * np.r_[np.ones(dimension - 1), 1e-9],
}


def rays(rng, count, dimension):
    origins = 3 * rng.standard_normal((count, dimension))
    return origins, 0.7 * rng.standard_normal((count, dimension)) - origins


def claim(batch, ray):
    """One ray of a batch, as verify_cast takes it."""
    used = batch.supports[ray] >= 0
    return types.SimpleNamespace(
        status=batch.statuses[ray], time=batch.times[ray], lower_bound=batch.lower_bounds[ray],
        upper_bound=batch.upper_bounds[ray], violation=batch.point_errors[ray], direction=batch.directions[ray],
        point_q=batch.points[ray], support_p=[0], weights_p=[1], support_q=batch.supports[ray][used],
        weights_q=batch.weights[ray][used])


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("dimension", [1, 2, 3, 4, 6])
@pytest.mark.parametrize("scale, offset, max_time", [(1, 0, None), (1e-6, 1, 0.9), (1e6, 1e3, None), (1e-100, 0, None)])
def test_each_ray_has_a_casts_answer_and_passes_the_verifier(shape, dimension, scale, offset, max_time):
    rng = np.random.default_rng(dimension)
    points, (origins, motions) = scale * SHAPES[shape](rng, dimension), rays(rng, 300, dimension)
    pose = (rotation(rng, dimension), np.full(dimension, offset * scale)) if offset else None
    origins, motions = scale * (origins + offset), scale * motions
    batch = minnorm.cast_rays(points, origins, motions, max_time, pose, weights=True)
    assert set(batch.statuses) <= {"optimal", "miss"} and np.isnan(batch.points[~batch.hits]).all()
    for ray, (origin, motion) in enumerate(zip(origins, motions)):
        alone = minnorm.cast(origin, points, motion, max_time, pose_q=pose)
        assert alone.hit == batch.hits[ray]
        assert batch.lower_bounds[ray] <= alone.upper_bound and alone.lower_bound <= batch.upper_bounds[ray]
        assert minnorm.verify_cast(claim(batch, ray), origin, points, motion, max_time, pose_q=pose).reason == ""


@pytest.mark.parametrize("points", [SHAPES["grid"](None, 2), SHAPES["box"](None, 3), prism(5) + 1e3])
def test_the_times_hold_in_exact_arithmetic_on_rays_through_edges_and_corners(points):
    rng = np.random.default_rng(0)
    origins = rng.integers(-4, 5, (150, points.shape[1])) + points.mean(0).round()
    motions = (points[rng.integers(len(points), size=150)] + points[rng.integers(len(points), size=150)]) / 2 - origins
    batch = minnorm.cast_rays(points, origins, motions)
    assert batch.passes < sum(minnorm.cast(it, points, way).passes for it, way in zip(origins, motions))
    for origin, motion, lower, upper, hit in zip(origins, motions, batch.lower_bounds, batch.upper_bounds, batch.hits):
        time = exact.first_contact(origin[None], points, motion)
        assert time is None or (hit and lower <= time <= upper)


def test_one_origin_or_one_motion_serves_all_rays_with_any_threads():
    rng = np.random.default_rng(0)
    hull, (origins, motions) = minnorm.prepare(rng.standard_normal((500, 3))), rays(rng, 20_000, 3)
    for first, second in (origins[0], motions), (origins, motions[0]):
        shared = minnorm.cast_rays(hull, first, second, threads=2)
        np.testing.assert_equal(vars(shared), vars(minnorm.cast_rays(hull, *np.broadcast_arrays(first, second))))
    assert_array_equal(pickle.loads(pickle.dumps(shared)).times, shared.times)


def test_a_ball_is_hit_at_its_radius():
    batch = minnorm.cast_rays(minnorm.prepare([[0, 0]], 1), [[-3, 0.6], [-3, 2], [0, 0]], [1, 0])
    assert_allclose(batch.times, [2.2, np.inf, 0])
    assert_allclose(batch.directions[0], [-0.8, 0.6])


def test_a_bad_ray_is_named_and_spoils_no_other():
    with pytest.warns(minnorm.FailedItemWarning, match="1 of 2 items failed; ray 1: motions: NaN at entry 0"):
        batch = minnorm.cast_rays(np.eye(2), [0, 0], [[1, 1], [np.nan, 1]])
    assert_allclose(batch.times, [0.5, np.nan])
    assert batch.hits.tolist() == [True, False]
    with pytest.raises(ValueError, match="motions: has 2 rows for 3 rays"):
        minnorm.cast_rays(np.eye(2), np.ones((3, 2)), np.ones((2, 2)))
    assert len(minnorm.cast_rays(np.eye(2), np.empty((0, 2)), [1, 0])) == 0
