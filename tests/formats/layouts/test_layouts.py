"""Each layout against literal vectors, and layouts that users write."""

from math import sqrt
from typing import get_args

import numpy as np
import pytest
from helpers import tally_of
from numpy.testing import assert_allclose

import ejacheck as eja
from ejacheck.errors import EjacheckError
from ejacheck.formats.layouts.layout import LAYOUTS, LayoutName
from ejacheck.run.engine.summary import LibrarySummary

R = sqrt(2)
REAL = np.array([[1.0, 2, 4], [2, 3, 5], [4, 5, 6]])
COMPLEX = np.array([[1, 2 + 7j, 4 + 8j], [2 - 7j, 3, 5 + 9j], [4 - 8j, 5 - 9j, 6]])
SPIN = np.array([1.0, 2, 3])
BLOCKS = {
    "spin": (eja.spin(3), SPIN),
    "real": (eja.real_symmetric(3), REAL),
    "complex": (eja.complex_hermitian(3), COMPLEX),
}

FULL = [1, 2, 4, 2, 3, 5, 4, 5, 6]
LOWER = [1, 2 * R, 4 * R, 3, 5 * R, 6]
UPPER = [1, 2 * R, 3, 4 * R, 5 * R, 6]
VECTORS = {
    ("scs", "real"): LOWER,
    ("scs", "complex"): [1, 2 * R, -7 * R, 4 * R, -8 * R, 3, 5 * R, -9 * R, 6],
    ("clarabel", "real"): UPPER,
    ("mosek", "real"): LOWER,
    ("moi", "real"): [1, 2, 3, 4, 5, 6],
    ("moi", "complex"): [1, 2, 3, 4, 5, 6, 7, 8, 9],
    ("moi-scaled", "real"): UPPER,
    ("moi-scaled", "complex"): [*UPPER, 7 * R, 8 * R, 9 * R],
    ("cvxopt", "real"): FULL,
    ("qics", "real"): FULL,
    ("qics", "complex"): [1, 0, 2, 7, 4, 8, 2, -7, 3, 0, 5, 9, 4, -8, 5, -9, 6, 0],
    ("qics-compact", "real"): UPPER,
    ("qics-compact", "complex"): [1, 2 * R, 7 * R, 3, 4 * R, 8 * R, 5 * R, 9 * R, 6],
    ("sedumi", "real"): FULL,
    ("sedumi", "complex"): [*FULL, 0, -7, -8, 7, 0, -9, 8, 9, 0],
}
SYSTEMS = sorted({system for system, _ in VECTORS})
VECTORS |= {(f"{system}-rotated", family): x for (system, family), x in VECTORS.items()}
VECTORS |= {(system, "spin"): [1, 2, 3] for system in SYSTEMS}
VECTORS |= {(f"{system}-rotated", "spin"): [3 / R, -1 / R, 3] for system in SYSTEMS}
VECTORS |= {("sedumi", "spin"): [R, 2 * R, 3 * R], ("sedumi-rotated", "spin"): [3, -1, 3 * R]}


@pytest.mark.parametrize(("layout", "family"), VECTORS)
def test_literal_vector(layout, family):
    V, X = BLOCKS[family]
    assert_allclose(eja.pack(V, X, layout), VECTORS[layout, family], rtol=1e-15)
    assert_allclose(eja.unpack(V, VECTORS[layout, family], layout), X, rtol=1e-15)


def test_every_block_of_every_layout_has_a_literal_vector():
    assert set(VECTORS) == {(name, f) for name, layout in LAYOUTS.items() for f in layout.families}


def test_every_layout_is_named_in_layoutname():
    assert set(get_args(LayoutName)) == set(LAYOUTS)


@pytest.mark.parametrize("layout", ["clarabel", "mosek", "cvxopt"])
def test_a_block_that_the_system_lacks_is_refused(layout):
    with pytest.raises(EjacheckError, match=f"the {layout} layout has no complex blocks"):
        eja.pack(*BLOCKS["complex"], layout)


def test_cvxopt_is_read_from_the_lower_triangle():
    assert_allclose(eja.unpack(BLOCKS["real"][0], [1, 2, 4, 99, 3, 5, 99, 99, 6], "cvxopt"), REAL)


@pytest.mark.parametrize(("layout", "unit"), [("sedumi", [R, 0, 0]), ("sedumi-rotated", [1, 1, 0])])
def test_the_unit_is_that_of_sedumis_eyek(layout, unit):
    assert_allclose(eja.pack(eja.spin(3), [1, 0, 0], layout), unit)


