"""Matrices: one block as users hold it, and arrays of real numbers such as L(x)."""

from typing import Any

import numpy as np

from ejacheck.formats.layouts.codecs import MatrixCodec
from ejacheck.formats.layouts.layout import Entries
from ejacheck.harness.errors import BadResult
from ejacheck.harness.oracles.oracle import Oracle
from ejacheck.harness.values.encoding import Encoding
from ejacheck.harness.values.kind import Kind
from ejacheck.harness.values.reading import in_numpy, read_array, real_part
from ejacheck.harness.values.wire import as_array, is_complex_block
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.hermitian import as_components, from_components
from ejacheck.mathematics.arithmetic.conversion import array
from ejacheck.mathematics.arithmetic.exact import Array, Exact, Floats, equal, floats, rational


class ArrayKind(Kind[Array]):
    """Real numbers in any shape, compared entry by entry."""

    comparison = "absolute"

    def encode(self, value: Array, encoding: Encoding) -> object:
        return encoding.in_numbers(value)

    def read(self, result: Any, encoding: Encoding) -> Array:
        return read_array(result, np.shape(result))

    def is_exact(self, value: Array) -> bool:
        return isinstance(value, Exact)

    def equal(self, got: Array, expected: Array) -> bool:
        return equal(got, expected)

    def errors(self, got: Array, expected: Array, known: Oracle) -> Floats | None:
        return abs(floats(got) - floats(expected)) if got.shape == expected.shape else None

    def size(self, value: Array, known: Oracle) -> float:
        return float(abs(floats(value)).max(initial=0))

    def from_json(self, data: Any, name: str, V: Algebra) -> Array:
        return array(data, name)


class OperatorKind(ArrayKind):
    """A linear map of the algebra, in the library's basis."""

    def read(self, result: Any, encoding: Encoding) -> Array:
        return read_array(in_numpy(result, encoding), encoding.codec.shape * 2)


class HermitianKind(ArrayKind):
    """The algebra's one block. Laws hold it in the shape (m, m, d), for entries of d components."""

    in_layout = True

    def from_wire(self, answer: Any, V: Algebra, as_matrices: bool) -> object:
        return as_array(answer, is_complex_block(V)) if isinstance(answer, list) else answer

    def encode(self, value: Array, encoding: Encoding) -> object:
        return encoding.in_floats(self.written(value, encoding))

    def written(self, value: Array, encoding: Encoding) -> Entries:
        return from_components(floats(value))

    def read(self, result: Any, encoding: Encoding) -> Array:
        X = read_components(result, MatrixCodec(encoding.algebra), encoding)
        return X.reshape(len(X), len(X), -1) if len(X.shape) > 1 else X


class JordanFormKind(Kind[tuple[Exact, Exact]]):
    """A form and its basis, both rational."""

    def read(self, result: Any, encoding: Encoding) -> tuple[Exact, Exact]:
        form, basis = result
        return rational(ARRAY.read(form, encoding)), rational(read_array(basis, np.shape(form)))


def read_components(result: Any, codec: MatrixCodec, encoding: Encoding) -> Array:
    """One block as real numbers, in the shape `codec.shape`."""
    result = in_numpy(result, encoding)
    if result is None or isinstance(result, str):
        raise BadResult.instead_of("finite real numbers", result)
    if not codec.is_complex:
        return read_array(real_part(result, encoding), codec.shape)
    try:
        X = np.asarray(floats(result) if isinstance(result, Exact) else result, dtype=complex)
    except (TypeError, ValueError):
        raise BadResult.instead_of("a complex matrix", result) from None
    if X.shape != codec.shape[:2]:
        raise BadResult(f"returned shape {X.shape}, not {codec.shape[:2]}")
    return read_array(as_components(X), codec.shape)


ARRAY, OPERATOR, HERMITIAN = ArrayKind(), OperatorKind(), HermitianKind()
JORDAN_FORM = JordanFormKind()
