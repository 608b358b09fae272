"""Tables that are written with square roots. SymPy makes them, and gives the expected values."""

import json
from fractions import Fraction
from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import I, Matrix, Rational, sqrt

import ejacheck as eja
from ejacheck.formats.tables.entries.grammar import entry
from ejacheck.mathematics.arithmetic.symbolic import from_sympy

LIMIT = "ejacheck.mathematics.algebra.over_fields.MAX_RESTRICTED"

TINY = Rational(1, 10**30)


def unit(i, j, m=3):
    return Matrix(m, m, lambda a, b: int((a, b) == (i, j)))


def normalised(X):
    return X / sqrt((X * X).trace())


def gram_schmidt():
    given = [
        Matrix(3, 3, lambda i, j, k=k: (i + j + k) ** 2 % 7 + (i * j + 1) ** k % 5)
        for k in range(6)
    ]
    basis = []
    for X in given:
        basis.append(X - sum(((X * B).trace() / (B * B).trace() * B for B in basis), 0 * X))
    return list(map(normalised, basis))


PAIRS = list(combinations_with_replacement(range(3), 2))
SVEC = [normalised(unit(i, j) + unit(j, i)) for i, j in PAIRS]
GELL_MANN = [
    *(unit(i, j) + unit(j, i) for i, j in PAIRS if i < j),
    *(I * (unit(j, i) - unit(i, j)) for i, j in PAIRS if i < j),
    sympy.diag(1, -1, 0),
    sympy.diag(1, 1, -2) / sqrt(3),
    sympy.eye(3) * sqrt(Rational(2, 3)),
]
BASES = {
    "svec": (SVEC, "real(3)"),
    "Gell-Mann": (GELL_MANN, "complex(3)"),
    "Gram-Schmidt": (gram_schmidt(), "real(3)"),
}


@cache
def table_of(name):
    """Each basis is orthogonal, so a coordinate is a trace."""
    basis = BASES[name][0]
    table = np.empty((len(basis),) * 3, dtype=object)
    for (i, A), (j, B) in product(enumerate(basis), repeat=2):
        AB = A * B + B * A
        table[i, j] = [
            (sum(AB.multiply_elementwise(C.T)) / 2 / sum(C.multiply_elementwise(C.T))).expand()
            for C in basis
        ]
    return table


def from_file(tmp_path, **arrays):
    texts = {name: np.array(A, dtype=object).astype(str).tolist() for name, A in arrays.items()}
    (tmp_path / "table.json").write_text(json.dumps(texts))
    return eja.load(tmp_path / "table.json")


def proved(V):
    verdict = eja.check(V, prove=True)
    kinds = {verdict.rank_kind, *(finding.kind for finding in verdict.findings.values())}
    return (verdict.arithmetic, kinds) == ("exact", {"proved"}) and [
        f.name for f in verdict.factors
    ]


@pytest.mark.parametrize("name", BASES)
def test_the_verdict_is_proved_however_the_roots_come(name, tmp_path):
    (basis, factor), table = BASES[name], table_of(name)
    for V in [
        eja.Algebra.from_basis(basis),
        eja.Algebra.from_basis(basis, inner=lambda A, B: (A * B).trace()),
        eja.Algebra.from_table(table, np.eye(len(basis))),
        from_file(tmp_path, table=table),
        from_file(tmp_path, basis=[X.tolist() for X in basis], gram=np.eye(len(basis))),
    ]:
        assert proved(V) == [factor]
        assert (V.table.dtype, V.exact, eja.rank(V)) == (float, False, 3)
        assert V.table == pytest.approx(table.astype(float), abs=1e-14)


@pytest.mark.parametrize("name", BASES)
def test_the_polynomials_have_their_radicals(name):
    basis = BASES[name][0]
    p = eja.algorithm1(eja.Algebra.from_basis(basis))
    point = [Rational(k * k - 3, 2) for k in range(len(basis))]
    A = sum((t * X for t, X in zip(point, basis, strict=True)), 0 * basis[0])
    expected = [-A.det(method="berkowitz"), (A.trace() ** 2 - (A * A).trace()) / 2, -A.trace()]
    for a, value in zip(p.coefficients, expected, strict=True):
        assert (a.as_expr().subs(dict(zip(a.gens, point, strict=True))) - value).expand() == 0
    assert p.kind == "proved"
    assert p(point) == pytest.approx([float(value.expand()) for value in expected] + [1])
    assert {type(value) for value in p(point)} == {float}


