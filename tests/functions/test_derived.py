"""The triple product, the adjugate, isotopes and subalgebras, against matrices and by theorems."""

import pickle
from contextlib import suppress
from fractions import Fraction

import numpy as np
import pytest
import sympy
from faults import textbook
from faults.search import total
from helpers import bare, dense, rotated

import ejacheck as eja

R3 = eja.real_symmetric(3)
MIXED = eja.direct_sum(eja.spin(4), eja.complex_hermitian(3))
NOT_COMMUTATIVE = eja.matrix_algebra(2)
ROOT2 = sympy.sqrt(2)
SVEC = eja.real_symmetric(2).change_basis(sympy.diag(1, 1 / ROOT2, 1))
UPPER = np.triu_indices(3)


def integers(V, seed, count):
    return np.random.default_rng(seed).integers(-3, 4, (count, V.dim))


def matrix(x):
    X = np.zeros((3, 3), dtype=object)
    X[UPPER] = X.T[UPPER] = [Fraction(t) for t in np.asarray(x).tolist()]
    return X


def names(V):
    return sorted(factor.name for factor in eja.classify(V))


def into(V, x):
    """An element of the standard basis, in the floats of a `rotated` algebra."""
    return np.linalg.solve(V.basis, np.asarray(x, dtype=float))


def printed(values, decimals):
    return np.round(values.astype(float), decimals)


# The triple product


@pytest.mark.parametrize("seed", range(3))
def test_the_triple_product_of_matrices(seed):
    x, y, z = integers(R3, seed, 3)
    X, Y, Z = map(matrix, (x, y, z))
    expected = ((X @ Y @ Z + Z @ Y @ X) / 2)[UPPER]
    assert eja.triple(R3, x, y, z).tolist() == expected.tolist()
    assert eja.triple(R3, x * 1.0, y, z) == pytest.approx(expected.astype(float))


@pytest.mark.parametrize("V", [eja.albert(), NOT_COMMUTATIVE], ids=str)
def test_the_triple_product_polarises_the_quadratic_map(V):
    x, y = integers(V, 0, 2)
    assert eja.triple(V, x, y, x).tolist() == eja.quadratic(V, x, y).tolist()


# The adjugate


@pytest.mark.parametrize(
    "x", [[1, 2, 3, 4, 5, 7], [1, 2, 3, 4, 6, 10], [1, 2, 3, 4, 6, 9], [2, 0, 0, 2, 0, 2], [0] * 6]
)
def test_the_adjugate_of_a_matrix_of_each_rank_has_its_cofactors(x):
    expected = np.array(sympy.Matrix(matrix(x)).adjugate())[UPPER].astype(int)
    assert eja.adjugate(R3, x).tolist() == expected.tolist()
    assert eja.adjugate(R3, np.array(x, float)) == pytest.approx(expected, abs=1e-12)
    V = rotated(R3)
    assert eja.adjugate(V.bare(), into(V, x)) == pytest.approx(into(V, expected), abs=1e-11)


@pytest.mark.parametrize("x", [0, 5, 0.0, -2.5])
def test_in_rank_1_the_adjugate_is_the_unit(x):
    assert eja.adjugate(eja.spin(1).change_basis([[4]]), [x]) == pytest.approx([0.25])


@pytest.mark.parametrize(
    "V",
    [eja.albert(), dense(MIXED), eja.spin_factor([[0]]), eja.symmetrised(NOT_COMMUTATIVE)],
    ids=str,
)
def test_an_element_times_its_adjugate_is_the_determinant(V):
    (x,) = integers(V, 1, 1)
    assert V.product(x, eja.adjugate(V, x)).tolist() == (eja.det(V, x) * V.unit).tolist()


def test_only_an_adjugate_that_is_beyond_floats_overflows():
    x = np.repeat([1e6, 1e-6], 52)  # the large ones multiply to 10³¹²
    assert eja.adjugate(eja.orthant(104), x) == pytest.approx(1 / x, abs=1e4)
    with pytest.raises(eja.TooLargeError):
        eja.adjugate(eja.orthant(4), [1e120] * 4)


