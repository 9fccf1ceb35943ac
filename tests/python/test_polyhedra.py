"""Sets given by inequalities or by an oracle."""

import itertools

import cvxopt
import minnorm
import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_allclose
from scipy.optimize import linprog

from references import cloud, nearest

METHODS = ["auto", "recursive"]


def system(rng, count, dimension):
    a, inside = rng.standard_normal((count, dimension)), rng.uniform(0.5, 1.5, dimension)
    return a, a @ inside - rng.random(count), inside


def by_cvxopt(a, b, lower, upper, a_eq, b_eq):
    one = np.eye(a.shape[1])
    parts = one, 0 * one[0], -np.r_[a, one, -one], -np.r_[b, lower, -upper], a_eq, b_eq
    settings = dict(show_progress=False, abstol=1e-11, reltol=1e-11, feastol=1e-11)
    return np.ravel(cvxopt.solvers.qp(*map(cvxopt.matrix, parts), options=settings)["x"])


def assert_optimal(r, a, b):
    """The KKT conditions for a @ x >= b and x >= 0, which only the answer meets."""
    assert minnorm.verify_polyhedron(r, a, b, lower=0).reason == ""
    x, y, z = r.point, r.multipliers, r.multipliers_bounds
    near = 1e-12 * r.scale
    assert r.status == "optimal" and min(x.min(), y.min(), z.min()) >= 0
    assert (a @ x - b >= -near * np.linalg.norm(a, axis=1)).all()
    assert_allclose(a.T @ y + z, x, atol=near)
    assert_allclose(b @ y, x @ x, atol=near * r.scale)


@pytest.mark.parametrize("count, dimension, equalities", [(1, 2, 0), (5, 20, 3), (60, 8, 2), (1500, 30, 0)])
def test_the_general_form_agrees_with_cvxopt(rng, count, dimension, equalities):
    a, b, inside = system(rng, count, dimension)
    a_eq = rng.standard_normal((equalities, dimension))
    parts = a, b, inside - 1.2, inside + 0.05, a_eq, a_eq @ inside
    r, expected = minnorm.min_norm_polyhedron(*parts), by_cvxopt(*parts)
    assert r.status == "optimal" and minnorm.verify_polyhedron(r, *parts).reason == ""
    assert_allclose([r.point, a.T @ r.multipliers + a_eq.T @ r.multipliers_eq + r.multipliers_bounds], [expected] * 2,
                    atol=1e-7)


@pytest.mark.parametrize("seed", range(40))
def test_redundant_degenerate_and_badly_scaled_rows_meet_the_optimality_conditions(seed):
    rng = np.random.default_rng(seed)
    dimension = rng.integers(1, 25)
    a, inside = rng.integers(-2, 3, (rng.integers(1, 80), dimension)) * 1.0, rng.integers(0, 3, dimension)
    b = a @ inside - rng.integers(0, 2, len(a))
    again = rng.integers(len(a), size=2 * len(a))
    factors = 2.0 ** rng.integers(-40, 40, len(again))
    a, b = a[again] * factors[:, None], b[again] * factors * 2.0 ** rng.integers(-200, 200)
    r = minnorm.min_norm_polyhedron(a, b, lower=0)
    assert_optimal(r, a, b)
    assert_optimal(minnorm.min_norm_polyhedron(a[::-1], b[::-1], lower=0, warm_start=r), a[::-1], b[::-1])


def test_rounded_rows_that_meet_in_a_point_are_solved_whatever_the_scale_of_their_columns(rng):
    for _ in range(500):
        count, dimension = rng.integers(1, [60, 20])
        a, inside = rng.standard_normal((count, dimension)) * 10 ** rng.uniform(-4, 4, dimension), rng.random(dimension)
        b = a @ inside - rng.random(count) * rng.integers(0, 2, count)
        r = minnorm.min_norm_polyhedron(a, b, lower=0)
        assert_optimal(r, a, b)
        assert (b - a @ r.point <= 1e-12 * r.distance * np.linalg.norm(a, axis=1)).all()


