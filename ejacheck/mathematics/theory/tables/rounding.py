"""Whether the numbers of a table are meant to the last digit, or are rounded."""

from contextlib import suppress

import numpy as np

from ejacheck.errors import TooLargeError
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.exact import Floats, floats, rational, zeros
from ejacheck.mathematics.arithmetic.precision import (
    EPSILON,
    GIVEN,
    ROUND_BITS,
    Precision,
    fits_bits,
    has_residues,
    printed_tolerance,
)
from ejacheck.mathematics.theory.tables.identities import Evidence
from ejacheck.mathematics.theory.tables.numerical import float_verdict


def taken_literally(V: Algebra) -> Algebra | None:
    """V as an exact table, if it is one, or if its floats may be meant to the last bit."""
    if V.dim == 0:
        return Algebra(zeros(0, 0, 0))
    if not (inexact := _float_arrays(V)):
        return V
    if V.irrational:  # even a root may round to a short float
        return None
    rounded = not V.exact and (V.precision.source in ("float32", GIVEN) or V.precision.lengths)
    # A long float is a rounded number, even if it fits.
    if rounded or not all(fits_bits(A, 40) and not has_residues(A) for A in inexact):
        return None
    form = None if V.given_form is None else rational(V.given_form)
    return _of_the_same_matrices(Algebra(rational(V.constants), form), V)


def _of_the_same_matrices(W: Algebra, V: Algebra) -> Algebra:
    """The report says whether they are Hermitian."""
    W.spanning = V.spanning
    return W


def stands(V: Algebra, found: dict[str, Evidence], tol: float | None) -> bool:
    """Whether the evidence that was found for V's numbers, taken as exact, settles the verdict."""
    holding = {name for name, evidence in found.items() if evidence.holds}
    if tol is not None:  # a table that is just right, with nothing cut short, needs no tolerance
        return len(holding) == len(found) and _printed_tolerance(V) is None
    # Without a Gram matrix, the want of an inner product is no fault of the floats.
    excused = {"inner_product"} if V.given_form is None else set()
    short = all(fits_bits(A, ROUND_BITS) for A in _float_arrays(V))
    return short or holding | excused == set(found)


def _float_arrays(V: Algebra) -> list[Floats]:
    return [A for A in (V.constants, V.given_form) if isinstance(A, np.ndarray)]


def in_floats(V: Algebra, tol: float | None) -> Algebra:
    """V in floats. It carries `tol` as its precision, so that all later work allows as much."""
    T = floats(V.constants)
    if tol is None:
        return _of_the_same_matrices(Algebra(T, V.given_form), V) if V.exact else V
    old = None if V.exact else V.precision
    if old is not None and old.source == GIVEN and old.lengths and tol <= old.relative:
        return V  # its matrices were given this tolerance
    tol = max(tol, 4 * EPSILON)
    absolute = tol * float(abs(T).max())
    precision = Precision(tol, absolute, GIVEN, lengths=old.lengths if old else None)
    return _of_the_same_matrices(Algebra(T, V.given_form, precision), V)


def _printed_tolerance(V: Algebra) -> float | None:
    arrays = [V.constants] if V.given_form is None else [V.constants, V.given_form]
    return max(filter(None, map(printed_tolerance, arrays)), default=None)


def passing_tolerance(V: Algebra) -> float | None:
    """The worth of the last printed digit, if the table passes with that for its tolerance."""
    tol = _printed_tolerance(V)
    if tol is None or not (V.exact or tol > V.precision.relative):
        return None
    with suppress(TooLargeError):
        return tol if float_verdict(in_floats(V, tol)).factors else None
    return None
