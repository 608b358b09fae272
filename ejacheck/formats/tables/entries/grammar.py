"""The grammar of an entry, and of the right side of a typed rule.

    sum     = product {("+" | "-") product}
    product = signed {("*" | "/") signed | power}
    signed  = ["+" | "-"] power
    power   = atom ["^" signed]
    atom    = decimal | name | "sqrt" atom | function "(" sum ")" | "(" sum ")"

A name is a declared parameter, a constant such as pi, or else a basis vector.
"""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import partial

from flint import fmpq_poly

from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.formats.tables.decoding import respelt
from ejacheck.formats.tables.entries import named, values
from ejacheck.formats.tables.entries.values import I, Linear, NotLinear
from ejacheck.formats.tables.limits import require_nesting
from ejacheck.mathematics.arithmetic import fields, reals, surds
from ejacheck.mathematics.arithmetic.decimals import DECIMAL, MANTISSA, Notation, decimal
from ejacheck.mathematics.arithmetic.surds import Number
from ejacheck.text import quoted

__all__ = ["IMAGINARY", "NAME", "Linear", "combination", "entry"]

NAME = r"[^\W\d]\w*(?:\.[0-9]+)?'*"  # GAP and Magma write v.1
IMAGINARY = {"i", "j", "I", "im"}


def _cube_root(a: Linear) -> Linear:
    is_negative = values.real(a, "what stands under a root") < 0
    return values.negated(values.root(values.negated(a), 3)) if is_negative else values.root(a, 3)


_FUNCTIONS: dict[str, Callable[[Linear], Linear]] = {
    **{name: partial(values.applied, name) for name in surds.FUNCTIONS},
    "cbrt": _cube_root,
    "E": values.root_of_unity,
    "ER": partial(values.root, n=2),
}
_SYNONYMS = {"**": "^", "·": "*", "⋅": "*", "×": "*", "∗": "*", "√": "sqrt", "Sqrt": "sqrt"}
_ROOT_OF = r"CRootOf\(([-+*^ x0-9]{1,4000}), ?([0-9]{1,2})\)"
_ENTRY_TOKEN = re.compile(rf"{_ROOT_OF}|{DECIMAL.pattern}|{NAME}|\*\*|\S")
# In a rule, 2e3 is twice e3.
_RULE_TOKEN = re.compile(rf"{_ROOT_OF}|{MANTISSA}(?:[eE][+-][0-9]+)?|{NAME}|\*\*|\S")
_TERM_IN_X = re.compile(r"([+-]?)(?:([0-9]+)\*?)?(x(?:\^([0-9]{1,2}))?)?(?=[+-]|$)")
_DATE = re.compile(r"\d{1,4}([-/])\d{1,2}\1\d{1,4}")
_DOUBTFUL_DIVISOR = re.compile(r"/\s*[0-9.]+(?:√|[sS]qrt|\(|pi\b|π)")
_AFTER_A_DIVISOR = re.compile(rf"/\s*[0-9.]++({NAME})")  # 1/2t, if t is a parameter
_DECLARE = "name it with --parameters, or give it a value with --set"


def entry(text: str, notations: set[Notation]) -> tuple[Number, Number]:
    """The real and the imaginary part. How each decimal was written is added to `notations`.

    >>> entry("(1 - 2i)/sqrt(16)", set())
    (Fraction(1, 4), Fraction(-1, 2))
    """
    text = respelt(text).strip()
    if _DATE.fullmatch(text):
        raise EjacheckError(f"{quoted(text)} looks like a date; a spreadsheet may have made it one")
    if text.lstrip("+-").lower() in ("nan", "inf", "infinity"):
        raise EjacheckError(f"{text} is not a finite number")
    if not text:
        raise EjacheckError("a number is missing")
    tokens = _tokens(_ENTRY_TOKEN, text)
    for token, following in zip(tokens, [*tokens[1:], ""], strict=True):
        is_known = token in IMAGINARY or _constant(token) or named.value_of(token) is not None
        if _is_name(token) and not is_known and not (token in _FUNCTIONS and following == "("):
            advice = f"; if {token} is a parameter, {_DECLARE}" if following != "(" else ""
            raise EjacheckError(f"{quoted(text)} is not a number{advice}")
    value = _SumParser(text, tokens, notations, constants=True, imaginary=True).whole()
    return value.get("", Fraction(0)), value.get(I, Fraction(0))


def combination(text: str, notations: set[Notation]) -> Linear:
    """A basis vector may be called pi or E, so those are numbers only where they must be.

    >>> combination("1/2 e3 - 2e4", set())
    {'e3': Fraction(1, 2), 'e4': Fraction(-2, 1)}
    """
    tokens = _tokens(_RULE_TOKEN, text)
    try:
        value = _SumParser(text, tokens, notations, constants=False).whole()
    except NotLinear:
        value = _SumParser(text, tokens, notations, constants=True).whole()
    if any(c != 0 for name, c in value.items() if name.endswith(I)):
        raise EjacheckError(f"cannot read {quoted(text.strip())}: a coefficient is not real")
    return {name: c for name, c in value.items() if not name.endswith(I)}


def _tokens(pattern: re.Pattern[str], text: str) -> list[str]:
    return [_SYNONYMS.get(found[0], found[0]) for found in pattern.finditer(text)]


