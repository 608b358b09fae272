"""Near misses: tables that are almost Euclidean Jordan algebras, each with its known fault."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from ejacheck.mathematics.algebra.algebra import Algebra, Sum
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.constructions import matrix_algebra, spin_factor, symmetrised
from ejacheck.mathematics.algebra.families import direct_sum, spin
from ejacheck.mathematics.algebra.hermitian import Hermitian
from ejacheck.mathematics.algebra.isotopes import isotope, quadratic_operator
from ejacheck.mathematics.arithmetic.exact import Exact, diagonal
from ejacheck.strategies.changes import interior_point, rebased
from ejacheck.strategies.choices import Draw, among, entries, pick, strategy
from ejacheck.strategies.sums import bounds_of

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

_BASES = ("standard", "permutation", "scaled", "sheared")


@dataclass(frozen=True)
class NearMiss:
    """A bare table, what each axiom should come to, and the dimension of its nil radical.

    An axiom that the construction does not settle is left out of `axioms`.
    """

    kind: str
    algebra: Algebra
    axioms: dict[str, bool]
    radical: int | None = None


def near_misses(*, kinds: Iterable[str] | None = None) -> "SearchStrategy[NearMiss]":
    """Tables that must be rejected, alone or beside a Euclidean summand, in a drawn basis.

    The kinds are "indefinite", "degenerate", "matrices" (M_n⁺), "split-octonion", "octonion(4)",
    "perturbed" (one entry with its mirror) and "asymmetric" (one entry without). By default all
    of those are drawn. A further kind, "isotope", is drawn when it is asked for: the isotope of a
    simple algebra by an element with eigenvalues of both signs.

    Each example has its `kind`, the bare table as `algebra`, and in `axioms` whether each axiom
    holds, for those that the construction settles. `radical` is the dimension of the nil radical,
    or `None` if the table is not built as a Jordan algebra.

    Raises `EjacheckError` if a kind is unknown.

    >>> from random import Random
    >>> from hypothesis import find
    >>> from ejacheck.strategies import near_misses
    >>> miss = find(near_misses(kinds=["degenerate"]), lambda miss: True, random=Random(0))
    >>> miss.algebra
    Algebra.from_table([[[1, 0], [0, 1]], [[0, 1], [0, 0]]])
    >>> miss.axioms["jordan_identity"], miss.axioms["inner_product"], miss.radical
    (True, False, 1)
    """
    return strategy(near_miss, among(kinds or _USUAL, _DRAW, "kind of near miss"))


def near_miss(draw: Draw, kinds: Iterable[str] | None = None) -> NearMiss:
    kind = pick(draw, list(kinds or _DRAW))
    return _DRAW[kind](draw, kind)


def _jordan(draw: Draw, kind: str, V: Algebra, radical: int = 0) -> NearMiss:
    """A unital Jordan algebra with no associative inner product."""
    table = direct_sum(V, Algebra(spin(pick(draw, [0, 0, 1, 3])).constants))
    axioms = {"commutative": True, "jordan_identity": True, "unit": True, "inner_product": False}
    return NearMiss(kind, rebased(draw, table, _BASES).bare(), axioms, radical)


def _form(draw: Draw, kind: str) -> NearMiss:
    first, others = (-1, [1, 2, -1]) if kind == "indefinite" else (0, [1, 2, 0])
    values = [first, *entries(draw, pick(draw, range(7)), others)]
    return _jordan(draw, kind, spin_factor(diagonal(Exact.of(values))), values.count(0))


def _matrices(draw: Draw, kind: str) -> NearMiss:
    return _jordan(draw, kind, symmetrised(matrix_algebra(pick(draw, [2, 3]))))


def _split_octonion(draw: Draw, kind: str) -> NearMiss:
    return _jordan(draw, kind, _octonions(pick(draw, [2, 2, 3]), split=True))


def _isotope(draw: Draw, kind: str) -> NearMiss:
    """Its Tr L(x∘y) is τ(x, Q(u)y), and Q(u) is λᵢλⱼ on V_ij, which in a simple algebra is not 0.

    u = Q(w)s has as many eigenvalues of each sign as s, and s has 1 and −1 among its own.
    """
    V = Sum([pick(draw, _SIMPLE)])
    s = np.zeros(V.dim, dtype=np.int64)
    if V.blocks[0].is_spin:
        s[1] = 1
    else:
        places = np.flatnonzero(V.blocks[0].unit)
        s[places] = [1, -1, *entries(draw, len(places) - 2, [1, -1])]
    u = quadratic_operator(V, interior_point(draw, V)) @ Exact(s)
    return _jordan(draw, kind, Algebra(isotope(V, u).constants))


def _octonion_4(draw: Draw, kind: str) -> NearMiss:
    V = rebased(draw, _octonions(4), _BASES[:2]).bare()
    axioms = {"commutative": True, "jordan_identity": False, "unit": True, "inner_product": True}
    return NearMiss(kind, V, axioms)


@cache
def _octonions(order: int, split: bool = False) -> Algebra:
    return Algebra(Hermitian(order, 8, split).table())


def _perturbed(draw: Draw, kind: str) -> NearMiss:
    """With i ≠ k the change moves ⟨bⱼ∘bᵢ, bₖ⟩ and not ⟨bᵢ, bⱼ∘bₖ⟩, so the Gram matrix must fail."""
    V = rebased(draw, Sum(_SMALL.blocks(draw)), _BASES[:3])
    i, j = (pick(draw, range(V.dim)) for _ in range(2))
    k = (i + pick(draw, range(1, V.dim))) % V.dim
    if mirror := kind == "perturbed":
        axioms = {"commutative": True, "inner_product": False}
    else:
        axioms = {"commutative": False}
        if i == j:
            j = (j + 1) % V.dim
    slip = np.zeros((V.dim,) * 3, dtype=np.int64)
    slip[j, i, k] = 1
    if mirror:
        slip[i, j, k] = 1
    size = Fraction(1, pick(draw, [1, -1, 1000, 10**40]))
    return NearMiss(kind, Algebra(V.constants + Exact(slip) * size, V.form), axioms)


_SMALL = bounds_of(min_dim=2, max_dim=12)
_ORDERS = {
    "spin": (3, 4, 7),
    "real": (2, 3, 4),
    "complex": (2, 3),
    "quaternion": (3,),
    "octonion": (3,),
}
_SIMPLE = [Block(family, size) for family, sizes in _ORDERS.items() for size in sizes]
_DRAW: dict[str, Callable[[Draw, str], NearMiss]] = {
    "indefinite": _form,
    "degenerate": _form,
    "matrices": _matrices,
    "perturbed": _perturbed,
    "asymmetric": _perturbed,
    "split-octonion": _split_octonion,
    "octonion(4)": _octonion_4,
    "isotope": _isotope,
}
# The default of the public strategy, whose callers may look up each kind that it gives them.
_USUAL = [kind for kind in _DRAW if kind != "isotope"]
