"""Cone programs and sequences of them, which a solver gets without their answers."""

from collections.abc import Callable, Iterator
from itertools import combinations
from math import prod
from typing import Any, TypeAlias

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.formats.layouts.codecs import FlatCodec
from ejacheck.formats.layouts.layout import Entries
from ejacheck.formats.tables.reading import at
from ejacheck.harness.errors import BadResult
from ejacheck.harness.values.copying import expression
from ejacheck.harness.values.encoding import Encoding
from ejacheck.harness.values.inputs import Example, Separate
from ejacheck.harness.values.kind import Kind
from ejacheck.harness.values.panels import Panel, numbered
from ejacheck.harness.values.presenting import SPARSE
from ejacheck.mathematics.algebra.algebra import Algebra, Sum
from ejacheck.mathematics.algebra.blocks import Block
from ejacheck.solvers.cbf import why_not_cbf
from ejacheck.solvers.drawing import laid_out
from ejacheck.solvers.matrices import Matrix, dense, entries, sparse
from ejacheck.solvers.posed import INFINITE, QUADRATIC, Posed
from ejacheck.solvers.printing import program_lines, sequence_lines
from ejacheck.solvers.program import Program
from ejacheck.solvers.recipe import Recipe
from ejacheck.solvers.sequences import SequenceRecipe
from ejacheck.solvers.storage import stored
from ejacheck.solvers.storing import posed_from_json, posed_to_json, program_to_json
from ejacheck.strategies.choices import Draw

Programs: TypeAlias = tuple[Posed, ...]

MOST_ROWS, MOST_FRAME_ENTRIES = 20_000, 4_000_000  # of one block
MOST_DRAWN = 2_000_000  # entries of a sparse matrix, which is made dense to be drawn
# The largest blocks of a large program. A solver's time grows with the sixth power of an order.
LARGE_SIZES = {"orthant": 1100, "spin": 1100, "real": 33, "complex": 17, "quaternion": 9}


class ProgramKind(Kind[Posed]):
    has_file_format = has_own_lines = True

    def written(self, value: Posed, encoding: Encoding) -> Program:
        assert isinstance(encoding.codec, FlatCodec)
        return laid_out(value.program, encoding.codec)

    def encode(self, value: Posed, encoding: Encoding) -> Program:
        conventions = encoding.conventions

        def given(X: Matrix) -> Matrix:
            if X.ndim == 2 and conventions.arrays == SPARSE:
                X = sparse(X).astype(conventions.dtype, copy=False)
                return stored(X, value.storage) if value.storage else X
            return dense(X).astype(conventions.dtype, order="C", copy=isinstance(X, np.ndarray))

        return self.written(value, encoding).map(given)

    def with_arrays(self, given: object, change: Callable[[Entries], object]) -> Program:
        assert isinstance(given, Program)
        return given.map(lambda X: change(X) if isinstance(X, np.ndarray) else X)

    def named_arrays(self, name: str, value: object) -> dict[str, object]:
        assert isinstance(value, Program)
        return dict(value.arrays())

    def to_wire(self, name: str, given: object) -> dict[str, object]:
        assert isinstance(given, Program)
        return program_to_json(given)

    def file_format(self, value: Posed) -> str | None:
        return None if why_not_cbf(value) else "CBF"

    def read(self, result: Any, encoding: Encoding) -> Posed:
        raise BadResult("is a program, which only a saved case can hold")

    def is_exact(self, value: Posed) -> bool:
        return False

    def scales(self, value: Posed) -> list[float]:
        return value.sizes

    def at_scale_one(self, value: Posed) -> Posed:
        return value.at_scale_one()

    def traits(self, value: Posed) -> tuple[str, ...]:
        return value.traits

    def needs(self, value: Posed) -> list[str]:
        forms = {QUADRATIC: value.program.P is not None, INFINITE: value.unlimited.any()}
        return [stress for stress, has in forms.items() if has]

    def to_json(self, value: Posed) -> object:
        return posed_to_json(value)

    def from_json(self, data: Any, name: str, V: Algebra) -> Posed:
        return posed_from_json(data, name, V)

    def lines(self, name: str, value: Posed, given: object) -> list[tuple[str, str]]:
        return program_lines(value)

    def panels(self, value: Posed, given: object, encoding: Encoding) -> list[Panel]:
        program = given if isinstance(given, Program) else self.written(value, encoding)
        shown = {name: X for name, X in program.arrays().items() if 0 < prod(X.shape) <= MOST_DRAWN}
        return [Panel(name, dense(X)) for name, X in shown.items()]

    def as_code(self, given: object) -> str:
        assert isinstance(given, Program)
        arrays = "".join(f"    {name}={expression(X)},\n" for name, X in given.arrays().items())
        return f"eja.Program(\n{arrays})"


