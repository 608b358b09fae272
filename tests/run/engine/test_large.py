"""Large inputs: which sizes come, that their answers are right, and what becomes of a failure."""

import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from faults import textbook as tb
from faults.search import SEEDS
from helpers import first_failure, runner, tally_of

import ejacheck as eja
from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.harness.oracles import calculus, oracle_for
from ejacheck.mathematics.algebra.element import Element
from ejacheck.report.failures import failure_text
from ejacheck.run.engine.batches import Batch
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.shrinking import shrunk
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.run.engine.themes import theme_of
from ejacheck.strategies.frames import PADDED, STYLES
from ejacheck.strategies.unitaries import compact_frame

SAVED = Path(__file__).parents[2] / "data/format-1/large"
MIXED = eja.direct_sum(
    eja.orthant(3),
    eja.spin(120),
    eja.real_symmetric(9),
    eja.complex_hermitian(7),
    eja.quaternion_hermitian(7),
    eja.albert(),
)


def matrices(trace=lambda V, X: X.trace().real, **options):
    return eja.Library("mine", **{"families": ["real", "complex"], "trace": trace, **options})


def blocks_drawn(library, examples, seed=0, max_dim=None):
    scope = Scope.of(library, max_dim)
    return [theme_of(scope, seed, index).blocks for index in range(examples)]


def sizes_drawn(library, examples, family, **options):
    drawn = blocks_drawn(library, examples, **options)
    return {block.size for blocks in drawn for block in blocks if block.family == family}


# The answers


@pytest.mark.parametrize("style", [*STYLES, PADDED])
def test_a_compact_frame_is_a_jordan_frame(style):
    known, rows = oracle_for(MIXED), compact_frame(MIXED, style, 7).rows()
    orthonormal = known.orthonormal(rows.T).T
    assert abs(known.products(rows, rows) - rows).max() < 1e-14
    assert abs(np.triu(orthonormal @ orthonormal.T, 1)).max() < 1e-14
    assert abs(rows.sum(axis=0) - MIXED.unit.astype(float)).max() < 1e-14
    assert (abs(rows).max(axis=1) > 0.01).all()


def test_a_dense_frame_has_every_component():
    V = eja.quaternion_hermitian(20)
    x = Element.built(range(20), compact_frame(V, "dense", 1))
    assert x.coordinates.all()


@pytest.mark.parametrize("f", [calculus.POSITIVE_PART, calculus.SQRT, calculus.LOG, calculus.EXP])
def test_derivatives_on_a_compact_frame_are_those_of_long_arithmetic(f):
    frame, known = compact_frame(MIXED, "dense", 3), oracle_for(MIXED)
    values = np.resize([1, 1 + 1e-12, 2, 0.25, 1], known.rank)
    values = values * np.resize([1, -1, 1], known.rank) if f is calculus.POSITIVE_PART else values
    h = Element(np.random.default_rng(0).standard_normal(MIXED.dim))
    got, expected = (
        calculus.derivative(known, f, Element.built(values, each), h).coordinates
        for each in (frame, frame.rows())
    )
    assert abs(got - expected).max() < 1e-13 * abs(expected).max()


@pytest.mark.parametrize(
    ("layout", "dtype", "size"),
    [("matrix", "float32", 33), ("scs", "float64", 12), ("mosek-rotated", "float64", 12)],
)
def test_the_textbook_passes_every_law_at_large_sizes(layout, dtype, size):
    library = tb.library(layout, dtype=dtype, max_size={"spin": 300, "real": size, "complex": size})
    tally = tally_of(library, 13)
    assert [failure.lines for failure in tally.failures.values()] == []
    assert tally.laws["cone.projection"].reach[:2] == (size, 300)


def test_known_answers_a_law_of_ones_own_on_large_elements():
    @eja.law(x="any", y="interior")
    def projected_sum(V, x, y, known):
        return tb.project(x + y), known.project(x + y)

    library = eja.Library("own", min_size=50, max_size=50, laws=[projected_sum])
    tally = tally_of(library, 12)
    assert (tally.failures, tally.mistakes) == ({}, {})
    assert tally.count("projected_sum", "passed") >= 9


# The sizes


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("family", ["real", "complex"])
def test_the_stress_passes_each_power_of_two(family, seed):
    sizes = sizes_drawn(matrices(stress="large"), 500, family, seed=seed)
    assert {15, 16, 17, 31, 32, 33, 63, 64, 65, 129} <= sizes
    assert 256 < max(sizes) <= 300


def test_it_draws_long_vectors_and_long_sums():
    library = matrices(stress="large", layout="scs", families=["orthant", "spin", "real"])
    assert max(map(len, blocks_drawn(library, 100))) == 200
    assert 4096 < max(sizes_drawn(library, 100, "spin")) <= 5000
    assert 4096 < max(sizes_drawn(library, 100, "orthant")) <= 5000


def test_nothing_large_comes_unasked():
    assert not any(blocks_drawn(matrices(), 500))
    assert not any(blocks_drawn(matrices(stress="thorough", without="large"), 500))


