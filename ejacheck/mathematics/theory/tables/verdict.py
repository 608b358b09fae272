"""Is this table a Euclidean Jordan algebra? If so, which one, and if not, why not?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from ejacheck.errors import EjacheckError, UndecidedError
from ejacheck.mathematics.algebra.algebra import Algebra, require_algebra
from ejacheck.mathematics.algebra.blocks import Factor
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.conversion import plain, tolerance
from ejacheck.mathematics.arithmetic.exact import as_exact, concatenate, identity
from ejacheck.mathematics.arithmetic.precision import Precision
from ejacheck.mathematics.arithmetic.surds import signed_root
from ejacheck.mathematics.theory.polynomials.jordan import Progress
from ejacheck.mathematics.theory.polynomials.rank import certify
from ejacheck.mathematics.theory.tables import idle, rounding, witnesses
from ejacheck.mathematics.theory.tables.algebraic_axioms import (
    FieldVerdict,
    field_verdict,
    verdict_over_a_field,
)
from ejacheck.mathematics.theory.tables.axioms import gather_evidence
from ejacheck.mathematics.theory.tables.euclidean import require_euclidean
from ejacheck.mathematics.theory.tables.factors import simple_factors
from ejacheck.mathematics.theory.tables.identities import (
    Evidence,
    ExactTester,
    IdentityTester,
    identity_tester,
)
from ejacheck.mathematics.theory.tables.numerical import float_verdict
from ejacheck.mathematics.theory.tables.refutation import refutation
from ejacheck.mathematics.theory.tables.repair import Repair, commutative_axes, mending_repairs
from ejacheck.mathematics.theory.tables.witnesses import Witness


@dataclass
class Verdict:
    """What `check` says of a table.

    `euclidean` is True, False, or None if rounding errors leave it undecided. `axioms` says the
    same of each axiom, and `evidence` what stands behind each answer. `rank`, `unit`, `factors` and
    `radical` are None where the algebra has none. `witnesses` break the axioms that fail, and each
    of `repairs` is one entry that would mend the table.

    Raises UndecidedError if it is used as a truth value while it is undecided.

    >>> verdict = eja.check(eja.spin_factor([[0]]))
    >>> bool(verdict), verdict.witnesses[0].statement
    (False, 'x ≠ 0 but x² = 0')
    """

    algebra: Algebra = field(repr=False)  # as it was checked: exact, if floats proved to be so
    findings: dict[str, Evidence] = field(repr=False)
    euclidean: bool | None = False  # None when rounding leaves it undecided
    precision: Precision | None = field(default=None, repr=False)
    rank: int | None = None
    rank_kind: str | None = field(default=None, repr=False)
    unit: Any = field(default=None, repr=False)
    factors: list[Factor] | None = None
    radical: Any = field(default=None, repr=False)  # rows that are a basis of the nil radical
    witnesses: list[Witness] = field(default_factory=list, repr=False)
    repairs: list[Repair] = field(default_factory=list, repr=False)
    axes: str | None = field(default=None, repr=False)  # an order that would be commutative
    doubt: str | None = field(default=None, repr=False)  # why it is undecided
    tol: float | None = field(default=None, repr=False)  # with which it passes, as rounded numbers
    idle: list[int] = field(default_factory=list, repr=False)  # basis vectors in no product
    why_numerical: str | None = field(default=None, repr=False)  # though it is written with roots
    with_radicals: Verdict | None = field(default=None, repr=False)  # the same, unrounded

    @property
    def dim(self) -> int:
        return self.algebra.dim

    @property
    def arithmetic(self) -> str:
        return "exact" if self.precision is None else "float"

    @property
    def evidence(self) -> dict[str, Evidence]:
        """What stands behind the answer for each axiom. `findings` is another name for it."""
        return self.findings

    @property
    def axioms(self) -> dict[str, bool | None]:
        return {name: evidence.holds for name, evidence in self.findings.items()}

    def __setstate__(self, state: dict[str, object]) -> None:
        vars(self).update({"idle": []} | state)  # release 0.1 pickled verdicts without it

    def __bool__(self) -> bool:
        if self.euclidean is None:
            raise UndecidedError(f"undecided: {self.doubt}")
        return self.euclidean


def check(
    V: Algebra,
    *,
    prove: bool = False,
    tol: float | None = None,
    progress: Callable[[float], None] | None = None,
) -> Verdict:
    """Test every axiom of a Euclidean Jordan algebra on any V, and name V or explain its failure.

    The Jordan identity of an exact table is tested at a random point. With `prove` it is proved in
    full, and `progress` is called with the share of the proof that is done. `tol` is how far any
    entry may be off, as a share of the largest entry; by default the digits decide.

    Raises EjacheckError unless `tol` lies between 0 and 1, and TooLargeError if the entries are too
    large or too small to check in floats. An axiom that fails raises nothing.

    >>> verdict = eja.check(eja.Algebra.from_table(eja.complex_hermitian(2).table))
    >>> verdict.euclidean, verdict.rank, [factor.name for factor in verdict.factors]
    (True, 2, ['spin(4)'])
    """
    require_algebra(V, "check")
    tol = tolerance(tol)
    if V.twin:
        verdict = check(V.twin.algebra, prove=prove, progress=progress)
        if verdict.euclidean or tol is None:
            return _from_twin(verdict, V, V.twin.squares)
    if V.field_table and V.dim:
        found = verdict_over_a_field(V.field_table, prove, progress) if prove else field_verdict(V)
        if found.factors or tol is None:
            return _from_a_field(found, V)
    explained = partial(_explained, prove=prove, tol=tol, progress=progress)
    unused = idle.idle_vectors(V)
    if len(unused) > idle.KEPT and V.given_form is None:
        verdict = _despite_idle_vectors(V, unused[idle.KEPT :], explained)
    else:
        verdict = explained(V)
    verdict.idle = unused
    verdict.witnesses = [_in_users_numbers(witness) for witness in verdict.witnesses]
    verdict.unit = plain(verdict.unit)
    verdict.radical = plain(verdict.radical)
    return verdict


def classify(V: Algebra) -> list[Factor]:
    """The simple factors of a Euclidean algebra, from its table alone.

    They ascend by rank, and then by dimension.

    Raises NotEuclideanError if V is not Euclidean, and UndecidedError if the rounding errors of a
    table leave that open.

    >>> [factor.name for factor in eja.classify(eja.direct_sum(eja.albert(), eja.spin(2)))]
    ['real(1)', 'real(1)', 'albert']
    """
    require_algebra(V, "classify")
    V = V.twin.algebra if V.twin else V
    if V.field_table and (factors := field_verdict(V).factors):
        return list(factors)
    require_euclidean(V)
    return simple_factors(V)


def examined(
    V: Algebra, prove: bool = False, tol: float | None = None, progress: Progress | None = None
) -> tuple[Verdict, IdentityTester]:
    """The verdict without its explanations."""
    if (literal := rounding.taken_literally(V)) is not None:
        tester = ExactTester(literal)
        found = gather_evidence(tester, prove, progress)
        if rounding.stands(V, found, tol):
            return _exact(tester, found), tester
    return _numerical(rounding.in_floats(V, tol))


def _explained(V: Algebra, prove: bool, tol: float | None, progress: Progress | None) -> Verdict:
    verdict, tester = examined(V, prove, tol, progress)
    if V.irrational and tol is None:
        verdict.why_numerical = V.why_numerical
        if verdict.euclidean is not False and (witness := refutation(V)):
            found = verdict.evidence | {witness.axiom: Evidence(False, "proved")}
            refuted = Verdict(V, found, precision=verdict.precision, witnesses=[witness])
            return replace(refuted, why_numerical=V.why_numerical)
    if verdict.euclidean is False:
        verdict.witnesses = witnesses_against(verdict, tester)
        commutative = bool(verdict.axioms["commutative"])
        verdict.repairs = mending_repairs(tester, commutative, verdict.precision)
        verdict.axes = None if commutative else commutative_axes(tester)
    if not verdict.euclidean and tol is None:
        verdict.tol = rounding.passing_tolerance(V)
    return verdict


def _from_twin(verdict: Verdict, V: Algebra, squares: Sequence[Fraction]) -> Verdict:
    """The twin's verdict in V's basis, where each coordinate is divided by a root."""

    def carried(kind: type) -> Verdict:
        """With entries that are floats, or for the kind `object` exact roots."""

        def vector(x: Any) -> Any:
            if np.ndim(x) == 0:
                return x if x is None or kind is object else float(x)
            return (x / np.array([signed_root(q) for q in squares], dtype=object)).astype(kind)

        def vectors(values: dict[str, Any]) -> dict[str, Any]:
            return {name: vector(x) for name, x in values.items()}

        def repair(old: Repair) -> Any:
            factor = signed_root(squares[old.i] * squares[old.j] / squares[old.k])
            return old._replace(found=vector(old.found * factor), value=vector(old.value * factor))

        found = [
            replace(w, elements=vectors(w.elements), sides=vectors(w.sides))
            for w in verdict.witnesses
        ]
        return replace(
            verdict,
            algebra=V,
            unit=vector(verdict.unit),
            radical=vector(verdict.radical),
            witnesses=found,
            repairs=list(map(repair, verdict.repairs)),
            tol=None,
        )

    return replace(carried(float), with_radicals=carried(object))


def _from_a_field(found: FieldVerdict, V: Algebra) -> Verdict:
    """In floats, with the exact one beside it."""

    def rounded(x: Any) -> Any:
        if isinstance(x, dict):
            return {name: rounded(each) for name, each in x.items()}
        return None if x is None else np.asarray(x, dtype=object).astype(float)[()]

    exact = Verdict(V, found.evidence, euclidean=bool(found.factors))
    exact.rank, exact.rank_kind, exact.factors = found.rank, found.rank_kind, found.factors
    exact.unit, exact.radical, exact.witnesses = found.unit, found.radical, found.witnesses
    exact.idle = idle.idle_vectors(V)
    if not (exact.axioms["commutative"] and exact.axioms["jordan_identity"]):
        with suppress(EjacheckError):  # what would mend a slip is looked for in floats
            in_floats = check(V.rounded())
            exact.repairs, exact.axes = in_floats.repairs, in_floats.axes
    witnesses = [
        replace(w, elements=rounded(w.elements), sides=rounded(w.sides)) for w in found.witnesses
    ]
    return replace(
        exact,
        unit=rounded(found.unit),
        radical=rounded(found.radical),
        witnesses=witnesses,
        with_radicals=exact,
    )


def _despite_idle_vectors(
    V: Algebra, dropped: list[int], explained: Callable[[Algebra], Verdict]
) -> Verdict:
    kept = sorted(set(range(V.dim)) - set(dropped))
    verdict = explained(idle.restricted(V, kept))
    verdict.algebra = V
    verdict.witnesses = [idle.extended_witness(w, kept, V.dim) for w in verdict.witnesses]
    if verdict.radical is not None:
        rows = [idle.extended(verdict.radical, kept, V.dim), identity(V.dim)[dropped]]
        verdict.radical = concatenate(rows)
    return verdict


def _exact(tester: IdentityTester, found: dict[str, Evidence]) -> Verdict:
    V = tester.V
    verdict = Verdict(V, found, euclidean=all(evidence.holds for evidence in found.values()))
    verdict.unit = V.one if found["unit"].holds else None
    if found["commutative"].holds and found["jordan_identity"].holds:
        if found["unit"].holds:
            verdict.rank = certify(V).rank
            verdict.rank_kind = certify(V).kind
        if verdict.euclidean:
            verdict.factors = simple_factors(V)
        else:
            verdict.radical = linear.kernel(as_exact(V.trace_form))
    return verdict


def _numerical(V: Algebra) -> tuple[Verdict, IdentityTester]:
    found = float_verdict(V)
    verdict = Verdict(V, found.evidence, precision=found.tester.precision, doubt=found.doubt)
    verdict.euclidean = None if found.doubt else bool(found.factors)
    if found.factors:
        verdict.factors = list(found.factors)
        verdict.unit = V.one
        verdict.rank = sum(factor.rank for factor in found.factors)
        verdict.rank_kind = "numerical"
    if found.nilpotent is not None:
        verdict.witnesses = [witnesses.nearly_nilpotent(V, found.nilpotent)]
    return verdict, found.tester


def witnesses_against(verdict: Verdict, tester: IdentityTester) -> list[Witness]:
    if verdict.witnesses:
        return verdict.witnesses
    axioms = verdict.axioms
    V = tester.V
    found = witnesses.against_the_product(tester, verdict.evidence)
    if axioms["inner_product"] is not False:
        return found
    if V.given_form is not None:
        found.append(witnesses.bad_gram(tester))
    if False in (axioms["commutative"], axioms["jordan_identity"]):
        if V.given_form is None:
            statement = "no positive definite form has ⟨x∘y, z⟩ = ⟨y, x∘z⟩"
            found.append(Witness("inner_product", "none exists", statement))
    elif V.given_form is None or _lacks_any_inner_product(verdict):
        found.append(witnesses.not_euclidean(tester, verdict.radical, bool(axioms["unit"])))
    return found


def _lacks_any_inner_product(verdict: Verdict) -> bool:
    bare = identity_tester(Algebra(verdict.algebra.constants), verdict.precision)
    return gather_evidence(bare)["inner_product"].holds is False


def _in_users_numbers(witness: Witness) -> Witness:
    return replace(witness, elements=plain(witness.elements), sides=plain(witness.sides))
