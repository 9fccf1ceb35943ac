"""Casts, against linear programming in floats and in rational arithmetic."""

import itertools
from fractions import Fraction
from types import SimpleNamespace

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import block_diag
from scipy.optimize import linprog

from exact import first_contact
from references import rotation

CUBE = np.array(list(itertools.product([-1.0, 1.0], repeat=3)))
SHAPES = {
    "cloud": lambda rng, size: rng.standard_normal(size),
    "lattice": lambda rng, size: rng.integers(-1, 2, size).astype(float),
    "flat": lambda rng, size: rng.standard_normal(size) * (np.arange(size[1]) > 0),
    "needle": lambda rng, size: rng.standard_normal((size[0], 1)) + 10 ** rng.uniform(-15, -4) * rng.random(size),
    "mixed lengths": lambda rng, size: rng.standard_normal(size) * 10 ** rng.uniform(-6, 3, (size[0], 1)),
}


@pytest.mark.parametrize("dimension", [2, 3, 10])
def test_the_time_is_that_of_a_linear_program(rng, dimension):
    hits = 0
    for _ in range(30):
        p, q = rng.standard_normal((2, 6 * dimension, dimension))
        turn, start = rotation(rng, dimension), 6 * rng.standard_normal(dimension)
        motion = 1.5 * rng.standard_normal(dimension) - start
        sums = block_diag(np.ones(len(p)), np.ones(len(q)), np.empty((0, 1)))
        rows = np.r_[np.c_[(p @ turn.T + start).T, -q.T, motion], sums]
        best = linprog(np.eye(rows.shape[1])[-1], A_eq=rows, b_eq=np.r_[np.zeros(dimension), 1, 1])
        result = minnorm.cast(minnorm.prepare(p), q, motion, pose_p=(turn, start))
        assert result.hit == best.success and minnorm.verify_cast(result, p, q, motion, pose_p=(turn, start))
        assert result.time == pytest.approx(best.fun if best.success else np.inf, abs=1e-9)
        hits += result.hit
    assert 3 < hits < 30


@pytest.mark.parametrize("family", SHAPES)
def test_the_bounds_hold_in_exact_arithmetic(family):
    for seed in range(60):
        rng = np.random.default_rng(seed)
        dimension, unit = rng.integers(1, 5), 2.0 ** rng.choice([0, 0, -400, 400])
        p, q = (SHAPES[family](rng, (rng.integers(1, 7), dimension)) * unit for _ in range(2))
        start = rng.integers(-4, 5, dimension) * unit
        motion = (rng.integers(-1, 2, dimension) * rng.integers(2) * unit - start) * 2.0 ** rng.integers(-40, 40)
        result, time = minnorm.cast(p + start, q, motion), first_contact(p + start, q, motion)
        assert minnorm.verify_cast(result, p + start, q, motion), seed
        if time is None:
            assert result.status == "miss" or result.violation <= 1e-12 * result.scale, seed
        else:
            assert result.hit and Fraction(result.lower_bound) <= time, seed
            assert family == "needle" or time <= Fraction(result.upper_bound), seed


@pytest.mark.parametrize("away", [1e2, 1e5, 1e9])
def test_a_posed_shape_from_far_away_hits_what_it_flies_at(rng, away):
    for _ in range(100):
        p, turn, heading = rng.standard_normal((rng.integers(1, 9), 3)), rotation(rng, 3), rotation(rng, 3)[0]
        speed = rng.uniform(0.1, 9)
        problem, pose = (p - p.mean(0), CUBE, speed * heading), (turn, -away * heading)
        result = minnorm.cast(*problem, pose_p=pose)
        assert result.hit and away - 9 < result.time * speed < away
        assert minnorm.verify_cast(result, *problem, pose_p=pose).reason == ""


@pytest.mark.parametrize("gap", [1e-12, 1e-10, 1e-7])
def test_a_cast_that_skims_a_turned_slab_is_proved(rng, gap):
    for _ in range(50):
        turn = rotation(rng, 3)
        problem = [0, 0, 0], CUBE * [5, 5, 0.1], turn[:, 0]
        poses = {"pose_p": (None, turn @ [-1e3, 0, 0.1 + gap]), "pose_q": (turn, None)}
        result = minnorm.cast(*problem, **poses)
        assert result.status == "miss" or (result.hit and gap <= 1e-12 * result.scale)
        assert minnorm.verify_cast(result, *problem, **poses).reason == ""


def test_a_ray_meets_a_face_and_a_sphere():
    result = minnorm.cast([[5, 0.5, 0.25]], CUBE, [-2, 0, 0])
    assert_allclose([result.time, *result.point, *result.direction], [2, 1, 0.5, 0.25, 1, 0, 0], atol=1e-14)
    assert result.lower_bound <= 2 <= result.upper_bound < 2 + 1e-12
    result = minnorm.cast([[-9, 3]], minnorm.prepare([[0, 0]], 5), [1, 0])
    assert_allclose([result.time, *result.point, *result.direction], [5, -4, 3, -0.8, 0.6])


@pytest.mark.parametrize("start, motion, max_time, time", [
    ([2, 0, 0], [1, 0, 0], None, 0),
    ([0.5, 0, 0], [0, 0, 0], None, 0),
    ([3, 0, 0], [0, 0, 0], None, np.inf),
    ([3, 0, 0], [1, 0, 0], None, np.inf),
    ([5, 2, 0], [-1, 0, 0], None, 3),
    ([5, 2 + 1e-9, 0], [-1, 0, 0], None, np.inf),
    ([5, 0, 0], [-1, 0, 0], 2.9, np.inf),
    ([5, 0, 0], [-1, 0, 0], 3, 3),
])
def test_contact_at_the_start_grazing_no_motion_and_a_time_limit(start, motion, max_time, time):
    result = minnorm.cast(CUBE + start, CUBE, motion, max_time)
    assert result.time == pytest.approx(time, abs=1e-12) and result.status == ("miss" if time > 9 else "optimal")
    assert minnorm.verify_cast(result, CUBE + start, CUBE, motion, max_time)


def test_the_plane_of_a_miss_parts_the_shapes_at_all_times():
    p, motion = CUBE + [6, 0, 0], np.array([-1, 0.7, 0])
    result = minnorm.cast(p, CUBE, motion)
    assert (CUBE @ result.direction).max() <= result.offset + 1e-14 and result.direction @ motion >= -1e-15
    assert (p @ result.direction).min() > result.offset + 0.1


@pytest.mark.parametrize("changes", [
    {"time": 3.5, "upper_bound": 3.5}, {"lower_bound": 3.1, "time": 3.1, "upper_bound": 3.1}, {"time": 2.0},
    {"status": "miss", "lower_bound": np.inf, "time": np.inf, "upper_bound": np.inf}])
def test_the_verifier_refutes_a_wrong_cast(changes):
    scene = CUBE + [5, 0, 0], CUBE, [-1, 0, 0]
    assert not minnorm.verify_cast(SimpleNamespace(**minnorm.cast(*scene).__getstate__() | changes), *scene)


@pytest.mark.parametrize("motion, more, words", [
    ([1, 0], {}, "motion: has shape"), ([1, np.nan, 0], {}, "motion: NaN"), ([1, 0, 0], {"max_time": -1}, "max_time"),
    ([1, 0, 0], {"cutoff": 1}, "cutoff")])
def test_a_bad_cast_is_refused(motion, more, words):
    with pytest.raises(ValueError, match=words):
        minnorm.cast(CUBE, CUBE, motion, **more)
