"""Sharing the recognised functions out among as few libraries as their conventions allow."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ejacheck.libraries.adapters.calling import Arrays
from ejacheck.libraries.adapters.confirming import Match
from ejacheck.libraries.adapters.forms import MATRIX, ElementForm
from ejacheck.libraries.adapters.targets import Target
from ejacheck.libraries.adapters.usages import PARAMETERS
from ejacheck.libraries.adapters.watching import Examined

_FAMILIES = ("spin", "real", "complex")


class Shared(NamedTuple):
    """What the functions of one library have in common."""

    package: str
    layout: str
    families: tuple[str, ...]
    arrays: Arrays
    batched: bool


class Adapted(NamedTuple):
    target: Target
    match: Match


@dataclass
class LibraryDraft:
    """One library of the adapter. It has at most one function for each operation."""

    shared: Shared
    entries: dict[str, Adapted] = field(default_factory=dict)


def drafts_of(examined: list[Examined]) -> list[LibraryDraft]:
    """The largest come first. Each has its operations in one order."""
    entries = [
        Adapted(each.target, match)
        for each in examined
        for recognition in each.functions.values()
        for match in recognition.matches
    ]
    entries.sort(key=_place)
    votes = _votes([entry.match for entry in entries])
    drafts: list[LibraryDraft] = []
    for entry in entries:
        match, operation = entry.match, entry.match.usage.operation
        for layout, families in _layouts(match.forms, votes):
            shared = Shared(entry.target.package, layout, families, match.arrays, match.batched)
            free = [
                each for each in drafts if each.shared == shared and operation not in each.entries
            ]
            if not free:
                drafts.append(LibraryDraft(shared))
            (free or drafts[-1:])[0].entries[operation] = entry
    return sorted(drafts, key=lambda draft: -len(draft.entries))


def _place(entry: Adapted) -> tuple[int, int]:
    """Of two functions for one operation, the one that needs less adapting comes first."""
    usage = entry.match.usage
    adapting = len(usage.around("", dict.fromkeys(PARAMETERS[usage.operation], "")))
    return list(PARAMETERS).index(usage.operation), adapting + len(entry.match.remarks)


def _votes(matches: list[Match]) -> Counter[str]:
    """For each layout, how many functions are right in it and in no other way of packing."""
    votes: Counter[str] = Counter()
    for match in matches:
        vectors = [form for form in match.forms if not form.is_matrix]
        if len({form.family for form in vectors}) == len(vectors):
            votes.update(layout for form in vectors for layout in form.layouts)
    return votes


def _layouts(
    forms: tuple[ElementForm, ...], votes: Counter[str]
) -> Iterator[tuple[str, tuple[str, ...]]]:
    """A dot product is right in many layouts. It gets the one that the other functions use."""
    chosen = {MATRIX: [form.family for form in forms if form.is_matrix]}
    vectors = [form for form in forms if not form.is_matrix]
    if vectors:
        is_spin_alone = all(form.layouts == vectors[0].layouts for form in vectors)
        offered = [layout for form in vectors for layout in form.layouts]
        layout = max(offered, key=lambda each: votes[each])
        if is_spin_alone and MATRIX in offered:
            layout = MATRIX
        families = [form.family for form in vectors if layout in form.layouts]
        chosen[layout] = chosen.get(layout, []) + families
    for layout, families in chosen.items():
        if families:
            yield layout, tuple(family for family in _FAMILIES if family in families)
