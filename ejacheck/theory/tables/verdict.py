"""Is this table a Euclidean Jordan algebra? If so, which one, and if not, why not?"""

from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from ejacheck.algebra.algebra import Algebra, require_algebra
from ejacheck.algebra.blocks import Factor
from ejacheck.arithmetic import linear
from ejacheck.arithmetic.conversion import plain
from ejacheck.arithmetic.exact import as_exact, floats, rational
from ejacheck.arithmetic.precision import ROUND_BITS, Precision, fits_bits
from ejacheck.errors import EjacheckError, NotEuclideanError, UndecidedError
from ejacheck.theory.polynomials.rank import certify
from ejacheck.theory.tables import witnesses
from ejacheck.theory.tables.axioms import Finding, asymmetry, findings
from ejacheck.theory.tables.euclidean import numerical_findings, require_decisive, require_euclidean
from ejacheck.theory.tables.factors import simple_factors
from ejacheck.theory.tables.identities import (
    ExactTester,
    FloatTester,
    IdentityTester,
    identity_tester,
)
from ejacheck.theory.tables.orthonormal import EPSILON
from ejacheck.theory.tables.repair import Repair, proposals
from ejacheck.theory.tables.witnesses import Witness

VERIFICATIONS = 30  # of proposed repairs, each a whole check


@dataclass
class Verdict:
    """What `check` found. It is true when the algebra is Euclidean, and raises if undecided."""

    algebra: Algebra = field(repr=False)  # as it was checked: exact, if floats proved to be so
    findings: dict[str, Finding] = field(repr=False)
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

    @property
    def dim(self) -> int:
        return self.algebra.dim

    @property
    def arithmetic(self) -> str:
        return "exact" if self.precision is None else "float"

    @property
    def axioms(self) -> dict[str, bool | None]:
        return {name: finding.holds for name, finding in self.findings.items()}

    def __bool__(self) -> bool:
        if self.euclidean is None:
            raise UndecidedError(f"undecided: {self.doubt}")
        return self.euclidean


def check(V: Algebra, *, prove: bool = False, tol: float | None = None) -> Verdict:
    """Test every axiom, and name the algebra or explain its failure.

    `prove` replaces the random points of the Jordan identity by a full proof. `tol` is how far an
    entry of a float table may be off, relative to the largest; by default the digits decide.

    >>> verdict = eja.check(eja.Algebra.from_table(eja.complex_hermitian(2).table))
    >>> verdict.euclidean, verdict.rank, [factor.name for factor in verdict.factors]
    (True, 2, ['spin(4)'])
    """
    verdict, tester = examined(V, prove, tol)
    if verdict.euclidean is False:
        verdict.witnesses = [_in_users_numbers(w) for w in witnesses_against(verdict, tester)]
        verdict.repairs = _repairs(verdict, tester)
        verdict.axes = None if verdict.axioms["commutative"] else _commutative_axes(tester)
    verdict.unit, verdict.radical = plain(verdict.unit), plain(verdict.radical)
    return verdict


def classify(V: Algebra) -> list[Factor]:
    """The simple factors of a Euclidean algebra, from its table alone.

    >>> [factor.name for factor in eja.classify(eja.direct_sum(eja.albert(), eja.spin(2)))]
    ['real(1)', 'real(1)', 'albert']
    """
    require_algebra(V, "classify")
    require_euclidean(V)
    return simple_factors(V)


def examined(
    V: Algebra, prove: bool = False, tol: float | None = None
) -> tuple[Verdict, IdentityTester]:
    """The verdict without its explanations."""
    require_algebra(V, "check")
    if tol is not None and not (isinstance(tol, int | float) and 0 < tol < 1):
        raise EjacheckError(f"the tolerance must lie between 0 and 1, not {tol!r}")
    tester = identity_tester(V, None if tol is None else _given_precision(V, tol))
    if not isinstance(tester, FloatTester):
        return _exact(tester, findings(tester, prove)), tester
    if _as_short_as(V, 40) and V.precision.source != "float32":
        form = None if V.given_form is None else rational(V.given_form)
        exact = ExactTester(Algebra(rational(V.constants), form))
        found = findings(exact, prove)
        # Without a Gram matrix, the want of an inner product is no fault of the floats.
        fits = all(
            f.holds for name, f in found.items() if name != "inner_product" or form is not None
        )
        if fits or (tol is None and _as_short_as(V, ROUND_BITS)):
            return _exact(exact, found), exact
    return _numerical(tester, tol is None), tester


