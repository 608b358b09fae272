"""What a run found. Every report is made from this."""

from dataclasses import dataclass, field, replace
from signal import SIGINT
from typing import NamedTuple

from ejacheck.harness.law import NO_EXAMPLE_SUITED
from ejacheck.libraries.baseline import Record
from ejacheck.libraries.options import Changes
from ejacheck.run.engine import records
from ejacheck.run.engine.failure import Failure, FailureKey
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.run.engine.tally import FailureTally, Tally
from ejacheck.run.engine.trial import WRONG_VALUE, Status
from ejacheck.solvers.fuzzing.answers import too_little_shown
from ejacheck.solvers.unknown import too_few_optima

HELD, FAILED, UNABLE = 0, 1, 2
ONLY_TRIVIAL = "it passed only on 0, or within a tolerance as large as the answer"
IN_THE_BASELINE = "in the baseline"
FEW = 0.05  # a law that decides less than this share of its examples has hardly been tested


class Advice(NamedTuple):
    """Options that have been tried."""

    options: Changes
    accepted: dict[FailureKey, str]  # the failures that then pass, each with the option to thank
    still_failing: list[str]  # laws


@dataclass
class Result:
    command: str
    library: LibrarySummary
    seed: int | None
    tally: Tally
    reference: str | None = None  # how `--library` finds the library
    seconds: float = 0.0
    signal: int | None = None  # that interrupted the run
    problems: list[str] = field(default_factory=list)  # what could not be done
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # on the folder, so no part of report.json
    # Failures that were met while shrinking, or on examples that the tally has not reached.
    ahead: dict[FailureKey, Failure] = field(default_factory=dict)
    unfinished: Failure | None = None  # a long call that the interruption cut off
    narrowed: bool = False  # whether only some of the tests were selected
    advice: Advice | None = None

    @property
    def interrupted(self) -> bool:
        return self.signal is not None

    def remark(self, text: str) -> None:
        if text not in self.remarks:
            self.remarks.append(text)

    def so_far(self) -> "Result":
        """What is true of this run if nothing more is heard of it."""
        return replace(self, signal=self.signal or SIGINT)

    def count(self, law: str, status: Status) -> int:
        counted = self.tally.count(law, status)
        if status == "failed":
            return counted + sum(each.law == law for each in self.unmerged.values())
        return counted

    @property
    def unmerged(self) -> dict[FailureKey, Failure]:
        return {key: each for key, each in self.ahead.items() if key not in self.tally.failures}

    def state(self, law: str) -> str:
        """One of "held", "failed", "expected failure", "unexpected pass" and "not run"."""
        expected = law in self.library.expected_failures
        if self.count(law, "failed"):
            return "expected failure" if expected or self._all_excused(law) else "failed"
        if self.count(law, "passed"):
            return "unexpected pass" if expected else "held"
        return "not run"

    def _all_excused(self, law: str) -> bool:
        keys = [key for key in [*self.tally.failures, *self.ahead] if key.law == law]
        return bool(keys) and all(map(self.excuses, keys))

    def expects(self, failure: Failure) -> bool:
        """Whether its law is expected to fail or the baseline has its like, however often."""
        return failure.excused or failure.law in self.library.expected_failures

    def excuses(self, key: FailureKey) -> bool:
        """Whether the baseline has a failure like this one, which came about as often or more."""
        return key.excused and self.outgrown(key) is None

    def outgrown(self, key: FailureKey) -> Record | None:
        """The record that this failure is like, if it now comes more often than that says."""
        if self.command == "replay" or key.file or key not in self.tally.repeats:
            return None  # saved cases are no fair sample
        failed, trials = self.tally.repeats[key].count, self.tally.decided(key.law)
        record = records.record_for(self.library.records, key) if key.excused else None
        return record if record and records.is_outgrown(record, key, failed, trials) else None

    def reason(self, law: str) -> str:
        """Why the law did not run, or was expected to fail."""
        if self.state(law) == "expected failure":
            return self.library.expected_failures.get(law, IN_THE_BASELINE)
        if self.state(law) != "not run":
            return self.library.expected_failures.get(law, "")
        if missing := self.library.missing[law]:
            return f"needs {', '.join(missing)}"
        if dying := [name for name in self.library.law(law).operations if name in self.given_up]:
            return f"{dying[0]} keeps dying"
        if law in self.tally.mistakes:
            return "it has a mistake"
        if not self.count(law, "skipped"):
            return "the run did not reach it"
        if self.command == "replay":
            return "its cases were not decided or are not among what the library takes"
        if self._had_only_bad_calls(law):
            return "its calls raised or returned a bad result"
        return self.library.law(law).why_idle

    def _had_only_bad_calls(self, name: str) -> bool:
        """A general law skips such a call, and leaves it to the operation's own laws to report."""
        law = self.library.law(name)
        if not (law.general and self.tally.laws[name].undecided):
            return False
        own = {each for op in law.operations for each in self.laws_by_operation().get(op, [])}
        return any(key.law in own and key.kind != WRONG_VALUE for key in self.tally.failures)

    def laws(self, *states: str) -> list[str]:
        return [law for law in self.library.missing if not states or self.state(law) in states]

    @property
    def given_up(self) -> list[str]:
        return self.tally.given_up

    def hardly_tested(self, law: str) -> bool:
        """Whether it skipped nearly all its examples, unless it is about none of them."""
        decided, skipped = self.count(law, "passed"), self.count(law, "skipped")
        relevant = decided + self.tally.laws[law].undecided
        # A law that comes with only some examples is well tested once it has had a few.
        starved = decided < 5 and skipped >= 100
        if not (relevant and skipped >= 10 and (starved or decided < FEW * relevant)):
            return False
        abandoned = set(self.library.law(law).operations) & set(self.given_up)
        return not (self.count(law, "failed") or abandoned or law in self.tally.mistakes)

    @property
    def failures(self) -> list[Failure]:
        """The unexpected ones, the worst first, each with its number of repeats."""
        return self.failures_of(self.laws("failed"), excused=False)

    def failures_of(self, laws: list[str], excused: bool = True) -> list[Failure]:
        """With those that the baseline has `excused`, or without them."""
        order = {law: place for place, law in enumerate(laws)}
        chosen = [
            replace(failure, count=self.tally.repeats.get(key, FailureTally()).count or 1)
            for key, failure in (self.unmerged | self.tally.failures).items()
            if failure.law in order and (excused or not self.excuses(key))
        ]
        # Within a grade, a single call with a known answer is the easiest to read.
        return sorted(
            chosen,
            key=lambda f: (
                f.rank,
                not self.library.law(f.law).direct,
                order[f.law],
                f.key,
                f.file or "",
            ),
        )

    def worst_case(self, failure: Failure) -> Failure | None:
        """The repeat with the largest error, if shrinking has made the error much smaller."""
        worst = self.tally.worst_cases.get(failure.key)
        return worst if worst and failure.shrunk and worst.loss > 10 * failure.loss else None

    @property
    def tested_nothing(self) -> bool:
        return all(self.state(law) == "not run" for law in self.library.missing)

    @property
    def unchecked(self) -> dict[str, str]:
        """The operations, and the user's own laws, on which no wrong answer could have shown."""
        if self.interrupted or self.tested_nothing:
            return {}
        reasons = {
            name: self._why_unchecked(laws) for name, laws in self.laws_by_operation().items()
        }
        return {name: why for name, why in reasons.items() if why and name not in self.given_up}

    def laws_by_operation(self) -> dict[str, list[str]]:
        """Those that could run and say what it must return; or any others, if none does."""
        telling: dict[str, list[str]] = {}
        general: dict[str, list[str]] = {}
        for name in self.library.runnable:
            law = self.library.law(name)
            for operation in law.operations:
                (general if law.general else telling).setdefault(operation, []).append(name)
        return general | telling

    def _why_unchecked(self, laws: list[str]) -> str | None:
        seen = [self.tally.laws[law] for law in laws]
        if any(each.telling for each in seen) or any(self.count(law, "failed") for law in laws):
            return None
        if any(law in self.tally.mistakes for law in laws):
            return None
        trivial, undecided = (
            sum(each.trivial for each in seen),
            sum(each.undecided for each in seen),
        )
        # ejacheck tries some of its own operations on only a few examples, which a short run lacks.
        # And when it fuzzes a table with its own code, it is the table that is under test.
        if self.reference is None and (trivial + undecided < 10 or self.command == "fuzz"):
            return None
        if trivial:  # but a saved case is what it is
            return None if self.command == "replay" else ONLY_TRIVIAL
        if undecided:
            return "every trial was skipped"
        if self.narrowed or self.command in ("fuzz", "replay"):  # the user has chosen what suits
            return None
        return NO_EXAMPLE_SUITED if any(each.off_topic for each in seen) else None

    @property
    def too_few_answers(self) -> list[str]:
        """Of a solver that hides behind "unknown". Saved cases are no fair sample."""
        if self.interrupted or self.command == "replay":
            return []
        if (subject := self.library.subject) is not None:
            return list(too_little_shown(subject, self.tally.events))
        return list(too_few_optima(self.tally.events, self.library.asks_to_be_thorough))

    @property
    def all_problems(self) -> list[str]:
        mistakes = sorted(self.tally.mistakes.items())
        return self.problems + [f"the law {law} has a mistake: {words}" for law, words in mistakes]

    @property
    def incomplete(self) -> bool:
        """A death that was expected still leaves its operation untested from there on."""
        untested = self.given_up or self.unchecked or self.too_few_answers
        return bool(self.all_problems or (untested and not self.laws("failed")))

    @property
    def status(self) -> int:
        """The exit status."""
        if self.signal is not None:
            return 128 + self.signal
        if self.incomplete or self.tested_nothing:
            return UNABLE
        return FAILED if self.laws("failed") else HELD
