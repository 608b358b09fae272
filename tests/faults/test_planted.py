"""The laws find every planted fault, and accuse no sound library."""

import pytest
from helpers import first_failure, runner

from ejacheck.engine.shrinking import shrunk
from ejacheck.laws import LAWS
from faults.planted import FAULTS, Kind
from faults.search import SEEDS, total
from faults.textbook import SOUND

# This fault needs a point that rounding has put outside the cone, which is not in sqrt's domain.
OUT_OF_REACH = {"sqrt_of_a_rounded_zero"}


@pytest.mark.parametrize("name", [name for name in FAULTS if name not in OUT_OF_REACH])
def test_fault_is_found_on_every_seed(name):
    library = FAULTS[name].library
    missed = [seed for seed in SEEDS if first_failure(library, seed) is None]
    assert missed == []


def test_every_kind_of_fault_is_planted():
    assert {FAULTS[name].kind for name in FAULTS.keys() - OUT_OF_REACH} == set(Kind)


@pytest.mark.parametrize("name", SOUND)
def test_sound_library_passes_every_law(name):
    tally = total(SOUND[name], seeds=[0], examples=60)
    assert [(failure.law, failure.lines) for failure in tally.failures.values()] == []
    passed = {law for law, status in tally.under("law") if status == "passed"}
    assert {op for law in passed for op in LAWS[law].operations} == set(SOUND[name].operations)


@pytest.mark.parametrize(
    ("name", "algebra", "inputs"),
    [
        ("exp_divides_by_norm", "spin(2)", {"x": "[0, 0]"}),
        ("distance_not_clamped", "spin(2)", {"x": "[1, 0]"}),
        ("step_unbounded_at_a_double_root", "spin(2)", {"x": "[1, 0]", "d": "[-1, 0]"}),
        ("inverse_by_cholesky", "real(1)", {"x": "[[-1]]"}),
        ("in_cone_within_1e_9", "spin(1)", {"x": "[-1e-09]"}),
        ("distances_of_blocks_added", "spin(1) + spin(1)", {"x": "[-1, -1]"}),
        ("det_symmetrises_by_transpose", "complex(2)", {}),
        ("project_in_the_other_order", "real(3)", {}),
    ],
)
def test_fault_shrinks_to_the_smallest_block_and_round_numbers(name, algebra, inputs):
    library = FAULTS[name].library
    failure = shrunk(runner(library), first_failure(library, 0))
    shown = {label: text.split("eigenvalues")[0].strip() for label, text in failure.lines}
    assert failure.algebra == algebra
    assert {label: shown[label] for label in inputs} == inputs
