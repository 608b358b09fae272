"""How much a file may ask for. Each limit is checked before the memory is taken."""

from ejacheck.errors import TooLargeError
from ejacheck.mathematics.algebra.algebra import MAX_DIM as MAX_DIM

MAX_BYTES = 2**31  # of a file, and of what a compressed file unpacks to
MAX_ENTRIES = 2 * MAX_DIM**3  # in one file
MAX_BASIS_ROWS = 30 * MAX_DIM  # of all matrices together; their products take its square
MAX_TABLE_DIGITS = 2 * 10**9  # of the distinct entries, once they share that denominator
MAX_NESTING = 50  # of lists, and of brackets in an entry
OPENING = 100_000  # characters at the start of a text, by which its format is told

RAISE_IT = "raise it with --max-dim"


def require_dim(n: int, max_dim: int) -> None:
    if n > max_dim:
        raise TooLargeError(f"dimension {n} is above the limit of {max_dim}; {RAISE_IT}")


def require_room(amount: int, unit: str, limit: int, max_dim: int, power: int = 3) -> None:
    """Hold `amount` to a limit that grows with the dimension, once that is raised."""
    limit = limit * max(max_dim, MAX_DIM) ** power // MAX_DIM**power
    if amount > limit:
        raise TooLargeError(f"more than the limit of {limit:,} {unit}; {RAISE_IT}")


def require_bytes(size: int, max_dim: int, unit: str = "bytes") -> None:
    require_room(size, unit, MAX_BYTES, max_dim)


def require_entries(count: int, max_dim: int) -> None:
    require_room(count, "entries", MAX_ENTRIES, max_dim)


def require_basis(count: int, order: int, max_dim: int) -> None:
    require_dim(count, max_dim)
    require_room(count * order, "rows in all matrices together", MAX_BASIS_ROWS, max_dim, power=1)


def require_nesting(depth: int) -> None:
    if depth > MAX_NESTING:
        raise TooLargeError(f"brackets are nested beyond the limit of {MAX_NESTING}")
