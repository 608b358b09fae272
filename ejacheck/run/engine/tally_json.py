"""A tally as JSON, for checkpoints and for what pytest's workers send.

Each count, and each worst value, is a row: a list of words that says what it is of, and a number.
Every release has written such rows, and only this file knows the words.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any, TypeAlias, TypeVar, cast

from ejacheck.harness.errors import CRASH, TIMEOUT
from ejacheck.harness.view import Event
from ejacheck.run.engine.failure import Failure, FailureKey
from ejacheck.run.engine.tally import Spread, Tally
from ejacheck.run.engine.trial import Status

K = TypeVar("K")
Row: TypeAlias = tuple[list[str], float | None]


def tally_to_json(tally: Tally) -> dict[str, object]:
    return {
        "counts": [(words, count) for words, count in _counts(tally) if count],
        "worst": [(words, value) for words, value in _worst(tally) if value is not None],
        "hashes": list(tally.coverage.hashes),
        "failures": [(_words(key), asdict(failure)) for key, failure in tally.failures.items()],
        "mistakes": tally.mistakes,
        "worst_cases": [asdict(failure) for failure in tally.worst_cases.values()],
        "seconds": {law: seen.seconds for law, seen in tally.laws.items() if seen.seconds},
    }


def tally_from_json(data: dict[str, Any]) -> Tally:
    """Raises `ValueError`, `KeyError` or `TypeError` if it is damaged."""
    tally = Tally(mistakes=dict(data.get("mistakes", {})))
    for words, count in data["counts"]:
        _read_count(tally, words, int(count))
    for words, value in data["worst"]:
        _read_worst(tally, words, float(value))
    for law, seconds in data.get("seconds", {}).items():
        tally.laws[law].seconds = float(seconds)
    tally.coverage.hashes = set(map(int, data["hashes"]))
    tally.failures = {FailureKey(*words): Failure(**each) for words, each in data["failures"]}
    worst_cases = (Failure(**each) for each in data.get("worst_cases", []))
    tally.worst_cases = {failure.key: failure for failure in worst_cases}
    return tally


# Writing


def _counts(tally: Tally) -> Iterator[Row]:
    coverage = tally.coverage
    yield ["examples"], coverage.examples
    yield ["albert"], coverage.albert
    yield ["tried"], tally.tried
    yield from _rows(["basis"], coverage.bases)
    yield from _rows(["family"], coverage.families)
    yield from _rows(["size"], coverage.sizes)
    yield from _rows(["family basis"], coverage.family_bases)
    yield from _rows(["family element"], coverage.family_spectra)
    yield from _rows(["shape"], coverage.shapes)
    yield from _rows(["deaths", CRASH], tally.crashes)
    yield from _rows(["deaths", TIMEOUT], tally.hangs)
    yield from _rows(["given up"], tally.abandoned)
    yield from _rows(["condition"], tally.condition_trials)
    yield from _rows([], tally.events)
    for law, seen in tally.laws.items():
        yield ["off topic", law], seen.off_topic
        yield ["trivial", law], seen.trivial
        yield from _rows(["reach", law], seen.reach._asdict())
        yield from _rows(["law", law], seen.statuses)
        yield from _rows(["ratio", law], seen.ratios)
        yield from _spread_rows(["at", law], seen.decided)
    for key, repeats in tally.repeats.items():
        yield ["failure", *_words(key)], repeats.count
        yield ["milder", *_words(key)], repeats.milder
        yield ["beside wrong", *_words(key)], repeats.beside_wrong
        yield from _rows(["failing example", *_words(key)], Counter(repeats.examples))
        yield from _rows(["failing shape", *_words(key)], repeats.shapes)
        yield from _rows(["failing drawn as", *_words(key)], repeats.drawn_as)
        yield from _spread_rows(["failing at", *_words(key)], repeats.spread)


def _spread_rows(start: list[str], spread: Spread) -> Iterator[Row]:
    yield from _rows([*start, "family"], spread.families)
    yield from _rows([*start, "size"], spread.sizes)
    yield from _rows([*start, "largest"], spread.largest)
    yield from _rows([*start, "scale"], spread.decades)
    yield from _rows([*start, "trait"], spread.traits)


def _worst(tally: Tally) -> Iterator[Row]:
    yield from _rows(["condition"], tally.condition_errors)
    for law, seen in tally.laws.items():
        yield ["ratio", law], seen.worst_ratio
        yield from _rows(["passing", law], seen.passing)
        yield from _rows(["failing", law], seen.failing)
    for key, repeats in tally.repeats.items():
        yield ["atol", *_words(key)], repeats.atol
        yield ["least excess", *_words(key)], repeats.least_excess
        yield from _rows(["excess", *_words(key)], dict(enumerate(repeats.excesses)))


def _rows(start: list[str], numbers: Mapping[K, float]) -> Iterator[Row]:
    for key, number in numbers.items():
        yield [*start, *_words(key)], number


def _words(key: object) -> list[str]:
    parts = key if isinstance(key, tuple) else (key,)
    return [f"{part:g}" if isinstance(part, float) else str(part) for part in parts if part != ""]


# Reading


def _read_count(tally: Tally, words: list[str], n: int) -> None:
    coverage = tally.coverage
    match words:
        case ["examples"]:
            coverage.examples = n
        case ["albert"]:
            coverage.albert = n
        case ["tried"]:
            tally.tried = n
        case ["basis", basis]:
            coverage.bases[basis] = n
        case ["family", family]:
            coverage.families[family] = n
        case ["size", dim, rank]:
            coverage.sizes[int(dim), int(rank)] = n
        case ["family basis", family, basis]:
            coverage.family_bases[family, basis] = n
        case ["family element", family, spectrum]:
            coverage.family_spectra[family, spectrum] = n
        case ["shape", shape]:
            coverage.shapes[shape] = n
        case ["deaths", kind, operation]:
            (tally.hangs if kind == TIMEOUT else tally.crashes)[operation] = n
        case ["given up", operation]:
            tally.abandoned[operation] = n
        case ["condition", decade]:
            tally.condition_trials[int(decade)] = n
        case ["off topic", law]:
            tally.laws[law].off_topic = n
        case ["trivial", law]:
            tally.laws[law].trivial = n
        case ["reach", law, aspect]:
            tally.laws[law].reach = tally.laws[law].reach._replace(**{aspect: n})
        case ["law", law, status]:
            tally.laws[law].statuses[cast(Status, status)] = n
        case ["ratio", law, decade]:
            tally.laws[law].ratios[int(decade)] = n
        case ["at", law, aspect, value]:
            _read_spread(tally.laws[law].decided, aspect, value, n)
        case ["failure", *key]:
            tally.repeats[FailureKey(*key)].count = n
        case ["milder", *key]:
            tally.repeats[FailureKey(*key)].milder = n
        case ["beside wrong", *key]:
            tally.repeats[FailureKey(*key)].beside_wrong = n
        case ["failing example", *key, index]:
            tally.repeats[FailureKey(*key)].remember([int(index)], [])
        case ["failing shape", *key, shape]:
            tally.repeats[FailureKey(*key)].shapes[shape] = n
        case ["failing drawn as", *key, shape]:
            tally.repeats[FailureKey(*key)].drawn_as[shape] = n
        case ["failing at", *key, aspect, value]:
            _read_spread(tally.repeats[FailureKey(*key)].spread, aspect, value, n)
        case _:
            tally.events[Event(*words)] = n


def _read_spread(spread: Spread, aspect: str, value: str, n: int) -> None:
    match aspect:
        case "family":
            spread.families[value] = n
        case "size":
            spread.sizes[int(value)] = n
        case "largest":
            spread.largest[int(value)] = n
        case "scale":
            spread.decades[float(value)] = n
        case "trait":
            spread.traits[value] = n
        case _:
            raise ValueError(aspect)


def _read_worst(tally: Tally, words: list[str], value: float) -> None:
    match words:
        case ["condition", decade]:
            tally.condition_errors[int(decade)] = value
        case ["ratio", law]:
            tally.laws[law].worst_ratio = value
        case ["loss", _]:  # release 0.2 kept the worst of each law, and `worst_cases` has it too
            pass
        case ["excess", *key, _]:
            tally.repeats[FailureKey(*key)].remember([], [value])
        case ["passing", law, decade]:
            tally.laws[law].passing[float(decade)] = value
        case ["failing", law, decade]:
            tally.laws[law].failing[float(decade)] = value
        case ["least excess", *key]:
            tally.repeats[FailureKey(*key)].least_excess = value
        case ["atol", *key]:
            tally.repeats[FailureKey(*key)].atol = value
        case _:
            raise ValueError(words)
