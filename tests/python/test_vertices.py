"""Sets whose vertices are many, and prepared hulls with more than 65,535 of them."""

import minnorm
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from references import prism, rotation


def on_sphere(rng, count, dimension):
    points = rng.standard_normal((count, dimension))
    return points / np.linalg.norm(points, axis=1)[:, None]


def ring(count):
    return prism(count)[:count, :2]


def with_midpoints(rng, vertices):
    """The vertices first, and then copies of them and points on the segments between neighbours in the list."""
    shares = rng.choice([0, 0.5, 0.3], (len(vertices) - 1, 1))
    return np.r_[vertices, shares * vertices[1:] + (1 - shares) * vertices[:-1]]


VERTICES = {
    "circle": lambda rng: ring(3000),
    "circle in space": lambda rng: np.c_[ring(3000), np.zeros(3000)],
    "sphere": lambda rng: on_sphere(rng, 3000, 3),
    "prism": lambda rng: prism(1500),
    "coin": lambda rng: prism(500, 1, 1e-7),
    "cone": lambda rng: np.r_[prism(1500)[:1500], [[0, 0, 4]]],
}


@pytest.mark.parametrize("shape", VERTICES)
@pytest.mark.parametrize("scale, offset, is_turned", [(1, 0, 0), (1, 0, 1), (1e-200, 3, 1), (1e200, 1e3, 1)])
def test_the_vertices_are_found_among_their_copies_and_the_points_between_them(shape, scale, offset, is_turned):
    rng = np.random.default_rng(0)
    vertices = VERTICES[shape](rng)
    points = with_midpoints(rng, vertices)
    turn = rotation(rng, points.shape[1]) if is_turned else np.eye(points.shape[1])
    moved = (points[:, :, None] * turn).sum(1)
    assert_array_equal(minnorm.extreme_points(scale * (moved + offset)), np.arange(len(vertices)))


@pytest.mark.parametrize("sides", [300, 1500, 20_000])
def test_a_point_on_the_short_edge_of_a_sliver_lies_in_the_hull(rng, sides):
    sliver = np.r_[prism(sides)[:2], [[0, 0, 4]]]
    turned = [np.r_[sliver, [(sliver[0] + sliver[1]) / 2]] @ rotation(rng, 3) for _ in range(2000)]
    assert all(minnorm.closest_pair(it[:3], it[3:]).distance == 0 for it in turned)
    assert all(minnorm.contains(it[:3], np.tile(it[3], (9, 1))).all() for it in turned)
    sets = [part for it in turned for part in (it[:3], it[3:])]
    assert not minnorm.closest_pairs(sets, np.arange(len(sets)).reshape(-1, 2)).distances.any()


@pytest.mark.parametrize("dimension", [2, 3])
def test_points_closer_than_their_rounding_leave_a_hull_that_holds_them_all(dimension):
    points = on_sphere(np.random.default_rng(0), 20_000, dimension) + (1e8 if dimension == 2 else 1e11)
    rows = minnorm.extreme_points(points)
    assert 100 < len(rows) < len(points)
    assert minnorm.project(points[rows], points).distances.max() < 2**-41 * np.linalg.norm(points[0])


def test_a_tiny_cluster_at_the_origin_keeps_its_vertices_beside_long_points():
    arc = np.c_[np.cos(angles := np.linspace(0.1, 1.4, 500)), np.sin(angles)]
    assert len(minnorm.extreme_points(np.r_[arc, 1e-25 * (2 - arc[::50])])) == 510


@pytest.mark.parametrize("dimension", [2, 3])
def test_a_prepared_hull_of_many_vertices_answers_as_its_points_do(dimension):
    rng = np.random.default_rng(0)
    points = on_sphere(rng, 90_000, dimension)
    hull, small, earlier = minnorm.prepare(points), minnorm.prepare(on_sphere(rng, 50, dimension) / 9), None
    for place in rng.uniform(0.95, 2, (12, 1)) * on_sphere(rng, 12, dimension):
        earlier = minnorm.closest_pair(small, hull, pose_p=(None, place), signed=True, warm_start=earlier)
        plain = minnorm.closest_pair(small.points, points, pose_p=(None, place), signed=True)
        assert earlier.status == "optimal" and abs(earlier.distance - plain.distance) < 1e-12
        assert minnorm.verify(earlier, small, points, pose_p=(None, place)).reason == ""


@pytest.mark.parametrize("kind", ["compositions", "grid", "clipped"])
def test_thinning_keeps_the_answers_of_flat_and_gridded_sets(kind):
    rng = np.random.default_rng(0)
    points = {
        "compositions": lambda: rng.dirichlet([1] * 4, 5000),
        "grid": lambda: np.indices((8,) * 4).reshape(4, -1).T / 7,
        "clipped": lambda: rng.standard_normal((20_000, 4)).clip(-2.5, 9),
    }[kind]()
    queries = points[:100] * rng.uniform(0.5, 3, (100, 1))
    np.testing.assert_allclose(
        minnorm.project(minnorm.prepare(points), queries).distances, minnorm.project(points, queries).distances,
        atol=1e-12)
