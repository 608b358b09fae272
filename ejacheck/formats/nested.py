"""Algebras from nested lists: the JSON forms, and the shapes that Magma and GAP use."""

from functools import partial
from itertools import chain
from typing import Any

from ejacheck.algebra.algebra import Algebra
from ejacheck.arithmetic.exact import Array
from ejacheck.errors import EjacheckError
from ejacheck.formats import gap
from ejacheck.formats.brackets import Tree
from ejacheck.formats.limits import require_basis, require_dim
from ejacheck.formats.matrices import spanned
from ejacheck.formats.reading import Reading, at, quoted, subscripted
from ejacheck.formats.sparse import Listed, index
from ejacheck.formats.values import complex_values, described, real_values
from ejacheck.text import counted

FORMAT = 1


def from_tree(tree: Tree, reading: Reading) -> Algebra:
    if isinstance(tree.value, dict):
        return _document(tree.value, reading)
    table = _bare(tree, reading)
    if tree.dim not in (None, len(table)):
        raise EjacheckError(f"the dimension is given as {tree.dim}, but the list has {len(table)}")
    return Algebra(table)


def _document(document: dict[str, object], reading: Reading) -> Algebra:
    for key in document:
        meant = key.strip().lower()
        # Were "Gram" passed over like any unknown key, it would seem to have been checked.
        if meant in ("format", "table", "basis", "gram") and meant not in document:
            raise EjacheckError(f'the key {quoted(key)} must be spelt "{meant}"')
    version = document.get("format", FORMAT)
    if version not in (FORMAT, str(FORMAT)) or version is True:
        raise EjacheckError(
            f"format: unknown version {described(version)}; this ejacheck reads format {FORMAT}"
        )
    if document.get("table") is not None:
        reading.assume("Read as a JSON table.")
        if document.get("basis") is not None:
            reading.assume('The file has a "table", so its "basis" was ignored.')
        V = Algebra(_cube(document["table"], reading))
    elif document.get("basis") is not None:
        reading.assume("Read as a JSON basis of matrices.")
        V = _basis(document["basis"], reading)
    else:
        found = ", ".join(map(quoted, list(document)[:6])) or "none"
        raise EjacheckError(f'there is no "table" and no "basis"; the keys are: {found}')
    if document.get("gram") is not None:
        V.given_form = _array(document["gram"], "gram", (V.dim, V.dim), reading)
    return V


def _bare(tree: Tree, reading: Reading) -> Array:
    rows = tree.value
    if gap.is_table(rows):
        return gap.table(rows, reading)
    if isinstance(rows[0], tuple) if rows else tree.dim is not None:
        return _quadruples(rows, tree.dim, reading)
    if not rows or _depth(rows) >= 3:
        reading.assume(f"Read as {'a JSON table' if tree.is_json else 'nested lists Q[i][j][k]'}.")
        return _cube(rows, reading)
    flat = _depth(rows) == 1
    n = round(len(rows) ** (1 / 3)) if flat else len(rows[0])
    shape = (n**3,) if flat else (n**2, n)
    if len(rows) != shape[0]:
        found = counted(len(rows), "number") if flat else f"{counted(len(rows), 'row')} of {n}"
        raise EjacheckError(f"table: found {found}, where n×n×n, n²×n or n³ numbers are needed")
    require_dim(n, reading.max_dim)
    form = "a flat list of n³ numbers" if flat else "n² vectors"
    reading.assume(f"Read as {form}, with the last index running fastest as in Magma.")
    return reading.oriented(_array(rows, "table", shape, reading).reshape(n, n, n))


def _depth(value: object) -> int:
    depth = 0
    while isinstance(value, list):
        depth, value = depth + 1, value[0] if value else None
    return depth


def _cube(rows: object, reading: Reading) -> Array:
    n = _length(rows, "table")
    with at("table"):
        require_dim(n, reading.max_dim)
    return reading.oriented(_array(rows, "table", (n, n, n), reading))


def _basis(matrices: Any, reading: Reading) -> Algebra:
    n = _length(matrices, "basis")
    m = _length(matrices[0], "basis[0]") if n else 0
    with at("basis"):
        require_basis(n, m, reading.max_dim)
    entries = _flattened(matrices, "basis", (n, m, m))
    parts = complex_values(entries, partial(subscripted, "basis", (n, m, m)), reading)
    return spanned(parts[:, 0].reshape(n, m, m), parts[:, 1].reshape(n, m, m), reading)


def _quadruples(rows: list[object], dim: int | None, reading: Reading) -> Array:
    reading.assume("Read as Magma's sparse list of <i, j, k, c>, with indices from 1.")
    listed = Listed(lambda k: f"item {k + 1}")
    for k, row in enumerate(rows):
        with at(listed.place(k)):
            if not isinstance(row, tuple) or len(row) != 4:
                raise EjacheckError("each item must be <i, j, k, c>")
            listed.add([index(i, least=1) - 1 for i in row[:3]], row[3])
    return listed.table(reading, dim=dim)


def _array(rows: object, name: str, shape: tuple[int, ...], reading: Reading) -> Array:
    entries = _flattened(rows, name, shape)
    return real_values(entries, partial(subscripted, name, shape), reading).reshape(*shape)


def _flattened(rows: Any, name: str, shape: tuple[int, ...]) -> list[object]:
    """The entries of nested lists, which must have this shape."""
    level = [rows]
    for depth, length in enumerate(shape):
        for k, row in enumerate(level):
            if not isinstance(row, list) or len(row) != length:
                place = subscripted(name, shape[:depth], k)
                found = counted(_length(row, place), "entry", "entries")
                needed = "×".join(map(str, shape))
                raise EjacheckError(f"{place}: found {found}, where shape {needed} needs {length}")
        level = list(chain.from_iterable(level))
    return level


def _length(value: object, place: str) -> int:
    if not isinstance(value, list):
        raise EjacheckError(f"{place}: found {described(value)} where a list is needed")
    return len(value)
