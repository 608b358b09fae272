"""Finding a grid in a text: how its lines split into cells, and which line heads the columns."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeAlias

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables.limits import OPENING
from ejacheck.formats.tables.text import latex
from ejacheck.formats.tables.text.grid_cells import UNIT, is_name, loose, plain
from ejacheck.formats.tables.text.sparse_rows import is_comment, is_delimited

TOP = 60  # lines, among which the headings stand
OPERATORS = set("*∘·⋅×∗○◦•.")

_BARS = "[|│┃║]"
_RULE = re.compile(r"(?=.*(?:[-=]{2}|-:|:-|\|-\||[─━═]))[-+=:|\s\u2500-\u257f]*")


class Row(NamedTuple):
    line: int
    cells: list[str]


Splitter: TypeAlias = Callable[[str], Iterable[tuple[int, list[str]]]]


class Outline(NamedTuple):
    """How to split a text, and how many of the rows stand above the headings."""

    split: Splitter
    start: int
    is_spaced: bool = False  # only spaces part the cells, so a blank one leaves no trace


def rows(text: str, split: Splitter) -> Iterator[Row]:
    """The rows that are not empty."""
    return (Row(line, cells) for line, cells in split(text) if any(cells))


def found(text: str) -> Outline | None:
    """Where names head the columns, and the same names begin the next rows."""
    if latex.is_tabular(text):
        return _outline(text, latex.rows) or Outline(latex.rows, 0)
    top = "\n".join(islice((line[0] for line in re.finditer(r".*\S.*", text)), TOP))
    splitters = [latex.rows] if "&" in top and "\\\\" in top else []
    for split in [*splitters, *_DELIMITED.values()]:
        if outline := _outline(top, split):
            return outline
    for split in _SPACED:
        if outline := _outline(top, split):
            return outline._replace(is_spaced=True)
    return None


def guessed(text: str) -> Outline:
    """The first line that splits at all, so that a faulty grid is told what is wrong with it."""
    top = text[:OPENING]
    splitters = [split for sign, split in _DELIMITED.items() if re.search(sign, top)]
    for split in [*splitters, *_SPACED]:
        for start, row in enumerate(islice(rows(top, split), TOP)):
            if len(row.cells) > 1:
                return Outline(split, start, is_spaced=split in _SPACED)
    raise EjacheckError("no line heads a grid, as *,e,x does")


def has_operator(text: str) -> bool:
    """Whether the text begins with the corner of a grid, and not with a title above numbers."""
    first = text[:1000].lstrip().lstrip('|"').lstrip()
    heading = re.match(r'"? *[,;\t|] *"?(\w)', first[1:])
    if first[:1] not in OPERATORS or not heading:
        return False
    return heading[1].isdigit() or not is_delimited(text)


def is_number(cell: str) -> bool:
    """Whether a cell is a plain number, which a matrix has where a grid has its corner."""
    return re.fullmatch(r"[-+(]*(?:[0-9]|sqrt)(?:[-+*/^().0-9 i]|sqrt)*", label(cell)) is not None


def label(cell: str) -> str:
    """The plain text of a cell that may well be a title, in which any markup is allowed."""
    try:
        return plain(cell[:200])
    except EjacheckError:
        return cell


def _outline(text: str, split: Splitter) -> Outline | None:
    start = heading_row(list(islice(rows(text, split), TOP)))
    return None if start is None else Outline(split, start)


def heading_row(top: list[Row]) -> int | None:
    filled = [[cell for cell in row.cells if cell] for row in top]
    for k, row in enumerate(filled):
        if _heads(row, filled[k + 1 : k + 6]):
            return k
    return None


def _heads(headings: list[str], below: list[list[str]]) -> bool:
    """Whether the rows below begin with these headings.

    One odd heading or row is let pass, so that the reader can refuse it by name.
    """
    has_corner = bool(below) and label(headings[0]) != label(below[0][0])
    size = max(len(headings) - 1, 1) if has_corner else len(headings)
    below = [row for row in below[:size] if "=" not in "".join(row[1:])]
    if not below or not is_name(label(below[0][0])):
        return False
    widest = max(map(len, below))
    if widest > len(headings) + 1:
        return False
    names = {loose(label(cell)) for cell in headings}
    labels = {loose(label(row[0])) for row in below}
    matched = {name for name in labels & names if is_name(name)}
    if matched == {UNIT}:  # with which any row of numbers may begin too
        return len(headings) == len(below[0]) == 2 and label(headings[0]) in OPERATORS
    odd = sum(not is_name(label(cell)) for cell in headings[1:])
    half_are_matched = 2 * len(matched) >= len(below)
    return half_are_matched and odd <= 1 and widest > 1


def ends_under(line: str, last_cell: str, heading_line: str, headings: list[str]) -> bool:
    """Whether a line's last cell stands below the last of these headings, on the screen."""
    heading_end = 0
    for heading in headings:
        heading_end = heading_line.expandtabs().find(heading, heading_end) + len(heading)
    heading_start = heading_end - len(headings[-1])
    cell_end = len(re.sub(_BARS, " ", line.expandtabs()).rstrip())
    cell_start = cell_end - len(last_cell)
    return cell_start < heading_end and heading_start < cell_end


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(text.split("\n"), 1):
        if not is_comment(line) and not _RULE.fullmatch(line):
            yield number, line


def _separated(separator: str, text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in _lines(text):
        # Python's reader refuses a long cell, so it is asked only where there are quotes.
        try:
            quoting = csv.reader([line], delimiter=separator, skipinitialspace=True)
            cells = next(quoting) if '"' in line else line.split(separator)
        except csv.Error:
            cells = [line]
        # A spreadsheet marks text with a leading apostrophe.
        yield number, [cell.strip().removeprefix("'") for cell in cells]


def _barred(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in _lines(text):
        cells = [cell.strip() for cell in re.split(_BARS, line)]
        # Sage's table without a frame has one bar, and spaces between the other cells.
        if not (len(cells) == 2 and "  " in cells[1]):
            yield number, cells


def _spaced(gap: str, text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in _lines(text):
        yield number, re.split(gap, re.sub(_BARS, "  ", line).strip())


_DELIMITED: dict[str, Splitter] = {
    **{separator: partial(_separated, separator) for separator in "\t;,"},
    _BARS: _barred,
}
_SPACED: list[Splitter] = [partial(_spaced, r"\s{2,}"), partial(_spaced, r"\s+")]
