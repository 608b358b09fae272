"""What was copied from a terminal, with the prompts and commands still in it."""

import re
from dataclasses import dataclass

from ejacheck.errors import EjacheckError
from ejacheck.formats.tables import skipping
from ejacheck.formats.tables.decoding import blank
from ejacheck.formats.tables.limits import OPENING
from ejacheck.formats.tables.reading import Reading, line_and_column
from ejacheck.formats.tables.systems import brackets, gap_script, octave
from ejacheck.text import listed, quoted

_PROMPT = re.compile(
    rf" *(?:gap>|sage:|julia>|>>>|{octave.PROMPT}|In ?\[[0-9]+\]:=?|\.\.\.\.?:|\.\.\. |>(?= |$))"
)
_RESULT = re.compile(r"^ *Out\[[0-9]+\](?://\w+)?[=:]", re.MULTILINE)
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_ASKS_FOR_TABLE = re.compile(r"BasisProducts|StructureConstantsTable")
_NESTED = re.compile(r"[\[{][^\]}]*[\[{(<]")
_GAP_TABLE_END = re.compile(r",\s*-?[01]\s*,\s*0\s*\]\"?\s*$")


@dataclass
class _Output:
    line: int
    lines: list[str]

    @property
    def text(self) -> str:
        """On the lines where it stood."""
        return "\n" * (self.line - 1) + "\n".join(self.lines)


def without_prompts(text: str, reading: Reading) -> str:
    """The list that was printed, or else the one that was typed. Any other text is left alone."""
    head = _COLOUR.sub("", text[:OPENING])
    if not _RESULT.search(head) and not any(map(_PROMPT.match, head.split("\n"))):
        return text
    unmarked = _RESULT.sub(lambda m: blank(m[0]), _COLOUR.sub("", text))
    typed, outputs = _divided(unmarked)
    lists = [output for output in outputs if brackets.is_bracketed(output.text)]
    if gap_script.is_script(typed):
        # GAP echoes the table while it is still empty, so only a later one counts.
        last_change = typed.count("\n", 0, typed.rfind("SCTable")) + 1
        later = [output for output in lists if output.line > last_change]
        lists = [output for output in later if _GAP_TABLE_END.search(output.text)][-1:]
        if not lists:
            _note_others(outputs, reading)
            return typed
    if field := skipping.FINITE_FIELD.search(typed):
        place = line_and_column(typed, field.start())
        raise EjacheckError(f"{place}: this is a finite field, where real numbers are needed")
    if not lists:
        if not brackets.is_bracketed(typed):
            return text
        _note_others(outputs, reading)
        return typed
    lists = [output for output in lists if _NESTED.search(output.text)] or lists
    if not _ASKS_FOR_TABLE.search(typed):
        _require_no_other(typed, lists[0])
    for other in lists[1:]:
        if other.text.split() != lists[0].text.split():
            raise EjacheckError(
                f"line {other.line}: a second list is printed, after that at line "
                f"{lists[0].line}; keep only the table"
            )
    reading.assume(f"Read what is printed from line {lists[0].line}; commands were skipped.")
    _note_others([output for output in outputs if output not in lists], reading)
    return lists[0].text


def _note_others(outputs: list[_Output], reading: Reading) -> None:
    if shown := [f"{quoted(other.lines[0].strip())} from line {other.line}" for other in outputs]:
        reading.assume(f"Other output was skipped: {listed(shown)}.")


def _require_no_other(typed: str, output: _Output) -> None:
    """What is printed after a table was typed may be anything that was computed from it."""
    for number, line in enumerate(typed.split("\n"), 1):
        if brackets.is_bracketed(line):
            command = typed.split("\n", number - 1)[-1]
            if not _from_bracket(command).startswith(_from_bracket(output.text).rstrip(')"')):
                raise EjacheckError(
                    f"line {output.line}: a list is printed, and another is typed at line "
                    f"{number}; keep only the table"
                )
            return


def _from_bracket(text: str) -> str:
    return re.sub(r"^[^\[{]*|\s", "", text)


def _divided(text: str) -> tuple[str, list[_Output]]:
    """The commands, on the lines where they stood, and each stretch of output between them."""
    typed: list[str] = []
    outputs: list[_Output] = []
    printing = False
    for number, line in enumerate(text.split("\n"), 1):
        if prompt := _PROMPT.match(line):
            typed.append(blank(prompt[0]) + line[prompt.end() :])
            printing = False
            continue
        typed.append("")
        if printing:
            outputs[-1].lines.append(line)
        elif line.strip():
            outputs.append(_Output(number, [line]))
            printing = True
    if gap_script.is_script(text):
        _require_no_commands(outputs)
    return "\n".join(typed), outputs


def _require_no_commands(outputs: list[_Output]) -> None:
    """Lines that were pasted together share one prompt, and must not be dropped as output."""
    for output in outputs:
        for number, line in enumerate(output.lines, output.line):
            if "SCTable" in line or line.startswith("Error"):
                cause = "GAP reports an error" if line.startswith("Error") else "no prompt is here"
                raise EjacheckError(f"line {number}: {cause}; give the commands alone")
