"""How conic solvers write an element as one flat vector.

To add a system, enter it in `_SYSTEMS`, and its two names in `LayoutName`.
"""

from __future__ import annotations  # or `help` spells out `ArrayLike` in NumPy's private types

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from math import sqrt
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ejacheck.errors import EjacheckError, unknown
from ejacheck.mathematics.algebra.blocks import ALL_FAMILIES, FAMILIES
from ejacheck.mathematics.arithmetic.conversion import whole

Entries: TypeAlias = NDArray[np.inexact]  # real or complex
Pack: TypeAlias = Callable[[NDArray[Any]], ArrayLike]  # a user's may take just one of the two
# The keys of `LAYOUTS`, for type checkers and editors.
LayoutName: TypeAlias = Literal[
    "scs",
    "scs-rotated",
    "clarabel",
    "clarabel-rotated",
    "mosek",
    "mosek-rotated",
    "moi",
    "moi-rotated",
    "moi-scaled",
    "moi-scaled-rotated",
    "cvxopt",
    "cvxopt-rotated",
    "qics",
    "qics-rotated",
    "qics-compact",
    "qics-compact-rotated",
    "sedumi",
    "sedumi-rotated",
]
ROOT2 = sqrt(2)


def as_given(x: Entries) -> Entries:
    return x


@dataclass(frozen=True, eq=False)
class Layout:
    """For each family, a linear function from one block to its flat real vector.

    An orthant or a spin block arrives as a vector, a real or complex block as a matrix, and a
    quaternion or octonion block as an array of shape (m, m, 4) or (m, m, 8). ejacheck works out
    the inverse. `None` says that the layout has no blocks of that family.

    `order` lists the families in the order that blocks must come, if there is one. With
    `lower_only`, a result is read from the entries that hold the lower triangle alone. No block is
    drawn below `min_size`, and no spin block below `min_spin`.

    Raises `EjacheckError` if a family has neither a function nor `None`, if `order` names an
    unknown family, or if a size is not a whole number. A function that is not linear, or that
    loses information, is refused with the same error when it is first used.

    >>> by_rows = eja.Layout("by rows", real=lambda X: X.ravel())
    >>> by_rows.families
    ('spin', 'real')
    >>> eja.pack(eja.real_symmetric(2), [[1, 2], [2, 3]], by_rows).tolist()
    [1.0, 2.0, 2.0, 3.0]
    """

    name: str
    # Each of the six is a `Pack`, which is written out because users see these types.
    orthant: Callable[[NDArray[Any]], ArrayLike] | None = field(default=as_given, kw_only=True)
    spin: Callable[[NDArray[Any]], ArrayLike] | None = field(default=as_given, kw_only=True)
    real: Callable[[NDArray[Any]], ArrayLike] | None = field(default=None, kw_only=True)
    complex: Callable[[NDArray[Any]], ArrayLike] | None = field(default=None, kw_only=True)
    quaternion: Callable[[NDArray[Any]], ArrayLike] | None = field(default=None, kw_only=True)
    octonion: Callable[[NDArray[Any]], ArrayLike] | None = field(default=None, kw_only=True)
    order: Sequence[str] = field(default=(), kw_only=True)
    lower_only: bool = field(default=False, kw_only=True)
    min_size: int = field(default=1, kw_only=True)
    min_spin: int = field(default=1, kw_only=True)

    def __post_init__(self) -> None:
        for name in "min_size", "min_spin":
            object.__setattr__(self, name, whole(getattr(self, name), name))
        for family in ALL_FAMILIES:
            pack = getattr(self, family)
            if pack is not None and not callable(pack):
                raise EjacheckError(f"layout {self.name!r}: {family} must be a function or None")
        for family in self.order:
            if family not in ALL_FAMILIES:
                raise unknown("family", family, ALL_FAMILIES)

    @property
    def families(self) -> tuple[str, ...]:
        """The families that a library gets unless it names its own. Orthants must be asked for."""
        return tuple(family for family in FAMILIES if getattr(self, family))

    def rotated(self) -> Layout:
        """This layout with each spin block as the rotated cone 2x₁x₂ ≥ ‖x̄‖², x₁, x₂ ≥ 0.

        The block (t, u, …) becomes ((t + u)/√2, (t − u)/√2, …) before this layout writes it. Other
        families are written as before, and no block is drawn below size 2.

        Raises nothing itself. Using the result on spin(1) raises `EjacheckError`.

        >>> rotated = eja.Layout("mine").rotated()
        >>> rotated.name
        'mine-rotated'
        >>> eja.pack(eja.spin(3), [1, 1, 5], rotated).round(3).tolist()
        [1.414, 0.0, 5.0]
        """
        pack = self.spin or as_given
        return replace(
            self,
            name=f"{self.name}-rotated",
            spin=lambda x: pack(_rotate(x)),
            min_size=max(self.min_size, 2),
            min_spin=self.min_spin + 1,  # a rotated cone has two entries where a plain one has t
        )


