"""Tables and matrices with any algebraic entries get exact answers."""

import json
import pickle
from pathlib import Path
from random import Random

import numpy as np
import pytest
import sympy
from sympy import Matrix, Rational, cos, eye, pi, sqrt

import ejacheck as eja

PHI = (1 + sqrt(5)) / 2
NUMBERS = [PHI, sympy.cbrt(2), 2 * cos(2 * pi / 7), sqrt(2 + sqrt(2)), sympy.rootof("x**3-x-1", 0)]
R = Rational


def plane(square, twice=0):
    """e and x, with x² = square·e + twice·x."""
    return [[[1, 0], [0, 1]], [[0, 1], [square, twice]]]


def sheared(n, t, seed=0):
    random, B = Random(seed), eye(n)
    for i in range(n):
        for j in range(i):
            B[j, i] = random.choice([0, 1, t, 1 - t])
    return B


def table_by_sympy(V, B):
    """V in the basis B, worked out with no help from ejacheck's fields."""
    T, inverse = np.array(V.table.tolist(), dtype=object), B.inv()
    columns = np.array(B.T.tolist(), dtype=object)
    return [
        [[*(inverse * Matrix(y @ np.tensordot(x, T, 1))).expand()] for y in columns]
        for x in columns
    ]


def names(verdict):
    return [factor.name for factor in verdict.factors]


def is_zero(t):
    return abs(sympy.sympify(t).evalf(80, chop=1e-70)) < 1e-60


@pytest.mark.parametrize(
    ("square", "euclidean"),
    [
        (PHI**17 - 1597 * PHI - 987, False),
        (1568397607 - PHI**44, True),
        (PHI**44 - 1568397607, False),
        (1 - PHI, False),
        (PHI - 1, True),  # its conjugate is negative
        (cos(pi / 7) - R(9009688679024191262361023195074450511659, 10**40), True),
        (cos(pi / 7) - R(9009688679024191262361023195074450511660, 10**40), False),
    ],
)
def test_a_sign_is_exact_however_small_the_entry(square, euclidean):
    verdict = eja.check(eja.Algebra.from_table(plane(square)))
    assert (verdict.euclidean, verdict.arithmetic, verdict.rank) == (euclidean, "exact", 2)
    assert bool(verdict.witnesses) != euclidean


@pytest.mark.parametrize("t", NUMBERS, ids=str)
def test_the_factors_in_an_irrational_basis(t):
    V = eja.direct_sum(eja.spin(3), eja.real_symmetric(1), eja.real_symmetric(1))
    W = eja.Algebra.from_table(table_by_sympy(V, sheared(5, t)))
    verdict = eja.check(W, prove=t == PHI)
    assert (verdict.arithmetic, verdict.rank, verdict.rank_kind) == ("exact", 4, "proved")
    assert names(verdict) == ["real(1)", "real(1)", "spin(3)"]
    assert eja.classify(pickle.loads(pickle.dumps(W))) == verdict.factors
    assert verdict.unit == pytest.approx(
        np.linalg.solve(np.array(sheared(5, t), float), V.unit.astype(float))
    )


@pytest.mark.parametrize("V", [eja.albert(), eja.quaternion_hermitian(3), eja.complex_hermitian(3)])
def test_a_change_of_basis_and_a_sum_stay_exact(V):
    W = eja.direct_sum(V.change_basis(sheared(V.dim, PHI)), eja.Algebra.from_table(plane(PHI)))
    verdict = eja.check(W.bare())
    assert (verdict.arithmetic, names(verdict)) == (
        "exact",
        ["real(1)", "real(1)", str(V).replace("octonion(3)", "albert")],
    )


def test_a_radical_and_its_witness_are_exact():
    verdict = eja.check(eja.Algebra.from_table(plane(-(PHI**2), 2 * PHI)))
    (x,), (witness,) = verdict.with_radicals.radical, verdict.with_radicals.witnesses
    assert is_zero(sympy.sympify(f"({x[0]})/({x[1]})") + PHI)
    assert (witness.statement, list(witness.sides["x²"])) == ("x ≠ 0 but x² = 0", [0, 0])


