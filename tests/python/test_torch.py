"""minnorm.torch. No accelerator is at hand, so the path by way of the Gram matrix runs on CPU tensors."""

import subprocess
import sys

import numpy as np
import pytest
import torch
from minnorm._torch import updates
from minnorm.torch import distance, mgda, upgrad
from numpy.testing import assert_allclose

from references import nearest, non_negative_least_squares

needs_func = pytest.mark.skipif(not hasattr(torch, "func"), reason="torch.func came with PyTorch 2")


def tensor(array, dtype=torch.float64):
    return torch.tensor(np.array(array), dtype=dtype, requires_grad=True)


def by_definition(method, rows):
    if method is mgda:
        return nearest(rows)
    return np.mean([row + non_negative_least_squares(rows.T, -row) @ rows if row.any() else row for row in rows], 0)


@pytest.mark.parametrize("shape_p, shape_q", [((5, 3), (4, 3)), ((2, 3, 4, 6), (3, 7, 6)), ((2, 1, 2), (1, 1, 2))])
def test_the_distance_passes_gradcheck(rng, shape_p, shape_q):
    p, q = tensor(rng.normal(4, 1, shape_p)), tensor(rng.standard_normal(shape_q))
    assert distance(p, q).shape == shape_p[:-2]
    assert torch.autograd.gradcheck(distance, (p, q)) and torch.autograd.gradcheck(distance, (p,))


def test_a_depth_and_a_pose_have_gradients(rng):
    p, q = tensor(rng.standard_normal((9, 2))), tensor(rng.standard_normal((8, 2)))

    def depth(angle, shift):
        turn = torch.stack([angle.cos(), angle.sin(), -angle.sin(), angle.cos()]).reshape(2, 2)
        return distance(p @ turn + shift, q, signed=True)

    pose = tensor(0.3), tensor([0.1, 0.2])
    assert depth(*pose) < 0 and torch.autograd.gradcheck(depth, pose)


@pytest.mark.parametrize("dtype", [torch.float32, torch.bfloat16])
def test_contact_gives_zero_with_no_gradient_in_the_inputs_type(dtype):
    p = tensor([[[-1], [1]], [[2], [3]]], dtype)
    found = distance(p)
    found.sum().backward()
    assert found.dtype == p.grad.dtype == dtype and found.tolist() == [0, 2] and p.grad.ravel().tolist() == [0, 0, 1, 0]


def test_a_second_derivative_is_refused_and_one_by_the_incoming_gradient_is_right():
    p = tensor([[3, 4]])
    with pytest.raises(NotImplementedError, match="distance has no second derivatives"):
        torch.autograd.functional.hessian(distance, p)
    with pytest.raises(NotImplementedError, match="distance has no second derivatives"):
        torch.autograd.grad(distance(p) ** 2, p, create_graph=True)[0].square().sum().backward()
    assert torch.autograd.functional.jvp(distance, p, torch.ones_like(p))[1].item() == pytest.approx(1.4)


@needs_func
def test_function_transforms_agree_with_autograd(rng):
    p, q = tensor(rng.normal(4, 1, (5, 2, 6, 3))), tensor(rng.standard_normal((4, 3)))
    by_autograd = torch.autograd.functional.jacobian(distance, (p, q))
    torch.testing.assert_close(torch.func.jacrev(distance, (0, 1))(p, q), by_autograd)
    torch.testing.assert_close(torch.vmap(distance, (1, None))(p, q), distance(p, q).T)
    torch.testing.assert_close(torch.vmap(distance, (None, 0))(p, q[:, None])[2], distance(p, q[2:3]))
    each = torch.vmap(torch.func.grad(distance, 1), (0, None))(p[:, 0], q)
    torch.testing.assert_close(each, by_autograd[1][:, 0])
    with pytest.raises(NotImplementedError, match="distance has no"):
        torch.func.hessian(distance)(q + 9)


@needs_func
@pytest.mark.parametrize("method", [mgda, upgrad])
def test_updates_take_the_dict_of_jacrev_and_may_be_mapped(rng, method):
    parameters = {"weight": tensor(rng.standard_normal((3, 4))), "bias": tensor(0.5)}
    jacobian = torch.func.jacrev(lambda it: (it["weight"].sum(1) + it["bias"]).sin())(parameters)
    rows = torch.cat([it.reshape(3, -1) for it in jacobian.values()], 1).detach()
    update = method(jacobian)
    assert {name: it.shape for name, it in update.items()} == {name: it.shape for name, it in parameters.items()}
    torch.testing.assert_close(torch.cat([it.ravel() for it in update.values()]), method(rows))
    torch.testing.assert_close(torch.vmap(method)(torch.stack([rows, rows.exp()]))[1], method(rows.exp()))


def test_a_dict_for_each_task_may_leave_out_a_layer():
    update = mgda([{"a": torch.ones(1)}, {"a": -torch.ones(1), "b": torch.ones(1)}])
    assert_allclose(torch.cat([update["a"], update["b"]]), [0.2, 0.4], atol=1e-6)


def test_preferences_weigh_the_projections(rng):
    rows, preferences = rng.standard_normal((5, 4)), np.array([0.5, 0, 2, 1, 0.1])
    projections = [row + non_negative_least_squares(rows.T, -row) @ rows for row in rows]
    assert_allclose(upgrad(tensor(rows), tensor(preferences)), preferences @ projections, atol=1e-6)


