"""Every operation, worked out from the spectrum and the frame of its inputs.

An element that was built from them, or that one of these functions returned, has them by
construction. Any other is decomposed numerically, by ejacheck's own theory.
"""

import math
import sys
from collections.abc import Callable
from itertools import accumulate
from operator import mul
from typing import TypeVar

import numpy as np

from ejacheck.errors import DomainError
from ejacheck.harness.oracles import calculus
from ejacheck.harness.oracles.oracle import Oracle
from ejacheck.mathematics.algebra.algebra import Sum
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.compact import (
    BlockFrame,
    CompactFrame,
    Permutation,
    Rows,
    diagonalised,
)
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import Floats, Scalar, floats, stack
from ejacheck.mathematics.theory.elements.algebraic import numerical_spectrum
from ejacheck.strategies.sums import USUAL_DIM

ROUNDING = 1e-12  # an eigenvalue this far below 0, relative to the largest, counts as 0


# By the name of the operation. Each takes an oracle in place of V, and then the same arguments.
ANSWERS: dict[str, Callable[..., object]] = {}

Function = TypeVar("Function", bound=Callable[..., object])


def _answer(function: Function) -> Function:
    ANSWERS[function.__name__] = function
    return function


def _decomposed(known: Oracle, x: Element) -> Element:
    if x.frame is not None:
        return x
    if known.algebra.blocks and known.algebra.dim > USUAL_DIM:
        return _decomposed_by_blocks(known.algebra.blocks, floats(x.coordinates))
    values, frame = numerical_spectrum(known.algebra, floats(x.coordinates))
    return Element(x.coordinates, tuple(values.tolist()), frame)


def _decomposed_by_blocks(blocks: tuple[Block, ...], x: Floats) -> Element:
    spectrum: list[float] = []
    parts: list[BlockFrame] = []
    for block in blocks:
        part: BlockFrame
        if block.is_orthant:
            values, part = x[block.slice], Permutation(np.arange(block.size))
        elif block.is_matrix and block.size > 3:
            values, part = diagonalised(block, x[block.slice])
        else:
            values, rows = numerical_spectrum(Sum([block]), x[block.slice])
            part = Rows(rows)
        spectrum += values.tolist()
        parts.append(part)
    return Element(x, tuple(spectrum), CompactFrame(blocks, parts))


def _map(known: Oracle, x: Element, f: Callable[[Scalar], Scalar]) -> Element:
    return _decomposed(known, x).map(f)


def _interior(known: Oracle, x: Element) -> Element:
    x = _decomposed(known, x)
    if min(x.eigenvalues) <= 0:
        raise DomainError("an argument is not in the interior of the cone")
    return x


def _invertible(known: Oracle, x: Element) -> Element:
    x = _decomposed(known, x)
    if 0 in x.eigenvalues:
        raise DomainError("an argument has no inverse")
    return x


# The algebra


@_answer
def product(known: Oracle, x: Element, y: Element) -> Element:
    return known.product(x, y)


@_answer
def inner(known: Oracle, x: Element, y: Element) -> Scalar:
    return known.inner(x, y)


@_answer
def unit(known: Oracle) -> Element:
    return known.unit


@_answer
def rank(known: Oracle) -> int:
    return known.rank


@_answer
def quadratic(known: Oracle, x: Element, y: Element) -> Element:
    return known.quadratic(x, y)


@_answer
def triple(known: Oracle, x: Element, y: Element, z: Element) -> Element:
    return known.triple(x, y, z)


@_answer
def charpoly(known: Oracle, x: Element) -> list[Scalar]:
    exact = known.charpoly(x)
    return exact if x.exact else [float(a) for a in exact]


@_answer
def divide(known: Oracle, x: Element, y: Element) -> Element:
    """The derivative of √ at x² undoes multiplication by 2x."""
    square = _interior(known, x).map(lambda value: value**2)
    return 2 * calculus.derivative(known, calculus.SQRT, square, y)


# The spectrum


@_answer
def eigenvalues(known: Oracle, x: Element) -> list[Scalar]:
    return sorted(_decomposed(known, x).eigenvalues, reverse=True)


@_answer
def min_eigenvalue(known: Oracle, x: Element) -> Scalar:
    return min(_decomposed(known, x).eigenvalues)


@_answer
def spectral(known: Oracle, x: Element) -> tuple[list[Scalar], list[Element]]:
    x = _decomposed(known, x)
    order = sorted(range(rank(known)), key=lambda i: -x.eigenvalues[i])
    idempotents = x.idempotents
    frame = stack([idempotents[i] for i in order])
    rows = ([int(i == j) for j in range(len(order))] for i in range(len(order)))
    return eigenvalues(known, x), [Element.built(row, frame) for row in rows]


@_answer
def trace(known: Oracle, x: Element) -> Scalar:
    return sum(_decomposed(known, x).eigenvalues)


