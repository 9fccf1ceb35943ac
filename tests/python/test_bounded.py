"""Polyhedra with few rows and many bounded coordinates, against rational arithmetic and closed forms."""

import pickle
import warnings

import minnorm
import numpy as np
import pytest

import exact
from test_hard_polyhedra import FAMILIES, check_seeds, integers


def boxed(rng):
    """Integer rows over a box, some of them dependent, through a corner of the box or a point inside it."""
    count, dimension = rng.integers(1, 4), 32
    a = integers(rng, count, dimension) * (rng.random((count, dimension)) < rng.uniform(0.1, 1))
    a_eq = np.r_[a[:1], -2 * a[:1]][:rng.integers(3)]
    point = rng.integers(0, 2, dimension) * rng.choice([1, 4])
    upper = rng.choice([4, np.inf], dimension)
    return {"a": a, "b": a @ point, "a_eq": a_eq, "b_eq": a_eq @ point, "lower": rng.choice([0, -np.inf], dimension),
            "upper": upper}


def padded(system, dimension):
    """The same polyhedron beside coordinates that only a lower bound of 2**-10 holds."""
    own = system["a"].shape[1]
    wide = {name: np.pad(system[name], [(0, 0), (0, dimension - own)]) for name in ("a", "a_eq") if name in system}
    for name, absent, extra in ("lower", -np.inf, 2.0**-10), ("upper", np.inf, np.inf):
        given = absent if system.get(name) is None else system[name]
        wide[name] = np.r_[np.broadcast_to(given, own), np.full(dimension - own, extra)]
    return system | wide


def solve(**system):
    result = minnorm.min_norm_polyhedron(**system)
    assert minnorm.verify_polyhedron(result, **system).reason == ""
    return result


def test_the_answer_on_a_box_is_optimal_within_true_bounds():
    def check(rng):
        system = boxed(rng)
        constraints = exact.half_spaces(**system)
        result = solve(**system)
        exact.assert_solves(result, exact.shortest(constraints))
        exact.assert_violation_is_covered(result, constraints)

    check_seeds(check, share=5)


@pytest.mark.parametrize("family", FAMILIES)
def test_hard_rows_keep_their_answer_beside_some_bounds(family):
    def check(rng):
        system = family(rng)
        point = exact.shortest(exact.half_spaces(**system))
        exact.assert_solves(solve(**padded(system, 40)), [*point] + [exact.Fraction(1, 1024)] * (40 - len(point)))

    check_seeds(check)


@pytest.mark.parametrize("family", FAMILIES)
def test_hard_rows_beside_thousands_of_bounds_have_true_bounds_and_seldom_a_limit(family):
    """No dense search stands behind Newton's method here."""
    statuses = []

    def check(rng):
        system = family(rng)
        point = exact.shortest(exact.half_spaces(**system))
        square = exact.dot(point, point) + exact.Fraction(3000 - len(point), 2**20)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", minnorm.LimitWarning)
            result = solve(**padded(system, 3000))
        statuses.append(result.status)
        assert exact.Fraction(result.lower_bound) ** 2 <= square
        assert result.upper_bound == np.inf or square <= exact.Fraction(result.upper_bound) ** 2

    check_seeds(check)
    assert statuses.count("optimal") >= 0.95 * len(statuses)


def budgeted(rng, dimension, rows=6):
    a = np.r_[np.ones((1, dimension)), rng.standard_normal((rows - 1, dimension))]
    return {"a_eq": a, "b_eq": a @ rng.random(dimension), "lower": 0, "upper": 1,
            "target": 2 * rng.standard_normal(dimension)}


