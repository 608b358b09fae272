"""Which algebra a table with parameters is, at which values."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import groupby, pairwise
from math import prod
from random import Random
from typing import Any, NamedTuple

from flint import fmpq_mpoly, fmpq_poly

from ejacheck.errors import TooLargeError
from ejacheck.mathematics.algebra.blocks import Factor
from ejacheck.mathematics.algebra.parametrised import ParametrisedTable
from ejacheck.mathematics.arithmetic import fields, linear, reals, surds
from ejacheck.mathematics.arithmetic.parametric import evaluated
from ejacheck.mathematics.theory.tables.conditions import Conditions, conditions_of
from ejacheck.mathematics.theory.tables.verdict import check

_SIMPLEST_FIRST = "1 0 1/2 -1 2 1/4 1/3 3/4 -1/2 1/10 3 -2 9/10 1/8 10"
SMALL = [Fraction(t) for t in _SIMPLEST_FIRST.split()]
POINTS, CHECKS = 3000, 12  # that are tried for examples; and of those, how many are named
UNDEFINED, NOT_JORDAN, NOT_EUCLIDEAN = "undefined", "not Jordan", "Jordan, but not Euclidean"
EUCLIDEAN = "Euclidean"


class Standing(NamedTuple):
    kind: str
    factors: tuple[Factor, ...] = ()


class Interval(NamedTuple):
    """The values of one parameter between two ends, where None is infinite. It may be one point."""

    low: Any
    high: Any
    has_low: bool
    has_high: bool
    answer: Standing


class FamilyVerdict(NamedTuple):
    """`euclidean` is True if it is for every value at which it is defined, and False if for none.

    One parameter has `intervals`, which cover the line. Several have `examples`.
    """

    family: ParametrisedTable
    conditions: Conditions
    euclidean: bool | None
    intervals: list[Interval]
    examples: dict[Standing, Sequence[Any]]


def check_family(family: ParametrisedTable) -> FamilyVerdict:
    conditions = conditions_of(family)
    if len(family.names) == 1:
        intervals = _intervals(family, conditions)
        kinds = {each.answer.kind for each in intervals} - {UNDEFINED}
        euclidean = None if EUCLIDEAN in kinds and len(kinds) > 1 else EUCLIDEAN in kinds
        return FamilyVerdict(family, conditions, euclidean, intervals, {})
    euclidean = None
    if conditions.positive is None:
        euclidean = False
    elif not (conditions.positive or any(conditions.identities.values())):
        euclidean = True
    return FamilyVerdict(family, conditions, euclidean, [], _examples(family, conditions))


def _kind_at(family: ParametrisedTable, conditions: Conditions, values: Sequence[Any]) -> str:
    def holds(axiom: str) -> bool:
        return all(evaluated(f, values) == 0 for f in conditions.identities.get(axiom, []))

    if not family.is_defined_at(values):
        return UNDEFINED
    if not (holds("commutative") and holds("jordan_identity")):
        return NOT_JORDAN
    if conditions.positive is None or not holds("inner_product"):
        return NOT_EUCLIDEAN
    for factors, sign in conditions.positive:
        value = prod(evaluated(f, values) for f in factors)
        if value == 0 or sign * value < 0:
            return NOT_EUCLIDEAN
    return EUCLIDEAN


def _answer_at(
    family: ParametrisedTable, conditions: Conditions, values: Sequence[Any]
) -> Standing:
    """The member itself is checked, and gives its name."""
    if (kind := _kind_at(family, conditions, values)) != EUCLIDEAN:
        return Standing(kind)
    verdict = check(family.member(values))
    if verdict.why_numerical:
        raise TooLargeError(f"one value cannot be checked exactly, since {verdict.why_numerical}")
    assert verdict.factors is not None
    return Standing(kind, tuple(verdict.factors))


# One parameter


def _intervals(family: ParametrisedTable, conditions: Conditions) -> list[Interval]:
    """The answer changes only at a root of some condition. Between two, Euclidean members are
    isomorphic, since a semisimple algebra has no deformations."""
    identities = [f for each in conditions.identities.values() for f in each]
    signs = [f for each in conditions.positive or () for f in each.factors]
    # Where an identity holds only at some points, the signs matter only there.
    critical = [*family.poles, *identities, *([] if identities else signs)]
    roots = _real_roots(prod((_along(f, [], 0) for f in critical), start=fmpq_poly([1])))
    pieces = []
    for low, high in pairwise([None, *roots, None]):
        inside = _answer_at(family, conditions, [_between(low, high)])
        pieces.append(Interval(low, high, False, False, inside))
        if high is not None:
            pieces.append(Interval(high, high, True, True, _answer_at(family, conditions, [high])))
    runs = (list(run) for _, run in groupby(pieces, lambda each: each.answer))
    return [run[0]._replace(high=run[-1].high, has_high=run[-1].has_high) for run in runs]


def _along(f: fmpq_mpoly, others: Sequence[Fraction], free: int) -> fmpq_poly:
    """As a polynomial in one parameter, where the others have these values."""
    values = [linear.as_fmpq(t) for t in others]
    total = fmpq_poly([])
    for powers, c in f.terms():
        fixed = zip(values, [*powers[:free], *powers[free + 1 :]], strict=True)
        total += prod((t ** int(k) for t, k in fixed), start=c) * fields.X ** int(powers[free])
    return total


def _real_roots(f: fmpq_poly) -> list[Any]:
    """The distinct ones, ascending."""
    factors = [g for g, _ in f.factor()[1]]
    roots = [reals.real_root(g, k) for g in factors for k in range(len(fields.real_roots(g)))]
    if any(isinstance(t, reals.Enclosure) for t in roots):
        raise TooLargeError(f"a condition has a root of degree above {fields.MAX_DEGREE}")
    bits = 64
    while any(b - a < 8 for a, b in pairwise(sorted(surds.scaled_up(t, bits) for t in roots))):
        bits *= 2
    return sorted(roots, key=lambda t: surds.scaled_up(t, bits))


def _between(low: Any, high: Any) -> Fraction:
    if low is None or high is None:
        end = surds.scaled_up(low or high or Fraction(0), 0)
        return Fraction(end - 3 if low is None else end + 3)
    bits = 0
    while (b := surds.scaled_up(high, bits)) - (a := surds.scaled_up(low, bits)) < 8:
        bits += 1
    return Fraction((a + b) // 2, 2**bits)


# Several


def _examples(family: ParametrisedTable, conditions: Conditions) -> dict[Standing, Sequence[Any]]:
    """The first point that gives each answer. An answer that only few points give may be missed."""
    found: dict[Standing, Sequence[Any]] = {}
    checks = 0
    for values in _points(len(family.names), conditions):
        kind = _kind_at(family, conditions, values)
        if kind == EUCLIDEAN and checks < CHECKS:
            checks += 1
            found.setdefault(_answer_at(family, conditions, values), values)
        elif kind not in (EUCLIDEAN, UNDEFINED):
            found.setdefault(Standing(kind), values)
    return found


def _points(count: int, conditions: Conditions) -> Iterator[list[Any]]:
    """Small fractions, and those that solve the identities for one parameter."""
    identities = [f for each in conditions.identities.values() for f in each]
    random, terms = Random(0), sum(map(len, identities))
    for number in range(min(POINTS, 100 + 100 * POINTS // (1 + terms))):
        values = random.choices(SMALL[: 2 + number // 4], k=count)
        yield values
        if identities:
            free = number % count
            others = [*values[:free], *values[free + 1 :]]
            common = reduce(fmpq_poly.gcd, (_along(f, others, free) for f in identities))
            for root in _real_roots(common) if 0 < common.degree() <= 8 else ():
                yield [*others[:free], root, *others[free:]]
