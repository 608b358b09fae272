"""What an array of numbers is, when only its shape and `--form` can tell."""

from collections.abc import Sequence
from math import prod
from typing import NamedTuple

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables.arrays.classes import from_classes
from ejacheck.formats.tables.arrays.matrices import from_stack, require_one_reading
from ejacheck.formats.tables.arrays.sparse import ROW, Listed, from_listed, index
from ejacheck.formats.tables.entries.bulk import Unparsed
from ejacheck.formats.tables.limits import require_dim
from ejacheck.formats.tables.reading import Reading, at, two_readings
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.text import counted, listed


class Shown(NamedTuple):
    """One of the matrices that a text shows, with the line on which each row stands."""

    name: str  # or "" if it has none
    lines: list[int]
    rows: list[list[str]]


def from_flat(array: Unparsed, reading: Reading) -> Algebra:
    """The algebra in a vector or a matrix."""
    rows, width = _rows_and_width(array)
    found = _size_in_words(array)
    if reading.form == "rows" and width == ROW:
        reading.assume("Read as rows of i, j, k, value.")
        return from_listed(_listed(array), reading)
    reading.require_form(f"an array of {found}", "table", "basis", "classes")
    if reading.form == "basis":
        if not width or rows % width:
            raise EjacheckError(f"found {found}, where --form basis needs square matrices")
        reading.require_no_lone_matrix((rows, width))
        if not reading.form_was_stated and _may_be_entries(array):
            raise EjacheckError(
                "these may be matrices one below the other, or rows that list the entries of a "
                "sparse matrix; give --form basis for the first, or a Matrix Market file"
            )
        reading.assume("Read as a basis of matrices, one below the other.")
        return from_stack(array._replace(shape=(rows // width, width, width)), reading)
    if reading.form == "classes" or (reading.form is None and rows == width > 1):
        if rows != width:
            raise EjacheckError(f"found {found}, where --form classes needs a square matrix")
        return from_classes(array.values(reading).reshape(rows, width), reading)
    return _flattened_table(array, reading)


def _rows_and_width(array: Unparsed) -> tuple[int, int]:
    """A vector counts as one column."""
    return array.shape[0], prod(array.shape[1:])


def _may_be_entries(array: Unparsed) -> bool:
    """Whether each row is an edge i, j, or has two or three indices and then a value."""
    rows, width = _rows_and_width(array)
    if not 2 <= width <= ROW or rows == width:
        return False
    count = max(width - 1, 2)
    try:
        indices = [index(i) for k in range(count) for i in array.entries[k::width]]
    except EjacheckError:
        return False
    # The first row may give the sizes, and so repeat the indices of the last entry.
    below = array._replace(entries=array.entries[width:])
    stack = np.array(array.entries, dtype=str).reshape(-1, width, width)
    are_symmetric = np.array_equal(stack, stack.transpose(0, 2, 1))
    # The edges of a path are symmetric matrices too: 1 2 above 2 3.
    are_edges = width == 2 and min(indices) > 0 and bool((stack[..., 0] != stack[..., 1]).all())
    return max(indices) > 2 and has_distinct_rows(below, count) and (are_edges or not are_symmetric)


def has_distinct_rows(array: Unparsed, count: int) -> bool:
    """Whether no two rows begin with the same `count` entries."""
    starts = range(0, len(array.entries), array.shape[1])
    return len({tuple(map(str, array.entries[k : k + count])) for k in starts}) == len(starts)


def from_shown(matrices: Sequence[Shown], reading: Reading) -> Algebra:
    """The algebra of matrices that a text shows one by one."""
    array = _stack(matrices)
    n, m, width = array.shape
    if n == 1:
        return from_flat(array._replace(shape=(m, width)), reading)
    reading.require_form("a list of matrices", "table", "basis")
    if m != width:
        raise EjacheckError(f"the matrices are {m}×{width}, where square ones are needed")
    names = [X.name for X in matrices]
    are_named = all(names) and len(set(names)) == n
    if reading.form == "table" or (reading.form is None and n == m):
        return _slices(array, are_named, reading)
    role = "generators" if reading.generate else "basis"
    shown = f": {listed(names, most=12)}" if are_named else ""
    reading.assume(f"The {n} matrices are the {role}{shown}.")
    if are_named and not reading.generate:
        reading.names = names
    return from_stack(array, reading)


def _stack(matrices: Sequence[Shown]) -> Unparsed:
    first = matrices[0]
    m, width = len(first.rows), len(first.rows[0])
    for X in matrices:
        for line, row in zip(X.lines, X.rows, strict=True):
            if len(row) != width:
                found = counted(len(row), "entry", "entries")
                cause = f"found {found}, where line {first.lines[0]} has {width}"
                raise EjacheckError(f"line {line}: {cause}")
        if len(X.rows) != m:
            cause = f"this matrix has {counted(len(X.rows), 'row')}, and the first has {m}"
            raise EjacheckError(f"line {X.lines[0]}: {cause}")
    lines = [line for X in matrices for line in X.lines]

    def place(k: int) -> str:
        return f"line {lines[k // width]}, entry {k % width + 1}"

    entries = [entry for X in matrices for row in X.rows for entry in row]
    return Unparsed((len(matrices), m, width), entries, place)


def _slices(array: Unparsed, are_named: bool, reading: Reading) -> Algebra:
    """n matrices of order n. Unasked, they are a table only if unnamed and commutative."""
    n, m, _ = array.shape
    if n != m:
        raise EjacheckError(f"found {n} matrices of order {m}, where a table has {m} of them")
    require_dim(n, reading.max_dim)
    cube = np.array(array.entries, dtype=object).reshape(n, n, n)
    was_asked = reading.form == "table" or reading.axes != "ijk"
    if not was_asked and (are_named or not np.array_equal(cube, cube.transpose(1, 0, 2))):
        raise two_readings("a table and a basis of matrices", "table", "basis")
    table = reading.oriented(array.values(reading))
    require_one_reading(table, reading)
    reading.assume("The matrices are the slices of a table; --form basis makes them a basis.")
    return Algebra(table)


def _size_in_words(array: Unparsed) -> str:
    if len(array.shape) == 1:
        return counted(array.shape[0], "number")
    return f"{counted(array.shape[0], 'row')} of {prod(array.shape[1:])}"


def _flattened_table(array: Unparsed, reading: Reading) -> Algebra:
    rows, width = _rows_and_width(array)
    n = round((rows * width) ** (1 / 3))
    shapes = {
        (n, n * n): "n rows of n² numbers",
        (n * n, n): "n² vectors",
        **dict.fromkeys([(n**3, 1), (1, n**3)], "a flat list of n³ numbers"),
    }
    if (rows, width) not in shapes or not width:
        needed = "n×n×n, n²×n, n×n² or n³ numbers are needed"
        hints = _other_forms(rows, width)
        raise EjacheckError(f"table: found {_size_in_words(array)}, where {needed}{hints}")
    require_dim(n, reading.max_dim)
    shape = shapes[rows, width]
    reading.assume(f"Read as {shape}, with the last index running fastest as in Magma and NumPy.")
    return Algebra(reading.oriented(array.values(reading).reshape(n, n, n)))


def _other_forms(rows: int, width: int) -> str:
    hints = ""
    if 1 < width < rows and rows % width == 0:
        hints += "; for matrices one below the other, give --form basis"
    if width == ROW:
        hints += "; for rows of i, j, k, value, give --form rows"
    return hints


def _listed(array: Unparsed) -> Listed:
    rows = Listed(lambda k: array.place(ROW * k + ROW - 1))
    for k in range(0, len(array.entries), ROW):
        *indices, value = array.entries[k : k + ROW]
        with at(array.place(k)):
            rows.add([index(i) for i in indices], value)
    return rows


def may_be_rows(array: Unparsed) -> bool:
    """Whether each row of four begins with three indices."""
    try:
        return array.shape[1:] == (ROW,) and bool(_listed(array).entries)
    except EjacheckError:
        return False
