"""The commands of docs/ci.md run on a tiny library, and end as the page says they do."""

import json
import re
from pathlib import Path

import pytest
from manual import ROOT, blocks, shell

BLOCKS = dict(blocks(ROOT / "docs/ci.md"))
ON_A_PULL_REQUEST, NIGHTLY = re.findall(r"run: (pytest .*)", BLOCKS["yaml"])
RECORD, GENERATE = BLOCKS["sh"].splitlines()

MODULE = """
import ejacheck as eja

def trace(V, X):
    if len(X) == 1:
        raise ValueError("too small")
    return X.trace()

@eja.law(x="any")
def idle(V, x):
    eja.assume(False)

mine = eja.Library("mine", families=["real"], {options})

@eja.parametrize_with_laws(mine)
def test_laws(law):
    law.check()
"""


@pytest.fixture(autouse=True)
def _project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("GITHUB_RUN_ID", "21987654321")
    Path("tests").mkdir()


def declare(options):
    Path("tests/test_mine.py").write_text(MODULE.format(options=options))


def briefly(command):
    """The last of two like flags holds."""
    return shell(f"{command} --ejacheck-examples 60")


@pytest.mark.slow
def test_a_baseline_makes_both_runs_of_the_workflow_green():
    declare("trace=trace")
    assert briefly(RECORD).returncode == 1
    assert list(Path("reports/failures").glob("*.json"))
    assert shell(GENERATE).returncode == 0

    declare('trace=trace, baseline="known.json"')
    for command, seed in (ON_A_PULL_REQUEST, 0), (NIGHTLY, 21987654321):
        done = briefly(command)
        assert done.returncode == 0, done.stdout + done.stderr
        assert json.loads(Path("reports/report.json").read_text())["seed"] == seed
    assert Path("reports/report.html").exists()
    assert Path("reports/junit.xml").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("outcome", "options"),
    [("incomplete", "laws=[idle]"), ("could not be loaded", "misspelt=trace")],
)
def test_the_exit_statuses_are_those_of_the_table(cli, outcome, options):
    row = re.search(rf"{outcome}.* \| (\d) \| (\d) \|", (ROOT / "docs/ci.md").read_text())
    declare(options)
    assert briefly(ON_A_PULL_REQUEST).returncode == int(row[1])
    run = cli("run", "--library", "tests/test_mine.py", "--examples", 10, "--jobs", 1)
    assert run.status == int(row[2])
