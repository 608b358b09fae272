"""Saved cases as a pytest module."""

import re
from pprint import pformat
from textwrap import indent

import numpy as np

from ejacheck.harness.conventions import Conventions
from ejacheck.harness.view import AlgebraView
from ejacheck.libraries.loading import command_of
from ejacheck.mathematics.arithmetic.conversion import plain
from ejacheck.run.engine.answers import Expectation, expectation
from ejacheck.run.engine.cases import Case, file_name

_REPLAY_OR_SKIP = """\
def replay_or_skip(case):
    try:
        eja.replay(library, case)
    except eja.UndecidedError as reason:  # as when the library has since ruled out such inputs
        pytest.skip(str(reason))

"""


def pytest_module(cases: list[Case], conventions: Conventions, reference: str | None) -> str:
    """Whatever came from a user or a file enters the source only through `repr`."""
    body = "\n\n".join(dict.fromkeys(_test(case, conventions) for case in cases))
    imports = ""
    if "Fraction(" in body:
        imports += "from fractions import Fraction\n"
    if "= inf\n" in body:
        imports += "from math import inf\n"
    replays = "replay_or_skip(case)" in body
    parts = [
        '"""Regression tests made by ejacheck from saved cases."""\n',
        imports,
        "import pytest\n" * replays,
        "import ejacheck as eja\n",
        f"library = {_loading(reference)}\n\n",
        _REPLAY_OR_SKIP * replays,
        body,
    ]
    return "\n".join(filter(None, parts))


def _loading(reference: str | None) -> str:
    if arguments := command_of(reference):
        return f"eja.Library.from_command({arguments!a})"
    return f"eja.load_library({'' if reference is None else ascii(reference)})"


def _test(case: Case, conventions: Conventions) -> str:
    law, data = case.definition, case.to_json()
    name = re.sub(r"\W", "_", file_name(data).removesuffix(".json"))
    view, found = AlgebraView(conventions, case.algebra), None
    # A large case would take pages to write out, and one that a flag gave needs its stresses.
    if law.direct and not (any(x.compact for x in law.elements(case.inputs)) or case.flags.given):
        found = expectation(view, law, case.inputs)
    if found is None:
        lines = [_assignment("case", data), "replay_or_skip(case)"]
    else:
        lines = _expectation(case, found)
    body = "\n".join(
        [ascii(law.statement) if law.declaration else f'"""{law.statement}"""', *lines]
    )
    return f"def test_{name}():\n{indent(body, '    ')}\n"


def _expectation(case: Case, found: Expectation) -> list[str]:
    algebra = re.sub(r"(?<![\w.])([A-Za-z_]+)(?=\(|\.from_table)", r"eja.\1", repr(case.algebra))
    values = found.given | {"expected": found.expected}
    arguments = ["library", f'"{found.operation.name}"', "V", *found.given, "returns=expected"]
    if found.tolerance:
        values["tolerance"] = found.tolerance
        arguments.append("tolerance=tolerance")
    assignments = [_assignment(name, value) for name, value in values.items()]
    return [f"V = {algebra}", *assignments, f"eja.expect({', '.join(arguments)})"]


def _assignment(name: str, value: object) -> str:
    value = plain(value)
    value = value.tolist() if isinstance(value, np.ndarray) else value
    text = pformat(value, width=88 - len(name), compact=True, sort_dicts=False)
    return f"{name} = {text}".replace("\n", "\n" + " " * (len(name) + 3))
