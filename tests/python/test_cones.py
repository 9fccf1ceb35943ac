"""Projections onto cones, against rational arithmetic and non-negative least squares."""

from decimal import Decimal, localcontext
from fractions import Fraction

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from exact import dot, rational, shortest
from references import non_negative_least_squares


def low_rank(rng, size):
    return rng.integers(-9, 10, (size[0], 2)) @ rng.integers(-9, 10, (2, size[1])).astype(float)


# Each makes rays and queries together. In the last two, rounding decides what the cone is.
FAMILIES = {
    "cloud": lambda rng, size: rng.standard_normal(size),
    "pointed": lambda rng, size: rng.random(size),
    "lattice with zeros": lambda rng, size: rng.integers(-1, 2, size) * rng.integers(2, size=(size[0], 1)) * 1.0,
    "copies and opposites": lambda rng, size: rng.standard_normal(size)[rng.integers(3, size=size[0])]
    * rng.choice([-2, -1, 1, 4], (size[0], 1)),
    "low rank": low_rank,
    "mixed lengths": lambda rng, size: rng.standard_normal(size) * 10 ** rng.uniform(-60, 60, (size[0], 1)),
    "narrow": lambda rng, size: rng.standard_normal(size[1]) + 10 ** rng.uniform(-16, -3) * rng.standard_normal(size),
    "nearly opposed": lambda rng, size: rng.choice([-1, 1], (size[0], 1)) * rng.standard_normal(size[1])
    + 10 ** rng.uniform(-7, -2) * rng.standard_normal(size),
}


def root(square):
    with localcontext() as context:
        context.prec = 60
        return Fraction((Decimal(square.numerator) / Decimal(square.denominator)).sqrt())


def length(vector):
    return root(Fraction(dot(vector, vector)))


def exact_projection(rays, query):
    """By Moreau's decomposition, minus the shortest step from the query into the polar cone."""
    return [-x for x in shortest([([-x for x in ray], Fraction(dot(ray, query))) for ray in rays])]


def combination(rays, query, weights):
    """The distance of some weights from the query, and their mass."""
    weights = rational(weights)
    residual = [dot(weights, [ray[j] for ray in rays]) - y for j, y in enumerate(query)]
    return length(residual), length(query) + dot(weights, map(length, rays))


def draw(family, seed):
    rng = np.random.default_rng(seed)
    count, dimension = rng.integers(1, 9), rng.integers(1, 8)
    rows = FAMILIES[family](rng, (count + 3, dimension))
    rays = rows[:count]
    inside = rng.integers(3, size=count) @ rays
    return rays, np.r_[rows[count:], [inside, inside + 1e-9 * abs(inside).max() * rng.standard_normal(dimension)]]


@pytest.mark.parametrize("family", FAMILIES)
def test_the_bounds_hold_in_exact_arithmetic(family):
    for seed in range(40):
        given, queries = (part * 2.0 ** (0, 0, -700, 700)[seed % 4] for part in draw(family, seed))
        result, rays = minnorm.project_cone(given, queries), list(map(rational, given))
        assert set(result.statuses) == {"optimal"}, seed
        for i, (query, weights) in enumerate(zip(map(rational, queries), result.dense_weights())):
            lower, upper, direction = Fraction(result.lower_bounds[i]), result.upper_bounds[i], result.directions[i]
            distance, mass = combination(rays, query, weights)
            assert weights.min() >= 0 and distance <= upper <= lower + mass / 10**12 + Fraction(1e-323), seed
            if lower > 0:
                tilt = max([0, *(-dot(rational(direction), ray) / length(ray) for ray in rays if any(ray))])
                assert lower * length(rational(direction)) <= -dot(rational(direction), query) - 2 * tilt * mass, seed
            if family not in ("narrow", "nearly opposed"):
                best = exact_projection(rays, query)
                assert lower <= length([x - y for x, y in zip(best, query)]) <= upper, seed
                assert length([x - y for x, y in zip(best, rational(result.points[i]))]) <= result.point_errors[i]


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
@pytest.mark.parametrize("family", ["cloud", "pointed", "lattice with zeros", "copies and opposites", "low rank"])
def test_the_gram_form_allows_for_the_rounding_of_its_entries(family, dtype):
    for seed in range(25):
        given, queries = (part / 64 for part in draw(family, seed))
        products = (np.array(it, dtype) for it in (given @ given.T, queries @ given.T, (queries**2).sum(1)))
        result, rays = minnorm.project_cone_gram(*products), list(map(rational, given))
        assert set(result.statuses) == {"optimal"} and result.points.size == 0, seed
        for i, (query, weights) in enumerate(zip(map(rational, queries), result.dense_weights())):
            best = length([x - y for x, y in zip(exact_projection(rays, query), query)])
            distance, mass = combination(rays, query, weights)
            assert result.lower_bounds[i] <= best <= distance * (1 + Fraction(1, 10**50)) <= result.upper_bounds[i]
            assert dtype is np.float16 or distance**2 - best**2 <= 100 * float(np.finfo(dtype).eps) * mass**2, seed


