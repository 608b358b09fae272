"""Derivatives by automatic differentiation, as the PyTorch and JAX adapters take them."""

import numpy as np
import pytest

import ejacheck as eja


@pytest.mark.parametrize("package", ["torch", "jax"])
def test_a_derivative_through_eigh_is_nan_at_equal_eigenvalues(adapter, run, package):
    result = run(adapter(package, "automatic"), 30, ["derivatives.sqrt"], max_dim=3)
    failure = result.shrunk("derivatives.sqrt", "error")
    first, second = failure.case["inputs"]["x"]["eigenvalues"]
    assert (failure.message, first) == ("sqrt_derivative returned NaN", second)


@pytest.mark.parametrize("package", ["torch", "jax"])
def test_the_derivative_of_exp_at_the_unit(adapter, package):
    H = np.array([[1.0, 2], [2, 3]])
    given = eja.real_symmetric(2), np.eye(2), H
    library = adapter(package, "automatic")
    eja.expect(library, "exp_derivative", *given, returns=np.e * H, tolerance=1e-12)
