from collections import Counter
from fractions import Fraction
from itertools import chain, product, repeat

import numpy as np
import pytest
from helpers import bare, dense, known_rank, rotated
from hypothesis import find, given, settings
from hypothesis import strategies as st

import ejacheck as eja
from ejacheck.harness.values.table import NEAR_MISS
from ejacheck.libraries.builtin import BUILTIN
from ejacheck.mathematics.algebra.bases import KINDS, kind_of
from ejacheck.mathematics.theory.tables.verdict import examined
from ejacheck.run.engine.examples import example
from ejacheck.run.engine.scope import Scope
from ejacheck.strategies import algebras, bases, elements, near_misses, pairs, simple_algebras
from ejacheck.strategies.changes import rebased

SMALL = eja.direct_sum(eja.spin(3), eja.complex_hermitian(2), eja.real_symmetric(3))


def least(strategy, condition):
    return find(strategy, condition, settings=settings(max_examples=2000))


def assert_spread(drawn):
    families = Counter(f for V in drawn for f in {b.family for b in V.blocks})
    assert all(families[f] >= len(drawn) / 10 for f in ("spin", "real", "complex", "quaternion"))
    assert any("albert" in str(V) for V in drawn)
    assert sum(V.dim >= 16 for V in drawn) >= len(drawn) / 5
    assert min(V.dim for V in drawn) == 1


def test_the_spread_under_hypothesis():
    drawn = []
    settings(max_examples=300)(given(algebras())(lambda V: drawn.append(V)))()
    assert_spread(drawn)


def test_the_spread_of_a_default_run():
    drawn = [example(Scope.of(BUILTIN), 1, i).algebra for i in range(300)]
    assert_spread(drawn)
    assert set(map(kind_of, drawn)) >= set(KINDS) - {"ill-conditioned"}


@pytest.mark.parametrize(
    ("condition", "smallest"),
    [
        (lambda V: True, "spin(1)"),
        (lambda V: any(b.size >= 9 for b in V.blocks), "spin(9)"),
        (lambda V: len(V.blocks) >= 2, "direct_sum(spin(1), spin(1))"),
        (lambda V: any(b.rank >= 3 for b in V.blocks), "real_symmetric(3)"),
        (lambda V: any(b.family == "quaternion" for b in V.blocks), "quaternion_hermitian(1)"),
        (lambda V: "albert" in str(V), "octonion_hermitian(3)"),
    ],
)
def test_where_algebras_shrink_to(condition, smallest):
    assert repr(least(algebras(), condition)) == smallest


def test_where_bases_and_elements_shrink_to():
    V = eja.spin(3)
    assert repr(least(simple_algebras(min_dim=2), lambda V: True)) == "spin(3)"
    assert (least(bases(V), lambda B: True) == np.eye(3)).all()
    assert np.count_nonzero(least(bases(V), lambda B: (np.eye(3) != B).any())) == 3
    assert not least(elements(V), lambda x: True).any()
    assert least(elements(V, "interior"), lambda x: True).tolist() == [1, 0, 0]
    assert abs(least(elements(V), lambda x: x[1] != 0)).max() <= 1


@given(algebras(bases=KINDS) | algebras(max_dim=4).map(bare))
def test_the_repr_rebuilds_the_algebra(V):
    assert eval(repr(V), {name: getattr(eja, name) for name in eja.__all__}) == V


@given(
    algebras(
        families=["real", "spin"],
        min_dim=9,
        max_dim=11,
        min_rank=5,
        max_rank=6,
        min_factors=2,
        max_factors=3,
        min_size=2,
    )
)
def test_bounds_are_kept(V):
    assert 9 <= V.dim <= 11
    assert 5 <= known_rank(V) <= 6
    assert 2 <= len(V.blocks) <= 3
    assert all(b.family in ("real", "spin") and b.size >= 2 for b in V.blocks)


@given(simple_algebras(max_dim=10))
def test_simple_algebras_are_simple(V):
    assert len(eja.classify(V)) == 1


def test_every_dense_orthogonal_basis_of_a_plane_is_dense():
    V = eja.orthant(2)
    for first in product(range(4), repeat=2):
        choices = chain([0, 0], first, repeat(0))
        assert rebased(lambda n, k=choices: next(k), V, ("dense-orthogonal",)).basis.num.all()


@given(algebras(min_dim=2, bases=["standard"]), st.booleans(), st.data())
def test_orthogonal_bases_are_exactly_orthogonal(V, full, data):
    B = data.draw(bases(V, kinds=["dense-orthogonal" if full else "orthogonal"]))
    assert np.array_equal(V.change_basis(B).gram, V.gram)
    assert B.all() if full else np.count_nonzero(B) <= V.dim + 8


@given(bases(SMALL, kinds=["haar"]))
def test_haar_bases_are_orthonormal(B):
    assert np.allclose(B.T @ SMALL.gram.astype(float) @ B, np.eye(SMALL.dim))


