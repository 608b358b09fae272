"""What an algebra remembers of the irrational numbers that it was written with.

Its table is in floats. Beside that it keeps a rational `Twin` if some scaling of its basis gives
one, and otherwise an `Irrational`, with the entries as they were written.
"""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.mathematics.algebra import twins
from ejacheck.mathematics.algebra.over_fields import FieldTable, NoExactAnswer
from ejacheck.mathematics.arithmetic import extension, linear
from ejacheck.mathematics.arithmetic.exact import Array
from ejacheck.mathematics.arithmetic.radicals import Radicals

if TYPE_CHECKING:
    from ejacheck.mathematics.algebra.algebra import Algebra

NO_SCALING = "no scaling of the basis vectors makes all the roots rational"

Entries: TypeAlias = tuple[Radicals, Radicals | None]  # a table, and any given Gram matrix


class Twin(NamedTuple):
    """A rational table in the basis rᵢ, for an algebra whose own basis is √squares[i]·rᵢ."""

    algebra: Algebra
    squares: twins.Squares

    def entries(self) -> Entries:
        """In the basis that has the roots."""
        W, q = self
        gram = None if W.given_form is None else twins.gram_with_roots(W.given_form, q)
        return twins.table_with_roots(W.constants, q), gram


class Irrational(NamedTuple):
    """Why an algebra that is written with roots has no twin, and its entries if they are known."""

    reason: str
    table: Radicals | None = None
    gram: Radicals | None = None

    def over_a_field(self) -> FieldTable | str:
        """Its exact table, or why none can be had."""
        if self.table is None:
            return self.reason
        try:
            return FieldTable.of(self.table, self.gram)
        except NoExactAnswer as why:
            return str(why)


def exact_entries(V: Algebra) -> Entries | None:
    """As they were written, unless they are mere floats."""
    if V.twin:
        return V.twin.entries()
    if V.irrational and V.irrational.table:
        return V.irrational.table, V.irrational.gram
    if V.irrational or not _is_rational(V):
        return None
    return Radicals.of(V.constants), None if V.given_form is None else Radicals.of(V.given_form)


def twin_or_self(V: Algebra) -> Twin | None:
    """V's twin, or V itself if it is rational."""
    if V.twin is None and _is_rational(V):
        return Twin(V, (Fraction(1),) * V.dim)
    return V.twin


def _is_rational(V: Algebra) -> bool:
    return V.exact and not isinstance(V.given_form, np.ndarray)


def differ_beyond_floats(V: Algebra, W: Algebra) -> bool:
    """For two whose floats agree. Different algebraic numbers may round to one float."""
    both_have_roots = (V.twin or V.irrational) and (W.twin or W.irrational)
    if not both_have_roots or (V.twin and V.twin == W.twin):
        return False
    pairs = zip(exact_entries(V) or (), exact_entries(W) or (), strict=False)
    return any((A.objects != B.objects).any() for A, B in pairs if A and B)


def note_change_of_basis(V: Algebra, B: Array | Radicals, new: Algebra) -> None:
    """Give `new`, which is V in the basis B, its twin, or else its exact entries."""
    has_roots = isinstance(B, Radicals) or bool(V.twin or V.irrational)
    if not has_roots or isinstance(B, np.ndarray):
        return
    columns, old = Radicals.of(B), twin_or_self(V)
    scaled = columns.scaled(old.squares, None) if old and not columns.obstacle else None
    if old and scaled and (separated := twins.without_roots(scaled, axis=1)):
        rational_basis, squares = separated
        new.twin = Twin(old.algebra.change_basis(rational_basis), squares)
    elif entries := exact_entries(V):
        try:
            A = FieldTable.of(*entries, columns)
            written_anew = A.in_basis(extension.over(A.field, columns)).written()
            new.irrational = Irrational(NO_SCALING, *written_anew)
        except NoExactAnswer as why:
            new.irrational = Irrational(str(why))
        except linear.SingularError:
            raise EjacheckError("the new basis vectors are linearly dependent") from None
