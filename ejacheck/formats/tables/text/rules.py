"""Products as one would type them, such as `e1*e2 = 1/2 e3 - e4`."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ejacheck.errors import EjacheckError, unknown
from ejacheck.formats.tables import skipping
from ejacheck.formats.tables.arrays.sparse import mirror, scattered
from ejacheck.formats.tables.entries import named
from ejacheck.formats.tables.entries.bulk import gathered
from ejacheck.formats.tables.entries.grammar import NAME, Linear, combination
from ejacheck.formats.tables.limits import require_dim
from ejacheck.formats.tables.reading import Reading, at
from ejacheck.formats.tables.text import latex
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.decimals import Notation
from ejacheck.text import quoted

_TIMES = "[*∘·⋅×∗○◦•]"
_PRODUCT = re.compile(rf"({NAME})(?:(?:\s*{_TIMES}\s*|\s+o\s+|\s+)({NAME})|\s*(?:\^|\*\*)\s*2)")
_BASIS = re.compile(r"basis\s*[:=](.*)", re.IGNORECASE)
_COMMENT = re.compile(r"(?:#|//|^\s*%).*")
_ARROW = re.compile("->|→|↦")
_INDEXED = re.compile(r"(?<![^\W\d])(?![Ss]qrt|Cos|Sin)[^\W\d]\w*+\[[\w,+-]+\]")  # such as a[-1]
SCRIPTS = str.maketrans(
    {chr(0x2080 + d): str(d) for d in range(10)} | {"²": "^2", "’": "'", "′": "'"}
)
_LATEX = re.compile(r"[$\\]|&=|_\{")
_VULGAR = re.compile("(?<![0-9])(?<![0-9] )[¼-¾⅐-⅞]")
_DECIMAL_COMMA = re.compile(r"(?<![\w.])([0-9]++),([0-9]+)")
# A float as programs print it, such as 1.5e-05, is beyond doubt.
_DOUBTFUL_EXPONENT = re.compile(r"(?<![\w.])(?![0-9]+\.[0-9]+.[+-][0-9]{2})[0-9.]++([eE])[+-]\d+")
_NUMBERED = re.compile(r"(\D+)([0-9]{1,9})")


class Rule(NamedTuple):
    place: str
    text: str
    factors: tuple[str, str]
    value: Linear


class Aliases:
    """The grammar has no names like a[-1], so each gets one that it has while rules are parsed.

    >>> aliases = Aliases()
    >>> text = aliases.hidden("a[-1]*e[1,2]")
    >>> text, aliases.shown(text)
    ('a__0_*e__1_', 'a[-1]*e[1,2]')
    """

    def __init__(self) -> None:
        self._aliases: dict[str, str] = {}

    def hidden(self, text: str) -> str:
        return _INDEXED.sub(self._alias, text)

    def shown(self, text: str) -> str:
        for name, alias in sorted(self._aliases.items(), key=lambda pair: -len(pair[1])):
            text = text.replace(alias, name)
        return text

    def _alias(self, name: re.Match[str]) -> str:
        stem = name[0].partition("[")[0]
        return self._aliases.setdefault(name[0], f"{stem}__{len(self._aliases)}_")


def from_rules(text: str, reading: Reading) -> Algebra:
    reading.require_form("typed rules")
    reading.require_no_axes("typed rules have")
    reading.assume("Read as typed rules.")
    bare, comments = _without_comments(text)
    aliases = Aliases()
    lines = [(number, aliases.hidden(line)) for number, line in _lines(bare)]
    if any(map(_LATEX.search, bare)):
        lines = _with_spelt_letters(lines)
    try:
        V = _from_lines(lines, reading)
    except EjacheckError as error:
        raise type(error)(aliases.shown(str(error))) from None
    reading.names = list(map(aliases.shown, reading.names or []))
    reading.assumptions = list(map(aliases.shown, reading.assumptions))
    skipping.note_comments(comments, reading)
    return V


def _from_lines(lines: list[skipping.Line], reading: Reading) -> Algebra:
    titles: list[skipping.Line] = []
    notations: set[Notation] = set()
    rules: list[Rule] = []
    declared: list[str] | None = None
    for count, (number, line) in enumerate(lines):
        place = f"line {number}"
        with at(place):
            if listed := _BASIS.fullmatch(line):
                declared = _declared(listed[1], declared)
            elif count == 0 and not re.search(rf"=|\^|{_TIMES}", line):
                titles.append((number, line))
            else:
                for statement in re.split("[;,]", with_points(line, reading)):
                    if statement.strip():
                        rules += _rules(statement, place, notations)
    if not rules:
        raise EjacheckError("no line is a rule such as e1*e2 = 1/2 e3")
    skipping.skip(titles, "title", reading)
    reading.names = names = _names(rules, declared, reading)
    skipping.require_no_larger_dimension(titles, len(names))
    if titles and _may_be_a_rule(titles[0][1], names):
        raise skipping.could_be_data(titles[0], "be a rule that lacks =, or name the basis")
    return _algebra(_products(rules, names), names, notations, reading)


def _may_be_a_rule(title: str, names: list[str]) -> bool:
    """Whether a title has nothing but short names, and does more than list the basis."""
    words = re.findall(NAME, title)
    are_names = all(word in names or re.fullmatch(r"\w[0-9]*", word) for word in words)
    is_about_the_basis = len(words) > 1 and are_names and not set(words).isdisjoint(names)
    has_a_value = _ARROW.search(title) and words and words[-1] in names
    only_lists = len(set(words) & set(names)) == len(words)
    return bool(has_a_value) or (is_about_the_basis and not only_lists)


def _without_comments(text: str) -> tuple[list[str], list[skipping.Line]]:
    lines = text.translate(SCRIPTS).split("\n")
    comments = []
    for k, line in enumerate(lines):
        if comment := _COMMENT.search(line):
            lines[k] = line[: comment.start()]
            skipping.require_no_division(lines[k], comment[0], k + 1)
            comments.append((k + 1, comment[0]))
    return lines, comments


def _with_spelt_letters(lines: list[skipping.Line]) -> list[skipping.Line]:
    """A Greek letter is a coefficient, unless it is multiplied, is declared or ends a term."""
    text = "\n".join(line for _, line in lines)
    if text.isascii():
        return lines
    lefts = re.findall(r"(?:^|[;,=])([^=;,\n]*)(?==)", text, re.MULTILINE)
    names = set(re.findall(NAME, " ".join([*lefts, *_BASIS.findall(text)])))
    outside_brackets = re.sub(r"\([^()]*\)", "()", text)
    last = re.findall(rf"({NAME}) *(?=[-+;,]|$)", outside_brackets, re.MULTILINE)
    # In "ηe1" the letter has run into the name that it multiplies.
    names |= {name for name in last if not name.endswith(tuple(names))}
    return [(number, latex.with_spelt_letters(line, names)) for number, line in lines]


def _lines(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Each line with its number, and with the lines on which a long sum goes on."""
    start = 0
    parts: list[str] = []
    is_latex = any(map(_LATEX.search, lines))  # for all lines, so that e_1 is one name throughout
    for number, raw in enumerate(lines, 1):
        with at(f"line {number}"):
            line = without_vulgar_fractions(latex.equations(raw) if is_latex else raw).strip()
        if not line:
            continue
        if parts and not _goes_on(parts[-1], line):
            yield start, " ".join(parts)
            parts = []
        if not parts:
            start = number
        parts.append(line)
    if parts:
        yield start, " ".join(parts)


