"""Hard programs and sequences are what they are said to be, by NumPy and by other solvers."""

from dataclasses import replace
from functools import cache
from itertools import combinations, pairwise

import numpy as np
import pytest
from faults import textbook as tb
from faults.hard_programs import highs, unsplit
from helpers import tally_of
from scipy import sparse
from solvers.samples import (
    SMALL_STRESSES,
    Sample,
    asking,
    assert_proved,
    dense,
    programs,
    sequences,
    unit,
)

import ejacheck as eja
from ejacheck.solvers.traits import TRAITS

LARGE = range(1, 57, 7)  # the examples that the stress makes large
OPERATIONS = "solve", "solve_sequence"
ROTATED = "mosek-rotated"


@cache
def drawn(*stress, operation="solve", count=200):
    return programs(asking(*stress, operation=operation), range(count))


@cache
def large(*stress, operation="solve"):
    return programs(asking("large", *stress, operation=operation, arrays="sparse"), LARGE)


@cache
def with_trait(name):
    stress = TRAITS[name].stress
    found = [each for each in drawn(*filter(None, [stress]), count=400) if name in each.traits]
    assert found
    return found


def has_full_rank(p):
    """Of A, and of [P; G; A], which is what solvers that need it ask for."""
    G, A, P = dense(p.G)[np.isfinite(p.h)], dense(p.A), [] if p.P is None else [dense(p.P)]
    columns = np.linalg.matrix_rank(np.vstack([*P, G, A])) == len(p.c)
    return columns and (not len(A) or np.linalg.matrix_rank(A) == len(A))


def orthant_rows(V, p):
    """Each as its coefficients and then its bound."""
    rows = np.concatenate([[b.is_orthant] * b.dim for b in V.blocks])
    return np.column_stack([p.G, p.h])[rows]


def has_bound(V, p):
    return (np.count_nonzero(orthant_rows(V, p)[:, :-1], axis=1) == 1).any()


def has_two_sided_row(V, p):
    pairs = combinations(orthant_rows(V, p), 2)
    return any(u[:-1].any() and (u == -v)[:-1].all() and u[-1] + v[-1] > 0 for u, v in pairs)


def has_equal_bounds(V, p):
    pairs = combinations(orthant_rows(V, p), 2)
    return any(np.count_nonzero(u[:-1]) == 1 and (u == -v).all() for u, v in pairs)


def has_ball(V, p):
    """A constant radius, and one variable in each other row."""
    counts = (np.count_nonzero(p.G[b.slice], axis=1).tolist() for b in V.blocks if b.is_spin)
    return any(each == [0] + [1] * (len(each) - 1) for each in counts)


def has_multiple(rows):
    rows = [row / np.linalg.norm(row) for row in rows if row.any()]
    return any(abs(u @ v) > 1 - 1e-12 for u, v in combinations(rows, 2))


def columns(p):
    return np.vstack([p.G, p.A]).T


def constant_blocks(V, p):
    """The least eigenvalue of each."""
    blocks = [b for b in V.blocks if not b.is_orthant and not p.G[b.slice].any()]
    return [tb.eigenvalues(tb.unpack(b, p.h[b.slice], "clarabel")).min() for b in blocks]


def rank(M):
    return np.linalg.matrix_rank(M)


SIGNS = {
    "bounds": has_bound,
    "two-sided rows": has_two_sided_row,
    "boxed variables": lambda V, p: has_bound(V, p) and has_two_sided_row(V, p),
    "active ranges": has_two_sided_row,
    "a ball": has_ball,
    "a sparse model": has_two_sided_row,
    "no bound": lambda V, p: (orthant_rows(V, p)[:, -1] == np.inf).any(),
    "quadratic": lambda V, p: p.P.any(),
    "zero row": lambda V, p: any(not r[:-1].any() and r[-1] >= 0 for r in orthant_rows(V, p)),
    "false zero row": lambda V, p: any(not r[:-1].any() and r[-1] < 0 for r in orthant_rows(V, p)),
    "constant block": lambda V, p: max(constant_blocks(V, p)) > 0,
    "false constant block": lambda V, p: min(constant_blocks(V, p)) < 0,
    "equal bounds": has_equal_bounds,
    "fixed variable": lambda V, p: (np.count_nonzero(p.A, axis=1) == 1).any(),
    "repeated variable": lambda V, p: rank(columns(p)) < len(p.c),
    "dependent variable": lambda V, p: rank(columns(p)) < len(p.c),
    "zero equality": lambda V, p: (p.b[~p.A.any(axis=1)] == 0).any(),
    "false zero equality": lambda V, p: p.b[~p.A.any(axis=1)].any(),
    "repeated equality": lambda V, p: rank(p.A) < len(p.b),
    "dependent equality": lambda V, p: rank(p.A) < len(p.b),
    "inconsistent equalities": lambda V, p: rank(p.A) < rank(np.column_stack([p.A, p.b])),
    "unused variable": lambda V, p: (p.c[~columns(p).any(axis=1)] == 0).any(),
    "unused variable with a cost": lambda V, p: p.c[~columns(p).any(axis=1)].any(),
    "no cost": lambda V, p: not p.c.any(),
}


