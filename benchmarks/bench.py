"""Every speed figure, side by side in one run: python benchmarks/bench.py [SECTION...]

Writes reports/bench.md and reports/bench.png.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads; every peer has one core too

import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import closing
from itertools import combinations
from pathlib import Path
from random import Random
from statistics import median
from typing import NamedTuple

import numpy as np
import peers
import sympy
from measure import EJACHECK, best, capped, dense, sampled, together

import ejacheck as eja
from ejacheck.libraries.builtin import BUILTIN
from ejacheck.libraries.stresses import StressFlags
from ejacheck.mathematics.theory.polynomials.jordan import require_jordan
from ejacheck.plugin.finding import CallSite, Finder
from ejacheck.plugin.options import Options
from ejacheck.plugin.runs import LibraryRun
from ejacheck.run.engine.batches import Batch
from ejacheck.run.engine.examples import example
from ejacheck.run.engine.runner import Runner
from ejacheck.run.engine.scope import Scope
from ejacheck.run.engine.summary import LibrarySummary

ROOT = Path(__file__).parents[1]
CAP = 60  # seconds for a peer on one table
LARGE = [eja.real_symmetric(10), eja.real_symmetric(14), eja.real_symmetric(20)]
SHARED_LAWS = ["axioms.jordan_identity", "rank.known", "algorithm1.factors", "charpoly.numerical"]
LAWS = LibrarySummary.of(BUILTIN).runnable
timings = {}  # (peer, algebra) -> seconds, or None past the cap


class Row(NamedTuple):
    work: str
    measured: str


def polynomials(_):
    small = [eja.spin(5), eja.real_symmetric(3), eja.complex_hermitian(3)]
    for name, V in [(f"{how} {V}", f(V)) for V in small for how, f in _BASES.items()]:
        table = V.table.tolist()
        answer, seconds = best(peers.ours, table)
        timings["ejacheck", name], words = seconds, [f"{seconds * 1e3:.1f} ms"]
        for peer, (theirs, their_time) in _peers(table):
            if their_time is not None:
                assert _terms(theirs) == _terms(answer), f"{peer} disagrees on {name}"
            timings[peer, name] = their_time
            words.append(f"{peer} {_lead(seconds, their_time)}")
        yield Row(f"Polynomials, {name}", "; ".join(words))


_BASES = {"standard": lambda V: V, "dense": dense}


def _lead(ours, theirs):
    """How many times as fast we are. A stopped peer gives a lower bound."""
    return f"{theirs / ours:,.0f}×" if theirs else f"over {CAP / ours:,.0f}×"


def _terms(polynomials):
    return [a.terms() for a in polynomials]


def _peers(table):
    for name, peer in (
        ("SymPy fraction-free", peers.fraction_free),
        ("SymPy as printed", peers.as_printed),
    ):
        yield name, capped(CAP, best, peer, table) or (None, None)
    if shutil.which("fricas"):
        # Its start-up and printing are not timed, so they must not use up the cap.
        yield "FriCAS", peers.fricas(table, 3 * CAP)


def large_polynomials(_):
    makers = [eja.real_symmetric(5), eja.complex_hermitian(4), eja.quaternion_hermitian(4)]
    for V in map(dense, [*makers, eja.albert(), eja.real_symmetric(6)]):
        table, x = V.table.tolist(), list(range(V.dim))
        result, on_flint = best(lambda table=table: eja.algorithm1(eja.Algebra.from_table(table)))
        assert result(x) == eja.charpoly(V, x)
        seconds = best(peers.ours, table)[1]
        words = (
            f"{result.terms:,} terms in {seconds:.2f} s ({on_flint:.2f} before conversion to SymPy)"
        )
        yield Row(
            f"Polynomials, dense {V}", f"{words}; {seconds / result.terms * 1e6:.0f} µs a term"
        )


def rank(_):
    for V in map(dense, LARGE):
        table = V.constants
        one_pass = best(lambda table=table: (table.num % 1_000_003).astype(float))[1]
        r, seconds = best(lambda t=table: eja.rank(eja.Algebra(type(t)(t.num, t.den))))
        guard = best(lambda t=table: require_jordan(eja.Algebra(type(t)(t.num, t.den))))[1]
        assert r == V.blocks[0].size
        ratio = seconds / one_pass
        words = (
            f"{seconds * 1e3:.1f} ms, {ratio:.1f}× one reduction of the {table.num.dtype} table, "
            f"of which {guard / one_pass:.1f}× tests the axioms"
        )
        yield Row(f"Certified rank, dense, dimension {V.dim}", words)


_READ = """
import json, sys
from fractions import Fraction
table = json.load(open(sys.argv[1]))["table"]
table = [[[Fraction(c) for c in row] for row in plane] for plane in table]
"""


def check(folder):
    for V in map(dense, [LARGE[1], eja.real_symmetric(17), LARGE[2]]):
        eja.save(eja.Algebra(V.constants), folder / "table.json")
        theirs = together([[sys.executable, "-c", _READ, "table.json"]], folder)
        ours = together([[*EJACHECK, "check", "table.json"]], folder)
        time, memory = (a / b for a, b in zip(ours, theirs, strict=True))
        words = (
            f"{ours[0]:.1f} s and {ours[1]:,.0f} MB: {time:.2f}× and {memory:.2f}× reading it into "
            f"Fractions; {ours[0] / V.dim**3 * 1e6:.1f} µs an entry"
        )
        yield Row(f"`check`, dense, dimension {V.dim}", words)


def _timed(function, V):
    """On a fresh copy each time, so that nothing is cached."""
    return best(lambda: function(eja.Algebra(V.constants * 1)))


def spans(_):
    """The Terwilliger algebra of the 7-cube, and the Hamming scheme of the 9-cube."""
    for basis in peers.terwilliger(7), peers.hamming(9):
        V, ours = best(eja.Algebra.from_basis, basis)
        table, theirs = best(peers.table_from_entries, basis)
        assert V.exact
        assert np.allclose(V.constants.floats, table)
        work = f"The table of {len(basis)} matrices of order {basis.shape[1]}"
        words = f"{ours:.2f} s, exactly: {ours / theirs:.1f}× the same method in floats"
        yield Row(work, words)


def standard_form(_):
    for V in eja.albert(), eja.complex_hermitian(8), *LARGE[1:]:
        W = V.change_basis(np.linalg.qr(np.random.default_rng(0).normal(size=(V.dim, V.dim))).Q)
        (form, ours), (verdict, theirs) = (_timed(f, W) for f in (eja.standard_form, eja.check))
        assert (form.algebra, verdict.euclidean) == (V, True)
        words = f"{ours:.2f} s, {ours / theirs:.1f}× `check`; residual {form.residual:.0e}"
        yield Row(f"Standard form, dimension {V.dim}", words)


def derivations(_):
    table = eja.albert().table
    found, ours = best(lambda: eja.derivations(eja.Algebra.from_table(table)))
    work, words = "The Albert algebra's derivations", f"{ours * 1e3:.0f} ms"
    if (sage := peers.sage_derivations()) is None:
        yield Row(work, f"{words}; Sage is not installed")
        return
    assert sage[0] == len(found)
    yield Row(work, f"{words}; Sage {sage[1] / ours:,.0f}×")


def roots(folder):
    """From a file to the verdict, in the orthonormal basis and in the one that it comes from."""
    bases = {
        "svec": eja.real_symmetric(10),
        "Gell-Mann": peers.gell_mann(6),
        "Gram-Schmidt": peers.gram_schmidt(eja.real_symmetric(6)),
    }
    for name, V in bases.items():
        eja.save(eja.Algebra(V.constants), folder / "twin.json")
        (folder / "roots.json").write_text(peers.normalised_table(V))
        (verdict, ours), (twin, theirs) = (
            best(lambda file=file: eja.check(eja.load(folder / file)))
            for file in ("roots.json", "twin.json")
        )
        assert (verdict.arithmetic, verdict.factors) == ("exact", twin.factors)
        words = f"{ours * 1e3:.0f} ms, {ours / theirs:.1f}× its rational twin"
        yield Row(f"`check` with roots, {name}, dimension {V.dim}", words)
    for name, steps in ("sparse", 13), ("dense", 351):
        seconds = []
        for t in (1 + sympy.sqrt(5)) / 2, 2:
            eja.save(_sheared(eja.albert(), t, steps), folder / "sheared.json")
            verdict, spent = best(lambda: eja.check(eja.load(folder / "sheared.json")))
            assert (verdict.arithmetic, verdict.rank) == ("exact", 3)
            seconds.append(spent)
        ratio = seconds[0] / seconds[1]
        words = f"{seconds[0] * 1e3:.0f} ms, {ratio:.1f}× its rational twin"
        yield Row(f"`check` over ℚ(√5), {name}, dimension 27", words)


def _sheared(V, t, steps):
    """In a triangular basis that has t in so many places."""
    B = sympy.eye(V.dim)
    for i, j in Random(0).sample(list(combinations(range(V.dim), 2)), steps):
        B[i, j] = t
    return eja.Algebra(V.constants).change_basis(B)


def _examine(max_dim, laws, examples):
    runner = Runner(BUILTIN, Scope.of(BUILTIN, max_dim), seed=1)
    assert not runner.run(Batch(range(examples), laws)).failures


def throughput(_):
    for max_dim in 6, 7, 8:
        theirs = capped(4 * CAP, peers.plain_loop, max_dim, 50)
        if theirs is None:
            yield Row(f"Plain loop, dimension ≤ {max_dim}", f"50 algebras take over {4 * CAP} s")
            continue
        for name, laws in ("the loop's own checks", SHARED_LAWS), (f"all {len(LAWS)} laws", LAWS):
            rate = 300 / best(_examine, max_dim, laws, 300)[1]
            words = f"{rate:.0f} algebras/s, {rate / theirs:.0f}× a plain loop's {theirs:.2g}"
            yield Row(f"`run`, dimension ≤ {max_dim}, {name}", words)
    shares = sampled(lambda: _examine(None, LAWS, 300))
    words = ", ".join(f"{name} {share:.0%}" for name, share in sorted(shares.items()))
    yield Row("Profile of `run`", words)


def _run(examples, jobs, out="a"):
    return [*EJACHECK, "run", "--seed", 1, "--examples", examples, "--jobs", jobs, "--out", out]


def scaling(folder):
    seconds, memory = together([_run(1000, 2)], folder)
    words = f"{seconds:.0f} s, largest process {memory:.0f} MB"
    yield Row("Default `run`, two workers", words)
    apart = together([_run(1000, 1), _run(1000, 1, "b")], folder)[0]
    share = apart / 2 / seconds
    yield Row("Two workers against two one-worker runs", f"{share:.0%}")
    longer, more = together([_run(4000, 2)], folder)
    words = f"{longer / seconds:.1f}× the time, {more / memory:.2f}× the memory"
    yield Row("Four times the examples", words)


_TEN = """
import ejacheck as eja
from faults import textbook

