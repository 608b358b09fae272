"""Reading what a library returns. Anything of the wrong shape or type is its failure."""

import numbers
import reprlib
from math import inf
from typing import Any

import numpy as np

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.blocks import Factor
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.conversion import array, number
from ejacheck.arithmetic.exact import Array, Exact, floats
from ejacheck.errors import EjacheckError
from ejacheck.layouts.codecs import Codec, MatrixCodec, as_components


class BadResult(Exception):
    """`args[0]` says what is wrong with the result."""


class Reader:
    """Has one method for each kind of result in `OPERATIONS`.

    `stray` collects what a result holds beyond the thing it stands for, such as the part of a
    matrix that is not Hermitian. It is held to the same tolerance as the result.
    """

    def __init__(self, codec: Codec, V: Algebra) -> None:
        self.codec, self._V = codec, V
        self.stray = self.frame_stray = 0.0

    def element(self, value: Any, codec: Codec | None = None) -> Element:
        codec = codec or self.codec
        if isinstance(codec, MatrixCodec) and (value is not None) and not isinstance(value, str):
            value = self._components(value, codec)
        x, stray = codec.decode(self._array(value, codec.shape))
        self.stray = max(self.stray, stray)
        return Element(x)

    def matrix(self, value: Any) -> Element:
        return self.element(value, MatrixCodec(self._V))

    def number(self, value: Any) -> Any:
        if isinstance(value, np.ndarray) and value.shape == ():
            value = value.item()
        if isinstance(value, float | np.floating) and np.isnan(value):
            raise BadResult("returned NaN")
        try:
            return number(self._real(value) if not isinstance(value, str) else None)
        except EjacheckError:
            raise BadResult(f"returned {_described(value)}, not a finite real number") from None

    def step(self, value: Any) -> Any:
        infinite = isinstance(value, float | np.floating | np.ndarray) and np.array_equal(
            value, inf
        )
        return inf if infinite else self.number(value)

    def integer(self, value: Any) -> int:
        if not isinstance(value, numbers.Integral) or isinstance(value, bool):
            raise BadResult(f"returned {_described(value)}, not an integer")
        return int(value)

    def boolean(self, value: Any) -> bool:
        if not (isinstance(value, numbers.Integral | np.bool_) and value in (0, 1)):
            raise BadResult(f"returned {_described(value)}, not True or False")
        return bool(value)

    def polynomial(self, value: Any) -> list[Any]:
        if isinstance(value, list | tuple):  # keeps exact entries exact beside floats
            return [self.number(entry) for entry in value]
        values = self._array(self._real(value), None)
        return list(values) if isinstance(values, Exact) else list(values.tolist())

    def eigenvalues(self, value: Any) -> list[Any]:
        return sorted(self.polynomial(value))

    def decomposition(self, value: Any) -> tuple[list[Any], list[Element]]:
        try:
            values, frame = value
            members = list(frame)
        except (TypeError, ValueError):
            raise BadResult(f"returned {_described(value)}, not (eigenvalues, frame)") from None
        eigenvalues = self.polynomial(values)
        if len(eigenvalues) != len(members):
            raise BadResult(
                f"returned {len(eigenvalues)} eigenvalues and {len(members)} idempotents"
            )
        stray, elements = self.stray, [self.element(c) for c in members]
        self.frame_stray, self.stray = self.stray, stray
        return eigenvalues, elements

    def operator(self, value: Any) -> Any:
        return self._array(value, self.codec.shape * 2)

    def spaces(self, value: Any) -> dict[Any, Any]:
        if not isinstance(value, dict):
            raise BadResult(f"returned {_described(value)}, not a dict of bases")
        return {key: [self.element(row) for row in rows] for key, rows in value.items()}

    def polynomials(self, value: Any) -> Any:
        if not (callable(value) and hasattr(value, "rank")):
            raise BadResult(f"returned {_described(value)}, which cannot be evaluated")
        return value

    def verdict(self, value: Any) -> Any:
        if not all(hasattr(value, name) for name in ("euclidean", "axioms", "radical")):
            raise BadResult(f"returned {_described(value)}, not a verdict")
        return value

    def factors(self, value: Any) -> tuple[str, ...]:
        try:
            return tuple(f.name for f in sorted(Factor(f.rank, f.dim) for f in value))
        except (TypeError, AttributeError, KeyError):
            raise BadResult(f"returned {_described(value)}, not a list of factors") from None

    def _real(self, value: Any) -> Any:
        if isinstance(value, complex | np.complexfloating | np.ndarray) and np.iscomplexobj(value):
            if not np.isfinite(value).all():
                raise BadResult("returned NaN or infinity")
            self.stray = max(self.stray, float(np.abs(value.imag).max(initial=0)))
            return value.real
        return value

    def _components(self, value: Any, codec: MatrixCodec) -> Any:
        if not codec.is_complex:
            return self._real(value)
        try:
            X = np.asarray(floats(value) if isinstance(value, Exact) else value, dtype=complex)
        except (TypeError, ValueError):
            raise BadResult(f"returned {_described(value)}, not a complex matrix") from None
        if X.shape != codec.shape[:2]:
            raise BadResult(f"returned shape {X.shape}, not {codec.shape[:2]}")
        return as_components(X)

    def _array(self, value: Any, shape: tuple[int, ...] | None) -> Array:
        if (
            isinstance(value, np.ndarray)
            and value.dtype.kind == "f"
            and not np.isfinite(value).all()
        ):
            raise BadResult("returned NaN" if np.isnan(value).any() else "returned infinity")
        try:
            values = array(value, "the result")
        except EjacheckError:
            raise BadResult(f"returned {_described(value)}, not finite real numbers") from None
        if values.shape != shape if shape else len(values.shape) != 1:
            raise BadResult(f"returned shape {values.shape}, not {shape or 'a list'}")
        return values


def _described(value: Any) -> str:
    return f"{reprlib.repr(value)} ({type(value).__name__})"
