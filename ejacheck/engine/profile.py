"""What a report needs to know of a library, without the library itself."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from ejacheck.algebra.bases import KINDS
from ejacheck.algebra.blocks import FAMILIES
from ejacheck.errors import unknown
from ejacheck.harness.law import Law
from ejacheck.laws import LAWS
from ejacheck.libraries.library import Library


@dataclass(frozen=True)
class Profile:
    name: str
    layout: str
    missing: dict[str, list[str]]  # for each law that suits the layout, what it lacks
    expected_failures: dict[str, str]
    families: Sequence[str] = FAMILIES
    bases: Sequence[str] = KINDS  # that it can be given

    @classmethod
    def of(cls, library: Library, laws: Iterable[str] = LAWS) -> "Profile":
        for name in library.expected_failures:
            if name not in LAWS:
                raise unknown("law", name, LAWS)
        missing = {
            name: _lacks(library, LAWS[name]) for name in laws if _suits(library, LAWS[name])
        }
        expected, layout = library.expected_failures, library.layout_name
        return cls(library.name, layout, missing, expected, library.families, _bases(library))

    def only(self, laws: Collection[str]) -> "Profile":
        return replace(self, missing={law: ops for law, ops in self.missing.items() if law in laws})

    @property
    def runnable(self) -> list[str]:
        return [name for name, operations in self.missing.items() if not operations]


def _suits(library: Library, law: Law) -> bool:
    if law.batched:
        return library.batched and not _lacks(library, law)
    return library.any_basis or not law.table_only


def _lacks(library: Library, law: Law) -> list[str]:
    lacks = [name for name in law.operations if name not in library.operations]
    if law.stress and law.stress not in library.stress:
        lacks.append(f'stress=["{law.stress}"]')
    return lacks


def _bases(library: Library) -> Sequence[str]:
    if not library.any_basis:
        return ["standard"]
    return [kind for kind in KINDS if kind != "haar" or library.native or not library.exact]
