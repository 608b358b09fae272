"""Hypothesis's shrinker on an example's choices, which is its one job in a run."""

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
from ejacheck.run.engine.examples import drawn_example
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.themes import Theme


def shrink(scope: Scope, theme: Theme, start: Example, fails: Callable[[Example], bool]) -> bool:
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
