"""A kind of value says how to encode, read, compare, save and show the values of that kind."""

import reprlib
from typing import Any, Generic, TypeVar

from ejacheck.algebra.algebra import Algebra
from ejacheck.arithmetic.conversion import literal
from ejacheck.arithmetic.exact import Floats
from ejacheck.arithmetic.printing import numerals
from ejacheck.oracles.oracle import Oracle
from ejacheck.values.encoding import Encoding

T = TypeVar("T")


class BadResult(Exception):
    """A library returned something that is not of the kind. The message says what it did."""

    @classmethod
    def instead_of(cls, wanted: str, result: object) -> "BadResult":
        return cls(f"returned {reprlib.repr(result)} ({type(result).__name__}), not {wanted}")


class Kind(Generic[T]):
    """As it stands, this is the kind of plain, discrete values, which must simply be equal."""

    comparison = "exact"  # as test vectors name it

    def encode(self, value: T, encoding: Encoding) -> object:
        """A fresh copy, as the library takes it."""
        return self.written(value, encoding)

    def written(self, value: T, encoding: Encoding) -> object:
        """The value in the library's layout, with all its digits."""
        return value

    def read(self, result: Any, encoding: Encoding) -> T:
        """What the library returned, as a value of ours. Raises `BadResult` if it is none."""
        value: T = result
        return value

    def is_exact(self, value: T) -> bool:
        return True

    def equal(self, got: T, expected: T) -> bool:
        return got == expected

    def errors(self, got: T, expected: T, known: Oracle) -> Floats | None:
        """How far each entry is off; None if the values can only be equal or not."""
        return None

    def size(self, value: T, known: Oracle) -> float:
        """The size that must stay within the range of floats; 0 if there is none."""
        return 0.0

    def to_json(self, value: T) -> object:
        return literal(value)

    def from_json(self, data: Any, name: str, V: Algebra) -> T:
        """The inverse of `to_json`, for the input called `name` of a case on V."""
        value: T = data
        return value

    def text(self, value: T, given: object) -> str:
        """An input in words. `given` is what the library got, if that is known."""
        return numerals(value if given is None else given, digits=17)


DISCRETE: Kind[object] = Kind()
