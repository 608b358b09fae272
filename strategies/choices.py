"""The few kinds of choice that every strategy is made of. Each shrinks to its first option.

Hypothesis pays for every draw, so a long vector is a few drawn entries and a seed for the rest.
Its number of draws does not depend on its length, so later draws keep their meaning as it shrinks.
"""

import threading
from collections.abc import Callable, Collection, Iterable, Sequence
from random import Random
from typing import TYPE_CHECKING, TypeAlias, TypeVar

from numpy.random import RandomState

from ejacheck.errors import EjacheckError, unknown

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")
Draw: TypeAlias = Callable[[int], int]  # gives an integer from 0 up to, but not including, n

HEAD = 3  # entries of a vector that are drawn one by one


def strategy(make: Callable[..., T], *arguments: object) -> "SearchStrategy[T]":
    """`make(draw, *arguments)`, with Hypothesis making the choices."""
    from ejacheck.strategies.composing import composed  # a run starts sooner without Hypothesis

    return composed(make, *arguments)


def pick(draw: Draw, options: Sequence[T]) -> T:
    """One of the options. Repeat an option to make it likelier."""
    return options[draw(len(options))]


def seed(draw: Draw) -> int:
    return draw(2**24)


def entries(draw: Draw, n: int, options: Sequence[T], head: int = HEAD) -> list[T]:
    """n of the options."""
    return entries_later(draw, n, options, head)()


def entries_later(
    draw: Draw, n: int, options: Sequence[T], head: int = HEAD
) -> Callable[[], list[T]]:
    """Make the choices now, and the list only if it is wanted."""
    first = [pick(draw, options) for _ in range(head)][:n]
    key, rest = seed(draw), n - len(first)
    return lambda: (
        first + (Random(key).choices(options, k=rest) if key and rest else [options[0]] * rest)
    )


def integers_up_to(bound: int) -> list[int]:
    """0, 1, −1, 2, −2, …"""
    return [0] + [sign * k for k in range(1, bound + 1) for sign in (1, -1)]


def among(names: Iterable[str] | str, known: Collection[str], what: str) -> tuple[str, ...]:
    """The user's choice of `known` names, in their known order."""
    chosen = [names] if isinstance(names, str) else list(names)
    for name in chosen:
        if name not in known:
            raise unknown(what, name, known)
    if not chosen:
        raise EjacheckError(f"give at least one {what}")
    return tuple(name for name in known if name in chosen)


_THREAD = threading.local()


def numbers_from(seed: int) -> RandomState:
    """The one generator whose stream NumPy keeps for good. It is valid until the next call.

    Making a new one would cost more than most examples do.
    """
    if not hasattr(_THREAD, "generator"):
        _THREAD.generator = RandomState()
    generator: RandomState = _THREAD.generator
    generator.seed(seed)
    return generator
