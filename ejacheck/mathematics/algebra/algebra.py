"""An algebra with a chosen basis: a bare table, a sum of blocks, or either in a new basis.

`table`, `gram`, `unit`, `product`, `inner` and `operator` take and return users' numbers. The
rest of ejacheck uses their counterparts on our own arrays: `constants`, `form`, `one`, `mul`
and `L`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from functools import cached_property, lru_cache
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from ejacheck.errors import EjacheckError, NotEuclideanError, TooLargeError
from ejacheck.mathematics.algebra import span, spanning, twins
from ejacheck.mathematics.algebra.blocks import Block, arranged
from ejacheck.mathematics.algebra.exactness import (
    NO_SCALING,
    Irrational,
    Twin,
    differ_beyond_floats,
    exact_entries,
    note_change_of_basis,
)
from ejacheck.mathematics.algebra.matrices import as_rows, as_stack, as_users_hold_them, combination
from ejacheck.mathematics.algebra.over_fields import FieldTable
from ejacheck.mathematics.algebra.tensors import exact_unit, rough_unit, transformed
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.conversion import (
    literal,
    of_shape,
    of_square_shape,
    plain_array,
    plain_number,
    rounded,
    shaped,
    tolerance,
    whole,
    written,
)
from ejacheck.mathematics.arithmetic.exact import (
    Array,
    Exact,
    Floats,
    block_diagonal,
    concatenate,
    diagonal,
    dot,
    equal,
    floats,
    identity,
    stack,
)
from ejacheck.mathematics.arithmetic.precision import FLOAT64, Precision, precision_of
from ejacheck.mathematics.arithmetic.radicals import Radicals
from ejacheck.typing import (
    ComplexMatrixLike,
    Coordinates,
    Matrix,
    MatrixLike,
    MatrixProduct,
    Scalar,
    Table,
    TableLike,
    Vector,
)

MAX_DIM = 300  # of what a file or a few generators may ask for, unless the caller raises it
MAX_BUILT_DIM = 500  # a table of this dimension takes a gigabyte
BLOCKWISE_DIM = 64  # above this, multiplying block by block beats reading a table

CONSTRUCTORS = {
    "orthant": "orthant",
    "spin": "spin",
    "real": "real_symmetric",
    "complex": "complex_hermitian",
    "quaternion": "quaternion_hermitian",
    "octonion": "octonion_hermitian",
}


class Algebra:
    """A finite-dimensional real algebra. An element is its vector of coordinates.

    Nothing is assumed of the product: `ejacheck.check` says whether it is Euclidean Jordan.

    Make one with `from_table`, `from_basis`, `generated_by`, `ejacheck.load`, or a family such as
    `ejacheck.spin`. The constructor, and the methods that take or give an `Array`, are for
    ejacheck's own use.

    `dim` is the dimension. `blocks` lists the summands of an algebra that was built from the
    families, and is empty for any other.

    >>> V = eja.spin(3)
    >>> V.dim, V.product([1.0, 1.0, 1.0], [1.0, 2.0, 0.0])
    (3, array([3., 3., 1.]))
    """

    blocks: tuple[Block, ...] = ()
    basis: Array | None = None  # the columns are this basis, in the coordinates of `origin`
    spanning: Array | None = None  # the stack of matrices that it is the span of, if it is one
    twin: Twin | None = None
    irrational: Irrational | None = None
    _precision: Precision | None = None

    def __init__(
        self, constants: Array, given_form: Array | None = None, precision: Precision | None = None
    ) -> None:
        self.dim = len(constants)
        self._precision = precision
        self.constants: Array = constants
        self.given_form: Array | None = given_form

    @staticmethod
    def from_table(table: TableLike, gram: MatrixLike | None = None) -> Algebra:
        """The algebra in which table[i][j][k] is the coefficient of b_k in b_i∘b_j.

        `gram[i][j]` is ⟨b_i, b_j⟩. Without it the inner product is Tr L(x∘y). No axiom is tested.

        Raises EjacheckError unless the table is n×n×n and the Gram matrix n×n, of real numbers.

        >>> V = eja.Algebra.from_table([[[1, 0], [0, 1]], [[0, 1], ["1/4", 0]]])
        >>> V.product([0, 1], [0, 1]).tolist()
        [Fraction(1, 4), Fraction(0, 1)]
        """
        T = of_square_shape(written(table, "table"), "table", ndim=3)
        G = None if gram is None else of_shape(written(gram, "gram"), T.shape[:2], "gram")
        return with_roots(T, G)

    @staticmethod
    def from_basis(
        matrices: Iterable[ComplexMatrixLike],
        product: MatrixProduct | None = None,
        inner: MatrixProduct | None = None,
        *,
        tol: float | None = None,
    ) -> Algebra:
        """The real span of these NumPy, SciPy or SymPy matrices, under `product` or (XY + YX)/2.

        `inner` gives the inner product of two matrices; without it, that is Tr L(x∘y). `tol` is how
        far an entry may be off, as a share of the largest entry; by default the digits decide.

        Raises EjacheckError if the matrices differ in shape or are linearly dependent, if a product
        lies outside their span, or if `product` or `inner` raises.

        >>> V = eja.Algebra.from_basis([[[1, 0], [0, 1]], [[0, 1j], [-1j, 0]]])
        >>> V == eja.Algebra.from_table(eja.spin(2).table)
        True
        """
        return from_span(spanning.of_basis(matrices, product, inner, tolerance(tol)))

    @staticmethod
    def generated_by(
        matrices: Iterable[ComplexMatrixLike], *, tol: float | None = None, max_dim: int = MAX_DIM
    ) -> Algebra:
        """The least real space that holds these matrices and is closed under (XY + YX)/2.

        They may be linearly dependent. `tol` is as in `from_basis`.

        Raises EjacheckError unless they are square and of one order, TooLargeError if they generate
        a dimension above `max_dim`, and UndecidedError if their errors hide what they generate.

        >>> V = eja.Algebra.generated_by([[[1, 0], [0, 0]], [[0, 1], [1, 0]]])
        >>> [X.astype(int).tolist() for X in V.matrices]
        [[[1, 0], [0, 0]], [[0, 1], [1, 0]], [[0, 0], [0, 1]]]
        """
        found = spanning.of_generators(matrices, tolerance(tol), whole(max_dim, "max_dim"))
        return from_span(found)

    def change_basis(self, B: MatrixLike) -> Algebra:
        """The same algebra in the basis whose vectors are the columns of B.

        Raises EjacheckError unless B is an invertible matrix of order `dim`.

        >>> eja.orthant(2).change_basis([[2, 0], [0, 1]]).unit.tolist()
        [Fraction(1, 2), Fraction(1, 1)]
        """
        given = of_shape(written(B, "the basis"), (self.dim, self.dim), "the basis")
        new = rounded(given)
        V = Rebased(self.origin, new if self.basis is None else self.basis @ new)
        note_change_of_basis(self, given, V)
        return V

    def bare(self) -> Algebra:
        """The table and Gram matrix alone, with no memory of how they were made.

        Raises TooLargeError for a sum of blocks above dimension 500, whose table is not built.

        >>> V = eja.spin(3).bare()
        >>> print(V, V.blocks)
        a table of dimension 3 ()
        """
        V = Algebra(self.constants, self.given_form, None if self.exact else self.precision)
        if self.twin:
            V.twin = Twin(self.twin.algebra.bare(), self.twin.squares)
        V.irrational = self.irrational
        return V

    def rounded(self) -> Algebra:
        """The bare table in floats."""
        form = self.given_form
        return Algebra(floats(self.constants), None if form is None else floats(form))

    @property
    def origin(self) -> Algebra:
        """This algebra before any change of basis."""
        return self

    def from_origin(self, x: Array) -> Array:
        """Coordinates in the basis of `origin` as coordinates in this one."""
        return x

    def to_origin(self, x: Array) -> Array:
        return x if self.basis is None else self.basis @ x

    @property
    def exact(self) -> bool:
        """Whether the table is rational, rather than floating-point."""
        return isinstance(self.constants, Exact)

    @cached_property
    def precision(self) -> Precision:
        """How far the entries of a floating-point table may be off."""
        return self._precision or precision_of(floats(self.constants))

    @cached_property
    def noise(self) -> float:
        """One figure for the errors in the table and the Gram matrix; 0 if both are exact."""
        given = [] if self.exact else [self.precision]
        if isinstance(self.given_form, np.ndarray):
            given.append(precision_of(self.given_form))
        return sum(each.relative + each.absolute for each in given)

    @cached_property
    def _over_a_field(self) -> FieldTable | str | None:
        return None if self.irrational is None else self.irrational.over_a_field()

    @property
    def field_table(self) -> FieldTable | None:
        """The exact table of an algebra that has algebraic entries and no twin."""
        return self._over_a_field if isinstance(self._over_a_field, FieldTable) else None

    @property
    def why_numerical(self) -> str | None:
        """Why it is taken as floats, though it was written with irrational numbers."""
        return self._over_a_field if isinstance(self._over_a_field, str) else None

    # In users' numbers

    @cached_property
    def table(self) -> Table:
        """The read-only array in which table[i][j][k] is the coefficient of b_k in b_i∘b_j.

        Raises TooLargeError for a sum of blocks above dimension 500, whose table is not built.

        >>> eja.spin(2).table.astype(int).tolist()
        [[[1, 0], [0, 1]], [[0, 1], [1, 0]]]
        """
        return _read_only(self.constants)

    @cached_property
    def gram(self) -> Matrix:
        """The read-only array in which gram[i][j] is ⟨b_i, b_j⟩.

        >>> eja.real_symmetric(2).gram.astype(int).tolist()
        [[1, 0, 0], [0, 2, 0], [0, 0, 1]]
        """
        return _read_only(self.form)

    @property
    def unit(self) -> Vector:
        """The e with e∘x = x for all x.

        Raises NotEuclideanError if there is none.

        >>> eja.spin(2).unit.tolist()
        [Fraction(1, 1), Fraction(0, 1)]
        """
        return plain_array(self.one).copy()

    @property
    def matrices(self) -> list[Matrix]:
        """The basis of an algebra of matrices under (XY + YX)/2. Complex ones come in floats.

        Raises EjacheckError if the algebra was not made from such matrices.

        >>> eja.Algebra.generated_by([[[2, 0], [0, 2]]]).matrices[0].astype(int).tolist()
        [[1, 0], [0, 1]]
        """
        return as_users_hold_them(self._matrix_stack())

    def matrix(self, x: Coordinates) -> Matrix:
        """Σ xᵢ·matrices[i]: the element x as a matrix.

        Raises EjacheckError if the algebra has no `matrices`, or x is not `dim` real numbers.

        >>> V = eja.Algebra.from_basis([[[1, 0], [0, 1]], [[0, 1], [1, 0]]])
        >>> V.matrix([2.0, 3.0]).tolist()
        [[2.0, 3.0], [3.0, 2.0]]
        """
        X = combination(shaped(x, (self.dim,), "x"), self._matrix_stack())
        return as_users_hold_them(X[:, None])[0]

    def coordinates(self, X: ComplexMatrixLike) -> Vector:
        """The x with X = Σ xᵢ·matrices[i].

        Raises EjacheckError if the algebra has no `matrices`, or X is not in their span.

        >>> V = eja.Algebra.from_basis([[[1, 0], [0, 1]], [[0, 1], [1, 0]]])
        >>> V.coordinates([[2, 3], [3, 2]]).tolist()
        [Fraction(2, 1), Fraction(3, 1)]
        """
        return plain_array(span.coordinates(self._matrix_stack(), X, self.noise))

    def _matrix_stack(self) -> Array:
        B = self.origin.spanning
        if B is None:
            raise EjacheckError("only from_basis and generated_by make an algebra of matrices")
        return B if self.basis is None else as_stack(self.basis.T @ as_rows(B), B.shape[2])

    def product(self, x: Coordinates, y: Coordinates) -> Vector:
        """x∘y.

        Raises EjacheckError if x or y is not a vector of `dim` real numbers.

        >>> eja.orthant(2).product([1, 2], [3, "1/4"]).tolist()
        [Fraction(3, 1), Fraction(1, 2)]
        """
        return plain_array(self.mul(self.element(x), self.element(y, "y")))

    def inner(self, x: Coordinates, y: Coordinates) -> Scalar:
        """⟨x, y⟩, by the Gram matrix.

        Raises EjacheckError if x or y is not a vector of `dim` real numbers.

        >>> eja.orthant(2).inner([1, 2], [3, "1/4"])
        Fraction(7, 2)
        """
        return plain_number(dot(self.element(x) @ self.form, self.element(y, "y")))

    def operator(self, x: Coordinates) -> Matrix:
        """L(x), the matrix of y ↦ x∘y.

        Raises EjacheckError if x is not a vector of `dim` real numbers.

        >>> eja.spin(3).operator([1.0, 2.0, 3.0]).tolist()
        [[1.0, 2.0, 3.0], [2.0, 1.0, 0.0], [3.0, 0.0, 1.0]]
        """
        return plain_array(self.L(self.element(x)))

    def element(self, x: object, name: str = "x") -> Array:
        """A user's coordinates as one of our arrays."""
        coordinates = shaped(x, (self.dim,), name)
        return coordinates if self.exact else floats(coordinates)

    # In our arrays

    @cached_property
    def _rows(self) -> Array:
        return self.constants.reshape(self.dim, self.dim**2)

    def L(self, x: Array) -> Array:
        return self._exact_operator(x) if isinstance(x, Exact) else self._operator(x)

    def _operator(self, x: Array) -> Array:
        return (x @ self._rows).reshape(self.dim, self.dim).T

    @property
    def _exact_operator(self) -> Callable[[Exact], Array]:
        """Formulas multiply by one element again and again, and an exact L(x) is dear."""
        if "L" not in self.memo:
            self.memo["L"] = lru_cache(maxsize=8)(self._operator)
        return cast(Callable[[Exact], Array], self.memo["L"])

    def mul(self, x: Array, y: Array) -> Array:
        return self.L(x) @ y

    def bilinear(self, f: Array) -> Array:
        """The matrix of (x, y) ↦ f(x∘y), for a linear form f."""
        return (self._rows.reshape(self.dim**2, self.dim) @ f).reshape(self.dim, self.dim)

    @cached_property
    def operator_trace(self) -> Array:
        """The linear form x ↦ Tr L(x)."""
        return self.constants.trace(axis1=1, axis2=2)

    @cached_property
    def trace_form(self) -> Array:
        """The matrix of τ(x, y) = Tr L(x∘y)."""
        return self.bilinear(self.operator_trace)

    @property
    def form(self) -> Array:
        return self.trace_form if self.given_form is None else self.given_form

    @cached_property
    def one(self) -> Array:
        rows = self._rows
        e: Array | None
        if isinstance(rows, Exact):
            e = exact_unit(rows)
        else:
            e = rough_unit(floats(self.constants), self.precision)
        if e is None:
            raise NotEuclideanError("the algebra has no unit")
        return e

    # As a value

    @cached_property
    def memo(self) -> dict[Hashable, object]:
        """Cached values, each of the type that the function under its key returns."""
        return {}

    def __str__(self) -> str:
        return f"a table of dimension {self.dim}"

    def __repr__(self) -> str:
        gram = "" if self.given_form is None else f", gram={literal(self.given_form)}"
        return f"Algebra.from_table({literal(self.constants)}{gram})"

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "memo"}

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, Algebra):
            return False
        alike = (self.dim, self.blocks, self.exact) == (other.dim, other.blocks, other.exact)
        return alike and self._same_product(other)

    def _same_product(self, other: Algebra) -> bool:
        if isinstance(self, Sum) and isinstance(other, Sum):
            return True
        same_arrays = equal(self.constants, other.constants) and equal(self.form, other.form)
        return same_arrays and not differ_beyond_floats(self, other)

    def __hash__(self) -> int:
        return hash((self.dim, self.blocks))


