"""What `check --parameters` found, as text and as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from flint import fmpq_mpoly

from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.printing import combination
from ejacheck.mathematics.arithmetic.surds import simplest
from ejacheck.mathematics.theory.tables.axioms import PROBABLE
from ejacheck.mathematics.theory.tables.conditions import Inequality
from ejacheck.mathematics.theory.tables.members import (
    EUCLIDEAN,
    NOT_JORDAN,
    UNDEFINED,
    FamilyVerdict,
    Interval,
    Standing,
)
from ejacheck.report.table_check import AXIOMS, FORMAT, aligned, monomial, name_of_a_sum, titled
from ejacheck.text import listed, printable

MOST_LISTED, LONGEST = 8, 400  # conditions of one axiom, and characters of one; the JSON has all
_OF_THE_PRODUCT = "commutative", "jordan_identity"


def headline(verdict: FamilyVerdict) -> str:
    names = verdict.family.names
    every = f"every {listed(list(names), len(names))}"
    if verdict.family.poles and (len(names) > 1 or _where(verdict, UNDEFINED)):
        every += " at which it is defined"
    if verdict.euclidean:
        return f"A Euclidean Jordan algebra for {every}"
    if verdict.euclidean is False:
        return f"NOT a Euclidean Jordan algebra for any {listed(list(names), len(names))}"
    if verdict.intervals:
        return f"A Euclidean Jordan algebra exactly when {_where(verdict, EUCLIDEAN)}"
    is_jordan = not any(verdict.conditions.identities[axiom] for axiom in _OF_THE_PRODUCT)
    start = f"A Jordan algebra for {every}, and Euclidean" if is_jordan else "Euclidean"
    has_an_example = any(answer.kind == EUCLIDEAN for answer in verdict.examples)
    unseen = "" if has_an_example else "; no values were found that meet them"
    return f"{start} exactly under the conditions below{unseen}"


def _where(verdict: FamilyVerdict, kind: str) -> str:
    (name,) = verdict.family.names
    return " or ".join(
        _interval(each, name) for each in verdict.intervals if each.answer.kind == kind
    )


def _interval(interval: Interval, name: str) -> str:
    low, high = (t if t is None else _number(t) for t in interval[:2])
    below, above = ("≤" if closed else "<" for closed in (interval.has_low, interval.has_high))
    if low is None:
        return f"any {name}" if high is None else f"{name} {above} {high}"
    if high is None:
        return f"{name} {'≥' if interval.has_low else '>'} {low}"
    return (
        f"{name} = {low}"
        if interval.low is interval.high
        else f"{low} {below} {name} {above} {high}"
    )


def _number(t: Any) -> str:
    """A root that has no formula is given with its digits."""
    text = str(simplest(t))
    return f"{text} ≈ {float(t):.6g}" if "CRootOf" in text else text


def _answer(answer: Standing) -> str:
    if answer.kind == UNDEFINED:
        return "undefined: a denominator vanishes"
    return name_of_a_sum(answer.factors) if answer.kind == EUCLIDEAN else answer.kind


def as_text(verdict: FamilyVerdict, assumptions: list[str]) -> str:
    names = verdict.family.names
    if verdict.intervals:
        rows = [(_interval(each, names[0]), _answer(each.answer)) for each in verdict.intervals]
    else:
        rows = [(_point(names, at), _answer(answer)) for answer, at in verdict.examples.items()]
    sections = [
        "\n".join(f"assumed: {printable(each)}" for each in assumptions),
        headline(verdict),
        aligned(list(_conditions(verdict))),
        titled("values" if verdict.intervals else "an example of each answer that was found", rows),
    ]
    return "\n\n".join(filter(None, sections))


def _point(names: Sequence[str], values: Sequence[Any]) -> str:
    return ", ".join(f"{name}={simplest(t)}" for name, t in zip(names, values, strict=True))


def _conditions(verdict: FamilyVerdict) -> Iterator[tuple[str, str]]:
    names, (identities, positive) = verdict.family.names, verdict.conditions
    for axiom, polynomials in identities.items():
        kind = PROBABLE if axiom == "jordan_identity" else "proved"
        label = "associative form" if axiom == "inner_product" else AXIOMS[axiom]
        if not polynomials or polynomials[0].is_constant():
            yield label, "FAILS for every value; proved" if polynomials else f"holds always; {kind}"
        else:
            which = "these are" if polynomials[1:] else "this is"
            yield label, f"holds exactly where {which} 0; {kind}"
            yield from _some([_factored(f, names) for f in polynomials])
    if not any(f.is_constant() for each in identities.values() for f in each):
        if positive:
            yield "positive", "given the identities, exactly where this holds; proved"
            yield from _some([_inequality(each, names) for each in positive])
        else:
            yield (
                "positive",
                f"{'never' if positive is None else 'wherever the identities hold'}; proved",
            )
    if verdict.family.poles:
        yield "undefined", "where a denominator vanishes"
        yield from _some([f"{_polynomial(f, names)} = 0" for f in verdict.family.poles])


def _some(texts: list[str]) -> Iterator[tuple[str, str]]:
    for text in texts[:MOST_LISTED]:
        is_long = len(text) > LONGEST
        yield (
            "",
            f"  (one of {len(text):,} characters, which --json gives)" if is_long else f"  {text}",
        )
    if len(texts) > MOST_LISTED:
        yield "", f"  and {len(texts) - MOST_LISTED} more, which --json gives"


def _polynomial(f: fmpq_mpoly, names: Sequence[str]) -> str:
    """In SymPy's syntax."""
    monomials = [monomial(names, powers) for powers in f.monoms()]
    return combination(map(linear.fraction, f.coeffs()), monomials, times="*")


