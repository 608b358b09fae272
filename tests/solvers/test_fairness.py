"""What a solver is blamed for, what it is told, and what "unknown" earns it."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from faults.hard_programs import conic, highs, linear, unsplit
from faults.solvers import in_turn
from helpers import first_failure, runner, suggested_for, tally_of
from processes import report
from solvers.samples import SAVED, failed_laws, write_module

import ejacheck as eja
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.shrinking import shrunk
from ejacheck.solvers.unknown import shares, too_few_optima


def infeasible_from(size):
    return lambda V, p: eja.Solution("infeasible") if abs(p.h).max() >= size else highs(V, p)


def needs_full_rank(V, p):
    if np.linalg.matrix_rank(np.vstack([p.G, p.A])) < len(p.c):
        raise ValueError("rank")
    return highs(V, p)


def stops_early(V, p):
    found = highs(V, p)
    return found if found.x is None else replace(found, x=found.x * (1 + 3e-4))


def test_a_wrong_status_only_at_1e8_is_graded_scale():
    assert first_failure(linear("scaled", solve=infeasible_from(1e8))).severity == "scale"


def test_a_wrong_status_at_every_scale_is_graded_wrong():
    tally = tally_of(linear("scaled", solve=infeasible_from(0)), 60)
    assert {failure.severity for failure in tally.failures.values()} == {"wrong"}


def between(width):
    """The least x with 1 ≤ x ≤ 1 + width."""
    data = json.loads((SAVED / "barely-feasible.json").read_text())
    p = data["inputs"]["p"]
    p |= {"h": [-1, 1 + width], "s": [0, width], "width": width}
    if width < 0:
        p |= {"status": "infeasible", "z": [1, 1], "traits": ["marginal", "barely infeasible"]}
        del p["width"]
    return Case.from_json(data)


@pytest.mark.parametrize(
    ("width", "answer", "failed"),
    [
        (1e-9, eja.Solution("infeasible"), set()),
        (1e-9, eja.Solution("infeasible", z=[1, 1]), {"infeasibility"}),  # it has no margin
        (1e-9, eja.Solution("infeasible", z=[1, 0]), {"infeasibility"}),  # Gᵀz is not 0
        (1e-9, eja.Solution("infeasible", z=[1 + 1e-8, 1]), {"infeasibility"}),
        (1e-9, eja.Solution("unbounded"), {"status"}),
        (1e-9, eja.Solution("optimal", x=[1.1]), {"value", "primal_feasibility"}),
        (0.06, eja.Solution("infeasible"), {"status"}),
        (-1e-9, eja.Solution("optimal"), set()),
        (-1e-9, eja.Solution("optimal", x=[1], z=[1, 0]), set()),
        (-1e-9, eja.Solution("optimal", x=[1.1]), {"primal_feasibility"}),
        (-1e-9, eja.Solution("optimal", x=[1e9]), {"primal_feasibility"}),
        (-1e-9, eja.Solution("optimal", x=[1], z=[2, 0]), {"value", "dual_feasibility"}),
        (-1e-9, eja.Solution("infeasible", z=[1, 1]), set()),
        (-1e-9, eja.Solution("unbounded"), {"status"}),
        (-0.06, eja.Solution("optimal"), {"status"}),
        (-0.06, eja.Solution("optimal", x=[0.97]), {"status"}),
    ],
)
def test_another_status_is_accepted_only_near_the_edge_and_with_sound_evidence(
    width, answer, failed
):
    assert failed_laws(linear("marginal", solve=lambda V, p: answer), between(width)) == failed


def test_a_marginal_program_does_not_excuse_a_wrong_value_beside_a_huge_vector():
    """The least u + w with [[u, 1], [1, v]] ⪰ 0 and w ≥ 1 tends to 1. This x costs 101."""
    tiny = 2.0**-26
    p = {"c": [1, 0, 1], "G": [[-1, 0, 0], [0, 0, 0], [0, -1, 0], [0, 0, -1]], "h": [0, 1, 0, -1]}
    p |= {"A": [], "b": [], "status": "optimal", "traits": ["marginal", "unattained optimum"]}
    p |= {"x": [tiny, 1 / tiny, 1], "s": [tiny, 1, 1 / tiny, 0], "y": [], "z": [1, 0, 0, 1]}
    data = json.loads((SAVED / "barely-feasible.json").read_text())
    data |= {"algebra": {"blocks": [["real", 2], ["orthant", 1]]}, "inputs": {"p": p}}

    def failed(w):
        answer = eja.Solution("optimal", x=[1e-7, 1e7, w], z=[1, 0, 0, 1])
        return failed_laws(conic("marginal", solve=lambda V, p: answer), Case.from_json(data))

    assert failed(1) == set()
    assert failed(101) >= {"value"}


def in_double_precision(V, p):
    return unsplit(V, p.map(lambda X: X.astype(float)))


def test_a_single_precision_solver_passes():
    assert first_failure(conic(dtype="float32", solve=in_double_precision), examples=60) is None


def test_a_solver_is_not_blamed_for_the_rounding_of_its_data_to_single_precision():
    library = conic("marginal", dtype="float32", solve=in_double_precision)
    assert [each.message for each in tally_of(library, 60).failures.values()] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stress", "solve", "examples", "options"),
    [
        (["dependent"], needs_full_rank, 40, {"without": ["dependent"]}),
        (["scaled"], infeasible_from(1e8), 150, {"without": ["scaled"]}),
        # The errors scatter up to 5.6e-4, and ten times that is rounded up.
        ([], stops_early, 20, {"rtol": {"solve": 1e-2}}),
    ],
    ids=["dependent", "scaled", "rtol"],
)
def test_advice_is_given_and_following_it_ends_the_failure(stress, solve, examples, options):
    library = linear(*stress, solve=solve)
    failure = next(iter(tally_of(library, examples).failures.values()))
    assert suggested_for(library, examples) == options
    advised = linear(*stress, solve=solve, **options)
    assert failed_laws(library, Case.from_json(failure.case))
    assert not failed_laws(advised, Case.from_json(failure.case))
    assert not tally_of(advised, examples).failures


def test_no_stress_is_blamed_for_a_fault_that_does_not_need_it():
    library = linear("dependent", "scaled", solve=infeasible_from(0))
    assert tally_of(library, 40).failures
    assert suggested_for(library, 40) == {}


@pytest.mark.slow
def test_replay_leaves_out_the_cases_that_the_library_has_ruled_out(cli):
    write_module(
        "def solve(V, p):\n"
        "    assert p.G.any(axis=1).all() and abs(p.h).max() < 1e6\n"
        "    return highs(V, p)\n"
        "before = linear('thorough', solve=solve)\n"
        "after = linear('thorough', without=['dependent'], scales=(0, 1e4), solve=solve)"
    )
    files = SAVED / "false-row.json", SAVED / "large-data.json"
    before = cli("replay", *files, "--library", "mine.py:before", "--jobs", 1)
    assert (before.status, "2 of 2 laws FAILED" in before.out) == (1, True)
    after = cli("replay", *files, "--library", "mine.py:after", "--jobs", 1)
    assert (after.status, "FAILED" in after.out) == (2, False)
    assert "not among what the library takes" in after.out


def negating(*names):
    def solve(V, p):
        found = unsplit(V, replace(p, G=-p.G) if "G" in names else p)
        return replace(found, **{k: np.negative(getattr(found, k)) for k in names if k != "G"})

    return solve


def message(library, **options):
    return shrunk(runner(library), first_failure(library, **options)).message


@pytest.mark.parametrize(
    ("names", "words"),
    [("z", "z negated"), ("y", "y negated"), ("yz", "y and z negated"), ("G", "G negated, so")],
)
def test_a_hint_names_the_sign(names, words):
    assert f"; the law holds with {words}" in message(
        conic(solve=negating(*names), max_size=2, sums=False)
    )


def test_a_hint_names_the_sign_in_a_sequence():
    library = conic(solve_sequence=in_turn(negating("z")))
    assert message(library).endswith("; the law holds with z negated")


def test_no_layout_is_blamed_when_only_the_status_is_wrong():
    """It would be right if the entries off the diagonal had no factor."""

    def solve(V, p):
        has_a_root = not np.allclose(p.G, np.round(p.G * 64) / 64)
        return eja.Solution("infeasible" if has_a_root else unsplit(V, p).status)

    assert re.fullmatch(
        r"status infeasible, expected \w+",
        message(conic(solve=solve, families="real", max_size=2, sums=False)),
    )


def never_optimal(V, p):
    found = unsplit(V, p)
    return eja.Solution("unknown") if found.status == "optimal" else found


def test_unknown_is_counted_by_kind():
    seen, statuses = [], set()

    def solve(V, p):
        seen.append(p.P is not None)
        if seen[-1]:
            return eja.Solution("unknown")
        statuses.add(unsplit(V, p).status)
        return unsplit(V, p)

    found = shares(tally_of(conic("quadratic-objective", solve=solve), 40).events)
    assert found.pop("quadratic-objective") == (sum(seen), sum(seen))
    assert set(found) == {f"ordinary {status}" for status in statuses}
    assert np.sum(list(found.values()), axis=0).tolist() == [0, 40 - sum(seen)]


def test_a_sequence_solver_cannot_hide_behind_a_sound_solve():
    library = conic(solve=unsplit, solve_sequence=in_turn(never_optimal))
    (words,) = too_few_optima(tally_of(library, 10).events, thorough=False)
    assert words.startswith("solve_sequence never reported an optimum")


TIMID = """
def giving_up(most):
    def solve(V, p):
        found = highs(V, p)
        return eja.Solution("unknown") if found.status == "optimal" and len(p.c) > most else found
    return solve