class Sum(Algebra):
    """A direct sum of blocks in the standard basis. Its table is built only on demand."""

    exact = True

    def __init__(self, blocks: Iterable[Block]) -> None:
        self.blocks = arranged(b for b in blocks if b.size)
        self.dim = sum(b.dim for b in self.blocks)

    def parts(self, x: Array) -> list[tuple[Block, Array]]:
        """Each block with its share of the coordinates."""
        return [(b, x[place]) for b, place in zip(self.blocks, self._places, strict=True)]

    @cached_property
    def _places(self) -> list[slice]:
        return [b.slice for b in arranged(self.blocks)]  # a layout may have moved `self.blocks`

    @cached_property
    def constants(self) -> Array:  # type: ignore[override]
        if self.dim > MAX_BUILT_DIM:
            raise TooLargeError(
                f"{self} has dimension {self.dim}; tables are built up to {MAX_BUILT_DIM}"
            )
        return block_diagonal([b.table() for b in self.blocks], ndim=3)

    @cached_property
    def weights(self) -> Exact:
        return concatenate([Exact(b.weights) for b in self.blocks])

    @cached_property
    def given_form(self) -> Exact:  # type: ignore[override]
        return diagonal(self.weights)

    @cached_property
    def one(self) -> Array:
        return concatenate([Exact(b.unit) for b in self.blocks])

    @cached_property
    def trace_form(self) -> Array:
        if self.dim <= MAX_BUILT_DIM:
            return self.bilinear(self.operator_trace)
        # On a simple algebra Tr L(x) = (n/r) tr x.
        scaled = [Exact(b.weights * b.trace_scale * b.dim, b.rank) for b in self.blocks]
        return diagonal(concatenate(scaled))

    def L(self, x: Array) -> Array:
        if self.dim <= BLOCKWISE_DIM:
            return super().L(x)
        return block_diagonal(
            [stack([b.product(part, y) for y in identity(b.dim)]).T for b, part in self.parts(x)]
        )

    def mul(self, x: Array, y: Array) -> Array:
        if self.dim <= BLOCKWISE_DIM:
            return super().mul(x, y)
        pairs = zip(self.parts(x), self.parts(y), strict=True)
        return concatenate([b.product(u, v) for (b, u), (_, v) in pairs])

    def __str__(self) -> str:
        return " + ".join(map(str, self.blocks)) or "spin(0)"

    def __repr__(self) -> str:
        calls = [f"{CONSTRUCTORS[b.family]}({b.size})" for b in self.blocks]
        return calls[0] if len(calls) == 1 else f"direct_sum({', '.join(calls)})"