@pytest.mark.slow
@pytest.mark.parametrize("name", textbook.SOUND)
def test_their_laws_accuse_no_sound_library_on_any_seed(name):
    sound = textbook.SOUND[name]
    offered = {op: f for op, f in sound.operations.items() if op in ("triple", "adjugate")}
    options = {"exact": False} if name == "table" else {"dtype": sound.dtype}
    library = eja.Library(name, layout=sound.layout, **options, **offered)
    tally = total(library, seeds=range(8), examples=25)
    assert [failure.lines for failure in tally.failures.values()] == []
    assert all(tally.count(law, "passed") > 100 for law in tally.laws)


# Isotopes


def test_the_isotope_of_matrices_puts_u_between_them():
    x, u, y = integers(R3, 0, 3)
    X, U, Y = map(matrix, (x, u, y))
    W = eja.isotope(R3, u)
    assert W.product(x, y).tolist() == ((X @ U @ Y + Y @ U @ X) / 2)[UPPER].tolist()
    assert W.inner(x, y) == (X @ U @ Y @ U).trace()
    assert W.unit.tolist() == eja.inverse(R3, u).tolist()


def test_an_isotope_follows_the_formula_in_any_algebra():
    V = eja.Algebra.from_table(np.random.default_rng(0).integers(-2, 3, (3, 3, 3)))
    (x, y, u), times = integers(V, 0, 3), V.product
    expected = times(x, times(y, u)) + times(y, times(x, u)) - times(times(x, y), u)
    assert eja.isotope(V, u).product(x, y).tolist() == expected.tolist()


@pytest.mark.parametrize("V", [MIXED, bare(dense(MIXED)), eja.spin(0)], ids=str)
def test_the_isotope_by_the_unit_is_the_algebra(V):
    assert eja.isotope(V, V.unit) == V.bare()


def test_an_isotope_is_euclidean_just_if_u_is_definite_on_each_factor():
    V = eja.direct_sum(eja.spin(3), eja.real_symmetric(2))
    assert names(eja.isotope(V, [-2, 1, 0, 2, 1, 1])) == ["spin(3)"] * 2
    for u in [2, 1, 0, 1, 2, 1], [2.1, 1.0, 0.0, 1.0, 2.0, 1.0]:
        axioms = eja.check(eja.isotope(V, u)).axioms
        assert [name for name, holds in axioms.items() if not holds] == ["inner_product"]


def test_a_singular_u_gives_a_jordan_algebra_with_no_unit():
    W = eja.isotope(R3, [1, 1, 0, 1, 0, 2])
    axioms = eja.check(W).axioms
    assert (axioms["jordan_identity"], axioms["unit"]) == (True, False)
    with pytest.raises(eja.NotEuclideanError, match="no unit"):
        _ = W.unit


ROUGH = {
    "float64": lambda values: values,
    "float32": lambda values: values.astype(np.float32),
    "6 decimals": lambda values: printed(values, 6),
}


@pytest.mark.parametrize("gram", [False, True])
@pytest.mark.parametrize("stored", ROUGH)
@pytest.mark.parametrize("scale", [1e-6, 1, 1e6])
def test_the_isotope_of_a_rough_table_is_allowed_the_errors_that_it_inherits(stored, gram, scale):
    V, rough = rotated(MIXED, condition=2), ROUGH[stored]
    table = eja.Algebra.from_table(rough(V.table), rough(V.gram) if gram else None)
    u = scale * into(V, 12 * MIXED.unit + integers(MIXED, 0, 1)[0])
    assert names(eja.isotope(table, u)) == ["complex(3)", "spin(4)"]
    indefinite = scale * into(V, integers(MIXED, 0, 1)[0])
    assert eja.check(eja.isotope(table, indefinite)).euclidean is False


@pytest.mark.parametrize("rounded", [False, True])
def test_a_rough_gram_matrix_is_carried_over_with_its_errors(rounded):
    V = dense(R3).change_basis(np.tri(6, dtype=int))
    V = eja.Algebra.from_table(V.table * (1.0 if rounded else 1), printed(V.gram / 7, 6))
    u, (x, y) = V.unit * 9 + [1, 0, 0, 0, 0, 0], integers(V, 0, 2)
    W, part = eja.isotope(V, u), eja.subalgebra(V, [u])
    assert W.inner(x, y) == pytest.approx(V.inner(x, eja.quadratic(V, u, y)), rel=1e-4)
    assert part.gram == pytest.approx((part.embedding.T @ V.gram @ part.embedding).astype(float))
    assert (names(W), names(part)) == (["real(3)"], ["real(1)"] * eja.degree(V, u))


