"""What a solver returns: one solution, or one for each program of a sequence."""

import reprlib
from typing import Any, NamedTuple

import numpy as np

from ejacheck.harness.errors import BadResult
from ejacheck.harness.values.encoding import Encoding
from ejacheck.harness.values.kind import Kind
from ejacheck.harness.values.panels import Panel, block_panels, numbered, titled
from ejacheck.harness.values.reading import in_numpy, read_array, read_items
from ejacheck.harness.values.wire import as_array
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.conversion import plain
from ejacheck.mathematics.arithmetic.exact import Floats, floats
from ejacheck.mathematics.arithmetic.printing import numerals
from ejacheck.solvers.program import MEANINGFUL, OPTIMAL, STATUSES, VECTORS, Solution

MOST_SOLUTIONS = 1000


class ReturnedSolution(NamedTuple):
    """A solver's answer, with s and z in standard coordinates."""

    status: str
    x: Floats | None
    s: Floats | None  # not finite, perhaps, in the rows of an orthant
    y: Floats | None
    z: Floats | None
    stray: dict[str, float]  # how far s and z were from standing for any element


class SolutionKind(Kind[ReturnedSolution]):
    comparison = "solution"

    def from_wire(self, answer: Any, V: Algebra, as_matrices: bool) -> Solution:
        if not (isinstance(answer, dict) and "status" in answer):
            raise BadResult(f'answered {reprlib.repr(answer)}, not an object with a "status"')
        for key in answer:
            if key.isupper() and key.lower() in VECTORS:  # it would go unchecked, like any other
                raise BadResult(f'answered with the key "{key}", not "{key.lower()}"')
        given = [name for name in VECTORS if answer.get(name) is not None]
        return Solution(answer["status"], **{name: as_array(answer[name]) for name in given})

    def read(self, result: Any, encoding: Encoding) -> ReturnedSolution:
        if not isinstance(result, Solution):
            raise BadResult.instead_of("an ejacheck.Solution", result)
        if not (isinstance(result.status, str) and result.status in STATUSES):
            raise BadResult.instead_of(f"a status among {', '.join(STATUSES)}", result.status)
        vectors = {name: _vector(result, name, encoding) for name in VECTORS}
        stray = {}
        for name in "s", "z":
            if (v := vectors[name]) is not None:
                require_length(v, name, encoding.codec.shape[0])
                coordinates, stray[name] = encoding.codec.decode(v)
                vectors[name] = floats(coordinates)
        return ReturnedSolution(result.status, stray=stray, **vectors)

    def named_arrays(self, name: str, value: object) -> dict[str, object]:
        assert isinstance(value, Solution)
        return {key: getattr(value, key) for key in MEANINGFUL[value.status]}

    def remarks(self, result: object) -> list[tuple[str, str]]:
        assert isinstance(result, Solution)
        given = {name: getattr(result, name) for name in MEANINGFUL[result.status]}
        return [
            (f"its {name}", numerals(np.ravel(plain(v)), 6))
            for name, v in given.items()
            if isinstance(v, list | np.ndarray)
        ]

    def panels(self, value: ReturnedSolution, given: object, encoding: Encoding) -> list[Panel]:
        """`remarks` has the vectors as they came, so these are just the blocks of s and z."""
        cones = {name: v for name, v in (("s", value.s), ("z", value.z)) if v is not None}
        V = encoding.algebra
        return [each for name, v in cones.items() for each in titled(name, block_panels(V, v))]

    def is_exact(self, value: ReturnedSolution) -> bool:
        return False


def _vector(solution: Solution, name: str, encoding: Encoding) -> Floats | None:
    given = getattr(solution, name)
    if given is None or name not in MEANINGFUL[solution.status]:
        return None
    v = np.asarray(in_numpy(given, encoding))
    if solution.status != OPTIMAL and v.dtype.kind == "f" and np.isnan(v).all():
        return None  # the usual way to say that there is no certificate
    v = v.ravel() if v.ndim == 0 or v.shape[1:] == (1,) else v
    if name == "s" and _finite_but_for_orthants(v, encoding):  # the laws know which rows may not be
        return v.astype(float)
    try:
        return floats(read_array(v, None)) if v.size else np.zeros(0)
    except BadResult as bad:
        raise BadResult(f"{bad}, as {name}") from None


def _finite_but_for_orthants(s: Floats, encoding: Encoding) -> bool:
    if s.dtype.kind != "f" or s.shape != encoding.codec.shape:
        return False
    blocks = encoding.codec.algebra.blocks
    finite = np.isfinite(s)
    return bool(finite.all()) or all(finite[b.slice].all() for b in blocks if not b.is_orthant)


def require_length(v: Floats, name: str, length: int) -> None:
    if len(v) != length:
        raise BadResult(f"returned {name} with {len(v)} entries, not {length}")


SOLUTION = SolutionKind()


class SolutionsKind(Kind[list[ReturnedSolution]]):
    comparison = "solutions"

    def from_wire(self, answer: Any, V: Algebra, as_matrices: bool) -> list[Solution]:
        if not isinstance(answer, list):
            raise BadResult(f"answered {reprlib.repr(answer)}, not a list of solutions")
        return [SOLUTION.from_wire(each, V, as_matrices) for each in answer]

    def read(self, result: Any, encoding: Encoding) -> list[ReturnedSolution]:
        if isinstance(result, str | dict) or not hasattr(result, "__iter__"):
            raise BadResult.instead_of("a list of ejacheck.Solution", result)
        solutions = []
        for number, each in enumerate(read_items(result, MOST_SOLUTIONS), 1):
            try:
                solutions.append(SOLUTION.read(each, encoding))
            except BadResult as bad:
                raise BadResult(f"{bad}, for program {number}") from None
        return solutions

    def named_arrays(self, name: str, value: object) -> dict[str, object]:
        return {
            f"{key} of solution {number}": array
            for number, each in enumerate(_listed(value), 1)
            for key, array in SOLUTION.named_arrays(name, each).items()
        }

    def remarks(self, result: object) -> list[tuple[str, str]]:
        solutions = _listed(result)
        if not solutions:
            return []
        statuses = ", ".join(each.status for each in solutions)
        last = [
            (label.replace("its", "last"), text) for label, text in SOLUTION.remarks(solutions[-1])
        ]
        return [("statuses", statuses), *last]

    def panels(
        self, value: list[ReturnedSolution], given: object, encoding: Encoding
    ) -> list[Panel]:
        return numbered("solution", (SOLUTION.panels(each, None, encoding) for each in value))

    def is_exact(self, value: list[ReturnedSolution]) -> bool:
        return False


def _listed(result: object) -> list[Solution]:
    """A generator has been used up by reading it."""
    return list(result) if isinstance(result, list | tuple) else []


SOLUTIONS = SolutionsKind()