def _given_precision(V: Algebra, tol: float) -> Precision:
    """Printed decimals still count, as far as the tolerance covers them."""
    absolute = 0.0 if V.exact else min(V.precision.absolute, tol * abs(floats(V.constants)).max())
    return Precision(max(tol, 4 * EPSILON), absolute, "given")


def _as_short_as(V: Algebra, bits: int) -> bool:
    """Whether every float is this short. A long one is a rounded number, even if it fits."""
    given = (A for A in (V.constants, V.given_form) if isinstance(A, np.ndarray))
    return all(fits_bits(A, bits) for A in given)


def _exact(tester: IdentityTester, found: dict[str, Finding]) -> Verdict:
    V = tester.V
    verdict = Verdict(V, found, all(finding.holds for finding in found.values()))
    verdict.unit = V.one if found["unit"].holds else None
    if found["commutative"].holds and found["jordan_identity"].holds:
        if found["unit"].holds:
            verdict.rank, verdict.rank_kind = certify(V).rank, certify(V).kind
        if verdict.euclidean:
            verdict.factors = simple_factors(V)
        else:
            verdict.radical = linear.kernel(as_exact(V.trace_form))
    return verdict


def _numerical(tester: FloatTester, usual: bool) -> Verdict:
    V = tester.V
    found = numerical_findings(V) if usual and not V.exact else findings(tester)
    verdict = Verdict(V, found, precision=tester.precision)
    if False in verdict.axioms.values():
        return verdict
    # What is computed from the table afterwards must be held to the same precision.
    verdict.algebra = V = (
        V if usual and not V.exact else Algebra(floats(V.constants), V.given_form, tester.precision)
    )
    try:
        require_decisive(V, found)
        verdict.factors = simple_factors(V)
    except (UndecidedError, NotEuclideanError) as error:
        verdict.euclidean = None
        verdict.doubt = f"{error}; the basis has a condition number of about {tester.condition:.0e}"
        return verdict
    verdict.euclidean, verdict.unit = True, V.one
    verdict.rank, verdict.rank_kind = sum(f.rank for f in verdict.factors), "numerical"
    return verdict


def witnesses_against(verdict: Verdict, tester: IdentityTester) -> list[Witness]:
    axioms, V = verdict.axioms, tester.V
    finders = {
        "commutative": witnesses.not_commutative,
        "jordan_identity": witnesses.not_jordan,
        "unit": witnesses.no_unit,
    }
    found = [find(tester) for name, find in finders.items() if axioms[name] is False]
    if axioms["inner_product"] is not False:
        return found
    if V.given_form is not None:
        found.append(witnesses.bad_gram(tester))
    if not (axioms["commutative"] and axioms["jordan_identity"]):
        if V.given_form is None:
            statement = "no positive definite form has ⟨x∘y, z⟩ = ⟨y, x∘z⟩"
            found.append(Witness("inner_product", "none exists", statement))
    elif V.given_form is None or _lacks_any_inner_product(verdict):
        found.append(witnesses.not_euclidean(V, verdict.radical, bool(axioms["unit"])))
    return found


def _lacks_any_inner_product(verdict: Verdict) -> bool:
    bare = identity_tester(Algebra(verdict.algebra.constants), verdict.precision)
    return findings(bare)["inner_product"].holds is False


def _in_users_numbers(witness: Witness) -> Witness:
    return replace(witness, elements=plain(witness.elements), sides=plain(witness.sides))


def _repairs(verdict: Verdict, tester: IdentityTester) -> list[Repair]:
    def mends(repair: Repair) -> bool:
        mended = identity_tester(repair.applied(tester.V), verdict.precision)
        return all(finding.holds for finding in findings(mended).values())

    found: dict[tuple[int, ...], Repair] = {}
    for repair in islice(proposals(tester, bool(verdict.axioms["commutative"])), VERIFICATIONS):
        if len(found) < 3 and repair[:3] not in found and mends(repair):
            found[repair[:3]] = Repair(*plain(tuple(repair)))
    return list(found.values())


def _commutative_axes(tester: IdentityTester) -> str | None:
    """How the stored axes would have to be named for the table to be commutative."""
    precision = tester.precision if isinstance(tester, FloatTester) else None
    for axes, order in ("kij", (1, 2, 0)), ("ikj", (0, 2, 1)):
        table = Algebra(tester.V.constants.transpose(*order))
        if identity_tester(table, precision).test(asymmetry).holds:
            return axes
    return None
