"""Making an example's choices simpler, which is the one job that Hypothesis is given here."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from unittest import SkipTest

import hypothesis
from hypothesis import Phase, Verbosity, given, settings
from hypothesis import strategies as st
from hypothesis.database import InMemoryExampleDatabase
from hypothesis.errors import Flaky, HypothesisException

from ejacheck.harness.values.inputs import Example
from ejacheck.run.engine.examples import drawn_example, with_choices
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.themes import Theme

SCANNED = 8  # the first options of a choice, which are tried one by one
FEW = 8  # choices that matter; with more, it may pay to drop or to move several at once


def simplify(scope: Scope, theme: Theme, start: Example, fails: Callable[[Example], bool]) -> bool:
    """Call `fails` on ever simpler examples, beginning with one that fails.

    Returns False if Hypothesis was needed and would not do so.
    """
    while (simpler := _lowered(scope, theme, start, fails)) is not start:
        start = simpler
    needed = [k for k in start.choices if k]
    if len(needed) <= FEW and max(needed, default=0) <= SCANNED:
        return True  # each has been tried at every simpler option
    return _by_hypothesis(scope, theme, start, fails)


def _lowered(
    scope: Scope, theme: Theme, start: Example, fails: Callable[[Example], bool]
) -> Example:
    """Each choice in turn takes the first option that still fails.

    An example has the inputs of every law, so most of its choices mean nothing to this one, and
    whole runs of them are lowered at once. Hypothesis takes ten times as long to find that out.
    """
    best = start

    def still_fails(low: int, high: int, option: int) -> bool:
        nonlocal best
        choices = [option if low <= place < high else k for place, k in enumerate(best.choices)]
        other = with_choices(choices, scope, theme)
        is_simpler = (len(other.choices), other.choices) < (len(best.choices), best.choices)
        if found := is_simpler and fails(other):
            best = other
        return found

    def lower(low: int, high: int) -> None:
        if not any(best.choices[low:high]) or still_fails(low, high, 0):
            return
        if high - low > 1:
            middle = (low + high) // 2
            lower(low, middle)
            lower(middle, high)
        else:
            any(still_fails(low, high, k) for k in range(1, min(best.choices[low], SCANNED + 1)))

    lower(0, len(start.choices))
    return best


def _by_hypothesis(
    scope: Scope, theme: Theme, start: Example, fails: Callable[[Example], bool]
) -> bool:
    """No documented way hands it an example to shrink, so this rests on `fuzz_one_input` saving one
    where the next run looks for it, and that is checked each time."""
    dictated = iter(start.choices)
    verdicts: list[bool] = []

    @st.composite
    def examples(data: st.DrawFn) -> Example:
        def draw(n: int) -> int:
            k = next(dictated, None)  # the first time round, there is no choice
            return data(_choices(n) if k is None else st.integers(k, k))

        return drawn_example(draw, scope, theme)

    @settings(
        settings.get_profile("default"),  # the same in every project, and under CI
        database=InMemoryExampleDatabase(),
        derandomize=False,
        deadline=None,
        phases=[Phase.reuse, Phase.shrink],
        report_multiple_bugs=False,
        verbosity=Verbosity.quiet,
    )
    @hypothesis.seed(0)  # for the shrinker; it would turn the database off, but the settings win
    @given(examples())
    def test(drawn: Example) -> None:
        verdicts.append(fails(drawn))
        if verdicts[-1]:
            raise _Failed

    try:
        with suppress(_Failed):
            test.hypothesis.fuzz_one_input(bytes(8 * len(start.choices)))  # type: ignore[attr-defined]
        if verdicts == [False]:  # the failure does not always recur, so there is nothing to shrink
            return True
        # `Flaky` and `SkipTest` come when it recurs only sometimes, or nothing was found to run.
        with _no_forced_seed(), suppress(_Failed, Flaky, SkipTest):
            test()
    except (AttributeError, HypothesisException):
        return False
    # The start is tried, found again, and reported. Anything more is the shrinker at work.
    return len(verdicts) > 3 or (len(verdicts) > 1 and not verdicts[1]) or not any(start.choices)


@contextmanager
def _no_forced_seed() -> Iterator[None]:
    """`pytest --hypothesis-seed` forces one, and Hypothesis would then ignore the database."""
    core = vars(hypothesis.core) if hasattr(hypothesis, "core") else {}
    forced = core.get("global_force_seed")
    core["global_force_seed"] = None
    try:
        yield
    finally:
        core["global_force_seed"] = forced


@cache
def _choices(n: int) -> st.SearchStrategy[int]:
    """Hypothesis takes all `integers` to be alike, and would spend long on reordering them."""
    return st.sampled_from(range(n)) if n > 1 else st.integers(0, 0)  # which still is a choice


class _Failed(Exception):
    pass
