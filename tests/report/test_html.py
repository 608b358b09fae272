"""The pages, read by a parser as a browser would read them."""

import re
import shlex
from collections import Counter
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser

import numpy as np
import pytest

import ejacheck as eja
from ejacheck.laws import LAWS
from ejacheck.mathematics.algebra.bases import KINDS
from ejacheck.mathematics.algebra.blocks import FAMILIES
from ejacheck.report import charts, table_check
from ejacheck.report.check_page import check_page
from ejacheck.report.files import write_reports
from ejacheck.report.html import run_page
from ejacheck.report.table_check import Checked
from ejacheck.run.campaigns.plan import versions, versions_text
from ejacheck.run.campaigns.result import Result
from ejacheck.run.engine.coverage import Coverage
from ejacheck.run.engine.failure import Failure, FailureKey
from ejacheck.run.engine.summary import LibrarySummary
from ejacheck.run.engine.tally import Tally
from ejacheck.run.engine.tally_json import tally_from_json
from ejacheck.run.engine.trial import WRONG_VALUE
from ejacheck.strategies.spectra import SPECTRA

HOSTILE = [
    "<script>alert(1)</script>",
    '"><img src=x onerror=alert(1)>',
    "' onmouseover='alert(1)",
    "</title></style></code><!--",
    "{{ 7 * 7 }} &lt; &",
]


@dataclass
class Node:
    tag: str
    attrs: dict
    children: list = field(default_factory=list)

    @property
    def raw(self):
        return "".join(c if isinstance(c, str) else c.raw for c in self.children)

    @property
    def text(self):
        return " ".join(self.raw.split())

    def all(self, selector="*"):
        """The descendants that match one tag, .class or #id."""
        found = []
        for child in self.children:
            if isinstance(child, Node):
                classes = [f".{name}" for name in child.attrs.get("class", "").split()]
                if selector in ("*", child.tag, f"#{child.attrs.get('id')}", *classes):
                    found.append(child)
                found += child.all(selector)
        return found

    def one(self, selector):
        [node] = self.all(selector)
        return node

    def rows(self):
        rows = self.one("tbody").all("tr")
        return {row.one("th").text: [cell.text for cell in row.all("td")] for row in rows}

    def terms(self):
        return {dt.text: dd.text for dt, dd in zip(self.all("dt"), self.all("dd"), strict=True)}


class Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Node("document", {})]

    def handle_starttag(self, tag, attrs):
        node = Node(tag, {name: value or "" for name, value in attrs})
        self.open[-1].children.append(node)
        if tag != "meta":
            self.open.append(node)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


def parsed(html):
    """Every page of these tests is also held to be well nested and self-contained."""
    parser = Parser()
    parser.feed(html)
    [page] = parser.open
    ids = [node.attrs["id"] for node in page.all() if "id" in node.attrs]
    assert len(ids) == len(set(ids))
    for node in page.all():
        assert node.tag not in ("script", "img", "image", "link", "iframe", "object", "use")
        assert not [name for name in node.attrs if name.startswith(("on", "src", "xlink"))]
        if "href" in node.attrs:
            assert node.attrs["href"] in [f"#{name}" for name in ids]
    assert not re.search(r"url\(|@import|://", html)
    return page


def skeleton(page):
    return [(node.tag, sorted(node.attrs)) for node in page.all()]


