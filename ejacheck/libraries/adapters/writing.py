"""The text of the pytest module."""

import re
from itertools import takewhile

from ejacheck.libraries.adapters.candidates import literal
from ejacheck.libraries.adapters.comments import comment, leftovers, reservations, shown
from ejacheck.libraries.adapters.drafts import Adapted, LibraryDraft, drafts_of
from ejacheck.libraries.adapters.forms import MATRIX, T_LAST
from ejacheck.libraries.adapters.imports import WIDTH, Imports, unwrapped
from ejacheck.libraries.adapters.usages import HELPERS, MEAN, NUMBERS, PARAMETERS, SIZE
from ejacheck.libraries.adapters.watching import Examined
from ejacheck.text import listed

JAX_MAX_SIZE = 4
_INDENT = "    "
_DOCSTRING = '''\
"""Tests of {subject}.

`ejacheck generate adapter` recognised each function by its answers on a few easy
inputs. Check that each is meant to be the operation that it is given as.
"""'''
_MEAN_LAW = '''\
@eja.law(x="interior", y="interior")
def {name}(V, x, y, known):
    """the geometric mean is the midpoint of the geodesic"""
    a, b = known.eigenvalues(x), known.eigenvalues(y)
    eja.assume(max(a) * max(b) < 1e6 * min(a) * min(b))  # or the answer is inexact too
{result}
    return midpoint, known.geodesic(x, y, 0.5)'''
_TEST = """\
@eja.parametrize_with_laws({name})
def test_{name}(law):
    law.check()"""


def adapter_text(examined: list[Examined]) -> str:
    """If no function was recognised, it is comments alone."""
    drafts, rest = drafts_of(examined), leftovers(examined)
    if not drafts:
        paragraphs = reservations(examined) + rest
        return "\n".join(f"{paragraph}\n" for paragraph in paragraphs)

    imports, settings = Imports(), []
    used = {entry.target for draft in drafts for entry in draft.entries.values()}
    imports.add_all([each for each in examined if each.target in used])
    given_jax = any(draft.shared.arrays.framework == "jax" for draft in drafts)
    if given_jax or any(each.contents.imports_jax for each in examined if each.target in used):
        imports.installed.add("import jax")
        settings.append('jax.config.update("jax_enable_x64", True)')
    if any(draft.shared.layout == T_LAST for draft in drafts):
        imports.installed.add("import numpy as np")
        settings.append(f'T_LAST = eja.Layout("{T_LAST}", spin=lambda x: np.roll(x, -1))')

    entries = [entry for draft in drafts for entry in draft.entries.values()]
    helpers = sorted({name for entry in entries for name in entry.match.helpers})
    blocks = [HELPERS[name].strip() for name in helpers]
    titles: list[str] = []
    for draft in drafts:
        titles.append(_title(draft, titles))
        blocks += _library(draft, titles[-1], imports)

    packages = list(dict.fromkeys(_harmless(each.target.package) for each in examined))
    subject = _harmless(examined[0].target.module) if len(examined) == 1 else listed(packages)
    head = [_DOCSTRING.format(subject=subject), imports.text(), *settings, *reservations(examined)]
    # Ruff wants two blank lines before a definition, and one between imports and anything else.
    gap = "\n\n\n" if blocks[0].startswith(("def ", "@")) else "\n\n"
    tail = ["\n\n".join(rest)] if rest else []
    return "\n\n".join(head) + gap + "\n\n\n".join(blocks + tail) + "\n"


def _harmless(name: str) -> str:
    return re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)[:60]


def _title(draft: LibraryDraft, taken: list[str]) -> str:
    """The library's name in reports: the module that all its functions are in."""
    modules = [entry.target.module.split(".") for entry in draft.entries.values()]
    levels = takewhile(lambda names: len(set(names)) == 1, zip(*modules, strict=False))
    stem = _harmless(".".join(names[0] for names in levels))
    titles = (stem if count == 1 else f"{stem}-{count}" for count in range(1, len(taken) + 2))
    return next(title for title in titles if title not in taken)


