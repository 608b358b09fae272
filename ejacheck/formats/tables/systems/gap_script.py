"""A GAP script that fills a table with SetEntrySCTable. It is matched, and never run."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables import skipping
from ejacheck.formats.tables.arrays.sparse import Listed, index
from ejacheck.formats.tables.decoding import leading_newlines
from ejacheck.formats.tables.limits import OPENING, require_dim
from ejacheck.formats.tables.reading import Reading, at
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.text import listed, quoted

SIGNS = {None: 0, "symmetric": 1, "antisymmetric": -1}

# Statements are matched once their spaces are gone.
_EMPTY = re.compile(
    r'(\w+):=EmptySCTable\(([0-9]{1,9}),(?:0|0\.0*|Zero\((?:Rationals|Integers)\))(?:,"(\w+)")?\)'
)
_ENTRY = re.compile(r"SetEntrySCTable\((\w+),([^,]*),([^,]*),\[([^\[\]]*)\]\)")
_HARMLESS = re.compile(
    r"(?:(?P<target>\w+):=)?(?:AlgebraByStructureConstants|AlgebraWithOneByStructureConstants|"
    r"LoadPackage|Print|Display|String|TestJacobi|IdentityFromSCTable|Dimension|Basis|Is[A-Z]\w*)"
    r"\((?:[^()]|(?<=Basis)\(\w+\)|(?<=Dimension)\(\w+\))*\)"
)


class _Table(NamedTuple):
    name: str
    dim: int
    sign: int


class _Product(NamedTuple):
    line: int
    terms: dict[int, str]


def is_script(text: str) -> bool:
    return re.search(r"^[^#\n]*(?:Empty|SetEntry)SCTable\s*\(", text[:OPENING], re.M) is not None


def from_script(text: str, reading: Reading) -> Algebra:
    reading.require_form("a GAP script", "table")
    reading.assume("Read as a GAP script that fills a table, with indices from 1.")
    table: _Table | None = None
    products: dict[tuple[int, int], _Product] = {}
    skipped: list[skipping.Line] = []
    for line, statement in _statements(text, reading):
        with at(f"line {line}"):
            if empty := _EMPTY.fullmatch(statement):
                if table:
                    raise EjacheckError("a second table begins here; keep only one")
                table = _declared(empty, reading)
            elif entry := _ENTRY.fullmatch(statement):
                if not table or entry[1] != table.name:
                    raise EjacheckError(f"no EmptySCTable has made {quoted(entry[1])}")
                _set(products, table, entry, line, reading)
            elif _is_harmless(statement, table):
                skipped.append((line, statement))
            else:
                raise EjacheckError(
                    f"{quoted(statement)} is not a plain EmptySCTable or SetEntrySCTable over the "
                    "rationals, and scripts are never run; print the table in GAP and give that"
                )
    if not table:
        raise EjacheckError("no statement is T := EmptySCTable(n, 0)")
    if skipped:
        shown = listed([f"{quoted(statement)} on line {line}" for line, statement in skipped])
        reading.assume(f"What leaves the table as it is was skipped: {shown}.")
    comments = (re.search("#.*", line) for line in text.split("\n"))
    skipping.note_comments([(k, found[0]) for k, found in enumerate(comments, 1) if found], reading)
    return _algebra(products, table.dim, reading)


def _statements(text: str, reading: Reading) -> Iterator[tuple[int, str]]:
    line = 1
    for part in re.sub(r"#[^\n]*", "", text).split(";"):
        # A space is kept between two numbers or words, which must not become one.
        tight = re.sub(r"(?<!\w) | (?!\w)", "", " ".join(part.replace("\\\n", "").split()))
        start = line + leading_newlines(part)
        if tight in ("quit", "QUIT"):
            reading.assume(f"Nothing was read after the {tight} on line {start}.")
            return
        if tight:
            yield start, tight
        line += part.count("\n")


def _declared(empty: re.Match[str], reading: Reading) -> _Table:
    if empty[3] not in SIGNS:
        raise EjacheckError(f'{quoted(empty[3])} is neither "symmetric" nor "antisymmetric"')
    require_dim(int(empty[2]), reading.max_dim)
    return _Table(empty[1], int(empty[2]), SIGNS[empty[3]])


def _is_harmless(statement: str, table: _Table | None) -> bool:
    name = table.name if table else ""
    if call := _HARMLESS.fullmatch(statement):
        return call["target"] != name
    return statement in (name, f"return {name}")


def _set(
    products: dict[tuple[int, int], _Product],
    table: _Table,
    entry: re.Match[str],
    line: int,
    reading: Reading,
) -> None:
    """As GAP does it: the mirror is set too, and a later call replaces an earlier one."""
    i, j = _position(entry[2], table), _position(entry[3], table)
    items = entry[4].removesuffix(",").split(",") if entry[4] else []
    terms = {_position(k, table): c for c, k in zip(items[::2], items[1::2], strict=False)}
    if 2 * len(terms) != len(items):
        raise EjacheckError("the list must be [c, k, c, k, ...], with each k once")
    if (earlier := products.get((i, j))) and earlier.terms != terms:
        reading.assume(f"Line {line} replaces the product at line {earlier.line}, as in GAP.")
    products[i, j] = _Product(line, terms)
    if table.sign:
        mirrored = terms if table.sign == 1 else {k: f"-({c})" for k, c in terms.items()}
        products[j, i] = _Product(line, mirrored)


def _position(text: str, table: _Table) -> int:
    k = index(text, least=1)
    if k > table.dim:
        raise EjacheckError(f"the index {k} is above the dimension, {table.dim}")
    return k - 1


def _algebra(products: dict[tuple[int, int], _Product], n: int, reading: Reading) -> Algebra:
    lines: list[int] = []
    entries = Listed(lambda k: f"line {lines[k]}")
    for (i, j), product in products.items():
        with at(f"line {product.line}"):
            for k, c in product.terms.items():
                entries.add([i, j, k], c)
                lines.append(product.line)
    return Algebra(entries.table(reading, dim=n))
