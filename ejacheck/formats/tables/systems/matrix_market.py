"""Matrix Market files, one or several in a row.

SciPy's reader is not used: it takes as much of an entry as it can and drops the rest, so that 3/2
becomes 3. It would also make a float of every decimal.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables import skipping
from ejacheck.formats.tables.arrays.classes import from_classes
from ejacheck.formats.tables.arrays.matrices import spanned
from ejacheck.formats.tables.arrays.sparse import index
from ejacheck.formats.tables.arrays.sparse_matrices import settle_form
from ejacheck.formats.tables.entries.bulk import complex_values
from ejacheck.formats.tables.limits import OPENING, require_basis, require_entries
from ejacheck.formats.tables.reading import Reading, at
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.exact import Array, Numbers, joined
from ejacheck.text import counted, quoted

VALUES = {"pattern": 0, "integer": 1, "unsigned-integer": 1, "real": 1, "double": 1, "complex": 2}
# What the real and the imaginary part of an entry are multiplied by in its mirror.
MIRRORS = {"general": None, "symmetric": (1, 1), "skew-symmetric": (-1, -1), "hermitian": (1, -1)}

_BANNER = re.compile(r"^[ \t]*%%? ?MatrixMarket\b", re.IGNORECASE | re.MULTILINE)


@dataclass
class _Section:
    """A banner, and the lines of numbers below it."""

    line: int
    is_sparse: bool
    values: int  # in each line
    mirror: tuple[int, int] | None
    rows: list[tuple[int, list[str]]] = field(default_factory=list)


def is_matrix_market(text: str) -> bool:
    return _BANNER.search(text, 0, OPENING) is not None


def from_matrix_market(text: str, reading: Reading) -> Algebra:
    reading.require_form("a Matrix Market file", "basis", "classes")
    require_entries(text.count("\n"), reading.max_dim)
    sections = _sections(text, reading)
    n, m = len(sections), _order(sections[0])
    reading.assume(f"Read as Matrix Market: {counted(n, 'matrix', 'matrices')} of order {m}.")
    is_basis = n > 1 or reading.form == "basis"
    require_entries(n * m * m, reading.max_dim)
    if is_basis:
        require_basis(n, m, reading.max_dim)
    real, imaginary = _stack(sections, m, reading)
    if n == 1 and is_basis:
        if sections[0].is_sparse:
            settle_form(real, imaginary, reading)
        reading.require_no_lone_matrix((m, m))
    if is_basis:
        reading.require_form("a file of several matrices", "basis")
        return spanned(real, imaginary, reading)
    if imaginary.any():
        raise EjacheckError("a matrix of classes cannot be complex; a generator needs --generate")
    return from_classes(real[0], reading)


def _sections(text: str, reading: Reading) -> list[_Section]:
    sections: list[_Section] = []
    titles: list[skipping.Line] = []
    comments: list[skipping.Line] = []
    for number, line in enumerate(text.split("\n"), 1):
        if _BANNER.match(line):
            sections.append(_section(number, line))
        elif line.lstrip().startswith(("%", "#")):
            comments.append((number, line))
        elif line.strip() and sections:
            sections[-1].rows.append((number, line.split()))
        elif line.strip():
            titles.append((number, line))
    if titles:
        raise skipping.could_be_data(titles[0], "be data, but stands before the banner")
    skipping.note_comments([(k, line) for k, line in comments if line.strip("% \t")], reading)
    return sections


def _section(number: int, banner: str) -> _Section:
    match _BANNER.sub("", banner).lower().split():
        case ["matrix", "coordinate" | "array" as layout, kind, symmetry] if (
            kind in VALUES and symmetry in MIRRORS and (layout, kind) != ("array", "pattern")
        ):
            return _Section(number, layout == "coordinate", VALUES[kind], MIRRORS[symmetry])
    example = "%%MatrixMarket matrix coordinate real symmetric"
    raise EjacheckError(f"line {number}: the banner is not known; it should be like {example}")


def _order(section: _Section) -> int:
    """The order that the line of sizes gives, once the number of entries is seen to fit."""
    if not section.rows:
        raise EjacheckError(f"line {section.line}: no sizes follow the banner; is it cut off?")
    line, cells = section.rows[0]
    with at(f"line {line}"):
        if len(cells) != 2 + section.is_sparse:
            sizes = "rows, columns and entries" if section.is_sparse else "rows and columns"
            raise EjacheckError(f"{quoted(' '.join(cells))} is not the numbers of {sizes}")
        m, columns = index(cells[0], least=1), index(cells[1], least=1)
        if m != columns:
            raise EjacheckError(f"the matrix is {m}×{columns}, where a square one is needed")
        if section.is_sparse:
            stated = index(cells[2])
        elif section.mirror:
            stated = m * (m + section.mirror[0]) // 2  # a skew matrix leaves out its diagonal
        else:
            stated = m * m
        if stated != len(section.rows) - 1:
            found = counted(len(section.rows) - 1, "line")
            raise EjacheckError(f"the sizes ask for {stated:,} lines of entries; found {found}")
    return m


def _array_positions(section: _Section, m: int) -> Iterator[tuple[int, int]]:
    """Column by column, and only in the lower triangle if the other is its mirror."""
    for j in range(m):
        top = j + (section.mirror[0] < 0) if section.mirror else 0
        yield from ((i, j) for i in range(top, m))


def _entries(section: _Section, m: int) -> Iterator[tuple[int, int, int, str]]:
    """The line, row, column and text of each entry, and of its mirror."""
    if _order(section) != m:
        cause = f"this matrix has order {_order(section)}, and the first has {m}"
        raise EjacheckError(f"line {section.rows[0][0]}: {cause}")
    positions = _array_positions(section, m)
    indices = 2 * section.is_sparse
    for line, cells in section.rows[1:]:
        with at(f"line {line}"):
            if len(cells) != (needed := indices + section.values):
                found = counted(len(cells), "number")
                raise EjacheckError(f"found {found}, where the banner asks for {needed}")
            if section.is_sparse:
                i, j = index(cells[0], least=1) - 1, index(cells[1], least=1) - 1
            else:
                i, j = next(positions)
            if max(i, j) >= m:
                raise EjacheckError(f"the index {max(i, j) + 1} is above the order, {m}")
        parts = cells[indices:] or ["1"]
        yield line, i, j, _text(parts, (1, 1))
        if section.mirror and i != j:
            yield line, j, i, _text(parts, section.mirror)


def _text(parts: list[str], signs: tuple[int, int]) -> str:
    real, *imaginary = (x if s > 0 else f"-({x})" for x, s in zip(parts, signs, strict=False))
    return f"({real}) + ({imaginary[0]})*i" if imaginary else real


def _stack(sections: list[_Section], m: int, reading: Reading) -> tuple[Array, Array]:
    """The real and the imaginary parts."""
    lines: dict[int, int] = {}  # of each place in the stack
    texts: list[str] = []
    for k, section in enumerate(sections):
        for line, i, j, text in _entries(section, m):
            if (earlier := lines.setdefault((k * m + i) * m + j, line)) != line:
                raise EjacheckError(
                    f"line {line}: line {earlier} gives this entry too, so it may be their sum or "
                    "one of them; list it once"
                )
            texts.append(text)
    places = list(lines)
    values = complex_values(texts, lambda k: f"line {lines[places[k]]}", reading)

    def scattered(parts: list[Numbers]) -> Numbers:
        stack = np.zeros(len(sections) * m * m, dtype=parts[0].dtype)
        stack[places] = parts[0]
        return stack.reshape(-1, m, m)

    return joined(scattered, [values[:, 0]]), joined(scattered, [values[:, 1]])
