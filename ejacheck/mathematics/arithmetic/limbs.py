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
    """The entries of the product, row by row."""
    entries = np.ascontiguousarray(product(a, b).reshape(len(a) + len(b) + 2, -1).T)
    words = entries.view(f"V{2 * entries.shape[1]}").ravel().tolist()
    read = int.from_bytes
    return [read(word, "little", signed=True) for word in words]


def product(a: NDArray[np.uint16], b: NDArray[np.uint16]) -> NDArray[np.uint16]:
    """The limbs of the product. Only one limb of `b` is ever held in floats."""
    rows, columns = a.shape[1], b.shape[2]
    left = np.concatenate([_floats(a, i) for i in range(len(a))])
    sums = np.zeros((len(a) + len(b) + 2, rows * columns))
    for j in range(len(b)):
        sums[j : j + len(a)] += (left @ _floats(b, j)).reshape(len(a), -1)
    limbs = np.empty(sums.shape, "<u2")
    carry = np.zeros(rows * columns, np.int64)
    for i, row in enumerate(sums):
        carry += row.astype(np.int64)
        limbs[i] = carry  # keeps the low 16 bits
        carry >>= WIDTH
    return limbs.reshape(-1, rows, columns)


def rounded(limbs: NDArray[np.uint16]) -> NDArray[np.float64]:
    """The integers as floats, to within a rounding for each limb. They must be below 2¹⁰²⁴."""
    total = _floats(limbs, len(limbs) - 1)
    for limb in limbs[-2::-1]:
        total = total * 2**WIDTH + limb
    return total


def _floats(limbs: NDArray[np.uint16], i: int) -> NDArray[np.float64]:
    """Only the last limb carries a sign."""
    return np.asarray(limbs[i].view("<i2") if i == len(limbs) - 1 else limbs[i], dtype=float)