OFF = {
    "a rational": ((0, 1, 1), lambda t: t + TINY),
    "a factor": ((1, 2, 4), lambda t: t * (1 + TINY)),
    "a sum": ((1, 2, 4), lambda t: t + TINY),
    "under the root": ((1, 2, 4), lambda t: sqrt(t * t + TINY)),
    "a zero": ((1, 2, 0), lambda t: TINY),
    "a zero, by a root": ((0, 0, 1), lambda t: TINY * sqrt(5)),
}


@pytest.mark.parametrize("how", OFF)
@pytest.mark.parametrize("mirrored", [True, False])
def test_an_entry_that_is_off_by_1e_30_fails(how, mirrored, tmp_path):
    table, ((i, j, k), spoil) = table_of("svec").copy(), OFF[how]
    table[i, j, k] = spoil(table[i, j, k])
    table[j, i, k] = table[i, j, k] if mirrored else table[j, i, k]
    for V in eja.Algebra.from_table(table), from_file(tmp_path, table=table):
        verdict = eja.check(V)
        assert verdict.euclidean is False
        assert verdict.findings[verdict.witnesses[0].axiom] == (False, "proved", None, None)
        with pytest.raises(eja.NotEuclideanError):
            eja.eigenvalues(V, [1] * 6)
        assert eja.check(V, tol=1e-9)


@pytest.mark.parametrize("off", [TINY, TINY * sqrt(2)])
def test_a_matrix_or_a_gram_matrix_that_is_off_by_1e_30_fails(off):
    with pytest.raises(eja.EjacheckError, match=r"not in the span|not closed"):
        eja.Algebra.from_basis([SVEC[0], SVEC[1] + off * unit(0, 1), *SVEC[2:]])
    gram = sympy.diag(1, 1 + off, 1, 1, 1, 1)
    assert (
        eja.check(eja.Algebra.from_table(table_of("svec"), gram)).axioms["inner_product"] is False
    )


def test_the_repair_is_printed_with_its_root(cli, tmp_path):
    table = table_of("svec").copy()
    table[1, 2, 4] = table[2, 1, 4] = sqrt(2) / 5
    (repair,) = eja.check(from_file(tmp_path, table=table)).repairs
    assert repair[:5] == (1, 2, 4, pytest.approx(2**0.5 / 5), pytest.approx(2**0.5 / 4))
    assert "is sqrt(2)/5. With sqrt(2)/4 there" in cli("check", "table.json", "--html").out


def test_the_command_prints_radicals_and_keeps_floats_in_json(cli, tmp_path):
    from_file(tmp_path, table=table_of("Gell-Mann"))
    text = cli("check", "table.json", "--charpoly").out
    assert "sqrt(6)/2 b9" in text
    assert "a2 = -sqrt(6)*X9" in text
    data = json.loads(cli("check", "table.json", "--charpoly", "--json").out)
    assert data["unit"] == pytest.approx([0] * 8 + [1.5**0.5])
    assert data["charpoly_terms"][2] == [[[0] * 8 + [1], pytest.approx(-(6**0.5))]]


@pytest.mark.parametrize(
    "text",
    [
        "e*e = e; e*x = x; x*x = sqrt(2) e",
        "i,j,k,value\n1,1,1,1\n1,2,2,1\n2,1,2,1\n2,2,1,sqrt(2)",
    ],
)
def test_a_table_with_no_rational_twin_is_exact_within_the_limit(cli, tmp_path, text, monkeypatch):
    (tmp_path / "table.txt").write_text(text)
    result = cli("check", "table.txt")
    assert (result.status, "floats" in result.out) == (0, False)
    monkeypatch.setattr(LIMIT, 3)
    assert (
        "taken as floats, since the entries generate a field of degree 2"
        in cli("check", "table.txt").out
    )


@pytest.mark.parametrize(
    "text",
    [
        "a*a = √2 a; b*b = b/√3",
        "i,j,k,value\n1,1,1,sqrt(2)\n2,2,2,3^(-1/2)",
        "*,a,b\na,sqrt(2) a,0\nb,0,sqrt(1/3) b",
        "{{{Sqrt[2], 0}, {0, 0}}, {{0, 0}, {0, 1/Sqrt[3]}}}",
        '{"table": [[["sqrt(2)", 0.0], [0, 0]], [[0, 0], [0, 0.5]]], "gram": [[1.0, 0], [0, 2]]}',
        '{"table": [[[1, 0], [0, 0]], [[0, 0], [0, 1]]], "gram": [[1, 0], [0, "sqrt(2)^2"]]}',
    ],
)
def test_every_form_of_file_keeps_its_roots(tmp_path, text):
    (tmp_path / "table.txt").write_text(text)
    assert proved(eja.load(tmp_path / "table.txt")) == ["real(1)"] * 2


