"""How wrong a library may be: by as much as a backward-stable method could be, on this input.

Such a method returns the right answer for an input that is off by a few roundings. `relative` is
the size of those. Each law multiplies it by a scale: the size of its inputs, times how far the
operation moves when they do.
"""

from collections.abc import Iterable
from functools import cached_property
from math import log

import numpy as np

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import identity
from ejacheck.arithmetic.linear import condition
from ejacheck.harness.errors import assume
from ejacheck.layouts.conventions import Conventions
from ejacheck.layouts.layout import Layout, as_given
from ejacheck.oracles.oracle import Oracle

MEANINGLESS = 1e-3  # a relative tolerance past which a comparison of floats would show nothing


class Tolerance:
    def __init__(self, conventions: Conventions, V: Algebra, known: Oracle) -> None:
        self._conventions, self._V, self._known = conventions, V, known
        limits = np.finfo(conventions.dtype)
        self.epsilon, self.tiny = float(limits.eps), float(limits.tiny)

    @cached_property
    def basis_condition(self) -> float:
        """How far the library's coordinates are from orthonormal."""
        V = self._V
        if not self._conventions.any_basis or (V.basis is None and V.blocks):
            return 1.0
        return condition(self._known.orthonormal(V.to_origin(identity(V.dim))))

    @cached_property
    def relative(self) -> float:
        """A table has three indices, so its basis amplifies rounding up to thrice."""
        origin, steps = self._V.origin, self._V.dim + 8
        rounding = self._conventions.rtol or 16 * self.epsilon * steps
        noise = 0 if origin.blocks else origin.noise * steps
        return max(rounding, noise) * self.basis_condition**3

    @property
    def meaningful(self) -> bool:
        """Whether floats can show anything in this basis."""
        return self.relative < MEANINGLESS or self.basis_condition < 2

    def allowed(self, scale: float) -> float:
        """Floats lose digits as they underflow, so no tolerance is finer than the least of them."""
        return max(self.relative * scale, 100 * self.tiny)

    def condition(self, x: Element) -> float:
        """The condition number of x. Skips the case if rounding could make x singular."""
        kappa = x.greatest / x.least if x.least else 1.0
        assume(kappa * self.relative < 10 * MEANINGLESS or self.never_rounds(x))
        # Code for any basis may well invert Q(x), and so square the condition number.
        inverts_q = self._conventions.any_basis and not self._conventions.native
        return kappa**2 if inverts_q else kappa

    def never_rounds(self, x: Element) -> bool:
        """Whether the library must be right about x however near it is to a special case."""
        return x.exact and self.keeps_fractions

    @property
    def keeps_fractions(self) -> bool:
        """Whether the library gets an exact element as it is, and never rounds it."""
        return self._conventions.native and self._V.exact

    @property
    def may_give_up(self) -> bool:
        """Whether the library may fairly fail on an exact input: it rounds, in a hopeless basis."""
        return not self.meaningful and not self.keeps_fractions

    @cached_property
    def keeps_coordinates(self) -> bool:
        """Whether the library gets a spin block's coordinates as they are, with no rounding."""
        layout = self._conventions.layout
        if isinstance(layout, Layout):
            return layout.spin is as_given
        return layout == "matrix" or (self._conventions.native and self._V.basis is None)

    @property
    def polynomial_determinant(self) -> bool:
        """Whether a determinant may be a polynomial formula, which errs by its largest term."""
        return self._known.rank <= 4 or self._conventions.any_basis

    def rounded(self, t: float) -> float:
        """The nearest number that the library's floats hold."""
        return float(self._conventions.dtype.type(t))

    @property
    def near_the_limits(self) -> bool:
        """Whether inputs are drawn whose products may leave the range of the library's floats."""
        return self._conventions.single_precision or "extreme" in self._conventions.stress

    def in_range(self, sizes: Iterable[float], degree: int) -> bool:
        """Whether floats hold a product of `degree` numbers of any of these sizes."""
        return all(abs(log(size)) * degree < -0.8 * log(self.tiny) for size in sizes if size)