def _product(factors: Sequence[fmpq_mpoly], names: Sequence[str]) -> str:
    ordered = sorted(factors, key=lambda f: (len(f), str(f)))
    texts = ((_polynomial(f, names), len(f) > 1 and len(factors) > 1) for f in ordered)
    return "*".join(f"({text})" if is_a_sum else text for text, is_a_sum in texts) or "1"


def _factored(f: fmpq_mpoly, names: Sequence[str]) -> str:
    return _product([g for g, _ in f.factor()[1]], names)


def _inequality(inequality: Inequality, names: Sequence[str]) -> str:
    relation = {1: ">", -1: "<", 0: "!="}[inequality.sign]
    return f"{_product(inequality.factors, names)} {relation} 0"


def as_json(verdict: FamilyVerdict, assumptions: list[str]) -> dict[str, object]:
    names, (identities, positive) = verdict.family.names, verdict.conditions
    return {
        "format": FORMAT,
        "dim": verdict.family.dim,
        "arithmetic": "exact",
        "parameters": list(names),
        "euclidean": verdict.euclidean,
        "verdict": headline(verdict),
        "conditions": {a: [_factored(f, names) for f in each] for a, each in identities.items()},
        "positive": None if positive is None else [_inequality(each, names) for each in positive],
        "denominators": [_polynomial(f, names) for f in verdict.family.poles],
        "values": [_interval_as_json(each) for each in verdict.intervals],
        "examples": [
            {"at": {name: str(simplest(t)) for name, t in zip(names, at, strict=True)}}
            | _answer_as_json(answer)
            for answer, at in verdict.examples.items()
        ],
        "assumptions": assumptions,
    }


def _interval_as_json(interval: Interval) -> dict[str, object]:
    low, high = (t if t is None else str(simplest(t)) for t in interval[:2])
    ends = {"low": low, "high": high, "has_low": interval.has_low, "has_high": interval.has_high}
    return ends | _answer_as_json(interval.answer)


def _answer_as_json(answer: Standing) -> dict[str, object]:
    return {
        "answer": _answer(answer),
        "jordan": None if answer.kind == UNDEFINED else answer.kind != NOT_JORDAN,
        "euclidean": None if answer.kind == UNDEFINED else answer.kind == EUCLIDEAN,
    }