@pytest.mark.parametrize("name", TRAITS)
def test_each_trait_is_drawn_and_keeps_the_answer_known(name):
    for sample in with_trait(name):
        assert_proved(sample)


@pytest.mark.parametrize("name", SIGNS)
def test_a_trait_shows_in_the_data(name):
    """A later copy of a variable may join it in a row that it had to itself."""
    copies = {"repeated variable", "dependent variable"} - {name}
    samples = [each for each in with_trait(name) if not each.traits & copies]
    assert {bool(SIGNS[name](V, p)) for V, p, _ in samples} == {True}


def test_some_linear_programs_have_data_that_no_float_holds():
    linear = [each for each in with_trait("decimal data") if each.V.blocks[0].is_orthant]
    rounded = [(p.h[V.blocks[0].slice] * 2**20 % 1).any() for V, p, _ in linear]
    assert sum(rounded) > len(rounded) / 2


def test_some_programs_ask_only_for_a_point_of_a_ball():
    samples = programs(asking(), range(1500))
    alone = [p for V, p, _ in samples if len(V.blocks) == 1 and has_ball(V, p)]
    assert any(not p.c.any() for p in alone)
    assert any(p.c.any() for p in alone)


def test_a_sparse_model_has_variables_that_cost_nothing_between_two_rows():
    def has_one(p):
        between = ((p.G > 0).sum(axis=0) == 1) & ((p.G < 0).sum(axis=0) == 1)
        return (between & (p.c == 0)).any()

    assert any(has_one(p) for _, p, _ in with_trait("a sparse model"))


def test_a_repeated_row_is_a_multiple_of_another():
    assert any(has_multiple(np.column_stack([p.G, p.h])) for _, p, _ in with_trait("repeated row"))


@pytest.mark.parametrize("operation", OPERATIONS)
def test_the_answer_holds_under_all_stresses_at_once(operation):
    small = drawn(*SMALL_STRESSES, operation=operation)
    for sample in [*small, *large(*SMALL_STRESSES, operation=operation)]:
        assert_proved(sample)
    pairs = {pair for each in small for pair in combinations(each.posed.stresses, 2)}
    assert len(pairs) == 10
    assert {each.posed.status for each in small} == {"optimal", "infeasible", "unbounded"}


@pytest.mark.parametrize("stress", ["dependent", "infinite-bounds"])
def test_highs_finds_the_known_status_and_value(stress):
    for V, p, posed in programs(asking(stress, families="orthant"), range(60)):
        found = highs(V, p)
        assert found.status == posed.status
        assert found.x is None or p.c @ found.x == pytest.approx(posed.value, abs=1e-7)


@pytest.mark.parametrize("operation", OPERATIONS)
def test_ranks_are_full_and_sides_have_interior_points_unless_a_stress_says_otherwise(operation):
    for V, p, posed in drawn("infinite-bounds", "quadratic-objective", operation=operation)[:120]:
        e = 1e-4 * unit(V) * np.isfinite(p.h)
        assert has_full_rank(p)
        if posed.status != "infeasible":
            assert unsplit(V, replace(p, c=0 * p.c, h=p.h - e, P=None)).status == "optimal"
        if posed.status != "unbounded":
            h = np.where(np.isfinite(p.h), unit(V), np.inf)
            assert unsplit(V, replace(p, c=p.c + p.G.T @ e, h=h, b=0 * p.b)).status != "unbounded"


@pytest.mark.parametrize(
    "name", ["barely feasible", "barely infeasible", "no interior point", "weakly infeasible"]
)
def test_a_marginal_program_changes_its_status_when_the_cone_moves_a_little(name):
    for V, p, _ in with_trait(name)[:6]:
        inwards, outwards = (replace(p, c=0 * p.c, h=p.h + t * unit(V)) for t in (-0.3, 0.3))
        assert unsplit(V, inwards).status == "infeasible"
        assert unsplit(V, outwards).status == "optimal"


