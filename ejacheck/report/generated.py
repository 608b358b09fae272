"""Saved cases as a pytest module, and laws as test vectors for programs in other languages."""

import json
import re
from collections.abc import Iterator
from math import inf
from pprint import pformat
from textwrap import indent
from typing import Any

import numpy as np

from ejacheck.arithmetic.conversion import plain
from ejacheck.arithmetic.exact import identity
from ejacheck.engine.answers import Answer, Rehearsal, answer
from ejacheck.engine.cases import Case, file_name
from ejacheck.engine.examples import Scope, example
from ejacheck.laws import LAWS
from ejacheck.layouts.codecs import as_components
from ejacheck.libraries.library import Library

VECTOR_FORMAT = 1
_COMPARISONS = {
    "rank": "exact",
    "in_cone": "exact",
    "eigenvalues": "sorted",
    "max_step": "reciprocal",
}


def pytest_module(cases: list[Case], library: Library, reference: str | None) -> str:
    """Whatever came from a user or a file enters the source only through `repr`."""
    body = "\n\n".join(dict.fromkeys(_test(case, library) for case in cases))
    imports = [
        *["from fractions import Fraction"] * ("Fraction(" in body),
        *["from math import inf"] * ("= inf\n" in body),
    ]
    head = "\n".join(['"""Regression tests made by ejacheck from saved cases."""', "", *imports])
    loaded = f"library = eja.load_library({'' if reference is None else ascii(reference)})"
    return f"{head}\n{chr(10) * bool(imports)}import ejacheck as eja\n\n{loaded}\n\n\n{body}"


def _test(case: Case, library: Library) -> str:
    law, data = LAWS[case.law], case.to_json()
    name = re.sub(r"\W", "_", file_name(data).removesuffix(".json"))
    found = answer(Rehearsal(library, case.algebra), law, case.inputs) if law.direct else None
    lines = (
        _expectation(case, found)
        if found
        else [_assignment("case", data), "eja.replay(library, case)"]
    )
    return (
        f"def test_{name}():\n"
        + indent("\n".join([f'"""{law.statement}"""', *lines]), "    ")
        + "\n"
    )


def _expectation(case: Case, found: Answer) -> list[str]:
    algebra = re.sub(r"(?<![\w.])([A-Za-z_]+)(?=\(|\.from_table)", r"eja.\1", repr(case.algebra))
    arguments = ", ".join(
        ["library", f'"{found.operation}"', "V", *found.given, "returns=expected"]
    )
    tolerance = [_assignment("tolerance", found.tolerance)] if found.tolerance else []
    return [
        f"V = {algebra}",
        *(_assignment(name, value) for name, value in found.given.items()),
        _assignment("expected", found.expected),
        *tolerance,
        f"eja.expect({arguments}{', tolerance=tolerance' * bool(tolerance)})",
    ]


def _assignment(name: str, value: Any) -> str:
    value = plain(value)
    value = value.tolist() if isinstance(value, np.ndarray) else value
    text = pformat(value, width=88 - len(name), compact=True, sort_dicts=False)
    return f"{name} = {text}".replace("\n", "\n" + " " * (len(name) + 3))


def vectors(
    library: Library, scope: Scope, seed: int, examples: int, laws: list[str]
) -> Iterator[str]:
    """One line of JSON for each example and each direct law that speaks of it."""
    for index in range(examples):
        drawn = example(scope, seed, index)
        V = Rehearsal(library, drawn.algebra)
        about = {"format": VECTOR_FORMAT, "seed": seed, "example": index, **_algebra(V)}
        for law in (LAWS[name] for name in laws):
            if found := answer(V, law, drawn.inputs(law)):
                yield json.dumps({**about, "law": law.name, **_call(V, found)}, allow_nan=False)


def _algebra(V: Rehearsal) -> dict[str, Any]:
    seen = V.codec.algebra
    if V.library.layout == "table":
        return {"layout": "table", "table": _floats(seen.constants), "gram": _floats(seen.form)}
    return {"layout": V.library.layout_name, "blocks": [vars(block) for block in seen.blocks]}


def _call(V: Rehearsal, found: Answer) -> dict[str, Any]:
    comparison = _COMPARISONS.get(found.operation, "absolute")
    expected = found.expected if comparison == "exact" else _floats(found.expected)
    return {
        "operation": found.operation,
        "inputs": {name: _floats(value) for name, value in found.given.items()},
        "expected": None if expected == inf else expected,
        "tolerance": found.tolerance * _gain(V) if found.is_element else found.tolerance,
        "compare": comparison,
    }


def _gain(V: Rehearsal) -> float:
    """A bound on how much an error in orthonormal coordinates grows in the layout's."""
    if V.library.layout != "table":
        return 2.0
    R = V.known.orthonormal(V.algebra.to_origin(identity(V.algebra.dim)))
    return float(np.linalg.norm(np.linalg.inv(R), inf))


def _floats(value: Any) -> Any:
    value = plain(value)
    return np.asarray(as_components(value) if np.iscomplexobj(value) else value, float).tolist()