def _is_name(token: str) -> bool:
    return token != "sqrt" and token.partition(".")[0].rstrip("'").isidentifier()


def _constant(name: str) -> Linear | None:
    """Sage calls the generator of ℚ(√5) sqrt5."""
    if name in ("pi", "Pi", "π"):
        return {"": reals.pi()}
    radicand = re.fullmatch("sqrt([1-9][0-9]{0,17})", name)
    return {"": surds.root(Fraction(radicand[1]))} if radicand else None


def _root_of(polynomial: str, index: str) -> Linear:
    """SymPy's name for a real root of an irreducible polynomial, counted from the least."""
    text, f, place = polynomial.replace(" ", "").replace("**", "^"), fmpq_poly([]), 0
    while place < len(text):
        term = _TERM_IN_X.match(text, place)
        if term is None or not (term[2] or term[3]):
            raise EjacheckError("CRootOf takes a polynomial in x with whole coefficients")
        f += int(term[1] + (term[2] or "1")) * fields.X ** (int(term[4] or 1) if term[3] else 0)
        place = term.end()
    if f.degree() < 1 or [k for _, k in f.factor()[1]] != [1]:
        raise EjacheckError("CRootOf takes an irreducible polynomial")
    if int(index) >= len(fields.real_roots(f)):
        raise EjacheckError("that root of the polynomial is not real")
    return {"": reals.real_root(f, int(index))}


class _SumParser:
    def __init__(
        self,
        text: str,
        tokens: list[str],
        notations: set[Notation],
        constants: bool,
        imaginary: bool = False,
    ) -> None:
        self.text = text.strip()
        self.notations = notations
        self.constants, self.imaginary = constants, imaginary  # whether those names are numbers
        self.ahead = ["", *reversed(tokens)]  # a stack, with "" for the end

    def whole(self) -> Linear:
        try:
            joined = (named.value_of(name) for name in _AFTER_A_DIVISOR.findall(self.text))
            if _DOUBTFUL_DIVISOR.search(self.text) or any(t is not None for t in joined):
                raise EjacheckError("it is unclear where the divisor ends; add brackets or *")
            value = self.sum(0)
            self.expect("")
            value = {name: values.bounded(surds.simplest(c)) for name, c in value.items()}
        except OverflowError:
            raise TooLargeError(f"{quoted(self.text)} is too large for a float") from None
        except ZeroDivisionError:
            raise EjacheckError(f"{quoted(self.text)} divides by zero") from None
        except NotLinear as error:
            advice = f"if a name is a parameter, {_DECLARE}"
            raise NotLinear(f"cannot read {quoted(self.text)}: {error}; {advice}") from None
        except EjacheckError as error:
            raise type(error)(f"cannot read {quoted(self.text)}: {error}") from None
        if Notation.ROUNDED not in self.notations and float in map(type, value.values()):
            self.notations.add(Notation.IRRATIONAL)
        return value

    def take(self, *tokens: str) -> str:
        return self.ahead.pop() if self.ahead[-1] in tokens else ""

    def expect(self, token: str) -> None:
        if (found := self.ahead.pop()) != token:
            raise _unexpected(found)

    def sum(self, depth: int) -> Linear:
        total = self.product(depth)
        while sign := self.take("+", "-"):
            term = self.product(depth)
            values.plus(total, term if sign == "+" else values.negated(term))
        return total

    def product(self, depth: int) -> Linear:
        value = self.signed(depth)
        while True:
            if self.take("/"):
                value = values.over(value, self.signed(depth))
            elif self.take("*") or self.begins_a_factor():
                value = values.times(value, self.signed(depth))
            else:
                return value

    def begins_a_factor(self) -> bool:
        """One that needs no sign before it, as in 2x, 2(1 + x) and 2sqrt(3)."""
        return self.ahead[-1] in ("(", "sqrt") or _is_name(self.ahead[-1])

    def signed(self, depth: int) -> Linear:
        sign = self.take("+", "-")
        value = self.atom(depth)
        if self.take("^"):
            value = values.raised(value, self.signed(depth + 1))
        return values.negated(value) if sign == "-" else value

    def atom(self, depth: int) -> Linear:
        require_nesting(depth)
        token = self.ahead.pop()
        if token == "(":
            value = self.sum(depth + 1)
            self.expect(")")
            return value
        if token == "sqrt":
            return values.root(self.atom(depth + 1), 2)
        if _is_name(token):
            return self.meaning(token, depth)
        if root := re.fullmatch(_ROOT_OF, token):
            return _root_of(*root.groups())
        if not DECIMAL.fullmatch(token):
            raise _unexpected(token)
        number, notation = decimal(token)
        self.notations.add(notation)
        return {"": number}

    def meaning(self, name: str, depth: int) -> Linear:
        if (value := named.value_of(name)) is not None:
            return {"": value}
        if self.imaginary and name in IMAGINARY:
            return {I: Fraction(1)}
        if self.constants and name in _FUNCTIONS and self.ahead[-1] == "(":
            return _FUNCTIONS[name](self.atom(depth + 1))
        return (self.constants and _constant(name)) or {name: Fraction(1)}


def _unexpected(token: str) -> EjacheckError:
    return EjacheckError(f"unexpected {quoted(token)}" if token else "it ends too early")
