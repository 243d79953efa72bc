import os
import subprocess
import sys
import time
from contextlib import ExitStack
from functools import partial

import pytest

from st32.batch import runner
from st32.batch.runner import Job, Parallelism
from st32.batch.work import ReadThen
from st32.settings import Settings
from st32.sources.source import Source
from tests.batch import tasks
from tests.outside import ROOT, st32
from tests.patents import patent


def jobs(task, count=40):
    sources = (Source("a", patent(number=str(n)).encode()) for n in range(1, count + 1))
    return (Job(source, ReadThen(task, Settings())) for source in sources)


def outcomes(task, parallelism):
    return [outcome for _, outcome in runner.run(jobs(task), parallelism)]


def failures(found):
    return [
        (d.code, d.document) for outcome in found if outcome.failed for d in outcome.diagnostics
    ]


def test_a_worker_that_dies_costs_only_its_document():
    found = outcomes(tasks.dying_on_seven, Parallelism(2))
    assert failures(found) == [("worker-died", "XX7A1")]
    assert [o.value for o in found] == [f"XX{n}A1" if n != 7 else None for n in range(1, 41)]


def test_a_fault_of_our_own_costs_only_its_document():
    assert failures(outcomes(tasks.raising_on_seven, Parallelism(1))) == [
        ("internal-error", "XX7A1")
    ]


def test_work_in_flight_is_bounded():
    source = jobs(tasks.raising_on_seven, 5000)
    done = runner.run(source, Parallelism(2))
    for _ in range(100):
        next(done)
    done.close()
    assert len(list(source)) > 4500


@pytest.fixture
def scheduler(tmp_path):
    """A real scheduler and two worker processes, on loopback."""
    distributed = pytest.importorskip("distributed")
    file = tmp_path / "scheduler.json"
    shared = ["--scheduler-file", file, "--host", "127.0.0.1", "--no-dashboard"]
    quiet = ["--dashboard-address", "127.0.0.1:0"]
    roles = [["scheduler", "--port", "0"], *[["worker", "--no-nanny", "--nthreads", "1"]] * 2]
    with ExitStack() as stack:
        for role in roles:
            command = [sys.executable, "-m", "dask", *role, *shared, *quiet]
            options = {"env": os.environ | {"PYTHONPATH": str(ROOT)}, "stderr": subprocess.DEVNULL}
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, **options))
            stack.callback(process.kill)
        for _ in range(600):
            if file.exists() and file.stat().st_size:
                break
            time.sleep(0.1)
        with distributed.Client(scheduler_file=str(file)) as client:
            client.wait_for_workers(2, timeout=60)
            address = client.scheduler.address
        yield address


def test_a_cluster_gives_the_same_though_a_worker_is_killed(scheduler, tmp_path):
    tape = ROOT / "examples/patents.aws"
    for folder, options in (("here", ()), ("there", ("--scheduler", scheduler))):
        done = st32("publish", tape, "-o", tmp_path / folder, "--no-search", *options)
        assert done.returncode == 0, done.stderr
    for path in (tmp_path / "here").rglob("*.*"):
        twin = tmp_path / "there" / path.relative_to(tmp_path / "here")
        assert path.is_dir() or path.read_bytes() == twin.read_bytes()

    found = outcomes(partial(tasks.dying_once, tmp_path / "died"), Parallelism(scheduler=scheduler))
    assert (tmp_path / "died").exists()
    assert (len(found), failures(found)) == (40, [])
    assert os.getpid() not in {outcome.value for outcome in found}
