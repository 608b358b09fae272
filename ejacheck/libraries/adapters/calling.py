"""Calling a stranger's function on a probe, and reading what comes back. This runs in a worker."""

import numbers
import os
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from types import CodeType, SimpleNamespace
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ejacheck.backends.note import CallNote
from ejacheck.harness.values.presenting import FRAMEWORKS
from ejacheck.libraries.adapters.candidates import Candidate, is_plain_name
from ejacheck.libraries.adapters.forms import ElementForm
from ejacheck.libraries.adapters.probes import Numbers, Probe
from ejacheck.libraries.adapters.usages import HELPERS, PARAMETERS, SIZE, Usage

MOST_ITEMS, MOST_ENTRIES = 64, 10_000  # in a result. No probe has an answer that is as large


class Arrays(NamedTuple):
    """The type of array that a function is given."""

    framework: str | None = None
    dtype: str = "float64"


@dataclass(frozen=True)
class Refusal:
    """In place of a result. `problem` completes a sentence that begins with the function."""

    problem: str
    fatal: bool = False


Reply: TypeAlias = Numbers | tuple["Reply", ...] | Refusal
NOT_NUMBERS = Refusal("returned something that is not numbers")


class GivenUp(Exception):
    """The function has had its share of time. What has been learnt of it so far still holds."""


@dataclass
class Allowance:
    """What is known of a function from attempts that it did not survive, and its time."""

    seconds: float
    fatal: dict[int, str] = field(default_factory=dict)  # by the number of the call
    last: int | None = None  # the call at which to give up


class Prober:
    """Makes the calls of one function. They are numbered, and the same on every attempt."""

    def __init__(self, module: object, note: CallNote, allowance: Allowance) -> None:
        self._note, self._allowance = note, allowance
        self._names: dict[str, object] = {"module": module}
        for source in HELPERS.values():
            exec(source, self._names)
        self._process, self._start, self._calls = os.getpid(), time.monotonic(), 0
        self.gave_up = ""  # the reason, once no more calls are made
        self.use(Candidate(()), Arrays())

    def use(self, candidate: Candidate, arrays: Arrays) -> None:
        self.candidate, self.arrays = candidate, arrays
        self.returned: set[str] = set()  # the packages that the types of its results are from
        self.works_in_place = False  # some call has changed an argument, and returned None
        self._replies: dict[object, Reply] = {}
        # Once it has died on a form, it is spared the rest of that form's probes.
        self._closed: dict[ElementForm, Refusal] = {}

    def reopen(self) -> None:
        """Call it again on the forms that it has died on."""
        self._closed.clear()

    def raw(self, passed: tuple[str, ...], form: ElementForm, probe: Probe) -> Reply:
        """What the function returns. Many operations pass the same, so each call is made once."""
        values = [probe.block.size if name == SIZE else probe.arguments[name] for name in passed]
        key = tuple((v.shape, v.tobytes()) if isinstance(v, np.ndarray) else v for v in values)
        if key not in self._replies:
            arguments = {name: probe.arguments[name] for name in passed if name != SIZE}
            reply, _ = self._run(self.candidate.call("module", passed), form, probe, arguments)
            self._replies[key] = reply
        return self._replies[key]

    def read(self, usage: Usage, form: ElementForm, probe: Probe) -> Reply:
        """The usage's reading of that."""
        reply = self.raw(usage.passed, form, probe)
        if isinstance(reply, Refusal) or (usage.reading == "{call}" and usage.item is None):
            return reply
        source = usage.around("reply", {name: name for name in probe.arguments})
        try:
            return _as_numbers(
                eval(_code(source), self._names, {"reply": reply, **probe.arguments})
            )
        except Exception:
            return NOT_NUMBERS

    def as_written(
        self,
        usage: Usage,
        form: ElementForm,
        probe: Probe,
        arguments: Mapping[str, Numbers | float],
    ) -> tuple[Reply, bool]:
        """Run the adapter's very line. Also tells whether that changed an argument."""
        names = {name: name for name in PARAMETERS[usage.operation]}
        source = usage.around(self.candidate.call("module", usage.passed), names)
        return self._run(source, form, probe, arguments)

    def _run(
        self, source: str, form: ElementForm, probe: Probe, arguments: Mapping[str, Numbers | float]
    ) -> tuple[Reply, bool]:
        if form in self._closed:
            return self._closed[form], False
        self._calls += 1
        allowance = self._allowance
        if allowance.last is not None and self._calls >= allowance.last:
            self.gave_up = allowance.fatal[allowance.last]
        elif time.monotonic() - self._start > allowance.seconds:
            self.gave_up = f"was given up after {allowance.seconds:g} s of calls"
        if self.gave_up:
            raise GivenUp
        if self._calls in allowance.fatal:
            self._closed[form] = Refusal(allowance.fatal[self._calls], fatal=True)
            return self._closed[form], False
        self._note.enter("call", self._calls)
        try:
            return self._call(source, probe, arguments)
        except BaseException as error:  # `sys.exit` too
            return Refusal(f"raised {kind_of(error)}"), False
        finally:
            if os.getpid() != self._process:  # it forked, and this is the child
                os._exit(0)
            self._note.leave()

    def _call(
        self, source: str, probe: Probe, arguments: Mapping[str, Numbers | float]
    ) -> tuple[Reply, bool]:
        given = {name: self._fresh(value) for name, value in arguments.items()}
        before = [_entries(value) for value in given.values()]
        V = SimpleNamespace(blocks=[probe.block])
        result = eval(_code(source), self._names, {"V": V, **given})
        first = result[0] if isinstance(result, tuple) and result else result
        self.returned.add(type(first).__module__.partition(".")[0].replace("jaxlib", "jax"))
        changed = before != [_entries(value) for value in given.values()]
        self.works_in_place |= changed and result is None
        return _as_numbers(result), changed

    def _fresh(self, value: Numbers | float) -> object:
        if not isinstance(value, np.ndarray):
            return value
        dtype = self.arrays.dtype
        copy = value.astype(np.result_type(dtype, 1j) if np.iscomplexobj(value) else dtype)
        convert: Callable[[Numbers], object] | None = FRAMEWORKS.get(self.arrays.framework or "")
        return convert(copy) if convert else copy


