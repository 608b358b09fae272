"""Saving a table or a standard form. The file is whole or as it was before, whatever happens."""

import json
from collections.abc import Iterator
from io import BytesIO
from os import PathLike
from pathlib import Path

import numpy as np

from ejacheck.atomic import replace_bytes, replace_file
from ejacheck.errors import EjacheckError, TooLargeError
from ejacheck.formats.tables.entries.values import TOO_LONG
from ejacheck.formats.tables.reading import at
from ejacheck.formats.tables.systems.nested_lists import FORMAT
from ejacheck.mathematics.algebra.algebra import Algebra, require_algebra
from ejacheck.mathematics.algebra.exactness import exact_entries
from ejacheck.mathematics.arithmetic.conversion import literal
from ejacheck.mathematics.arithmetic.decimals import MAX_DIGITS
from ejacheck.mathematics.arithmetic.exact import Array, Exact
from ejacheck.mathematics.theory.tables.standard import StandardForm

FORM_FORMAT = 1  # the version of a saved standard form
OTHER_SUFFIXES = {".npy", ".npz", ".mat", ".csv", ".tsv", ".xlsx", ".gz", ".zip"}


def save(V: Algebra | StandardForm, path: str | PathLike[str]) -> None:
    """Write the table as JSON, with any given Gram matrix, or a standard form as JSON or .npz.

    `load` reads a table back with the same numbers: rational and algebraic ones exactly, and floats
    to the bit. A file that is already there is replaced only once the new one is whole.

    Raises `TooLargeError` if a table has numbers of over 4,000 digits, which `load` would refuse.
    Raises `EjacheckError` if V is neither an algebra nor a standard form, if the name ends as that
    of another format does, or if the file cannot be written.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     eja.save(eja.Algebra.from_table([[["1/2"]]]), Path(folder, "line.json"))
    ...     print(Path(folder, "line.json").read_text(), end="")
    {
      "format": 1,
      "table": [
        [
          ["1/2"]
        ]
      ]
    }
    """
    if not isinstance(V, StandardForm):
        require_algebra(V, "save")
    with at(str(path)):
        try:
            if isinstance(V, StandardForm):
                _save_form(V, Path(path))
            else:
                _save_table(V, Path(path))
        except EjacheckError:
            raise
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", "") or error
            raise EjacheckError(f"cannot be written: {cause}") from None


def _save_table(V: Algebra, path: Path) -> None:
    if (suffix := path.suffix.lower()) in OTHER_SUFFIXES:
        raise EjacheckError(f"tables are saved as JSON, not {suffix}; end the name in .json")
    arrays = {"table": V.constants}
    if V.given_form is not None:
        arrays["gram"] = V.given_form
    for name, values in arrays.items():
        require_readable(name, values)
    written = exact_entries(V) if V.twin or V.irrational else None
    exact = {name: A for name, A in zip(arrays, written or (), strict=False) if A}
    if exact and all(A.is_exact for A in exact.values()):
        arrays |= {name: A.objects for name, A in exact.items()}
    replace_file(path, _document(arrays))


def require_readable(name: str, values: Array) -> None:
    """Refuse to write what `load` would refuse to read."""
    if isinstance(values, Exact):
        lowest = values.reduced()
        if max(lowest.den, 1 << lowest.bits) >= TOO_LONG:
            raise TooLargeError(f"the {name} has numbers beyond the limit of {MAX_DIGITS} digits")
    elif not np.isfinite(values).all():
        raise EjacheckError(f"the {name} has an entry that is not a finite number")


def _document(arrays: dict[str, Array]) -> Iterator[str]:
    yield f'{{\n  "format": {FORMAT}'
    for name, values in arrays.items():
        yield f',\n  "{name}": '
        yield from _nested(values, "  ")
    yield "\n}\n"


def _nested(values: Array, indent: str) -> Iterator[str]:
    """A line for each innermost row, so that no more than a row is ever held as text."""
    if len(values.shape) == 1 or not len(values):
        yield json.dumps(literal(values))
        return
    for k, part in enumerate(values):
        yield f"{',' if k else '['}\n{indent}  "
        yield from _nested(part, indent + "  ")
    yield f"\n{indent}]"


def form_data(form: StandardForm) -> dict[str, object]:
    blocks = form.algebra.blocks
    return {
        "algebra": str(form.algebra),
        "families": [block.family for block in blocks],
        "sizes": [block.size for block in blocks],
        "starts": [block.start for block in blocks],
        "basis": literal(form.columns),
        "inverse": literal(form.inverse),
        "central_idempotents": literal(form.central_idempotents),
        "residual": form.residual,
    }


def _save_form(form: StandardForm, path: Path) -> None:
    data = {"format": FORM_FORMAT} | form_data(form)
    if form.source.origin.spanning is not None:  # a generated basis is in no other file
        matrices = np.array(form.source.matrices)
        data["matrices"] = literal(matrices.real)
        if np.iscomplexobj(matrices):
            data["imaginary_parts"] = literal(matrices.imag)
    if path.suffix.lower() == ".npz":
        # Fractions go in as text, since only a pickle could hold them as they are.
        arrays = {name: np.array(value) for name, value in data.items()}
        texts = {name: A.astype(str) for name, A in arrays.items() if A.dtype == object}
        file = BytesIO()
        np.savez_compressed(file, **(arrays | texts))  # type: ignore[arg-type]
        replace_bytes(path, [file.getvalue()])
    elif path.suffix.lower() == ".json":
        replace_bytes(path, [json.dumps(data).encode(), b"\n"])
    else:
        raise EjacheckError("a standard form is saved as .json or as .npz; end the name in one")
