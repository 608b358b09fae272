"""A batch of examples, and when to stop calling an operation that keeps ending the process."""

import time
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ejacheck.run.engine.failure import FailureKey

BATCH = 10  # examples
DEATHS_IN_A_BATCH = 3  # of one operation, after which it is given up


class Death(NamedTuple):
    """A call that ended its process. The next process reports it, and does not make it again."""

    call: int
    operation: str
    kind: str
    problem: str
    last_words: Sequence[str] = ()


@dataclass(frozen=True)
class Batch:
    indices: Sequence[int]
    laws: Collection[str]
    seen: Mapping[FailureKey, float] = field(default_factory=dict)  # the worst `loss` of each
    shapeless: Collection[FailureKey] = ()  # as `Tally` explains
    given_up: Collection[str] = ()  # operations
    cover: bool = True  # whether to record the examples for the coverage report
    until: float | None = None  # by the wall clock, which other machines share
    deaths: Mapping[tuple[int, str], Death] = field(default_factory=dict)  # by example and law

    @property
    def late(self) -> bool:
        return self.until is not None and time.time() >= self.until

    def needs(self, index: int) -> bool:
        """Even a late run tries one example, and goes on as far as its last death."""
        return not self.late or index <= max([0, *(example for example, _ in self.deaths)])
