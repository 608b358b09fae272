"""How far floats can be trusted, judged by how they were stored or printed."""

from decimal import Decimal
from math import ceil, floor, log10
from typing import NamedTuple

import numpy as np

from ejacheck.mathematics.arithmetic.exact import Array, Exact, Floats, Mask, floats

EPSILON = float(np.finfo(float).eps)
DOUBLE, SINGLE = 1e-10, 4e-7  # each leaves room for the arithmetic that made the table
RESIDUE = 2e-14  # what cancellation in float64 leaves of a zero: a hundred roundings
GIVEN = "given"  # the source of a precision that the user has stated
DIGITS = range(6, 13)  # fewer digits than these are taken as meant, not as rounded
ROUND_BITS = 16  # and so are floats as short as this, such as 0.5
COARSEST = 1e-2  # a last digit that is worth more than this says nothing about rounding
FINEST = 1e-14  # floats can show no more
HALF_BITS = 11  # of half precision
SAMPLE = 10_000  # entries whose digits are counted


class Precision(NamedTuple):
    """An entry may be off by `absolute`, plus `relative` times the largest entry of the table
    whose basis vectors are scaled to about the same length.

    `lengths` are those of the basis vectors, where more than the table is known of them.
    """

    relative: float
    absolute: float
    source: str
    lengths: tuple[float, ...] | None = None

    @property
    def residue(self) -> float:
        """What the arithmetic behind these floats leaves of a zero, beside terms of size 1."""
        return SINGLE if self.relative >= SINGLE and self.source != GIVEN else RESIDUE


FLOAT64 = Precision(DOUBLE, 0.0, "float64")
FLOAT32 = Precision(SINGLE, 0.0, "float32")


def fits_bits(values: Floats, bits: int) -> bool:
    return bool((np.frexp(values)[0] * 2**bits % 1 == 0).all())


def has_residues(values: Floats) -> bool:
    """Whether an entry is so small beside the largest that it may be left by rounding."""
    return bool(_residues(abs(values), 0.0).any())


def _residues(x: Floats, least: float) -> Mask:
    largest = x.max(initial=0)
    whole = (x >= 1) & (largest < 2**40)
    return np.asarray((x > least * largest) & (x < 2**-20 * largest) & ~whole)


def precision_of(values: Floats) -> Precision:
    x = np.unique(abs(values[values != 0][:: values.size // 100_000 + 1]))
    x = x[(x > 1e-200) & (x < 1e200)]
    if fits_bits(x, ROUND_BITS):
        if _residues(x, DOUBLE).any():  # such as 2⁻²⁴, which is short, but is left by float32
            return FLOAT32
        return FLOAT64
    if fits_bits(x, 24):
        return FLOAT32
    # Big numbers have no digits left to show where they were cut off.
    decimals = next((d for d in range(17) if _ends_at(x[x < 100], 10.0**d)), 0)
    leading = 10.0 ** -np.floor(np.log10(x))
    digits = next((d for d in range(1, DIGITS.stop) if _ends_at(x, leading * 10.0 ** (d - 1))), 0)
    # `%f` and `%g` cannot always be told apart, so whatever the decimals allow is always allowed.
    absolute = 10.0**-decimals if decimals >= DIGITS.start else 0.0
    whole_digits = np.floor(np.log10(x[-1])) + 1
    decimals_explain_it = decimals in DIGITS and digits >= decimals + whole_digits
    if digits in DIGITS and not decimals_explain_it:
        # float32 prints with up to 9 digits, of which 7 are good.
        relative = max(10.0 ** (1 - digits) / 2, SINGLE if digits <= 9 else DOUBLE)
        return Precision(relative, absolute, f"{digits} significant digits")
    return Precision(DOUBLE, absolute, f"{decimals} decimals" if decimals in DIGITS else "float64")


def storage_error(values: Floats) -> float:
    """The relative error of the type that they were stored in, however few digits they show."""
    return SINGLE if precision_of(values) == FLOAT32 else DOUBLE


def printed_precision(values: Floats) -> Precision | None:
    """The precision of floats that were rounded in print, and None for any others.

    Numbers such as 1e-7 have many decimals, but too few digits to show any rounding.

    >>> printed_precision(np.array([0.5, 0.866025])).source, printed_precision(np.array([1, 1e-7]))
    ('6 decimals', None)
    """
    precision = precision_of(values)
    if precision.source.startswith("float"):
        return None
    x = abs(values[(abs(values) > 1e-200) & (values % 1 != 0)])
    are_short = not len(x) or _ends_at(x, 10.0 ** (2 - np.floor(np.log10(x))))
    return None if are_short else precision


def _ends_at(x: Floats, scale: float | Floats) -> bool:
    shifted = x * scale
    return len(x) > 0 and bool((abs(shifted - np.rint(shifted)) <= 1e-15 * shifted).all())


# Numbers that look as if they were cut short: to a few decimals, or to half precision


def printed_tolerance(values: Array) -> float | None:
    """The last digit's worth over the largest entry, if these may be rounded numbers.

    >>> printed_tolerance(np.array([1, 0.5, 0.3536])), printed_tolerance(np.array([1, 0.5]))
    (0.0001, None)
    """
    if isinstance(values, Exact) and not _is_decimal(values):
        return None
    x = np.unique(abs(floats(values)))
    fractional = x[x % 1 != 0][:: len(x) // SAMPLE + 1]
    if not len(fractional):
        return None
    step = _last_digit([Decimal(repr(t)).normalize() for t in fractional.tolist()])
    if fits_bits(x, HALF_BITS) and not fits_bits(x, HALF_BITS - 4):
        step = max(step, x[-1] * 2.0 ** (1 - HALF_BITS))
    tolerance = _rounded_up(max(step / x[-1], FINEST))
    return tolerance if tolerance <= COARSEST else None


def _is_decimal(values: Exact) -> bool:
    """Whether every entry is a decimal that ends, of a size that floats can hold."""
    den = values.reduced().den
    return pow(10, den.bit_length(), den) == 0 and abs(values.bits - values.den.bit_length()) < 150


def _last_digit(numbers: list[Decimal]) -> float:
    """Among those with the most digits, so that it serves for `%f` and for `%g`."""
    most = max(len(t.as_tuple().digits) for t in numbers)
    return 10.0 ** max(t.adjusted() + 1 - most for t in numbers if len(t.as_tuple().digits) == most)


def _rounded_up(t: float) -> float:
    exponent = floor(log10(t))
    return float(f"{ceil(t / 10.0**exponent - 1e-9)}e{exponent}")
