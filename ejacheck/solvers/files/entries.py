"""Lines of indices and a value, checked all at once."""

from typing import NamedTuple

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.mathematics.arithmetic.exact import Floats, Integers


class EntryLines(NamedTuple):
    """A row for each entry, and the line of the file that it stands on."""

    rows: Floats
    numbers: Integers

    @property
    def values(self) -> Floats:
        return self.rows[:, -1]

    def error(self, k: int | np.integer, message: str) -> EjacheckError:
        return EjacheckError(f"line {self.numbers[k]}: {message}")

    def indices(self, column: int, what: str, count: int | Integers, first: int = 0) -> Integers:
        """A column that picks one of `count` things, numbered from `first`; now from 0."""
        given = self.rows[:, column]
        wrong = (given < first) | (given >= first + count) | (given != np.floor(given))
        if wrong.any():
            k = wrong.argmax()
            there_are = int(np.broadcast_to(count, given.shape)[k])
            reason = f"they are numbered from {first} to {first + there_are - 1}"
            if not there_are:
                reason = "the file declares none"
            raise self.error(k, f"there is no {what} {given[k]:.15g}; {reason}")
        return given.astype(np.int64) - first

    def require_distinct(self, places: Integers, below: Integers | None = None) -> None:
        """Refuse two entries at one place. `below` is positive for those below a diagonal."""
        order = np.argsort(places, kind="stable")
        repeats = np.flatnonzero(np.diff(places[order]) == 0)
        if not len(repeats):
            return
        earliest = repeats[order[repeats + 1].argmin()]
        old, new = order[earliest], order[earliest + 1]
        both = "which could mean their sum or only one of them"
        if below is not None and below[old] != below[new]:
            said = f"mirrors the one on line {self.numbers[old]}, {both}; give one triangle only"
        else:
            said = f"has the same place as the one on line {self.numbers[old]}, {both}; give one"
        raise self.error(new, f"this entry {said}")
