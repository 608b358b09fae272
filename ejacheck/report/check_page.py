"""What `check` found, as one page."""

from ejacheck.report import charts, table_check
from ejacheck.report.pages import render
from ejacheck.report.standard import before_and_after
from ejacheck.report.table_check import Checked


def check_page(checked: Checked) -> str:
    verdict = checked.shown
    form = checked.form if verdict.dim else None
    return render(
        "check.jinja",
        checked=checked,
        headline=table_check.headline(verdict),
        tone={True: "good", False: "bad", None: "unsure"}[verdict.euclidean],
        axioms=[
            (table_check.AXIOMS[name], table_check.STATES[each.holds], table_check.evidence(each))
            for name, each in verdict.evidence.items()
        ],
        # The factors have a table of their own.
        facts=[(label, text) for label, text in table_check.facts(checked) if label != "factor"],
        witnesses=[
            (table_check.witness_title(witness), table_check.witness_rows(witness, checked.names))
            for witness in verdict.witnesses
        ],
        advice=list(table_check.advice(checked)),
        peirce=charts.peirce_blocks(verdict.factors) if verdict.factors else None,
        pictures=before_and_after(verdict.algebra, form) if form else [],
    )
