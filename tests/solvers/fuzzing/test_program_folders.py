import re

import pytest
from processes import report
from solvers.fuzzing import planted
from solvers.fuzzing.samples import INTEGER, MAXIMUM, theta_of_a_cycle, written

import ejacheck as eja
from ejacheck.errors import EjacheckError

FILES = {
    "cut.cbf": MAXIMUM[:-8],
    "deeper/most.cbf": MAXIMUM,
    "five.dat-s": theta_of_a_cycle(5)[0],
    "notes.txt": "not a program",
    "seven.dat-s": theta_of_a_cycle(7)[0],
    "whole.cbf": INTEGER,
}


@pytest.fixture
def session(pytester):
    for name, text in FILES.items():
        written(pytester.path / "programs", name, text)

    def run(library, *arguments):
        pytester.makepyfile(
            test_mine=f"""
            import ejacheck as eja

            solver = eja.load_library({f"{planted.__file__}:{library}"!r})

            @eja.parametrize_with_laws(solver, programs="programs", laws="program.*")
            def test_programs(law):
                law.check()
            """
        )
        options = "--ejacheck-seed=1", "--ejacheck-out=mine", "-rs"
        return pytester.runpytest_subprocess(*options, *arguments)

    return run


def ids(**options):
    mark = eja.parametrize_with_laws(planted.sound, **options)
    return [parameter.id for parameter in mark.args[1]]


def test_each_program_is_a_test_beside_the_laws(tmp_path):
    for name, text in FILES.items():
        written(tmp_path, name, text)
    programs = [f"program-{name}" for name in FILES if name != "notes.txt"]
    assert ids(programs=tmp_path, laws="program.*") == programs
    assert ids(programs=tmp_path) == [*ids(), *programs]
    assert ids(programs=tmp_path / "cut.cbf", laws="program.*") == ["program-cut.cbf"]


def test_a_folder_with_no_programs_is_an_error(tmp_path):
    with pytest.raises(EjacheckError, match="has no file in CBF or sparse SDPA"):
        ids(programs=tmp_path)
    with pytest.raises(EjacheckError, match="no such file or folder"):
        ids(programs=tmp_path / "missing")


@pytest.mark.slow
def test_the_options_reach_each_file_and_the_report_keeps_their_failures_apart(session):
    result = session("negates_the_dual_from_order_four", "--ejacheck-examples=1", "-k", "not most")
    result.assert_outcomes(failed=3, skipped=1)
    merged = report("mine")
    assert (merged["seed"], merged["examples"]) == (1, 2)
    assert {(each["lines"][0][1], each["algebra"]) for each in merged["failures"]} == {
        ("programs/five.dat-s", "real(4)"),
        ("programs/seven.dat-s", "real(4)"),
    }
    assert [problem.split(":")[0] for problem in merged["problems"]] == ["programs/cut.cbf"]


@pytest.mark.parametrize(
    ("name", "outcome", "words"),
    [
        ("five.dat-s", pytest.skip, r"it has the block real\(5\)"),
        ("whole.cbf", pytest.skip, "line 9: integer variables"),
        ("cut.cbf", pytest.fail, "line 23: the file ends"),
    ],
    ids=["no form", "integers", "damaged"],
)
def test_a_file_that_cannot_be_used_is_named_once(tmp_path, name, outcome, words):
    file = written(tmp_path, name, FILES[name])
    (only,) = eja.parametrize_with_laws(planted.linear, programs=file, laws="program.*").args[1]
    with pytest.raises(outcome.Exception, match=f"^{re.escape(str(file))}: {words}"):
        only.values[0].check()


@pytest.mark.slow
def test_a_file_with_no_answer_fails(session):
    result = session("undecided", "-k", "most")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["programs/deeper/most.cbf: *gave up in every basis*"])
