"""Side effects and dtypes, and the ways to ask for stresses."""

import json
from pathlib import Path

import numpy as np
import pytest
from faults import textbook as tb
from helpers import first_failure, tally_of

import ejacheck as eja
from ejacheck.errors import EjacheckError
from ejacheck.laws import LAWS
from ejacheck.libraries.stresses import StressFlags
from ejacheck.run.engine.summary import LibrarySummary

RIGHT = tb.operations()
FLAT = tb.operations("scs")
GENERAL = [name.split(".")[1] for name in LAWS if name.startswith("dtype.")]
THOROUGH = {"large", "ill-conditioned", "asymmetric", "strided", "side-effects", "dtype"}
THOROUGH |= {"dependent", "scaled", "marginal", "noncanonical"}


def failure_of(law, function, **options):
    topic, operation = law.split(".")
    stress = topic.replace("_", "-")
    layout = "scs" if operation in ("pack", "unpack") else "matrix"
    options = {"layout": layout, "families": ["real", "complex"], "stress": stress} | options
    return first_failure(eja.Library("mine", **{operation: function}, **options), 0, 150, [law])


def sound(operation):
    return RIGHT.get(operation) or FLAT[operation]


@pytest.mark.parametrize("operation", GENERAL)
def test_an_input_that_is_overwritten_is_found(operation):
    def overwriting(V, x, *others):
        result = sound(operation)(V, x.copy(), *others)
        x.flat[0] += 1
        return result

    failure = failure_of(f"side_effects.{operation}", overwriting)
    assert failure.severity == "improper"
    assert "changed its input" in failure.message


@pytest.mark.parametrize("operation", ["project", "eigenvalues", "inverse"])
def test_a_result_in_a_shared_buffer_is_found(operation):
    buffers = {}

    def sharing(V, X):
        result = RIGHT[operation](V, X)
        buffer = buffers.setdefault((result.shape, result.dtype), result.copy())
        buffer[...] = result
        return buffer

    assert "changed its result" in failure_of(f"side_effects.{operation}", sharing).message


def test_a_call_that_depends_on_the_last_is_a_wrong_answer():
    last = [0.0]

    def trace(V, X):
        last.append(X.trace().real)
        return last[-1] + (last[-2] == last[-1] / 2)

    failure = failure_of("side_effects.trace", trace, scales=(0.1, 10))
    assert (failure.severity, failure.message.split(":")[0]) == ("wrong", "a repeated call")


def test_an_overwritten_input_hides_no_wrong_answer():
    def project(V, X):
        X *= -1
        return X

    library = eja.Library("mine", project=project, stress="side-effects")
    grades = {
        f.law: f.severity for f in tally_of(library, 11).failures.values() if f.severity != "scale"
    }
    assert (grades["cone.projection"], grades["side_effects.project"]) == ("wrong", "improper")


@pytest.mark.parametrize("operation", [op for op in GENERAL if op not in ("in_cone", "max_step")])
def test_a_real_quantity_that_comes_as_complex_is_found(operation):
    def complex_valued(V, *given):
        result = sound(operation)(V, *given)
        return (result[0] + 0j, result[1]) if operation == "spectral" else result + 0j

    failure = failure_of(f"dtype.{operation}", complex_valued, families=["real"])
    assert failure.message.endswith("for a real quantity")


@pytest.mark.parametrize(("dtype", "other"), [("float32", np.float64), ("float64", np.float32)])
def test_an_array_must_keep_its_precision_and_a_number_need_not(dtype, other):
    options = {"dtype": dtype, "families": ["real"], "scales": (0.1, 10)}
    failure = failure_of("dtype.project", lambda V, X: tb.project(X).astype(other), **options)
    assert failure.message == f"project returned {np.dtype(other)} for an input in {dtype}"
    assert not failure_of("dtype.trace", lambda V, X: float(X.trace()), **options)


@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_the_textbook_is_thorough(dtype):
    library = tb.library(dtype=dtype, stress="thorough", without=["large"])
    tally = tally_of(library, 21)
    assert [failure.lines for failure in tally.failures.values()] == []
    assert all(tally.count(f"{topic}.sqrt", "passed") for topic in ("side_effects", "dtype"))


def test_a_solver_that_scales_its_program_in_place_is_found():
    def solve(V, p):
        p.h[:] += 1
        return eja.Solution("unknown")

    library = eja.Library("mine", layout="scs", solve=solve, stress="side-effects")
    assert "changed its input h" in first_failure(library).message