@pytest.mark.parametrize("stress", [(), "large"])
def test_max_size_is_reached_at_once_and_never_passed(stress):
    library = matrices(max_size=100, stress=stress)
    for family in "real", "complex":
        assert max(sizes_drawn(library, 4, family)) == max(sizes_drawn(library, 500, family)) == 100


def test_max_dim_bounds_large_blocks_too():
    drawn = blocks_drawn(matrices(stress="large", layout="scs", max_size=900), 300, max_dim=150)
    assert 140 < max(sum(block.dim for block in blocks) for blocks in drawn) <= 150


def test_a_size_past_the_limit_is_refused_if_it_is_needed_and_named_if_it_is_allowed():
    with pytest.raises(TooLargeError, match=r"real\(5000\), and the limit is 2,048"):
        Scope.of(matrices(min_size=5000))
    (note,) = LibrarySummary.of(matrices(families=["real"], max_size=10**6)).notes
    assert note.endswith("the largest that is drawn is 2,048")
    (note,) = LibrarySummary.of(matrices(layout="table", max_size=30)).notes
    assert "--max-dim" in note


def test_an_example_of_order_256_needs_a_few_matrices_of_memory():
    library = matrices(families=["real"], min_size=256, max_size=256, sqrt=lambda V, X: tb.root(X))
    tracemalloc.start()
    tally = tally_of(library, 4)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert tally.count("functions.sqrt", "passed") == 4
    assert peak < 40 * 256**2 * 8


# Failures


def wrong_where(is_wrong, **options):
    return matrices(lambda V, X: X.trace().real + is_wrong(len(X)), stress="large", **options)


@pytest.mark.parametrize(
    ("is_wrong", "order"),
    [(lambda m: m > 128, 129), (lambda m: m > 20, 21), (lambda m: m % 32 == 0, 32)],
)
def test_a_failure_shrinks_to_the_least_order_and_is_short(is_wrong, order):
    library = wrong_where(is_wrong)
    failure = shrunk(runner(library), first_failure(library, grades=["wrong"]), seconds=600)
    assert failure.algebra.endswith(f"({order})")
    assert dict(failure.lines)["least"].startswith(f"order {order}; every smaller order passes")
    assert len(failure_text(failure, None)) < 800
    assert len(json.dumps(failure.case)) < 500
    with pytest.raises(eja.LawFailure):
        eja.replay(library, failure.case)
    eja.replay(matrices(), failure.case)


def test_a_fault_that_small_orders_show_is_shrunk_to_them():
    library = wrong_where(lambda m: m > 2)
    assert shrunk(runner(library), first_large_failure(library)).algebra == "real(3)"


def first_large_failure(library):
    (failure,) = runner(library).run(Batch(range(1, 2), ["functions.trace"])).failures.values()
    assert failure.dim > 30_000
    return failure


def test_a_failure_shrinks_to_the_least_number_of_blocks():
    def inner(V, x, y):
        return sum(x[block.slice] @ y[block.slice] for block in V.blocks[:20])

    library = eja.Library("mine", layout="scs", families=["spin"], stress="large", inner=inner)
    failure = shrunk(runner(library), first_failure(library), seconds=600)
    assert failure.algebra == "21*spin(1)"


def test_shrinking_keeps_to_its_time_and_claims_only_what_it_has_tried():
    library = wrong_where(lambda m: m > 128)
    failure = shrunk(runner(library), first_large_failure(library), seconds=1e-9)
    assert failure.cut_short
    assert "least" not in dict(failure.lines)


@pytest.mark.parametrize("index", range(12))
def test_a_large_case_comes_back_as_it_was_saved(index):
    seen = []
    library = matrices(lambda V, X: seen.append(X) or 1e300, min_size=12, max_size=12)
    run = runner(library)
    (failure,) = run.run(Batch(range(index, index + 1), ["functions.trace"])).failures.values()
    tried = seen.copy()
    seen.clear()
    run.replay(Case.from_json(json.loads(json.dumps(failure.case))))
    assert any(are_alike(X, seen[0]) for X in tried)  # it is tried at scale 1 too


def are_alike(X, Y):
    return abs(X - Y).max() <= 1e-15 * abs(X).max() and ((X == 0) == (Y == 0)).all()


@pytest.mark.parametrize("file", sorted(SAVED.glob("*.json")), ids=lambda file: file.stem)
def test_a_stored_recipe_gives_its_element_and_an_edited_one_is_refused(file):
    data = json.loads(file.read_text())
    assert Case.from_json(data).inputs["x"].compact
    data["inputs"]["x"]["checksum"] += 1e-5
    with pytest.raises(EjacheckError, match="does not give the element that was saved"):
        Case.from_json(data)


@pytest.mark.parametrize("stress", ["large", "extreme"])
def test_a_barrier_that_forms_the_determinant_fails_only_for_those_who_ask(stress):
    def failure(barrier, stress):
        library = eja.Library("b", families=["real"], stress=stress, barrier=barrier)
        return first_failure(library, examples=200, laws=["barrier.value"])

    def by_det(V, X):
        return -np.log(np.linalg.det(X))

    assert failure(by_det, stress)
    assert not failure(by_det, ())
    assert not failure(lambda V, X: -np.linalg.slogdet(X).logabsdet, stress)
