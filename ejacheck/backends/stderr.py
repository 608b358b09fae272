"""What a library writes to standard error: a failure shows the last lines, and a file has all.

A solver that panics may write thousands of lines, which would bury the report.
"""

import os
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

STDERR = 2
HEADING = b"What the library wrote to standard error, as kept by ejacheck:\n"
LINES, TAIL_BYTES = 8, 4096  # that a failure shows
MOST_BYTES = 10**7  # of the file


def written(descriptor: int = STDERR) -> int:
    """The bytes so far; 0 unless it goes to a file."""
    try:
        return os.fstat(descriptor).st_size
    except OSError:
        return 0


def last_lines(since: int, descriptor: int = STDERR) -> list[str]:
    """Of what came after so many bytes."""
    end = written(descriptor)
    if end <= since:
        return []
    start = max(since, end - TAIL_BYTES)
    with suppress(OSError, AttributeError):  # it is open only for writing, or this is Windows
        text = os.pread(descriptor, end - start, start).decode(errors="replace")
        return [line for line in text.splitlines() if line.strip()][-LINES:]
    return []


class Spool:
    """A file for a process to write to, which is emptied into the `log` between its tasks.

    With no log, the text goes on to this process's own standard error.
    """

    def __init__(self, log: Path | None) -> None:
        self._log = log
        self._file = tempfile.TemporaryFile("w+b", buffering=0)  # noqa: SIM115
        self.descriptor = self._file.fileno()

    def empty(self) -> None:
        if not (size := written(self.descriptor)):
            return
        with suppress(OSError):  # a full disk is reported when the results are written
            if self._log is None:
                os.write(STDERR, os.pread(self.descriptor, min(size, MOST_BYTES), 0))
            else:
                self._append_to(self._log, size)
        self._file.truncate(0)
        self._file.seek(0)  # which moves the writer too

    def _append_to(self, log: Path, size: int) -> None:
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("ab", buffering=0) as file:
            heading, room = b"" if file.tell() else HEADING, max(0, MOST_BYTES - file.tell())
            file.write(heading + os.pread(self.descriptor, min(size, room), 0))

    def close(self) -> None:
        self.empty()
        self._file.close()


@contextmanager
def kept_from_pytest(log: Path) -> Iterator[None]:
    """While pytest captures, since it would print all that it has under a failing test."""
    if sys.platform == "win32":
        yield
        return
    spool, before, stream = Spool(log), os.dup(STDERR), sys.stderr
    os.dup2(spool.descriptor, STDERR)
    # A library may keep this stream, so it is of the descriptor and is never closed.
    sys.stderr = open(STDERR, "w", 1, "utf-8", "backslashreplace", closefd=False)  # noqa: SIM115
    try:
        yield
    finally:
        with suppress(OSError, ValueError):
            sys.stderr.flush()
        sys.stderr = stream
        os.dup2(before, STDERR)
        os.close(before)
        spool.close()
