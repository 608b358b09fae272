"""Work on a table as a plain n×n×n array: changes of basis, scaling, and finding the unit."""

from collections.abc import Sequence
from math import prod
from random import Random

import numpy as np

from ejacheck.arithmetic import limbs, linear
from ejacheck.arithmetic.exact import ArrayT, Exact, Floats, equal, floats, identity
from ejacheck.errors import TooLargeError


def transformed(tensor: ArrayT, matrices: Sequence[ArrayT]) -> ArrayT:
    """The tensor with its axes contracted, in order, against the matrices' rows."""
    for B in matrices:
        a, b, c = tensor.shape
        tensor = (tensor.reshape(a, b * c).T @ B).reshape(b, c, B.shape[1])
    return tensor


def transformed_and_rounded(tensor: Exact, matrices: Sequence[Exact]) -> Floats:
    """`floats(transformed(...))`, without the cost of writing out the long integers between."""
    factors = [tensor, *matrices]
    den = prod(each.den for each in factors)
    bits = sum(each.bits + len(each).bit_length() for each in factors)
    if max(bits, den.bit_length()) > 1000:
        return floats(transformed(tensor, matrices))
    digits, (a, b, c) = limbs.split(tensor.num, tensor.bits), tensor.shape
    for B in matrices:
        rows = limbs.split(B.num.T, B.bits)
        digits = limbs.product(rows, digits.reshape(-1, a, b * c)).transpose(0, 2, 1)
        a, b, c = b, c, B.shape[1]
    return limbs.rounded(digits).reshape(a, b, c) / float(den)


def random_element(n: int, bound: int, random: Random) -> Exact:
    """A vector of independent integers from −bound to bound."""
    return Exact.of([random.randint(-bound, bound) for _ in range(n)], (n,))


def balanced(T: Floats) -> tuple[Floats, Floats]:
    """The table with each bᵢ divided by a power of two near its length; and those powers."""
    with np.errstate(all="ignore"):
        squares = abs(T * T.transpose(0, 2, 1)).sum(axis=(1, 2))  # Tr L(bᵢ)², without cancellation
        lengths = np.ldexp(1.0, np.frexp(squares)[1] // 2)
        T = T * lengths / np.outer(lengths, lengths)[:, :, None]
    if not (np.isfinite(squares).all() and abs(T).max(initial=0) < 1e50):
        raise TooLargeError("the table's entries are too large or too small to check in floats")
    return T, lengths


def nearest_unit(T: Floats) -> Floats:
    """The e that makes L(e) nearest to I."""
    A, I = T.reshape(len(T), len(T) ** 2), np.eye(len(T)).ravel()
    e = np.linalg.lstsq(A.T, I)[0]
    return e + np.linalg.lstsq(A @ A.T, A @ (I - e @ A))[0]  # refinement wins back a digit or two


def rough_unit(T: Floats) -> Floats | None:
    """The unit of a float table, or None if nothing comes near to being one."""
    T, lengths = balanced(T)
    e = nearest_unit(T)
    return (
        e / lengths if abs(np.tensordot(e, T, 1) - np.eye(len(T))).max(initial=0) < 0.01 else None
    )


def exact_unit(rows: Exact) -> Exact | None:
    """The e with L(e) = I, for a table of shape n×n². Solving x∘e = x for one x nearly always
    leaves one candidate; failing that, all n² equations are solved."""
    n = len(rows)
    x, I = random_element(n, 100 * n, Random(0)), identity(n).reshape(n * n)
    try:
        e: Exact | None = linear.solve((x @ rows).reshape(n, n).T, x)
    except linear.SingularError:
        e = linear.solve_any(rows.T, I)
    return e if e is not None and equal(e @ rows, I) else None
