"""`check --parameters` says for which values a table is Jordan or Euclidean."""

import json
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest
import sympy

import ejacheck as eja

PLANE = "e*e = e\ne*x = x\nx*x = {}\n"
MATSUO = """
a*a = a; b*b = b; c*c = c
a*b = t/2 (a + b - c); a*c = t/2 (a + c - b); b*c = t/2 (b + c - a)
"""
SPIN = "e*e = e; e*x = x; e*y = y; x*x = a e; x*y = b e; y*y = c e"


@pytest.fixture
def check(cli):
    def run(text, *flags):
        Path("t.txt").write_text(text)
        done = cli("check", "t.txt", *flags)
        if done.out:
            done.data = json.loads(cli("check", "t.txt", *flags, "--json").out)
        return done

    return run


@pytest.mark.parametrize(
    ("square", "status", "headline"),
    [
        ("t e", 2, "exactly when t > 0"),
        ("(t^2 + 1) e", 0, "for every t"),
        ("(t^2 + t + 1) e", 0, "for every t"),
        ("-t^2 e", 1, "NOT a Euclidean Jordan algebra for any t"),
        ("t^2 e", 2, "exactly when t < 0 or t > 0"),
        ("e/t^2", 0, "for every t at which it is defined"),
        ("t/t e", 0, "for every t at which it is defined"),
        ("(2 - t^2) e", 2, "exactly when -sqrt(2) < t < sqrt(2)"),
        ("(t^3 - t - 1) e", 2, "t > CRootOf(x^3 - x - 1, 0) ≈ 1.32472"),
        ("(t - 1)/(t + 1/2) e", 2, "exactly when t < -1/2 or t > 1"),
        ("t (1/10^40 - t) e", 2, f"exactly when 0 < t < 1/{10**40}"),
    ],
)
def test_one_parameter(check, square, status, headline):
    done = check(PLANE.format(square), "--parameters", "t")
    assert (done.status, headline in done.data["verdict"], headline in done.out) == (
        status,
        True,
        True,
    )


def test_the_matsuo_algebra_is_jordan_at_three_values(check):
    data, t = check(MATSUO, "--parameters", "t").data, sympy.Symbol("t")
    (condition,) = data["conditions"]["jordan_identity"]
    assert sympy.sympify(condition).expand() == (t * (t - 1) * (2 * t - 1)).expand()
    assert data["conditions"]["commutative"] == []
    named = {each["low"]: each["answer"] for each in data["values"] if each["jordan"]}
    three_lines = "real(1) + real(1) + real(1)"
    assert named == {"0": three_lines, "1/2": "spin(3)", "1": three_lines}


def test_an_irrational_value_is_checked_exactly(check):
    data = check(MATSUO.replace("t/2", "(t^3 - 2)/2"), "--parameters", "t").data
    (value,) = (each["low"] for each in data["values"] if each["answer"] == "spin(3)")
    assert (sympy.sympify(value) ** 3).evalf(50) == pytest.approx(2.5)
    assert check(MATSUO.replace("t/2", "(t^3 - 2)/2"), "--set", f"t={value}").status == 0


def test_a_vanishing_denominator_is_named(check):
    done = check(PLANE.format("e/(2t - 1)"), "--parameters", "t")
    assert "t = 1/2  undefined: a denominator vanishes" in done.out
    assert done.data["denominators"] == ["2*t - 1"]
    assert "divides by zero" in check(PLANE.format("e/(2t - 1)"), "--set", "t=1/2").err


TWISTED = SPIN + "; y*x = (b + a*(c - 1)) e"
FAMILIES = [SPIN, SPIN.replace("x*y = b e", "x*y = b x"), TWISTED, SPIN.replace("c e", "e/c")]


@pytest.mark.slow
@pytest.mark.parametrize("text", FAMILIES)
def test_the_conditions_agree_with_check_on_every_member_of_a_grid(check, text):
    data = check(text, "--parameters", "a,b,c").data
    identities = {k: list(map(sympy.sympify, each)) for k, each in data["conditions"].items()}
    positive = [
        sympy.sympify(each.replace("!=", "**2 >")) for each in data["positive"] or ["1 < 0"]
    ]
    answers = set()
    for values in product([-1, 0, 1, Fraction(1, 2)], repeat=3):
        at = dict(zip("abc", values, strict=True))
        if any(sympy.sympify(each).subs(at) == 0 for each in data["denominators"]):
            continue
        verdict = eja.check(eja.load("t.txt", values=at))
        holds = {axiom: all(f.subs(at) == 0 for f in each) for axiom, each in identities.items()}
        assert holds == {axiom: verdict.axioms[axiom] for axiom in holds}
        assert verdict.euclidean == (all(holds.values()) and all(f.subs(at) for f in positive))
        answers.add(verdict.euclidean)
    assert {each["euclidean"] for each in data["examples"]} == answers == {True, False}
    for each in data["examples"]:
        assert eja.check(eja.load("t.txt", values=each["at"])).euclidean == each["euclidean"]


def test_some_parameters_may_have_values(check):
    done = check(SPIN, "--parameters", "b", "--set", "a=1,c=4")
    assert "exactly when -2 < b < 2" in done.out
    assert "spin(3): a Euclidean" in check(SPIN, "--set", "a=1", "--set", "b=sqrt(2),c=pi").out


def test_a_gram_matrix_may_have_parameters(check):
    table = [[[1, 0], [0, 1]], [[0, 1], [4, 0]]]
    text = json.dumps({"table": table, "gram": [["1/t", "1"], ["1", "4/t"]]})
    assert "exactly when 0 < t < 2" in check(text, "--parameters", "t").out
    text = json.dumps({"table": table, "gram": [[1, 0], [0, "t^2"]]})
    done = check(text, "--parameters", "t")
    assert done.data["conditions"]["inner_product"] == ["(t + 2)*(t - 2)"]
    assert "exactly when t = -2 or t = 2" in done.out