def test_an_error_that_no_float_can_show_breaks_the_jordan_identity():
    table = table_by_sympy(eja.real_symmetric(2), sheared(3, PHI))
    table[1][2][0] = table[2][1][0] = table[1][2][0] + PHI**-200
    verdict = eja.check(eja.Algebra.from_table(table))
    assert (verdict.arithmetic, verdict.axioms["jordan_identity"]) == ("exact", False)
    witness = verdict.with_radicals.witnesses[0]
    T = np.array(table, dtype=object)
    x, y = (np.array([sympy.sympify(str(t)) for t in witness.elements[k]]) for k in "xy")

    def mul(a, b):
        return b @ np.tensordot(a, T, 1)

    left = [sympy.sympify(str(t)) for t in witness.sides["x∘(x²∘y)"]]
    assert all(map(is_zero, mul(x, mul(mul(x, x), y)) - left))


@pytest.mark.parametrize(
    ("gram", "reason"),
    [
        ([[1, 0], [0, PHI]], None),
        ([[1, PHI - 1], [PHI - 1, PHI]], None),
        ([[1, 0], [0, PHI + R(1, 10**30)]], "not associative"),
        ([[1, sqrt(PHI)], [sqrt(PHI), PHI]], "not positive"),
        ([[1, PHI], [0, PHI]], "not symmetric"),
    ],
)
def test_a_gram_matrix(gram, reason):
    verdict = eja.check(eja.Algebra.from_table(plane(PHI), gram))
    assert verdict.arithmetic == "exact"
    assert [each.reason for each in verdict.witnesses] == [reason] * bool(reason)


@pytest.mark.parametrize("t", NUMBERS, ids=str)
def test_polynomials_and_eigenvalues_are_those_of_the_matrix(t):
    a, b, c = sympy.symbols("X1:4")
    basis = [eye(2), Matrix([[0, t], [t, 1]]), Matrix([[1, 0], [0, t + 1]])]
    V, X = eja.Algebra.from_basis(basis), a * basis[0] + b * basis[1] + c * basis[2]
    det, minus_trace = (p.as_expr() for p in eja.algorithm1(V).coefficients)
    for difference in det - X.det(), minus_trace + X.trace():
        assert all(map(is_zero, sympy.Poly(difference + a**5, a, b, c).coeffs()[1:]))
    at = X.subs({a: 1, b: 2, c: t})
    assert is_zero(eja.charpoly(V, [1, 2, t], exact=True)[0] - at.det())
    high, low = eja.eigenvalues(V, [1, 2, t], exact=True)
    assert (is_zero(high + low - at.trace()), is_zero(high * low - at.det())) == (True, True)
    assert high.evalf() > low.evalf()
    assert eja.algorithm1(V)([1, 2, float(t)])[0] == pytest.approx(float(at.det()))


def test_polynomials_of_rank_three_over_a_field():
    B, V = sheared(6, PHI), eja.real_symmetric(3)
    x = Matrix(sympy.symbols("X1:7"))
    ours = eja.algorithm1(eja.Algebra.from_table(table_by_sympy(V, B))).coefficients
    a, b, c, d, e, f = B * x
    assert (ours[0].as_expr() + Matrix([[a, b, c], [b, d, e], [c, e, f]]).det()).expand() == 0


def test_repeated_and_conjugate_eigenvalues_are_told_apart():
    x = [PHI, 1 - PHI, PHI, 2]
    assert eja.eigenvalues(eja.orthant(4), x, exact=True) == [2, PHI, PHI, 1 - PHI]
    with pytest.raises(eja.NotEuclideanError):
        eja.eigenvalues(eja.Algebra.from_table(plane(1 - PHI)), [0, 1], exact=True)
    with pytest.raises(eja.EjacheckError, match="the element is in floats"):
        eja.eigenvalues(eja.spin(2), [0.1, 1], exact=True)


def test_the_polynomial_takes_a_symbolic_element():
    s, X2 = sympy.symbols("s X2")
    assert eja.charpoly(eja.real_symmetric(2), Matrix([X2, s, "1/2"])) == [
        X2 / 2 - s**2,
        -X2 - R(1, 2),
        1,
    ]


def test_matrices_generate_exactly_what_floats_would_miss():
    tiny = PHI**-100
    V = eja.Algebra.generated_by([sympy.diag(1, 1 + tiny, PHI)])
    assert (V.dim, eja.check(V).arithmetic) == (3, "exact")
    turn = Matrix(
        [[cos(2 * pi / 5), sympy.sin(2 * pi / 5)], [sympy.sin(2 * pi / 5), -cos(2 * pi / 5)]]
    )
    assert names(eja.check(eja.Algebra.generated_by([turn]))) == ["real(1)", "real(1)"]
    with pytest.raises(eja.EjacheckError, match="not closed"):
        eja.Algebra.from_basis([eye(3), sympy.diag(1, 1 + tiny, PHI)])
    with pytest.raises(eja.EjacheckError, match=r"dependent|combination"):
        eja.Algebra.from_basis([eye(2), PHI * eye(2)])


