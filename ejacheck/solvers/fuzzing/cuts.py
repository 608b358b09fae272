"""Ways to make a program smaller. Each keeps those of the facts that stay true.

Leaving out a constraint keeps every feasible point. Fixing a variable keeps the dual feasible, and
keeps a point too if the variable is fixed at its value there. No cut keeps the optimal value.
The facts hold only to a tolerance, so no solver is blamed on them without a proof from `margins`.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ejacheck.harness.oracles import oracle_for
from ejacheck.mathematics.algebra.algebra import Algebra, Sum
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.arithmetic.exact import Floats, Integers, Mask
from ejacheck.solvers.fuzzing.instance import (
    ANY_STATUS,
    BY_ITS_POINT,
    BY_THE_WHOLE,
    Facts,
    Instance,
)
from ejacheck.solvers.matrices import Matrix, Triplets, entries, sparse
from ejacheck.solvers.optimality import infeasibility
from ejacheck.solvers.posed import Sense
from ejacheck.solvers.program import INFEASIBLE, OPTIMAL, UNBOUNDED, Program

HAVE_A_POINT = {OPTIMAL, UNBOUNDED}


class Cut(NamedTuple):
    """A program has `count` things of some sort, and `without` takes those of a slice away."""

    count: Callable[[Instance], int]
    without: Callable[[Instance, slice], Instance | None]


def _changed(
    p: Instance, V: Algebra, program: Program, point: Floats | None, possible: set[str]
) -> Instance:
    """`possible` has the statuses that the cut itself allows."""
    origin = np.zeros(len(program.c))
    if point is None and infeasibility(oracle_for(V), program, origin) == 0:
        point = origin
    possible = possible if point is None else possible & HAVE_A_POINT or HAVE_A_POINT
    statuses = tuple(status for status in ANY_STATUS if status in possible)
    by_the_point = point is not None and possible == HAVE_A_POINT
    source = BY_ITS_POINT if by_the_point else BY_THE_WHOLE
    facts = Facts(statuses, source, point=point, multipliers=p.facts.multipliers)
    return replace(p, algebra=V, program=program, facts=facts, sense=Sense())


def _relaxed(p: Instance, V: Algebra, program: Program) -> Instance | None:
    was = set(p.facts.statuses)
    possible = set(ANY_STATUS) if INFEASIBLE in was else was | {UNBOUNDED}
    smaller, used = _changed(p, V, program, p.facts.point, possible), _used(program)
    # What now appears nowhere would only make it unbounded, or its rank deficient.
    return smaller if used.all() or not used.any() else _fixed(smaller, used)


def _used(q: Program) -> Mask:
    """The variables that some constraint has."""
    used = np.zeros(len(q.c), dtype=bool)
    used[np.append(entries(q.G).columns, entries(q.A).columns)] = True
    return used


def _fixed(p: Instance, kept: Mask) -> Instance | None:
    """The others are fixed at the feasible point, or else at 0."""
    if not kept.any():
        return None
    q, point, was = p.program, p.facts.point, set(p.facts.statuses)
    at = np.zeros(len(kept)) if point is None else point * ~kept
    G, A = (sparse(X[:, np.flatnonzero(kept)]) for X in (q.G, q.A))
    # An equality with no variable left holds at the point, or else is a cut of another sort.
    rows = np.unique(entries(A).rows) if point is not None else np.arange(len(q.b))
    program = Program(q.c[kept], G, q.h - q.G @ at, sparse(A[rows]), (q.b - q.A @ at)[rows])
    possible = was | {OPTIMAL} if UNBOUNDED in was else was
    if _used(q)[~kept].any():
        possible |= {INFEASIBLE}
    return _changed(p, p.algebra, program, None if point is None else point[kept], possible)


def _all_but(count: int, gone: slice) -> Mask:
    kept = np.ones(count, dtype=bool)
    kept[gone] = False
    return kept


def _restricted(p: Instance, kept: Mask) -> Instance | None:
    """To some of the indices of its blocks: principal submatrices, and subvectors."""
    blocks, rows, start = [], [], 0
    for block in p.algebra.blocks:
        here, start = kept[start : start + block.size], start + block.size
        if block.is_spin:  # the rest means nothing without the first
            here = np.append(here.any(), here[1:])
        i, j = block.matrices.places[:2] if block.is_matrix else [np.arange(block.size)] * 2
        blocks.append(Block(block.family, int(here.sum())))
        rows.append(block.start + np.flatnonzero(here[i] & here[j]))
    V, at, q = Sum(blocks), np.concatenate(rows), p.program
    if not 0 < V.dim < p.algebra.dim:
        return None
    return _relaxed(p, V, replace(q, G=sparse(q.G[at]), h=q.h[at]))


def _sizes(p: Instance) -> list[int]:
    return [block.size for block in p.algebra.blocks]


def _without_equalities(p: Instance, gone: slice) -> Instance | None:
    q = p.program
    kept = np.flatnonzero(_all_but(len(q.b), gone))
    return _relaxed(p, p.algebra, replace(q, A=sparse(q.A[kept]), b=q.b[kept]))


BLOCKS = Cut(
    lambda p: len(_sizes(p)),
    lambda p, gone: _restricted(p, _all_but(len(_sizes(p)), gone).repeat(_sizes(p))),
)
INDICES = Cut(
    lambda p: sum(_sizes(p)), lambda p, gone: _restricted(p, _all_but(sum(_sizes(p)), gone))
)
VARIABLES = Cut(
    lambda p: len(p.program.c), lambda p, gone: _fixed(p, _all_but(len(p.program.c), gone))
)
EQUALITIES = Cut(lambda p: len(p.program.b), _without_equalities)
OF_THE_SHAPE = BLOCKS, VARIABLES, INDICES, EQUALITIES


# Cuts that change the numbers


def _numbers(q: Program) -> Floats:
    """All of them in one vector, with only the entries of G and A that are not 0."""
    return np.concatenate([entries(q.G).values, entries(q.A).values, q.h, q.b, q.c])


def _with_numbers(q: Program, numbers: Floats) -> Program:
    G, A = entries(q.G), entries(q.A)
    ends = np.cumsum([len(G.values), len(A.values), len(q.h), len(q.b)])
    in_G, in_A, h, b, c = np.split(numbers, ends)

    def matrix(old: Triplets, values: Floats, like: Matrix) -> Matrix:
        return old._replace(values=values).as_sparse(like.shape)

    return Program(c, matrix(G, in_G, q.G), h, matrix(A, in_A, q.A), b)


def _rounded(numbers: Floats, digits: int) -> Floats:
    """To so many significant digits; with none, to 0."""
    if not digits:
        return 0 * abs(numbers)
    return np.array([float(f"{t:.{digits}g}") for t in numbers.tolist()])


def _rounding(digits: int) -> Cut:
    def places(p: Instance) -> Integers:
        numbers = _numbers(p.program)
        return np.flatnonzero(numbers != _rounded(numbers, digits))

    def without(p: Instance, gone: slice) -> Instance | None:
        numbers, at = _numbers(p.program), places(p)[gone]
        numbers[at] = _rounded(numbers[at], digits)
        program = _with_numbers(p.program, numbers)
        changed = _changed(p, p.algebra, program, p.facts.point, set(ANY_STATUS))
        if p.facts.point is None or changed.infeasibility <= 2 * p.infeasibility + 1e-12:
            return changed
        return _changed(p, p.algebra, program, None, set(ANY_STATUS))

    return Cut(lambda p: len(places(p)), without)


OF_THE_NUMBERS = _rounding(0), _rounding(1), _rounding(3)