class Rebased(Algebra):
    """An algebra in a new basis."""

    basis: Array

    def __init__(self, origin: Algebra, basis: Array) -> None:
        self._origin = origin
        self.basis = basis
        self.dim = origin.dim
        self.blocks = origin.blocks
        try:
            self.inverse_basis = linear.inverse(basis)
        except linear.SingularError:
            raise EjacheckError("the new basis vectors are linearly dependent") from None
        if not isinstance(basis, Exact) and _scaled_condition(basis) > 1e14:
            raise EjacheckError("the new basis vectors are linearly dependent to within rounding")

    @property
    def origin(self) -> Algebra:
        return self._origin

    def from_origin(self, x: Array) -> Array:
        return self.inverse_basis @ x

    @property
    def exact(self) -> bool:
        return self.origin.exact and isinstance(self.basis, Exact)

    @cached_property
    def constants(self) -> Array:  # type: ignore[override]
        return transformed(self.origin.constants, [self.basis, self.basis, self.inverse_basis.T])

    @cached_property
    def given_form(self) -> Array | None:  # type: ignore[override]
        form = self.origin.given_form
        return None if form is None else self.basis.T @ form @ self.basis

    @cached_property
    def one(self) -> Array:
        return self.from_origin(self.origin.one)

    @cached_property
    def precision(self) -> Precision:
        if self.origin.exact:
            return FLOAT64
        amplified = self.origin.noise * linear.condition(floats(self.basis)) ** 2
        old = self.origin.precision
        lengths = None
        if old.lengths is not None:
            lengths = tuple(np.linalg.norm(floats(self.basis).T * old.lengths, axis=1))
        return Precision(min(amplified, 1.0), 0.0, old.source, lengths)

    def __str__(self) -> str:
        return str(self.origin)

    def __repr__(self) -> str:
        return f"{self.origin!r}.change_basis({literal(self.basis)})"


