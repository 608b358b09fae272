"""A Cayley table as papers and spreadsheets have it: names along the top and down the side."""

from itertools import islice, product
from typing import NamedTuple

import numpy as np

from ejacheck.errors import EjacheckError, unknown
from ejacheck.formats.tables import skipping
from ejacheck.formats.tables.arrays.sparse import scattered
from ejacheck.formats.tables.entries.bulk import gathered
from ejacheck.formats.tables.entries.grammar import Linear
from ejacheck.formats.tables.limits import require_dim
from ejacheck.formats.tables.reading import Reading, at, two_readings
from ejacheck.formats.tables.text import grid_outline, grid_remarks, latex, sparse_rows
from ejacheck.formats.tables.text.grid_cells import BLANKS, MIRROR, UNIT, Cells, is_name, plain
from ejacheck.formats.tables.text.grid_outline import Row, label
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.text import counted, listed, quoted

Pair = tuple[int, int]


class Product(NamedTuple):
    place: str
    terms: Linear


def is_latex(text: str) -> bool:
    """Sage puts braces round its table, so that it begins as JSON does."""
    return text[:1000].lstrip().startswith("{\\") and latex.is_tabular(text)


def is_grid(text: str, reading: Reading) -> bool:
    if grid_outline.has_operator(text):
        return True
    outline = grid_outline.found(text)
    if outline is None or reading.form is None or latex.is_tabular(text):
        return outline is not None
    rows = list(islice(grid_outline.rows(text, outline.split), outline.start, outline.start + 2))
    return not _may_be_a_matrix(rows)


def _may_be_a_matrix(rows: list[Row]) -> bool:
    """A symmetric matrix with names in it, such as 0,i above i,0, has the looks of a grid."""
    corner, side = (row.cells[0] for row in rows[:2])
    return grid_outline.is_number(corner) and label(corner) != label(side)


def from_grid(text: str, reading: Reading) -> Algebra:
    reading.require_form("a grid with names", "grid")
    reading.require_no_axes("a grid has")
    reading.assume("Read as a grid, in which each cell is its row times its column.")
    outline = grid_outline.found(text) or grid_outline.guessed(text)
    rows = list(grid_outline.rows(text, outline.split))
    if len(rows) < outline.start + 2:
        raise EjacheckError("a grid needs a row of headings, and a row for each of them")
    if reading.form is None and _may_be_a_matrix(rows[outline.start :]):
        raise two_readings("a grid with a number in its corner and a matrix", "grid", "basis")
    titles = [grid_remarks.as_line(title) for title in rows[: outline.start]]
    before, after = grid_remarks.around(text)
    skipping.skip([*before, *titles], "title", reading)
    aligned = _aligned(rows[outline.start :], outline.is_spaced)
    (header, *body), remarks = grid_remarks.without_column(aligned, reading)
    with at(f"line {header.line}"):
        reading.names = names = _names(header.cells, reading)
    cells = Cells(names, reading)
    ordered, notes = _ordered(header, body, cells, reading)
    skipping.skip([*notes, *after], "note", reading)
    if outline.is_spaced:
        ordered = _staircase(header, ordered, text.split("\n"))
    products = _completed(_products(ordered, cells), ordered, names, reading)
    terms = {pair: each.terms for pair, each in products.items()}
    grid_remarks.require_no_rules([*before, *titles, *remarks, *notes, *after], terms, cells)
    comments = latex.comments if outline.split is latex.rows else _comments
    skipping.note_comments(comments(text), reading)
    return _algebra(products, cells, reading)


def _comments(text: str) -> list[skipping.Line]:
    lines = enumerate(text.split("\n"), 1)
    return [(number, line) for number, line in lines if sparse_rows.is_comment(line)]


def _shown(row: Row) -> str:
    return quoted(grid_remarks.as_line(row)[1])


