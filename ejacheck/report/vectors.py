"""Laws as test vectors, for programs in other languages."""

import json
from collections.abc import Iterator
from math import inf

import numpy as np

from ejacheck.arithmetic.conversion import plain
from ejacheck.arithmetic.exact import identity
from ejacheck.engine.answers import Expectation, expectation
from ejacheck.engine.examples import example
from ejacheck.engine.scope import Scope
from ejacheck.harness.law import Law
from ejacheck.harness.view import Setting
from ejacheck.layouts.codecs import as_components
from ejacheck.layouts.conventions import Conventions
from ejacheck.values.element import ELEMENT
from ejacheck.values.matrix import HERMITIAN

FORMAT = 1


def vectors(
    conventions: Conventions, scope: Scope, seed: int, indices: range, laws: list[Law]
) -> Iterator[str]:
    """One line of JSON for each example and each law with an answer that speaks of it."""
    for index in indices:
        drawn = example(scope, seed, index)
        setting = Setting(conventions, drawn.algebra)
        about = {"format": FORMAT, "seed": seed, "example": index, **_algebra(setting)}
        for law in laws:
            inputs = law.inputs_of(drawn)
            if inputs is not None and (found := expectation(setting, law, inputs)):
                line = {**about, "law": law.name, **_call(setting, found)}
                yield json.dumps(line, allow_nan=False)


def _algebra(setting: Setting) -> dict[str, object]:
    V, conventions = setting.encoding.codec.algebra, setting.encoding.conventions
    if conventions.any_basis:
        return {"layout": "table", "table": _floats(V.constants), "gram": _floats(V.form)}
    return {"layout": conventions.layout_name, "blocks": [vars(block) for block in V.blocks]}


def _call(setting: Setting, found: Expectation) -> dict[str, object]:
    kind, tolerance = found.operation.returns, found.tolerance
    expected = found.expected if kind.comparison == "exact" else _floats(found.expected)
    if kind in (ELEMENT, HERMITIAN):
        tolerance = np.multiply(tolerance, _gain(setting)).tolist()
    return {
        "operation": found.operation.name,
        "inputs": {name: _floats(value) for name, value in found.given.items()},
        "expected": None if expected == inf else expected,
        "tolerance": tolerance,
        "compare": kind.comparison,
    }


def _gain(setting: Setting) -> float:
    """A bound on how much an error in orthonormal coordinates grows in the layout's."""
    if not setting.encoding.conventions.any_basis:
        return 2.0
    R = setting.known.orthonormal(setting.algebra.to_origin(identity(setting.algebra.dim)))
    return float(np.linalg.norm(np.linalg.inv(R), inf))


def _floats(value: object) -> object:
    numbers = np.asarray(plain(value))
    return np.asarray(
        as_components(numbers) if np.iscomplexobj(numbers) else numbers, float
    ).tolist()
