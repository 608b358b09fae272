"""A trial in full: a search around it if it nearly fails, and its grade if it does.

One fault shows in many ways. A wrong formula is nearly right on some inputs, and an absolute
threshold costs only a few digits of a large one. So a failure is followed to the input on which
its fault is plainest, and that one is graded.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import count
from math import sqrt
from random import Random
from typing import TypeAlias

from ejacheck.backends import stderr
from ejacheck.harness.errors import CallError
from ejacheck.harness.law import Inputs, Law
from ejacheck.harness.view import LibraryView, Log
from ejacheck.laws.functions import CANCELLATION
from ejacheck.run.engine import relatives, severity
from ejacheck.run.engine.severity import CRASH, ERROR, GUARDS, INACCURATE, SCALE, WRONG, is_ordinary
from ejacheck.run.engine.slight import common_factor
from ejacheck.run.engine.trial import Trial, tried

Try: TypeAlias = Callable[[Inputs], Trial]

NEAR = 0.1  # of the tolerance; sound code seldom errs by more
STEPS, LARGE_STEPS = 24, 2  # of one search


def graded_trial(
    view: LibraryView,
    law: Law,
    inputs: Inputs,
    search: bool,
    fatal: tuple[int, CallError] | None = None,
    precedent: Trial | None = None,
) -> Trial:
    """The trial of these inputs, or of some near them that fail.

    `fatal` is the number of a call that ended an earlier process, and how it did. `precedent` is a
    slight error of this law that has been followed up, which spares that work for others like it.
    """
    log = Log(fatal)

    def try_on(given: Inputs) -> Trial:
        nonlocal log
        log = Log(fatal, earlier=log.number)  # calls are counted through all the trials of a case
        before = stderr.written()
        trial = tried(view, law, given, log)
        if trial.failed:
            trial.stderr = stderr.last_lines(since=before)
            _grade_alone(view, law, trial)
        trial.scale = severity.input_scale(view, law, given)
        trial.large = (trial.scale or 0) > 1
        return trial

    trial = try_on(inputs)
    if search and trial.status == "passed" and trial.ratio > NEAR:
        trial = _searched_around(trial, law, try_on, LARGE_STEPS if view.large else STEPS)
        trial.searched = True
    if trial.failed and not (precedent and _takes_after(precedent, view, law, trial)):
        searched, trial = trial.searched, _graded(view, law, trial, try_on)
        if trial.severity in (SCALE, INACCURATE):
            view.log = trial.log
            trial.atol = severity.needed_atol(view, law, trial)
        if trial.severity == INACCURATE and law.stress != CANCELLATION:
            trial = _plainest(view, law, trial, try_on)
            trial.is_a_precedent = trial.severity in (SCALE, INACCURATE)
        if trial.severity == WRONG and _is_of_a_coarse_guard(view, law, trial, try_on):
            view.log = trial.log
            trial.atol = max(trial.atol or 0, severity.needed_atol(view, law, trial))
            trial.severity, trial.large, trial.sensitive = SCALE, False, False
        elif trial.severity == ERROR and law.direct and trial.raised_elsewhere:
            trial.beside_wrong = _is_beside_a_wrong_answer(view, law, trial, try_on)
        trial.searched = searched
    if fatal:  # it stands even if the library took another path this time
        death = Trial(trial.inputs, trial.log, "failed", call_error=fatal[1], severity=CRASH)
        trial = replace(death, scale=trial.scale, searched=trial.searched)
    view.log = trial.log
    return trial


def _takes_after(precedent: Trial, view: LibraryView, law: Law, trial: Trial) -> bool:
    """Grade a slight error as the precedent was graded, if it is of about the same size."""
    if trial.severity != INACCURATE:
        return False
    view.log, has_digits = trial.log, (trial.relative_error or 1) < 0.01
    if precedent.severity == INACCURATE:
        if has_digits:
            trial.atol = 1.0 if precedent.atol == 1 else severity.needed_atol(view, law, trial)
        return has_digits and trial.loss < 10 * precedent.loss
    guard = precedent.atol or 1
    # An answer that should be nearly 0 has no digit right, however small the guard.
    is_slight = has_digits or _is_within_its_guard(trial, precedent)
    if guard < 1 and is_slight and severity.is_accepted(view, law, trial, guard):
        trial.severity, trial.first_seen_as = SCALE, INACCURATE
        trial.atol, trial.large = guard, precedent.large
    return trial.severity == SCALE


def _searched_around(start: Trial, law: Law, try_on: Try, steps: int) -> Trial:
    """Climb towards a larger error. Returns a failure if one is met, and otherwise `start`."""
    if not law.elements(start.inputs):
        return start
    best, nudged = start, partial(relatives.nudged, random=Random(0))
    for _ in range(steps):
        near = try_on(law.changed(best.inputs, nudged))
        if near.failed:
            return near
        if near.status == "passed" and near.ratio > best.ratio:
            best = near
    return start


def _graded(view: LibraryView, law: Law, trial: Trial, try_on: Try) -> Trial:
    """A wrong value at an unusual scale is tried again at scale 1, to see what is to blame."""
    gross = trial.severity == WRONG
    if trial.call_error:
        return trial
    view.log = trial.log
    sizes = severity.sizes_given(view, law, trial.inputs)
    if all(size == 0 or is_ordinary(size) for size in sizes):
        _excuse_at_zero(trial, sizes)
        return trial
    usual = try_on(relatives.at_scale_one(view, law, trial.inputs))
    if usual.failed:
        _excuse_at_zero(usual, severity.sizes_given(view, law, usual.inputs))
        usual.scale = trial.scale
        if usual.call_error or usual.severity == WRONG:
            return usual
    remote = any(not 1e-4 < size < 1e4 for size in sizes) and trial.ratio > 1000
    # Rounding may be unlucky at any scale, but a method with a stopping rule keeps to it at all.
    stops = law.may_stop_early
    is_better = _much_better(usual, trial) or (stops and not usual.failed)
    no_digit_left = (trial.relative_error or 0) >= 0.1
    blames_the_scale = is_better and (gross or remote or stops or no_digit_left)
    if (blames_the_scale or gross) and law.elements(trial.inputs):
        # Scale 1 may be lucky: any multiple of log is right at the unit, and float32 holds 1.
        plain = try_on(relatives.on_dense_frames(view, law, relatives.plain(law, usual.inputs)))
        if plain.failed and plain.sides:
            if plain.severity == WRONG and plain.ordinary:
                return replace(plain, scale=trial.scale)
            blames_the_scale &= _errs_less(plain, trial, times=1000)
    if blames_the_scale:
        trial.severity = SCALE
    _excuse_at_zero(trial, sizes)
    if trial.severity == SCALE and gross and trial.large and law.elements(trial.inputs):
        fairly_large = try_on(relatives.times(law, usual.inputs, 256))
        if fairly_large.severity == WRONG and fairly_large.ordinary:
            return replace(fairly_large, scale=trial.scale)
    return trial


def _is_of_a_coarse_guard(view: LibraryView, law: Law, trial: Trial, try_on: Try) -> bool:
    """One such as 10⁻⁵ is gross even on an ordinary input, or on a small eigenvalue of it.

    An `atol` accepts its error, which is no less on a smaller input and all but gone on a large.
    """

    def errs_less_at(factor: float, times: float) -> bool:
        other = try_on(relatives.times(law, trial.inputs, factor))
        if other.failed and other.sides:
            return _errs_less(other, trial, times)
        vanishes = other.difference and other.difference.tolerance and not other.difference.scale
        return other.status == "passed" and not vanishes  # as exp does far to the left

    view.log = trial.log
    if trial.atol == 1 or not severity.is_accepted(view, law, trial, GUARDS[-1]):
        return False
    elements = [x for x in law.elements(trial.inputs) if severity.size_of(view, x)]
    if not elements:
        return False
    size = min(severity.size_of(view, x) for x in elements)
    least = min((abs(float(t)) for x in elements for t in x.eigenvalues if t), default=size)
    past_any_guard = max(1024 / min(size, 1), 1 / max(least, _least_size(view) * size))
    return errs_less_at(past_any_guard, times=100) and not errs_less_at(1 / 16, times=2)


def _errs_less(one: Trial, other: Trial, times: float) -> bool:
    """By the digits of its answer if it has any, and otherwise by its backward error."""
    if one.relative_error is not None and one.relative_error < 0.01:
        return times * one.relative_error < (other.relative_error or 0)
    return times * one.loss < other.loss


def _plainest(view: LibraryView, law: Law, trial: Trial, try_on: Try) -> Trial:
    """For a slight error: a relative that shows it to be part of a gross one, if there is any."""

    def graded(inputs: Inputs) -> Trial:
        other = try_on(inputs)
        return _graded(view, law, other, try_on) if other.failed else other

    def followed_to(relative: Trial) -> Trial:
        return replace(relative, scale=trial.scale, atol=trial.atol, first_seen_as=INACCURATE)

    def follows_a_power(start: Trial, smaller: Trial) -> bool:
        """A threshold beside a root, as in 1/(√λ + ε), errs by some other power of the size."""
        between = try_on(relatives.times(law, start.inputs, sqrt(factor)))
        if not (start.failed and between.failed and between.sides):
            return False
        return 3 * between.loss > max(9 * start.loss, sqrt(start.loss * smaller.loss))

    size = max((severity.size_of(view, x) for x in law.elements(trial.inputs)), default=0)
    if not size:
        return _by_its_digits(trial, trial)
    factor = max(trial.loss, _least_size(view) / size)
    if factor < 1e-4 and (tiny := _below_a_floor(law, trial, factor, try_on)):
        return followed_to(replace(tiny, severity=SCALE))
    plain = graded(relatives.plain(law, trial.inputs))
    if plain.severity == WRONG:
        return followed_to(plain)
    in_proportion = False  # whether the error shrinks with the input
    for start in (plain, trial) if factor < 0.1 else ():
        small = graded(relatives.times(law, start.inputs, factor))
        if small.severity == SCALE and (
            _keeps_its_size(trial, small, factor) or follows_a_power(start, small)
        ):
            return followed_to(small)
        if in_proportion := small.severity == INACCURATE and 10 * small.loss > trial.loss:
            break
    dense = graded(relatives.on_dense_frames(view, law, plain.inputs))
    if dense.severity == WRONG:
        return followed_to(dense)
    plainest = next(each for each in (dense, plain, trial) if each.severity == INACCURATE)
    nudged = partial(relatives.nudged, random=Random(0))
    neighbours = (try_on(law.changed(plainest.inputs, nudged)) for _ in count())
    if common_factor(plainest, neighbours, spread=0.01):
        return followed_to(replace(plainest, severity=WRONG, excess=plainest.relative_error))
    # A series that is cut short errs less on a small input, and more on a large one.
    if is_ordinary(size) and is_ordinary(16 * size) and not in_proportion:
        larger = graded(relatives.times(law, trial.inputs, 16))
        if larger.severity == WRONG:
            return followed_to(larger)
    return _by_its_digits(trial, plain)


def _below_a_floor(law: Law, trial: Trial, factor: float, try_on: Try) -> Trial | None:
    """A tiny relative that has the same absolute error. A floor is common, and this one trial tells
    it. But a second input may be measured by the first, and then must not shrink too."""
    if len(trial.inputs) > 1 or not _is_within_its_guard(trial, trial):
        return None
    tiny = try_on(relatives.times(law, trial.inputs, factor))
    is_gross = tiny.severity == WRONG and not (tiny.ordinary or tiny.large)
    is_the_same = _keeps_its_size(trial, tiny, factor) and _is_within_its_guard(tiny, trial)
    return tiny if is_gross and is_the_same else None


def _keeps_its_size(trial: Trial, smaller: Trial, factor: float) -> bool:
    """A threshold's error does as the input shrinks, until it is all that is left."""
    return 10 * factor * smaller.loss > trial.loss


