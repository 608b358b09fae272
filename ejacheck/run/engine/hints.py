"""When a failure is only a different convention, or a slip in the adapter, find out which."""

import inspect
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import replace
from fractions import Fraction
from itertools import islice, product
from typing import Any, TypeAlias

import numpy as np

from ejacheck.errors import EjacheckError
from ejacheck.formats.layouts.layout import (
    LAYOUTS,
    ROOT2,
    Layout,
    Pack,
    real_then_imaginary,
    triangle,
)
from ejacheck.harness.comparison import kind_of
from ejacheck.harness.errors import DEATHS
from ejacheck.harness.law import Inputs, Law, Sides
from ejacheck.harness.operation import Signature
from ejacheck.harness.values.wire import as_floats
from ejacheck.harness.view import ByFamily, Function, LibraryView
from ejacheck.laws import LAWS
from ejacheck.libraries.library import Library
from ejacheck.mathematics.algebra.algebra import Algebra
from ejacheck.mathematics.arithmetic.exact import Floats
from ejacheck.run.engine.severity import NUMERIC, factor_between
from ejacheck.run.engine.trial import Status, Trial, tried

Change: TypeAlias = Callable[[Layout], Layout]
Cases: TypeAlias = Callable[[], Iterable[tuple[Algebra, Inputs]]]
CONFIRMATIONS = 60  # further examples on which an alternative must hold
MENDED = 3  # of those, that must fail without it

_X = np.array([[1, 2 + 3j, 4 + 5j], [2 - 3j, 6, 7 + 8j], [4 - 5j, 7 - 8j, 9]])
_SAMPLES = {"spin": _X.real[0], "real": _X.real, "complex": _X}


def hint(library: Library, view: LibraryView, law: Law, trial: Trial, more: Cases) -> str | None:
    """Words for the alternative under which the failure, and all that `more` gives, pass.

    It must also mend some of those, since on one small case nearly any change might do.
    """

    def holds(other: Library, family: str | None = None) -> bool:
        def status(of: Library, V: Algebra, given: Inputs, each: Law = law) -> Status:
            return tried(LibraryView(of, of.functions, V, view.note), each, given).status

        def statuses(V: Algebra, given: Inputs) -> list[Status]:
            return [status(other, V, given, each) for each in _kin(law)]

        def is_meant(V: Algebra) -> bool:
            return family is None or {b.family for b in V.blocks} == {family}

        try:
            if is_meant(view.algebra):
                own = statuses(view.algebra, trial.inputs)
                if "failed" in own or own[0] != "passed":
                    return False
            mended = 0  # the failure itself is no evidence
            for V, given in (case for case in more() if is_meant(case[0])):
                found = statuses(V, given)
                if "failed" in found:
                    return False
                if mended < MENDED and found[0] == "passed":
                    mended += status(library, V, given) == "failed"
        except EjacheckError:  # the alternative cannot lay out this algebra
            return False
        return mended == MENDED

    def others_are_printed_short() -> bool:
        views = ((LibraryView(library, library.functions, V, view.note), x) for V, x in more())
        trials = ((on, tried(on, law, given)) for on, given in views)
        short = (_is_printed_short(on, t.sides) for on, t in trials if t.failed and t.sides)
        return sum(islice(short, 2 * MENDED)) >= MENDED

    sides = trial.sides
    if law.declaration:  # its `known` would follow any other layout too
        return None
    if sides is None:
        calls, died = trial.log.calls, trial.kind in DEATHS
        return (
            None if died or not calls else _forgotten_algebra(library, calls[-1].operation, holds)
        )
    if (
        library.command
        and law.direct
        and _is_printed_short(view, sides)
        and others_are_printed_short()
    ):
        return "the answer is right to its last digit, so print more of them, as with %.17g"
    for words, rewrite in law.rewrites.items():
        if holds(_rewritten(library, law.operations[0], rewrite)):
            return f"the law holds with {words}"
    for words, layout in _other_layouts(library) if law.shows_layout else ():
        other = copy(library)
        other.layout = layout
        if holds(other):
            return f"the law holds with {words}{_name(layout, library)}"
    whole = not isinstance(library.operations[law.operations[0]], ByFamily)
    if law.direct and whole and (factor := _factor(sides)):
        name = law.operations[0]
        scaled = library.with_functions({name: _divided(library.operations[name], factor)})
        for family in [None, *(b.family for b in view.algebra.blocks[:1])]:
            if holds(scaled, family):
                where = f" on {family} blocks" if family else ""
                return f"{name} is off by the constant factor {factor:.6g}{where}"
    return None


def _kin(law: Law) -> list[Law]:
    """The law and, if it judges only a part of one call's result, those that judge the rest."""
    if not law.rewrites:
        return [law]
    same_call = [each for each in LAWS.values() if each.inputs == law.inputs and not each.stress]
    return [law, *(each for each in same_call if each is not law)]


def _rewritten(library: Library, name: str, rewrite: Callable[[Function], Function]) -> Library:
    function = library.operations[name]
    if not isinstance(function, ByFamily):
        return library.with_functions({name: rewrite(function)})
    new = {id(each): rewrite(each) for each in function.functions.values()}
    by_family = {family: new[id(each)] for family, each in function.functions.items()}
    return library.with_functions({name: by_family})


