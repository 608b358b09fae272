"""Sparse SDPA: minimise c·x subject to F₁x₁ + … + Fₘxₘ − F₀ ⪰ 0, with block-diagonal matrices.

A file has m, the number of blocks, their sizes, c, and then a line for each entry.
"""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.mathematics.arithmetic.exact import Floats
from ejacheck.solvers.cone import in_triangle, triangle
from ejacheck.solvers.files import limits
from ejacheck.solvers.files.entries import EntryLines
from ejacheck.solvers.files.lines import NUMBER, Lines, expected, integer, natural, real
from ejacheck.solvers.files.published import Published, UnsupportedProgram
from ejacheck.solvers.files.stacking import Stacking
from ejacheck.solvers.matrices import Triplets
from ejacheck.text import counted

ENTRY = "five numbers: matrix, block, row, column and value"
# A mark inside a word starts no comment, or 2*3 would be read as 2.
_COMMENT = re.compile(r'["*#](?<![^\s)}]["*#]).*')
_PUNCTUATION = "{}(),"
# SCIP-SDP writes these as comments, so that other readers solve a relaxation without knowing.
_EXTENSION = re.compile(r"\*(INTEGER|RANK1)\b.*\n\s*\*[ \t]*\d+[ \t]*(?:$|[*=\"])", re.MULTILINE)
_EXTENSIONS = {"INTEGER": "integer variables", "RANK1": "constraints of rank 1"}


class SdpaHeader(NamedTuple):
    sizes: list[int]  # negative for a diagonal block
    starts: list[int]  # the first row of each block
    stacking: Stacking
    c: Floats
    assumptions: list[str]


def read_sdpa(text: str) -> Published:
    _refuse_extensions(text)
    lines = _lines(text)
    with lines.blamed():
        header = _header(lines)
        if _is_dense(lines, header):
            lines.take(ENTRY)
            raise UnsupportedProgram("this is dense SDPA, and only sparse SDPA (.dat-s) is read")
        limits.require_at_most(limits.MAX_ENTRIES, lines.left, "the number of entries that follow")
        affine = _affine(EntryLines(*lines.take_numbers(lines.left, 5, ENTRY)), header)
        _require_last_matrix(affine, len(header.c))
    algebra, program = header.stacking.program(header.c, affine)
    return Published(algebra, program, False, 0.0, header.assumptions + lines.doubts())


def opens_like_sdpa(head: str) -> bool:
    """Whether it has two lines of one count each, and then a number."""
    try:
        lines = _lines(head)
        for _ in range(2):
            _count(lines, "a count")
        return bool(NUMBER.fullmatch(_words(lines, "a size")[0]))
    except EjacheckError:
        return False


def is_surely_sdpa(head: str, *, is_all: bool) -> bool:
    """Stricter, since a table with one number on each line opens in the same way."""
    if not opens_like_sdpa(head):
        return False
    if re.search(r"=\s*mdim\b", head, re.IGNORECASE):
        return True
    lines = _lines(head)
    try:
        header = _header(lines)
    except EjacheckError:
        # The costs of a large program fill the head, and then there are many of them to a line.
        fills_the_head = not is_all and not lines.left
        return fills_the_head and len(head) > 100 * lines.taken
    return _entry_is_next(lines, header)


def _lines(text: str) -> Lines:
    text = _COMMENT.sub("", text)
    for mark in _PUNCTUATION:
        text = text.replace(mark, " ")
    return Lines(text)


def _refuse_extensions(text: str) -> None:
    if match := _EXTENSION.search(text):
        line = text.count("\n", 0, match.start()) + 1
        raise UnsupportedProgram(
            f"line {line}: {_EXTENSIONS[match[1]]} (*{match[1]}) are not supported; "
            "remove that section to use the relaxation"
        )