def failing(word="mine"):
    """A run with a law in each state, and `word` wherever a user's text can go."""
    missing = {"cone.membership": [], "cone.distance": [], "functions.trace": []}
    missing |= {"functions.det": [], "functions.inverse": [], "algebra.unit": []}
    missing |= {"cone.projection": ["project"], "cone.moreau": ["project"]}
    expected = {"functions.det": word, "functions.inverse": word}
    counts = {
        ("examples",): 12,
        ("law", "cone.membership", "failed"): 12,
        ("failure", "cone.membership", "ValueError"): 12,
        ("law", "cone.distance", "passed"): 7,
        ("law", "cone.distance", "failed"): 2,
        ("law", "cone.distance", "skipped"): 3,
        ("failure", "cone.distance", WRONG_VALUE): 2,
        ("ratio", "cone.distance", "-4"): 7,
        ("ratio", "cone.distance", "1"): 2,
        ("law", "functions.trace", "passed"): 12,
        ("law", "functions.det", "failed"): 1,
        ("law", "functions.inverse", "passed"): 12,
        ("family", "spin"): 12,
        ("family basis", "spin", "standard"): 12,
        ("family element", "spin", "boundary"): 12,
        ("size", "3", "2"): 11,
        ("size", "9", "4"): 1,
    }
    raised = [("x", "[-1, 0]"), ("in_cone", f"raised ValueError: {word}")]
    failures = [
        Failure("cone.membership", "ValueError", "spin(2)", 2, word, raised, {}, file=f"a  {word}"),
        Failure(
            "cone.distance", WRONG_VALUE, "spin(2)", 2, "", [("distance", "2, expected 1")], {}
        ),
    ]
    worst = [(("ratio", "cone.distance"), 250.0)]
    tally = tally_from_json(
        {"counts": counts.items(), "worst": worst, "hashes": [1, 2], "failures": []}
    )
    tally.failures = {FailureKey(f.law, f.kind): f for f in failures}
    return Result(
        "run", LibrarySummary(word, word, missing, expected), 7, tally, f"cones.py:{word}"
    )


def law_rows(page):
    return {row.one("code").text: row for row in page.one(".laws").one("tbody").all("tr")}


def checked(V, names=None, assumptions=()):
    return Checked(eja.check(V), names or [f"b{i + 1}" for i in range(V.dim)], list(assumptions))


def mistyped():
    """spin(3), but for one entry and its mirror."""
    table = np.zeros((3, 3, 3), dtype=int)
    table[0] = table[:, 0] = np.eye(3)
    table[1, 1, 0] = table[2, 2, 0] = 1
    table[0, 1, 1] = table[1, 0, 1] = 2
    return eja.Algebra.from_table(table)


def inside_frame(dot):
    x, y = float(dot.attrs["cx"]), float(dot.attrs["cy"])
    return charts.LEFT <= x <= charts.RIGHT and charts.TOP <= y <= charts.BOTTOM


def test_the_verdict_comes_first():
    page = parsed(run_page(replace(failing(), problems=["disk full", "disk full"])))
    header = page.one("body").all()[0]
    assert header.one("h1").text == "INCOMPLETE. 2 of 5 laws FAILED on 12 algebras"
    facts = {"library": "mine", "layout": "mine", "seed": "7", "time": "0.0 s"}
    facts["reach"] = "Up to dimension 9; 6% skipped; not thorough: ask with --stress thorough."
    assert header.terms() == facts | {"versions": versions_text(versions())}
    assert [problem.text for problem in header.all("li")] == ["disk full"]


def test_a_failure_has_its_statement_and_input():
    raised, unsaved = parsed(run_page(failing())).all("article")
    assert LAWS["cone.membership"].statement in raised.one("h3").text
    assert raised.terms()["x"] == "[-1, 0]"
    assert raised.terms()["seen"] == "12 times"
    assert unsaved.terms() == {
        "distance": "2, expected 1",
        "severity": "wrong: a wrong answer on an input of ordinary size",
        "seen": "2 times",
    }


@pytest.mark.parametrize("word", ["mine", "$(date) " * 40, *HOSTILE])
def test_the_replay_command_can_be_pasted(word):
    command = parsed(run_page(failing(word))).one(".replay")
    assert not command.all()
    assert shlex.split(command.raw)[1:] == ["replay", f"a  {word}", "--library", f"cones.py:{word}"]


