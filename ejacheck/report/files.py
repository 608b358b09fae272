"""The files that every run leaves in its folder."""

from contextlib import suppress
from pathlib import Path

from ejacheck.campaigns.result import Result
from ejacheck.campaigns.storage import readable_json, write
from ejacheck.report.data import as_json
from ejacheck.report.html import run_page
from ejacheck.report.junit import as_junit

NAMES = JSON, JUNIT, HTML = "report.json", "junit.xml", "report.html"


def write_reports(result: Result, folder: Path) -> None:
    write(folder / JSON, readable_json(as_json(result)))
    write(folder / JUNIT, as_junit(result))
    write(folder / HTML, run_page(result))


def remove_reports(folder: Path) -> None:
    for name in NAMES:
        with suppress(OSError):
            (folder / name).unlink()
