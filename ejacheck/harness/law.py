"""A law is a value: a name, a statement, the operations that it needs, and its declared inputs.

There are two forms. A law with an *answer* names one call and what it must return; it never sees
the library. An *identity* makes what calls it likes, and returns two sides that must agree.
"""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, TypeAlias, TypeVar

from ejacheck.harness.errors import AnyAnswer
from ejacheck.harness.operation import Call, Signature
from ejacheck.harness.values.inputs import Example, Input
from ejacheck.harness.values.kind import Kind
from ejacheck.harness.view import AlgebraView, Function, LibraryView
from ejacheck.mathematics.algebra.element import Element

R_co = TypeVar("R_co", covariant=True)
Scale: TypeAlias = float | list[float]  # one for the whole value, or one for each entry
Inputs: TypeAlias = Mapping[str, object]
TestVector: TypeAlias = Callable[[AlgebraView, Inputs], dict[str, object]]
Rewrites: TypeAlias = Mapping[str, Callable[[Function], Function]]

NO_EXAMPLE_SUITED = "no example suited it"


@dataclass(slots=True)
class Sides:
    """Two values that must agree: exactly if both are exact, and otherwise to within `scale`
    times the relative tolerance. Without a `kind`, the type of `got` decides it."""

    got: object
    expected: object
    scale: Scale = 0.0
    what: str = ""
    kind: Kind[object] | None = None
    stray: float = 0.0  # a further error, of what `got` left out
    gap: float | None = None  # for yes or no: how far the input is from having the other answer
    allowed: float | None = None  # a tolerance to use in place of the one that `scale` gives


@dataclass
class Answer(Generic[R_co]):
    """`expected` is None where rounding makes any answer right, though there must be one."""

    call: Call[R_co]
    expected: R_co | None
    scale: Scale = 0.0
    gap: float | None = None


@dataclass(frozen=True)
class Law:
    name: str
    statement: str
    needs: tuple[Signature, ...]
    inputs: Mapping[str, Input]
    function: Callable[..., object]
    direct: bool = False  # it has an answer, so it also serves as a test vector
    table_only: bool = False  # it is about bases, which only a table layout has
    stress: str | None = None  # that a library must ask for
    batched: bool = False  # it is only for a library that takes batches
    general: bool = False  # it is made for each operation, and says nothing of the right answer
    period: int = 1  # it takes one example in so many
    declaration: Mapping[str, object] | None = None  # of a user's own law
    vector: TestVector | None = None  # for a law with no answer that still has a test vector
    why_idle: str = NO_EXAMPLE_SUITED  # what the report says if it skips every example
    # For hints: other conventions that its operation may follow, by the words for each, and whether
    # its sides hold anything that a layout could be blamed for.
    rewrites: Rewrites = field(default_factory=dict)
    shows_layout: bool = True
    part: str | None = None  # of the result, if it judges only one, which may be wrong by itself

    @cached_property
    def operations(self) -> list[str]:
        return [operation.name for operation in self.needs]

    @cached_property
    def may_stop_early(self) -> bool:
        """Whether it calls a method with a stopping rule, as a solver is."""
        return any(operation.rtol for operation in self.needs)

    @cached_property
    def needs_a_subject(self) -> bool:
        return any(source.needs_a_subject for source in self.inputs.values())

    def elements(self, inputs: Inputs) -> list[Element]:
        return [x for name, value in inputs.items() for x in self.inputs[name].kind.elements(value)]

    def changed(self, inputs: Inputs, change: Callable[[Element], Element]) -> Inputs:
        return {name: self.inputs[name].kind.changed(x, change) for name, x in inputs.items()}

    def kinds(self, inputs: Inputs) -> list[tuple[str, Kind[object], object]]:
        """Each input, after its name and its kind."""
        return [(name, self.inputs[name].kind, value) for name, value in inputs.items()]

    def traits(self, inputs: Inputs) -> list[str]:
        return [trait for _, kind, value in self.kinds(inputs) for trait in kind.traits(value)]

    def parts(self, inputs: Inputs) -> Iterator[Inputs]:
        for name, kind, value in self.kinds(inputs):
            yield from ({**inputs, name: part} for part in kind.parts(value))

    def inputs_of(self, example: Example) -> Inputs | None:
        """None if the example lacks one of them."""
        values = {name: source.of(example) for name, source in self.inputs.items()}
        return None if any(value is None for value in values.values()) else values

    def answer(self, view: AlgebraView, inputs: Inputs) -> Answer[object]:
        answer = self.function(view, **inputs)
        assert isinstance(answer, Answer)
        return answer

    def sides(self, view: LibraryView, inputs: Inputs) -> Iterator[Sides]:
        """One by one, so that each can be judged whatever becomes of the next."""
        view.focus(self.needs)
        if self.direct:
            yield _checked(self.answer(view, inputs), view)
            return
        result = self.function(view, **inputs)
        if isinstance(result, Sides):
            yield result
        else:
            assert isinstance(result, Iterable)
            yield from result


