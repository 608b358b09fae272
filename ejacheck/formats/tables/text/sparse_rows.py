"""Sparse CSV and TSV: a row i, j, k, value for each entry that is not zero."""

import csv
import re
from array import array
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables import skipping
from ejacheck.formats.tables.arrays.sparse import (
    Listed,
    from_listed,
    index,
)
from ejacheck.formats.tables.entries.bulk import Place
from ejacheck.formats.tables.limits import OPENING, require_entries
from ejacheck.formats.tables.reading import Reading, at, placed
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.text import counted, quoted

SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
VALUE_NAMES = {"value", "val", "coefficient", "coeff", "coef", "entry"}

_NUMBER = r"[+-]?[0-9][0-9./]*+(?:[eE][+-]?[0-9]+)?"
_BETWEEN = r"""[ \t,;|"']"""
_DATA = re.compile(rf"{_BETWEEN}*+{_NUMBER}{_BETWEEN}++{_NUMBER}(?:{_BETWEEN}|$)")
_NUMERIC = re.compile(rf"{_NUMBER}(?:,[0-9]+(?:[eE][+-]?[0-9]+)?)?")
_THREE_INDICES = re.compile(r"""[^#%]*?(?:[,;|\t][ "']*+[0-9]++[ "']*+){3}""")
_HEADER = re.compile(rf"{_BETWEEN}*+i{_BETWEEN}++j{_BETWEEN}++k{_BETWEEN}")
# A spreadsheet's errors, such as #DIV/0!, #N/A and ####, begin no comment.
_COMMENT = re.compile(r"\s*(?:%|//|#(?![A-Z/0]+[!?]|N/A|#+[,;\t]))")
_SPACES = re.compile(r"(?<!\s[-+])(?<!\s)\s++(?![-+]\s)")  # but not those within 1 + sqrt5
_SHORT_NAME = re.compile(r"[^\W\d]_?[0-9]*")
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_ACCOUNTING = re.compile(r"\([0-9.,]+\)")


class Columns(NamedTuple):
    """Where i, j, k and the value stand, among `width` cells."""

    places: list[int]
    width: int


def is_delimited(text: str) -> bool:
    """Whether a line near the top is the header, or has numbers as a row would."""
    return any(map(_is_row_or_header, text[:OPENING].split("\n")))


def _is_row_or_header(line: str) -> bool:
    if "=" in line:
        return False
    return any(sign.match(line[:1000]) for sign in (_DATA, _THREE_INDICES, _HEADER))


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def has_header(text: str) -> bool:
    """Whether a line above the rows names their columns, or tries to."""
    lines = text.split("\n")
    try:
        start, separator = _first_row(lines)
    except EjacheckError:
        return False
    try:
        _, header, _ = _columns(lines[:start], [], separator, Reading())
    except EjacheckError:
        return True
    return header is not None


def from_rows(text: str, reading: Reading) -> Algebra:
    require_entries(text.count("\n"), reading.max_dim)
    lines = text.split("\n")
    start, separator = _first_row(lines)
    reading.assume(f"Read as rows of i, j, k, value, separated by {SEPARATORS[separator]}.")
    with at(f"line {start + 1}"):
        first = cells_of(uncommented(lines[start]), separator)
    columns, header, titles = _columns(lines[:start], first, separator, reading)
    _skip(titles, separator, reading)
    others = [k for k in range(columns.width) if k not in columns.places]
    ignored: dict[int, skipping.Line] = {}  # the first cell that each other column has
    numbers = array("q")
    listed = Listed(lambda k: f"line {numbers[k]}")
    cached_index = lru_cache(maxsize=4096)(index)
    for number, cells in _rows(lines, start, separator):
        if cells == header:
            continue  # files were joined, each with its header
        try:
            *indices, value = _picked(cells, columns)
            listed.add([cached_index(i) for i in indices], value)
        except EjacheckError as error:
            raise placed(f"line {number}", error) from None
        numbers.append(number)
        for k in others:
            if k < len(cells) and cells[k]:
                ignored.setdefault(k, (number, cells[k]))
    if not numbers:
        raise EjacheckError(f"line {start + 1}: this is not a row of i, j, k, value")
    listed.entries = with_points(listed.entries, listed.place, reading)
    _ignore(ignored, header, reading)
    V = from_listed(listed, reading)
    skipping.require_no_larger_dimension(titles, V.dim)
    remarks = [c for c in comments(text) if c[0] > start or not _is_header(c[1], separator)]
    skipping.note_comments(remarks, reading)
    return V


