"""A few very long rows, and their Gram matrix."""

import minnorm
import numpy as np
import pytest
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
def test_two_hulls_of_long_rows_agree_with_scipy(rng, counts):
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
