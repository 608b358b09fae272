"""Laws on a library, in this process. Pytest, the command line and replay all come here."""

from collections import Counter
from collections.abc import Callable
from functools import lru_cache

from ejacheck.algebra.algebra import Algebra
from ejacheck.backends.note import CallNote
from ejacheck.engine.batches import DEATHS_IN_A_BATCH, Batch, Death
from ejacheck.engine.cases import Case
from ejacheck.engine.examples import example
from ejacheck.engine.failure import described
from ejacheck.engine.scope import Scope
from ejacheck.engine.tally import Tally
from ejacheck.engine.trial import Outcome, trial, warnings_ignored
from ejacheck.errors import EjacheckError
from ejacheck.harness.errors import Fault
from ejacheck.harness.view import View
from ejacheck.laws import LAWS
from ejacheck.libraries.library import Library
from ejacheck.values.inputs import Example

NO_EXAMPLE = -1  # the index of a saved case, or of one that is tried while shrinking


class Runner:
    """`tell` hears of each new `Failure` at once, so that none is lost if this process dies.

    `keep` examples are remembered, for callers that take the laws one at a time.
    """

    def __init__(
        self,
        library: Library,
        scope: Scope,
        seed: int,
        note: CallNote | None = None,
        tell: Callable[[object], None] = lambda _: None,
        keep: int = 0,
    ) -> None:
        self.library, self.scope, self.seed = library, scope, seed
        self.note, self.tell = note or CallNote(), tell
        self._prepared = lru_cache(maxsize=keep)(self._prepare)

    def view(self, V: Algebra) -> View:
        return View(self.library, self.library.operations, V, self.note)

    def _prepare(self, index: int) -> tuple[Example, View]:
        drawn = example(self.scope, self.seed, index)
        return drawn, self.view(drawn.algebra)

    def run(self, batch: Batch) -> Tally:
        tally = Tally()
        died: Counter[str] = Counter()
        with warnings_ignored():
            for index in batch.indices:
                if not batch.needs(index):
                    break
                dying = {name for name, n in died.items() if n >= DEATHS_IN_A_BATCH}
                died.update(self._examine(batch, index, {*batch.given_up, *dying}, tally))
        tally.counts.update(
            ("given up", name) for name, n in died.items() if n >= DEATHS_IN_A_BATCH
        )
        return tally

    def _examine(self, batch: Batch, index: int, avoided: set[str], tally: Tally) -> list[str]:
        """Try each law on one example. Returns the operations that died on it, each only once."""
        drawn, view = self._prepared(index)
        if batch.cover:
            tally.cover(view, drawn.pair.x.shape)
        tally.counts["tried",] += 1
        died: list[str] = []
        for name in batch.laws:
            law, death = LAWS[name], batch.deaths.get((index, name))
            if avoided and not death and (avoided & set(law.operations) or (died and batch.late)):
                tally.skip(name)
            elif (inputs := law.inputs_of(drawn)) is None:
                tally.skip(name, off_topic=True)
            else:
                case = Case(name, view.algebra, inputs, self.library.name)
                self._count(tally, view, case, self.attempt(view, case, index, death), batch, index)
            if death:
                died.append(death.operation)
                avoided.add(death.operation)
                tally.counts["deaths", death.kind, death.operation] += 1
        return died

    def attempt(self, view: View, case: Case, index: int, death: Death | None = None) -> Outcome:
        self.note.begin(case.law, index)
        fatal = None if death is None else (death.call, Fault(death.problem, death.kind))
        return trial(view, LAWS[case.law], case.inputs, fatal)

    def _count(
        self, tally: Tally, view: View, case: Case, outcome: Outcome, batch: Batch, index: int
    ) -> None:
        tally.record(view, case.law, outcome)
        if outcome.status == "failed":
            key = case.law, outcome.kind
            if key not in batch.seen and key not in tally.failures:
                tally.failures[key] = described(view, case, outcome, index)
                self.tell(tally.failures[key])

    def replay(self, case: Case, death: Death | None = None, cover: bool = True) -> Tally:
        self.require_suitable(case)
        tally, view = Tally(), self.view(case.algebra)
        case = Case(case.law, case.algebra, case.inputs, self.library.name)
        with warnings_ignored():
            if cover:
                tally.cover(view)
            outcome = self.attempt(view, case, NO_EXAMPLE, death)
            self._count(tally, view, case, outcome, Batch(range(1), [case.law]), 0)
        return tally

    def require_suitable(self, case: Case) -> None:
        needed = LAWS[case.law].operations
        if missing := [name for name in needed if name not in self.library.operations]:
            raise EjacheckError(f"{self.library.name} has no {', '.join(missing)}")
        self.scope.require_taken(case.algebra)