def _least_size(view: LibraryView) -> float:
    """That is drawn. Its reciprocal is about the greatest."""
    return 1e-6 if view.encoding.conventions.single_precision else 1e-12


def _is_within_its_guard(relative: Trial, trial: Trial) -> bool:
    """Whether its absolute error is about the `atol` that the trial needs, or less."""
    guard = 10 * (trial.atol or 1)
    return relative.difference is not None and relative.difference.error < guard < 1


def _by_its_digits(trial: Trial, plain: Trial) -> Trial:
    """A slight backward error may still leave no digit of the answer right."""
    relative, error = trial.relative_error or 0, trial.difference.error if trial.difference else 0
    if relative < 0.01:
        return trial
    usual_size = plain.difference.scale if plain.difference else 0
    if error / relative < 1e-3 * usual_size:  # an answer that all but cancels is no yardstick
        return replace(trial, relative_error=error / usual_size, cancels=True)
    # If the plain relative has the same backward error, it shows the fault as it is.
    if plain is not trial and plain.severity == INACCURATE and 100 * plain.loss > trial.loss:
        loss = max(plain.loss, trial.loss)
        return replace(plain, scale=trial.scale, atol=trial.atol, loss=loss, excess=loss)
    if relative >= 0.1 or trial.ratio >= 10:
        return replace(trial, severity=WRONG, sensitive=True)
    return trial


