import json
import re
from itertools import count
from pathlib import Path

import numpy as np
import pytest
import sympy
from helpers import rotated, shell

import ejacheck as eja
from ejacheck.cli import progress
from ejacheck.mathematics.theory import generic


def saved(table):
    eja.save(eja.Algebra.from_table(table), "table.json")
    return "table.json"


def test_the_json_verdict(cli):
    result = cli("check", "spin(4) + albert", "--json")
    assert result.status == 0
    assert (
        json.loads(result.out).items()
        >= {
            "format": 1,
            "dim": 31,
            "arithmetic": "exact",
            "euclidean": True,
            "axioms": dict.fromkeys(
                ["commutative", "jordan_identity", "unit", "inner_product"], True
            ),
            "rank": 5,
            "factors": [
                {"name": "spin(4)", "rank": 2, "dim": 4},
                {"name": "albert", "rank": 3, "dim": 27},
            ],
            "witnesses": [],
        }.items()
    )


def test_polynomials_in_three_forms(cli):
    out = cli("check", "spin(3)", "--charpoly", "--element", "1,1,1").out
    assert "a0 = X1**2 - X2**2 - X3**2\n  a1 = -2*X1" in out
    assert "Λ^2 - 2 Λ - 1" in out
    assert "2.41421356237, -0.414213562373" in out
    assert "a_{1} &= - 2 X_{1}" in cli("check", "spin(3)", "--latex").out
    V = eja.real_symmetric(2).change_basis([["1/2", 0, 0], [0, 1, 0], [0, 0, 1]])
    report = json.loads(cli("check", saved(V.table), "--charpoly", "--json").out)
    assert sympy.sympify(report["charpoly"]) == sympy.sympify(["X1*X3/2 - X2**2", "-X1/2 - X3"])
    assert report["charpoly_terms"][1] == [[[1, 0, 0], "-1/2"], [[0, 0, 1], -1]]


def test_past_the_budget_the_verdict_still_stands(cli):
    result = cli("check", "real(4)", "--charpoly", "--max-terms", 5)
    assert (result.status, result.out[:8]) == (2, "real(4):")
    assert "budget" in result.err


def test_a_wrong_entry(cli):
    table = eja.real_symmetric(3).table.copy()
    table[1, 2, 4] = table[2, 1, 4] = 1
    result = cli("check", saved(table))
    assert result.status == 1
    assert "table[1][2][4] (and table[2][1][4])" in result.out
    assert "is 1. With 1/2 there" in result.out
    assert cli("fuzz", "table.json").out == result.out


def test_a_jordan_block(cli):
    file = saved(eja.spin_factor([[0]]).table)
    result = cli("check", file, "--element", "3,1", "--jordan-form", "--charpoly", "--json")
    report = json.loads(result.out)
    assert (result.status, report["rank"], report["radical"]) == (1, 2, [[0, 1]])
    assert report["charpoly"] == ["X1**2", "-2*X1"]
    assert report["element"]["jordan_form"] == [["3", "1"], ["0", "3"]]


@pytest.mark.parametrize("wrong", [[], ["--axes", "jki"], ["--axes", "ikj"]])
def test_the_suggested_axes_work(cli, wrong):
    file = saved(eja.real_symmetric(2).table.transpose(2, 0, 1))
    axes = json.loads(cli("check", file, "--json", *wrong).out)["axes"]
    assert cli("check", file, "--axes", axes).status == 0


def test_floats_show_their_tolerance_or_stay_undecided(cli):
    V = eja.real_symmetric(3)
    np.save("good.npy", np.float32(rotated(V).table))
    np.save("poor.npy", np.float32(rotated(V, condition=1e5).table))
    good, poor = cli("check", "good.npy"), cli("check", "poor.npy")
    assert (good.status, poor.status) == (0, 2)
    assert "residual" in good.out
    assert "(float32)" in good.out
    assert "UNDECIDED" in poor.out
    assert cli("fuzz", "good.npy", "--examples", 30, "--seed", 1).status == 0


@pytest.mark.slow
def test_fuzz_of_an_exact_file(cli):
    file = saved(eja.spin_factor([[2, 1], [1, 3]]).table)
    report = json.loads(cli("fuzz", file, "--examples", 40, "--seed", 1, "--json").out)
    assert report["status"] == 0
    assert all(report["laws"][law]["passed"] == 40 for law in ("rank.known", "check.factors"))


def test_standard_input_and_an_ascii_terminal(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "ascii")
    done = shell("check", "-", "--html", cwd=tmp_path, input="e*e = e\ne*f = f\nf*f = -e\n")
    assert (done.returncode, done.stderr) == (1, "")
    assert "complex root" in done.stdout
    assert "NOT a Euclidean" in Path(tmp_path, "reports/check.html").read_text()


