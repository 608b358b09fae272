"""The witnesses and repairs that `check` offers, verified by plain arithmetic on the table."""

from collections.abc import Iterator

import numpy as np

from ejacheck.arithmetic.exact import Exact, as_exact, dot, equal, identity
from ejacheck.harness.errors import only_on
from ejacheck.harness.law import Sides, Topic
from ejacheck.harness.operation import operation
from ejacheck.harness.view import View
from ejacheck.oracles.tables import multiplied
from ejacheck.strategies.misses import NearMiss
from ejacheck.values.judgement import EXPLANATION, Explanation, Witness
from ejacheck.values.table import NEAR_MISS

topic = Topic()

explain = operation("explain", returns=EXPLANATION, table_only=True)

LARGEST = 12  # the search for a repair is slow beyond this dimension


@topic.identity("check.explains", explain, miss=NEAR_MISS)
def explains(view: View, miss: NearMiss) -> Iterator[Sides]:
    """each failing axiom has a witness that breaks it, and one wrong entry has a repair"""
    other = view.on_table(miss.algebra)
    only_on(miss.algebra.dim <= LARGEST and other.encoding.given_algebra.exact)
    found = explain(other)
    T, G = as_exact(miss.algebra.constants), as_exact(miss.algebra.form)
    failing = {axiom for axiom, holds in miss.axioms.items() if not holds}
    unexplained = failing - {witness.axiom for witness in found.witnesses}
    yield Sides(tuple(sorted(unexplained)), (), what="axioms without a witness")
    false = (witness.reason for witness in found.witnesses if not _is_true(witness, T, G))
    yield Sides(tuple(false), (), what="false witnesses")
    if miss.kind in ("perturbed", "asymmetric"):
        yield Sides(_mended(found, T, G), {True}, what="whether the repairs mend it")


def _is_true(witness: Witness, T: Exact, G: Exact) -> bool:
    """Without a Gram matrix, G is Tr L(x∘y), which is positive in a Euclidean algebra."""

    def times(a: Exact, b: Exact) -> Exact:
        return multiplied(T, a, b)

    zero = identity(len(T))[0] * 0
    x, y, z, e = (witness.elements.get(name, zero) for name in ("x", "y", "z", "e"))
    match witness.reason:
        case "not commutative":
            return not equal(times(x, y), times(y, x))
        case "not Jordan":
            xx = times(x, x)
            return not equal(times(x, times(xx, y)), times(xx, times(x, y)))
        case "no unit" if "e" in witness.elements:
            return not (equal(times(e, y), y) and equal(times(y, e), y))
        case "not associative":
            return dot(times(x, y) @ G, z) != dot(y @ G, times(x, z))
        case "nilpotent":
            return x.any() and not times(x, x).any()
        case "not positive" | "complex eigenvalue" | "Jordan block":
            return x.any() and dot(x @ G, x) <= 0
    # What remains are statements that no solution exists, which no element can show.
    return witness.reason in ("no unit", "none exists")


def _mended(found: Explanation, T: Exact, G: Exact) -> set[bool]:
    """For each repair, whether ⟨x∘y, z⟩ is then symmetric in x, y and z."""
    outcomes = set()
    for i, j, k, value, mirror in found.repairs:
        change = np.zeros(T.shape, dtype=np.int64)
        change[i, j, k] = 1
        change[j, i, k] |= mirror
        table = T + Exact(change) * (value - T[i, j].fractions()[k])
        S = (table.reshape(-1, len(T)) @ G).reshape(*T.shape)
        outcomes.add(equal(S, S.transpose(1, 0, 2)) and equal(S, S.transpose(0, 2, 1)))
    return outcomes