def _is_beside_a_wrong_answer(view: LibraryView, law: Law, trial: Trial, try_on: Try) -> bool:
    """Whether the plain relative of an input that was refused gets another function's value."""
    inputs = relatives.at_scale_one(view, law, trial.inputs)
    plain = try_on(relatives.plain(law, inputs, singular=False))
    if not (plain.sides and plain.severity == WRONG):
        return False
    return severity.factor_between(plain.sides) is None


def _grade_alone(view: LibraryView, law: Law, trial: Trial) -> None:
    """Give the trial that has just failed the grade that it has whatever its scale."""
    sizes = severity.sizes_given(view, law, trial.inputs)
    trial.ordinary = all(map(is_ordinary, sizes))
    if trial.call_error:
        trial.severity = severity.severity_of_error(trial.kind)
        return
    severity.measure(view, law, trial)
    # That law demands more than stability, so its whole scale is a matter of digits.
    gross = law.stress != CANCELLATION and severity.is_gross(view, trial, at_zero=0 in sizes)
    trial.severity = WRONG if gross else INACCURATE


def _excuse_at_zero(trial: Trial, sizes: list[float]) -> None:
    """Where every term that the law knows of is 0, a slight error is that of a threshold."""
    allows_nothing = trial.difference is not None and trial.difference.scale == 0
    if trial.severity == INACCURATE and 0 in sizes and allows_nothing:
        trial.severity = SCALE


def _much_better(usual: Trial, unusual: Trial) -> bool:
    if not usual.failed:
        return usual.status == "passed"
    return usual.severity == SCALE or 100 * usual.loss < unusual.loss
