"""A library: a named set of operations, with the conventions that they follow."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from pathlib import Path
from typing import Any, Literal, Unpack

from numpy.typing import DTypeLike, NDArray

from ejacheck.backends.command import Command
from ejacheck.errors import EjacheckError
from ejacheck.formats.layouts.layout import Layout, LayoutName, flat_layout
from ejacheck.harness.conventions import Conventions
from ejacheck.harness.view import Function
from ejacheck.libraries import options, stresses
from ejacheck.libraries.baseline import Baseline, read_baseline
from ejacheck.libraries.foreign import described_by
from ejacheck.libraries.operations import Operations
from ejacheck.libraries.own.declaration import Declaration, OwnLaw
from ejacheck.libraries.own.running import function_key
from ejacheck.libraries.stresses import StressFlags


class Library(Conventions):
    """Operations `f(V, x, ...)` to be tested, given by name. Any one of them is enough.

    An operation may also be `{family: function}`, and a size `{family: number}`.

    - `layout`: what an element looks like: "matrix", "table", a solver's name or a `Layout`.
    - `families`: the kinds of block; by default all that the layout has, but "orthant".
    - `sums`, `min_size`, `max_size`: whether there may be several blocks, and their sizes.
    - `dtype`: "float64" or "float32", for inputs and for the tolerances.
    - `rtol`, `atol`: a relative tolerance in place of the one that follows from `dtype`, and an
      absolute one for code with guards. Each is a number or `{operation: number}`.
    - `scales`: (low, high), between which the largest eigenvalue of an input lies unless it is 0.
    - `exact`: whether a "table" library gets `Fraction`s, or floats and Haar-random bases.
    - `arrays`: "torch", "jax", or a function that is applied to each NumPy input; or "sparse",
      for the matrices of a program as SciPy's `csc_array`s.
    - `batched`: whether each operation also takes a stack of inputs along a first axis.
    - `stress`: harder inputs and further demands. "thorough" has all that any sound library
      passes: "large" (orders up to 300), "ill-conditioned", "asymmetric" (only to rounding),
      "strided", "side-effects" (inputs and earlier results stay as they were), "dtype" (real
      results are real, and arrays keep their precision), and programs that are "dependent" (not
      of full rank), "scaled", "marginal" or "noncanonical" (sparse matrices with unsorted indices,
      duplicate entries or stored zeros). The others are "extreme" (scales 10±²⁰⁰),
      "integer" (integer arrays), "aliased" (one array passed twice), "readonly", "cancellation" (a
      determinant that keeps its digits near the boundary), "kinks" (the projection's derivative
      where an eigenvalue is 0), "automorphisms" (f(Ax) = A f(x)), "convergence" (a solver that
      answers "unknown" fails), "infinite-bounds" (+∞ in h) and "quadratic-objective".
    - `without`: stresses to take out again.
    - `laws`: functions with `@eja.law` on them. They are enough without any operation.
    - `baseline`: a file from `ejacheck generate baseline`. Failures like those in it are excused.
    - `expected_failures`: the reason for each law that is known to fail. It excuses the whole law.

    Raises `EjacheckError` for an unknown operation or option, and for one that cannot be met.

    >>> eja.Library("mine", layout="scs", rank=lambda V: sum(b.rank for b in V.blocks))
    <Library 'mine': rank; scs layout>
    """

    def __init__(
        self,
        name: str,
        *,
        families: Iterable[str] | None = None,
        layout: Literal["matrix", "table"] | LayoutName | Layout = "matrix",
        sums: bool = True,
        min_size: int | Mapping[str, int] = 1,
        max_size: int | Mapping[str, int] | None = None,
        rtol: float | Mapping[str, float] | None = None,
        atol: float | Mapping[str, float] | None = None,
        scales: tuple[float, float] | None = None,
        dtype: DTypeLike = "float64",
        exact: bool = True,
        arrays: Literal["torch", "jax", "sparse"] | Callable[[NDArray[Any]], object] | None = None,
        batched: bool = False,
        stress: Iterable[str] = (),
        without: Iterable[str] = (),
        laws: Iterable[OwnLaw] = (),
        expected_failures: Mapping[str, str] | None = None,
        baseline: str | os.PathLike[str] | None = None,
        **operations: Unpack[Operations],
    ) -> None:
        if not isinstance(name, str) or not name:
            raise EjacheckError("a library's name must be a non-empty string")
        if layout not in ("matrix", "table"):
            layout = flat_layout(layout)
        self.name = name
        self.operations = options.operations(operations, layout)
        self.laws = options.laws(laws)
        if not (self.operations or self.laws):
            raise EjacheckError(
                "a library needs at least one operation, such as project=..., or laws"
            )
        self.expected_failures = options.reasons(expected_failures or {})
        self.baseline = None if baseline is None else read_baseline(baseline)
        self.command: Command | None = None  # the program that it calls, if it is one
        self.periods: dict[str, int] = {}  # for a law that runs on only one example in so many
        self._declared = StressFlags(stresses.named(stress), stresses.named(without))
        self.flags = StressFlags()  # of a command line, which have changed its stresses
        chosen, floats = options.families(families, layout), options.dtype(dtype)
        rounds = floats == "float32" or arrays in ("torch", "jax")
        super().__init__(
            layout=layout,
            families=chosen,
            sums=bool(sums) and layout != "matrix",
            min_size=options.min_size(min_size, layout),
            max_size=options.max_size(max_size, min_size, chosen),
            rtol=options.tolerance(rtol, "rtol", [*self.operations, *self.laws]),
            atol=options.tolerance(atol, "atol", [*self.operations, *self.laws]),
            scales=options.scales(scales),
            dtype=floats,
            exact=bool(exact) and layout == "table" and not rounds,
            arrays=options.arrays(arrays),
            batched=bool(batched),
            stress=stresses.in_force(*self._declared),
            without=stresses.in_force(self._declared.without, ()),
        )

    @classmethod
    def from_command(
        cls,
        arguments: Sequence[str | os.PathLike[str]],
        *,
        timeout: float = 60,
        directory: str | os.PathLike[str] = ".",
        **overrides: Any,
    ) -> Library:
        """Start a program, with no shell, and test the operations that its greeting names.

        `timeout` is in seconds, for one call. Other keywords take the place of the greeting's.
        Raises `EjacheckError` if the program cannot be started, or its greeting is no good.

        >>> import json, sys
        >>> greeting = json.dumps({"protocol": 1, "name": "echo", "operations": ["trace"]})
        >>> eja.Library.from_command([sys.executable, "-uc", f"print({greeting!r}); input()"])
        <Library 'echo': trace; matrix layout>
        """
        command = Command(
            options.arguments(arguments), options.timeout(timeout), Path(directory).absolute()
        )
        greeting = command.call(lambda conversation: conversation.greeting)
        try:
            library = cls(**described_by(greeting, command, overrides))
        except (EjacheckError, TypeError, ValueError) as error:
            command.refuse(f"has a bad greeting: {error}")
        library.command = command
        return library

    @property
    def functions(self) -> Mapping[str, Function]:
        """All that a view can call."""
        return self.operations | {function_key(name): own for name, own in self.laws.items()}

    @property
    def declarations(self) -> list[Declaration]:
        return [own.declaration for own in self.laws.values()]

    def replacing(self, **operations: Unpack[Operations]) -> Library:
        """A copy with these operations added or swapped.

        Raises `EjacheckError` for one that is unknown or does not suit the layout.

        >>> eja.Library("mine", trace=lambda V, X: X.trace()).replacing(rank=lambda V: 2)
        <Library 'mine': trace, rank; matrix layout>
        """
        if given := [name for name in operations if name in options.NAMES]:
            raise EjacheckError(f"{given[0]} is an option, and `replacing` takes only operations")
        return self.with_functions(operations)

    def with_functions(self, operations: Mapping[str, object]) -> Library:
        """`replacing`, for operations whose names are not known in advance."""
        changed = copy(self)
        changed.operations = options.operations({**self.operations, **operations}, self.layout)
        return changed

    def under(self, flags: StressFlags) -> Library:
        """With the stresses of these flags in place of any earlier ones.

        A stress that they name overrules the library's own `without`, but "thorough" does not.
        """
        return self if flags == self.flags else self._stressed(self._declared, flags)

    def _stressed(self, declared: StressFlags, flags: StressFlags) -> Library:
        changed, (stress, without) = copy(self), declared
        left_out = [name for name in stresses.in_force(without, ()) if name not in flags.stress]
        changed.without = stresses.in_force([*left_out, *flags.without], ())
        changed.stress = stresses.in_force([*stress, *flags.stress], changed.without)
        changed._declared, changed.flags = declared, flags
        return changed

    def with_baseline(self, baseline: Baseline | None) -> Library:
        """In place of its own, if one is given."""
        if baseline is None:
            return self
        changed = copy(self)
        changed.baseline = baseline
        return changed

    def changeable(self) -> options.Changes:
        """The options that `with_options` takes, as they are now, and what a tolerance may name."""
        return {
            "families": self.families,
            "min_size": self.min_size,
            "rtol": self.rtol,
            "atol": self.atol,
            "scales": self.scales,
            "without": list(self._declared.without),
            "operations": [*self.operations, *self.laws],
        }

    def with_options(self, changes: options.Changes) -> Library:
        """As if it had been declared with these. Raises `EjacheckError` if it could not be."""
        given = self.changeable() | changes
        declared = self._declared._replace(without=stresses.named(given["without"]))
        changed = self._stressed(declared, self.flags)
        changed.families = options.families(given["families"], self.layout)
        changed.min_size = options.min_size(given["min_size"], self.layout)
        changed.max_size = options.max_size(self.max_size, given["min_size"], changed.families)
        changed.rtol = options.tolerance(given["rtol"], "rtol", given["operations"])
        changed.atol = options.tolerance(given["atol"], "atol", given["operations"])
        changed.scales = options.scales(given["scales"])
        return changed

    @property
    def asks_to_be_thorough(self) -> bool:
        return stresses.THOROUGH in (*self._declared.stress, *self.flags.stress)

    def __setstate__(self, state: dict[str, object]) -> None:
        """A library that an earlier release pickled gets the usual value of each later option."""
        usual = Library("usual", rank=lambda V: 0)
        vars(self).update(vars(usual) | state)
        if "_declared" not in state:
            self._declared = StressFlags(self.stress)

    def __repr__(self) -> str:
        names = ", ".join([*self.operations, *self.laws])
        return f"<Library {self.name!r}: {names}; {self.layout_name} layout>"
