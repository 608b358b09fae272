"""Which files hold the code under test. A worker finds out by watching what its library loads."""

import json
import os
import re
import shutil
import sys
import sysconfig
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from stat import S_ISREG
from typing import Any, NamedTuple

from ejacheck.backends.interface import Listener, T
from ejacheck.backends.note import CallNote
from ejacheck.backends.worker import Worker
from ejacheck.libraries.files import PREFIX
from ejacheck.libraries.library import Library
from ejacheck.machine import is_installed
from ejacheck.run.campaigns.plan import Plan
from ejacheck.run.engine.runner import Runner

CLOCK_SLACK = 50_000_000  # nanoseconds by which a file's time may lag behind the clock
# Among a program's arguments these are code. Any other file may be one that it writes.
_SCRIPTS = ".g", ".jar", ".jl", ".js", ".lua", ".m", ".pl", ".py", ".R", ".rb", ".sage", ".sh"
_SYSTEM = "/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/"  # which update themselves overnight
_OPTIONS = (
    *("name", "layout_name", "families", "sums", "min_size", "max_size", "rtol", "atol", "scales"),
    *("dtype", "exact", "batched", "stress", "expected_failures", "declarations"),
)


class Source(NamedTuple):
    path: str
    name: str  # of its module, or else of the file; it stays the same if the file moves
    ctime: int  # when the file had last changed, as it was loaded
    made: bool  # written while the worker ran, as by a library that compiles itself
    steady: bool  # whether a change to it during the run spoils the verdict
    at_start: bool  # loaded with the library, and not by some later call


class NewSources(NamedTuple):
    """Told after the import, and after each task that has brought in more."""

    sources: list[Source]
    options: str  # what the library declares, which may come from anywhere


class WatchingWorker(Worker[Runner]):
    """A worker that tells its listener of `NewSources`."""

    def __init__(self, plan: Plan, listen: Listener) -> None:
        super().__init__(partial(_watched_runner, plan), listen, plan.timeout, __name__, plan.log)

    def call(self, task: Callable[[Runner], T]) -> T:
        return super().call(partial(_then_tell, task))


# In the worker

_watches: list["_Watch"] = []  # only ever one


def _watched_runner(plan: Plan, note: CallNote, tell: Listener) -> Runner:
    _watches.append(watch := _Watch())
    runner = plan.runner(note, tell)
    sources = watch.new_sources(runner.library, at_start=True)
    tell(NewSources(sources + watch.foundations(runner.library), _options(runner.library)))
    return runner


def _then_tell(task: Callable[[Runner], T], runner: Runner) -> T:
    answer = task(runner)
    if sources := _watches[0].new_sources(runner.library, at_start=False):
        runner.tell(NewSources(sources, _options(runner.library)))
    return answer


def _options(library: Library) -> str:
    values = [getattr(library, name) for name in _OPTIONS]
    values += [library.baseline.to_json()] if library.baseline else []
    return json.dumps([sorted(library.operations), *values], default=str)


