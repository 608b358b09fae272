"""Strategies for elements and pairs of elements, built from a spectrum and a Jordan frame."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ejacheck.errors import EjacheckError, unknown
from ejacheck.mathematics.algebra.algebra import Algebra, require_algebra
from ejacheck.mathematics.algebra.element import Element, Frame
from ejacheck.mathematics.arithmetic.conversion import plain
from ejacheck.mathematics.arithmetic.exact import Array, Exact, absolute, as_exact, floats
from ejacheck.strategies import spectra
from ejacheck.strategies.choices import Draw, entries, integers_up_to, pick, seed, strategy
from ejacheck.strategies.frames import PADDED, STYLES, blocks_of, frame, padding
from ejacheck.strategies.spectra import Domain, Palette, Spectrum
from ejacheck.strategies.unitaries import compact_frame

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

ElementKindName: TypeAlias = Literal[
    "any", "cone", "interior", "boundary", "invertible", "idempotent", "regular"
]
KINDS: dict[str, Domain] = {
    "any": spectra.anything,
    "cone": spectra.cone,
    "interior": spectra.interior,
    "boundary": spectra.boundary,
    "invertible": spectra.invertible,
    "idempotent": spectra.idempotent,
    "regular": spectra.regular,
}

# How the second spectrum of a pair follows from the first and from its own draw.
RELATIONS: dict[str, Callable[[Spectrum, Spectrum], Spectrum]] = {
    "independent": lambda _, y: y,
    "commuting": lambda _, y: y,
    "equal": lambda x, _: x,
    "opposite": lambda x, _: [-value for value in x],
    "parallel": lambda x, _: [3 * value for value in x],
    "edge": lambda x, _: [-absolute(value) * (i % 2) for i, value in enumerate(x)],
    "singular": lambda _, y: [value * (i % 2) for i, value in enumerate(y)],
}
_RELATION_ODDS = ["independent"] * 4 + list(RELATIONS)
_STYLE_ODDS = [*STYLES, "dense", "dense"]
_LARGE_STYLE_ODDS = [*STYLES, *["dense"] * 9]  # large examples are few, so more of them are hard
# The frames that some kinds of spectrum need, in place of the drawn ones.
_FITTING = {
    spectra.PADDED: dict.fromkeys(STYLES, PADDED),
    spectra.SHIFTED: dict.fromkeys(["diagonal", "permuted", "paired"], "dense"),
    spectra.SINGULAR: dict.fromkeys(["diagonal", "dense"], "reflected"),
}
COORDINATES = integers_up_to(20)


def elements(
    V: Algebra, kind: ElementKindName = "any", *, exact: bool | None = None, extreme: bool = False
) -> "SearchStrategy[NDArray[Any]]":
    """Coordinates of elements of V, with every special spectrum and frame well represented.

    `kind` limits the eigenvalues: none is negative for "cone", all are positive for "interior",
    the least is 0 for "boundary", none is 0 for "invertible", each is 0 or 1 for "idempotent", and
    all differ for "regular".

    Scales run from 10⁻¹² to 10¹², and with `extreme` to 10±²⁰⁰. Coordinates are `Fraction`s for
    an exact algebra unless `exact=False`. A bare table has only numerical frames, so there every
    kind but "any" comes in floats.

    Raises `EjacheckError` if V is no algebra, if the kind is unknown, or if `exact=True` cannot be
    met. Drawing in floats raises `NotEuclideanError` if V is not Euclidean.

    >>> from random import Random
    >>> from hypothesis import find
    >>> from ejacheck.strategies import elements
    >>> V = eja.real_symmetric(2)
    >>> x = find(elements(V, "boundary"), lambda x: x.any(), random=Random(0))
    >>> eja.in_cone(V, x), eja.det(V, x)
    (True, Fraction(0, 1))
    """
    require_algebra(V, "elements")
    return strategy(_elements, _Options.of(V, [kind], exact, extreme))


def pairs(
    V: Algebra,
    first: ElementKindName = "any",
    second: ElementKindName = "any",
    *,
    exact: bool | None = None,
    extreme: bool = False,
) -> "SearchStrategy[tuple[NDArray[Any], NDArray[Any]]]":
    """Pairs (x, y) of `elements`: independent, commuting, equal, opposite, parallel, or y singular.

    x is of the kind `first` and y of the kind `second`, which prevails over the relation between
    them. The kinds and the options are those of `elements`.

    Raises `EjacheckError` if V is no algebra, if a kind is unknown, or if `exact=True` cannot be
    met. Drawing in floats raises `NotEuclideanError` if V is not Euclidean.

    >>> from hypothesis import given, settings
    >>> from ejacheck.strategies import pairs
    >>> V = eja.spin(3)
    >>> @settings(max_examples=10, derandomize=True)
    ... @given(pairs(V, "cone", "cone"))
    ... def test_the_cone_lies_in_its_dual(pair):
    ...     assert eja.inner(V, *pair) >= 0
    >>> test_the_cone_lies_in_its_dual()
    """
    require_algebra(V, "pairs")
    return strategy(_pairs, _Options.of(V, [first, second], exact, extreme))


@dataclass(frozen=True)
class DrawnPoint:
    """The choices behind one element of an algebra's origin."""

    V: Algebra
    kind: str
    values: Callable[[], Spectrum]  # before they are fitted to the frame
    style: str
    seed: int
    exact: bool
    compact: bool = False  # whether its frame is

    @classmethod
    def drawn(
        cls, draw: Draw, V: Algebra, exact: bool, palette: Palette, compact: bool = False
    ) -> "DrawnPoint":
        r = sum(b.rank for b in blocks_of(V))
        kind, values = spectra.spectrum(draw, r, palette, in_floats=compact)
        style = pick(draw, palette.styles or (_LARGE_STYLE_ODDS if compact else _STYLE_ODDS))
        style = _FITTING.get(kind, {}).get(style, style)
        return cls(V, kind, values, style, seed(draw), exact, compact)

    @property
    def _has_integer_entries(self) -> bool:
        return self.kind == spectra.SINGULAR and bool(self.V.blocks) and not self.compact

    @cached_property
    def spectrum(self) -> Spectrum:
        if self.kind == spectra.PADDED:
            return _padded(self.values(), self.V, self.seed)
        if self._has_integer_entries:
            return _clearing_denominators(self.values(), self._exact_frame)
        return self.values()

    @cached_property
    def _exact_frame(self) -> Exact:
        return as_exact(frame(self.V, self.style, self.seed, exact=True))

    @cached_property
    def frame(self) -> Frame:
        if self.compact:
            return compact_frame(self.V, self.style, self.seed)
        return frame(self.V, self.style, self.seed, self.exact)

    def element(self, domain: Domain) -> Element:
        if self._has_integer_entries:  # rounded once, which changes nothing
            x = Element.built(domain(self.spectrum), self._exact_frame)
            return x if self.exact else x.rounded()
        return Element.built(domain(self.spectrum), self.frame)


