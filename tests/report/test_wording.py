"""A report stays narrow, and says truly why a law had nothing to check."""

from helpers import result_of

import ejacheck as eja
from ejacheck.report import faults


def always_raising():
    library = eja.Library("a", families="spin", stress="side-effects", trace=lambda V, x: 1 / 0)
    return result_of(library, 10)


def test_a_law_whose_calls_all_raised_says_so():
    assert always_raising().reason("side_effects.trace").startswith("its calls raised")


def test_a_long_place_is_wrapped(monkeypatch):
    claims = ["in the bases as given (1 of 1)", "never in " + "reordered (4), " * 7 + "and so on"]
    monkeypatch.setattr(faults.places, "where", lambda tally, failure: claims)
    lines = faults.fault_table(always_raising()).splitlines()
    assert lines[1].index("how often") - lines[1].index("where") <= 62
    assert lines[-1].endswith("and so on")
