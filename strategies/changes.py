"""Strategies for changes of basis. To add a kind, write its function and enter it in `_DRAW`."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from itertools import count
from math import ceil
from random import Random
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ejacheck.mathematics.algebra.algebra import Algebra, require_algebra
from ejacheck.mathematics.algebra.bases import (
    KINDS,
    haar,
    reflection,
    signed_permutation,
    transvection,
)
from ejacheck.mathematics.algebra.isotopes import quadratic_operator
from ejacheck.mathematics.arithmetic.conversion import plain
from ejacheck.mathematics.arithmetic.exact import (
    Array,
    Exact,
    Floats,
    diagonal,
    dot,
    equal,
    identity,
    support,
    times,
)
from ejacheck.mathematics.theory.tables.euclidean import require_euclidean
from ejacheck.strategies.choices import Draw, among, entries, integers_up_to, pick, seed, strategy

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

# The default of the public strategies. A later kind has to be asked for.
EXACT_KINDS = tuple(kind for kind in KINDS if kind not in ("ill-conditioned", "haar", "isotope"))
_EUCLIDEAN_KINDS = {"orthogonal", "dense-orthogonal", "ill-conditioned", "haar", "isotope"}
_NONZERO = [1, -1, 2, -2]
_SCALES = [Fraction(s) for s in (1, 2, -1, "1/2", 3, "-2/3", 5, "1/4")]


def bases(V: Algebra, *, kinds: Iterable[str] = EXACT_KINDS) -> "SearchStrategy[NDArray[Any]]":
    """Invertible matrices B for `V.change_basis(B)`. They shrink towards the identity.

    The kinds are "standard", "permutation" (with signs), "orthogonal" (sparse, with BᵀGB = G),
    "dense-orthogonal" (no zero entry), "scaled", "sheared" and "invertible"; and, when asked for,
    "ill-conditioned", "haar" (orthonormal, in floats) and "isotope" (Q(w), in which V has the table
    of its isotope by w²). If V is exact, all but "haar" are arrays of `Fraction`s.

    Raises `EjacheckError` if V is no algebra or a kind is unknown. Raises `NotEuclideanError` if V
    is not Euclidean and a kind needs its inner product, as the two orthogonal kinds and the last
    three do.

    >>> from random import Random
    >>> from hypothesis import find
    >>> from ejacheck.strategies import bases
    >>> B = find(bases(eja.spin(2), kinds=["sheared"]), lambda B: B[0, 1] != 0, random=Random(0))
    >>> B.astype(int).tolist()
    [[1, 1], [0, 1]]
    """
    require_algebra(V, "bases")
    kinds = basis_kinds(kinds)
    if not V.blocks and _EUCLIDEAN_KINDS & {*kinds}:
        require_euclidean(V)  # these kinds need an inner product
    return strategy(_bases, V, kinds)


def _bases(draw: Draw, V: Algebra, kinds: tuple[str, ...]) -> Any:
    return plain(_DRAW[pick(draw, kinds)](draw, V) if V.dim else identity(0))


def basis_kinds(kinds: Iterable[str]) -> tuple[str, ...]:
    return among(kinds, KINDS, "kind of basis")


def rebased(draw: Draw, V: Algebra, kinds: tuple[str, ...]) -> Algebra:
    kind = pick(draw, kinds)
    if kind == "standard" or not V.dim:
        return V
    B = _DRAW[kind](draw, V)
    return V if equal(B, identity(V.dim)) else V.change_basis(B)


def _permutation(draw: Draw, V: Algebra) -> Exact:
    order = list(range(V.dim))
    if key := seed(draw):
        Random(key).shuffle(order)
    return signed_permutation(order, entries(draw, V.dim, [1, -1]))


def _sparse_orthogonal(draw: Draw, V: Algebra) -> Array:
    B: Array = identity(V.dim)
    for _ in range(pick(draw, [1, 2])):
        v = np.zeros(V.dim, dtype=np.int64)
        for i, size in zip(_places(draw, V.dim), (1, 2), strict=True):
            v[i] = size * pick(draw, [1, -1, 3])
        B = B @ reflection(Exact(v), V.form)
    return B


def _dense_orthogonal(draw: Draw, V: Algebra) -> Array:
    B: Array = identity(V.dim)
    for _ in range(pick(draw, [1, 2, 2])):
        B = _densely_reflected(B, entries(draw, V.dim, _NONZERO), V)
    return B


def _densely_reflected(B: Array, v: list[int], V: Algebra) -> Array:
    """B times the reflection in v, or in the first vector near v that leaves no zero entry."""
    for k in range(20):
        near = Exact.of([c + k * (i + 4) for i, c in enumerate(v)])
        if support(product := B @ reflection(near, V.form)).all():
            break
    return product


def _scaled(draw: Draw, V: Algebra) -> Exact:
    return diagonal(Exact.of(entries(draw, V.dim, _SCALES)))


def _sheared(draw: Draw, V: Algebra) -> Exact:
    B = I = identity(V.dim)
    for _ in range(pick(draw, [1, 2, 3])):
        (i, j), amount = sorted(_places(draw, V.dim)), pick(draw, _NONZERO)
        B = B @ transvection(I[i] * (amount if i != j else 0), I[j])
    return B


def _invertible(draw: Draw, V: Algebra) -> Exact:
    """Any matrix of small integers, plus the least multiple of I that makes it invertible."""
    A = Exact.of(entries(draw, V.dim**2, integers_up_to(2), head=4), (V.dim, V.dim))
    return next(B for k in count(1) if (B := A + identity(V.dim) * k).flint.det())


def _ill_conditioned(draw: Draw, V: Algebra) -> Array:
    """One direction stretched by up to 10⁹ between two rotations, so no scaling undoes it."""
    stretch = diagonal(Exact.of([10 ** pick(draw, range(3, 10))] + [1] * (V.dim - 1)))
    first, second = (entries(draw, V.dim, _NONZERO) for _ in range(2))
    return _densely_reflected(_densely_reflected(identity(V.dim), first, V) @ stretch, second, V)


def _haar(draw: Draw, V: Algebra) -> Floats:
    return haar(V.form, np.random.default_rng(seed(draw)))


def _isotope(draw: Draw, V: Algebra) -> Array:
    """Q(w) has the eigenvalues λᵢλⱼ, so in an orthonormal basis its condition is below 25."""
    w = interior_point(draw, V)
    return identity(V.dim) if equal(w, V.one) else quadratic_operator(V, w)  # with no rounding


def interior_point(draw: Draw, V: Algebra) -> Array:
    """e + v/2ᵏ for a v of small integers, with eigenvalues between 1/3 and 5/3. It needs no frame.

    Tr L(v⁸) is at least λ⁸ for each eigenvalue λ of v, and 2⁵ is above (3/2)⁸.
    """
    v = Exact.of(entries(draw, V.dim, integers_up_to(2)))
    power: Array = v
    for _ in range(3):
        power = V.mul(power, power)
    bound = Fraction(dot(V.operator_trace, power))
    bits = bound.numerator.bit_length() - bound.denominator.bit_length() + 1
    return V.one + times(v, Fraction(1, 2) ** ceil((bits + 5) / 8))


def _places(draw: Draw, n: int) -> tuple[int, int]:
    """Two indices, different if n > 1."""
    i = pick(draw, range(n))
    return i, (i + pick(draw, range(1, max(n, 2)))) % n


_DRAW: dict[str, Callable[[Draw, Algebra], Array]] = {
    "standard": lambda _, V: identity(V.dim),
    "permutation": _permutation,
    "orthogonal": _sparse_orthogonal,
    "dense-orthogonal": _dense_orthogonal,
    "scaled": _scaled,
    "sheared": _sheared,
    "invertible": _invertible,
    "ill-conditioned": _ill_conditioned,
    "haar": _haar,
    "isotope": _isotope,
}
