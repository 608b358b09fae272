"""Matrices as Octave and MATLAB display them: after prompts, under names, in bands of columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables import skipping
from ejacheck.formats.tables.arrays.shapes import Shown
from ejacheck.formats.tables.limits import OPENING, require_entries
from ejacheck.formats.tables.reading import Reading, at
from ejacheck.text import counted, listed, quoted

PROMPT = r"(?:(?:>>(?!>)|octave(?:-\w+)?(?::[0-9]+)?>) *)+"
RESULT = "ans"  # what an expression is displayed as

_PROMPT = re.compile(rf"^ *{PROMPT}")
_HEADING = re.compile(r"([A-Za-z]\w*(?:\.\w+|\{[0-9,]+\})*|\[[0-9]+,[0-9]+\]) =")
_COLUMNS = re.compile(r"Columns? ([0-9]{1,9})(?: (?:through|and) ([0-9]{1,9}))?:?")
_FACTOR = re.compile(r"(1(?:\.0+)?e[-+][0-9]{1,3}) +\*")
_KIND = re.compile(r"(?:Diagonal|Permutation) Matrix|[0-9]+[×x][0-9]+ \w+ (?:array|matrix)|[{}]")
_SCALAR = re.compile(r"[A-Za-z]\w* = [-0-9.e+]+")
_ROW = re.compile(r"(?:[-+0-9./ \t]|(?<=[0-9])[ei]|Inf|NaN?|\*(?= |$))++")
_BETWEEN = re.compile(r"(?<![-+\s])\s++(?![-+]\s)")  # 1 + 2i is one entry


@dataclass
class _Display:
    """One matrix, while its lines are read."""

    name: str
    factor: str = ""
    lines: list[int] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    band: range | None = None  # the columns, from 0, that the last heading announced
    filled: int = 0  # rows of that band

    def add(self, line: int, entries: list[str]) -> None:
        if self.factor:
            entries = [f"({entry})*{self.factor}" for entry in entries]
        if self.band is not None and len(entries) != len(self.band):
            found = counted(len(entries), "entry", "entries")
            raise EjacheckError(f"found {found}, where the heading asks for {len(self.band)}")
        if self.band is None or self.band.start == 0:
            self.lines.append(line)
            self.rows.append(entries)
        elif self.filled < len(self.rows):
            self.rows[self.filled] += entries
        else:
            raise EjacheckError("these columns have more rows than the first ones")
        self.filled += 1

    def begin(self, band: range) -> None:
        width = len(self.rows[-1]) if self.rows else 0
        if band.start != width or self.filled != len(self.rows):
            raise EjacheckError(
                f"column {band.start + 1} begins, but what is before it is not whole"
            )
        self.band, self.filled = band, 0


def is_display(text: str) -> bool:
    """Whether there are rows of numbers, and more about them than one title would be."""
    lines = [line.strip() for line in text[:OPENING].split("\n")]
    bare = [_PROMPT.sub("", line) for line in lines]
    if not any(_is_row(line) for line in lines):
        return "Compressed Column Sparse" in text[:OPENING]
    headings = sum(bool(_HEADING.fullmatch(line)) for line in bare)
    is_complex = any(line.endswith("i") and _is_row(line) for line in lines)
    has_bands = any(line.startswith("Columns") and _COLUMNS.fullmatch(line) for line in lines)
    has_marks = has_bands or any(map(_FACTOR.fullmatch, lines))
    has_prompts = bare != lines
    return headings > 1 or (headings == 1 and is_complex) or has_marks or has_prompts


def _is_row(line: str) -> bool:
    return bool(_ROW.fullmatch(line) and re.search(r"[0-9]|Inf|NaN", line))


def matrices(text: str, reading: Reading) -> list[Shown]:
    reading.assume("Read as what Octave or MATLAB displays.")
    displays: list[_Display] = []
    titles: list[skipping.Line] = []
    entries = 0
    for number, line in _output(text, reading):
        if heading := _HEADING.fullmatch(line):
            displays.append(_Display(heading[1]))
        elif not line:  # a command was given, so what follows is another matrix
            displays.append(_Display(""))
        elif _is_row(line) or _COLUMNS.fullmatch(line) or _FACTOR.fullmatch(line):
            displays = displays or [_Display("")]
            with at(f"line {number}"):
                entries += _take(displays[-1], number, line)
                require_entries(entries, reading.max_dim)
        elif line.startswith("Compressed Column Sparse"):
            raise EjacheckError(f"line {number}: display full(...) of a sparse matrix, or save it")
        elif _SCALAR.fullmatch(line) or not (entries or _KIND.fullmatch(line) or "=" in line):
            titles.append((number, line))
        elif not _KIND.fullmatch(line):
            raise skipping.could_be_data((number, line), "be a part of a matrix, but is no row")
    skipping.skip(titles, "remark", reading)
    return _distinct([display for display in displays if display.rows])


def _output(text: str, reading: Reading) -> Iterator[skipping.Line]:
    """The lines that were printed, and an empty one for each command."""
    commands: list[str] = []
    comments: list[skipping.Line] = []
    for number, given in enumerate(text.split("\n"), 1):
        line = given.strip()
        if prompt := _PROMPT.match(line):
            yield number, ""
            line = line[prompt.end() :]
            # If the commands came through a pipe, what they print follows the prompt.
            if line and not _HEADING.fullmatch(line) and not _is_row(line):
                commands.append(f"{quoted(line)} on line {number}")
                continue
        if line.startswith(("#", "%")):
            comments.append((number, line))
        elif line:
            yield number, line
    if commands:
        reading.assume(f"Commands were skipped, and not run: {listed(commands)}.")
    skipping.note_comments(comments, reading)


def _take(display: _Display, number: int, line: str) -> int:
    """Add a line to the matrix, and say how many entries it had."""
    if factor := _FACTOR.fullmatch(line):
        if display.rows or display.factor:
            raise EjacheckError("a common factor stands within a matrix; give each matrix a name")
        display.factor = factor[1]
    elif columns := _COLUMNS.fullmatch(line):
        display.begin(range(int(columns[1]) - 1, int(columns[2] or columns[1])))
    else:
        entries = ["".join(entry.split()) for entry in _BETWEEN.split(line)]
        display.add(number, entries)
        return len(entries)
    return 0


def _distinct(displays: list[_Display]) -> list[Shown]:
    """Each variable once."""
    if not displays:
        raise EjacheckError("no matrix is displayed")
    variables: dict[str, _Display] = {}
    kept = []
    for display in displays:
        with at(f"line {display.lines[0]}"):
            if display.filled != len(display.rows):
                raise EjacheckError("the last columns of this matrix lack rows; is it cut off?")
            if display.name.lower() == "gram":
                raise EjacheckError("a Gram matrix is read only from JSON, .npz or .mat")
            if display.name in ("", RESULT):
                kept.append(Shown("", display.lines, display.rows))
            elif (earlier := variables.setdefault(display.name, display)) is display:
                name = display.name if display.name[0].isalpha() else ""
                kept.append(Shown(name, display.lines, display.rows))
            elif earlier.rows != display.rows:
                raise EjacheckError(f"{display.name} has another value at line {earlier.lines[0]}")
    if variables and len(kept) > len(variables):
        result = next(display for display in displays if display.name in ("", RESULT))
        raise EjacheckError(
            f"line {result.lines[0]}: this may be one of the matrices, or a result computed from "
            "them; give it a name, or take it out"
        )
    return kept


def as_lines(matrix: Shown) -> str:
    """Bare numbers, on the lines where the rows began."""
    rows = dict(zip(matrix.lines, map(" ".join, matrix.rows), strict=True))
    return "\n".join(rows.get(number, "") for number in range(1, matrix.lines[-1] + 1))