def test_a_rotated_cone_has_the_determinant_2x1x2_minus_the_rest():
    x = eja.pack(eja.spin(4), [7, 2, 3, 4], "mosek-rotated")
    assert 2 * x[0] * x[1] - x[2:] @ x[2:] == pytest.approx(49 - 4 - 9 - 16)
    assert min(x[:2]) > 0


def test_a_rotated_cone_needs_two_entries():
    with pytest.raises(EjacheckError, match="at least two entries"):
        eja.pack(eja.spin(1), [1], "mosek-rotated")


def failing_laws(library, examples=40):
    tally, laws = tally_of(library, examples), LibrarySummary.of(library).runnable
    assert any(tally.count(law, "passed") for law in laws)
    return {law for law, *_ in tally.failures}


@pytest.mark.parametrize("layout", SYSTEMS)
def test_blocks_come_in_the_systems_order_and_their_slices_tile_the_vector(layout):
    seen = []
    library = eja.Library("spy", layout=layout, trace=lambda V, x: seen.append((V, x)) or 0)
    failing_laws(library, 100)
    for V, x in seen:
        assert [i for b in V.blocks for i in range(len(x))[b.slice]] == list(range(len(x)))
    places = [[list(BLOCKS).index(b.family) for b in V.blocks] for V, _ in seen]
    ordered = all(each == sorted(each) for each in places)
    assert ordered == (layout in ("scs", "cvxopt", "sedumi"))


# A user's own layout

# Running totals of the upper triangle by rows, so the images of the basis are not orthogonal.
TOTALS = eja.Layout("totals", spin=np.cumsum, real=lambda X: X[np.triu_indices(len(X))].cumsum())


def test_a_layout_whose_columns_are_not_orthogonal_is_inverted():
    V, X = BLOCKS["real"]
    assert eja.pack(V, X, TOTALS).tolist() == [1, 3, 7, 10, 15, 21]
    assert_allclose(eja.unpack(V, [1, 3, 7, 10, 15, 21], TOTALS), X)


def test_a_library_is_tested_in_its_own_layout():
    def product(V, x, y):
        x, y = np.diff(x, prepend=0), np.diff(y, prepend=0)
        return np.cumsum([x @ y, *(x[0] * y[1:] + y[0] * x[1:])])

    def library(layout):
        return eja.Library("mine", layout=layout, families=["spin"], sums=False, product=product)

    assert failing_laws(library(TOTALS)) == set()
    assert "algebra.product" in failing_laws(library("scs"))


def test_a_users_layout_can_be_rotated():
    rotated = TOTALS.rotated()
    assert (rotated.name, rotated.min_size) == ("totals-rotated", 2)
    assert_allclose(eja.pack(*BLOCKS["spin"], rotated), [3 / R, 2 / R, 2 / R + 3])


def test_rotating_a_layout_keeps_its_least_size():
    assert eja.Layout("large blocks", min_size=3).rotated().min_size == 3


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda X: X.ravel() ** 2, "is not a linear function"),
        (lambda X: X.ravel() + 1, "is not a linear function"),
        (lambda X: abs(X).ravel(), "is not a linear function"),
        (lambda X: X.diagonal(), "loses information"),
        (lambda X: X.sum(axis=0), "loses information"),
        (lambda X: 0 * X.ravel(), "loses information"),
        (lambda X: X, "must be a flat real vector"),
        (lambda X: 1j * X.ravel(), "must be a flat real vector"),
        (lambda X: X[5], "raised IndexError"),
    ],
)
def test_a_function_that_is_no_layout_is_refused(function, message):
    with pytest.raises(EjacheckError, match=rf"the mine layout of real\(3\) {message}"):
        eja.pack(*BLOCKS["real"], eja.Layout("mine", real=function))


def test_bad_arguments_to_layout_are_refused():
    with pytest.raises(EjacheckError, match="real must be a function or None"):
        eja.Layout("mine", real="lower")
    with pytest.raises(EjacheckError, match="spin"):
        eja.Layout("mine", order=["spn"])


def test_a_misspelt_layout_suggests_the_right_name():
    with pytest.raises(EjacheckError, match="clarabel"):
        eja.pack(*BLOCKS["real"], "claribel")


@pytest.mark.parametrize("function", [eja.pack, eja.unpack])
def test_packing_names_a_wrong_argument(function):
    with pytest.raises(EjacheckError, match="takes an algebra, not int"):
        function(3, [1])
    with pytest.raises(EjacheckError, match='a flat layout is needed here, such as "scs"'):
        function(eja.spin(1), [1], "matrix")
