"""A red run says which failure matters, why, and where."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from faults import textbook as tb
from helpers import result_of, runner, tally_of
from processes import report

import ejacheck as eja
from ejacheck.laws import LAWS
from ejacheck.mathematics.algebra.element import Element
from ejacheck.run.campaigns.advice import wants_advice
from ejacheck.run.engine import places
from ejacheck.run.engine.grading import graded_trial

LIBRARY = """
import numpy as np
import ejacheck as eja

def project(V, X):
    values, U = np.linalg.eigh(X)
    P = U * np.maximum(values, 1e-12) @ U.conj().T
    return 1.5 * P if GROSS and len(X) == 3 and values[0] < 0 < values[1] else P

def distance(V, X):
    return np.linalg.norm(np.minimum(np.linalg.eigvalsh(X), 0))

def factor(X):
    if len(X) == 2:
        raise ValueError("no")
    return X

mine = eja.Library(
    "mine", families=["real", "complex"], project=project, distance=distance, OPTIONS
)
raising = eja.Library(
    "raising",
    families="real",
    trace=lambda V, X: factor(X).trace(),
    min_eigenvalue=lambda V, X: np.linalg.eigvalsh(factor(X))[0],
)
"""


def run(cli, name="mine", gross=True, options="", examples=200):
    Path("lib.py").write_text(LIBRARY.replace("GROSS", str(gross)).replace("OPTIONS", options))
    return cli("run", "--library", f"lib.py:{name}", "--seed", 1, "--examples", examples)


@pytest.mark.slow
def test_a_rare_gross_fault_comes_before_a_floor_and_identities_go_under_their_cause(cli):
    out = run(cli).out
    failures = report()["failures"]
    first = failures[0]
    assert (first["law"], first["severity"], first["algebra"]) == (
        "cone.projection",
        "wrong",
        "real(3)",
    )
    assert first["relative_error"] == pytest.approx(0.5)
    assert "only at order 3" in first["where"]
    assert list(dict.fromkeys(f["severity"] for f in failures)) == ["wrong", "scale"]
    assert {f["cause"] for f in failures} == {"project"}
    assert {f["law"] for f in failures} == {
        "cone.projection",
        "cone.moreau",
        "cone.distance_of_projection",
    }
    assert re.findall(r"\nFAILED ([a-z.]+)", out) == ["cone.projection"] * 2
    assert all(f["shrunk"] and f["file"] in out for f in failures)
    for each in failures:
        again = json.loads(cli("replay", each["file"], "--library", "lib.py:mine", "--json").out)
        assert [f["severity"] for f in again["failures"]] == [each["severity"]]
    worst = next(f["worst_seen"] for f in failures if f["severity"] == "scale")
    assert "worst seen" in out
    assert Path(worst["file"]).is_file()
    assert Path("reports/report.html").read_text().count('<svg class="plot"') == 3 + 1


@pytest.mark.slow
def test_the_option_that_is_named_for_a_guard_accepts_it(cli):
    run(cli, gross=False)
    guard = report()["failures"][0]
    assert guard["severity"] == "scale"
    assert any(claim.startswith("only below scale") for claim in guard["where"])
    option = guard["advice"][0].removesuffix(" would accept this")
    green = run(cli, gross=False, options=option, examples=1000)
    assert green.status == 0
    assert re.search(r"note: \d+ cases from earlier runs are still in reports/failures", green.out)
    assert run(cli, options=option).status == 1
    assert {f["severity"] for f in report()["failures"]} >= {"wrong"}


@pytest.mark.slow
def test_one_exception_through_two_operations_has_one_heading_and_its_traceback(cli):
    out = run(cli, "raising").out
    assert out.count("\nFAILED ") == 1
    assert re.search(r'traceback +File ".*lib.py", line \d+, in <lambda>', out)
    assert 'raise ValueError("no")' in out
    assert "ejacheck/harness" not in out
    assert [(f["severity"], f["group"]) for f in report()["failures"]] == [("error", 0)] * 2


def trace(spoil):
    right = tb.operations()["trace"]
    return eja.Library("spoilt", trace=lambda V, x: spoil(right(V, x), x))


def size(x):
    return abs(tb.eigenvalues(x)).max()


@pytest.mark.parametrize(
    ("spoil", "grades", "claims"),
    [
        (lambda t, x: t + size(x) * np.iscomplexobj(x), {"wrong"}, ["only on complex blocks"]),
        (lambda t, x: t + size(x) * (len(x) == 1), {"wrong"}, ["only at order 1"]),
        (lambda t, x: t + size(x) * (len(x) > 4), {"wrong"}, ["only from order 5 up"]),
        (lambda t, x: t * (size(x) >= 1e-9), {"scale"}, ["only below scale 1e-9"]),
        (lambda t, x: t * (size(x) < 1e9), {"scale"}, ["only from scale 1e9 up"]),
        (lambda t, x: t + 1e-9 * size(x), {"inaccurate"}, []),
        (lambda t, x: t if x.any() else np.nan, {"error"}, ["only at 0"]),
        (lambda t, x: t if x.any() else 1.0, {"wrong"}, ["only at 0"]),
        (lambda t, x: t + size(x), {"wrong"}, []),
    ],
)
def test_the_grade_and_the_place_are_those_of_the_fault(spoil, grades, claims):
    tally = tally_of(trace(spoil), 400)
    assert {failure.severity for failure in tally.failures.values()} == grades
    assert [places.where(tally, failure) for failure in tally.failures.values()] == [claims]


def test_no_place_is_claimed_that_the_case_shown_contradicts():
    tally = tally_of(trace(lambda t, x: t + size(x) * (len(x) > 4)), 200)
    (failure,) = tally.failures.values()
    failure.case = failure.case | {"algebra": {"blocks": [["real", 1]]}}
    assert places.where(tally, failure) == []


def test_a_membership_test_with_a_margin_is_a_guard_and_not_wrong():
    library = eja.Library("margin", in_cone=lambda V, x: tb.eigenvalues(x).min() >= -1e-7)
    assert {f.severity for f in tally_of(library, 800).failures.values()} == {"scale"}


def test_the_search_goes_from_near_the_tolerance_to_beyond_it():
    def trace(V, X):
        """Its error is a fifth of the tolerance at 1, and grows until the method changes at 4."""
        x = X[0, 0]
        return x + 16 * 9 * 2.0**-52 * x * (0.2 * x**3 if x < 4 else 0)

    library = eja.Library("near", families="real", max_size=1, trace=trace)
    view, law = runner(library).view(eja.real_symmetric(1)), LAWS["functions.trace"]
    one = {"x": Element.built([1.0], np.eye(1))}
    assert not graded_trial(view, law, one, search=False).failed
    found = graded_trial(view, law, one, search=True)
    assert found.severity == "inaccurate"
    assert 5 ** (1 / 3) < found.inputs["x"].greatest < 4


@pytest.mark.slow
@pytest.mark.parametrize(
    ("operation", "words"),
    [
        ("trace=np.trace", "trace=lambda V, x: f(x)"),
        ("product=lambda X, Y: X @ Y", "product=lambda V, x, y: f(x, y)"),
        ("inverse=lambda V, X: np.linalg.inv(X)", 'give families=["real", "complex"]'),
    ],
)
def test_a_slip_in_the_adapter_is_named(cli, operation, words):
    Path("lib.py").write_text(
        f"import numpy as np, ejacheck as eja\nmine = eja.Library('m', {operation})"
    )
    out = cli("run", "--library", "lib.py", "--seed", 1, "--examples", 60).out
    assert "adapter" in out
    assert words in out


@pytest.mark.parametrize(
    "spoil", [lambda step: 0.99 * step, lambda step: min(step, 1)], ids=["short", "capped"]
)
def test_at_a_double_root_a_wrong_step_is_not_taken_for_rounding(spoil):
    def max_step(V, x, d):
        return spoil(tb.operations()["max_step"](V, x, d))

    library = eja.Library("mine", families="spin", min_size=2, max_step=max_step)
    result = result_of(library, 100)
    assert "float32" not in str([failure.lines for failure in result.failures])
    assert result.failures[0].severity == "wrong"
    assert not wants_advice(result)


def test_no_scale_is_blamed_for_members_of_a_stack_that_leak_into_each_other():
    def sqrt(V, X):
        leak = 1e-9 * abs(X).max() ** 0.5 if X.ndim == 3 else 0
        return np.sqrt(X) + leak

    options = {"families": "real", "max_size": 1, "batched": True, "sqrt": sqrt}
    result = result_of(eja.Library("leaky", **options), 200)
    assert {failure.law for failure in result.failures} == {"batch.sqrt"}
    for failure in result.failures:
        assert not any("scale" in claim for claim in places.where(result.tally, failure))


@pytest.mark.slow
def test_an_expected_failure_shows_its_grades(cli):
    out = run(cli, options='expected_failures={"cone.projection": "a floor"}').out
    assert re.search(r"as expected: cone.projection \(a floor\): wrong on \d+, scale on \d+", out)
