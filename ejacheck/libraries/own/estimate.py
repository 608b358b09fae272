"""The tolerance of a user's law: how far its expected side moves when the inputs are shaken.

The law's own formula shows what rounding does to the answer, so no error bound need be worked out.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from math import inf, prod

import numpy as np

from ejacheck.harness.errors import DEATHS, CallError, LawMistake, Skip, assume
from ejacheck.harness.law import Sides
from ejacheck.harness.view import AlgebraView, LibraryView
from ejacheck.libraries.own.blame import compares
from ejacheck.libraries.own.declaration import OwnLaw
from ejacheck.libraries.own.results import OneSideKind, ReturnedSides
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import Array, floats

Evaluate = Callable[[list[object]], ReturnedSides]
RANDOM_SHAKES = 4
MARGIN = 4  # the few shakes that are tried are not the worst that there are
DEGREE = 4  # that the terms behind a literal 0 are taken to have in the inputs
_INFINITIES = {1: "infinity", -1: "minus infinity", 0: "a finite number"}


def with_tolerance(
    view: LibraryView, own: OwnLaw, arguments: list[object], evaluate: Evaluate
) -> Sides:
    """The law's two sides on these arguments, with their tolerance."""
    estimate = _Estimate(view, own, arguments, evaluate)
    if estimate.returned.signs[0] != estimate.returned.signs[1]:
        return estimate.of_infinities()
    return estimate.of_truth_values() if estimate.returned.discrete else estimate.of_numbers()


class _Estimate:
    def __init__(
        self, view: LibraryView, own: OwnLaw, arguments: list[object], evaluate: Evaluate
    ) -> None:
        self._view, self._own, self._arguments, self._evaluate = view, own, arguments, evaluate
        self.returned = returned = evaluate(arguments)
        kind = OneSideKind(returned)
        self._size = kind.size(returned.expected, view.known)
        self._error = _apart(returned.got, returned.expected)
        self._sides = Sides(returned.got, returned.expected, self._size, own.name, kind.general)
        declared = zip(arguments, own.declaration["inputs"].values(), strict=True)
        self._kinds = {x: kind for x, kind in declared if isinstance(x, Element)}

    def of_infinities(self) -> Sides:
        """One side alone is infinite. Overflow may do that, and so may rounding at a pole."""
        returned = self.returned
        largest = max(self._size, self._error)
        assume(largest < self._view.tolerance.largest / 1e4)
        assume(all(self._moved(other) <= self._size / 100 for other in self._shaken()))
        got, expected = next(
            both for both in zip(*returned.signs, strict=True) if both[0] != both[1]
        )
        return Sides(_INFINITIES[got], _INFINITIES[expected], what=self._own.name)

    def of_truth_values(self) -> Sides:
        """Within rounding of a border, either answer is right. That goes for the answer that it got
        only if the law's own lines drew the border, as in `a <= b`."""
        for other in self._shaken() if self._error else ():
            flipped = _apart(other.got, self.returned.got) and compares(self._own.function)
            assume(not (self._moved(other) or flipped))
        return self._sides

    def of_numbers(self) -> Sides:
        own, tolerance = self._own, self._view.tolerance
        if own.rtol is not None:
            return replace(self._sides, allowed=own.rtol * self._size + (own.atol or 0))
        scale, sensitivity = self._scales()
        allowed = tolerance.relative * scale + (own.atol or 0)
        if self._error > allowed and not tolerance.atol:  # graded with no benefit of the doubt
            return replace(self._sides, scale=sensitivity or scale, allowed=allowed)
        return replace(self._sides, scale=scale, allowed=None if own.atol is None else allowed)

    def _scales(self) -> tuple[float, float]:
        """The scale of the tolerance, and the part of it that shaking has shown.

        Shaking stops as soon as the error is seen to be well within the tolerance.
        """
        relative, condition = self._view.tolerance.relative, self._condition()
        least, furthest, others = self._size * condition, 0.0, self._shaken()
        while self._error > max(relative * least, MARGIN * furthest) / 20:
            if (other := next(others, None)) is None:
                break
            furthest = max(furthest, self._moved(other))
        if (
            self._error > relative * least
            and self._moved(self._again(self._arguments)) > relative * least
        ):
            raise LawMistake(
                "its expected side changes from call to call, so it needs an rtol or a seed"
            )
        shown = max(self._size, MARGIN * furthest / relative)
        if shown == 0:
            return self._scale_behind_zero() * condition, 0.0
        # A side that is 0 but for rounding has no size of its own to multiply by the condition.
        return shown * condition if self._size < 100 * furthest else max(shown, least), shown

    def _condition(self) -> float:
        """What shaking cannot show: inverting an input on the way costs its condition number."""
        condition = prod(x.greatest / x.least for x in self._kinds if x.least > x.greatest * 1e-7)
        assume(condition == 1 or condition * self._view.tolerance.relative < 0.1)
        return condition

    def _scale_behind_zero(self) -> float:
        """A literal 0 says nothing of how large the terms were that cancelled in the other side."""
        inverses = [
            1 / x.least for x, kind in self._kinds.items() if kind in ("interior", "invertible")
        ]
        return max([1.0, *(x.greatest**DEGREE for x in self._kinds), *inverses])

    def _shaken(self) -> Iterator[ReturnedSides]:
        inside = {x: kind in ("cone", "boundary", "idempotent") for x, kind in self._kinds.items()}
        for shake in shakes(self._view, inside):
            yield self._again([shake[x] if isinstance(x, Element) else x for x in self._arguments])

    def _again(self, arguments: list[object]) -> ReturnedSides:
        log, other = self._view.log, self.returned
        made = len(log.calls)
        try:
            other = self._evaluate(arguments)
        except CallError as error:
            if error.kind in DEATHS:
                raise
        except (Skip, LawMistake):  # shaking has spoilt what was special about an input
            pass
        log.forget_after(made)
        assume(other.expected.shape == self.returned.expected.shape)
        return other

    def _moved(self, other: ReturnedSides) -> float:
        same_infinities = other.signs[1] == self.returned.signs[1]
        return _apart(other.expected, self.returned.expected) if same_infinities else inf


def _apart(a: Array, b: Array) -> float:
    return float(abs(floats(a) - floats(b)).max(initial=0))


def shakes(view: AlgebraView, inputs: dict[Element, bool]) -> Iterator[dict[Element, Element]]:
    """Each gives a nearby element for every input. `inputs` says which must stay in the cone.

    The first two move every eigenvalue down and up, and the rest go in random directions.
    """
    random = np.random.default_rng(0)
    for sign in -1, 1:
        yield {
            x: _along_frame(view, x, 1 if inside else sign, random) for x, inside in inputs.items()
        }
    for _ in range(RANDOM_SHAKES):
        yield {x: _at_random(view, x, inside, random) for x, inside in inputs.items()}


def _along_frame(view: AlgebraView, x: Element, sign: int, random: np.random.Generator) -> Element:
    moves = (
        sign * view.tolerance.relative * x.greatest * random.uniform(0.25, 1, len(x.eigenvalues))
    )
    return x.rounded().with_eigenvalues((np.array(x.eigenvalues, dtype=float) + moves).tolist())


def _at_random(
    view: AlgebraView, x: Element, inwards: bool, random: np.random.Generator
) -> Element:
    noise = Element(random.standard_normal(view.algebra.dim))
    noise = view.known.product(noise, noise) if inwards else noise
    step = view.tolerance.relative * x.greatest / view.known.radius(noise)
    return x.rounded() + step * noise