def test_past_the_limit_a_fault_that_no_float_shows_is_still_found(monkeypatch):
    monkeypatch.setattr(LIMIT, 3)
    t = sympy.cbrt(2)
    verdict = eja.check(eja.Algebra.from_table([[[t, 0], [0, t]], [[0, t + t**-300], [t, 0]]]))
    assert (verdict.arithmetic, verdict.axioms["commutative"]) == ("float", False)


def test_past_the_limit_a_true_algebra_is_not_refuted(monkeypatch):
    monkeypatch.setattr(LIMIT, 3)
    B = sympy.eye(6)
    B[0, 1], B[3, 2] = sqrt(2), sqrt(3) + sqrt(5)
    basis = [sum((B[i, j] * SVEC[i] for i in range(6)), 0 * SVEC[0]) for j in range(6)]
    T = np.tensordot(np.tensordot(B.T, table_of("svec"), 1), np.array(B.inv().T), 1)
    table = np.vectorize(sympy.expand)(np.einsum("ja,ijk->iak", np.array(B), T))
    for V in eja.Algebra.from_basis(basis), eja.Algebra.from_table(table, B.T * B):
        assert (eja.check(V).euclidean, eja.check(V).arithmetic) == (True, "float")


def test_roots_pass_through_changes_of_basis_and_sums():
    half = 1 / sqrt(2)
    V = eja.real_symmetric(3).change_basis(sympy.diag(1, half, half, 1, half, 1))
    assert V.table == pytest.approx(table_of("svec").astype(float))
    assert proved(eja.direct_sum(V.bare(), eja.spin(3))) == ["spin(3)", "real(3)"]
    assert proved(V.change_basis(np.eye(6, dtype=int)[::-1] * 3)) == ["real(3)"]
    assert proved(V.change_basis(np.tri(6, dtype=int))) == ["real(3)"]
    assert eja.check(V.rounded()).arithmetic == "float"


def test_the_witness_of_a_twin_holds_in_the_given_basis():
    rules = [[[1, 0], [0, 1]], [[0, 1], [-1, 0]]]
    V = eja.Algebra.from_table(np.array(rules) * sqrt(3))
    verdict = eja.check(V)
    (witness,) = verdict.witnesses
    assert (verdict.rank, witness.reason) == (2, "complex eigenvalue")
    assert verdict.unit == pytest.approx([3**-0.5, 0])
    assert V.product(witness.elements["x"], witness.elements["x"]) == pytest.approx(
        witness.sides["x²"]
    )


terms = st.builds(
    lambda p, q, m: Rational(p, q) * sqrt(m),
    st.integers(-9, 9),
    st.integers(1, 9),
    st.integers(1, 20),
)


@settings(max_examples=40)
@given(terms, terms, terms, terms)
def test_arithmetic_agrees_with_sympy(a, b, c, d):
    text = f"(({a}) + ({b}))^2 * ({c})" + (f" / (({c}) + ({d}))" if c + d else "")
    value = entry(text, set())[0]
    assert not isinstance(value, float)
    got, expected = sympy.sympify(str(value)), (a + b) ** 2 * c
    assert (got * (c + d or 1) - expected).expand() == 0
    assert from_sympy(got) == value


def test_a_float_is_the_nearest_however_much_cancels():
    value = entry("sqrt(10^40 + 1) - 10^20", set())[0]
    assert float(value) == float(Fraction(1, 2 * 10**20))


def test_tables_whose_roots_round_alike_are_equal_only_if_the_roots_are():
    def line(square):
        return eja.Algebra.from_table([[[square]]])

    V = line(sqrt(2))
    assert float(sqrt(2)) == float(sqrt(2 + TINY)) == float(sqrt(2) + TINY)
    assert line(sqrt(2 + TINY)) != V
    assert line(sqrt(2) + TINY) != V
    assert line(2 / sqrt(2)) == V
    assert line(2).change_basis([[sqrt(2) / 2]]) == V