# From the arrays of `spanning` and `twins` to algebras


def from_span(found: spanning.AnySpan) -> Algebra:
    """The algebra of the matrices whose table was found."""
    if isinstance(found, spanning.SpanWithRoots):
        V = _from_twin(Twin(from_span(found.rational), found.squares))
    elif isinstance(found, spanning.SpanOverAField):
        rational = found.table.rational()
        V = with_roots(found.table, None) if rational is None else Algebra(rational)
    else:
        V = Algebra(found.table, found.gram, found.precision)
        if found.why_numerical:
            V.irrational = Irrational(found.why_numerical)
    V.spanning = found.basis
    return V


def with_roots(table: Array | Radicals, gram: Array | Radicals | None) -> Algebra:
    """The algebra with this table and Gram matrix, and its twin if it has one."""
    if not (isinstance(table, Radicals) or isinstance(gram, Radicals)):
        return Algebra(table, gram)
    V = Algebra(rounded(table), None if gram is None else rounded(gram))
    T = Radicals.of(table)
    G = None if gram is None else Radicals.of(gram)
    obstacle = T.obstacle or (G.obstacle if G else None)
    if not obstacle and (rational := twins.rational_table(T, G)):
        V.twin = Twin(Algebra(rational.table, rational.gram), rational.squares)
    else:
        V.irrational = Irrational(obstacle or NO_SCALING, T, G)
    return V


def with_gram(V: Algebra, gram: Array | Radicals) -> Algebra:
    """V, which was made from matrices, with a Gram matrix that was written apart from them."""
    if (entries := exact_entries(V)) is None:
        return V
    given = with_roots(entries[0], gram)
    given.spanning = V.spanning
    return given


def _from_twin(twin: Twin) -> Algebra:
    """The algebra whose basis is that of `twin.algebra`, times the roots of `twin.squares`."""
    table, gram = twin.entries()
    V = Algebra(table.floats, None if gram is None else gram.floats, FLOAT64)
    V.twin = twin
    return V


def require_algebra(V: object, function: str) -> None:
    """Refuse anything else that a user passes to the public `function` as its algebra."""
    if not isinstance(V, Algebra):
        raise EjacheckError(
            f"{function} takes an algebra, not {type(V).__name__}; see Algebra.from_table"
        )


def _scaled_condition(B: Floats) -> float:
    return linear.condition(B / np.linalg.norm(B, axis=0))


def _read_only(values: Array) -> NDArray[Any]:
    view = plain_array(values).view()
    view.flags.writeable = False
    return view
