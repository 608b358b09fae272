"""The axioms of a Euclidean Jordan algebra, each tested on its own."""

from collections.abc import Callable
from functools import partial
from math import prod
from random import Random
from typing import NamedTuple

import numpy as np

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.tensors import nearest_unit, random_element
from ejacheck.arithmetic import linear
from ejacheck.arithmetic.exact import (
    Array,
    Exact,
    Floats,
    as_exact,
    concatenate,
    dot,
    equal,
    floats,
    identity,
)
from ejacheck.arithmetic.modular import Modular, random_prime
from ejacheck.errors import NotEuclideanError
from ejacheck.theory.tables.definite import diagonalising_basis, trace_form_basis
from ejacheck.theory.tables.identities import FloatTester, IdentityTester, Outcome

# A non-zero polynomial of degree 4 vanishes at a random point with probability at most 4/2¹²⁸.
PROBABLE = "probable, with error below 2^-126"
EVERY_ENTRY_DIM = 12  # up to here, the n⁴ test of the inner product costs no more than a random one


class Finding(NamedTuple):
    holds: bool | None
    kind: str  # "proved", PROBABLE or "numerical"
    residual: float | None = None
    allowed: float | None = None


def findings(tester: IdentityTester, prove: bool = False) -> dict[str, Finding]:
    found = {"commutative": _found(tester.test(asymmetry))}
    found["jordan_identity"] = _jordan_identity(tester, prove and bool(found["commutative"].holds))
    found["unit"] = _unit(tester, found["commutative"].holds)
    if tester.V.given_form is not None:
        found["inner_product"] = _given_inner_product(tester, prove)
    elif found["commutative"].holds and found["jordan_identity"].holds:
        # In a Jordan algebra τ is associative, and positive definite if any such form is.
        found["inner_product"] = positive(tester, lambda W: W.trace_form)
    else:
        found["inner_product"] = _any_inner_product(tester, found)
    return found


# The defects


def asymmetry(V: Algebra) -> Array:
    return V.constants - V.constants.transpose(1, 0, 2)


def jordan_sides(V: Algebra, x: Array, y: Array) -> tuple[Array, Array]:
    """x∘(x²∘y) and x²∘(x∘y), for a vector y or for each column of a matrix."""
    L = V.L(x)
    LL = V.L(L @ x)
    return L @ (LL @ y), LL @ (L @ y)


def jordan_defect(V: Algebra, x: Array, y: Array) -> Array:
    left, right = jordan_sides(V, x, y)
    return left - right


def adjoint_defect(V: Algebra, x: Array, y: Array, form: Array | None = None) -> Array:
    """⟨x∘y, ·⟩ − ⟨y, x∘·⟩."""
    L, G = V.L(x), V.form if form is None else form
    if isinstance(G, Exact):
        return G.T @ (L @ y) - L.T @ (G.T @ y)
    # Each entry is measured against the lengths of its own two basis vectors, or the errors
    # allowed in one long vector would cover a fault among the short ones.
    lengths = np.sqrt(abs(G.diagonal())) if G.diagonal().all() else np.ones(len(G))
    return (G.T @ L - L.T @ G.T) / np.outer(lengths, lengths) @ y


def _at_random(tester: IdentityTester, defect: Callable[[Algebra, Array, Array], Array]) -> Finding:
    def one() -> Finding:
        # In floats the whole operator is as cheap as one column, and shows a wrong entry better.
        y = np.eye(tester.V.dim) if isinstance(tester, FloatTester) else tester.point()
        x = tester.point()
        return _found(tester.test(lambda W: defect(W, x, y)))

    found = _worst([one() for _ in range(tester.points)])
    return found._replace(kind=PROBABLE) if found.holds and found.kind == "proved" else found


def _found(outcome: Outcome) -> Finding:
    return Finding(
        outcome.holds, "proved" if outcome.residual is None else "numerical", *outcome[1:]
    )


def _worst(found: list[Finding]) -> Finding:
    order = {True: 0, None: 1, False: 2}
    return max(found, key=lambda f: (order[f.holds], (f.residual or 0) / (f.allowed or 1)))


# The Jordan identity


def _jordan_identity(tester: IdentityTester, prove: bool) -> Finding:
    found, T = _at_random(tester, jordan_defect), tester.V.constants
    if prove and found.kind == PROBABLE and isinstance(T, Exact):
        return Finding(linearised_identity_holds(T), "proved")
    return found


def linearised_identity_holds(T: Exact) -> bool:
    """[L(a), L(b∘c)] + [L(b), L(c∘a)] + [L(c), L(a∘b)] = 0 on all basis triples, in O(n⁶).

    Each entry is an integer of known size, so it is zero if it is zero modulo enough primes.
    """
    bound, primes, random = 6 * len(T) ** 2 * 8**T.bits, {1}, Random(0)
    while prod(primes) <= bound:
        primes.add(random_prime(random))
    return not len(T) or all(_linearised_mod_p(Modular(T, p)) for p in primes - {1})


