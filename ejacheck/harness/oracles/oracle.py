"""What every oracle knows of its algebra, and what follows from that."""

from abc import ABC, abstractmethod
from math import hypot, inf

import numpy as np

from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import Array, Floats, Scalar, floats


class Oracle(ABC):
    algebra: Algebra

    @property
    @abstractmethod
    def unit(self) -> Element: ...

    @property
    @abstractmethod
    def rank(self) -> int: ...

    @property
    @abstractmethod
    def factors(self) -> tuple[str, ...]:
        """The names of the simple factors, in alphabetical order."""

    @abstractmethod
    def product(self, x: Element, y: Element) -> Element: ...

    @abstractmethod
    def inner(self, x: Element, y: Element) -> Scalar: ...

    @abstractmethod
    def gradient(self, x: Element) -> Element:
        """The g with ⟨g, y⟩ = tr(x∘y) for all y."""

    @abstractmethod
    def orthonormal(self, x: Array) -> Floats:
        """The coordinates of x, or of each column of x, in an orthonormal basis."""

    @abstractmethod
    def charpoly(self, x: Element) -> list[Scalar]: ...

    @abstractmethod
    def eigenvalues(self, x: Element) -> Floats:
        """Numerical, and ascending."""

    @abstractmethod
    def peirce_dimensions(self, x: Element) -> dict[tuple[int, int], int]:
        """dim V_ij for the frame that x was built on."""

    def products(self, xs: Floats, ys: Floats) -> Floats:
        """Row by row."""
        rows = (self.product(Element(x), Element(y)) for x, y in zip(xs, ys, strict=True))
        return np.array([floats(row.coordinates) for row in rows])

    def quadratic(self, x: Element, y: Element) -> Element:
        times = self.product
        return 2 * times(x, times(x, y)) - times(times(x, x), y)

    def triple(self, x: Element, y: Element, z: Element) -> Element:
        times = self.product
        return times(times(x, y), z) + times(times(z, y), x) - times(times(x, z), y)

    def size(self, x: Element) -> float:
        """The length of x's orthonormal coordinates: the scale of the rounding in x."""
        entries = self.orthonormal(x.coordinates)
        if len(entries) < 200:
            return hypot(*entries.tolist())
        largest = float(abs(entries).max())  # `hypot` is safe from overflow too, but slow
        return largest * float(np.linalg.norm(entries / largest)) if 0 < largest < inf else largest

    def magnitude(self, x: Element) -> float:
        """How much larger multiplying by x can make an element, and so its rounding errors.

        That is its greatest eigenvalue. For a small x, the `size` is little more and always known.
        """
        return x.greatest if x.compact else self.size(x)

    def radius(self, x: Element) -> float:
        """The greatest absolute value of an eigenvalue."""
        return x.greatest if x.eigenvalues else float(abs(self.eigenvalues(x)).max(initial=0))

    def norm(self, x: Element) -> float:
        """√⟨x, x⟩, safe from overflow."""
        size = self.size(x)
        if size == 0:
            return 0.0
        y = (1 / size) * x
        return size * float(np.sqrt(float(self.inner(y, y))))
