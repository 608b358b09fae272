"""The multiplication table of a basis of real or complex matrices."""

from collections.abc import Callable, Iterable, Sequence
from itertools import product as pairs
from numbers import Complex, Real
from typing import Any

import numpy as np

from ejacheck.arithmetic import linear
from ejacheck.arithmetic.conversion import array
from ejacheck.arithmetic.exact import (
    Array,
    Exact,
    Floats,
    Integers,
    floats,
    rational,
    stack,
    support,
)
from ejacheck.arithmetic.precision import DOUBLE, Precision, precision_of
from ejacheck.errors import EjacheckError

Product = Callable[[Any, Any], Any]


def structure(
    matrices: Iterable[object], product: Product | None, inner: Product | None
) -> tuple[Array, Array | None, Precision | None]:
    """The table, the Gram matrix if there is an `inner`, and the precision if floats were given."""
    try:
        given = [np.array(X) if isinstance(X, list | tuple) else X for X in matrices]
    except (TypeError, ValueError):
        raise EjacheckError("the basis must be a list of matrices, each with equal rows") from None
    if not given:
        return Exact.of([], (0, 0, 0)), None, None
    basis, n = _alike(given, lambda i: f"matrix {i + 1}"), len(given)
    if product is None:
        products = _symmetrised_products(basis)
    else:
        results = [_called(product, "product", given, i, j) for i, j in pairs(range(n), repeat=2)]
        products = _alike(results, lambda ij: _pair(*divmod(ij, n)), basis.shape[2:])
    gram = None if inner is None else _gram(inner, given)
    A, P = basis.reshape(n, -1).T, products.reshape(n * n, -1).T
    if isinstance(A, Exact) and isinstance(P, Exact):
        return _exact_coordinates(A, P).T.reshape(n, n, n), gram, None
    table, precision = _float_coordinates(floats(A), floats(P))
    return table.T.reshape(n, n, n), gram, precision


def _pair(i: int, j: int) -> str:
    return f"the product of matrices {i + 1} and {j + 1}"


def _called(function: Product, name: str, given: list[Any], i: int, j: int) -> object:
    try:
        return function(given[i].copy(), given[j].copy())
    except Exception as error:
        where = f"{name} of matrices {i + 1} and {j + 1}"
        raise EjacheckError(f"the {where} raised {type(error).__name__}: {error}") from error


def _alike(
    matrices: Sequence[object], name: Callable[[int], str], shape: tuple[int, ...] = ()
) -> Array:
    """One array of shape (count, 2, rows, columns), the real parts before the imaginary."""
    parts = [_parts(X, name(i)) for i, X in enumerate(matrices)]
    shape = shape or parts[0].shape[1:]
    for i, X in enumerate(parts):
        if X.shape[1:] != shape:
            raise EjacheckError(f"{name(i)} has shape {X.shape[1:]}, and matrix 1 has {shape}")
    return stack(parts)


def _parts(X: Any, name: str) -> Array:
    entries = np.array(X.tolist() if hasattr(X, "as_real_imag") else X)
    if entries.dtype == object:
        split = np.frompyfunc(_real_and_imaginary, 1, 2)(entries)
    else:
        split = entries.real, entries.imag
    if entries.ndim == 0:
        raise EjacheckError(f"{name} is not a matrix")
    return _exact_if_short(stack([array(part, name) for part in split]))


def _real_and_imaginary(z: Any) -> tuple[object, object]:
    if hasattr(z, "as_real_imag"):  # SymPy
        return (z, 0) if z.is_Rational else z.expand().as_real_imag()
    return (z.real, z.imag) if isinstance(z, Complex) and not isinstance(z, Real) else (z, 0)


def _exact_if_short(X: Array) -> Array:
    """NumPy has no complex integers, so 1j and 0.5 are taken to mean just what they say."""
    short = not isinstance(X, Exact) and ((X * 256 % 1 == 0) & (abs(X) < 2**15)).all()
    return rational(X) if short else X


def _symmetrised_products(basis: Array) -> Array:
    if len(basis.shape) != 4 or basis.shape[2] != basis.shape[3]:
        raise EjacheckError(f"(XY + YX)/2 needs square matrices, not shape {basis.shape[2:]}")
    n, _, m, _ = basis.shape
    left = [basis[:, part].reshape(n * m, m) for part in (0, 1)]
    right = [basis[:, part].transpose(1, 0, 2).reshape(m, n * m) for part in (0, 1)]
    real, imaginary = (
        left[0] @ right[0] - left[1] @ right[1],
        left[0] @ right[1] + left[1] @ right[0],
    )
    XY = stack([real, imaginary]).reshape(2, n, m, n, m).transpose(1, 3, 0, 2, 4)
    return (XY + XY.transpose(1, 0, 2, 3, 4)) / 2


def _gram(inner: Product, given: list[Any]) -> Array:
    indices = range(len(given))
    values = [[_called(inner, "inner product", given, i, j) for j in indices] for i in indices]
    parts = _parts(values, "the inner product")
    if len(parts.shape) != 3 or abs(floats(parts[1])).max() > DOUBLE * abs(floats(parts[0])).max():
        raise EjacheckError("the inner product must return a real number")
    return parts[0]


def _exact_coordinates(A: Exact, P: Exact) -> Exact:
    n, (_, independent) = A.shape[1], linear.echelon(A)
    _require_independent([j for j in range(n) if j not in independent])
    _, rows = linear.echelon(A.T)
    coordinates = linear.solve(A[rows], P[rows])
    _require_closed(np.flatnonzero(support(A @ coordinates - P).any(axis=0)), n)
    return coordinates


def _float_coordinates(A: Floats, P: Floats) -> tuple[Floats, Precision]:
    n, given = A.shape[1], precision_of(A)
    lengths = np.linalg.norm(A, axis=0)
    _require_independent(np.flatnonzero(lengths == 0).tolist())
    Q, R = np.linalg.qr(A / lengths)
    noise = given.relative + given.absolute / abs(A).max(axis=0).min()
    _require_independent([j for j in range(n) if j >= len(R) or abs(R[j, j]) < 10 * noise])
    noise *= max(1.0, linear.condition(R) / 10)
    # A product is measured against the largest of its kind, since it may well be zero.
    sizes = np.outer(lengths, lengths).ravel()
    scale = sizes * (np.linalg.norm(P, axis=0) / sizes).max()
    distances = np.linalg.norm(P - Q @ (Q.T @ P), axis=0)
    _require_closed(np.flatnonzero(distances > 30 * noise * scale), n)
    precision = Precision(3 * noise, 0.0, f"matrices in {given.source}")
    return np.linalg.solve(R, Q.T @ P) / lengths[:, None], precision


def _require_independent(dependent: list[int]) -> None:
    if dependent:
        first = dependent[0] + 1
        raise EjacheckError(f"matrix {first} is a real linear combination of those before it")


def _require_closed(outside: Integers, n: int) -> None:
    if len(outside):
        i, j = divmod(int(outside[0]), n)
        raise EjacheckError(f"{_pair(i, j)} is not in the span of the basis")
