"""The examples of a run. Example i depends on the seed and i alone.

An example is the strategies' reading of a list of choices. Each has a random stream of its own to
make them, so any worker can make any example and a run resumes anywhere. Hypothesis makes the
choices only to shrink, because its bookkeeping costs more than most libraries' calls.
"""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from math import ceil, floor, log2
from random import Random

import numpy as np
from numpy.typing import ArrayLike

from ejacheck.harness.oracles import oracle_for
from ejacheck.harness.values.inputs import NUMBER_CHOICES, Example
from ejacheck.libraries.stresses import LARGE
from ejacheck.mathematics.algebra.algebra import Algebra, Sum
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.caching import cached_by_size
from ejacheck.mathematics.arithmetic.exact import Exact, floats
from ejacheck.run.engine.scope import SEPARATE, Scope
from ejacheck.run.engine.themes import Theme, theme_of
from ejacheck.strategies.changes import rebased
from ejacheck.strategies.choices import Draw, entries_later, pick
from ejacheck.strategies.points import COORDINATES, DrawnPair, DrawnPoint
from ejacheck.strategies.shaped import ShapedPair, ShapedPoint
from ejacheck.strategies.shapes import suits
from ejacheck.strategies.spectra import ROUND, Palette, anything
from ejacheck.strategies.sums import USUAL_DIM

GENERIC = Palette((0,), ("generic",), ("dense",))
LIKE_INTEGERS = Palette((0.5,), ("generic",), ("dense",))  # a large example's u and v


def example(scope: Scope, seed: int, index: int, theme: Theme | None = None) -> Example:
    """With its own theme, unless another is given."""
    uniform = Random(f"{seed}/{index}").random  # `random` alone is the same in every Python
    theme = theme_of(scope, seed, index) if theme is None else theme
    drawn = _recorded(lambda n: int(uniform() * n), scope, theme)
    if scope.subject:
        drawn.subject = partial(scope.subject.instance, seed, index)
    return drawn


def with_choices(choices: Iterable[int], scope: Scope, theme: Theme) -> Example:
    """A choice that is missing, or that has no such option, takes the first."""
    given = iter(choices)

    def draw(n: int) -> int:
        k = next(given, 0)
        return k if k < n else 0

    return _recorded(draw, scope, theme)


def _recorded(draw: Draw, scope: Scope, theme: Theme) -> Example:
    choices: list[int] = []

    def recording(n: int) -> int:
        choices.append(k := draw(n))
        return k

    drawn = drawn_example(recording, scope, theme)
    drawn.choices = choices
    return drawn


def drawn_example(draw: Draw, scope: Scope, theme: Theme) -> Example:
    origin = _drawn_sum(draw, scope, theme) if scope.algebra is None else scope.algebra
    V = rebased(draw, origin, scope.bases)
    exact = pick(draw, scope.exactness) and V.exact
    if theme.shape and not any(suits(theme.shape, block) for block in V.blocks):
        theme = theme._replace(shape=None)
    drawn = _elements(draw, scope, theme, V, exact)
    for name in scope.separate:
        if not theme.stressed or SEPARATE[name].suits_large(V):
            SEPARATE[name].draw_into(drawn, draw)
    if scope.batched:
        count = pick(draw, [0, 1] if theme.blocks else [0, 1, 1, 1, 2, 2, 3])
        drawn.companions = [_elements(draw, scope, theme, V, exact) for _ in range(count)]
    return drawn


def _drawn_sum(draw: Draw, scope: Scope, theme: Theme) -> Algebra:
    if theme.blocks:
        return _shared_sum(theme.blocks)
    blocks = scope.bounds.blocks(draw)
    if scope.any_basis:  # its bases hide most shapes, so its algebras are not chosen for them
        return Sum(scope.ordered(blocks))
    if theme.shape:
        blocks = _with_a_block_for(theme.shape, draw, scope, blocks)
    return _shared_sum(tuple(scope.ordered(blocks)))