def test_laws_that_need_attention_come_first():
    rows = law_rows(parsed(run_page(failing("it overflows"))))
    cells = [(law, *(cell.text for cell in row.all("td")[:4])) for law, row in rows.items()]
    assert cells == [
        ("cone.membership", "failed", "0", "12", "0"),
        ("cone.distance", "failed", "7", "2", "3"),
        ("functions.inverse", "unexpected pass", "12", "0", "0"),
        ("functions.det", "expected failure", "0", "1", "0"),
        ("functions.trace", "held", "12", "0", "0"),
    ]
    assert rows["functions.det"].one(".reason").text == "Expected to fail: it overflows"


def test_laws_that_did_not_run_are_folded_away_with_their_reasons():
    idle = parsed(run_page(failing())).one("#not-run")
    assert "open" not in idle.attrs
    assert idle.one("summary").text == "3 laws did not run"
    assert idle.terms() == {
        "the run did not reach it": "algebra.unit",
        "needs project": "cone.projection, cone.moreau",
    }


def test_errors_are_drawn_against_the_tolerance():
    rows = law_rows(parsed(run_page(failing())))
    assert rows["cone.distance"].one(".bar").text == "up to 10⁻⁴: 7"
    assert rows["cone.distance"].one(".broken").text == "above 1: 2"
    assert rows["cone.distance"].one(".worst").text == "2.5e+02"
    assert rows["functions.trace"].one(".worst").text == "exact"
    assert rows["cone.membership"].one(".worst").text == "no value"


def test_one_error_among_millions_still_shows():
    assert charts.histogram({-4: 10**8, 1: 1})[-1][0] > 0


def test_gaps_in_coverage_are_spelt_out():
    page = parsed(run_page(failing()))
    for name, kinds, hit in ("#bases", KINDS, "standard"), ("#elements", SPECTRA, "boundary"):
        grid, empty = page.one(name), ["none"] * len(FAMILIES)
        assert [heading.text for heading in grid.one("thead").all("th")] == list(FAMILIES)
        assert grid.rows() == dict.fromkeys(kinds, empty) | {hit: ["12", *empty[1:]]}
        assert f"{len(kinds) * len(FAMILIES) - 1} gaps" in grid.one("caption").text


def test_a_table_of_unknown_family_has_its_own_column():
    seen = Coverage(families=Counter(["table"]), family_bases=Counter([("table", "haar")]))
    page = parsed(run_page(replace(failing(), command="fuzz", tally=Tally(seen))))
    assert page.one("#bases").one("thead").text == "table"
    assert page.one("#bases").rows()["haar"] == ["1"]


def test_dimension_is_plotted_against_rank():
    low, high = parsed(run_page(failing())).one("#sizes").all("circle")
    assert low.text == "dimension 3, rank 2: 11 examples"
    assert float(high.attrs["cx"]) > float(low.attrs["cx"])
    assert float(high.attrs["cy"]) < float(low.attrs["cy"])
    assert float(high.attrs["r"]) < float(low.attrs["r"])


def test_large_dimensions_are_merged_without_losing_an_example():
    sizes = [(dim, rank) for dim in range(1, 2001) for rank in range(1, dim + 1, 199)]
    seen = Coverage(sizes=Counter(sizes))
    dots = parsed(run_page(replace(failing(), tally=Tally(seen)))).all("circle")
    assert len(dots) < len(sizes) / 10
    assert all(map(inside_frame, dots))
    assert sum(int(dot.text.split()[-2].replace(",", "")) for dot in dots) == len(sizes)


@pytest.mark.parametrize("error", [0.0, 1e-30, 3e-9, 1e290, np.inf])
def test_fuzz_plots_any_error_against_the_condition_number(error):
    result = failing()
    result.tally.condition_trials.update({0: 5, 12: 2})
    result.tally.condition_errors |= {0: 1e-15, 12: error}
    assert not parsed(run_page(result)).all("#conditioning")
    dots = parsed(run_page(replace(result, command="fuzz"))).one("#conditioning").all("circle")
    assert dots[1].text == f"κ from 10¹² to 10¹³: {error:.1e}, the worst of 2"
    assert all(map(inside_frame, dots))


