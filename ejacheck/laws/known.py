"""The right answers, by roads that share nothing with Algorithm 1.

For a sum of blocks they come from the recipe and from the blocks as matrices. A user's own table
has no recipe, so there they are its answers in its own basis, which every other basis must repeat.
"""

from functools import cached_property
from itertools import combinations_with_replacement
from math import prod
from typing import Any

import numpy as np
from flint import fmpq_mat, fmpq_poly

from ejacheck.algebra.algebra import Algebra, Sum
from ejacheck.algebra.blocks import Block, Factor
from ejacheck.algebra.cayley_dickson import multiplication
from ejacheck.algebra.element import Element
from ejacheck.arithmetic import linear
from ejacheck.arithmetic.exact import Array, Exact, Floats, concatenate, floats, rational
from ejacheck.theory.elements import algebraic, cone
from ejacheck.theory.tables.euclidean import model
from ejacheck.theory.tables.verdict import classify


class Known:
    """What a bare table says in its own basis."""

    def __init__(self, V: Algebra) -> None:
        self.V = V

    @cached_property
    def unit(self) -> Element:
        return Element(self.V.one)

    @cached_property
    def rank(self) -> int:
        return algebraic.rank(self.V)

    @cached_property
    def factors(self) -> list[Factor]:
        return classify(self.V)

    def product(self, x: Element, y: Element) -> Element:
        return Element(self.V.mul(x.coordinates, y.coordinates))

    def quadratic(self, x: Element, y: Element) -> Element:
        times = self.product
        return 2 * times(x, times(x, y)) - times(times(x, x), y)

    def covector(self, x: Array) -> Any:
        """⟨x, ·⟩, for a vector or for each row."""
        return x @ self.V.form

    def inner(self, x: Element, y: Element) -> Any:
        return self.covector(x.coordinates) @ y.coordinates

    def gradient(self, x: Element) -> Element:
        """The vector that stands to `inner` as x stands to tr(x∘y)."""
        return self.product(Element(cone.trace_scale(self.V)), x)

    def orthonormal(self, x: Array) -> Any:
        """Coordinates in a basis that is orthonormal for an associative inner product."""
        return model(self.V).into(x)

    def charpoly(self, x: Element) -> Any:
        return algebraic.charpoly(self.V, x.coordinates)

    def eigenvalues(self, x: Element) -> Any:
        """Numerical, and ascending."""
        return algebraic.numerical_spectrum(self.V, floats(x.coordinates))[0][::-1]

    def peirce_dimensions(self, x: Element) -> dict[tuple[int, int], int]:
        """dim V_ij for the frame that x was built on."""
        L = [self.V.L(c) for c in floats(x.idempotents)]
        pairs = combinations_with_replacement(range(self.rank), 2)
        return {(i, j): 1 if i == j else round(4 * (L[i] * L[j].T).sum()) for i, j in pairs}


class KnownBlocks(Known):
    """What the recipe says. `spin_weight` scales the inner product on spin blocks."""

    V: Sum

    def __init__(self, V: Sum, spin_weight: float = 1) -> None:
        super().__init__(V)
        self.rank = sum(b.rank for b in V.blocks)
        self.factors = sorted(factor for b in V.blocks for factor in b.factors)
        self._weight = {b: spin_weight if b.is_spin and spin_weight != 1 else 1 for b in V.blocks}
        self._weights = concatenate([Exact(b.weights) * self._weight[b] for b in V.blocks])
        self._lengths = np.sqrt(floats(self._weights))

    def covector(self, x: Array) -> Any:
        return x * self._weights

    def gradient(self, x: Element) -> Element:
        parts = self.V.parts(x.coordinates)
        return Element(concatenate([part * b.trace_scale / self._weight[b] for b, part in parts]))

    def orthonormal(self, x: Array) -> Any:
        return (floats(x).T * self._lengths).T

    def charpoly(self, x: Element) -> Any:
        parts = self.V.parts(rational(x.coordinates))
        product = prod((_charpoly(*part) for part in parts), start=fmpq_poly([1]))
        return list(linear.coefficients(product))

    def eigenvalues(self, x: Element) -> Any:
        parts = self.V.parts(floats(x.coordinates))
        return np.sort(concatenate([_eigenvalues(*part) for part in parts] or [np.zeros(0)]))

    def peirce_dimensions(self, x: Element) -> dict[tuple[int, int], int]:
        owner = [b for b in self.V.blocks for _ in range(b.rank)]
        d = {b: b.dim - 2 if b.is_spin else b.matrices.d for b in self.V.blocks}
        pairs = combinations_with_replacement(range(self.rank), 2)
        return {(i, j): 1 if i == j else d[owner[i]] * (owner[i] == owner[j]) for i, j in pairs}


def _charpoly(block: Block, x: Exact) -> fmpq_poly:
    if block.is_spin and block.size > 1:
        return linear.polynomial(Exact.of([x[0] ** 2 - x[1:] @ x[1:], -2 * x[0], 1]))
    if block.dim == 1:
        return linear.polynomial(Exact.of([-x[0], 1]))
    if block.family == "octonion" and block.size == 3:
        return _albert_charpoly(block.matrices.matrix(x))
    # As a real matrix, a matrix with d components per entry has each eigenvalue d times.
    A = block.matrices.real_form(x)
    f: fmpq_poly = (fmpq_mat(A.flint) / A.den).charpoly()
    while f.degree() > block.size:
        f = f.sqrt()
    return f


def _albert_charpoly(X: Exact) -> fmpq_poly:
    """Freudenthal's determinant of t − X."""
    (p, q, r), (a, b, c) = (X[i, i, 0] for i in range(3)), (X[1, 2], X[2, 0], X[0, 1])
    det = p * q * r - p * (a @ a) - q * (b @ b) - r * (c @ c) + 2 * _times(_times(a, b), c)[0]
    middle = p * q + q * r + r * p - a @ a - b @ b - c @ c
    return linear.polynomial(Exact.of([-det, middle, -(p + q + r), 1]))


def _times(a: Array, b: Array) -> Any:
    return b @ (a @ Exact(multiplication(8).reshape(8, 64))).reshape(8, 8)


def _eigenvalues(block: Block, x: Floats) -> Any:
    if block.dim == 1:
        return x
    if block.is_spin:
        return x[0] + np.array([-1, 1]) * np.hypot.reduce(abs(x[1:]))
    if block.family == "octonion" and block.size == 3:
        return np.linalg.eigvalsh(_complex_twin(block.matrices.matrix(x)))
    return np.linalg.eigvalsh(block.matrices.real_form(x))[:: block.matrices.d]


def _complex_twin(X: Floats) -> Any:
    """The lower triangle of a complex matrix with the eigenvalues of this element of Albert.

    They depend only on the diagonal, the lengths of the other entries, and Re abc.
    """
    entries = X[1, 2], X[2, 0], X[0, 1]
    lengths = [np.hypot.reduce(entry) for entry in entries]
    a, b, c = (entry / (length or 1) for entry, length in zip(entries, lengths, strict=True))
    abc = _times(_times(a, b), c)
    twin = np.diag(X[range(3), range(3), 0]).astype(complex)
    twin[2, 1], twin[2, 0], twin[1, 0] = lengths
    twin[1, 0] *= np.exp(1j * np.arctan2(np.linalg.norm(abc[1:]), abc[0]))
    return twin
