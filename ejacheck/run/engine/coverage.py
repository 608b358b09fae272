"""Which algebras, bases and spectra a run has drawn."""

from collections import Counter
from dataclasses import dataclass, field
from hashlib import blake2b

from ejacheck.harness.view import AlgebraView
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.bases import kind_of
from ejacheck.mathematics.arithmetic.exact import floats

SKETCH = 4096  # algebras that are told apart exactly; beyond that the count is within about 2%


@dataclass
class Coverage:
    """Counts of examples. One with several families counts for each of them."""

    examples: int = 0
    albert: int = 0
    bases: Counter[str] = field(default_factory=Counter)
    families: Counter[str] = field(default_factory=Counter)
    sizes: Counter[tuple[int, int]] = field(default_factory=Counter)  # by dimension and rank
    family_bases: Counter[tuple[str, str]] = field(default_factory=Counter)
    family_spectra: Counter[tuple[str, str]] = field(default_factory=Counter)
    shapes: Counter[str] = field(default_factory=Counter)
    hashes: set[int] = field(default_factory=set)  # the smallest, of the algebras seen

    def add(
        self,
        view: AlgebraView,
        spectrum: str | None = None,
        shape: str | None = None,
        basis: str | None = None,
    ) -> None:
        """Record an example's algebra, its kind of spectrum and the shape of its matrices."""
        V, basis = view.algebra, basis or kind_of(view.algebra)
        self.examples += 1
        self.albert += any(str(block) == "albert" for block in V.blocks)
        self.bases[basis] += 1
        self.sizes[V.dim, view.known.rank] += 1
        for family in {block.family for block in V.blocks} or {"table"}:
            self.families[family] += 1
            self.family_bases[family, basis] += 1
            if spectrum:
                self.family_spectra[family, spectrum] += 1
        if shape:
            self.shapes[shape] += 1
        self.hashes.add(_hash_of(V))

    def absorb(self, later: "Coverage") -> None:
        self.examples += later.examples
        self.albert += later.albert
        self.bases.update(later.bases)
        self.families.update(later.families)
        self.sizes.update(later.sizes)
        self.family_bases.update(later.family_bases)
        self.family_spectra.update(later.family_spectra)
        self.shapes.update(later.shapes)
        self.hashes |= later.hashes
        if len(self.hashes) > SKETCH:
            self.hashes = set(sorted(self.hashes)[:SKETCH])

    @property
    def distinct(self) -> int:
        """The number of distinct algebras. The k-th smallest of N hashes lies near k/N."""
        if len(self.hashes) < SKETCH:
            return len(self.hashes)
        return min(round((SKETCH - 1) * 2**48 / max(self.hashes)), self.examples)


def _hash_of(V: Algebra) -> int:
    basis = b"" if V.basis is None else floats(V.basis).tobytes()
    return int.from_bytes(blake2b(str(V).encode() + basis, digest_size=6).digest())
