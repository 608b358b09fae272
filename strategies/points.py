"""Strategies for elements and pairs of elements, built from a spectrum and a Jordan frame."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hypothesis import strategies as st

from ejacheck.algebra.algebra import Algebra, require_algebra
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.conversion import plain
from ejacheck.arithmetic.exact import Array, Exact, floats
from ejacheck.errors import EjacheckError, unknown
from ejacheck.strategies import spectra
from ejacheck.strategies.choices import entries, integers_up_to, pick, seed
from ejacheck.strategies.frames import STYLES, frame
from ejacheck.strategies.spectra import Domain, Palette, Spectrum
from ejacheck.theory.elements.algebraic import rank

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
    "edge": lambda x, _: [-abs(value) * (i % 2) for i, value in enumerate(x)],
    "singular": lambda _, y: [value * (i % 2) for i, value in enumerate(y)],
}
_RELATION_ODDS = ["independent"] * 4 + list(RELATIONS)
_STYLE_ODDS = [*STYLES, "dense"]
_COORDINATES = integers_up_to(20)


def elements(
    V: Algebra, kind: str = "any", *, exact: bool | None = None, extreme: bool = False
) -> st.SearchStrategy[Any]:
    """Coordinates of elements of V, with every special spectrum and frame well represented.

    `kind` is "any", "cone", "interior", "boundary", "invertible", "idempotent" or "regular".
    Scales run from 10⁻¹² to 10¹², and with `extreme` to 10±²⁰⁰. Coordinates are `Fraction`s for
    an exact algebra unless `exact=False`. A bare table has only numerical frames, so there every
    kind but "any" comes in floats.
    """
    require_algebra(V, "elements")
    return _elements(_Options.of(V, [kind], exact, extreme))


def pairs(
    V: Algebra,
    first: str = "any",
    second: str = "any",
    *,
    exact: bool | None = None,
    extreme: bool = False,
) -> st.SearchStrategy[tuple[Any, Any]]:
    """Pairs of `elements`: independent, commuting, equal, opposite, parallel, or y singular."""
    require_algebra(V, "pairs")
    return _pairs(_Options.of(V, [first, second], exact, extreme))


@dataclass(frozen=True)
class Point:
    """The choices behind one element of an algebra's origin."""

    V: Algebra
    shape: str
    spectrum: Spectrum
    style: str
    seed: int
    exact: bool

    @classmethod
    def drawn(cls, draw: st.DrawFn, V: Algebra, exact: bool, palette: Palette) -> "Point":
        r = sum(b.rank for b in V.blocks) if V.blocks else rank(V)
        shape, values = spectra.spectrum(draw, r, palette)
        return cls(V, shape, values, pick(draw, _STYLE_ODDS), seed(draw), exact)

    @cached_property
    def frame(self) -> Array:
        return frame(self.V, self.style, self.seed, self.exact)

    def element(self, domain: Domain) -> Element:
        return Element.built(domain(self.spectrum), self.frame)


@dataclass(frozen=True)
class Pair:
    """Two points, the second of which may lean on the first."""

    x: Point
    y: Point
    relation: str

    @classmethod
    def drawn(cls, draw: st.DrawFn, V: Algebra, exact: bool, palette: Palette) -> "Pair":
        x, y = (Point.drawn(draw, V, exact, palette) for _ in range(2))
        return cls(x, y, pick(draw, _RELATION_ODDS))

    def second(self, x_domain: Domain, domain: Domain) -> Element:
        values = RELATIONS[self.relation](x_domain(self.x.spectrum), self.y.spectrum)
        own_frame = self.relation in ("independent", "singular")
        return Element.built(domain(values), (self.y if own_frame else self.x).frame)


def generic(draw: st.DrawFn, n: int) -> Exact:
    """Integer coordinates. The eigenvalues are usually irrational."""
    return Exact.of(entries(draw, n, _COORDINATES, head=2), (n,))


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


@st.composite
def _elements(draw: st.DrawFn, options: _Options) -> Any:
    V, (domain,) = options.V, options.domains
    if options.exact and not V.blocks:
        return plain(generic(draw, V.dim))
    # Both are always drawn, so that the shrinker can move from one to the other.
    unstructured = pick(draw, [False, False, False, domain is spectra.anything])
    point, u = Point.drawn(draw, V.origin, options.exact, options.palette), generic(draw, V.dim)
    return options.coordinates(u if unstructured else point.element(domain).coordinates)


@st.composite
def _pairs(draw: st.DrawFn, options: _Options) -> tuple[Any, Any]:
    V, (first, second) = options.V, options.domains
    if options.exact and not V.blocks:
        return plain(generic(draw, V.dim)), plain(generic(draw, V.dim))
    pair = Pair.drawn(draw, V.origin, options.exact, options.palette)
    x, y = pair.x.element(first), pair.second(first, second)
    return options.coordinates(x.coordinates), options.coordinates(y.coordinates)
