"""What was written for an earlier release still runs, and what that release stored still opens.

These tests reach ejacheck only as a user does: by its public names and its command line.
"""

import inspect
import json
import pickle
import re
import runpy
import shutil
import sys
from collections.abc import Mapping
from functools import reduce
from importlib import import_module
from numbers import Real
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import Phase, find, settings
from manual import blocks, run_block, shell

import ejacheck as eja

HERE = Path(__file__).parent
RELEASES = sorted(file.parent.name for file in HERE.glob("*/interface.json"))

SLOW = pytest.mark.slow


def read(path):
    return json.loads(Path(path).read_text())


def stored(pattern, slow=lambda path: False):
    """Each file of each release that matches, as a parameter."""
    paths = [path for release in RELEASES for path in sorted((HERE / release).glob(pattern))]
    assert paths, pattern
    return [
        pytest.param(path, id=str(path.relative_to(HERE)), marks=[SLOW] * slow(path))
        for path in paths
    ]


def listed(file, key, marks=lambda name: ()):
    """Each item under that key in that file of each release, as a name and a value."""
    return [
        pytest.param(name, value, id=f"{path.parent.name}/{name}", marks=marks(name))
        for path in sorted(HERE.glob(f"*/{file}"))
        for name, value in read(path).get(key, {}).items()
    ]


def folder_of(path):
    return HERE / path.relative_to(HERE).parts[0]


def as_its_user(path):
    """Puts the libraries and the table of the release that `path` is from in the test's folder."""
    for name in "cones.py", "exact.json":
        shutil.copy(folder_of(path) / name, name)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", sys.path.copy())  # loading a library adds to it


def public(name):
    return reduce(getattr, name.split("."), eja)


def drawn(strategy):
    return find(strategy, lambda _: True, settings=settings(phases=[Phase.generate]))


def raised(function, *arguments):
    with pytest.raises(eja.EjacheckError) as caught:
        function(*arguments)
    return caught.value


def evaluated(code):
    """The stored lists give each object as the code that makes it."""
    return eval(code, {"eja": eja, "np": np, "drawn": drawn, "raised": raised})


