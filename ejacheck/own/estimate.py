"""The tolerance of a user's law: how far its expected side moves when the inputs are shaken.

Each element is moved by as much as a backward-stable method could have moved it. The law's own
formula then shows what that does to the answer, so no error bound need be worked out.
"""

from collections.abc import Iterator
from math import prod

import numpy as np

from ejacheck.algebra.element import Element
from ejacheck.arithmetic.exact import floats
from ejacheck.harness.errors import assume
from ejacheck.harness.view import Setting

RANDOM_SHAKES = 4
MARGIN = 4  # the few shakes that are tried are not the worst that there are
DEGREE = 4  # that a side which never moves, such as 0, is taken to have in the inputs


def shakes(setting: Setting, inputs: dict[Element, bool]) -> Iterator[dict[Element, Element]]:
    """Each gives a nearby element for every input. `inputs` says which must stay in the cone.

    The first two move every eigenvalue down and up, and the rest go in random directions.
    """
    random = np.random.default_rng(0)
    for sign in -1, 1:
        yield {
            x: _along_frame(setting, x, 1 if inside else sign, random)
            for x, inside in inputs.items()
        }
    for _ in range(RANDOM_SHAKES):
        yield {x: _at_random(setting, x, inside, random) for x, inside in inputs.items()}


def _along_frame(setting: Setting, x: Element, sign: int, random: np.random.Generator) -> Element:
    moves = (
        sign * setting.tolerance.relative * x.greatest * random.uniform(0.25, 1, len(x.eigenvalues))
    )
    return Element.built(
        (np.array(x.eigenvalues, dtype=float) + moves).tolist(), floats(x.idempotents)
    )


def _at_random(setting: Setting, x: Element, inwards: bool, random: np.random.Generator) -> Element:
    noise = Element(random.standard_normal(setting.algebra.dim))
    noise = setting.known.product(noise, noise) if inwards else noise
    step = setting.tolerance.relative * x.greatest / setting.known.radius(noise)
    return x.rounded() + step * noise


def least_scale(setting: Setting, elements: list[Element], size: float) -> float:
    """What shaking cannot show: inverting an input on the way costs its condition number."""
    condition = prod(x.greatest / x.least for x in elements if x.least > x.greatest * 1e-7)
    assume(condition == 1 or condition * setting.tolerance.relative < 0.1)
    return size * condition


def scale_of_a_constant(setting: Setting, elements: list[Element]) -> float:
    """A side such as 0 says nothing of how large the terms were that cancelled in the other."""
    largest = max([1.0, *(x.greatest for x in elements)])
    return least_scale(setting, elements, largest**DEGREE)
