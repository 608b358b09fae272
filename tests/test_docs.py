"""The manual's examples run, and print what it says they print.

In a console block, `...` stands for any lines. Of the figures of a random run, only the number
of laws is compared. The findings, and blocks that are marked `py`, need heavy packages and run
with those.
"""

import doctest
import re
from inspect import signature

import pytest
from faults import field, hard_programs, planted, shapes, solvers
from manual import FINDINGS, ROOT, blocks, findings, run_block, shell

import ejacheck as eja
from ejacheck.libraries.builtin import BUILTIN
from ejacheck.run.engine import hints
from ejacheck.run.engine.summary import LibrarySummary

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
LONG = {"README.md", "baselines.md", "fuzzing.md", "programs.md", "tutorial.md"}
RUNNABLE = [
    pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in LONG))
    for page in PAGES
    if {"python", "pycon", "console"} & dict(blocks(page)).keys()
]


def without_figures(text):
    return re.sub(r"[0-9a-f]{10}|(?<= )\d[\d,.e+-]*+(?! laws)", "N", text)


def run_console(session):
    for step in session.split("$ ")[1:]:
        command, expected = step.split("\n", 1)
        command = re.sub(r'make run ARGS="(.*)"', r"ejacheck run \1", command)
        done = shell(command)
        got = done.stdout
        if re.match("pytest|ejacheck (run|fuzz|replay)", command):
            got, expected = without_figures(got), without_figures(expected)
        flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
        assert doctest.OutputChecker().check_output(expected, got, flags), done.stdout + done.stderr


@pytest.mark.parametrize("page", RUNNABLE)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for language, code in blocks(page):
        if language == "console":
            run_console(code)
        else:
            run_block(language, code)


def test_the_law_reference_is_the_catalogue(cli):
    assert (ROOT / "docs/laws.md").read_text().endswith(cli("laws", "--markdown").out)


WORDS = [
    "zero",
    "one",
    "two",
    "three",
    "four",
    "five",
    "six",
    "seven",
    "eight",
    "nine",
    "ten",
    "eleven",
    "twelve",
]
SOLVER_ADAPTERS = list(ROOT.glob("examples/solvers/test_*.py"))


@pytest.mark.parametrize(
    ("page", "phrase", "count"),
    [
        ("README.md", r"all (\w+) \[planted faults", len(planted.FAULTS)),
        ("README.md", r"for (\w+) solvers", len(SOLVER_ADAPTERS)),
        (
            "README.md",
            r"stops at dimension (\w+)",
            signature(eja.Algebra.generated_by).parameters["max_dim"].default,
        ),
        ("docs/evidence.md", r"Of (\w+) faults", len(planted.FAULTS)),
        ("docs/evidence.md", r"(\w+) that copy", len(field.FIELD)),
        ("docs/evidence.md", r"(\w+) round a sound solver", len(solvers.FAULTS)),
        ("docs/evidence.md", r"(\w+) that need a hard program", len(hard_programs.HARD_FAULTS)),
        ("docs/evidence.md", r"(\w+) that need a shape", len(shapes.TESTS)),
        ("docs/failures.md", r"break none of (\w+)", hints.CONFIRMATIONS),
        ("docs/performance.md", r"all (\w+) laws", len(LibrarySummary.of(BUILTIN).runnable)),
    ],
)
def test_a_count_that_the_manual_states_is_true(page, phrase, count):
    stated = re.findall(phrase, " ".join((ROOT / page).read_text().split()))
    assert {WORDS.index(each) if each in WORDS else int(each) for each in stated} == {count}


def test_the_manual_describes_every_export_and_the_stub_lists_them():
    manual = "".join(page.read_text() for page in PAGES)
    assert [name for name in eja.__all__ if not re.search(rf"[`.]{name}\b", manual)] == []
    stub = (ROOT / "ejacheck/__init__.pyi").read_text()
    assert sorted(re.findall(r" as (\w+)", stub)) == eja.__all__
    assert all(getattr(eja, name) for name in eja.__all__)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page", [*PAGES, FINDINGS, *ROOT.glob("[er]*/README.md")], ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), (name, anchor)


def test_every_finding_has_its_row():
    linked = set(re.findall(r"findings.md#([\w-]+)\)", (ROOT / "docs/findings.md").read_text()))
    assert linked == {heading.lower().replace(" ", "-") for heading in findings()}
