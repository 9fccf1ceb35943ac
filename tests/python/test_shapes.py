"""minnorm.shapes: half-spaces, boxes and ellipsoids in any dimension, and what is refused."""

import copy
import pickle
from decimal import Decimal
from fractions import Fraction

import minnorm
import numpy as np
import pytest
from minnorm import shapes
from numpy.testing import assert_allclose

import exact
from references import assert_same, rotation
from solids import Solid, assert_solves, digits, solve
from test_curved import CASES, anywhere, at_gap, random_solid

EVERY = {
    "box": shapes.box([1, 2, 3]), "ellipsoid": shapes.ellipsoid([1, 2, 3]), "sphere": shapes.sphere(3),
    "capsule": shapes.capsule(1, 2), "cylinder": shapes.cylinder(1, 3), "cone": shapes.cone(1, 3),
    "half_space": shapes.half_space([0, 0, 2], 6),
}


@pytest.mark.parametrize("name", EVERY)
def test_every_shape_goes_into_every_query_and_can_be_rounded_and_pickled(name):
    above = np.array([[0.0, 0, 5]])
    for shape, top in (EVERY[name], 3), (minnorm.prepare(minnorm.prepare(EVERY[name], 0.25), 0.25), 3.5):
        pair = minnorm.closest_pair(above, shape)
        assert_allclose([pair.distance, *pair.point_q], [5 - top, 0, 0, top], atol=1e-12)
        assert minnorm.verify(pair, above, shape)
        nearest = minnorm.min_norm_point(shape, pose=(None, -above[0]))
        assert_allclose(nearest.point, [0, 0, top - 5], atol=1e-12)
        assert minnorm.verify(nearest, shape, pose_p=(None, -above[0]))
        assert_allclose(minnorm.closest_pairs([shape, above], [[0, 1], [1, 0]]).distances, 5 - top)
        assert_allclose(minnorm.project(shape, above).points, [[0, 0, top]], atol=1e-12)
        assert minnorm.contains(shape, [[0, 0, top], [0, 0, top + 1e-9]]).tolist() == [True, False]
        assert_allclose(minnorm.cast_rays(shape, above, [[0, 0, -2], [0, 0, 1]]).times, [(5 - top) / 2, np.inf])
        for twin in pickle.loads(pickle.dumps(shape)), copy.deepcopy(shape):
            assert (twin.kind, twin.sizes, twin.radius) == (name, shape.sizes, shape.radius)
            assert_same(minnorm.closest_pair(above, twin), pair)
        with pytest.raises(AttributeError):
            shape.sizes = ()


@pytest.mark.parametrize("shape, distance", [
    (shapes.cylinder(3, 0), 4), (shapes.cone(3, 0), 4), (shapes.ellipsoid([3, 9, 0]), 4),
    (shapes.cylinder(0, 4), 3), (shapes.cone(0, 4), 3), (shapes.ellipsoid([0, 0, 4]), 3), (shapes.box([0, 0, 4]), 3),
    (shapes.cylinder(0, 0), 5), (shapes.ellipsoid([0, 0, 0]), 5), (shapes.sphere(0), 5), (shapes.capsule(0, 0), 5),
])
def test_a_size_of_zero_gives_a_disc_a_segment_or_a_point(shape, distance):
    assert_allclose(minnorm.closest_pair(shape, [3, 0, 4], signed=True).distance, distance)


