"""`check` on numbers that were rounded, and the flag that says by how much."""

from fractions import Fraction
from random import Random

import numpy as np
import pytest
from helpers import rotated

import ejacheck as eja
from ejacheck.libraries.builtin import check_stated
from ejacheck.strategies.rounded import rounded_table

from_table, from_basis = eja.Algebra.from_table, eja.Algebra.from_basis
E = np.eye(4).reshape(2, 2, 2, 2)
DUAL, UPPER, SQUARE = [np.eye(2), E[0, 1]], [E[0, 0], E[0, 1], E[1, 1]], list(E.reshape(4, 2, 2))


def names(verdict):
    return verdict.factors and [factor.name for factor in verdict.factors]


def turned(matrices, seed):
    Q = np.linalg.qr(np.random.default_rng(seed).standard_normal(matrices[0].shape))[0]
    return [Q @ X @ Q.T for X in matrices]


def svec_table(order):
    V = eja.real_symmetric(order)
    return V.change_basis(np.diag(V.gram.diagonal().astype(float) ** -0.5)).table


@pytest.mark.slow
def test_no_verdict_on_drawn_tables_is_wrong():
    decided = 0
    for index in range(1500):
        case = rounded_table(Random(f"tests/{index}").randrange)
        verdict = check_stated(case.stated)
        assert not [name for name in case.holding if verdict.axioms[name] is False], index
        if case.clear or verdict.euclidean is not None:
            assert verdict.euclidean == (case.factors is not None), index
            assert sorted(names(verdict) or []) == list(case.factors or []), index
            decided += 1
    assert decided > 750


@pytest.mark.slow
@pytest.mark.parametrize("matrices", [DUAL, UPPER, SQUARE], ids=["dual", "upper", "square"])
def test_matrices_with_a_nilpotent_are_jordan_and_not_euclidean(matrices):
    for seed in range(40):
        V = from_basis(turned(matrices, seed))
        verdict = eja.check(V)
        assert list(verdict.axioms.values()) == [True, True, True, False]
        (witness,) = verdict.witnesses
        X = np.tensordot(witness.elements["x"].astype(float), turned(matrices, seed), 1)
        assert np.trace(X @ X) < 1e-12 * (X * X).sum()  # no real spectrum but 0 allows this
        for stored in np.float64, np.float32:
            bare = eja.check(from_table(stored(V.table)))
            assert bare.euclidean in ([False] if matrices is SQUARE else [False, None])
            assert list(bare.axioms.values())[:3] == [True] * 3


def test_a_matrix_that_is_only_badly_scaled_is_no_nilpotent():
    X = np.pi * np.array([[0, 1e9], [1e-9, 0]])
    assert eja.check(from_basis([np.eye(2), X])).euclidean is not False


@pytest.mark.parametrize("residue", [2.0**-53, -(2.0**-60), 2.0**-24, 1e-17])
def test_a_residue_is_not_an_exact_entry(residue):
    table = eja.spin(3).table.astype(float)
    table[1, 2, 1] = table[2, 1, 1] = residue
    assert names(eja.check(from_table(table))) == ["spin(3)"]
    dual = eja.spin_factor([[residue]])  # these very numbers are ℝ + ℝ, or ℂ
    assert eja.check(dual).euclidean is None


def test_large_whole_numbers_in_floats_stay_exact():
    assert eja.check(eja.spin_factor([[2.0**30]])).arithmetic == "exact"


@pytest.mark.parametrize(
    ("V", "expected", "decades"),
    [
        (eja.spin(4), ["spin(4)"], 2.5),
        (eja.spin(2), ["real(1)"] * 2, 2.5),
        (eja.complex_hermitian(3), ["complex(3)"], 8),
    ],
)
def test_scaled_bases_are_still_decided(V, expected, decades):
    for seed in range(10):
        scales = 10 ** np.random.default_rng(seed).uniform(-decades, decades, V.dim)
        for W in V, rotated(V, seed):
            table = W.change_basis(np.diag(scales)).table
            assert names(eja.check(from_table(table))) == expected


