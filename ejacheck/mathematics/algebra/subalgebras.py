"""The least subspace of an algebra that holds some elements and is closed under the product."""

from __future__ import annotations

from random import Random

import numpy as np

from ejacheck.errors import UndecidedError
from ejacheck.mathematics.algebra.algebra import BLOCKWISE_DIM, Algebra, Sum
from ejacheck.mathematics.algebra.generated import CLEAR, LOST
from ejacheck.mathematics.algebra.inherited import in_rational_terms, table_errors, with_gram_errors
from ejacheck.mathematics.algebra.lengths import (
    balanced,
    is_balanced,
    literal_lengths,
    wary_lengths,
)
from ejacheck.mathematics.algebra.tensors import transformed
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.conversion import plain_array, rounded
from ejacheck.mathematics.arithmetic.exact import (
    Array,
    Exact,
    Floats,
    as_exact,
    concatenate,
    equal,
    floats,
    identity,
    stack,
    zeros,
)
from ejacheck.mathematics.arithmetic.independence import Sieve
from ejacheck.mathematics.arithmetic.modular import random_prime
from ejacheck.mathematics.arithmetic.precision import (
    DOUBLE,
    FLOAT64,
    RESIDUE,
    Precision,
    storage_error,
)
from ejacheck.mathematics.arithmetic.radicals import Radicals
from ejacheck.typing import Matrix

SHAKEN = 3  # copies; one alone may happen to move very little in the direction that matters
SPARE = 8  # random products beyond the dimension, so that a new direction shows at its full size


class Subalgebra(Algebra):
    """An algebra that knows its place in a larger one, V. `ejacheck.subalgebra` makes it.

    The columns of `embedding` are its basis in V's coordinates, so `embedding @ x` is its element x
    as one of V. `retraction @ y` takes such a y back.

    >>> W = eja.subalgebra(eja.orthant(3), [[2, 2, 0]])
    >>> (W.embedding @ W.unit).astype(int).tolist(), (W.retraction @ [5, 5, 0]).tolist()
    ([1, 1, 0], [Fraction(5, 1)])
    """

    embedding: Matrix
    retraction: Matrix


def subalgebra(V: Algebra, elements: Array | Radicals, tol: float | None = None) -> Subalgebra:
    """For elements as rows."""
    given = rounded(elements)
    if not (given.any() and V.dim):
        nothing = zeros(0, V.dim)
        return _placed(V, zeros(0, 0, 0), nothing, nothing)
    if tol is None and V.exact and isinstance(given, Exact):
        return _placed(V, *_exactly(V, given))
    if tol is None and (found := in_rational_terms(V, elements)):
        (twin, squares), rows, _ = found  # a multiple of an element generates the same
        W = _placed(twin, *_exactly(twin, rows))
        if V.twin:
            roots = np.sqrt(Exact.of(squares).floats)
            W.embedding = W.embedding.astype(float) / roots[:, None]
            W.retraction = W.retraction.astype(float) * roots
        return W
    return _in_floats(V, floats(given), tol)


def _placed(
    V: Algebra, table: Array, basis: Array, duals: Array, precision: Precision | None = None
) -> Subalgebra:
    """`basis` and `duals` are rows, with duals·basisᵀ = I."""
    G = V.given_form
    W = Subalgebra(
        table, None if G is None else basis @ G @ basis.T, with_gram_errors(V, precision)
    )
    W.embedding, W.retraction = plain_array(basis.T), plain_array(duals)
    return W


def _products(V: Algebra, x: Array, rows: Array) -> Array:
    """x∘y for each row y."""
    if isinstance(V, Sum) and V.dim > BLOCKWISE_DIM:
        return stack([V.mul(x, y) for y in rows])
    return rows @ V.L(x).T


# Exactly


