"""Polyhedra of the kinds that break active-set solvers, against rational arithmetic."""

import os
import types
import warnings

import minnorm
import numpy as np
import pytest

import exact

FIRST_SEED = int(os.environ.get("MINNORM_SEED", 0))
SEEDS = range(FIRST_SEED, FIRST_SEED + 150 * int(os.environ.get("MINNORM_CASES", 1)))


def integers(rng, count, dimension):
    """Coefficients up to 1e7: all of one size, small multiples of mixed sizes, or two sizes alone."""
    shape, power = (count, dimension), rng.integers(8)
    return [
        lambda: rng.integers(-10**power, 10**power + 1, shape),
        lambda: rng.integers(-3, 4, shape) * 10 ** rng.integers(0, power + 1, shape),
        lambda: rng.integers(-3, 4, shape) * 10 ** (power * rng.integers(0, 2, shape)),
    ][rng.integers(3)]().astype(float)


def through_a_point(rng, a):
    """Most rows pass exactly through one integer point."""
    point = rng.integers(0, 4, a.shape[1])
    slack = rng.integers(0, 3, len(a)) * (rng.random(len(a)) < rng.random() / 2)
    return {"a": a, "b": a @ point - slack, "lower": [None, 0][rng.integers(2)]}, point


def degenerate(rng):
    return through_a_point(rng, integers(rng, rng.integers(1, 16), rng.integers(1, 8)))[0]


def column_units(rng):
    count, dimension = rng.integers(1, 16), rng.integers(1, 8)
    system = through_a_point(rng, rng.integers(-9, 10, (count, dimension)).astype(float))[0]
    units = [10.0 ** rng.integers(0, 7, dimension), 2.0 ** rng.integers(-10, 11, dimension)][rng.integers(2)]
    return {**system, "a": system["a"] * units}


def rounded_column_units(rng):
    count, dimension = rng.integers(1, 16), rng.integers(1, 8)
    a, units = rng.standard_normal((count, dimension)), 10 ** rng.uniform(-3, 3, dimension)
    return {"a": a * units, "b": a @ rng.random(dimension) - rng.random(count) * 10 ** rng.uniform(-9, 0)}


def thin_wedges(rng):
    """Pairs of rows that are opposed but for a small integer."""
    count, dimension = rng.integers(1, 5), rng.integers(2, 7)
    a = integers(rng, count, dimension)
    return through_a_point(rng, np.r_[a, rng.integers(-1, 2, a.shape) - a, integers(rng, 2, dimension)])[0]


def dependent_equalities(rng):
    dimension = rng.integers(2, 8)
    system, point = through_a_point(rng, integers(rng, rng.integers(1, 8), dimension))
    basis = integers(rng, rng.integers(1, dimension + 1), dimension)
    a_eq = rng.permutation(np.r_[basis, rng.integers(-2, 3, (3, len(basis))) @ basis])
    return {**system, "a_eq": a_eq, "b_eq": a_eq @ point, "upper": [None, 3][rng.integers(2)]}


FAMILIES = [degenerate, column_units, rounded_column_units, thin_wedges, dependent_equalities]


def check_seeds(check, share=1):
    """Runs the check on one in so many of the seeds."""
    failures = []
    for seed in SEEDS[::share]:
        try:
            check(np.random.default_rng(seed))
        except (AssertionError, minnorm.LimitWarning) as failure:
            failures.append(f"seed {seed}: {str(failure)[:150]}")
    assert not failures, f"{len(failures)} failed: {failures[:10]}"


