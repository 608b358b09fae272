"""`ejacheck check`."""

import shlex
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, TypedDict, Unpack

import click

from ejacheck.cli.common import PATH, POSITIVE, complain, json_option, print_json, reading_options
from ejacheck.cli.progress import Estimate
from ejacheck.errors import EjacheckError, FloatRangeError, NotEuclideanError, unknown

if TYPE_CHECKING:
    from ejacheck.formats import Loaded
    from ejacheck.mathematics.algebra.algebra import Algebra
    from ejacheck.mathematics.algebra.parametrised import ParametrisedTable
    from ejacheck.mathematics.arithmetic.exact import Array
    from ejacheck.mathematics.arithmetic.radicals import Radicals
    from ejacheck.mathematics.theory.elements.exactly import ExactElement
    from ejacheck.report.table_check import Checked

STATUS = {True: 0, False: 1, None: 2}
USUAL_VALUES = {"--grid": "--grid=text", "--html": "--html=reports/check.html"}


class CheckOptions(TypedDict):
    charpoly: bool
    latex: bool
    max_terms: int | None
    element: str | None
    jordan_form: bool
    prove: bool
    tol: float | None
    html: Path | None
    grid: str | None
    standard_form: bool
    save_form: Path | None


class CheckCommand(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """In `check --grid FILE` and `check --html FILE`, the file is the algebra."""
        try:
            return super().parse_args(ctx, list(args))
        except click.MissingParameter:
            return super().parse_args(ctx, [USUAL_VALUES.get(a, a) for a in args])


@click.command(cls=CheckCommand)
@click.argument("algebra")
@click.option("--charpoly", is_flag=True, help="Print Algorithm 1's polynomials.")
@click.option("--latex", is_flag=True, help="Print them in LaTeX.")
@click.option("--max-terms", type=POSITIVE, help="For --charpoly.  [default: 500000]")
@click.option("--element", metavar="1,1,1", help="Give this element's polynomial and eigenvalues.")
@click.option("--jordan-form", is_flag=True, help="Give the Jordan form of its L(x) too.")
@click.option("--prove", is_flag=True, help="Prove the Jordan identity; this takes n^6 steps.")
@click.option(
    "--grid",
    metavar="[text|markdown|csv|latex]",
    is_flag=False,
    flag_value="text",
    help="Print the multiplication table too.",
)
@click.option("--standard-form", is_flag=True, help="Give the basis of the standard blocks.")
@click.option("--save-form", type=PATH, help="Write that to a .json or .npz file.")
@click.option("--parameters", multiple=True, metavar="a,b", help="Say for which values it holds.")
@reading_options
@click.option(
    "--html", type=PATH, is_flag=False, flag_value="reports/check.html", help="Also write a page."
)
@json_option
def check(
    algebra: str,
    axes: str | None,
    form: str | None,
    generate: bool,
    values: tuple[str, ...],
    parameters: tuple[str, ...],
    max_dim: int,
    as_json: bool,
    **asked: Unpack[CheckOptions],
) -> int:
    """Say which Euclidean Jordan algebra ALGEBRA is, or why it is none.

    ALGEBRA is a file, - for standard input, or a formula such as "spin(4) + real(3) + albert".
    """
    from ejacheck import formats
    from ejacheck.formats.tables.arguments import written_coordinates
    from ejacheck.solvers.files.reading import is_program_file

    if is_program_file(algebra):
        command = shlex.join(["ejacheck", "fuzz", algebra, "--library", "SOLVER.py"])
        raise EjacheckError(
            f"{algebra} is a cone program, not a table; to test a solver on it: {command}"
        )
    if asked["jordan_form"] and asked["element"] is None:
        raise EjacheckError("--jordan-form needs --element")
    if asked["grid"] not in (None, *formats.GRID_STYLES):
        raise unknown("style of grid", asked["grid"], formats.GRID_STYLES)
    loaded = formats.algebra_argument(
        algebra,
        axes=axes,
        max_dim=max_dim,
        form=form,
        tol=asked["tol"],
        generate=generate,
        values=values,
        parameters=[name for text in parameters for name in text.replace(",", " ").split()],
    )
    if loaded.family:
        return _check_a_family(loaded.family, loaded.assumptions, as_json, asked)
    element, n = asked["element"], loaded.algebra.dim
    x = None if element is None else written_coordinates(element, n)
    checked = examine(loaded, axes, prove=asked["prove"], tol=asked["tol"])
    try:
        _add_extras(checked, x, asked)
    finally:  # the verdict stands even if an extra cannot be had
        show(checked, as_json, asked["latex"])
    for sentence in _left_undone(checked, asked):
        complain(sentence)
    return STATUS[checked.verdict.euclidean]


def _check_a_family(
    family: "ParametrisedTable", assumptions: list[str], as_json: bool, asked: CheckOptions
) -> int:
    from ejacheck.mathematics.theory.tables.members import check_family
    from ejacheck.report import family_check

    if flags := [name.replace("_", "-") for name, value in asked.items() if value]:
        raise EjacheckError(f"--{flags[0]} is for one algebra; choose a member with --set")
    verdict = check_family(family)
    if as_json:
        print_json(family_check.as_json(verdict, assumptions))
    else:
        click.echo(family_check.as_text(verdict, assumptions))
    return STATUS[verdict.euclidean]


def examine(
    loaded: "Loaded", axes: str | None, *, prove: bool = False, tol: float | None = None
) -> "Checked":
    from ejacheck.mathematics.theory.tables.verdict import check
    from ejacheck.report.table_check import Checked

    V = loaded.algebra.bare() if loaded.algebra.blocks else loaded.algebra
    verdict = check(V, prove=prove, tol=tol, progress=Estimate("proving the Jordan identity"))
    if loaded.names:  # typed rules have no axes
        verdict.axes = None
    elif verdict.axes and axes:  # name the axes of the file, not of the table as it was read
        verdict.axes = "".join(verdict.axes["ijk".index(axis)] for axis in axes)
    names = loaded.names or [f"b{i + 1}" for i in range(verdict.dim)]
    return Checked(verdict, names, loaded.assumptions)


def show(checked: "Checked", as_json: bool, latex: bool = False) -> None:
    from ejacheck.report import table_check

    if as_json:
        print_json(table_check.as_json(checked))
    else:
        click.echo(table_check.as_text(checked, latex))


def _add_extras(checked: "Checked", x: "Array | Radicals | None", asked: CheckOptions) -> None:
    from ejacheck.formats import grid_text, save
    from ejacheck.mathematics.arithmetic.conversion import rounded
    from ejacheck.mathematics.theory.algorithm1 import MAX_TERMS, algorithm1
    from ejacheck.mathematics.theory.tables.standard import standard_form

    V = checked.verdict.algebra
    if asked["grid"]:
        checked.grid = grid_text(V.constants, checked.names, asked["grid"])
    if checked.verdict.euclidean and (asked["standard_form"] or asked["save_form"]):
        checked.form = standard_form(V)
        if asked["save_form"]:
            save(checked.form, asked["save_form"])
    if asked["html"]:
        _write_page(checked, asked["html"])
    if checked.verdict.rank is not None:  # without a rank, the verdict has said why
        if asked["charpoly"] or asked["latex"]:
            checked.polynomials = algorithm1(
                V, max_terms=asked["max_terms"] or MAX_TERMS
            ).coefficients
        if x is not None:
            checked.element = _about_element(V, x)
    if asked["jordan_form"] and x is not None:
        checked.element |= _about_operator(V.L(V.element(rounded(x))))


def _left_undone(checked: "Checked", asked: CheckOptions) -> Iterator[str]:
    verdict = checked.verdict
    if asked["prove"] and verdict.arithmetic == "float":
        yield "--prove had no effect, since the table was checked in floats"
    if verdict.rank is None and (asked["charpoly"] or asked["latex"] or asked["element"]):
        yield "there are no polynomials to give, since the table has no known rank"
    if checked.form is None and (asked["standard_form"] or asked["save_form"]):
        yield "there is no standard form to give, since the table is not known to be Euclidean"


def _about_element(V: "Algebra", written: "Array | Radicals") -> dict[str, object]:
    """Exactly, unless the table or the element is in floats."""
    from ejacheck.mathematics.algebra.over_fields import NoExactAnswer
    from ejacheck.mathematics.arithmetic.conversion import plain, rounded
    from ejacheck.mathematics.theory.elements import algebraic, spectrum
    from ejacheck.mathematics.theory.elements.exactly import ExactElement

    with suppress(NoExactAnswer):
        return _about_an_exact_element(ExactElement(V, written))
    x = V.element(rounded(written))
    about = {
        "kind": "numerical",
        "coordinates": plain(x),
        "charpoly": algebraic.charpoly(V, x),
        "minimal_polynomial": algebraic.minimal_polynomial(V, x),
    }
    with suppress(NotEuclideanError):
        about["eigenvalues"] = spectrum.eigenvalues(V, x)
    return about


def _about_an_exact_element(x: "ExactElement") -> dict[str, object]:
    from ejacheck.mathematics.arithmetic import surds, wide

    about = {
        "kind": "proved",
        "coordinates": x.coordinates,
        "charpoly": x.charpoly(),
        "minimal_polynomial": x.minimal_polynomial(),
    }
    with suppress(NotEuclideanError):  # then some are not real, and the polynomial says it all
        roots = x.eigenvalues()
        near = [wide.real_root(f, index) for f, index in roots]
        try:
            about["eigenvalues"] = list(map(wide.as_scalar, near))
        except FloatRangeError:
            about["eigenvalues"] = [f"≈{wide.digits(wide.ball(t))}" for t in near]
        if any(f.degree() > 1 for f, _ in roots):
            about["exact_eigenvalues"] = [surds.root_text(*root) for root in roots]
    return about


def _about_operator(L: "Array") -> dict[str, object]:
    from ejacheck.mathematics.theory.polynomials.operators import (
        jordan_form,
        operator_minimal_polynomial,
    )

    form, basis = ([[str(entry) for entry in row] for row in A.tolist()] for A in jordan_form(L))
    minimal = operator_minimal_polynomial(L)
    return {"operator_minimal_polynomial": minimal, "jordan_form": form, "jordan_basis": basis}


def _write_page(checked: "Checked", path: Path) -> None:
    from ejacheck.report.check_page import check_page
    from ejacheck.run.campaigns.storage import write

    write(path, check_page(checked))
