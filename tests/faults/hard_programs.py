"""Faults that only a hard program, or a second solve, brings out.

Most are planted round HiGHS, which is right on all linear programs. Clarabel serves for the other
cones and for a quadratic objective, on programs that it has no fault of its own on.
"""

from dataclasses import replace
from itertools import pairwise

import clarabel
import numpy as np
from scipy import sparse
from scipy.optimize import linprog
from scipy.sparse.csgraph import connected_components

import ejacheck as eja
from faults import textbook as tb
from faults.solvers import ADAPTER, in_turn


def highs(V, p):
    kept = np.isfinite(p.h)
    given = {"A_ub": p.G[kept], "b_ub": p.h[kept], "A_eq": p.A, "b_eq": p.b}
    found = linprog(p.c, **given, bounds=(None, None), options={"presolve": False})
    if found.status:
        return eja.Solution({2: "infeasible", 3: "unbounded"}.get(found.status, "unknown"))
    z = np.zeros(len(p.h))
    z[kept] = -found.ineqlin.marginals
    return eja.Solution("optimal", found.x, p.h - p.G @ found.x, -found.eqlin.marginals, z)


def unsplit(V, p):
    """Clarabel, with no chordal decomposition."""
    m, n = p.A.shape
    cones = [clarabel.ZeroConeT(m), *(ADAPTER["CONES"][b.family](b.size) for b in V.blocks)]
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.chordal_decomposition_enable = False
    P = sparse.csc_matrix((n, n) if p.P is None else sparse.triu(p.P))
    data = P, p.c, ADAPTER["stacked"](p), np.append(p.b, p.h)
    return ADAPTER["solution"](clarabel.DefaultSolver(*data, cones, settings).solve(), m)


def linear(*stress, **options):
    return eja.Library("linear", layout="clarabel", families="orthant", stress=stress, **options)


def conic(*stress, **options):
    options = {"families": ["orthant", "spin", "real"], **options}
    return eja.Library("conic", layout="clarabel", stress=stress, **options)


HARD_FAULTS = {}  # by name: the law that must find it, its grades, and the library
WRONG, ERROR = ["wrong", "inaccurate"], ["error"]


def planted(law, grades, library, *stress, **options):
    operation = law.split(".")[law.startswith("side_effects")]

    def register(function):
        made = library(*stress, **options, **{operation: function})
        HARD_FAULTS[function.__name__] = law, grades, made
        return function

    return register


def without_rows(V, p, dropped):
    """The status and the point of the program that lacks these inequalities."""
    found = highs(V, replace(p, h=np.where(dropped, np.inf, p.h)))
    return eja.Solution(found.status, found.x)


def singletons(M):
    return np.count_nonzero(M, axis=1) == 1


# One program


@planted("solve.storage", WRONG, linear, "noncanonical", arrays="sparse")
def keeps_the_last_of_two_entries_at_one_place(V, p):
    G, listed = np.zeros(p.G.shape), p.G.tocoo()
    G[listed.row, listed.col] = listed.data
    return highs(V, replace(p, G=G))


@planted("solve.storage", WRONG, linear, "noncanonical", arrays="sparse")
def gives_up_on_unsorted_indices(V, p):
    return highs(V, p) if p.G.has_sorted_indices else eja.Solution("unknown")


@planted("solve.storage", ERROR, linear, "noncanonical", arrays="sparse")
def divides_by_a_stored_zero(V, p):
    max((1 / t for t in p.G.data.tolist()), default=0)
    return highs(V, p)


@planted("solve.dual_feasibility", WRONG, linear, "dependent")
def loses_the_multiplier_at_the_lower_side_of_a_range(V, p):
    found = highs(V, p)
    if found.z is None:
        return found
    is_second = [any((row == -other).all() for other in p.G[:k]) for k, row in enumerate(p.G)]
    is_steep = ~singletons(p.G) & (abs(p.G).max(axis=1) > 6)
    return replace(found, z=np.where(is_second & is_steep, 0, found.z))


@planted("solve.status", ERROR, linear, "dependent")
def cannot_explain_a_false_row_with_no_variable(V, p):
    for row in p.G[(p.h < 0) & ~p.G.any(axis=1)]:
        np.flatnonzero(row).max()
    return highs(V, p)


@planted("solve.status", WRONG, linear, "dependent")
def is_unbounded_by_a_repeated_equality(V, p):
    rows = p.A[p.A.any(axis=1)]
    singular = len(rows) and np.linalg.matrix_rank(rows) < len(rows)
    found = highs(V, p)
    return eja.Solution("unbounded") if singular and found.status == "optimal" else found