def test_a_replay_has_no_seed_and_no_kinds_of_element():
    result = replace(failing(), command="replay", seed=None)
    del result.tally.coverage.family_spectra["spin", "boundary"]
    result.tally.failures[result.failures[0].key._replace(file="another")] = result.failures[0]
    page = parsed(run_page(result))
    assert "seed" not in page.one("header").terms()
    assert len(page.all("article")) == 3
    assert not page.all("#elements")


@pytest.mark.parametrize("command", ["run", "fuzz", "replay", "pytest"])
def test_no_examples(command):
    page = parsed(run_page(replace(failing(), command=command, tally=Tally())))
    assert page.one("h1").text.startswith("NOTHING WAS TESTED")
    assert "open" in page.one("#not-run").attrs
    assert not page.all("svg")


@pytest.mark.parametrize("word", HOSTILE)
def test_a_librarys_words_stay_text(word):
    plain, page = (parsed(run_page(replace(failing(w), problems=[w]))) for w in ("mine", word))
    assert skeleton(page) == skeleton(plain)
    assert page.one("header").terms()["library"] == page.one("#problems").text == word
    assert page.all("article")[0].terms()["in_cone"] == f"raised ValueError: {word}"


def test_control_characters_are_spelt_out(tmp_path):
    write_reports(failing("a\x00\x1b\u202e\ud800"), tmp_path)
    page = parsed((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert page.one("header").terms()["library"] == r"a\x00\x1b\u202e\ud800"


def test_factors_are_drawn_as_peirce_blocks():
    found = checked(eja.direct_sum(eja.albert(), eja.spin(6), eja.real_symmetric(1)))
    page = parsed(check_page(found))
    assert page.one("h1").text == table_check.headline(found.verdict)
    assert [state for state, _ in page.one("#axioms").rows().values()] == ["holds"] * 4
    blocks = {
        g.one("title").text: [t.text for t in g.all("text") if "font-size" in t.attrs]
        for g in page.one(".peirce").all("g")
    }
    assert blocks == {
        "real(1): rank 1, dimension 1": ["1"],
        "spin(6): rank 2, dimension 6": ["1", "4", "4", "1"],
        "albert: rank 3, dimension 27": ["1", "8", "8", "8", "1", "8", "8", "8", "1"],
    }
    corners = [g.attrs["transform"] for g in page.one(".peirce").all("g")]
    assert corners == [f"translate({k * charts.CELL} {k * charts.CELL})" for k in (0, 1, 3)]


def test_a_large_rank_is_drawn_without_its_cells():
    found = checked(eja.spin(3))
    found.verdict.factors = [eja.Factor(1, 1)] * 100 + [eja.Factor(40, 1600)]
    page = parsed(check_page(found))
    assert [text.text for text in page.one(".peirce").all("text")] == ["2", "complex(40)"]
    assert page.one("#factors").rows() == {
        "real(1)": ["100", "1", "1", "–"],
        "complex(40)": ["1", "40", "1600", "2"],
    }


def test_dimension_zero_has_no_figure():
    page = parsed(check_page(checked(eja.direct_sum())))
    assert "dimension 0" in page.one("h1").text
    assert not page.all("svg")


def test_a_wrong_table_gets_witnesses_and_advice():
    found = checked(mistyped())
    page = parsed(check_page(found))
    assert page.one("h1").text.startswith("NOT a Euclidean Jordan algebra")
    assert page.one("#axioms").rows()["Jordan identity"][0] == "FAILS"
    witness = found.verdict.witnesses[0]
    assert page.all("article")[0].terms() == dict(table_check.witness_rows(witness, found.names))
    assert "table[0][1][1]" in page.one("#advice").text
    assert not page.all("#factors")


@pytest.mark.parametrize("word", HOSTILE)
def test_basis_names_stay_text(word):
    plain, page = (parsed(check_page(checked(mistyped(), [w] * 3, [w]))) for w in ("b", word))
    assert skeleton(page) == skeleton(plain)
    assert page.one("header").terms()["assumed"] == word
    assert word in page.one("#witnesses").text
    assert word in page.one("#advice").text
