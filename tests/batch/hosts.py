"""A Dask cluster on three hosts, each a network namespace that has no route but to the others."""

import json
import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager

from tests.outside import ROOT

HEAD, WORKERS = "head", ("one", "two")
SCHEDULER = "tcp://198.18.0.1:8786"
#: Dask would wait five minutes for a worker that has gone silent.
IMPATIENT = {
    "DASK_DISTRIBUTED__SCHEDULER__WORKER_TTL": "10s",
    "DASK_DISTRIBUTED__COMM__TIMEOUTS__TCP": "12s",
    "DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "10s",
}
_WAIT = f"import distributed; distributed.Client('{SCHEDULER}', timeout=90).wait_for_workers(2, 90)"


class Hosts:
    """The head has the scheduler and runs st32. All three see the same file system."""

    def __init__(self, stack, folder):
        self._stack, self._folder = stack, folder
        self._sudo = ["sudo", "--non-interactive", "--preserve-env"] * bool(os.geteuid())

    def _namespace(self, host):
        return f"st32-{os.getpid()}-{host}"

    def _ip(self, *arguments):
        command = [*self._sudo, "ip", *arguments]
        return subprocess.run(command, check=True, capture_output=True, timeout=60).stdout

    def ip(self, host, arguments):
        return self._ip("-netns", self._namespace(host), *arguments.split())

    def connect(self):
        for host in (HEAD, *WORKERS):
            self._ip("netns", "add", self._namespace(host))
            self._stack.callback(self._ip, "netns", "delete", self._namespace(host))
            self.ip(host, "link set lo up")
        self.ip(HEAD, "link add name switch up type bridge")
        self.ip(HEAD, "address add 198.18.0.1/24 dev switch")
        for number, host in enumerate(WORKERS, 2):
            peer = f"peer name eth0 netns {self._namespace(host)}"
            self.ip(HEAD, f"link add name to-{host} master switch up type veth {peer}")
            self.ip(host, f"address add 198.18.0.{number}/24 dev eth0")
            self.ip(host, "link set eth0 up")

    def start(self, host, *arguments, **options):
        """Run Python on a host, as this user, until the cluster is taken down."""
        enter = [*self._sudo, "ip", "netns", "exec", self._namespace(host)]
        user = ["setpriv", f"--reuid={os.geteuid()}", f"--regid={os.getegid()}", "--clear-groups"]
        settings = [f"{name}={value}" for name, value in (IMPATIENT | {"PYTHONPATH": ROOT}).items()]
        command = [*enter, *user, "env", *settings, sys.executable, *map(str, arguments)]
        process = self._stack.enter_context(subprocess.Popen(command, cwd=self._folder, **options))
        self._stack.callback(process.terminate)
        return process

    def st32(self, *arguments):
        command = "-m", "st32", *arguments, "--scheduler", SCHEDULER
        return self.start(HEAD, *command, stderr=subprocess.PIPE, text=True)

    def traffic(self):
        """How many bytes have crossed the workers' links, in both directions."""
        links = (json.loads(self.ip(host, "-json -stats link show eth0"))[0] for host in WORKERS)
        return sum(link["stats64"][way]["bytes"] for link in links for way in ("rx", "tx"))

    def cut_off(self, host):
        self.ip(HEAD, f"link set to-{host} down")


@contextmanager
def cluster(folder):
    with ExitStack() as stack:
        hosts = Hosts(stack, folder)
        hosts.connect()
        quiet = {"stderr": subprocess.DEVNULL}
        dask = "-m", "dask"
        hosts.start(HEAD, *dask, "scheduler", "--host", "198.18.0.1", "--no-dashboard", **quiet)
        for host in WORKERS:
            options = "--interface", "eth0", "--nthreads", "1", "--no-nanny", "--no-dashboard"
            hosts.start(host, *dask, "worker", SCHEDULER, *options, **quiet)
        assert hosts.start(HEAD, "-c", _WAIT).wait(200) == 0
        yield hosts
