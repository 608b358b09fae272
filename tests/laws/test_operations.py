"""An operation is known in several places. Each test names the operation that one of them lacks."""

import re
from dataclasses import replace
from importlib import import_module
from pkgutil import iter_modules
from typing import get_args, get_type_hints

import pytest
from manual import ROOT, operations

import ejacheck as eja
from ejacheck import laws
from ejacheck.harness.view import AlgebraView
from ejacheck.laws import LAWS, OPERATIONS, TOPICS
from ejacheck.libraries.builtin import BUILTIN
from ejacheck.libraries.operations import Operations
from ejacheck.libraries.own.known import LayoutOracle

# Those that a library of any layout may offer, but a whole solver, which ejacheck is not.
GENERAL = [name for name, each in OPERATIONS.items() if not (each.table_only or each.standalone)]
KEYWORDS = get_type_hints(Operations)


@pytest.mark.parametrize("module", [each.name for each in iter_modules(laws.__path__)])
def test_a_topic_is_in_the_catalogue(module):
    topic = getattr(import_module(f"ejacheck.laws.{module}"), "topic", None)
    assert topic is None or topic in TOPICS, "add it to TOPICS in laws/__init__.py"


@pytest.mark.parametrize("name", OPERATIONS)
def test_it_has_a_law_that_needs_no_other_operation(name):
    assert any(law.operations == [name] for law in LAWS.values())


@pytest.mark.parametrize("name", OPERATIONS)
def test_it_is_a_typed_keyword_of_library(name):
    assert name in KEYWORDS, "add it to Operations in libraries/operations.py"
    hint = KEYWORDS[name]
    function = hint if OPERATIONS[name].table_only else get_args(hint)[0]
    assert len(get_args(function)[0]) == 1 + len(OPERATIONS[name].parameters)


@pytest.mark.parametrize("name", [name for name, each in OPERATIONS.items() if not each.standalone])
def test_ejacheck_has_its_own(name):
    assert name in BUILTIN.operations, "add it to BUILTIN in libraries/builtin.py"


@pytest.mark.parametrize("name", GENERAL)
def test_known_has_it(name):
    known = LayoutOracle(AlgebraView(BUILTIN, eja.spin(2)), [])
    assert name in dir(known), "add it to harness/oracles/operations.py"


@pytest.mark.parametrize("name", GENERAL)
def test_it_is_exported(name):
    assert name in eja.__all__, "add it to functions/, and to _HOMES in __init__.py"


@pytest.mark.parametrize("name", GENERAL)
def test_editors_know_the_export(name):
    assert f" as {name}\n" in (ROOT / "ejacheck/__init__.pyi").read_text(), "add it to the stub"


@pytest.mark.parametrize("name", [name for name, each in OPERATIONS.items() if not each.table_only])
def test_it_has_a_row_in_the_manual(name):
    assert name in operations(), "add it to the table in docs/libraries.md"


@pytest.mark.parametrize("name", GENERAL)
def test_it_is_among_the_functions_of_the_manual(name):
    assert f"`{name}`" in (ROOT / "docs/python.md").read_text(), "add it to docs/python.md"


def test_no_place_has_an_operation_that_no_law_needs():
    assert {*KEYWORDS, *BUILTIN.operations, *operations()} == set(OPERATIONS)


def test_laws_that_say_the_same_share_a_row_of_the_table(cli):
    def rows(pattern):
        lines = cli("laws", pattern, "--markdown").out.splitlines()[2:]
        return [line.strip("| ").split(" | ")[::2] for line in lines]

    assert rows("batch.*_map") == [["`batch.OPERATION`", "one of exp_map, log_map"]]
    assert rows("batch.det") == [["`batch.det`", "det"]]
    assert rows("solve*.value") == [
        ["`solve.value`, `solve_sequence.value`", "solve; solve_sequence"]
    ]


def test_the_table_names_every_law_and_so_does_the_plain_list(cli):
    named = []
    for row in cli("laws", "--markdown").out.splitlines()[2:]:
        needs = row.rpartition("| one of ")[2].strip(" |").split(", ")
        for name in re.findall("`(.+?)`", row.split(" | ")[0]):
            named += {name.replace("OPERATION", operation) for operation in needs}
    assert sorted(named) == sorted(LAWS)
    assert [line.split()[0] for line in cli("laws").out.splitlines()] == list(LAWS)


def test_bars_in_a_statement_do_not_break_the_table_of_laws(cli, monkeypatch):
    law = replace(LAWS["functions.trace"], statement="|x| = Σ |λᵢ|cᵢ")
    monkeypatch.setitem(LAWS, law.name, law)
    row = cli("laws", law.name, "--markdown").out.splitlines()[-1]
    cells = [cell.strip() for cell in re.split(r"(?<!\\)\|", row)[1:-1]]
    assert cells == ["`functions.trace`", r"\|x\| = Σ \|λᵢ\|cᵢ", "trace"]
