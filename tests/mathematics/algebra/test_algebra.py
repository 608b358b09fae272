import pickle
from fractions import Fraction
from random import Random

import numpy as np
import pytest
import sympy
from helpers import KNOWN, dense
from hypothesis import given
from hypothesis import strategies as st

import ejacheck as eja
from ejacheck.mathematics.algebra.cayley_dickson import multiplication
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.algebra.tensors import random_element
from ejacheck.strategies import algebras, bases, elements

MAKERS = {
    "spin": eja.spin,
    "real": eja.real_symmetric,
    "complex": eja.complex_hermitian,
    "quaternion": eja.quaternion_hermitian,
    "octonion": eja.octonion_hermitian,
}


def times(a, b):
    return np.einsum("a,b,abc->c", a, b, multiplication(len(a)))


def test_quaternions_agree_with_sympy():
    a, b = [1, 2, 3, 5], [-7, 11, 13, 17]
    q = sympy.Quaternion(*a) * sympy.Quaternion(*b)
    assert times(a, b).tolist() == [q.a, q.b, q.c, q.d]


def test_octonions_compose_and_are_not_associative():
    a, b, c = np.random.default_rng(0).integers(-9, 9, (3, 8))
    assert times(a, b) @ times(a, b) == (a @ a) * (b @ b)
    assert (times(times(a, a), b) == times(a, times(a, b))).all()
    assert (times(times(a, b), c) != times(a, times(b, c))).any()


@pytest.mark.parametrize("family", MAKERS)
@pytest.mark.parametrize("size", [0, 1, 2, 3])
def test_small_cases(family, size):
    V = MAKERS[family](size)
    assert (eja.rank(V), V.dim) == KNOWN[family](size)
    assert V.table.shape == (V.dim,) * 3
    assert eja.check(V).euclidean
    assert eja.eigenvalues(V, V.unit) == [1] * eja.rank(V)
    assert len(eja.algorithm1(V).coefficients) == eja.rank(V)


@pytest.mark.parametrize("order", [3, 9])  # the larger is multiplied without a table
def test_complex_product_is_the_symmetrised_matrix_product(order):
    V, random = eja.complex_hermitian(order), np.random.default_rng(0)
    A = random.integers(-5, 5, (2, order, order)) + 1j * random.integers(-5, 5, (2, order, order))
    X, Y = A + A.conj().transpose(0, 2, 1)
    x, y = eja.pack(V, X), eja.pack(V, Y)
    assert np.array_equal(eja.unpack(V, V.product(x, y)), (X @ Y + Y @ X) / 2)
    assert np.array_equal(V.operator(x) @ y, V.product(x, y))
    assert V.inner(x, y) == np.trace(X @ Y).real


def test_the_standard_basis_runs_along_the_rows():
    V = eja.real_symmetric(3)
    assert eja.unpack(V, [1, 2, 3, 4, 5, 6]).tolist() == [[1, 2, 3], [2, 4, 5], [3, 5, 6]]
    assert np.diagonal(V.gram).tolist() == [1, 2, 2, 1, 2, 1]
    assert eja.unpack(eja.complex_hermitian(2), [0, 0, 1, 0]).tolist() == [[0, 1j], [-1j, 0]]


@given(algebras(max_dim=12), st.data())
def test_a_change_of_basis_is_an_isomorphism(V, data):
    B = data.draw(bases(V))
    W = V.change_basis(B)
    x, y = data.draw(elements(W)), data.draw(elements(W))
    assert (B @ W.product(x, y) == V.product(B @ x, B @ y)).all()
    assert W.inner(x, y) == V.inner(B @ x, B @ y)
    assert (B @ W.unit == V.unit).all()


def test_sums_of_changed_and_bare_summands():
    first, second = dense(eja.spin(3)), eja.Algebra.from_table(eja.real_symmetric(2).table)
    V = eja.direct_sum(first, second)
    assert (V.table[:3, :3, :3] == first.table).all()
    assert (V.table[3:, 3:, 3:] == second.table).all()
    assert not V.table[:3, 3:].any()
    assert V.blocks == ()
    assert eja.direct_sum().dim == 0