def plain(value):
    """As JSON holds it. Floats stay floats and exact numbers become text, so the two differ."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [plain(each) for each in value]
    if isinstance(value, complex):
        return [value.real, value.imag]
    if isinstance(value, eja.Algebra):
        return plain({"table": value.table, "gram": value.gram})
    if value is None or isinstance(value, bool | float | str):
        return value
    assert isinstance(value, Real | slice) or type(value).__module__.startswith("sympy"), value
    return str(value)


def roughly(value):
    """What equals `value`, with its floats up to rounding."""
    if isinstance(value, dict):
        return {key: roughly(each) for key, each in value.items()}
    if isinstance(value, list):
        return [roughly(each) for each in value]
    return pytest.approx(value, rel=1e-9, abs=1e-9) if isinstance(value, float) else value


def missing_keys(old, new, path=""):
    if isinstance(old, list) and old and new:
        return missing_keys(old[0], new[0], f"{path}[0]")
    if not isinstance(old, dict):
        return []
    inner = (missing_keys(old[key], new[key], f"{path}.{key}") for key in old.keys() & new.keys())
    return [f"{path}.{key}" for key in old.keys() - new.keys()] + [k for ks in inner for k in ks]


# Programs


def starts_processes(page):
    return "sh" in dict(blocks(page))


@pytest.mark.parametrize("page", stored("manual/*.md", slow=starts_processes))
def test_the_programs_of_its_manual_run(page):
    as_its_user(page)
    for language, code in blocks(page):
        if language != "sh":
            run_block(language, code)
            continue
        for line in code.splitlines():
            command, status = line.split("  # status ")
            done = shell(command)
            assert done.returncode == int(status), done.stdout + done.stderr


@pytest.mark.parametrize(("name", "old"), listed("interface.json", "calls"))
def test_a_call_takes_the_arguments_that_it_took(name, old):
    """A name that ends in = could be given only by keyword."""
    function = public(name)
    if not old:
        assert callable(function)
        return
    now = {n: p for n, p in inspect.signature(function).parameters.items() if n != "self"}
    by_position = [each.strip("*") for each in old if not each.endswith("=") and "**" not in each]
    assert list(now)[: len(by_position)] == by_position
    assert all(now[each].kind is not now[each].KEYWORD_ONLY for each in by_position)
    assert all(each.kind is not each.POSITIONAL_ONLY for each in now.values())
    added = now.keys() - {each.strip("*=") for each in old}
    assert len(now) - len(added) == len(old)
    assert all(now[each].default is not now[each].empty for each in added)


@pytest.mark.parametrize(("name", "old"), listed("interface.json", "optional"))
def test_an_argument_that_could_be_left_out_still_can(name, old):
    now = inspect.signature(public(name)).parameters
    assert [each for each in old if now[each].default is now[each].empty] == []


@pytest.mark.parametrize(("name", "call"), listed("answers.json", "functions"))
def test_a_call_by_position_or_by_keyword_gives_what_it_gave(name, call):
    arguments = [(keyword, evaluated(code)) for keyword, code in call["arguments"].items()]
    for n in range(len(arguments) + 1):
        given, named = [value for _, value in arguments[:n]], dict(reversed(arguments[n:]))
        assert plain(public(name)(*given, **named)) == roughly(call["returns"]), list(named)


@pytest.mark.parametrize(("name", "call"), listed("answers.json", "known"))
def test_known_has_the_operations_that_it_had(name, call):
    answers = []

    @eja.law(x="any")
    def asks(V, x, known):
        arguments = {keyword: np.array(each)[()] for keyword, each in call["arguments"].items()}
        operation = getattr(known, name)
        answers.extend([operation(*arguments.values()), operation(**arguments)])
        return 1, 1

    library = eja.Library("mine", layout="scs", families=["real"], laws=[asks])
    case = read(next(HERE.glob("0.2/cases/own/trace_of_inverse-*")))
    declaration = {"name": "asks", "statement": "asks", "inputs": {"x": "any"}}
    eja.replay(library, case | {"law": "asks", "declaration": declaration})
    assert plain(answers[:2]) == roughly([call["returns"]] * 2)


@pytest.mark.parametrize(("words", "flags"), listed("interface.json", "flags"))
def test_every_flag_remains(cli, words, flags):
    shown = cli(*words.split(), "--help")
    assert shown.status == 0
    options = re.findall(r"^  (?:-\w, )?(--[\w-]+)", shown.out, re.MULTILINE)
    assert set(flags) <= set(options)


@pytest.mark.parametrize(("kind", "flags"), listed("interface.json", "pytest"))
def test_every_flag_and_marker_of_the_plugin_remains(pytestconfig, kind, flags):
    for flag in flags:
        if kind == "markers":
            assert any(line.startswith(f"{flag}:") for line in pytestconfig.getini("markers"))
        else:
            assert pytestconfig.getoption(flag, "missing") != "missing", flag


@pytest.mark.parametrize("interface", stored("interface.json"))
def test_every_law_remains(cli, interface):
    old, new = read(interface), json.loads(cli("laws", "--json").out)
    assert set(old["laws"]) <= set(new["laws"])
    assert missing_keys(old.get("keys", {}).get("laws"), new) == []


@pytest.mark.parametrize(("name", "old"), listed("interface.json", "layouts"))
def test_a_layout_writes_each_block_as_it_did(name, old):
    for block in old:
        V, X = evaluated(block["algebra"]), evaluated(block["element"])
        assert plain(eja.pack(V, X, name)) == roughly(block["packed"])
        assert np.allclose(np.array(eja.unpack(V, block["packed"], name), dtype=complex), X)


@pytest.mark.parametrize(("name", "choices"), listed("interface.json", "choices"))
def test_an_option_takes_the_names_that_it_took(name, choices):
    """The name is a call, with a place for the choice."""
    for choice in choices:
        made = evaluated(name.format(repr(choice)))
        if not isinstance(made, eja.Library):
            made.validate()  # a strategy looks at its arguments only now


# Imports


def imported(module, name):
    names = {}
    exec(f"from {module} import {name}", names)
    return names[name]


@pytest.mark.parametrize(("module", "names"), listed("modules.json", "names"))
def test_a_name_can_be_imported_from_where_it_lived(module, names):
    for name in names:
        assert imported(module, name.rpartition(".")[2]) is public(name), name


@pytest.mark.parametrize(("module", "classes"), listed("modules.json", "classes"))
def test_the_class_of_a_result_can_be_imported_from_where_it_lived(module, classes):
    for name, code in classes.items():
        assert isinstance(evaluated(code), imported(module, name)), name


@pytest.mark.parametrize(("module", "names"), listed("modules.json", "shown"))
def test_the_imports_that_it_showed_work(module, names):
    for name in names:
        assert imported(module, name) is getattr(import_module(module), name)


@pytest.mark.parametrize("modules", stored("modules.json"))
def test_a_star_import_gives_the_names_that_it_gave(modules):
    names = {}
    exec("from ejacheck import *", names)
    assert set(read(modules)["names"]["ejacheck"]) <= set(names)


# Pickles


@pytest.mark.parametrize("file", stored("pickles/*.pickle"))
def test_a_pickle_loads_and_works_as_it_did(file, monkeypatch):
    """Both releases pickled the objects of one file, as far as each could make them."""
    monkeypatch.syspath_prepend(HERE / "0.2")  # a pickled library names its user's functions
    monkeypatch.delitem(sys.modules, "objects", raising=False)
    make, use = import_module("objects").OBJECTS[file.stem]
    loaded = pickle.loads(file.read_bytes())
    expected = read(HERE / "0.2/pickles/uses.json")[file.stem]
    if file.stem == "table_irrational" and loaded.irrational:  # 0.2 kept 1 + √2, now exact
        expected[expected.index("float")] = "exact"
    assert plain(use(loaded)) == roughly(expected)
    assert type(loaded) is type(make())
    if isinstance(loaded, eja.Algebra | eja.Block | eja.Factor) and "float" not in file.stem:
        assert loaded == make()
        assert hash(loaded) == hash(make())
    assert type(pickle.loads(pickle.dumps(loaded))) is type(loaded)


@pytest.mark.parametrize("file", stored("names.pickle"))
def test_a_pickled_function_or_class_is_the_one_of_today(file):
    loaded = pickle.loads(file.read_bytes())
    assert set(loaded) >= set(read(file.with_name("modules.json"))["names"]["ejacheck"])
    assert [name for name, value in loaded.items() if value is not public(name)] == []


# Saved cases and generated tests


def of_a_user(cases):
    return cases.name != "ejacheck"


def laws_of(cases):
    return {read(file)["law"] for file in cases.iterdir()}


def test_release_0_2_saved_a_case_of_every_law():
    saved = set().union(*map(laws_of, HERE.glob("0.2/cases/*")))
    assert saved == {*read(HERE / "0.2/interface.json")["laws"], "trace_of_inverse", "mine.linear"}


@pytest.mark.parametrize("cases", stored("cases/*", slow=lambda p: folder_of(p).name != "0.1"))
def test_saved_cases_fail_until_the_library_is_mended(cli, cases):
    """ejacheck's own cases are of operations that no user gives, and it is mended already."""
    as_its_user(cases)
    laws, outcomes = laws_of(cases), [(0, "held")]
    arguments = ["replay", cases, "--jobs", 1, "--json"]
    if of_a_user(cases):
        arguments += ["--library", f"cones.py:{cases.name}"]
        outcomes.insert(0, (1, "failed"))
    for status, state in outcomes:
        report = json.loads(cli(*arguments).out)
        assert (report["status"], report["problems"]) == (status, [])
        assert {law: report["laws"][law]["state"] for law in laws} == dict.fromkeys(laws, state)
        Path("mended").touch()


