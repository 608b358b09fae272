"""What a run is asked to do, and the versions that decide which examples it then draws."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import ejacheck
from ejacheck.backends.interface import Listener
from ejacheck.backends.note import CallNote
from ejacheck.libraries.baseline import Baseline
from ejacheck.libraries.library import Library
from ejacheck.libraries.loading import command_of, load_library
from ejacheck.libraries.stresses import StressFlags
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.run.engine.runner import Runner
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.shrinking import SHRINK_SECONDS
from ejacheck.solvers.fuzzing.subject import Subject

TIMEOUT_SECONDS = 60.0
GRACE_SECONDS = 1.0


@dataclass(frozen=True)
class Plan:
    seed: int
    laws: tuple[str, ...]  # of ejacheck's
    library: str | None = None  # "FILE.py:NAME", "MODULE:NAME" or a command; None is ejacheck's own
    examples: int | None = None
    seconds: float | None = None
    max_dim: int | None = None
    algebra: Algebra | None = None  # to fuzz
    subject: Subject | None = None  # a program to fuzz
    patterns: tuple[str, ...] = ()  # that choose among the library's own laws; with none, all
    flags: StressFlags = field(default_factory=StressFlags)
    baseline: Baseline | None = None  # in place of the library's own
    log: Path | None = None  # for the library's standard error
    timeout: float = TIMEOUT_SECONDS
    shrink_time: float = SHRINK_SECONDS
    directory: Path = field(default_factory=Path.cwd)
    find: Callable[[], Library] | None = None  # for a library that `library` cannot name
    keep: int = 0  # examples to remember, where the laws are taken one at a time
    progress: Callable[[str], None] | None = None  # hears how far a long reduction has come

    def runner(self, note: CallNote, tell: Listener) -> Runner:
        """Import the library. This is called in the process that is to run it."""
        library = self._library().under(self.flags).with_baseline(self.baseline)
        if library.command:  # it ends a hang itself, and so can say what the program last wrote
            if self.timeout != TIMEOUT_SECONDS:
                library.command.timeout = self.timeout
            note.grace = GRACE_SECONDS + max(0, library.command.timeout - self.timeout)
        scope = Scope.of(library, self.max_dim)
        if self.algebra is not None:
            scope = scope.fuzzing(self.algebra)
        if self.subject is not None:
            scope = scope.solving(self.subject, library)
        return Runner(library, scope, self.seed, note, tell, self.keep)

    def _library(self) -> Library:
        if self.find:
            return self.find()
        if (arguments := command_of(self.library)) is not None:
            return Library.from_command(arguments, timeout=self.timeout, directory=self.directory)
        return load_library(self.library, self.directory)


def versions() -> dict[str, str]:
    loaded = getattr(sys.modules.get("hypothesis"), "__version__", None)
    return {"ejacheck": ejacheck.__version__, "hypothesis": loaded or _installed_hypothesis()}


@cache
def _installed_hypothesis() -> str:
    from importlib.metadata import version  # which a worker does without

    return version("hypothesis")


def versions_text(found: dict[str, str]) -> str:
    return f"ejacheck {found['ejacheck']} and Hypothesis {found['hypothesis']}"
