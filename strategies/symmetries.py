"""Automorphisms, built from those that generate them all.

Q(s) is one whenever s² = e, and such maps reach the component of the identity. The other components
come from complex conjugation, a reflection of a spin factor, and swapping equal blocks.
"""

from random import Random
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ejacheck.mathematics.algebra.algebra import Algebra, Sum, require_algebra
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.arithmetic.conversion import plain
from ejacheck.mathematics.arithmetic.exact import (
    Array,
    Exact,
    as_exact,
    block_diagonal,
    floats,
    identity,
)
from ejacheck.mathematics.theory.tables.standard import standard_form
from ejacheck.strategies.choices import Draw, pick, seed, strategy
from ejacheck.strategies.frames import STYLES, frame

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

MOST_SYMMETRIES = 4


def automorphisms(V: Algebra) -> "SearchStrategy[NDArray[Any]]":
    """Invertible matrices A with A(x∘y) = Ax∘Ay, for a Euclidean V. They shrink to the identity.

    They are `Fraction`s for an exact algebra built of blocks, and floats for any other.

    Raises `EjacheckError` if V is no algebra. Drawing raises `NotEuclideanError` if V is not
    Euclidean.

    >>> from random import Random
    >>> from hypothesis import find
    >>> from ejacheck.strategies import automorphisms
    >>> A = find(automorphisms(eja.spin(2)), lambda A: A[1, 1] != 1, random=Random(0))
    >>> A.astype(int).tolist()
    [[1, 0], [0, -1]]
    """
    require_algebra(V, "automorphisms")
    return strategy(_in_its_basis, V)


def _in_its_basis(draw: Draw, V: Algebra) -> Any:
    A = automorphism(draw, V.origin)
    return plain(V.from_origin(A @ V.to_origin(identity(V.dim))))


def automorphism(draw: Draw, V: Algebra) -> Array:
    """Of an algebra in its first basis."""
    if V.dim == 0:
        return identity(0)
    if not V.blocks:
        form = standard_form(V)
        return floats(form.from_standard(automorphism(draw, form.algebra)) @ form.inverse)
    random, count = Random(seed(draw)), pick(draw, range(MOST_SYMMETRIES + 1))
    outer = pick(draw, [False, True])
    A = block_diagonal([_of_block(block, count, outer, random) for block in V.blocks])
    return A[_shuffled(V.blocks, random)] if outer else A


def _of_block(block: Block, count: int, outer: bool, random: Random) -> Exact:
    A = _outer(block, random) if outer else identity(block.dim)
    W = Sum([block])
    for _ in range(count if block.dim > block.rank else 0):
        idempotents = frame(W, random.choice(STYLES), random.getrandbits(30), exact=True)
        signs = [-1, 1, *random.choices([1, -1], k=block.rank - 2)]
        L = as_exact(W.L(Exact.of(signs) @ idempotents))
        A = (L @ (L @ A) * 2 - A).reduced()
    return A


def _outer(block: Block, random: Random) -> Exact:
    n = block.dim
    if block.is_orthant:
        return identity(n)[random.sample(range(n), n)]
    signs = np.ones(n, dtype=np.int64)
    if block.is_spin and n > 1:
        signs[-1] = random.choice([1, -1])
    elif block.is_matrix and (block.family == "complex" or block.size == 2):
        signs[block.matrices.places[2] > 0] = random.choice([1, -1])
    return Exact(np.diag(signs))


def _shuffled(blocks: tuple[Block, ...], random: Random) -> list[int]:
    """The coordinates, with equal blocks in a random order."""
    alike: dict[tuple[str, int], list[Block]] = {}
    for block in random.sample(blocks, len(blocks)):
        alike.setdefault((block.family, block.size), []).append(block)
    images = [alike[block.family, block.size].pop() for block in blocks]
    return [k for block in images for k in range(block.start, block.stop)]
