"""A result as JSON. It holds no timing, so one seed gives one file."""

from collections import Counter
from collections.abc import Iterable
from typing import TypedDict

from ejacheck.laws.polynomials import EVALUATED, WRITTEN_OUT
from ejacheck.mathematics.algebra.blocks import FAMILIES
from ejacheck.report.baselines import baseline_of, unmet
from ejacheck.report.failures import advice_lines, replay_command
from ejacheck.report.faults import fault_row
from ejacheck.report.reach import reach_as_json
from ejacheck.report.words import notes, verdict
from ejacheck.run.campaigns.groups import Group, grouped
from ejacheck.run.campaigns.plan import versions
from ejacheck.run.campaigns.result import Result
from ejacheck.run.engine import places
from ejacheck.run.engine.failure import Failure
from ejacheck.run.engine.tally import Tally
from ejacheck.run.engine.trial import STATUSES
from ejacheck.solvers.fuzzing.answers import by_basis
from ejacheck.solvers.unknown import DECIDED, UNDECIDED, shares
from ejacheck.strategies.shapes import SHAPES

FORMAT = 1


class CoverageData(TypedDict):
    families: dict[str, int]
    albert: int
    bases: dict[str, int]
    dimensions: dict[str, int]
    shapes: dict[str, int]
    distinct: int
    dimension_rank: list[tuple[int, int, int]]  # each with its number of examples
    family_basis: dict[str, dict[str, int]]
    family_element: dict[str, dict[str, int]]


def as_json(result: Result) -> dict[str, object]:
    tally, failures = result.tally, result.failures
    groups = grouped(failures, tally)
    return {
        "format": FORMAT,
        "versions": versions(),
        "command": result.command,
        "library": result.library.name,
        "layout": result.library.layout,
        "seed": result.seed,
        "examples": tally.examples,
        "status": result.status,
        "verdict": verdict(result, in_a_file=True),
        "reach": reach_as_json(result),
        "unchecked": result.unchecked,
        "interrupted": result.interrupted,
        "problems": result.all_problems,
        "notes": notes(result),
        "given_up": result.given_up,
        "unfinished": None if result.unfinished is None else _failure(result.unfinished, result),
        "laws": {law: _law(result, law) for law in result.laws()},
        "algorithm1": {
            "written_out": tally.events[WRITTEN_OUT],
            "evaluated": tally.events[EVALUATED],
        },
        "solver": {event.name: tally.events[event] for event in (DECIDED, UNDECIDED)},
        "programs": {kind: share._asdict() for kind, share in shares(tally.events).items()},
        "program": _program(result),
        "too_few_answers": result.too_few_answers,
        "coverage": coverage(tally),
        "conditioning": conditioning(tally),
        "faults": [fault_row(group, result)._asdict() for group in groups],
        "failures": _failures(failures, groups, result),
        "suggested_options": result.advice.options if result.advice else {},
        "gone": [record.to_json() for record, gone in unmet(result) if gone],
        "as_baseline": baseline_of(result).to_json(),
    }


def _program(result: Result) -> dict[str, object] | None:
    if result.library.subject is None:
        return None
    return result.library.subject | {"answers": by_basis(result.tally.events)}


def coverage(tally: Tally) -> CoverageData:
    seen = tally.coverage
    sizes = sorted((dim, rank, n) for (dim, rank), n in seen.sizes.items())
    dimensions: Counter[str] = Counter()
    for dim, _, n in sizes:
        dimensions[str(dim)] += n
    return {
        "families": dict.fromkeys(FAMILIES, 0) | dict(sorted(seen.families.items())),
        "albert": seen.albert,
        "bases": {"standard": 0, "orthogonal": 0} | dict(sorted(seen.bases.items())),
        "dimensions": dict(dimensions),
        "shapes": {shape: seen.shapes[shape] for shape in SHAPES if shape in seen.shapes},
        "distinct": seen.distinct,
        "dimension_rank": sizes,
        "family_basis": _by_family(seen.families, seen.family_bases),
        "family_element": _by_family(seen.families, seen.family_spectra),
    }


def _by_family(
    families: Iterable[str], counts: Counter[tuple[str, str]]
) -> dict[str, dict[str, int]]:
    table: dict[str, dict[str, int]] = {family: {} for family in sorted(families)}
    for (family, kind), n in sorted(counts.items()):
        table[family][kind] = n
    return table


def conditioning(tally: Tally) -> list[dict[str, float]]:
    """The worst relative error of float eigenvalues, by decade of the basis's condition number."""
    return [
        {"condition": 10.0**decade, "cases": n, "error": tally.condition_errors[decade]}
        for decade, n in sorted(tally.condition_trials.items())
    ]


def _law(result: Result, law: str) -> dict[str, object]:
    return {
        **{status: result.count(law, status) for status in STATUSES},
        "state": result.state(law),
        "reason": result.reason(law) or None,
        "trivial": result.tally.laws[law].trivial,
        "reach": result.tally.laws[law].reach._asdict(),
        "hardly_tested": result.hardly_tested(law),
        "numerical": result.tally.laws[law].ratios.total(),
        "worst": result.tally.laws[law].worst_ratio,
    }


def _failures(
    failures: list[Failure], groups: list[Group], result: Result
) -> list[dict[str, object]]:
    """The groups must hold these very objects, and `result.failures` makes new ones each time."""
    group_of = {id(f): k for k, group in enumerate(groups) for f in group.members}
    return [
        _failure(f, result) | _from_the_run(f, result) | {"group": group_of[id(f)]}
        for f in failures
    ]


def _failure(failure: Failure, result: Result) -> dict[str, object]:
    fields = "law algebra dim message file kind count shrunk lines"
    fields += " severity relative_error cause traceback reproducible stalled traits"
    return {name: getattr(failure, name) for name in fields.split()} | {
        "cut_short": failure.cut_short is not None,
        "replay": replay_command(failure, result.reference),
    }


def _from_the_run(failure: Failure, result: Result) -> dict[str, object]:
    worst = result.worst_case(failure)
    return {
        "where": places.where(result.tally, failure),
        "advice": [text for _, text in advice_lines(failure, result)],
        "worst_seen": None if worst is None else _failure(worst, result),
    }