@pytest.mark.parametrize("family", FAMILIES)
def test_the_answer_is_optimal_within_true_bounds_from_any_start(family):
    def check(rng):
        system = family(rng)
        constraints = exact.half_spaces(**system)
        point = exact.shortest(constraints)
        stale = minnorm.min_norm_polyhedron(system["a"], system["a"] @ rng.integers(-3, 4, system["a"].shape[1]))
        for warm in (None, stale, minnorm.min_norm_polyhedron(**family(rng))):
            r = minnorm.min_norm_polyhedron(**system, warm_start=warm)
            assert r.status == "optimal", r
            assert minnorm.verify_polyhedron(r, **system).reason == ""
            exact.assert_solves(r, point)
            exact.assert_violation_is_covered(r, constraints)

    check_seeds(check)


@pytest.mark.parametrize("family", FAMILIES)
def test_bounds_hold_at_any_limit_tolerance_or_cutoff(family):
    def check(rng):
        system = family(rng)
        point = exact.shortest(exact.half_spaces(**system))
        square = exact.dot(point, point)
        cutoff = float(square) ** 0.5 * rng.uniform(0.5, 1.5)
        for options in ({"max_iterations": int(rng.integers(1, 6))}, {"tol": 1e-3}, {"cutoff": cutoff}):
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "stopped at the iteration limit")
                r = minnorm.min_norm_polyhedron(**system, **options)
            assert r.status != "infeasible" and exact.Fraction(r.lower_bound) ** 2 <= square
            assert r.upper_bound == np.inf or square <= exact.Fraction(r.upper_bound) ** 2
            options.pop("max_iterations", None)
            assert minnorm.verify_polyhedron(r, **system, **options).reason == ""

    check_seeds(check)


@pytest.mark.parametrize("kind", ["nearly opposite rows", "columns in different units"])
def test_rounded_rows_that_are_all_tight_at_one_point_pass_the_verifier(kind):
    def check(rng):
        dimension = rng.integers(2, [13, 13, 13, 90][rng.integers(4)])
        a = rng.standard_normal((rng.integers(2, 3 * dimension), dimension))
        half = len(a) // 2
        if kind == "nearly opposite rows":
            a[:half] = 10 ** rng.uniform(-8, -3) * a[:half] - a[half:2 * half]
        else:
            a *= 10 ** rng.uniform(-4, 4, dimension)
        tight = rng.standard_normal(dimension)
        system, target = {"a": a, "b": a @ tight}, tight + rng.standard_normal(dimension)
        r = minnorm.min_norm_polyhedron(**system, target=target)
        assert r.status == "optimal" and r.lower_bound <= r.distance <= r.upper_bound
        assert minnorm.verify_polyhedron(r, **system, target=target).reason == ""
        exact.assert_violation_is_covered(r, exact.half_spaces(**system))

    check_seeds(check)


def test_a_subnormal_row_has_a_finite_multiplier_or_is_refused():
    r = minnorm.min_norm_polyhedron([[1e-310, 0], [0, 1]], [-1e-310, 2])
    assert r.point.tolist() == [0, 2] and r.multipliers.tolist() == [0, 2]
    with pytest.raises(ValueError, match="a: row 0 is too short"):
        minnorm.min_norm_polyhedron([[1e-310, 0]], [1e-310])


def test_an_empty_integer_system_has_a_vector_that_proves_it():
    def check(rng):
        system = through_a_point(rng, integers(rng, rng.integers(1, 6), rng.integers(1, 8)))[0]
        mix = rng.integers(1, 8, len(system["a"]))
        a, b = np.r_[system["a"], [-mix @ system["a"]]], np.r_[system["b"], 1 - mix @ system["b"]]
        r = minnorm.min_norm_polyhedron(a, b)
        assert r.status == "infeasible", r
        assert minnorm.verify_polyhedron(r, a, b).reason == ""
        if a.any(1)[b > 0].all():
            exact.assert_excludes(r, a, b)

    check_seeds(check)


