"""Problems whose answers rest on hundreds of rows, and inputs that once took a pass for each."""

import minnorm
import numpy as np
import pytest
from scipy.optimize import nnls


def by_least_squares(points):
    shares = nnls(np.vstack([points.T, np.ones(len(points))]), np.r_[np.zeros(points.shape[1]), 1], maxiter=100_000)[0]
    return np.linalg.norm(shares @ points) / shares.sum()


@pytest.mark.parametrize("shape", [(64, 1000), (129, 3000), (300, 300), (700, 400), (20, 600)])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("order", "CF")
def test_blocks_agree_with_least_squares(shape, dtype, order):
    points = np.array(np.random.default_rng(1).standard_normal(shape) + 0.03, dtype, order=order)
    result = minnorm.min_norm_point(points)
    assert result.status == "optimal" and result.iterations < 60 and minnorm.verify(result, points)
    assert result.distance == pytest.approx(by_least_squares(points.astype(float)), rel=1e-11)


@pytest.mark.parametrize("factor", [2.0 ** -600, 2.0 ** 30, 2.0 ** 700])
def test_a_power_of_two_scales_the_answer_exactly(factor):
    points = np.random.default_rng(2).standard_normal((280, 400))
    assert np.array_equal(minnorm.min_norm_point(points * factor).point, minnorm.min_norm_point(points).point * factor)


def test_copies_and_combinations_of_rows_change_nothing():
    rng = np.random.default_rng(3)
    points = rng.standard_normal((150, 800))
    more = rng.permutation(np.vstack([points, points[:40], rng.dirichlet([0.1] * 150, 40) @ points]))
    result = minnorm.min_norm_point(more)
    assert minnorm.verify(result, more)
    assert np.allclose(result.point, minnorm.min_norm_point(points).point, 0, 1e-13)


@pytest.mark.parametrize("shape", [(10, 3000), (200, 600), (400, 600)])
def test_a_bad_number_is_named(shape):
    points = np.random.default_rng(4).standard_normal(shape)
    points[7, 555] = np.nan
    with pytest.raises(ValueError, match="row 7, column 555"):
        minnorm.min_norm_point(points)


def test_a_distance_near_zero_takes_few_passes():
    gradients = np.random.default_rng(5).standard_normal((10, 50_000), np.float32)
    gradients -= gradients.mean(0)
    result = minnorm.min_norm_point(gradients)
    assert result.passes <= 4 and 0 < result.lower_bound < 1e-4 and minnorm.verify(result, gradients)


def test_ties_and_disabled_rows_take_few_passes():
    assert minnorm.min_norm_point(np.eye(900), pose=(None, np.zeros(900))).passes < 90
    assert minnorm.min_norm_polyhedron(lower=np.ones(150)).passes < 12
    rng = np.random.default_rng(6)
    a = rng.standard_normal((3000, 40))
    b = a @ rng.standard_normal(40) - rng.random(3000)
    kept = minnorm.min_norm_polyhedron(a[::2], b[::2])
    b[1::2] = -1e30
    result = minnorm.min_norm_polyhedron(a, b)
    assert result.passes < 2 * kept.passes and result.distance == pytest.approx(kept.distance, rel=1e-13)


@pytest.mark.parametrize("seed", range(4))
def test_a_polyhedron_with_many_active_rows(seed):
    rng = np.random.default_rng(seed)
    a, a_eq = rng.standard_normal((250, 300)), rng.standard_normal((10 * seed, 300))
    parts = dict(a=a, b=rng.random(250), a_eq=a_eq, b_eq=rng.random(10 * seed), lower=-0.1)
    result = minnorm.min_norm_polyhedron(**parts)
    by_steps = minnorm.min_norm_polyhedron(**parts, max_iterations=10 ** 6)
    assert result.status == "optimal" and result.iterations < 60 < by_steps.iterations
    assert minnorm.verify_polyhedron(result, **parts) and np.allclose(result.point, by_steps.point, 0, 1e-14)


def test_an_empty_polyhedron_with_many_broken_rows():
    a = np.random.default_rng(7).standard_normal((100, 200))
    assert minnorm.min_norm_polyhedron(np.vstack([a, -a[:1]]), np.ones(101)).status == "infeasible"


@pytest.mark.parametrize("shape", [(300, 20), (300, 140), (300, 200), (200, 500)])
@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_a_large_gram_matrix_of_any_rank(shape, dtype):
    points = np.random.default_rng(8).standard_normal(shape) + 1
    gram, truth = (points @ points.T).astype(dtype), minnorm.min_norm_point(points).distance
    result = minnorm.min_norm_gram(gram)
    assert result.status == "optimal" and result.lower_bound <= truth <= result.upper_bound
    assert result.distance == pytest.approx(truth, rel=1e4 * np.finfo(dtype).eps)
    gram[250 % len(gram), 3] = gram[3, 250 % len(gram)] = 1.5 * gram.max()
    with pytest.raises(ValueError, match="semidefinite"):
        minnorm.min_norm_gram(gram)


@pytest.mark.parametrize("shape", [(900, 1200), (1100, 700)])
def test_threads_that_share_a_factorisation_change_no_digit(shape):
    points = np.random.default_rng(8).normal(0.03, 1, shape)
    alone = minnorm.min_norm_point(points)
    assert len(alone.support) > 450 and alone.iterations < 60 and minnorm.verify(alone, points)
    for threads in (2, 3, 16):
        assert np.array_equal(minnorm.min_norm_point(points, threads=threads).point, alone.point)
