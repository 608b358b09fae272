"""One fault has one card, and two faults have two."""

import numpy as np
import pytest
from faults import guarded as g
from faults import solvers
from helpers import result_of

from ejacheck.report.failures import group_text
from ejacheck.report.faults import fault_row, fault_table, groups_of
from ejacheck.report.terminal import as_text
from ejacheck.run.campaigns.advice import wants_advice


def cards(**operations):
    result = result_of(g.library(**operations), 200, shrink=True)
    return [(group.lead.cause, group.lead.severity) for group in groups_of(result)]


@pytest.mark.parametrize(
    ("operations", "grade"),
    [
        ({"sqrt": g.cholesky}, "wrong"),
        ({"log": g.doubled_log}, "wrong"),
        ({"exp": g.short_series}, "wrong"),
        ({"log": g.applying(lambda t: 0.6931 * np.log2(t))}, "wrong"),
        ({"trace": g.times(1.00003, g.trace)}, "wrong"),
        ({"det": lambda V, X: np.linalg.det(X.real)}, "wrong"),
        ({"project": g.floored(1e-8)}, "scale"),
        ({"inverse": g.padded_inverse}, "scale"),
        ({"in_cone": g.with_margin}, "scale"),
        ({"project": g.in_float32(g.project)}, "inaccurate"),
    ],
)
def test_one_fault_has_one_card_of_its_own_grade(operations, grade):
    assert cards(**operations) == [(*operations, grade)]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("operations", "grade"),
    [
        ({"geodesic": g.log_euclidean}, "wrong"),
        ({"geodesic": lambda V, X, Y, t: (1 - t) * X + t * Y}, "wrong"),
        ({"exp": g.applying(lambda t: 2.718**t)}, "wrong"),
        ({"sqrt": g.applying(lambda t: np.maximum(t, 0) ** 0.5001)}, "wrong"),
        ({"exp": g.applying(lambda t: 2.71828**t)}, "inaccurate"),
        ({"inverse_sqrt": g.applying(lambda t: 1 / (np.sqrt(t) + 1e-8))}, "scale"),
        ({"log": g.applying(lambda t: np.log(np.maximum(t, 1e-5)))}, "scale"),
        ({"project": g.floored(1e-4)}, "scale"),
        ({"log": g.applying(np.log1p)}, "wrong"),
    ],
)
def test_an_error_that_takes_every_size_is_one_fault(operations, grade):
    assert cards(**operations) == [(*operations, grade)]


@pytest.mark.slow
def test_a_floor_is_one_fault_on_tiny_ill_conditioned_inputs_too():
    floored = g.applying(lambda t: 1 / np.sqrt(np.maximum(t, 1e-6)))
    result = result_of(g.library(inverse_sqrt=floored, stress="ill-conditioned"), 500)
    assert [group.lead.severity for group in groups_of(result)] == ["scale"]


@pytest.mark.slow
def test_a_threshold_over_a_whole_stack_is_one_fault():
    def project(V, X):
        values, U = np.linalg.eigh(X)
        kept = np.where(values > 1e-10 * abs(values).max(), values, 0)
        return U * kept[..., None, :] @ U.conj().swapaxes(-1, -2)

    library = g.library(project=project, batched=True, max_size=2)
    (group,) = groups_of(result := result_of(library, 100, shrink=True))
    assert len(group.members) > 1
    assert "passes once all are of one size" in group_text(group, result)


AT_ORDER_3 = g.order(3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("project", "grades"),
    [
        (g.times(1.5, g.floored(1e-10), AT_ORDER_3), ["wrong", "scale"]),
        (g.times(1.5, g.in_float32(g.project), AT_ORDER_3), ["wrong", "inaccurate"]),
        (g.raising(g.times(2, g.project), g.order(1)), ["wrong", "error"]),
        (g.raising(g.raising(g.project, g.order(1)), AT_ORDER_3, words="no"), ["error", "error"]),
        (g.in_float32(g.floored(1e-9)), ["scale", "inaccurate"]),
        (g.times(1.001, g.floored(1e-5), AT_ORDER_3), ["wrong", "scale"]),
        (g.times(1.0002, g.in_float32(g.project), AT_ORDER_3), ["wrong", "inaccurate"]),
    ],
)
def test_two_faults_of_one_operation_have_two_cards(project, grades):
    assert cards(project=project) == [("project", grade) for grade in grades]


@pytest.mark.slow
@pytest.mark.parametrize("where", [np.iscomplexobj, lambda X: X.real.max() > 100])
def test_a_short_constant_is_not_folded_into_a_gross_fault(where):
    exp = g.times(2, g.applying(lambda t: 2.71828**t), where)
    first, *_, last = cards(exp=exp)
    assert (first, last) == (("exp", "wrong"), ("exp", "inaccurate"))


def test_an_identity_goes_under_the_operation_that_breaks_it():
    library = g.library(log=g.doubled_log, exp=g.applying(np.exp), project=g.times(2, g.project))
    result = result_of(library, 60, shrink=True)
    laws = {group.lead.law: [each.law for each in group.others] for group in groups_of(result)}
    assert laws == {
        "functions.log": ["functions.exp_of_log"],
        "cone.projection": ["cone.moreau"],
    }
    assert "also fails functions.exp_of_log (wrong)" in group_text(groups_of(result)[0], result)