PROGRAM = ProgramKind()


class SequenceKind(Kind[Programs]):
    """Its programs have one shape, one pattern, and the same traits."""

    has_file_format = has_parts = has_own_lines = True

    def written(self, value: Programs, encoding: Encoding) -> list[Program]:
        return [PROGRAM.written(p, encoding) for p in value]

    def encode(self, value: Programs, encoding: Encoding) -> list[Program]:
        return [PROGRAM.encode(p, encoding) for p in value]

    def with_arrays(self, given: object, change: Callable[[Entries], object]) -> list[Program]:
        assert isinstance(given, list)
        return [PROGRAM.with_arrays(p, change) for p in given]

    def named_arrays(self, name: str, value: object) -> dict[str, object]:
        assert isinstance(value, list)
        return {
            f"{key} of program {number}": array
            for number, p in enumerate(value, 1)
            for key, array in p.arrays().items()
        }

    def to_wire(self, name: str, given: object) -> dict[str, object]:
        assert isinstance(given, list)
        return {name: [program_to_json(p) for p in given]}

    def file_format(self, value: Programs) -> str | None:
        return PROGRAM.file_format(value[0])

    def read(self, result: Any, encoding: Encoding) -> Programs:
        raise BadResult("is a sequence of programs, which only a saved case can hold")

    def is_exact(self, value: Programs) -> bool:
        return False

    def scales(self, value: Programs) -> list[float]:
        return [size for p in value for size in p.sizes]

    def at_scale_one(self, value: Programs) -> Programs:
        return tuple(p.at_scale_one() for p in value)

    def traits(self, value: Programs) -> tuple[str, ...]:
        return value[0].traits

    def needs(self, value: Programs) -> list[str]:
        return PROGRAM.needs(value[0])

    def parts(self, value: Programs) -> Iterator[Programs]:
        for length in range(1, len(value)):
            yield from combinations(value, length)

    def last_part(self, value: Programs) -> tuple[str, Programs]:
        return "the last program", value[-1:]

    def to_json(self, value: Programs) -> object:
        return [posed_to_json(p) for p in value]

    def from_json(self, data: Any, name: str, V: Algebra) -> Programs:
        if not (isinstance(data, list) and data):
            raise EjacheckError(f"{name} is not a list of one or more programs")
        ps = []
        for number, each in enumerate(data, 1):
            with at(f"program {number}"):
                ps.append(posed_from_json(each, "it", V))
        if len({_pattern(p.program) for p in ps}) > 1:
            raise EjacheckError(f"the programs of {name} differ in shape or pattern")
        return tuple(ps)

    def lines(self, name: str, value: Programs, given: object) -> list[tuple[str, str]]:
        return sequence_lines(value)

    def panels(self, value: Programs, given: object, encoding: Encoding) -> list[Panel]:
        pairs = zip(value, given if isinstance(given, list) else [None] * len(value), strict=True)
        return numbered("program", (PROGRAM.panels(p, each, encoding) for p, each in pairs))

    def as_code(self, given: object) -> str:
        assert isinstance(given, list)
        return f"[{', '.join(map(PROGRAM.as_code, given))}]"


def _pattern(p: Program) -> tuple[object, ...]:
    matrices = [X for X in p.arrays().values() if X.ndim == 2]
    return tuple((X.shape, frozenset(zip(*entries(X)[:2], strict=True))) for X in matrices)


SEQUENCE = SequenceKind()


class _Posed(Separate):
    """Over the example's cone. Its recipe is drawn, and it is built only if needed."""

    on_the_algebra = True
    large_sizes = LARGE_SIZES

    def suits(self, block: Block) -> bool:
        """Unless it is large, a program is made from a frame that is written out."""
        return block.dim <= MOST_ROWS and block.rank * block.dim <= MOST_FRAME_ENTRIES

    def draw_into(self, example: Example, draw: Draw) -> None:
        example.drawn[self] = self.strategy(draw, example)

    def make(self, example: Example) -> Posed | Programs | None:
        recipe, V = example.drawn.get(self), example.algebra
        if not (isinstance(recipe, Recipe | SequenceRecipe) and isinstance(V, Sum)):
            return None
        return recipe.built(V) if all(map(self.suits, V.blocks)) else None


POSED = _Posed("program", PROGRAM.general, Recipe.drawn)
POSED_IN_TURN = _Posed("programs", SEQUENCE.general, SequenceRecipe.drawn)
