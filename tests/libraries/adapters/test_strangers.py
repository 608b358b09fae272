"""Targets of every kind: badly behaved, oddly named, oddly placed, or missing."""

import ast
from pathlib import Path

import psutil
import pytest

INVERSE = "import numpy as np\n\ndef f(X):\n    return np.linalg.inv(X)\n"


def written(name, text=INVERSE):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


@pytest.mark.slow
def test_no_function_spoils_the_output_the_folder_or_another_function(generated):
    before, children = set(Path().iterdir()), psutil.Process().children(recursive=True)
    done = generated("wild.py", "--timeout", "2s")
    assert done.status == 0
    assert done.lines == {
        "inverse=lambda V, X: wild.x_inverse(X)",
        "sqrt=lambda V, X: wild.y_root(X)",
        "det=lambda V, x: wild.z_determinant(x)",
    }
    for sentence in (
        "wild.f_ends ended the process with status 0.",
        "wild.g_crashes crashed with SIGSEGV.",
        "wild.h_hangs timed out after 2 s.",
        "a_prints, b_reads, c_writes, d_forks, e_exits, i_keeps_state, j_overwrites.",
    ):
        assert sentence in done.comments
    assert "noise" not in done.out
    assert done.err.splitlines() == [
        "ejacheck: calling 13 functions of wild.py, in a watched process and a scratch folder",
        "ejacheck: recognised 3 of 13 functions",
    ]
    assert set(Path().iterdir()) - before == {Path("test_generated.py")}
    assert psutil.Process().children(recursive=True) == children


@pytest.mark.slow
def test_a_module_with_a_thread_gets_a_new_worker_for_each_function(generated):
    """A fork has no such thread, so there `c` would wait for ever."""
    written(
        "threaded.py",
        "import os, concurrent.futures, numpy as np\n"
        "_pool, _scale = concurrent.futures.ThreadPoolExecutor(1), [1]\n"
        "_pool.submit(int).result()\n"
        "def a(X): _scale[0] = 2\n"
        "def b(X): os._exit(4) if X.ndim == 2 else None\n"
        "def c(X): return _scale[0] * _pool.submit(np.linalg.inv, X).result()\n",
    )
    done = generated("threaded.py")
    assert done.lines == {"inverse=lambda V, X: threaded.c(X)"}
    assert "threaded.b ended the process with status 4" in done.comments


def test_it_keeps_to_the_names_that_are_given(generated, tmp_path):
    mark = tmp_path / "called"
    written("two.py", f"{INVERSE}\n_g = f\ndef h(X):\n    open({str(mark)!r}, 'w').close()\n")
    assert generated("two:_g").lines == {"inverse=lambda V, X: two._g(X)"}
    assert not mark.exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "text", "message"),
    [
        ("absent.py", None, "absent.py: no such file"),
        ("a/b", None, "'a/b' is not MODULE, MODULE:NAME or FILE.py"),
        ("mine:", None, "'mine:' is not MODULE, MODULE:NAME or FILE.py"),
        ("no_such_module", None, "importing no_such_module raised ModuleNotFoundError"),
        ("mine.py", "def f(:", "importing mine.py raised SyntaxError"),
        ("mine", "raise OSError('one\\ntwo')", "importing mine raised OSError: one\\ntwo"),
        ("mine", "import os; os._exit(3)", "importing mine ended the process with status 3"),
        ("mine:rooot", "def root(X): pass", "unknown name in mine: 'rooot'; did you mean 'root'?"),
        ("mine:n", "n = None", "mine:n is not a function, and holds none"),
    ],
)
def test_a_bad_target_gets_one_line(target, text, message, generated):
    if text:
        written("mine.py", text)
    done = generated(target)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1)
    assert done.err.startswith(f"ejacheck: {message}")


@pytest.mark.slow
def test_an_import_that_hangs_gets_one_line(generated):
    written("mine.py", "import time; time.sleep(1000)")
    done = generated("mine", "--timeout", "0.25s")
    assert done.err == "ejacheck: importing mine took over 3 s; a longer --timeout gives it more\n"


def test_with_nothing_recognised_the_comments_are_still_written(generated):
    done = generated("nearly:doubled")
    assert done.status == 2
    assert "is 2 times log" in done.comments
    assert ast.parse(done.out).body == []
    assert (
        "recognised none of 1 function, so there is no test; the comments name 1 near miss"
        in done.err
    )


ODD_NAMES = r"""
import numpy as np

def make(f):
    def function(X):
        '''A docstring.\nraise SystemExit("injected")'''
        return f(X)
    return function

def refuse(X):
    if X.dtype.kind == "c":
        raise type("E\nraise SystemExit('injected')", (Exception,), {})("\nraise SystemExit")
    return X.trace()

for i, f in enumerate([np.linalg.inv, lambda X: 3 * np.linalg.inv(X), refuse, print]):
    globals()[f"f{i}\nraise SystemExit('injected')\r\"#\u202e{{form}}"] = make(f)
globals()["lambda"] = make(np.linalg.eigvalsh)
del make, refuse, f
"""


@pytest.mark.slow
def test_names_stay_text(generated, suite):
    written("odd.py", ODD_NAMES)
    done = generated("odd.py")
    assert "recognised 3 of 5 functions" in done.err
    assert not any(isinstance(node, ast.Raise) for node in ast.walk(ast.parse(done.out)))
    assert done.out.isascii()
    assert suite().startswith("12 passed")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("targets", "files"),
    [
        (["src/my code.py"], {}),
        (["src/random.py"], {}),
        (["X.py", "eja.py", "class.py"], {}),
        (["a/same.py", "b/same.py"], {}),
        (["lib/top.py"], {"lib/top.py": "from low import f as _f\nf = lambda X: _f(X)"}),
        (
            ["src/pkg/inner.py"],
            {"src/pkg/__init__.py": "", "src/pkg/inner.py": "from .low import *"},
        ),
        (["pkg.f"], {"pkg/__init__.py": "from .f import f", "pkg/f.py": INVERSE}),
        ([f"{'long_' * 9}folder/{'long_' * 12}name.py"], {}),
    ],
    ids=["space", "standard", "reserved", "twins", "neighbour", "package", "hidden", "long"],
)
def test_the_module_imports_its_targets_from_anywhere(targets, files, generated, suite):
    for name in "lib/low.py", "src/pkg/low.py", *(each for each in targets if ".py" in each):
        written(name)
    for name, text in files.items():
        written(name, text)
    written("tests/test_moved.py", generated(*targets).out)
    assert suite(file="tests/test_moved.py").startswith(f"{4 * len(targets)} passed")


@pytest.mark.slow
def test_a_function_that_two_targets_share_is_tested_once(generated):
    written("pkg/__init__.py", "")
    written("pkg/one.py")
    written("pkg/two.py", "from pkg.one import f")
    done = generated("pkg.one", "pkg.two")
    assert done.lines == {"inverse=lambda V, X: one.f(X)"}
    assert "Second names in pkg.two: f is pkg.one.f." in done.comments
