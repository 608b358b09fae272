"""The sections of a file in the Conic Benchmark Format, as they are written."""

import re
from dataclasses import dataclass, field

from ejacheck.errors import EjacheckError, unknown
from ejacheck.solvers.cone import triangle
from ejacheck.solvers.files import limits
from ejacheck.solvers.files.entries import EntryLines
from ejacheck.solvers.files.lines import NUMBER, Lines, expected, natural, real
from ejacheck.solvers.files.published import UnsupportedProgram
from ejacheck.solvers.files.stacking import LINEAR, ConeName, Stacking
from ejacheck.text import counted, quoted

VERSIONS = range(1, 5)
CONES: dict[str, ConeName] = {
    "F": "free",
    "L=": "zero",
    "L+": "nonnegative",
    "L-": "nonpositive",
    "Q": "spin",
    "QR": "rotated",
}
OTHER_CONES = {
    "EXP": "exponential",
    "POW": "power",
    "POWH": "power",
    "GMEAN": "geometric mean",
    "GMEANABS": "geometric mean",
    "ONENORM": "1-norm",
    "INFNORM": "infinity-norm",
}
# What stands before the value on each line of a section.
INDICES = {
    "OBJFCOORD": ("matrix variable", "row", "column"),
    "OBJACOORD": ("variable",),
    "FCOORD": ("constraint", "matrix variable", "row", "column"),
    "ACOORD": ("constraint", "variable"),
    "BCOORD": ("constraint",),
    "HCOORD": ("matrix constraint", "variable", "row", "column"),
    "DCOORD": ("matrix constraint", "row", "column"),
}
STRUCTURE = ("OBJSENSE", "POWCONES", "POW*CONES", "PSDVAR", "VAR", "INT", "PSDCON", "CON")
KEYWORDS = ("VER", *STRUCTURE, "OBJBCOORD", *INDICES, "CHANGE")
_COMMENT = re.compile(r"#(?<!\S#).*")
_OPENING = re.compile(r"^[ \t]*[^#\s].*", re.MULTILINE)


@dataclass
class CbfSections:
    """Variables get rows of the stacking too, since each lies in a cone as a constraint does."""

    stacking: Stacking = field(default_factory=Stacking)
    rows: dict[str, range] = field(default_factory=dict)  # of VAR, CON, PSDVAR and PSDCON
    orders: dict[str, list[int]] = field(default_factory=dict)  # of PSDVAR and PSDCON
    entries: dict[str, EntryLines] = field(default_factory=dict)
    maximise: bool = False
    constant: float = 0.0
    assumptions: list[str] = field(default_factory=list)

    def rows_of(self, keyword: str) -> range:
        return self.rows.get(keyword, range(0))

    @property
    def variables(self) -> int:
        return len(self.rows_of("VAR")) + len(self.rows_of("PSDVAR"))


def opens_like_cbf(head: str) -> bool:
    first = _OPENING.search(head)
    words = first[0].upper().split() if first else []
    return bool(words) and words[0] in ("VER", "OBJSENSE")


def cbf_sections(text: str) -> CbfSections:
    """The format prescribes an order of sections, but no other order could mean anything else."""
    lines = Lines(_COMMENT.sub("", text))
    sections = CbfSections()
    seen: dict[str, int] = {}
    with lines.blamed():
        while lines.left:
            keyword = _keyword(lines, seen)
            if keyword == "CHANGE":
                sections.assumptions.append(
                    f"Only the first program was read: the text from CHANGE on line "
                    f"{lines.number} was left out."
                )
                break
            seen[keyword] = lines.number
            _read_section(keyword, lines, sections)
        if "OBJSENSE" not in seen:
            raise EjacheckError("the program ends with no OBJSENSE to say MIN or MAX")
        if not sections.variables:
            raise EjacheckError("the program ends with no variable declared under VAR or PSDVAR")
    sections.assumptions += lines.doubts()
    return sections


def _keyword(lines: Lines, seen: dict[str, int]) -> str:
    words = lines.take("a keyword")
    keyword = " ".join(words).upper()
    if not seen and keyword != "VER":
        raise expected("VER, with which a CBF file begins", words)
    if keyword in seen:
        raise EjacheckError(
            f"{keyword} is also on line {seen[keyword]}, and a second one could add to the first "
            "or replace it; give one"
        )
    if keyword in KEYWORDS:
        return keyword
    if len(words) == 1 and not NUMBER.fullmatch(keyword):
        raise unknown("keyword", words[0][:40], KEYWORDS)
    if words and words[0].upper() in KEYWORDS:
        raise expected(f"{words[0]} on a line of its own", words)
    last = next(reversed(seen))
    raise expected(f"a keyword, since {last} on line {seen[last]} has all its lines", words)


