"""Whole solves by ECOS: one orthant, and then second-order cones, as in the SCS layout."""

import ecos
from scipy.sparse import csc_matrix

import ejacheck as eja

FAMILIES = ["orthant", "spin"]
STATUSES = {0: "optimal", 1: "infeasible", 2: "unbounded"}


def canonical(X):
    """ECOS reads the arrays as they are, so they must be sorted and have no duplicates."""
    X = csc_matrix(X, copy=True)
    X.sum_duplicates()
    return X


def solve(V, p):
    orthant, spin = ([b.size for b in V.blocks if b.family == family] for family in FAMILIES)
    equalities = (canonical(p.A), p.b) if len(p.b) else ()
    dims = {"l": sum(orthant), "q": spin}
    found = ecos.solve(p.c, canonical(p.G), p.h, dims, *equalities, verbose=False)
    status = STATUSES.get(found["info"]["exitFlag"], "unknown")
    return eja.Solution(status, found["x"], found["s"], found["y"], found["z"])


solver = eja.Library(
    "ecos", layout="scs", families=FAMILIES, arrays="sparse", stress="thorough", solve=solve
)


@eja.parametrize_with_laws(solver)
def test_solver(law):
    law.check()
