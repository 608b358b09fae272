"""The laws of `solve`: planted faults, and what becomes of a failure."""

import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from faults.search import SEEDS
from faults.solvers import FAULTS, SOUND, solve
from helpers import first_failure, runner, shell_pytest, tally_of
from processes import report
from solvers.samples import read_cbf

import ejacheck as eja
from ejacheck.laws import LAWS
from ejacheck.run.engine.cases import Case
from ejacheck.run.engine.examples import example
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.shrinking import shrunk

ADAPTERS = Path(__file__).parents[2] / "examples/solvers"
SOLVE_LAWS = {name for name in LAWS if name.startswith("solve.") and not LAWS[name].stress}


@pytest.mark.slow
@pytest.mark.parametrize("name", FAULTS)
def test_a_planted_fault_is_found_on_every_seed(name):
    law, library = FAULTS[name]
    found = [
        first_failure(library, seed, laws=[law], grades=["wrong", "inaccurate"]) for seed in SEEDS
    ]
    assert None not in found


def test_the_sound_solver_passes():
    assert first_failure(SOUND, examples=200) is None


def test_every_law_has_a_planted_fault():
    assert {law for law, _ in FAULTS.values()} == SOLVE_LAWS


@pytest.mark.parametrize("kept", ["x", "s", "z", "xz", "sz", "y", ""])
def test_whatever_a_solver_returns_is_checked(kept):
    def library(factor):
        def partly(V, p):
            found = solve(V, p)
            return eja.Solution(
                found.status, **{k: np.add(getattr(found, k), factor) for k in kept}
            )

        return SOUND.replacing(solve=partly)

    assert not first_failure(library(0), examples=60)
    assert bool(first_failure(library(0.01), examples=60)) is (kept not in ("y", ""))


def test_rtol_replaces_the_usual_tolerance():
    function = FAULTS["stops_at_a_cost_that_is_off_by_a_thousandth"][1].operations["solve"]
    options = {"layout": "clarabel", "families": SOUND.families}
    assert not first_failure(eja.Library("a", rtol=0.02, solve=function, **options), examples=60)
    assert first_failure(eja.Library("a", rtol={"solve": 1e-12}, solve=solve, **options))


def test_a_program_is_solved_once_and_comes_without_its_answer():
    seen = []
    tally_of(SOUND.replacing(solve=lambda V, p: seen.append(p) or solve(V, p)), 20)
    assert len(seen) == 20
    assert all(list(vars(p)) == ["c", "G", "h", "A", "b"] for p in seen)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda found: vars(found), "not an ejacheck.Solution"),
        (lambda found: replace(found, status="Solved"), "not a status among optimal,"),
        (lambda found: replace(found, x=[*found.x, 0]), "returned x with"),
        (lambda found: replace(found, y=[*found.y, 0]), "returned y with"),
        (lambda found: replace(found, z=[*found.z, 0]), "returned z with"),
        (lambda found: replace(found, s=np.multiply(found.s, np.nan)), "returned NaN, as s"),
        (lambda found: replace(found, x="x"), "not finite real numbers, as x"),
        (lambda found: replace(found, x=np.multiply(found.x, 1e300)), "expected"),
    ],
)
def test_a_bad_solution_is_a_failure(spoil, words):
    library = SOUND.replacing(solve=lambda V, p: spoil(solve(V, p)))
    assert words in first_failure(library, examples=20).message


@pytest.mark.parametrize("layout", ["matrix", "table"])
def test_solve_needs_a_flat_layout(layout):
    with pytest.raises(eja.EjacheckError, match="needs a flat layout"):
        eja.Library("a", layout=layout, solve=solve)


MODULE = f"""
import os, runpy
from dataclasses import replace
import ejacheck as eja

adapter = runpy.run_path({str(ADAPTERS / "test_clarabel.py")!r})
sound = eja.Library("a", layout="clarabel", families=adapter["CONES"], solve=adapter["solve"])

def solve(V, p):
    found = sound.operations["solve"](V, p)
    return found if os.path.exists("mended") else replace(found, y=[-t for t in found.y])

faulty = sound.replacing(solve=solve)
timid = sound.replacing(solve=lambda V, p: eja.Solution("unknown") if len(p.b) else solve(V, p))
useless = sound.replacing(solve=lambda V, p: eja.Solution("unknown"))
"""