class _Watch:
    """It is made just before the library is imported."""

    def __init__(self) -> None:
        self._started = time.time_ns() - CLOCK_SLACK
        self._earlier = dict([*_modules(), *_shared_libraries(os.getpid())])  # names, by path
        self._known = set(self._earlier)
        self._module_count = len(sys.modules)
        self._executed: dict[str, int | None] = {}  # each file's ctime at that moment
        self._opened: set[str] = set()  # by ctypes
        self._arguments: set[str] = set()  # of programs, each program included
        self._ours = _folder("ejacheck"), _folder("ejacheck.strategies")
        self._standard = os.path.realpath(sysconfig.get_path("stdlib")) + os.sep
        self._ignored = (*self._ours, _folder("hypothesis"))  # a checkpoint has their versions
        sys.addaudithook(self._hear)

    def _hear(self, event: str, details: tuple[Any, ...]) -> None:
        """This sees what `sys.modules` does not. An error here would be taken for the library's."""
        if event not in ("exec", "ctypes.dlopen", "subprocess.Popen"):
            return
        with suppress(Exception):
            if event == "exec":
                file = details[0].co_filename
                self._executed.setdefault(file, ctime_of(file))
            elif event == "ctypes.dlopen":
                self._opened.add(str(Path(os.fsdecode(details[0])).absolute()))
            else:
                self._arguments.update(_files_of_a_command(*details[:3]))

    def new_sources(self, library: Library, at_start: bool) -> list[Source]:
        """Those that have been loaded since the last time."""
        executed, self._executed = self._executed, {}
        arguments, self._arguments = self._arguments, set()
        found: list[tuple[str, str]] = []
        if executed or len(sys.modules) != self._module_count:
            self._module_count = len(sys.modules)
            found += _modules()
        found += _shared_libraries(os.getpid())
        if library.command and library.command.pid:
            found += _shared_libraries(library.command.pid)
        found += [(file, Path(file).name) for file in [*executed, *sorted(self._opened)]]
        sources = [self._source(file, name, executed.get(file), at_start) for file, name in found]
        sources += [self._argument(file, at_start) for file in sorted(arguments)]
        return [source for source in sources if source]

    def foundations(self, library: Library) -> list[Source]:
        """What ejacheck had loaded first, but which does the library's work too."""
        # With no separator, the first takes numpy.libs too.
        numerical = _folder("numpy").rstrip(os.sep), _folder("flint")
        found = {_real_path(file): name for file, name in self._earlier.items()}
        found = {path: name for path, name in found.items() if path.startswith(numerical)}
        if library.native:
            for folder in map(Path, self._ours):
                above = f"{folder.parent}{os.sep}"
                for file in map(str, folder.rglob("*.py")):
                    found[_real_path(file)] = file.removeprefix(above)
        return [
            Source(path, name, ctime, made=False, steady=True, at_start=False)
            for path, name in found.items()
            if (ctime := ctime_of(path))
        ]

    def _source(self, file: str, name: str, ctime: int | None, at_start: bool) -> Source | None:
        if file in self._known:
            return None
        path = os.path.realpath(file)
        is_new = path not in self._known
        self._known |= {file, path}
        is_standard = path.startswith(self._standard) and not is_installed(path)
        ctime = ctime or ctime_of(path)
        if not (is_new and ctime) or is_standard or path.startswith(self._ignored):
            return None
        made = ctime >= self._started
        return Source(path, name, ctime, made, not (made or path.startswith(_SYSTEM)), at_start)

    def _argument(self, file: str, at_start: bool) -> Source | None:
        is_code = file.endswith(_SCRIPTS) or os.access(file, os.X_OK)
        ctime = ctime_of(file)
        if ctime is None or (ctime >= self._started and not is_code):  # as a log would be
            return None
        source = self._source(file, Path(file).name, ctime, at_start)
        return source and source._replace(steady=source.steady and is_code)


def ctime_of(file: str) -> int | None:
    """When a regular file last changed. Unlike its time of modification, nothing sets this back."""
    with suppress(OSError, ValueError):
        if S_ISREG((status := os.stat(file)).st_mode):  # noqa: PTH116 (a `Path` costs more)
            return status.st_ctime_ns
    return None


def _real_path(file: str) -> str:
    """Hundreds of modules share a few folders, each of which is looked up once."""
    if os.path.islink(file):  # noqa: PTH114
        return os.path.realpath(file)
    folder, name = os.path.split(file)
    return f"{_real_folder(folder)}{os.sep}{name}"


_real_folder = cache(os.path.realpath)


def _folder(package: str) -> str:
    spec = find_spec(package)
    assert spec is not None
    return f"{Path(str(spec.origin)).resolve().parent}{os.sep}"


def _modules() -> Iterator[tuple[str, str]]:
    """The file and the name of each."""
    for name, module in list(sys.modules.items()):
        try:
            contents = object.__getattribute__(module, "__dict__")  # which wakes no lazy module
        except AttributeError:
            continue
        if isinstance(archive := getattr(contents.get("__loader__"), "archive", None), str):
            yield archive, Path(archive).name
        elif isinstance(file := contents.get("__file__"), str):
            yield file, Path(file).name if name.startswith(PREFIX) else name


def _shared_libraries(pid: int) -> Iterator[tuple[str, str]]:
    """The compiled code in a process, with what that is linked to. Only Linux tells."""
    try:
        maps = Path(f"/proc/{pid}/maps").read_bytes()
    except OSError:
        return
    for file in re.findall(r" r-xp [^/\n]*(/.*)", os.fsdecode(maps)):  # mapped to be executed
        yield file, file.rpartition("/")[2]


def _files_of_a_command(program: Any, arguments: Any, directory: Any) -> Iterator[str]:
    """The program, and each argument that is a file, as in `solver.py` or `--with=solver.py`."""
    folder, program = Path(os.fsdecode(directory or ".")).absolute(), os.fsdecode(program)
    words = [program if os.sep in program else shutil.which(program) or program]
    for argument in map(os.fsdecode, list(arguments)[1:]):
        words += [argument, argument.partition("=")[2]]
    return (str(folder / word) for word in words if ctime_of(str(folder / word)))