@pytest.mark.parametrize("make, error, message", [
    (lambda: shapes.box([1, -1]), ValueError, "half_extents: entry 1 must be from 0"),
    (lambda: shapes.ellipsoid([np.nan, 1]), ValueError, "semi_axes: entry 0"),
    (lambda: shapes.ellipsoid([]), ValueError, "semi_axes: has shape"),
    (lambda: shapes.box(np.ones((2, 3))), ValueError, "half_extents: has shape"),
    (lambda: shapes.sphere(np.inf), ValueError, "radius: must be from 0"),
    (lambda: shapes.sphere(1, 0), ValueError, "dimension"),
    (lambda: shapes.cylinder(1, -2), ValueError, "half_length: must be from 0"),
    (lambda: shapes.cone([1, 2], 1), TypeError, "radius: must be one number"),
    (lambda: shapes.half_space([0, 0]), ValueError, "normal: is zero"),
    (lambda: shapes.half_space([1, np.nan]), ValueError, "normal: NaN at entry 1"),
    (lambda: shapes.half_space([1], np.inf), ValueError, "offset"),
    (lambda: minnorm.prepare(minnorm.prepare(EVERY["cone"], 2), -1), ValueError, "radius"),
    (lambda: minnorm.closest_pair(EVERY["half_space"], EVERY["half_space"]), ValueError, "one of the two must be"),
    (lambda: minnorm.min_norm_point(EVERY["half_space"], pose=np.ones((3, 3))), ValueError, "singular"),
    (lambda: minnorm.min_norm_point(EVERY["cone"], pose=(None, [0, np.nan, 0])), ValueError, "translation: NaN"),
    (lambda: minnorm.closest_pair(EVERY["cone"], [[0, 0, np.inf]]), ValueError, "q: infinity"),
    (lambda: minnorm.extreme_points(EVERY["cylinder"]), ValueError, "no list of points"),
    (lambda: minnorm.project([[0, 0, 0]], EVERY["ellipsoid"]), ValueError, "queries: is a shape"),
    (lambda: minnorm.min_norm_point(EVERY["cone"], method="recursive"), ValueError, "recursive needs lists"),
    (lambda: minnorm.project(EVERY["cone"], [[0, 0, 0]], method="recursive"), ValueError, "recursive needs lists"),
    (lambda: minnorm.project_cone(EVERY["cone"], [[0, 0, 0]]), (TypeError, ValueError), "list of points|prepared"),
])
def test_bad_input_is_refused_by_name(make, error, message):
    with pytest.raises(error, match=message):
        make()


def test_a_box_in_three_dimensions_is_the_hull_of_its_corners():
    assert len(minnorm.extreme_points(EVERY["box"])) == 8
    assert minnorm.min_norm_point(EVERY["box"], pose=(None, [0, 0, 7]), method="recursive").distance == 4


@pytest.mark.parametrize("gap", [1, 1e-3, 1e-9, 0, -1e-6, -0.3])
@pytest.mark.parametrize("dimension", [4, 9, 40])
@pytest.mark.parametrize("kinds", ["box box", "box hull", "box ellipsoid", "ellipsoid hull", "ellipsoid ellipsoid"])
def test_boxes_and_ellipsoids_are_solved_in_any_dimension(rng, kinds, dimension, gap):
    for case in range(3 * CASES):
        p, q = (random_solid(rng, kind, dimension) for kind in rng.permutation(kinds.split()))
        if case % 3 == 1:
            p = p._replace(sizes=p.sizes * np.r_[0, 1e-4, np.ones(dimension - 2)])
        if case % 3 == 2:
            q = q._replace(turn=q.turn * rng.uniform(0.5, 2, dimension) @ rotation(rng, dimension))
        assert_solves(*anywhere(rng, p, at_gap(p, q, gap, rng))[:2], rng, signed=False)


def test_points_are_projected_onto_a_box_and_a_sphere_of_many_dimensions(rng):
    extents, queries = rng.random(20_000), rng.standard_normal((3, 20_000))
    assert_allclose(minnorm.project(shapes.box(extents), queries).points, queries.clip(-extents, extents))
    for round_shape in shapes.sphere(2, 20_000), shapes.ellipsoid(np.full(20_000, 2)):
        nearest = minnorm.project(round_shape, queries).points
        assert_allclose(nearest, 2 * queries / np.linalg.norm(queries, axis=1, keepdims=True), atol=1e-14)
        assert minnorm.contains(round_shape, np.r_[nearest, queries]).tolist() == [True] * 3 + [False] * 3
    apart = minnorm.closest_pair(shapes.box(extents), shapes.box(extents), pose_q=(None, queries[0]))
    assert_allclose(apart.distance, np.linalg.norm((abs(queries[0]) - 2 * extents).clip(0)))


def plane_distance(solid, normal, offset, pose):
    """The signed distance from a posed half-space, to sixty digits."""
    turn = [exact.rational(row) for row in pose[0]]
    gram = [[exact.dot(u, v) for v in turn] for u in turn]
    world = exact.solve_linear(gram, [exact.dot(row, exact.rational(normal)) for row in turn])
    world = np.array([Decimal(it.numerator) / it.denominator for it in map(Fraction, world)])
    length = np.sqrt(world @ world)
    level = (digits(offset) + world @ digits(pose[1])) / length
    return -solid.highest(-world[None] / length, digits)[0] - level


@pytest.mark.parametrize("kind, dimension", [
    ("cylinder", 3), ("cone", 3), ("ellipsoid", 2), ("ellipsoid", 6), ("box", 3), ("box", 6), ("hull", 1), ("hull", 3)])
