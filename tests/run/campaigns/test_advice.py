"""The options that a report suggests have been tried, and give green in one round."""

import json
from pathlib import Path

import pytest
from faults import solvers
from faults.guarded import declare
from helpers import result_of, shell_pytest
from processes import report

import ejacheck as eja
from ejacheck.libraries.stresses import StressFlags
from ejacheck.run.campaigns.advice import wants_advice
from ejacheck.run.campaigns.remedies import Remedy, as_changes, as_keywords


def run(cli, keywords, options=None, seed=1, examples=200):
    declare(keywords, options)
    return cli("run", "--library", "lib.py", "--seed", seed, "--examples", examples)


def line_of(out):
    lines = out.splitlines()
    (place,) = (k for k, line in enumerate(lines) if line.startswith("If the library means"))
    return eval(f"dict({lines[place + 1]})")


GUARDS = "project=floored(1e-8), inverse=padded_inverse, trace=raising(trace, order(1))"


@pytest.mark.slow
def test_one_line_accepts_every_guard_and_is_tight(cli):
    out = run(cli, GUARDS).out
    options = report()["suggested_options"]
    assert options == line_of(out) == {"atol": {"project": 3e-8, "inverse": 3e-10}, "min_size": 2}
    assert "accept every fault above" in out
    assert all(each["advice"] for each in report()["failures"])
    assert run(cli, GUARDS, options, seed=2).status == 0
    assert report()["suggested_options"] == {}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keywords", "expected"),
    [
        ("in_cone=with_margin", {"atol": {"in_cone": 3e-7}}),
        ("sqrt=sqrt, families=None", {"families": ["real", "complex"]}),
        ("trace=aborting", {"min_size": 2}),
        (
            "trace=raising(trace, lambda X: len(X) == 1 and np.isrealobj(X))",
            {"min_size": {"real": 2}},
        ),
        (
            "trace=raising(trace, lambda X: len(X) > 20), stress='thorough', without='strided'",
            {"without": ["strided", "large"]},
        ),
        (
            "trace=lambda V, X: X.trace(), stress='thorough', max_size=4",
            {"without": ["dtype"]},
        ),
        (
            "trace=raising(trace, lambda X: not X.flags.c_contiguous), stress='strided'",
            {"without": ["strided"]},
        ),
        (
            "project=floored(1e-8), sqrt=sqrt, atol=1e-12",
            {"atol": {"project": 3e-8, "sqrt": 1e-12}},
        ),
    ],
)
def test_each_kind_of_option_gives_green_on_another_seed_and_on_the_saved_cases(
    cli, keywords, expected
):
    assert run(cli, keywords, examples=500).status == 1
    assert report()["suggested_options"] == expected
    assert run(cli, keywords, expected, seed=2, examples=500).status == 0
    replayed = json.loads(cli("replay", "reports", "--library", "lib.py", "--json").out)
    assert replayed["failures"] == []


@pytest.mark.slow
def test_an_rtol_is_within_a_hundred_roundings_of_float32(cli):
    run(cli, keywords := "project=in_float32(project)")
    options = report()["suggested_options"]
    assert list(options) == ["rtol"]
    assert options["rtol"]["project"] < 100 * 2.0**-23
    assert run(cli, keywords, options, seed=2, examples=500).status == 0


@pytest.mark.parametrize(
    "keywords",
    [
        "sqrt=cholesky",
        pytest.param("exp=short_series", marks=pytest.mark.slow),
        pytest.param("trace=times(2, trace, order(1))", marks=pytest.mark.slow),
        pytest.param("project=times(2, in_float32(project), order(3))", marks=pytest.mark.slow),
    ],
)
def test_nothing_is_advised_for_a_wrong_formula(cli, keywords):
    out = run(cli, keywords).out
    assert report()["suggested_options"] == {}
    assert "would accept" not in out


@pytest.mark.slow
def test_no_option_is_advised_that_would_hide_another_fault(cli):
    run(cli, "trace=raising(trace, order(1)), sqrt=times(2, sqrt, order(1))")
    assert report()["suggested_options"] == {}


@pytest.mark.slow
def test_the_line_names_the_laws_that_would_still_fail(cli):
    keywords = "trace=raising(trace, order(1)), log=doubled_log"
    out = run(cli, keywords).out
    assert "accept 1 of the 2 faults; functions.log would still fail" in out
    run(cli, keywords, line_of(out))
    assert [each["law"] for each in report()["failures"]] == ["functions.log"]


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["-n", "2"]])
def test_pytest_gives_the_advice_of_the_command_line(cli, flags):
    run(cli, GUARDS, seed=0, examples=150)
    assert "failed" in shell_pytest("lib.py", "--ejacheck-out", "by_pytest", *flags)
    assert report("by_pytest")["suggested_options"] == report()["suggested_options"] != {}
    assert "min_size=2" in Path("by_pytest/report.html").read_text()


def test_an_option_keeps_what_was_declared():
    declared = {"min_size": {"real": 3}, "scales": (1e-6, 1e9), "rtol": None}
    chosen = [Remedy("min_size", None, 2), Remedy("scales", scales=(0, 1e3))]
    changes = as_changes(chosen, declared, ["real", "spin"])
    assert as_keywords(changes) == 'min_size={"real": 3, "spin": 2}, scales=(1e-6, 1e3)'


@pytest.mark.slow
def test_a_solver_that_is_wrong_on_large_programs_is_not_told_to_leave_them_out():
    def solve(V, p):
        return eja.Solution("infeasible") if V.dim > 100 else solvers.solve(V, p)

    library = solvers.SOUND.replacing(solve=solve).under(StressFlags(stress=("large",)))
    result = result_of(library, 60)
    assert {failure.severity for failure in result.failures} == {"wrong"}
    assert not wants_advice(result)


def test_a_solver_is_not_told_to_leave_out_a_stress_that_is_about_elements():
    def solve(V, p):
        raise RuntimeError("always")

    library = eja.Library("s", layout="scs", stress="ill-conditioned", solve=solve)
    result = result_of(library, 10)
    assert result.failures
    assert not wants_advice(result)
