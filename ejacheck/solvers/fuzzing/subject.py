"""The program that a run fuzzes, and the best answer that the solver has given for it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from decimal import Decimal, InvalidOperation
from hashlib import sha256
from typing import NamedTuple

import numpy as np

from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.harness.conventions import Conventions
from ejacheck.harness.values.presenting import SPARSE
from ejacheck.mathematics.algebra.algebra import Sum
from ejacheck.mathematics.arithmetic.exact import Floats
from ejacheck.solvers.files.published import Published
from ejacheck.solvers.fuzzing import bases
from ejacheck.solvers.fuzzing.forms import Form, Intake, form_of
from ejacheck.solvers.fuzzing.instance import NO_SOLUTION, Facts, Instance, Value
from ejacheck.solvers.posed import Sense
from ejacheck.solvers.program import INFEASIBLE, OPTIMAL, UNBOUNDED, UNKNOWN
from ejacheck.solvers.storing import digest_of
from ejacheck.text import listed

MOST_DENSE = 50_000_000  # entries of G and A, for a library that does not take sparse arrays
CERTIFIED, FEASIBLE, BARE = "certified", "feasible", "bare"  # the evidence, from best to worst
GIVEN = "by --value"


class Reference(NamedTuple):
    """An answer that its own evidence does not contradict."""

    evidence: str
    basis: str
    status: str
    value: float | None = None  # of c·x
    point: Floats | None = None  # in the file's own variables
    multipliers: float = 0.0


@dataclass(frozen=True)
class Subject:
    published: Published
    stated: Facts = field(default_factory=Facts)  # by the user
    reference: Reference | None = None
    form: Form | None = None  # in which a library takes it

    kinds_of_basis = bases.KINDS
    kind_at = staticmethod(bases.kind_at)

    @classmethod
    def of(cls, published: Published, value: str | None = None) -> Subject:
        subject = cls(published)
        return subject if value is None else replace(subject, stated=_stated(value, subject.sense))

    @property
    def sense(self) -> Sense:
        return Sense(self.published.maximise, self.published.constant)

    @property
    def algebra(self) -> Sum:
        return self.form.algebra if self.form else self.published.algebra

    @property
    def digest(self) -> str:
        """Of all that decides a run."""
        about = self.published.algebra, self.sense, self.stated, digest_of(self.published.program)
        return sha256(repr(about).encode()).hexdigest()

    def fitted(self, intake: Intake, conventions: Conventions) -> Subject:
        form, p = form_of(self.published.algebra, intake), self.published.program
        size = (form.algebra.dim + len(p.b)) * len(p.c)
        if conventions.arrays != SPARSE and size > MOST_DENSE:
            raise TooLargeError(
                f"as dense arrays the program has {size:,} entries, and the limit is "
                f'{MOST_DENSE:,}; give the library arrays="sparse"'
            )
        return replace(self, form=form)

    def rebased(self, seed: int, index: int) -> bases.Transformed:
        V, p = self.published.algebra, self.published.program
        return bases.rebased(V, p, bases.kind_at(index), np.random.default_rng([seed, index]))

    def instance(self, seed: int, index: int) -> Instance:
        assert self.form is not None
        program, _, to_new = self.rebased(seed, index)
        facts = self._facts()
        if facts.point is not None:
            facts = facts._replace(point=to_new @ facts.point)
        program, traits = self.form.applied(program), (bases.kind_at(index),)
        return Instance(self.algebra, program, NO_SOLUTION, traits, facts=facts, sense=self.sense)

    def _facts(self) -> Facts:
        """What the user has stated stands, unless an answer adds to it."""
        best, stated = self.reference, self.stated
        if best is None or best.status not in stated.statuses:
            return stated
        source = f"by the {_ADJECTIVES[best.evidence]} answer {in_basis(best.basis)}"
        values = stated.values + (() if best.value is None else (Value(best.value, source),))
        elsewhere = best.evidence == CERTIFIED and best.basis != bases.AS_GIVEN
        source = stated.source or source
        return Facts((best.status,), source, values, best.point, best.multipliers, elsewhere)

    def knowing(self, answers: Iterable[Reference]) -> Subject:
        """The best evidence counts, and of two feasible points the one with the lower value."""

        def rank(answer: Reference) -> tuple[int, float]:
            return [CERTIFIED, FEASIBLE, BARE].index(answer.evidence), answer.value or 0

        return replace(self, reference=min(answers, key=rank, default=None))

    @property
    def notes(self) -> list[str]:
        changes = self.form.changes if self.form else []
        form = [f"the library got an equivalent program, with {listed(changes)}"] if changes else []
        assumed = [f"assumed: {each}" for each in self.published.assumptions]
        return [*assumed, *form, *self._doubts()]

    def _doubts(self) -> Iterator[str]:
        """A mistake in `--value` must not pass for a fault of the solver."""
        best, stated = self.reference, self.stated
        if best is None or best.evidence != CERTIFIED or not stated.source:
            return
        values = [] if best.value is None else stated.values
        far = [v for v in values if not _is_near(best.value, v.number, v.rounding)]
        if far or best.status not in stated.statuses:
            yield (
                "--value is not the answer that the solver has certified. Either it is mistaken, "
                "or the program is too badly posed for the solver's tolerance to decide it"
            )
        for each in far:
            if _is_near(best.value, self.sense.least(-self.sense.of(each.number)), each.rounding):
                sense = "maximises" if self.published.maximise else "minimises"
                yield f"the two values differ only in sign; the file {sense} its objective"

    def summary(self) -> dict[str, object]:
        """For a report, in the file's own sense."""
        best = self.reference
        return {
            "status": best.status if best else UNKNOWN,
            "value": None if best is None or best.value is None else self.sense.of(best.value),
            "evidence": best.evidence if best else None,
            "basis": best.basis if best else None,
            "stated": bool(self.stated.source),
            "maximise": self.published.maximise,
            "variables": len(self.published.program.c),
        }


def _is_near(value: float | None, other: float, rounding: float) -> bool:
    return value is not None and abs(value - other) <= 1e-3 * max(1, abs(other)) + rounding


def are_enough(answers: list[Reference], tried: int) -> bool:
    """One that is certified is, and so are any that agree once each kind of basis has been
    tried."""
    if any(answer.evidence == CERTIFIED for answer in answers):
        return True
    values = [answer.value for answer in answers if answer.value is not None]
    agree = np.allclose(values, values[:1], rtol=1e-4, atol=1e-4)
    return tried >= len(bases.KINDS) and agree and len({each.status for each in answers}) == 1


_ADJECTIVES = {CERTIFIED: "certified", FEASIBLE: "feasible", BARE: "unproved"}


def in_basis(kind: str) -> str:
    return "to the program as given" if kind == bases.AS_GIVEN else f"in a {kind} basis"


def _stated(text: str, sense: Sense) -> Facts:
    """A number with four or more digits is taken to be rounded in its last."""
    if text in (INFEASIBLE, UNBOUNDED):
        return Facts((text,), GIVEN)
    try:
        number = Decimal(text.replace("−", "-"))
    except InvalidOperation:
        number = Decimal("NaN")
    if not (number.is_finite() and np.isfinite(float(number))):
        raise EjacheckError(f"--value takes a number, infeasible or unbounded, not {text!r}")
    _, digits, exponent = number.as_tuple()
    rounding = 10.0 ** int(exponent) / 2 if len(digits) >= 4 else 0.0
    return Facts((OPTIMAL,), GIVEN, (Value(sense.least(float(number)), GIVEN, rounding),))
