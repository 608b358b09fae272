"""A program from a file, for users' own code."""

from os import PathLike
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ejacheck.formats.layouts.codecs import FlatCodec
from ejacheck.formats.layouts.layout import Layout, LayoutName, flat_layout
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.solvers.drawing import laid_out
from ejacheck.solvers.files.reading import read_program
from ejacheck.solvers.fuzzing.forms import Intake, form_of
from ejacheck.solvers.matrices import sparse
from ejacheck.solvers.program import Program

NO_LIMIT = 10**9


class LoadedProgram(NamedTuple):
    """What `load_program` gives: the arguments of a `solve`, and how to read its answer.

    The `program` always minimises. If the file says to `maximise`, its c has been negated.
    `assumptions` says what was guessed or left out. Raises nothing.

    >>> p = eja.Program(c=-np.ones(1), G=np.eye(1), h=np.ones(1), A=np.eye(0, 1), b=np.ones(0))
    >>> eja.LoadedProgram(eja.orthant(1), p, True, 10.0, []).objective([1])
    11.0
    """

    algebra: Algebra
    program: Program
    maximise: bool
    constant: float
    assumptions: list[str]

    def objective(self, x: ArrayLike) -> float:
        """The file's own, at x."""
        least = float(self.program.c @ np.ravel(x))
        return self.constant + (-least if self.maximise else least)


def load_program(path: str | PathLike[str], layout: LayoutName | Layout = "scs") -> LoadedProgram:
    r"""Read a cone program in CBF or sparse SDPA. G and A are sparse, and elements are in `layout`.

    Raises `EjacheckError` if the file is damaged, too large, or has integer variables or a cone
    that is not symmetric.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "small.dat-s")
    ...     _ = file.write_text("1\n1\n2\n1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n")
    ...     loaded = eja.load_program(file)
    >>> print(loaded.algebra, loaded.program.G.toarray().ravel())
    real(2) [-1.  0. -1.]
    """
    flat, published = flat_layout(layout), read_program(path)
    families = [family for family in ("orthant", "spin", "real") if getattr(flat, family)]
    least = {"spin": max(flat.min_spin, flat.min_size)}
    sizes = {family: (least.get(family, flat.min_size), NO_LIMIT) for family in families}
    form = form_of(published.algebra, Intake(sizes, sums=True, order=tuple(flat.order)))
    codec = FlatCodec(form.algebra, flat)
    program = laid_out(form.applied(published.program), codec)
    program = program.map(lambda X: sparse(X) if X.ndim == 2 else X)
    return LoadedProgram(
        codec.algebra, program, published.maximise, published.constant, published.assumptions
    )
