"""Exact products of matrices of long integers, on BLAS.

An integer is cut into 16-bit limbs, whose products and sums floats hold exactly. FLINT multiplies
as quickly, but moving a table into and out of its types costs several times the product itself.
"""

import numpy as np
from numpy.typing import NDArray

WIDTH = 16
LONGEST = 1024  # bits; past this, FLINT's subquadratic products win


def split(num: NDArray[np.int64 | np.object_], bits: int) -> NDArray[np.uint16]:
    """The limbs in two's complement, along a new first axis, the least significant first."""
    count = bits // WIDTH + 1
    if num.dtype == object:
        raw = b"".join([v.to_bytes(2 * count, "little", signed=True) for v in num.ravel().tolist()])
        rows = np.frombuffer(raw, "<u2").reshape(-1, count)
    else:
        rows = num.astype("<i8", order="C").reshape(-1, 1).view("<u2")[:, :count]
    return np.ascontiguousarray(rows.T).reshape(count, *num.shape)


def multiply(a: NDArray[np.uint16], b: NDArray[np.uint16]) -> list[int]:
    """The entries of the product, row by row. Only one limb of `b` is ever held in floats."""
    rows, columns = a.shape[1], b.shape[2]
    left = np.concatenate([_floats(a, i) for i in range(len(a))])
    sums = np.zeros((len(a) + len(b) + 2, rows * columns))
    for j in range(len(b)):
        sums[j : j + len(a)] += (left @ _floats(b, j)).reshape(len(a), -1)
    return _joined(sums)


def _floats(limbs: NDArray[np.uint16], i: int) -> NDArray[np.float64]:
    """Only the last limb carries a sign."""
    return np.asarray(limbs[i].view("<i2") if i == len(limbs) - 1 else limbs[i], dtype=float)


def _joined(sums: NDArray[np.float64]) -> list[int]:
    limbs, carry = np.empty(sums.shape[::-1], "<u2"), np.zeros(sums.shape[1], np.int64)
    for i, row in enumerate(sums):
        carry += row.astype(np.int64)
        limbs[:, i] = carry  # keeps the low 16 bits
        carry >>= WIDTH
    words = limbs.view(f"V{2 * len(sums)}").ravel().tolist()
    return [int.from_bytes(word, "little", signed=True) for word in words]
