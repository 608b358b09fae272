"""The scripts behind the evidence still run, so that its figures can be taken again."""

import runpy
from pathlib import Path

import pytest
from faults.planted import FAULTS


def script(name):
    return runpy.run_path(str(Path(__file__).parents[1] / f"benchmarks/{name}.py"))


def test_both_searches_find_a_gross_fault():
    names, fault = script("detection"), FAULTS["charpoly_of_the_negative"]
    assert names["by_gaussians"](fault, 0) == names["by_ejacheck"](fault, 0) == 1


def test_the_verdicts_on_floats_are_counted(capsys):
    assert not script("floats")["main"](30)
    assert "| all |" in capsys.readouterr().out


@pytest.mark.slow
def test_a_sound_library_is_counted(capsys, monkeypatch):
    monkeypatch.setattr("sys.argv", ["soundness.py", "1", "table"])
    assert script("soundness")["main"]() == 0
    assert "| table | 100 |" in capsys.readouterr().out
