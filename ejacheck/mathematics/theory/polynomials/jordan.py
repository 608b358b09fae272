"""Whether an exact table is a Jordan algebra, on which every polynomial here rests."""

from collections.abc import Callable
from math import comb, prod
from random import Random, SystemRandom
from typing import TypeAlias

from ejacheck.errors import NotEuclideanError
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.algebra.memo import per_algebra
from ejacheck.mathematics.algebra.tensors import multiplication_by, random_element
from ejacheck.mathematics.arithmetic import limbs
from ejacheck.mathematics.arithmetic.exact import Array, Exact, Floats, equal
from ejacheck.mathematics.arithmetic.modular import Modular, random_prime

Progress: TypeAlias = Callable[[float], None]  # hears which share of the work is done
RANDOM_BITS = 128
MATRIX_DIM = 28  # up to here it is quicker to write L(x) out


def secret_point(n: int) -> Exact:
    """Drawn from the system's entropy, so that no table can be made to fit it."""
    return random_element(n, 2 ** (RANDOM_BITS - 1), SystemRandom())


def jordan_sides(V: Algebra, x: Array, y: Array) -> tuple[Array, Array]:
    """x∘(x²∘y) and x²∘(x∘y), for a vector y or for each column of a matrix."""
    L = V.L(x)
    LL = V.L(L @ x)
    return L @ (LL @ y), LL @ (L @ y)


@per_algebra
def is_commutative(V: Algebra) -> bool:
    return equal(V.constants, V.constants.transpose(1, 0, 2))


@per_algebra
def holds_at_random(V: Algebra) -> bool:
    """The identity has degree 4, so a false one holds here with probability 4/2¹²⁸ at most."""
    T = V.constants
    x, y = secret_point(V.dim), secret_point(V.dim)
    if V.dim <= MATRIX_DIM or not isinstance(T, Exact) or T.bits > limbs.LONGEST:
        return equal(*jordan_sides(V, x, y))
    L = multiplication_by(T, x)
    LL = multiplication_by(T, L(x))
    return equal(L(LL(y)), LL(L(y)))


def require_jordan(V: Algebra) -> None:
    if V.blocks:  # it was built as one
        return
    if not is_commutative(V):
        raise NotEuclideanError("the product is not commutative")
    if not holds_at_random(V):
        raise NotEuclideanError("the product does not satisfy the Jordan identity")


def linearised_identity_holds(T: Exact, progress: Progress | None = None) -> bool:
    """[L(a), L(b∘c)] + [L(b), L(c∘a)] + [L(c), L(a∘b)] = 0 on all basis triples, in O(n⁶).

    Each entry is an integer of known size, so it is zero if it is zero modulo enough primes.
    """
    n = len(T)
    random = Random(0)
    primes: set[int] = set()
    while n and prod(primes) <= 6 * n**2 * 8**T.bits:
        primes.add(random_prime(random))
    done = 0
    triples = len(primes) * comb(n + 2, 3)
    for V in (Modular(T, p) for p in primes):
        for a in range(n):
            with_a = _operators(V, V.table[a])
            for b in range(a, n):  # the identity is symmetric, so a ≤ b ≤ c is enough
                if _linearised(V, a, b, with_a).any():
                    return False
                done += n - b
                if progress:
                    progress(done / triples)
    return True


def _linearised(V: Modular, a: int, b: int, with_a: Floats) -> Floats:
    """For each c ≥ b. The table holds the transposes of the operators, which changes a sign."""
    L = V.table
    total = _bracket(L[a], _operators(V, L[b, b:])) + _bracket(L[b], with_a[b:])
    return V.reduce(total + _bracket(L[b:], with_a[b]))


def _operators(V: Modular, rows: Floats) -> Floats:
    return V.dot(rows, V.table.reshape(V.dim, -1)).reshape(len(rows), V.dim, V.dim)


def _bracket(A: Floats, B: Floats) -> Floats:
    return A @ B - B @ A
