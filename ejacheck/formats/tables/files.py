"""Reading a table in whatever form it has. The content tells the form, since a pipe has no name."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike

from ejacheck.errors import EjacheckError, TooLargeError, unknown
from ejacheck.formats.tables.arrays.shapes import from_shown
from ejacheck.formats.tables.binary import matlab, npy
from ejacheck.formats.tables.decoding import contents, decoded, leading_newlines
from ejacheck.formats.tables.entries import named
from ejacheck.formats.tables.limits import MAX_DIM, OPENING
from ejacheck.formats.tables.parameters import family_of, meanings
from ejacheck.formats.tables.reading import FORMS, FormName, Reading, at, line_and_column
from ejacheck.formats.tables.stand_ins import StandIns
from ejacheck.formats.tables.systems import (
    brackets,
    gap_script,
    mathematica,
    matrix_market,
    numerals,
    octave,
)
from ejacheck.formats.tables.systems.nested_lists import from_tree
from ejacheck.formats.tables.systems.transcripts import without_prompts
from ejacheck.formats.tables.text import dense_rows, grids, latex_matrices, rules, sparse_rows
from ejacheck.mathematics.algebra.algebra import Algebra, with_gram, with_roots
from ejacheck.mathematics.algebra.parametrised import ParametrisedTable
from ejacheck.mathematics.arithmetic.conversion import whole
from ejacheck.text import quoted

# How some files begin that people may well try.
OTHER_FORMS = {
    b"\x1f\x8b": "this is a gzip file; unpack it first",
    b"\x89HDF": "this is an HDF5 file; save the table as .npy, or as .mat with -v7",
    b"# Created by Octave": "this is Octave's text form; save the file with -v7",
    b"\xd0\xcf\x11\xe0": "this is an Office document; save it as CSV",
    b"\x80\x04\x95": "this is a pickle, which is never opened; save the table as JSON",
}
# What other systems show, which would otherwise be refused for the wrong cause.
OTHER_TEXTS = {
    r"^ *(?:\w*[(\[]:, ?:, ?1[)\]] =|, , 1$(?=\s+\[,1\]))": (
        "an array shown page by page is not read; save it as .mat, .npy or JSON"
    ),
    r"^[^#/%\n]*\b(?:Associative)?Algebra *<[^|]{0,200},\s*\w+\s*\|": (
        "of Magma's statements only Algebra<Rationals(), n | [...]> is read, and only alone"
    ),
    r"^ *Out\[[0-9]+\]= *\{": mathematica.RAISED,
}


@dataclass(frozen=True)
class Loaded:
    """An algebra, what was assumed in reading it, and the names of its basis if it has any."""

    algebra: Algebra
    assumptions: list[str]
    names: list[str] | None = None
    family: ParametrisedTable | None = None  # with free parameters; `algebra` is then one member


def read(
    source: str | PathLike[str],
    *,
    axes: str | None = None,
    max_dim: int = MAX_DIM,
    form: str | None = None,
    tol: float | None = None,
    generate: bool = False,
    values: Mapping[str, object] | None = None,
    parameters: Sequence[str] = (),
) -> Loaded:
    """Like `load`, with what was assumed. The source "-" is standard input."""
    if axes is not None and (not isinstance(axes, str) or sorted(axes) != list("ijk")):
        raise EjacheckError(f"axes must be i, j and k in some order, such as kij, not {axes!r}")
    if not isinstance(source, str | PathLike):
        raise EjacheckError(f"a file's name is needed, not a {type(source).__name__}")
    if form is not None and form not in FORMS:
        raise unknown("form", form, FORMS)
    if generate and form not in (None, "basis", "classes"):
        raise EjacheckError(f"--generate needs matrices, which --form {form} does not read")
    reading = Reading(
        axes=axes or "ijk",
        max_dim=whole(max_dim, "max_dim"),
        form="basis" if generate and form is None else form,
        tol=tol,
        generate=generate,
        form_was_stated=form is not None,
    )
    name = "standard input" if source == "-" else str(source)
    declared = meanings(parameters, values or {})
    with at(name or "''"):
        try:
            with named.declared(declared):
                V = _algebra(source, reading)
            family = family_of(V, declared, reading)
            V = V if family else _with_exact_roots(V, reading.stand_ins)
        except MemoryError:
            raise TooLargeError("the table does not fit in memory") from None
    if reading.axes != "ijk":
        stored = "][".join(reading.axes)
        reading.assume(f"The coefficient of b_k in b_i∘b_j is stored at [{stored}].")
    return Loaded(V, reading.assumptions, reading.names, family)


def load(
    path: str | PathLike[str],
    *,
    axes: str | None = None,
    max_dim: int = MAX_DIM,
    form: FormName | None = None,
    tol: float | None = None,
    generate: bool = False,
    values: Mapping[str, object] | None = None,
) -> Algebra:
    """The algebra in a file: JSON, .npy, .npz, .mat, CSV, a grid, rules, or a system's output.

    The content tells the format, and nothing in the file is run. The table is not checked against
    the axioms: `check` does that. The path "-" is standard input. Text may be UTF-8, UTF-16, UTF-32
    with a byte order mark, or Windows-1252.

    `axes` names the stored axes, where c(i, j, k) is the coefficient of b_k in b_i∘b_j: "kij" is
    FriCAS's order and "ikj" a stack of matrices L(b_i). `form` chooses, for a file that could be
    read in several ways. If the file holds matrices, an entry may be off by `tol` times the
    largest. With `generate` they need not be a basis: the result is the algebra they generate.
    `values` has a number for each parameter that the entries name.

    Raises `TooLargeError` if the dimension is above `max_dim`, or the file is beyond another limit.
    Raises `EjacheckError`, which says where, if the file is missing, is damaged or could be read in
    two ways, if its matrices span no algebra, or if an option is unknown or does not fit it.

    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "rules.txt").write_text("u*u = u; u*x = x; x*x = u")
    ...     V = eja.load(Path(folder, "rules.txt"))
    >>> V == eja.Algebra.from_table(eja.spin(2).table)
    True
    """
    return read(
        path, axes=axes, max_dim=max_dim, form=form, tol=tol, generate=generate, values=values
    ).algebra


def _with_exact_roots(V: Algebra, stand_ins: StandIns) -> Algebra:
    """V with the file's own numbers in place of the floats that stood in for them."""
    if not stand_ins.has_roots:
        return V
    gram = None if V.given_form is None else stand_ins.looked_up(V.given_form)
    if V.spanning is None:
        return with_roots(stand_ins.looked_up(V.constants), gram)
    # A basis of matrices had its numbers looked up before its products were taken.
    return V if gram is None else with_gram(V, gram)


