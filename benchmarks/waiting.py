"""How long a user waits, in ratios from one run: python benchmarks/waiting.py [REPEATS [ROW …]]

Each command runs between two runs of the one that it is set against, so that they share the
machine's drift. Each repeat has another seed, and the median of the ratios counts.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from measure import EJACHECK

LIBRARY = """
import numpy as np
import ejacheck as eja
from numpy.linalg import det, eigh, eigvalsh, inv, norm

def applying(f):
    def function(V, X):
        values, U = eigh(X)
        return U * f(values) @ U.conj().T
    return function

def from_order_two(V, X):
    if len(X) < 2:
        raise ValueError("too small")
    return X.trace().real

operations = dict(
    project=applying(lambda t: np.maximum(t, 0)),
    sqrt=applying(lambda t: np.sqrt(np.maximum(t, 0))),
    log=applying(np.log),
    exp=applying(np.exp),
    inverse=lambda V, X: inv(X),
    det=lambda V, X: det(X).real,
    trace=lambda V, X: X.trace().real,
    eigenvalues=lambda V, X: eigvalsh(X),
    product=lambda V, X, Y: (X @ Y + Y @ X) / 2,
    distance=lambda V, X: norm(np.minimum(eigvalsh(X), 0)),
)
if FAULTY:
    operations["project"] = applying(lambda t: np.maximum(t, 1e-8))
    operations["log"] = applying(lambda t: 2 * np.log(t))
    operations["trace"] = from_order_two
mine = eja.Library("mine", families=["real", "complex"], stress=STRESS, **operations)
"""
TEST = "\n@eja.parametrize_with_laws(mine)\ndef test_laws(law):\n    law.check()\n"
PYTEST = [sys.executable, "-m", "pytest", "-q"]


def commands(folder, seed):
    """Each with the exit status that it must have."""
    run = [*EJACHECK, "run", "--seed", str(seed)]
    found = {"import": ([sys.executable, "-c", "import numpy, hypothesis"], 0)}
    for colour, status in ("green", 0), ("red", 1):
        for name, stress in (colour, ()), (f"{colour}_thorough", "thorough"):
            text = LIBRARY.replace("FAULTY", str(bool(status))).replace("STRESS", repr(stress))
            (folder / f"{name}.py").write_text(text)
            (folder / f"test_{name}.py").write_text(text + TEST)
            found[f"run {name}"] = [*run, "--library", f"{name}.py"], status
            found[f"pytest {name}"] = (
                [*PYTEST, f"--ejacheck-seed={seed}", f"test_{name}.py"],
                status,
            )
    found["one"] = [*run, "--library", "green.py", "--examples", "1"], 0
    found["one of our own"] = [*run, "--examples", "1"], 0
    return found


def seconds(command, status, folder):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    started = time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True)
    assert done.returncode == status, done
    return time.perf_counter() - started


def main(repeats=5, *names):
    print("| Command | Against | Ratio | Least and greatest |\n|---|---|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        by_seed = [commands(Path(folder), seed) for seed in range(1, int(repeats) + 1)]
        others = {name: name.replace("red", "green") for name in by_seed[0] if "red" in name}
        others |= {"one": "import", "one of our own": "import"}
        for name in names or others:
            other = others[name]
            before, ratios = seconds(*by_seed[0][other], folder), []
            for every in by_seed:
                taken, after = seconds(*every[name], folder), seconds(*every[other], folder)
                ratios.append(2 * taken / (before + after))
                before = after
            spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
            print(f"| {name} | {other} | {median(ratios):.2f}× | {spread} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
