"""Poses in the forms that people have."""

import minnorm
import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose
from scipy.spatial import transform

TURN, SHIFT = transform.Rotation.from_rotvec([0.3, -0.5, 0.9]), np.array([4.0, 0.3, 0.2])
R, POINT = TURN.as_matrix(), np.array([[1.0, 2, 3]])
WHOLE = np.block([[R, SHIFT[:, None]], [np.eye(1, 4, 3)]])


def rigid(matrices):
    if not hasattr(transform, "RigidTransform"):
        pytest.skip("this SciPy has no RigidTransform")
    return transform.RigidTransform.from_matrix(matrices)


FORMS = {
    "rotation and translation": lambda: (TURN, SHIFT),
    "rigid transform": lambda: rigid(WHOLE),
    "list": lambda: [R, SHIFT],
    "nested lists": lambda: [R.tolist(), SHIFT.tolist()],
    "flat rotation": lambda: (R.ravel(), SHIFT),
    "column": lambda: (R, SHIFT[:, None]),
    "three rows": lambda: WHOLE[:3],
    "twelve numbers": lambda: WHOLE[:3].ravel().tolist(),
    "sixteen numbers": lambda: tuple(WHOLE.ravel()),
    "column-major": lambda: np.asfortranarray(WHOLE),
    "tensor": lambda: torch.tensor(WHOLE),
    "noisy last row": lambda: WHOLE + np.outer([0, 0, 0, 1], [1e-17, -3e-16, 2e-8, 1e-7]),
}
STACKS = {
    "matrices": lambda n: np.array([WHOLE] * n),
    "three rows": lambda n: np.array([WHOLE[:3]] * n),
    "flat": lambda n: np.array([WHOLE.ravel()] * n),
    "tensor": lambda n: torch.tensor(np.array([WHOLE] * n)),
    "rigid transforms": lambda n: rigid([WHOLE] * n),
    "two arrays": lambda n: (np.array([R] * n), np.array([SHIFT] * n)),
    "two lists": lambda n: [[R] * n, [SHIFT] * n],
    "flat rotations": lambda n: (np.array([R.ravel()] * n), np.array([SHIFT] * n)),
    "rotations and translations": lambda n: (transform.Rotation.from_matrix([R] * n), [SHIFT] * n),
    "iterator": lambda n: zip([R] * n, [SHIFT] * n),
    "tuple of pairs": lambda n: ((R, SHIFT),) * n,
    "tuple of matrices": lambda n: (WHOLE,) * n,
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_moves_a_point_alike(form):
    assert_allclose(minnorm.min_norm_point(POINT, pose=FORMS[form]()).point, R @ POINT[0] + SHIFT, atol=1e-14)


@pytest.mark.parametrize("count", [1, 2, 3, 4, 9])
@pytest.mark.parametrize("form", STACKS)
def test_every_stack_moves_each_shape_alike(form, count):
    batch = minnorm.closest_pairs([POINT] * count, [(0, count - 1)], STACKS[form](count))
    assert_allclose([batch.points_p[0], batch.points_q[0]], [R @ POINT[0] + SHIFT] * 2, atol=1e-14)


def test_a_rotation_or_translations_may_stand_alone():
    for pose in TURN, R, R.ravel():
        assert_allclose(minnorm.min_norm_point(POINT, pose=pose).point, R @ POINT[0], atol=1e-14)
    assert minnorm.closest_pairs([POINT] * 2, [(0, 1)], (None, [[0, 0, 0], [3, 4, 0]])).distances.tolist() == [5]


def test_two_rows_are_a_matrix_and_not_a_pair():
    assert minnorm.min_norm_point([[1, 0]], pose=[[0, -1, 3], [1, 0, 3]]).point.tolist() == [3, 4]
    assert minnorm.min_norm_point([[1]], pose=[[2, 3], [0, 1]]).point.tolist() == [5]


@pytest.mark.parametrize("pose, words", [
    (TURN.as_quat(), "ambiguous as a quaternion.*Rotation.from_quat"),
    ((TURN.as_quat(), SHIFT), "rotation: is ambiguous as a quaternion"),
    (np.r_[SHIFT, TURN.as_quat()], "ambiguous as a quaternion"),
    (SHIFT, r"ambiguous as a vector; pass \(None, vector\)"),
    (WHOLE.T, "last row.*is it transposed"),
    (np.eye(4) + 1e-9 * np.eye(4, k=-3), "is it transposed"),
    (WHOLE + 0.1 * np.eye(4, k=-3), r"last row.*not \[0.1, 0.0, 0.0, 1.0\]$"),
    (WHOLE * [[1], [1], [1], [np.nan]], r"last row.*nan\]$"),
    (np.eye(5), r"has shape \(5, 5\) where \(4, 4\) or"),
])
def test_a_bad_or_ambiguous_pose_names_its_cause(pose, words):
    with pytest.raises(ValueError, match=f"^pose.*{words}"):
        minnorm.min_norm_point(POINT, pose=pose)


def test_a_bad_pose_in_a_stack_is_named():
    with pytest.raises(ValueError, match=r"poses\[1\]: the last row"):
        minnorm.closest_pairs([POINT] * 3, [(0, 1)], np.array([WHOLE, WHOLE.T, WHOLE]))
    with pytest.raises(ValueError, match="ambiguous as a quaternion"):
        minnorm.closest_pairs([POINT] * 3, [(0, 1)], ([TURN.as_quat()] * 3, [SHIFT] * 3))
