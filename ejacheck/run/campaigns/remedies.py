"""The options that might accept a failure, if the library means to behave so."""

import json
from collections.abc import Iterable, Iterator, Mapping
from math import inf
from typing import Any, NamedTuple

import numpy as np

from ejacheck.libraries.options import Changes
from ejacheck.libraries.stresses import LARGE
from ejacheck.run.campaigns.result import Result
from ejacheck.run.engine import places
from ejacheck.run.engine.failure import Failure
from ejacheck.run.engine.records import bound_on_more
from ejacheck.run.engine.severity import CRASH, ERROR, INACCURATE, SCALE, STEPS, WRONG
from ejacheck.run.engine.tally import FailureTally
from ejacheck.run.engine.trial import ILL_CONDITIONED

ATOL, RTOL, WITHOUT, MIN_SIZE = "atol", "rtol", "without", "min_size"
LOOSEST_RTOL = 0.03
# Between the worst error that was seen and a tolerance, for what other seeds will draw. It is more
# where the errors scatter, so that a later run exceeds it with about this chance.
MARGIN, FAR_MARGIN, TAIL_CHANCE = 3, 10, 0.05
# The stresses that change how an input is made or handed over, and leave no trait on it.
_OF_THE_INPUT = "asymmetric", "strided", "readonly", "aliased", "integer"


class Remedy(NamedTuple):
    """One option, or one entry of it. `of` is the operation, the family or the stress."""

    option: str
    of: str | None = None
    value: float = 0
    scales: tuple[float, ...] = ()
    families: tuple[str, ...] = ()

    @property
    def is_a_tolerance(self) -> bool:
        """Any other remedy changes which examples are drawn."""
        return self.option in (ATOL, RTOL)


def remedies(failure: Failure, lead: Failure, result: Result) -> Iterator[Remedy]:
    """Those that give up the least come first. `lead` is the worst symptom of its fault."""
    # A library may have a limit on size, but must not pass it in silence.
    stress = [name for name in result.library.stress if name != LARGE or lead.severity != WRONG]
    tally = result.tally
    repeats, law = tally.repeats.get(failure.key, FailureTally()), failure.definition
    if result.library.layout == "matrix" and (others := places.sound_but_for_spin(tally, failure)):
        yield Remedy("families", families=tuple(others))
    yield from _least_sizes(failure, repeats)
    for name in stress:
        on_nearly_all = repeats.spread.traits[name] >= max(3, 0.8 * repeats.count)
        if name == law.stress or (name in failure.traits and on_nearly_all):
            yield Remedy(WITHOUT, name)
    # A tolerance would make the errors of a wrong formula look slight. Only a guard that shows
    # plainly by itself is declared beside one.
    wrong = [each for each in result.failures if _is_a_wrong_formula(each)]
    beside_one = any(each.cause in law.operations for each in wrong)
    region = places.region(tally, lead)
    is_plain = lead.count >= 3 and (region.at_zero or region.high < inf)
    is_apt = {ATOL: lead.severity == SCALE and (is_plain or not beside_one), RTOL: not beside_one}
    if failure.severity in (SCALE, INACCURATE):
        yield from (each for each in tolerances(failure, repeats) if is_apt[each.option])
    yield from (Remedy(WITHOUT, name) for name in stress if _may_be_due_to(name, failure))
    scales = places.sound_scales(tally, failure)
    if scales and failure.severity in (SCALE, ERROR) and not beside_one:
        yield Remedy("scales", scales=scales)
    yield from (Remedy(WITHOUT, name) for name in stress if name in failure.traits)


def _is_a_wrong_formula(failure: Failure) -> bool:
    return (failure.severity == WRONG and not failure.variant) or failure.factor is not None


def _least_sizes(failure: Failure, repeats: FailureTally) -> Iterator[Remedy]:
    """A library may well refuse the smallest blocks. A wrong answer on one is no refusal, but for
    spin(1), which many do not count as a cone."""
    least = min(failure.blocks, key=lambda block: (block.size, block.is_orthant), default=None)
    if least is None or repeats.count < 3:
        return
    if failure.severity not in (CRASH, ERROR) and (least.family, least.size) != ("spin", 1):
        return
    for size in range(least.size, 3 if failure.severity in (CRASH, ERROR) else 2):
        if sum(repeats.spread.sizes[n] for n in range(1, size + 1)) >= repeats.count:
            if repeats.spread.families[least.family] == repeats.count:
                yield Remedy(MIN_SIZE, least.family, size + 1)
            yield Remedy(MIN_SIZE, None, size + 1)


