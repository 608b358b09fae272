"""Many entries as one array, which is exact or in floats as a whole."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from itertools import count
from math import isqrt, lcm
from operator import mul, truediv
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.formats.tables import limits
from ejacheck.formats.tables.entries.grammar import entry
from ejacheck.formats.tables.entries.values import TOO_LONG
from ejacheck.formats.tables.reading import Reading, placed
from ejacheck.formats.tables.stand_ins import StandIns
from ejacheck.mathematics.arithmetic.decimals import MAX_DIGITS, Notation
from ejacheck.mathematics.arithmetic.exact import WORD, Array, Exact, Floats, Integers, integers
from ejacheck.mathematics.arithmetic.surds import Number, Surd, signed_root
from ejacheck.text import quoted

Place: TypeAlias = Callable[[int], str]  # says where the entry with this number stands
Top: TypeAlias = int | Number  # a numerator, or a whole entry that is not rational

STRETCH = 2**14  # entries that NumPy converts at a time

_WORD_RATIOS = re.compile(r"(?:-?[0-9]{1,18}+(?:/[1-9][0-9]{0,17}+)?+,)*+")
_DIGITS = f"[0-9]{{0,{MAX_DIGITS - 1}}}"
_RATIO = re.compile(rf"(-?[0-9]{_DIGITS})(?:/([1-9]{_DIGITS}))?")
_SHORT = "[1-9][0-9]{0,149}"  # so that the value is well within the range of floats
_ROOT = re.compile(rf"(-?)(?:({_SHORT})\*)?sqrt\(({_SHORT})\)(?:/({_SHORT}))?")
# A rational and a root, as `save` and SymPy write them. Sage has the root first.
_RATIONAL_TERM = rf"({_SHORT})(?:/({_SHORT}))?"
_ROOT_TERM = rf"(?:{_RATIONAL_TERM}\*)?sqrt\(({_SHORT})\)(?:/({_SHORT}))?"
_QUADRATIC = re.compile(rf"(-?){_RATIONAL_TERM} ?([-+]) ?{_ROOT_TERM}")
_ROOT_FIRST = re.compile(rf"(-?){_ROOT_TERM} ?([-+]) ?{_RATIONAL_TERM}")
_PLAIN_FLOAT = re.compile(r"-?[0-9]{1,20}\.[0-9]{1,20}(?:[eE][+-]?[0-9]{1,2})?")
_CONTAINERS: dict[type, str] = {list: "a list", dict: "an object", tuple: "a tuple"}


class Unparsed(NamedTuple):
    """The entries of an array, row by row, before they are parsed."""

    shape: tuple[int, ...]
    entries: Sequence[object]
    place: Place

    def values(self, reading: Reading) -> Array:
        limits.require_entries(len(self.entries), reading.max_dim)
        return real_values(self.entries, self.place, reading).reshape(*self.shape)


class _Denominators(dict[str | None, int]):
    """A table has few denominators, so each is converted once and shared."""

    def __missing__(self, digits: str | None) -> int:
        self[digits] = value = int(digits or 1)
        return value


def real_values(entries: Sequence[Any], place: Place, reading: Reading) -> Array:
    """The vector of these texts and floats."""
    types = _types(entries, place)
    if types == {float}:
        return np.array(entries, dtype=float)
    if types == {str} and (short := _word_ratios(entries)) is not None:
        return short
    return _each_once(entries, place, reading)


def _word_ratios(entries: Sequence[str]) -> Exact | None:
    """The vector of these entries, or None if it needs more than int64 or more than p/q.

    This is the usual large table. NumPy converts it a stretch at a time, which makes no Python
    object for an entry and stays within the processor's cache, so that time grows no faster than
    the number of entries.

    >>> _word_ratios(["1/2", "-3", "2/6"]), _word_ratios(["1/2", "0.5"])
    (Exact([3, -18, 2], 6), None)
    """
    tops, bottoms = np.empty((2, len(entries)), dtype=np.int64)
    den = 1
    for start in range(0, len(entries), STRETCH):
        part = slice(start, start + STRETCH)
        terms = _word_terms(entries[part])
        if terms is None:
            return None
        tops[part], bottoms[part] = terms
        new_bottoms = bottoms[part][den % bottoms[part] != 0]
        for bottom in np.unique(new_bottoms).tolist():
            den = lcm(den, bottom)
            if den.bit_length() > WORD:
                return None
    factors = np.floor_divide(den, bottoms, out=bottoms)
    if (abs(tops) > (2**WORD - 1) // factors).any():
        return None
    return Exact(tops * factors, den).reduced()


def _word_terms(entries: Sequence[str]) -> tuple[Integers, Integers] | None:
    """The numerators and the denominators."""
    text = ",".join(entries) + ","
    if not _WORD_RATIOS.fullmatch(text) or text.count(",") != len(entries):
        return None
    numbers = np.fromstring(text[:-1].replace("/", ","), dtype=np.int64, sep=",")
    signs = np.frombuffer(text.encode(), dtype=np.uint8)
    followers = signs[(signs == ord(",")) | (signs == ord("/"))]  # the sign after each number
    slashed = followers == ord("/")
    is_top = ~np.roll(slashed, 1)
    return numbers[is_top], np.where(slashed, np.roll(numbers, -1), 1)[is_top]


def _each_once(entries: Sequence[Any], place: Place, reading: Reading) -> Array:
    """Any entries at all, with each distinct one parsed once."""
    # `sources` says where each entry first occurs, and `positions` lists those places once.
    first: dict[str | float, int] = {}
    sources = np.fromiter(map(first.setdefault, entries, count()), np.intp, len(entries))
    positions = np.fromiter(first.values(), np.intp, len(first))
    distinct = list(first)
    del first

    # A large exact table is all p/q, and making a Fraction of each would take most of the time.
    tops: list[Top] = []
    bottoms: list[int] = []
    notations: set[Notation] = set()
    denominators = _Denominators()
    ratio = _RATIO.fullmatch
    top: Top
    for given in distinct:
        if isinstance(given, str) and (match := ratio(given)):
            top, bottom = int(match[1]), denominators[match[2]]
        else:
            try:
                top, bottom = _terms(_real(given, notations))
            except EjacheckError as error:
                raise placed(place(positions[len(tops)]), error) from None
        tops.append(top)
        bottoms.append(bottom)

    ranks = np.empty(len(entries), np.intp)
    ranks[positions] = np.arange(len(positions))
    values = _vector(tops, bottoms, notations, lambda k: place(positions[k]), reading)
    return values[ranks[sources]]


def complex_values(entries: Sequence[Any], place: Place, reading: Reading) -> Array:
    """The matrix with a row for each entry: its real part, then its imaginary part."""
    _types(entries, place)
    notations: set[Notation] = set()
    parsed: dict[str | float, tuple[Number, Number]] = {}
    for position, given in enumerate(entries):
        if given not in parsed:
            try:
                parsed[given] = _parts(given, notations)
            except EjacheckError as error:
                raise placed(place(position), error) from None
    parts = [part for given in entries for part in parsed[given]]
    return gathered(parts, notations, lambda k: place(k // 2), reading).reshape(len(entries), 2)


def gathered(
    values: Sequence[Number], notations: set[Notation], place: Place, reading: Reading
) -> Array:
    """The vector of numbers that are parsed already."""
    terms = [_terms(value) for value in values]
    return _vector([p for p, _ in terms], [q for _, q in terms], notations, place, reading)


def _types(entries: Sequence[object], place: Place) -> set[type]:
    types = set(map(type, entries))
    if not types <= {str, float}:
        k = next(k for k, given in enumerate(entries) if type(given) not in (str, float))
        raise EjacheckError(f"{place(k)}: found {described(entries[k])} where a number is needed")
    return types


def described(value: object) -> str:
    """A value from a file, in a word or two."""
    if isinstance(value, str | float):
        return quoted(str(value))
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return _CONTAINERS[type(value)]


def _parts(given: str | float, notations: set[Notation]) -> tuple[Number, Number]:
    if isinstance(given, float):
        notations.add(Notation.PADDED)
    return entry(str(given), notations)


def _real(given: str | float, notations: set[Notation]) -> Number:
    if isinstance(given, str) and (match := _ROOT.fullmatch(given)):  # the parser is far slower
        sign, top, radicand, bottom = match.groups("1")
        return signed_root(Fraction(int(f"{sign}{radicand}") * int(top) ** 2, int(bottom) ** 2))
    if isinstance(given, str) and (quadratic := _quadratic(given)):
        return quadratic
    # Once the table is known to be in floats, it no longer matters how a decimal is written.
    if Notation.ROUNDED in notations and (
        isinstance(given, float) or _PLAIN_FLOAT.fullmatch(given)
    ):
        return float(given)
    real, imaginary = _parts(given, notations)
    if imaginary:
        raise EjacheckError(
            f"{described(given)} is complex, which only a basis matrix may be (--form basis)"
        )
    return real


def _quadratic(text: str) -> Surd | None:
    """±p/q ± a/b·√m/c, of which a large table over ℚ(√m) has thousands."""
    if match := _QUADRATIC.fullmatch(text):
        sign, p, q, root_sign, a, b, m, c = match.groups("1")
    elif match := _ROOT_FIRST.fullmatch(text):
        root_sign, a, b, m, c, sign, p, q = match.groups("1")
    else:
        return None
    if isqrt(int(m)) ** 2 == int(m):
        return None
    first = Fraction(int(sign + p) * int(p), int(q) ** 2)
    second = Fraction(int(root_sign + m) * int(a) ** 2, (int(b) * int(c)) ** 2)
    return Surd((first, second) if first < second else (second, first))


def _terms(value: Number) -> tuple[Top, int]:
    return (value.numerator, value.denominator) if isinstance(value, Fraction) else (value, 1)


def _vector(
    tops: list[Top], bottoms: list[int], notations: set[Notation], place: Place, reading: Reading
) -> Array:
    """The numbers tops[k]/bottoms[k], in the arithmetic that the way they were written asks for."""
    types = set(map(type, tops))
    if not types <= {int, float} or Notation.IRRATIONAL in notations:
        return _floats(tops, bottoms, place, partial(_stand_in, reading.stand_ins))
    rounded = float in types
    if Notation.LONG in notations:
        reading.assume(
            "Decimals too long for a float were rounded, since other entries are inexact."
            if rounded
            else "Decimals too long for a float were read exactly; "
            "if they are approximations, print them to 17 digits."
        )
    elif Notation.PADDED in notations:
        rounded = True
    elif Notation.MEANT in notations and not rounded and reading.tol is None:
        reading.assume("Decimals were read as exact; if they are rounded, give --tol.")
    if rounded:
        return _floats(tops, bottoms, place, truediv)
    return _exact(tops, bottoms, place, reading)


def _stand_in(stand_ins: StandIns, top: Top, bottom: int) -> float:
    return stand_ins.float_for(Fraction(top, bottom) if isinstance(top, int) else top)


def _floats(
    tops: list[Top], bottoms: list[int], place: Place, quotient: Callable[[Top, int], float]
) -> Floats:
    quotients: list[float] = []
    try:
        for top, bottom in zip(tops, bottoms, strict=True):
            quotients.append(quotient(top, bottom))
    except OverflowError:
        cause = "this is too large for a float, and other entries are floats"
        raise TooLargeError(f"{place(len(quotients))}: {cause}") from None
    return np.array(quotients, dtype=float)


def _exact(tops: list[Top], bottoms: list[int], place: Place, reading: Reading) -> Exact:
    distinct = dict.fromkeys(bottoms)
    den = 1
    for bottom in distinct:
        den = lcm(den, bottom)
        if den >= TOO_LONG:
            raise TooLargeError(
                f"{place(bottoms.index(bottom))}: the common denominator of the entries "
                f"passes the limit of {MAX_DIGITS} digits"
            )
    digits = len(tops) * len(str(den))
    unit = "digits over the common denominator"
    limits.require_room(digits, unit, limits.MAX_TABLE_DIGITS, reading.max_dim)
    factors = {bottom: den // bottom for bottom in distinct}
    numerators = map(mul, tops, map(factors.__getitem__, bottoms))  # faster than a comprehension
    return Exact(integers(list(numerators)), den).reduced()