# Asking


def trace(**options):
    return eja.Library("mine", trace=RIGHT["trace"], **options)


def test_neither_law_comes_unasked():
    assert LibrarySummary.of(trace()).runnable == ["functions.trace"]
    assert not [law for law in LibrarySummary.of(trace()).missing if LAWS[law].general]


def test_without_takes_names_out_again():
    assert set(trace(stress="thorough").stress) == THOROUGH
    assert set(trace(stress=["thorough", "kinks"], without=["large"]).stress) ^ THOROUGH == {
        "kinks",
        "large",
    }
    with pytest.raises(EjacheckError, match="unknown stress 'lrage'; did you mean 'large'"):
        trace(without="lrage")


def test_a_flag_overrules_without_only_by_name():
    library = trace(without="large")
    assert "large" not in library.under(StressFlags(("thorough",))).stress
    assert "large" in library.under(StressFlags(("large",))).stress


CONTIGUOUS = """
import ejacheck as eja

mine = eja.Library("mine", families=["real"], trace=lambda V, X: X.trace() * X.flags.c_contiguous)


@eja.parametrize_with_laws(mine, examples=20, cases="cases")
def test_laws(law):
    law.check()
"""


@pytest.mark.slow
def test_a_case_that_a_flag_found_replays_without_the_flag(cli):
    Path("test_it.py").write_text(CONTIGUOUS)
    run = "run", "--library", "test_it.py", "--examples", 20, "--jobs", 1, "--shrink-time", "0.2s"
    assert cli(*run).status == 0
    report = json.loads(cli(*run, "--stress", "thorough", "--without", "large,dtype", "--json").out)
    assert report["verdict"].endswith("thorough without large and dtype.")
    assert report["status"] == 1
    assert cli("replay", "reports", "--library", "test_it.py").status == 1
    assert "eja.replay(" in cli("generate", "test", "reports", "--library", "test_it.py").out
    assert "another stress" in cli(*run, "--resume", "--stress", "strided").err
    assert json.loads(cli(*run, "--resume", "--json").out)["reach"] == report["reach"]


@pytest.mark.parametrize("isolate", [(), ("--ejacheck-isolate",)])
@pytest.mark.slow
def test_pytest_has_the_flags_too(pytester, isolate):
    pytester.makepyfile(test_it=CONTIGUOUS)
    flags = (
        "--ejacheck-stress=strided,dtype",
        "--ejacheck-without=dtype",
        "--ejacheck-shrink-time=1",
    )
    pytester.runpytest_subprocess(*flags, *isolate).assert_outcomes(failed=1, skipped=1)
    result = pytester.runpytest_subprocess("--ejacheck-stress=dtype", *isolate)
    result.assert_outcomes(passed=2, skipped=1)
    result.stdout.fnmatch_lines(
        ['*on 20 examples*Up to order 8; none skipped; not*stress="thorough".']
    )


@pytest.mark.slow
def test_a_worker_imports_a_module_whose_laws_need_a_flag(pytester):
    pytester.makepyfile(test_it=CONTIGUOUS.replace("laws(mine,", 'laws(mine, laws="dtype.*",'))
    result = pytester.runpytest_subprocess("--ejacheck-stress=dtype", "--ejacheck-isolate")
    result.assert_outcomes(passed=1, skipped=1)


def test_a_side_effect_at_the_largest_orders_shows_in_a_short_run():
    def trace(V, X):
        value = X.trace()
        X *= len(X) <= 200
        return value

    library = eja.Library("a", families="real", stress="thorough", trace=trace)
    assert "changed its input" in first_failure(library, examples=20).message


def test_a_nan_is_left_to_the_law_of_the_operation():
    library = eja.Library("a", families="real", stress="thorough", trace=lambda V, X: np.nan)
    assert {key.law for key in tally_of(library, 20).failures} == {"functions.trace"}


def test_a_known_determinant_that_underflows_blames_nobody():
    @eja.law(x="interior")
    def log_det(V, x, known):
        return np.linalg.slogdet(x)[1], np.log(known.det(x))

    library = eja.Library("a", families="real", min_size=40, max_size=40, laws=[log_det])
    tally = tally_of(library, 60)
    assert not tally.failures
    assert min(tally.count("log_det", status) for status in ("passed", "skipped")) > 0