@pytest.mark.parametrize("t", [*NUMBERS, sqrt(2)], ids=str)
def test_save_keeps_the_entries_exact(tmp_path, t):
    eja.save(eja.Algebra.from_table(plane(-(t**2), 2 * t), [[1, 0], [0, t]]), tmp_path / "t.json")
    saved = json.loads((tmp_path / "t.json").read_text())
    assert is_zero(sympy.sympify(saved["table"][1][1][1]) - 2 * t)
    verdict = eja.check(eja.load(tmp_path / "t.json"))
    assert (verdict.arithmetic, len(verdict.radical)) == ("exact", 1)


@pytest.mark.parametrize(
    ("square", "words"),
    [(pi, "could not be kept as an algebraic number"), (2 ** R(1, 37), "of degree up to 32")],
)
def test_past_the_limit_the_verdict_says_that_it_is_numerical(square, words):
    verdict = eja.check(eja.Algebra.from_table(plane(square)))
    assert (verdict.euclidean, verdict.arithmetic) == (True, "float")
    assert words in verdict.why_numerical


def test_the_command_prints_exact_numbers(cli):
    Path("t.txt").write_text("e*e = e\ne*x = x\nx*x = x + e\n")
    out = cli("check", "t.txt", "--element", "0,1").out
    assert "exact eigenvalues   1/2 + sqrt(5)/2, 1/2 - sqrt(5)/2" in out
    Path("t.txt").write_text("e*e = 2^(1/3) e\n")
    data = json.loads(cli("check", "t.txt", "--json", "--charpoly", "--element", "3").out)
    assert data["arithmetic"] == "exact"
    assert is_zero(sympy.sympify(data["exactly"]["unit"][0]) - 2 ** R(-1, 3))
    assert data["charpoly"] == ["-2^(1/3)*X1"]
    assert data["element"]["charpoly"] == pytest.approx([-3 * 2 ** (1 / 3), 1])
    assert cli("fuzz", "t.txt", "--examples", 10, "--seed", 1).status == 0


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("[[1 0]\n[0 1], [      0 sqrt3 + 1]\n[sqrt3 + 1       2]]", "real(1) + real(1)"),
        (
            "[[[0, E(5)], [E(5)^4, 0]], [[1, 0], [0, E(7)+E(7)^6]], [[1, 0], [0, 1]]]",
            "spin(3)",
        ),
        ("{{{Cos[2*Pi/7]}}}", "real(1)"),
        ("*,a\na,2^(1/3) a\n", "real(1)"),
    ],
)
def test_each_system_may_print_algebraic_entries(cli, text, name):
    Path("t.txt").write_text(text)
    data = json.loads(cli("check", "t.txt", "--json").out)
    assert (data["verdict"].partition(":")[0], data["arithmetic"]) == (name, "exact")


def test_algebras_that_round_alike_are_not_equal():
    A, B = (eja.Algebra.from_table(plane(-1, 2 + sign * sqrt(2) / 10**30)) for sign in (1, -1))
    assert (A != B, eja.check(A).euclidean, eja.check(B).euclidean) == (True, True, False)
    assert eja.Algebra.from_table(plane(-1, 2 + sqrt(2) / 10**30)) == A


def test_a_spin_factor_keeps_its_roots():
    verdict = eja.check(eja.spin_factor([[1, PHI], [PHI, PHI + 1]]))
    assert (verdict.euclidean, verdict.arithmetic, len(verdict.radical)) == (False, "exact", 1)


def test_a_real_sum_of_roots_of_unity_is_real():
    w = sympy.exp(2 * pi * sympy.I / 7)
    assert eja.check(eja.Algebra.from_table(plane(w + 1 / w))).arithmetic == "exact"
    with pytest.raises(eja.EjacheckError, match="not a finite real number"):
        eja.Algebra.from_table(plane(w))
    with pytest.raises(eja.TooLargeError):
        eja.Algebra.from_table(plane(sqrt(2) * 10**400))


def test_matrices_over_a_field_generate_an_algebra_whose_dimension_is_not_their_order():
    V = eja.Algebra.generated_by([sympy.diag(1, PHI, PHI), sympy.diag(PHI, 1, 1)])
    assert (names(eja.check(V)), eja.check(V).arithmetic) == (["real(1)", "real(1)"], "exact")