def test_rounded_copies_of_equalities_neither_contradict_nor_add_to_them():
    def check(rng):
        dimension = rng.integers(2, [10, 120][rng.integers(2)])
        basis = rng.standard_normal((rng.integers(1, dimension), dimension))
        a_eq = rng.permutation(np.r_[basis, rng.standard_normal((rng.integers(1, 5), len(basis))) @ basis])
        point = rng.standard_normal(dimension)
        r = minnorm.min_norm_polyhedron(a_eq=a_eq, b_eq=a_eq @ point)
        assert r.status == "optimal" and minnorm.verify_polyhedron(r, a_eq=a_eq, b_eq=a_eq @ point).reason == ""
        np.testing.assert_allclose(r.point, np.linalg.pinv(basis) @ basis @ point, atol=1e-8)

    check_seeds(check)


def test_a_transport_problem_with_rounded_totals_is_solved():
    def check(rng):
        sources, sinks = rng.integers(2, 9, 2)
        a_eq = np.r_[np.kron(np.eye(sources), np.ones(sinks)), np.kron(np.ones(sources), np.eye(sinks))]
        b_eq = np.r_[rng.dirichlet(np.ones(sources)), rng.dirichlet(np.ones(sinks))]
        r = minnorm.min_norm_polyhedron(a_eq=a_eq, b_eq=b_eq, lower=0)
        assert r.status == "optimal" and minnorm.verify_polyhedron(r, a_eq=a_eq, b_eq=b_eq, lower=0).reason == ""
        np.testing.assert_allclose(a_eq @ r.point, b_eq, atol=1e-12)
        if sources * sinks < 13:
            point = exact.shortest(exact.half_spaces(a_eq=a_eq[1:], b_eq=b_eq[1:], lower=0))
            np.testing.assert_allclose(r.point, np.array(point, float), atol=1e-12)

    check_seeds(check)


@pytest.mark.parametrize("power", [-900, -300, 300, 900])
def test_a_change_of_unit_changes_nothing_else(power):
    system = thin_wedges(np.random.default_rng(1))
    plain, scaled = (minnorm.min_norm_polyhedron(system["a"], np.ldexp(system["b"], it)) for it in (0, power))
    assert scaled.status == "optimal" and scaled.distance == np.ldexp(plain.distance, power)
    assert minnorm.verify_polyhedron(scaled, system["a"], np.ldexp(system["b"], power)).reason == ""


SYSTEM = {"a": [[1, 1], [1, -1]], "b": [4, -9], "upper": [1, 9]}


@pytest.mark.parametrize("reason, changes", [
    ("lower_bound", {"lower_bound": 10**0.5 + 1e-12}),
    ("lower_bound", {"multipliers": [3.01, 0]}),
    ("wrong sign", {"multipliers": [3, -1]}),
    ("wrong sign", {"multipliers_bounds": [2, 0]}),
    ("not finite", {"multipliers": [np.nan, 0]}),
    ("upper_bound", {"upper_bound": 3.16}),
    ("violation", {"point": [1, 3 - 1e-13]}),
    ("breaks a constraint", {"point": [1, 2], "violation": 1}),
    ("violation", {"point": [np.nan, 3]}),
    ("distance", {"distance": 3.2, "upper_bound": 3.3}),
    ("sum of the rows", {"multipliers": [6, 0], "multipliers_bounds": [-4, 0]}),
    ("scale", {"scale": 1e9}),
    ("direction", {"direction": [1, 3]}),
    ("point_error", {"lower_bound": 3, "status": "iteration_limit"}),
    ("bounds are apart", {"upper_bound": 4}),
    ("exclude too little", {"status": "infeasible"}),
])
def test_each_false_claim_falls_for_its_own_reason(reason, changes):
    fields = minnorm.min_norm_polyhedron(**SYSTEM).__getstate__()
    verdict = minnorm.verify_polyhedron(types.SimpleNamespace(**fields), **SYSTEM)
    assert verdict and verdict.lower_bound <= 10**0.5 <= verdict.upper_bound < verdict.lower_bound + 1e-13
    assert reason in minnorm.verify_polyhedron(types.SimpleNamespace(**fields | changes), **SYSTEM).reason