def fail_until_mended(cases, checks):
    """`checks()` loads the library, and returns a function for each of the cases."""
    as_its_user(cases)
    reason = "expected" if cases.name in ("own", "solver") else "not yet|no derivative"
    for check in checks() if of_a_user(cases) else ():
        with pytest.raises(eja.LawFailure, match=reason):
            check()
    Path("mended").touch()
    mended = checks()
    assert len(mended) == len(list(cases.iterdir()))
    for check in mended:
        check()


@pytest.mark.parametrize("cases", stored("cases/*"))
def test_saved_cases_replay_from_python(cases):
    def replays():
        library = eja.load_library(f"cones.py:{cases.name}" if of_a_user(cases) else None)
        return [lambda file=file: eja.replay(library, file) for file in sorted(cases.iterdir())]

    fail_until_mended(cases, replays)


@pytest.mark.parametrize("cases", stored("cases/*"))
def test_generated_tests_fail_until_the_library_is_mended(cases):
    def generated():
        names = runpy.run_path(str(folder_of(cases) / f"generated_{cases.name}.py.txt"))
        return [function for name, function in names.items() if name.startswith("test_")]

    fail_until_mended(cases, generated)


@pytest.mark.parametrize("file", stored("cbf/*.cbf"))
def test_a_saved_program_is_written_as_the_same_cbf(cli, file):
    def words(text):
        found = re.sub(r"(?m)^#.*", "", text).split()
        return [float(word) if re.match(r"-?\d", word) else word for word in found]

    new = cli("generate", "cbf", folder_of(file) / "cases/solver" / f"{file.stem}.json")
    assert words(new.out) == roughly(words(file.read_text()))


# Tables and standard forms


@pytest.mark.parametrize("file", stored("verdicts/*.json"))
def test_a_table_gets_the_verdict_that_it_got(cli, file):
    old, [table] = read(file), folder_of(file).glob(f"{file.stem}.*")
    flags = ["--json", "--charpoly", "--element", "1,2,3"]
    flags += ["--standard-form"] if "standard_form" in old else []
    new = json.loads(cli("check", table, *flags).out)
    assert missing_keys(old, new) == []
    same = ["dim", "arithmetic", "euclidean", "axioms", "rank", "factors", "repairs"]
    same += ["unit", "charpoly", "charpoly_terms"] if old["arithmetic"] == "exact" else []
    assert {key: new.get(key) for key in same} == {key: old.get(key) for key in same}