def test_exact_in_exact_out_and_floats_in_floats_out():
    V = eja.spin(2)
    assert {type(v) for v in V.product([1, "1/2"], [sympy.Rational(1, 3), np.int32(2)])} == {
        Fraction
    }
    assert V.product([1, 0.5], [1, 2]).dtype == float


def test_large_blocks_need_no_table():
    V = eja.direct_sum(eja.real_symmetric(60), eja.spin(1000))
    x = np.arange(V.dim, dtype=float)
    assert (V.product(V.unit, x) == x).all()
    with pytest.raises(eja.TooLargeError, match="dimension 2830"):
        _ = V.table
    assert np.allclose(eja.project(eja.spin(600), np.eye(600)[1])[:3], [0.5, 0.5, 0])


def test_algebras_pickle_and_tables_cannot_be_changed():
    V = dense(eja.albert())
    eja.algorithm1(V)
    assert pickle.loads(pickle.dumps(V)) == V != eja.albert()
    with pytest.raises(ValueError, match="read-only"):
        V.table[0, 0, 0] = 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: eja.spin(-1), "at least 0"),
        (lambda: eja.spin(2.0), "must be an integer"),
        (lambda: eja.octonion_hermitian(4), "not a Jordan algebra"),
        (lambda: eja.direct_sum([eja.spin(2)]), "direct_sum takes an algebra, not list"),
        (lambda: eja.Algebra.from_table([[[1], [1, 2]]]), "ragged"),
        (lambda: eja.Algebra.from_table([[1]]), r"shape \(1, 1\)"),
        (lambda: eja.Algebra.from_table(7), r"shape \(\), where \(1, 1, 1\) is needed"),
        (lambda: eja.Algebra.from_table([[[float("nan")]]]), r"table\[0\]\[0\]\[0\]: nan"),
        (lambda: eja.Algebra.from_table([[["1/0"]]]), "not a finite real"),
        (lambda: eja.Algebra.from_table([[[1j]]]), "not a finite real"),
        (lambda: eja.Algebra.from_table([[[1]]], gram=[1, 2]), "gram has shape"),
        (lambda: eja.spin(2).change_basis([[1, 2], [2, 4]]), "dependent"),
        (lambda: eja.spin(2).change_basis([[0.1, 0.3], [0.2, 0.1 * 6]]), "dependent"),
        (lambda: eja.spin(2).product([1], [1, 2]), "x has shape"),
        (lambda: eja.trace([1], [1]), "takes an algebra"),
        (lambda: eja.Algebra.from_table([[[0]]]).unit, "no unit"),
        (lambda: eja.pack(eja.real_symmetric(2), [[1, 2], [3, 4]]), "not Hermitian"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(eja.EjacheckError, match=message):
        call()


def test_the_unit_is_found_where_the_first_point_tried_is_singular():
    a, b = random_element(2, 200, Random(0)).fractions()
    V = eja.orthant(2).change_basis([[1, 0], [b, -a]]).bare()  # (a, b) becomes (a, 0)
    assert not eja.det(V, [a, b])
    assert V.unit.tolist() == [1, (b - 1) / a]


def test_the_trace_form_of_a_sum_too_large_for_a_table():
    """On a simple algebra, Tr L(x∘y) is (n/r) tr(x∘y)."""
    form = eja.direct_sum(eja.spin(499), eja.real_symmetric(2)).trace_form.floats
    assert np.array_equal(form, np.diag([499] * 499 + [1.5, 3, 1.5]))


def test_two_elements_share_a_frame_only_if_both_were_built_on_it():
    x, y = (Element.built(values, np.eye(2)) for values in ([1, 2], [3, 5]))
    assert x.shares_frame(y)
    assert not x.shares_frame(Element.built([1, 2], np.eye(2)[::-1]))
    assert not x.shares_frame(Element(y.coordinates))
