import shutil
import signal
from pathlib import Path
from types import SimpleNamespace

import pytest

from ejacheck.cli import main

# A suite that is started in the background ignores these, and so would the commands that it starts.
for number in signal.SIGINT, signal.SIGHUP:
    if signal.getsignal(number) is signal.SIG_IGN:
        signal.signal(number, lambda *_: None)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Runs the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        capfd.readouterr()
        status = main([str(argument) for argument in arguments])
        out, err = capfd.readouterr()
        assert "Traceback" not in err, err
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def cones(tmp_path):
    """Puts the libraries of data/ in the test's folder."""
    for name in "cones.py", "unruly.py":
        shutil.copy(Path(__file__).parent / "data" / name, tmp_path)
