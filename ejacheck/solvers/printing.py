"""A cone program for people, in standard coordinates."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from typing import TypeAlias

import numpy as np

from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.mathematics.algebra.cayley_dickson import UNIT_NAMES
from ejacheck.mathematics.arithmetic.exact import Floats
from ejacheck.solvers.matrices import dense, entries, is_sparse, largest
from ejacheck.solvers.posed import STRESSES, Posed, Sense
from ejacheck.solvers.program import Program
from ejacheck.text import counted, listed

Line: TypeAlias = tuple[str, str]  # a label and its text

MOST_ENTRIES, MOST_ROWS = 300, 120  # of G, in a large program that is still written out
LONGEST_FORMULA = 1900  # characters


def program_lines(posed: Posed) -> list[Line]:
    traits = [name for name in posed.traits if name not in STRESSES]
    made = [(posed.traits_are, ", ".join(traits))] if traits else []
    storage = [("given with", posed.storage)] if posed.storage else []
    return [*_statement(posed), *made, *storage, ("known", posed.in_words)]


def sequence_lines(ps: Sequence[Posed]) -> list[Line]:
    """Of a later program, only the lines that differ from those of the one before."""
    lines = [("program 1", f"of {len(ps)}"), *program_lines(ps[0])]
    for number, (before, posed) in enumerate(pairwise(ps), 2):
        old, new = before.program.arrays(), posed.program.arrays()
        changed = [name for name in new if (new[name] != old[name]).sum()]
        lines.append(
            (f"program {number}", f"with new {listed(changed, 5)}" if changed else "the same")
        )
        if changed:
            pairs = zip(_statement(before), _statement(posed), strict=False)
            lines += [(label or "and", text) for (_, was), (label, text) in pairs if text != was]
            lines.append(("known", posed.in_words))
    return lines


def _statement(posed: Posed) -> list[Line]:
    p = posed.program
    count = len(entries(p.G).values) + len(entries(p.A).values)
    if is_sparse(p.G) and (count > MOST_ENTRIES or max(*p.G.shape, len(p.b)) > MOST_ROWS):
        sizes = f"{counted(len(p.c), 'variable')}, {counted(len(p.b), 'equality', 'equalities')}"
        in_brief = f"{sizes}, and {count:,} entries in G and A, up to {largest(p.G, p.A):.3g}"
        return [("program", in_brief), *_ranges(p)]
    p = p.map(dense)
    first, *others = _constraints(posed.algebra.blocks, p, _digits(posed))
    goal = "maximise" if posed.sense.maximise else "minimise", _objective(p, posed.sense)
    return [goal, ("such that", first), *(("", text) for text in others)]


def _ranges(p: Program) -> Iterator[Line]:
    """Poor scaling and infinite limits are what most often matters in data that are left out."""
    for name, X in p.arrays().items():
        if np.prod(X.shape):
            values = X if X.ndim == 1 else entries(X).values
            yield "", f"{name} has {_sizes(values, 'entry', 'entries')}"


def _sizes(values: Floats, noun: str, plural: str) -> str:
    """
    >>> _sizes(np.array([0, -3, 1e-9, inf]), "term", "terms")
    '2 nonzero terms, of sizes from 1e-09 to 3, and 1 that is infinite'
    """
    sizes, infinite = abs(values[np.isfinite(values) & (values != 0)]), int(np.isinf(values).sum())
    text = counted(len(sizes), f"nonzero {noun}", f"nonzero {plural}")
    if len(sizes):
        text += f", of sizes from {sizes.min():.3g} to {sizes.max():.3g}"
    if infinite:
        text += f", and {counted(infinite, 'that is', 'that are')} infinite"
    return text


def _fitted(text: str, what: str, coefficients: Floats) -> str:
    """The text or, if a report would have to cut it, what it holds."""
    if len(text) <= LONGEST_FORMULA:
        return text
    return f"({what}, too long to write: {_sizes(coefficients.ravel(), 'term', 'terms')})"


def _digits(posed: Posed) -> int:
    """Enough to show by how much a marginal program is feasible or not."""
    return 15 if any(name.startswith("barely") for name in posed.traits) else 6


def _objective(p: Program, sense: Sense) -> str:
    linear = [(t, f"x{j}") for j, t in enumerate(sense.costs(p).tolist(), 1)]
    if p.P is None:
        return _fitted(_sum([*linear, (sense.constant, "")], 6), "c·x", p.c)
    terms = zip(*entries(np.triu(p.P)), strict=True)
    squares = [(t / 2, f"x{i + 1}²") if i == j else (t, f"x{i + 1} x{j + 1}") for i, j, t in terms]
    coefficients = np.array([t for t, _ in [*squares, *linear]])
    return _fitted(_sum([*squares, *linear], 6), "½xᵀPx + c·x", coefficients)


def _constraints(blocks: Sequence[Block], p: Program, digits: int) -> Iterator[str]:
    """One for each equality and each block."""
    for row, value in zip(p.A, p.b, strict=True):
        left = _affine(np.concatenate([[0], row]), digits)
        yield f"{_fitted(left, 'a row of Ax', row)} = {value:.6g}"
    slack = np.column_stack([p.h, -p.G])  # each row is an affine function of x
    for block in blocks:
        rows, what = slack[block.slice], f"the {block} block of h − Gx"
        if block.is_matrix:
            X = np.stack([block.matrices.matrix(column) for column in rows.T], axis=-1)
            text = ", ".join(f"[{', '.join(_entry(each, digits) for each in row)}]" for row in X)
            yield f"{_fitted(f'[{text}]', what, rows)} is positive semidefinite"
        else:
            cone = "in the second-order cone" if block.is_spin else ">= 0"
            text = ", ".join(_affine(row, digits) for row in rows)
            yield f"{_fitted(f'({text})', what, rows)} {cone}"


def _entry(components: Floats, digits: int) -> str:
    pairs = zip(UNIT_NAMES, components, strict=False)
    texts = [(unit, _affine(f, digits)) for unit, f in pairs if f.any()]
    return " + ".join(f"({text}){unit}" if unit else text for unit, text in texts) or "0"


def _affine(coefficients: Floats, digits: int) -> str:
    """
    >>> _affine(np.array([3, -1, 0, 2.5]), 6)
    '3 - x1 + 2.5 x3'
    """
    return _sum([(t, f"x{j}" if j else "") for j, t in enumerate(coefficients.tolist())], digits)


def _sum(terms: list[tuple[float, str]], digits: int) -> str:
    def term(t: float, name: str) -> str:
        number = "∞" if t == inf else f"{t:.{digits}g}"
        if name and abs(t) == 1:
            return name if t > 0 else f"-{name}"
        return f"{number} {name}".rstrip()

    return " + ".join(term(t, name) for t, name in terms if t).replace("+ -", "- ") or "0"