def _aligned(rows: list[Row], is_spaced: bool) -> list[Row]:
    """With a corner, and without the empty columns that margins and double bars leave."""
    header, *body = rows
    sides = {label(row.cells[0]) for row in body}
    is_short = max(len(row.cells) for row in body[: len(header.cells)]) == len(header.cells) + 1
    first, *others = map(label, header.cells)
    heads_a_column = is_name(first) and first in sides and first not in others
    if heads_a_column and (is_short or is_spaced):  # so the corner was left out
        header = Row(header.line, ["", *header.cells])
    # A note below may well stand in the margin, so only rows that have a heading count.
    headings = {first, *others} - {""}
    grid = [header, *(row for row in body if _is_headed(row, headings))]
    used = {k for row in grid for k, cell in enumerate(row.cells) if cell}
    return [
        Row(row.line, [cell for k, cell in enumerate(row.cells) if cell or k in used])
        for row in (header, *body)
    ]


def _is_headed(row: Row, headings: set[str]) -> bool:
    side, *others = (cell for cell in row.cells if cell)
    return label(side) in headings or len(others) >= max(len(headings) - 1, 1)


def _names(headings: list[str], reading: Reading) -> list[str]:
    corner, *rest = headings
    require_dim(len(rest), reading.max_dim)
    names = [plain(cell) for cell in rest]
    while names and not names[-1]:
        names.pop()
    for k, name in enumerate(names):
        if not is_name(name):
            found = f"is headed {quoted(name)}" if name else "has no heading"
            raise EjacheckError(f"column {k + 2} {found}, where a name such as e1 or 1 is needed")
        if name in names[:k]:
            raise EjacheckError(f"two columns are headed {quoted(name)}")
    if not names:
        raise EjacheckError("no names head the columns")
    if is_name(label(corner)):
        reading.assume(f"The corner, {quoted(label(corner))}, is not one of the basis.")
    if UNIT in names:
        reading.assume("A number alone is that multiple of the basis vector named 1.")
    return names


def _ordered(
    header: Row, body: list[Row], cells: Cells, reading: Reading
) -> tuple[list[Row], list[skipping.Line]]:
    """A row for each column, in the columns' order and without its name; and the notes."""
    names = cells.names
    rows: dict[int, Row] = {}
    notes: list[Row] = []
    for row in body:
        if row.cells == header.cells:
            continue  # as on each page of a long table
        with at(f"line {row.line}"):
            side = label(row.cells[0])
            i = cells.find(side)
            if i in rows:
                raise EjacheckError(f"a second row is headed {quoted(side)}")
            if i is not None:
                rows[i] = Row(row.line, row.cells[1:])
            elif _goes_on(row, cells):
                raise EjacheckError(f"{_shown(row)} has no heading; keep each row on one line")
            elif len(rows) < len(names) or _is_a_row(row, cells):
                raise unknown("row heading", side[:40], names[:12])
            else:
                notes.append(row)
    if (second := grid_outline.heading_row(notes)) is not None:
        raise EjacheckError(f"line {notes[second].line}: a second grid begins; keep only one")
    if missing := [name for i, name in enumerate(names) if i not in rows]:
        raise EjacheckError(f"line {header.line}: no row is headed {listed(missing)}")
    if list(rows) != sorted(rows):
        reading.assume("The rows are in another order than the columns, and were matched by name.")
    return [rows[i] for i in range(len(names))], list(map(grid_remarks.as_line, notes))


def _goes_on(row: Row, cells: Cells) -> bool:
    """Whether a line holds only products, as the rest of a long sum does."""
    texts = [label(cell) for cell in row.cells if cell]
    if not row.cells[0]:
        return all(map(cells.is_product, texts))
    return texts[0].startswith(("+", "-")) and cells.is_product(" ".join(texts))


def _is_a_row(row: Row, cells: Cells) -> bool:
    """Whether a line below the grid is one more row, for which there is no column."""
    side, *others = (label(cell) for cell in row.cells if cell)
    if len(others) == len(cells.names):
        return True
    if not others or not is_name(side):
        return False
    return all(map(Cells([*cells.names, side], Reading()).is_product, others))


