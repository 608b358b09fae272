"""Which algebras, bases and spectra a library is given."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from hypothesis import strategies as st

from ejacheck.algebra.algebra import Algebra, Sum
from ejacheck.algebra.bases import KINDS
from ejacheck.algebra.blocks import Block
from ejacheck.errors import EjacheckError
from ejacheck.laws import LAWS
from ejacheck.layouts.layout import Layout
from ejacheck.libraries.library import Library
from ejacheck.strategies import algebras, spectra
from ejacheck.strategies.changes import EXACT_KINDS
from ejacheck.values.inputs import Occasional

DEFAULT_DIM = 40
LARGEST_DIM = 2000  # that `max_size` alone can ask for
OCCASIONAL = {
    source.name: source
    for law in LAWS.values()
    for source in law.inputs.values()
    if isinstance(source, Occasional)
}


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
    occasional: tuple[str, ...]  # the names of the `Occasional` inputs that its laws take
    algebra: Algebra | None = None  # the one algebra to put in every basis, if there is one

    @classmethod
    def of(cls, library: Library, max_dim: int | None = None) -> "Scope":
        layout, extreme = library.layout, "extreme" in library.stress
        floating = ("haar",) if library.native or not library.exact else ()
        exponents = spectra.EXTREME_EXPONENTS if extreme else spectra.EXPONENTS
        double = not library.single_precision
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
            _occasional_inputs(library),
        )
        _ = scope.sums_of_blocks  # raises now if no algebra fits
        return scope

    def fuzzing(self, V: Algebra) -> "Scope":
        """The scope that takes V alone through every kind of basis that the library accepts."""
        self.require_taken(V)
        kinds = tuple(kind for kind in KINDS if kind in (*self.bases, "ill-conditioned"))
        return replace(
            self, algebra=V, bases=kinds if self.any_basis else self.bases, occasional=()
        )

    def simpler(self, dim: int) -> Iterator["Scope"]:
        """Ever larger scopes up to this dimension, each first with round numbers only."""
        for limit in (1, 2, 3, 4, 6, 9, 15, 27):
            if limit < dim and self.algebra is None and self._has_algebras_up_to(limit):
                for palette in [*spectra.ROUND, self.palette]:
                    yield replace(self, max_dim=limit, palette=palette)
        for palette in spectra.ROUND:
            yield replace(self, max_dim=dim, palette=palette)

    def _has_algebras_up_to(self, dim: int) -> bool:
        try:
            _ = replace(self, max_dim=dim).sums_of_blocks
        except EjacheckError:
            return False
        return True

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

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "sums_of_blocks"}


def _room_for_blocks(library: Library) -> int:
    def dims(size: int) -> Iterable[int]:
        families = [f for f in library.families if f != "octonion" or size <= 3]
        return [Block(family, size).dim for family in families] or [0]

    if library.layout == "table":
        return max(DEFAULT_DIM, min(dims(library.min_size)))
    largest = min(max(dims(library.max_size or library.min_size)), LARGEST_DIM)
    return max(DEFAULT_DIM, min(dims(library.min_size)), largest)


def _occasional_inputs(library: Library) -> tuple[str, ...]:
    laws = [law for law in LAWS.values() if set(law.operations) <= set(library.operations)]
    taken = {source for law in laws for source in law.inputs.values()}
    return tuple(name for name, source in OCCASIONAL.items() if source in taken)