def _rotate(x: Entries) -> Entries:
    if len(x) < 2:
        raise EjacheckError("a rotated cone needs at least two entries")
    return np.concatenate([[(x[0] + x[1]) / ROOT2, (x[0] - x[1]) / ROOT2], x[2:]])


def triangle(lower: bool, scale: float) -> Callable[[Entries], Entries]:
    """One triangle by columns, with the entries off the diagonal times `scale`.

    The lower is 11, 21, 31, 22, 32, 33, and the upper 11, 12, 22, 13, 23, 33. A complex entry off
    the diagonal becomes its real and imaginary parts.
    """

    def pack(X: Entries) -> Entries:
        # NumPy lists a triangle by rows, which is the other triangle by columns.
        j, i = np.triu_indices(len(X)) if lower else np.tril_indices(len(X))
        entries = X[i, j] * np.where(i == j, 1, scale)
        if not np.iscomplexobj(X):
            return entries
        is_kept = np.ones((len(entries), 2), dtype=bool)
        is_kept[i == j, 1] = False  # the diagonal has no imaginary part
        return interleaved(entries)[is_kept.ravel()]

    return pack


def real_then_imaginary(scale: float) -> Callable[[Entries], Entries]:
    """The upper triangle's real parts, then the imaginary parts above the diagonal."""

    def pack(X: Entries) -> Entries:
        j, i = np.tril_indices(len(X), -1)
        return np.concatenate([triangle(lower=False, scale=scale)(X.real), scale * X.imag[i, j]])

    return pack


def interleaved(X: Entries) -> Entries:
    return np.column_stack([X.real.ravel(), X.imag.ravel()]).ravel()


def by_columns(X: Entries) -> Entries:
    return X.ravel("F")


_SCALED_LOWER = triangle(lower=True, scale=ROOT2)
_SCALED_UPPER = triangle(lower=False, scale=ROOT2)
# Sources: docs/src/api/cones.rst of SCS; Clarabel's "Supported Cone Types", and its example_sdp.py
# for the √2; cvxopt/misc.py; qics/vectorize.py. docs/layouts.md names the others. MOSEK and
# MathOptInterface give each cone a constraint of its own, so they have no order of blocks.
_SYSTEMS = [
    Layout("scs", real=_SCALED_LOWER, complex=_SCALED_LOWER, order=ALL_FAMILIES),
    Layout("clarabel", real=_SCALED_UPPER),
    Layout("mosek", real=_SCALED_LOWER),
    Layout("moi", real=triangle(lower=False, scale=1), complex=real_then_imaginary(1)),
    Layout("moi-scaled", real=_SCALED_UPPER, complex=real_then_imaginary(ROOT2)),
    Layout("cvxopt", real=by_columns, order=ALL_FAMILIES, lower_only=True),
    Layout("qics", real=np.ravel, complex=interleaved),
    Layout("qics-compact", real=_SCALED_UPPER, complex=_SCALED_UPPER),
    Layout(
        "sedumi",
        spin=lambda x: ROOT2 * x,  # its product is ours over √2, and its unit (√2, 0)
        real=by_columns,
        complex=lambda X: np.concatenate([by_columns(X.real), by_columns(X.imag)]),
        order=ALL_FAMILIES,
        min_spin=2,  # its pretransfo.m refuses a shorter one
    ),
]
LAYOUTS = {layout.name: layout for layout in _SYSTEMS + [each.rotated() for each in _SYSTEMS]}


def flat_layout(layout: str | Layout) -> Layout:
    if isinstance(layout, Layout):
        return layout
    if layout in ("matrix", "table"):
        raise EjacheckError(f'a flat layout is needed here, such as "scs", not "{layout}"')
    if not isinstance(layout, str) or layout not in LAYOUTS:
        raise unknown("layout", layout, ["matrix", "table", *LAYOUTS])
    return LAYOUTS[layout]
