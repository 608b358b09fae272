from dataclasses import replace

import numpy as np
import pytest
from solvers.fuzzing import planted, samples
from solvers.fuzzing.running import AGREEMENT, EVIDENCE, Fuzzed
from solvers.fuzzing.samples import MAXIMUM, cone, written

import ejacheck as eja
from ejacheck.errors import EjacheckError
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.places import where
from ejacheck.solvers.cbf import inputs_as_cbf
from ejacheck.solvers.files.reading import read_program
from ejacheck.solvers.fuzzing.answers import by_basis, too_little_shown
from ejacheck.solvers.fuzzing.subject import Reference, Subject, are_enough

MIXED = cone(("orthant", 3), ("spin", 4), ("real", 3))
OPTIMUM, VALUE = samples.with_an_optimum(MIXED)
BY_STATUS = {
    "optimal": OPTIMUM,
    "infeasible": samples.with_no_point(MIXED),
    "unbounded": samples.with_a_ray(MIXED),
}


@pytest.fixture
def maximum(tmp_path):
    return read_program(written(tmp_path, "most.cbf", MAXIMUM))


def shortfalls(run):
    return list(too_little_shown(run.subject.summary(), run.tally.events))


@pytest.mark.parametrize("status", BY_STATUS)
def test_a_sound_solver_passes_both_laws(status):
    run = Fuzzed(planted.sound, BY_STATUS[status])
    assert [run.tally.count(law, "passed") for law in (EVIDENCE, AGREEMENT)] == [8, 8]
    summary = run.subject.summary()
    assert (summary["status"], summary["evidence"]) == (status, "certified")
    assert summary["value"] == (pytest.approx(VALUE, abs=1e-6) if status == "optimal" else None)
    assert not shortfalls(run)


@pytest.mark.parametrize(
    ("library", "law"),
    [
        (planted.halves_the_dual_if_dense, EVIDENCE),
        (planted.infeasible_if_dense, AGREEMENT),
        (planted.stops_early_if_dense, AGREEMENT),
    ],
    ids=lambda each: getattr(each, "name", each),
)
def test_a_fault_is_found_and_its_bases_are_named(theta, library, law):
    run = Fuzzed(library, theta(7), bases=15)
    assert list(run.failures) == [law]
    assert where(run.tally, run.failures[law]) == [
        "in the bases rotated (2 of 2) and boosted (2 of 2)",
        "never in as given (1), reordered (2), permuted (2), scaled (2), sheared (2) "
        "and combined (2)",
    ]
    assert run.subject.summary()["value"] == pytest.approx(samples.theta_of_a_cycle(7)[1])


def test_a_wrong_answer_to_the_program_as_given_is_not_the_reference(theta):
    def infeasible_if_sparse(V, p):
        return planted.solve(V, p) if planted.is_dense(p) else eja.Solution("infeasible")

    run = Fuzzed(planted.library(infeasible_if_sparse), theta(7))
    assert run.failures[AGREEMENT].message == "status infeasible, expected optimal"
    assert run.failures[AGREEMENT].traits == ["as given"]
    assert by_basis(run.tally.events)["rotated"] == "optimal 3.31767 (1)"


@pytest.mark.parametrize(
    ("status", "spoil"),
    [
        ("optimal", lambda found: replace(found, x=np.add(found.x, 0.01), s=None)),
        ("optimal", lambda found: replace(found, y=np.negative(found.y))),
        ("infeasible", lambda found: replace(found, z=np.negative(found.z))),
        ("unbounded", lambda found: eja.Solution("unbounded", np.negative(found.x))),
    ],
    ids=["point", "multipliers", "certificate", "ray"],
)
def test_an_answer_that_its_evidence_contradicts_is_never_the_reference(status, spoil):
    run = Fuzzed(planted.library(lambda V, p: spoil(planted.solve(V, p))), BY_STATUS[status])
    assert run.tally.count(EVIDENCE, "failed") == 8
    assert run.subject.reference is None


def test_a_stale_answer_is_found():
    answers = []

    def stale(V, p):
        answers.append(planted.solve(V, p))
        return answers[0]

    run = Fuzzed(planted.library(stale), OPTIMUM)
    assert where(run.tally, run.failures[EVIDENCE])[1] == "never in as given (1)"
    assert run.tally.count(EVIDENCE, "failed") == 7


