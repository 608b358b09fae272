"""Algorithm 1: the rank, and the characteristic polynomial of the generic element."""

from __future__ import annotations

import gc
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cache, cached_property
from itertools import groupby
from math import fsum, prod
from typing import TYPE_CHECKING, Any, Literal, overload

import numpy as np
from flint import fmpq, fmpq_mpoly

from ejacheck.errors import EjacheckError, TooLargeError, unknown
from ejacheck.mathematics.algebra.algebra import Algebra, require_algebra
from ejacheck.mathematics.algebra.exactness import Twin
from ejacheck.mathematics.algebra.over_fields import FieldTable
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.conversion import number, plain_numbers, whole
from ejacheck.mathematics.arithmetic.exact import Exact, floats, rational
from ejacheck.mathematics.arithmetic.fields import X
from ejacheck.mathematics.arithmetic.reals import member
from ejacheck.mathematics.arithmetic.surds import Number, signed_root, simplest
from ejacheck.mathematics.arithmetic.symbolic import to_sympy
from ejacheck.mathematics.theory.elements import algebraic
from ejacheck.mathematics.theory.elements.exactly import trace_over
from ejacheck.mathematics.theory.generic import (
    coefficients_over_a_field,
    dense_terms,
    generic_coefficients,
)
from ejacheck.mathematics.theory.polynomials.rank import certify
from ejacheck.typing import Coordinates, Scalar

if TYPE_CHECKING:
    from sympy import Matrix, Poly

MAX_TERMS = 500_000


@overload
def algorithm1(
    V: Algebra, method: Literal["paper"], *, max_terms: int = ...
) -> PaperPolynomials: ...
@overload
def algorithm1(
    V: Algebra, method: Literal["auto"] = ..., *, max_terms: int = ...
) -> Polynomials: ...
def algorithm1(
    V: Algebra, method: Literal["auto", "paper"] = "auto", *, max_terms: int = MAX_TERMS
) -> Polynomials:
    """The rank r of V, and the polynomials a₀, …, a_{r−1} in the coordinates of an element x.

    The characteristic polynomial of every x is Λʳ + Σ aᵢ(x)Λⁱ. `method="paper"` runs the algorithm
    as printed and keeps its steps. The default gives the same polynomials far sooner; if they have
    more than `max_terms` terms, it gives a result that can only be evaluated.

    Raises NotEuclideanError unless V is a unital Jordan algebra. A table in floats must be
    Euclidean, and raises EjacheckError with `method="paper"`.

    >>> p = eja.algorithm1(eja.spin(3))
    >>> p.rank, [a.as_expr() for a in p.coefficients]
    (2, [X1**2 - X2**2 - X3**2, -2*X1])
    """
    require_algebra(V, "algorithm1")
    if method not in ("auto", "paper"):
        raise unknown("method", method, ["auto", "paper"])
    if method == "paper":
        return PaperPolynomials(V)
    if V.twin and not V.exact:
        return RadicalPolynomials(V.twin, whole(max_terms, "max_terms"))
    if V.field_table and V.dim:
        return FieldPolynomials(V, V.field_table, whole(max_terms, "max_terms"))
    return Polynomials(V, whole(max_terms, "max_terms"))


