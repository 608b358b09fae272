"""Whether an identity holds: exactly, or to within what the rounding of a float table explains.

For floats no error bound is worked out by hand. The table is perturbed by as much as its entries
may be off, and an identity is allowed to miss by twice as much as that moves it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from random import SystemRandom
from typing import NamedTuple, TypeAlias

import numpy as np

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.tensors import balanced, random_element
from ejacheck.arithmetic.exact import Array, Exact, Floats, Mask, floats, support, zeros
from ejacheck.arithmetic.precision import Precision, precision_of
from ejacheck.theory.tables.orthonormal import EPSILON

Defect: TypeAlias = Callable[[Algebra], Array]  # an array that is zero when the identity holds
RANDOM_BITS = 128


class Outcome(NamedTuple):
    holds: bool | None  # None when it is undecided
    residual: float | None = None
    allowed: float | None = None


def _size(values: Floats) -> float:
    return float(abs(values).max(initial=0))


class IdentityTester(ABC):
    """Tests identities of the algebra `V` by evaluating their defects on `W`, a working copy."""

    V: Algebra
    W: Algebra
    points: int  # how many random points an identity is tested at

    @abstractmethod
    def point(self) -> Array:
        """A random element of W."""

    @abstractmethod
    def scaled(self, x: Array) -> Array:
        """V's coordinates as W's."""

    @abstractmethod
    def test(self, defect: Defect) -> Outcome:
        """Whether the defect is zero."""

    @abstractmethod
    def places(self, defect: Defect) -> Mask:
        """Where the defect is clearly not zero."""


class ExactTester(IdentityTester):
    """For an exact table, which needs no scaling: `W` is `V`."""

    points = 1

    def __init__(self, V: Algebra) -> None:
        self.V = self.W = V

    def point(self) -> Exact:
        """Drawn from the system's entropy, so that no table can be made to fit it."""
        return random_element(self.V.dim, 2 ** (RANDOM_BITS - 1), SystemRandom())

    def scaled(self, x: Array) -> Array:
        return x

    def test(self, defect: Defect) -> Outcome:
        return Outcome(not defect(self.W).any())

    def places(self, defect: Defect) -> Mask:
        return support(defect(self.W))


class FloatTester(IdentityTester):
    """For floats. `W` is the table with its basis vectors scaled to about the same length."""

    points = 4

    def __init__(self, V: Algebra, precision: Precision) -> None:
        self.V, self.precision = V, precision
        table, self.lengths = balanced(floats(V.constants))
        pairs, form = np.outer(self.lengths, self.lengths), V.given_form
        self.W = Algebra(table, None if form is None else floats(form) / pairs)
        self._random = np.random.default_rng(0)

    def point(self) -> Floats:
        return self._noise((self.V.dim,))

    def scaled(self, x: Array) -> Floats:
        return floats(x) * self.lengths

    def test(self, defect: Defect) -> Outcome:
        value = floats(defect(self.W))
        return self.judge(_size(value), self.allowance(defect, value))

    def places(self, defect: Defect) -> Mask:
        value = floats(defect(self.W))
        return abs(value) > self.allowance(defect, value)

    def allowance(
        self, defect: Defect, value: Floats, size: Callable[[Floats], float] = _size
    ) -> float:
        """Twice the most that perturbing the table moves the defect from its `value`."""
        return 2 * max(size(floats(defect(W)) - value) for W in self._perturbed)

    def judge(self, residual: float, allowed: float) -> Outcome:
        if residual <= allowed:
            return Outcome(True, residual, allowed)
        too_large = residual > allowed * self._amplification
        return Outcome(False if too_large else None, residual, allowed)

    @cached_property
    def condition(self) -> float:
        """The condition number of the basis, as the trace form measures it."""
        sizes = np.linalg.svd(floats(self.W.trace_form), compute_uv=False)
        return float(np.sqrt(sizes[0] / max(sizes[-1], 1e-32 * sizes[0]))) if sizes.any() else 1.0

    def nearly_degenerate(self) -> bool:
        """Whether the errors in the table could make its trace form singular."""
        form = floats(self.W.trace_form)
        moved = self.allowance(lambda W: W.trace_form, form) * self.V.dim * self._amplification
        return bool(np.linalg.svd(form, compute_uv=False)[-1] <= moved)

    @cached_property
    def _amplification(self) -> float:
        """A table computed in a poor basis may be off by this many times its precision."""
        tolerance = self.precision.relative + self.precision.absolute
        amplified = max(self.condition / 10, 10 * EPSILON * self.condition**2 / tolerance)
        return max(1.0, min(amplified, 1e-4 / tolerance))

    @cached_property
    def _perturbed(self) -> list[Algebra]:
        T, G = floats(self.W.constants), self.W.given_form
        pairs = np.outer(self.lengths, self.lengths)
        relative, absolute, _ = self.precision
        error = relative * (_size(T) or 1) + absolute * self.lengths / pairs[:, :, None]
        if G is not None:
            own = precision_of(floats(self.V.form))
            sizes = np.sqrt(abs(floats(G).diagonal()))
            gram_error = max(relative, own.relative) * np.outer(sizes, sizes) + own.absolute / pairs
        return [
            Algebra(
                T + error * self._noise(T.shape),
                None if G is None else G + gram_error * self._noise(G.shape),
            )
            for _ in range(4 if self.V.dim < 20 else 1)  # a few entries may cancel by luck
        ]

    def _noise(self, shape: tuple[int, ...]) -> Floats:
        """Random numbers of either sign, and between 1/2 and 3/2 in size."""
        u = self._random.uniform(-1, 1, shape)
        return u + np.copysign(0.5, u)


def identity_tester(V: Algebra, precision: Precision | None = None) -> IdentityTester:
    exact = V.exact and (V.given_form is None or isinstance(V.given_form, Exact))
    if not exact and V.dim == 0:  # with no entries, there is nothing to round
        return ExactTester(Algebra(zeros(0, 0, 0)))
    return ExactTester(V) if exact else FloatTester(V, precision or V.precision)
