"""For each axiom that fails, a witness small enough to check by hand, in the user's basis."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from random import Random
from typing import Any

import numpy as np

from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.tensors import nearest_unit, random_element
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.exact import (
    Array,
    Exact,
    Floats,
    Mask,
    as_exact,
    dot,
    entry,
    floats,
    identity,
    rational,
    support,
)
from ejacheck.mathematics.arithmetic.printing import polynomial_text
from ejacheck.mathematics.theory.polynomials.characteristic import powers
from ejacheck.mathematics.theory.polynomials.jordan import jordan_sides
from ejacheck.mathematics.theory.tables.axioms import (
    adjoint_defect,
    asymmetry,
    gram_asymmetry,
    jordan_defect,
    positive_gram,
)
from ejacheck.mathematics.theory.tables.definite import diagonalising_basis
from ejacheck.mathematics.theory.tables.identities import (
    Defect,
    Evidence,
    FloatTester,
    IdentityTester,
)


@dataclass(frozen=True)
class Witness:
    """`elements` break `axiom`. `sides` maps each expression in them to its value."""

    axiom: str
    reason: str
    statement: str
    elements: dict[str, Any] = field(default_factory=dict)
    sides: dict[str, Any] = field(default_factory=dict)


def against_the_product(tester: IdentityTester, found: dict[str, Evidence]) -> list[Witness]:
    """One for each axiom that fails, of those that do not speak of an inner product."""
    finders = {"commutative": not_commutative, "jordan_identity": not_jordan, "unit": no_unit}
    return [find(tester) for name, find in finders.items() if found[name].holds is False]


def not_commutative(tester: IdentityTester) -> Witness:
    i, j, _ = _first(tester, asymmetry)
    I = identity(tester.V.dim)
    T = tester.V.constants
    elements = {"x": I[i], "y": I[j]}
    sides = {"x∘y": T[i, j], "y∘x": T[j, i]}
    return Witness("commutative", "not commutative", "x∘y ≠ y∘x", elements, sides)


def not_jordan(tester: IdentityTester) -> Witness:
    V = tester.V
    I = identity(V.dim)
    probe = I if isinstance(tester, FloatTester) else random_element(V.dim, 10**4, Random(1))
    x = _breaking(tester, lambda x: partial(jordan_defect, x=_sized(tester, x), y=probe))
    y = I[_first(tester, partial(jordan_defect, x=_sized(tester, x), y=I))[1]]
    sides = dict(zip(["x∘(x²∘y)", "x²∘(x∘y)"], jordan_sides(V, x, y), strict=True))
    statement = "x∘(x²∘y) ≠ x²∘(x∘y)"
    return Witness("jordan_identity", "not Jordan", statement, {"x": x, "y": y}, sides)


def no_unit(tester: IdentityTester) -> Witness:
    V = tester.V
    I = identity(V.dim)
    say = partial(Witness, "unit", "no unit")
    elements: dict[str, Array]
    if isinstance(tester, FloatTester):
        nearest = nearest_unit(floats(tester.W.constants)) / tester.lengths
        statement = "e comes nearest to a unit, but"
        elements = {"e": nearest}
    else:
        forced: list[tuple[Exact, Exact]] = []
        for x in _small_elements(V.dim):
            L = as_exact(V.L(x))
            if (e := linear.solve_any(L, x)) is None:
                return say("no e has x∘e = x", {"x": x})
            if L.flint.rank() == V.dim:
                forced.append((x, e))
        if not forced:
            return say("the linear equations e∘bᵢ = bᵢ∘e = bᵢ have no solution")
        x, e = min(forced, key=lambda pair: pair[1].bits + pair[1].den.bit_length())
        statement = "only this e has x∘e = x, but"
        elements = {"x": x, "e": e}
    opposite = Algebra(V.constants.transpose(1, 0, 2))
    products = {"e∘y": V.L(elements["e"]), "y∘e": opposite.L(elements["e"])}
    name, A = max(products.items(), key=lambda item: _weights(item[1] - I).max())
    j = int(_weights(A - I).max(axis=0).argmax())
    return say(f"{statement} {name} ≠ y", elements | {"y": I[j]}, {name: A[:, j], "y": I[j]})


def bad_gram(tester: IdentityTester) -> Witness:
    V = tester.V
    I = identity(V.dim)
    say = partial(Witness, "inner_product")
    G = V.form
    if tester.test(partial(gram_asymmetry, tester)).holds is False:
        i, j = _first(tester, partial(gram_asymmetry, tester))
        sides = {"⟨x, y⟩": entry(G, i, j), "⟨y, x⟩": entry(G, j, i)}
        return say("not symmetric", "⟨x, y⟩ ≠ ⟨y, x⟩", {"x": I[i], "y": I[j]}, sides)

    def defect(x: Array) -> Defect:
        return partial(adjoint_defect, tester, x=_sized(tester, x), y=I)

    if positive_gram(tester).holds is False:
        norms = tester.norms if isinstance(tester, FloatTester) else 1
        x = not_positive_direction(G, _lengths(tester) * norms)
        return say("not positive", "⟨x, x⟩ ≤ 0", {"x": x}, {"⟨x, x⟩": dot(x @ G, x)})
    x = _breaking(tester, defect)
    z, y = (I[k] for k in _first(tester, defect(x)))
    sides = {"⟨x∘y, z⟩": dot(V.mul(x, y) @ G, z), "⟨y, x∘z⟩": dot(y @ G, V.mul(x, z))}
    return say("not associative", "⟨x∘y, z⟩ ≠ ⟨y, x∘z⟩", {"x": x, "y": y, "z": z}, sides)


def not_euclidean(tester: IdentityTester, radical: Exact | None, unital: bool) -> Witness:
    """Why a Jordan algebra has no associative inner product."""
    V = tester.V
    say = partial(Witness, "inner_product")
    if radical:
        x: Array = min(radical, key=lambda row: support(row).sum())
        while (square := V.mul(x, x)).any():
            x = square
        return say("nilpotent", "x ≠ 0 but x² = 0", {"x": x}, {"x²": square})
    x = not_positive_direction(V.trace_form, _lengths(tester))
    if unital and V.exact and isinstance(x, Exact):
        return _by_minimal_polynomial(V, x)
    sides = {"Tr L(x²)": dot(x @ V.trace_form, x)}
    if V.exact and not unital:  # then τ is no sum of squares, and floats may not hold L(x)
        return say("not positive", "x ≠ 0 but Tr L(x²) ≤ 0", {"x": x}, sides)
    values = np.linalg.eigvals(floats(V.L(x)))
    worst = values[values.imag.argmax()]
    real_part = worst.real if abs(worst.real) > 1e-9 * abs(worst) else 0
    statement = f"L(x) has the eigenvalue {complex(real_part, worst.imag):.6g}, which is not real"
    return say("complex eigenvalue", statement, {"x": x}, sides)


def _by_minimal_polynomial(V: Algebra, x: Exact) -> Witness:
    """For an x with Tr L(x²) ≤ 0. Were its roots real and simple, x² would be Σ λᵢ²cᵢ, and that
    trace positive."""
    m = powers(V, x).minimal
    if m.gcd(m.derivative()).degree():
        reason = "Jordan block"
        flaw = "a repeated root: L(x) has a Jordan block above 1×1"
    else:
        reason = "complex eigenvalue"
        flaw = "a complex root, an eigenvalue of L(x)"
    text = polynomial_text(linear.coefficients(m).fractions())
    statement = f"the minimal polynomial of x, {text}, has {flaw}"
    return Witness("inner_product", reason, statement, {"x": x}, {"x²": V.mul(x, x)})


def nearly_nilpotent(V: Algebra, x: Floats) -> Witness:
    statement = "x ≠ 0 but x² = 0, to the last digits of the matrices"
    return Witness("inner_product", "nilpotent", statement, {"x": x}, {"x²": V.mul(x, x)})


def _lengths(tester: IdentityTester) -> Floats:
    return tester.lengths if isinstance(tester, FloatTester) else np.ones(tester.V.dim)


def _breaking(tester: IdentityTester, defect: Callable[[Array], Defect]) -> Exact:
    """A simple x at which the identity clearly fails.

    Its coordinates are small integers, unless one long basis vector then drowns the rest.
    """
    n = tester.V.dim
    even = rational(1 / _lengths(tester))

    def search(units: Exact | int, answers: set[bool | None]) -> Exact | None:
        x = _simplest(n, lambda x: tester.test(defect(x * units)).holds in answers)
        return None if x is None else x * units

    return search(1, {False}) or search(even, {False}) or search(even, {False, None}) or even


def _sized(tester: IdentityTester, x: Array) -> Array:
    """x in the tester's coordinates; in floats, at the size that the tolerances expect."""
    y = tester.scaled(x)
    return y if isinstance(y, Exact) else y / (abs(y).max() or 1)