class Polynomials:
    """What Algorithm 1 returns. Call it at an element for the numbers a₀, …, a_{r−1}, 1.

    `rank` is r, and `coefficients` are the polynomials themselves.

    >>> eja.algorithm1(eja.spin(3))([1, 1, 1])
    [Fraction(-1, 1), Fraction(-2, 1), Fraction(1, 1)]
    """

    def __init__(self, V: Algebra, max_terms: int) -> None:
        self._V = V
        self._max_terms = max_terms
        self.rank = algebraic.rank(V)
        trace = algebraic.trace_covector(V)
        self._written = generic_coefficients(V.constants, trace, self.rank, max_terms)

    @property
    def kind(self) -> str:
        """Whether the answer is proved, probable or numerical."""
        return certify(self._V).kind if self._V.exact else "numerical"

    @property
    def written_out(self) -> bool:
        """Whether the polynomials were within the budget of terms."""
        return self._written is not None

    @property
    def terms(self) -> int:
        """The number of terms if they are written out, and otherwise an upper bound."""
        if self._written is None:
            return dense_terms(self._V.dim, self.rank)
        return sum(map(len, self._written))

    @cached_property
    def coefficients(self) -> tuple[Poly, ...]:
        """a₀, …, a_{r−1} as SymPy polynomials in the coordinates X1, …, Xn.

        Raises TooLargeError unless they are `written_out`.
        """
        if self._written is None:
            raise TooLargeError(
                f"these polynomials have up to {self.terms:,} terms, and the budget is "
                f"{self._max_terms:,}; evaluate them at an element, or raise max_terms"
            )
        with _collector_paused():
            return tuple(map(self._in_sympy, self._written))

    def _in_sympy(self, a: fmpq_mpoly) -> Poly:
        from sympy import QQ, RR

        if not self._V.exact:
            # Left to convert a float itself, SymPy builds a new field for it, of 45 kB.
            kept = ((m, RR.dtype(c)) for m, c in _above_noise(a, self._V))
            return _poly(kept, a.context().names(), RR)
        terms = (
            (m, c if isinstance(c, QQ.dtype) else QQ(int(c.p), int(c.q))) for m, c in a.terms()
        )
        return _poly(terms, a.context().names(), QQ)

    def __call__(self, x: Coordinates) -> list[Scalar]:
        """The numbers a₀(x), …, a_{r−1}(x), 1, whether or not they are `written_out`."""
        point = self._V.element(x)
        if not self.written_out:
            return plain_numbers(algebraic.charpoly(self._V, point))
        values = plain_numbers([*self._values_at(rational(point)), number(1)])
        return values if isinstance(point, Exact) else [float(value) for value in values]

    def _values_at(self, x: Exact) -> list[Fraction | float]:
        point = [fmpq(k, x.den) for k in x.num.tolist()]
        return [linear.fraction(a(*point)) for a in self._written or []]

    evaluate = __call__

    def __repr__(self) -> str:
        size = f"{self.terms:,} terms" if self.written_out else "not written out"
        return f"<Algorithm 1: rank {self.rank}, {size}, {self.kind}>"


