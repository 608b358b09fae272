import json
from pathlib import Path

import pytest
from solvers.fuzzing import planted

import ejacheck as eja
from ejacheck.errors import EjacheckError
from ejacheck.report.generated import pytest_module
from ejacheck.run.engine.cases import Case, read_case

SAVED = Path(__file__).parents[2] / "data/format-1/fuzzed"


def saved(name):
    return json.loads((SAVED / f"{name}.json").read_text())


@pytest.mark.parametrize("name", ["shrunk", "maximum"])
def test_a_saved_case_opens_and_is_written_back_the_same(name):
    case = {key: value for key, value in saved(name).items() if key != "message"}
    assert read_case(SAVED / f"{name}.json").to_json() == case


def test_a_shrunk_case_fails_only_with_its_fault():
    eja.replay(planted.sound, saved("shrunk"))
    with pytest.raises(eja.LawFailure, match="infeasible, expected optimal or unbounded"):
        eja.replay(planted.infeasible_from_order_four_if_dense, saved("shrunk"))


def test_a_case_keeps_the_stated_value_and_the_files_sense():
    """It is the maximum of 17, with 18 stated."""
    with pytest.raises(eja.LawFailure, match=r"value +1(7|6\.9999)[.\d]*, expected 18"):
        eja.replay(planted.sound, saved("maximum"))


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda p: p.update(c=[5.0, 5.0]), "has been edited"),
        (lambda p: p.update(traits=["tilted"]), "kind of basis"),
        (lambda p: p["facts"].update(statuses=["solved"]), "status"),
        (lambda p: p["facts"].update(statuses=[]), "status"),
        (lambda p: p["facts"].update(point=[1.0]), "point"),
        (lambda p: p.pop("facts"), "has no 'facts'"),
    ],
    ids=["program", "basis", "status", "no status", "point", "no facts"],
)
def test_a_damaged_case_is_refused(edit, words):
    case = saved("maximum")
    edit(case["inputs"]["p"])
    with pytest.raises(EjacheckError, match=words):
        Case.from_json(case)


def test_a_generated_test_is_skipped_where_the_law_has_nothing_to_check():
    case = read_case(SAVED / "shrunk.json")
    source = pytest_module([case], planted.sound, None)

    def run_with(library):
        names = {}
        exec(source, names)
        names["library"] = library
        (test,) = (names[name] for name in names if name.startswith("test_"))
        test()

    with pytest.raises(eja.LawFailure):
        run_with(planted.infeasible_from_order_four_if_dense)
    with pytest.raises(pytest.skip.Exception, match="says nothing of this case"):
        run_with(planted.sound.replacing(solve=lambda V, p: eja.Solution("unknown")))
