"""What is cut from a long value is never the part that matters."""

import re
from fractions import Fraction

import numpy as np
import pytest

import ejacheck as eja
from ejacheck.harness.values.element import ELEMENT
from ejacheck.mathematics.algebra.element import Element
from ejacheck.mathematics.arithmetic.cutting import not_finite
from ejacheck.mathematics.arithmetic.printing import numerals, spectrum_text
from ejacheck.run.engine.describing import in_brief


def shown(text):
    """The entries of a cut vector by their indices, and its length, as a reader would count."""
    entries, index = {}, 0
    for word in text[1 : text.index("]")].split(", "):
        if gap := re.fullmatch(r"… (\d+) more", word):
            index += int(gap[1])
        else:
            entries[index], index = float(word), index + 1
    return entries, index


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("room", [None, 1])
def test_a_vector_keeps_its_notable_entries_in_their_places(seed, room):
    random = np.random.default_rng(seed)
    values = random.uniform(1, 2, 200)
    *special, asked = map(int, random.choice(200, 8, replace=False))
    values[special] = [-5, -0.25, -1, 1e-9, 70, np.nan, -np.inf]
    values *= (-1) ** seed
    entries, length = shown(numerals(values, 17, keep=[(asked,)], room=room))
    assert length == 200
    assert {*special, asked} <= set(entries)
    np.testing.assert_array_equal(list(entries.values()), values[list(entries)])


def test_a_matrix_and_a_stack_keep_theirs():
    X = np.ones((20, 30, 30))
    X[17, 25, 28], X[15, 29, 20] = -7, np.nan
    text = numerals(X, room=1400)
    assert len(text) <= 1400
    assert "-7" in text
    assert "nan" in text


def test_hidden_nans_are_counted():
    text = numerals([*[1.0] * 30, *[np.nan] * 10])
    assert text.endswith("nan, nan, nan, … 7 more] (7 of those left out are not finite)")


def test_exact_numbers_beyond_the_floats_are_cut_too():
    values = [*[Fraction(10**400)] * 20, Fraction(-1, 3)]
    assert numerals(values).endswith("-1/3]")
    assert numerals([2**70 + 1, 0.5]) == f"[{2**70 + 1}, 0.5]"


def test_the_one_negative_eigenvalue_among_many_zeros_is_shown():
    x = Element.built([*[0.0] * 12, -1e-9, *[0.0] * 11], np.eye(24))
    assert ELEMENT.text(x, None).endswith("eigenvalues 0 (23 times), -1e-09")


@pytest.mark.parametrize("negative", [0, 1, 7, 40, 93, 100])
def test_a_spectrum_keeps_its_ends_its_rarer_sign_and_those_beside_zero(negative):
    values = [*range(-negative, 0), *range(1, 101 - negative)]
    words = spectrum_text(values).split(", ")
    kept = {int(word) for word in words if "…" not in word}
    assert len(kept) + sum(int(word.split()[1]) for word in words if "…" in word) == 100
    assert {min(values), max(values), *({-1, 1} & set(values))} <= kept
    for one_sign in values[:negative], values[negative:]:
        assert len(one_sign) > 12 or set(one_sign) <= kept


def test_close_eigenvalues_are_not_called_repeated():
    assert spectrum_text([1.0, 1 + 1e-9, 1.0], 6) == "1.000000001, 1 (2 times)"


def test_a_long_sum_names_its_largest_block():
    V = eja.direct_sum(*(eja.spin(n) for n in (2, 3, 4, 5, 6, 7, 8, 90, 9)))
    assert in_brief(V).endswith("(9 blocks in all, the largest being spin(90))")


def test_nan_and_infinity_are_seen_among_fractions():
    values = np.array([Fraction(1, 3), np.nan, np.inf, -np.inf], dtype=object)
    assert not_finite(values).tolist() == [False, True, True, True]
