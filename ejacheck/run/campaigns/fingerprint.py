"""What the code under test was, so that a verdict is never carried over to other code."""

import hashlib
from collections.abc import Iterable, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from ejacheck.machine import is_installed
from ejacheck.run.campaigns.sources import NewSources, Source, ctime_of

DIGITS = 16  # of a digest, which has only to tell an edit, and not to withstand an attack


class Entry(NamedTuple):
    """One file. But for its digest, `Source` explains these."""

    name: str
    digest: str
    made: bool
    steady: bool
    at_start: bool


@dataclass
class Fingerprint:
    # A path within the run's directory is relative to it, so that a project can be moved.
    files: dict[str, Entry] = field(default_factory=dict)
    options: str = ""  # a digest of what the library declares
    unsteady: set[str] = field(default_factory=set)  # files that the run saw in two versions

    def absorb(self, other: "Fingerprint") -> None:
        """Add another machine's. That may have other builds of packages, but no other sources."""
        self.options = self.options or other.options
        self.unsteady |= other.unsteady
        for path, entry in other.files.items():
            is_source = entry.steady and path.endswith(".py") and not is_installed(path)
            if self.files.setdefault(path, entry).digest != entry.digest and is_source:
                self.unsteady.add(path)

    def after(self, earlier: "Fingerprint | None") -> "Fingerprint":
        """With the files that only the earlier part of a resumed run has had need of."""
        loaded = {(entry.name, entry.digest) for entry in self.files.values()}
        files = earlier.files if earlier else {}
        others = {path: e for path, e in files.items() if (e.name, e.digest) not in loaded}
        return Fingerprint(others | self.files, self.options, self.unsteady)

    def changes_since(self, earlier: "Fingerprint", on_disk: Mapping[str, str | None]) -> list[str]:
        """The files that differ. `on_disk` has the present digest of each of the earlier ones."""
        then = {(entry.name, entry.digest) for entry in earlier.files.values()}
        now = {(entry.name, entry.digest) for entry in self.files.values()}
        names = {name for name, _ in then}
        changed = set(earlier.unsteady)
        for path, entry in earlier.files.items():
            moved = (entry.name, entry.digest) in now
            was_temporary = entry.made and on_disk[path] is None
            if on_disk[path] != entry.digest and not (moved or was_temporary):
                changed.add(path)
        for path, entry in self.files.items():
            is_news = entry.name in names or (entry.at_start and not entry.made)
            if is_news and (entry.name, entry.digest) not in then:
                changed.add(path)
        return sorted(changed, key=lambda path: (Path(path).is_absolute(), path))

    def to_json(self) -> dict[str, object]:
        return {"options": self.options, "unsteady": sorted(self.unsteady), "files": self.files}

    @classmethod
    def from_json(cls, data: Any) -> "Fingerprint":
        """Raises `ValueError`, `KeyError`, `TypeError` or `AttributeError` if it is damaged."""
        files = {
            path: Entry(str(name), str(digest), *map(bool, flags))
            for path, (name, digest, *flags) in data["files"].items()
        }
        return cls(files, str(data["options"]), set(map(str, data["unsteady"])))


class Recorder:
    """Takes the fingerprint of what one machine's workers load. Their threads share it.

    It reads the files in a thread of its own, one job after another, so that no worker waits.
    """

    def __init__(self, directory: Path) -> None:
        self._directory = directory.resolve()
        self._found = Fingerprint()
        self._reader = ThreadPoolExecutor(1)
        self._jobs: list[Future[None]] = []

    def hear(self, loaded: NewSources) -> None:
        self._jobs.append(self._reader.submit(self._record_all, loaded))

    def fingerprint(self, look_again: bool = False) -> Fingerprint:
        """With `look_again`, a file that is no longer as it was loaded is `unsteady` too."""
        copy = self._reader.submit(self._copy).result()
        if look_again:
            steady = [path for path, entry in copy.files.items() if entry.steady]
            on_disk = digests(steady, self._directory)
            copy.unsteady.update(p for p in steady if on_disk[p] != copy.files[p].digest)
        return copy

    def _copy(self) -> Fingerprint:
        while self._jobs and self._jobs[0].done():
            self._jobs.pop(0).result()  # raises what it raised
        found = self._found
        return Fingerprint(dict(found.files), found.options, set(found.unsteady))

    def _record_all(self, loaded: NewSources) -> None:
        self._found.options = hashlib.sha256(loaded.options.encode()).hexdigest()[:DIGITS]
        for source in loaded.sources:
            self._record(source)

    def _record(self, source: Source) -> None:
        path, digest = source.path.removeprefix(f"{self._directory}/"), _digest(source.path)
        if first := self._found.files.get(path):
            if first.steady and first.digest != digest:  # a later worker has loaded other code
                self._found.unsteady.add(path)
        elif digest is not None:
            entry = Entry(source.name, digest, source.made, source.steady, source.at_start)
            self._found.files[path] = entry
            if source.steady and ctime_of(source.path) != source.ctime:  # edited since it loaded
                self._found.unsteady.add(path)


def digests(paths: Iterable[str], directory: Path) -> dict[str, str | None]:
    """Of these files as they are now. None for one that cannot be read."""
    directory = directory.resolve()
    return {path: _digest(str(directory / path)) for path in paths}


def _digest(file: str) -> str | None:
    ctime = ctime_of(file)
    return None if ctime is None else _digest_at(file, ctime)


@lru_cache(maxsize=2**15)
def _digest_at(file: str, ctime: int) -> str | None:
    """A framework has gigabytes of code, so a file is read again only if it has been touched."""
    try:
        with Path(file).open("rb") as contents:
            return hashlib.file_digest(contents, "sha256").hexdigest()[:DIGITS]
    except OSError:
        return None
