"""The names that a caller has declared for a file: its parameters, with values or without."""

import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from ejacheck.errors import EjacheckError
from ejacheck.mathematics.arithmetic.surds import Number
from ejacheck.text import listed, quoted

# Entries are parsed deep within every reader, and even while a format is being recognised.
_DECLARED: ContextVar[tuple[Mapping[str, Number], set[str]]] = ContextVar("declared")


def spelt(name: str) -> str:
    """A Greek letter and its name are one parameter, since LaTeX has only the name.

    >>> spelt("η"), spelt("λ"), spelt("Δ"), spelt("t")
    ('eta', 'lambda', 'Delta', 't')
    """
    match unicodedata.name(name, "").split() if len(name) == 1 else []:
        case ["GREEK", size, "LETTER", letter]:
            letter = letter.replace("LAMDA", "LAMBDA")
            return letter.lower() if size == "SMALL" else letter.title()
    return name


def value_of(name: str) -> Number | None:
    values, used = _DECLARED.get(({}, set()))
    used.add(name)
    return values.get(spelt(name))


def run_together(name: str) -> str:
    """Words to end an error with, if the name begins with a parameter's."""
    values, _ = _DECLARED.get(({}, set()))
    for start in (name[:k] for k in range(min(len(name), 40) - 1, 0, -1)):
        if spelt(start) in values:
            return f"{quoted(name)} is read as one name, so put a space or * after {start}"
    return ""


@contextmanager
def declared(values: Mapping[str, Number]) -> Iterator[None]:
    """A name that the file never uses is an error, since it is likely to be misspelt."""
    by_name = {spelt(name): value for name, value in values.items()}
    if len(by_name) < len(values):
        raise EjacheckError("a Greek letter and its name are one parameter, so give only one")
    used: set[str] = set()
    before = _DECLARED.set((by_name, used))
    try:
        yield
        met = set(map(spelt, used))
        if unused := [name for name in values if spelt(name) not in met]:
            joined = (run_together(name) for name in sorted(used) if spelt(name) not in by_name)
            cause = next((f"; {words}" for words in joined if words), "")
            raise EjacheckError(f"no entry has the parameter {listed(unused)}{cause}")
    finally:
        _DECLARED.reset(before)
