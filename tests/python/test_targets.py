"""The point of a polyhedron that is nearest to a target, against rational arithmetic."""

from fractions import Fraction

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose

import exact
from references import non_negative_least_squares
from test_hard_polyhedra import FAMILIES, check_seeds


def exact_step(system, target):
    """The shortest step from the target into the set, or None."""
    start = exact.rational(target)
    return exact.shortest([(row, side - exact.dot(row, start)) for row, side in exact.half_spaces(**system)])


def assert_projects(system, target):
    result, step = minnorm.min_norm_polyhedron(**system, target=target), exact_step(system, target)
    square, size = exact.dot(step, step), np.linalg.norm(target) + result.distance
    assert result.status == "optimal", result
    assert minnorm.verify_polyhedron(result, **system, target=target).reason == ""
    assert Fraction(result.lower_bound) ** 2 <= square <= Fraction(result.upper_bound) ** 2
    assert result.upper_bound - result.lower_bound <= max(1e-6 * result.distance, 1e-12 * size)
    apart = [y + z - x for x, y, z in zip(exact.rational(result.point), exact.rational(target), step)]
    assert exact.dot(apart, apart) <= Fraction(result.point_error) ** 2
    exact.assert_violation_is_covered(result, exact.half_spaces(**system))
    return result


@pytest.mark.parametrize("family", FAMILIES)
def test_the_answer_is_within_true_bounds_for_far_near_and_feasible_targets(family):
    def check(rng):
        system = family(rng)
        dimension = system["a"].shape[1]
        nearest = assert_projects(system, rng.standard_normal(dimension) * 10 ** rng.uniform(-3, 6)).point
        assert_projects(system, nearest + rng.standard_normal(dimension) * 10 ** rng.uniform(-15, -3))
        assert_projects(system, nearest)

    check_seeds(check)


def transport(rng, size):
    plan = rng.random((size, size + 1)) * (rng.random((size, size + 1)) < 0.6)
    return np.r_[np.kron(np.eye(size), np.ones(size + 1)), np.kron(np.ones(size), np.eye(size + 1))], plan.ravel()


def flow(rng, size):
    ends = np.eye(2 * size)[rng.integers(2 * size, size=(2, size * size))]
    return (ends[0] - ends[1]).T, 100 * rng.random(size * size) * (rng.random(size * size) < 0.6)


@pytest.mark.parametrize("polytope", [transport, flow])
@pytest.mark.parametrize("size", [3, 8, 16])
@pytest.mark.parametrize("away", [1, 1e-6, 1e-12, 0])
def test_redundant_equalities_with_rounded_sides_are_not_infeasible(rng, polytope, size, away):
    for _ in range(6):
        rows, feasible = polytope(rng, size)
        system = {"a_eq": rows, "b_eq": rows @ feasible, "lower": 0}
        target = feasible + away * rng.standard_normal(len(feasible))
        result, rounding = minnorm.min_norm_polyhedron(**system, target=target), 1e-12 * np.linalg.norm(feasible)
        assert result.status == "optimal" and minnorm.verify_polyhedron(result, **system, target=target).reason == ""
        assert result.lower_bound <= np.linalg.norm(target - feasible) + rounding
        assert result.point.min() >= 0 and abs(rows @ result.point - system["b_eq"]).max() <= size * rounding


@pytest.mark.parametrize("count, dimension", [(3, 2), (8, 5), (10, 300), (220, 200)])
def test_float32_gradients_project_onto_the_cone_of_no_conflict(rng, count, dimension):
    for _ in range(2 if count > 100 else 40):
        rows = (rng.standard_normal((count, dimension)) * 10 ** rng.uniform(-2, 2, (count, 1))).astype(np.float32)
        target, wide = rows[0] + rows[1] - rows[2:].sum(0), rows.astype(float)
        result = minnorm.min_norm_polyhedron(rows, np.zeros(count), target=target)
        best = target + non_negative_least_squares(wide.T, -target.astype(float)) @ wide
        assert result.status == "optimal" and minnorm.verify_polyhedron(result, rows, np.zeros(count), target=target)
        assert_allclose(result.point, best, atol=1e-9 * abs(target).max())


@pytest.mark.parametrize("unit", [1, 1e-280, 1e280])
def test_a_box_clips_a_target_exactly_at_any_scale(unit):
    target = np.array([-0.3, 0.1, 1.4, -1e-25]) * unit
    result = minnorm.min_norm_polyhedron(lower=0, upper=unit, target=target)
    assert list(result.point) == list(target.clip(0, unit)) and result.distance == pytest.approx(0.5 * unit, 1e-15, 0)
    assert_allclose(result.direction, [0.6, 0, -0.8, 0], atol=1e-15)
    assert minnorm.verify_polyhedron(result, lower=0, upper=unit, target=target).reason == ""


def test_an_empty_set_stays_empty_and_a_wrong_target_is_refuted():
    system = {"a": [[1, 1], [-1, -1]], "b": [1, -1 + 2.0**-20]}
    result = minnorm.min_norm_polyhedron(**system, target=[0.3, 0.7])
    assert result.status == "infeasible" and minnorm.verify_polyhedron(result, **system, target=[0.3, 0.7])
    result = minnorm.min_norm_polyhedron([1, 1], 1, target=[0.1, 0])
    assert not minnorm.verify_polyhedron(result, [1, 1], 1, target=[0.1, 1e-6])


@pytest.mark.parametrize("target, words", [([0, np.nan], "target: NaN at entry 1"), ([0, 0, 0], "target: has shape")])
def test_a_bad_target_is_refused(target, words):
    with pytest.raises(ValueError, match=words):
        minnorm.min_norm_polyhedron([1, 1], 1, target=target)
