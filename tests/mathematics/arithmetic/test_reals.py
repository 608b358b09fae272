"""Algebraic numbers, against mpmath and SymPy."""

import pickle
from fractions import Fraction
from random import Random

import mpmath
import pytest
import sympy

import ejacheck as eja
from ejacheck.formats.tables.arguments import written_coordinates
from ejacheck.formats.tables.entries.grammar import combination, entry
from ejacheck.mathematics.arithmetic.radicals import Radicals
from ejacheck.mathematics.arithmetic.reals import Algebraic
from ejacheck.mathematics.arithmetic.surds import Surd
from ejacheck.mathematics.arithmetic.symbolic import from_sympy, to_sympy

PHI = "((1 + sqrt(5))/2)"


def real(text):
    value, imaginary = entry(text, set())
    assert imaginary == 0
    return value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (f"{PHI}^17 - 1597*{PHI} - 987", 0),
        ("sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3)", 0),
        ("(2 + sqrt(5))^(1/3) + cbrt(2 - sqrt(5))", 1),
        ("cos(2*pi/7) + cos(4*pi/7) + cos(6*pi/7)", Fraction(-1, 2)),
        ("cos(pi/9)*cos(2*pi/9)*cos(4*pi/9)", Fraction(1, 8)),
        ("tan(3*pi/11) + 4*sin(2*pi/11) - sqrt(11)", 0),  # Gauss's
        ("sin(pi/7)^2 + cos(pi/7)^2", 1),
        ("(E(5) - E(5)^2 - E(5)^3 + E(5)^4)^2", 5),
        ("E(7)^7 + E(4)^2 + E(3)^-1 + E(3)", -1),
        ("exp(2*pi*i/3) + exp(-2*pi*i/3)", -1),
        ("ER(-3)^2 + sqrt5^2", 2),
        ("1/(sqrt(2) + sqrt(3) + sqrt(5)) - (3*sqrt(2) + 2*sqrt(3) - sqrt(30))/12", 0),
        # Ramanujan's
        ("(2^(1/3) - 1)^(1/3) - (1/9)^(1/3) + (2/9)^(1/3) - (4/9)^(1/3)", 0),
        ("CRootOf(x^5 - x + 1, 0)^5 - CRootOf(x**5 - x + 1, 0)", -1),
    ],
)
def test_what_is_rational_comes_out_so(text, value):
    found = real(text)
    assert (found, type(found)) == (value, Fraction)


ATOMS = "sqrt(2)", "sqrt(3)", "2^(1/3)", "cos(2*pi/7)", "sqrt(1 + sqrt(2))", "sin(pi/5)", "3/7", "2"


def random_text(random, depth=3):
    if not depth:
        return random.choice(ATOMS)
    return f"({random_text(random, depth - 1)} {random.choice('+-*/')} {random.choice(ATOMS)})"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(40))
def test_a_random_expression_has_sympys_value_and_reads_back(seed):
    text = random_text(Random(seed))
    x, expected = real(text), sympy.sympify(text).evalf(60, chop=1e-50)
    assert float(x) == pytest.approx(float(expected), rel=4e-16, abs=0)
    if not isinstance(x, float):
        assert abs((to_sympy(x) - expected).evalf(60)) < 1e-45
        assert real(str(x)) == x == pickle.loads(pickle.dumps(x))
        assert from_sympy(to_sympy(x)) == x


def test_a_quadratic_number_is_a_sum_of_roots_however_it_is_written():
    assert real("2*cos(pi/5)") == real(PHI) == real("-E(5)^2 - E(5)^3")
    assert isinstance(real("cos(pi/4)"), Surd)
    assert isinstance(real("cos(pi/8)"), Algebraic)


@pytest.mark.parametrize(
    ("flat", "nested"),
    [
        ("sqrt(2) + sqrt(3)", "sqrt(5 + 2*sqrt(6))"),
        ("1/3 - sqrt(2) - sqrt(3)", "1/3 - sqrt(5 + 2*sqrt(6))"),
        ("(sqrt(6) - sqrt(2))/4", "sin(pi/12)"),
    ],
)
def test_equal_numbers_have_one_hash_however_they_are_held(flat, nested):
    x, y = real(flat), real(nested)
    assert (type(x), type(y)) == (Surd, Algebraic)
    assert x == y
    assert len({x, y}) == 1
    assert len({-x, y}) == 2


@pytest.mark.parametrize(
    ("text", "exact"),
    [
        ("pi - 245850922/78256779", lambda: mpmath.pi - mpmath.mpf(245850922) / 78256779),
        (
            "exp(pi*sqrt(163)) - 640320^3 - 744",
            lambda: mpmath.exp(mpmath.pi * mpmath.sqrt(163)) - 640320**3 - 744,
        ),
        ("(1 + 2^(1/67)/10^300 - 1)*10^300", lambda: mpmath.root(2, 67)),
        ("cos(2*pi/101)^2 + sin(2*pi/101)^2 - 1", lambda: 0),
    ],
)
def test_past_the_limit_no_cancellation_misleads(text, exact):
    with mpmath.workdps(100):
        assert real(text) == float(exact())


def test_a_basis_vector_may_have_the_name_of_a_constant():
    assert combination("2 pi + E(4)", set()) == {"pi": 2, "E": 4}
    assert combination("(E(3) + E(3)^2) x + cos(pi) y", set()) == {"x": -1, "y": -1}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(-8)^(1/3)", "real to some systems and complex to others"),
        ("1/(cos(pi/5) - sqrt(5)/4 - 1/4)", "divides by zero"),
        ("1/(pi - pi)", "divides by zero"),
        ("tan(pi/2)", "divides by zero"),
        ("2^sqrt(2)", "must be a fraction"),
        ("log(0)", "not positive"),
        ("E(1/2)", "positive integer"),
        ("exp(exp(exp(9)))", "longer than the limit"),
        ("CRootOf(x^2 + 1, 0)", "not real"),
        ("CRootOf(x^2 - 1, 0)", "irreducible"),
        ("1/2pi", "unclear where the divisor ends"),
        ("1/2*alp", "if alp is a parameter, name it with --parameters"),
    ],
)
def test_what_has_no_clear_value_is_refused(text, words):
    with pytest.raises(eja.EjacheckError, match=words):
        entry(text, set())


@pytest.mark.parametrize(
    "text",
    [
        "-3/4 + 5*sqrt(12)/7",
        "1/2*sqrt(5) - 1/2",
        "-sqrt(3)/2+2",
        "2 - sqrt(9)",
        "7 - 2/3*sqrt(2)/5",
    ],
)
def test_the_quick_way_with_a_quadratic_entry_agrees_with_the_grammar(text):
    (found,) = Radicals.of(written_coordinates(text, 1)).objects
    assert found == real(text)


def test_a_higher_root_of_a_rounded_decimal():
    assert real("cbrt(1.2345678901)") ** 3 == pytest.approx(1.2345678901, rel=1e-15)


def test_a_surd_over_an_integer_stays_exact():
    assert Surd((Fraction(2),)) / 3 == Surd((Fraction(2, 9),))
