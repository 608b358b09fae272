"""Floats that stand in for exact numbers, such as √2, while a file is read.

The readers scatter, transpose, mirror, negate and compare whole arrays. NumPy does that fast for
integers and floats, but slowly for objects, and no array of integers holds a root. So in a file
with roots each distinct number is given a float of its own, the readers treat the file as one of
floats, and the numbers are looked up again once the floats have their places in the table.

A stand-in is next to its number, and is not a mere index, because the readers also judge by the
values: whether an entry is zero, is the negative of its mirror, or makes a cube a basis.
"""

from math import copysign, inf, nextafter

import numpy as np

from ejacheck.mathematics.arithmetic.exact import Array, Exact
from ejacheck.mathematics.arithmetic.parametric import Parametric
from ejacheck.mathematics.arithmetic.radicals import Radicals, as_meant
from ejacheck.mathematics.arithmetic.surds import Number


class StandIns:
    """The floats that were given out for one file, and the number that each stands for.

    >>> from fractions import Fraction
    >>> stand_ins, third = StandIns(), Fraction(1, 3)
    >>> numbers = [third, third + Fraction(1, 10**30)]  # which round to one float
    >>> floats = np.array([stand_ins.float_for(x) for x in numbers])
    >>> stand_ins.looked_up(floats).values == numbers
    True
    """

    def __init__(self) -> None:
        self.has_roots = False
        self._numbers: dict[float, Number] = {}  # the positive ones
        self._rounded: set[float] = set()  # floats of the file, which are not exact however short

    @property
    def has_free_parameters(self) -> bool:
        return any(isinstance(x, Parametric) for x in self._numbers.values())

    def float_for(self, x: Number) -> float:
        """Opposite numbers get opposite floats, and a float stands for itself."""
        self.has_roots = True
        nearest = float(x)
        if isinstance(x, float):
            self._rounded.add(abs(x))
            return nearest
        if x == 0:
            return nearest
        size = -x if x < 0 else x
        stand_in = abs(nearest)
        while not self._can_stand_for(stand_in, size):
            stand_in = nextafter(stand_in, inf)
        self._numbers[stand_in] = size
        return copysign(stand_in, nearest)

    def looked_up(self, A: Array) -> Array | Radicals:
        """The numbers that the entries of A stand for."""
        if isinstance(A, Exact) or not self.has_roots:
            return A
        distinct, index = np.unique(A, return_inverse=True)
        values = [-self._meaning(-t) if t < 0 else self._meaning(t) for t in distinct.tolist()]
        return Radicals(values, index.reshape(A.shape))

    def _can_stand_for(self, stand_in: float, size: Number) -> bool:
        meaning = self._meaning(stand_in)
        is_free = isinstance(meaning, float)  # no exact number has it
        return is_free or meaning == size

    def _meaning(self, stand_in: float) -> Number:
        if stand_in in self._rounded:
            return stand_in
        # A short float such as 0.5 means itself, since another array of the file may hold it so.
        return self._numbers.get(stand_in) or as_meant(stand_in)
