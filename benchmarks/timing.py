"""Times whole processes, in turns, so that a busy moment on the machine hits both sides."""

import os
import shutil
import subprocess
import time
from pathlib import Path
from typing import NamedTuple

Command = list[str | Path]


class Cost(NamedTuple):
    seconds: float
    #: The peak of the largest process.
    megabytes: float


def _once(command: Command, folder: Path, cpu_time: bool = False) -> Cost:
    shutil.rmtree(folder / "out", ignore_errors=True)
    with (folder / "stdout").open("wb") as stdout, (folder / "stderr").open("w+") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=stdout, stderr=stderr)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = usage.ru_utime + usage.ru_stime if cpu_time else time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            stderr.seek(0)
            raise SystemExit(f"{command} failed:\n{stderr.read(2000)}")
    return Cost(seconds, usage.ru_maxrss / 1024)


def race(commands: list[Command], folder: Path, runs: int, cpu_time: bool = False) -> list[Cost]:
    """The best of several runs of each command. Its output goes to files in ``folder``."""
    rounds = [[_once(command, folder, cpu_time) for command in commands] for _ in range(runs)]
    return [min(costs) for costs in zip(*rounds, strict=True)]