@pytest.mark.parametrize("kind", ["table", "basis"])
def test_four_decimals_name_the_tolerance_and_pass_with_it(cli, kind):
    V = rotated(eja.real_symmetric(3))
    Q = np.linalg.qr(np.random.default_rng(0).normal(size=(5, 3))).Q
    numbers = V.table if kind == "table" else Q @ [eja.unpack(V, b) for b in np.eye(6)] @ Q.T
    np.savetxt("four.csv", numbers.reshape(-1, numbers.shape[-1]), "%.4f", ",")
    without = cli("check", "four.csv", "--form", kind)
    assert without.status != 0
    tol = (without.out + without.err).split("use --tol ")[1].split()[0].rstrip(",")
    assert 5e-5 < float(tol) < 5e-4
    report = json.loads(cli("check", "four.csv", "--form", kind, "--tol", tol, "--json").out)
    assert (report["arithmetic"], report["factors"][0]["name"]) == ("float", "real(3)")


def test_a_mistyped_index_is_pointed_to(cli):
    Path("rows.csv").write_text("1,1,1,1\n1,2,120,1\n2,2,1,1\n")
    result = cli("check", "rows.csv", "--form", "rows")
    assert result.status == 1
    assert "the index 120 is on line 2" in result.out
    assert "No product involves b3 to b119." in result.out
    report = json.loads(cli("check", "rows.csv", "--form", "rows", "--json").out)
    assert report["idle"] == list(range(2, 119))
    assert {len(x) for w in report["witnesses"] for x in w["elements"].values()} == {120}


def test_polynomials_that_outgrow_memory_are_refused_and_the_verdict_stands(cli, monkeypatch):
    monkeypatch.setattr(generic, "memory_left", lambda: 2**20)
    result = cli("check", "real(16)", "--charpoly", "--max-terms", 10**12)
    assert (result.status, result.out[:9]) == (2, "real(16):")
    assert "do not fit in memory" in result.err


def test_a_long_proof_says_how_long_it_will_take(capsys):
    seconds = count()
    shares = []
    assert eja.check(eja.real_symmetric(4).bare(), prove=True, progress=shares.append)
    assert shares == sorted(shares)
    assert (shares[0] < 0.1, shares[-1]) == (True, 1)
    estimate = progress.Estimate("proving", clock=lambda: next(seconds))
    for done in range(1, 101):
        estimate(done / 100)
    lines = capsys.readouterr().err.splitlines()
    assert len(lines) == 6  # after 2, 4, 8, 16, 32 and 64 seconds
    assert lines[-1] == "ejacheck: proving: 64.0% done, about 37 s to go"


@pytest.mark.parametrize("sign", "+-")
@pytest.mark.parametrize("zero", ["cos(1)^2 + sin(1)^2 - 1", "(2^(1/67))^67 - 2"])
def test_a_zero_that_is_known_only_to_many_digits_proves_nothing(cli, sign, zero):
    Path("rules.txt").write_text(f"e*e = e; e*x = x; x*x = {sign}({zero}) e")
    report = json.loads(cli("check", "rules.txt", "--json").out)
    assert (report["euclidean"], report["arithmetic"]) == (None, "float")
    Path("basis.txt").write_text(f"[[[1, 0], [0, 1 + {zero}]]]")
    assert json.loads(cli("check", "basis.txt", "--json").out)["arithmetic"] == "float"


@pytest.mark.parametrize(("decimals", "slip"), [(3, 0.02), (4, 0.001), (4, -0.003)])
def test_a_typo_is_not_excused_as_rounding(cli, decimals, slip):
    table, tol = rotated(eja.complex_hermitian(3)).table.round(decimals), 10.0**-decimals
    assert eja.check(eja.Algebra.from_table(table), tol=tol).euclidean
    table[7, 7, 7] += slip
    verdict = eja.check(eja.Algebra.from_table(table), tol=tol)
    assert verdict.euclidean is None
    found, nearest = re.match(r"table.7..7..7. is (\S+), .* for (\S+);", verdict.doubt).groups()
    assert float(found) - float(nearest) == pytest.approx(slip, rel=0.1)
    np.savetxt("table.csv", table.reshape(81, 9), f"%.{decimals}f", ",")
    assert "It passes" not in cli("check", "table.csv").out


def test_an_element_in_floats_is_marked_as_numerical(cli):
    Path("rules.txt").write_text("e*e = e/sqrt(2); e*x = x/sqrt(2); x*x = e/sqrt(2)")
    out = cli("check", "rules.txt", "--element", "1,0.70710678", "--charpoly").out
    assert "element; numerical, and eigenvalues within 1e-06" in out
    assert "Λ^i, at X1 e + X2 x\n" in out


def test_an_option_that_can_do_nothing_says_so(cli):
    np.save("floats.npy", rotated(eja.spin(3)).table)
    assert "--prove had no effect" in cli("check", "floats.npy", "--prove").err
    assert "no known rank" in cli("check", saved([[[0]]]), "--charpoly").err
