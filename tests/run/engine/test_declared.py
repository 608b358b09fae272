"""What a library may declare: guards, scales, sizes by family, batches, arrays and stresses."""

from contextlib import suppress

import numpy as np
import pytest
from faults import textbook as tb
from helpers import first_failure, tally_of

import ejacheck as eja
from ejacheck.laws import LAWS
from ejacheck.run.engine.summary import LibrarySummary


def with_floor(floor):
    """The textbook library, with a floor under every eigenvalue that should be positive."""

    def apply(f, x):
        return tb.apply(lambda values: f(np.maximum(values, floor)), x)

    def inverse(x):
        return tb.apply(lambda t: np.where(t < 0, -1, 1) / np.maximum(abs(t), floor), x)

    def inverse_root(x):
        return apply(lambda t: t**-0.5, x)

    def max_step(x, d):
        return 1 / max(-tb.eigenvalues(tb.quadratic(inverse_root(x), d)).min(), floor)

    def nt_scaling(s, z):
        root = apply(np.sqrt, s)
        return tb.quadratic(root, inverse_root(tb.quadratic(root, z)))

    return tb.BLOCKWISE | {
        "project": lambda x: apply(lambda t: t, x),
        "distance": lambda x: np.linalg.norm(x - apply(lambda t: t, x)),
        "sqrt": lambda x: apply(np.sqrt, x),
        "log": lambda x: apply(np.log, x),
        "inverse": inverse,
        "in_cone": lambda x: tb.eigenvalues(x).min() >= -floor,
        "max_step": max_step,
        "nt_scaling": nt_scaling,
        "barrier": lambda x: -np.log(np.maximum(tb.eigenvalues(x), floor)).sum(),
        "barrier_gradient": lambda x: -tb.weight(x) * inverse(x),
        "barrier_hessian": lambda x, h: tb.weight(x) * tb.quadratic(inverse(x), h),
    }


def problems(library, examples=150):
    return [(f.key, f.lines) for f in tally_of(library, examples).failures.values()]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("layout", "floor", "atol"),
    [("matrix", 1e-12, 1e-10), ("scs", 1e-12, 1e-10), ("matrix", 1e-6, 1e-5)],
)
def test_a_declared_floor_passes_every_law(layout, floor, atol):
    assert problems(tb.library(layout, with_floor(floor), atol=atol)) == []
    assert problems(tb.library(layout, with_floor(floor)), 20)


@pytest.mark.parametrize("name", ["project", "sqrt", "log", "inverse", "max_step", "nt_scaling"])
def test_a_gross_fault_shows_through_a_declared_floor(name):
    floored = tb.operations("matrix", with_floor(1e-12))[name]
    library = eja.Library("gross", atol=1e-10, **{name: lambda *given: 1.001 * floored(*given)})
    assert first_failure(library, examples=20, grades=["wrong"])


def test_a_floor_above_the_declared_one_fails():
    project = tb.operations("matrix", with_floor(1e-9))["project"]
    assert first_failure(eja.Library("higher", atol=1e-10, project=project), examples=20)


@pytest.mark.parametrize("option", ["rtol", "atol"])
def test_a_tolerance_for_one_operation_reaches_its_identities_and_no_other_law(option):
    def rough(name):
        return lambda V, x: right[name](V, x) + 1e-9 * (x if option == "rtol" else np.sign(x))

    right, declared = tb.operations(), {option: {"project": 1e-7}}
    given = {"project": rough("project"), "distance": right["distance"]}
    assert problems(eja.Library("rough", families="real", **declared, **given)) == []
    library = eja.Library("rough", families="real", **declared, **given, inverse=rough("inverse"))
    assert {key[0] for key, _ in problems(library)} == {"functions.inverse"}


@pytest.mark.parametrize("scales", [(1e-3, 1e3), (0.5, 4), (1e4, 1e20), (0, 1e-2), (1, np.inf)])
def test_every_input_lies_within_the_declared_scales(scales):
    radii = []

    def watched(function):
        def operation(V, *given):
            radii.extend(abs(tb.eigenvalues(x)).max() for x in given if np.ndim(x))
            return function(V, *given)

        return operation

    operations = {name: watched(function) for name, function in tb.operations().items()}
    tally = tally_of(eja.Library("scaled", scales=scales, **operations), 40)
    assert [failure.lines for failure in tally.failures.values()] == []
    assert all(scales[0] * 0.999 <= radius <= scales[1] * 1.001 for radius in radii if radius)
    assert tally.count("cone.projection", "passed") == 40