def _staircase(header: Row, rows: list[Row], lines: list[str]) -> list[Row]:
    """The rows of a grid that has only spaces between its cells, with their blanks put back.

    A short row is accepted only in a whole triangle whose cells stand under their headings.
    """
    n = len(rows)
    lengths = [len(row.cells) for row in rows]
    is_upper = lengths == list(range(n, 0, -1))
    is_triangle = is_upper or lengths == list(range(1, n + 1))
    for i, row in enumerate(rows):
        if len(row.cells) == n:
            continue
        if not is_triangle:
            raise _wrong_length(row, n)
        headings = header.cells if is_upper else header.cells[: i + 2]
        line, heading_line = lines[row.line - 1], lines[header.line - 1]
        if not grid_outline.ends_under(line, row.cells[-1], heading_line, headings):
            raise _wrong_length(row, n)
    if is_upper:
        return [Row(row.line, [""] * i + row.cells) for i, row in enumerate(rows)]
    return rows


def _wrong_length(row: Row, n: int) -> EjacheckError:
    found = counted(len(row.cells), "product")
    return EjacheckError(f"line {row.line}: found {found}, where the headings ask for {n}")


def _products(rows: list[Row], cells: Cells) -> dict[Pair, Product]:
    """The products whose cells are not blank."""
    n = len(rows)
    products: dict[Pair, Product] = {}
    parsed: dict[str, Linear | None] = {}
    for i, row in enumerate(rows):
        # A row of the lower triangle may stop at the diagonal.
        is_too_short = len(row.cells) < n and len(row.cells) != i + 1
        if is_too_short or any(row.cells[n:]):
            raise _wrong_length(row, n)
        for j, cell in enumerate(row.cells[:n]):
            place = _place(row, cells.names[j])
            if cell not in parsed:
                with at(place):
                    text = plain(cell)
                    if "\\" in cell:  # where a Greek letter may be a coefficient
                        text = latex.with_spelt_letters(text, cells.stems)
                    parsed[cell] = None if text in BLANKS else cells.terms(text)
            if (terms := parsed[cell]) is not None:
                products[i, j] = Product(place, terms)
    return products


def _place(row: Row, name: str) -> str:
    return f"line {row.line}, column {quoted(name)}"


def _completed(
    products: dict[Pair, Product], rows: list[Row], names: list[str], reading: Reading
) -> dict[Pair, Product]:
    """A blank cell follows its mirror if no product is given both ways round, and else is zero."""
    blanks = [pair for pair in product(range(len(rows)), repeat=2) if pair not in products]
    mirrors = {(i, j): products[j, i] for i, j in blanks if (j, i) in products}
    if any(i != j and (j, i) in products for i, j in products):
        for (i, j), other in mirrors.items():
            if any(other.terms.values()):
                raise EjacheckError(
                    f"{_place(rows[i], names[j])}: this blank may be zero or the same as "
                    f"{other.place}; write 0 or the product"
                )
        mirrors = {}
    for i, j in blanks:
        is_marked = j < len(rows[i].cells) and label(rows[i].cells[j]) == MIRROR
        if is_marked and (j, i) not in products:
            cause = f"'{MIRROR}' stands for the product the other way round, which is not given"
            raise EjacheckError(f"{_place(rows[i], names[j])}: {cause}")
    if mirrors:
        reading.assume("Only one triangle is filled in, so it was mirrored.")
    if len(mirrors) < len(blanks):
        reading.assume("The other blank cells are zero." if mirrors else "Blank cells are zero.")
    return products | mirrors


def _algebra(products: dict[Pair, Product], cells: Cells, reading: Reading) -> Algebra:
    indices = [(*pair, cells.exact[name]) for pair, p in products.items() for name in p.terms]
    coefficients = [c for p in products.values() for c in p.terms.values()]

    def place(k: int) -> str:
        return products[indices[k][:2]].place

    values = gathered(coefficients, cells.notations, place, reading)
    triples = np.array(indices, dtype=np.int64).reshape(-1, 3)
    return Algebra(scattered(triples, values, len(cells.names), place, reading))
