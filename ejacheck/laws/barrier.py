"""The barrier F(x) = −log det x and its derivatives."""

import math

from ejacheck.harness.errors import assume
from ejacheck.harness.law import Answer, Sides, Topic
from ejacheck.harness.operation import element, operation
from ejacheck.harness.values.element import ELEMENT, Integers, Partner, Point
from ejacheck.harness.values.inputs import Example
from ejacheck.harness.values.number import NUMBER
from ejacheck.harness.view import AlgebraView, LibraryView
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.exact import Scalar
from ejacheck.strategies.spectra import deep_interior, interior, moderate_interior

topic = Topic()

barrier = operation("barrier", element("x"), returns=NUMBER)
gradient = operation("barrier_gradient", element("x"), returns=ELEMENT)
hessian = operation("barrier_hessian", element("x"), element("h"), returns=ELEMENT, degree=3)

BEYOND_DET = {"large", "extreme"}  # the stresses under which det x need not fit a float


class _Interior(Point):
    """−log(det x) overflows even at 20·I, if the order is 300."""

    def make(self, example: Example) -> Element:
        domain = self.domain if BEYOND_DET.isdisjoint(example.stress) else interior
        return Point(domain).make(example)


@topic.answer("barrier.value", barrier, x=_Interior(moderate_interior))
def barrier_value(view: AlgebraView, x: Element) -> Answer[Scalar]:
    """F(x) = −Σ log λᵢ"""
    return Answer(barrier.at(x), -math.fsum(map(math.log, x.eigenvalues)), _scale(view, x))


@topic.answer("barrier.gradient", gradient, x=Point(interior))
def barrier_gradient(view: AlgebraView, x: Element) -> Answer[Element]:
    """the gradient is −x⁻¹ under tr(x∘y), so −2x⁻¹ on a spin block of rank 2"""
    expected = -view.known.gradient(_inverse(x))
    return Answer(gradient.at(x), expected, _gradient_scale(view, x))


@topic.answer("barrier.hessian", hessian, x=Point(interior), y=Partner(beside=interior))
def barrier_hessian(view: AlgebraView, x: Element, y: Element) -> Answer[Element]:
    """the Hessian is Q(x⁻¹) under tr(x∘y), so 2Q(x⁻¹) on a spin block of rank 2"""
    known = view.known
    scale = _gradient_scale(view, x) / x.least * known.magnitude(y)
    return Answer(hessian.at(x, y), known.gradient(known.quadratic(_inverse(x), y)), scale)


@topic.identity(
    "barrier.first_derivative", barrier, gradient, x=Point(deep_interior), u=Integers(0)
)
def first_derivative(view: LibraryView, x: Element, u: Element) -> Sides:
    """⟨∇F(x), u⟩ is the slope of F along u"""
    h, scale = _small_step(view, x, u), _scale(view, x)
    slope = (barrier(view, x + h) - barrier(view, x - h)) / 2
    return Sides(view.known.inner(gradient(view, x), h), slope, 2 * scale)


@topic.identity(
    "barrier.second_derivative", gradient, hessian, x=Point(deep_interior), u=Integers(0)
)
def second_derivative(view: LibraryView, x: Element, u: Element) -> Sides:
    """∇²F(x)u is the slope of ∇F along u"""
    h, scale = _small_step(view, x, u), _gradient_scale(view, x)
    slope = 0.5 * (gradient(view, x + h) - gradient(view, x - h))
    t = view.known.size(h) / view.known.size(u)  # h itself may be below the library's scales
    return Sides(t * hessian(view, x, u), slope, 2 * scale)


def _inverse(x: Element) -> Element:
    return x.map(lambda value: 1 / value)


def _scale(view: AlgebraView, x: Element) -> float:
    logs = [math.log(value) for value in x.eigenvalues]
    if BEYOND_DET.isdisjoint(view.encoding.conventions.stress):  # then code may form det x first
        assume(abs(sum(logs)) < -0.9 * math.log(view.tolerance.tiny))
    return len(logs) * view.tolerance.condition(x) + sum(map(abs, logs))


def _gradient_scale(view: AlgebraView, x: Element) -> float:
    size = 2 / x.least if x.compact else view.known.size(view.known.gradient(_inverse(x)))
    return view.tolerance.condition(x) * size


def _small_step(view: AlgebraView, x: Element, u: Element) -> Element:
    """A multiple of u so short that a central difference errs by less than rounding does."""
    size = view.known.size(u)
    assume(size > 0)
    return (math.cbrt(view.tolerance.relative) * x.least / size / 4) * u
