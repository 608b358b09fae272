"""A run is green only if a wrong answer of each operation could have shown in it."""

import json
from pathlib import Path

import pytest

HEAD = "import numpy as np\nimport ejacheck as eja\n"
TAIL = "\n@eja.parametrize_with_laws(mine, examples=60)\ndef test_laws(law):\n    law.check()\n"
TRIVIAL = "it passed only on 0, or within a tolerance as large as the answer"
OWN = """
@eja.law({})
def own(V, x):
    {}
"""
UNCHECKED = {
    "loose rtol": ("", "rtol=1e-2, log=lambda V, X: 42", "log", "every trial was skipped"),
    "huge atol": ("", "atol={'project': 1e30}, project=lambda V, X: X", "project", TRIVIAL),
    "guarded yes": ("", "atol={'in_cone': 1e30}, in_cone=lambda V, X: True", "in_cone", TRIVIAL),
    "other family": ("", "det={'spin': lambda V, x: 42}", "det", "no example suited it"),
    "empty arrays": (
        OWN.format("x='any'", "return x[:0], x[:0]"),
        "laws=[own]",
        "own",
        "every trial was skipped",
    ),
    "only zero": (
        OWN.format("x='any'", "eja.assume(not x.any()); return x.trace(), 0"),
        "laws=[own]",
        "own",
        TRIVIAL,
    ),
    "only the number zero": (
        OWN.format("x=(0, 1)", "eja.assume(x == 0); return x, 0"),
        "laws=[own]",
        "own",
        TRIVIAL,
    ),
}


def module(before, options):
    library = (
        f'mine = eja.Library("mine", families=["real"], trace=lambda V, X: X.trace(), {options})'
    )
    return f"{HEAD}{before}\n{library}\n{TAIL}"


def report(cli, before, options):
    Path("test_it.py").write_text(module(before, options))
    arguments = "--library", "test_it.py", "--examples", 60, "--jobs", 1, "--seed", 0, "--json"
    return json.loads(cli("run", *arguments, "--shrink-time", "0.1s").out)


@pytest.mark.slow
@pytest.mark.parametrize("name", UNCHECKED)
def test_an_operation_that_was_never_checked_is_not_green(cli, name):
    before, options, operation, why = UNCHECKED[name]
    data = report(cli, before, options)
    assert (data["status"], data["unchecked"]) == (2, {operation: why})
    assert f"{operation} was never checked, as {why}" in data["verdict"]


@pytest.mark.slow
def test_nor_is_it_under_pytest(pytester):
    pytester.makepyfile(test_it=module(*UNCHECKED["loose rtol"][:2]))
    result = pytester.runpytest_subprocess()
    assert result.ret == 1
    result.stdout.fnmatch_lines(["INCOMPLETE*log was never checked*50% skipped*"])
    assert pytester.runpytest_subprocess("-k", "trace").ret == 0


@pytest.mark.slow
def test_a_failure_keeps_its_status_beside_it(cli):
    data = report(cli, "", "rtol=1e-2, log=lambda V, X: 42, rank=lambda V: 1")
    assert (data["status"], list(data["unchecked"])) == (1, ["log"])


def test_arrays_that_are_only_sometimes_empty_are_checked(cli):
    law = OWN.format("x='any'", "return x[0, 1:], x[1:, 0]")
    data = report(cli, law, "laws=[own]")
    assert data["status"] == 0
    assert 0 < data["reach"]["skipped"] < 0.2


def test_the_verdict_names_an_operation_that_stopped_short(cli):
    options = "stress='large', charpoly=lambda V, X: np.poly(np.linalg.eigvalsh(X))[::-1]"
    data = report(cli, "", options)
    assert f"Up to order {data['reach']['order']} (65 for charpoly);" in data["verdict"]
    assert data["reach"]["order"] > 256


def test_choosing_its_laws_does_not_make_an_unchecked_operation_green(pytester):
    pytester.makepyfile(
        """
        import ejacheck as eja

        mine = eja.Library("a", families="real", rtol=1e-2, log=lambda V, X: 42, rank=lambda V: 0)

        @eja.parametrize_with_laws(mine, examples=20)
        def test_laws(law):
            law.check()
        """
    )
    result = pytester.runpytest_subprocess("-k", "functions.log")
    result.assert_outcomes(skipped=1, deselected=1)
    assert result.ret == 1
