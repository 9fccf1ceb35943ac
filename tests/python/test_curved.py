"""Cylinders, cones and ellipsoids, against closed forms and sixty-digit arithmetic."""

import itertools
import os

import minnorm
import numpy as np
import pytest
from minnorm import shapes
from numpy.testing import assert_allclose

from references import rotation, turn_by
from solids import Solid, assert_bounds_hold, assert_solves, solve

CASES = int(os.environ.get("MINNORM_CASES", 1))
CURVED = "cylinder", "cone", "ellipsoid"
UPRIGHT, ON_ITS_SIDE, UPSIDE_DOWN = np.eye(3), np.eye(3)[[2, 0, 1]], np.diag([1.0, -1, -1])


def solid(kind, sizes, shift=(0, 0, 0), turn=UPRIGHT, radius=0.0):
    return Solid(kind, np.array(sizes, float), turn, np.array(shift, float), radius)


def ball(radius, shift=(0, 0, 0)):
    return solid("hull", [[0, 0, 0]], shift, radius=radius)


def random_solid(rng, kind, dimension=3):
    sizes = rng.uniform(0.2, 1, 2 if kind in ("cylinder", "cone") else dimension)
    sizes = rng.normal(0, 0.4, (rng.choice([1, 2, 3, 40, 700]), dimension)) if kind == "hull" else sizes
    return Solid(kind, sizes, rotation(rng, dimension), np.zeros(dimension))


def at_gap(p, q, gap, rng):
    """Q, moved towards P until they are about that far apart."""
    q = q._replace(shift=9 * rotation(rng, len(q.shift))[0])
    far = solve(p, q)
    return q._replace(shift=q.shift + far.direction * (far.distance - gap))


def anywhere(rng, *solids):
    """The same scene, turned, moved and in other units. Also the factor on its lengths."""
    dimension, factor = len(solids[0].shift), 10.0 ** rng.integers(-6, 7)
    turn, shift = rotation(rng, dimension), rng.standard_normal(dimension) * rng.choice([0, 1, 1000])
    return *(it.moved(turn, shift, factor) for it in solids), factor


@pytest.mark.parametrize("gap", [1, 0.02, 1e-7, 1e-11, 0, -1e-11, -1e-7, -0.02, -0.7])
@pytest.mark.parametrize("kinds", list(itertools.product(CURVED, [*CURVED, "box", "hull"])), ids="-".join)
def test_seeded_pairs_are_solved_at_any_gap_and_scale(rng, kinds, gap):
    for _ in range(2 * CASES):
        p, q = (random_solid(rng, kind) for kind in rng.permutation(kinds))
        p, q, _ = anywhere(rng, p, at_gap(p, q, gap, rng))
        assert_solves(p, q, rng)
        assert_solves(p, q, rng, signed=False)


@pytest.mark.parametrize("gap", [1, 1e-9, 0, -1e-9, -0.02, -0.7])
@pytest.mark.parametrize("kind", ["ellipsoid", "box", "hull"])
def test_ellipses_are_solved_in_the_plane(rng, kind, gap):
    for _ in range(3 * CASES):
        p, q = (random_solid(rng, it, 2) for it in rng.permutation(["ellipsoid", kind]))
        p, q, _ = anywhere(rng, p, at_gap(p, q, gap, rng))
        assert_solves(p, q, rng)
        assert_solves(p, q, rng, signed=False)


