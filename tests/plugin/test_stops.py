"""pytest-timeout and pytest.exit end a test. Neither is an exception of the library's."""

import json
import shutil
import signal
from pathlib import Path

import pytest
from processes import report

import ejacheck as eja

pytest.importorskip("pytest_timeout")
slow = pytest.mark.slow
BOTH_WAYS = pytest.mark.parametrize("how", ["-n0", "--ejacheck-isolate"])

# The alarm is brought forward once the library hangs, so that no test depends on the machine's
# speed. A library in a worker signals pytest's process for it.
HEAD = """
import os, signal, time
import pytest
import ejacheck as eja

PYTEST = int(os.environ.setdefault("PID_OF_PYTEST", str(os.getpid())))

def hang():
    time.sleep(0.6)
    os.kill(PYTEST, signal.SIGALRM)
    time.sleep(1000)
"""
TAIL = """
mine = eja.Library("mine", families="real", max_size=3, trace=trace, det=det, {options})

@eja.parametrize_with_laws(mine, {cases}, laws=["functions.trace", "functions.det"], examples=10)
def test_laws(law):
    law.check()
"""
SOUND_DET = "def det(V, X):\n    import numpy\n    return numpy.linalg.det(X)\n"
WRONG_DET = "def det(V, X): return 1e9\n"
HANGS = "def trace(V, X): hang()\n"


@pytest.fixture
def session(pytester, monkeypatch):
    monkeypatch.delenv("PID_OF_PYTEST", raising=False)

    def run(code, *arguments, det=SOUND_DET, options="", cases=None):
        tail = TAIL.format(options=options, cases=repr(cases))
        pytester.makepyfile(test_mine=HEAD + det + code + tail)
        return pytester.runpytest_subprocess("--timeout=500", *arguments, timeout=100)

    return run


def assert_timed_out(result):
    result.stdout.fnmatch_lines(["E *Failed: Timeout*"])
    assert (result.ret, report()["status"]) == (1, 2)
    assert "raised" not in json.dumps(report()["failures"])


@slow
@BOTH_WAYS
def test_a_hang_ends_as_a_timeout_and_the_next_law_runs(session, how):
    result = session(HANGS, how)
    assert_timed_out(result)
    result.assert_outcomes(failed=1, passed=1)
    result.stdout.fnmatch_lines(["E *trace had been running*its input is saved as*"])
    assert report()["failures"] == []
    assert Path(report()["unfinished"]["file"]).is_file()


@slow
@BOTH_WAYS
def test_a_timeout_while_shrinking_keeps_the_failure(session, how):
    code = "def trace(V, X): return hang() if len(X) == 1 and not X.any() else X.trace() + 1\n"
    result = session(code, how)
    assert_timed_out(result)
    result.stdout.fnmatch_lines(["E *FAILED functions.trace*"])
    (failure,) = report()["failures"]
    assert (failure["kind"], Path(failure["file"]).is_file()) == ("wrong value", True)
    case = json.loads(Path(report()["unfinished"]["file"]).read_text())
    assert case["inputs"]["x"]["coordinates"] == [0]


@slow
@pytest.mark.parametrize("then", ["return 0", "raise RuntimeError", "time.sleep(1000)"])
def test_a_library_cannot_swallow_the_timeout(session, then):
    assert_timed_out(session(f"def trace(V, X):\n    try: hang()\n    except: {then}\n"))
    assert report()["failures"] == []


@slow
def test_a_timeout_is_not_the_failure_that_was_expected(session):
    assert_timed_out(session(HANGS, options="expected_failures={'functions.trace': 'known'}"))


@slow
@BOTH_WAYS
def test_a_saved_case_that_times_out_does_not_answer_for_the_next(session, how):
    session(HANGS, "-k", "det", det=WRONG_DET)
    session(HANGS, "-k", "trace")
    Path("cases").mkdir()
    for file in Path("reports/failures").iterdir():
        shutil.copy(file, Path("cases", ("a-" if "trace" in file.name else "b-") + file.name))
    result = session(HANGS, how, "-k", "case-", "-v", cases="cases")
    assert_timed_out(result)
    result.stdout.fnmatch_lines(["*case-a-* FAILED*", "*case-b-* PASSED*"])
    assert result.parseoutcomes()["failed"] == 1