def test_no_answer_is_no_pass():
    run = Fuzzed(planted.undecided, OPTIMUM, value=str(VALUE))
    assert [run.tally.count(law, "passed") for law in (EVIDENCE, AGREEMENT)] == [0, 0]
    assert run.subject.summary()["status"] == "unknown"
    assert shortfalls(run) == ["no basis gave an answer"]


@pytest.mark.parametrize("status", BY_STATUS)
def test_bare_statuses_that_agree_show_too_little(status):
    run = Fuzzed(planted.bare, BY_STATUS[status])
    assert not run.failures
    assert run.tally.count(EVIDENCE, "passed") == 0
    assert (run.subject.reference.status, run.subject.reference.evidence) == (status, "bare")
    assert "no --value was given" in shortfalls(run)[0]


@pytest.mark.parametrize("library", [planted.bare, planted.sound], ids=["bare", "certified"])
@pytest.mark.parametrize("stated", ["infeasible", "unbounded"])
@pytest.mark.parametrize("status", BY_STATUS)
def test_a_status_is_held_to_the_stated_one(status, stated, library):
    run = Fuzzed(library, BY_STATUS[status], value=stated, bases=2)
    expected = [] if status == stated else [f"status {status}, expected {stated}"]
    assert [each.message for each in run.failures.values()] == expected
    assert not shortfalls(run)


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        ("17", []),
        ("18", ["Either it is mistaken"]),
        ("infeasible", ["Either it is mistaken"]),
        ("-17", ["Either it is mistaken", "differ only in sign; the file maximises"]),
    ],
)
def test_a_stated_value_is_doubted_if_a_certified_answer_differs(maximum, stated, words):
    notes = Fuzzed(planted.sound, maximum, value=stated, bases=1).subject.notes
    assert len(notes) == len(words)
    assert all(each in note for each, note in zip(words, notes, strict=True))


def test_a_stated_value_is_not_doubted_on_a_solvers_bare_word(maximum):
    assert not Fuzzed(planted.bare, maximum, value="infeasible", bases=1).subject.notes


def either_proof(with_vectors):
    """For a program with no point and a ray. Each proof comes from a program that has only it."""

    def solve(V, p):
        ray = p.c.argmin() == 0 and p.c.min() < 0
        found = planted.solve(V, replace(p, h=0 * p.h) if ray else replace(p, c=0 * p.c))
        return found if with_vectors else eja.Solution(found.status)

    return planted.library(solve)


def test_a_program_with_no_point_and_a_ray_may_get_either_proof():
    """Minimise −y with x ≥ 1, x ≤ −1 and y ≥ 0."""
    both = samples.published(cone(("orthant", 3)), [0, -1], [[-1, 0], [1, 0], [0, -1]], [-1, -1, 0])
    run = Fuzzed(either_proof(with_vectors=True), both, bases=15)
    answers = " ".join(by_basis(run.tally.events).values())
    assert "infeasible" in answers
    assert "unbounded" in answers
    assert not run.failures
    assert list(Fuzzed(either_proof(with_vectors=False), both, bases=15).failures) == [AGREEMENT]


def test_the_other_proof_is_still_checked(theta):
    def claims_a_ray_if_dense(V, p):
        return eja.Solution("unbounded", -p.c) if planted.is_dense(p) else planted.solve(V, p)

    p = theta(7).program  # with t = 1, which is below theta
    none = samples.published(theta(7).algebra, p.c, p.G.toarray(), p.h, [p.c], [1])
    run = Fuzzed(planted.library(claims_a_ray_if_dense), none)
    assert run.subject.reference.status == "infeasible"
    assert run.tally.count(EVIDENCE, "failed") == 2


@pytest.mark.parametrize(
    "library", [planted.sound, planted.without_a_dual], ids=["dual", "no dual"]
)
@pytest.mark.parametrize(
    ("value", "is_right"),
    [("17", True), ("1.7e1", True), ("17.1", False), ("7", False), ("−17", False), ("3", False)],
)
def test_a_stated_value_is_in_the_files_own_sense(maximum, library, value, is_right):
    run = Fuzzed(library, maximum, value, bases=2)
    assert list(run.failures) == ([] if is_right else [AGREEMENT])
    assert run.subject.summary()["value"] == pytest.approx(17)


