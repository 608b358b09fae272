import re
from dataclasses import replace

import numpy as np
import pytest
from helpers import runner
from solvers.fuzzing import planted, samples
from solvers.fuzzing.running import AGREEMENT, EVIDENCE, Fuzzed
from solvers.fuzzing.samples import cone, judged, violation

import ejacheck as eja
from ejacheck.laws import LAWS
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.trial import tried
from ejacheck.solvers.fuzzing import cuts
from ejacheck.solvers.fuzzing.instance import (
    ANY_STATUS,
    BY_THE_WHOLE,
    NO_SOLUTION,
    Facts,
    Instance,
    Value,
)
from ejacheck.solvers.fuzzing.margins import rules_out
from ejacheck.solvers.fuzzing.reduction import reduce
from ejacheck.solvers.posed import Sense

MIXED = cone(("orthant", 3), ("spin", 4), ("real", 3))
CUTS = [*cuts.OF_THE_SHAPE, *cuts.OF_THE_NUMBERS]


def instance(published, status=None, **facts):
    facts = Facts((status,), "by construction", **facts) if status else Facts()
    return Instance(published.algebra, published.program, NO_SOLUTION, (), facts=facts)


def inside():
    """A program with an optimum, and a point well inside its cone."""
    published, value = samples.with_an_optimum(MIXED)
    point = judged(MIXED, published.program)[2] + np.eye(5)[0]
    return instance(published, "optimal", values=(Value(value, "by construction"),), point=point)


STARTS = {
    "a point": inside,
    "optimal": lambda: instance(samples.with_an_optimum(MIXED)[0], "optimal"),
    "infeasible": lambda: instance(samples.with_no_point(MIXED), "infeasible"),
    "unbounded": lambda: instance(samples.with_a_ray(MIXED), "unbounded"),
}


def shrunk_program(failure):
    return Case.from_json(failure.case).inputs["p"]


@pytest.mark.parametrize("start", STARTS)
def test_the_facts_that_cuts_keep_are_true(start):
    random, telling = np.random.default_rng(0), 0
    for _ in range(40):
        p = STARTS[start]()
        for k in random.integers(len(CUTS), size=4):
            first = int(random.integers(max(1, CUTS[k].count(p))))
            if (smaller := CUTS[k].without(p, slice(first, first + 2))) is None:
                continue
            p, status = smaller, judged(smaller.algebra, smaller.program)[0]
            assert not p.facts.values
            if p.facts.point is not None:
                assert violation(p.algebra, p.program, p.facts.point) < 1e-6
            assert status in (*p.facts.statuses, "unknown") or has_no_point_and_a_ray(p)
            telling += len(p.facts.statuses) < 3 and status != "unknown"
    assert telling >= 10


def has_no_point_and_a_ray(p):
    """Then either status is right."""
    q = p.program
    halves = replace(q, c=0 * q.c), replace(q, h=0 * q.h, b=0 * q.b)
    both = [judged(p.algebra, half)[0] for half in halves] == ["infeasible", "unbounded"]
    return both and not {"infeasible", "unbounded"}.isdisjoint(p.facts.statuses)


def test_a_variable_is_fixed_at_the_known_point():
    p = inside()
    smaller = cuts.VARIABLES.without(p, slice(1, 3))
    x, rest = p.facts.point, smaller.facts.point
    assert rest.tolist() == x[[0, 3, 4]].tolist()
    assert smaller.program.h - smaller.program.G @ rest == pytest.approx(
        p.program.h - p.program.G @ x
    )
    assert smaller.facts.statuses == ("optimal",)


def test_what_is_known_names_a_status_that_the_point_does_not_show():
    p = inside()
    fixed, relaxed = (cut.without(p, slice(1, 2)) for cut in (cuts.VARIABLES, cuts.BLOCKS))
    assert re.fullmatch("x = .* is feasible, .*; optimal, as follows from .*", fixed.in_words)
    assert re.fullmatch("x = .* is feasible, [^;]*", relaxed.in_words)