@pytest.mark.parametrize("switch", [
    "torch.set_float32_matmul_precision('high')",
    "torch.backends.cuda.matmul.allow_tf32 = True",
    "torch.backends.fp32_precision = 'tf32'",
])
def test_reduced_matrix_precision_leaves_exact_products_their_updates(switch):
    subprocess.run([sys.executable, "-c", f"""
import minnorm.torch, torch
{switch}
assert minnorm.torch.upgrad(torch.tensor([[32.0, 1], [-32, 1], [1, -8]])).abs().max() < 1e-2
assert minnorm.torch.mgda(torch.tensor([[1.0, 0], [-1, 1]])).allclose(torch.tensor([0.2, 0.4]))
"""], check=True)


def test_an_empty_batch_has_no_distances():
    p = torch.ones(0, 2, 3, requires_grad=True)
    distance(p).sum().backward()
    assert p.grad.shape == p.shape


@pytest.mark.parametrize("method", [mgda, upgrad])
@pytest.mark.parametrize("dtype, tolerance", [(torch.float64, 1e-7), (torch.float32, 2e-3), (torch.bfloat16, 1e-2)])
@pytest.mark.parametrize("kind", ["plain", "zero", "duplicate", "opposed", "more tasks than columns", "all zero"])
def test_an_update_is_what_its_definition_gives(rng, method, dtype, tolerance, kind):
    rows = rng.standard_normal((70, 9) if kind.startswith("more") else (7, 40)) + 0.3
    rows[0] = {"zero": 0, "duplicate": rows[1], "opposed": -rows[1]}.get(kind, rows[0])
    jacobian = tensor(rows * (kind != "all zero"), dtype)
    update = method(jacobian)
    assert update.dtype == dtype and not update.requires_grad
    assert_allclose(update.double(), by_definition(method, jacobian.detach().double().numpy()), atol=tolerance)


@pytest.mark.parametrize("method", [mgda, upgrad])
@pytest.mark.parametrize("factor", [2.0**-100, 2.0**100])
def test_gradients_whose_squares_are_out_of_range_work(rng, method, factor):
    jacobian = tensor(rng.standard_normal((5, 30)), torch.float32)
    assert_allclose(method(jacobian * factor) / factor, method(jacobian), atol=1e-6)


@pytest.mark.parametrize("method", [mgda, upgrad])
def test_layers_keep_their_shapes_types_and_layouts(method, monkeypatch):
    torch.manual_seed(0)
    monkeypatch.setattr(updates, "_BLOCK", 30)
    tasks = [[torch.randn(2, 3, 4, 4).to(memory_format=torch.channels_last), torch.randn(5).double(), None,
              torch.randn(3, 2).to_sparse(1), torch.randn(())] for _ in range(3)]
    tasks[1][1] = torch.zeros(5).double()
    flat = torch.stack([torch.cat([it.to_dense().ravel() for it in task if it is not None]) for task in tasks])
    tasks[1][1] = None
    kernel, bias, unused, table, scalar = method(tasks)
    assert kernel.is_contiguous(memory_format=torch.channels_last) and bias.dtype == torch.float64
    assert unused is None and table.sparse_dim() == 1 and scalar.shape == ()
    assert_allclose(torch.cat([it.to_dense().ravel() for it in (kernel, bias, table, scalar)]), method(flat), atol=1e-5)
    assert_allclose(method(list(flat)), method(flat))


@pytest.mark.parametrize("method", [mgda, upgrad])
def test_only_a_float32_gram_matrix_comes_to_the_host_even_under_autocast(rng, method, monkeypatch):
    jacobian, fetched, fetch = tensor(rng.standard_normal((6, 500)), torch.bfloat16), [], updates.on_host
    expected = method(jacobian)
    monkeypatch.setattr(updates, "on_host", lambda it: fetched.append((it.shape, it.dtype)) or fetch(it))
    with torch.autocast("cpu"):
        assert torch.equal(method(jacobian), expected)
    assert fetched == [((6, 6), torch.float32)]


@pytest.mark.parametrize("call, kind, words", [
    (lambda: mgda(tensor([[1, 2], [3, 4], [np.nan, 0]])), ValueError, "task 2 holds NaN"),
    (lambda: upgrad([[torch.ones(2)], [torch.ones(2) / 0]]), ValueError, "task 1 holds NaN or infinity"),
    (lambda: mgda([[torch.ones(2)], [torch.ones(3)]]), ValueError, "layer 0: differs"),
    (lambda: mgda([[torch.ones(2)], []]), ValueError, "numbers of layers"),
    (lambda: mgda(torch.ones(3)), ValueError, "one row per task"),
    (lambda: mgda(torch.ones(3, 2, dtype=torch.int32)), TypeError, "floating-point"),
    (lambda: mgda({"a": torch.ones(2, 3), "b": torch.ones(3)}), ValueError, "layers differ in their first axis"),
    (lambda: upgrad(torch.eye(2), [1, 2, 3]), ValueError, "preferences: has shape"),
    (lambda: upgrad(torch.eye(2), [1, -1]), ValueError, "preferences: must be finite and not negative"),
    (lambda: distance(tensor([[1, np.nan]])), ValueError, r"p: NaN or infinity at \(0, 1\)"),
    (lambda: distance(torch.ones(2, 3), torch.ones(2, 4)), ValueError, "q: has 4 columns"),
    (lambda: distance(torch.ones(3)), ValueError, "last two axes"),
])
def test_bad_input_names_its_cause(call, kind, words):
    with pytest.raises(kind, match=words):
        call()