def _weights(A: Array) -> Mask | Floats:
    """Largest where A is most clearly not zero."""
    return support(A) if isinstance(A, Exact) else abs(A)


def _first(tester: IdentityTester, defect: Defect) -> tuple[int, ...]:
    weights = _weights(defect(tester.W))
    return tuple(map(int, np.unravel_index(weights.argmax(), weights.shape)))


def _simplest(n: int, fails: Callable[[Exact], bool]) -> Exact | None:
    """A vector that fails, with few and small entries. A cubic never needs more than three."""
    random = Random(0)
    starts = (random_element(n, 2 + k * k, random).num for k in range(30))
    x = next((x for x in starts if x.any() and fails(Exact(x))), None)
    if x is None:
        return None
    width = n
    while width:
        present = np.flatnonzero(x)
        for start in range(0, len(present), width):
            fewer = x * ~np.isin(range(n), present[start : start + width])
            x = fewer if fewer.any() and fails(Exact(fewer)) else x
        width //= 2
    for i in np.flatnonzero(x)[:8]:
        simpler = (np.where(np.arange(n) == i, value, x) for value in (1, -1, 2))
        x = next((y for y in simpler if fails(Exact(y))), x)
    return Exact(x)


def _small_elements(n: int) -> Iterator[Exact]:
    random = Random(0)
    yield from islice(identity(n), n if n <= 30 else 1)
    for k in range(6 if n <= 30 else 1):
        yield random_element(n, 1 + k, random)


def not_positive_direction(G: Array, lengths: Floats) -> Array:
    """A short non-zero x with xᵀGx ≤ 0; in floats, one for which it is clearly negative."""
    x: Array | None
    if isinstance(G, Exact):
        not_positive = np.flatnonzero(G.num.diagonal() <= 0)
        if len(not_positive):
            return identity(len(G))[not_positive[0]]
        x = diagonalising_basis(G)[1]
        assert x is not None
        direction = floats(x / max(map(abs, x.fractions())))
        limit = 0.0
    else:
        v = np.linalg.eigh((G + G.T) / np.outer(lengths, lengths)).eigenvectors[:, 0] / lengths
        x = v
        direction = v / abs(v).max()
        limit = v @ G @ v / 4
    rounded = (Exact(np.rint(direction * k).astype(np.int64)) for k in (1, 2, 3, 5, 10, 100, 10**4))
    return next((y for y in rounded if dot(y @ G, y) <= limit * dot(y * lengths, y * lengths)), x)
