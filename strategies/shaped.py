"""Elements whose matrix blocks have a shape, with their spectra and frames.

Other elements are built from their spectra, but a shape is a property of the entries. So LAPACK
proposes the spectrum and the frame, and they are believed only if they give back the entries.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import ClassVar, NamedTuple

import numpy as np

from ejacheck.errors import UndecidedError
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.compact import (
    BlockFrame,
    CompactFrame,
    Matrix,
    Permutation,
    Rows,
    Unitary,
    quaternion_form,
)
from ejacheck.mathematics.algebra.element import Element, Frame
from ejacheck.mathematics.arithmetic.exact import Floats, floats
from ejacheck.mathematics.arithmetic.precision import EPSILON
from ejacheck.strategies import spectra
from ejacheck.strategies.choices import Draw, numbers_from, pick, seed
from ejacheck.strategies.shapes import SHAPES, IntegerSource, suits
from ejacheck.strategies.spectra import Domain, Palette

NEAREST = 8 * EPSILON  # times the root of the order: an eigenvalue so near an integer is that one


class ShapeRecipe(NamedTuple):
    shape: str
    seed: int
    largest: int  # of the integers that are drawn
    definite: bool


def with_shape(V: Algebra, recipe: ShapeRecipe) -> Element:
    """With integer entries and a compact frame. A block that it does not suit is diagonal."""
    numbers = numbers_from(recipe.seed)
    coordinates, spectrum, frames = [], [], []
    for block in V.blocks:
        source = IntegerSource(numbers, recipe.largest, block.family != "real")
        x, values, frame = _on_block(block, recipe, source)
        coordinates.append(x)
        spectrum += values.tolist()
        frames.append(frame)
    integers = np.concatenate(coordinates)
    frame_of_sum = CompactFrame(V.blocks, frames, recipe._asdict(), integers)
    return Element(integers, tuple(spectrum), frame_of_sum)


def _on_block(
    block: Block, recipe: ShapeRecipe, source: IntegerSource
) -> tuple[Floats, Floats, BlockFrame]:
    if suits(recipe.shape, block):
        X = SHAPES[recipe.shape].make(source, block.size, recipe.definite)
        values, U = _verified_eigh(X)
        return _coordinates(block, X), values, _frame(block, U)
    values = 2 * source.real(block.rank).real  # even, since a spin block halves them
    values = abs(values) if recipe.definite else values
    frame: BlockFrame
    if block.is_matrix:
        frame = _frame(block, np.eye(block.size))
    elif block.is_spin and block.size > 1:
        first, second = np.eye(2, block.size)
        frame = Rows(np.array([first + second, first - second]) / 2)
    else:
        frame = Permutation(np.arange(block.size))
    return frame.combined(values), values, frame


def _verified_eigh(X: Matrix) -> tuple[Floats, Matrix]:
    values, U = np.linalg.eigh(X)
    rounding = NEAREST * len(X) ** 0.5
    size = abs(values).max()
    values = np.where(abs(values - values.round()) <= rounding * size, values.round() + 0.0, values)
    misfit = abs((U * values) @ U.conj().T - X).max()
    skew = abs(U.conj().T @ U - np.eye(len(X))).max()
    if not (misfit <= 4 * rounding * size and skew <= 4 * rounding):
        raise UndecidedError(
            f"NumPy's eigh is wrong on a matrix of order {len(X)}, so its answers are not known"
        )
    return values, U


def _coordinates(block: Block, X: Matrix) -> Floats:
    """Complex numbers are quaternions and octonions too."""
    entries = np.zeros((block.size, block.size, block.matrices.d))
    entries[..., 0] = X.real
    if block.family != "real":
        entries[..., 1] = X.imag
    return block.matrices.coordinates(entries) + 0.0


def _frame(block: Block, U: Matrix) -> BlockFrame:
    if block.family == "octonion":
        return Rows(np.array([_coordinates(block, np.outer(u, u.conj())) for u in U.T]))
    return Unitary(block, quaternion_form(U, 0 * U) if block.family == "quaternion" else U)


@dataclass(frozen=True)
class ShapedPoint:
    """The choices behind one element that has a shape."""

    V: Algebra
    recipe: ShapeRecipe
    scale: float
    compact: bool

    exact: ClassVar[bool] = False
    kind: ClassVar[None] = None  # of spectrum

    @classmethod
    def drawn(
        cls, draw: Draw, V: Algebra, shape: str, palette: Palette, compact: bool
    ) -> "ShapedPoint":
        largest, definite = pick(draw, [1, 2, 3, 5, 9]), pick(draw, [False, False, False, True])
        exponent = pick(draw, palette.exponents)
        # Most keep their integers. The others are scaled by a power of two, which rounds nothing.
        scale = float(spectra.power_of_ten(exponent, binary=True)) if draw(2) else 1.0
        return cls(V, ShapeRecipe(shape, seed(draw), largest, definite), scale, compact)

    @property
    def seed(self) -> int:
        return self.recipe.seed

    @cached_property
    def integers(self) -> Element:
        return self._made(self.recipe)

    @cached_property
    def _definite(self) -> Element:
        if self.recipe.definite:
            return self.integers
        return self._made(self.recipe._replace(definite=True))

    def _made(self, recipe: ShapeRecipe) -> Element:
        x = with_shape(self.V, recipe)
        frame: Frame | None = x.frame if self.compact else x.idempotents
        return Element(x.coordinates, x.eigenvalues, frame)

    def element(self, domain: Domain) -> Element:
        """A domain changes eigenvalues, and that would spoil the shape. So the first element of the
        shape that is in the domain already is taken, if there is one."""
        for x, shift in self._candidates():
            values: spectra.Spectrum = [self.scale * (value + shift) for value in x.eigenvalues]
            if domain(values) == values:
                entries = shifted(self.V, floats(x.coordinates), self.scale, shift)
                return Element(entries, tuple(values), x.frame)
        x = self.integers
        return x.with_eigenvalues(domain([self.scale * value for value in x.eigenvalues]))

    def _candidates(self) -> Iterator[tuple[Element, float]]:
        yield self.integers, 0
        x = self.integers if SHAPES[self.recipe.shape].survives_shifts else self._definite
        least, greatest = min(x.eigenvalues), max(x.eigenvalues)
        onto_the_cone = max(0, ceil(-least))
        for shift in onto_the_cone, onto_the_cone + 1, onto_the_cone + ceil(greatest - least):
            yield x, shift


def shifted(V: Algebra, x: Floats, scale: float, shift: float) -> Floats:
    """The coordinates of scale·(x + shift·e)."""
    return scale * (x + shift * floats(V.one))


@dataclass(frozen=True)
class ShapedPair:
    """Two points of one shape, which are sometimes equal."""

    x: ShapedPoint
    y: ShapedPoint

    @classmethod
    def drawn(
        cls, draw: Draw, V: Algebra, shape: str, palette: Palette, compact: bool
    ) -> "ShapedPair":
        x, y = (ShapedPoint.drawn(draw, V, shape, palette, compact) for _ in range(2))
        return cls(x, pick(draw, [x, y, y, y, y]))

    def second(self, x_domain: Domain, domain: Domain) -> Element:
        return self.y.element(domain)
