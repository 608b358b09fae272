"""A baseline excuses the failures that it records, on any seed, and no others."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from faults import guarded as g
from faults.guarded import declare
from helpers import result_of, shell_pytest
from processes import report
from scipy.stats import fisher_exact

import ejacheck as eja
from ejacheck.libraries.baseline import GRADES, Baseline, read_baseline
from ejacheck.report.baselines import baseline_of
from ejacheck.report.failures import failure_text
from ejacheck.report.words import notes
from ejacheck.run.engine.records import _chance_of_as_many
from ejacheck.run.engine.severity import SEVERITIES


def size(X):
    return abs(X).max()


def by_chance(share):
    return lambda X: np.random.default_rng(list(X.tobytes())).random() < share


KNOWN = {
    "floor": g.floored(1e-8),
    "wrong at order 3": g.times(1.1, g.project, g.order(3)),
    "wrong on complex": g.times(1.1, g.project, np.iscomplexobj),
    "wrong by chance": g.times(1.1, g.project, by_chance(0.2)),
    "raises at order 1": g.raising(g.project, g.order(1)),
    "tagged": g.raising(g.project, g.order(1), words="[p] 1: too small"),
    "raises from order 5": g.raising(g.project, lambda X: len(X) >= 5),
    "raises when large": g.raising(g.project, lambda X: size(X) > 1e4),
    "float32": g.in_float32(g.project),
}


@cache
def recorded(name):
    baseline = baseline_of(result_of(g.library(project=KNOWN[name]), 600))
    return Baseline.from_json(json.loads(json.dumps(baseline.to_json())))


def under(name, project, seed=1):
    return result_of(g.library(project=project).with_baseline(recorded(name)), seed=seed)


@pytest.mark.slow
@pytest.mark.parametrize("name", KNOWN)
def test_it_holds_on_other_seeds(name):
    for seed in 1, 2, 3:
        result = under(name, KNOWN[name], seed)
        assert (result.status, result.failures) == (0, [])
        assert result.state("cone.projection") == "expected failure"


@pytest.mark.slow
@pytest.mark.parametrize("name", KNOWN)
def test_a_doubled_result_is_not_excused(name):
    result = under(name, g.times(2, KNOWN[name]))
    assert result.status == 1
    assert ("cone.projection", "wrong") in [(f.law, f.severity) for f in result.failures]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "project", "words"),
    [
        ("floor", g.floored(1e-6), "it allows what atol="),
        ("wrong at order 3", g.times(1.1, g.project, g.order(3, 4)), "only at size 3"),
        ("wrong at order 3", g.times(2, g.project, g.order(3)), "it allows this failure an error"),
        ("wrong on complex", g.times(1.1, g.project, np.isrealobj), "only on complex blocks"),
        ("wrong by chance", g.times(1.1, g.project, by_chance(0.5)), "trials, not"),
        ("raises from order 5", g.raising(g.project, lambda X: len(X) >= 4), "from size 5 up"),
        ("raises when large", g.raising(g.project, lambda X: size(X) > 0.1), "only from scale"),
        ("raises at order 1", g.raising(g.project, g.order(1), ZeroDivisionError), "ZeroDivision"),
        ("raises at order 1", g.raising(g.project, g.order(1), words="new one"), "new one"),
        ("tagged", g.raising(g.project, g.order(1), words="[p] 1: corrupt"), "corrupt"),
        ("wrong by chance", g.in_float32(KNOWN["wrong by chance"]), "too many to be part of that"),
        ("float32", g.times(1 + 5e-6, g.project), "it allows this failure an error"),
    ],
)
def test_a_fault_that_spreads_grows_or_changes_is_not_excused(name, project, words):
    result = under(name, project)
    assert result.status == 1
    assert words in "\n".join(failure_text(each, None, result) for each in result.failures)


@pytest.mark.slow
def test_a_fault_that_is_gone_is_named():
    result = under("wrong at order 3", g.project)
    assert result.status == 0
    assert any("is gone: cone.projection (wrong)" in note for note in notes(result))
    assert not any("gone" in note for note in notes(under("floor", KNOWN["floor"])))


def test_a_run_that_is_too_short_to_tell_does_not_say_that_it_is_gone():
    library = g.library(project=g.project).with_baseline(recorded("wrong at order 3"))
    said = notes(result_of(library, 10))
    assert "did not meet it" in said[0]
    assert not any("gone" in note for note in said)


def test_the_test_of_frequency_is_fishers():
    expected = fisher_exact([[40, 260], [50, 950]], alternative="greater").pvalue
    assert _chance_of_as_many(40, 300, 50, 1000) == pytest.approx(expected)


def test_a_file_may_name_every_grade():
    assert GRADES == SEVERITIES


FAULTY = "trace=raising(trace, order(1)), sqrt=times(2, sqrt, np.iscomplexobj)"


def run(cli, *flags):
    return cli("run", "--library", "lib.py", "--examples", 150, *flags)


@pytest.mark.slow
def test_from_a_red_run_to_green_ones(cli):
    declare(FAULTY)
    assert run(cli, "--seed", 1).status == 1
    Path("known.json").write_text(cli("generate", "baseline", "reports").out)
    data = json.loads(Path("known.json").read_text())
    assert [(each["law"], each.get("where")) for each in data["failures"]] == [
        ("functions.sqrt", {"family": "complex"}),
        ("functions.trace", {"size": 1}),
    ]
    assert cli("replay", "reports", "--library", "lib.py", "--baseline", "known.json").status == 0
    green = run(cli, "--seed", 2, "--baseline", "known.json", "--out", "later")
    assert (green.status, green.err, report("later")["failures"]) == (0, "", [])
    assert "failed as expected: functions.trace (in the baseline): error on" in green.out
    assert not Path("later/failures").exists()
    resumed = cli("run", "--library", "lib.py", "--examples", 200, "--out", "later", "--resume")
    assert (resumed.status, report("later")["notes"]) == (0, [])

    # A reason that someone has added is kept when the baseline is made again.
    data["failures"][1]["reason"] = "nobody needs order 1"
    Path("known.json").write_text(json.dumps(data))
    declare(FAULTY, {"baseline": "known.json"})
    assert "2 xfailed" in shell_pytest("lib.py")
    again = json.loads(cli("generate", "baseline", "reports").out)
    assert [each.get("reason") for each in again["failures"]] == [
        None,
        "nobody needs order 1",
    ]

    declare(FAULTY.replace("raising(trace", "raising(times(2, trace)"), {"baseline": "known.json"})
    assert "1 failed, 1 xfailed" in shell_pytest("lib.py")
    assert [(f["law"], f["severity"]) for f in report()["failures"]] == [
        ("functions.trace", "wrong")
    ]


@pytest.mark.slow
def test_a_failure_that_has_become_more_frequent_is_shrunk_and_saved(cli):
    declare("trace=times(2, trace, lambda X: hash(float(abs(X).sum())) % 8 == 7)")
    run(cli, "--seed", 1)
    Path("known.json").write_text(cli("generate", "baseline", "reports").out)
    declare("trace=times(2, trace)")
    assert run(cli, "--seed", 1, "--baseline", "known.json", "--out", "later").status == 1
    assert all(f["shrunk"] and Path(f["file"]).is_file() for f in report("later")["failures"])


RECORD = {"law": "cone.moreau", "severity": "wrong", "kind": "k", "failed": 1, "trials": 2}


def text_with(*records):
    return json.dumps({"baseline": 1, "library": "mine", "failures": records})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "not valid JSON"),
        ("[]", "this is not a baseline"),
        ('{"baseline": 2}', "format 2 is unknown"),
        (text_with(3), "failure 1: an object is due"),
        (text_with(RECORD | {"were": {}}), "failure 1: unknown key 'were'"),
        (text_with(RECORD | {"where": {"size": "3"}}), "size must be a positive whole number"),
        (text_with(RECORD | {"where": {"below_scale": 3e-9}}), "must be a power of ten"),
        (text_with(RECORD | {"where": {"family": ["real"]}}), "family must be one of"),
        (text_with(RECORD | {"most_error": float("nan")}), "most_error must be a positive"),
        (text_with(RECORD | {"failed": 3}), "failed is more than trials"),
        (text_with({"law": "cone.moreau"}), "severity is missing"),
        (text_with(RECORD, RECORD | {"trials": 9}), "failures 1 and 2 are the same"),
        (text_with(RECORD).replace('"failed"', '"trials": 7, "failed"'), "as '7' and '2'"),
    ],
)
def test_a_damaged_file_is_refused_with_its_name_and_the_cause(tmp_path, text, words):
    (file := tmp_path / "known.json").write_text(text)
    with pytest.raises(eja.EjacheckError, match=r"known\.json") as refusal:
        g.library(trace=g.trace, baseline=file)
    assert words in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_is_read_as_windows_saves_it(tmp_path, encoding):
    (file := tmp_path / "known.json").write_text(text_with(RECORD), encoding=encoding)
    assert read_baseline(file).records[0].law == "cone.moreau"


def test_what_is_no_whole_run_gives_no_baseline(cli):
    Path("empty").mkdir()
    assert "has no report.json" in cli("generate", "baseline", "empty").err
    released = Path(__file__).parents[1] / "released/0.2/runs/own"
    assert "from an earlier ejacheck" in cli("generate", "baseline", released).err
    usual = {"command": "run", "laws": {}, "failures": [], "as_baseline": json.loads(text_with())}
    for change, words in ({"command": "replay"}, "saved cases"), ({"interrupted": 1}, "not finish"):
        Path("report.json").write_text(json.dumps(usual | change))
        refused = cli("generate", "baseline", "report.json")
        assert (refused.status, refused.out, words in refused.err) == (2, "", True)
    assert "No such file" in cli("run", "--baseline", "none.json").err