def comments(text: str) -> list[skipping.Line]:
    if not any(mark in text for mark in ("#", "%", "//")):
        return []
    found = []
    for number, line in enumerate(text.split("\n"), 1):
        if comment := line if is_comment(line) else line[len(uncommented(line)) :]:
            found.append((number, comment))
    return found


def _is_header(comment: str, separator: str) -> bool:
    line = comment.strip(" ").lstrip("#%/")
    try:
        return bool(_named(cells_of(line, separator)) or _named_in_words(line, 0))
    except EjacheckError:
        return False


def _skip(titles: list[skipping.Line], separator: str, reading: Reading) -> None:
    for title in titles:
        *names, last = cells_of(title[1], separator)
        is_word = str.isalnum if separator != " " else _SHORT_NAME.fullmatch
        if len(names) == 3 and all(map(is_word, names)) and _NUMERIC.fullmatch(last):
            raise skipping.could_be_data(title, "be a row that has names for its indices")
    skipping.skip(titles, "title or header", reading)


def _ignore(columns: dict[int, skipping.Line], header: list[str] | None, reading: Reading) -> None:
    for k, (number, cell) in columns.items():
        name = header[k] if header and k < len(header) else ""
        column = f"column {quoted(name)}" if name else f"column {k + 1}"
        is_stray_number = not header and _NUMERIC.fullmatch(cell)
        if skipping.is_part_of_a_value(name) or is_stray_number:
            raise EjacheckError(
                f"line {number}: {quoted(cell)} in {column} may be a part of the entry; work it "
                "into the value, or head the column as a note"
            )
        reading.assume(f"The cells of {column} were ignored, such as {quoted(cell)}.")


def cells_of(line: str, separator: str) -> list[str]:
    if '"' in line:
        try:
            line = line.strip() if separator == " " else line
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise EjacheckError(f"the row cannot be split into cells: {error}") from None
    elif separator == " " and (" + " in line or " - " in line):
        cells = _SPACES.split(line.strip())
    else:
        cells = line.split(None if separator == " " else separator)
    # A spreadsheet marks text with a leading apostrophe.
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def uncommented(line: str) -> str:
    row, mark, rest = line.partition(" #")
    return row if mark and _COMMENT.match(f"#{rest}") else line


def _rows(lines: list[str], start: int, separator: str) -> Iterator[tuple[int, list[str]]]:
    for k in range(start, len(lines)):
        if not _COMMENT.match(lines[k]):
            try:
                cells = cells_of(uncommented(lines[k]), separator)
            except EjacheckError as error:
                raise placed(f"line {k + 1}", error) from None
            if cells:
                yield k + 1, cells


def _first_row(lines: list[str]) -> tuple[int, str]:
    """The first line of data, even a damaged one, and the separator that splits it best."""
    for k, line in enumerate(lines):
        if _COMMENT.match(line) or not any(map(str.isdigit, line)):
            continue
        with at(f"line {k + 1}"):
            splits = {s: cells_of(uncommented(line), s) for s in SEPARATORS}
        scores = {s: sum(bool(_NUMERIC.fullmatch(c)) for c in splits[s]) for s in SEPARATORS}
        best = max(scores, key=lambda s: min(scores[s], 3))
        # A title may hold numbers too, but among words.
        wordy = best == " " and re.search(r"[^\W\d]{2}", line.replace("sqrt", ""))
        one_bad_cell = (scores[best], len(splits[best])) == (3, 4)
        has_numbers = scores[best] >= 2 and not wordy
        if has_numbers or one_bad_cell or _DATA.match(line):
            return k, best
    raise EjacheckError("no line is a row of i, j, k, value")