@pytest.mark.parametrize(
    ("V", "u"),
    [
        (SVEC, [2, ROOT2, 3]),
        (SVEC, [2, 0, 3]),
        (SVEC, [2 * ROOT2, 1, ROOT2]),
        (eja.spin(3), [2 * ROOT2, ROOT2, 0]),
    ],
)
def test_an_isotope_keeps_square_roots_exact(V, u):
    W, in_floats = eja.isotope(V, u), eja.isotope(V, np.array(u, dtype=float))
    assert W.table == pytest.approx(in_floats.table)
    assert W.gram == pytest.approx(in_floats.gram)
    assert eja.check(W).euclidean
    assert (eja.algorithm1(W).kind, eja.algorithm1(in_floats).kind) == ("proved", "numerical")


def test_an_element_that_mixes_roots_gives_floats():
    W = eja.isotope(SVEC, [2, 1, 3])
    assert (eja.algorithm1(W).kind, names(W)) == ("numerical", ["spin(3)"])


# Subalgebras


def assert_embedded(V, W, elements, tolerance=0):
    B = W.embedding
    x, y = integers(W, 0, 2)
    assert abs(B @ W.product(x, y) - V.product(B @ x, B @ y)).max() <= tolerance
    assert abs(W.retraction @ B - np.eye(W.dim, dtype=int)).max() <= tolerance
    assert all(abs(B @ (W.retraction @ z) - z).max() <= tolerance for z in elements)


GENERATED = [
    (R3, [[1, 0, 0, 1, 0, 1]], ["real(1)"]),
    (R3, [[1, 2, 3, 4, 6, 9]], ["real(1)"]),
    (R3, [[1, 2, 3, 4, 5, 7]], ["real(1)"] * 3),
    (R3, [[1, 0, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0], [2, 1, 0, 0, 0, 0]], ["spin(3)"]),
    (R3, integers(R3, 0, 2), ["real(3)"]),
    (eja.spin(7), integers(eja.spin(7), 0, 3), ["spin(4)"]),
    # Two elements generate a special algebra, by the theorem of Shirshov and Cohn.
    (eja.albert(), integers(eja.albert(), 0, 2), ["complex(3)"]),
    (eja.albert(), integers(eja.albert(), 0, 3), ["albert"]),
]


@pytest.mark.parametrize(("V", "elements", "factors"), GENERATED)
def test_what_elements_generate(V, elements, factors):
    W = eja.subalgebra(V, elements)
    assert (W.exact, names(W)) == (True, factors)
    assert_embedded(V, W, elements)
    assert np.array_equal(W.gram, W.embedding.T @ V.gram @ W.embedding)


@pytest.mark.parametrize("stored", ["float64", "6 decimals"])
@pytest.mark.parametrize(("V", "elements", "factors"), GENERATED)
def test_what_elements_generate_in_floats(V, elements, factors, stored):
    V = rotated(V, condition=2)
    table = eja.Algebra.from_table(ROUGH[stored](V.table), ROUGH[stored](V.gram))
    elements = [into(V, x) for x in elements]
    W = eja.subalgebra(table, elements)
    assert names(W) == factors
    assert_embedded(table, W, elements, 1e-9 if stored == "float64" else 1e-3)


def test_a_subalgebra_need_not_hold_the_unit_or_have_one():
    W = eja.subalgebra(R3, [[0, 1, 0, 0, 0, 0]])
    assert (W.embedding @ W.unit).tolist() == [1, 0, 0, 1, 0, 0]
    assert eja.subalgebra(R3, [[0, 1, 0, 0, 0, 0], R3.unit]).dim == 3
    for nilpotent in [0, 1], [0, 0.7]:
        W = eja.subalgebra(eja.spin_factor([[0]]), [nilpotent])
        assert W.table.tolist() == [[[0]]]


@pytest.mark.parametrize("one", [1, 0.7])
def test_both_orders_of_a_product_count(one):
    """E₁₂E₂₁ = E₁₁, and E₂₁E₁₂ = E₂₂."""
    assert eja.subalgebra(NOT_COMMUTATIVE, [[0, one, 0, 0], [0, 0, one, 0]]).dim == 4
    upper = [[one, 0, 0, 0], [0, one, 0, 0]]
    assert_embedded(NOT_COMMUTATIVE, eja.subalgebra(NOT_COMMUTATIVE, upper), upper, 1e-12)


