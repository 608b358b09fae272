"""Proofs of failure for a table of algebraic numbers that is beyond the limits of exact work.

Floats would pass an entry that is off by 10⁻³⁰. So the entries are worked out to many more digits
than it took to write them, and a defect counts only if it is above all that those digits can hide.
"""

from fractions import Fraction
from random import Random

import numpy as np

from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.memo import per_algebra
from ejacheck.mathematics.arithmetic.exact import Exact, as_exact, dot, floats
from ejacheck.mathematics.arithmetic.surds import MOST_TERMS
from ejacheck.mathematics.theory.polynomials.jordan import jordan_sides
from ejacheck.mathematics.theory.tables.witnesses import Witness

POINTS, LARGEST = 4, 99  # random points, and their largest coordinate


@per_algebra
def refutation(V: Algebra) -> Witness | None:
    """A witness against an identity, which is proved. None proves nothing."""
    if V.irrational is None or (T := V.irrational.table) is None:
        return None
    arrays = [T] if V.irrational.gram is None else [T, V.irrational.gram]
    if not all(A.is_exact for A in arrays):
        return None
    bits = 512 + 4 * max(A.bits for A in arrays)
    W = Algebra(*(A.approximation(bits) for A in arrays))  # type: ignore[arg-type]
    # Each defect has two sides of at most n⁶ terms, with three entries and four coordinates each.
    size = Fraction(max(float(abs(A.floats).max()) for A in arrays)) + 1
    hidden = 6 * V.dim**6 * LARGEST**4 * size**2 * Fraction(MOST_TERMS, 2**bits)
    random = Random(0)
    for _ in range(POINTS):
        x, y, z = (Exact.of(random.choices(range(1, LARGEST + 1), k=V.dim)) for _ in range(3))
        for witness in _defects(W, x, y, z):
            ((name, defect),) = witness.sides.items()
            if max(map(abs, defect.fractions())) > hidden:
                shown = np.where([abs(t) > hidden for t in defect], floats(defect), 0.0)
                witness.sides[name] = float(shown[0]) if name.startswith("⟨") else shown
                return witness
    return None


def _defects(W: Algebra, x: Exact, y: Exact, z: Exact) -> list[Witness]:
    def witness(axiom: str, reason: str, left: str, right: str, defect: Exact) -> Witness:
        elements = {"x": x, "y": y, "z": z} if "z" in left else {"x": x, "y": y}
        return Witness(axiom, reason, f"{left} ≠ {right}", elements, {f"{left} − {right}": defect})

    xy = as_exact(W.mul(x, y))
    left, right = map(as_exact, jordan_sides(W, x, y))
    found = [
        witness("commutative", "not commutative", "x∘y", "y∘x", xy - as_exact(W.mul(y, x))),
        witness("jordan_identity", "not Jordan", "x∘(x²∘y)", "x²∘(x∘y)", left - right),
    ]
    if isinstance(G := W.given_form, Exact):
        asymmetry = Exact.of([dot(x @ (G - G.T), y)])
        defect = Exact.of([dot(xy @ G, z) - dot(y @ G, as_exact(W.mul(x, z)))])
        found.append(witness("inner_product", "not symmetric", "⟨x, y⟩", "⟨y, x⟩", asymmetry))
        found.append(witness("inner_product", "not associative", "⟨x∘y, z⟩", "⟨y, x∘z⟩", defect))
    return found
