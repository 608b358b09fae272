"""The triple product and the adjugate, and the algebras that elements give rise to."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.functions.arguments import as_written, computing
from ejacheck.mathematics.algebra import isotopes, subalgebras
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.subalgebras import Subalgebra
from ejacheck.mathematics.arithmetic.conversion import dense, plain_array, rounded, tolerance
from ejacheck.mathematics.arithmetic.exact import Array, stack, zeros
from ejacheck.mathematics.arithmetic.radicals import Radicals
from ejacheck.mathematics.theory.elements import adjugates, algebraic
from ejacheck.typing import Coordinates, Vector


def triple(V: Algebra, x: Coordinates, y: Coordinates, z: Coordinates) -> Vector:
    """{x, y, z} = x∘(z∘y) + z∘(x∘y) − y∘(x∘z), in any algebra. So {x, y, x} = Q(x)y.

    For matrices it is (XYZ + ZYX)/2. Some books define it as twice this.

    Raises EjacheckError if x, y or z is not a vector of V.dim real numbers.

    >>> eja.triple(eja.real_symmetric(2), [1, 0, 0], [5, 6, 7], [0, 0, 1]).astype(int).tolist()
    [0, 3, 0]
    """
    with computing(V, "triple"):
        elements = V.element(x), V.element(y, "y"), V.element(z, "z")
        return plain_array(algebraic.triple(V, *elements))


def adjugate(V: Algebra, x: Coordinates) -> Vector:
    """det(x)·x⁻¹, as the polynomial in x that is defined for a singular x too.

    For x = Σ λᵢcᵢ it is Σ μᵢcᵢ, where μᵢ is the product of all the eigenvalues but λᵢ. So in rank 1
    it is the unit. In floats it is the adjugate of an element within rounding of x.

    Raises NotEuclideanError unless V is a unital Jordan algebra, and Euclidean if V or x is in
    floats.

    >>> eja.adjugate(eja.orthant(3), [2, 3, 0]).astype(int).tolist()
    [0, 0, 6]
    """
    with computing(V, "adjugate"):
        return plain_array(adjugates.adjugate(V, V.element(x)))


def isotope(V: Algebra, u: Coordinates) -> Algebra:
    """Any algebra V, in the same basis, under the product x∘(y∘u) + y∘(x∘u) − (x∘y)∘u.

    If V is a Jordan algebra then so is this, with the unit u⁻¹. A singular u gives a homotope,
    which has no unit. For a Euclidean V it is Euclidean just if, on each simple factor, u or −u is
    in the interior of the cone.

    Its inner product is ⟨x, Q(u)y⟩, which is associative if V is Jordan and V's own is associative.
    If V was given no Gram matrix, that is the new Tr L(x∘y).
    The table is exact if V and u are. Otherwise it is in floats, and `check` allows it the errors
    that it inherits from V. With square roots in the table it stays exact if u is one root times
    a rational vector, once the roots of the basis are multiplied in. Write such roots with SymPy.

    Raises EjacheckError if u is not a vector of V.dim real numbers.

    >>> W = eja.isotope(eja.spin(3), [2, 1, 0])
    >>> [str(t) for t in W.unit], eja.check(W).euclidean
    (['2/3', '-1/3', '0'], True)
    >>> eja.check(eja.isotope(eja.spin(3), [1, 2, 0])).euclidean
    False
    """
    with computing(V, "isotope"):
        return isotopes.isotope(V, as_written(V, u, "u"))


def subalgebra(
    V: Algebra, elements: Iterable[Coordinates], *, tol: float | None = None
) -> Subalgebra:
    """The least subspace of any algebra V that holds the elements and is closed under the product.

    It need not hold V's unit: add that to the elements if you want it. The columns of its
    `embedding` are its basis in V's coordinates. A Gram matrix of V is restricted to it.
    If V was given none, it has its own Tr L(x∘y).

    If V and the elements are exact, it is proved, and its basis is in reduced echelon form.
    Otherwise it is numerical: a direction counts if it is ten times what the errors can make, and
    is left out if it is no more than they can. `tol` is how far a coordinate may be off, as a share
    of its element's largest. By default that is 10⁻¹⁰, or 4·10⁻⁷ for float32.
    Square roots stay exact as they do for `isotope`, but the `embedding` is then in floats.

    Raises EjacheckError unless each element is a vector of V.dim real numbers, and UndecidedError
    if rounding errors hide the dimension.

    >>> W = eja.subalgebra(eja.orthant(4), [[3, 3, 5, 0]])
    >>> W.embedding.T.astype(int).tolist(), eja.rank(W)
    ([[1, 1, 0, 0], [0, 0, 1, 0]], 2)
    """
    with computing(V, "subalgebra"):
        return subalgebras.subalgebra(V, _as_rows(V, elements), tolerance(tol))


def _as_rows(V: Algebra, elements: object) -> Array | Radicals:
    elements = dense(elements)
    if hasattr(elements, "tolist") and not isinstance(elements, np.ndarray):
        elements = elements.tolist()  # a matrix of SymPy would be walked entry by entry
    if isinstance(elements, str) or not np.iterable(elements):
        raise EjacheckError(f"elements must be a list of vectors, not {type(elements).__name__}")
    rows = [as_written(V, x, f"elements[{k}]") for k, x in enumerate(elements)]
    if not (rows and V.dim):
        return zeros(0, V.dim)
    in_floats = any(isinstance(row, np.ndarray) for row in rows)
    if in_floats or not any(isinstance(row, Radicals) for row in rows):
        return stack([rounded(row) for row in rows])
    parts = [Radicals.of(row) for row in rows]
    values = [part.values[i] for part in parts for i in part.index.tolist()]
    return Radicals(values, np.arange(len(values)).reshape(len(rows), V.dim))
