"""What an algebra hands on to one that is made from it: its exactness, or its errors."""

from typing import NamedTuple

import numpy as np

from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.exactness import Twin, twin_or_self
from ejacheck.mathematics.algebra.lengths import balanced
from ejacheck.mathematics.algebra.twins import Squares, without_roots
from ejacheck.mathematics.arithmetic.exact import Array, Exact, Floats, floats
from ejacheck.mathematics.arithmetic.precision import FLOAT64, Precision, precision_of
from ejacheck.mathematics.arithmetic.radicals import Radicals

TERMS = 6  # about as many old entries as a new one takes its errors from


class RationalElements(NamedTuple):
    """Element k is √squares[k] times rows[k], in the coordinates of the twin's rational table."""

    twin: Twin
    rows: Exact
    squares: Squares


def in_rational_terms(V: Algebra, elements: Array | Radicals) -> RationalElements | None:
    """For elements as rows. None if there is a float, or an element mixes different roots."""
    if isinstance(elements, np.ndarray) or (twin := twin_or_self(V)) is None:
        return None
    rows = Radicals.of(elements)
    separated = None if rows.obstacle else without_roots(rows.scaled(None, twin.squares), axis=0)
    return RationalElements(twin, *separated) if separated else None


def with_gram_errors(V: Algebra, precision: Precision | None) -> Precision | None:
    """The precision of a new algebra, made no finer than V's Gram matrix is.

    Only its digits tell how rough a Gram matrix is. Arithmetic hides them, and its errors would
    then pass for a broken axiom.
    """
    G = V.given_form
    if not isinstance(G, np.ndarray):
        return precision
    found, squares = precision_of(G), abs(G.diagonal())
    shortest = squares[squares > 0].min(initial=np.inf)
    relative = min(TERMS * (found.relative + found.absolute / float(shortest)), 1.0)
    old = precision or FLOAT64
    return old._replace(relative=max(old.relative, relative))


def table_errors(V: Algebra, lengths: Floats) -> float:
    """How far an entry of a table in floats may be off, in the basis bᵢ/lengths[i]."""
    if not V.dim:
        return 0.0
    largest = abs(balanced(floats(V.constants), lengths)).max()
    stretch = lengths.max() / lengths.min() ** 2
    return float(V.precision.relative * largest + V.precision.absolute * stretch)