names = "product inner eigenvalues det inverse sqrt in_cone project max_step nt_scaling".split()
operations = textbook.SOUND["scs"].operations
mine = eja.Library("ten", layout="scs", **{name: operations[name] for name in names})

@eja.parametrize_with_laws(mine)
def test_laws(law):
    law.check()
"""


def plugin(folder):
    (folder / "test_ten.py").write_text(_TEN)
    (folder / "test_idle.py").write_text("def test_idle():\n    assert 1 + 1 == 2\n")
    pytest = [sys.executable, "-m", "pytest", "-o", f"pythonpath={ROOT / 'tests'}"]
    seconds = together([[*pytest, "-n", 2, "test_ten.py"]], folder)[0]
    yield Row("pytest on a ten-operation library, two workers", f"{seconds:.0f} s")
    commands = [[*pytest, "test_idle.py", *flags] for flags in ([], ["-p", "no:ejacheck"])]
    rounds = [[together([command], folder)[0] for command in commands] for _ in range(40)]
    added = median(loaded / absent for loaded, absent in rounds) - 1  # pairs share their noise
    yield Row("pytest with the plugin unused", f"{added:+.1%}")
    heavy = "{'numpy', 'sympy', 'flint', 'hypothesis'} & set(sys.modules)"
    code = f"import sys, ejacheck.cli as c; c.main(['--help']); sys.exit(bool({heavy}))"
    seconds = min(together([[sys.executable, "-c", code]], folder)[0] for _ in range(5))
    yield Row("`ejacheck --help`", f"{seconds * 1e3:.0f} ms, no heavy import")


_PLAIN = """
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

