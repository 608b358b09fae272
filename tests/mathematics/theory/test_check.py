from fractions import Fraction
from itertools import permutations
from math import prod
from random import Random

import numpy as np
import pytest
from helpers import bare, dense, rotated
from hypothesis import given, settings
from hypothesis import strategies as st

import ejacheck as eja
from ejacheck.mathematics.arithmetic.conversion import array
from ejacheck.mathematics.arithmetic.modular import random_prime
from ejacheck.mathematics.theory.polynomials.jordan import linearised_identity_holds
from ejacheck.strategies import near_misses, simple_algebras

from_table = eja.Algebra.from_table
MIXED = eja.direct_sum(eja.spin(1), eja.spin(5), eja.complex_hermitian(3))
MIXED_NAMES = ["real(1)", "spin(5)", "complex(3)"]
STORED = {
    "float64": lambda T: T,
    "float32": np.float32,
    "8 decimals": lambda T: T.round(8),
    "6 significant digits": np.vectorize(lambda x: float(f"{x:g}")),
}


def names(verdict):
    return [factor.name for factor in verdict.factors]


def bumped(table, i, j, k, amount):
    table = table.copy()
    table[i, j, k] = table[j, i, k] = table[i, j, k] + amount
    return table


def assert_witnesses_are_true(verdict, table, gram=None):
    """Each side is worked out again from the table with plain arithmetic."""

    def times(x, y):
        return y @ np.tensordot(x, table, 1)

    sides = {
        "x∘y": lambda x, y: times(x, y),
        "y∘x": lambda x, y: times(y, x),
        "x∘(x²∘y)": lambda x, y: times(x, times(times(x, x), y)),
        "x²∘(x∘y)": lambda x, y: times(times(x, x), times(x, y)),
        "x²": lambda x: times(x, x),
        "e∘y": lambda e, y, x=None: times(e, y),
        "y∘e": lambda e, y, x=None: times(y, e),
        "y": lambda e, y, x=None: y,
        "⟨x, y⟩": lambda x, y: x @ gram @ y,
        "⟨y, x⟩": lambda x, y: y @ gram @ x,
        "⟨x, x⟩": lambda x: x @ gram @ x,
        "⟨x∘y, z⟩": lambda x, y, z: times(x, y) @ gram @ z,
        "⟨y, x∘z⟩": lambda x, y, z: y @ gram @ times(x, z),
    }
    assert {w.axiom for w in verdict.witnesses} == {
        a for a, ok in verdict.axioms.items() if ok is False
    }
    for witness in verdict.witnesses:
        for label, value in witness.sides.items():
            assert np.array_equal(sides[label](**witness.elements), value)
        if len(witness.sides) == 2:
            assert not np.array_equal(*witness.sides.values())
        if witness.axiom == "jordan_identity":
            assert [np.count_nonzero(x) for x in witness.elements.values()] <= [3, 1]


@pytest.mark.parametrize("change", [lambda V: V, dense, rotated])
@pytest.mark.parametrize(
    ("V", "name"),
    [
        (eja.real_symmetric(5), "real(5)"),
        (eja.quaternion_hermitian(3), "quaternion(3)"),
        (eja.spin(15), "spin(15)"),
    ],
)
def test_the_three_algebras_of_dimension_15(V, name, change):
    assert names(eja.check(bare(change(V)))) == [name]


def test_factors_that_split_only_over_the_reals():
    field = eja.spin_factor([[2]]).table  # ℚ(√2)
    table = np.einsum("abc,ijk->aibjck", field, eja.real_symmetric(3).table).reshape(12, 12, 12)
    assert names(eja.check(from_table(field))) == ["real(1)"] * 2
    assert names(eja.check(from_table(table))) == ["real(3)"] * 2


def test_factors_with_the_same_ratio_of_dimension_to_rank():
    V = eja.direct_sum(eja.spin(6), eja.real_symmetric(5), eja.complex_hermitian(3), eja.spin(6))
    assert names(eja.check(dense(V).bare())) == ["spin(6)", "spin(6)", "complex(3)", "real(5)"]


def test_the_kind_of_each_answer():
    kinds = {name: f.kind for name, f in eja.check(bare(MIXED)).findings.items()}
    assert kinds.pop("jordan_identity") == "probable, with error below 2^-126"
    assert set(kinds.values()) == {"proved"}
    assert {f.kind for f in eja.check(dense(MIXED), prove=True).findings.values()} == {"proved"}


def test_the_proof_sees_an_error_that_its_first_primes_divide():
    random = Random(0)
    slip = prod(random_prime(random) for _ in range(4))
    table = eja.real_symmetric(3).table
    assert linearised_identity_holds(array(table, "table"))
    assert not linearised_identity_holds(array(bumped(table, 1, 2, 4, slip), "table"))
    assert not eja.check(from_table(bumped(table, 1, 2, 4, slip))).axioms["jordan_identity"]