def test_the_distance_from_a_half_space_is_bounded_under_any_pose(rng, kind, dimension):
    for case in range(24 * CASES):
        solid, factor = anywhere(rng, random_solid(rng, kind, dimension)._replace(radius=rng.choice([0, 0.1])))
        normal = rng.standard_normal(dimension) * 10.0 ** rng.integers(-9, 9)
        turn = [np.eye(dimension), rotation(rng, dimension), rng.standard_normal((dimension,) * 2)][case % 3]
        pose, signed = (turn, rng.normal(solid.shift, factor)), dimension <= 3 and case % 2 == 0
        offset = np.linalg.norm(normal) * factor * rng.normal()
        offset += float(plane_distance(solid, normal, offset, pose)) * np.linalg.norm(
            np.linalg.solve(turn.T, normal)) * (case % 4 == 0)
        given = [(solid.made(), solid.pose), (shapes.half_space(normal, offset), pose)][::rng.choice([1, -1])]
        arguments = {"p": given[0][0], "pose_p": given[0][1], "q": given[1][0], "pose_q": given[1][1], "signed": signed}
        result, truth = minnorm.closest_pair(**arguments), plane_distance(solid, normal, offset, pose)
        assert result.status == "optimal"
        assert result.lower_bound <= (truth if signed else max(truth, 0)) <= result.upper_bound
        assert (verdict := minnorm.verify(result, **arguments)), verdict.reason


@pytest.mark.parametrize("motion, time", [([1, -1, 0], np.inf), ([1, 0, 0], np.inf), ([0, 0, 0], np.inf),
                                          ([-1, -1, 5], 2), ([1, -1 - 2.0**-30, 0], 2.0**32)])
def test_a_cast_meets_a_half_space_however_far_away_or_never(motion, time):
    arguments = [[3, 1, 0]], shapes.half_space([1, 1, 0]), motion
    result = minnorm.cast(*arguments)
    assert result.status == ("optimal" if time < np.inf else "miss") and minnorm.verify_cast(result, *arguments)
    assert result.lower_bound <= time <= result.upper_bound
    assert_allclose(result.time, time, rtol=1e-5 if time > 9 else 1e-12)
    assert minnorm.cast(arguments[1], arguments[0], -np.array(motion)).status == result.status


@pytest.mark.parametrize("name", EVERY)
def test_a_signed_cast_that_starts_in_contact_gives_the_normal_and_the_depth(name):
    arguments = shapes.box([9, 9, 1]), EVERY[name], [1, 0, 0]
    sunk = minnorm.cast(*arguments, pose_p=(None, [0, 0, 3.75]), signed=True)
    assert sunk.hit and sunk.time == 0 and minnorm.verify_cast(sunk, *arguments, pose_p=(None, [0, 0, 3.75]))
    assert_allclose([sunk.depth, -sunk.violation, *sunk.direction], [0.25, 0.25, 0, 0, 1], atol=1e-10)
    sunk.violation = -0.26
    assert not minnorm.verify_cast(sunk, *arguments, pose_p=(None, [0, 0, 3.75]))
    falling = minnorm.cast(*arguments[:2], [0, 0, -1], pose_p=(None, [0, 0, 6]), signed=True)
    assert falling.depth == 0 and abs(falling.time - 2) < 1e-11


@pytest.mark.parametrize("kind, dimension", [("cylinder", 3), ("cone", 3), ("ellipsoid", 3), ("box", 5)])
@pytest.mark.parametrize("forgery", ["point", "lower_bound", "upper_bound"])
def test_the_verifier_refutes_a_claim_that_is_off_by_a_billionth(rng, kind, dimension, forgery):
    p = random_solid(rng, kind, dimension)
    q = at_gap(p, Solid("hull", np.zeros((1, dimension)), p.turn, p.shift), 0.5, rng)
    claim = solve(p, q)
    claim.status, claim.point_error = "iteration_limit", 1.0
    if forgery == "lower_bound":
        claim.lower_bound = claim.distance = claim.upper_bound = claim.distance + 1e-9
    else:
        claim.lower_bound = claim.distance = claim.upper_bound = claim.distance - 1e-9
    if forgery == "point":
        claim.point_p, claim.point = claim.point_p - 1e-9 * claim.direction, claim.point - 1e-9 * claim.direction
    verdict = minnorm.verify(claim, p.made(), q.made(), pose_p=p.pose, pose_q=q.pose)
    assert not verdict and verdict.reason.startswith(forgery)