def _library(draft: LibraryDraft, title: str, imports: Imports) -> list[str]:
    """The functions that it needs, the library, and its test."""
    definitions, lines = [], [f"{_INDENT}{literal(title)},", *_options(draft)]
    has_matrices = draft.shared.layout == MATRIX and draft.shared.families != ("spin",)
    for operation, entry in draft.entries.items():
        if operation == MEAN:
            name = imports.new_name("geometric_mean")
            result = unwrapped(f"{_INDENT}midpoint = {_expression(entry, imports, False)}")
            definitions.append(_MEAN_LAW.format(name=name, result=result))
            lines.append(f"{_INDENT}laws=[{name}],")
            continue
        parameters = ", ".join(["V", *_spelt(operation, has_matrices).values()])
        expression = _expression(entry, imports, has_matrices)
        line = f"{_INDENT}{operation}=lambda {parameters}: {expression},"
        if len(line) > WIDTH:
            name = imports.new_name(operation)
            definitions.append(f"def {name}({parameters}):\n{_body(entry, imports, expression)}")
            line = f"{_INDENT}{operation}={name},"
        lines.append(line)
    name = imports.new_name(_kind_of_element(draft))
    library = "\n".join([f"{name} = eja.Library(", *lines, ")"])
    return [*definitions, library, _TEST.format(name=name)]


def _body(entry: Adapted, imports: Imports, expression: str) -> str:
    """Of a function that is too long for a lambda."""
    lines, candidate = [f"return {expression}"], entry.match.candidate
    if candidate.made in ("from nothing", "from the size"):
        owner = candidate.owner(imports.names[entry.target])
        lines = [f"instance = {owner}", lines[0].replace(owner, "instance")]
    return "\n".join(unwrapped(_INDENT + line) for line in lines)


def _kind_of_element(draft: LibraryDraft) -> str:
    layout, families = draft.shared.layout, draft.shared.families
    if families == ("spin",):
        return "vectors"
    if layout != MATRIX:
        return "packed"
    return f"{families[0]}_matrices" if len(families) == 1 else "matrices"


def _options(draft: LibraryDraft) -> list[str]:
    shared, lines = draft.shared, []
    if shared.layout != MATRIX:
        layout = "T_LAST" if shared.layout == T_LAST else literal(shared.layout)
        lines += [f"layout={layout},", "sums=False,"]
    lines.append(f"families=[{', '.join(map(literal, shared.families))}],")
    matches = [entry.match for entry in draft.entries.values()]
    lacking = [shown(".".join(each.candidate.path)) for each in matches if each.lacks_spin_1]
    if lacking and "spin" in shared.families:
        reason = f"Vectors of length 1 are left out, for the sake of {listed(lacking)}."
        lines += [*comment(reason, _INDENT).replace(f"{_INDENT}#", "#").split("\n")]
        lines.append('min_size={"spin": 2},')
    if shared.arrays.framework:
        lines.append(f"arrays={literal(shared.arrays.framework)},")
    if shared.arrays.framework == "jax":
        lines.append(f"max_size={JAX_MAX_SIZE},  # JAX compiles each function again for each shape")
    if shared.arrays.dtype != "float64":
        lines.append(f"dtype={literal(shared.arrays.dtype)},")
    if shared.batched:
        lines.append("batched=True,")
    return [_INDENT + line for line in [*lines, 'stress="thorough",']]


def _spelt(operation: str, has_matrices: bool) -> dict[str, str]:
    """Matrices get capitals."""
    return {
        name: name.upper() if has_matrices and name not in NUMBERS else name
        for name in PARAMETERS[operation]
    }


def _expression(entry: Adapted, imports: Imports, has_matrices: bool) -> str:
    usage = entry.match.usage
    names = _spelt(usage.operation, has_matrices)
    passed = [SIZE if name == SIZE else names[name] for name in usage.passed]
    return usage.around(entry.match.candidate.call(imports.names[entry.target], passed), names)
