"""The simple factors of a Euclidean Jordan algebra, from its table.

Take a Jordan frame cᵢ. In a factor of rank r with Peirce constant d, 4 Tr L(cᵢ)L(cⱼ) = dim V_ij = d
for i ≠ j, and between factors it is 0. So the factors are the components of a weighted graph, each
of them complete. A component's Laplacian has the eigenvalue d·r, r − 1 times, and on it
2 Tr L(cᵢ) = 2 + d(r − 1). Those two integers give d and r.
"""

from random import Random

import numpy as np
from flint import nmod_mat, nmod_poly

from ejacheck.errors import UndecidedError
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.blocks import Factor
from ejacheck.mathematics.algebra.memo import per_algebra
from ejacheck.mathematics.algebra.tensors import random_element
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.exact import Exact, Floats, as_exact
from ejacheck.mathematics.arithmetic.modular import Modular, random_prime
from ejacheck.mathematics.theory.polynomials.rank import certify
from ejacheck.mathematics.theory.tables.orthonormal import Orthonormal, orthonormal


def simple_factors(V: Algebra) -> list[Factor]:
    """In ascending order of rank and dimension. V must be Euclidean."""
    if V.dim == 0:
        return []
    if not isinstance(V.constants, Exact):
        return [factor for factor, _ in factors_with_frames(orthonormal(V))]
    return list(_proved_factors(V))


@per_algebra
def _proved_factors(V: Algebra) -> list[Factor]:
    table, random = as_exact(V.constants), Random(0)
    while True:  # all but a few primes and points will do
        residues = Modular(table, random_prime(random, table.den))
        if factors := _mod_p(residues, certify(V).rank, random):
            return sorted(factors)


def _mod_p(V: Modular, r: int, random: Random) -> list[Factor] | None:
    """The frame is irrational, but it spans what x, x², …, xʳ span, so the forms are read there.

    Their eigenvalues are small integers whether or not the factors split over ℚ, and modulo a
    larger prime those are still told apart: the answer is proved.
    """
    x = V.residues(random_element(V.dim, V.p, random))
    powers = V.orbit(V.L(x), x, 2 * r)  # x, …, x²ʳ
    m = V.relation(powers[: r + 1])  # the characteristic polynomial of x, if x is regular
    if m is None:
        return None
    sums = linear.power_sums(nmod_poly(m, V.p), 2 * r)
    operator_traces = V.dot(powers, V.reduce(V.table.trace(axis1=1, axis2=2)))
    degrees = np.add.outer(range(r), range(r)) + 2
    generic = nmod_mat([[sums[k] for k in row] for row in degrees.tolist()], V.p)
    if not generic.det():
        return None
    L = V.dot(powers[:r], V.table.reshape(V.dim, -1)).reshape(r, V.dim, V.dim)
    # The n² products are added n at a time, to stay within exact floats.
    between = V.reduce(V.reduce(L.transpose(1, 0, 2) @ L.transpose(2, 1, 0)).sum(axis=0))
    single = operator_traces[degrees - 1]
    weight = generic.inv() * V.matrix(V.reduce(2 * single))
    laplacian = generic.inv() * V.matrix(V.reduce(4 * (single - between)))
    return _from_spectra(weight, laplacian)


def _from_spectra(weight: nmod_mat, laplacian: nmod_mat) -> list[Factor]:
    r = weight.nrows()
    factors = []
    I = nmod_mat(np.eye(r, dtype=int).tolist(), weight.modulus())
    spectrum = [b for b, _ in laplacian.charpoly().roots() if int(b)]
    for a, multiplicity in weight.charpoly().roots():
        if int(a) == 2:
            factors += [Factor(1, 1)] * multiplicity
        for b in spectrum:
            both = nmod_mat((weight - I * a).tolist() + (laplacian - I * b).tolist(), I.modulus())
            if nullity := r - both.rank():
                rank = int(b) // (int(b) - int(a) + 2)
                factors += [Factor(rank, rank * int(a) // 2)] * (nullity // (rank - 1))
    return factors


def factors_with_frames(model: Orthonormal) -> list[tuple[Factor, Floats]]:
    """Numerically, each factor in order with its share of the model's frame."""
    L = np.array([model.L(c).ravel() for c in model.frame])
    measured = 4 * L @ L.T
    d = np.rint(measured).astype(int)
    groups = sorted({tuple(np.flatnonzero(row)) for row in d})
    factors = [Factor(len(g), len(g) + int(np.triu(d[np.ix_(g, g)], 1).sum())) for g in groups]
    adds_up = sum(f.rank for f in factors) == len(d) and sum(f.dim for f in factors) == model.dim
    far_from_integers = abs(measured - d).max() > 0.1
    if far_from_integers or not adds_up or not all(f.exists for f in factors):
        raise UndecidedError(
            "rounding errors in the table hide the dimensions of its Peirce spaces"
        )
    return [(f, model.frame[list(g)]) for f, g in sorted(zip(factors, groups, strict=True))]