def _linearised_mod_p(V: Modular) -> bool:
    n, L = V.dim, V.table  # the transposes of the operators, which changes only a sign

    def of(rows: Floats) -> Floats:
        return V.dot(rows, L.reshape(n, -1)).reshape(*rows.shape[:-1], n, n)

    def bracket(A: Floats, B: Floats) -> Floats:
        return A @ B - B @ A

    for a in range(n):
        with_a = of(L[a])
        for b in range(a, n):  # the identity is symmetric, so a ≤ b ≤ c is enough
            total = bracket(L[a], of(L[b, b:])) + bracket(L[b], with_a[b:])
            if V.reduce(total + bracket(L[b:], with_a[b])).any():
                return False
    return True


# The unit


def _unit(tester: IdentityTester, commutative: bool | None) -> Finding:
    I = identity(tester.V.dim)
    try:
        e = (
            nearest_unit(floats(tester.W.constants))
            if isinstance(tester, FloatTester)
            else tester.V.one
        )
    except NotEuclideanError:
        return Finding(False, "proved")
    if isinstance(e, Exact) and commutative:  # `one` has been verified
        return Finding(True, "proved")

    def defect(W: Algebra) -> Array:
        on_the_right = Algebra(W.constants.transpose(1, 0, 2))
        return concatenate([W.L(e) - I, on_the_right.L(e) - I])

    found = _found(tester.test(defect))
    # In so poor a basis, a unit's coordinates may be too large for the rounded table to show it.
    lost = not found.holds and isinstance(tester, FloatTester) and tester.nearly_degenerate()
    return found._replace(holds=None) if lost else found


# The inner product


def _given_inner_product(tester: IdentityTester, prove: bool) -> Finding:
    symmetric = _found(tester.test(lambda W: W.form - W.form.T))
    if symmetric.holds is False:
        return symmetric
    n = tester.V.dim
    if not isinstance(tester, FloatTester) and (prove or n <= EVERY_ENTRY_DIM):
        S = (tester.V.constants.reshape(n * n, n) @ tester.V.form).reshape(n, n, n)
        associative = Finding(equal(S, S.transpose(0, 2, 1)), "proved")
    else:
        associative = _at_random(tester, adjoint_defect)
    return _worst([associative, symmetric, positive(tester, lambda W: W.form)])


def positive(tester: IdentityTester, form: Callable[[Algebra], Array]) -> Finding:
    if not isinstance(tester, FloatTester):
        G = as_exact(form(tester.W))
        search = trace_form_basis(tester.V) if G is tester.V.trace_form else diagonalising_basis(G)
        return Finding(search[1] is None, "proved")
    squares = floats(form(tester.W)).diagonal()
    lengths = np.sqrt(squares) if (squares > 0).all() else np.ones(len(squares))

    def scaled(W: Algebra) -> Floats:
        return floats(form(W) + form(W).T) / 2 / np.outer(lengths, lengths)

    least = float(np.linalg.eigvalsh(scaled(tester.W))[0])
    allowed = tester.allowance(scaled, scaled(tester.W), lambda A: float(np.linalg.norm(A, 2)))
    if least > allowed:
        return Finding(True, "numerical", 0.0, allowed)
    negative = tester.judge(-least, allowed).holds is False
    return Finding(False if negative else None, "numerical", abs(least), allowed)


def _any_inner_product(tester: IdentityTester, found: dict[str, Finding]) -> Finding:
    """Outside Jordan algebras τ may fail where another form serves; the answer may stay open."""
    V, trace_form = tester.V, tester.W.trace_form
    if tester.test(lambda W: W.trace_form - W.trace_form.T).holds:
        associative = _at_random(tester, adjoint_defect)
        if associative.holds and positive(tester, lambda W: W.trace_form).holds:
            return associative
    if not (isinstance(trace_form, Exact) and found["commutative"].holds and found["unit"].holds):
        return Finding(None, found["commutative"].kind)
    # With a unit, ⟨x, y⟩ = f(x∘y) for a linear form f that vanishes on every [L(x), L(y)]z.
    random = Random(0)
    x, y, z = (as_exact(V.L(random_element(V.dim, 9, random))) for _ in range(3))
    brackets = concatenate([(A @ B - B @ A).T for A, B in [(x, y), (y, z), (z, x)]])
    candidates = linear.kernel(brackets)
    if len(candidates) != 1:
        return Finding(None if len(candidates) else False, "proved")
    G = as_exact(V.bilinear(candidates[0] * dot(candidates[0], V.one)))
    if diagonalising_basis(G)[1] is not None:
        return Finding(False, "proved")
    return _at_random(tester, partial(adjoint_defect, form=G))