def test_closed_forms():
    assert minnorm.min_norm_polyhedron([[1, 1]], [-1]).distance == 0
    assert minnorm.min_norm_polyhedron(None, None, [3, -1, -9], [5, 1, -4]).point.tolist() == [3, 0, -4]
    assert_allclose(minnorm.min_norm_polyhedron(None, None, a_eq=[[1, 2], [2, 4]], b_eq=[-5, -10]).point, [-1, -2])
    assert_allclose(minnorm.min_norm_polyhedron([[1e-7, 1], [1e-7, -1]], [1, 1]).point, [1e7, 0], atol=1e-4)


@pytest.mark.parametrize("count, dimension", [(1, 1), (6, 3), (40, 25), (900, 10)])
def test_an_empty_set_has_a_farkas_vector(rng, count, dimension):
    a, b, _ = system(rng, count, dimension)
    mix = rng.random(count)
    a, b = np.r_[a, [-mix @ a]], np.r_[b, 1e-3 - mix @ b]
    r = minnorm.min_norm_polyhedron(a, b, lower=0)
    y = r.multipliers / (b @ r.multipliers)
    assert r.status == "infeasible" and r.distance == np.inf and linprog(0 * a[0], -a, -b).status == 2
    assert minnorm.verify_polyhedron(r, a, b, lower=0).reason == ""
    assert y.min() >= 0 and (a.T @ y).max() <= 1e-12 * y @ np.linalg.norm(a, axis=1)


def test_a_zero_row_or_crossed_bounds_can_make_the_set_empty():
    assert minnorm.min_norm_polyhedron([[0, 0]], [1]).status == "infeasible"
    assert minnorm.min_norm_polyhedron([[1, 0]], [0], lower=2, upper=1).status == "infeasible"


@pytest.mark.parametrize("parts, words", [
    (([[1, np.nan]], [1]), "a: NaN at row 0, column 1"), (([[1, 1]], [np.inf]), "b: infinity at entry 0"),
    (([[1, 1]], [1, 2]), "b: has shape"), (([[1, 1]], [1], [0, np.nan]), "lower: NaN at entry 1"),
    (([[1, 1]], None), "both or neither"), (([[1, 1]], [1], None, None, [[1]], [1]), "a_eq: has 1 columns"),
])
def test_a_bad_system_is_named(parts, words):
    with pytest.raises(ValueError, match=words):
        minnorm.min_norm_polyhedron(*parts)