@planted("solve.status", WRONG, linear, "dependent")
def drops_a_dependent_equality_unchecked(V, p):
    repeats = len(p.b) > 1 and np.linalg.matrix_rank(p.A) == np.linalg.matrix_rank(p.A[:-1])
    return eja.Solution(highs(V, replace(p, A=p.A[:-1], b=p.b[:-1]) if repeats else p).status)


@planted("solve.status", ERROR, linear, "infinite-bounds")
def cannot_take_an_infinite_bound(V, p):
    np.asarray_chkfinite(p.h)
    return highs(V, p)


@planted("solve.status", WRONG, linear, "infinite-bounds")
def takes_a_million_for_infinity(V, p):
    return eja.Solution(highs(V, replace(p, h=np.minimum(p.h, 1e6))).status)


@planted("solve.dual_feasibility", WRONG, linear, "infinite-bounds")
def leaves_a_gap_in_z_for_a_dropped_bound(V, p):
    found = highs(V, p)
    if found.z is None:
        return found
    return replace(found, z=found.z[np.argsort(np.isinf(p.h), kind="stable")])


@planted("solve.status", ERROR, conic, "marginal", families=["spin", "real"])
def fails_when_the_certificate_has_no_margin(V, p):
    """The program is infeasible, but not once the cone is moved outwards by a hair."""
    found = unsplit(V, p)
    e = np.concatenate([tb.pack(tb.BLOCKWISE["unit"](tb.zero(b)), "clarabel") for b in V.blocks])
    nearby = unsplit(V, replace(p, c=0 * p.c, h=p.h + 1e-3 * e))
    if found.status != "optimal" and nearby.status == "optimal" and max(np.abs(nearby.x)) > 200:
        raise FloatingPointError("the iterates have overflowed")
    return found


@planted("solve.status", ["scale"], conic, "quadratic-objective", "scaled", families="orthant")
def calls_a_far_quadratic_program_infeasible(V, p):
    if p.P is None:
        return highs(V, p)
    if abs(p.h).max() > 1e6:
        return eja.Solution("infeasible")
    return unsplit(V, p) if abs(np.append(p.c, p.h)).max() < 1e3 else eja.Solution("unknown")


@planted("solve.dual_feasibility", WRONG, conic, "quadratic-objective")
def takes_the_upper_triangle_for_the_whole(V, p):
    """So it minimises ½xᵀUx, in which the entries off the diagonal count half."""
    if p.P is None:
        return unsplit(V, p)
    return unsplit(V, replace(p, P=(np.triu(p.P) + np.triu(p.P).T) / 2))


@planted("solve.value", WRONG, conic, "quadratic-objective")
def leaves_out_the_half(V, p):
    return unsplit(V, p if p.P is None else replace(p, P=2 * p.P))


@planted("solve.dual_feasibility", WRONG, linear)
def loses_the_multiplier_of_a_bound(V, p):
    """Only beside longer rows, of which a program with one variable has none."""
    found = highs(V, p)
    if found.z is None or len(p.c) < 4:
        return found
    return replace(found, z=np.where(singletons(p.G), 0, found.z))


@planted("solve.primal_feasibility", WRONG, linear)
def merges_a_two_sided_row_into_an_equality(V, p):
    long = np.count_nonzero(p.G, axis=1) > 1
    opposite = np.triu((p.G[:, None] == -p.G[None]).all(axis=2) & long)
    found = highs(V, p)
    if found.s is None or len(p.c) < 4:
        return found
    return replace(found, s=np.where(opposite.any(axis=0), 0, found.s))


@planted("solve.primal_feasibility", WRONG, linear, "dependent")
def does_not_restore_a_variable_with_equal_bounds(V, p):
    found, rows = highs(V, p), np.column_stack([p.G, p.h])[singletons(p.G)]
    pairs = (rows[:, None] == -rows[None]).all(axis=2).any(axis=1)
    if found.x is None:
        return found
    return replace(found, x=np.where(rows[pairs, :-1].any(axis=0), 0, found.x))


@planted("solve.primal_feasibility", WRONG, linear, "dependent")
def does_not_restore_a_fixed_variable(V, p):
    found = highs(V, p)
    if found.x is None or len(p.c) < 4:
        return found
    return replace(found, x=np.where(p.A[singletons(p.A)].any(axis=0), 0, found.x))


@planted("solve.primal_feasibility", WRONG, linear, "large")
def returns_only_a_hundred_variables(V, p):
    found = highs(V, p)
    return found if found.x is None else replace(found, x=found.x * (np.arange(len(p.c)) < 100))