never = linear(solve=giving_up(0))
seldom = linear(solve=giving_up(2))
thorough = linear("thorough", solve=giving_up(2), without=["large"])
"""


@pytest.mark.slow
def test_a_solver_must_find_some_optima_and_half_of_them_in_a_thorough_run(cli):
    write_module(TIMID)

    def run(name):
        return cli(
            "run", "--library", f"mine.py:{name}", "--examples", 60, "--seed", 0, "--jobs", 1
        )

    never = run("never")
    assert (never.status, "solve never reported an optimum" in never.out) == (2, True)
    assert run("seldom").status == 0
    result = run("thorough")
    unknown, programs = report()["programs"]["ordinary optimal"].values()
    found = f"found the optimum of only {programs - unknown} of {programs} ordinary programs"
    assert (result.status, found in result.out, programs / 2 < unknown) == (2, True, True)
    assert found in report()["too_few_answers"][0]
    assert set(report()["programs"]) >= {"dependent", "scaled", "marginal"}
    share = f"ordinary optimal {unknown} of {programs} ({unknown / programs:.1%})"
    assert share in result.out
    assert share in Path("reports/report.html").read_text()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "words"), [("never", "never reported an optimum"), ("thorough", "not half")]
)
def test_pytest_asks_for_as_many_optima(cli, name, words):
    test = f"@eja.parametrize_with_laws({name}, examples=30)\ndef test(law):\n    law.check()"
    write_module(f"{TIMID}\n{test}")
    result = subprocess.run([sys.executable, "-m", "pytest", "mine.py"], capture_output=True)
    assert (result.returncode, words in result.stdout.decode()) == (1, True)
