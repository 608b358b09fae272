"""Jordan frames with rational coordinates: the diagonal frame, moved by reflections.

For a primitive idempotent c, s = e − 2c squares to e, so Q(s) is an automorphism. That holds in
the Albert algebra too, where there are no unitary matrices to conjugate by.
"""

from random import Random

import numpy as np

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.blocks import Block
from ejacheck.algebra.hermitian import Hermitian
from ejacheck.arithmetic.exact import Array, Exact, Floats, Integers, block_diagonal, floats, stack
from ejacheck.theory.tables.euclidean import model

# Faults hide from dense frames as well as from diagonal ones: some need exact zeros.
STYLES = ("diagonal", "permuted", "paired", "sparse", "dense")


def frame(V: Algebra, style: str, seed: int, exact: bool) -> Array:
    """A Jordan frame of V, as rows, block by block. A bare table gets a numerical one."""
    if not V.blocks:
        z = np.random.default_rng(seed).standard_normal(V.dim)
        return model(V).out(model(V).spectral(z)[1])
    random = Random(seed)
    parts = [(_spin if b.is_spin else _matrix)(b, style, random) for b in V.blocks]
    return block_diagonal([part.reduced() if exact else floats(part) for part in parts])


def _spin(block: Block, style: str, random: Random) -> Exact:
    """(1, ±u)/2 for a rational unit vector u."""
    n = block.size - 1
    if n == 0:
        return Exact(np.ones((1, 1), dtype=np.int64))
    u, den = np.zeros(n, dtype=np.int64), 1
    u[0 if style == "diagonal" else random.randrange(n)] = 1
    for v in _mirrors(style, (n, 1), random):
        v = v.ravel()
        u, den = u * (v @ v) - 2 * v * (v @ u), den * int(v @ v)
    return Exact(np.array([[den, *u], [den, *-u]], dtype=np.int64), 2 * den)


def _matrix(block: Block, style: str, random: Random) -> Exact:
    H, places = block.matrices, np.flatnonzero(block.unit).tolist()
    if style == "paired" and block.size > 1:
        return _paired(H, random)
    if style != "diagonal":
        random.shuffle(places)
    rows, den = np.zeros((block.size, block.dim)), 1
    rows[range(block.size), places] = 1
    for v in _mirrors(style, (H.m, H.d), random):
        c = H.projector(Exact(v))
        s = (block.unit * c.den - 2 * c.num).astype(float)  # over c.den
        # Q(s) = 2L(s)² − I. The numerators stay below 2⁵³, so floats hold them exactly.
        rows = _anticommutator(H, s, _anticommutator(H, s, rows)) / 2 - rows * c.den**2
        den *= c.den**2
    return Exact(rows.astype(np.int64), den)


def _paired(H: Hermitian, random: Random) -> Exact:
    """Two diagonal idempotents give way to [[1, ±u], [±ū, 1]]/2, for a unit u: the roundest
    frame that is not diagonal."""
    i, j = random.sample(range(H.m), 2)
    columns = np.zeros((H.m, H.m, H.d), dtype=np.int64)
    columns[range(H.m), range(H.m), 0] = 1
    columns[j] = columns[i]
    columns[[i, j], j, H.d - 1 - random.randrange(H.d)] = 1, -1
    return stack([H.projector(Exact(v)) for v in columns])


def _anticommutator(H: Hermitian, s: Floats, rows: Floats) -> Floats:
    S, X = H.real_form(s), H.real_form(rows)
    i, j, u = H.places
    return (S @ X[..., :: H.d] + X @ S[:, :: H.d])[:, i * H.d + u, j]


def _mirrors(style: str, shape: tuple[int, int], random: Random) -> list[Integers]:
    """Columns to reflect in. One entry is real, which keeps vv* idempotent over the octonions."""
    (m, d), mirrors = shape, []
    for _ in range({"sparse": 1, "dense": 2 if m * d <= 500 else 1}.get(style, 0)):
        v = np.zeros(shape, dtype=np.int64)
        if style == "dense":
            v.ravel()[:] = random.choices([1, -1, 2, -2], k=m * d)
        else:
            v[random.randrange(m), random.randrange(d)] = random.choice([1, -1, 2, -2])
        v[random.randrange(m)] = [random.choice([1, 2, 3])] + [0] * (d - 1)
        mirrors.append(v)
    return mirrors