@pytest.mark.parametrize(("value", "is_right"), [("1.000", True), ("1", False), ("1.0000", False)])
def test_a_value_of_four_digits_may_be_rounded(value, is_right):
    least = samples.published(cone(("orthant", 1)), [1], [[-1]], [-1.0004])
    assert (not Fuzzed(planted.sound, least, value, bases=1).failures) == is_right


@pytest.mark.parametrize("value", ["", "optimal", "nan", "inf", "1e999", "1,5"])
def test_a_value_must_be_a_number_or_a_status(value):
    with pytest.raises(EjacheckError, match="--value takes a number, infeasible or unbounded"):
        Subject.of(OPTIMUM, value)


def test_the_best_evidence_counts_and_then_the_lower_value():
    bare, high = Reference("bare", "scaled", "infeasible"), Reference("feasible", "", "optimal", 2)
    low, certified = high._replace(value=1), high._replace(evidence="certified")
    subject = Subject.of(OPTIMUM)
    assert subject.knowing([bare, high, low]).reference is low
    assert subject.knowing([bare, low, certified]).reference is certified
    assert subject.knowing([]).reference is None


def test_the_survey_ends_on_a_certificate_or_on_agreement_in_every_kind():
    one = Reference("feasible", "", "optimal", 1)
    assert are_enough([one._replace(evidence="certified")], 1)
    assert are_enough([one] * 8, 8)
    assert not are_enough([one] * 7, 7)
    assert not are_enough([], 8)
    assert not are_enough([one, one._replace(value=1.01)], 8)
    assert not are_enough([one, Reference("bare", "", "infeasible")], 8)


@pytest.mark.parametrize(
    ("c", "h", "answer"),
    [
        (1e8, 0, lambda p: eja.Solution("unbounded", x=-p.c)),
        (1, -1e8, lambda p: eja.Solution("infeasible", z=[1])),
    ],
)
def test_large_data_do_not_make_a_proof_of_any_vector(c, h, answer):
    """The least c·x with x ≥ −h has an optimum."""
    program = samples.published(cone(("orthant", 1)), np.array([c]), -np.eye(1), np.array([h]))
    assert EVIDENCE in Fuzzed(planted.library(lambda V, p: answer(p)), program, bases=1).failures


def giving_up(dense, solve=planted.solve):
    def timid(V, p):
        return eja.Solution("unknown") if planted.is_dense(p) == dense else solve(V, p)

    return planted.library(timid)


@pytest.mark.parametrize("value", [None, "3.3177"])
def test_giving_up_on_the_given_program_fails_if_another_basis_is_solved(theta, value):
    run = Fuzzed(giving_up(dense=False), theta(7), value)
    failure = run.shrunk(AGREEMENT)
    assert (failure.message, failure.traits) == ("status unknown, expected optimal", ["as given"])
    assert "by the certified answer in a" in dict(failure.lines)["known"]
    assert run.tally.count(AGREEMENT, "failed") == 1
    assert failure.key in run.runner.replay(Case.from_json(failure.case)).failures


def test_giving_up_is_no_failure_in_a_new_basis_or_against_an_unproved_answer(theta):
    assert not Fuzzed(giving_up(dense=True), theta(7)).failures
    unproved = planted.without_a_dual.operations["solve"]
    assert not Fuzzed(giving_up(dense=False, solve=unproved), theta(7)).failures


def test_a_saved_maximum_is_shown_and_written_out_with_its_own_sense_and_constant(
    maximum, tmp_path
):
    failure = Fuzzed(planted.sound, maximum, value="18", bases=1).failures[AGREEMENT]
    assert ("maximise", "x1 + 2 x2 + 10") in map(tuple, failure.lines)
    text = inputs_as_cbf(Case.from_json(failure.case).inputs.values())
    assert "the value 17, by the certified answer" in text
    again = read_program(written(tmp_path, "again.cbf", text))
    assert not Fuzzed(planted.sound, again, value="17", bases=1).failures