@pytest.mark.parametrize("elements", [[], [[0, 0, 0]], np.zeros((2, 3)), np.zeros((0, 3))])
def test_nothing_generates_the_zero_algebra(elements):
    W = eja.subalgebra(eja.spin(3), elements)
    assert (W.dim, W.embedding.shape, eja.rank(W)) == (0, (3, 0), 0)


def test_elements_may_come_in_any_container():
    rows = [[1, 0, 0], [0, 1, 1]]
    for elements in iter(rows), np.array(rows), sympy.Matrix(rows), map(sympy.Matrix, rows):
        assert eja.subalgebra(eja.spin(3), elements).embedding.T.tolist() == rows


def test_a_prime_that_hides_a_direction_is_given_up(monkeypatch):
    primes = iter([7, 11])
    monkeypatch.setattr(
        "ejacheck.mathematics.algebra.subalgebras.random_prime", lambda _: next(primes)
    )
    assert eja.subalgebra(eja.orthant(3), [[1, 8, 0]]).dim == 2
    assert next(primes, None) is None


def test_a_gap_is_seen_or_within_the_tolerance_or_undecided():
    def dimension(gap, **options):
        try:
            return eja.subalgebra(eja.orthant(3), [[1, 1 + gap, 0]], **options).dim
        except eja.UndecidedError:
            return None

    assert [dimension(gap) for gap in (1e-7, 5e-10, 1e-12)] == [2, None, 1]
    assert [dimension(gap, tol=1e-4) for gap in (1e-1, 5e-4, 1e-6)] == [2, None, 1]
    assert dimension(Fraction(1, 10**40)) == 2


@pytest.mark.parametrize("stored", ["float32", "6 decimals"])
def test_a_rough_table_in_an_uneven_basis_gets_the_right_dimension_or_none(stored):
    """A short vector looks like a nilpotent, and its square may be lost in the errors."""
    S, dimensions = R3, []
    for random in map(np.random.default_rng, range(400)):
        V = S.change_basis(np.diag(10 ** random.uniform(-1.5, 1.5, S.dim)))
        x = np.array([2, 0, -3]) @ eja.spectral(S, random.standard_normal(S.dim))[1]
        table = eja.Algebra.from_table(ROUGH[stored](V.table))
        with suppress(eja.UndecidedError):
            dimensions.append(eja.subalgebra(table, [into(V, x)]).dim)
    assert set(dimensions) == {2}
    assert len(dimensions) > 100


@pytest.mark.parametrize(("condition", "decided"), [(1e2, 30), (1e4, 0), (1e6, 0), (1e8, 0)])
def test_a_poor_basis_gets_the_right_dimension_or_none(condition, decided):
    dimensions = []
    for seed in range(30):
        V = rotated(R3, seed, condition)
        with suppress(eja.UndecidedError):
            dimensions.append(eja.subalgebra(V.bare(), [into(V, [1, 0, 0, 2, 0, 0])]).dim)
    assert set(dimensions) <= {2}
    assert len(dimensions) >= decided


def test_a_small_element_counts_as_much_as_a_large_one():
    assert eja.subalgebra(eja.orthant(3), [[1e200, 0, 0], [0, 1e-200, 0]]).dim == 2


def test_a_subalgebra_keeps_square_roots_exact():
    W = eja.subalgebra(SVEC, [[1, ROOT2, 1]])
    assert (W.exact, W.dim) == (True, 1)
    assert_embedded(SVEC, W, [np.array([1, 2**0.5, 1])], 1e-12)
    mixing = eja.subalgebra(SVEC, [[1, 1, 1]])
    assert (mixing.exact, mixing.dim) == (False, 2)


@pytest.mark.parametrize("one", [1, 0.7])
def test_a_sum_of_blocks_needs_no_table(one):
    W = eja.subalgebra(eja.spin(600), [[0] + [one] * 599])
    assert names(W) == ["real(1)"] * 2


def test_a_pickled_subalgebra_keeps_its_place():
    W = eja.subalgebra(R3, [[1, 2, 3, 4, 6, 9]])
    assert pickle.loads(pickle.dumps(W)).embedding.tolist() == W.embedding.tolist()
