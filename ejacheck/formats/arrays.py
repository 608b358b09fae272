"""Algebras from named arrays, which is what the binary forms hold."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ejacheck.algebra.algebra import Algebra
from ejacheck.arithmetic.exact import Array, Exact, equal, integers
from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.formats.limits import require_basis, require_dim, require_entries
from ejacheck.formats.matrices import spanned
from ejacheck.formats.reading import Reading, at, quoted, subscripted
from ejacheck.formats.values import complex_values, real_values


class Stored(NamedTuple):
    """An array whose shape is known before its entries are read."""

    shape: tuple[int, ...]
    fetch: Callable[[], NDArray[Any]]
    listed: bool = True  # false if a stack of matrices may run along the last axis, as in MATLAB


@contextmanager
def unpacking(form: str) -> Iterator[None]:
    """Around another library's reader, which may raise anything at a damaged file."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (EjacheckError, MemoryError):
        raise
    except Exception as error:
        cause = str(error).partition("\n")[0][:80] or type(error).__name__
        raise EjacheckError(f"the {form} data is damaged or cut off ({cause})") from None


def from_arrays(arrays: Mapping[str, Stored], reading: Reading) -> Algebra:
    name = _chosen(arrays, reading)
    if name == "basis":
        V = _basis(arrays[name], reading)
    else:
        n = max(arrays[name].shape, default=0)
        _require_shape(name, arrays[name], (n, n, n))
        with at(name):
            require_dim(n, reading.max_dim)
        V = Algebra(reading.oriented(_real(name, arrays[name], reading)))
    if "gram" in arrays:
        _require_shape("gram", arrays["gram"], (V.dim, V.dim))
        V.given_form = _real("gram", arrays["gram"], reading)
    if unused := [other for other in arrays if other not in (name, "gram")]:
        reading.assume(f"Other arrays were ignored: {_listing(unused)}.")
    return V


def _listing(names: list[str]) -> str:
    shown = ", ".join(map(quoted, names[:6]))
    return f"{shown}, ..." if len(names) > 6 else shown


def _chosen(arrays: Mapping[str, Stored], reading: Reading) -> str:
    for name in ("table", "basis"):
        if name in arrays:
            return name
    cubes = [name for name, stored in arrays.items() if len(stored.shape) == 3]
    if len(cubes) != 1:
        found = _listing(list(arrays)) or "nothing"
        raise EjacheckError(f'name one array "table" or "basis"; the file holds {found}')
    reading.assume(f"The table is {quoted(cubes[0])}, the only array with three axes.")
    return cubes[0]


def _require_shape(name: str, stored: Stored, shape: tuple[int, ...]) -> None:
    if stored.shape != shape:
        needed = "n×n×n" if len(shape) == 3 else str(shape)
        stack = len(stored.shape) == 3 and len(set(stored.shape)) == 2
        hint = '; a stack of matrices goes in a .npz or .mat file as "basis"' if stack else ""
        raise EjacheckError(f"{name}: found shape {stored.shape}, where {needed} is needed{hint}")


def _fetched(name: str, stored: Stored) -> NDArray[Any]:
    with at(name):
        values = stored.fetch()
        if values.dtype.kind not in "biufcU":
            raise EjacheckError(f"found entries of type {values.dtype}, where numbers are needed")
    if values.dtype.kind in "fc":
        with np.errstate(all="ignore"):
            values = values.astype(float if values.dtype.kind == "f" else complex)
        not_finite = np.flatnonzero(~np.isfinite(values))
        if len(not_finite):
            k = int(not_finite[0])
            place = subscripted(name, values.shape, k)
            raise EjacheckError(f"{place}: {values.flat[k]} is not a finite number")
    return values


def _real(name: str, stored: Stored, reading: Reading) -> Array:
    values, place = _fetched(name, stored), partial(subscripted, name, stored.shape)
    if values.dtype.kind == "U":
        return real_values(values.ravel().tolist(), place, reading).reshape(*values.shape)
    if values.dtype.kind == "c" and values.imag.any():
        k = int(np.flatnonzero(values.imag)[0])
        cause = f"{values.flat[k]} is complex, which only a basis matrix may be"
        raise EjacheckError(f"{place(k)}: {cause}")
    return _numbers(values.real)


def _numbers(values: NDArray[Any]) -> Array:
    if values.dtype.kind == "f":
        return values
    extremes = integers([int(values.min(initial=0)), int(values.max(initial=0))])
    return Exact(values.astype(extremes.dtype))


def _basis(stored: Stored, reading: Reading) -> Algebra:
    shape = stored.shape
    if len(shape) != 3 or shape[1] not in (shape[0], shape[2]):
        raise EjacheckError(f"basis: found shape {shape}, where square matrices are needed")
    last = shape[1] != shape[2]
    with at("basis"):
        require_basis(shape[2 if last else 0], shape[1], reading.max_dim)
        require_entries(prod(shape), reading.max_dim)
    values = _fetched("basis", stored)
    if values.dtype.kind == "U":
        place = partial(subscripted, "basis", shape)
        both = complex_values(values.ravel().tolist(), place, reading)
        parts = [both[:, k].reshape(*shape) for k in (0, 1)]
    else:
        parts = [_numbers(values.real), _numbers(values.imag)]

    def along(axis: int) -> Algebra:
        real, imaginary = (X.transpose(2, 0, 1) if axis else X for X in parts)
        return spanned(real, imaginary, reading)

    if len(set(shape)) == 1 and not stored.listed:
        return _along_either(along, reading)
    if last:
        reading.assume("The matrices are stacked along the last axis.")
    return along(2 if last else 0)


def _along_either(along: Callable[[int], Algebra], reading: Reading) -> Algebra:
    """A cube holds n matrices of order n along either axis, but seldom two bases."""
    found, errors = {}, []
    for axis, name in ((2, "last"), (0, "first")):
        try:
            found[name] = along(axis)
        except TooLargeError:
            raise
        except EjacheckError as error:
            errors.append(error)
    if not found:
        raise errors[0]
    (name, V), *others = found.items()
    if any(not equal(V.constants, W.constants) for _, W in others):
        raise EjacheckError(
            "basis: the matrices may be stacked along the first axis or the last; "
            "save them as a cell array"
        )
    reading.assume(f"The matrices are stacked along the {name} axis.")
    return V