@settings(max_examples=60)
@given(simple_algebras(min_rank=3, max_dim=15), st.booleans(), st.data())
def test_one_wrong_entry_is_named_and_mended(V, with_gram, data):
    i, j, k = (data.draw(st.integers(0, V.dim - 1)) for _ in "ijk")
    table = bumped(V.table, i, j, k, data.draw(st.sampled_from([1, -3, Fraction(1, 10**40)])))
    verdict = eja.check(from_table(table, V.gram if with_gram else None))
    assert not verdict
    mends = [({r.i, r.j}, r.k, r.found, r.value) for r in verdict.repairs]
    assert mends == [({i, j}, k, table[i, j, k], V.table[i, j, k])]
    assert_witnesses_are_true(verdict, table, V.gram)


def test_an_entry_without_its_mirror():
    table = MIXED.table.copy()
    table[7, 9, 2] = 5
    verdict = eja.check(from_table(table))
    assert verdict.repairs == [(7, 9, 2, 5, 0, False)]
    assert_witnesses_are_true(verdict, table)


@pytest.mark.parametrize("square", [0, Fraction(-1, 100)])
def test_one_wrong_square_among_many_is_mended(square):
    """Every value keeps the Jordan identity here, and any positive one mends the table."""
    verdict = eja.check(eja.spin_factor(np.diag([1] * 19 + [square])))
    assert [(r[:3], r.value > 0) for r in verdict.repairs] == [((20, 20, 0), True)]


def test_a_witness_is_a_basis_vector_where_one_will_do():
    (witness,) = eja.check(from_table(eja.spin(2).table, np.diag([1, 2]))).witnesses
    assert witness.elements["x"].tolist() == [0, 1]  # L(e) is symmetric under any form


def test_two_wrong_entries_get_no_repair():
    assert eja.check(from_table(bumped(bumped(MIXED.table, 7, 8, 9, 1), 6, 9, 12, 1))).repairs == []


@pytest.mark.slow
@settings(max_examples=30)
@given(near_misses())
def test_near_misses_are_rejected_with_true_witnesses(miss):
    V = miss.algebra
    verdict = eja.check(V)
    assert verdict.euclidean is False
    assert miss.axioms.items() <= verdict.axioms.items()
    assert_witnesses_are_true(verdict, V.table, V.gram)


@pytest.mark.parametrize(
    ("V", "reason", "radical"),
    [
        (eja.spin_factor([[1, 1], [1, 1]]), "nilpotent", [[0, -1, 1]]),
        (eja.spin_factor([[1, 2], [2, 1]]), "complex eigenvalue", []),
        (eja.symmetrised(eja.matrix_algebra(2)), "Jordan block", []),
        (eja.spin_factor([[1, 1], [1, 1 - Fraction(1, 10**40)]]), "complex eigenvalue", []),
    ],
)
def test_why_a_jordan_algebra_is_not_euclidean(V, reason, radical):
    verdict = eja.check(V)
    assert (verdict.rank, verdict.factors, verdict.radical.tolist()) == (2, None, radical)
    assert [w.reason for w in verdict.witnesses] == [reason]


def test_a_form_that_is_only_just_definite():
    assert eja.check(eja.spin_factor([[1, 1], [1, 1 + Fraction(1, 10**40)]]))


@pytest.mark.parametrize("scale", [Fraction(1, 1000), 1, 1000])
@pytest.mark.parametrize("b", [9, 11])
def test_the_scale_of_a_form_does_not_change_its_sign(scale, b):
    V = eja.spin_factor(np.array([[10, b], [b, 10]]) * scale)
    gram = np.array([[1 / Fraction(scale), 0, 0], [0, 10, b], [0, b, 10]]) * scale / 1000
    assert eja.check(from_table(V.table, gram)).euclidean == (b < 10)


def test_a_positive_form_does_not_make_an_algebra_jordan():
    table = np.zeros((3, 3, 3), dtype=object)  # the Norton–Sakuma algebra of type 2A
    for i, j in np.ndindex(3, 3):
        table[i, j] = (
            np.eye(3, dtype=int)[i]
            if i == j
            else [Fraction(1 if k in (i, j) else -1, 8) for k in range(3)]
        )
    axioms = {"commutative": True, "jordan_identity": False, "unit": True, "inner_product": True}
    assert eja.check(from_table(table)).axioms == axioms


