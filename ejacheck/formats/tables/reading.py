"""What the readers share: the caller's options, the assumptions made, and places in messages."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, TypeAlias, get_args

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables.limits import MAX_DIM
from ejacheck.formats.tables.stand_ins import StandIns
from ejacheck.mathematics.arithmetic.exact import Array, Exact
from ejacheck.text import printable

FormName: TypeAlias = Literal["table", "basis", "classes", "rows", "grid"]
FORMS: tuple[str, ...] = get_args(FormName)


@dataclass
class Reading:
    """One file being read. `axes` names the stored axes in their order."""

    axes: str = "ijk"
    max_dim: int = MAX_DIM
    form: str | None = None  # one of `FORMS`, where the content leaves it open
    tol: float | None = None  # of a basis of matrices
    generate: bool = False  # whether the matrices are generators, and not a basis
    form_was_stated: bool = True  # and not only implied by `generate`
    stand_ins: StandIns = field(default_factory=StandIns)
    assumptions: list[str] = field(default_factory=list)
    names: list[str] | None = None

    def assume(self, sentence: str) -> None:
        if (sentence := printable(sentence)) not in self.assumptions:
            self.assumptions.append(sentence)

    def require_form(self, found: str, *forms: str) -> None:
        """Refuse a form that was asked for, unless it is one that `found` can have."""
        if self.form not in (None, *forms):
            flag = "--generate" if self.generate else f"--form {self.form}"
            raise EjacheckError(f"{found} cannot be read with {flag}; leave that out")

    def require_no_lone_matrix(self, shape: tuple[int, ...]) -> None:
        """With `generate` and no form, one square matrix could be read in two ways."""
        if not self.form_was_stated and is_square(shape):
            raise two_readings("one generator and a matrix of classes", "basis", "classes")

    def require_no_axes(self, subject: str) -> None:
        if self.axes != "ijk":
            raise EjacheckError(f"{subject} no axes to reorder; leave out --axes")

    @property
    def order(self) -> list[int]:
        """Where i, j and k stand among the stored axes."""
        return [self.axes.index(axis) for axis in "ijk"]

    def oriented(self, stored: Array) -> Array:
        """The stored array as table[i][j][k]."""
        if isinstance(stored, Exact):
            return Exact(np.ascontiguousarray(stored.num.transpose(self.order)), stored.den)
        return np.ascontiguousarray(stored.transpose(self.order))


def is_square(shape: tuple[int, ...]) -> bool:
    """Whether this is a square matrix, and more than one number."""
    return len(shape) == 2 and shape[0] == shape[1] > 1


def two_readings(both: str, first: str, second: str) -> EjacheckError:
    return EjacheckError(f"this is both {both}; choose with --form {first} or --form {second}")


def parameters_in_matrices() -> EjacheckError:
    return EjacheckError(
        "only a table may have free parameters, and not matrices; give them values with --set"
    )


def placed(place: str, error: EjacheckError) -> EjacheckError:
    """The same error, on one line that begins with where it arose."""
    return type(error)(printable(f"{place}: {error}"))


@contextmanager
def at(place: str) -> Iterator[None]:
    try:
        yield
    except EjacheckError as error:
        raise placed(place, error) from None


def line_and_column(text: str, position: int) -> str:
    line = text.count("\n", 0, position) + 1
    column = position - text.rfind("\n", 0, position)
    return f"line {line}, column {column}"


def subscripted(name: str, shape: tuple[int, ...], flat: int) -> str:
    """
    >>> subscripted("table", (2, 2, 2), 5)
    'table[1][0][1]'
    """
    return name + "".join(f"[{i}]" for i in np.unravel_index(flat, shape))


def refuse_a_saved_form(keys: Collection[str]) -> None:
    """Its "basis" would be taken for a list of matrices."""
    if {"basis", "inverse", "central_idempotents"} <= {*keys} and "table" not in keys:
        raise EjacheckError("this is a saved standard form; read it with json.load or np.load")
