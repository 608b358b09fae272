import json
import os
import runpy
import shlex
import signal
import sys
from pathlib import Path

import pytest
from processes import report, started
from solvers.fuzzing import planted
from solvers.fuzzing.samples import INTEGER, MAXIMUM, judged, theta_of_a_cycle, written

from ejacheck.solvers.files.reading import read_program

THETA, VALUE = theta_of_a_cycle(7)


def library(name):
    return f"--library={planted.__file__}:{name}"


@pytest.fixture
def fuzz(cli, tmp_path):
    for name, text in ("most.cbf", MAXIMUM), ("theta.dat-s", THETA), ("whole.cbf", INTEGER):
        written(tmp_path, name, text)
    return lambda file, *more: cli("fuzz", file, "--seed=1", "--jobs=1", *more)


@pytest.mark.slow
def test_the_report_has_the_answer_in_the_files_own_sense(fuzz):
    run = fuzz("most.cbf", library("sound"), "--value=17", "--json")
    program = json.loads(run.out)["program"]
    assert (run.status, program) == (0, report()["program"])
    assert (program["status"], program["value"]) == ("optimal", pytest.approx(17))
    assert (program["evidence"], program["maximise"], program["stated"]) == (
        "certified",
        True,
        True,
    )
    assert program["answers"]["as given"] == "optimal 17 (1)"
    assert program["answers"]["boosted"] == "optimal 17 (4)"
    assert "optimal 17 (4)" in Path("reports/report.html").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["real(2)", "--value=1"], "--value is for a program"),
        (["most.cbf"], "give a solver with --library or --command"),
        (["most.cbf", library("sound"), "--value=best"], "not 'best'"),
        (["most.cbf", library("sound"), "--tol=0.1"], "are for tables"),
        (["whole.cbf", library("sound")], "integer variables"),
        (["most.cbf", library("no_solver")], "it has no solve"),
    ],
    ids=["table", "no library", "value", "tolerance", "integers", "no solve"],
)
def test_what_cannot_be_run_is_refused(fuzz, arguments, words):
    run = fuzz(*arguments)
    assert (run.status, run.out) == (2, "")
    assert words in run.err


@pytest.mark.slow
def test_no_answer_is_no_pass(fuzz):
    run = fuzz("most.cbf", library("undecided"), "--value=17", "--examples=3")
    assert run.status == 2
    assert "The solver gave up in every basis" in run.out
    assert "NOTHING WAS TESTED" not in run.out
    assert (report()["program"]["status"], report()["program"]["value"]) == ("unknown", None)


@pytest.mark.slow
def test_a_shrunk_case_is_the_same_with_two_workers_and_can_be_passed_on(fuzz, cli):
    faulty, reports = library("infeasible_from_order_four_if_dense"), []
    for jobs in 2, 1:
        run = fuzz("theta.dat-s", faulty, f"--jobs={jobs}", "--examples=22")
        reports.append(report())
    assert (run.status, reports[0]) == (1, reports[1])
    assert "shrunk program.agreement: real(4)" in run.err
    assert "in the bases rotated (3 of 3) and boosted (3 of 3), never in as given" in run.out
    assert report()["program"]["value"] == pytest.approx(VALUE)
    (failure,) = report()["failures"]
    assert (failure["algebra"], failure["reproducible"]) == ("real(4)", True)
    assert cli("replay", failure["file"], faulty).status == 1

    Path("small.cbf").write_text(cli("generate", "cbf", failure["file"]).out)
    small = read_program("small.cbf")
    assert str(small.algebra) == "real(4)"
    assert judged(small.algebra, small.program)[0] == "optimal"

    Path("regression.py").write_text(cli("generate", "test", failure["file"], faulty).out)
    (test,) = (f for name, f in runpy.run_path("regression.py").items() if name.startswith("test_"))
    with pytest.raises(AssertionError, match="infeasible, expected optimal"):
        test()


@pytest.mark.slow
def test_a_crash_shrinks(fuzz):
    written(".", "five.dat-s", theta_of_a_cycle(5)[0])
    run = fuzz("five.dat-s", library("dies_from_order_four"), "--examples=1", "--shrink-time=10m")
    (failure,) = report()["failures"]
    assert (run.status, failure["severity"], failure["algebra"]) == (1, "crash", "real(4)")
    assert len(json.loads(Path(failure["file"]).read_text())["inputs"]["p"]["c"]) == 1


@pytest.mark.slow
def test_a_hang_is_a_failure(fuzz):
    run = fuzz("most.cbf", library("hangs"), "--examples=1", "--timeout=0.2s")
    assert run.status == 1
    assert [failure["message"] for failure in report()["failures"]] == [
        "solve timed out after 0.2 s"
    ]


@pytest.mark.slow
def test_a_run_is_resumed_only_on_the_same_program_and_value(fuzz):
    served = shlex.join([sys.executable, str(Path(__file__).with_name("served.py"))])
    solver = f"--command={served}"
    assert fuzz("most.cbf", solver, "--examples=10").status == 0
    written(".", "edited.cbf", MAXIMUM.replace("1 3\n", "1 2\n"))
    for other in ["edited.cbf"], ["most.cbf", "--value=17"]:
        run = fuzz(*other, solver, "--resume")
        assert run.status == 2
        assert "another program" in run.err
    assert fuzz("most.cbf", solver, "--examples=22", "--resume").status == 0
    assert report()["laws"]["program.agreement"]["passed"] == 22
    assert report()["program"]["answers"]["scaled"] == "optimal 17 (3)"


@pytest.mark.slow
def test_an_interrupt_during_the_first_solve_ends_the_run(tmp_path):
    written(tmp_path, "most.cbf", MAXIMUM)
    process = started(tmp_path, "fuzz", "most.cbf", library("hangs"), "--jobs=1", until="called")
    os.killpg(process.pid, signal.SIGINT)
    _, err = process.communicate()
    assert process.returncode == 130
    assert "Traceback" not in err
