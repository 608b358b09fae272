"""Print how many mutants of the mathematics `ejacheck run` and the tests kill.

python benchmarks/mutation.py [--seed N] [--count N] [--jobs N] [--resume | --survivors]

The exit status is 1 if together they miss the target. docs/evidence.md gives the method.
"""

import argparse
import hashlib
import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

from ejacheck.atomic import replace_file
from ejacheck.machine import cores

ROOT = Path(__file__).resolve().parents[1]
EQUIVALENT = ROOT / "benchmarks" / "equivalent_mutants.toml"
REPORT, PROGRESS = ROOT / "reports" / "mutation.md", ROOT / "reports" / "mutation.json"

MATHEMATICS = [
    "ejacheck/mathematics/arithmetic",
    "ejacheck/mathematics/algebra",
    "ejacheck/mathematics/theory",
]
RUN = "ejacheck run --seed 1 --examples 200 --jobs 1 --timeout 10s --shrink-time 0.1s"
TESTS = [
    *MATHEMATICS,
    "ejacheck/functions",  # its examples
    "tests/mathematics/algebra",
    "tests/mathematics/arithmetic",
    "tests/mathematics/theory",
    "tests/functions",
    "tests/cli/test_check.py",
    "tests/cli/test_parameters.py",
    "tests/harness/test_cutting.py",
]
READER_TESTS = ["tests/formats"]  # the readers use the arithmetic and the algebra, not the theory
ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "PYTHONDONTWRITEBYTECODE": ""}
TARGET = 0.95
# A loop is stopped by its CPU time, so that a busy machine does not pass for a kill.
CPU_SECONDS, WALL_SECONDS, MEMORY_BYTES = 500, 3600, 4 * 2**30


class Mutant(NamedTuple):
    module: str
    function: str
    original: str
    mutated: str
    line: int
    source: str

    @property
    def key(self):
        """Its name in the file of equivalent mutants, which holds when lines move."""
        return self.module, self.function, self.original, self.mutated

    @property
    def id(self):
        return digest(self.module, self.source)


def digest(*parts):
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


# The sample


def is_only_for_types(node):
    """Whether it lies in an annotation, an overload stub or a TYPE_CHECKING block."""
    while parent := node.parent:
        if node.get_previous_sibling() == "->":
            return True
        if parent.type in ("tfpdef", "annassign") and node.get_previous_sibling() == ":":
            return True
        if parent.type == "decorated" and "@overload" in parent.children[0].get_code():
            return True
        if node.type == "if_stmt" and node.children[1].get_code().strip() == "TYPE_CHECKING":
            return True
        node = parent
    return False


def enclosing(node):
    names = []
    while node := node.search_ancestor("funcdef", "classdef"):
        names.insert(0, node.name.value)
    return ".".join(names) or "<module>"


def sites(module):
    """Each mutation that cosmic-ray offers: a name free of line numbers, and how to make it."""
    source = (ROOT / module).read_text()
    nodes, lines, seen = list(ast_nodes(get_ast(source))), source.splitlines(), Counter()
    for kind in operator_names():
        if get_operator(kind).arguments():  # these have to be told which variables to change
            continue
        operator = get_operator(kind)()
        places = [(n, start[0]) for n in nodes for start, _ in operator.mutation_positions(n)]
        for occurrence, (node, line) in enumerate(places):
            if not is_only_for_types(node):
                function = enclosing(node)
                name = module, function, lines[line - 1].strip(), kind
                seen[name] += 1
                yield (*name, seen[name]), (module, function, operator, occurrence)


def make(module, function, operator, occurrence):
    source = (ROOT / module).read_text()
    changed = mutate_code(source, operator, occurrence)
    pairs = enumerate(zip(source.splitlines(), changed.splitlines(), strict=False), 1)
    line, old, new = next((line, old, new) for line, (old, new) in pairs if old != new)
    return Mutant(module, function, old.strip(), new.strip(), line, changed)


def compiles(mutant):
    try:
        compile(mutant.source, mutant.module, "exec")
    except SyntaxError:  # such as `x * not y`
        return False
    return True


def sample(seed, count):
    """The first in the order of a seeded hash, so that an edit leaves most of the sample alone."""
    paths = [path for folder in MATHEMATICS for path in (ROOT / folder).rglob("*.py")]
    every = [site for path in paths for site in sites(path.relative_to(ROOT).as_posix())]
    every.sort(key=lambda site: digest(seed, site[0]))
    mutants = (make(*recipe) for _, recipe in every)
    return list(islice(filter(compiles, mutants), count)), len(every)


# The two stages


