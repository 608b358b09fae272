"""The axioms on a table over a number field. Its restriction to ℚ decides the identities, and
rational matrices on either side of a form decide whether that is positive."""

from collections import Counter
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.blocks import Factor
from ejacheck.mathematics.algebra.memo import per_algebra
from ejacheck.mathematics.algebra.over_fields import FieldTable
from ejacheck.mathematics.arithmetic import extension, linear
from ejacheck.mathematics.arithmetic.exact import Exact, as_exact, identity, outer, support
from ejacheck.mathematics.arithmetic.fields import NumberField
from ejacheck.mathematics.arithmetic.radicals import Radicals
from ejacheck.mathematics.theory.polynomials.jordan import Progress
from ejacheck.mathematics.theory.polynomials.rank import certify
from ejacheck.mathematics.theory.tables import witnesses
from ejacheck.mathematics.theory.tables.axioms import evidence_of_the_product
from ejacheck.mathematics.theory.tables.definite import diagonalising_basis
from ejacheck.mathematics.theory.tables.factors import simple_factors
from ejacheck.mathematics.theory.tables.identities import Evidence, ExactTester
from ejacheck.mathematics.theory.tables.witnesses import Witness


class FieldVerdict(NamedTuple):
    """Its vectors are arrays of exact numbers."""

    evidence: dict[str, Evidence]
    witnesses: list[Witness]
    rank: int | None = None
    rank_kind: str | None = None
    unit: Any = None
    factors: list[Factor] | None = None
    radical: Any = None


@per_algebra
def field_verdict(V: Algebra) -> FieldVerdict:
    """For an algebra that has a `field_table`."""
    assert V.field_table
    return verdict_over_a_field(V.field_table)


def verdict_over_a_field(
    A: FieldTable, prove: bool = False, progress: Progress | None = None
) -> FieldVerdict:
    K, W = A.field, Algebra(A.restriction)
    tester = ExactTester(W)
    found = evidence_of_the_product(tester, prove, progress)
    against = [_over(K, witness) for witness in witnesses.against_the_product(tester, found)]
    is_jordan = found["commutative"].holds and found["jordan_identity"].holds
    unit = _vectors(K, as_exact(W.one)) if found["unit"].holds else None
    bad_gram = [] if A.gram is None else _against_the_gram_matrix(A)
    if not is_jordan:
        holds = None if A.gram is None else not bad_gram
        found["inner_product"] = Evidence(holds, "proved")
        return FieldVerdict(found, against + bad_gram, unit=unit)

    negative = _not_positive(K, A.trace_form)
    found["inner_product"] = Evidence(
        negative is None if A.gram is None else not bad_gram, "proved"
    )
    verdict = FieldVerdict(found, against + bad_gram, unit=unit)
    if unit is not None:
        # Over ℂ the restriction is the sum of the d conjugates of A, which have one rank and the
        # same factors.
        verdict = verdict._replace(rank=certify(W).rank // K.degree, rank_kind=certify(W).kind)
    if all(each.holds for each in found.values()):
        counts = Counter(simple_factors(W))
        return verdict._replace(
            factors=[f for f, n in counts.items() for _ in range(n // K.degree)]
        )
    radical = linear.kernel(as_exact(W.trace_form))
    if len(radical) and not found["inner_product"].holds:
        verdict.witnesses.append(_over(K, witnesses.not_euclidean(tester, radical, unital=False)))
    elif negative is not None and not found["inner_product"].holds:
        sides = {"Tr L(x²)": _vectors(K, _form(K, A.trace_form, negative))[0]}
        statement, x = "x ≠ 0 but Tr L(x²) ≤ 0", _vectors(K, negative.reshape(-1))
        verdict.witnesses.append(
            Witness("inner_product", "not positive", statement, {"x": x}, sides)
        )
    rows = extension.echelon(K, radical) if len(radical) else radical.reshape(0, A.dim, K.degree)
    return verdict._replace(radical=extension.numbers(K, rows).objects)


def _against_the_gram_matrix(A: FieldTable) -> list[Witness]:
    K, G = A.field, A.gram
    assert G is not None
    I = extension.over(K, Radicals.of(identity(A.dim)))

    def witness(reason: str, statement: str, sides: dict[str, Exact], **at: Exact) -> list[Witness]:
        elements = {name: extension.numbers(K, x).objects for name, x in at.items()}
        values = {name: extension.numbers(K, t[None]).objects[0] for name, t in sides.items()}
        return [Witness("inner_product", reason, statement, elements, values)]

    for i, j, _ in np.argwhere(support(G - G.transpose(1, 0, 2)))[:1]:
        sides = {"⟨x, y⟩": G[i, j], "⟨y, x⟩": G[j, i]}
        return witness("not symmetric", "⟨x, y⟩ ≠ ⟨y, x⟩", sides, x=I[i], y=I[j])
    if (x := _not_positive(K, G)) is not None:
        return witness("not positive", "⟨x, x⟩ ≤ 0", {"⟨x, x⟩": _form(K, G, x)}, x=x)
    S = extension.times(K, A.table, G)
    for i, j, k, _ in np.argwhere(support(S - S.transpose(0, 2, 1, 3)))[:1]:
        sides = {"⟨x∘y, z⟩": S[i, j, k], "⟨y, x∘z⟩": S[i, k, j]}
        return witness("not associative", "⟨x∘y, z⟩ ≠ ⟨y, x∘z⟩", sides, x=I[i], y=I[j], z=I[k])
    return []


def _not_positive(K: NumberField, G: Exact) -> Exact | None:
    """An x ≠ 0 with xᵀGx ≤ 0, unless the symmetric G is positive definite.

    If G̃ is within ε of G in each entry, then G̃ − nεI ≤ G ≤ G̃ + nεI. So unless G is singular,
    one of the two decides it once ε is small.
    """
    n, _, d = G.shape
    for bits in (64 << k for k in count()):
        near, error = extension.approximation(K, G, bits)
        margin = identity(n) * (n * error)
        if diagonalising_basis(near - margin)[1] is None:
            return None
        if diagonalising_basis(near + margin)[1] is not None:
            x = witnesses.not_positive_direction(near + margin, np.ones(n))
            return outer(as_exact(x), identity(d)[0])
        if bits == 64 and len(null := linear.kernel(extension.restricted(K, G).T)):
            return null[0].reshape(n, d)
    raise AssertionError


def _form(K: NumberField, G: Exact, x: Exact) -> Exact:
    """xᵀGx."""
    return extension.times(K, extension.times(K, x, G), x[:, None])[0]


def _vectors(K: NumberField, x: Exact) -> Any:
    """A vector of the restriction, as one of exact numbers."""
    return extension.numbers(K, x.reshape(-1, K.degree)).objects


def _over(K: NumberField, witness: Witness) -> Witness:
    elements = {name: _vectors(K, x) for name, x in witness.elements.items()}
    sides = {name: _vectors(K, x) for name, x in witness.sides.items()}
    return replace(witness, elements=elements, sides=sides)