def loaded_frameworks() -> list[str]:
    """Those that the target has imported. JAX is told to keep float64, as the adapter tells it."""
    if "jax" in sys.modules:
        config = sys.modules["jax"].config
        config.update("jax_enable_x64", True)
        config.update("jax_disable_most_optimizations", True)  # nearly all the time is compiling
    return [name for name in FRAMEWORKS if name in sys.modules]


def kind_of(error: BaseException) -> str:
    """Not its message, which may be long, and may hold paths of this machine."""
    name = type(error).__name__
    return name if is_plain_name(name) else "an exception"


@cache
def _code(source: str) -> CodeType:
    """The source is ejacheck's own. A stranger's name is in it only as `attribute` spells it."""
    return compile(source, "<adapter>", "eval")


def _entries(argument: object) -> bytes | None:
    entries = _as_numbers(argument)
    return entries.tobytes() if isinstance(entries, np.ndarray) else None


def _as_numbers(result: Any, depth: int = 0) -> Reply:
    """A copy, since the function may use its buffer again."""
    if isinstance(result, list | tuple):
        if len(result) > MOST_ITEMS or depth > 4:
            return NOT_NUMBERS
        return tuple(_as_numbers(each, depth + 1) for each in result)
    if hasattr(result, "toarray"):  # sparse
        result = result.toarray()
    if hasattr(result, "resolve_conj"):  # PyTorch conjugates and negates lazily
        result = result.detach().resolve_conj().resolve_neg().numpy()
    if not (isinstance(result, numbers.Number) or hasattr(result, "__array__")):
        return NOT_NUMBERS
    array = np.asarray(result)
    if array.dtype.kind not in "biufc" or array.size > MOST_ENTRIES:
        return NOT_NUMBERS
    return array.copy()
