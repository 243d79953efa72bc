"""``st32 serve``, over a real socket."""

import re
import signal
import socket
import subprocess
import sys

import pytest
import urllib3

import st32
from st32 import serve
from tests import outside
from tests.server.sites import eventually


def test_it_serves_on_loopback_until_it_is_stopped(site, tmp_path):
    command = [sys.executable, "-m", "st32", "serve", site, "--port=0", "--index", tmp_path / "i"]

    with (tmp_path / "out").open("w") as out:
        process = subprocess.Popen(command, stdout=out, stderr=subprocess.PIPE, text=True)
    try:
        found = eventually(
            lambda: re.search(r" at (http://127.0.0.1:\d+/) ", (tmp_path / "out").read_text())
        )
        get = urllib3.PoolManager(timeout=30, retries=False).request
        assert get("GET", f"{found[1]}search.json?q=drum").json()["total"] == 3
        assert get("GET", f"{found[1]}search?q={'a' * 40_000}").status == 431
        assert get("GET", f"{found[1]}%2e%2e/site/index.html").status == 404
        process.send_signal(signal.SIGTERM)
        assert process.communicate(timeout=30)[1].endswith("Indexed 48 documents.\n")
        assert process.returncode == 0
    finally:
        process.kill()


def test_a_port_that_is_taken_is_named(site):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        done = outside.st32("serve", site, "--port", port)
    assert done.returncode == 2
    assert f"error[address-unusable]: cannot listen on 127.0.0.1, port {port}" in done.stderr


def test_only_a_site_is_served(tmp_path):
    (tmp_path / "index.html").write_text("Someone else's")
    for folder in (tmp_path, tmp_path / "absent", tmp_path / "index.html"):
        with pytest.raises(st32.Error, match="site-missing"):
            serve(folder, port=0)
    assert [path.name for path in tmp_path.iterdir()] == ["index.html"]


def test_the_missing_extra_is_named(site, monkeypatch):
    monkeypatch.setitem(sys.modules, "waitress", None)
    with pytest.raises(st32.Error, match=r'pip install "\.\[search\]"'):
        serve(site, port=0)
