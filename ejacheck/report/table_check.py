"""What `check` found, as text and as JSON."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from textwrap import indent
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ejacheck.formats.writers.saving import form_data
from ejacheck.mathematics.algebra.blocks import Factor
from ejacheck.mathematics.arithmetic.conversion import literal, number
from ejacheck.mathematics.arithmetic.exact import floats
from ejacheck.mathematics.arithmetic.precision import GIVEN, Precision
from ejacheck.mathematics.arithmetic.printing import combination, numerals, polynomial_text
from ejacheck.mathematics.arithmetic.reals import Algebraic
from ejacheck.mathematics.arithmetic.surds import Surd
from ejacheck.mathematics.arithmetic.symbolic import from_sympy
from ejacheck.mathematics.theory.elements.algebraic import DISTINCT
from ejacheck.mathematics.theory.tables.identities import Evidence
from ejacheck.mathematics.theory.tables.repair import Repair
from ejacheck.mathematics.theory.tables.standard import StandardForm
from ejacheck.mathematics.theory.tables.verdict import Verdict
from ejacheck.mathematics.theory.tables.witnesses import Witness
from ejacheck.report.hermitian import hermitian_advice
from ejacheck.report.standard import labels
from ejacheck.text import printable

if TYPE_CHECKING:
    from sympy import Poly

FORMAT = 1
LISTED_DIM = 30  # the largest whose standard basis is printed
AXIOMS = {
    "commutative": "commutative",
    "jordan_identity": "Jordan identity",
    "unit": "unit",
    "inner_product": "inner product",
}
STATES = {True: "holds", False: "FAILS", None: "undecided"}


@dataclass
class Checked:
    """A verdict, with what is known of the file and whatever else was asked for."""

    verdict: Verdict
    names: Sequence[str]
    assumptions: list[str]
    polynomials: Sequence["Poly"] | None = None  # a₀, …, a_{r−1}
    element: dict[str, Any] = field(default_factory=dict)
    grid: str | None = None
    form: StandardForm | None = None

    @property
    def shown(self) -> Verdict:
        """The verdict as it is printed: with its radicals, if it has any."""
        return self.verdict if self.verdict.with_radicals is None else self.verdict.with_radicals


def name_of_a_sum(factors: Sequence[Factor]) -> str:
    counts = Counter(factor.name for factor in factors)
    terms = (f"{k}*{name}" if k > 3 else " + ".join([name] * k) for name, k in counts.items())
    return " + ".join(terms) or "0"


def headline(verdict: Verdict) -> str:
    if verdict.euclidean is None:
        return f"UNDECIDED: {verdict.doubt}"
    size = f"of dimension {verdict.dim}"
    if verdict.rank is not None:
        size += f" and rank {verdict.rank}"
    if verdict.euclidean:
        return f"{name_of_a_sum(verdict.factors or [])}: a Euclidean Jordan algebra {size}"
    axioms = verdict.axioms
    jordan = axioms["commutative"] and axioms["jordan_identity"]
    if not jordan:
        kind = "an algebra"
    elif axioms["unit"]:
        kind = "a unital Jordan algebra"
    else:
        kind = "a Jordan algebra"
    wrong_gram = verdict.algebra.given_form is not None and jordan and axioms["unit"]
    given = " with this Gram matrix" if wrong_gram else ""
    return f"NOT a Euclidean Jordan algebra{given}: {kind} {size}"


def as_text(checked: Checked, latex: bool = False) -> str:
    verdict, names = checked.shown, checked.names
    axioms = [_axiom(name, found) for name, found in verdict.evidence.items()]
    sections = [
        "\n".join(f"assumed: {printable(each)}" for each in checked.assumptions),
        headline(verdict),
        aligned([*axioms, *facts(checked)]),
        *(titled(witness_title(w), witness_rows(w, names)) for w in verdict.witnesses),
        "\n".join(advice(checked)),
    ]
    if checked.polynomials is not None:
        sections.append(_polynomials(checked.polynomials, names, latex))
    if checked.element:
        sections.append(titled(_element_title(checked), list(_element(checked))))
    if checked.form:
        sections.append(_standard_form(checked.form, names))
    if checked.grid:
        sections.append(checked.grid)
    return "\n\n".join(filter(None, sections))


def evidence(found: Evidence) -> str:
    if found.residual is not None:
        return f"numerical: residual {found.residual:.1e}, tolerance {found.allowed:.1e}"
    return "not decided, as other axioms fail" if found.holds is None else found.kind


def facts(checked: Checked) -> Iterator[tuple[str, str]]:
    verdict = checked.shown
    if verdict.why_numerical:
        yield "roots", f"taken as floats, since {verdict.why_numerical}"
    if verdict.precision:
        relative, absolute, source, _ = verdict.precision
        error = f"{relative:.0e} of the largest entry"
        if absolute > 1e-15 and source != GIVEN:
            error += f", or by {absolute:.0e}"
        if source == GIVEN and verdict.precision.lengths:
            source = "from the errors of the matrices"
        yield "floats", f"an entry may be off by {error} ({source}); --tol sets this"
    if verdict.rank is not None:
        yield "rank", f"{verdict.rank:<10} {verdict.rank_kind}"
    if verdict.unit is not None:
        yield "e", _vector(verdict.unit, checked.names)
    for factor in verdict.factors or []:
        yield "factor", f"{factor.name}: rank {factor.rank}, dimension {factor.dim}"
    if verdict.radical is not None:
        yield "nil radical", _some([_vector(x, checked.names) for x in verdict.radical]) or "0"


def _some(texts: list[str]) -> str:
    shown = texts if len(texts) <= 12 else [*texts[:3], f"… {len(texts) - 4} more", texts[-1]]
    return ", ".join(shown)


def witness_title(witness: Witness) -> str:
    return f"{AXIOMS[witness.axiom]}: {witness.statement}"


def witness_rows(witness: Witness, names: Sequence[str]) -> list[tuple[str, str]]:
    values = (witness.elements | witness.sides).items()
    return [(label, _vector(x, names) if np.ndim(x) else numerals(x)) for label, x in values]


def advice(checked: Checked) -> Iterator[str]:
    verdict = checked.shown
    yield from hermitian_advice(verdict)
    if verdict.idle:
        names = printable(_runs(verdict.idle, checked.names))
        yield f"No product involves {names}. Is an index mistyped, or a row missing?"
    if verdict.tol:
        yield f"It passes if its entries are rounded to their last digit: use --tol {verdict.tol:g}"
    for place, repair in enumerate(verdict.repairs):
        yield f"{'Or' if place else 'One entry mends it'}: {_repair(repair, checked.names)}"
    if axes := verdict.axes:
        yield f"The table would be commutative with its axes in another order: try --axes {axes}"
    if verdict.tol:
        return
    residuals = [f.residual or 0 for f in verdict.evidence.values() if f.holds is False]
    misses_narrowly = 1e-13 < max(residuals, default=0) < 1e-2
    if misses_narrowly and not verdict.repairs:
        yield "The residuals are small. If the entries are rougher than was assumed, give --tol."
    if verdict.euclidean is None:
        yield f"Give the table in rationals or in a better basis, or {_other_tolerance(verdict)}."


def _other_tolerance(verdict: Verdict) -> str:
    given = verdict.precision is not None and verdict.precision.source == GIVEN
    return "try another --tol" if given else "state its precision with --tol"


def _runs(indices: list[int], names: Sequence[str]) -> str:
    """
    >>> _runs([0, 2, 3, 4], "abcde")
    'a, c to e'
    """
    runs = np.split(indices, np.flatnonzero(np.diff(indices) > 1) + 1)
    return _some([" to ".join(dict.fromkeys([names[r[0]], names[r[-1]]])) for r in runs])


def _repair(repair: Repair, names: Sequence[str]) -> str:
    i, j, k = repair[:3]
    entry = f"table[{i}][{j}][{k}]"
    if repair.mirror:
        entry += f" (and table[{j}][{i}][{k}])"
    meaning = printable(f"the coefficient of {names[k]} in {names[i]}∘{names[j]}")
    found, value = numerals(repair.found), numerals(repair.value, 10)
    return f"{entry}, {meaning}, is {found}. With {value} there, every axiom holds."


def _axiom(name: str, found: Evidence) -> tuple[str, str]:
    return AXIOMS[name], f"{STATES[found.holds]:10} {evidence(found)}"


def _polynomials(polynomials: Sequence["Poly"], names: Sequence[str], latex: bool) -> str:
    if latex:
        import sympy

        rows = (f"a_{{{i}}} &= {sympy.latex(a.as_expr())}" for i, a in enumerate(polynomials))
        return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
    r = len(polynomials)
    rows = (f"  a{i} = {_expression(a)}" for i, a in enumerate(polynomials))
    title = f"characteristic polynomial: Λ^{r} + Σ aᵢ Λ^i"
    if any(name != f"b{k}" for k, name in enumerate(names, 1)):
        title += printable(f", at {' + '.join(f'X{k} {b}' for k, b in enumerate(names, 1))}")
    return "\n".join([title, *rows])


def _expression(a: "Poly") -> str:
    """As SymPy would print it, in time proportional to its length."""
    names = [f"X{i}" for i in range(1, len(a.gens) + 1)]
    numbers = [from_sympy(c) for c in a.coeffs()]
    return combination(numbers, [monomial(names, powers) for powers in a.monoms()], times="*")


def monomial(names: Sequence[str], powers: Sequence[int]) -> str:
    """
    >>> monomial("abc", (2, 0, 1))
    'a**2*c'
    """
    return "*".join(f"{x}**{k}" if k > 1 else x for x, k in zip(names, powers, strict=True) if k)


def _standard_form(form: StandardForm, names: Sequence[str]) -> str:
    title = f"standard form: {form.algebra}; numerical: residual {form.residual:.1e}"
    if len(names) > LISTED_DIM:
        return f"{title}\n  Its basis is too long to print; --save-form and --json give it."
    basis = floats(form.columns).T
    rows = []
    for block, unit in zip(form.algebra.blocks, form.central_idempotents, strict=True):
        rows.append((f"{block}, unit", _vector(unit.astype(float), names)))
        if block.dim > 1:
            vectors = zip(labels(block), basis[block.slice], strict=True)
            rows += [(f"  {label}", _vector(b, names)) for label, b in vectors]
    return titled(title, rows)


def _element_title(checked: Checked) -> str:
    if checked.element.get("kind") != "numerical":
        return "element"
    return f"element; numerical, and eigenvalues within {DISTINCT:g} of the largest count as one"


def _element(checked: Checked) -> Iterator[tuple[str, str]]:
    for key, value in checked.element.items():
        if key == "coordinates":
            yield "x", _vector(value, checked.names)
        elif key.endswith(("charpoly", "polynomial")):
            yield key.replace("_", " "), polynomial_text(value)
        elif key.endswith("eigenvalues"):
            yield key.replace("_", " "), ", ".join(map(numerals, value))
        elif key != "kind":
            yield key.replace("_", " "), str(value).replace("'", "")


def _vector(x: NDArray[Any], names: Sequence[str]) -> str:
    if x.dtype != object:  # what is left of a cancellation is only noise
        x = np.where(abs(x) > 1e-13 * abs(x).max(initial=0), x, 0)
    return printable(combination(x, names))


def aligned(rows: list[tuple[str, str]]) -> str:
    width = max((len(label) for label, _ in rows), default=0)
    return indent("\n".join(f"{label:{width}}  {text}" for label, text in rows), "  ")


def titled(title: str, rows: list[tuple[str, str]]) -> str:
    return f"{title}\n{aligned(rows)}".rstrip()


def as_json(checked: Checked) -> dict[str, object]:
    verdict = checked.verdict
    factors = verdict.factors
    data = {
        "format": FORMAT,
        "dim": verdict.dim,
        "arithmetic": verdict.arithmetic,
        "euclidean": verdict.euclidean,
        "verdict": headline(verdict),
        "axioms": verdict.axioms,
        "evidence": {name: found._asdict() for name, found in verdict.evidence.items()},
        "precision": None if verdict.precision is None else _precision(verdict.precision),
        "tol": verdict.tol,
        "idle": verdict.idle,
        "why_numerical": verdict.why_numerical,
        "rank": verdict.rank,
        "rank_kind": verdict.rank_kind,
        "unit": literal(verdict.unit),
        "factors": None if factors is None else [{"name": f.name} | vars(f) for f in factors],
        "radical": literal(verdict.radical),
        "witnesses": [literal(vars(witness)) for witness in verdict.witnesses],
        "repairs": [literal(repair._asdict()) for repair in verdict.repairs],
        "axes": verdict.axes,
        "assumptions": checked.assumptions,
    }
    if checked.polynomials is not None:
        data["charpoly"] = [_expression(a) for a in checked.polynomials]
        value = number if verdict.algebra.exact else float
        data["charpoly_terms"] = [
            [[exponents, literal(value(c))] for exponents, c in a.terms()]
            for a in checked.polynomials
        ]
    if checked.form is not None:
        data["standard_form"] = form_data(checked.form)
    if checked.grid is not None:
        data["grid"] = checked.grid
    if checked.element:
        data["element"] = _element_as_json(checked.element)
    if exact := verdict.with_radicals:
        data["exactly"] = {
            "unit": literal(exact.unit),
            "radical": literal(exact.radical),
            "witnesses": [literal(vars(witness)) for witness in exact.witnesses],
        }
    return data


def _element_as_json(element: dict[str, Any]) -> object:
    """The usual keys hold numbers, so a list with irrational ones has a second key for those."""
    data = dict(element)
    for key in "coordinates", "charpoly", "minimal_polynomial":
        if any(isinstance(t, Surd | Algebraic) for t in element.get(key, ())):
            data[key], data[f"exact_{key}"] = list(map(float, element[key])), element[key]
    return literal(data)


def _precision(precision: Precision) -> dict[str, object]:
    return {name: getattr(precision, name) for name in ("relative", "absolute", "source")}
