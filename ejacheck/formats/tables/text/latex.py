"""LaTeX as plain text: the cells of a tabular, and the mathematics in a cell."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables.decoding import blank, leading_newlines
from ejacheck.formats.tables.entries import named
from ejacheck.formats.tables.limits import OPENING, require_nesting
from ejacheck.text import quoted

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
GREEK = {
    name: unicodedata.lookup(
        f"GREEK {'CAPITAL' if name.istitle() else 'SMALL'} LETTER {name.replace('mbd', 'md')}"
    )
    for name in _LETTERS.split()
}
SIGNS = {
    **GREEK,
    **{f"var{name}": GREEK[name] for name in ("epsilon", "theta", "rho", "sigma", "phi")},
    **dict.fromkeys(["cdot", "times", "ast"], "*"),
    **dict.fromkeys(["circ", "bullet", "star", "diamond", "odot"], "∘"),
    **dict.fromkeys([*",;:! ()[]", "quad", "qquad", "displaystyle", "textstyle"], " "),
    **dict.fromkeys(["left", "right", "big", "bigl", "bigr", "Big", "Bigl", "Bigr"], ""),
    **dict.fromkeys(["bf", "rm", "it", "bfseries", "small", "scriptstyle"], " "),
    **{"_": "_", "prime": "'", "ell": "ℓ"},
}
FUNCTIONS = {"cos", "sin", "tan"}
FRACTIONS = {"frac", "tfrac", "dfrac", "nicefrac", "sfrac"}
ACCENTS = {"bar": "bar", "overline": "bar", "hat": "hat", "tilde": "tilde", "widetilde": "tilde"}

_CALLS = [f"{name}(" for name in FUNCTIONS]
_FONT = re.compile(r"(?:math|text)(?:bf|rm|it|sf|tt|bb|bbm|ds|cal|frak)?|bm|boldsymbol|vec|mbox")
_TOKEN = re.compile(r"\\[A-Za-z]+\s*|\\.|.", re.DOTALL)
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*+\})*+\})*+\}"
_TABLE = r"(?:tabular[x*]?|array|longtable|tblr|NiceArray|NiceTabular|[pbB]?(?:small)?matrix\*?)"
_BEGIN = re.compile(rf"\\begin\{{({_TABLE})\}}")
_ARGUMENTS = {"tabularx": 2, "tabular*": 2}  # a matrix has none, and any other table has one
_COMMENT = re.compile(r"(?<!\\)%[^\n]*")
_ALIGNMENT = re.compile(r"\[[lcr]\]")
_COLUMNS = re.compile(rf"\s*(?:\[\w*\])?\s*{_GROUP}")
_ROW_END = re.compile(r"(?:\\\\\*?|\\tabularnewline|\\cr\b)(?:\[[^\]]*\])?")
_RULES = re.compile(
    r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|addlinespace|endhead|endfirsthead|strut)\b"
    r"(?:\[[^\]]*\])?|\\(?:cline|cmidrule|hhline|noalign|rowcolor|Xhline|rule)"
    rf"(?:\[[^\]]*\]|\(\w*\))*(?:(?<=rule){_GROUP}(?=\{{))?{_GROUP}"
)
_INVISIBLE = re.compile(rf"\\(?:[hv]?phantom|(?:text|cell)?color(?:\[\w*\])?){_GROUP}")
_SPAN = re.compile(rf"\\multicolumn\{{([0-9]{{1,3}})\}}{_GROUP}({_GROUP})")
_SCIENTIFIC = re.compile(
    r"(?<![\w./^])(?<!/ )([0-9]+\.[0-9]+)\s*\\(?:times|cdot)\s*10\^\{(-?[0-9]{1,4})\}"
)
_LETTER = re.compile(rf"([{''.join(GREEK.values())}])([0-9]*)")
_GREEK_FIRST = re.compile(rf"(?<![^\W\d]){_LETTER.pattern}\w*'*")


class Environment(NamedTuple):
    """A table or a matrix, with its place in the text from \\begin to \\end."""

    name: str
    line: int
    start: int
    end: int
    body: str


def is_tabular(text: str) -> bool:
    """Whether a table begins, other than in a comment or a string."""
    head = text[:OPENING]
    begins = re.compile(rf'^[^#%"\n]*{_BEGIN.pattern}', re.MULTILINE)
    return "\\begin" in head and begins.search(head) is not None


def rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """The cells of each row of the one table, with the line on which it starts."""
    text = uncommented(text)
    found = environments(text)
    if len(found) > 1:
        raise EjacheckError(f"line {found[1].line}: a second table begins; keep only one")
    return rows_of(found[0].body, found[0].line) if found else rows_of(text, 1)


def rows_of(body: str, line: int) -> Iterator[tuple[int, list[str]]]:
    """The same for what is inside an environment that begins on this line."""
    for row in _ROW_END.split(_RULES.sub(lambda m: blank(m[0]), body)):
        cells = _SPAN.sub(_spread, row).split("&")
        # The dollars make `e_1` a subscript, as it is in an array.
        marked = [f"${' '.join(c.split())}$" if c.strip() else "" for c in cells]
        yield line + leading_newlines(row), marked
        line += row.count("\n")


def uncommented(text: str) -> str:
    return _COMMENT.sub("", text)


def comments(text: str) -> list[tuple[int, str]]:
    found = map(_COMMENT.search, text.split("\n"))
    return [(number, each[0]) for number, each in enumerate(found, 1) if each and each[0] != "%"]


def environments(text: str) -> list[Environment]:
    """The tables and matrices of an `uncommented` text."""
    found: list[Environment] = []
    line, counted_to = 1, 0
    for begin in _BEGIN.finditer(text):
        name, start = begin[1], begin.end()
        for _ in range(0 if "matrix" in name else _ARGUMENTS.get(name, 1)):
            if columns := _COLUMNS.match(text, start):
                start = columns.end()
        if alignment := name.endswith("matrix*") and _ALIGNMENT.match(text, start):
            start = alignment.end()
        line += text.count("\n", counted_to, start)
        counted_to = start
        if found and begin.start() < found[-1].end:
            raise EjacheckError(f"line {line}: a second table begins within the first")
        closer = f"\\end{{{name}}}"
        end = text.find(closer, start)
        if end < 0:
            raise EjacheckError(f"line {line}: this {name} has no end; is it cut off?")
        # The table may end a sentence.
        body = re.sub(r"(?<=[\w})$])[.,]$", "", text[start:end].rstrip())
        found.append(Environment(name, line, begin.start(), end + len(closer), body))
    return found


def _spread(span: re.Match[str]) -> str:
    """A cell across several columns is left to be refused, unless it is empty."""
    width = int(span[1])
    content = span[2][1:-1]
    if width != 1 and content.strip():
        return span[0]
    return content + "&" * (width - 1)


def equations(line: str) -> str:
    r"""The equations on a line, as plain text with semicolons between them.

    >>> equations(r"e_1^2 &= e_1, & e_1e_2 &= \tfrac12 e_2. \\")
    'e1^2 = e1, ; e1 e2 = ((1)/(2)) e2'
    """
    line = re.sub(r"\\(?:begin|end|label|tag)\{[^{}]*\}|\\(?:nonumber|notag)\b", "", line)
    line = re.sub(r"(_\w|_\{[^{}]*\})(?=[A-Za-z\\])", r"\1 ", line)  # e_1e_2 is a product
    line = re.sub(r"&\s*=\s*&?|=\s*&", "= ", _ROW_END.sub(";", line))
    line = re.sub(r"&(?=\s*(?:\\q?quad\s*)*[-+])", " ", line)  # a long sum goes on
    return plain(re.sub(r"&|\$\s+\$", ";", line)).strip(" ;").removesuffix(".")


def plain(text: str) -> str:
    r"""
    >>> plain(r"$\tfrac12 \mathbf{e}_{12} - \sqrt{2}\,\alpha_{-1}$")
    '((1)/(2)) e12 - sqrt(2) α[-1]'
    """
    text = _INVISIBLE.sub(" ", text)
    if re.search(r"(?<![\w^])[0-9]+\s*\\[td]?frac\s*(?:\{[0-9]+\}|[0-9])\s*\{?[0-9]", text):
        raise EjacheckError(
            f"{quoted(text)} may be a mixed number or a product; write one fraction"
        )
    # As one decimal, a float keeps its last bit.
    joined = _SCIENTIFIC.sub(lambda m: f"{m[1]}e{int(m[2]):+03d} ", text)
    ahead = _TOKEN.findall(joined)[::-1]
    result = _sequence(ahead, 0)
    if ahead:
        raise EjacheckError(f"the braces in {quoted(text)} do not match")
    return " ".join(result.split())


def _sequence(ahead: list[str], depth: int) -> str:
    """Up to the brace that closes the group, which stays ahead."""
    result = ""
    while ahead and ahead[-1] != "}":
        if ahead[-1] in ("_", "^"):
            result = result.rstrip() + _script(ahead.pop(), _argument(ahead, depth + 1))
        elif ahead[-1] == "'":
            result = result.rstrip() + ahead.pop()
        elif ahead[-1].rstrip() == "\\over":
            ahead.pop()
            return f"(({result})/({_sequence(ahead, depth + 1)}))"
        else:
            item = _item(ahead, depth)
            if item.startswith(("sqrt(", *_CALLS)) and result[-1:].isalpha():
                result += " "  # or the function would become part of a name
            result += item
    return result


def _script(sign: str, content: str) -> str:
    content = content.replace(" ", "")
    if not content.strip("'"):
        return content
    if sign == "_":
        return content if content.isalnum() else f"[{content}]"
    return f"^{content} " if re.fullmatch(r"\w+|[-+*]", content) else f"^({content})"


def _argument(ahead: list[str], depth: int) -> str:
    while ahead and ahead[-1].isspace():
        ahead.pop()
    if not ahead or ahead[-1] == "}":
        raise EjacheckError("a LaTeX command lacks its argument")
    return _group(ahead, depth) if ahead[-1] == "{" else _item(ahead, depth)


def _group(ahead: list[str], depth: int) -> str:
    ahead.pop()
    content = _sequence(ahead, depth + 1)
    if not ahead:
        raise EjacheckError("a brace is not closed")
    ahead.pop()
    return content


def _item(ahead: list[str], depth: int) -> str:
    require_nesting(depth)
    if ahead[-1] == "{":
        return _apart(_group(ahead, depth))
    token = ahead.pop()
    if not token.startswith("\\"):
        return {"$": "", "~": " "}.get(token, token)
    name = token[1:].rstrip() or " "
    if name in FRACTIONS:
        return f"(({_argument(ahead, depth + 1)})/({_argument(ahead, depth + 1)}))"
    if name == "sqrt":
        return _root(ahead, depth + 1)
    if name in FUNCTIONS:
        return _call(name, ahead, depth + 1)
    if name in ACCENTS:
        return f"{_argument(ahead, depth + 1).strip()}{ACCENTS[name]}"
    if _FONT.fullmatch(name):
        return _apart(_argument(ahead, depth + 1))
    if name not in SIGNS:
        raise EjacheckError(f"the LaTeX command {quoted(name)} is not known; write it out")
    return SIGNS[name]


def _root(ahead: list[str], depth: int) -> str:
    if ahead[-1:] != ["["]:
        return f"sqrt({_argument(ahead, depth)})"
    degree = ""
    while ahead and not degree.endswith("]"):
        degree += ahead.pop()
    if not re.fullmatch(r"\[ *[0-9]+ *\]", degree):
        raise EjacheckError("the degree of a root must be a whole number")
    radicand = _argument(ahead, depth).strip()
    base = radicand if radicand.isdigit() else f"({radicand})"
    return f"({base}^(1/{degree.strip('[ ]')}))"


def _call(name: str, ahead: list[str], depth: int) -> str:
    """The name with its opening bracket, or with all of a fraction or a group that follows."""
    if ahead and ahead[-1].rstrip() in ("\\left", "\\bigl", "\\big"):
        ahead.pop()
    following = ahead[-1].rstrip() if ahead else ""
    if following == "(":
        return name + ahead.pop()
    if following == "{" or following[1:] in FRACTIONS:
        return f"{name}({_argument(ahead, depth)})"
    raise EjacheckError(f"it is unclear where the argument of {name} ends; put it in brackets")


def with_spelt_letters(text: str, names: Collection[str] = ()) -> str:
    """With the name of each Greek letter in `plain` text, unless it is one of these names.

    >>> with_spelt_letters("2πi + ηe1 - α", ["e1", "α"])
    '2 pi i + eta e1 - α'
    """

    def spelt(word: re.Match[str]) -> str:
        rest = word[0]
        factors = []
        while rest not in names and (letter := _LETTER.match(rest)) and letter[0] not in names:
            factors.append(named.spelt(letter[1]) + letter[2])
            rest = rest[letter.end() :]
        return " ".join(["", *factors, rest]).rstrip() if factors else rest

    return (
        text
        if text.isascii()
        else " ".join(_GREEK_FIRST.sub(spelt, text).split()).replace("( ", "(")
    )


def _apart(content: str) -> str:
    """With a space before it, so that a 2 and then a bold 1 do not become 21."""
    return f" {content}" if content[:1].isalnum() else content
