"""A user's law as a `Law`, which the engine runs like any other."""

import inspect
import json
from collections.abc import Iterable
from functools import lru_cache
from itertools import pairwise
from typing import Any

from ejacheck.algebra.algebra import Algebra
from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import floats
from ejacheck.harness.errors import DEATHS, Fault, LawMistake, Skip, assume, only_on
from ejacheck.harness.law import Inputs, Law, Sides
from ejacheck.harness.operation import Call, Parameter, Signature
from ejacheck.harness.view import Setting, View
from ejacheck.laws import LAWS
from ejacheck.laws.functions import safely_in_cone
from ejacheck.own import estimate
from ejacheck.own.blame import mistake
from ejacheck.own.declaration import Declaration, OwnLaw, Source
from ejacheck.own.known import Known
from ejacheck.own.results import PAIR, Pair, SideKind
from ejacheck.strategies.points import KINDS
from ejacheck.strategies.spectra import Domain
from ejacheck.values.element import ELEMENT, Further, Kept, Partner, Point
from ejacheck.values.inputs import Input
from ejacheck.values.kind import BadResult
from ejacheck.values.real import REAL, Between


def catalogue(declarations: Iterable[Declaration]) -> dict[str, Law]:
    """ejacheck's laws, and then these."""
    return LAWS | {each["name"]: as_law(each) for each in declarations}


def as_law(declaration: Declaration) -> Law:
    return _as_law(json.dumps(declaration))


def function_key(name: str) -> str:
    """Where a view finds the law, apart from any operation of the same name."""
    return f"law {name}"


@lru_cache(maxsize=1024)
def _as_law(text: str) -> Law:
    declaration: Declaration = json.loads(text)
    name, sources = declaration["name"], declaration["inputs"]
    parameters = tuple(
        Parameter(each, ELEMENT if isinstance(source, str) else REAL)
        for each, source in sources.items()
    )
    signature = Signature(name, parameters, PAIR, 1, table_only=False, sees_blocks=False)

    def sides(view: View, /, **inputs: object) -> Sides:
        own = view.functions[function_key(name)]
        assert isinstance(own, OwnLaw)
        return _sides(view, own, signature, inputs)

    statement, inputs = declaration["statement"], _inputs(sources)
    return Law(name, statement, (signature,), inputs, sides, False, False, declaration=declaration)


def _inputs(sources: dict[str, Source]) -> dict[str, Input[Any]]:
    """The first two elements may commute or be equal. The rest are independent."""
    inputs: dict[str, Input[Any]] = {}
    domains: list[Domain] = []
    for name, source in sources.items():
        if isinstance(source, str):
            inputs[name] = _element(source, domains)
            domains.append(KINDS[source])
        else:
            low, high = float(source[0]), float(source[1])
            inputs[name] = Between(low, high, len(inputs) - len(domains), whole=len(source) > 2)
    return inputs


def _element(kind: str, earlier: list[Domain]) -> Input[Element]:
    domain = KINDS[kind]
    source: Input[Element] = Point(domain)
    if earlier:
        source = (
            Partner(domain, earlier[0]) if len(earlier) == 1 else Further(domain, len(earlier) - 2)
        )
    special = {"idempotent": _is_idempotent, "regular": _is_regular}
    return Kept(source, special[kind]) if kind in special else source


def _is_idempotent(x: Element) -> bool:
    return set(x.eigenvalues) <= {0, 1}


def _is_regular(x: Element) -> bool:
    return all(b - a > x.greatest / 10**6 for a, b in pairwise(sorted(x.eigenvalues)))


def _sides(view: View, own: OwnLaw, signature: Signature, inputs: Inputs) -> Sides:
    only_on(own.families is None or {b.family for b in view.algebra.blocks} <= set(own.families))
    arguments = [_fitted(view, own.declaration["inputs"][name], x) for name, x in inputs.items()]
    pair = _evaluated(view, own, signature, arguments)
    kind, tolerance = SideKind(pair), view.tolerance
    size = kind.size(pair.expected, view.known)
    if own.rtol is not None:
        return Sides(
            pair.got, pair.expected, size, own.name, kind, allowed=own.rtol * size + (own.atol or 0)
        )
    error = float(abs(floats(pair.got) - floats(pair.expected)).max(initial=0))
    scale = _scale(view, own, signature, arguments, pair, size, error)
    allowed = None if own.atol is None else tolerance.relative * scale + own.atol
    return Sides(pair.got, pair.expected, scale, own.name, kind, allowed=allowed)


def _fitted(setting: Setting, source: Source, value: object) -> object:
    """Skips an input that rounding could carry out of its domain."""
    if source == "cone" and isinstance(value, Element):
        return safely_in_cone(setting, value)
    if source in ("interior", "invertible") and isinstance(value, Element):
        setting.tolerance.condition(value)
    return value


def _scale(
    view: View,
    own: OwnLaw,
    signature: Signature,
    arguments: list[object],
    pair: Pair,
    size: float,
    error: float,
) -> float:
    """Shaking stops as soon as the error is seen to be well within the tolerance."""
    elements, relative = [x for x in arguments if isinstance(x, Element)], view.tolerance.relative
    scale, furthest = estimate.least_scale(view, elements, size), 0.0
    declared = zip(arguments, own.declaration["inputs"].values(), strict=True)
    inputs = {
        x: kind in ("cone", "boundary", "idempotent")
        for x, kind in declared
        if isinstance(x, Element)
    }
    for shake in estimate.shakes(view, inputs):
        if error == 0 or (error < relative * scale / 20 and not pair.discrete):
            return scale
        shaken = [shake[x] if isinstance(x, Element) else x for x in arguments]
        moved = _movement(view, own, signature, shaken, pair)
        assume(not (pair.discrete and moved))  # within rounding, either answer is right
        furthest = max(furthest, moved)
        scale = max(scale, estimate.MARGIN * moved / relative)
    if not furthest:
        return max(scale, estimate.scale_of_a_constant(view, elements))
    # A side that is 0 but for rounding has no size of its own to multiply by the condition.
    return estimate.least_scale(view, elements, scale) if size < 100 * furthest else scale


def _movement(
    view: View, own: OwnLaw, signature: Signature, shaken: list[object], pair: Pair
) -> float:
    made = len(view.log.calls)
    try:
        other = _evaluated(view, own, signature, shaken)
    except Fault as fault:
        if fault.kind in DEATHS:
            raise
        other = pair
    except (Skip, LawMistake):  # shaking has spoilt what was special about an input
        other = pair
    view.log.forget_after(made)
    if other.expected.shape != pair.expected.shape:
        raise Skip
    return float(abs(floats(other.expected) - floats(pair.expected)).max(initial=0))


def _evaluated(view: View, own: OwnLaw, signature: Signature, arguments: list[object]) -> Pair:
    names = [parameter.name for parameter in signature.parameters]
    extra = {}
    if _takes_known(own):
        extra["known"] = Known(view, [x for x in arguments if isinstance(x, Element)])

    def function(V: Algebra, *given: object) -> object:
        try:
            return own.function(V, **dict(zip(names, given, strict=True)), **extra)
        except (Skip, LawMistake, BadResult):
            raise
        except Exception as error:
            if words := mistake(own.function, error):
                raise LawMistake(words) from None
            raise

    call: Call[Pair] = Call(signature, tuple(arguments))
    return view.call(call, function, may_raise=(Skip, LawMistake))


@lru_cache(maxsize=1024)
def _takes_known(own: OwnLaw) -> bool:
    return "known" in inspect.signature(own.function).parameters
