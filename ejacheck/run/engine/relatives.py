"""Inputs that are like a given one, but for one thing. Trying them shows what is to blame.

Every eigenvalue keeps its sign, so an input stays in the domain of its law.
"""

from fractions import Fraction
from itertools import count, cycle
from math import log2
from random import Random

from ejacheck.harness.law import Inputs, Law
from ejacheck.harness.view import LibraryView
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import Scalar
from ejacheck.run.engine.severity import is_ordinary, size_of
from ejacheck.strategies.frames import frame


def nudged(x: Element, random: Random) -> Element:
    x = x.scaled(Fraction(random.randint(45, 90), 64))
    if x.frame is None or random.random() < 0.5:
        return x
    factors = {value: Fraction(random.randint(52, 78), 64) for value in sorted(set(x.eigenvalues))}
    return x.map(lambda value: value * factors[value])


def at_scale_one(view: LibraryView, law: Law, inputs: Inputs) -> Inputs:
    def ordinary(x: Element) -> Element:
        size = size_of(view, x)
        return x if size == 0 or is_ordinary(size) else x.scaled(_power_of_two(1 / size))

    moved = law.changed(inputs, ordinary)
    return {name: kind.at_scale_one(value) for name, kind, value in law.kinds(moved)}


def of_one_size(view: LibraryView, law: Law, inputs: Inputs) -> Inputs:
    def near_one(x: Element) -> Element:
        size = size_of(view, x)
        return x.scaled(_power_of_two(1 / size)) if size else x

    return law.changed(inputs, near_one)


def times(law: Law, inputs: Inputs, factor: float) -> Inputs:
    """By the nearest power of two, which changes no digit."""
    return law.changed(inputs, lambda x: x.scaled(_power_of_two(factor)))


def plain(law: Law, inputs: Inputs, singular: bool = True) -> Inputs:
    """On the same frames, with eigenvalues that are well apart and within a factor of 4.

    No error is small there by luck, and none is large by ill conditioning. Unless it may stay
    `singular`, each 0 becomes positive. A number moves away from the round ones.
    """

    shares = cycle([Fraction(1), Fraction(5, 7), Fraction(4, 7)])  # so that no two inputs are equal

    def spread(x: Element) -> Element:
        if x.frame is None or (singular and not x.greatest):
            return x
        top, r = Fraction(f"{x.greatest or 1:.2e}") * next(shares), len(x.eigenvalues)
        if 0.8 < top < 1.3:  # where a wrong exponent or logarithm would be nearly right
            top *= 3
        order = sorted(range(r), key=lambda i: -abs(float(x.eigenvalues[i])))
        values: list[Scalar] = list(x.eigenvalues)
        for place, i in enumerate(order):
            if values[i] or not singular:
                size = top * (1 - Fraction(8 * place + 1, 11 * r))  # few floats hold elevenths
                values[i] = -size if values[i] < 0 else size
        return x.with_eigenvalues(values)

    moved = law.changed(inputs, spread)
    return {name: law.inputs[name].plain(value) for name, value in moved.items()}


def on_dense_frames(view: LibraryView, law: Law, inputs: Inputs) -> Inputs:
    """With the same eigenvalues. A wrong formula may be nearly right on a nearly diagonal input."""
    seeds = count(1)

    def turned(x: Element) -> Element:
        if x.frame is None or x.compact:
            return x
        return Element.built(
            x.eigenvalues, frame(view.algebra.origin, "dense", next(seeds), x.exact)
        )

    return law.changed(inputs, turned)


def _power_of_two(near: float) -> Fraction:
    return Fraction(2) ** round(log2(near))
