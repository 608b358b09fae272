"""The code in the manual's pages, for the tests that run it."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[1]
FINDINGS = ROOT / "examples/findings.md"
FRAMEWORKS = "Pymanopt", "PyTorch", "JAX", "geomstats", "diffcp"
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def blocks(page):
    """The language and the text of each."""
    return BLOCK.findall(page.read_text())


def operations():
    """Those in the manual's table of what a library may offer."""
    section = (ROOT / "docs/libraries.md").read_text().split("## Operations")[1].split("\n## ")[0]
    first_cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    return [name for cell in first_cells for name in re.findall(r"`(\w+)", cell)]


def findings():
    """The lines that show each fault, by their heading."""
    sections = FINDINGS.read_text().split("\n## ")[1:]
    return {section.partition("\n")[0]: BLOCK.search(section)[2] for section in sections}


def prints_what_it_says(session):
    test = doctest.DocTestParser().get_doctest(session, {"np": np}, "the manual", None, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    return attempted > 0 and not failed


def run_block(language, code):
    """A block whose first line is `# NAME.EXT` is saved as that file."""
    if named := re.match(r"# (\w+\.\w+)\n", code):
        Path(named[1]).write_text(code)
    elif language == "python":
        exec(code, {"__name__": "example"})
    elif language == "pycon":
        assert prints_what_it_says(code)


def shell(command):
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    return subprocess.run(
        command, shell=True, capture_output=True, text=True, env=os.environ | path
    )
