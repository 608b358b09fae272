"""Laws that users write: sound ones pass, faults are found, and a law's mistake is its own."""

import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from faults import textbook as tb
from helpers import first_failure, shell_pytest, tally_of
from manual import operations
from processes import report

import ejacheck as eja
from ejacheck.harness.values.real import REAL
from ejacheck.laws import LAWS

DOMAINS = {"sqrt": "cone", "inverse": "invertible", "project_derivative": "invertible"}
INTERIOR = "log divide max_step barrier barrier_gradient barrier_hessian sqrt_derivative"
INTERIOR += " log_derivative power inverse_sqrt exp_map"
BOTH = "nt_scaling geodesic geodesic_distance log_map transport"


def against_known(name, function, spoil=lambda result: result):
    """The law that the textbook's operation is `known`'s."""
    parameters = next(law for law in LAWS.values() if law.operations == [name]).needs[0].parameters
    kinds = {p.name: (-1, 2) if p.kind is REAL else "any" for p in parameters}
    interior = 2 if name in BOTH.split() else int(name in INTERIOR.split())
    kinds |= dict.fromkeys(list(kinds)[:interior], "interior")
    kinds |= {"x": DOMAINS[name]} if name in DOMAINS else {}

    def sides(V, known, *given):
        expected, got = getattr(known, name)(*given), spoil(function(V, *given))
        if name == "max_step":
            return 1 / got, 1 / expected
        return (np.sort(got)[::-1] if name == "eigenvalues" else got), expected

    names = ", ".join(["V", "known", *kinds])
    return eja.law(name=f"own_{name}", **kinds)(
        eval(f"lambda {names}: sides({names})", {"sides": sides})
    )


NOT_COMPARABLE = "spectral", "pack", "unpack", "solve", "solve_sequence"
COMPARABLE = [name for name in operations() if name not in NOT_COMPARABLE]


@pytest.mark.parametrize(
    ("layout", "dtype"), [("matrix", "float64"), ("scs", "float64"), ("matrix", "float32")]
)
def test_known_agrees_with_the_textbook_on_every_operation(layout, dtype):
    operations = tb.operations(layout)
    laws = [against_known(name, operations[name]) for name in COMPARABLE]
    library = eja.Library(
        "own", layout=layout, dtype=dtype, laws=laws, max_size=4, scales=(1e-3, 30)
    )
    tally = tally_of(library, 40)
    assert ([f.lines for f in tally.failures.values()], tally.mistakes) == ([], {})
    assert all(tally.count(law.name, "passed") >= 10 for law in laws)


@pytest.mark.parametrize("name", [name for name in COMPARABLE if name not in ("in_cone", "rank")])
def test_the_estimated_tolerance_finds_an_error_in_the_ninth_digit(name):
    law = against_known(name, tb.operations()[name], lambda result: np.asarray(result) * (1 + 1e-9))
    assert first_failure(eja.Library("own", laws=[law], scales=(1e-3, 30)), examples=20)


def test_known_has_frames_and_packing():
    @eja.law(x="any")
    def frame(V, x, known):
        values, idempotents = known.spectral(x)
        return sum(value * c for value, c in zip(values, idempotents, strict=True)), x

    @eja.law(x="any")
    def packing(V, x, known):
        X = tb.unpack(V.blocks[0], x, "scs")
        return [*known.pack(X), *known.unpack(x).ravel()], [*x, *X.ravel()]

    tally = tally_of(eja.Library("own", layout="scs", sums=False, laws=[frame, packing]), 30)
    assert ([f.lines for f in tally.failures.values()], tally.mistakes) == ([], {})
    assert tally.count("packing", "passed") > 10


@eja.law(x="any")
def residual(V, x):
    return tb.inner(tb.project(x), tb.project(-x)), 0


@eja.law(x="invertible")
def twice_inverted(V, x):
    return tb.inverse_by_solve(tb.inverse_by_solve(x)), x


@eja.law(x="interior", y="interior")
def log_euclidean(V, x, y, known):
    logs = [tb.apply(np.log, each) for each in (x, y)]
    return np.linalg.norm(logs[0] - logs[1]), np.linalg.norm(known.log(x) - known.log(y))


@eja.law(x="any")
def by_halves(V, x, known):
    return (x + tb.apply(abs, x)) / 2, known.project(x)


@eja.law(x="any")
def membership(V, x, known):
    return tb.eigenvalues(x).min() >= 0, known.in_cone(x)


@eja.law(c="idempotent", x="regular", z="boundary", w="cone", k=range(1, 4), t=(1e-6, 1e3))
def kinds(V, c, x, z, w, k, t, known):
    assert isinstance(k, int)
    assert (1 <= k <= 3, 1e-6 <= t <= 1e3) == (True, True)
    assert np.diff(tb.eigenvalues(x)).min(initial=1) > 0
    eja.assume(k < 3)
    return tb.product(c, c), c