def _padded(values: Spectrum, V: Algebra, key: int) -> Spectrum:
    """0 on each block's padding. Mostly the last of the rest turns a little negative, which mixing
    then hides from the diagonal."""
    paddings = [(padding(block, key), block.rank) for block in blocks_of(V)]
    zero = [i in rows for rows, rank in paddings for i in range(rank)]
    padded = [0 * value if is_zero else value for value, is_zero in zip(values, zero, strict=True)]
    if key % 5 < 4 and (rest := [i for i, value in enumerate(padded) if value]):
        padded[rest[-1]] = -min(absolute(padded[i]) for i in rest) / 3
    return padded


def _clearing_denominators(values: Spectrum, rows: Exact) -> Spectrum:
    """Multiples of the values with which Σ λᵢcᵢ has integer entries, up to a power of two."""
    denominators = [row.reduced().den for row in rows]
    halvings = max(0, max(denominators).bit_length() - 4)
    return [value * den / 2**halvings for value, den in zip(values, denominators, strict=True)]


@dataclass(frozen=True)
class DrawnPair:
    """Two points, the second of which may lean on the first."""

    x: DrawnPoint
    y: DrawnPoint
    relation: str

    @classmethod
    def drawn(
        cls, draw: Draw, V: Algebra, exact: bool, palette: Palette, compact: bool = False
    ) -> "DrawnPair":
        x, y = (DrawnPoint.drawn(draw, V, exact, palette, compact) for _ in range(2))
        return cls(x, y, pick(draw, _RELATION_ODDS))

    def second(self, x_domain: Domain, domain: Domain) -> Element:
        values = RELATIONS[self.relation](x_domain(self.x.spectrum), self.y.spectrum)
        own_frame = self.relation in ("independent", "singular")
        return Element.built(domain(values), (self.y if own_frame else self.x).frame)


def generic(draw: Draw, n: int) -> Exact:
    """Integer coordinates. The eigenvalues are usually irrational."""
    return Exact(np.array(entries(draw, n, COORDINATES, head=2), dtype=np.int64))


@dataclass(frozen=True, repr=False)
class _Options:
    V: Algebra
    domains: list[Domain]
    exact: bool
    palette: Palette

    @classmethod
    def of(cls, V: Algebra, kinds: list[str], exact: bool | None, extreme: bool) -> "_Options":
        for kind in kinds:
            if kind not in KINDS:
                raise unknown("kind of element", kind, KINDS)
        possible = V.exact and (bool(V.blocks) or set(kinds) == {"any"})
        if exact and not possible:
            raise EjacheckError("exact elements of this kind need an exact algebra built of blocks")
        palette = Palette(spectra.EXTREME_EXPONENTS) if extreme else Palette()
        return cls(V, [KINDS[kind] for kind in kinds], possible and exact is not False, palette)

    def __repr__(self) -> str:
        return str(self.V)

    def coordinates(self, x: Array) -> Any:
        x = self.V.from_origin(x)
        return plain(x if self.exact else floats(x))


def _elements(draw: Draw, options: _Options) -> Any:
    V, (domain,) = options.V, options.domains
    if options.exact and not V.blocks:
        return plain(generic(draw, V.dim))
    # Both are always drawn, so that the shrinker can move from one to the other.
    unstructured = pick(draw, [False, False, False, domain is spectra.anything])
    point = DrawnPoint.drawn(draw, V.origin, options.exact, options.palette)
    u = generic(draw, V.dim)
    return options.coordinates(u if unstructured else point.element(domain).coordinates)


def _pairs(draw: Draw, options: _Options) -> tuple[Any, Any]:
    V, (first, second) = options.V, options.domains
    if options.exact and not V.blocks:
        return plain(generic(draw, V.dim)), plain(generic(draw, V.dim))
    pair = DrawnPair.drawn(draw, V.origin, options.exact, options.palette)
    x, y = pair.x.element(first), pair.second(first, second)
    return options.coordinates(x.coordinates), options.coordinates(y.coordinates)
