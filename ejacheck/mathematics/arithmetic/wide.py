"""Real roots of rational polynomials, as FLINT's balls of any size, and their way to floats."""

from fractions import Fraction
from math import isinf

from flint import arb, ctx, fmpq_poly

from ejacheck.errors import FloatRangeError, NotEuclideanError
from ejacheck.mathematics.arithmetic import linear
from ejacheck.mathematics.arithmetic.exact import Scalar
from ejacheck.mathematics.arithmetic.fields import complex_roots

ORDINARY = 300  # bits of exponent; the product of three such numbers is still a float


def real_roots(f: fmpq_poly) -> list[Fraction | arb]:
    """The roots in descending order: rational ones exactly, the others to 64 bits."""
    roots: list[Fraction | arb] = []
    with ctx.workprec(64):
        for g, multiplicity in f.factor()[1]:
            if g.degree() == 1:
                roots += [linear.fraction(-g[0] / g[1])] * multiplicity
                continue
            isolated = complex_roots(g)
            if any(z.imag != 0 for z in isolated):
                raise NotEuclideanError("the element has eigenvalues that are not real")
            roots += [z.real for z in isolated] * multiplicity
    return sorted(roots, key=_exact_middle, reverse=True)


def real_root(f: fmpq_poly, index: int) -> Fraction | arb:
    """Of an irreducible f, from the least up."""
    if f.degree() == 1:
        return linear.fraction(-f[0] / f[1])
    with ctx.workprec(64):
        return complex_roots(f)[index].real


def _exact_middle(t: Fraction | arb) -> Fraction:
    if isinstance(t, Fraction):
        return t
    mantissa, shift = t.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(shift)


def ball(t: Fraction | arb) -> arb:
    return t if isinstance(t, arb) else arb(linear.as_fmpq(t))


def exponent(t: arb) -> int:
    """The k with 2ᵏ⁻¹ ≤ |t| < 2ᵏ, and 0 for 0."""
    mantissa, shift = t.mid().man_exp()
    return int(mantissa).bit_length() + int(shift)


def to_float(t: arb, what: str = "the answer") -> float:
    """Never an infinity or a 0 that stands for another number."""
    value = float(t.mid())
    if isinf(value) or (value == 0 and t.mid() != 0):
        raise FloatRangeError(f"{what} is about {digits(t, 3)}, which no float can hold")
    return value


def as_scalar(t: Fraction | arb, what: str = "an eigenvalue") -> Scalar:
    return t if isinstance(t, Fraction) else to_float(t, what)


def digits(t: arb, count: int = 12) -> str:
    return str(t.mid().str(count, radius=False))