def test_an_inner_product_is_found_where_the_trace_form_fails():
    """With bᵢ∘bⱼ = δᵢⱼe + Σ cᵢⱼₖbₖ for a symmetric c, the dot product is associative."""
    c = np.random.default_rng(0).integers(-2, 3, (3, 3, 3))
    table = eja.spin(4).table.astype(int)
    table[1:, 1:, 1:] = sum(c.transpose(order) for order in permutations(range(3)))
    traces = np.einsum("ijk,klm,mnn->ijl", table, table, table)  # Tr L((bᵢ∘bⱼ)∘bₗ)
    assert (traces != traces.transpose(0, 2, 1)).any()
    axioms = {"commutative": True, "jordan_identity": False, "unit": True, "inner_product": True}
    assert eja.check(from_table(table)).axioms == axioms


@pytest.mark.parametrize(
    "table",
    [[[[0]]], [[[1, 0], [0, "1/2"]], [[0, "1/2"], [0, 0]]], [[[1, 0], [0, 1]], [[0, 0], [0, 0]]]],
)
def test_no_unit(table):
    verdict = eja.check(from_table(table))
    assert (verdict.axioms["unit"], verdict.rank) == (False, None)
    assert_witnesses_are_true(verdict, from_table(table).table)


@pytest.mark.parametrize("V", [eja.real_symmetric(2), eja.real_symmetric(5)])
@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda G: np.eye(len(G), dtype=int), "not associative"),
        (lambda G: -G, "not positive"),
        (lambda G: G + np.eye(len(G), k=1, dtype=int), "not symmetric"),
    ],
)
def test_a_wrong_gram_matrix(V, spoil, reason):
    verdict = eja.check(from_table(V.table, spoil(V.gram)))
    assert [w.reason for w in verdict.witnesses] == [reason]
    assert_witnesses_are_true(verdict, V.table, spoil(V.gram))


@pytest.mark.parametrize(("axes", "order"), [("kij", (2, 0, 1)), ("ikj", (0, 2, 1))])
def test_another_order_of_axes_is_suggested(axes, order):
    assert eja.check(from_table(eja.real_symmetric(2).table.transpose(order))).axes == axes


# Floats


@pytest.mark.parametrize("source", STORED)
@pytest.mark.parametrize("condition", [1, 10])
def test_rounded_tables_need_no_flag(source, condition):
    V = rotated(MIXED, condition=condition)
    verdict = eja.check(from_table(STORED[source](V.table), STORED[source](V.gram)))
    assert (verdict.arithmetic, verdict.precision.source) == ("float", source)
    assert (verdict.rank, names(verdict)) == (6, MIXED_NAMES)


@pytest.mark.parametrize("source", list(STORED)[:3])
@pytest.mark.parametrize("V", [MIXED, eja.real_symmetric(10)])
def test_a_float_entry_off_by_a_thousandth(source, V):
    table = rotated(V).table
    verdict = eja.check(from_table(STORED[source](bumped(table, 2, 5, 7, 1e-3))))
    assert verdict.euclidean is False
    assert [repair[:3] for repair in verdict.repairs] == [(2, 5, 7)]
    assert verdict.repairs[0].value == pytest.approx(table[2, 5, 7], abs=1e-5)


@pytest.mark.parametrize("source", STORED)
@pytest.mark.parametrize(
    ("V", "expected"),
    [(eja.spin(2), ["real(1)"] * 2), (eja.spin(3), ["spin(3)"]), (MIXED, MIXED_NAMES)],
)
def test_a_poor_basis_never_gives_a_wrong_verdict(source, V, expected):
    for exponent in range(2, 11):
        table = STORED[source](rotated(V, exponent, condition=10**exponent).table)
        verdict = eja.check(from_table(table))
        assert verdict.euclidean is None or (verdict.euclidean and names(verdict) == expected)
    with pytest.raises(eja.UndecidedError, match=r"undecided: .*rounding"):
        bool(verdict)


@pytest.mark.parametrize("exponent", range(8))
def test_a_poor_basis_hides_no_fault(exponent):
    B = rotated(MIXED, exponent, 10**exponent).basis
    for V in (
        from_table(bumped(MIXED.table, 7, 8, 9, Fraction(1, 100))),
        eja.spin_factor(np.diag([1] * 13 + [-1])),
        eja.spin_factor(np.diag([1] * 13 + [0])),
    ):
        assert eja.check(bare(V.change_basis(B))).euclidean is not True


def test_an_indefinite_form_in_floats():
    V = eja.spin_factor(np.diag([1, 1, -1])).change_basis(rotated(eja.spin(4)).basis)
    assert [w.reason for w in eja.check(bare(V)).witnesses] == ["complex eigenvalue"]