def _is_printed_short(view: LibraryView, sides: Sides) -> bool:
    """Whether the result is just what `%g` or `%f` would print for the right one."""
    if kind_of(sides) not in NUMERIC:
        return False
    written = (kind_of(sides).written(side, view.encoding) for side in (sides.got, sides.expected))
    got, expected = (np.ravel(as_floats(side)) for side in written)
    if got.shape != expected.shape or not got.any():
        return False
    printed = ([float(format(t, form)) for t in expected] for form in (".6g", ".6f"))
    return any(np.allclose(got, each, 1e-14, 1e-14 * abs(got).max()) for each in printed)


def _forgotten_algebra(
    library: Library, operation: Signature, holds: Callable[[Library, str], bool]
) -> str | None:
    """Whether the adapter left out V: the function's signature says so, or it works without."""
    name, function = operation.name, library.operations[operation.name]
    names = [parameter.name for parameter in operation.parameters]
    without = library.with_functions({name: lambda _, *given: function(*given)})
    if isinstance(function, ByFamily):
        return None
    if not (_takes_only(function, len(names)) or any(holds(without, f) for f in library.families)):
        return None
    return (
        f"this is the adapter's mistake: {name} is called with the algebra first, so give "
        f"{name}=lambda {', '.join(['V', *names])}: f({', '.join(names)})"
    )


def _takes_only(function: Function, count: int) -> bool:
    def accepts(n: int) -> bool:
        try:
            inspect.signature(function).bind(*range(n))
        except (TypeError, ValueError):
            return False
        return True

    return accepts(count) and not accepts(count + 1)


def _divided(function: Function, factor: float) -> Function:
    return lambda *given: np.asarray(function(*given)) / factor


def _factor(sides: Sides) -> float | None:
    """The c with got = c·expected, if it is a plausible convention: c² is a simple fraction."""
    if (c := factor_between(sides)) is None:
        return None
    square = Fraction(c**2).limit_denominator(100) if abs(c) < 1e3 else 0
    return float(np.sign(c) * float(square) ** 0.5) if square and (square != 1 or c < 0) else None


def _other_layouts(library: Library) -> Iterator[tuple[str, Layout]]:
    """Layouts of the same length, the fewest changes first."""
    layout = library.layout
    if not isinstance(layout, Layout):
        return
    combinations = product(*([None, *choices.items()] for choices in _changes(layout)))
    seen = {_signature(layout, library)}
    for changes in sorted(([c for c in each if c] for each in combinations), key=len):
        other = layout
        for _, change in changes:
            other = change(other)
        signature = _signature(other, library)
        if signature not in seen and _lengths(signature) == _lengths(_signature(layout, library)):
            seen.add(signature)
            yield " and ".join(words for words, _ in changes), other


def _changes(layout: Layout) -> list[dict[str, Change]]:
    off_diagonal = np.array([[0.0, 1], [1, 0]])
    scale = float(np.asarray(layout.real(off_diagonal)).max()) if layout.real else 1.0

    def packed(real: Pack, complex: Pack) -> Change:
        return lambda old: replace(old, real=real, complex=complex if old.complex else None)

    lower, upper = triangle(True, scale), triangle(False, scale)
    return [
        {
            "the other triangle order, 11, 21, 31, 22, 32, 33": packed(lower, lower),
            "the other triangle order, 11, 12, 22, 13, 23, 33": packed(upper, upper),
            "the upper triangle's real parts first": packed(upper, real_then_imaginary(scale)),
        },
        {
            "no √2 off the diagonal": _before(lambda X: _off_diagonal(X, 1 / ROOT2)),
            "a further √2 off the diagonal": _before(lambda X: _off_diagonal(X, ROOT2)),
        },
        {"conjugated entries": _before(np.conj)},
        {
            "spin blocks times √2": _before(lambda x: x * ROOT2, ["spin"]),
            "spin blocks over √2": _before(lambda x: x / ROOT2, ["spin"]),
            "rotated second-order cones": Layout.rotated,
        },
    ]


def _before(f: Pack, families: tuple[str, ...] | list[str] = ("real", "complex")) -> Change:
    def then(pack: Pack) -> Pack:
        return lambda X: pack(np.asarray(f(X)))

    def change(old: Layout) -> Layout:
        packs: dict[str, Any] = {name: getattr(old, name) for name in families}
        packs = {name: then(pack) for name, pack in packs.items() if pack}
        return replace(old, **packs)

    return change


def _off_diagonal(X: Floats, factor: float) -> Floats:
    return X * np.where(np.eye(len(X)), 1, factor)


def _signature(layout: Layout, library: Library) -> tuple[tuple[float, ...], ...]:
    packs = ((getattr(layout, name), X) for name, X in _SAMPLES.items() if name in library.families)
    return tuple(tuple(np.round(pack(X.copy()), 9)) if pack else () for pack, X in packs)


def _lengths(signature: tuple[tuple[float, ...], ...]) -> list[int]:
    return [len(part) for part in signature]


def _name(layout: Layout, library: Library) -> str:
    same = (
        n for n, each in LAYOUTS.items() if _signature(each, library) == _signature(layout, library)
    )
    return next((f', as in layout="{name}"' for name in same), "")
