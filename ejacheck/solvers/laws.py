"""Whole solves. An optimum need not be unique, so a returned point is judged by its residuals.

Each law is written for one program and its answer. It is then a law of `solve`, and also a law of
`solve_sequence`, which holds every answer of a sequence to it.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TypeAlias, TypedDict, TypeVar

from ejacheck.harness import side_effects
from ejacheck.harness.comparison import compare
from ejacheck.harness.errors import DEATHS, AnyAnswer, CallError, OffTopic, Skip, assume, only_on
from ejacheck.harness.law import Inputs, Sides, Topic, declared
from ejacheck.harness.operation import Parameter, operation
from ejacheck.harness.view import AlgebraView, LibraryView
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import Floats
from ejacheck.solvers import judging, signs, unknown
from ejacheck.solvers.judging import Scales, completed, is_fair
from ejacheck.solvers.kinds import POSED, POSED_IN_TURN, PROGRAM, SEQUENCE, Programs
from ejacheck.solvers.matrices import largest
from ejacheck.solvers.optimality import adjoint, covector, dual_value, gain, gradient, outside
from ejacheck.solvers.posed import INFINITE, QUADRATIC, Posed, objective
from ejacheck.solvers.program import INFEASIBLE, OPTIMAL, UNBOUNDED, UNKNOWN, Program, Solution
from ejacheck.solvers.solutions import SOLUTION, SOLUTIONS, ReturnedSolution
from ejacheck.solvers.storage import CONTROLS, NONCANONICAL, WAYS

solve = operation(
    "solve", Parameter("p", PROGRAM), returns=SOLUTION, flat_only=True, rtol=1e-4, standalone=True
)
solve_sequence = operation(
    "solve_sequence",
    Parameter("ps", SEQUENCE),
    returns=SOLUTIONS,
    flat_only=True,
    rtol=1e-4,
    standalone=True,
)

Solver: TypeAlias = Callable[[Algebra, Program], Solution]
SequenceSolver: TypeAlias = Callable[[Algebra, list[Program]], Iterable[Solution]]
Check = TypeVar("Check", bound=Callable[[LibraryView, Posed, ReturnedSolution], Iterable[Sides]])


class SolverOperations(TypedDict, total=False):
    """What a solver may give to `Library`: one function, or one for each of some families."""

    solve: Solver | Mapping[str, Solver]
    solve_sequence: SequenceSolver | Mapping[str, SequenceSolver]


def _test_vector(view: AlgebraView, inputs: Inputs) -> dict[str, object]:
    """One line serves all the laws of an operation."""
    (given,) = inputs.values()
    ps = given if isinstance(given, tuple) else (given,)
    called = solve_sequence if ps is given else solve
    view.focus([called])
    answers = [judging.expectations(view, p) for p in ps]
    listed = {key: [each[key] for each in answers] for key in answers[0]}
    return {
        "operation": called.name,
        "inputs": called.to_wire([called.parameters[0].kind.encode(given, view.encoding)]),
        **(listed if ps is given else answers[0]),
        "compare": called.returns.comparison,
    }


NEARBY = (1.25, 0.875), (0.75, 1.125), (1.5, 1.375)  # factors on h and b, and on c
WHY_IDLE = "no answer held what it checks"
alone = Topic(_test_vector, WHY_IDLE, signs.REWRITES)
in_turn = Topic(_test_vector, WHY_IDLE, signs.REWRITES)


def law(
    name: str, on: str | None = None, stress: str | None = None, part: str | None = None
) -> Callable[[Check], Check]:
    """A check that is `on` one status gets only such answers, with missing vectors filled in."""

    def is_about(view: LibraryView, p: Posed) -> bool:
        return on is None or is_fair(view, p, on)

    def register(check: Check) -> Check:
        def checked(view: LibraryView, p: Posed, answer: ReturnedSolution) -> Iterable[Sides]:
            only_on(is_about(view, p) and on in (None, answer.status))  # the rest is for `status`
            judging.assume_exactly_given(view, p)
            return check(view, p, completed(view, p, answer) if on else answer)

        def of_one(view: LibraryView, p: Posed) -> Iterable[Sides]:
            judging.assume_taken(view, p)
            only_on(is_about(view, p))
            return checked(view, p, view.call_once(solve.at(p)))

        def of_each(view: LibraryView, ps: Programs) -> Iterator[Sides]:
            judging.assume_taken(view, *ps)
            only_on(any(is_about(view, p) for p in ps))
            answers = judging.one_each(ps, view.call_once(solve_sequence.at(ps)))
            reasons: list[Skip] = []
            for number, (p, answer) in enumerate(zip(ps, answers, strict=True), 1):
                try:
                    for sides in checked(view, p, answer):
                        yield replace(sides, what=f"{sides.what} of program {number}")
                except Skip as skip:
                    reasons.append(skip)
            if len(reasons) == len(ps):
                raise min(reasons, key=lambda skip: isinstance(skip, OffTopic))

        for topic, called, function, inputs in (
            (alone, solve, of_one, {"p": POSED}),
            (in_turn, solve_sequence, of_each, {"ps": POSED_IN_TURN}),
        ):
            function.__doc__ = check.__doc__
            made = declared(f"{called.name}.{name}", (called,), inputs, function)
            topic.add(replace(made, shows_layout=on is not None, part=part), stress)
            vars(function)["__wrapped__"] = check  # which is the code that `ejacheck laws` shows
        return check

    return register


@law("status")
def status(view: LibraryView, p: Posed, answer: ReturnedSolution) -> Iterator[Sides]:
    """a program is reported as optimal, infeasible or unbounded only if it is"""
    unknown.count(view, p, answer.status)
    assume(answer.status != UNKNOWN)
    if answer.status != p.status and is_fair(view, p, answer.status):
        raise AnyAnswer  # but the other laws hold it to its evidence
    yield Sides(answer.status, p.status, what="status")


@law("convergence", stress="convergence")
def convergence(view: LibraryView, p: Posed, answer: ReturnedSolution) -> Iterator[Sides]:
    """the solver reaches some answer, unless the program is marginal"""
    only_on(not judging.is_marginal(p))
    yield Sides(UNKNOWN if answer.status == UNKNOWN else p.status, p.status, what="status")


@law("value", on=OPTIMAL)
def value(view: LibraryView, p: Posed, answer: ReturnedSolution) -> Iterator[Sides]:
    """at an optimum, the objective and that of the dual have the optimal value"""
    program, x, y, z = p.finite, answer.x, answer.y, answer.z
    values = {}
    if x is not None:
        values["c·x" if program.P is None else "½xᵀPx + c·x"] = objective(program, x)
    if y is not None and z is not None and (x is not None or program.P is None):
        values["dual value"] = dual_value(view.known, program, x, y, z)
    # A program that only nearly has an optimum has no known value, but the two must still agree.
    only_on(len(values) > (p.value is None))
    expected = values.pop("dual value") if p.value is None else p.value
    against = ", against its own dual value," if p.value is None else ""
    for what, got in values.items():
        yield Sides(got, expected, Scales.of(p, answer).value, what + against)


@law("primal_feasibility", on=OPTIMAL, part="x and s")
def primal_feasibility(view: LibraryView, p: Posed, answer: ReturnedSolution) -> Iterator[Sides]:
    """at an optimum, Ax = b and s = h − Gx is in the cone"""
    return _primal(view, p.finite, answer, Scales.of(p, answer).primal)


@law("dual_feasibility", on=OPTIMAL, part="y and z")
def dual_feasibility(view: LibraryView, p: Posed, answer: ReturnedSolution) -> Iterator[Sides]:
    """at an optimum, z is in the cone and Px + c + Aᵀy + (⟨Gⱼ, z⟩)ⱼ = 0"""
    only_on(answer.x is not None or p.program.P is None)
    return _dual(view, p, answer, gradient(p.program, answer.x), Scales.of(p, answer).dual)


@law("complementarity", on=OPTIMAL)
def complementarity(view: LibraryView, p: Posed, answer: ReturnedSolution) -> Iterator[Sides]:
    """at an optimum, ⟨s, z⟩ = 0"""
    if answer.s is None or answer.z is None:
        raise OffTopic
    product = float(answer.s @ covector(view.known, answer.z))
    yield Sides(product, 0.0, Scales.of(p, answer).product, "⟨s, z⟩")


@law("infeasibility", on=INFEASIBLE)
def certificate(view: LibraryView, p: Posed, answer: ReturnedSolution) -> Iterator[Sides]:
    """a certificate has z in the cone, Aᵀy + (⟨Gⱼ, z⟩)ⱼ = 0 and b·y + ⟨h, z⟩ < 0"""
    if answer.y is None or answer.z is None:
        raise OffTopic
    margin = gain(view.known, p.finite, answer.y, answer.z)
    yield Sides(margin > 0, True, what="b·y + ⟨h, z⟩ < 0")
    if margin > 0:
        scale = judging.against_margin(view, p, answer.status, margin, largest(answer.y, answer.z))
        yield from _dual(view, p, answer, 0 * p.program.c, scale)


@law("unboundedness", on=UNBOUNDED)
def ray(view: LibraryView, p: Posed, answer: ReturnedSolution) -> Iterator[Sides]:
    """a ray has Px = 0, Ax = 0, s = −Gx in the cone and c·x < 0"""
    if answer.x is None:
        raise OffTopic
    program = p.finite
    margin = -float(program.c @ answer.x)
    yield Sides(margin > 0, True, what="c·x < 0")
    if margin > 0:
        scale = judging.against_margin(view, p, answer.status, margin, largest(answer.x))
        yield from _primal(view, replace(program, h=0 * program.h, b=0 * program.b), answer, scale)
        if program.P is not None:
            scale *= max(1, largest(program.P))
            yield Sides((program.P @ answer.x).tolist(), [0.0] * len(program.c), scale, "Px")


def _primal(
    view: LibraryView, p: Program, answer: ReturnedSolution, scale: float
) -> Iterator[Sides]:
    if answer.x is None or answer.s is None:
        raise OffTopic
    yield Sides(Element(answer.s), Element(p.h - p.G @ answer.x), scale, "s")
    if len(p.b):
        yield Sides((p.A @ answer.x).tolist(), p.b.tolist(), scale, "Ax")
    yield from _in_cone(view, "s", answer.s, answer, scale)


def _dual(
    view: LibraryView, p: Posed, answer: ReturnedSolution, c: Floats, scale: float
) -> Iterator[Sides]:
    if answer.y is None or answer.z is None:
        raise OffTopic
    left = adjoint(view.known, p.finite, answer.y, answer.z)
    yield Sides(left.tolist(), (0 - c).tolist(), scale, "Aᵀy + ⟨G, z⟩")
    yield from _in_cone(view, "z", answer.z, answer, scale)
    if p.unlimited.any():
        yield Sides(largest(answer.z[p.unlimited]), 0.0, scale, "z where h is ∞")


def _in_cone(
    view: LibraryView, name: str, v: Floats, answer: ReturnedSolution, scale: float
) -> Iterator[Sides]:
    yield Sides(outside(view.known, v), 0.0, scale, f"negative part of {name}")
    if stray := answer.stray.get(name):
        yield Sides(stray, 0.0, scale, f"non-Hermitian part of {name}")


CHECKS = {
    OPTIMAL: (primal_feasibility, dual_feasibility, value, complementarity),
    INFEASIBLE: (certificate,),
    UNBOUNDED: (ray,),
}


def evidence_of(view: LibraryView, p: Posed, answer: ReturnedSolution) -> list[Sides]:
    """All that can be checked of an answer that has been `completed`."""
    sides: list[Sides] = []
    for check in CHECKS[answer.status]:
        with suppress(OffTopic):  # the answer lacks a vector that this one needs
            sides += check(view, p, answer)
    return sides


def storage(view: LibraryView, p: Posed) -> Iterator[Sides]:
    """a solved program is still solved with unsorted indices, duplicate entries or stored zeros"""
    judging.assume_taken(view, p)
    # Storage changes the rounding, and on a hard program that alone can make a sound solver fail.
    only_on(set(p.stresses) <= {QUADRATIC, INFINITE})
    assume(_is_solved(view, p))  # or else the other laws have something to say
    stalls = 0
    for way in WAYS:
        sides = _judged(view, replace(p, storage=way))
        if sides[0].got == UNKNOWN and not _gives_up_nearby(view, p, way):
            stalls += 1
            continue
        yield from (replace(each, what=f"with {way}, {each.what}") for each in sides)
        if not _hold(view, sides):  # a report shows the last call
            return
    assume(stalls < len(WAYS))


def _judged(view: LibraryView, p: Posed) -> list[Sides]:
    """The status, and then the evidence if the status is right."""
    answer = view.call_once(solve.at(p))
    sides = [Sides(answer.status, p.status, what="status")]
    if answer.status != p.status:
        return sides
    return sides + evidence_of(view, p, completed(view, p, answer))


def _hold(view: LibraryView, sides: list[Sides]) -> bool:
    differences = (compare(view, each, direct=False) for each in sides)
    return all(each is None or each.ratio <= 1 for each in differences)


def _is_solved(view: LibraryView, p: Posed) -> bool:
    try:
        return _hold(view, _judged(view, p))
    except CallError as error:
        if error.kind in DEATHS:
            raise
        return False


def _gives_up_nearby(view: LibraryView, p: Posed, way: str) -> bool:
    """A sound solver now and then stalls by bad luck in its rounding or in its pivots. Other data
    change the first, and another order of the variables changes the second."""
    count = len(view.log.calls)
    nearby = (p.times(*factors).rolled(shift) for shift, factors in enumerate(NEARBY, 1))
    gives_up = all(
        _is_solved(view, replace(q, storage=CONTROLS.get(way)))
        and _judged(view, replace(q, storage=way))[0].got == UNKNOWN
        for q in nearby
    )
    view.log.forget_after(count)
    return gives_up


def harmless(view: LibraryView, p: Posed) -> Iterator[Sides]:
    """a program stays as it was, a solution survives later solves, and a repeated solve agrees"""
    judging.assume_taken(view, p)
    first, again, effects = side_effects.called_twice(view, solve.at(p), solve.at(p.times(2, 1)))
    yield _same_status(view, p, first, again)
    side_effects.require_none(effects)


def harmless_in_turn(view: LibraryView, ps: Programs) -> Iterator[Sides]:
    """the programs stay as they were, solutions survive later calls, and a repeated call agrees"""
    judging.assume_taken(view, *ps)
    calls = solve_sequence.at(ps), solve_sequence.at((ps[0].times(2, 1),))
    first, again, effects = side_effects.called_twice(view, *calls)
    for each in zip(ps, judging.one_each(ps, first), judging.one_each(ps, again), strict=True):
        yield _same_status(view, *each)
    side_effects.require_none(effects)


def _same_status(
    view: LibraryView, p: Posed, first: ReturnedSolution, again: ReturnedSolution
) -> Sides:
    statuses = first.status, again.status
    may_differ = UNKNOWN in statuses or all(is_fair(view, p, each) for each in statuses)
    return Sides(
        first.status if may_differ else again.status, first.status, what="a repeated solve:"
    )


alone.general(declared("solve.storage", (solve,), {"p": POSED}, storage), NONCANONICAL, period=1)
alone.general(
    declared("side_effects.solve", (solve,), {"p": POSED}, harmless),
    side_effects.STRESS,
    side_effects.PERIOD,
)
in_turn.general(
    declared(
        "side_effects.solve_sequence", (solve_sequence,), {"ps": POSED_IN_TURN}, harmless_in_turn
    ),
    side_effects.STRESS,
    side_effects.PERIOD,
)
