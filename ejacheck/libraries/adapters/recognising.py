"""Which operations one function is, judged by its answers alone. This runs in a worker."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ejacheck.libraries.adapters.calling import Arrays, GivenUp, Prober, loaded_frameworks
from ejacheck.libraries.adapters.candidates import Candidate
from ejacheck.libraries.adapters.comparing import (
    CLOSE,
    Closeness,
    Likeness,
    closeness,
    common_factor,
    likeness,
    problem_of,
)
from ejacheck.libraries.adapters.confirming import Match, answers_rightly, confirmed
from ejacheck.libraries.adapters.forms import (
    COMMONEST,
    COMPLEX_MATRICES,
    FORMS,
    REAL_MATRICES,
    ElementForm,
)
from ejacheck.libraries.adapters.probes import Probe, Probes
from ejacheck.libraries.adapters.usages import PARAMETERS, Usage, usages

MOST_ITEMS = 4  # of a tuple, that are each tried as the result

# These show themselves only outside the cone, where an iteration for a root or a logarithm may
# never end. So they are tried only on a function that is none of the others.
_OUTSIDE = ["project", "distance", "project_derivative", "max_step"]
_INSIDE = [operation for operation in PARAMETERS if operation not in _OUTSIDE]


class NearMatch(NamedTuple):
    candidate: Candidate
    usage: Usage
    forms: tuple[ElementForm, ...]
    likeness: Likeness


@dataclass
class Recognition:
    """All that was learnt of one function."""

    matches: list[Match] = field(default_factory=list)
    near_misses: list[NearMatch] = field(default_factory=list)
    problem: str = ""  # if it hung, ended the process or ran out of time


def recognise(prober: Prober, candidates: list[Candidate], probes: Probes) -> Recognition:
    """The candidates are the ways of calling one function. The first that matches is taken."""
    best = Recognition()
    for candidate in candidates:
        for arrays in _array_types(prober):
            found = _Sweep(prober, probes).run(candidate, arrays)
            if prober.works_in_place and not found.matches:
                found = _Sweep(prober, probes).run(replace(candidate, in_place=True), arrays)
            if found.matches or not (best.matches or best.near_misses):
                best = found
            # JAX takes NumPy's arrays too, but a user of it would pass its own.
            prefers_another = arrays.framework is None and prober.returned & {"jax", "torch"}
            if prober.gave_up or (found.matches and not prefers_another):
                return replace(best, problem=prober.gave_up)
        if best.matches:
            break
    return best


def _array_types(prober: Prober) -> Iterator[Arrays]:
    """Single precision is only for a function that refuses double."""
    loaded_frameworks()
    yield Arrays()
    if not prober.returned:
        yield Arrays(dtype="float32")
    for framework in loaded_frameworks():  # a first call may have imported one
        yield Arrays(framework)
        if not prober.returned:
            yield Arrays(framework, "float32")


def _first_look(form: ElementForm, probes: list[Probe]) -> list[Probe]:
    """The probes on which a usage must show some promise.

    In the commonest forms they have three sizes, so that a function which is right at only one is
    noticed. The other forms keep to one size, since JAX compiles a function again for each.
    """
    telling = [probe for probe in probes if probe.telling]
    if form in COMMONEST:
        return telling[:3]
    return [probe for probe in telling if probe.block == telling[0].block][:2]


class _Sweep:
    """Tries every operation in every form, on one candidate with one type of array."""

    def __init__(self, prober: Prober, probes: Probes) -> None:
        self._prober, self._probes = prober, probes
        self._right: dict[Usage, list[ElementForm]] = {}
        self._near: list[NearMatch] = []
        # The forms, each with the types of the arguments, on which it only raises.
        self._refused: set[tuple[ElementForm, tuple[str, ...]]] = set()

    def run(self, candidate: Candidate, arrays: Arrays) -> Recognition:
        self._prober.use(candidate, arrays)
        found = Recognition()
        with suppress(GivenUp):
            for operations in _INSIDE, _OUTSIDE:
                for form in FORMS:
                    self._try_form(form, operations)
                if self._right:
                    break
            self._name_the_other_family()
        for usage, forms in self._right.items():
            found.matches.append(confirmed(self._prober, usage, forms, self._probes))
        found.near_misses = self._worth_naming()
        return found

    def _try_form(self, form: ElementForm, operations: list[str]) -> None:
        known = {usage.operation for usage in self._right}
        wanted = [
            each
            for each in operations
            if (each, form) in self._probes and (each in known or not known)
        ]
        right = [usage for each in wanted if (usage := self._right_usage(each, form))]
        # If a whole result is an operation, as from `eigh`, its items are not tested again.
        whole = {usage.passed for usage in right if usage.item is None}
        for usage in right:
            if usage.item is None or usage.passed not in whole:
                self._right.setdefault(usage, []).append(form)

    def _right_usage(self, operation: str, form: ElementForm) -> Usage | None:
        probes = self._ordinary(operation, form)
        first = _first_look(form, probes)
        for usage in self._usages(operation, form, first[0]):
            if not self._is_promising(usage, form, first):
                continue
            results = self._results(usage, form, probes)
            is_right = all(each.agrees for each in results)
            near = None if is_right else likeness(operation, results)
            if (is_right or near) and operation == "in_cone" and self._wavers(usage, form, results):
                continue
            if is_right:
                return usage
            if near:
                self._near.append(NearMatch(self._prober.candidate, usage, (form,), near))
        return None

    def _wavers(self, usage: Usage, form: ElementForm, results: list[Closeness]) -> bool:
        """Random truth values are nearly all right now and then, but not twice running."""
        agreed = (each.probe for each in results if each.agrees)
        return not all(answers_rightly(self._prober, usage, form, probe) for probe in agreed)

    def _ordinary(self, operation: str, form: ElementForm) -> list[Probe]:
        return [probe for probe in self._probes[operation, form] if probe.block.size > 1]

    def _usages(self, operation: str, form: ElementForm, probe: Probe) -> Iterator[Usage]:
        for usage in usages(operation, form):
            is_refused = (form, usage.types) in self._refused
            if self._prober.candidate.takes(usage.passed) and not is_refused:
                yield usage
                reply = self._prober.raw(usage.passed, form, probe)
                if isinstance(reply, tuple) and len(reply) <= MOST_ITEMS:
                    yield from usage.of_items(len(reply))

    def _is_promising(self, usage: Usage, form: ElementForm, probes: list[Probe]) -> bool:
        results: list[Closeness] = []
        for probe in probes:
            results += self._results(usage, form, [probe])
            if results[-1].error <= CLOSE:
                return True
            if results[0].misshapen:
                return False
        # Points inside the cone suit every operation in every order, so no other order can help.
        inside = all(probe.place == "inside" for probe in probes)
        if inside and len(usage.passed) > 1 and all(each.raised for each in results):
            self._refused.add((form, usage.types))
        return common_factor(results) is not None

    def _results(self, usage: Usage, form: ElementForm, probes: list[Probe]) -> list[Closeness]:
        read = self._prober.read
        return [closeness(usage.operation, probe, read(usage, form, probe)) for probe in probes]

    def _name_the_other_family(self) -> None:
        """Code that is right on real matrices alone may be meant for complex ones too."""
        for usage, forms in self._right.items():
            named = [each.forms[0] for each in self._near if each.usage == usage]
            missing = {REAL_MATRICES, COMPLEX_MATRICES} - set(forms)
            if len(missing) == 1 and (form := missing.pop()) not in named:
                results = self._results(usage, form, self._ordinary(usage.operation, form))
                if wrong := [each for each in results if not each.agrees]:
                    words = f"is not {usage.operation} on {{form}}, where it {problem_of(wrong)}"
                    near = NearMatch(self._prober.candidate, usage, (form,), Likeness(0, words))
                    self._near.append(near)

    def _worth_naming(self) -> list[NearMatch]:
        """The nearest miss of each operation on each family, with like ones put together."""
        near = sorted(self._near, key=lambda each: -each.likeness.strength)
        if self._right:
            near = [each for each in near if self._adds_to_the_matches(each)]
        else:
            # An inverse for the cone alone is both a part of one operation and a multiple of
            # another, and only its author knows which is meant.
            in_part = [each.likeness.strength for each in near if each.likeness.strength < 1]
            best = {each.usage for each in near if each.likeness.strength in (1, *in_part[:1])}
            near = [each for each in near if each.usage in best]
        nearest: dict[tuple[str, str], NearMatch] = {}
        for each in near:
            nearest.setdefault((each.usage.operation, each.forms[0].family), each)
        together: dict[tuple[Usage, str], NearMatch] = {}
        for each in nearest.values():
            key = each.usage, each.likeness.words
            earlier = together[key].forms if key in together else ()
            together[key] = each._replace(forms=earlier + each.forms)
        return list(together.values())

    def _adds_to_the_matches(self, near: NearMatch) -> bool:
        """It is about another family, or about the whole of a result of which an item is right."""
        operation = near.usage.operation
        same = [forms for usage, forms in self._right.items() if usage.operation == operation]
        if same:
            return all(form.family != near.forms[0].family for forms in same for form in forms)
        return operation == "spectral"
