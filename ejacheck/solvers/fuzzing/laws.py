"""With no known answer, two things can be checked: an answer's own evidence, and that all agree."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ejacheck.harness.errors import assume, only_on
from ejacheck.harness.law import Inputs, Sides, Topic
from ejacheck.harness.view import LibraryView
from ejacheck.solvers import laws
from ejacheck.solvers.cone import unit_of
from ejacheck.solvers.fuzzing import answers, margins
from ejacheck.solvers.fuzzing.bases import AS_GIVEN
from ejacheck.solvers.fuzzing.instance import ANY_STATUS, Facts, Instance, Value
from ejacheck.solvers.fuzzing.kind import IN_A_BASIS
from ejacheck.solvers.fuzzing.subject import BARE, CERTIFIED, FEASIBLE, GIVEN, Reference
from ejacheck.solvers.judging import WELL_ABOVE, Scales, completed
from ejacheck.solvers.laws import solve
from ejacheck.solvers.matrices import Matrix, largest
from ejacheck.solvers.optimality import covector, gain, infeasibility
from ejacheck.solvers.posed import objective
from ejacheck.solvers.program import INFEASIBLE, OPTIMAL, UNBOUNDED, UNKNOWN
from ejacheck.solvers.solutions import ReturnedSolution

HUGE = 1000  # times the data
ROUNDINGS = 1000  # that the cuts and a solve may have added up
EVIDENCE = "program.evidence"

topic = Topic(why_idle="no answer gave it anything to check")


@topic.identity(EVIDENCE, solve, p=IN_A_BASIS)
def evidence(view: LibraryView, p: Instance) -> Iterator[Sides]:
    """an answer certifies itself: by feasibility and a zero gap, by a certificate, or by a ray"""
    answer = _answer(view, p)
    answers.count(view, p, answer.status, _value(view, p, answer))
    assume(answer.status != UNKNOWN)
    assume(not (p.is_cut and _is_decided_by_rounding(view, p, answer)))
    sides = laws.evidence_of(view, p, answer)
    only_on(sides)
    # A huge point marks a badly posed program. A cut that leads to one has changed the reason.
    data = max(1, largest(p.program.c, p.program.h, p.program.b))
    is_huge = answer.status == OPTIMAL and largest(answer.x, answer.y, answer.z) > HUGE * data
    for each in sides:
        yield replace(each, what=f"{each.what} at a huge point") if is_huge else each


@topic.identity("program.agreement", solve, p=IN_A_BASIS)
def agreement(view: LibraryView, p: Instance) -> Iterator[Sides]:
    """a program has one status and one value, whatever its basis"""
    only_on(p.facts.statuses != ANY_STATUS)
    answer, facts = _answer(view, p), p.facts
    got = _value(view, p, answer)
    # A new basis may be a harder one, but the given program is the one that the user needs solved.
    assume(answer.status != UNKNOWN or (facts.solved_elsewhere and AS_GIVEN in p.traits))
    is_possible = answer.status in facts.statuses or _may_be_both(facts, answer)
    margin = WELL_ABOVE * view.tolerance.relative
    if p.is_cut and not is_possible:  # the cut may have made it right, or right but for rounding
        assume(margins.rules_out(p.algebra, p.program, answer.status, margin))
    possible = answer.status if is_possible else " or ".join(facts.statuses)
    yield Sides(answer.status, possible, what="status")
    if got is None:
        return
    values = facts.values
    if not values and facts.point is not None:  # which only shows that no higher value is right
        values = (Value(min(got, objective(p.program, facts.point)), ""),)
    for each in values:
        scale, spare = _leeway(view, p, answer)
        allowed = view.tolerance.relative * scale + spare + each.rounding
        if p.is_cut and got > each.number + allowed:
            lower = got - view.tolerance.relative * scale
            assume(margins.has_a_point_below(p.algebra, p.program, lower, margin))
        yield Sides(p.sense.of(got), p.sense.of(each.number), scale, "value", allowed=allowed)


def _is_decided_by_rounding(view: LibraryView, p: Instance, answer: ReturnedSolution) -> bool:
    """Whether the gain of its certificate or its ray is lost in the rounding of its terms."""
    q = p.program
    if answer.status == INFEASIBLE and answer.y is not None and answer.z is not None:
        terms = np.append(q.b * answer.y, q.h * covector(view.known, answer.z))
    elif answer.status == UNBOUNDED and answer.x is not None:
        terms = q.c * answer.x
    else:
        return False
    return bool(abs(terms.sum()) < ROUNDINGS * view.tolerance.epsilon * abs(terms).sum())


def _may_be_both(facts: Facts, answer: ReturnedSolution) -> bool:
    """A program with no feasible point may have a ray too, and a solver may give either proof.

    The user's word is final, and so is a point.
    """
    is_open = facts.point is None and facts.source != GIVEN and OPTIMAL not in facts.statuses
    return is_open and answer.status in (INFEASIBLE, UNBOUNDED) and _has_a_proof(answer)


def _has_a_proof(answer: ReturnedSolution) -> bool:
    """That there is no optimum. `evidence` says whether it holds."""
    if answer.status == INFEASIBLE:
        return answer.y is not None and answer.z is not None
    return answer.x is not None


def _answer(view: LibraryView, p: Instance) -> ReturnedSolution:
    answer = view.call_once(solve.at(p))
    return answer if answer.status == UNKNOWN else completed(view, p, answer)


def _value(view: LibraryView, p: Instance, answer: ReturnedSolution) -> float | None:
    if answer.status != OPTIMAL:
        return None
    if answer.x is not None:
        return objective(p.program, answer.x)
    if answer.y is None or answer.z is None:
        return None
    return gain(view.known, p.program, answer.y, answer.z)


def _leeway(view: LibraryView, p: Instance, answer: ReturnedSolution) -> tuple[float, float]:
    """The scale of the value, and a further error that is allowed.

    Two sound values differ by the dual's residual times the distance between their points, which is
    huge if the program is badly posed. A point that is not quite feasible also gains its
    infeasibility times the multipliers.
    """
    points = [x for x in (answer.x, p.facts.point) if x is not None]
    scale = max(Scales.of(p, answer).value, max(1, largest(p.program.c)) * largest(*points))
    multipliers = max(1, p.facts.multipliers, _multipliers(view, answer))
    outside = max((infeasibility(view.known, p.program, x) for x in points), default=0)
    return scale, outside * multipliers


def _multipliers(view: LibraryView, answer: ReturnedSolution) -> float:
    if answer.y is None or answer.z is None:
        return 0.0
    trace = covector(view.known, answer.z) @ unit_of(view.algebra)
    return float(abs(answer.y).sum() + abs(trace))


def reference_from(view: LibraryView, inputs: Inputs, to_old: Matrix) -> Reference | None:
    """From an answer that `evidence` has just found no fault with."""
    p = inputs["p"]
    assert isinstance(p, Instance)
    answer, (basis,) = _answer(view, p), p.traits
    x, has_dual = answer.x, answer.y is not None and answer.z is not None
    if answer.status == UNKNOWN:
        return None
    if answer.status != OPTIMAL:
        return Reference(CERTIFIED if _has_a_proof(answer) else BARE, basis, answer.status)
    value = _value(view, p, answer)
    if x is None:
        return Reference(BARE, basis, OPTIMAL, value)
    shown = CERTIFIED if has_dual else FEASIBLE
    return Reference(shown, basis, OPTIMAL, value, to_old @ x, _multipliers(view, answer))