@settings(max_examples=40)
@given(algebras(max_dim=15, bases=["standard", "scaled"]), st.data())
def test_an_isotope_basis_gives_the_isotope_by_an_interior_element(V, data):
    B = data.draw(bases(V, kinds=["isotope"]))
    W, u = V.change_basis(B), B @ V.unit
    assert W.exact
    assert W.bare() == eja.isotope(V, u)
    values = eja.eigenvalues(V, u)
    assert 0 < values[0] < 25 * values[-1]


@given(st.sampled_from([bare(dense(SMALL)), rotated(SMALL)]), st.data())
def test_an_isotope_basis_of_a_bare_or_float_table_is_recognised(V, data):
    B = data.draw(bases(V, kinds=["isotope"]).filter(lambda B: B.all()))
    W = V.bare()
    assert kind_of(W.change_basis(B)) == "isotope"
    B[0, 1] += 1
    assert kind_of(W.change_basis(B)) != "isotope"


def test_an_isotope_basis_shrinks_to_the_identity():
    assert (least(bases(SMALL, kinds=["isotope"]), lambda B: True) == np.eye(SMALL.dim)).all()


@settings(max_examples=40)
@given(near_misses(kinds=["isotope"]))
def test_an_indefinite_isotope_lacks_only_an_inner_product(miss):
    values = np.linalg.eigvalsh(miss.algebra.gram.astype(float))
    assert values[0] < 0 < values[-1]
    verdict = examined(miss.algebra)[0]  # `check` would go on to look for a wrong entry
    assert (verdict.euclidean, verdict.axioms, len(verdict.radical)) == (False, miss.axioms, 0)


@given(near_misses(), algebras(families=["real"], min_size=3, max_dim=6))
def test_the_public_strategies_give_no_isotope_unasked(miss, V):
    assert miss.kind != "isotope"
    assert kind_of(V) != "isotope"


@pytest.mark.parametrize("exact", [True, False])
def test_run_and_fuzz_give_isotopes_to_a_library_that_takes_tables(exact):
    library = eja.Library("mine", layout="table", exact=exact, check=eja.check)
    scope = Scope.of(library, 10)
    drawn = [example(scope, 0, i) for i in range(400)]
    misses = filter(None, map(NEAR_MISS.of, drawn))
    assert "isotope" in {miss.kind for miss in misses}
    assert "isotope" in {kind_of(each.algebra) for each in drawn}
    fuzzed = (example(scope.fuzzing(bare(SMALL)), 0, i).algebra for i in range(60))
    assert "isotope" in map(kind_of, fuzzed)


@pytest.mark.parametrize(
    ("kind", "holds"),
    [
        ("cone", lambda values: min(values) >= 0),
        ("interior", lambda values: min(values) > 0),
        ("boundary", lambda values: min(values) == 0),
        ("invertible", lambda values: all(values)),
        ("idempotent", lambda values: set(values) <= {0, 1}),
        ("regular", lambda values: len(set(values)) == len(values)),
    ],
)
@settings(max_examples=40)
@given(V=algebras(max_dim=27), data=st.data())
def test_kinds_of_element(kind, holds, V, data):
    values = eja.eigenvalues(V, data.draw(elements(V, kind)))
    assert all(isinstance(value, Fraction) for value in values)
    assert holds(values)


@given(st.sampled_from([bare(dense(SMALL)), rotated(SMALL)]), st.data())
def test_elements_of_bare_and_float_tables(V, data):
    assert eja.min_eigenvalue(V, data.draw(elements(V, "interior"))) > 0
    x, y = data.draw(pairs(V))
    assert x.dtype == y.dtype == V.table.dtype


@pytest.mark.parametrize(
    "special",
    [
        lambda x, y: x.any() and (y == -x).all(),
        lambda x, y: y.any() and eja.det(SMALL, y) == 0 and eja.det(SMALL, x) != 0,
        lambda x, y: 0 < abs(x).max() < 1e-11,
        lambda x, y: abs(x).max() > 1e11,
        lambda x, y: 0 > eja.min_eigenvalue(SMALL, x) > -1e-8 * eja.trace(SMALL, x),
        lambda x, y: x.all(),
    ],
)
def test_special_inputs_are_reached(special):
    once = settings(max_examples=2000, phases=["generate"])
    assert special(*find(pairs(SMALL), lambda pair: special(*pair), settings=once))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: algebras(families=["reel"]), "did you mean 'real'"),
        (lambda: algebras(families=["real"], min_dim=4, max_dim=5, max_factors=1), "no algebra"),
        (lambda: algebras(max_dim="9"), "max_dim must be an integer"),
        (lambda: algebras(bases=[]), "at least one"),
        (lambda: elements(SMALL, "inside"), "unknown kind"),
        (lambda: elements(bare(SMALL), "interior", exact=True), "built of blocks"),
        (lambda: bases(3), "takes an algebra"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(eja.EjacheckError, match=message):
        call()
