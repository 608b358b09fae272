import json
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from faults import textbook as tb
from helpers import shell_pytest

import ejacheck as eja

DATA = Path(__file__).parents[1] / "data"


@pytest.mark.slow
@pytest.mark.usefixtures("cones")
@pytest.mark.parametrize(("library", "tests"), [("faulty", 1), ("unconjugated", 2)])
def test_a_generated_test_fails_until_the_fault_is_mended(cli, library, tests):
    given = ["--library", f"cones.py:{library}"]
    cli("run", "--examples", 100, "--seed", 1, *given)
    module = cli("generate", "test", "reports/failures", *given).out
    Path("test_generated.py").write_text(module)
    shutil.rmtree("reports")
    assert "    expected = " in module
    assert shell_pytest("test_generated.py").startswith(f"{tests} failed in")
    Path("mended").touch()
    assert shell_pytest("test_generated.py").startswith(f"{tests} passed in")


def test_the_corpus_makes_a_passing_module(cli):
    Path("test_generated.py").write_text(cli("generate", "test", DATA.parent / "corpus").out)
    cases = len(list((DATA.parent / "corpus").glob("*.json")))
    assert shell_pytest("test_generated.py").startswith(f"{cases} passed in")


def read(text, *flags):
    command = [sys.executable, DATA / "read_vectors.py", *flags]
    return json.loads(
        subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    )


@pytest.mark.slow
@pytest.mark.parametrize("layout", ["scs", "clarabel", "cvxopt", "matrix", "table"])
def test_vectors_satisfy_a_reader_that_knows_only_the_format(cli, layout):
    families = [] if layout == "table" else ["--families", "spin,real"]
    text = cli("generate", "vectors", "--layout", layout, "--examples", 40, *families).out
    outcome = read(text)
    assert outcome["checked"] >= 80
    assert outcome["wrong"] == 0
    assert read(text, "--float32")["wrong"] > outcome["checked"] / 10


def test_vectors_follow_the_seed(cli):
    first, again, other = (
        cli("generate", "vectors", "--examples", 5, "--seed", s).out for s in (1, 1, 2)
    )
    assert first == again != other


def test_the_frozen_vectors_still_read(cli):
    frozen = (DATA / "format-1" / "vectors.jsonl").read_text()
    now = json.loads(cli("generate", "vectors", "--examples", 1).out.splitlines()[0])
    assert read(frozen)["wrong"] == 0 < read(frozen)["checked"]
    assert now.keys() >= json.loads(frozen.splitlines()[0]).keys()


SMOOTH = "power inverse_sqrt geodesic geodesic_distance exp_map log_map transport"
SMOOTH += " project_derivative sqrt_derivative log_derivative exp_derivative"
MAKERS = {"spin": eja.spin, "real": eja.real_symmetric}


@pytest.mark.parametrize("layout", ["scs", "clarabel", "matrix"])
def test_vectors_of_derivatives_and_geodesics_hold_for_the_textbook(cli, layout):
    options = "--layout", layout, "--examples", 25, "--families", "spin,real"
    operations, checked = tb.operations(layout), Counter()
    for line in map(json.loads, cli("generate", "vectors", *options).out.splitlines()):
        if (name := line["operation"]) in SMOOTH.split():
            V = eja.direct_sum(*(MAKERS[b["family"]](b["size"]) for b in line["blocks"]))
            got = operations[name](V, *(np.array(x)[()] for x in line["inputs"].values()))
            assert np.all(abs(got - np.array(line["expected"])) <= line["tolerance"]), line
            checked[name] += 1
    assert min(checked[name] for name in SMOOTH.split()) >= 10