@pytest.mark.slow
def test_a_failure_is_printed_as_a_program_replayed_and_made_a_test(cli):
    Path("mine.py").write_text(MODULE)
    given = ["--library", "mine.py:faulty"]
    result = cli("run", *given, "--examples", 40, "--seed", 0, "--law", "solve.dual", "--jobs", 1)
    file = report()["failures"][0]["file"]
    assert result.status == 1
    assert all(
        words in result.out for words in ("minimise", "such that", "x1", "its y", "generate cbf")
    )
    assert cli("replay", file, *given).status == 1
    Path("test_made.py").write_text(cli("generate", "test", file, *given).out)
    assert shell_pytest("test_made.py").startswith("1 failed in")
    Path("mended").touch()
    assert cli("replay", file, *given).status == 0
    case = json.loads(Path(file).read_text())
    case["inputs"]["p"]["c"][0] += 1
    Path(file).write_text(json.dumps(case))
    assert "does not solve it" in cli("replay", file, *given).err


@pytest.mark.slow
def test_unknown_is_counted_and_is_neither_a_failure_nor_a_pass(cli):
    Path("mine.py").write_text(MODULE)
    result = cli("run", "--library", "mine.py:timid", "--examples", 40, "--seed", 0, "--jobs", 1)
    counts = report()["solver"]
    assert (result.status, sum(counts.values())) == (0, 40)
    assert f'"unknown" on {counts["unknown"]} of 40 programs' in result.out
    assert "note: --stress convergence makes" in result.out
    result = cli("run", "--library", "mine.py:useless", "--examples", 20, "--jobs", 1)
    assert (result.status, "NOTHING WAS TESTED" in result.out) == (2, True)


def test_unknown_is_a_failure_for_a_solver_that_asks():
    def timid(V, p):
        return eja.Solution("unknown") if len(p.b) else solve(V, p)

    library = eja.Library("timid", layout="clarabel", stress=["convergence"], solve=timid)
    failure = shrunk(runner(library), first_failure(library, laws=["solve.convergence"]))
    assert failure.message.startswith("status unknown, expected")
    assert len(failure.case["inputs"]["p"]["b"]) == 1


def test_a_replayed_case_that_is_not_decided_is_counted(cli):
    Path("mine.py").write_text(MODULE)
    Path("cases").mkdir()
    for index in range(8):
        saved(SOUND, index)
        Path("case.json").rename(f"cases/{index}.json")
    result = cli("replay", "cases", "--library", "mine.py:timid", "--jobs", 1)
    assert re.search(r"1 law held on 8 cases; .*[1-7] cases? could not be decided", result.out)


def saved(library, index):
    law, drawn = LAWS["solve.status"], example(Scope.of(library, 12), 0, index)
    case = Case(law, drawn.algebra, law.inputs_of(drawn), "a")
    Path("case.json").write_text(json.dumps(case.to_json()))
    return case.inputs["p"]


@pytest.mark.parametrize("index", range(12))
def test_a_cbf_file_holds_the_same_program(cli, index):
    solved = saved(SOUND, index)
    ((V, p),) = read_cbf(cli("generate", "cbf", "case.json").out)
    found = solve(V, p)
    assert found.status == solved.solution.status
    assert solved.value is None or p.c @ found.x == pytest.approx(solved.value, abs=1e-5)


def test_what_cbf_cannot_hold_is_refused(cli):
    saved(eja.Library("a", layout="scs", families="complex", solve=solve), 0)
    assert "has no complex" in cli("generate", "cbf", "case.json").err
    corpus = Path(__file__).parents[1] / "corpus/paper-example-4.json"
    assert "holds no program" in cli("generate", "cbf", corpus).err


def test_vectors_hold_programs_that_a_solver_agrees_with(cli):
    options = "--layout", "clarabel", "--families", "orthant,spin,real", "--examples", 40
    lines = cli("generate", "vectors", "--law", "solve.*", *options).out.splitlines()
    assert len(lines) == 40
    for line in map(json.loads, lines):
        arrays = {name: np.array(value) for name, value in line["inputs"].items()}
        arrays["A"] = arrays["A"].reshape(-1, len(arrays["c"]))
        V = type(eja.spin(1))(eja.Block(b["family"], b["size"]) for b in line["blocks"])
        found = solve(V, eja.Program(**arrays))
        assert found.status in (line["status"], "unknown")
        if found.status == "optimal":
            assert abs(arrays["c"] @ found.x - line["expected"]) <= line["tolerance"]