def test_a_slight_factor_in_float32_is_one_wrong_formula():
    assert cards(trace=g.times(1.0005, g.trace), dtype="float32") == [("trace", "wrong")]


def test_an_identity_of_two_faulty_operations_is_no_third_fault():
    found = cards(sqrt=g.times(2, g.sqrt), product=lambda V, X, Y: X @ Y + Y @ X)
    assert sorted(found) == [("product", "wrong"), ("sqrt", "wrong")]


@pytest.mark.slow
def test_a_wrong_primal_and_a_wrong_dual_are_two_faults():
    def solve(V, p):
        found = solvers.leaves_the_slack_scaled(V, p)
        return solvers.replace(found, z=np.multiply(found.z, 3))

    result = result_of(solvers.SOUND.replacing(solve=solve), 60)
    laws = [{each.law for each in group.members} for group in groups_of(result)]
    both = {"solve.primal_feasibility", "solve.dual_feasibility"}
    assert both <= set().union(*laws)
    assert not any(both <= each for each in laws)


@pytest.mark.slow
@pytest.mark.parametrize("vector", "xsz")
def test_a_slight_factor_in_a_solver_is_one_fault_and_gets_no_tolerance(vector):
    def solve(V, p):
        found = solvers.solve(V, p)
        return solvers.replace(found, **{vector: np.multiply(getattr(found, vector), 1.002)})

    library = solvers.SOUND.replacing(solve=solve)
    result = result_of(library, 60, seed=1, shrink=True)
    (group,) = groups_of(result)
    assert any(each.factor == pytest.approx(1.002, abs=1e-5) for each in group.members)
    assert not wants_advice(result)


@pytest.mark.slow
@pytest.mark.parametrize("shifted", ["h", "x"])
def test_a_slight_shift_in_a_solver_is_one_fault_and_gets_no_tolerance(shifted):
    def solve(V, p):
        if shifted == "h":
            return solvers.solve(V, solvers.replace(p, h=p.h + 0.002))
        found = solvers.solve(V, p)
        return solvers.replace(found, x=np.add(found.x, 0.002))

    result = result_of(solvers.SOUND.replacing(solve=solve), 100, seed=1)
    assert len(groups_of(result)) == 1
    assert not wants_advice(result)


def test_the_report_opens_with_the_faults_and_the_worst_is_first():
    library = g.library(
        project=g.floored(1e-8),
        trace=g.raising(g.trace, g.order(1)),
        sqrt=g.times(2, g.sqrt, np.iscomplexobj),
    )
    result = result_of(library, 200, shrink=True)
    rows = [fault_row(group, result) for group in groups_of(result)]
    assert [row[:2] for row in rows] == [
        ("sqrt", "wrong"),
        ("trace", "error (ValueError)"),
        ("project", "scale"),
    ]
    assert [row.where for row in rows[:2]] == ["on complex blocks", "at order 1"]
    assert rows[1].how_often == f"{result.tally.coverage.sizes[1, 1]} of 200"
    assert as_text(result).startswith(fault_table(result))
    assert fault_table(result).startswith("3 faults, the worst first:\n  operation")


def test_no_gross_error_is_called_lost_digits():
    """A backward error of 10⁻⁹ leaves no digit of an inverse whose condition number is 10¹²."""

    def inverse(V, X):
        return np.linalg.inv(X + 1e-9 * abs(X).max() * np.eye(len(X)))

    result = result_of(g.library(inverse=inverse, stress="ill-conditioned"), 300)
    cases = [*result.tally.failures.values(), *result.tally.worst_cases.values()]
    assert cases
    for failure in cases:
        assert failure.meaning != "only lost digits" or failure.relative_error < 0.01


def test_an_input_is_called_ordinary_only_if_it_is():
    """At scale 1 this raises, and it is wrong where it answers."""
    trace = g.raising(g.times(2, g.trace), lambda X: abs(X).max() > 1e-6)
    for failure in result_of(g.library(trace=trace), 200).tally.failures.values():
        assert "ordinary size" not in failure.meaning


def test_a_hint_needs_other_examples():
    """On the one case that fails, the answer is twice the right one."""
    trace = g.times(2, g.trace, lambda X: X.shape == (1, 1) and X[0, 0] == 1)
    result = result_of(g.library(trace=trace, max_size=1, families="real"), 100, shrink=True)
    assert [failure.hint for failure in result.failures] == [None]


@pytest.mark.slow
def test_a_solver_that_gives_up_is_not_told_that_its_layout_is_off():
    def solve(V, p):
        has_a_matrix = any(block.is_matrix and block.size > 1 for block in V.blocks)
        found = solvers.solve(V, p)
        return solvers.eja.Solution("infeasible") if has_a_matrix else found

    result = result_of(solvers.SOUND.replacing(solve=solve), 40, shrink=True)
    assert result.failures
    assert [failure.hint for failure in result.failures if failure.hint] == []
