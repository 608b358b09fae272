"""What a report needs to know of a library, without the library itself."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from ejacheck.algebra.blocks import FAMILIES
from ejacheck.errors import unknown
from ejacheck.laws import LAWS
from ejacheck.libraries.library import Library


@dataclass(frozen=True)
class Profile:
    name: str
    layout: str
    missing: dict[str, list[str]]  # for each law that suits the layout, the operations it lacks
    expected_failures: dict[str, str]
    families: Sequence[str] = FAMILIES

    @classmethod
    def of(cls, library: Library, laws: Iterable[str] = LAWS) -> "Profile":
        for name in library.expected_failures:
            if name not in LAWS:
                raise unknown("law", name, LAWS)
        missing = {
            name: [each for each in LAWS[name].operations if each not in library.operations]
            for name in laws
            if library.any_basis or not LAWS[name].table_only
        }
        return cls(
            library.name, library.layout_name, missing, library.expected_failures, library.families
        )

    def only(self, laws: Collection[str]) -> "Profile":
        return replace(self, missing={law: ops for law, ops in self.missing.items() if law in laws})

    @property
    def runnable(self) -> list[str]:
        return [name for name, operations in self.missing.items() if not operations]
