"""A result as one page."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ejacheck.mathematics.algebra.blocks import ALL_FAMILIES
from ejacheck.report import charts, data, words
from ejacheck.report.failures import group_lines
from ejacheck.report.faults import fault_row, groups_of, suggestion
from ejacheck.report.pages import render
from ejacheck.report.reach import reach_in_words
from ejacheck.run.campaigns.plan import versions, versions_text
from ejacheck.run.campaigns.result import FAILED, HELD, Result
from ejacheck.run.engine.tally import INFINITE_RATIO
from ejacheck.run.engine.trial import STATUSES, WRONG_VALUE, Status
from ejacheck.solvers.fuzzing.answers import by_basis
from ejacheck.strategies.spectra import SPECTRA

ORDER = ("failed", "unexpected pass", "expected failure", "held")  # what needs attention first


class LawRow(NamedTuple):
    name: str
    state: str
    reason: str
    counts: dict[Status, int]
    ratios: Mapping[int, int]  # how many errors fell in each of `charts.DECADES`
    worst: str


class Grid(NamedTuple):
    """Examples of each family, in a row for each kind of basis or of element."""

    families: list[str]
    rows: dict[str, list[int]]

    @property
    def cells(self) -> list[int]:
        return [n for row in self.rows.values() for n in row]


def run_page(result: Result) -> str:
    seen, errors = data.coverage(result.tally), data.conditioning(result.tally)
    sizes = seen["dimension_rank"]
    # A run could have drawn any family, so one that it missed is a gap. Other commands are given
    # their algebras.
    families = result.library.families if result.command in ("run", "pytest") else ()
    groups = groups_of(result)
    return render(
        "run.jinja",
        result=result,
        headline=words.headline(result),
        tone={HELD: "good", FAILED: "bad"}.get(result.status, "unsure"),
        facts=list(_run_facts(result)),
        remarks=result.all_problems + words.notes(result) + result.remarks,
        faults=[fault_row(group, result) for group in groups],
        suggestion=suggestion(result),
        groups=[(group, group_lines(group, result)) for group in groups],
        scales={law: plot for law in result.laws("failed") if (plot := _scale_plot(result, law))},
        laws=[_law_row(result, law) for state in ORDER for law in result.laws(state)],
        idle=_idle(result),
        seen=seen,
        bases=_grid(seen["family_basis"], families, result.library.bases),
        elements=_grid(seen["family_element"], families, SPECTRA),
        sizes=charts.sizes_plot(sizes) if sizes else None,
        errors=charts.conditioning_plot(errors) if errors and result.command == "fuzz" else None,
    )


def _run_facts(result: Result) -> Iterator[tuple[str, str]]:
    yield "library", result.library.name
    yield "layout", result.library.layout
    if result.seed is not None:
        yield "seed", str(result.seed)
    if reach := reach_in_words(result):
        yield "reach", reach
    if shares := words.unknown_by_kind(result):
        yield "unknown", "; ".join(filter(None, [shares, words.how_to_see_unknown(result)]))
    yield from by_basis(result.tally.events).items()
    yield "time", f"{result.seconds:,.1f} s"
    yield "versions", versions_text(versions())


def _law_row(result: Result, law: str) -> LawRow:
    counts = {status: result.count(law, status) for status in STATUSES}
    ratios = result.tally.laws[law].ratios
    return LawRow(law, result.state(law), result.reason(law), counts, ratios, _worst(result, law))


def _scale_plot(result: Result, law: str) -> charts.Plot | None:
    seen = result.tally.laws[law]
    return charts.scale_plot(seen.passing, seen.failing) if seen.failing else None


def _worst(result: Result, law: str) -> str:
    worst = result.tally.laws[law].worst_ratio
    if worst is not None:
        return "∞" if worst >= INFINITE_RATIO else f"{worst:.2g}"
    # A library that only ever raised or crashed gave nothing to compare.
    wrong = any((key.law, key.kind) == (law, WRONG_VALUE) for key in result.tally.failures)
    compared = wrong or result.count(law, "passed")
    return "exact" if compared else "no value"


def _idle(result: Result) -> dict[str, list[str]]:
    """The laws that did not run, by reason."""
    laws: dict[str, list[str]] = {}
    for law in result.laws("not run"):
        laws.setdefault(result.reason(law), []).append(law)
    return laws


def _grid(
    counts: Mapping[str, Mapping[str, int]], families: Iterable[str], kinds: Iterable[str]
) -> Grid | None:
    if not any(counts.values()):
        return None
    columns = [f for f in dict.fromkeys([*ALL_FAMILIES, *counts]) if f in counts or f in families]
    rows = dict.fromkeys([*kinds, *(kind for row in counts.values() for kind in row)])
    return Grid(columns, {k: [counts.get(f, {}).get(k, 0) for f in columns] for k in rows})