def _algebra(source: str | PathLike[str], reading: Reading) -> Algebra:
    data = contents(source, reading.max_dim)
    if data.startswith(npy.NPY_MARK):
        return npy.from_npy(data, reading)
    if data.startswith(npy.ZIP_MARK):
        return npy.from_npz(data, reading)
    if matlab.is_mat(data):
        return matlab.from_mat(data, reading)
    for mark, advice in OTHER_FORMS.items():
        if data.startswith(mark):
            raise EjacheckError(advice)
    # Each stage of a large file is dropped once the next exists, to keep the peak of memory low.
    text = decoded(data, reading)
    del data
    if matrix_market.is_matrix_market(text):
        return matrix_market.from_matrix_market(text, reading)
    text = mathematica.unwrapped(numerals.respelt(text, reading))
    if octave.is_display(text):
        return _from_display(text, reading)
    if not brackets.is_bracketed(text):
        text = without_prompts(text, reading)
    if latex_matrices.has_matrices(text, reading):
        return from_shown(latex_matrices.matrices(text, reading), reading)
    text = latex_matrices.with_plain_lists(text)
    if not brackets.is_bracketed(text) or grids.is_latex(text):
        return _from_lines(text, reading)
    tree = brackets.parsed(text, reading)
    del text
    return from_tree(tree, reading)


def _from_display(text: str, reading: Reading) -> Algebra:
    _refuse_other_texts(text)
    matrices = octave.matrices(text, reading)
    if len(matrices) > 1:
        return from_shown(matrices, reading)
    return _from_lines(octave.as_lines(matrices[0]), reading)  # which may be sparse rows as well


def _refuse_other_texts(text: str) -> None:
    for pattern, advice in OTHER_TEXTS.items():
        if found := re.search(pattern, text[:OPENING], re.MULTILINE):
            raise EjacheckError(f"{line_and_column(text, found.start())}: {advice}")


def _from_lines(text: str, reading: Reading) -> Algebra:
    if not text.strip():
        raise EjacheckError("it is empty")
    if gap_script.is_script(text):
        return gap_script.from_script(text, reading)
    _refuse_other_texts(text)
    if reading.form == "grid" or grids.is_grid(text, reading):
        return grids.from_grid(text, reading)
    # A title above the rows may look like a rule, but no rule looks like a row.
    is_delimited = sparse_rows.is_delimited(text)
    if "=" in text and not is_delimited and not dense_rows.is_numbers(text):
        return rules.from_rules(text, reading)
    if reading.form == "rows":
        return sparse_rows.from_rows(text, reading)
    if is_delimited and reading.form is None:
        return dense_rows.from_rows_or_numbers(text, reading)
    if reading.form or dense_rows.is_numbers(text):
        return dense_rows.from_numbers(text, reading)
    line = leading_newlines(text) + 1
    start = quoted(text.lstrip().partition("\n")[0])
    raise EjacheckError(
        f"line {line}: {start} begins no known form: JSON, a list in brackets, a grid, "
        "rows of i, j, k, value, or rules such as e1*e2 = e3"
    )
