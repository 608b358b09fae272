"""The laws find every planted fault, and accuse no sound library."""

import pytest
from helpers import first_failure, runner, statuses, tally_of

from ejacheck.laws import LAWS
from ejacheck.run.engine.shrinking import shrunk
from faults.field import FIELD
from faults.planted import FAULTS, Kind
from faults.search import SEEDS, total
from faults.textbook import SOUND


@pytest.mark.parametrize("name", FAULTS)
def test_fault_is_found_on_every_seed(name):
    library = FAULTS[name].library
    missed = [seed for seed in SEEDS if first_failure(library, seed) is None]
    assert missed == []


@pytest.mark.parametrize("name", FIELD)
def test_fault_from_the_field_is_found_on_every_seed_with_its_grade(name):
    library, grades = FIELD[name]
    assert [seed for seed in SEEDS if not first_failure(library, seed, grades=grades)] == []


def test_every_kind_of_fault_is_planted():
    assert {fault.kind for fault in FAULTS.values()} == set(Kind)


@pytest.mark.slow
@pytest.mark.parametrize("name", SOUND)
def test_sound_library_passes_every_law(name):
    tally = total(SOUND[name], seeds=[0], examples=60)
    assert [(failure.law, failure.lines) for failure in tally.failures.values()] == []
    passed = {law for law, status in statuses(tally) if status == "passed"}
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
    failure = shrunk(
        runner(library), min(tally_of(library, 150).failures.values(), key=lambda f: f.rank)
    )
    shown = {label: text.split("eigenvalues")[0].strip() for label, text in failure.lines}
    assert failure.algebra == algebra
    assert {label: shown[label] for label in inputs} == inputs