def _goes_on(above: str, line: str) -> bool:
    """Whether the line is the rest of the sum above it."""
    return "=" not in line and (above[-1] in "+-=" or line[0] in "+-")


def without_vulgar_fractions(text: str) -> str:
    """
    >>> without_vulgar_fractions("½e3")
    '(1/2)e3'
    """
    spelt = _VULGAR.sub(lambda m: f"({unicodedata.normalize('NFKC', m[0])})", text)
    return spelt.replace("\N{FRACTION SLASH}", "/")


def _declared(text: str, earlier: list[str] | None) -> list[str]:
    names = re.findall(r"[^\s,;()\[\]{}]+", text)
    for name in names:
        if not re.fullmatch(NAME, name):
            raise EjacheckError(f"the basis has {quoted(name)}, where a name such as e1 is needed")
    if len(set(names)) < len(names):
        raise EjacheckError("the basis must be a list of different names")
    if earlier not in (None, names):
        raise EjacheckError("the basis is given twice, with different names")
    return names


def with_points(line: str, reading: Reading) -> str:
    def with_point(number: re.Match[str]) -> str:
        if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", number[0]):
            raise EjacheckError(f"the comma in {number[0]} may mark decimals or thousands")
        reading.assume("Commas within numbers are decimal commas.")
        return f"{number[1]}.{number[2]}"

    return _DECIMAL_COMMA.sub(with_point, line)


