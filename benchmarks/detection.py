"""Print how soon ejacheck finds each planted fault, beside Gaussian inputs with `np.allclose`.

python benchmarks/detection.py

"Seeds" counts those on which a fault is found. "Median" and "worst" are the examples needed there.
"""

import sys
from functools import cache
from pathlib import Path
from statistics import median_high

import numpy as np

from ejacheck.formats.layouts.codecs import codec
from ejacheck.laws import OPERATIONS
from ejacheck.plugin.options import DEFAULT_EXAMPLES
from ejacheck.run.engine.examples import example
from ejacheck.run.engine.scope import Scope

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from faults import textbook
from faults.planted import FAULTS
from faults.search import SEEDS
from helpers import first_failure

# How many leading arguments of an operation lie inside the cone.
INTERIOR = {
    **dict.fromkeys(["sqrt", "log", "power", "inverse_sqrt", "divide", "max_step"], 1),
    **dict.fromkeys(["barrier", "barrier_gradient", "barrier_hessian"], 1),
    **dict.fromkeys(["sqrt_derivative", "log_derivative", "exp_map"], 1),
    **dict.fromkeys(["nt_scaling", "geodesic", "geodesic_distance", "log_map", "transport"], 2),
}

# The arguments that are numbers, each uniform on its range.
NUMBERS = {"p": (-3, 3), "t": (-1, 2)}


@cache
def algebra(layout, seed, index):
    """The blocks of ejacheck's own example, so that only the elements differ."""
    library = textbook.SOUND[layout]
    return codec(example(Scope.of(library), seed, index).algebra, library.layout).algebra


def gaussian(block, rng, interior):
    x = textbook.zero(block)
    x += rng.standard_normal(x.shape)
    if block.family == "complex":
        x += 1j * rng.standard_normal(x.shape)
    if block.family != "spin":
        x = (x + x.conj().T) / 2
    return textbook.product(x, x) + 0.1 * textbook.BLOCKWISE["unit"](x) if interior else x


def arguments(fault, V, rng):
    for place, name in enumerate(p.name for p in OPERATIONS[fault.operation].parameters):
        if name in NUMBERS:
            yield np.float64(rng.uniform(*NUMBERS[name]))
            continue
        blocks = [gaussian(b, rng, place < INTERIOR.get(fault.operation, 0)) for b in V.blocks]
        if fault.layout == "matrix" or name == "matrix":
            yield blocks[0]
        else:
            yield np.concatenate([textbook.pack(x, fault.layout) for x in blocks])


def close(got, expected):
    if isinstance(expected, tuple):
        return all(map(close, got, expected))
    return np.shape(got) == np.shape(expected) and np.allclose(got, expected)


def by_gaussians(fault, seed):
    """The number of examples up to the first disagreement with the sound library, or None."""
    rng, sound = np.random.default_rng(seed), textbook.SOUND[fault.layout].operations
    for index in range(DEFAULT_EXAMPLES):
        V = algebra(fault.layout, seed, index)
        if fault.operation in ("pack", "unpack") and len(V.blocks) > 1:
            continue
        xs = list(arguments(fault, V, rng))
        expected = sound[fault.operation](V, *xs)
        try:
            with np.errstate(all="ignore"):
                agree = close(fault.function(V, *[x.copy() for x in xs]), expected)
        except Exception:
            agree = False
        if not agree:
            return index + 1
    return None


def by_ejacheck(fault, seed):
    failure = first_failure(fault.library, seed)
    return None if failure is None else failure.index + 1


def main():
    print("| Fault | Kind | ejacheck: seeds | median | worst | Gaussian: seeds | median | worst |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    seeds = {by_ejacheck: [], by_gaussians: []}
    for fault in FAULTS.values():
        cells = [f"`{fault.name}`", fault.kind.value]
        for search, counts in seeds.items():
            needed = [n for seed in SEEDS if (n := search(fault, seed))]
            counts.append(len(needed))
            cells += [len(needed), *([median_high(needed), max(needed)] if needed else "––")]
        print("|", " | ".join(map(str, cells)), "|", flush=True)
    print(f"\n| Of {len(FAULTS)} faults, found on | every seed | some seeds | no seed |")
    print("|---|--:|--:|--:|")
    for name, counts in zip(["ejacheck", "Gaussian"], seeds.values(), strict=True):
        always, never = counts.count(len(SEEDS)), counts.count(0)
        print(f"| {name} | {always} | {len(counts) - always - never} | {never} |")


if __name__ == "__main__":
    main()
