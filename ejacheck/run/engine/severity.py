"""How bad a failure is. Failures of different grades are different failures."""

from bisect import bisect_left
from contextlib import suppress
from copy import copy
from functools import partial
from math import inf, isfinite, log10

import numpy as np

from ejacheck.harness.comparison import compare, kind_of
from ejacheck.harness.errors import DEATHS, SIDE_EFFECT, WRONG_TYPE, Skip, assume
from ejacheck.harness.law import Inputs, Law, Sides
from ejacheck.harness.values.element import ELEMENT
from ejacheck.harness.values.number import EIGENVALUES, NUMBER, STEP
from ejacheck.harness.view import LibraryView
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import floats
from ejacheck.run.engine.trial import Trial

CRASH, WRONG, ERROR, IMPROPER = "crash", "wrong", "error", "improper"
SCALE, INACCURATE = "scale", "inaccurate"
SEVERITIES = CRASH, WRONG, ERROR, IMPROPER, SCALE, INACCURATE  # the worst first
EXCUSED = "excused"
MEANINGS = {
    CRASH: "the process died or hung",
    WRONG: "a wrong answer on an input of ordinary size",
    ERROR: "an exception, a NaN, or a result of the wrong shape",
    IMPROPER: "a side effect, or a result of the wrong type of number",
    SCALE: "an error that comes and goes with the size of the input",
    INACCURATE: "only lost digits",
}
NUMERIC = ELEMENT, NUMBER, EIGENVALUES, STEP  # the kinds that can be off by a factor
GROSS = 0.1  # of the law's scale; an error beyond it is gross under any tolerance
ORDINARY = 0.02, 1000  # the sizes of ordinary inputs
# The values that a tolerance may be advised to have, and those of `atol` that a guard may need.
STEPS = [float(f"{digit}e{k}") for k in range(-16, 0) for digit in (1, 3)]
GUARDS = [step for step in STEPS if step <= 1e-4]


def severity_of_error(kind: str) -> str:
    """Of a call that gave no value to compare, or did what it must not."""
    if kind in DEATHS:
        return CRASH
    return IMPROPER if kind in (SIDE_EFFECT, WRONG_TYPE) else ERROR


def grade(severity: str, large: bool, variant: str = "", excused: bool = False) -> str:
    """The severity, and all else by which failures of one law and kind are counted apart.

    Trouble at large scales has other causes than at small ones.
    """
    parts = severity, "large" * (severity == SCALE and large), variant, EXCUSED * excused
    return ", ".join(filter(None, parts))


def sizes_given(view: LibraryView, law: Law, inputs: Inputs) -> list[float]:
    """Of the law's elements; the first as its call got it, since the law may have moved it."""
    elements, calls = law.elements(inputs), view.log.calls
    if elements and law.direct and calls:
        given = calls[-1].elements()
        if given and given[0].eigenvalues:
            elements = [given[0], *elements[1:]]
    others = [scale for _, kind, value in law.kinds(inputs) for scale in kind.scales(value)]
    return [size_of(view, x) for x in elements] + others


def size_of(view: LibraryView, x: Element) -> float:
    return x.greatest if x.eigenvalues else view.known.size(x)


def input_scale(view: LibraryView, law: Law, inputs: Inputs) -> float | None:
    """The size of the input that is furthest from ordinary; None if the law takes no element."""
    sizes = sizes_given(view, law, inputs)
    return max(sizes, key=lambda size: abs(log10(size)) if size else inf, default=None)


def is_ordinary(size: float) -> bool:
    return ORDINARY[0] <= size <= ORDINARY[1]


