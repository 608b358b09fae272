"""Real numbers as inputs, such as an exponent or the time along a geodesic."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, floor
from typing import Any

from ejacheck.harness.oracles.oracle import Oracle
from ejacheck.harness.values.encoding import Encoding
from ejacheck.harness.values.inputs import NUMBER_CHOICES, Example, Input
from ejacheck.harness.values.number import NumberKind
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.conversion import number
from ejacheck.mathematics.arithmetic.exact import Scalar

NEARLY = 300  # of the choices, those that give a nearly round number


class RealKind(NumberKind):
    """Every library gets a Python number."""

    def from_json(self, data: Any, name: str, V: Algebra) -> Scalar:
        value = number(data)
        return data if isinstance(data, int) else float(value)

    def encode(self, value: Scalar, encoding: Encoding) -> object:
        return value if isinstance(value, int) else float(value)

    def size(self, value: Scalar, known: Oracle) -> float:
        return 0.0  # it is no factor of any product


REAL = RealKind()


@dataclass(frozen=True)
class Between(Input):
    """Often a round number or an end of the range, where code has its special cases, or nearly."""

    low: float
    high: float
    which: int = 0  # among a law's numbers
    whole: bool = False
    kind = REAL.general

    @property
    def numbers(self) -> int:
        return self.which + 1

    def make(self, example: Example) -> Scalar:
        choice, half = example.numbers[self.which], NUMBER_CHOICES // 2
        value = self._round_numbers[choice % len(self._round_numbers)]
        if choice >= half + NEARLY:
            value = float(f"{self._at((choice - half - NEARLY + 0.5) / (half - NEARLY)):.4g}")
        elif choice >= half:
            nudge = float(f"{10 ** (-1 - 13 * (choice - half) / NEARLY):.0e}")
            value += (-1) ** (choice // len(self._round_numbers)) * nudge * (abs(value) or 1)
        value = min(max(value, self.low), self.high)
        return round(value) if self.whole else value

    def plain(self, value: object) -> object:
        """Any curve from x to y is nearly a geodesic just beside its ends."""
        assert isinstance(value, int | float)
        is_special = not self.whole and 0 < abs(value - round(value)) < 0.1
        return float(f"{self._at(0.43):.2g}") if is_special else value

    def _at(self, share: float) -> float:
        """A range of several decades is covered evenly by decades."""
        if 0 < 1000 * self.low < self.high:
            return float(self.low * (self.high / self.low) ** share)
        return self.low + share * (self.high - self.low)

    @cached_property
    def _round_numbers(self) -> list[float]:
        usual = [0.0, 1.0, 2.0, -1.0, 0.5, -0.5, 3.0, -2.0, ceil(self.low), floor(self.high)]
        inside = [
            float(t) for t in usual if self.low <= t <= self.high and not (self.whole and t % 1)
        ]
        return list(dict.fromkeys([*inside, self.low, self.high]))