def _may_be_due_to(stress: str, failure: Failure) -> bool:
    if stress == LARGE:
        return failure.severity == ERROR
    if stress == ILL_CONDITIONED:
        has_elements = any(source.has_elements for source in failure.definition.inputs.values())
        return has_elements and (failure.severity != WRONG or failure.variant == ILL_CONDITIONED)
    return stress in _OF_THE_INPUT


def tolerances(failure: Failure, repeats: FailureTally) -> Iterator[Remedy]:
    """A guard is tried first, since it loosens nothing for inputs of ordinary size."""
    law = failure.definition
    operation = failure.cause if failure.cause in law.operations else law.operations[0]
    if repeats.atol and repeats.atol < 1:
        yield Remedy(ATOL, operation, above(repeats.atol))
    stops = law.may_stop_early  # then an error at any scale is of its rule
    worst = max([failure.loss, *repeats.excesses])
    likely = bound_on_more(repeats.excesses, TAIL_CHANCE) or inf
    loss = max(MARGIN * worst, min(likely, FAR_MARGIN * worst, LOOSEST_RTOL))
    if loss <= LOOSEST_RTOL and (failure.severity == INACCURATE or stops):
        yield Remedy(RTOL, operation, above(0.999 * loss))


def above(value: float) -> float:
    """
    >>> above(1e-8), above(4e-8)
    (3e-08, 1e-07)
    """
    return next(step for step in STEPS if step > value)


def as_changes(chosen: Iterable[Remedy], declared: Changes, families: Iterable[str]) -> Changes:
    """Whole options, each with what the library has declared already."""
    changes: Changes = {}
    for remedy in sorted(set(chosen), key=lambda each: (each.option, each.of or "")):
        option = remedy.option
        before: Any = changes.get(option, declared[option])
        if option == WITHOUT:
            changes[option] = [*before, remedy.of]
        elif option == "families":
            changes[option] = remedy.families
        elif option == "scales":
            lows, highs = zip(remedy.scales, before or remedy.scales, strict=True)
            changes[option] = max(lows), min(highs)
        elif option == MIN_SIZE:
            changes[option] = _raised(before, remedy, list(families), usual=1)
        else:
            changes[option] = _raised(before or 0, remedy, declared["operations"], usual=0)
    return changes


def _raised(
    before: float | Mapping[str, float], remedy: Remedy, names: list[str], usual: float
) -> float | dict[str, float]:
    """An option that is one number, or one for each of some `names`, with this remedy in it."""
    if not isinstance(before, Mapping):
        if remedy.of is None or (names == [remedy.of] and remedy.option == MIN_SIZE):
            return max(before, remedy.value)
        before = dict.fromkeys(names, before)
    raised = {name: before.get(name, usual) for name in names}
    for name in names if remedy.of is None else [remedy.of]:
        raised[name] = max(raised[name], remedy.value)
    return {name: value for name, value in raised.items() if value > usual}


def as_keywords(changes: Changes) -> str:
    """
    >>> as_keywords({"atol": {"sqrt": 3e-8}, "without": ["large"], "scales": (0, 1e9)})
    'atol={"sqrt": 3e-8}, without=["large"], scales=(0, 1e9)'
    """
    return ", ".join(f"{name}={_literal(name, value)}" for name, value in changes.items())


def _literal(option: str, value: object) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{_literal(option, k)}: {_literal(option, v)}" for k, v in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple):
        entries = ", ".join(_literal(option, each) for each in value)
        return f"({entries})" if option == "scales" else f"[{entries}]"
    if isinstance(value, float) and value:
        digits, exponent = np.format_float_scientific(value, trim="-").split("e")
        return f"{digits}e{int(exponent)}"
    return json.dumps(value)
