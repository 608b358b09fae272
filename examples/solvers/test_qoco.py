"""Whole solves by QOCO, whose form of program is ejacheck's own. Its only answer is an optimum."""

from itertools import pairwise

import numpy as np
import qoco
from scipy.sparse import csc_matrix

import ejacheck as eja

FAMILIES = ["orthant", "spin"]


def canonical(X):
    """QOCO reads the arrays as they are, so they must be sorted and have no duplicates."""
    X = csc_matrix(X, copy=True)
    X.sum_duplicates()
    return X


def set_up(V, p):
    orthant, spin = ([b.size for b in V.blocks if b.family == family] for family in FAMILIES)
    sizes = len(p.c), len(p.h), len(p.b)
    P = None if p.P is None else canonical(p.P)
    A, b = (canonical(p.A), p.b) if len(p.b) else (None, None)
    solver = qoco.QOCO()
    solver.setup(*sizes, P, p.c, A, b, canonical(p.G), p.h, sum(orthant), len(spin), spin)
    return solver


def solution(found):
    if found.status != "QOCO_SOLVED":
        return eja.Solution("unknown")
    return eja.Solution("optimal", *map(np.array, (found.x, found.s, found.y, found.z)))


def solve(V, p):
    return solution(set_up(V, p).solve())


def solve_sequence(V, ps):
    solver = set_up(V, ps[0])
    solutions = [solution(solver.solve())]
    for before, p in pairwise(ps):
        solver.update_vector_data(c=p.c, b=p.b if len(p.b) else None, h=p.h)
        if (p.G != before.G).nnz or (p.A != before.A).nnz:
            solver.update_matrix_data(A=p.A.data if len(p.b) else None, G=p.G.data)
        solutions.append(solution(solver.solve()))
    return solutions


solver = eja.Library(
    "qoco",
    layout="scs",
    families=FAMILIES,
    arrays="sparse",
    stress=["thorough", "quadratic-objective"],
    solve=solve,
    solve_sequence=solve_sequence,
)


@eja.parametrize_with_laws(solver)
def test_solver(law):
    law.check()