class RadicalPolynomials(Polynomials):
    """For a basis bᵢ = √qᵢ·rᵢ they are the polynomials of the rᵢ, with √qᵢ·Xᵢ in place of Xᵢ."""

    def __init__(self, twin: Twin, max_terms: int) -> None:
        super().__init__(twin.algebra, max_terms)
        self._squares = twin.squares

    def _in_sympy(self, a: fmpq_mpoly) -> Poly:
        from sympy import EX, Rational, sqrt

        root = cache(lambda q: sqrt(Rational(q.numerator, q.denominator)))

        def coefficient(exponents: Sequence[int], c: fmpq) -> object:
            powers = [(q, int(k)) for q, k in zip(self._squares, exponents, strict=True) if k]
            whole_part = linear.fraction(c) * prod(q ** (k // 2) for q, k in powers)
            odd = prod((q for q, k in powers if k % 2), start=Fraction(1))
            return EX.dtype(Rational(whole_part.numerator, whole_part.denominator) * root(odd))

        return _poly(((m, coefficient(m, c)) for m, c in a.terms()), a.context().names(), EX)

    def __call__(self, x: Coordinates) -> list[Scalar]:
        roots = np.array([float(signed_root(q)) for q in self._squares])
        return super().__call__(floats(self._V.element(x)) * roots)

    evaluate = __call__


class FieldPolynomials(Polynomials):
    """For a table with any algebraic entries. They are evaluated in floats."""

    def __init__(self, V: Algebra, A: FieldTable, max_terms: int) -> None:
        self._V, self._max_terms, self._field = V, max_terms, A.field
        K, W = A.field, Algebra(A.restriction)
        self._certificate = certify(W)
        self.rank = self._certificate.rank // K.degree
        table, trace = (K.in_powers(each) for each in (A.table, trace_over(K, W)))
        self._written = coefficients_over_a_field(table, trace, K.minimal, self.rank, max_terms)

    @property
    def kind(self) -> str:
        return self._certificate.kind

    @property
    def terms(self) -> int:
        if self._written is None:
            return super().terms
        return sum(len({m[:-1] for m in a.monoms()}) for a in self._written)

    def _numbers(self, a: fmpq_mpoly) -> Iterator[tuple[Sequence[int], Number]]:
        for exponents, terms in groupby(a.terms(), lambda term: term[0][:-1]):
            value = sum((c * X ** int(m[-1]) for m, c in terms), X * 0)
            yield exponents, simplest(member(self._field, value))

    def _in_sympy(self, a: fmpq_mpoly) -> Poly:
        from sympy import EX

        terms = ((m, EX.dtype(to_sympy(c))) for m, c in self._numbers(a))
        return _poly(terms, a.context().names()[:-1], EX)

    @cached_property
    def _in_floats(self) -> list[list[tuple[list[int], float]]]:
        numbers = map(self._numbers, self._written or [])
        return [[(list(map(int, m)), float(c)) for m, c in each] for each in numbers]

    def _values_at(self, x: Exact) -> list[Fraction | float]:
        return [fsum(c * np.prod(x.floats**m) for m, c in terms) for terms in self._in_floats]


class PaperPolynomials(Polynomials):
    """The result of the algorithm as printed, with its M, p, P, `reduced` = rref [P | I] and G.

    >>> eja.algorithm1(eja.spin(2), method="paper").M.tolist()
    [[X1, X2], [X2, X1]]
    """

    kind = "proved"
    written_out = True

    def __init__(self, V: Algebra) -> None:
        # Only here, since it needs SymPy, which takes a third of a second to import.
        from ejacheck.mathematics.theory.paper import as_printed

        if not V.exact:
            raise EjacheckError(
                "the algorithm as printed needs an exact table of rationals, not floats"
            )
        certify(V)  # only to refuse a table that is not a unital Jordan algebra
        self._V = V
        self._steps = as_printed(V)
        self.coefficients = self._steps.coefficients
        self.rank = len(self.coefficients)

    # Turning these into expressions costs as much as finding them, so it waits until they are read.

    @cached_property
    def M(self) -> Matrix:
        return self._steps.M.to_Matrix()

    @cached_property
    def p(self) -> tuple[Matrix, ...]:
        return tuple(p_k.to_Matrix() for p_k in self._steps.p)

    @cached_property
    def P(self) -> Matrix:
        return self._steps.P.to_Matrix()

    @cached_property
    def reduced(self) -> Matrix:
        return self._steps.reduced.to_Matrix()

    @cached_property
    def G(self) -> Matrix:
        return self._steps.G.to_Matrix()

    @property
    def terms(self) -> int:
        return sum(len(a.terms()) for a in self.coefficients if a)

    def _values_at(self, x: Exact) -> list[Fraction | float]:
        return [number(a(*x.fractions())) for a in self.coefficients]


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Millions of new lists, none in a cycle, would be searched for cycles again and again."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


def _poly(terms: Iterable[tuple[Sequence[int], object]], names: Sequence[str], ring: Any) -> Poly:
    """SymPy nests one list per variable; they are filled in directly, a term at a time."""
    from sympy import Poly, Symbol
    from sympy.polys.polyclasses import DMP

    zeros: list[Any] = [ring.zero, []]  # zeros[k] is 0 as a polynomial in k variables
    while len(zeros) <= len(names):
        zeros.append([zeros[-1]])
    blanks = zeros[len(names) - 1 :: -1]
    root: list[Any] = []
    for exponents, c in terms:  # in descending order, so a list's first term fixes its length
        child = root
        for e, zero in zip(map(int, exponents), blanks, strict=True):
            node = child
            if not node:
                node += [zero] * (e + 1)
            child = node[~e]
            if child is zero:
                child = node[~e] = []
        node[~e] = c
    return Poly.new(DMP(root or zeros[len(names)], ring, len(names) - 1), *map(Symbol, names))


def _above_noise(a: fmpq_mpoly, V: Algebra) -> list[tuple[Sequence[int], float]]:
    """The terms in floats, without those that are noise when the basis vectors have length 1."""
    lengths = np.sqrt(floats(V.trace_form).diagonal())
    terms = [(tuple(map(int, m)), int(c.p) / int(c.q)) for m, c in a.terms()]
    sizes = [abs(c) / np.prod(lengths**m) for m, c in terms]
    floor = 10 * V.noise * max(sizes, default=0)
    return [term for term, size in zip(terms, sizes, strict=True) if size > floor]
