"""What a report needs to know of a library, without the library itself."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ejacheck.errors import unknown
from ejacheck.harness.law import Law
from ejacheck.harness.values.presenting import SPARSE
from ejacheck.laws import LAWS, OPERATIONS
from ejacheck.laws.conduct import DTYPE
from ejacheck.libraries.baseline import Baseline, Record
from ejacheck.libraries.library import Library
from ejacheck.libraries.own.declaration import Declaration
from ejacheck.libraries.own.running import as_law, catalogue
from ejacheck.mathematics.algebra.bases import KINDS
from ejacheck.mathematics.algebra.blocks import FAMILIES
from ejacheck.run.engine.scope import shortfalls_of
from ejacheck.solvers.fuzzing.subject import Subject
from ejacheck.solvers.storage import NONCANONICAL


@dataclass(frozen=True)
class LibrarySummary:
    name: str
    layout: str
    missing: dict[str, list[str]]  # for each law that suits the layout, what it lacks
    expected_failures: dict[str, str]
    families: Sequence[str] = FAMILIES
    bases: Sequence[str] = KINDS  # that it can be given
    own: Sequence[Declaration] = ()  # of the user's own laws
    stress: Sequence[str] = ()
    asks_to_be_thorough: bool = False
    notes: Sequence[str] = ()  # on what it allows and is not given
    subject: dict[str, object] | None = None  # the answer that was reached on a user's program
    baseline: dict[str, object] | None = None

    @classmethod
    def of(
        cls, library: Library, laws: Iterable[str] | None = None, subject: Subject | None = None
    ) -> "LibrarySummary":
        """Of these laws, or of all. A `subject` has laws of its own, in place of the others."""
        every = catalogue(library.declarations)
        for name in library.expected_failures:
            if name not in every:
                raise unknown("law", name, every)
        for record in library.baseline.records if library.baseline else ():
            if record.law not in every:
                raise unknown("law in the baseline", record.law, every)
        chosen = [every[name] for name in (every if laws is None else laws)]
        chosen = [law for law in chosen if law.needs_a_subject == bool(subject)]
        missing = {
            law.name: _lacks(library, law) for law in chosen if subject or _suits(library, law)
        }
        return cls(
            name=library.name,
            layout=library.layout_name,
            missing=missing,
            expected_failures=library.expected_failures,
            families=library.families,
            bases=subject.kinds_of_basis if subject else _bases(library),
            own=library.declarations,
            stress=library.stress,
            asks_to_be_thorough=library.asks_to_be_thorough,
            notes=subject.notes if subject else shortfalls_of(library),
            subject=subject.summary() if subject else None,
            baseline=library.baseline.to_json() if library.baseline else None,
        )

    @cached_property
    def records(self) -> tuple[Record, ...]:
        """Of its baseline."""
        return Baseline.from_json(self.baseline).records if self.baseline else ()

    def law(self, name: str) -> Law:
        return LAWS.get(name) or next(as_law(each) for each in self.own if each["name"] == name)

    def only(self, laws: Collection[str]) -> "LibrarySummary":
        """For saved cases, which are run whatever stresses their laws need."""
        every = [*LAWS, *(each["name"] for each in self.own)]
        return replace(
            self, missing={law: self.missing.get(law, []) for law in every if law in laws}
        )

    @property
    def runnable(self) -> list[str]:
        return [name for name, operations in self.missing.items() if not operations]


def _suits(library: Library, law: Law) -> bool:
    if law.batched and not library.batched:
        return False
    if law.stress == DTYPE and (library.command or library.exact):  # those have no dtypes
        return False
    # Down a pipe a matrix is a list of its entries, which the protocol promises to sort.
    if law.stress == NONCANONICAL and (library.command or library.arrays != SPARSE):
        return False
    standalone = [name for name, operation in OPERATIONS.items() if operation.standalone]
    narrow_library = library.native or all(name in standalone for name in library.operations)
    narrow_law = law.general or any(name in standalone for name in law.operations)
    if narrow_library or narrow_law:  # to list the law as not run would help nobody
        return not _lacks(library, law)
    return library.any_basis or not law.table_only


def _lacks(library: Library, law: Law) -> list[str]:
    needed = [] if law.declaration else law.operations
    lacks = [name for name in needed if name not in library.operations]
    if law.stress and law.stress not in library.stress:
        lacks.append(f'stress=["{law.stress}"]')
    return lacks


def _bases(library: Library) -> Sequence[str]:
    if not library.any_basis:
        return ["standard"]
    return [kind for kind in KINDS if kind != "haar" or library.native or not library.exact]