def _exactly(V: Algebra, generators: Exact) -> tuple[Array, Exact, Exact]:
    """The table, the basis in reduced echelon form, and its duals.

    The words lie in the subalgebra. So once their span is closed over ℚ, it is the subalgebra.
    """
    random = Random(0)
    while True:  # all but a few primes will do
        words = _words(V, generators, Sieve(V.dim, random_prime(random)))
        if len(words) == V.dim:
            return V.constants, identity(V.dim), identity(V.dim)
        basis, pivots = linear.echelon(concatenate([generators, *(x[None] for x in words)]))
        products = as_exact(concatenate([_products(V, x, basis) for x in basis]))
        table = products[:, pivots]
        if equal(table @ basis, products):
            k = len(basis)
            return table.reshape(k, k, k).reduced(), basis, identity(V.dim)[pivots]


def _words(V: Algebra, generators: Exact, sieve: Sieve) -> list[Exact]:
    """Multiples of products of the generators that are independent modulo the sieve's prime."""

    def kept(rows: Array) -> list[Exact]:
        whole = (Exact(row.reduced().num) for row in as_exact(rows))
        return [x for x in whole if sieve.keeps(x.num)]

    words, old = kept(generators), 0
    while old < (known := len(words)):
        for i in range(known):
            if len(words) < V.dim:  # two old words have been multiplied already
                words += kept(_products(V, words[i], stack(words[old if i < old else 0 : known])))
        old = known
    return words


# In floats


def _in_floats(V: Algebra, elements: Floats, tol: float | None) -> Subalgebra:
    found = [_at_lengths(V, lengths, elements, tol) for lengths in _readings(V)]
    if found[0].dim != found[-1].dim:
        raise _undecided(min(W.dim for W in found))
    return found[-1]


def _readings(V: Algebra) -> list[Floats]:
    """The lengths of the basis vectors. There are two readings of a vector whose square is tiny:
    it may be a nilpotent with a residue of rounding, or only very short."""
    if isinstance(V, Sum):
        return [np.ones(V.dim)]
    T = floats(V.constants)
    literal = literal_lengths(T)
    wary = literal if V.exact else wary_lengths(T, V.precision)
    if V.exact or V.precision.lengths or equal(wary, literal) or not is_balanced(T, literal):
        return [wary]
    return [wary, literal]


def _at_lengths(V: Algebra, lengths: Floats, elements: Floats, tol: float | None) -> Subalgebra:
    """Errors are put in where they arise, in the basis bᵢ/lengths[i], and judged in a good one."""
    random = np.random.default_rng(0)
    algebras = _shaken_algebras(V, lengths, random)
    generators = _shaken_elements(elements, lengths, tol, random)
    into, out = np.diag(lengths), np.diag(1 / lengths)  # each acts on rows
    good = isinstance(V, Sum)
    if not good and (R := _root_of_the_trace_form(algebras)) is not None:
        P = np.linalg.inv(R)
        algebras = [Algebra(transformed(W.constants, [P.T, P.T, R])) for W in algebras]
        generators, into, out, good = generators @ R, into @ R, P @ out, True
    generators = generators / np.linalg.norm(generators[0], axis=1, keepdims=True)
    Q, error = _closure(algebras, generators, good, random)
    inherited = _own_precision(V)
    if len(Q) == V.dim:
        return _placed(V, floats(V.constants), np.eye(V.dim), np.eye(V.dim), inherited)
    table = np.array([floats(_products(algebras[0], x, Q)) @ Q.T for x in Q])
    precision = Precision(inherited.relative, error, inherited.source, (1.0,) * len(Q))
    return _placed(V, table, Q @ out, Q @ into.T, precision)


def _shaken_elements(
    elements: Floats, lengths: Floats, tol: float | None, random: np.random.Generator
) -> Floats:
    """Multiples of those that are not 0, in the basis bᵢ/lengths[i], and copies with errors."""
    elements = elements[elements.any(axis=1)]
    usual = storage_error(elements)
    A = elements / abs(elements).max(axis=1, keepdims=True) * lengths
    errors = tol * lengths if tol else usual * abs(A).max(axis=1, keepdims=True)
    return np.array([A, *(A + errors * random.uniform(-1, 1, A.shape) for _ in range(SHAKEN))])