def test_a_singular_gram_matrix_is_refused():
    verdict = eja.check(from_table(eja.spin(3).table, np.pi * np.diag([1, 1, 0])))
    assert [w.reason for w in verdict.witnesses] == ["not associative"]


# The tolerance


@pytest.mark.parametrize(
    ("V", "expected"),
    [
        (eja.spin(3), ["spin(3)"]),
        (eja.real_symmetric(3), ["real(3)"]),
        (eja.orthant(4), ["real(1)"] * 4),
    ],
)
@pytest.mark.parametrize("condition", [1, 3, 30])
def test_noise_within_the_tolerance_never_fails(V, expected, condition):
    for seed in range(15):
        table = rotated(V, seed, condition).table
        noise = np.random.default_rng(seed).uniform(-1, 1, table.shape) * abs(table).max()
        verdict = eja.check(from_table(table + 1e-4 * noise), tol=1e-4)
        assert False not in verdict.axioms.values()
        assert names(verdict) == expected or (condition > 1 and verdict.factors is None)


def test_a_fault_well_beyond_the_tolerance_fails():
    table = svec_table(3).round(4)
    table[1, 2, 4] = table[2, 1, 4] = 0.5
    verdict = eja.check(from_table(table), tol=1e-4)
    assert (verdict.euclidean, verdict.repairs[0][:3]) == (False, (1, 2, 4))


@pytest.mark.parametrize(
    ("stored", "tol"),
    [
        (lambda T: T.round(4), 1e-4),
        (np.vectorize(lambda t: Fraction(f"{t:.3f}")), 1e-3),
        (np.vectorize(lambda t: f"{t:.4f}"), 1e-4),
        (np.float16, 1e-3),
    ],
)
def test_a_table_that_passes_as_rounded_names_its_tolerance(stored, tol):
    V = from_table(stored(svec_table(3)))
    assert (eja.check(V).euclidean, eja.check(V).tol) == (False, tol)
    assert names(eja.check(V, tol=np.float32(tol))) == ["real(3)"]


def test_a_wrong_table_is_offered_no_tolerance():
    table = svec_table(3).round(4)
    table[1, 2, 4] = table[2, 1, 4] = 0.4536
    assert eja.check(from_table(table)).tol is None


def test_no_tolerance_is_offered_in_place_of_a_given_one():
    verdict = eja.check(from_table(svec_table(3).round(4)), tol=1e-9)
    assert (verdict.euclidean, verdict.tol) == (False, None)


def test_the_tolerance_applies_to_exact_numbers_that_may_be_rounded():
    assert eja.check(eja.spin_factor([["1/10000"]]), tol=1e-3).euclidean is None
    assert eja.check(eja.spin_factor([["-1/30000"]]), tol=1e-3).euclidean is None
    assert eja.check(eja.albert().bare(), tol=0.1).arithmetic == "exact"


@pytest.mark.parametrize("written", [lambda X: X.round(4), np.vectorize("{:.4f}".format)])
def test_the_tolerance_reaches_a_basis_of_matrices(written):
    matrices = [written(X) for X in turned([np.diag(row) for row in np.eye(3)], 1)]
    with pytest.raises(eja.EjacheckError, match=r"not in the span.*--tol 0.0002"):
        from_basis(matrices)
    assert names(eja.check(from_basis(matrices, tol=2e-4))) == ["real(1)"] * 3
    with pytest.raises(eja.EjacheckError, match="not in the span"):
        from_basis(turned([np.eye(3), np.diag([0.0, 1, 2])], 1), tol=1e-3)


@pytest.mark.parametrize("tol", [0, 1, -1e-3, float("nan"), "0.1", True])
def test_a_bad_tolerance(tol):
    for call in lambda: eja.check(eja.spin(2), tol=tol), lambda: from_basis(DUAL, tol=tol):
        with pytest.raises(eja.EjacheckError, match="between 0 and 1"):
            call()
