"""What a library writes to standard error goes to a file, and a failure shows its last lines."""

import subprocess
import sys
from pathlib import Path

import pytest
from faults.guarded import declare
from processes import eventually, report, started


def run(cli, keywords):
    declare(keywords)
    return cli("run", "--library", "lib.py", "--seed", 1, "--examples", 60)


def shown():
    (failure,) = report()["failures"]
    labels, texts = zip(*failure["lines"], strict=True)
    return list(texts[labels.index("stderr") :])


@pytest.mark.slow
def test_a_panic_fills_the_file_and_not_the_terminal(cli):
    done = run(cli, "trace=panicking")
    assert shown() == [*(f"frame {k}" for k in range(193, 200)), "panicked at lib.rs"]
    assert "frame 0" not in done.out + done.err
    assert Path("reports/stderr.log").read_text().count("frame 0\n") >= 5
    assert "note: reports/stderr.log has" in done.out
    assert "stderr.log" not in run(cli, "trace=trace").out
    assert not Path("reports/stderr.log").exists()


@pytest.mark.slow
def test_a_crash_shows_only_what_its_own_call_wrote(cli):
    run(cli, "trace=aborting")
    assert shown() == ["order 1"]


@pytest.mark.slow
def test_a_log_that_is_not_ours_is_left_alone(cli):
    Path("reports").mkdir()
    Path("reports/stderr.log").write_text("mine")
    run(cli, "trace=panicking")
    assert Path("reports/stderr.log").read_text() == "mine"
    assert "panicked" in Path("reports/ejacheck-stderr.log").read_text()


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--ejacheck-isolate"]])
def test_pytest_does_not_print_it_all_and_names_the_failure_at_once(cli, flags):
    declare("trace=panicking")
    command = [sys.executable, "-m", "pytest", "-q", "lib.py", *flags]
    done = subprocess.run(command, capture_output=True, text=True)
    assert shown()[-1] == "panicked at lib.rs"
    assert "frame 0" not in done.stdout + done.stderr
    assert "frame 0" in Path("reports/stderr.log").read_text()
    assert "ejacheck: found functions.trace (error)" in done.stderr


@pytest.mark.slow
def test_a_failure_is_named_while_its_batch_is_still_under_way(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wait = "lambda V, X: (Path('waiting').touch(), __import__('time').sleep(600))"
    declare(f"trace=lambda V, X: 1 + trace(V, X) * 2, det={wait}")
    arguments = "run", "--library", "lib.py", "--seed", 1, "--examples", 1, "--timeout", "10m"
    with started(tmp_path, *arguments, until="waiting") as process:
        line = process.stderr.readline()
        process.terminate()
        eventually(lambda: process.poll() is not None)
    assert line.startswith("ejacheck: found functions.trace (")