@slow
def test_the_thread_method_is_no_crash_of_the_library(session):
    code = "def trace(V, X): time.sleep(1000)\n"
    result = session(code, "--timeout=5", "--timeout-method=thread", "-k", "trace")
    assert result.ret == 1
    result.stderr.fnmatch_lines(["*trace had been running*its input is saved as*"])
    assert "run crashed" not in session(code, "-k", "det").stdout.str()


@slow
def test_pytest_exit_ends_the_session_but_not_as_a_pass(session):
    result = session("def trace(V, X): pytest.exit('enough', returncode=0)\n")
    assert (result.ret, report()["failures"]) == (1, [])
    assert report()["problems"] == ["functions.trace was stopped: enough"]


@slow
@BOTH_WAYS
@pytest.mark.parametrize("call", ["fail", "skip", "xfail"])
def test_a_library_or_a_law_that_calls_pytest_itself_fails(session, how, call):
    code = f"""
def trace(V, X): pytest.{call}("Timeout (>1.0s) from pytest-timeout.")

@eja.law(x="any")
def own(V, x): pytest.{call}("no")

@eja.parametrize_with_laws(eja.Library("own", laws=[own]), examples=2)
def test_own(law):
    law.check()
"""
    result = session(code, how, "--ejacheck-shrink-time=0.1s")
    result.assert_outcomes(failed=2, passed=1)
    assert report("reports/mine")["status"] == report("reports/own")["status"] == 1


@pytest.fixture
def on_alarm():
    """Gives a function that installs a handler."""
    before = signal.getsignal(signal.SIGALRM)
    yield lambda handler: signal.signal(signal.SIGALRM, handler)
    signal.signal(signal.SIGALRM, before)


def ring():
    signal.raise_signal(signal.SIGALRM)


def test_a_generated_test_times_out_too(on_alarm):
    on_alarm(lambda *_: pytest.fail("Timeout"))
    mine = eja.Library("mine", rank=lambda V: ring())
    algebra = {"algebra": {"blocks": [["real", 2]]}, "basis": None}
    with pytest.raises(pytest.fail.Exception, match=r"^Timeout$"):
        eja.replay(mine, {"format": 1, "law": "rank.known", "library": "", "inputs": {}, **algebra})
    with pytest.raises(pytest.fail.Exception, match=r"^Timeout$"):
        eja.expect(mine, "rank", eja.real_symmetric(2), returns=2)
    assert signal.getitimer(signal.ITIMER_REAL) == (0, 0)


def test_a_library_may_use_the_alarm_for_itself(on_alarm):
    def rank(V):
        try:
            ring()
        except ZeroDivisionError:
            return 2

    on_alarm(lambda *_: 1 / 0)
    eja.expect(eja.Library("mine", rank=rank), "rank", eja.real_symmetric(2), returns=2)


@slow
def test_a_run_that_is_killed_leaves_the_failures_of_its_finished_laws(pytester):
    killing = "def det(V, X): os.kill(PYTEST, signal.SIGTERM)\ndef trace(V, X): return 1e9\n"
    pytester.makepyfile(test_mine=HEAD + killing + TAIL.format(options="", cases="None"))
    assert pytester.runpytest_subprocess().ret == -signal.SIGTERM
    assert report()["interrupted"]
    assert {each["law"] for each in report()["failures"]} == {"functions.trace"}


@slow
def test_outside_xdist_a_keeper_that_started_early_confirms_the_failure(pytester, monkeypatch):
    monkeypatch.delenv("PYTEST_XDIST_WORKER", raising=False)
    source = "def trace(V, X): return X.trace()\n" + WRONG_DET
    pytester.makepyfile(test_mine=HEAD + source + TAIL.format(options="", cases="None"))
    assert pytester.runpytest_subprocess().ret == 1
    assert {each["reproducible"] for each in report()["failures"]} == {True}