def test_sizes_and_operations_may_differ_by_family():
    seen = set()

    def trace(V, x):
        seen.update((block.family, block.size) for block in V.blocks)
        return tb.operations()["trace"](V, x)

    library = eja.Library(
        "mixed",
        min_size={"spin": 3},
        max_size={"spin": 4, "real": 2, "complex": 1},
        trace=trace,
        det={"spin": lambda V, x: tb.det(x), "real": lambda V, X: np.linalg.det(X)},
    )
    tally = tally_of(library, 100)
    assert seen == {("spin", 3), ("spin", 4), ("real", 1), ("real", 2), ("complex", 1)}
    assert not tally.failures
    assert tally.count("functions.det", "skipped") == tally.coverage.families["complex"]


def test_the_cancellation_law_must_be_asked_for():
    def det(V, x):
        return x[0] ** 2 - x[1:] @ x[1:]

    given = {"families": "spin", "min_size": 2, "det": det}
    assert problems(eja.Library("squares", **given)) == []
    failure = first_failure(eja.Library("squares", stress="cancellation", **given))
    assert (failure.law, failure.severity) == ("functions.det_cancellation", "inaccurate")


def in_batches(layout, spoil=lambda results: results):
    def batched(name, function):
        def operation(V, *given):
            alone = (1 if V.blocks[0].family == "spin" or layout != "matrix" else 2) + (
                name == "pack"
            )
            if not given or given[0].ndim == alone:
                return function(V, *given)
            results = spoil([function(V, *member) for member in zip(*given, strict=True)])
            return tuple(zip(*results, strict=True)) if name == "spectral" else np.array(results)

        return operation

    operations = {name: batched(name, f) for name, f in tb.operations(layout).items()}
    return eja.Library("batched", layout=layout, batched=True, **operations)


BATCH_LAWS = [name for name, law in LAWS.items() if law.batched]


def test_a_sound_batch_passes_and_only_a_library_that_asks_gets_one():
    tally = tally_of(in_batches("scs"), 40, BATCH_LAWS)
    assert [failure.lines for failure in tally.failures.values()] == []
    assert all(tally.count(name, "passed") for name in BATCH_LAWS)
    assert not set(BATCH_LAWS) & set(LibrarySummary.of(tb.library("scs")).missing)


@pytest.mark.parametrize("name", BATCH_LAWS)
def test_each_batch_law_catches_members_out_of_order(name):
    library = in_batches("scs", spoil=lambda results: results[::-1])
    failure = first_failure(library, laws=[name])
    assert failure.kind == "wrong value"
    with pytest.raises(eja.LawFailure):
        eja.replay(library, failure.case)


def given_to(**options):
    seen = []
    tally_of(eja.Library("spy", trace=lambda V, x: seen.append(x) or 0, **options), 40)
    return seen


def test_each_stress_comes_only_when_it_is_asked_for():
    def kinds(**options):
        seen = given_to(families="complex", min_size=2, **options)
        return {
            "asymmetric": any((X.conj().T != X).any() for X in seen),
            "strided": any(not X.flags.c_contiguous for X in seen),
            "readonly": any(not X.flags.writeable for X in seen),
        }

    assert not any(kinds().values())
    for stress in kinds():
        assert [name for name, met in kinds(stress=stress).items() if met] == [stress]


def test_a_full_matrix_in_a_flat_layout_is_asymmetric_only_to_rounding():
    seen = given_to(
        layout="qics", families="real", sums=False, min_size=3, max_size=3, stress="asymmetric"
    )
    gaps = [abs(x.reshape(3, 3) - x.reshape(3, 3).T).max() / abs(x).max() for x in seen if x.any()]
    assert 0 < max(gaps) < 1e-15


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["float64", "float32"])
def test_sound_code_passes_under_the_new_stresses(dtype):
    library = tb.library(dtype=dtype, stress=["asymmetric", "strided", "readonly"])
    assert problems(library, 60) == []


class Foreign:
    """An array of another package, which is no more than convertible."""

    def __init__(self, values):
        self.values = np.asarray(values)

    def __array__(self, dtype=None, copy=None):
        return np.array(self.values, dtype=dtype)

    def __repr__(self):
        return "Foreign(four decimals)"


