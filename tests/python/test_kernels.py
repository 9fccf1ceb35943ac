"""Large Gram matrices, checked or vouched for, beside the points that they came from."""

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose

import exact

# Integer points, so that their products are exact in every type but the half ones.
POINTS = {
    "small support": lambda rng: rng.integers(-3, 4, (400, 500)) + np.eye(500)[0] * rng.integers(30, 300, (400, 1)),
    "large support": lambda rng: rng.integers(-9, 10, (300, 400)),
    "low rank": lambda rng: rng.integers(-9, 10, (300, 12)) + 6,
    "around the origin": lambda rng: rng.integers(-9, 10, (300, 12)),
    "copies and zeros": lambda rng: np.tile(rng.integers(0, 2, (40, 90)), (3, 1)) * (rng.random((120, 1)) < 0.99),
    "mixed lengths": lambda rng: rng.integers(-9, 10, (100, 200)) * 2.0 ** rng.integers(-20, 20, (100, 1)),
}


def square_of(weights, points, query=0):
    """The exact squared length of a combination less the query."""
    used = np.flatnonzero(weights)
    point = [exact.dot(exact.rational(weights[used]), exact.rational(column)) for column in points[used].T]
    apart = [x - y for x, y in zip(point, exact.rational(query + np.zeros(len(point))))]
    return exact.dot(apart, apart)


@pytest.mark.parametrize("kind", POINTS)
@pytest.mark.parametrize("dtype, scale", [(float, 1), (float, 2.0**-400), (float, 2.0**400), (np.float32, 1)])
@pytest.mark.parametrize("check", [True, False])
def test_a_hulls_bounds_enclose_those_of_its_points(kind, dtype, scale, check):
    points = scale * POINTS[kind](np.random.default_rng(0)).astype(float)
    found, true = minnorm.min_norm_gram((points @ points.T).astype(dtype), check=check), minnorm.min_norm_point(points)
    weights = found.dense_weights()
    assert found.status == "optimal" and found.lower_bound <= true.upper_bound and true.lower_bound <= found.upper_bound
    assert square_of(weights, points) <= (exact.Fraction(found.upper_bound) * sum(exact.rational(weights))) ** 2


@pytest.mark.parametrize("kind", POINTS)
@pytest.mark.parametrize("dtype, scale", [(float, 1), (float, 2.0**-300), (np.float32, 1)])
def test_a_trusted_cones_bounds_enclose_those_of_its_rays(kind, dtype, scale):
    rng = np.random.default_rng(0)
    rays = scale * POINTS[kind](rng).astype(float)
    queries = np.r_[rng.integers(-9, 10, (4, rays.shape[1])), rays[:1] / scale] * scale
    parts = (rays @ rays.T).astype(dtype), (queries @ rays.T).astype(dtype), (queries * queries).sum(1)
    found, true = minnorm.project_cone_gram(*parts, check=False), minnorm.project_cone(rays, queries)
    assert set(found.statuses) == {"optimal"}
    assert (found.lower_bounds <= true.upper_bounds).all() and (true.lower_bounds <= found.upper_bounds).all()
    for weights, query, upper in zip(found.dense_weights(), queries, found.upper_bounds):
        assert square_of(weights, rays, query) <= exact.Fraction(upper) ** 2
    assert_allclose(found.distances[:4], true.distances[:4], 1e-4, 0.05 * scale * (dtype is np.float32) + 1e-4 * scale)


def test_a_smooth_kernel_has_the_same_answer_checked_or_not():
    points = np.random.default_rng(0).standard_normal((700, 6))
    kernel = np.exp(-0.02 * ((points[:, None] - points) ** 2).sum(2))
    checked, trusted = minnorm.min_norm_gram(kernel), minnorm.min_norm_gram(np.asfortranarray(kernel), check=False)
    assert checked.status == trusted.status == "optimal" and len(checked.support) < 50
    assert_allclose(checked.dense_weights(), trusted.dense_weights(), atol=1e-9)


def test_only_the_check_refuses_an_indefinite_matrix_and_both_refuse_a_nan():
    gram = np.diag(np.arange(1.0, 201)) + 1
    gram[150, 190] = gram[190, 150] = 400
    with pytest.raises(ValueError, match="not positive semidefinite, beyond rounding, in rows 0 to 190"):
        minnorm.min_norm_gram(gram)
    assert minnorm.min_norm_gram(gram, check=False).distance > 1
    gram[3, 199] = np.nan
    with pytest.raises(ValueError, match="NaN at row 3, column 199"):
        minnorm.min_norm_gram(gram, check=False)
    with pytest.raises(ValueError, match="NaN at row 3, column 199"):
        minnorm.project_cone_gram(gram, gram[:1], [2], check=False)


def test_a_bad_query_of_a_trusted_cone_fails_alone():
    products = np.r_[np.eye(60)[:2], np.full((1, 60), np.inf)]
    with pytest.warns(minnorm.FailedItemWarning, match="query 2: products: infinity"):
        found = minnorm.project_cone_gram(np.eye(60), products, [1, 2, 1], check=False)
    assert_allclose(found.distances, [0, 1, np.nan], atol=1e-6)
