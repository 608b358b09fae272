"""The examples of a run. Example i depends on the seed and i alone.

Hypothesis draws each one from its own stream of bytes. So any worker can make any example, a run
resumes anywhere, and none is spent on the simplest cases that open every ordinary Hypothesis run.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from hashlib import shake_128
from typing import Any

import hypothesis
from hypothesis import Phase, Verbosity, given, settings
from hypothesis import strategies as st
from hypothesis.database import InMemoryExampleDatabase
from hypothesis.errors import Flaky

from ejacheck.algebra.algebra import Algebra, Sum
from ejacheck.algebra.bases import KINDS
from ejacheck.algebra.blocks import Block
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import floats
from ejacheck.errors import EjacheckError
from ejacheck.laws.law import Law
from ejacheck.layouts.layout import Layout
from ejacheck.libraries.library import Library
from ejacheck.strategies import algebras, near_misses, spectra
from ejacheck.strategies.changes import EXACT_KINDS, rebased
from ejacheck.strategies.choices import pick
from ejacheck.strategies.points import Pair, generic

DEFAULT_DIM = 40
LARGEST_DIM = 2000  # that `max_size` alone can ask for
# Shrinking is counted, not timed, so that its result does not depend on the machine.
FRESH_ATTEMPTS, SHRINK_ATTEMPTS = 80, 1500
_MISSES = near_misses()


@dataclass(frozen=True)
class Scope:
    """What to draw: all that examples need to know of a library."""

    families: tuple[str, ...]
    min_size: int
    max_size: int | None
    max_dim: int
    sums: bool
    order: tuple[str, ...]
    bases: tuple[str, ...]
    exactness: tuple[bool, ...]
    palette: spectra.Palette
    misses: bool  # whether some examples bring a near miss
    algebra: Algebra | None = None  # the one algebra to put in every basis, if there is one

    @classmethod
    def of(cls, library: Library, max_dim: int | None = None) -> "Scope":
        layout, extreme = library.layout, "extreme" in library.stress
        floating = ("haar",) if library.native or not library.exact else ()
        exponents = spectra.EXTREME_EXPONENTS if extreme else spectra.EXPONENTS
        double = library.dtype.itemsize == 8
        scope = cls(
            library.families,
            library.min_size,
            library.max_size,
            _room_for_blocks(library) if max_dim is None else max_dim,
            library.sums,
            tuple(layout.order) if isinstance(layout, Layout) else (),
            EXACT_KINDS + floating if layout == "table" else ("standard",),
            (True, False, False) if library.native else (library.exact,),
            spectra.Palette(tuple(k for k in exponents if double or abs(k) <= 6)),
            misses="check" in library.operations,
        )
        _ = scope.sums_of_blocks  # raises now if no algebra fits
        return scope

    def fuzzing(self, V: Algebra) -> "Scope":
        """The scope that takes V alone through every kind of basis that the library accepts."""
        self.require_taken(V)
        kinds = tuple(kind for kind in KINDS if kind in (*self.bases, "ill-conditioned"))
        return replace(self, algebra=V, bases=kinds if self.any_basis else self.bases, misses=False)

    def simpler(self, dim: int) -> Iterator["Scope"]:
        """Ever larger scopes up to this dimension, each first with round numbers only."""
        limits = [limit for limit in (1, 2, 3, 4, 6, 9, 15, 27) if limit < dim and not self.algebra]
        for limit in [*limits, dim]:
            with suppress(EjacheckError):  # no algebra is that small
                _ = self.algebra or replace(self, max_dim=limit).sums_of_blocks
                for palette in spectra.ROUND + [self.palette] * (limit < dim):
                    yield replace(self, max_dim=limit, palette=palette)

    @property
    def any_basis(self) -> bool:
        return self.bases != ("standard",)

    def require_taken(self, V: Algebra) -> None:
        if not (self.any_basis or isinstance(V, Sum)):
            raise EjacheckError('only a library with layout="table" takes a table or a new basis')
        sizes = range(self.min_size, (self.max_size or V.dim) + 1)
        taken = all(b.family in self.families and b.size in sizes for b in V.blocks)
        if not taken or (len(V.blocks) > 1 and not self.sums):
            raise EjacheckError(f"the library does not take {V}")

    @cached_property
    def sums_of_blocks(self) -> st.SearchStrategy[Algebra]:
        return algebras(
            families=self.families,
            min_size=self.min_size,
            max_size=self.max_size,
            max_dim=self.max_dim,
            max_factors=None if self.sums else 1,
            bases=["standard"],
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "sums_of_blocks"}


def _room_for_blocks(library: Library) -> int:
    def dims(size: int) -> Iterable[int]:
        families = [f for f in library.families if f != "octonion" or size <= 3]
        return [Block(family, size).dim for family in families] or [0]

    if library.layout == "table":
        return max(DEFAULT_DIM, min(dims(library.min_size)))
    largest = min(max(dims(library.max_size or library.min_size)), LARGEST_DIM)
    return max(DEFAULT_DIM, min(dims(library.min_size)), largest)


class Example:
    """One algebra, and the inputs of every law on it."""

    def __init__(self, draw: st.DrawFn, scope: Scope) -> None:
        origin = scope.algebra or draw(scope.sums_of_blocks)
        if scope.order:
            rank = {family: place for place, family in enumerate(scope.order)}
            origin = Sum(sorted(origin.blocks, key=lambda b: rank.get(b.family, len(rank))))
        self.algebra = V = rebased(draw, origin, scope.bases)
        exact = pick(draw, scope.exactness) and V.exact
        self.pair = Pair.drawn(draw, origin, exact, scope.palette)
        self._p_is_u = pick(draw, [False, True])
        u, v = generic(draw, V.dim), generic(draw, V.dim)
        integers = any(scope.exactness) and origin.exact
        self._u, self._v = (Element(w if integers else floats(w)) for w in (u, v))
        self._made: dict[Any, Any] = {}
        self._miss = draw(_MISSES) if scope.misses and pick(draw, range(8)) == 7 else None

    def inputs(self, law: Law) -> dict[str, Any]:
        return {name: self._input(name, law.inputs) for name in law.inputs}

    def _input(self, name: str, domains: dict[str, spectra.Domain]) -> Any:
        if name == "miss":
            return self._miss
        if name in "uv" or (name == "p" and self._p_is_u):
            return self._v if name == "v" else self._u
        key = (domains["x"], domains["y"]) if name == "y" else (domains[name],)
        if key not in self._made:
            self._made[key] = (self.pair.second if name == "y" else self.pair.x.element)(*key)
        return self._made[key]

    def __repr__(self) -> str:
        return f"<example on {self.algebra}>"


def example(scope: Scope, seed: int, index: int) -> Example:
    feed, drawn = _drawer(scope)
    feed(_bytes(seed, index))
    return drawn.pop()


def shrink(scope: Scope, seed: int, index: int, fails: Callable[[Example], bool]) -> None:
    """Call `fails` on this example and on ever simpler ones; its last True is the simplest."""
    if not fails(first := example(scope, seed, index)):
        return
    # Moving a failure to a smaller algebra, or to round numbers, takes several changes at once,
    # which a shrinker seldom finds. So look for it afresh among simple examples, and shrink that.
    fresh = (
        (small, i) for small in scope.simpler(first.algebra.dim) for i in range(FRESH_ATTEMPTS)
    )
    scope, index = next((at for at in fresh if fails(example(at[0], seed, at[1]))), (scope, index))
    attempts = iter(range(SHRINK_ATTEMPTS))

    def test(drawn: Example) -> None:
        if next(attempts, None) is None:
            raise _Enough
        if fails(drawn):
            raise _Failed

    run = _given(scope, test, InMemoryExampleDatabase())
    with suppress(_Failed):
        run.hypothesis.fuzz_one_input(_bytes(seed, index))  # puts the failure in the database
    with suppress(_Failed, _Enough, Flaky):
        run()


class _Failed(Exception):
    pass


class _Enough(BaseException):
    """Not an `Exception`, so that Hypothesis lets it through."""


@lru_cache(maxsize=64)
def _drawer(scope: Scope) -> tuple[Callable[[bytes], object], list[Example]]:
    drawn: list[Example] = []
    return _given(scope, drawn.append, None).hypothesis.fuzz_one_input, drawn


@st.composite
def _examples(draw: st.DrawFn, scope: Callable[[], Scope]) -> Example:
    return Example(draw, scope())


def _given(scope: Scope, body: Callable[[Example], None], database: Any) -> Any:
    @settings(
        settings.get_profile("default"),  # the same in every project, and under CI
        database=database,
        derandomize=False,
        deadline=None,
        phases=[Phase.reuse, Phase.shrink],
        report_multiple_bugs=False,
        verbosity=Verbosity.quiet,
    )
    @hypothesis.seed(0)  # for the shrinker; it would turn the database off, but the settings win
    @given(_examples(lambda: scope))
    def run(drawn: Example) -> None:
        body(drawn)

    return run


def _bytes(seed: int, index: int) -> bytes:
    return shake_128(f"{seed}/{index}".encode()).digest(2048)