def _with_a_block_for(shape: str, draw: Draw, scope: Scope, blocks: list[Block]) -> list[Block]:
    """One that the shape suits takes the place of the first, and the others stay while they fit."""
    suitable = [block for block in scope.bounds.catalogue if suits(shape, block)]
    if not suitable:
        return blocks
    family = pick(draw, list(dict.fromkeys(block.family for block in suitable)))
    chosen = [pick(draw, [block for block in suitable if block.family == family])]
    for block in blocks[1:]:
        if sum(each.dim for each in chosen) + block.dim <= scope.max_dim:
            chosen.append(block)
    return chosen


@cached_by_size(lambda blocks: sum(block.dim for block in blocks))
def _shared_sum(blocks: tuple[Block, ...]) -> Algebra:
    """Without a table to hold, an algebra is cheap to keep, and dear beside a quick library."""
    return Sum(blocks)


def _elements(draw: Draw, scope: Scope, theme: Theme, V: Algebra, exact: bool) -> Example:
    origin, compact = V.origin, V.dim > USUAL_DIM and not scope.any_basis
    palette = GENERIC if theme.generic else scope.palette
    # The spectrum of a shape is irrational, so in an exact example only u and v can have one.
    shape = None if exact else theme.shape

    def point() -> DrawnPoint | ShapedPoint:
        if shape:
            return ShapedPoint.drawn(draw, origin, shape, palette, compact)
        return DrawnPoint.drawn(draw, origin, exact, palette, compact)

    pair: DrawnPair | ShapedPair
    if shape:
        pair = ShapedPair.drawn(draw, origin, shape, palette, compact)
    else:
        pair = DrawnPair.drawn(draw, origin, exact, palette, compact)
    prefers_integers = pick(draw, [False, True]) and not compact  # each large element is dear
    makers = [_integers(draw, scope, theme, origin, compact) for _ in range(2)]

    def integers(which: int) -> Element:
        u = makers[which]()
        return _near_one(u, V, scope.scales) if scope.scales else u

    return Example(
        V,
        pair,
        integers,
        prefers_integers,
        scales=scope.scales,
        stress=tuple(name for name in scope.stress if name != LARGE or theme.stressed),
        points=[point() for _ in range(scope.points)],
        numbers=[draw(NUMBER_CHOICES) for _ in range(scope.numbers)],
        condition=scope.condition(V),
        shape=theme.shape,
        rare=theme.rare,
        round_numbers=scope.palette in ROUND,
    )


def _integers(
    draw: Draw, scope: Scope, theme: Theme, V: Algebra, compact: bool
) -> Callable[[], Element]:
    """Makes u or v. A large one is built from a spectrum too, which is all that need be saved."""
    keep_exact = any(scope.exactness) and V.exact

    def with_coordinates(w: ArrayLike) -> Element:
        entries = np.array(w, dtype=np.int64)
        return Element(Exact(entries) if keep_exact else entries.astype(float))

    if theme.shape:
        shaped = ShapedPoint.drawn(draw, V, theme.shape, GENERIC, compact)
        if compact:
            return lambda: shaped.integers
        return lambda: with_coordinates(floats(shaped.integers.coordinates))
    if compact:
        point = DrawnPoint.drawn(draw, V, False, LIKE_INTEGERS, compact)
        return lambda: point.element(anything)
    coordinates = entries_later(draw, V.dim, COORDINATES, head=2)
    return lambda: with_coordinates(coordinates())


def _near_one(x: Element, V: Algebra, scales: tuple[float, float]) -> Element:
    """x times a power of two, so that it and as many of its powers as possible are in range."""
    (low, high), radius = scales, oracle_for(V).radius(x)
    if radius == 0:
        return x
    target = min(max(1.0, low), high)
    halvings = log2(radius / target)
    return x.scaled(Fraction(2) ** -(ceil(halvings) if 2 * target > high else floor(halvings)))
