"""Lines of bare numbers, as `savetxt` and spreadsheets write them, told from sparse rows."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables import skipping
from ejacheck.formats.tables.arrays import classes
from ejacheck.formats.tables.arrays.matrices import ROUGHLY, require_one_reading
from ejacheck.formats.tables.arrays.shapes import from_flat
from ejacheck.formats.tables.arrays.sparse import ROW
from ejacheck.formats.tables.entries.bulk import Unparsed
from ejacheck.formats.tables.limits import OPENING, require_entries
from ejacheck.formats.tables.reading import Reading, at, two_readings
from ejacheck.formats.tables.text import latex, sparse_rows
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.exact import Floats, floats
from ejacheck.text import counted

TABLES_OF_FOUR = {(2, ROW), (16, ROW)}  # n×n² for n = 2, and n²×n for n = 4

_CONSTANT = r"√|[Ss]qrt|(?:cos|sin|tan|exp|ER?)(?=\()|(?:pi|π)\b"
_NUMBER = re.compile(
    rf"[-+(. ]*(?:[0-9]|{_CONSTANT})(?:(?<=\*)[^\W\d]\w*|{_CONSTANT}|[-+*/^()0-9.,√ eEij])*+"
)
_WORD = re.compile(r"[^\W\d]+")
# Words that an entry has more often than a title.
_IN_ENTRIES = {*latex.GREEK, *latex.FUNCTIONS, "sqrt", "nan", "na", "inf", "im"}
_TWO_NUMBERS = re.compile(r"[0-9.]\s+-?[0-9.]")


def is_numbers(text: str) -> bool:
    """Whether a line near the top is all numbers."""
    lines = text[:OPENING].split("\n")[:20]
    if any("=" in line and not sparse_rows.is_comment(line) for line in lines):
        return False
    return any(_NUMBER.fullmatch(re.sub(r"""[\t;|"']""", " ", line)) for line in lines)


def from_numbers(text: str, reading: Reading) -> Algebra:
    if sparse_rows.has_header(text[:OPENING]):
        reading.require_form("a file whose header names i, j, k and value")
    array = _unparsed(text, reading)
    if reading.form is None and _are_indices(array):
        raise EjacheckError(
            "these may be rows of i, j, k that lack their values; add a fourth column, "
            "or choose with --form table or --form classes"
        )
    V = from_flat(array, reading)
    if reading.names is None:  # only a matrix of classes gives names, and that is not a cube
        require_one_reading(V.constants, reading)
    skipping.note_comments(sparse_rows.comments(text), reading)
    return V


def _are_indices(array: Unparsed) -> bool:
    """Whether the rows are ascending triples of whole numbers, as in no commutative table."""
    texts = list(map(str, array.entries)) if array.shape[1] == 3 else []
    if not texts or not all(re.fullmatch("[0-9]{1,9}", text) for text in texts):
        return False
    triples = np.array(texts, dtype=np.int64).reshape(-1, 3)
    ascend = np.array_equal(triples, np.unique(triples, axis=0))
    return ascend and not np.array_equal(triples, triples.T)


def from_rows_or_numbers(text: str, reading: Reading) -> Algebra:
    """Sparse rows, unless the lines cannot be those or are a matrix of classes as well."""
    untouched = list(reading.assumptions)
    try:
        V = sparse_rows.from_rows(text, reading)
    except EjacheckError as error:
        _require_other_reading(text, error)
        reading.assumptions = untouched
        return from_numbers(text, reading)
    matrix = _four_columns(text)
    if matrix is not None and matrix.shape in TABLES_OF_FOUR:
        if _is_commutative(matrix) and _has_unit(matrix):
            raise two_readings("rows of i, j, k, value and a dense table", "rows", "table")
        reading.assume("The lines also have the shape of a dense table; --form table reads that.")
    elif matrix is not None and classes.is_closed(matrix):
        raise two_readings("four rows of i, j, k, value and a matrix of classes", "rows", "classes")
    return V


def _require_other_reading(text: str, error: EjacheckError) -> None:
    """Raise the error of the sparse rows, unless the lines can well be read as something else."""
    first = next(_rows(text[:OPENING], Reading()), None)
    if first is None or sparse_rows.has_header(text[:OPENING]):
        raise error
    _, cells = first
    if len(cells) != ROW:
        return
    matrix = _four_columns(text)
    if matrix is None:
        raise error
    if matrix.shape not in TABLES_OF_FOUR:
        if not classes.is_closed(matrix):
            raise error
    elif len(matrix) == 2 or not _is_commutative(matrix):  # two rows are too few to tell by
        raise type(error)(f"{error}; if this is a dense table, give --form table")


def _cube(values: Floats) -> Floats:
    n = round(values.size ** (1 / 3))
    return values.reshape(n, n, n) / (float(abs(values).max()) or 1)


def _is_commutative(matrix: Floats) -> bool:
    T = _cube(matrix)
    return bool(np.allclose(T, T.transpose(1, 0, 2), atol=ROUGHLY))


