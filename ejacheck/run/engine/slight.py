"""What a slight error is like. Rounding scatters, while the error of a formula is steady."""

from collections.abc import Iterable
from fractions import Fraction
from functools import partial
from itertools import islice

from ejacheck.harness.law import Law
from ejacheck.harness.view import LibraryView
from ejacheck.mathematics.algebra.element import Element
from ejacheck.run.engine.severity import factor_between
from ejacheck.run.engine.trial import Trial, tried

LEAST_FACTOR = 1e-5  # a constant that is nearer than this to the right one has only lost digits
WITNESSES = 3  # other inputs that must show the same


def is_steady(view: LibraryView, law: Law, trial: Trial) -> bool:
    """Whether the error stays much the same when the inputs change by a few thousandths."""
    if trial.difference is None or not law.elements(trial.inputs):
        return False
    error = trial.difference.error
    for k in range(1, WITNESSES + 1):
        stretched = partial(Element.scaled, t=Fraction(1000 + k, 1000))
        near = tried(view, law, law.changed(trial.inputs, stretched)).difference
        if near is None or not abs(near.error - error) < 0.03 * error:
            return False
    return True


def common_factor(trial: Trial, others: Iterable[Trial], spread: float) -> float | None:
    """The c with got = c·expected, if c − 1 is the same in the other trials, within this share.

    Neither rounding nor stopping early multiplies different answers by one and the same number.
    """
    first = _excess(trial)
    if abs(first) < max(LEAST_FACTOR, 0.8 * (trial.relative_error or 1)):
        return None
    agreeing = 0
    for other in islice(others, WITNESSES):
        if not abs(_excess(other) - first) < spread * abs(first):
            return None
        agreeing += 1
    return 1 + first if agreeing == WITNESSES else None


def _excess(trial: Trial) -> float:
    factor = factor_between(trial.sides) if trial.sides else None
    return 0.0 if factor is None else factor - 1
