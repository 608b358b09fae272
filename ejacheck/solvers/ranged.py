"""A program as linear solvers take it: with bounds on its variables, and rows with two sides."""

from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ejacheck.errors import EjacheckError
from ejacheck.mathematics.algebra.algebra import Algebra, require_algebra
from ejacheck.mathematics.arithmetic.exact import Floats, Integers
from ejacheck.solvers.matrices import Matrix, Triplets, entries, sparse
from ejacheck.solvers.program import Program


class _Origins(NamedTuple):
    """Row `rows[k]` of G is `factors[k]` times the variable or the new row at `places[k]`."""

    rows: Integers
    places: Integers  # which count the variables first, and then the new rows
    factors: Floats
    equalities: int
    length: int  # of z


@dataclass(frozen=True, eq=False)
class RangedForm:
    """lower ≤ x ≤ upper and row_lower ≤ matrix @ x ≤ row_upper, from `eja.ranged_form`.

    A side that is missing is infinite. Raises nothing, since its arrays are not checked.

    >>> import numpy as np
    >>> G, h = np.array([[2.0], [-1.0]]), np.array([6.0, -1.0])
    >>> p = eja.Program(np.ones(1), G, h, np.zeros((0, 1)), np.zeros(0))
    >>> y, z = eja.ranged_form(eja.orthant(2), p).duals([], [1.0])  # x = 1 is at its lower bound
    >>> z.tolist()
    [0.0, 1.0]
    """

    lower: Floats
    upper: Floats
    matrix: Matrix
    row_lower: Floats
    row_upper: Floats
    _origins: _Origins = field(repr=False)

    def duals(self, rows: ArrayLike, columns: ArrayLike | None = None) -> tuple[Floats, Floats]:
        """y and z, from multipliers that are positive at a lower side and negative at an upper.

        At an optimum Px + c = matrix.T @ rows + columns. A certificate has 0 on the left, so its
        `columns` may be left out. z is 0 in the blocks that are no orthants.
        """
        of_rows, origins = np.asarray(rows, dtype=float), self._origins
        of_columns = -(self.matrix.T @ of_rows) if columns is None else columns
        multipliers = np.concatenate([np.asarray(of_columns, dtype=float), of_rows])
        z = np.zeros(origins.length)
        z[origins.rows] = np.maximum(-multipliers[origins.places] / origins.factors, 0)
        return 0 - of_rows[: origins.equalities], z


def ranged_form(V: Algebra, p: Program) -> RangedForm:
    """The equalities and the orthant rows of p, as bounds on x and as rows with two sides.

    A row with one entry becomes a bound, and two opposite rows become one. A row stays as it is if
    that side is taken, or if it would cross the other side, so that every multiplier has a place.
    The equalities come first, and the matrix is a canonical `csc_array` if G is sparse. The other
    blocks of V are left to the caller. Raises `EjacheckError` if p is not a program over V.

    >>> import numpy as np
    >>> G, h = np.array([[2.0, 0], [1, 1], [-1, -1]]), np.array([6.0, 5, -4])
    >>> p = eja.Program(np.ones(2), G, h, np.zeros((0, 2)), np.zeros(0))
    >>> form = eja.ranged_form(eja.orthant(3), p)
    >>> form.upper.tolist(), form.matrix.tolist(), form.row_lower.tolist(), form.row_upper.tolist()
    ([3.0, inf], [[1.0, 1.0]], [4.0], [5.0])
    """
    require_algebra(V, "ranged_form")
    if not V.blocks or V.blocks[-1].stop != len(p.h):
        raise EjacheckError("ranged_form needs the algebra and the program that solve was given")
    (m, n), G = p.A.shape, sparse(p.G.T)  # whose columns are the rows
    assert not isinstance(G, np.ndarray)
    # The two sides of each variable, and then of each new row.
    sides = [[-inf, inf] for _ in range(n)] + [[t, t] for t in p.b.tolist()]
    parts = [entries(sparse(p.A))]
    vacant: dict[tuple[bytes, bytes], int] = {}  # the place of a row, by its opposite
    taken: dict[tuple[int, bool], tuple[int, float]] = {}  # by place, and whether it is the upper

    def take(place: int, factor: float, row: int) -> bool:
        is_upper, limit, (low, high) = factor > 0, float(p.h[row]) / factor, sides[place]
        if (place, is_upper) in taken or not low <= limit <= high:
            return False
        sides[place][is_upper], taken[place, is_upper] = limit, (row, factor)
        return True

    for row in (k for b in V.blocks if b.is_orthant for k in range(b.start, b.stop)):
        within = slice(G.indptr[row], G.indptr[row + 1])
        at, values = G.indices[within], G.data[within]
        if len(at) == 1 and take(int(at[0]), float(values[0]), row):
            continue
        opposite = vacant.get((at.tobytes(), values.tobytes()))
        if opposite is not None and take(opposite, -1.0, row):
            continue
        place = vacant[at.tobytes(), (-values).tobytes()] = len(sides)
        parts.append(Triplets(np.full(len(at), place - n), at, values))
        sides.append([-inf, inf])
        take(place, 1.0, row)

    lower, upper = np.array(sides).reshape(-1, 2).T.copy()
    origins = _Origins(
        rows=np.array([row for row, _ in taken.values()], dtype=np.int64),
        places=np.array([place for place, _ in taken], dtype=np.int64),
        factors=np.array([factor for _, factor in taken.values()]),
        equalities=m,
        length=len(p.h),
    )
    matrix = Triplets.joined(*parts).like(p.G, (len(sides) - n, n))
    return RangedForm(lower[:n], upper[:n], matrix, lower[n:], upper[n:], origins)