def _read_section(keyword: str, lines: Lines, sections: CbfSections) -> None:
    first_row = sections.stacking.rows
    match keyword:
        case "VER":
            if (version := _count(lines, "the version")) not in VERSIONS:
                raise UnsupportedProgram(f"CBF version {version} is not supported; 1 to 4 are")
        case "OBJSENSE":
            (sense,) = lines.take_exactly(1, "MIN or MAX")
            if sense.upper() not in ("MIN", "MAX"):
                raise expected("MIN or MAX", [sense])
            sections.maximise = sense.upper() == "MAX"
        case "INT":
            if _count(lines, "the number of integer variables"):
                raise UnsupportedProgram("integer variables (INT) are not supported")
        case "POWCONES" | "POW*CONES":
            what = "the number of power cones"
            if natural(lines.take_exactly(2, f"{what} and of their parameters")[0], what):
                raise _not_symmetric("power", keyword)
        case "VAR" | "CON":
            _read_cones(keyword, lines, sections)
            sections.rows[keyword] = range(first_row, sections.stacking.rows)
        case "PSDVAR" | "PSDCON":
            _read_orders(keyword, lines, sections)
            sections.rows[keyword] = range(first_row, sections.stacking.rows)
        case "OBJBCOORD":
            sections.constant = real(lines.take_exactly(1, "the constant of the objective")[0])
        case _:
            _read_entries(keyword, lines, sections)


def _count(lines: Lines, what: str, least: int = 0) -> int:
    return natural(lines.take_exactly(1, what)[0], what, least)


def _require_variables(count: int) -> None:
    limits.require_at_most(limits.MAX_VARIABLES, count, "the number of scalar variables")


def _read_cones(keyword: str, lines: Lines, sections: CbfSections) -> None:
    what = f"the number of {'variables' if keyword == 'VAR' else 'constraints'}"
    words = lines.take_exactly(2, f"{what} and the number of cones")
    total, count = natural(words[0], what), natural(words[1], "the number of cones")
    if keyword == "VAR":
        _require_variables(sections.variables + total)
    most = limits.MAX_CONE_DIM + limits.MAX_EQUALITIES
    limits.require_at_most(most, total, what)
    limits.require_at_most(most, count, "the number of cones")
    header, found, free = lines.number, 0, 0
    a_cone = f"a cone and its dimension, as line {header} announces {counted(count, 'cone')}"
    for _ in range(count):
        cone, dim = _cone(*lines.take_exactly(2, a_cone))
        sections.stacking.add(cone, dim)
        found += dim
        free += dim if cone == "free" else 0
    if found != total:
        raise EjacheckError(f"line {header}: {what} is {total:,}, but the cones have {found:,}")
    if free and keyword == "CON":
        sections.assumptions.append(
            f"CON has {counted(free, 'row')} in the free cone F. Such rows limit nothing, and "
            "were left out."
        )


def _cone(name: str, size: str) -> tuple[ConeName, int]:
    if (cone := CONES.get(name.upper())) is None:
        raise _not_read(name)
    least = 2 if cone == "rotated" else int(cone not in LINEAR)
    return cone, natural(size, f"the dimension of {name}", least)


def _not_read(name: str) -> EjacheckError:
    # As in @0:POW*, which is the dual of the power cone with the first list of parameters.
    bare = name.upper().rpartition(":")[2].removesuffix("*")
    if bare in OTHER_CONES:
        return _not_symmetric(OTHER_CONES[bare], name)
    if bare == "SVECPSD":
        return UnsupportedProgram(
            "SVECPSD is not supported, since its entries could be the lower triangle by columns, "
            "as in MOSEK, or the upper one, as in QICS; use PSDVAR or PSDCON"
        )
    if bare.startswith(("SVEC", "HVEC")):  # what QICS adds to the format
        return UnsupportedProgram(f"the cone {quoted(name)} is not supported")
    return EjacheckError(f"unknown cone {quoted(name)}; those read are {', '.join(CONES)}")


def _not_symmetric(kind: str, name: str) -> UnsupportedProgram:
    return UnsupportedProgram(f"{kind} cones ({name}) are not symmetric, and are not supported")


def _read_orders(keyword: str, lines: Lines, sections: CbfSections) -> None:
    count = _count(lines, f"the number of matrices under {keyword}")
    limits.require_at_most(limits.MAX_BLOCKS, count, "the number of blocks")
    orders = sections.orders[keyword] = []
    variables = sections.variables
    for _ in range(count):
        orders.append(_count(lines, "the order of a matrix", least=1))
        sections.stacking.add("matrix", triangle(orders[-1]))
        if keyword == "PSDVAR":
            variables += triangle(orders[-1])
            _require_variables(variables)


def _read_entries(keyword: str, lines: Lines, sections: CbfSections) -> None:
    count = _count(lines, f"the number of entries under {keyword}")
    before = sum(len(each.rows) for each in sections.entries.values())
    limits.require_at_most(limits.MAX_ENTRIES, before + count, "the number of entries")
    names = INDICES[keyword]
    what = (
        f"an entry of {keyword} ({', '.join(names)}, value), "
        f"of which line {lines.number} announces {count:,}"
    )
    sections.entries[keyword] = EntryLines(*lines.take_numbers(count, len(names) + 1, what))
