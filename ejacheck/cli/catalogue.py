"""`ejacheck laws`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from ejacheck.cli.common import json_option, print_json

if TYPE_CHECKING:
    from ejacheck.harness.law import Law


@click.command()
@click.argument("name", required=False)
@click.option("--markdown", is_flag=True, help="Print a Markdown table.")
@json_option
def laws(name: str | None, markdown: bool, as_json: bool) -> None:
    """List the laws, or show those that match NAME with their code."""
    import inspect

    from ejacheck.laws import LAWS, matching

    chosen = [LAWS[each] for each in matching([name] if name else [])]
    if as_json:
        described = {
            law.name: {"statement": law.statement, "needs": law.operations} for law in chosen
        }
        print_json({"format": 1, "laws": described})
        return
    if markdown:
        click.echo("\n".join(_markdown(chosen)))
        return
    width = max(len(law.name) for law in chosen)
    for law in chosen:
        click.echo(f"{law.name:{width}}  {law.statement}")
    if len(chosen) == 1:
        (law,) = chosen
        click.echo(f"needs {', '.join(law.operations)}\n\n{inspect.getsource(law.function)}")


def _markdown(chosen: list["Law"]) -> Iterator[str]:
    """Laws that say the same of different operations share a row."""
    by_statement: dict[str, list[Law]] = {}
    for law in chosen:
        by_statement.setdefault(law.statement, []).append(law)
    yield "| Law | Says | Needs |\n|---|---|---|"
    for statement, alike in by_statement.items():
        names = ", ".join(f"`{law.name}`" for law in alike)
        needs = "; ".join(", ".join(law.operations) for law in alike)
        if len(alike) > 1 and alike[0].general:  # each is named after its one operation
            names = f"`{alike[0].name.partition('.')[0]}.OPERATION`"
            needs = f"one of {', '.join(law.operations[0] for law in alike)}"
        says = statement.replace("|", r"\|")  # or |x| would end the cell
        yield f"| {names} | {says} | {needs} |"