def test_an_unattained_optimum_is_approached_as_x_may_grow():
    for V, p, posed in with_trait("unattained optimum")[:4]:
        n, gaps = len(p.c), []
        for radius in 1e2, 1e3:
            G, h = np.vstack([p.G, np.eye(n), -np.eye(n)]), np.append(p.h, [radius] * 2 * n)
            found = unsplit(eja.direct_sum(V, eja.orthant(2 * n)), replace(p, G=G, h=h))
            gaps.append(p.c @ found.x - posed.value)
        assert gaps[0] > 5 * gaps[1] > 1e-4


def test_scales_reach_from_1e_minus_8_to_1e8_unless_the_library_sets_a_range():
    def exponents(samples, name):
        sizes = [abs(getattr(each.p, name)).max() for each in samples]
        return np.log10([size for size in sizes if size])

    within = programs(asking("scaled", scales=(1e-2, 1e2)), range(100))
    for name in "ch":
        everywhere = exponents(drawn("scaled"), name)
        assert (everywhere.min() < -6.5, everywhere.max() > 8) == (True, True)
        assert abs(exponents(within, name)).max() < 7.5
    scaled = [each.p for each in within if each.posed.scales[1] != 1 and each.p.c.any()]
    assert len(scaled) > 3
    assert all(1e-2 <= abs(p.c).max() <= 1e2 for p in scaled)


@pytest.mark.parametrize("operation", OPERATIONS)
def test_p_is_symmetric_and_semidefinite(operation):
    samples = [*drawn(*SMALL_STRESSES, operation=operation), *large("quadratic-objective")]
    matrices = [dense(each.p.P) for each in samples if each.p.P is not None]
    assert all((P == P.T).all() and np.linalg.eigvalsh(P)[0] >= -1e-12 * P.max() for P in matrices)
    forms = {(rank(P) == len(P), np.triu(P, 1).any()) for P in matrices}
    assert len(forms) == 4  # definite or singular, and diagonal or not


@pytest.mark.parametrize("operation", OPERATIONS)
def test_a_thorough_library_gets_neither_p_nor_infinity(operation):
    for _, p, _ in programs(asking("thorough", operation=operation), range(50)):
        assert p.P is None
        assert all(np.isfinite(X).all() for X in vars(p).values())


def test_infinity_is_positive_and_only_in_the_orthant_rows_of_h():
    for V, p, _ in drawn(*SMALL_STRESSES):
        assert all(np.isfinite(X).all() for name, X in vars(p).items() if name != "h")
        assert (~np.isfinite(p.h)).sum() == (orthant_rows(V, p)[:, -1] == np.inf).sum()


def test_a_library_that_asks_for_nothing_gets_only_ordinary_programs():
    samples = drawn(count=400)
    ordinary = {"bounds", "two-sided rows", "a ball", "decimal data"}
    assert set().union(*(each.traits for each in samples)) == ordinary
    for V, p, _ in samples:
        assert (V.dim <= 40, len(p.c) <= 25, len(p.b) <= 3) == (True, True, True)
        assert list(vars(p)) == ["c", "G", "h", "A", "b"]
        assert all(type(X) is np.ndarray and abs(X).max(initial=0) < 1e4 for X in vars(p).values())
        assert has_full_rank(p)


def is_chordal(joined):
    """Vertices whose neighbours are all joined can be taken away until none is left."""
    joined = joined | np.eye(len(joined), dtype=bool)
    while len(joined):
        simple = [k for k, row in enumerate(joined) if joined[np.ix_(row, row)].all()]
        if not simple:
            return False
        joined = np.delete(np.delete(joined, simple[0], 0), simple[0], 1)
    return True


def test_large_programs_are_sparse_and_reach_their_limits():
    samples = large()
    assert 400 < max(len(p.c) for _, p, _ in samples) <= 500
    assert max(len(V.blocks) for V, _, _ in samples) == 200
    assert max(len(each.p.c) for each in large(*SMALL_STRESSES)) <= 500
    for sample in samples:
        assert_proved(sample)
        assert sample.p.G.nnz < 5 * sum(sample.p.G.shape)
    assert all(has_full_rank(p) for _, p, _ in samples[:3])


def test_large_matrix_blocks_are_sparse_and_chordal():
    patterns = [
        tb.unpack(b, abs(p.G[b.slice]).sum(axis=1) + abs(p.h[b.slice]), "clarabel") != 0
        for V, p, _ in programs(asking("large", families="real", arrays="sparse"), LARGE)
        for b in V.blocks
        if b.size > 12
    ]
    assert len(patterns) >= 5
    assert all(joined.mean() < 0.6 for joined in patterns)
    assert all(map(is_chordal, patterns))
    assert not is_chordal(np.roll(np.eye(4), 1, 0) + np.roll(np.eye(4), 1, 1) > 0)