FLOOR, CAN = solid("box", [9, 9, 1], [0, 0, -1]), solid("cylinder", [1, 2])
# Each has its signed distance.
COMMON = {
    "a wheel above a floor": (solid("cylinder", [1, 0.2], [1, 2, 1.5], ON_ITS_SIDE), FLOOR, 0.5),
    "a wheel on a floor": (solid("cylinder", [1, 0.2], [1, 2, 1], ON_ITS_SIDE), FLOOR, 0),
    "a wheel in a floor": (solid("cylinder", [1, 0.2], [1, 2, 0.99], ON_ITS_SIDE), FLOOR, -0.01),
    "a cylinder above its cap": (solid("cylinder", [1, 2], [0, 0, 2.25]), FLOOR, 0.25),
    "a cylinder on its cap": (solid("cylinder", [1, 2], [3, 0, 2]), FLOOR, 0),
    "a cylinder sunk by its cap": (solid("cylinder", [1, 2], [8.5, 0, 1.75]), FLOOR, -0.25),
    "a cone on its base": (solid("cone", [1, 2], [0, 0, 1.9]), FLOOR, -0.1),
    "a cone on its apex": (solid("cone", [1, 2], [0, 0, 1.9], UPSIDE_DOWN), FLOOR, -0.1),
    "stacked, apart": (solid("cylinder", [1, 1], [0, 0, 3.5]), CAN, 0.5),
    "stacked, touching": (solid("cylinder", [1, 1], [0, 0, 3]), CAN, 0),
    "stacked, sunk": (solid("cylinder", [0.5, 1], [0.25, 0, 2.75]), CAN, -0.25),
    "stacked, rim to rim": (solid("cylinder", [1, 1], [2.3, 0, 3.4]), CAN, 0.5),
    "parallel, apart": (solid("cylinder", [0.5, 1], [1.2, 1.6, 0.5]), CAN, 0.5),
    "parallel, touching": (solid("cylinder", [1, 2], [0, 2, 0]), CAN, 0),
    "parallel, overlapping": (solid("cylinder", [1, 2], [0.6, 0.8, 0]), CAN, -1),
    "crossed": (solid("cylinder", [0.5, 3], [0, 1.25, 0], ON_ITS_SIDE), CAN, -0.25),
    "coaxial and equal": (CAN, CAN, -2),
    "a peg in a can": (solid("cylinder", [0.25, 1], [0, 0, 0.5]), CAN, -1.25),
    "a disc in a can": (solid("cylinder", [0.25, 0], [0, 0, 0.5]), CAN, -1.25),
    "a rod in a can": (solid("cylinder", [0, 1], radius=0.25), CAN, -1.25),
    "a ball on an axis": (ball(0.5, [0, 0, 0.5]), CAN, -1.5),
    "a ball above an axis": (ball(0.5, [0, 0, 3]), CAN, 0.5),
    "a round ellipsoid on an axis": (solid("ellipsoid", [0.5] * 3, [0, 0, 0.5], ON_ITS_SIDE), CAN, -1.5),
    "an egg in a can": (solid("ellipsoid", [0.5, 0.5, 1]), CAN, -1.5),
    "a lens in a can": (solid("ellipsoid", [0.5, 0.5, 0.1]), CAN, -1.5),
    "a ball in an egg": (ball(0.25, [0, 0, 0.75]), solid("ellipsoid", [1, 1, 2]), -0.25 - (13 / 16) ** 0.5),
    "an egg in an egg": (solid("ellipsoid", [1, 1, 3]), solid("ellipsoid", [0.5, 0.5, 2]), -1.5),
    "a ball in a cone": (ball(0.25, [0, 0, 1]), solid("cone", [3, 2]), -0.85),
    "a cone in a cone": (solid("cone", [3, 2], [0, 0, 1]), solid("cone", [3, 2], turn=UPSIDE_DOWN), -3),
    "a peg in a cone": (solid("cylinder", [0.5, 1], [0, 0, 2]), solid("cone", [3, 2]), -1),
    "a box's edge on an axis": (solid("box", [1, 1, 3], [1, 1, 0]), CAN, -1),
    "a box around a can": (solid("box", [2, 2, 2]), CAN, -3),
    "a point in a round ellipsoid": (ball(0), solid("ellipsoid", [1, 1, 1]), -1),
    "concentric ellipsoids": (solid("ellipsoid", [1, 2, 3]), solid("ellipsoid", [1, 1.5, 1.25]), -2),
}