def _checked(answer: Answer[object], view: LibraryView) -> Sides:
    got = view.call(answer.call)
    if answer.expected is None:
        raise AnyAnswer
    kind = answer.call.operation.returns
    return Sides(
        got, answer.expected, answer.scale, kind=kind, stray=view.encoding.stray, gap=answer.gap
    )


Direct = TypeVar("Direct", bound=Callable[..., Answer[object]])
Identity = TypeVar("Identity", bound=Callable[..., Sides | Iterable[Sides]])


class Topic:
    """The laws of one file. The first line of a law's docstring is its statement."""

    def __init__(
        self,
        vector: TestVector | None = None,
        why_idle: str = NO_EXAMPLE_SUITED,
        rewrites: Rewrites | None = None,
    ) -> None:
        self.laws: list[Law] = []
        self._vector, self._why_idle, self._rewrites = vector, why_idle, rewrites or {}

    def general(self, law: Law, stress: str, period: int) -> None:
        """Add a law that every operation obeys, whatever it computes."""
        self.laws.append(replace(law, stress=stress, general=True, period=period))

    def add(self, law: Law, stress: str | None) -> None:
        law = replace(law, vector=self._vector, why_idle=self._why_idle, rewrites=self._rewrites)
        self.laws.append(replace(law, stress=stress))

    def answer(
        self, name: str, operation: Signature, /, stress: str | None = None, **inputs: Input
    ) -> Callable[[Direct], Direct]:
        def register(function: Direct) -> Direct:
            self.add(declared(name, (operation,), inputs, function, direct=True), stress)
            return function

        return register

    def identity(
        self,
        name: str,
        /,
        *needs: Signature,
        table_only: bool = False,
        stress: str | None = None,
        **inputs: Input,
    ) -> Callable[[Identity], Identity]:
        def register(function: Identity) -> Identity:
            self.add(declared(name, needs, inputs, function, table_only=table_only), stress)
            return function

        return register


def declared(
    name: str,
    needs: tuple[Signature, ...],
    inputs: Mapping[str, Input],
    function: Callable[..., object],
    direct: bool = False,
    table_only: bool = False,
) -> Law:
    _, *parameters = inspect.signature(function).parameters
    if set(parameters) != set(inputs):
        raise TypeError(f"{name} takes {parameters}, but declares the inputs {list(inputs)}")
    if len(set(inputs.values())) < len(inputs):
        raise TypeError(f"two inputs of {name} have one source, and would always be equal")
    statement = (function.__doc__ or name).splitlines()[0]
    table_only = table_only or any(operation.table_only for operation in needs)
    in_order = {parameter: inputs[parameter] for parameter in parameters}
    return Law(name, statement, needs, in_order, function, direct=direct, table_only=table_only)