def test_an_index_goes_with_its_row_and_column():
    V = cone(("spin", 3), ("real", 3))
    p = instance(samples.published(V, [1], np.ones((9, 1)), np.arange(9)))

    def without(k):
        smaller = cuts.INDICES.without(p, slice(k, k + 1))
        return smaller and (str(smaller.algebra), smaller.program.h.tolist())

    assert without(4) == ("spin(3) + real(2)", [0, 1, 2, 3, 5, 8])
    assert without(1) == ("spin(2) + real(3)", [0, 2, 3, 4, 5, 6, 7, 8])
    assert without(0) is None


def test_a_cut_program_has_neither_the_sense_nor_the_constant_of_the_file():
    p = replace(inside(), sense=Sense(maximise=True, constant=10))
    assert cuts.BLOCKS.without(p, slice(0, 1)).sense.of(3) == 3


def test_only_what_the_failure_needs_is_left_and_nothing_is_tried_twice():
    tried = []

    def fails(p):
        tried.append((str(p.algebra), *(str(X) for X in p.program.arrays().values()), p.in_words))
        return any(b.is_spin and b.size >= 3 for b in p.algebra.blocks) and len(p.program.b) > 0

    least = reduce(instance(samples.with_an_optimum(MIXED)[0]), fails)
    assert (str(least.algebra), len(least.program.c), len(least.program.b)) == ("spin(3)", 1, 1)
    assert len(set(tried)) == len(tried)


@pytest.mark.parametrize(
    ("library", "law", "order"),
    [
        (planted.negates_the_dual_from_order_four, EVIDENCE, 15),
        (planted.infeasible_from_order_four_if_dense, AGREEMENT, 15),
        (planted.raises_from_order_four, EVIDENCE, 49),
    ],
    ids=lambda each: getattr(each, "name", each),
)
def test_a_fault_that_needs_order_four_shrinks_to_it(theta, library, law, order):
    run, heard = Fuzzed(library, theta(order), bases=4), []
    failure = run.shrunk(law, progress=heard.append)
    p = shrunk_program(failure)
    assert (failure.algebra, failure.shrunk, failure.cut_short) == ("real(4)", True, None)
    assert len(p.program.c) <= 2
    assert run.solves < 300
    assert f"on real({order}); cut down in {run.solves} solves" in dict(failure.lines)["at first"]
    assert heard[0].startswith(f"shrinking {law}: real({order})")
    assert heard[-1].startswith(f"shrunk {law}: real(4)")
    case = Case.from_json(failure.case)
    assert failure.key in run.runner.replay(case).failures
    assert not Fuzzed(planted.sound, theta(5), bases=1).runner.replay(case).failures


def test_a_point_that_is_not_optimal_shrinks_to_a_case_with_a_better_one(theta):
    failure = Fuzzed(planted.stops_early_if_dense, theta(7)).shrunk(AGREEMENT)
    p = shrunk_program(failure)
    assert p.algebra.dim <= 3
    assert violation(p.algebra, p.program, p.facts.point) < 1e-6
    its_own = judged(p.algebra, replace(p.program, c=0 * p.program.c))[2]
    assert p.program.c @ its_own > p.program.c @ p.facts.point + 1e-4


def test_shrinking_keeps_to_the_same_reason(theta):
    def two_faults(V, p):
        raise IndexError("large") if planted.has_order_four(V) else KeyError("small")

    failure = Fuzzed(planted.library(two_faults), theta(9), bases=1).shrunk(EVIDENCE)
    assert (failure.algebra, failure.message) == ("real(4)", "solve raised IndexError: large")


def test_a_wrong_value_from_the_user_is_not_cut_down_to_a_false_case(theta):
    run = Fuzzed(planted.sound, theta(5), value="3", bases=1)
    failure = run.shrunk(AGREEMENT)
    assert (failure.shrunk, failure.case) == (False, run.failures[AGREEMENT].case)
    assert dict(failure.lines)["known"].startswith("the value 3, by --value; the value 2.236068")


