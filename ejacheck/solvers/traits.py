"""The traits of a program: each is a change to a well-posed core, with a known effect.

A trait that needs constraints of its own takes a part of the cone before the core is built.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import product
from math import inf
from random import Random
from typing import TypeAlias

import numpy as np

from ejacheck.mathematics.arithmetic.exact import Floats, Integers
from ejacheck.solvers.cone import Part, Room, weights_of
from ejacheck.solvers.draft import Draft, integers, placed
from ejacheck.solvers.matrices import Triplets, entries, is_sparse, unit_vector
from ejacheck.solvers.posed import (
    DEPENDENT,
    INFINITE,
    MARGINAL,
    QUADRATIC,
    UNATTAINED,
    WEAKLY_INFEASIBLE,
)
from ejacheck.solvers.program import OPTIMAL, UNBOUNDED

Take: TypeAlias = Callable[[Room, Random], Part | None]
Change: TypeAlias = Callable[..., None]  # of the draft, its `Random`, and its part if it took one

WIDTHS = [2.0**-k for k in (4, 10, 14, 20, 27, 34)]  # from 6·10⁻² to 6·10⁻¹¹
NEARLY = 2.0**-26  # how near a limit its stand-in is; it and its reciprocal add up exactly


@dataclass(frozen=True)
class Trait:
    """A change must draw the same random numbers whatever the status, or a sequence of programs
    would not keep its pattern."""

    name: str
    stress: str | None  # with none, every solver gets it
    change: Change
    take: Take | None = None
    decides: bool = False  # the status or the value, given a core that has an optimum
    blocks_rays: bool = False


TRAITS: dict[str, Trait] = {}  # in the order in which they are applied


def trait(
    name: str,
    stress: str | None,
    take: Take | None = None,
    decides: bool = False,
    blocks_rays: bool = False,
) -> Callable[[Change], Change]:
    def register(change: Change) -> Change:
        TRAITS[name] = Trait(name, stress, change, take, decides, blocks_rays)
        return change

    return register


def _rows(count: int, room: Room, random: Random) -> Part | None:
    return room.take_rows(count, keep=1)


def _some_rows(multiple: int, room: Room, random: Random) -> Part | None:
    """Up to half of them, or one lot. The core keeps the rank that a sequence needs, if it can."""
    count = multiple * random.randint(1, max(1, room.rows // (2 * multiple)))
    return room.take_rows(count, keep=2) or room.take_rows(multiple, keep=1)


def _corner(room: Room, random: Random) -> Part | None:
    return room.take_corner()


def _corner_or_two_rows(room: Room, random: Random) -> Part | None:
    rows = room.take_rows(2, keep=0) if random.random() < 0.5 else None
    return rows or room.take_corner() or room.take_rows(2, keep=0)


def _block(room: Room, random: Random) -> Part | None:
    return room.take_block(keep=1)


# Marginal programs. In a corner, a·c₁ + b·c₂ + t·w is in the cone when a, b ≥ 0 and ab ≥ t².


def _peirce_basis(part: Part, random: Random) -> tuple[Floats, Floats, Floats]:
    """c₁, c₂ and w, all times 1 or 2."""
    first, second, third, last = (
        unit_vector(len(part.at), k % len(part.at)) for k in (0, 1, 2, -1)
    )
    if part.block.is_spin:
        return first + second, first - second, 2 * third
    if random.random() < 0.5:
        return first, last, second
    return first + second + last, first - second + last, 2 * (first - last)


def _thin(signs: int, draft: Draft, random: Random, part: Part) -> None:
    """v ≤ xⱼ ≤ v + ε, or (xⱼ − v)² ≤ ε, where v is the optimal xⱼ."""
    width = signs * random.choice(WIDTHS)
    xj = unit_vector(*_a_variable(draft, random))
    if part.block.is_orthant:
        draft.constrain(part.at, np.array([-xj, xj]), np.array([0, width]))
        certificate: Floats = np.ones(2)
    else:
        c1, certificate, w = _peirce_basis(part, random)
        draft.constrain(part.at, -np.outer(w, xj), c1 + width * certificate)
    if width < 0:
        draft.refute(0 * draft.y, placed(certificate, part.at, 0 * draft.z))
    else:
        draft.width = width


trait("barely feasible", MARGINAL, _corner_or_two_rows, decides=True)(partial(_thin, 1))
trait("barely infeasible", MARGINAL, _corner_or_two_rows, decides=True)(partial(_thin, -1))
trait("no interior point", MARGINAL, _corner_or_two_rows, decides=True)(partial(_thin, 0))


@trait(WEAKLY_INFEASIBLE, MARGINAL, _corner, decides=True)
def _weakly_infeasible(draft: Draft, random: Random, part: Part) -> None:
    """[[u, 1], [1, 0]] ⪰ 0, which a large u misses by as little as one likes."""
    c1, c2, w = _peirce_basis(part, random)
    u = draft.add_variable()
    draft.constrain(part.at, -np.outer(c1, unit_vector(draft.n, u)), w)
    draft.far += (u,)
    draft.refute(0 * draft.y, placed(NEARLY * c1 - w + c2 / NEARLY, part.at, 0 * draft.z))


@trait(UNATTAINED, MARGINAL, _corner, decides=True)
def _unattained(draft: Draft, random: Random, part: Part) -> None:
    """The least u with [[u, 1], [1, v]] ⪰ 0."""
    c1, c2, w = _peirce_basis(part, random)
    u, v = draft.add_variable(), draft.add_variable()
    eu, ev = unit_vector(draft.n, u), unit_vector(draft.n, v)
    draft.constrain(part.at, -np.outer(c1, eu) - np.outer(c2, ev), w)
    draft.x, draft.c = draft.x + NEARLY * eu + ev / NEARLY, draft.c + eu
    draft.z = placed(c1 / (weights_of(draft.V)[part.at] * c1 @ c1), part.at, draft.z)
    draft.far += (u, v)


def _a_variable(draft: Draft, random: Random, first: int = 0) -> tuple[int, int]:
    """The number of variables, and one from `first` on that may be held still; new if need be."""
    near = [j for j in range(first, draft.n) if j not in draft.far]
    j = random.choice(near) if near else draft.add_variable()
    return draft.n, j


# A quadratic objective.


@trait("quadratic", QUADRATIC)
def _quadratic(draft: Draft, random: Random) -> None:
    """P = BᵀB, which is diagonal, singular or definite. Then c − Px* keeps x* optimal."""
    n, j = _a_variable(draft, random)
    near = np.setdiff1d(np.arange(n), draft.far)
    diagonal, rank = random.choice([(1, 0), (0, 1), (0, len(near) // 2), (1, len(near))])
    k = min(len(near), 3 if is_sparse(draft.G) else n)  # entries in a row of B
    columns = np.array([random.sample(near.tolist(), k) for _ in range(rank)], dtype=np.int64)
    rows = np.repeat(np.arange(rank), k)
    on_the_diagonal = near if diagonal else np.array([j])
    B = Triplets.joined(
        Triplets(rows, columns.ravel(), integers(random, rank * k, 2)),
        Triplets(rank + on_the_diagonal, on_the_diagonal, np.ones(len(on_the_diagonal))),
    ).like(draft.G, (rank + n, n))
    draft.P = B.T @ B
    draft.c = draft.c - draft.P @ draft.x


# The rows that a presolver looks for.


@trait("bounds", None, partial(_some_rows, 1))
def _bounds(draft: Draft, random: Random, part: Part) -> None:
    """Each variable is bounded on one side only, so the active bounds leave an interior."""
    count, n = len(part.at), draft.n
    in_no_equality = np.bincount(entries(draft.A).columns, minlength=n) == 0
    signs = np.array([-1.0, *random.choices([-1.0, -1.0, 1.0], k=n - 1)])  # a ray raises x₀
    may = in_no_equality if 0 in draft.far else np.ones(n, dtype=bool)
    may = may & ~np.isin(np.arange(n), [j for j in draft.far if j])
    variables = np.array(random.choices(np.flatnonzero(may).tolist() or [0], k=count))
    rows = np.zeros((count, n))
    rows[range(count), variables] = signs[variables]
    may_hold = in_no_equality[variables] & (variables > 0) & (draft.status == OPTIMAL)
    holds = may_hold & (integers(random, count, 1) != 0)
    sizes = 1 + abs(integers(random, count, 2))
    draft.constrain(part.at, rows, sizes * ~holds)
    draft.c = draft.c - (sizes * holds) @ rows
    draft.z = placed(sizes * holds, part.at, draft.z)


@trait("two-sided rows", None, partial(_some_rows, 2), blocks_rays=True)
def _two_sided(draft: Draft, random: Random, part: Part) -> None:
    rows = _new_rows(draft, random, len(part.at) // 2)
    slack = 1 + abs(integers(random, len(part.at), 2))
    draft.constrain(part.at, np.vstack([rows, -rows]), slack)


def _new_rows(draft: Draft, random: Random, count: int) -> Floats:
    """Each has one, two or three variables, of those that stay near."""
    n, _ = _a_variable(draft, random)
    near = [j for j in range(n) if j not in draft.far]
    rows = np.zeros((count, n))
    for row in rows:
        variables = random.choices(near, k=random.choice([1, 1, 2, 3]))
        row[variables] = random.choices([1, 1, -1, 2], k=len(variables))
    return rows


# They come together, in place of the two above. Active sides may be dependent, or leave no room.
RANGED = BOXES, RANGES = "boxed variables", "active ranges"
_OF_A_RANGE = [1, 2, 5, 20, 30], 0.75  # the widths, and the share that are active


@trait(BOXES, DEPENDENT, partial(_some_rows, 2), blocks_rays=True)
def _boxes(draft: Draft, random: Random, part: Part) -> None:
    """As many variables as there is room for. If there is more, some get a second box."""
    near = _all_but_the_first(draft, random)
    variables = np.resize(random.sample(near, len(near)), len(part.at) // 2)
    rows = np.zeros((len(variables), draft.n))
    rows[range(len(variables)), variables] = 1
    _between(draft, random, part.at, rows, widths=[1, 2, 10, 50, 100], active=0.25)


@trait(RANGES, DEPENDENT, partial(_some_rows, 2), blocks_rays=True)
def _ranges(draft: Draft, random: Random, part: Part) -> None:
    near = _all_but_the_first(draft, random)
    rows = _short_rows(draft, random, near, len(part.at) // 2)
    _between(draft, random, part.at, rows, *_OF_A_RANGE)


def _short_rows(draft: Draft, random: Random, among: list[int], count: int) -> Floats:
    rows = np.zeros((count, draft.n))
    for row in rows:
        variables = random.sample(among, min(len(among), random.choice([1, 2, 2, 2, 3])))
        row[variables] = [_coefficient(random) for _ in variables]
    return rows


def _coefficient(random: Random) -> int:
    return random.choice([1, -1]) * random.randint(1, 10)


def _all_but_the_first(draft: Draft, random: Random) -> list[int]:
    """Of the variables that stay near. The first is left free, to lead into a curved cone."""
    n, _ = _a_variable(draft, random, first=1)
    return [j for j in range(1, n) if j not in draft.far]


def _between(
    draft: Draft, random: Random, at: Integers, rows: Floats, widths: list[int], active: float
) -> None:
    """Each row gets two sides. At an optimum, one side is `active` for this share of them."""
    count = len(rows)
    sides = random.choices([0, 1, None], [active, active, 2 * (1 - active)], k=count)
    holds = np.array([side == k for k in (0, 1) for side in sides]) & (draft.status == OPTIMAL)
    both, z = np.vstack([rows, -rows]), holds * (1 + abs(integers(random, 2 * count, 2)))
    draft.constrain(at, both, np.array(random.choices(widths, k=2 * count)) * ~holds)
    draft.c, draft.z = draft.c - z @ both, placed(z, at, draft.z)


# What people write in their models.

BALL, SPARSE_MODEL, DECIMAL = "a ball", "a sparse model", "decimal data"


def _spin_block(room: Room, random: Random) -> Part | None:
    return room.take_block(0, lambda block: block.is_spin and 2 < block.size < 10)


@trait(BALL, None, _spin_block)
def _ball(draft: Draft, random: Random, part: Part) -> None:
    """‖x − a‖ ≤ r in some variables. With nothing else, and no cost, any point of it is optimal."""
    k, old = len(part.at) - 1, range(1, draft.n)
    variables = random.sample(old, min(k, len(old)))
    variables += [draft.add_variable() for _ in range(k - len(variables))]
    rows = np.zeros((k + 1, draft.n))
    rows[range(1, k + 1), variables] = -1
    radius, direction = random.choice([0.1, 0.5, 1, 3]), _gaussians(random, k)
    direction /= np.linalg.norm(direction)
    # On its boundary, some variable must be free to move inwards.
    may_hold = draft.status == OPTIMAL and not set(variables) <= set(entries(draft.A).columns)
    holds = random.random() < 0.4 and may_hold
    draft.constrain(part.at, rows, radius * np.append(1, direction * (1 if holds else 0.5)))
    if holds:
        z = np.append(1, -direction)
        draft.c = draft.c - (weights_of(draft.V)[part.at] * z) @ rows
        draft.z = placed(z, part.at, draft.z)


def _most_rows(room: Room, random: Random) -> Part | None:
    return room.take_rows(room.rows - room.rows % 2, keep=0) if room.rows >= 4 else None


@trait(SPARSE_MODEL, DEPENDENT, _most_rows)
def _sparse_model(draft: Draft, random: Random, part: Part) -> None:
    """Ranges in variables of its own, with no dense row to keep a presolver from removing them.

    Every third pair of rows holds an auxiliary variable instead, which costs nothing.
    """
    pairs = len(part.at) // 2
    main = [draft.add_variable() for _ in range(pairs - pairs // 3)]
    auxiliary = [draft.add_variable() for _ in range(pairs // 3)]
    ranges, links = np.split(part.at, [2 * len(main)])
    _between(draft, random, ranges, _short_rows(draft, random, main, len(main)), *_OF_A_RANGE)
    rows = np.zeros((len(links), draft.n))
    for row, (j, sign) in zip(rows, product(auxiliary, [1, -1]), strict=True):
        row[j], row[random.choice(main)] = sign * random.randint(1, 10), _coefficient(random)
    draft.constrain(links, rows, 1 + abs(integers(random, len(rows), 4)))


@trait(DECIMAL, None)
def _decimal(draft: Draft, random: Random) -> None:
    """Other origins and units, so that sums are rounded. Only a well-posed program can bear it."""
    m, n = draft.A.shape
    draft.move(_gaussians(random, n).round(3), _gaussians(random, m).round(3))
    units = np.array(random.choices([0.3, 0.7, 1.1, 1.9, 2.54], k=n))
    if random.random() < 0.5:
        draft.rescale(np.ones(len(draft.h)), np.ones(m), units)


def _gaussians(random: Random, n: int) -> Floats:
    return np.array([random.gauss(0, 1) for _ in range(n)])


@trait("no bound", INFINITE, partial(_some_rows, 1))
def _no_bound(draft: Draft, random: Random, part: Part) -> None:
    """xⱼ ≤ ∞ or −xⱼ ≤ ∞, and some longer rows. With any finite h, x₀ ≤ h would stop a ray."""
    rows = np.zeros((len(part.at), draft.n))
    for row in rows:
        variables = random.choices([0, *range(draft.n)], k=random.choice([1, 1, 1, 2, 3]))
        row[variables] = random.choices([1, 1, -1], k=len(variables))
    draft.constrain(part.at, rows, np.full(len(rows), inf))


# Dependent rows and columns.


@trait("zero row", DEPENDENT, partial(_rows, 1))
def _zero_row(draft: Draft, random: Random, part: Part) -> None:
    draft.constrain(part.at, np.zeros((1, draft.n)), np.array([random.choice([0.0, 1.0])]))


@trait("false zero row", DEPENDENT, partial(_rows, 1), decides=True)
@trait("false constant block", DEPENDENT, _block, decides=True)
def _false_constant(draft: Draft, random: Random, part: Part) -> None:
    """0 ≤ −1, in any block."""
    e = part.block.unit.astype(float)
    draft.constrain(part.at, np.zeros((len(e), draft.n)), -e)
    draft.refute(0 * draft.y, placed(e, part.at, 0 * draft.z))


@trait("constant block", DEPENDENT, _block)
def _constant_block(draft: Draft, random: Random, part: Part) -> None:
    e = part.block.unit.astype(float)
    draft.constrain(part.at, np.zeros((len(e), draft.n)), random.randint(1, 3) * e)


@trait("repeated row", DEPENDENT, partial(_rows, 1))
def _repeated_row(draft: Draft, random: Random, part: Part) -> None:
    """A multiple of an inequality, or of the first diagonal entry of a block, which it implies."""
    used = np.bincount(entries(draft.G).rows, minlength=draft.V.dim) > 0
    orthants = [k for b in draft.V.blocks if b.is_orthant for k in range(b.start, b.stop)]
    rows = [k for k in orthants if used[k]] or [block.start for block in draft.V.blocks]
    k, factor = random.choice(rows), random.choice([1, 1, 2])
    row = draft.G.T @ unit_vector(draft.V.dim, k)
    draft.constrain(part.at, factor * row[None], np.zeros(1))
    draft.h = placed(factor * draft.h[[k]], part.at, draft.h)


@trait("equal bounds", DEPENDENT, partial(_rows, 2))
def _equal_bounds(draft: Draft, random: Random, part: Part) -> None:
    xj = unit_vector(*_a_variable(draft, random, first=1))
    draft.constrain(part.at, np.array([-xj, xj]), np.zeros(2))


@trait("fixed variable", DEPENDENT)
def _fixed_variable(draft: Draft, random: Random) -> None:
    draft.add_equality(unit_vector(*_a_variable(draft, random, first=1)))


@trait("repeated variable", DEPENDENT)
def _repeated_variable(draft: Draft, random: Random) -> None:
    draft.add_variable(_combination(draft.n, random, terms=1))


@trait("dependent variable", DEPENDENT)
def _dependent_variable(draft: Draft, random: Random) -> None:
    draft.add_variable(_combination(draft.n, random, terms=2))


@trait("zero equality", DEPENDENT)
def _zero_equality(draft: Draft, random: Random) -> None:
    draft.add_equality(np.zeros(draft.n))


@trait("false zero equality", DEPENDENT, decides=True)
def _false_zero_equality(draft: Draft, random: Random) -> None:
    draft.add_equality(np.zeros(draft.n), error=1)
    draft.refute(-unit_vector(len(draft.b), len(draft.b) - 1), 0 * draft.z)


def _equality_again(terms: int, error: int, draft: Draft, random: Random) -> None:
    """A combination of the equalities. If there are too few, new variables get u + v = 1."""
    while len(draft.b) < terms:
        u, v = draft.add_variable(), draft.add_variable()
        draft.x = draft.x + unit_vector(draft.n, u)
        draft.add_equality(unit_vector(draft.n, u) + unit_vector(draft.n, v))
    weights = _combination(len(draft.b), random, terms)
    draft.add_equality(draft.A.T @ weights, error)
    if error:
        draft.refute(np.append(weights, -1), 0 * draft.z)


trait("repeated equality", DEPENDENT)(partial(_equality_again, 1, 0))
trait("dependent equality", DEPENDENT)(partial(_equality_again, 2, 0))
trait("inconsistent equalities", DEPENDENT, decides=True)(partial(_equality_again, 1, 1))


@trait("unused variable", DEPENDENT)
def _unused_variable(draft: Draft, random: Random) -> None:
    draft.add_variable()


@trait("unused variable with a cost", DEPENDENT, decides=True)
def _unused_variable_with_a_cost(draft: Draft, random: Random) -> None:
    j = draft.add_variable()
    draft.ray = random.choice([1, -1]) * unit_vector(draft.n, j)
    draft.status, draft.c = UNBOUNDED, draft.c - draft.ray


NO_COST = "no cost"


@trait(NO_COST, DEPENDENT, decides=True)
def _no_cost(draft: Draft, random: Random) -> None:
    """Every feasible point is optimal."""
    draft.c, draft.y, draft.z = np.zeros(draft.n), 0 * draft.y, 0 * draft.z


def _combination(n: int, random: Random, terms: int) -> Floats:
    chosen = random.sample(range(n), min(terms, n))
    return placed(
        np.array(random.choices([1, 1, -1, 2], k=len(chosen))), np.array(chosen), np.zeros(n)
    )