def _header(lines: Lines) -> SdpaHeader:
    m = _count(lines, "the number of variables")
    limits.require_at_most(limits.MAX_VARIABLES, m, "the number of variables")
    count = _count(lines, "the number of blocks")
    limits.require_at_most(limits.MAX_BLOCKS, count, "the number of blocks")
    stacking, sizes, starts = Stacking(), [], []
    for words in _vector(lines, count, "block size"):
        for word in words:
            size = integer(word, "the size of a block")
            if size == 0:
                raise EjacheckError("the size of a block cannot be 0")
            sizes.append(size)
            if size < 0:
                starts.append(stacking.add("nonnegative", -size))
            else:
                starts.append(stacking.add("matrix", triangle(size)))
    costs: list[float] = []
    assumptions = []
    for words in _vector(lines, m, "cost"):
        costs += map(real, words)
        if len(costs) == m > len(words) and _is_entry(words, m, sizes):
            assumptions.append(
                f"Line {lines.number} looks like an entry, but was read as the last five of the "
                f"{m:,} costs."
            )
    return SdpaHeader(sizes, starts, stacking, np.array(costs), assumptions)


def _words(lines: Lines, what: str) -> list[str]:
    """A label may touch its number, as in 3=mDIM."""
    return " ".join(lines.take(what)).replace("=", " =").split() or [""]


def _count(lines: Lines, what: str) -> int:
    words = _words(lines, what)
    if len(words) > 1 and NUMBER.fullmatch(words[1]):
        raise expected(f"one number, {what}", words)
    return natural(words[0], what, least=1)


def _vector(lines: Lines, length: int, noun: str) -> Iterator[list[str]]:
    """Its numbers line by line. Any text may follow the last of them."""
    what = f"the end of the {counted(length, noun)}"
    found = 0
    while found < length:
        words = _words(lines, what)
        numbers = list(takewhile(NUMBER.fullmatch, words))
        before, found = found, found + len(numbers)
        if found > length:
            raise EjacheckError(
                f"the header calls for {counted(length, noun)}, but there are {before:,} "
                f"before this line and {len(numbers):,} on it"
            )
        rest = words[len(numbers) :]
        if rest and (found < length or NUMBER.match(rest[0][:2])):
            raise expected(f"{counted(length, noun)} in all", rest)
        yield numbers


def _is_entry(words: list[str], m: int, sizes: list[int]) -> bool:
    if len(words) != 5 or not all(re.fullmatch("[0-9]{1,9}", word) for word in words[:4]):
        return False
    matrix, block, i, j = map(int, words[:4])
    if matrix > m or not 1 <= block <= len(sizes):
        return False
    return min(i, j) >= 1 and max(i, j) <= abs(sizes[block - 1])


def _entry_is_next(lines: Lines, header: SdpaHeader) -> bool:
    return _is_entry(lines.peek(), len(header.c), header.sizes)


def _is_dense(lines: Lines, header: SdpaHeader) -> bool:
    """Whether what follows the header is just enough numbers to write each matrix in full."""
    if _entry_is_next(lines, header):
        return False
    in_one_matrix = sum(size**2 if size > 0 else -size for size in header.sizes)
    return lines.words_left() == (len(header.c) + 1) * in_one_matrix


def _affine(entries: EntryLines, header: SdpaHeader) -> Triplets:
    m = len(header.c)
    matrix = entries.indices(0, "matrix", m + 1)
    block = entries.indices(1, "block", len(header.sizes), first=1)
    size = np.array(header.sizes, dtype=np.int64)[block]
    i = entries.indices(2, "row", abs(size), first=1)
    j = entries.indices(3, "column", abs(size), first=1)
    if (astray := (size < 0) & (i != j)).any():
        k = astray.argmax()
        raise entries.error(k, f"block {block[k] + 1} is diagonal, but this entry is off it")
    rows = np.array(header.starts)[block] + np.where(size < 0, i, in_triangle(i, j, size))
    entries.require_distinct(matrix * header.stacking.rows + rows, below=i - j)
    is_constant = matrix == 0
    values = np.where(is_constant, -entries.values, entries.values)
    return Triplets(rows, np.where(is_constant, m, matrix - 1), values)


def _require_last_matrix(affine: Triplets, m: int) -> None:
    """The format does not count its entries, so this is the one sign of a cut between lines."""
    if not (affine.columns == m - 1).any():
        raise EjacheckError(
            f"the file ends with no entry of matrix {m}: either it is cut off, or variable {m} "
            f"is in no constraint; if that is meant, add the line '{m} 1 1 1 0'"
        )