@_answer
def det(known: Oracle, x: Element) -> Scalar:
    eigenvalues = _decomposed(known, x).eigenvalues
    product = math.prod(eigenvalues)
    in_range = not isinstance(product, float) or sys.float_info.min <= abs(product) < math.inf
    if not (in_range or 0 in eigenvalues):
        raise OverflowError("the determinant is beyond the range of floats")
    return product


@_answer
def adjugate(known: Oracle, x: Element) -> Element:
    """Each eigenvalue gives way to the product of those before it and those after it."""
    x = _decomposed(known, x)
    one = x.eigenvalues[0] ** 0  # in their own type of number
    before = accumulate(x.eigenvalues[:-1], mul, initial=one)
    after = list(accumulate(x.eigenvalues[:0:-1], mul, initial=one))
    others = [a * b for a, b in zip(before, reversed(after), strict=True)]
    if not all(map(math.isfinite, others)):
        raise OverflowError("the adjugate is beyond the range of floats")
    return x.with_eigenvalues(others)


@_answer
def inverse(known: Oracle, x: Element) -> Element:
    return _invertible(known, x).map(lambda value: 1 / value)


@_answer
def sqrt(known: Oracle, x: Element) -> Element:
    if not in_cone(known, x):
        raise DomainError("an argument is not in the cone")
    return _map(known, x, lambda value: math.sqrt(max(value, 0)))


@_answer
def exp(known: Oracle, x: Element) -> Element:
    return _map(known, x, math.exp)


@_answer
def log(known: Oracle, x: Element) -> Element:
    return _interior(known, x).map(math.log)


@_answer
def power(known: Oracle, x: Element, p: Scalar) -> Element:
    return _interior(known, x).map(lambda value: math.pow(value, p))


@_answer
def inverse_sqrt(known: Oracle, x: Element) -> Element:
    return power(known, x, -0.5)


# The cone


@_answer
def in_cone(known: Oracle, x: Element) -> bool:
    slack = 0 if x.frame is not None else ROUNDING * _decomposed(known, x).greatest
    return min_eigenvalue(known, x) >= -slack


@_answer
def project(known: Oracle, x: Element) -> Element:
    return _map(known, x, lambda value: max(value, 0))


@_answer
def distance(known: Oracle, x: Element) -> Scalar:
    return known.norm(_map(known, x, lambda value: min(value, 0)))


@_answer
def max_step(known: Oracle, x: Element, d: Element) -> Scalar:
    least = min_eigenvalue(known, _to_the_unit(known, x, d))
    return -1 / least if least < 0 else math.inf


@_answer
def nt_scaling(known: Oracle, s: Element, z: Element) -> Element:
    return geodesic(known, s, inverse(known, _interior(known, z)), 0.5)


@_answer
def barrier(known: Oracle, x: Element) -> Scalar:
    return -math.fsum(map(math.log, _interior(known, x).eigenvalues))


@_answer
def barrier_gradient(known: Oracle, x: Element) -> Element:
    return -known.gradient(inverse(known, _interior(known, x)))


@_answer
def barrier_hessian(known: Oracle, x: Element, h: Element) -> Element:
    return known.gradient(quadratic(known, inverse(known, _interior(known, x)), h))


# Derivatives


@_answer
def project_derivative(known: Oracle, x: Element, h: Element) -> Element:
    return calculus.derivative(known, calculus.POSITIVE_PART, _invertible(known, x), h)


@_answer
def sqrt_derivative(known: Oracle, x: Element, h: Element) -> Element:
    return calculus.derivative(known, calculus.SQRT, _interior(known, x), h)


@_answer
def log_derivative(known: Oracle, x: Element, h: Element) -> Element:
    return calculus.derivative(known, calculus.LOG, _interior(known, x), h)


@_answer
def exp_derivative(known: Oracle, x: Element, h: Element) -> Element:
    return calculus.derivative(known, calculus.EXP, _decomposed(known, x), h)


# Geodesics


def _to_the_unit(known: Oracle, x: Element, h: Element) -> Element:
    return quadratic(known, inverse_sqrt(known, x), h.rounded())


def _back(known: Oracle, x: Element, h: Element) -> Element:
    return quadratic(known, power(known, x, 0.5), h)


@_answer
def geodesic(known: Oracle, x: Element, y: Element, t: Scalar) -> Element:
    return _back(known, x, power(known, _to_the_unit(known, x, y), t))


@_answer
def geodesic_distance(known: Oracle, x: Element, y: Element) -> Scalar:
    return math.hypot(*log(known, _to_the_unit(known, x, y)).eigenvalues)


@_answer
def exp_map(known: Oracle, x: Element, h: Element) -> Element:
    return _back(known, x, exp(known, _to_the_unit(known, x, h)))


@_answer
def log_map(known: Oracle, x: Element, y: Element) -> Element:
    return _back(known, x, log(known, _to_the_unit(known, x, y)))


@_answer
def transport(known: Oracle, x: Element, y: Element, h: Element) -> Element:
    root = power(known, _to_the_unit(known, x, y), 0.5)
    return _back(known, x, quadratic(known, root, _to_the_unit(known, x, h)))
