"""The algebra that a file's matrices span, or generate, and whether a cube may be such matrices."""

import numpy as np

from ejacheck.errors import EjacheckError, FloatRangeError, TooLargeError
from ejacheck.formats.tables.entries.bulk import Unparsed, complex_values
from ejacheck.formats.tables.limits import require_basis
from ejacheck.formats.tables.reading import Reading, at, parameters_in_matrices, two_readings
from ejacheck.mathematics.algebra import products, spanning
from ejacheck.mathematics.algebra.algebra import Algebra, from_span
from ejacheck.mathematics.algebra.exactness import exact_entries
from ejacheck.mathematics.algebra.matrices import exact_if_short
from ejacheck.mathematics.arithmetic.conversion import tolerance
from ejacheck.mathematics.arithmetic.exact import Array, Exact, Floats, equal, floats, stack, zeros
from ejacheck.mathematics.arithmetic.precision import printed_precision

ROUGHLY = 1e-4  # loose enough for printed floats; it only decides whether to ask


def spanned(real: Array, imaginary: Array, reading: Reading) -> Algebra:
    """For the matrices real[k] + i·imaginary[k], under (XY + YX)/2."""
    reading.require_no_axes("a basis of matrices has")
    if reading.stand_ins.has_free_parameters:
        raise parameters_in_matrices()
    if len(real) and not real.shape[1]:
        raise EjacheckError("basis: the matrices are empty")
    reading.assume("The product of two matrices is (XY + YX)/2.")
    if not len(real):
        return Algebra(zeros(0, 0, 0))
    with at("basis"):
        try:
            with np.errstate(all="raise", under="ignore"):
                parts = stack([real, imaginary]) if imaginary.any() else real[None]
                V = _algebra(parts, reading)
        except (ArithmeticError, np.linalg.LinAlgError):
            raise TooLargeError("the entries are too large or too small for floats") from None
    B = (V.twin.algebra if V.twin else V).spanning
    if V.field_table or (isinstance(B, Exact) and not products.are_few(B)):
        reading.assume("The span is closed: probable, with error below 2^-128.")
    return V


def _algebra(parts: Array, reading: Reading) -> Algebra:
    tol = tolerance(reading.tol)
    stand_ins = reading.stand_ins
    B = stand_ins.looked_up(parts) if stand_ins.has_roots else exact_if_short(parts)
    if not reading.generate:
        return from_span(spanning.of_stack(B, tol))
    if tol is None and isinstance(B, np.ndarray):
        B, tol = _to_their_digits(B, reading)
    V = from_span(spanning.generated_by_stack(B, tol, reading.max_dim))
    kind = "in reduced echelon form" if exact_entries(V) else "orthonormal"
    reading.assume(f"The algebra is the one that the matrices generate; its basis is {kind}.")
    return V


def _to_their_digits(B: Floats, reading: Reading) -> tuple[Floats, float | None]:
    """Generators, and the tolerance that their printed digits ask for.

    Without it their rounding errors would generate a larger algebra.
    """
    precision = printed_precision(B)
    # Diagonal matrices generate by which entries are equal, and rounding parts no equal numbers.
    if precision is None or not B[..., ~np.eye(B.shape[-1], dtype=bool)].any():
        return B, None
    reading.assume(f"The matrices are rounded to {precision.source}; --tol sets this.")
    # A multiple of a matrix generates the same, so all are scaled to have the same error.
    errors = precision.relative * abs(B).max(axis=(0, 2, 3), keepdims=True) + precision.absolute
    scaled = B / np.where(errors > 0, errors, 1)
    return scaled, 1 / float(abs(scaled).max())


def from_stack(array: Unparsed, reading: Reading) -> Algebra:
    """The span of n matrices of order m."""
    n, m, _ = array.shape
    with at("basis"):
        require_basis(n, m, reading.max_dim)
    parts = complex_values(array.entries, array.place, reading)
    return spanned(parts[:, 0].reshape(n, m, m), parts[:, 1].reshape(n, m, m), reading)


def require_one_reading(table: Array, reading: Reading) -> None:
    """Refuse a cube that is also a basis of n matrices of order n, with another table."""
    if reading.form is None and reading.axes == "ijk" and _is_another_basis(table):
        raise two_readings("a table and a basis of matrices, and the two differ", "table", "basis")
    if reading.form is None and _is_symmetric_only_as_matrices(table):
        reading.assume("The numbers may also be symmetric matrices; --form basis reads those.")


def is_plainly_a_basis(table: Array, reading: Reading) -> bool:
    """Whether the cube is symmetric matrices with a closed span, and is no commutative table."""
    is_open = reading.form is None and reading.axes == "ijk"
    return is_open and _is_symmetric_only_as_matrices(table) and _is_another_basis(table)


def _is_symmetric_only_as_matrices(table: Array) -> bool:
    return equal(table, table.transpose(0, 2, 1)) and not equal(table, table.transpose(1, 0, 2))


def _is_another_basis(table: Array) -> bool:
    """Whether the product of two random members lies in the span, but not where the table says."""
    try:
        T = floats(table)
    except FloatRangeError:
        return False
    n = len(T)
    if n < 2 or not T.any():
        return False
    T = T / abs(T).max()
    matrices = T.reshape(n, n * n)
    x, y = np.random.default_rng(0).normal(size=(2, n))
    X, Y = (x @ matrices).reshape(n, n), (y @ matrices).reshape(n, n)
    product = ((X @ Y + Y @ X) / 2).ravel()
    z, _, rank, _ = np.linalg.lstsq(matrices @ matrices.T, matrices @ product, rcond=None)
    noise = ROUGHLY * abs(product).max()
    if rank != n or not abs(z @ matrices - product).max() <= noise:
        return False  # the matrices are no basis of an algebra
    by_the_table = y @ X @ matrices
    return bool(abs(by_the_table - product).max() > noise)
