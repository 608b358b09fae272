"""Whether an identity holds: exactly, or to within what the rounding of a float table explains.

For floats no error bound is worked out by hand. The table is shaken by as much as its entries may
be off, and an identity is allowed to miss by twice as much as the shaking moves it.
"""

from collections.abc import Callable
from functools import cached_property
from random import SystemRandom
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.tensors import balanced, random_element
from ejacheck.arithmetic.exact import Array, Exact, Floats, floats, support
from ejacheck.arithmetic.precision import Precision, precision_of
from ejacheck.theory.tables.orthonormal import EPSILON

Defect: TypeAlias = Callable[[Algebra], Any]  # an array that is zero when the identity holds
RANDOM_BITS = 128


class Reading(NamedTuple):
    holds: bool | None  # None when it is undecided
    residual: float | None = None
    allowed: float | None = None


class Gauge:
    """For an exact table. Defects are evaluated on `W`, which here is the table itself."""

    points = 1

    def __init__(self, V: Algebra) -> None:
        self.V = self.W = V

    def point(self) -> Any:
        """Drawn from the system's entropy, so that no table can be made to fit it."""
        return random_element(self.V.dim, 2 ** (RANDOM_BITS - 1), SystemRandom())

    def read(self, defect: Defect) -> Reading:
        return Reading(not defect(self.W).any())

    def places(self, defect: Defect) -> Any:
        """Where the defect is clearly not zero."""
        return support(defect(self.W))

    def scaled(self, x: Array) -> Any:
        """The user's coordinates as W's."""
        return x


class FloatGauge(Gauge):
    """`W` is the table with its basis vectors scaled to about the same length."""

    points = 4

    def __init__(self, V: Algebra, precision: Precision) -> None:
        self.V, self.precision = V, precision
        table, self.lengths = balanced(floats(V.constants))
        pairs, form = np.outer(self.lengths, self.lengths), V.given_form
        self.W = Algebra(table, None if form is None else floats(form) / pairs)
        self._random = np.random.default_rng(0)

    def point(self) -> Any:
        return self._noise((self.V.dim,))

    def scaled(self, x: Array) -> Any:
        return floats(x) * self.lengths

    def read(self, defect: Defect) -> Reading:
        value = defect(self.W)
        return self.judge(_size(value), self.allowance(defect, value))

    def places(self, defect: Defect) -> Any:
        value = defect(self.W)
        return abs(value) > self.allowance(defect, value)

    def allowance(
        self, defect: Defect, value: Any, size: Callable[[Any], float] | None = None
    ) -> float:
        return 2 * max((size or _size)(defect(shaken) - value) for shaken in self._shaken)

    def judge(self, residual: float, allowed: float) -> Reading:
        holds = True if residual <= allowed else False if residual > allowed * self._doubt else None
        return Reading(holds, residual, allowed)

    @cached_property
    def condition(self) -> float:
        """Of the basis, as the trace form measures it."""
        sizes = np.linalg.svd(self.W.trace_form, compute_uv=False)
        return float(np.sqrt(sizes[0] / max(sizes[-1], 1e-32 * sizes[0]))) if sizes.any() else 1.0

    def nearly_degenerate(self) -> bool:
        """Whether the errors in the table could make its trace form singular."""
        form = self.W.trace_form
        moved = self.allowance(lambda W: W.trace_form, form) * self.V.dim * self._doubt
        return bool(np.linalg.svd(form, compute_uv=False)[-1] <= moved)

    @cached_property
    def _doubt(self) -> float:
        """A table computed in a poor basis may be off by this many times its precision."""
        tolerance = self.precision.relative + self.precision.absolute
        amplified = max(self.condition / 10, 10 * EPSILON * self.condition**2 / tolerance)
        return max(1.0, min(amplified, 1e-4 / tolerance))

    @cached_property
    def _shaken(self) -> list[Algebra]:
        T, G, pairs = self.W.constants, self.W.given_form, np.outer(self.lengths, self.lengths)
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
        """Of either sign, and between 1/2 and 3/2 in size."""
        u = self._random.uniform(-1, 1, shape)
        return u + np.copysign(0.5, u)


def gauge(V: Algebra, precision: Precision | None = None) -> Gauge:
    exact = V.exact and (V.given_form is None or isinstance(V.given_form, Exact))
    return Gauge(V) if exact or not V.dim else FloatGauge(V, precision or V.precision)


def _size(values: Any) -> float:
    return float(abs(values).max(initial=0))
