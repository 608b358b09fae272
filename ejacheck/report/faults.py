"""The table with which a report opens: one row for each fault, and the options that were tried."""

from textwrap import wrap
from typing import NamedTuple

from ejacheck.run.campaigns.groups import Group, grouped
from ejacheck.run.campaigns.remedies import as_keywords
from ejacheck.run.campaigns.result import Result
from ejacheck.run.engine import places
from ejacheck.text import counted, listed, printable

WIDEST_PLACE = 60  # characters of the column "where"


class TableRow(NamedTuple):
    operation: str
    grade: str
    where: str
    how_often: str
    law: str  # that shows it best


def groups_of(result: Result) -> list[Group]:
    return grouped(result.failures, result.tally)


def fault_row(group: Group, result: Result) -> TableRow:
    lead = group.lead
    trials = max(result.tally.decided(lead.law), lead.count)
    claims = [claim.removeprefix("only ") for claim in places.where(result.tally, lead)]
    grade = lead.severity if not lead.traceback else f"{lead.severity} ({lead.kind})"
    return TableRow(
        operation=lead.cause or " or ".join(lead.definition.operations),
        grade=grade,
        where=", ".join(claims) or ("no pattern" if lead.count > 1 else f"on {lead.algebra}"),
        how_often=f"{lead.count:,} of {trials:,}",
        law=lead.law,
    )


def fault_table(result: Result) -> str:
    rows = [fault_row(group, result) for group in groups_of(result)]
    if not rows:
        return ""
    heading = TableRow("operation", "grade", "where", "how often", "law")
    cells = [line for row in [heading, *rows] for line in _in_lines(row)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
    title = counted(len(rows), "fault") + (", the worst first:" if len(rows) > 1 else ":")
    return "\n  ".join([title, *lines])


def _in_lines(row: TableRow) -> list[TableRow]:
    """A long place goes on in further lines, so that it does not widen every row."""
    row = TableRow(*map(printable, row))
    first, *others = wrap(row.where, WIDEST_PLACE, break_long_words=False, break_on_hyphens=False)
    return [row._replace(where=first), *(TableRow("", "", text, "", "") for text in others)]


def suggestion(result: Result) -> tuple[str, str] | None:
    """The options, and what came of trying them."""
    advice = result.advice
    if advice is None:
        return None
    groups = groups_of(result)
    gone = sum(all(each.key in advice.accepted for each in group.members) for group in groups)
    which = f"{gone} of the {len(groups)} faults"
    if gone == len(groups):
        which = "every fault above" if gone > 1 else "the fault above"
    left = f"; {listed(advice.still_failing)} would still fail" if advice.still_failing else ""
    if left and gone == len(groups):  # the options draw other examples, or let a law go further
        left += ", on other inputs than those of this run's failures"
    return as_keywords(advice.options), f"these were tried, and accept {which}{left}"


def suggestion_text(result: Result) -> str:
    if not (found := suggestion(result)):
        return ""
    options, outcome = map(printable, found)
    return f"If the library means to behave so, declare it; {outcome}:\n  {options}"
