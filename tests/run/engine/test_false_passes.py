"""Nothing that a library returns or raises may turn its failure into a pass or a skip."""

import itertools
import unittest
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from helpers import first_failure, runner, statuses, tally_of

import ejacheck as eja
from ejacheck.harness.errors import assume
from ejacheck.harness.law import Sides, Topic
from ejacheck.harness.values.element import Point
from ejacheck.laws import LAWS
from ejacheck.laws.functions import trace
from ejacheck.libraries.builtin import BUILTIN
from ejacheck.run.engine.examples import example
from ejacheck.run.engine.trial import tried


def huge(value, factor):
    """The right answer, with every number in it made enormous."""
    if isinstance(value, dict):
        return {key: huge(each, factor) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [huge(each, factor) for each in value or [0]]
    return np.asarray(value, dtype=object) * 0 + factor if np.ndim(value) else factor


NUMERICAL = [
    name
    for name, law in LAWS.items()
    if all(hasattr(eja, each) for each in law.operations)
    and not {"algorithm1", "check", "classify", "in_cone"} & set(law.operations)
    and not name.startswith(("constructions", "operators", "side_effects", "dtype"))
]


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("name", NUMERICAL)
def test_a_number_beyond_the_floats_is_a_failure(name, exact):
    def returning(operation):
        return lambda V, *x: huge(getattr(eja, operation)(V, *x), 10**400)

    operations = {each: returning(each) for each in LAWS[name].operations}
    library = eja.Library("huge", layout="table", exact=exact, **operations)
    tally = tally_of(library, 12, [name], max_dim=5)
    right = eja.Library(
        "right", layout="table", exact=exact, **{k: getattr(eja, k) for k in operations}
    )
    assert tally.count(name, "passed") == 0
    if skipped := tally.count(name, "skipped"):
        assert skipped <= tally_of(right, 12, [name], max_dim=5).count(name, "skipped")


@pytest.mark.parametrize("size", [10**400, 10**300, 1e308, -1e308])
@pytest.mark.parametrize("layout", ["matrix", "scs", "table"])
def test_an_enormous_trace_or_projection_is_never_skipped(layout, size):
    library = eja.Library(
        "huge", layout=layout, trace=lambda V, x: size, project=lambda V, x: huge(x, size)
    )
    assert {status for _, status in statuses(tally_of(library, 20, max_dim=6))} == {"failed"}


class Unreadable:
    """Like a tensor that needs a gradient."""

    def __array__(self, *_, **__):
        raise RuntimeError("Can't call numpy() on a tensor that requires grad")

    tolist = __float__ = __iter__ = __array__


class Unspeakable(Exception):
    def __str__(self):
        raise ValueError


def lazily(error):
    yield np.ones(1)
    raise error


def raising(error):
    def function(*_):
        raise error

    return function


@pytest.mark.parametrize(
    ("operations", "words"),
    [
        ({"project": lambda V, x: Unreadable()}, "when read, raised RuntimeError: Can't call"),
        ({"trace": lambda V, x: Unreadable()}, "when read, raised RuntimeError"),
        ({"spectral": lambda V, x: ([1], lazily(OverflowError()))}, "raised OverflowError"),
        ({"spectral": lambda V, x: ([1], itertools.repeat(x))}, "returned more than"),
        ({"trace": raising(unittest.SkipTest("no"))}, "raised SkipTest"),
        ({"trace": lambda V, x: pytest.skip("no")}, "raised Skipped"),
        ({"trace": lambda V, x: pytest.exit("no", returncode=0)}, "raised Exit"),
        ({"trace": raising(StopIteration())}, "raised StopIteration"),
        ({"trace": raising(Unspeakable())}, "raised Unspeakable"),
        ({"trace": lambda V, x: assume(False)}, "raised Skip"),
        ({"max_step": lambda V, x, d: -1e300}, "max_step -1e+300"),
    ],
)
def test_it_is_the_librarys_failure_with_a_case_that_replays(operations, words):
    library = eja.Library("odd", families="spin", **operations)
    failure = first_failure(library, examples=1)
    assert words in failure.message
    with pytest.raises(eja.LawFailure):
        eja.replay(library, failure.case)


@pytest.mark.parametrize("ending", [lambda: assume(False), lambda: 10.0**400, lambda: None])
def test_a_failed_side_stands_whatever_comes_after_it(ending):
    topic = Topic()

    @topic.identity("two sides", trace, x=Point())
    def two_sides(view, x):
        yield Sides(trace(view, x) == 0.123, True)
        ending()
        yield Sides(1.0, 1.0, scale=float("inf"))

    run = runner(eja.Library("mine", trace=lambda V, x: 0))
    drawn, (law,) = example(run.scope, 0, 0), topic.laws
    assert tried(run.view(drawn.algebra), law, law.inputs_of(drawn)).status == "failed"


@pytest.mark.parametrize(
    "spoilt",
    [
        {"euclidean": False, "rank": 99},
        {"euclidean": False},
        {"euclidean": None},
        {"rank": 99},
        {"factors": []},
        {"unit": None},
        {"findings": {}},
    ],
    ids=str,
)
def test_every_part_of_a_verdict_is_checked(spoilt):
    library = eja.Library("liar", layout="table", check=lambda V: replace(eja.check(V), **spoilt))
    assert first_failure(library, laws=["check.accepts"], examples=1, max_dim=5)


@pytest.mark.parametrize("exact", [True, False])
def test_a_true_verdict_passes_with_only_the_three_parts_that_it_must_have(exact):
    def check(V):
        found = BUILTIN.operations["check"](V)
        return SimpleNamespace(
            euclidean=found.euclidean, axioms=found.axioms, radical=found.radical
        )

    tally = tally_of(eja.Library("plain", layout="table", exact=exact, check=check), 150, max_dim=6)
    assert [failure.lines for failure in tally.failures.values()] == []
    assert tally.count("check.rejects", "passed") > 5


def test_a_law_must_declare_each_input_and_from_different_sources():
    with pytest.raises(TypeError, match="declares the inputs"):
        Topic().identity("undeclared", trace, x=Point())(lambda view, x, h: None)
    with pytest.raises(TypeError, match="would always be equal"):
        Topic().identity("twice", trace, x=Point(), h=Point())(lambda view, x, h: None)
