"""Input as people have it, and what they are told about input that cannot be used."""

import tracemalloc

import minnorm
import numpy as np
import pandas
import pytest
import scipy.sparse
import torch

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