def test_with_no_time_the_failure_stays_as_it_was(theta):
    run = Fuzzed(planted.raises_from_order_four, theta(9), bases=1)
    failure = run.shrunk(EVIDENCE, seconds=-1)
    assert (failure.algebra, failure.cut_short, run.solves) == ("real(9)", -1, 0)


def cut_program(V, c, G, h, A=None, b=(), statuses=("optimal",), point=None):
    program, point = samples.published(V, c, G, h, A, b).program, point and np.array(point)
    facts = Facts(statuses, BY_THE_WHOLE, point=point)
    return Instance(V, program, NO_SOLUTION, (), facts=facts)


def is_blamed(p, answer, law=AGREEMENT):
    library = planted.library(lambda V, p: answer)
    return tried(runner(library).view(p.algebra), LAWS[law], {"p": p}).failed


ONE, TWO, BALL = cone(("orthant", 1)), cone(("orthant", 2)), cone(("spin", 3))
# For each wrong answer, a program that it becomes right for as t falls to 0, with stale facts.
EDGES = {
    "no point": (
        eja.Solution("infeasible"),
        lambda t: cut_program(TWO, [0], [[5], [-6]], [70 + t, -84.00000000000009], point=[14.0]),
    ),
    "no point in a ball": (
        eja.Solution("infeasible"),
        lambda t: cut_program(BALL, [0], [[0], [0], [-1]], [1 + t, 1 + 1e-13, 0], point=[0.0]),
    ),
    "equalities that clash": (
        eja.Solution("infeasible"),
        lambda t: cut_program(ONE, [0, 0], [[-1, 0]], [0], [[1, 0], [1, t]], [1, 1 + 1e-13]),
    ),
    "a ray": (
        eja.Solution("unbounded"),
        lambda t: cut_program(ONE, [t - 1e-13], [[-1]], [0], point=[0.0]),
    ),
    "a point": (
        eja.Solution("optimal"),
        lambda t: cut_program(TWO, [1], [[1], [-1]], [1, -1 - t], statuses=("infeasible",)),
    ),
    "no ray": (
        eja.Solution("optimal"),
        lambda t: cut_program(ONE, [-t], [[-1]], [0], statuses=("unbounded",)),
    ),
    "a higher value": (
        eja.Solution("optimal", x=[0.0]),
        lambda t: cut_program(BALL, [1], [[0], [0], [-1]], [1 + t, 1, 0], point=[-0.003]),
    ),
}


@pytest.mark.parametrize("name", EDGES)
def test_a_cut_blames_only_an_answer_that_is_wrong_by_a_margin(name):
    answer, at = EDGES[name]
    assert [is_blamed(at(t), answer) for t in (0, 1e-9, 2)] == [False, False, True]


def test_zeros_need_no_margin():
    """0 ≤ x ≤ 0 stays feasible however it is rounded."""
    assert is_blamed(cut_program(TWO, [0], [[1], [-1]], [0, 0]), eja.Solution("infeasible"))


def test_a_cut_does_not_blame_a_certificate_whose_sign_is_rounding():
    answer = eja.Solution("infeasible", z=[6, 5 - 1e-14])
    at = EDGES["no point"][1]
    assert [is_blamed(at(t), answer, EVIDENCE) for t in (0, 2)] == [False, True]


@pytest.mark.slow
@pytest.mark.parametrize("start", STARTS)
def test_a_margin_never_rules_out_the_true_status(start):
    random, proofs = np.random.default_rng(0), 0
    for _ in range(4):
        p = STARTS[start]()
        for k in random.integers(len(CUTS), size=3):
            first = int(random.integers(max(1, CUTS[k].count(p))))
            p = CUTS[k].without(p, slice(first, first + 2)) or p
        status = judged(p.algebra, p.program)[0]
        ruled_out = [s for s in ANY_STATUS if rules_out(p.algebra, p.program, s, 1e-3)]
        assert status not in ruled_out
        proofs += len(ruled_out)
    assert proofs >= 4