def test_any_array_is_given_read_and_printed_our_way():
    def foreign(name, function):
        def operation(V, *given):
            result = function(V, *(getattr(x, "values", x) for x in given))
            if name == "spectral":
                return Foreign(result[0]), [Foreign(c) for c in result[1]]
            return Foreign(float(result) if name == "rank" else result)

        return operation

    operations = {name: foreign(name, function) for name, function in tb.operations().items()}
    assert problems(eja.Library("foreign", arrays=Foreign, **operations), 40) == []
    wrong = eja.Library(
        "foreign", families="complex", project=lambda V, X: Foreign(X + 0.123456789j)
    )
    assert "0.123456789j" in first_failure(wrong).message


def test_a_mistake_in_arrays_is_the_adapters():
    with pytest.raises(eja.EjacheckError, match="arrays= raised ZeroDivisionError"):
        given_to(arrays=lambda x: 1 / 0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"atol": -1}, "atol must be"),
        ({"atol": float("nan")}, "atol must be"),
        ({"atol": {"projcet": 1e-9}}, "did you mean 'project'"),
        ({"rtol": {"project": 2}}, "between 0 and 1"),
        ({"scales": (10, 1)}, "low < high"),
        ({"scales": 1e3}, "low < high"),
        ({"arrays": "tensorflow"}, "arrays must be"),
        ({"max_size": {"reals": 3}}, "did you mean 'real'"),
        ({"min_size": {"real": 5}, "max_size": 3}, "max_size"),
        ({"trace": {"spin": 3}}, "must be a function"),
        ({"trace": {"spin": len}, "layout": "table"}, "cannot differ by family"),
    ],
)
def test_a_bad_option(options, message):
    with pytest.raises(eja.EjacheckError, match=message):
        eja.Library("mine", project=len, **options)


TINY = {"format": 1, "library": "a", "algebra": {"blocks": [["spin", 1]]}, "basis": None}
TINY["inputs"] = {"x": {"coordinates": [1e-21], "eigenvalues": [1e-21], "frame": [[1.0]]}}


@pytest.mark.parametrize(("stress", "called"), [([], False), (["extreme"], True)])
def test_a_size_whose_square_underflows_comes_only_when_asked_for(stress, called):
    seen = []
    library = eja.Library(
        "a", dtype="float32", stress=stress, trace=lambda V, x: seen.append(x) or x[0]
    )
    with suppress(eja.EjacheckError):
        eja.replay(library, {**TINY, "law": "functions.trace"})
    assert bool(seen) is called


@pytest.mark.parametrize(("dtype", "floor"), [("float32", 1e-3), ("float64", 1e-7)])
def test_a_clamp_on_small_eigenvalues_shows_on_ill_conditioned_inputs(dtype, floor):
    def clamped(V, x):
        return tb.apply(lambda t: np.log(np.maximum(t, floor * t.max())), x)

    usual = eja.Library("usual", dtype=dtype, log=clamped)
    stressed = eja.Library("stressed", dtype=dtype, log=clamped, stress=["ill-conditioned"])
    assert first_failure(usual, examples=200) is None
    assert first_failure(stressed, examples=200)


@pytest.mark.slow
@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_sound_code_passes_on_ill_conditioned_inputs(dtype):
    library = eja.Library("sound", dtype=dtype, stress=["ill-conditioned"], **tb.operations())
    assert problems(library, 60) == []


def test_a_small_guard_does_not_excuse_a_derivative_of_zero():
    """Moving x by the guard moves h/x by 2 parts in 10,000."""
    library = eja.Library("zero", atol=1e-6, log_derivative=lambda V, X, H: 0 * H)
    with pytest.raises(eja.LawFailure):
        eja.expect(library, "log_derivative", eja.spin(1), [0.005], [13.0], returns=[2600.0])
    nearly = library.replacing(log_derivative=lambda V, X, H: 0.99 * H / X)
    case = {"format": 1, "law": "derivatives.log", "library": "zero", "basis": None}
    x = {"coordinates": [0.005], "eigenvalues": [0.005], "frame": [[1]]}
    case |= {"algebra": {"blocks": [["spin", 1]]}, "inputs": {"x": x, "y": {"coordinates": [13.0]}}}
    with pytest.raises(eja.LawFailure):
        eja.replay(nearly, case)
