"""Arrays whose entries were written with roots, or other irrational numbers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import frexp, gcd
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ejacheck.errors import FloatRangeError
from ejacheck.mathematics.arithmetic.exact import (
    Array,
    Exact,
    Floats,
    Integers,
    block_diagonal,
    integers,
)
from ejacheck.mathematics.arithmetic.fields import MAX_DEGREE
from ejacheck.mathematics.arithmetic.precision import ROUND_BITS
from ejacheck.mathematics.arithmetic.reals import Algebraic
from ejacheck.mathematics.arithmetic.surds import (
    EXACT,
    Number,
    Surd,
    by_roots,
    height,
    rational_root,
    scaled_up,
    signed_squares,
)


@dataclass(frozen=True, eq=False)
class Radicals:
    """The array `values[index]`. Tables repeat their entries, so each is worked on once.

    A float among the values stands for a number that is not known exactly.
    """

    values: Sequence[Number]
    index: Integers

    @classmethod
    def of(cls, A: Array | Radicals) -> Radicals:
        if isinstance(A, Radicals):
            return A
        distinct, index = np.unique(A.num if isinstance(A, Exact) else A, return_inverse=True)
        if isinstance(A, Exact):
            return cls([Fraction(k, A.den) for k in distinct.tolist()], index.reshape(A.shape))
        return cls(list(map(as_meant, distinct.tolist())), index.reshape(A.shape))

    @classmethod
    def block_diagonal(cls, parts: Sequence[Radicals]) -> Radicals:
        values: list[Number] = [Fraction(0)]
        indices = []
        for part in parts:
            indices.append(Exact(part.index + len(values)))
            values += part.values
        return cls(values, block_diagonal(indices, ndim=len(parts[0].shape)).num)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.index.shape

    def reshape(self, *shape: int) -> Radicals:
        return Radicals(self.values, self.index.reshape(shape))

    @cached_property
    def floats(self) -> Floats:
        try:
            return np.array(list(map(float, self.values)))[self.index]
        except OverflowError:
            raise FloatRangeError from None

    @cached_property
    def support(self) -> tuple[Integers, ...]:
        """The indices of the entries that are not 0, axis by axis."""
        return np.nonzero(np.array([value != 0 for value in self.values], dtype=bool)[self.index])

    @property
    def objects(self) -> NDArray[Any]:
        return np.fromiter(self.values, object, len(self.values))[self.index]

    @property
    def is_exact(self) -> bool:
        return self.why_inexact is None

    @cached_property
    def why_inexact(self) -> str | None:
        for value in self.values:
            if not isinstance(value, EXACT):
                return (
                    f"an entry of about {float(value):.6g} could not be kept as an "
                    f"algebraic number of degree up to {MAX_DEGREE}"
                )
        return None

    @cached_property
    def by_roots(self) -> tuple[list[Fraction | Algebraic], Exact]:
        return by_roots(self.values)

    @cached_property
    def obstacle(self) -> str | None:
        """Why some entry is not a rational times a square root."""
        if self.why_inexact:
            return self.why_inexact
        for value in self.values:
            if isinstance(value, Algebraic) or (isinstance(value, Surd) and value.squares[1:]):
                return f"the entry {value} is no multiple of one square root"
        return None

    # The rest is for an array with no obstacle.

    @cached_property
    def squares(self) -> list[Fraction]:
        """t·|t| for each of the values t."""
        return [(*signed_squares(_known(value)), Fraction(0))[0] for value in self.values]

    def scaled(self, *squares: Sequence[Fraction] | None) -> Radicals:
        """Each slice times the root of its number. An axis that has None is left alone."""
        given = [(q, at) for q, at in zip(squares, self.support, strict=True) if q is not None]
        kinds = {t: k for k, t in enumerate(dict.fromkeys(t for q, _ in given for t in q))}
        # An entry's new value depends on its old one and on its factors, in whatever order.
        factors = np.sort([np.array([kinds[t] for t in q], int)[at] for q, at in given], axis=0)
        cases = np.vstack([self.index[self.support], factors])
        keys = np.ravel_multi_index(tuple(cases), [len(self.values), *[len(kinds)] * len(given)])
        _, firsts, inverse = np.unique(keys, return_index=True, return_inverse=True)
        ratios = [t.as_integer_ratio() for t in kinds]
        index = np.zeros(self.shape, dtype=np.int64)
        index[self.support] = inverse + 1

        def value(old: int, *chosen: int) -> Number:
            p, q = self.squares[old].as_integer_ratio()
            for k in chosen:
                p, q = p * ratios[k][0], q * ratios[k][1]
            return rational_root(p, q) or Surd((Fraction(p, q),))

        values = [value(*case) for case in cases[:, firsts].T.tolist()]
        return Radicals([Fraction(0), *values], index)

    def rational(self) -> Exact | None:
        fractions = [value for value in self.values if isinstance(value, Fraction)]
        return Exact.of(fractions)[self.index] if len(fractions) == len(self.values) else None

    def approximation(self, bits: int) -> Exact:
        """Each entry is off by less than 2^−bits for each of its terms. Any exact ones will do."""
        whole = integers([scaled_up(value, bits) for value in self.values])
        return Exact(whole[self.index], 1 << bits)

    @property
    def bits(self) -> int:
        """The length of the longest integer that was needed to write an entry."""
        return max(map(height, self.values), default=0).bit_length()


def as_meant(x: float) -> Number:
    """A short float, such as 0.5, is taken to be exact."""
    return Fraction(x) if frexp(x)[0] * 2**ROUND_BITS % 1 == 0 else x


def square_class(*numbers: int) -> int:
    """Their product without some square factors, which is all that a root's kind depends on."""
    product = 1
    for number in numbers:
        common = gcd(product, number)
        product = (product // common) * (number // common)
    return product


def _known(value: Number) -> Fraction | Surd:
    assert isinstance(value, Fraction | Surd)
    return value
