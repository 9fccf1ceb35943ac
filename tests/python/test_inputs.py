"""Input as people have it, and what they are told about input that cannot be used."""

import itertools
import pickle
import pydoc
import tracemalloc

import minnorm
import numpy as np
import pandas
import pytest
import scipy.sparse
import torch
from scipy.spatial import ConvexHull

from references import cloud, distance

BITS = np.array([[1, 0, 0, 1], [0, 1, 1, 1], [1, 1, 0, 0], [0, 0, 1, 1], [1, 0, 1, 0]])


def unaligned(array):
    return np.frombuffer(b"x" + array.astype(float).tobytes(), offset=1).reshape(array.shape)


FORMS = {
    "list": np.ndarray.tolist,
    "tuple": lambda a: tuple(map(tuple, a)),
    "list of rows": list,
    **{kind: lambda a, kind=kind: a.astype(kind) for kind in ("bool", "uint8", "float16", ">f8", ">f4", ">i2", "O")},
    "slice": lambda a: np.repeat(np.repeat(a * 1.0, 2, 0), 3, 1)[::2, ::3],
    "reversed": lambda a: (a[::-1, ::-1] * 1.0).copy()[::-1, ::-1],
    "column-major": lambda a: np.asfortranarray(a, np.float32),
    "read-only and unaligned": unaligned,
    "unmasked": lambda a: np.ma.array(a * 1.0),
    "frame": lambda a: pandas.DataFrame(a).astype({0: float, 1: bool, 2: "Int64"}),
    "nullable frame": lambda a: pandas.DataFrame(a).astype("Float32"),
    "frame with the names of methods": lambda a: pandas.DataFrame(a, columns=["detach", "nnz", "toarray", "points"]),
    "values of a dict": lambda a: dict(enumerate(a)).values(),
    "tensor": torch.tensor,
    "tensor with a gradient": lambda a: torch.tensor(a.T * 1.0, requires_grad=True).T,
    "bfloat16 tensor": lambda a: torch.tensor(a).bfloat16(),
    "list of tensors with gradients": lambda a: list(torch.tensor(a * 1.0, requires_grad=True)),
    "list of bfloat16 tensors": lambda a: list(torch.tensor(a).bfloat16()),
    "nested lists of tensors": lambda a: [list(row) for row in torch.tensor(a * 1.0, requires_grad=True)],
    "sparse matrix": scipy.sparse.csr_matrix,
    "sparse array": lambda a: scipy.sparse.coo_array(a.astype(np.float32)),
    "sparse tensor": lambda a: torch.tensor(a).to_sparse(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_answer_of_a_clean_array(form):
    points, clean = FORMS[form](BITS), minnorm.min_norm_point(BITS.astype(float))
    np.testing.assert_allclose(minnorm.min_norm_point(points).point, clean.point, atol=1e-15)
    assert minnorm.closest_pair(np.zeros((1, 4)), points).distance == pytest.approx(distance(BITS), rel=1e-14)
    assert minnorm.contains(points, points).all()


def test_a_memory_mapped_file_is_read_in_place(rng, tmp_path):
    points = cloud(rng, 100_000, 8, 6).astype(np.float32)
    np.save(tmp_path / "points.npy", points)
    mapped = np.load(tmp_path / "points.npy", mmap_mode="r")
    tracemalloc.start()
    r = minnorm.min_norm_point(mapped)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert r.distance == minnorm.min_norm_point(points).distance and peak < points.nbytes / 20


def test_a_broadcast_row_is_one_point():
    assert minnorm.min_norm_point(np.broadcast_to([3.0, 0, 0, 4], (5000, 4))).distance == 5


@pytest.mark.parametrize("points, error, words", [
    ([[1j, 2]], TypeError, "complex; pass .real"),
    (torch.ones(2, 2, dtype=torch.complex64), TypeError, "complex"),
    ([[1, 2], [3]], ValueError, "ragged; give every row"),
    ([["1", "2"]], TypeError, "text; drop"),
    (pandas.DataFrame({"x": [1.0], "name": ["a"]}), TypeError, "text; drop"),
    (np.ma.masked_equal([[1.0, 2]], 2), ValueError, "masked entries; drop"),
    (list(np.ma.masked_equal([[1.0, 2]], 2)), ValueError, "masked entries; drop"),
    ([[1.0, np.ma.masked]], ValueError, "masked entries; drop"),
    (scipy.sparse.csr_matrix((20_000, 20_000)), ValueError, "sparse with shape .* over the limit"),
    ([torch.ones(2), torch.ones(3)], ValueError, "ragged"),
    ([1.0, 2.0], ValueError, r"one-dimensional; use reshape\(1, -1\)"),
    (np.ones((2, 2, 2)), ValueError, "3 dimensions; reshape"),
    ([[1, None]], TypeError, "NoneType values; drop"),
    (pandas.DataFrame({"x": [1, None]}, dtype="Int64"), ValueError, "NaN at row 1, column 0"),
    ([[1, object()]], TypeError, "object values; give real numbers"),
    ({"x": [1, 2]}, TypeError, "must be an array of numbers, not dict"),
    ({1.0, 2.0}, TypeError, "must be an array of numbers, not set"),
    (None, TypeError, "must be an array of numbers, not NoneType"),
    ([], ValueError, "empty"),
    (np.ones((0, 3)), ValueError, "empty"),
    (np.ones((3, 0)), ValueError, "empty"),
    (torch.ones(2, 2, device="meta"), TypeError, r"call \.cpu\(\)"),
    ([[1, np.inf]], ValueError, "infinity at row 0, column 1"),
])
def test_unusable_input_names_the_cause_and_the_remedy(points, error, words):
    with pytest.raises(error, match=f"points: .*{words}"):
        minnorm.min_norm_point(points)


@pytest.mark.parametrize("options", [{}, {"cutoff": 1e9}, {"threads": 2}, {"method": "recursive"}])
@pytest.mark.parametrize("centre", [0, 9])
@pytest.mark.parametrize("shape", [(20, 3), (300_000, 9), (4, 5000)])
def test_a_nan_far_from_the_answer_is_found(rng, shape, centre, options):
    points = cloud(rng, *shape, centre)
    points[-2] = 1e3
    points[-2, 2] = np.nan
    with pytest.raises(ValueError, match=f"NaN at row {len(points) - 2}, column 2"):
        minnorm.min_norm_point(points, **options)


@pytest.mark.parametrize("options, error, words", [
    ({"method": "fast"}, ValueError, "method"),
    ({"tol": -1}, ValueError, "tol"),
    ({"tol": "small"}, TypeError, "tol"),
    ({"threads": 0}, ValueError, "threads"),
    ({"threads": 10**30}, ValueError, "threads"),
    ({"max_iterations": 1.5}, TypeError, "max_iterations"),
    ({"max_depth": 2}, ValueError, "must be recursive"),
    ({"cutoff": np.nan}, ValueError, "cutoff"),
    ({"warm_start": [0]}, TypeError, "warm_start"),
    ({"tolerance": 1e-3}, TypeError, "unexpected keyword 'tolerance'"),
    ({"pose_p": (np.eye(3), None)}, ValueError, "pose_p's rotation: has shape"),
    ({"pose_q": (None, [0, 0, np.nan, 0])}, ValueError, "translation of q: NaN at entry 2"),
    ({"pose_p": np.ones((5, 5))}, ValueError, "homogeneous"),
    ({"start": ([1] * 5, [1] * 5)}, ValueError, "sum to one"),
])
def test_a_bad_option_is_named(options, error, words):
    with pytest.raises(error, match=words):
        minnorm.closest_pair(BITS, BITS, **options)


def test_mismatched_dimensions_are_named():
    with pytest.raises(ValueError, match="q: has 3 columns where 4 are expected"):
        minnorm.closest_pair(BITS, BITS[:, :3])


TRIANGLE = np.array([[3.0, -1], [3, 2], [6, 0]])


def test_iterators_and_a_convex_hull_give_their_points():
    for form in iter(TRIANGLE), zip(*TRIANGLE.T), (map(float, row) for row in TRIANGLE), ConvexHull(TRIANGLE):
        assert minnorm.min_norm_point(form).dense_weights() == pytest.approx([2 / 3, 1 / 3, 0])
    shapes = (TRIANGLE + [0, 5 * i] for i in range(3))
    assert minnorm.closest_pairs(shapes, itertools.combinations(range(3), 2)).distances == pytest.approx([2, 7, 2])


def test_one_point_may_be_a_vector_where_the_dimension_is_known():
    assert minnorm.closest_pair([0, 0], TRIANGLE).distance == minnorm.closest_pair(TRIANGLE, (0, 0)).distance == 3
    assert minnorm.contains(minnorm.prepare(TRIANGLE), np.array([4, 0])).tolist() == [True]
    assert minnorm.project([[0], [1]], [-2, 0.5, 4]).distances.tolist() == [2, 0, 3]
    assert minnorm.closest_pairs([[0, 0], TRIANGLE], [(0, 1)]).distances.tolist() == [3]
    assert minnorm.cast([0, 0], [4, 0], [2, 0]).time == 2
    assert minnorm.project_cone(np.eye(2), [3, -4]).distances.tolist() == [4]
    assert minnorm.project_cone_gram(np.eye(2), [3, -4], 25).distances == pytest.approx([4])
    with pytest.raises(ValueError, match="q: is a vector of 3 numbers where a point has 2"):
        minnorm.closest_pair(TRIANGLE, [1, 2, 3])


def test_frames_are_matched_by_their_names_in_the_order_of_the_first():
    hull, query = pandas.DataFrame(TRIANGLE, columns=["x", "y"]), pandas.DataFrame({"y": [0.0], "x": [1.0]})
    for shape in hull, minnorm.prepare(hull), pickle.loads(pickle.dumps(minnorm.prepare(hull))):
        result = minnorm.closest_pair(shape, query)
        assert result.point_q.tolist() == [1, 0] and minnorm.verify(result, shape, query)
        assert minnorm.project(shape, query.iloc[0]).distances.tolist() == [2]
        assert minnorm.closest_pairs([shape, query], [(0, 1)]).distances.tolist() == [2]
    assert minnorm.closest_pair(query, hull).point_q == pytest.approx([0, 3])
    assert minnorm.cast(query, hull, pandas.Series({"x": 1, "y": 0})).time == 2
    assert minnorm.project_cone(hull, query).distances.tolist() == [0]
    assert minnorm.min_norm_polyhedron(hull[:1], [-9], target=query.iloc[0]).point.tolist() == [1, 0]
    assert minnorm.closest_pair(hull, query.set_axis(["u", "v"], axis=1)).point_q.tolist() == [0, 1]
    with pytest.raises(ValueError, match="q: was prepared with its columns in another order"):
        minnorm.closest_pair(query, minnorm.prepare(hull))
    with pytest.raises(ValueError, match="q: .* repeats a name"):
        minnorm.closest_pair(hull[["x", "x", "y"]], hull[["y", "x", "x"]])


@pytest.mark.parametrize("dtype", ["Float64", "Int32", "float64[pyarrow]"])
def test_a_nullable_frame_is_read_without_an_object_for_each_number(dtype):
    if "pyarrow" in dtype:
        pytest.importorskip("pyarrow")
    frame = pandas.DataFrame(np.full((50_000, 4), 1000)).astype(dtype)
    tracemalloc.start()
    r = minnorm.min_norm_point(frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert r.distance == 2000 and peak < 2.5 * 8 * frame.size


def test_help_explains_every_field_of_a_result():
    results = minnorm.closest_pair(BITS, BITS), minnorm.cast(BITS, BITS, [1] * 4), minnorm.min_norm_polyhedron([1], 1)
    for result in *results, minnorm.min_norm_point(BITS):
        text = pydoc.render_doc(type(result))
        assert all(getattr(type(result), name).__doc__ in text for name in result.__getstate__().keys() - {"counts"})
    for batch in minnorm.project(BITS, BITS), minnorm.closest_pairs([BITS], [(0, 0)]):
        assert all(name in type(batch).__doc__ for name in vars(batch))