@contextmanager
def copy_of(origin, mutant=None):
    with tempfile.TemporaryDirectory(prefix="mutant-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for each in "ejacheck", "tests":
            shutil.copytree(origin / each, folder / each)  # follows the link to strategies/
        for each in "conftest.py", "pyproject.toml", "seconds.json":
            with suppress(FileNotFoundError):  # the last is written by the first run of the tests
                shutil.copy2(origin / each, folder)
        shutil.copy2(ROOT / "benchmarks" / "quickest_first.py", folder)
        if mutant:
            (folder / mutant.module).write_text(mutant.source)
        yield folder


def fault(command, folder):
    """How `python -m command` fails in the folder, or None if it passes."""
    process = subprocess.Popen(
        ["sh", "-c", f'ulimit -t {CPU_SECONDS}; exec "$0" -m "$@"', sys.executable, *command],
        cwd=folder,
        env=os.environ | ENVIRONMENT | {"PYTHONPATH": str(folder)},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    deadline = time.monotonic() + WALL_SECONDS
    try:
        while time.monotonic() < deadline:
            status = process.poll()
            if any(folder.glob("reports/failures/*.json")):
                return "a law failed"
            if status is not None:
                return f"exit status {status}" if status else None
            time.sleep(0.1)
        return "timeout"
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)  # the workers of a run end with it
        process.wait()


def run_stage(folder):
    return fault(RUN.split(), folder)


def pytest_stage(folder, module=""):
    readers = [] if module.startswith("ejacheck/mathematics/theory") else READER_TESTS
    options = ["-x", "-p", "quickest_first", f"--basetemp={folder / 'tmp'}"]
    return fault(["pytest", *options, *TESTS, *readers], folder)


def check_the_stages(clean):
    """Both must pass the clean copy, and must see a wrong rank in a copy of that."""
    if problem := run_stage(clean) or pytest_stage(clean):
        sys.exit(f"The unmutated copy does not pass: {problem}. Try `make run` and `make test`.")
    for stage, expected in (run_stage, "a law failed"), (pytest_stage, "exit status 1"):
        with copy_of(clean) as folder:
            with (folder / "ejacheck/mathematics/theory/elements/algebraic.py").open("a") as file:
                file.write("rank = lambda *arguments, **options: 0\n")
            if stage(folder) != expected:
                sys.exit("A wrong rank went unseen, so the mutated copy is not what runs.")


def outcome(mutant, clean, earlier):
    """The stage that kills it, and how. An earlier survivor faces only the tests again."""
    with copy_of(clean, mutant) as folder:
        if not earlier and (how := run_stage(folder)):
            return {"killer": "run", "how": how}
        how = pytest_stage(folder, mutant.module)
        return {"killer": "tests" if how else None, "how": how}


def try_all(mutants, outcomes, jobs, save):
    with copy_of(ROOT) as clean, ThreadPoolExecutor(jobs) as threads:
        check_the_stages(clean)
        results = threads.map(lambda m: outcome(m, clean, outcomes.get(m.id)), mutants)
        for done, (mutant, result) in enumerate(zip(mutants, results, strict=True), 1):
            outcomes[mutant.id] = result
            save()
            fate = "killed by {killer} ({how})".format(**result) if result["killer"] else "survived"
            print(f"{done}/{len(mutants)} {mutant.module}:{mutant.line} {fate}", file=sys.stderr)


# The report


def equivalent_mutants():
    entries = tomllib.loads(EQUIVALENT.read_text()).get("mutant", [])
    return {(e["module"], e["function"], e["original"], e["mutated"]): e["reason"] for e in entries}


def report(mutants, outcomes, heading):
    """The page, and whether the target is met. A killed mutant counts whatever its label."""
    reasons = equivalent_mutants()
    by_run, by_tests, survivors = (
        [m for m in sorted(mutants) if outcomes[m.id]["killer"] == killer]
        for killer in ("run", "tests", None)
    )
    alive = [m for m in survivors if m.key not in reasons]
    equivalent = [m for m in survivors if m.key in reasons]
    counted, killed = len(mutants) - len(equivalent), len(by_run) + len(by_tests)
    lines = ["# Mutants", "", f"{heading} {len(equivalent)} are model-labelled as equivalent.", ""]
    lines += [f"| Of the other {counted}, killed by | Mutants | Score |", "|---|--:|--:|"]
    for name, number in ("`ejacheck run`", len(by_run)), ("`ejacheck run` and the tests", killed):
        lines.append(f"| {name} | {number} | {number / max(counted, 1):.1%} |")
    lines += ["", f"The target for the two together is {TARGET:.0%}."]
    groups = {"Survivors": alive, "Killed only by the tests": by_tests, "Equivalent": equivalent}
    for title, group in groups.items():
        lines += ["", f"## {title}: {len(group)}"]
        for m in group:
            lines += ["", f"`{m.module}:{m.line}`, in `{m.function}`. {reasons.get(m.key, '')}"]
            lines += ["```diff", f"- {m.original}", f"+ {m.mutated}", "```"]
    return "".join(f"{line.rstrip()}\n" for line in lines), killed >= TARGET * counted


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=2, help="of the sample")
    parser.add_argument("--count", type=int, default=110, help="mutants in the sample")
    parser.add_argument("--jobs", type=int, default=cores(), help="mutants to try at once")
    parser.add_argument("--resume", action="store_true", help="keep the outcomes of the last run")
    parser.add_argument("--survivors", action="store_true", help="resume, and test survivors again")
    options = parser.parse_args()
    if options.count < 1 or options.jobs < 1:
        parser.error("--count and --jobs must be at least 1")
    with suppress(ValueError):  # macOS refuses
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))

    paths = [*ROOT.glob("ejacheck/**/*.py"), *ROOT.glob("strategies/*.py")]
    version, outcomes = digest(RUN, *(path.read_bytes() for path in sorted(paths))), {}
    if (options.resume or options.survivors) and PROGRESS.exists():
        saved = json.loads(PROGRESS.read_text())
        if saved["version"] != version:
            sys.exit("The package has changed since the last run, so that cannot be resumed.")
        outcomes = saved["outcomes"]

    def save():
        replace_file(PROGRESS, [json.dumps({"version": version, "outcomes": outcomes}, indent=1)])

    def is_due(mutant):
        if mutant.id not in outcomes:
            return True
        alive = not outcomes[mutant.id]["killer"] and mutant.key not in equivalent_mutants()
        return options.survivors and alive

    mutants, total = sample(options.seed, options.count)
    if due := list(filter(is_due, mutants)):
        try_all(due, outcomes, options.jobs, save)
    heading = f"Seed {options.seed} draws {len(mutants)} of {total:,} mutants."
    page, met = report(mutants, outcomes, heading)
    replace_file(REPORT, [page])
    print(page, end="")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