@pytest.mark.parametrize("name", COMMON)
def test_common_contacts_have_their_closed_forms_however_the_scene_is_posed(rng, name):
    p, q, expected = COMMON[name]
    for first, second, factor in [(p, q, 1), (q, p, 1), *(anywhere(rng, p, q) for _ in range(3 * CASES))]:
        result = assert_solves(first, second, rng)
        assert abs(result.distance - factor * expected) <= 1e-12 * result.scale
        unsigned = assert_solves(first, second, rng, False)
        assert abs(unsigned.distance - factor * max(expected, 0)) <= 1e-12 * result.scale


@pytest.mark.parametrize("name", [it for it in COMMON if "round ellipsoid" not in it or "axis" in it])
def test_common_contacts_are_solved_when_they_are_slightly_off(rng, name):
    p, q, _ = COMMON[name]
    for size in np.tile([1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3], CASES):
        tilt, offset = rng.standard_normal((2, 3)) * size * rng.permutation([[1], [rng.integers(2)]])
        off = p._replace(turn=turn_by(tilt) @ p.turn, shift=p.shift + offset)
        assert_solves(*anywhere(rng, off, q)[:2], rng)
    rounded = [it._replace(turn=it.turn.astype(np.float32).astype(float)) for it in anywhere(rng, p, q)[:2]]
    assert_solves(*rounded, rng)


@pytest.mark.filterwarnings("ignore::minnorm.LimitWarning")
@pytest.mark.parametrize("spread", [1e-2, 1e-4, 1e-6, 1e-9])
def test_nearly_concentric_near_spheres_get_the_right_value_and_honest_bounds(rng, spread):
    for _ in range(3 * CASES):
        p, q = (Solid("ellipsoid", rng.normal(1, spread, 3), rotation(rng, 3), rng.normal(0, spread, 3)) for _ in "pq")
        result = solve(p, q, signed=True)
        assert_bounds_hold(result, p, q, rng, signed=True)
        result.upper_bound = result.distance + 1e-12
        assert_bounds_hold(result, p, q, rng, signed=True)


@pytest.mark.parametrize("kind", CURVED)
def test_needles_discs_and_stretching_poses_are_solved(rng, kind):
    for gap in np.tile([0.3, 1e-6, -1e-4, -0.1], 2 * CASES):
        p, q = random_solid(rng, kind), random_solid(rng, rng.choice([*CURVED, "box"]))
        thin = p._replace(sizes=p.sizes * rng.permutation([rng.choice([0, 1e-9, 1e-3]), 1, 1][:len(p.sizes)]))
        assert_solves(thin, at_gap(thin, q, gap, rng), rng)
        sheared = p._replace(turn=p.turn @ np.diag(rng.uniform(0.5, 2, 3)) @ rotation(rng, 3))
        assert_solves(sheared, at_gap(sheared, q, gap, rng), rng)


@pytest.mark.parametrize("factor", [2.0**-600, 2.0**-50, 2.0**50, 2.0**600])
def test_scaling_by_a_power_of_two_scales_the_answer(rng, factor):
    for gap, kind in itertools.product([0.3, -0.1], ["cone", "box"]):
        p = random_solid(rng, "cylinder")
        q = at_gap(p, random_solid(rng, kind), gap, rng)
        scaled = solve(p.moved(UPRIGHT, 0, factor), q.moved(UPRIGHT, 0, factor), signed=True)
        assert scaled.status == "optimal"
        assert_allclose(scaled.distance / factor, solve(p, q, signed=True).distance, rtol=1e-12)