def _columns(
    preamble: list[str], first: list[str], separator: str, reading: Reading
) -> tuple[Columns, list[str] | None, list[skipping.Line]]:
    """The columns that the header names or else the first four, that header, and the titles."""
    titles: list[skipping.Line] = []
    margin = next((k for k, cell in enumerate(first) if cell), 0)
    columns = Columns(list(range(margin, margin + 4)), margin + 4)
    header = None
    for k in reversed(range(len(preamble))):
        line = preamble[k].strip(" ").lstrip("#%/")
        with at(f"line {k + 1}"):
            cells = cells_of(line, separator)
            named = None
            if not header:
                named = _named(cells) or _named_in_words(line, margin)
        if named:
            columns = named
            header = cells
            reading.assume(f"The columns are as line {k + 1} names them.")
        elif cells and line == preamble[k].strip(" "):
            titles.append((k + 1, line))
    return columns, header, titles[::-1]


def _named(cells: list[str]) -> Columns | None:
    names = [cell.lower() for cell in cells]
    used = [k for k, name in enumerate(names) if name]
    values = [k for k in used if names[k] in VALUE_NAMES]
    if all(names.count(axis) == 1 for axis in "ijk"):
        indices = [names.index(axis) for axis in "ijk"]
        others = [k for k in used if k not in indices]
        if not values:
            lettered = [k for k in others if names[k] in ("c", "v")]
            values = lettered or others
        if len(values) > 1:
            raise EjacheckError("the header leaves open which column holds the value")
        return Columns(indices + values, len(names)) if values else None
    if len(used) == 4 and len(values) == 1 and not any(" " in name for name in names):
        indices = [k for k in used if k not in values]
        if any(names[k] in set("ijk") - {axis} for k, axis in zip(indices, "ijk", strict=True)):
            raise EjacheckError("the header leaves open which columns are i, j and k")
        return Columns(indices + values, len(names))
    return None


def _named_in_words(line: str, margin: int) -> Columns | None:
    """A header that is not separated like the rows, or that follows a word such as "columns:"."""
    words = re.findall(r"\w+", line.rpartition(":")[2].lower())
    if len(words) == 4 and set("ijk") < set(words):
        return _named([""] * margin + words)
    return None


def _picked(cells: list[str], columns: Columns) -> list[str]:
    if not max(columns.places) < len(cells) <= columns.width:
        found = counted(len(cells), "cell")
        raise EjacheckError(f"found {found}, where a row of i, j, k, value has {columns.width}")
    return [cells[k] for k in columns.places]


def with_points(entries: list[str], place: Place, reading: Reading) -> list[str]:
    """The values with decimal points for their commas, if that is surely what these are."""
    for k, text in enumerate(entries):
        if text.startswith("(") and _ACCOUNTING.fullmatch(text):
            raise EjacheckError(f"{place(k)}: {quoted(text)} may be negative; write its sign")
    commas = [k for k, text in enumerate(entries) if "," in text]
    if not commas:
        return entries
    where = place(commas[0])
    example = quoted(entries[commas[0]])
    for k, text in enumerate(entries):
        if "." in text:
            raise EjacheckError(f"{where}: {example} has a comma, and {place(k)} a decimal point")
    if all(_THOUSANDS.fullmatch(entries[k]) for k in commas):
        raise EjacheckError(
            f"{where}: the comma in {example} may mark decimals or thousands; "
            "write a decimal point, or no comma"
        )
    reading.assume("Commas in the values are decimal commas.")
    return [text.replace(",", ".") for text in entries]
