"""The classical constructions of Jordan algebras. What they give need not be Euclidean."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.mathematics.algebra.algebra import Algebra, with_roots
from ejacheck.mathematics.algebra.cayley_dickson import multiplication
from ejacheck.mathematics.algebra.tensors import transformed
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.conversion import (
    of_square_shape,
    rounded,
    shaped,
    whole,
    written,
)
from ejacheck.mathematics.arithmetic.exact import Exact, Numbers, equal, identity, joined
from ejacheck.mathematics.arithmetic.radicals import Radicals
from ejacheck.typing import MatrixLike, TableLike


def matrix_algebra(n: int, components: int = 1, *, split: bool = False) -> Algebra:
    """All n×n matrices under the ordinary product, with the matrix units row by row.

    The entries are real, complex, quaternion or octonion for 1, 2, 4 or 8 `components`, or the
    split forms of the last three.

    Raises EjacheckError for any other number of components, or unless n is an integer from 0 up.

    >>> eja.matrix_algebra(2).product([0, 1, 0, 0], [0, 0, 1, 0]).astype(int).tolist()   # E₁₂E₂₁
    [1, 0, 0, 0]
    """
    if components not in (1, 2, 4, 8):
        raise EjacheckError(f"an entry has 1, 2, 4 or 8 components, not {components!r}")
    I = np.eye(whole(n, "n"), dtype=np.int64)
    dim = n * n * components
    table = np.einsum("jk,ip,lq,abc->ijaklbpqc", I, I, I, multiplication(components, split))
    return Algebra(Exact(table.reshape(dim, dim, dim)))


def symmetrised(A: Algebra | TableLike) -> Algebra:
    """A⁺: the algebra, or table, A under x∘y = (xy + yx)/2. It is Jordan if A is associative.

    Raises EjacheckError if A is neither an algebra nor an n×n×n table.

    >>> verdict = eja.check(eja.symmetrised(eja.matrix_algebra(2)))
    >>> verdict.axioms["jordan_identity"], verdict.euclidean, verdict.rank
    (True, False, 2)
    """
    T = _algebra(A).constants
    return Algebra((T + T.transpose(1, 0, 2)) / 2)


def spin_factor(form: MatrixLike) -> Algebra:
    """J(V, f) = ℝ ⊕ V with (s, x)∘(t, y) = (st + f(x, y), sy + tx), for any symmetric matrix f.

    It is a Jordan algebra, and is Euclidean if f is positive definite.

    Raises EjacheckError unless the form is a symmetric matrix.

    >>> bool(eja.check(eja.spin_factor([[2]]))), bool(eja.check(eja.spin_factor([[-2]])))
    (True, False)
    """
    given = of_square_shape(written(form, "the form"), "the form", ndim=2)
    f = rounded(given)
    roots_differ = isinstance(given, Radicals) and (given.objects != given.objects.T).any()
    if roots_differ or not equal(f, f.T):
        raise EjacheckError("the form is not symmetric")

    def table(parts: list[Numbers]) -> Numbers:
        entries, ones = parts
        T = np.zeros((len(ones),) * 3, dtype=np.result_type(*parts))
        i = np.arange(len(ones))
        T[0, i, i] = T[i, 0, i] = ones
        T[1:, 1:, 0] = entries
        return T

    if isinstance(given, Radicals):
        places = table([given.index + 2, np.ones(len(f) + 1, dtype=np.int64)])
        return with_roots(
            Radicals([Fraction(0), Fraction(1), *given.values], places.astype(np.int64)), None
        )
    return Algebra(joined(table, [f, Exact(np.ones(len(f) + 1, dtype=np.int64))]))


def hermitian_elements(A: Algebra | TableLike, involution: MatrixLike) -> Algebra:
    """H(A, *): the elements of A⁺ that the involution fixes. Column j of `involution` is b_j*.

    Raises EjacheckError if A or the involution is in floats, or unless x** = x and (xy)* = y*x*.

    >>> transpose = [[1, 0, 0, 0], [0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]]
    >>> V = eja.hermitian_elements(eja.matrix_algebra(2), transpose)
    >>> V == eja.Algebra.from_table(eja.real_symmetric(2).table)
    True
    """
    T = _algebra(A).constants
    S = shaped(involution, (len(T), len(T)), "the involution")
    I = identity(len(T))
    if not (isinstance(T, Exact) and isinstance(S, Exact)):
        raise EjacheckError("H(A, *) needs an exact table and involution; from_basis takes floats")
    if not equal(S @ S, I):
        raise EjacheckError("this is no involution: applied twice it is not the identity")
    star_of_product = transformed(T, [I, I, S.T])
    product_of_stars = transformed(T, [S, S, I]).transpose(1, 0, 2)
    if not equal(star_of_product, product_of_stars):
        raise EjacheckError("this is no involution: (xy)* is not y*x*")
    # In echelon form, an element's coordinates are its entries in the pivot columns.
    basis, pivots = linear.echelon((I + S).T)
    return symmetrised(Algebra(transformed(T, [basis.T, basis.T, I[:, pivots]])))


def _algebra(A: Algebra | TableLike) -> Algebra:
    return A if isinstance(A, Algebra) else Algebra.from_table(A)
