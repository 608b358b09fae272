"""A last check of the very line that the adapter will hold, and the options that it needs."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from ejacheck.libraries.adapters.calling import Arrays, GivenUp, Prober, Refusal, Reply
from ejacheck.libraries.adapters.candidates import Candidate
from ejacheck.libraries.adapters.comparing import Closeness, closeness
from ejacheck.libraries.adapters.forms import ElementForm
from ejacheck.libraries.adapters.probes import Probe, Probes
from ejacheck.libraries.adapters.usages import HELPERS, MEAN, REAL_VALUED, Usage, invariants

OVERWRITES = 'overwrites its input. If that is meant, give its library without="side-effects"'
PSEUDO_INVERSE = "is a pseudo-inverse. It is tested as inverse, on invertible inputs only"
UNSTEADY = "did not give the same answer when a call was repeated"
MIXES_MEMBERS = (
    "is right on a stack of one, but gives wrong answers on longer stacks. "
    "If it should take stacks, give its library batched=True"
)


@dataclass(frozen=True)
class Match:
    """A function that gave an operation's answer on every probe of these forms."""

    candidate: Candidate
    usage: Usage
    forms: tuple[ElementForm, ...]
    arrays: Arrays
    batched: bool = False
    lacks_spin_1: bool = False
    remarks: tuple[str, ...] = ()  # each completes a sentence that begins with the function

    @property
    def helpers(self) -> list[str]:
        """Those of `HELPERS` that its line calls."""
        names = [name for name in HELPERS if self.usage.reading.startswith(f"{name}(")]
        return [*names, "in_place"] if self.candidate.in_place else names


def confirmed(prober: Prober, usage: Usage, forms: list[ElementForm], probes: Probes) -> Match:
    """If time runs out, the match stands, with the options that were found by then."""
    match = Match(prober.candidate, usage, tuple(forms), prober.arrays)
    if usage.remark:
        match = _noting(match, usage.remark)
    with suppress(GivenUp):
        for step in _with_real_results, _repeated, _on_spin_1, _on_stacks, _on_a_singular_matrix:
            prober.reopen()
            match = step(prober, match, probes)
    return match


def _noting(match: Match, remark: str) -> Match:
    return replace(match, remarks=(*match.remarks, remark))


def _probes_of(
    match: Match, probes: Probes, spin_1: bool = False
) -> list[tuple[ElementForm, Probe]]:
    pairs = ((form, each) for form in match.forms for each in probes[match.usage.operation, form])
    return [(form, probe) for form, probe in pairs if (probe.block.size == 1) == spin_1]


def answers_rightly(prober: Prober, usage: Usage, form: ElementForm, probe: Probe) -> bool:
    reply, _ = prober.as_written(usage, form, probe, probe.arguments)
    return closeness(usage.operation, probe, reply).agrees


def _with_real_results(prober: Prober, match: Match, probes: Probes) -> Match:
    """A routine for general matrices returns a determinant or eigenvalues as complex numbers."""
    usage, pairs = match.usage, _probes_of(match, probes)
    results = ((pair, invariants(usage.operation, prober.read(usage, *pair))) for pair in pairs)
    complex_on = [pair for pair, result in results if np.iscomplexobj(result)]
    if complex_on and usage.operation in REAL_VALUED:
        real = replace(usage, reading=f"{usage.reading}.real")
        return (
            replace(match, usage=real) if answers_rightly(prober, real, *complex_on[0]) else match
        )
    if complex_on and match.candidate.to_array:  # the class may hold every matrix as complex
        kept = tuple(form for form in match.forms if form.family == "complex")
        return replace(match, forms=kept or match.forms)
    return match


def _repeated(prober: Prober, match: Match, probes: Probes) -> Match:
    remarks = {}
    for form, probe in _probes_of(match, probes):
        reply, changed = prober.as_written(match.usage, form, probe, probe.arguments)
        if changed:
            remarks[OVERWRITES] = True
        if not closeness(match.usage.operation, probe, reply).agrees:
            remarks[UNSTEADY] = True
    return replace(match, remarks=(*match.remarks, *remarks))


def _on_spin_1(prober: Prober, match: Match, probes: Probes) -> Match:
    pairs = _probes_of(match, probes, spin_1=True)
    right = all(answers_rightly(prober, match.usage, *pair) for pair in pairs)
    return replace(match, lacks_spin_1=not right)


def _on_stacks(prober: Prober, match: Match, probes: Probes) -> Match:
    if match.usage.operation in ("unit", MEAN):  # no law gives these a stack
        return match
    for form in match.forms:
        every = probes[match.usage.operation, form]
        first, second = ([p for p in every if p.block == probe.block] for probe in every[:2])
        if not all(each.agrees for each in _together(prober, match.usage, form, first[:1])):
            return match
        # A stack that is as long as its members are wide can hide a mistaken axis.
        for stack in first[:2], first[:3], first[-4:], second[:1] * 2:
            results = _together(prober, match.usage, form, stack)
            if any(each.refusal for each in results):
                return match
            if not all(each.agrees for each in results):
                return _noting(match, MIXES_MEMBERS)
    return replace(match, batched=True)


def _together(
    prober: Prober, usage: Usage, form: ElementForm, stack: list[Probe]
) -> list[Closeness]:
    names = stack[0].arguments
    arguments = {name: np.array([probe.arguments[name] for probe in stack]) for name in names}
    reply, _ = prober.as_written(usage, form, stack[0], arguments)
    members = _members(usage, reply)
    if len(members) != len(stack):
        members = [Refusal("returned no stack")] * len(stack)
    return [closeness(usage.operation, *pair) for pair in zip(stack, members, strict=True)]


def _members(usage: Usage, reply: Reply) -> list[Reply]:
    if isinstance(reply, Refusal):
        return []
    try:
        return list(zip(*reply, strict=True) if usage.operation == "spectral" else reply)
    except (TypeError, ValueError):
        return []


def _on_a_singular_matrix(prober: Prober, match: Match, probes: Probes) -> Match:
    """A pseudo-inverse is the inverse wherever there is one, so only this tells them apart."""
    form = match.forms[0]
    if match.usage.operation != "inverse" or not form.is_matrix:
        return match
    probe = probes["inverse", form][0]
    X, inverse = np.array(probe.arguments["x"]), np.zeros_like(probe.expected)
    X[-1, :] = X[:, -1] = 0
    inverse[:-1, :-1] = np.linalg.inv(X[:-1, :-1])
    singular = replace(probe, arguments={"x": X}, expected=inverse)
    is_pseudo = answers_rightly(prober, match.usage, form, singular)
    return _noting(match, PSEUDO_INVERSE) if is_pseudo else match
