"""The parameters of a table, as a caller declares them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.formats.tables.entries.grammar import entry
from ejacheck.formats.tables.entries.named import spelt
from ejacheck.formats.tables.reading import Reading, at, parameters_in_matrices
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.parametrised import ParametrisedTable
from ejacheck.mathematics.arithmetic.conversion import written
from ejacheck.mathematics.arithmetic.decimals import Notation
from ejacheck.mathematics.arithmetic.parametric import Parametric
from ejacheck.mathematics.arithmetic.radicals import Radicals
from ejacheck.mathematics.arithmetic.surds import Number
from ejacheck.text import quoted

MOST_PARAMETERS = 12


def settings(texts: Iterable[str]) -> dict[str, str]:
    """
    >>> settings(["a=1/2, b=CRootOf(x^3 - x - 1, 0)", "c=2"])
    {'a': '1/2', 'b': 'CRootOf(x^3 - x - 1, 0)', 'c': '2'}
    """
    found: dict[str, str] = {}
    for each in (part for text in texts for part in re.split(r",(?=\s*\w+\s*=)", text)):
        name, equals, value = map(str.strip, each.partition("="))
        if not equals:
            raise EjacheckError(f"--set takes a name and a value, as in a=1/2, not {quoted(each)}")
        if found.setdefault(name, value) != value:
            raise EjacheckError(f"--set gives {name} both {found[name]} and {value}")
    return found


def meanings(parameters: Sequence[str], values: Mapping[str, object]) -> dict[str, Number]:
    """What each declared name stands for. One that has a value is no longer free."""
    for name in [*parameters, *values]:
        if not (isinstance(name, str) and name.isidentifier()) or name == "sqrt":
            raise EjacheckError(f"{quoted(str(name))} cannot be the name of a parameter")
    free = [name for name in dict.fromkeys(parameters) if name not in values]
    if len(free) > MOST_PARAMETERS:
        raise TooLargeError(f"a table may have {MOST_PARAMETERS} parameters; give some a value")
    variables = Parametric.variables(free, divisors=[]) if free else []
    fixed = {name: _value(name, value) for name, value in values.items()}
    return dict[str, Number](zip(free, variables, strict=True)) | fixed


def _value(name: str, given: object) -> Number:
    with at(f"the value of {name}"):
        given = repr(float(given)) if isinstance(given, float) else given
        if not isinstance(given, str):
            return Radicals.of(written([given], "it")).objects[0]  # type: ignore[no-any-return]
        notations: set[Notation] = set()
        real, imaginary = entry(given, notations)
        if Notation.ROUNDED in notations:
            raise EjacheckError(
                f"{quoted(given)} may be meant exactly, or be a rounded number, and the verdict "
                "may depend on which; write it as a fraction or with roots"
            )
        if imaginary:
            raise EjacheckError("it must be real")
        return real


def family_of(
    V: Algebra, declared: Mapping[str, Number], reading: Reading
) -> ParametrisedTable | None:
    """V has the floats that stand in for the entries. None if every parameter has a value."""
    if both := [name for name in declared if spelt(name) in map(spelt, reading.names or ())]:
        raise EjacheckError(f"{both[0]} is both a parameter and a basis vector")
    free = {name: t for name, t in declared.items() if isinstance(t, Parametric)}
    if not free:
        return None
    if V.spanning is not None:  # so the parameters are in its Gram matrix
        raise parameters_in_matrices()
    table = Radicals.of(reading.stand_ins.looked_up(V.constants))
    gram = None if V.given_form is None else Radicals.of(reading.stand_ins.looked_up(V.given_form))
    for t in [*table.values, *(gram.values if gram else ())]:
        if not isinstance(t, Fraction | Parametric):
            raise EjacheckError(
                f"beside free parameters the entries must be rational, and {t} is not; "
                "give the parameters values with --set"
            )
    return ParametrisedTable(list(free), list(free.values()), table, gram)