def project(V, X):
    values, U = np.linalg.eigh(X)
    return U * np.maximum(values, 0) @ U.T

@settings(max_examples=N, deadline=None, database=None, derandomize=True)
@given(st.integers(1, 8).flatmap(lambda n: arrays(float, (n, n), elements=st.floats(-10, 10))))
def plain(A):
    X = A + A.T
    P = project(None, X)
    assert np.linalg.eigvalsh(P)[0] > -1e-9 and np.linalg.eigvalsh(P - X)[0] > -1e-9
    assert abs(np.vdot(P, P - X)) < 1e-9
"""


def one_operation(folder):
    """The same projection under a plain Hypothesis test, and as the plugin runs both its laws."""
    names = {"N": 500}
    exec(_PLAIN, names)
    library = eja.Library("one", families="real", project=names["project"])

    def ours():
        options, laws = Options(out=folder), LibrarySummary.of(library).runnable
        finder = Finder((), CallSite.of(library, __file__, 0), StressFlags())
        with closing(LibraryRun(library, finder, options, names["N"])) as run:
            assert run.coverage.examples == names["N"]
            assert [run.result_of(law).status for law in laws] == [0, 0]

    ratios = [best(names["plain"])[1] / best(ours)[1] for _ in range(5)]
    words = f"{names['N'] / best(ours)[1]:,.0f} examples/s, {median(ratios):.1f}× plain Hypothesis"
    yield Row("A library of one operation", words)


def solver(_):
    """A default run's programs on SCS, with the time in the adapter set against all the rest."""
    scs, spent = eja.load_library(f"{ROOT}/examples/solvers/test_scs.py"), []

    def solve(V, p):
        start = time.perf_counter()
        found = scs.operations["solve"](V, p)
        spent.append(time.perf_counter() - start)
        return found

    library = scs.replacing(solve=solve).under(StressFlags(without=scs.stress))
    start = time.perf_counter()
    runner = Runner(library, Scope.of(library), seed=1)
    laws = [law for law in LibrarySummary.of(library).runnable if law.startswith("solve.")]
    assert not runner.run(Batch(range(1000), laws)).failures
    ours, theirs = time.perf_counter() - start - sum(spent), sum(spent)
    words = f"{ours:.2f} ms a program, {ours / theirs:.2f}× solving"
    yield Row("Drawing and checking for SCS", words)


