"""Long runs that meet crashes, signals, full disks and dying workers."""

import json
import os
import resource
import signal
import subprocess
import time
from pathlib import Path
from random import Random

import psutil
import pytest
from helpers import COMMAND, shell

from ejacheck.campaigns.storage import claimed
from ejacheck.engine.tally import SKETCH, Tally

pytestmark = pytest.mark.usefixtures("cones")
LEISURELY = ["run", "--library", "cones.py:leisurely", "--seed", "1", "--examples", "400"]


def eventually(condition):
    """The deadline only keeps a broken build from hanging."""
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def started(tmp_path, *arguments):
    """The command in a process group of its own, once it has finished a batch."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    process = subprocess.Popen(
        [*COMMAND, *arguments], cwd=tmp_path, start_new_session=True, **options
    )
    eventually((tmp_path / "reports/checkpoint.json").exists)
    return process


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize(
    ("library", "words"),
    [
        ("segfaults", "crashed with SIGSEGV"),
        ("aborts", "crashed with SIGABRT"),
        ("exits", "ended the process with status 0"),
        ("hangs", "timed out after 2 s"),
    ],
)
def test_a_dying_library_costs_one_case(cli, library, words):
    given = ["--library", f"cones.py:{library}", "--json", *["--timeout", 2] * (library == "hangs")]
    result = cli("run", "--examples", 60, "--seed", 1, *given)
    report = json.loads(result.out)
    law, (failure,) = report["laws"]["spectral.min_eigenvalue"], report["failures"]
    assert (result.status, law["passed"] + law["failed"]) == (1, 60)
    assert law["failed"] < 10
    assert words in failure["message"]
    assert not any(json.loads(Path(failure["file"]).read_text())["inputs"]["x"]["coordinates"])
    assert words in cli("replay", failure["file"], *given).out


def test_a_timed_run_goes_on_after_a_failure_and_groups_its_repeats(cli):
    report = json.loads(cli("run", "--library", "cones.py:hostile", "--time", "3s", "--json").out)
    assert [failure["count"] for failure in report["failures"]] == [report["examples"]]


def test_ctrl_c_writes_the_report_and_leaves_no_process(tmp_path):
    process = started(tmp_path, "run", "--time", "1h", "--max-dim", "5")
    workers = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGINT)
    out, err = process.communicate()
    report = json.loads((tmp_path / "reports/report.json").read_text())
    assert (process.returncode, err, report["interrupted"]) == (130, "", True)
    assert "INTERRUPTED" in out
    assert report["examples"] >= 10
    assert workers
    assert not any(map(alive, workers))


def test_after_a_kill_the_run_resumes_to_the_same_totals(tmp_path, cli):
    process = started(tmp_path, *LEISURELY, "--jobs", "1")
    workers = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.communicate()
    eventually(lambda: not any(map(alive, workers)))
    assert "another seed (1)" in cli(*LEISURELY, "--resume", "--seed", 2).err
    assert "another library" in cli("run", "--resume").err
    resumed = cli(*LEISURELY[:3], "--resume", "--json")
    assert (resumed.status, resumed.out) == (1, cli(*LEISURELY, "--json").out)


def test_a_worker_killed_from_outside_is_no_failure_of_the_library(tmp_path, cli):
    process = started(tmp_path, *LEISURELY, "--json")
    psutil.Process(process.pid).children()[0].kill()
    assert process.communicate()[0] == cli(*LEISURELY, "--json").out


def test_a_second_run_into_one_folder_is_refused(tmp_path):
    with claimed(tmp_path / "reports"):
        done = shell("run", cwd=tmp_path)
    assert done.returncode == 2
    assert "another run is writing to reports" in done.stderr


def test_a_full_disk_leaves_earlier_results_whole(tmp_path):
    arguments = ["run", "--library", "cones.py:faulty", "--examples", 100, "--seed"]
    shell(*arguments, 1, cwd=tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.glob("reports/**/*.*")}

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))

    env = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    done = shell(*arguments, 2, cwd=tmp_path, preexec_fn=no_room, env=env)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "cannot write reports" in done.stderr
    assert "INCOMPLETE" in done.stdout
    assert {path: path.read_bytes() for path in tmp_path.glob("reports/**/*.*")} == before


def test_a_dask_cluster_gives_the_same_result_though_a_worker_dies(tmp_path, cli):
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=tmp_path,
    ) as cluster:
        process = started(tmp_path, *LEISURELY, "--json", "--scheduler", cluster.scheduler_address)
        os.kill(cluster.workers[0].pid, signal.SIGKILL)
        assert process.poll() is None
        out = process.communicate()[0]
    assert (process.returncode, out) == (1, cli(*LEISURELY, "--json").out)


def test_distinct_algebras_are_counted_in_bounded_memory():
    tally, random = Tally(), Random(0)
    for _ in range(100):
        batch = Tally(hashes={random.getrandbits(48) for _ in range(1000)})
        batch.counts["examples",] = 2000
        tally.absorb(batch)
    assert len(tally.hashes) == SKETCH
    assert tally.distinct == pytest.approx(100_000, rel=0.05)
