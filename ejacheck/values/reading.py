"""Reading the numbers and arrays that results are made of."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np

from ejacheck.arithmetic.conversion import array, number
from ejacheck.arithmetic.exact import Array, Exact, Scalar
from ejacheck.errors import EjacheckError
from ejacheck.values.encoding import Encoding
from ejacheck.values.kind import BadResult

LARGEST_FLOAT = int(np.finfo(float).max)


def real_part(result: Any, encoding: Encoding) -> Any:
    """A complex number or array without its imaginary part, which counts as stray."""
    if isinstance(result, complex | np.complexfloating | np.ndarray) and np.iscomplexobj(result):
        if not np.isfinite(result).all():
            raise BadResult("returned NaN or infinity")
        encoding.note_stray(float(np.abs(result.imag).max(initial=0)))
        return result.real
    return result


def read_number(result: Any, encoding: Encoding) -> Scalar:
    if isinstance(result, np.ndarray) and result.shape == ():
        result = result.item()
    if isinstance(result, float | np.floating) and np.isnan(result):
        raise BadResult("returned NaN")
    try:
        return number(None if isinstance(result, str) else real_part(result, encoding))
    except EjacheckError:
        raise BadResult.instead_of("a finite real number", result) from None


def read_array(result: Any, shape: tuple[int, ...] | None) -> Array:
    """An array of this shape or, with none, a list of any length."""
    if isinstance(result, np.ndarray) and result.dtype.kind == "f":
        if np.isnan(result).any():
            raise BadResult("returned NaN")
        if np.isinf(result).any():
            raise BadResult("returned infinity")
    try:
        values = array(result, "the result")
    except EjacheckError:
        raise BadResult.instead_of("finite real numbers", result) from None
    if shape is None and len(values.shape) != 1:
        raise BadResult(f"returned shape {values.shape}, not a list")
    if shape is not None and values.shape != shape:
        raise BadResult(f"returned shape {values.shape}, not {shape}")
    return values


def read_items(result: Iterable[Any], most: int) -> list[Any]:
    """The items of a list or a generator, which might have no end."""
    items = list(islice(result, most + 1))
    if len(items) > most:
        raise BadResult(f"returned more than {most} items")
    return items


def beyond_floats(value: object) -> bool:
    """Whether a value that was read holds an exact number that no float can."""
    if isinstance(value, Fraction):
        return abs(value.numerator) > LARGEST_FLOAT * value.denominator
    if isinstance(value, Exact):
        return value.bits > 1023 and any(map(beyond_floats, value.fractions()))
    if isinstance(value, dict):
        return any(map(beyond_floats, value.values()))
    if isinstance(value, list | tuple):
        return any(map(beyond_floats, value))
    return hasattr(value, "coordinates") and beyond_floats(value.coordinates)
