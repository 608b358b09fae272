"""What a file in the Conic Benchmark Format means.

Scalar variables x and matrix variables Xⱼ ⪰ 0 lie in cones. So do the scalar constraints
Σ⟨Fᵢⱼ, Xⱼ⟩ + Σaᵢⱼxⱼ + bᵢ, and the matrix constraints ΣxⱼHᵢⱼ + Dᵢ ⪰ 0. Our variables are x, and
then the upper triangle of each Xⱼ.
"""

from typing import NamedTuple

import numpy as np

from ejacheck.mathematics.arithmetic.exact import Integers
from ejacheck.solvers.cone import in_triangle, triangle
from ejacheck.solvers.files.cbf_sections import INDICES, CbfSections, cbf_sections
from ejacheck.solvers.files.entries import EntryLines
from ejacheck.solvers.files.published import Published
from ejacheck.solvers.matrices import Triplets


class InMatrices(NamedTuple):
    """Where entries lie among the triangles of several matrices, laid end to end."""

    places: Integers
    below: Integers  # the row less the column


def read_cbf(text: str) -> Published:
    sections = cbf_sections(text)
    n = sections.variables
    c = np.zeros(n)
    own_rows = [sections.rows_of(keyword) for keyword in ("VAR", "PSDVAR")]
    rows = np.concatenate([np.arange(each.start, each.stop) for each in own_rows])
    parts = [Triplets(rows, np.arange(n), np.ones(n))]
    for keyword, entries in sections.entries.items():
        part = _coefficients(INDICES[keyword], entries, sections)
        if keyword.startswith("OBJ"):
            c[part.columns] = -part.values if sections.maximise else part.values
        else:
            parts.append(part)
    algebra, program = sections.stacking.program(c, Triplets.joined(*parts))
    return Published(algebra, program, sections.maximise, sections.constant, sections.assumptions)


def _coefficients(names: tuple[str, ...], entries: EntryLines, sections: CbfSections) -> Triplets:
    """An entry that names no constraint is a cost, and one that names no variable a constant."""
    scalars, constraints = len(sections.rows_of("VAR")), sections.rows_of("CON")
    rows = np.zeros(len(entries.rows), dtype=np.int64)
    columns = np.full(len(entries.rows), sections.variables)
    values, below = entries.values, None
    for k, name in enumerate(names):
        match name:
            case "constraint":
                rows = constraints.start + entries.indices(k, name, len(constraints))
            case "variable":
                columns = entries.indices(k, name, scalars)
            case "matrix constraint":
                places, below = _in_matrices(entries, k, name, sections.orders.get("PSDCON", []))
                rows = sections.rows_of("PSDCON").start + places
            case "matrix variable":
                places, below = _in_matrices(entries, k, name, sections.orders.get("PSDVAR", []))
                columns = scalars + places
                with np.errstate(over="ignore"):  # the finished program is checked for that
                    values = np.where(below, 2, 1) * values  # ⟨F, X⟩ meets these twice
    entries.require_distinct(rows * (sections.variables + 1) + columns, below)
    return Triplets(rows, columns, values)


def _in_matrices(entries: EntryLines, column: int, name: str, orders: list[int]) -> InMatrices:
    matrix = entries.indices(column, name, len(orders))
    order = np.array(orders, dtype=np.int64)[matrix]
    i, j = entries.indices(-3, "row", order), entries.indices(-2, "column", order)
    starts = np.cumsum([0, *map(triangle, orders)])
    return InMatrices(starts[matrix] + in_triangle(i, j, order), i - j)
