"""Every option against every function: it does its job, it changes nothing, or it is refused by name."""

import warnings

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose

RANDOM = np.random.default_rng(3)
P, Q, QUERIES = RANDOM.standard_normal((9, 3)) + 4, RANDOM.standard_normal((7, 3)), RANDOM.standard_normal((20, 3)) + 3
ORIGINS = np.r_[QUERIES, -QUERIES]
FUNCTIONS = {
    "min_norm_point": lambda **options: minnorm.min_norm_point(P, **options),
    "closest_pair": lambda **options: minnorm.closest_pair(P, Q, **options),
    "cast": lambda **options: minnorm.cast(P, Q, [-1, -1, -1], **options),
    "min_norm_gram": lambda **options: minnorm.min_norm_gram(P @ P.T, **options),
    "min_norm_polyhedron": lambda **options: minnorm.min_norm_polyhedron(P, np.arange(9), **options),
    "min_norm_oracle": lambda **options: minnorm.min_norm_oracle(lambda c: P[(P @ c).argmin()], 3, **options),
    "cast_rays": lambda **options: minnorm.cast_rays(Q, ORIGINS, Q.mean(0) - ORIGINS, **options),
    "project": lambda **options: minnorm.project(Q, QUERIES, **options),
    "closest_pairs": lambda **options: minnorm.closest_pairs([P, Q], [(0, 1), (1, 0)] * 20, **options),
    "project_cone": lambda **options: minnorm.project_cone(P, -Q, **options),
    "project_cone_gram": lambda **options: minnorm.project_cone_gram(P @ P.T, -Q @ P.T, (Q * Q).sum(1), **options),
}
RECURSIVE = {"method": "recursive"}
OPTIONS = {
    "tol": {"tol": 0.05},
    "cutoff": {"cutoff": 1.0},
    "signed": {"signed": True},
    "max_iterations": {"max_iterations": 1},
    "threads": {"threads": 2},
    "method": RECURSIVE,
    "max_depth": RECURSIVE | {"max_depth": 1},
    "delta1": RECURSIVE | {"delta1": 9.0},
    "delta2": RECURSIVE | {"delta2": 9.0},
    "callback": RECURSIVE | {"callback": lambda _: False, "threads": 2},
    "none": dict.fromkeys(minnorm.Options.__annotations__),
}
NOT_RECURSIVE = {"method", "max_depth", "delta1", "delta2", "callback"}
REFUSED = {
    **dict.fromkeys(["cast", "cast_rays"], {"cutoff"}),
    "min_norm_gram": {"signed"},
    "min_norm_oracle": {"signed"},
    **dict.fromkeys(["min_norm_polyhedron", "project_cone", "project_cone_gram"], NOT_RECURSIVE | {"signed"}),
}


def numbers(result):
    names = "status", "distance", "lower_bound", "upper_bound"
    batch = "statuses", "distances", "lower_bounds", "upper_bounds"
    return [np.atleast_1d(getattr(result, name)) for name in (names if hasattr(result, "status") else batch)]


@pytest.mark.parametrize("option", OPTIONS)
@pytest.mark.parametrize("function", FUNCTIONS)
def test_an_option_keeps_the_answer_within_its_bounds_or_is_refused(function, option):
    if option in REFUSED.get(function, ()):
        with pytest.raises(ValueError, match="^method: " if option in NOT_RECURSIVE else f"^{option}: "):
            FUNCTIONS[function](**OPTIONS[option])
        return
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "stopped at the iteration limit")
        statuses, distances, lower, upper = numbers(FUNCTIONS[function](**OPTIONS[option]))
    _, truth, least, most = numbers(FUNCTIONS[function]())
    early = {"cutoff": {"above_cutoff", "below_cutoff"}, "max_iterations": {"iteration_limit"},
             "delta1": {"relaxed"}, "delta2": {"relaxed"}}
    assert set(statuses) <= {"optimal"} | early.get(option, set())
    # A ray that passes within the tolerance has hit, however late it would touch.
    assert (lower <= most).all() and ((least <= upper).all() or (function, option) == ("cast_rays", "tol"))
    if option != "tol":
        assert_allclose(distances[statuses == "optimal"], truth[statuses == "optimal"], atol=1e-6)


@pytest.mark.parametrize("option", sorted(OPTIONS.keys() - {"cutoff", "max_iterations"}))
def test_no_option_changes_what_a_hull_contains(option):
    expected = minnorm.project(P, QUERIES).distances == 0
    assert 0 < expected.sum() < len(expected) and (minnorm.contains(P, QUERIES, **OPTIONS[option]) == expected).all()


@pytest.mark.parametrize("unit", [2.0**-30, 2.0**30])
@pytest.mark.parametrize("name", ["delta1", "delta2"])
def test_a_relaxed_test_is_in_the_units_of_a_gram_matrix(name, unit):
    gram = np.eye(9) + P @ P.T / 99
    plain, scaled = (minnorm.min_norm_gram(gram * it**2, **RECURSIVE, **{name: 0.3 * it**2}) for it in (1, unit))
    assert plain.status == scaled.status == "relaxed" and plain.iterations == scaled.iterations


def test_an_oracles_callback_sees_true_errors_of_a_falling_point_and_may_stop():
    points, seen = RANDOM.standard_normal((400, 80)) + 0.3, []

    def solve(callback):
        return minnorm.min_norm_oracle(lambda c: points[(points @ c).argmin()], 80, callback=callback)

    full = solve(seen.append)
    norms = [np.linalg.norm(at.x) for at in seen]
    assert full.status == "optimal" and len(seen) > 20 and norms == sorted(norms, reverse=True)
    assert all(np.linalg.norm(at.x - full.point) <= at.x_error and at.y is None for at in seen)
    early = solve(lambda at: at.set_size == 9)
    assert early.status == "cancelled" and early.passes == 9 and early.lower_bound < full.distance < early.upper_bound
    assert_allclose(early.point, seen[7].x)
    with pytest.raises(ValueError, match="^method: "):
        minnorm.min_norm_point(points, callback=print)
