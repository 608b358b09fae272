"""The examples of a run. Example i depends on the seed and i alone.

Hypothesis draws each one from its own stream of bytes. So any worker can make any example, a run
resumes anywhere, and none is spent on the simplest cases that open every ordinary Hypothesis run.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from hashlib import shake_128
from typing import Protocol
from unittest import SkipTest

import hypothesis
from hypothesis import Phase, Verbosity, given, settings
from hypothesis import strategies as st
from hypothesis.database import ExampleDatabase, InMemoryExampleDatabase
from hypothesis.errors import Flaky

from ejacheck.algebra.algebra import Sum
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import floats
from ejacheck.engine.scope import OCCASIONAL, Scope
from ejacheck.strategies.changes import rebased
from ejacheck.strategies.choices import pick
from ejacheck.strategies.points import Pair, generic
from ejacheck.values.inputs import Example

_drawing = threading.Lock()


def example(scope: Scope, seed: int, index: int) -> Example:
    with _drawing:
        test, drawn = _recorder(scope)
        test.hypothesis.fuzz_one_input(_bytes(seed, index))
        return drawn.pop()


def simplify(scope: Scope, seed: int, index: int, fails: Callable[[Example], bool]) -> None:
    """Let Hypothesis call `fails` on this example and on ever simpler ones."""

    def body(drawn: Example) -> None:
        if fails(drawn):
            raise _Failed

    test = _test(scope, body, InMemoryExampleDatabase())
    with suppress(_Failed):
        test.hypothesis.fuzz_one_input(_bytes(seed, index))  # puts the failure in the database
    # `pytest --hypothesis-seed` sets this, and Hypothesis would then ignore the database.
    forced, hypothesis.core.global_force_seed = hypothesis.core.global_force_seed, None
    try:
        test()
    except (_Failed, Flaky, SkipTest):  # the last two, when the failure does not always recur
        pass
    finally:
        hypothesis.core.global_force_seed = forced


class _Failed(Exception):
    pass


class _Test(Protocol):
    hypothesis: hypothesis.core.HypothesisHandle

    def __call__(self) -> None: ...


@st.composite
def _examples(draw: st.DrawFn, given_scope: Callable[[], Scope]) -> Example:
    """The scope comes in a function, which keeps Hypothesis from printing and hashing it."""
    scope = given_scope()
    origin = draw(scope.sums_of_blocks) if scope.algebra is None else scope.algebra
    if scope.order:
        place = {family: k for k, family in enumerate(scope.order)}
        origin = Sum(sorted(origin.blocks, key=lambda b: place.get(b.family, len(place))))
    V = rebased(draw, origin, scope.bases)
    exact = pick(draw, scope.exactness) and V.exact
    pair = Pair.drawn(draw, origin, exact, scope.palette)
    prefers_integers = pick(draw, [False, True])
    keep_exact = any(scope.exactness) and origin.exact
    integers = generic(draw, V.dim), generic(draw, V.dim)
    u, v = (Element(w if keep_exact else floats(w)) for w in integers)
    drawn = Example(V, pair, (u, v), prefers_integers)
    for name in scope.occasional:
        OCCASIONAL[name].draw_into(drawn, draw)
    return drawn


@lru_cache(maxsize=64)
def _recorder(scope: Scope) -> tuple[_Test, list[Example]]:
    drawn: list[Example] = []
    return _test(scope, drawn.append, None), drawn


def _test(scope: Scope, body: Callable[[Example], None], database: ExampleDatabase | None) -> _Test:
    @settings(
        settings.get_profile("default"),  # the same in every project, and under CI
        database=database,
        derandomize=False,
        deadline=None,
        phases=[Phase.reuse, Phase.shrink],
        report_multiple_bugs=False,
        verbosity=Verbosity.quiet,
    )
    @hypothesis.seed(0)  # for the shrinker; it would turn the database off, but the settings win
    @given(_examples(lambda: scope))
    def test(drawn: Example) -> None:
        body(drawn)

    return test  # type: ignore[return-value]


def _bytes(seed: int, index: int) -> bytes:
    return shake_128(f"{seed}/{index}".encode()).digest(2048)