@pytest.mark.parametrize("count, dimension", [(30, 200), (64, 64), (65, 300), (150, 110), (200, 30), (300, 160)])
@pytest.mark.parametrize("kind", ["cloud", "pointed", "copies"])
def test_every_size_matches_least_squares(rng, kind, count, dimension):
    rays = rng.standard_normal((count, dimension)) + (kind == "pointed")
    rays = rays[rng.integers(count // 2, size=count)] if kind == "copies" else rays
    queries = np.r_[rng.standard_normal((2, dimension)), rng.random((1, count)) @ rays]
    result = minnorm.project_cone(rays, queries)
    best = np.array([non_negative_least_squares(rays.T, query) @ rays for query in queries])
    assert set(result.statuses) == {"optimal"} and result.distances[-1] == 0
    assert_allclose(result.points, best, atol=1e-10 * abs(queries).max())
    assert_allclose(result.dense_weights() @ rays, result.points, atol=1e-11 * abs(queries).max())
    from_gram = minnorm.project_cone_gram(rays @ rays.T, queries @ rays.T, (queries**2).sum(1))
    assert_allclose(from_gram.dense_weights() @ rays, best, atol=1e-6 * abs(queries).max())


def test_rays_that_span_the_space_hold_every_query(rng):
    queries = rng.standard_normal((50, 6))
    result = minnorm.project_cone(np.r_[np.eye(6), -np.ones((1, 6))].astype(np.float32), queries)
    assert not result.distances.any() and not result.directions.any()
    assert_allclose(result.points, queries)


@pytest.mark.parametrize("count", [20, 90, 400])
def test_threads_and_warm_starts_change_no_answer(rng, count):
    rays, queries = rng.random((count, 100)), rng.standard_normal((40, 100))
    alone = minnorm.project_cone(rays, queries)
    assert_array_equal(minnorm.project_cone(rays, queries, threads=2).weights, alone.weights)
    stale = minnorm.project_cone(rays[::-1], queries[:30])
    for earlier in (alone, stale):
        assert_allclose(minnorm.project_cone(rays, queries, warm_start=earlier).points, alone.points, atol=1e-12)


def test_a_limit_leaves_bounds_that_hold(rng):
    rays, queries = rng.standard_normal((30, 50)), rng.standard_normal((5, 50))
    with pytest.warns(minnorm.LimitWarning):
        cut = minnorm.project_cone(rays, queries, max_iterations=3)
    best = minnorm.project_cone(rays, queries).distances
    assert set(cut.statuses) == {"iteration_limit"} and ((cut.lower_bounds <= best) & (best < cut.upper_bounds)).all()


@pytest.mark.parametrize("call, status, words", [
    (lambda: minnorm.project_cone(np.eye(2), [[1, -1], [np.nan, 0]]), "not_a_number", "row 1, column 0"),
    (lambda: minnorm.project_cone([[1e-200]], [[-1], [1e200]]), "too_large", "differ in length"),
    (lambda: minnorm.project_cone_gram(np.eye(2), [[1, 0], [3, 0]], [1, 1]), "indefinite", "exceeds the two lengths"),
    (lambda: minnorm.project_cone_gram(np.eye(2), [[1, 0], [1, 1]], [1, 1]), "indefinite", "not those of any query"),
    (lambda: minnorm.project_cone_gram(np.eye(2), [[1, 0], [0, 0]], [1, -1]), "indefinite", "negative"),
])
def test_a_bad_query_spoils_no_other(call, status, words):
    with pytest.warns(minnorm.FailedItemWarning, match=f"query 1: .*{words}"):
        assert list(call().statuses) == ["optimal", status]


@pytest.mark.parametrize("call, words", [
    (lambda: minnorm.project_cone([[1, np.inf]], [[0, 0]]), "rays: infinity at row 0, column 1"),
    (lambda: minnorm.project_cone(np.empty((0, 2)), [[0, 0]]), "rays: is empty"),
    (lambda: minnorm.project_cone(np.eye(2), np.eye(3)), "queries: has 3 columns"),
    (lambda: minnorm.project_cone(np.eye(2), np.eye(2), method="recursive"), "method"),
    (lambda: minnorm.project_cone(np.eye(2), np.eye(2), signed=True), "signed"),
    (lambda: minnorm.project_cone_gram([[1, 2], [2, 1]], [[0, 0]], [1]), "gram: is not positive"),
    (lambda: minnorm.project_cone_gram(np.eye(2), [[0, 0, 0]], [1]), "products: has 3 columns"),
])
def test_bad_input_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()


@pytest.mark.parametrize("error", [2.0**-20, 2.0**-9, 2.0**-6])
@pytest.mark.parametrize("count, dimension", [(3, 2), (6, 20), (30, 8)])
def test_a_stated_error_widens_the_bounds_and_leaves_the_weights(rng, count, dimension, error):
    rays, queries = rng.standard_normal((count, dimension)), rng.standard_normal((9, dimension))
    problem = rays @ rays.T, queries @ rays.T, (queries * queries).sum(1)
    plain, stated = minnorm.project_cone_gram(*problem), minnorm.project_cone_gram(*problem, gram_error=error)
    np.testing.assert_array_equal(stated.dense_weights(), plain.dense_weights())
    assert (stated.lower_bounds <= plain.lower_bounds).all() and (stated.upper_bounds > plain.upper_bounds).all()


@pytest.mark.parametrize("count, dimension", [(6, 20), (30, 8)])
def test_products_that_are_as_wrong_as_stated_keep_true_bounds(rng, count, dimension):
    rays, queries = rng.standard_normal((count, dimension)) + 1, rng.standard_normal((9, dimension))
    lengths, squares = np.linalg.norm(rays, axis=1), (queries * queries).sum(1)
    noise = 2.0**-9 * rng.uniform(-1, 1, (len(queries), count)) * np.outer(squares**0.5, lengths)
    found = minnorm.project_cone_gram(rays @ rays.T, queries @ rays.T + noise, squares, gram_error=2.0**-9)
    truth = minnorm.project_cone(rays, queries).distances
    assert (found.lower_bounds <= truth).all() and (truth <= found.upper_bounds).all()
    assert (np.linalg.norm(found.dense_weights() @ rays - queries, axis=1) < truth + 0.1 * squares**0.5).all()
