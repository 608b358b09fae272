"""The answers for a user's own table, which has no recipe.

They are ejacheck's answers in the table's own basis, which every other basis must repeat.
"""

from functools import cached_property
from itertools import combinations_with_replacement

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import Array, Floats, Scalar, floats
from ejacheck.oracles.oracle import Oracle
from ejacheck.theory.elements import algebraic, cone
from ejacheck.theory.tables.euclidean import model
from ejacheck.theory.tables.verdict import classify


class TableOracle(Oracle):
    def __init__(self, V: Algebra) -> None:
        self.algebra = V

    @cached_property
    def unit(self) -> Element:
        return Element(self.algebra.one)

    @cached_property
    def rank(self) -> int:
        return algebraic.rank(self.algebra)

    @cached_property
    def factors(self) -> tuple[str, ...]:
        return tuple(sorted(factor.name for factor in classify(self.algebra)))

    def product(self, x: Element, y: Element) -> Element:
        return Element(self.algebra.mul(x.coordinates, y.coordinates))

    def inner(self, x: Element, y: Element) -> Scalar:
        return algebraic.inner(self.algebra, x.coordinates, y.coordinates)

    def gradient(self, x: Element) -> Element:
        return self.product(Element(cone.trace_scale(self.algebra)), x)

    def orthonormal(self, x: Array) -> Floats:
        return model(self.algebra).into(x)

    def charpoly(self, x: Element) -> list[Scalar]:
        return algebraic.charpoly(self.algebra, x.coordinates)

    def eigenvalues(self, x: Element) -> Floats:
        return algebraic.numerical_spectrum(self.algebra, floats(x.coordinates))[0][::-1]

    def peirce_dimensions(self, x: Element) -> dict[tuple[int, int], int]:
        L = [floats(self.algebra.L(c)) for c in floats(x.idempotents)]
        pairs = combinations_with_replacement(range(self.rank), 2)
        return {(i, j): 1 if i == j else round(4 * (L[i] * L[j].T).sum()) for i, j in pairs}
