"""A library on one algebra, as laws see it: `V.project(x)` takes and returns `Element`s."""

from collections import Counter
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cached_property, partial
from math import log
from typing import Any

import numpy as np

from ejacheck.algebra.algebra import Algebra, Sum
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.conversion import array, plain
from ejacheck.arithmetic.exact import floats, identity, rational
from ejacheck.arithmetic.linear import condition
from ejacheck.laws.known import Known, KnownBlocks
from ejacheck.laws.law import assume
from ejacheck.laws.results import BadResult, Reader
from ejacheck.layouts.codecs import MatrixCodec, codec
from ejacheck.layouts.layout import Layout, as_given
from ejacheck.libraries.library import Library
from ejacheck.libraries.operations import OPERATIONS

MEANINGLESS = 1e-3  # a relative tolerance past which a comparison of floats would show nothing


@dataclass
class Call:
    operation: str
    arguments: tuple[Any, ...]
    result: Any = None  # as the library returned it


class Fault(Exception):
    """A call raised, or returned something unreadable. `kind` groups repeats of the same fault."""

    def __init__(self, problem: str, kind: str) -> None:
        self.problem, self.kind = problem, kind


class Subject:
    """`known` has the right answers. Every other name that is an operation calls the library."""

    def __init__(
        self, library: Library, V: Algebra, watch: AbstractContextManager[Any] | None = None
    ) -> None:
        self.library, self.algebra, self.watch = library, V, watch or nullcontext()
        self.codec = codec(V, library.layout)
        self.reader = Reader(self.codec, V)
        origin = V.origin
        blocks = isinstance(origin, Sum) and origin
        self.known = KnownBlocks(blocks, self.codec.spin_weight) if blocks else Known(origin)
        limits = np.finfo(library.dtype)
        self.epsilon, self.tiny = float(limits.eps), float(limits.tiny)
        self.calls: list[Call] = []
        self.notes: Counter[str] = Counter()
        self._encoded: dict[Element, Any] = {}

    def __getattr__(self, name: str) -> Callable[..., Any]:
        if name not in OPERATIONS:
            raise AttributeError(name)
        return partial(self._call, name)

    def on_table(self, V: Algebra) -> "Subject":
        """The same library on another algebra."""
        other = Subject(self.library, V, self.watch)
        other.calls = self.calls
        return other

    # Tolerances

    @cached_property
    def basis_condition(self) -> float:
        """How far the library's coordinates are from orthonormal."""
        if self.library.layout != "table" or (self.algebra.basis is None and self.algebra.blocks):
            return 1.0
        B = self.algebra.to_origin(identity(self.algebra.dim))
        return condition(self.known.orthonormal(B))

    @cached_property
    def tolerance(self) -> float:
        """Relative. A table has three indices, so its basis amplifies rounding up to thrice."""
        rounding = 16 * self.epsilon * (self.algebra.dim + 8)
        origin = self.algebra.origin
        noise = 0 if origin.blocks else origin.noise * (self.algebra.dim + 8)
        return max(self.library.rtol or rounding, noise) * self.basis_condition**3

    def size(self, x: Element) -> float:
        return float(np.hypot.reduce(abs(self.known.orthonormal(x.coordinates)), initial=0))

    def norm(self, x: Element) -> float:
        """√⟨x, x⟩, safe from overflow."""
        size = self.size(x)
        return size and size * float(self.known.inner(y := (1 / size) * x, y)) ** 0.5

    @cached_property
    def keeps_coordinates(self) -> bool:
        """Whether the library gets a spin block's coordinates as they are, with no rounding."""
        layout = self.library.layout
        if isinstance(layout, Layout):
            return layout.spin is as_given
        return layout == "matrix" or (self.library.native and self.algebra.basis is None)

    def condition(self, x: Element) -> float:
        """The condition number of x. Skips the case if rounding could make x singular."""
        kappa = x.greatest / x.least if x.least else 1.0
        assume(kappa * self.tolerance < 10 * MEANINGLESS or (x.exact and self.library.native))
        # Code for any basis may well invert Q(x), and so square the condition number.
        return kappa**2 if self.library.layout == "table" and not self.library.native else kappa

    # Calls

    def given(self, operation: str, arguments: tuple[Any, ...]) -> list[Any]:
        """Fresh copies of the arguments, as the library takes them."""
        names = OPERATIONS[operation].arguments
        values = [self._argument(*pair) for pair in zip(names, arguments, strict=True)]
        if "aliased" in self.library.stress and len(values) == 2 and np.array_equal(*values):
            values[1] = values[0]
        return values

    def encode(self, x: Element) -> Any:
        if x not in self._encoded:
            self._encoded[x] = self.codec.encode(x.coordinates)
        return self._encoded[x]

    def verbatim(self, name: str, value: Any) -> Element:
        """The argument that reaches the library as this very value."""
        if name == "matrix":
            return self.reader.matrix(value)
        x = self.reader.element(value)
        matrix = self.library.layout == "matrix"  # that layout loses no bits either way
        self._encoded[x] = self.codec.encode(x.coordinates) if matrix else array(value, name)
        return x

    def _argument(self, name: str, x: Any) -> Any:
        if name == "frame":
            return [self._argument("x", c) for c in x]
        value = (
            MatrixCodec(self.algebra).encode(x.coordinates) if name == "matrix" else self.encode(x)
        )
        if self.library.native:
            return value
        if self.library.exact and name != "matrix":
            return plain(rational(value))
        value = floats(value)
        if self.epsilon > 1e-10:  # float32 would underflow on the squares of float64's residue
            value = np.where(abs(value) > 1e-12 * abs(value).max(), value, 0)
        if "integer" in self.library.stress and _integral(value):
            return value.astype(np.int64)
        return value.astype(np.result_type(self.library.dtype, 1j if np.iscomplexobj(value) else 1))

    @cached_property
    def _seen(self) -> Algebra:
        floating = self.library.layout == "table" and not self.library.exact
        return self.codec.algebra.rounded() if floating else self.codec.algebra

    def _call(self, operation: str, *arguments: Any) -> Any:
        self._assume_in_range(operation, arguments)
        self.calls.append(Call(operation, arguments))
        return self._make(operation, arguments)

    def _make(self, operation: str, arguments: tuple[Any, ...]) -> Any:
        # Only with its blocks does a table say which matrix an element is.
        matrices = operation in ("pack", "unpack") and self.library.layout == "table"
        V, given = self.algebra if matrices else self._seen, self.given(operation, arguments)
        self.calls[-1].result = result = self._guarded(
            self.library.operations[operation], V, *given
        )
        return self._read(OPERATIONS[operation].returns, result)

    def _assume_in_range(self, operation: str, arguments: tuple[Any, ...]) -> None:
        """A product of inputs that no float can hold is outside every library's domain."""
        if self.epsilon > 1e-10 or "extreme" in self.library.stress:
            degree = OPERATIONS[operation].degree or self.known.rank
            sizes = [self.size(x) for x in arguments if isinstance(x, Element)]
            assume(all(abs(log(size)) * degree < -0.8 * log(self.tiny) for size in sizes if size))

    @property
    def called_exactly(self) -> bool:
        given = (x for call in self.calls for x in call.arguments)
        arguments = (c for x in given for c in (x if isinstance(x, list) else [x]))
        return self.algebra.exact and all(x.exact for x in arguments)

    def as_result(self, operation: str, value: Any) -> Any:
        """The value as the library would return it from this operation."""
        if not isinstance(value, Element):
            return value
        matrix = operation == "unpack"
        return MatrixCodec(self.algebra).encode(value.coordinates) if matrix else self.encode(value)

    def evaluate(self, polynomials: Any, x: Element) -> Any:
        """What `algorithm1` returned, at x."""
        return self._read("polynomial", self._guarded(polynomials, self._argument("x", x)))

    def _guarded(self, function: Callable[..., Any], *given: Any) -> Any:
        try:
            with self.watch:
                return function(*given)
        except (KeyboardInterrupt, Fault):
            raise
        except BaseException as error:  # a solver that calls sys.exit has failed, not finished
            kind = type(error).__name__
            raise Fault(f"raised {kind}: {error}", kind) from error

    def _read(self, kind: str, result: Any) -> Any:
        try:
            return getattr(self.reader, kind)(result)
        except BadResult as bad:
            raise Fault(str(bad), "bad result") from None


def _integral(value: Any) -> bool:
    return not np.iscomplexobj(value) and bool(((value % 1 == 0) & (abs(value) < 2**20)).all())