def _root_of_the_trace_form(algebras: list[Algebra]) -> Floats | None:
    """The R for which x·R has the length of x under |τ|. None if errors could make τ singular."""
    forms = np.array([floats(W.trace_form + W.trace_form.T) / 2 for W in algebras])
    values, vectors = np.linalg.eigh(forms[0])
    if abs(values).min() <= np.linalg.norm(forms - forms[0], 2, axis=(1, 2)).max():
        return None
    R: Floats = vectors * np.sqrt(abs(values))
    return R


def _own_precision(V: Algebra) -> Precision:
    return FLOAT64 if V.exact else V.precision


def _shaken_algebras(V: Algebra, lengths: Floats, random: np.random.Generator) -> list[Algebra]:
    """V in the basis bᵢ/lengths[i], and then copies of that with errors."""
    if isinstance(V, Sum):  # its table is exact in floats, and may be too large to build
        return [V] * (1 + SHAKEN)
    T = balanced(floats(V.constants), lengths)
    error = RESIDUE * abs(T).max() if V.exact else table_errors(V, lengths)
    copies = [T + error * random.uniform(-1, 1, T.shape) for _ in range(SHAKEN)]
    return [Algebra(table) for table in [T, *copies]]


def _closure(
    algebras: list[Algebra], generators: Floats, good: bool, random: np.random.Generator
) -> tuple[Floats, float]:
    """Orthonormal rows that span the subalgebra, and how far errors may leave it from closed.

    A space is closed if it holds the product of two random members. What such products have outside
    it is added, until that is no more than the shaken copies differ by, which take the same steps.
    The basis is known to be `good` if it is about orthonormal.
    """
    n = generators.shape[2]
    Q = generators[:, :0]
    while (k := Q.shape[1]) < n:
        rests, strength = generators, 1.0
        if k:
            xs, ys = random.standard_normal((2, k + SPARE, k)) / k**0.5
            products = [
                [floats(W.mul(x, y)) for x, y in zip(xs @ rows, ys @ rows, strict=True)]
                for W, rows in zip(algebras, Q, strict=True)
            ]
            rests = np.concatenate([generators, products], axis=1)
            strength = float(np.linalg.norm(products[0], 2))
        for _ in range(2):  # once leaves the rounding of all that has cancelled
            rests = rests - rests @ Q.transpose(0, 2, 1) @ Q
        error = float(np.linalg.norm(rests[1:] - rests[0], 2, axis=(1, 2)).max())
        error = max(error, DOUBLE / CLEAR)  # the copies share some of their rounding
        U, sizes, _ = np.linalg.svd(rests[0], full_matrices=False)
        if sizes[0] <= CLEAR * error:
            if not k or sizes[0] > error or error > _harmless(strength, good):
                raise _undecided(k)
            return Q[0], error
        # Only the strongest are taken, since dividing by a faint one would magnify its errors.
        new = sizes >= max(sizes[0] / 4, CLEAR * error)
        left, _, right = np.linalg.svd(U[:, new].T @ rests, full_matrices=False)
        Q = np.concatenate([Q, left @ right], axis=1)
    return Q[0], 0.0


def _harmless(strength: float, good: bool) -> float:
    """The greatest error that hides no direction in products of this size.

    In a good basis, products near 0 show nilpotents. In another they may show only how poor it is,
    and what is new in them is then fainter by as much again.
    """
    if good or strength == 0:
        return LOST * min(max(strength, LOST), 1)
    return LOST * min(strength, 1) ** 2


def _undecided(dim: int) -> UndecidedError:
    return UndecidedError(
        f"rounding errors hide whether the elements generate more than dimension {dim}; "
        "give the table and the elements exactly, or state the elements' precision with tol"
    )