@pytest.mark.parametrize(
    "file", [*stored("exact.json"), *stored("floats.json"), *stored("roots_saved.json")]
)
def test_a_table_is_saved_again_as_it_was(file):
    eja.save(eja.load(file), "again.json")
    assert Path("again.json").read_text() == file.read_text()


@pytest.mark.parametrize("file", stored("grids/*"))
def test_a_grid_reads_back_as_its_table(file):
    assert np.array_equal(eja.load(file).table, eja.load(folder_of(file) / "exact.json").table)


@pytest.mark.parametrize("file", stored("forms/*"))
def test_a_standard_form_still_fits_its_table_and_keeps_its_keys(cli, file):
    """Its basis refers to the standard coordinates, so those may never change."""

    def opened(path):
        if path.suffix == ".json":
            return read(path)
        with np.load(path) as arrays:
            return {key: arrays[key].tolist() for key in arrays}

    [table], again = folder_of(file).glob(f"{file.stem}.*"), Path(file.name)
    assert cli("check", table, "--save-form", again).status == 0
    old, new = opened(file), opened(again)
    assert {key: np.shape(new.get(key)) for key in old} == {key: np.shape(old[key]) for key in old}
    same = old.keys() - {"basis", "inverse", "residual", "central_idempotents"}
    assert {key: new[key] for key in same} == {key: old[key] for key in same}
    V = eja.load(table)
    standard = eja.standard_form(V).algebra.table.astype(float)
    assert np.allclose(V.change_basis(old["basis"]).table.astype(float), standard)


# Vectors


def vectors(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.mark.parametrize("file", stored("vectors/*.jsonl"))
def test_vectors_keep_their_keys_and_encodings(cli, file):
    old = {each["law"]: each for each in vectors(file.read_text())}
    laws = [word for law in old for word in ("--law", law)]
    written = cli(
        "generate", "vectors", "--layout", file.stem, "--max-dim", 4, "--examples", 8, *laws
    )
    new = {each["law"]: each for each in vectors(written.out)}
    assert missing_keys(old, new) == []
    for key in "format", "layout", "operation", "compare":
        assert {law: new[law][key] for law in old} == {law: old[law][key] for law in old}


@pytest.mark.parametrize("file", stored("vectors/table.jsonl"))
def test_the_functions_pass_its_vectors(file):
    for vector in vectors(file.read_text()):
        V = eja.Algebra.from_table(vector["table"], vector["gram"])
        name, expected = vector["operation"], vector["expected"]
        function = getattr(eja, name, None) or getattr(eja.Algebra, name)
        got = np.array(function(V, **vector["inputs"]), dtype=float)
        expected = np.array(np.inf if expected is None else expected, dtype=float)
        if vector["compare"] == "sorted":
            got = np.sort(got)
        if vector["compare"] == "reciprocal":
            got, expected = 1 / got, 1 / expected
        assert got.shape == expected.shape, vector["law"]
        assert np.all(abs(got - expected) <= vector.get("tolerance", 0)), vector["law"]


# Checkpoints and reports

COMMANDS = {
    "run": "run",
    "fuzz": "fuzz exact.json",
    "packed": "run --library cones.py:packed",
    "solver": "run --library cones.py:solver",
    "own": "run --library cones.py:own",
}


def is_long(run):
    return folder_of(run).name != "0.1" and run.name != "run"


@pytest.mark.parametrize("run", stored("runs/*", slow=is_long))
def test_a_checkpoint_resumes_and_the_report_keeps_its_keys(cli, run):
    as_its_user(run)
    shutil.copytree(run, "reports")
    old = read(run / "report.json")
    flags = "--resume", "--examples", 30, "--jobs", 1, "--shrink-time", "1s", "--json"
    new = json.loads(cli(*COMMANDS[run.name].split(), *flags).out)
    assert (new["status"], new["seed"], new["examples"]) == (old["status"], 1, 30)
    assert missing_keys(old, new) == []
    assert not any("started again" in note for note in new["notes"])
    for law, each in old["laws"].items():
        assert all(new["laws"][law][count] >= each[count] for count in ("passed", "failed")), law
    assert {each["law"] for each in old["failures"]} <= {each["law"] for each in new["failures"]}

    assert list(Path("reports").glob("ejacheck-*")) == []  # it knew the old files for its own
    if (run / "junit.xml").exists():
        then, now = (
            {each.get("name") for each in ElementTree.parse(folder / "junit.xml").iter("testcase")}
            for folder in (run, Path("reports"))
        )
        assert then
        assert then <= now