@pytest.mark.filterwarnings("ignore::minnorm.LimitWarning")
@pytest.mark.parametrize("gap", [0.3, 1e-5, -1e-5, -0.1])
@pytest.mark.parametrize("signed", [False, True])
def test_radii_tolerances_cutoffs_limits_and_warm_starts_keep_the_bounds(rng, gap, signed):
    for _ in range(4 * CASES):
        p = random_solid(rng, rng.choice(CURVED))._replace(radius=rng.choice([0, 0.05]))
        q = at_gap(p, random_solid(rng, rng.choice([*CURVED, "hull"])), gap, rng)
        exact = assert_solves(p, q, rng, signed)
        assert_solves(p, q, rng, signed, tol=rng.choice([1e-3, 1e-6, 1e-9]))
        assert_solves(p, q._replace(shift=rng.normal(q.shift, 1e-3)), rng, signed, warm_start=exact)
        for cutoff in [0, 0.1, -0.05][:2 + signed]:
            result = solve(p, q, signed=signed, cutoff=cutoff)
            assert (result.lower_bound > cutoff) == (exact.distance > cutoff) and "limit" not in result.status
            assert result.lower_bound <= exact.upper_bound and result.upper_bound >= exact.lower_bound
        cut_short = solve(p, q, signed=signed, max_iterations=2)
        assert cut_short.iterations <= 2
        assert_bounds_hold(cut_short, p, q, rng, signed)


@pytest.mark.parametrize("dimension", [2, 3, 5])
@pytest.mark.parametrize("tol", [1e-3, 1e-6])
def test_rounded_shapes_that_nearly_touch_have_points_that_fit_a_loose_distance(rng, dimension, tol):
    for _ in range(100 * CASES):
        p = random_solid(rng, rng.choice(CURVED) if dimension == 3 else "ellipsoid", dimension)._replace(radius=0.05)
        result = solve(p, at_gap(p, random_solid(rng, rng.choice(["ellipsoid", "box"]), dimension), 1e-5, rng), tol=tol)
        assert abs(np.linalg.norm(result.point_p - result.point_q) - result.distance) <= tol * result.scale


@pytest.mark.parametrize("kinds", list(itertools.product(CURVED, [*CURVED, "hull"])), ids="-".join)
def test_a_cast_ends_where_the_shapes_touch(rng, kinds):
    for _ in range(6 * CASES):
        p, q = (random_solid(rng, kind)._replace(radius=rng.choice([0, 0.1])) for kind in kinds)
        p, q, factor = anywhere(rng, p, at_gap(p, q, 1, rng))
        motion = q.shift - p.shift + rng.normal(0, 0.6 * factor, 3)
        arguments = {"p": p.made(), "q": q.made(), "motion": motion, "pose_p": p.pose, "pose_q": q.pose}
        result = minnorm.cast(**arguments)
        assert result.status in ("optimal", "miss") and minnorm.verify_cast(result, **arguments)
        times = [result.time, 0.999 * result.time] if result.hit else np.linspace(0, 2, 9)
        distances = [solve(p._replace(shift=p.shift + time * motion), q, signed=True).distance for time in times]
        assert min(distances[result.hit:]) > 0 and (not result.hit or abs(distances[0]) <= 2e-12 * result.scale)


def test_projections_and_rays_on_a_cylinder_have_their_closed_forms(rng):
    can, queries = shapes.cylinder(1, 2), np.r_[rng.normal(0, 1.5, (500, 3)), np.zeros((1, 3))]
    across = np.hypot(*queries.T[:2])
    beyond = np.c_[across - 1, abs(queries[:, 2]) - 2]
    signed = np.where(beyond.max(1) > 0, np.linalg.norm(beyond.clip(0), axis=1), beyond.max(1))
    assert_allclose(minnorm.project(can, queries, signed=True, threads=2).distances, signed, atol=1e-12)
    assert (minnorm.contains(can, queries) == (signed <= 0)).all()
    nearest = minnorm.project(can, queries).points
    assert_allclose(nearest, np.c_[queries[:, :2] / across.clip(1)[:, None], queries[:, 2].clip(-2, 2)], atol=1e-12)
    assert minnorm.contains(can, nearest).all()
    rays = minnorm.cast_rays(can, queries * [0, 1, 1] - [5, 0, 0], [1, 0, 0])
    hits = (abs(queries[:, 1]) < 1) & (abs(queries[:, 2]) < 2)
    assert (rays.hits == hits).all()
    assert_allclose(rays.times[hits], 5 - np.sqrt(1 - queries[hits, 1] ** 2), atol=1e-10)
