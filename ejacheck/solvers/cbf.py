"""Programs in the Conic Benchmark Format, for a bug report."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.solvers.matrices import Triplets, entries
from ejacheck.solvers.posed import UNATTAINED, Posed
from ejacheck.solvers.program import UNKNOWN
from ejacheck.text import printable

Coordinates: TypeAlias = dict[str, dict[tuple[int, ...], float]]  # by section, and then by place


def why_not_cbf(posed: Posed) -> str | None:
    if any(block.family not in ("orthant", "spin", "real") for block in posed.algebra.blocks):
        return "complex or higher matrix blocks"
    if posed.program.P is not None:
        return "quadratic objective"
    return "infinite bounds" if posed.unlimited.any() else None


def inputs_as_cbf(inputs: Iterable[object]) -> str | None:
    """The program or the sequence among the inputs of a case; None if there is neither."""
    for each in inputs:
        ps = each if isinstance(each, tuple) else (each,)
        if ps and all(isinstance(p, Posed) for p in ps):
            return as_cbf(ps)
    return None


def as_cbf(ps: Sequence[Posed]) -> str:
    """Free variables. Each constraint says that an affine function of them lies in a cone.

    Each later program follows the keyword CHANGE, with the coefficients that differ.
    """
    if lacking := why_not_cbf(ps[0]):
        raise EjacheckError(f"the Conic Benchmark Format has no {lacking}")
    comments = [
        f"# {'This program' if len(ps) == 1 else f'Program {k}'} is {_answer(p)}.\n"
        for k, p in enumerate(ps, 1)
    ]
    sections = _structure(ps[0])
    if constant := ps[0].sense.constant:
        sections.append(["OBJBCOORD", repr(constant)])
    before: Coordinates = {}
    for p in ps:
        if before:
            sections.append(["CHANGE"])
        after = _coordinates(p)
        for name, values in after.items():
            old = before.get(name, {})
            new = dict.fromkeys(old, 0.0) | values
            lines = [
                " ".join([*map(str, place), repr(value)])
                for place, value in sorted(new.items())
                if value != old.get(place)
            ]
            sections += _counted(name, lines)
        before = after
    return "".join(comments) + "\n".join("\n".join([*lines, ""]) for lines in sections)


def _answer(p: Posed) -> str:
    if p.status == UNKNOWN:
        return printable(f"from a file. What is known of it: {p.in_words}")
    if p.value is None:
        return p.status
    if UNATTAINED in p.traits:
        return f"feasible, and its value tends to {p.value!r}"
    return f"optimal, with the value {p.value!r}"


def _structure(posed: Posed) -> list[list[str]]:
    blocks, n, m = posed.algebra.blocks, len(posed.program.c), len(posed.program.b)
    cones = [("L=", m)] if m else []
    vectors = [block for block in blocks if not block.is_matrix]
    cones += [("Q" if b.is_spin and b.size > 1 else "L+", b.size) for b in vectors]
    sense = "MAX" if posed.sense.maximise else "MIN"
    sections = [["VER", "1"], ["OBJSENSE", sense], ["VAR", f"{n} 1", f"F {n}"]]
    sections += _counted("PSDCON", [str(block.size) for block in blocks if block.is_matrix])
    if cones:
        rows = sum(size for _, size in cones)
        sections.append(["CON", f"{rows} {len(cones)}", *(f"{k} {size}" for k, size in cones)])
    return sections


def _counted(name: str, lines: list[str]) -> list[list[str]]:
    return [[name, str(len(lines)), *lines]] if lines else []


def _coordinates(posed: Posed) -> Coordinates:
    """The constraints are Ax − b = 0 and h − Gx in the cone."""
    p, places = posed.program, _places(posed)
    sections: Coordinates = {name: {} for name in ("ACOORD", "BCOORD", "HCOORD", "DCOORD")}
    for i, j, value in _triples(entries(p.A)):
        sections["ACOORD"][i, j] = value
    for i, _, value in _triples(entries(-p.b[:, None])):
        sections["BCOORD"][(i,)] = value
    for i, j, value in _triples(entries(-p.G)):
        first, *in_the_matrix = places[i]
        sections["HCOORD" if in_the_matrix else "ACOORD"][first, j, *in_the_matrix] = value
    for i, _, value in _triples(entries(p.h[:, None])):
        sections["DCOORD" if len(places[i]) > 1 else "BCOORD"][places[i]] = value
    c = posed.sense.costs(p).tolist()
    costs: dict[tuple[int, ...], float] = {(j,): t for j, t in enumerate(c) if t}
    return {"OBJACOORD": costs, **sections}


def _places(posed: Posed) -> list[tuple[int, ...]]:
    """For each coordinate: its row, or its matrix and its place in the lower triangle."""
    places: list[tuple[int, ...]] = []
    row, matrix = len(posed.program.b), 0
    for block in posed.algebra.blocks:
        if block.is_matrix:
            i, j = np.triu_indices(block.size)
            places += [(matrix, *place) for place in zip(j.tolist(), i.tolist(), strict=True)]
            matrix += 1
        else:
            places += [(k,) for k in range(row, row + block.size)]
            row += block.size
    return places


def _triples(found: Triplets) -> Iterable[tuple[int, int, float]]:
    return zip(found.rows.tolist(), found.columns.tolist(), found.values.tolist(), strict=True)
