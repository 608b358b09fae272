"""A library: a named set of operations, with the conventions that they follow."""

from collections.abc import Iterable, Mapping
from copy import copy
from typing import Any

import numpy as np

from ejacheck.algebra.blocks import FAMILIES
from ejacheck.arithmetic.conversion import whole
from ejacheck.errors import EjacheckError, unknown
from ejacheck.harness.view import Function
from ejacheck.laws import OPERATIONS
from ejacheck.layouts.conventions import Conventions
from ejacheck.layouts.layout import Layout, flat_layout
from ejacheck.strategies.choices import among

STRESSES = ("extreme", "integer", "aliased")
_OPTIONS = "families layout sums min_size max_size rtol dtype exact stress expected_failures"


class Library(Conventions):
    """Operations `f(V, x, ...)` to be tested, given by name. Any one of them is enough.

    - `layout`: what an element looks like: "matrix", "table", a solver's name or a `Layout`.
    - `families`: the kinds of block; by default all that the layout has.
    - `sums`, `min_size`, `max_size`: whether there may be several blocks, and their sizes.
    - `dtype`: "float64" or "float32", for inputs and for the tolerances.
    - `rtol`: a relative tolerance in place of the one that follows from `dtype`.
    - `exact`: whether a "table" library gets `Fraction`s, or floats and Haar-random bases.
    - `stress`: any of "extreme" (scales 10±²⁰⁰), "integer" (integer arrays) and "aliased"
      (one array passed twice).
    - `expected_failures`: the reason for each law that is known to fail.

    >>> eja.Library("mine", layout="scs", rank=lambda V: sum(b.rank for b in V.blocks))
    <Library 'mine': rank; scs layout>
    """

    def __init__(
        self,
        name: str,
        *,
        families: Iterable[str] | None = None,
        layout: str | Layout = "matrix",
        sums: bool = True,
        min_size: int = 1,
        max_size: int | None = None,
        rtol: float | None = None,
        dtype: Any = "float64",
        exact: bool = True,
        stress: Iterable[str] = (),
        expected_failures: Mapping[str, str] | None = None,
        **operations: Function,
    ) -> None:
        if not isinstance(name, str) or not name:
            raise EjacheckError("a library's name must be a non-empty string")
        if layout not in ("matrix", "table"):
            layout = flat_layout(layout)
        if rtol is not None and not (isinstance(rtol, int | float) and 0 < rtol < 1):
            raise EjacheckError(f"rtol must lie between 0 and 1, not {rtol!r}")
        if dtype not in ("float64", "float32", float, np.float64, np.float32):
            raise unknown("dtype", dtype, ["float64", "float32"])
        least = layout.min_size if isinstance(layout, Layout) else 1
        super().__init__(
            layout=layout,
            families=_families(families, layout),
            sums=sums and layout != "matrix",
            min_size=max(whole(min_size, "min_size", 1), least),
            max_size=None if max_size is None else whole(max_size, "max_size", min_size),
            rtol=rtol,
            dtype=np.dtype(dtype),
            exact=exact and layout == "table" and np.dtype(dtype) == np.float64,
            stress=among(stress, STRESSES, "stress") if stress else (),
        )
        self.name = name
        self.expected_failures = _reasons(expected_failures or {})
        self.operations = _operations(operations, self.layout)

    def replacing(self, **operations: Function) -> "Library":
        """A copy with these operations added or swapped."""
        changed = copy(self)
        changed.operations = _operations(self.operations | operations, self.layout)
        return changed

    def __repr__(self) -> str:
        return f"<Library {self.name!r}: {', '.join(self.operations)}; {self.layout_name} layout>"


def _families(families: Iterable[str] | None, layout: str | Layout) -> tuple[str, ...]:
    offered = layout.families if isinstance(layout, Layout) else FAMILIES
    if families is None:
        return ("spin", "real", "complex") if layout == "matrix" else offered
    chosen = among(families, FAMILIES, "family")
    for family in chosen:
        if isinstance(layout, Layout) and family not in offered:
            raise EjacheckError(f"the {layout.name} layout has no {family} blocks")
    return chosen


def _reasons(expected: Mapping[str, str]) -> dict[str, str]:
    if not isinstance(expected, Mapping):
        raise EjacheckError("expected_failures must map each law to the reason why it fails")
    for law, reason in expected.items():
        if not isinstance(reason, str) or not reason.strip():
            raise EjacheckError(f"the expected failure of {law} needs a reason")
    return dict(expected)


def _operations(operations: dict[str, Function], layout: str | Layout) -> dict[str, Function]:
    if not operations:
        raise EjacheckError("a library needs at least one operation, such as project=...")
    for name, function in operations.items():
        if name not in OPERATIONS:
            raise unknown("operation", name, [*OPERATIONS, *_OPTIONS.split()])
        if not callable(function):
            raise EjacheckError(f"{name} must be a function, not {type(function).__name__}")
        if OPERATIONS[name].table_only and layout != "table":
            raise EjacheckError(f'{name} needs layout="table"')
    return operations