def measure(view: LibraryView, law: Law, trial: Trial) -> None:
    """Give a trial whose sides differ its `relative_error` and its `loss`, if it has any."""
    sides, difference = trial.sides, trial.difference
    assert sides is not None
    assert difference is not None
    if sides.gap is not None and isinstance(sides.scale, float):
        trial.loss = min(sides.gap / sides.scale, 1) if sides.gap else 1.0
        return
    try:
        errors = kind_of(sides).errors(sides.got, sides.expected, view.known)
        if errors is None:
            return
        size = largest_entry(view, sides)
    except OverflowError:
        return
    if difference.tolerance is None:
        error, scale = max(float(errors.max(initial=0)), sides.stray), size
    else:
        error, scale = difference.error, difference.scale
    if not isfinite(error):
        return
    # An expected value that is 0 but for rounding is no yardstick; the inputs are.
    yardstick = size if size > (difference.tolerance or 0) else scale or error or 1
    trial.relative_error = min(error / yardstick, 1e300)
    trial.loss = min(error / (scale or 1), 1)
    if law.direct and trial.loss < GROSS:
        trial.loss = _as_backward_error(view, law, trial.inputs, trial.loss, np.max(sides.scale))
    trial.excess = max(trial.loss, min(error / (scale or 1), 1e300))


def _as_backward_error(
    view: LibraryView, law: Law, inputs: Inputs, loss: float, scale: float
) -> float:
    """The least relative tolerance that would accept an error with this `loss`.

    The two differ where a method may lose half its digits, as at a double root. The scale then
    shrinks as the tolerance grows, and a gross error would pass for a slight one.
    """

    def scale_under(relative: float) -> float:
        looser = copy(view)
        looser.tolerance = copy(view.tolerance)
        looser.tolerance.relative = relative
        answer = law.answer(looser, inputs)
        # A law may shrink an input that would leave such a method no digit.
        moved = zip(answer.call.elements(), view.log.calls[-1].elements(), strict=False)
        assume(all(2 * size_of(view, new) >= size_of(view, old) for new, old in moved))
        return float(np.max(answer.scale))

    with suppress(Skip, ArithmeticError):
        size = loss * float(scale)
        for _ in range(8 if size else 0):
            if not (needed := min(size / scale_under(loss), 1.0)) > 1.01 * loss:
                break
            loss = needed
    return loss


def largest_entry(view: LibraryView, sides: Sides) -> float:
    kind, expected = kind_of(sides), sides.expected
    for x in kind.elements(expected)[:1]:  # measured as its error is
        return float(ELEMENT.errors(Element(np.zeros(len(x.coordinates))), x, view.known).max())
    return kind.size(expected, view.known)


def is_gross(view: LibraryView, trial: Trial, at_zero: bool) -> bool:
    """Whether it is wrong by far more than rounding. At 0 there is only the absolute error."""
    assert trial.difference is not None
    if at_zero and trial.difference.tolerance is not None:
        return trial.difference.error > 0.01 * max(1.0, trial.difference.scale)
    return trial.loss > min(max(1e-4, 50 * view.tolerance.relative), GROSS)


def needed_atol(view: LibraryView, law: Law, trial: Trial) -> float:
    """The least of `GUARDS` that would accept a trial whose sides differ; 1 if none would."""
    # Less would do for a yes or no on a tiny input, but not for the same margin on a larger one.
    gap = trial.sides.gap if trial.sides and trial.relative_error is None else None
    enough = [guard for guard in GUARDS if guard >= (gap or 0)]
    return [*enough, 1.0][bisect_left(enough, True, key=partial(is_accepted, view, law, trial))]


def is_accepted(view: LibraryView, law: Law, trial: Trial, atol: float) -> bool:
    broken = (sides for sides in trial.broken or [trial.sides] if sides)
    differences = (compare(view, sides, law.direct, atol) for sides in broken)
    return all(found is None or found.ratio <= 1 for found in differences)


def factor_between(sides: Sides) -> float | None:
    """The c with got = c·expected, if there is one to three digits."""
    if kind_of(sides) not in NUMERIC:
        return None
    got, expected = (
        floats(side.coordinates) if isinstance(side, Element) else np.array(side, float).ravel()
        for side in (sides.got, sides.expected)
    )
    if got.shape != expected.shape or not np.isfinite(c := got @ expected / (expected @ expected)):
        return None
    return float(c) if abs(got - c * expected).max() <= 1e-3 * abs(got).max() else None
