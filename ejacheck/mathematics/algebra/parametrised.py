"""A table whose entries depend on real parameters."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from flint import fmpq_mpoly
from numpy.typing import NDArray

from ejacheck.mathematics.algebra.algebra import Algebra, with_roots
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.parametric import Parametric, evaluated
from ejacheck.mathematics.arithmetic.radicals import Radicals
from ejacheck.mathematics.arithmetic.surds import simplest

Polynomials = NDArray[Any]  # of `fmpq_mpoly`s


@dataclass(frozen=True, eq=False)
class ParametrisedTable:
    """Each entry is a `Fraction` or `Parametric`. It has no value where a divisor vanishes."""

    names: Sequence[str]
    variables: Sequence[Parametric]
    table: Radicals
    gram: Radicals | None

    @property
    def dim(self) -> int:
        return self.table.shape[0]

    @property
    def one(self) -> fmpq_mpoly:
        return self.variables[0].bottom

    @cached_property
    def poles(self) -> list[fmpq_mpoly]:
        """The irreducible factors of the divisors."""
        found: list[fmpq_mpoly] = []
        for divisor in self.variables[0].divisors:
            found += [f for f, _ in divisor.factor()[1] if f not in found]
        return found

    def is_defined_at(self, values: Sequence[Any]) -> bool:
        return all(evaluated(f, values) != 0 for f in self.poles)

    def member(self, values: Sequence[Any]) -> Algebra:
        def at(A: Radicals) -> Any:
            numbers = [simplest(t.at(values)) if isinstance(t, Parametric) else t for t in A.values]
            found = Radicals(numbers, A.index)
            return found.rational() or found

        return with_roots(at(self.table), None if self.gram is None else at(self.gram))

    def cleared(self, A: Radicals) -> tuple[Polynomials, fmpq_mpoly]:
        """A times the common denominator of its entries, and that denominator."""
        common = self.one
        for t in A.values:
            if isinstance(t, Parametric):
                common = common * t.bottom / common.gcd(t.bottom)

        def polynomial(t: Any) -> fmpq_mpoly:
            if isinstance(t, Parametric):
                return t.top * (common / t.bottom)
            return common * linear.as_fmpq(t)

        return np.fromiter(map(polynomial, A.values), object, len(A.values))[A.index], common
