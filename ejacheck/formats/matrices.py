"""The algebra that a file's basis of matrices spans."""

from dataclasses import dataclass
from fractions import Fraction
from numbers import Complex

import numpy as np
from numpy.typing import NDArray

from ejacheck.algebra.algebra import Algebra
from ejacheck.arithmetic.exact import Array, Exact, floats
from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.formats.reading import Reading, at


@Complex.register
@dataclass(frozen=True)
class _Gaussian:
    """A complex number with rational parts, which Python's own would round."""

    real: Fraction
    imag: Fraction


def spanned(real: Array, imaginary: Array, reading: Reading) -> Algebra:
    """The span of the matrices real[k] + i·imaginary[k], under (XY + YX)/2."""
    if reading.axes != "ijk":
        raise EjacheckError("a basis of matrices has no axes to reorder; leave out --axes")
    if len(real) and not real.shape[1]:
        raise EjacheckError("basis: the matrices are empty")
    reading.assume("The product of two matrices is (XY + YX)/2.")
    with at("basis"):
        try:
            with np.errstate(all="raise", under="ignore"):
                return Algebra.from_basis(list(_joined(real, imaginary)))
        except (ArithmeticError, np.linalg.LinAlgError):
            raise TooLargeError("the entries are too large or too small for floats") from None


def _joined(real: Array, imaginary: Array) -> NDArray[np.object_ | np.complexfloating]:
    if isinstance(real, Exact) and isinstance(imaginary, Exact):
        entries = map(_Gaussian, real.fractions(), imaginary.fractions())
        return np.fromiter(entries, object, real.num.size).reshape(real.shape)
    return floats(real) + 1j * floats(imaginary)