def _rules(statement: str, place: str, notations: set[Notation]) -> Iterator[Rule]:
    """One rule, or several from a chain such as a*b = b*a = c."""
    *lefts, right = (side.strip() for side in re.split(":?==?", statement))
    if not lefts:
        raise EjacheckError(f"{quoted(right)} is not a rule such as e1*e2 = 1/2 e3")
    value = combination(right, notations)
    if value.pop("", 0):
        raise EjacheckError(f"{quoted(right)} has a number with no basis name; name the unit too")
    for left in lefts:
        if not (product := _PRODUCT.fullmatch(left)):
            raise EjacheckError(f"{quoted(left)} is not a product of two names, such as e1*e2")
        yield Rule(place, right, (product[1], product[2] or product[1]), value)


def _names(rules: list[Rule], declared: list[str] | None, reading: Reading) -> list[str]:
    factors = dict.fromkeys(name for rule in rules for name in rule.factors)
    names = list(factors | dict.fromkeys(name for rule in rules for name in rule.value))
    if declared is not None:
        require_dim(len(declared), reading.max_dim)
        for rule in rules:
            for name in (*rule.factors, *rule.value):
                if name not in declared:
                    with at(rule.place):
                        if words := named.run_together(name):
                            raise EjacheckError(words)
                        raise unknown("basis name", name[:40], declared)
        return declared
    require_dim(len(names), reading.max_dim)
    names = _by_number(names, reading)
    reading.assume(f"The basis is {', '.join(names)}.")
    if results := [name for name in names if name not in factors]:
        reading.assume(f"No rule multiplies {', '.join(results)}, which may be a slip of typing.")
    return names


def _by_number(names: list[str], reading: Reading) -> list[str]:
    """Names such as e2, e1 in the order of their numbers. Any others stay as they came."""
    numbered = [match for name in names if (match := _NUMBERED.fullmatch(name))]
    stems = {match[1] for match in numbered}
    if len(numbered) != len(names) or len(stems) != 1:
        return names
    numbered.sort(key=lambda match: int(match[2]))
    for a, b in pairwise(numbered):
        if int(b[2]) == int(a[2]) + 2:
            missing = f"{a[1]}{int(a[2]) + 1}"
            reading.assume(f"No rule names {missing}, so it is left out; a basis line can add it.")
            break
    return [match[0] for match in numbered]


def stated_product(text: str) -> tuple[str, str, str] | None:
    """The two factors and the right side, if the text is one rule."""
    left, sign, right = text.partition("=")
    product = _PRODUCT.fullmatch(left.strip())
    if not (sign and product):
        return None
    return product[1], product[2] or product[1], right.strip(" .")


def _products(rules: list[Rule], names: list[str]) -> dict[tuple[str, str], Rule]:
    """One rule for each product."""
    products: dict[tuple[str, str], Rule] = {}
    for rule in rules:
        with at(rule.place):
            require_plain_exponents(rule.text, names)
        earlier = products.setdefault(rule.factors, rule)
        if _nonzero(earlier.value) != _nonzero(rule.value):
            product = quoted("*".join(rule.factors))
            raise EjacheckError(f"{rule.place}: {product} has another value at {earlier.place}")
    return products


def require_plain_exponents(text: str, names: list[str]) -> None:
    for number in _DOUBTFUL_EXPONENT.finditer(text):
        if number[1] in names:
            raise EjacheckError(
                f"{quoted(number[0])} may be one number or a multiple of {number[1]}; "
                "put spaces round the sign, or write the number out"
            )


def _nonzero(value: Linear) -> Linear:
    return {name: c for name, c in value.items() if c}


def _algebra(
    products: dict[tuple[str, str], Rule],
    names: list[str],
    notations: set[Notation],
    reading: Reading,
) -> Algebra:
    n = len(names)
    number = {name: k for k, name in enumerate(names)}
    terms = [(rule, name) for rule in products.values() for name in rule.value]
    indices = [number[name] for rule, result in terms for name in (*rule.factors, result)]

    def place(k: int) -> str:
        return terms[k][0].place

    values = gathered([rule.value[name] for rule, name in terms], notations, place, reading)
    triples = np.array(indices, dtype=np.int64).reshape(-1, 3)
    table = scattered(triples, values, n, place, reading)
    one_way = [(number[a], number[b]) for a, b in products if (b, a) not in products]
    mirror(table, one_way)
    if one_way:
        reading.assume("A product given one way round holds both ways round.")
    if len(products) + len(one_way) < n * n:
        reading.assume("Products that are not listed are zero.")
    return Algebra(table)