@planted("solve.dual_feasibility", WRONG, conic, "large", families="real", max_size=17)
def does_not_complete_the_dual_of_a_large_chordal_block(V, p):
    """It splits a block of order 12 or more, if the pattern is connected."""
    used = p.G.any(axis=1) | (p.h != 0)
    kept = np.ones(V.dim, dtype=bool)
    for b in V.blocks:
        pattern = tb.unpack(b, used[b.slice], "clarabel")
        if b.size >= 12 and connected_components(pattern)[0] == 1:
            kept[b.slice] = used[b.slice]
    found = unsplit(V, p)
    return replace(found, z=found.z * kept)


# Sequences


@planted("solve_sequence.status", ["scale"], linear, "scaled")
def calls_large_data_infeasible_when_solved_again(V, ps):
    found = in_turn(highs)(V, ps)
    for k, (before, p) in enumerate(pairwise(ps), 1):
        same = all(np.array_equal(X, vars(p)[name]) for name, X in vars(before).items())
        if same and abs(p.h).max() > 1e6 and found[k].status == "optimal":
            found[k] = eja.Solution("infeasible")
    return found


@planted("solve_sequence.status", ERROR, linear)
def cannot_take_a_new_cost(V, ps):
    if any((p.c != before.c).any() for before, p in pairwise(ps)):
        raise RuntimeError("the cost is frozen")
    return in_turn(highs)(V, ps)


def refilled(old, new):
    """The new entries are read by rows, but stored by columns."""
    if np.array_equal(old, new):
        return old
    X = np.zeros(new.shape)
    X.T[new.T != 0] = new[new != 0]
    return X


@planted("solve_sequence.primal_feasibility", WRONG, linear)
def puts_new_entries_in_the_wrong_places(V, ps):
    return [highs(V, replace(p, G=refilled(ps[0].G, p.G))) for p in ps]


@planted("solve_sequence.status", WRONG, linear)
def stays_infeasible(V, ps):
    found = in_turn(highs)(V, ps)
    for k in range(1, len(ps)):
        found[k] = found[k - 1] if found[k - 1].status == "infeasible" else found[k]
    return found


@planted("solve_sequence.value", WRONG, linear)
def keeps_the_first_cost(V, ps):
    return [highs(V, replace(p, c=ps[0].c)) for p in ps]


@planted("solve_sequence.primal_feasibility", WRONG, linear)
def keeps_the_first_b(V, ps):
    """Unless h changes too."""
    return [highs(V, replace(p, b=ps[0].b) if (p.h == ps[0].h).all() else p) for p in ps]


def with_the_first(names, status, solve):
    """Every answer of this status has these vectors of the first such answer."""

    def solve_sequence(V, ps):
        found = in_turn(solve)(V, ps)
        first = next((each for each in found if each.status == status), None)
        return [
            replace(each, **{k: getattr(first, k) for k in names})
            if each.status == status
            else each
            for each in found
        ]

    return solve_sequence


@planted("solve_sequence.dual_feasibility", WRONG, linear)
def keeps_the_first_y(V, ps):
    return with_the_first("y", "optimal", highs)(V, ps)


@planted("solve_sequence.complementarity", WRONG, linear)
def keeps_the_first_z(V, ps):
    return with_the_first("z", "optimal", highs)(V, ps)


def spoilt_after_the_first(status, spoil):
    def solve_sequence(V, ps):
        first, *later = in_turn(unsplit)(V, ps)
        return [first, *(spoil(each) if each.status == status else each for each in later)]

    return solve_sequence


@planted("solve_sequence.infeasibility", WRONG, conic)
def adds_the_warm_start_to_a_certificate(V, ps):
    return spoilt_after_the_first("infeasible", lambda a: replace(a, z=np.add(a.z, 1)))(V, ps)


@planted("solve_sequence.unboundedness", WRONG, conic)
def adds_the_warm_start_to_a_ray(V, ps):
    return spoilt_after_the_first("unbounded", lambda a: replace(a, x=np.add(a.x, 1)))(V, ps)


@planted("solve_sequence.convergence", WRONG, linear, "convergence")
def runs_out_of_iterations_on_the_third_program(V, ps):
    return [highs(V, p) if k < 2 else eja.Solution("unknown") for k, p in enumerate(ps)]


@planted("side_effects.solve_sequence", ["improper"], linear, "side-effects")
def updates_the_first_program_in_place(V, ps):
    found = in_turn(highs)(V, ps)
    ps[0].c[:] = ps[-1].c
    return found


@planted("side_effects.solve", ["improper"], linear, "side-effects")
def scales_the_cost_in_place(V, p):
    found = highs(V, p)
    p.c[:] /= 2
    return found
