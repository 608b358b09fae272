"""What a cell of a grid says: a name, or a sum of multiples of the names."""

import re
from collections import Counter

from ejacheck.errors import EjacheckError, unknown
from ejacheck.formats.tables.entries.grammar import NAME, Linear, combination, entry
from ejacheck.formats.tables.reading import Reading
from ejacheck.formats.tables.text import latex
from ejacheck.formats.tables.text.rules import (
    SCRIPTS,
    require_plain_exponents,
    with_points,
    without_vulgar_fractions,
)
from ejacheck.mathematics.arithmetic.decimals import Notation
from ejacheck.text import quoted

UNIT = "1"
MIRROR = "*"  # as in a symmetric matrix, so never a zero
BLANKS = {"", "-", "--", "---", ".", "·", "⋅", MIRROR}

# Such as b[0], a[-1], x^2 and e^+.
_LABEL = re.compile(rf"{NAME}(?:\[[\w,+-]+\]|\['\w+'\]|\([0-9,]+\)|\^(?:\w+|[-+*]|\(\w+\)))*+'*")
_EMPHASIS = re.compile(r"(?<![\w)])(\*\*|__)(.+?)\1(?![0-9])|\*\*(\w+)\*\*|^\*([^*]+)\*$")
_TIMES_UNIT = re.compile(r"(?:(?<=[0-9])\s+|(?<=\))\s*)1(?![\w./^])")
_SUBSCRIPTED_NUMBER = re.compile(r"(?<!\w)[0-9]++\}?(?:_(?!_)|<sub>|[₀-₉])")
_MINUS_ZERO = re.compile(rf"-\s*0\.0{{6,}}\s*({NAME})?")


def plain(cell: str) -> str:
    """Without the markup of Markdown, HTML and LaTeX."""
    if cell.isalnum() and cell.isascii():
        return cell
    if _SUBSCRIPTED_NUMBER.search(cell):
        raise EjacheckError(f"a number in {quoted(cell)} has a subscript; use a letter, or 1 alone")
    # A 2 and then a bold 1 must not become 21.
    text = re.sub(r"(?<=[0-9])(?=(?:`|<(?:b|i|strong|em)>)[0-9])", " ", cell)
    text = re.sub(r"`|</?(?:sub|b|i|strong|em)>", "", text).strip()
    text = _EMPHASIS.sub(lambda m: f" {m[2] or m[3] or m[4]}", text).translate(SCRIPTS)
    if re.search(r"[${}]|\\[^_*\[\]]", text):
        text = latex.plain(text)
    return re.sub(r"\\(?=[_*\[\]])", "", without_vulgar_fractions(text)).strip()


def is_name(text: str) -> bool:
    if not _LABEL.fullmatch(text):
        return text == UNIT
    stem = re.split(r"\W", text)[0]
    return stem.isidentifier() and stem not in ("sqrt", "Sqrt")


class Cells:
    """The parser of one grid's cells."""

    def __init__(self, names: list[str], reading: Reading) -> None:
        self.names = names
        self.reading = reading
        self.notations: set[Notation] = set()
        counts = Counter(map(loose, names))
        self.loose = {loose(name): k for k, name in enumerate(names) if counts[loose(name)] == 1}
        self.exact = {name: k for k, name in enumerate(names)}
        self.stems = {re.split(r"[\[(^.]", spelt)[0] for n in names for spelt in (n, loose(n))}
        # The grammar has no names like b[0], so each gets one that it has.
        odd = [name for name in names if name != UNIT and not re.fullmatch(NAME, name)]
        self.aliases = {n: re.sub(r"\W", "_", f"{n}__{self.exact[n]}") for n in odd}
        self.exact |= {alias: self.exact[name] for name, alias in self.aliases.items()}
        longest_first = "|".join(map(re.escape, sorted(odd, key=len, reverse=True)))
        self.odd = re.compile(rf"(?<![^\W\d])(?:{longest_first or '(?!)'})(?![\w'])")

    def find(self, name: str) -> int | None:
        return self.exact.get(name, self.loose.get(loose(name)))

    def is_product(self, text: str) -> bool:
        try:
            Cells(self.names, Reading()).terms(text)
        except EjacheckError:
            return False
        return True

    def terms(self, text: str) -> Linear:
        """The coefficient of each name that occurs in a `plain` cell."""
        if text.startswith("#"):
            raise EjacheckError(f"{quoted(text)} is a spreadsheet's error; type '-x for -x")
        text = with_points(self.odd.sub(lambda m: self.aliases[m[0]], text), self.reading)
        require_plain_exponents(text, self.names)
        if UNIT in self.exact:
            text = _TIMES_UNIT.sub("*1", text)
        terms: Linear = {}
        for given, c in self._parsed(text).items():
            # A bare 0 is dropped, but 0.000000 may be all that shows the table to be in floats.
            is_float_of_the_unit = UNIT in self.exact and isinstance(c, float)
            if given or c or is_float_of_the_unit:
                name = self._name(given, text)
                terms[name] = terms[name] + c if name in terms else c
        return terms

    def _parsed(self, text: str) -> Linear:
        if re.fullmatch(r"\([0-9.]+\)", text):
            raise EjacheckError(f"{quoted(text)} may be negative; write its sign")
        if re.fullmatch("[-/0-9]+", text):  # which may be a date
            return {"": entry(text, self.notations)[0]}
        value = combination(text, self.notations)
        for zero in _MINUS_ZERO.finditer(text):  # the grammar's zeros are exact, and have no sign
            if value.get(zero[1] or "") == 0:
                value[zero[1] or ""] = -0.0
        return value

    def _name(self, given: str, text: str) -> str:
        if (k := self.find(given or UNIT)) is not None:
            return self.names[k]
        if given:
            raise unknown("basis name", given[:40], self.names[:12])
        raise EjacheckError(
            f"{quoted(text)} has a number with no basis name; give the unit a row and a column, "
            "and head them 1"
        )


def loose(name: str) -> str:
    """A heading may be $e_1$ where the cells have e_1 or e1."""
    return name.replace("_", "")