@pytest.mark.parametrize(
    "text",
    [
        "[[[1, 0], [0, 1]], [[0, 1], [1/2*t, 0]]]",
        "*,e,x\ne,e,x\nx,x,t/2 e\n",
        "i,j,k,value\n0,0,0,1\n0,1,1,1\n1,0,1,1\n1,1,0,t/2\n",
    ],
)
def test_any_form_of_table_may_have_them(check, text):
    flags = ["--form", "table"] * text.startswith("[")
    assert "exactly when t > 0" in check(text, "--parameters", "t", *flags).out
    assert check(text, "--set", "t=-1", *flags).status == 1


@pytest.mark.slow
def test_fuzz_takes_a_member(cli):
    Path("t.txt").write_text(MATSUO)
    assert cli("fuzz", "t.txt", "--set", "t=1/2", "--examples", 10, "--seed", 1).status == 0


@pytest.mark.parametrize(
    ("square", "flags", "words"),
    [
        ("t e", [], "name it with --parameters, or give it a value with --set"),
        ("t e", ["--parameters", "t,s"], "no entry has the parameter s"),
        ("t e", ["--parameters", "2t"], "cannot be the name of a parameter"),
        ("t e", ["--set", "t"], "a name and a value"),
        ("t e", ["--set", "t=1", "--set", "t=2"], "both 1 and 2"),
        ("t e", ["--set", "t=i"], "must be real"),
        ("t e", ["--parameters", "t", "--charpoly"], "choose a member with --set"),
        ("sqrt(t) e", ["--parameters", "t"], "cannot stand under a root"),
        ("sqrt(2) t e", ["--parameters", "t"], "must be rational"),
        ("t e + 0.70710678 x", ["--parameters", "t"], "must be rational"),
        ("(t + 1)^900 e", ["--parameters", "t"], "degree 100"),
    ],
)
def test_bad_input_is_refused_with_its_cause(check, square, flags, words):
    done = check(PLANE.format(square), *flags)
    assert (done.status, done.out, words in done.err) == (2, "", True), done.err


def test_past_the_budget_there_is_a_refusal(check, monkeypatch):
    monkeypatch.setattr("ejacheck.mathematics.theory.tables.conditions.BUDGET", 10)
    assert "the conditions need more than 10 products" in check(SPIN, "--parameters", "a,b,c").err


@pytest.mark.parametrize("options", [[], ["--generate"]])
@pytest.mark.parametrize(
    "text",
    [
        '{"basis": [[[1, 0], [0, 0]], [[0, "t"], ["t", 0]]]}',  # the square of the second is t²I
        '{"basis": [[[1, 0], [0, 0]], [[0, "-t*i"], ["t*i", 0]]]}',
        '{"basis": [[[1, 0], [0, 1]], [[0, "t"], ["t", 0]]]}',
        '{"basis": [[[1]]], "gram": [["t"]]}',
    ],
    ids=["not closed", "complex", "closed", "in the Gram matrix"],
)
def test_matrices_cannot_have_free_parameters(cli, tmp_path, text, options):
    (tmp_path / "basis.json").write_text(text)
    error = cli("check", str(tmp_path / "basis.json"), "--parameters", "t", *options).err
    assert "only a table may have free parameters, and not matrices" in error
    assert "--generate" not in error


@pytest.mark.parametrize(("written", "declared"), [("η", "eta"), ("eta", "η"), (r"\eta", "η")])
def test_a_greek_letter_and_its_name_are_one_parameter(check, written, declared):
    done = check(PLANE.format(f"{written} e"), "--parameters", declared)
    assert f"exactly when {declared} > 0" in done.out


@pytest.mark.parametrize("basis", ["", "basis: e, x\n"])
def test_a_parameter_that_has_run_into_a_name_is_pointed_out(check, basis):
    done = check(basis + PLANE.format("te"), "--parameters", "t")
    assert "'te' is read as one name, so put a space or * after t" in done.err


def test_a_parameter_right_after_a_divisor_is_refused(check):
    assert "unclear where the divisor ends" in check(PLANE.format("1/2t e"), "--parameters=t").err
    assert "exactly when t > 0" in check(PLANE.format("1/2 t e"), "--parameters=t").out


def test_intervals_with_one_answer_are_joined_up_to_the_last_end(check):
    """x∘x = −t²(1 − t)e is negative on both sides of t = 0, and 0 there and at t = 1."""
    values = check(PLANE.format("-t^2 (1 - t) e"), "--parameters", "t").data["values"]
    ends = [(each["low"], each["high"], each["has_high"], each["euclidean"]) for each in values]
    assert ends == [(None, "1", True, False), ("1", None, False, True)]


def test_a_value_that_may_be_rounded_is_refused_with_both_readings(check):
    done = check(MATSUO, "--set", "t=0.5000001")
    assert done.status == 2
    assert "may be meant exactly, or be a rounded number" in done.err
    assert check(MATSUO, "--set", "t=5000001/10000000").status == 1
    assert check(MATSUO, "--set", "t=0.5").status == 0


def test_a_float_as_a_value_is_read_as_its_digits_are(tmp_path):
    (file := tmp_path / "t.txt").write_text(MATSUO)
    assert eja.load(file, values={"t": 0.5}).exact
    with pytest.raises(eja.EjacheckError, match="write it as a fraction"):
        eja.load(file, values={"t": 1 / 3})