def pipe(folder):
    """The same C projection through the pipe and through ctypes, on the same inputs."""
    if not shutil.which("cc"):
        return
    shutil.copytree(ROOT / "examples/c", folder, dirs_exist_ok=True)
    for flags in ["-o", "cones"], ["-shared", "-fPIC", "-o", "libcones.so"]:
        subprocess.run(["cc", "-O2", *flags, "cones.c", "-lm"], cwd=folder, check=True)
    piped = eja.Library.from_command([folder / "cones"])
    direct = eja.load_library(f"{folder}/test_ctypes.py")
    sums = [example(Scope.of(direct), 1, i).algebra for i in range(1000)]
    inputs = [(V, np.random.default_rng(V.dim).standard_normal(V.dim)) for V in sums]
    (far, slow), (near, quick) = (
        best(lambda f=library.operations["project"]: [f(V, x.copy()) for V, x in inputs])
        for library in (piped, direct)
    )
    assert all(map(np.array_equal, far, near))
    words = f"{slow - quick:.3f} ms a call more than ctypes, which takes {quick:.3f} ms"
    yield Row("The pipe to a C program", words)


def plot(path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes = figure.subplots()
    names = list(dict.fromkeys(name for _, name in timings))
    for peer, marker in zip(dict.fromkeys(peer for peer, _ in timings), "osD^", strict=False):
        seconds = [timings[peer, name] for name in names]
        (line,) = axes.plot(
            [s or CAP for s in seconds], names, marker, label=peer, fillstyle="none"
        )
        finished = [(s, name) for s, name in zip(seconds, names, strict=True) if s]
        axes.plot(*zip(*finished, strict=True), marker, color=line.get_color())
    axes.set(
        xscale="log", xlabel=f"seconds for Algorithm 1's polynomials (hollow: stopped at {CAP} s)"
    )
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=4, frameon=False)
    figure.savefig(path, dpi=110)


SECTIONS = [
    polynomials,
    large_polynomials,
    rank,
    check,
    spans,
    standard_form,
    derivations,
    roots,
    throughput,
    scaling,
    plugin,
    one_operation,
    solver,
    pipe,
]


def main(chosen):
    lines = ["| Work | Measured |", "|---|---|"]
    print(*lines, sep="\n")
    with tempfile.TemporaryDirectory() as folder:
        for section in (each for each in SECTIONS if each.__name__ in chosen or not chosen):
            for row in section(Path(folder)):
                lines.append(f"| {row.work} | {row.measured} |")
                print(lines[-1], flush=True)
    (ROOT / "reports" / "bench.md").write_text("\n".join(lines) + "\n")
    if timings:
        plot(ROOT / "reports" / "bench.png")


if __name__ == "__main__":
    main(sys.argv[1:])
