"""The door to everything that holds only in a Euclidean algebra."""

import numpy as np

from ejacheck.algebra.algebra import MAX_BUILT_DIM, Algebra
from ejacheck.algebra.memo import per_algebra
from ejacheck.arithmetic.exact import floats
from ejacheck.errors import NotEuclideanError, UndecidedError
from ejacheck.theory.polynomials.rank import certify
from ejacheck.theory.tables.axioms import Finding, findings
from ejacheck.theory.tables.definite import trace_form_basis
from ejacheck.theory.tables.identities import identity_tester
from ejacheck.theory.tables.orthonormal import Orthonormal, orthonormal

DECISIVE = 1e-4  # how far a float table may be from Jordan in an orthonormal basis


@per_algebra
def require_euclidean(V: Algebra) -> None:
    """Refuse a table that is not a Euclidean Jordan algebra, rather than answer wrongly."""
    if V.dim > MAX_BUILT_DIM and V.blocks:  # there is no table to doubt
        return
    if V.exact:
        certify(V)
        if trace_form_basis(V)[1] is not None:
            raise NotEuclideanError("the algebra is not Euclidean: Tr L(x∘y) is not positive")
    elif V.dim:
        for name, finding in numerical_findings(V).items():
            if finding.holds is False:
                raise NotEuclideanError(f"the table fails the axiom {name!r}; `check` shows how")
        require_decisive(V, numerical_findings(V))


@per_algebra
def numerical_findings(V: Algebra) -> dict[str, Finding]:
    return findings(identity_tester(V))


def require_decisive(V: Algebra, found: dict[str, Finding]) -> None:
    """A poor basis can hide a real fault below the rounding, so look again in a good one."""
    for name, finding in found.items():
        if finding.holds is None:
            raise UndecidedError(f"rounding errors may account for the residual of {name!r}")
    space = orthonormal(V)
    x = np.random.default_rng(0).standard_normal(V.dim)
    L = space.operator(x := x / np.linalg.norm(space.operator(x), 2))
    LL = space.operator(L @ x)
    defects = [L - L.T, L @ LL - LL @ L, space.operator(space.one) - np.eye(V.dim)]
    if V.given_form is not None:  # and in one that is orthonormal for the given inner product
        R = np.linalg.cholesky(floats(V.form + V.form.T)).T
        A = np.linalg.solve(R.T, (R @ V.L(space.out(x))).T)
        defects.append(A - A.T)
    limit = max(DECISIVE, 10 * V.precision.relative * V.dim**0.5)
    if (worst := max(abs(defect).max() for defect in defects)) > min(limit, 0.05):
        raise UndecidedError(f"in an orthonormal basis the table is off by {worst:.0e}")


def model(V: Algebra) -> Orthonormal:
    """The floating-point model of a Euclidean algebra."""
    require_euclidean(V)
    return orthonormal(V)
