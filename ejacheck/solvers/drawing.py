"""Programs for users' own Hypothesis tests, and any program in a library's layout."""

from collections.abc import Iterable
from dataclasses import replace
from random import Random
from typing import TYPE_CHECKING

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.formats.layouts.codecs import FlatCodec
from ejacheck.formats.layouts.layout import Layout, LayoutName, flat_layout
from ejacheck.mathematics.algebra.algebra import Algebra, Sum, require_algebra
from ejacheck.solvers.cores import KINDS, Builder, Core, exists
from ejacheck.solvers.matrices import Triplets
from ejacheck.solvers.program import Program, Solved
from ejacheck.strategies.choices import Draw, among, strategy

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy


def programs(
    V: Algebra, kinds: Iterable[str] | str = KINDS, *, layout: LayoutName | Layout = "scs"
) -> "SearchStrategy[Solved]":
    """Programs over the cone of V, a sum of blocks, each with its `solution` and optimal `value`.

    The optimum is at the "apex", on a "face" or in the "interior", and strictly complementary, or
    else "degenerate". The other `kinds` are "infeasible" and "unbounded". Elements are in `layout`.
    Raises `EjacheckError` if V is no sum of blocks, or is too small for all of these kinds.

    >>> from hypothesis import find
    >>> find(eja.strategies.programs(eja.spin(3), "unbounded"), lambda _: True).solution.status
    'unbounded'
    """
    require_algebra(V, "programs")
    if not (isinstance(V, Sum) and V.dim):
        raise EjacheckError("programs needs a sum of one or more blocks in their standard basis")
    chosen = among(kinds, KINDS, "kind of program")
    possible = [kind for kind in chosen if exists(kind, V)]
    if not possible:
        raise EjacheckError(
            f"a well-posed program of that kind needs a larger cone than that of {V}"
        )
    return strategy(_programs, V, possible, FlatCodec(V, flat_layout(layout)))


def _programs(draw: Draw, V: Sum, kinds: list[str], codec: FlatCodec) -> Solved:
    core = Core.drawn(draw, kinds)
    draft = Builder(core, Sum(V.blocks)).draft()
    if core.density == 1:
        draft.shear()
    draft.shuffle(Random(core.seed))
    posed = draft.posed()
    solution = posed.solution
    weights = np.concatenate([[codec.spin_weight if b.is_spin else 1] * b.dim for b in V.blocks])
    s = None if solution.s is None else codec.encode(solution.s)
    z = None if solution.z is None else codec.encode(solution.z / weights)
    return Solved(codec.algebra, laid_out(posed.program, codec), replace(solution, s=s, z=z))


def laid_out(program: Program, codec: FlatCodec) -> Program:
    rows, columns, values = codec.entries
    h = np.bincount(rows, values * program.h[columns], codec.shape[0]).astype(float)
    if isinstance(program.G, np.ndarray):
        return replace(program, G=codec.encode_columns(program.G), h=h)
    packing = Triplets(rows, columns, values).as_sparse((len(h), len(program.h)))
    return replace(program, G=packing @ program.G, h=h)