def _has_unit(matrix: Floats) -> bool:
    T = _cube(matrix)
    operators = T.reshape(len(T), -1).T
    identity = np.eye(len(T)).ravel()
    unit = np.linalg.lstsq(operators, identity, rcond=ROUGHLY)[0]
    return bool(np.allclose(operators @ unit, identity, atol=ROUGHLY))


def _four_columns(text: str) -> Floats | None:
    """The numbers, if they have no header and a shape that sparse rows share with another form."""
    # Those shapes have at most sixteen rows, so a long text has none of them.
    if len(text) > OPENING or sparse_rows.has_header(text):
        return None
    try:
        array = _unparsed(text, Reading())
        is_shared = array.shape in {(ROW, ROW), *TABLES_OF_FOUR}
        return floats(array.values(Reading())) if is_shared else None
    except EjacheckError:
        return None


def _unparsed(text: str, reading: Reading) -> Unparsed:
    lines: list[int] = []
    entries: list[str] = []
    width = 0
    for number, cells in _rows(text, reading):
        width = width or len(cells)
        if len(cells) != width:
            found = counted(len(cells), "cell")
            raise EjacheckError(f"line {number}: found {found}, where line {lines[0]} has {width}")
        require_entries(len(entries) + width, reading.max_dim)
        lines.append(number)
        entries += cells
    if not lines:
        raise EjacheckError(f"no line is a row of numbers, as --form {reading.form} needs")
    if reading.form == "basis":
        _require_square_blocks(lines, width)

    def place(k: int) -> str:
        return f"line {lines[k // width]}, cell {k % width + 1}"

    return Unparsed((len(lines), width), sparse_rows.with_points(entries, place, reading), place)


def _require_square_blocks(lines: list[int], width: int) -> None:
    """If empty lines part the rows into equal blocks, those are the matrices."""
    blocks = groupby(line - k for k, line in enumerate(lines))
    first, *others = (len(list(block)) for _, block in blocks)
    if others and set(others) == {first} and first > 1 and first % width:
        cause = f"the rows stand in blocks of {first}×{width}, where square matrices are needed"
        raise EjacheckError(f"line {lines[0]}: {cause}")


def _rows(text: str, reading: Reading) -> Iterator[tuple[int, list[str]]]:
    """The cells of each line from the first that is mostly numbers, without an empty margin."""
    separator = ""  # until the first row of numbers settles it
    margin = 0
    above: list[skipping.Line] = []
    for number, (line, below) in enumerate(pairwise([*text.split("\n"), ""]), 1):
        if sparse_rows.is_comment(line):
            continue
        with at(f"line {number}"):
            tried = separator or _separator(line)
            cells = sparse_rows.cells_of(sparse_rows.uncommented(line), tried)
        if not cells:
            continue
        if not separator:
            skipping.require_no_factor((number, line))
            is_like_the_next = tried != " " and line.count(tried) == below.count(tried)
            if not _is_mostly_numbers(cells, half_will_do=is_like_the_next):
                above.append((number, line))
                continue
            separator = tried
            margin = next(k for k, cell in enumerate(cells) if cell)
            rest = text.split("\n", number - 1)[-1][:OPENING]
            for k, row in _rows_above(above, separator, len(cells), rest, reading):
                yield k, row[margin:]
        yield number, cells if any(cells[:margin]) else cells[margin:]


def _rows_above(
    above: list[skipping.Line], separator: str, width: int, rest: str, reading: Reading
) -> list[tuple[int, list[str]]]:
    """The rows among the lines that were passed over, such as "alpha 0". The others are titles."""
    rows = [line for line in rest.split("\n") if not sparse_rows.is_comment(line)]
    used = set(_WORD.findall(" ".join(map(sparse_rows.uncommented, rows)))) - set("eE")
    split = [
        (k, sparse_rows.cells_of(sparse_rows.uncommented(line), separator)) for k, line in above
    ]
    are_rows = (len(cells) == width and _may_be_a_row(cells, used) for _, cells in split)
    start = next((k for k, is_row in enumerate(are_rows) if is_row), len(above))
    skipping.skip(above[:start], "title or header", reading)
    return split[start:]


def _may_be_a_row(cells: list[str], used: set[str]) -> bool:
    """Whether the words could all be in entries, and something tells the line from a header."""
    words = set(_WORD.findall(" ".join(cells)))
    if not all(len(word) == 1 or word in used or word.lower() in _IN_ENTRIES for word in words):
        return False
    is_missing = any(word.lower() in ("nan", "na", "inf") for word in words)
    return is_missing or bool(words & used) or any(map(_NUMBER.fullmatch, cells))


def _separator(line: str) -> str:
    for separator in sparse_rows.SEPARATORS:
        if separator in line and not any(map(_TWO_NUMBERS.search, line.split(separator))):
            return separator
    return " "


def _is_mostly_numbers(cells: list[str], half_will_do: bool) -> bool:
    filled = [cell for cell in cells if cell]
    twice = 2 * sum(bool(_NUMBER.fullmatch(cell)) for cell in filled)
    return twice >= len(filled) if half_will_do else twice > len(filled)