@eja.law(x="any", y="any")
def triangle(V, x, y):
    return np.linalg.norm(x + y) <= np.linalg.norm(x) + np.linalg.norm(y), True


@eja.law(x="interior", d="any")
def step(V, x, d, known):
    return tb.max_step(x, d), known.max_step(x, d)


@eja.law(x="interior")
def two_inverses(V, x):
    return tb.inverse(x) - tb.inverse_by_solve(x), 0


def test_a_constant_side_is_held_to_its_own_size_at_every_scale():
    law = eja.law(x="any", name="one")(lambda V, x: (2 if abs(x).max() > 1e4 else 1, 1))
    assert first_failure(eja.Library("own", laws=[law]), examples=100).severity == "scale"


def test_a_gross_error_is_not_excused_by_a_condition_that_the_law_does_not_feel():
    law = eja.law(x="interior", name="double")(lambda V, x: (2 * x, x))
    failures = tally_of(eja.Library("own", laws=[law]), 100).failures.values()
    assert {failure.severity for failure in failures} == {"wrong"}


def test_a_truth_value_that_is_wrong_only_at_a_special_point_is_found():
    def distinct(x):
        return len(set(tb.eigenvalues(x))) == len(tb.eigenvalues(x))

    law = eja.law(x="interior", name="inside")(lambda V, x: (distinct(x), True))
    assert first_failure(eja.Library("own", laws=[law]), examples=100)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_sound_laws_raise_no_alarm_at_any_scale(dtype):
    laws = [residual, twice_inverted, log_euclidean, by_halves, membership, kinds]
    laws += [triangle, step, two_inverses]
    tally = tally_of(eja.Library("own", dtype=dtype, laws=laws), 300)
    assert ([f.lines for f in tally.failures.values()], tally.mistakes) == ([], {})
    assert all(tally.count(law.name, "passed") > 100 for law in laws)


def test_an_exact_library_is_held_to_exact_answers():
    def library(slip):
        law = eja.law(x="invertible", name="det")(
            lambda V, x, known: (eja.det(V, eja.inverse(V, x)) * (1 + slip), 1 / known.det(x))
        )
        return eja.Library("exact", layout="table", laws=[law])

    assert not first_failure(library(0), examples=20, max_dim=6)
    assert first_failure(library(Fraction(1, 10**40)), examples=20, max_dim=6)


@pytest.mark.parametrize(
    ("options", "fails"),
    [({}, True), ({"rtol": 2e-6}, False), ({"rtol": 5e-7}, True), ({"atol": 1e-3}, False)],
)
def test_the_tolerance_can_be_overridden(options, fails):
    law = eja.law(x="interior", name="rough", **options)(
        lambda V, x, known: (known.trace(x) * (1 + 1e-6), known.trace(x))
    )
    assert (
        bool(first_failure(eja.Library("own", scales=(1e-3, 10), laws=[law]), examples=40)) is fails
    )


def helper_that_raises(x):
    raise TypeError("the library's own")


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda V, x, known: (undefined(x), 1), "NameError"),  # noqa: F821
        (lambda V, x, known: (helper_that_raises(V, x), 1), "takes 1 positional argument"),
        (lambda V, x, known: (x.trase(), 1), "AttributeError"),
        (lambda V, x, known: ([x[9] for _ in "a"], 1), "IndexError"),
        (lambda V, x, known: (1, known.trase(x)), "did you mean 'trace'"),
        (lambda V, x, known: (1, known.trace(V, x)), "with no V"),
        (lambda V, x, known: (1, known.log(-x)), "not in the interior"),
        (lambda V, x, known: (1, known.log("x")), "known.log was given 'x'"),
        (lambda V, x, known: None, "not (got, expected)"),
        (lambda V, x, known: known.trace(x) == 1, "not (got, expected)"),
        (lambda V, x, known: (1, "one"), "it expected 'one'"),
        (lambda V, x, known: (1, np.nan), "it expected NaN"),
        (lambda V, x, known: (0, np.random.default_rng().random()), "from call to call"),
    ],
)
def test_a_mistake_in_a_law_is_not_the_librarys(function, words):
    law = eja.law(x="interior", name="mine")(function)
    tally = tally_of(eja.Library("own", families="real", max_size=3, laws=[law]), 3)
    assert not tally.failures
    assert words in tally.mistakes["mine"]


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda V, x, known: (helper_that_raises(x), 1), "TypeError: the library's own"),
        (lambda V, x, known: (math.sqrt(-known.trace(x)), 1), "ValueError"),
        (lambda V, x, known: (np.nan, 1), "NaN"),
        (lambda V, x, known: (np.inf, 1), "infinity, expected a finite number"),
        (lambda V, x, known: (0.0, np.inf), "expected infinity"),
        (lambda V, x, known: (-np.inf, np.inf), "minus infinity"),
        (lambda V, x, known: (np.ones((2, 2)), 0), "expected [[0, 0], [0, 0]]"),
        (lambda V, x, known: (10**400, 1.0), "beyond the range of floats"),
        (lambda V, x, known: (None, 1), "None"),
        (lambda V, x, known: (x[0], x), "shape"),
        (lambda V, x, known: (known.trace(x * np.nan), 1), "NaN"),
        (lambda V, x, known: (not known.in_cone(x), True), "False, expected True"),
    ],
)
def test_a_fault_of_the_library_is(function, words):
    law = eja.law(x="interior", name="mine")(function)
    assert (
        words in first_failure(eja.Library("own", families="real", laws=[law]), examples=1).message
    )