def test_a_large_linear_program_has_interior_points():
    for V, p, posed in programs(asking("large", families="orthant", arrays="sparse"), LARGE[:4]):
        assert highs(V, replace(p, h=p.h - 1e-5, c=p.c + 1e-5 * p.G.sum(axis=0))).status == (
            posed.status
        )


def test_max_size_bounds_large_programs():
    blocks = [b for V, _, _ in programs(asking("large", max_size=6), LARGE) for b in V.blocks]
    assert max(b.size for b in blocks) == 6


@pytest.mark.parametrize("layout", ["clarabel", "scs"])
@pytest.mark.parametrize("arrays", [None, "sparse"])
def test_a_sequence_keeps_its_shape_its_pattern_and_p(layout, arrays):
    library = asking(
        "large", *SMALL_STRESSES, operation="solve_sequence", layout=layout, arrays=arrays
    )
    for first, *later in sequences(library, range(40)):
        for _, p, _ in later:
            assert all(
                np.array_equal(dense(vars(p)[name]) != 0, dense(vars(first.p)[name]) != 0)
                for name in "GA"
            )
            assert np.array_equal(dense(p.P), dense(first.p.P))
            assert np.array_equal(np.isinf(p.h), np.isinf(first.p.h))


def test_each_part_of_a_program_changes_alone_in_some_sequence_and_so_does_the_status():
    found = sequences(asking(operation="solve_sequence"), range(200))
    steps = [pair for samples in found for pair in pairwise(samples)]
    changes = {
        "".join(name for name, X in vars(old.p).items() if (vars(new.p)[name] != X).any())
        for old, new in steps
    }
    turns = {(old.posed.status, new.posed.status) for old, new in steps}
    assert changes >= {"", "c", "h", "b", "hb", "G", "GA", "cGhAb"}
    assert turns >= {
        pair
        for other in ("infeasible", "unbounded")
        for pair in [("optimal", other), (other, "optimal")]
    }
    assert {len(samples) for samples in found} == {1, 2, 3, 4, 5}


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_sparse_arrays_hold_the_same_program_as_solvers_want_it(dtype):
    both = (
        programs(asking("large", *SMALL_STRESSES, arrays=arrays, dtype=dtype), range(30))
        for arrays in (None, "sparse")
    )
    for (_, plain, _), (_, p, _) in zip(*both, strict=True):
        for name, X in vars(p).items():
            assert type(vars(plain)[name]) is np.ndarray
            assert type(X) is (sparse.csc_array if name.isupper() else np.ndarray)
            assert X.dtype == vars(plain)[name].dtype == dtype
            assert np.array_equal(dense(X), vars(plain)[name])
        assert (p.G.has_canonical_format, p.G.data.all(), p.G.indices.dtype) == (1, 1, np.int32)


@pytest.mark.parametrize("arrays", [None, "sparse"])
def test_a_solver_that_spoils_its_program_does_not_spoil_the_next(arrays):
    kept = []

    def solve_sequence(V, ps):
        for p in ps:
            kept.append(all(not np.isnan(dense(X)).any() for X in vars(p).values()))
            for X in vars(p).values():
                (X.data if sparse.issparse(X) else X)[...] = np.nan
        return [eja.Solution("unknown")] * len(ps)

    library = asking("large", "quadratic-objective", operation="solve_sequence", arrays=arrays)
    tally_of(library.replacing(solve_sequence=solve_sequence), 20)
    assert len(kept) > 20
    assert all(kept)


@pytest.mark.parametrize(
    ("layout", "names", "families"),
    [
        ("scs", "scs", ["orthant", "spin", "real", "complex"]),
        (ROTATED, "scs rotated", ["orthant", "spin", "real"]),
    ],
)
@pytest.mark.parametrize("operation", OPERATIONS)
def test_the_answer_holds_in_other_layouts(layout, names, families, operation):
    options = {"layout": layout, "families": families, "operation": operation}
    for sample in programs(asking("large", *SMALL_STRESSES, **options), range(30)):
        assert_proved(sample, names)


def test_the_answer_holds_to_single_precision():
    for V, p, posed in programs(asking(*SMALL_STRESSES, dtype="float32"), range(100)):
        exact = p.map(lambda X: X.astype(float))
        assert_proved(Sample(V, exact, posed), rounding=1e-6)
