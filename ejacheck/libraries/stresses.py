"""The harder inputs and the further demands that a library may ask for by name."""

from collections.abc import Iterable
from typing import NamedTuple

from ejacheck.strategies.choices import among

LARGE, THOROUGH = "large", "thorough"
STRESSES = (
    "extreme",
    "ill-conditioned",
    "integer",
    "aliased",
    "asymmetric",
    "strided",
    "readonly",
    "cancellation",
    "kinks",
    "automorphisms",
    "convergence",
    LARGE,
    "side-effects",
    "dtype",
    "dependent",
    "scaled",
    "marginal",
    "noncanonical",
    "infinite-bounds",
    "quadratic-objective",
)
# Those that any sound general library passes.
THOROUGH_STRESSES = (
    LARGE,
    "ill-conditioned",
    "asymmetric",
    "strided",
    "side-effects",
    "dtype",
    "dependent",
    "scaled",
    "marginal",
    "noncanonical",
)


class StressFlags(NamedTuple):
    """What a command line adds to a library's own stresses, and what it takes out."""

    stress: tuple[str, ...] = ()
    without: tuple[str, ...] = ()

    @classmethod
    def of(cls, stress: Iterable[str], without: Iterable[str]) -> "StressFlags":
        """Each may hold several names with commas between them."""

        def split(texts: Iterable[str]) -> list[str]:
            return [name for text in texts for name in text.replace(",", " ").split()]

        return cls(named(split(stress)), named(split(without)))

    @property
    def given(self) -> bool:
        return bool(self.stress or self.without)


def named(names: Iterable[str]) -> tuple[str, ...]:
    """The user's names, once they are checked."""
    chosen = [names] if isinstance(names, str) else list(names or ())
    chosen = [name for name in chosen if name != ""]
    return among(chosen, (*STRESSES, THOROUGH), "stress") if chosen else ()


def in_force(stress: Iterable[str], without: Iterable[str]) -> tuple[str, ...]:
    """
    >>> in_force(["thorough", "kinks"], ["large", "strided", "dependent", "scaled", "marginal"])
    ('ill-conditioned', 'asymmetric', 'kinks', 'side-effects', 'dtype', 'noncanonical')
    """
    chosen = _spelt_out(stress) - _spelt_out(without)
    return tuple(name for name in STRESSES if name in chosen)


def _spelt_out(names: Iterable[str]) -> set[str]:
    names = set(names)
    return names | set(THOROUGH_STRESSES) if THOROUGH in names else names
