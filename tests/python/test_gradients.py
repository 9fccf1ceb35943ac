"""A few very long rows, and their Gram matrix."""

import minnorm
import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose

from references import cloud, differences, distance, nearest


def tasks(rng, count, length):
    return (rng.standard_normal((count, length)) + rng.uniform(-0.5, 1, (count, 1)) * rng.standard_normal(length)) / 64


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("count", [*range(1, 15), 31, 128])
def test_long_rows_take_two_passes_in_any_layout(rng, count, dtype):
    rows = tasks(rng, count, 8192 + 37 * count).astype(dtype)
    expected = nearest(rows)
    for layout in (rows, np.asfortranarray(rows), rows[::-1], np.repeat(rows, 2, 1)[:, ::2]):
        r = minnorm.min_norm_point(layout)
        assert_allclose(r.point, expected, atol=1e-13)
        assert r.status == "optimal" and r.passes == 2 and minnorm.verify(r, layout)


@pytest.mark.parametrize("counts", [(1, 1), (3, 4), (7, 2)])
def test_two_hulls_of_long_rows_agree_with_least_squares(rng, counts):
    p, q = tasks(rng, counts[0], 5001).astype(np.float32), np.asfortranarray(tasks(rng, counts[1], 5001))
    r = minnorm.closest_pair(p, q)
    assert_allclose(r.point, nearest(differences(p, q)), atol=1e-13)
    assert minnorm.verify(r, p, q) and (p @ r.normal).min() - r.offset == pytest.approx(r.distance / 2)


@pytest.mark.parametrize("scale", [1, 1e-200, 1e200])
@pytest.mark.parametrize("gap", [0, 1e-12, 1e-8, 1e-4])
def test_opposed_long_rows_keep_the_digits_that_a_gram_matrix_loses(rng, gap, scale):
    rows = tasks(rng, 6, 4000)
    rows -= rows.mean(0)
    rows[:, 0] = gap
    r = minnorm.min_norm_point(rows * scale)
    assert r.status == "optimal" and abs(r.distance / scale - gap) < 1e-14 and minnorm.verify(r, rows * scale)


@pytest.mark.parametrize("count, dimension, centre", [(1, 4, 1), (10, 500, 1), (40, 5, 3), (40, 5, 0), (200, 60, 2)])
@pytest.mark.parametrize("dtype, accuracy", [(np.float64, 2e-12), (np.float32, 1e-4)])
def test_a_gram_matrix_bounds_the_distance_of_its_points(rng, count, dimension, centre, dtype, accuracy):
    points = cloud(rng, count, dimension, centre).astype(dtype)
    r = minnorm.min_norm_gram(points @ points.T)
    exact, reached = distance(points), np.linalg.norm(r.dense_weights() @ points)
    assert r.status == "optimal" and r.lower_bound <= exact and reached <= r.upper_bound
    assert r.upper_bound**2 - r.lower_bound**2 <= accuracy * r.scale**2


def test_a_float32_gram_matrix_is_accepted_after_widening(rng):
    points = cloud(rng, 30, 4, 5).astype(np.float32)
    gram = (points @ points.T).astype(float)
    assert np.linalg.eigvalsh(gram)[0] < -1e-7
    assert minnorm.min_norm_gram(gram).distance == pytest.approx(distance(points), rel=1e-5)


def test_a_zero_gram_matrix_has_distance_zero():
    assert minnorm.min_norm_gram(np.zeros((3, 3))).distance == 0


@pytest.mark.parametrize("gram, words", [
    ([[1, 1.01], [1.01, 1]], "not positive semidefinite"), ([[-1]], "not positive semidefinite"),
    ([[1, 0.5], [0.49, 1]], "not symmetric at row 1, column 0"), ([[1, 0]], "has 2 columns where 1"),
    ([[1, np.nan], [0, 1]], "NaN at row 0, column 1"),
])
def test_a_matrix_that_is_no_gram_matrix_is_refused(gram, words):
    with pytest.raises(ValueError, match=f"gram: .*{words}"):
        minnorm.min_norm_gram(gram)


HALF_PRODUCTS = {
    "bfloat16": lambda rows: rows.bfloat16() @ rows.bfloat16().T,
    "float16": lambda rows: (rows.half().float() @ rows.half().float().T).half(),
    "NumPy float16": lambda rows: (rows @ rows.T).numpy().astype(">f2"),
    "list of rows": lambda rows: list((rows @ rows.T).bfloat16()),
}


