"""An example is one algebra and all that is drawn on it. A law declares which inputs it takes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import ClassVar

from ejacheck.harness.values.kind import Kind
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.element import Element
from ejacheck.strategies.choices import Draw
from ejacheck.strategies.points import DrawnPair, DrawnPoint
from ejacheck.strategies.shaped import ShapedPair, ShapedPoint
from ejacheck.strategies.spectra import CONDITION, Domain, conditioned

NUMBER_CHOICES = 2000


@dataclass(eq=False, repr=False)
class Example:
    """Every law takes its inputs from the same draws, so they are paid for once."""

    algebra: Algebra
    pair: DrawnPair | ShapedPair
    integers: Callable[[int], Element]  # makes the first or the second
    prefers_integers: bool
    scales: tuple[float, float] | None = None  # that the library declares
    stress: tuple[str, ...] = ()  # likewise, but "large" only if this example is one of those
    points: list[DrawnPoint | ShapedPoint] = field(default_factory=list)  # beyond the pair
    numbers: list[int] = field(default_factory=list)  # each below `NUMBER_CHOICES`
    condition: int = CONDITION  # the greatest that an invertible input may have
    shape: str | None = None  # of its matrices
    rare: bool = False  # whether so few are like it that no law should leave it out
    round_numbers: bool = False  # as shrinking wants them, so that the case can be read
    subject: Callable[[], object] | None = None  # makes the user's own input, in this basis
    companions: list["Example"] = field(default_factory=list)  # for a batch
    choices: list[int] = field(default_factory=list)  # that drew it
    drawn: dict[object, object] = field(default_factory=dict)  # by `Separate` input
    made: dict[object, object] = field(default_factory=dict)  # by `Input`

    def domain(self, usual: Domain) -> Domain:
        return usual if self.condition == CONDITION else conditioned(usual, self.condition)

    def within_scales(self, x: Element) -> Element:
        """x, or the multiple of it whose largest eigenvalue is just inside the declared range."""
        if self.scales is None or x.greatest == 0:
            return x
        low, high = self.scales
        if low <= x.greatest <= high:
            return x
        margin = min(1.25, (high / low) ** 0.5) if low else 1.25
        target = low * margin if x.greatest < low else high / margin
        return x.scaled(Fraction(f"{target / x.greatest:.6e}"))

    def __repr__(self) -> str:
        return f"<example on {self.algebra}>"


class Input(ABC):
    """Where one of a law's inputs comes from. Equal `Input`s give the same value."""

    kind: Kind[object]
    needs_a_subject: ClassVar[bool] = False  # it comes from a user's file, and is never drawn

    @property
    def has_elements(self) -> bool:
        return self.kind.in_layout

    @property
    def points(self) -> int:
        """How many of the example's further points it needs."""
        return 0

    @property
    def numbers(self) -> int:
        return 0

    def of(self, example: Example) -> object:
        """The value, or None if this example has none."""
        if self not in example.made:
            example.made[self] = self.make(example)
        return example.made[self]

    @abstractmethod
    def make(self, example: Example) -> object: ...

    def plain(self, value: object) -> object:
        """In place of a value that has no elements: one on which no formula is right by luck."""
        return value


@dataclass(frozen=True, eq=False)
class Separate(Input):
    """A value with a strategy of its own, which only a library that has a law for it is given.

    With a `period` it comes with one example in so many, because such laws tend to be slow.
    """

    name: str
    kind: Kind[object]
    strategy: Callable[..., object]  # of a `Draw`
    period: int | None = None

    on_the_algebra: ClassVar[bool] = False  # whether it has anything to do with the example's
    # For each family, the largest block on which it is made under the stress "large".
    large_sizes: ClassVar[Mapping[str, int]] = {}

    def suits(self, block: Block) -> bool:
        """Whether it can be made on an algebra that has this block."""
        return True

    def suits_large(self, V: Algebra) -> bool:
        return all(block.size <= self.large_sizes.get(block.family, 0) for block in V.blocks)

    def draw_into(self, example: Example, draw: Draw) -> None:
        if self.period is None or draw(self.period) == self.period - 1:
            example.drawn[self] = self.strategy(draw)

    def make(self, example: Example) -> object:
        return example.drawn.get(self)