@pytest.mark.parametrize("direction", [(1, -3, 0), (2, -5, 1), (-7, 3, 2)])
def test_a_barely_indefinite_float_gram_matrix_has_a_true_witness_in_integers(direction):
    """The form is negative only in a narrow cone, which the crudest roundings of its axis miss."""
    u = np.array(direction) / np.linalg.norm(direction)
    gram = np.pi * (np.eye(3) - 1.001 * np.outer(u, u))
    (witness,) = eja.check(from_table(eja.spin(3).table, gram)).witnesses
    x = witness.elements["x"].astype(float)
    assert witness.reason == "not positive"
    assert x @ gram @ x < 0
    assert (x == x.round()).all()


def test_a_float_gram_matrix_too_near_singular_to_judge_can_still_be_refused():
    gram = np.pi * np.array([[1, 0, 0], [0, 1, 1], [0, 1, 1]])
    verdict = eja.check(from_table(eja.spin(3).table, gram))
    assert [w.reason for w in verdict.witnesses] == ["not associative"]


@pytest.mark.parametrize("decimals", [6, 8, 12])
def test_printed_decimals_may_be_off_by_one_in_the_last_place(decimals):
    precision = eja.check(from_table(rotated(MIXED).table.round(decimals))).precision
    assert precision.absolute == pytest.approx(float(f"1e-{decimals}"), rel=1e-9, abs=0)


@pytest.mark.parametrize("long", range(7))
def test_a_very_long_basis_vector_does_not_overflow_into_a_false_witness(long):
    lengths = np.where(np.arange(7) == long, 2.0**400, 1)
    V = eja.direct_sum(eja.spin(1), eja.real_symmetric(3))
    table = bumped(V.table.astype(float), 2, 3, 5, 0.1)
    table = table * np.outer(lengths, lengths)[:, :, None] / lengths
    (witness,) = eja.check(from_table(table)).witnesses
    exact, x, y = np.vectorize(Fraction)(table), witness.elements["x"], witness.elements["y"]
    L = np.tensordot(x, exact, 1)
    LL = np.tensordot(x @ L, exact, 1)
    assert (y @ LL @ L != y @ L @ LL).any()


def test_the_tolerance_can_be_set():
    noise = 1e-6 * np.random.default_rng(0).standard_normal((MIXED.dim,) * 3)
    V = from_table(rotated(MIXED).table + noise)
    assert eja.check(V).euclidean is False
    assert names(eja.check(V, tol=1e-5)) == MIXED_NAMES
    assert eja.check(from_table(np.float32(rotated(MIXED).table)), tol=1e-12).euclidean is False


def test_floats_that_fit_exactly_are_exact():
    verdict = eja.check(from_table(eja.albert().table.astype(float)))
    assert (verdict.arithmetic, verdict.rank_kind) == ("exact", "proved")
    assert eja.check(eja.spin_factor([[0.5, 0.0], [0.0, 0.0]])).radical.tolist() == [[0, 0, 1]]
    assert not eja.check(
        from_table(bumped(eja.real_symmetric(3).table.astype(float), 1, 2, 4, 1e-3))
    )


@pytest.mark.parametrize("large", [1e3, 1e6, np.pi * 1e12])
@pytest.mark.parametrize("wrong", [1.01, 2.0])
def test_a_large_entry_of_the_gram_matrix_hides_no_wrong_one(large, wrong):
    V = eja.direct_sum(eja.spin(1), eja.spin(2))
    verdict = eja.check(from_table(V.table, np.diag([large, 1, wrong])))
    assert [w.reason for w in verdict.witnesses] == ["not associative"]
    assert eja.check(from_table(V.table, np.diag([large, wrong, wrong])))
    W = from_table(V.table, np.diag([large, 1, wrong])).change_basis(rotated(V).basis)
    for stored in STORED.values():
        assert eja.check(from_table(stored(W.table), stored(W.gram))).euclidean is not True


@pytest.mark.parametrize("decimals", [6, 8, 10, 13, 14])
def test_printed_decimals_in_a_scaled_basis_raise_no_alarm(decimals):
    V = eja.real_symmetric(3)
    for seed in range(25):
        W = V.change_basis(np.diag(10 ** np.random.default_rng(seed).uniform(-2, 2, 6)))
        for tol in None, 10.0**-decimals * 10:
            rounded = from_table(
                W.table.round(decimals), W.gram.round(decimals) if seed % 2 else None
            )
            assert eja.check(rounded, tol=tol).euclidean is not False


def test_a_rounded_root_is_not_called_exact_though_it_fits():
    assert eja.check(eja.spin_factor([[2**0.5]])).arithmetic == "float"
    assert eja.check(from_table(np.zeros((0, 0, 0))))
    assert eja.check(from_table([[[0.0]]])).euclidean is False