@pytest.mark.parametrize("product", HALF_PRODUCTS)
def test_a_half_precision_gram_matrix_bounds_the_distance_of_its_points(rng, product):
    for _ in range(150):
        points = cloud(rng, rng.integers(1, 40), rng.integers(1, 30), rng.uniform(0, 6)) * 10 ** rng.uniform(-2.5, 1)
        points = points[rng.integers(len(points), size=len(points))].astype(np.float32)
        r = minnorm.min_norm_gram(HALF_PRODUCTS[product](torch.tensor(points)))
        assert r.status == "optimal" and r.lower_bound <= distance(points)
        assert np.linalg.norm(r.dense_weights() @ points) <= r.upper_bound


def test_entries_that_underflow_their_type_widen_the_bounds():
    r = minnorm.min_norm_gram(np.diag([1e-8, 4e-8]).astype(np.float16))
    assert r.lower_bound <= 0.8e-8**0.5 <= r.upper_bound


def test_a_stated_error_admits_a_noisy_matrix_and_widens_the_bounds(rng):
    points = cloud(rng, 12, 3, 5)
    lengths = np.linalg.norm(points, axis=1)
    noisy = points @ points.T + 1e-2 * rng.uniform(-1, 1, (12, 12)) * np.outer(lengths, lengths)
    with pytest.raises(ValueError, match="not symmetric"):
        minnorm.min_norm_gram(noisy)
    r = minnorm.min_norm_gram(noisy, gram_error=1e-2)
    assert r.status == "optimal" and 0 < r.lower_bound <= distance(points) <= r.upper_bound
    assert minnorm.min_norm_gram([[1.0]], gram_error=0.19).lower_bound <= 0.9
    with pytest.raises(ValueError, match="gram_error: must be from 0 to 1"):
        minnorm.min_norm_gram(noisy, gram_error=-1)


@pytest.mark.parametrize("dtype, accuracy", [(np.float64, 1e-9), (np.float32, 1e-3)])
def test_short_rows_keep_their_digits_beside_long_ones(rng, dtype, accuracy):
    for _ in range(100):
        count = rng.integers(2, 12)
        points = cloud(rng, count, rng.integers(1, 20), 9) * 10 ** rng.uniform(-8, 8, (count, 1))
        r, exact = minnorm.min_norm_gram((points @ points.T).astype(dtype)), minnorm.min_norm_point(points).distance
        assert r.lower_bound <= exact <= r.upper_bound <= exact * (1 + accuracy)
        assert r.distance == pytest.approx(exact, rel=accuracy)


def test_a_centred_kernel_matrix_whose_short_row_is_rounding_error_is_accepted(rng):
    points = cloud(rng, 9, 4)
    points[0] = points[1:].mean(0)
    centring = np.eye(9) - 1 / 9
    gram = centring @ (points @ points.T) @ centring
    # The sign of that row's squared length is up to the BLAS. A positive one could be a point's own.
    gram[0, 0] = -1e-16
    assert minnorm.min_norm_gram(gram).distance == 0
    gram[0, 0] = 1e-16
    r = minnorm.min_norm_gram(gram)
    assert (r.status, r.lower_bound) == ("optimal", 0) and r.distance <= 1e-8


def test_a_matrix_that_cannot_fit_is_refused_before_its_first_entry_is_read():
    with pytest.raises(MemoryError, match="refused"):
        minnorm.min_norm_gram(np.broadcast_to(np.nan, (10**8, 10**8)))


@pytest.mark.parametrize("dimension", [100, 2048, 5000, 40_000])
@pytest.mark.parametrize("spread", [1, 1e-3, 1e-6])
def test_long_rows_contain_themselves_and_their_mean(rng, dimension, spread):
    rows = (rng.standard_normal(dimension) + spread * rng.standard_normal((6, dimension))).astype(np.float32)
    assert minnorm.contains(rows, np.r_[rows, [rows.mean(0, dtype=float)]]).all()
    assert not minnorm.project(rows, rows).distances.any()
    assert not minnorm.contains(rows, rows + 1e-9 * rng.standard_normal(rows.shape)).any()
