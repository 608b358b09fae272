"""Making an example's choices simpler, with Hypothesis if that may still help."""

from collections.abc import Callable

from ejacheck.harness.values.inputs import Example
from ejacheck.run.engine.examples import with_choices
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
    from ejacheck.run.engine.by_hypothesis import shrink  # slow to import, and seldom needed

    return shrink(scope, theme, start, fails)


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