@pytest.mark.parametrize(
    ("declare", "words"),
    [
        (lambda: eja.law(helper_that_raises), "declare the inputs by name"),
        (lambda: eja.law(x="any")(helper_that_raises), "must take the algebra first"),
        (lambda: eja.law(name="a")(lambda V, x: 0), "takes x; declare it"),
        (lambda: eja.law(name="a", y="any")(lambda V: 0), "no such parameter"),
        (lambda: eja.law(name="a", x="interiour")(lambda V, x: 0), "did you mean 'interior'"),
        (lambda: eja.law(name="a", t=(1, 0))(lambda V, t: 0), r"\(low, high\) or a range"),
        (lambda: eja.law(x="any")(lambda V, x: 0), "give name="),
        (lambda: eja.law(name="../a")(lambda V: 0), "needs a name"),
        (lambda: eja.law(rtol=-1), "rtol must be"),
        (lambda: eja.Library("a", laws=[helper_that_raises]), "@eja.law"),
        (lambda: eja.Library("a", laws=[residual, residual]), "two laws called residual"),
    ],
)
def test_a_bad_declaration(declare, words):
    with pytest.raises(eja.EjacheckError, match=words):
        declare()


MODULE = '''
import os
import numpy as np
import ejacheck as eja

@eja.law(x="interior")
def trace_of_inverse(V, x, known):
    """tr x⁻¹ <b>\\x1b[31m \\""" is a sum"""
    X = x if os.path.exists("mended") else (x + x.T) / 2
    return np.linalg.inv(X).trace().real, known.trace(known.inverse(x))

@eja.law(x="any", t=(0, 1))
def dies(V, x, t):
    return (os.abort() if t == 1 and os.path.exists("deadly") else t), t

@eja.law(x="any")
def mistaken(V, x):
    return oops(x), x

mine = eja.Library("mine", families=["complex"], laws=[trace_of_inverse, dies])
other = eja.Library("other", laws=[mistaken], families="real", trace=lambda V, X: X.trace())

@eja.parametrize_with_laws(mine, examples=60)
def test_laws(law):
    law.check()
'''


@pytest.mark.slow
def test_a_users_law_is_shrunk_saved_replayed_and_made_a_test(cli):
    Path("test_mine.py").write_text(MODULE)
    given = ["--library", "test_mine.py:mine"]
    result = cli("run", *given, "--examples", 60, "--seed", 0, "--law", "trace_of")
    worst = report()["failures"][0]
    assert (result.status, list(report()["laws"])) == (1, ["trace_of_inverse"])
    assert (worst["severity"], worst["algebra"], worst["shrunk"]) == ("wrong", "complex(2)", True)
    assert all(c.isprintable() or c == "\n" for c in result.out)
    assert "<b>\\x1b" not in Path("reports/report.html").read_text()
    assert "test_mine" not in Path(worst["file"]).read_text()
    assert cli("replay", worst["file"], *given).status == 1
    assert (
        "has no law trace_of_inverse"
        in cli("replay", worst["file"], "--library", "test_mine.py:other").err
    )
    Path("test_made.py").write_text(cli("generate", "test", worst["file"], *given).out)
    assert shell_pytest("test_made.py").startswith("1 failed in")
    assert shell_pytest("test_mine.py", "--ejacheck-out=py").startswith("1 failed, 1 passed in")
    assert Path(report("py")["failures"][0]["file"]).name == Path(worst["file"]).name
    Path("mended").touch()
    assert shell_pytest("test_made.py").startswith("1 passed in")
    Path("deadly").touch()
    found = json.loads(cli("run", *given, "--examples", 60, "--seed", 0, "--json").out)
    assert [(f["law"], f["severity"]) for f in found["failures"]] == [("dies", "crash")]


def test_a_mistake_stops_no_other_law_and_is_no_pass(cli):
    Path("test_mine.py").write_text(MODULE)
    result = cli("run", "--library", "test_mine.py:other", "--examples", 20)
    assert (result.status, report()["failures"]) == (2, [])
    assert report()["laws"]["functions.trace"]["passed"] == 20
    assert "the law mistaken has a mistake: line 18 of" in result.err