@pytest.mark.parametrize("method", METHODS)
def test_a_linear_program_as_oracle_agrees_with_the_inequality_form(rng, method):
    a, b, _ = system(rng, 12, 6)
    r = minnorm.min_norm_oracle(lambda c: linprog(c, -a, -b, bounds=(0, 4), method="highs-ds").x, 6, method=method)
    assert r.status == "optimal"
    assert_allclose([r.point, r.weights @ r.vertices], [minnorm.min_norm_polyhedron(a, b, 0, 4).point] * 2, atol=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", range(5))
def test_the_base_polytope_of_a_graph_cut_gives_the_minimum_cut(seed, method):
    rng = np.random.default_rng(seed)
    edges, gains = np.triu(rng.random((10, 10)) * (rng.random((10, 10)) < 0.4), 1), rng.normal(0, 1.5, 10)

    def cost(chosen):
        return (edges * (chosen[:, None] != chosen)).sum() + gains @ chosen

    def greedy(direction):
        rank = np.argsort(np.argsort(direction))
        return np.diff([cost(rank < size) for size in range(11)])[rank]

    r = minnorm.min_norm_oracle(greedy, 10, method=method)
    least = min(cost(np.array(chosen)) for chosen in itertools.product([False, True], repeat=10))
    assert r.status == "optimal" and cost(r.point < 0) == pytest.approx(least, abs=1e-12)


@pytest.mark.parametrize("centre, scale", [(0, 1), (3, 1), (3, 1e-200), (3, 1e200)])
def test_an_oracle_over_points_agrees_with_least_squares(rng, centre, scale):
    points = cloud(rng, 400, 25, centre)
    r = minnorm.min_norm_oracle(lambda c: scale * points[np.argmin(points @ c)], 25)
    assert r.status == "optimal"
    assert_allclose(r.point / scale, nearest(points), atol=1e-11)


def test_what_goes_wrong_in_an_oracle_reaches_the_caller():
    mine = KeyError("mine")

    def raises(direction):
        raise mine

    with pytest.raises(KeyError) as caught:
        minnorm.min_norm_oracle(raises, 3)
    assert caught.value is mine and caught.traceback[-1].name == "raises"
    for vertex, words in (([1, 2], "has shape"), ([1, 2, np.nan], "NaN at entry 2")):
        with pytest.raises(ValueError, match=f"the oracle's vertex: {words}"):
            minnorm.min_norm_oracle(lambda direction: vertex, 3)


def test_every_part_of_a_polyhedron_may_stand_alone():
    solve = minnorm.min_norm_polyhedron
    assert solve(np.eye(2), [1, -np.inf]).point.tolist() == [1, 0]
    assert solve(a_eq=[[1, 1]], b_eq=[2]).point.tolist() == solve(a_eq=[1, 1], b_eq=2).point.tolist() == [1, 1]
    assert solve([3, 4], 25).point.tolist() == solve([3, 4], [25]).point.tolist() == [3, 4]
    assert solve(lower=[2, -1]).point.tolist() == solve([], [], lower=[2, -1]).point.tolist() == [2, 0]
    assert solve(scipy.sparse.csc_matrix(np.eye(2)), [1, 2]).point.tolist() == [1, 2]
    with pytest.raises(ValueError, match="b_eq: infinity at entry 0"):
        solve(a_eq=[[1, 1]], b_eq=[-np.inf])
    with pytest.raises(ValueError, match="gives the dimension"):
        solve(lower=1)


@pytest.mark.parametrize("a", [[[1, 1]], [[1, 2]], [[1, 2, 3]]])
@pytest.mark.parametrize("side", [-1, 0])
def test_a_warm_start_finds_an_origin_that_has_become_feasible(a, side):
    r = minnorm.min_norm_polyhedron(a, [side], warm_start=minnorm.min_norm_polyhedron(a, [1]))
    assert (r.status, r.upper_bound) == ("optimal", 0)


@pytest.mark.parametrize("options", [{}, {"method": "recursive"}])
def test_an_oracle_in_many_dimensions_needs_memory_for_its_support_alone(options):
    centre = np.r_[3, 2.5, np.zeros(999_998)]

    def cross_polytope(direction):
        vertex, j = centre.copy(), abs(direction).argmax()
        vertex[j] -= np.sign(direction[j])
        return vertex

    r = minnorm.min_norm_oracle(cross_polytope, len(centre), **options)
    assert r.status == "optimal" and r.vertices.shape == (2, len(centre))
    assert r.lower_bound <= 4.5 / 2**0.5 <= r.upper_bound


@pytest.mark.filterwarnings("ignore::minnorm.LimitWarning")
@pytest.mark.parametrize("options", [{}, {"max_iterations": 5}, {"method": "recursive", "max_depth": 2}])
@pytest.mark.parametrize("noise", [1e-12, 1e-7, 1e-2, 1])
def test_an_inexact_oracle_never_crosses_the_bounds(rng, noise, options):
    for _ in range(20):
        centre = rng.standard_normal(rng.integers(1, 8)) + 1

        def ball(direction):
            return (centre - direction + noise * rng.uniform(-1, 1, len(centre))).astype(np.float32)

        r = minnorm.min_norm_oracle(ball, len(centre), **options)
        assert 0 <= r.lower_bound <= r.distance <= r.upper_bound and r.point_error >= 0
        assert r.lower_bound <= (r.vertices @ r.direction).min() or r.lower_bound == 0