def test_a_million_coordinates_project_onto_the_simplex_as_sorting_says():
    target = np.random.default_rng(0).standard_normal(10**6) / 1000
    ordered = np.sort(target)[::-1]
    shift = ((np.cumsum(ordered) - 1) / np.arange(1, len(target) + 1)).max()
    result = solve(a_eq=np.ones(len(target)), b_eq=1, lower=0, target=target)
    assert result.status == "optimal" and result.upper_bound - result.lower_bound < 1e-14 * result.distance
    np.testing.assert_allclose(result.point, np.maximum(target - shift, 0), atol=1e-15)


def test_a_plain_box_clips_its_target():
    target = np.random.default_rng(0).standard_normal(100_000)
    np.testing.assert_array_equal(solve(lower=-1, upper=0.5, target=target).point, target.clip(-1, 0.5))


def categories(rng, dimension):
    """Two sets of indicator rows, each of which sums to the row of ones."""
    return np.r_[np.ones((1, dimension)), *(np.eye(size)[rng.integers(size, size=dimension)].T for size in (5, 7))]


ORDINARY = {
    "a far target": lambda rng, it: it | {"target": 1e8 * it["target"]},
    "tiny numbers": lambda rng, it: {"a_eq": 1e-200 * it["a_eq"], "b_eq": 1e-280 * it["b_eq"], "lower": 0,
                                     "upper": 1e-80, "target": 1e-80 * it["target"]},
    "float32 columns": lambda rng, it: it | {"a_eq": np.asfortranarray(it["a_eq"], np.float32)},
    "rows on both sides": lambda rng, it: {"a": np.r_[it["a_eq"], -it["a_eq"]], "b": np.r_[it["b_eq"], -it["b_eq"]],
                                           "lower": 0, "upper": 1, "target": it["target"]},
    "dependent categories": lambda rng, it: through(rng, it, categories(rng, 10_000)),
    "powers of the year": lambda rng, it: through(rng, it, np.vander(rng.uniform(2000, 2020, 10_000), 4).T),
    "a single corner": lambda rng, it: it | {"b_eq": it["a_eq"] @ (it["a_eq"][1] > 0)},
    "caps that just sum to one": lambda rng, it: it | {"a_eq": np.ones(10_000), "b_eq": 1, "upper": 1e-4},
}


def through(rng, system, rows):
    return system | {"a_eq": rows, "b_eq": rows @ rng.random(rows.shape[1])}


@pytest.mark.parametrize("kind", ORDINARY)
@pytest.mark.parametrize("seed", range(3))
def test_data_as_surveys_and_portfolios_have_it_ends_optimal(kind, seed):
    rng = np.random.default_rng(seed)
    assert solve(**ORDINARY[kind](rng, budgeted(rng, 10_000))).status == "optimal"


@pytest.mark.parametrize("excess", [2, 1e-7])
@pytest.mark.parametrize("upper", [1, None])
def test_totals_that_cannot_be_met_are_proved_so(excess, upper):
    rng = np.random.default_rng(0)
    system = through(rng, budgeted(rng, 10_000), categories(rng, 10_000)) | {"upper": upper}
    system["b_eq"][0] *= 1 + excess
    assert solve(**system).status == "infeasible"


def test_crossed_bounds_are_found_among_many():
    assert solve(**budgeted(np.random.default_rng(0), 10_000) | {"lower": np.r_[np.zeros(9999), 2]}).status == (
        "infeasible")


def test_limits_cutoffs_and_warm_starts_keep_true_bounds():
    system = budgeted(np.random.default_rng(0), 10_000)
    full = solve(**system)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", minnorm.LimitWarning)
        early = minnorm.min_norm_polyhedron(**system, max_iterations=1)
    assert early.status == "iteration_limit" and 0 < early.lower_bound < full.distance < early.upper_bound
    assert minnorm.min_norm_polyhedron(**system, cutoff=full.distance / 2).lower_bound > full.distance / 2
    warm = minnorm.min_norm_polyhedron(**system, warm_start=pickle.loads(pickle.dumps(full)))
    assert warm.iterations == 0 < full.iterations
    np.testing.assert_allclose(warm.point, full.point, atol=1e-15)
