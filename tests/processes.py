"""Starting the command, and watching the processes that it starts."""

import json
import subprocess
import time
from pathlib import Path

import psutil
from helpers import COMMAND


def eventually(condition):
    """The deadline only keeps a broken build from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def started(folder, *arguments, until="reports/checkpoint.json", command=COMMAND):
    """The command in a process group of its own, once it has written the file `until`."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen(
        [*command, *map(str, arguments)], cwd=folder, start_new_session=True, **options
    )
    eventually(lambda: any(Path(folder).glob(until)))
    return process


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def report(folder="reports"):
    return json.loads(Path(folder, "report.json").read_text())
