"""A cluster across hosts, which share a folder and nothing else."""

import os
import shutil
import subprocess
import time

import pytest

from tests.batch.hosts import cluster
from tests.outside import needs, st32
from tests.patents import patent
from tests.st35 import builders as b

pytestmark = needs("ip", "setpriv")


@pytest.fixture
def hosts(tmp_path):
    pytest.importorskip("distributed")
    as_root = ["sudo", "--non-interactive"] * bool(os.geteuid())
    probe = [*as_root, "unshare", "--net", "--mount", "true"]
    if not shutil.which(probe[0]) or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip("this user cannot make network namespaces")
    with cluster(tmp_path) as started:
        yield started


def body(words):
    return f"<P>{'word ' * 200}" * (words // 200)


def write_texts(path, count, words):
    path.write_text("".join(patent(f"<SDODE>{body(words)}", str(n)) for n in range(1, count + 1)))


def write_tape(path, count, words):
    numbers = (f"{n:07}" for n in range(1, count + 1))
    records = (r for n in numbers for r in b.document(n, b.text(b.sgml(n, body(words)))))
    path.write_bytes(b.rdw(records))


def files_of(folder):
    paths = (path for path in folder.rglob("[!.]*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in paths}


def test_documents_do_not_cross_the_network(hosts, tmp_path):
    for write in (write_texts, write_tape):
        write(source := tmp_path / write.__name__, 60, 100_000)
        before = hosts.traffic()
        call = hosts.st32("xml", source, "-o", source.with_suffix(".out"), "--quiet")
        assert call.communicate(timeout=300) == (None, "")
        assert len(files_of(source.with_suffix(".out"))) == 60
        assert hosts.traffic() - before < source.stat().st_size / 25


def test_a_worker_that_is_cut_off_changes_nothing(hosts, tmp_path):
    write_texts(source := tmp_path / "week.sgm", 600, 4000)
    options = "publish", source, "--no-search", "--quiet", "-o"
    call = hosts.st32(*options, tmp_path / "there")
    deadline = time.monotonic() + 120
    while not (tmp_path / "there/XX5A1").exists() and time.monotonic() < deadline:
        time.sleep(0.01)
    hosts.cut_off("two")
    assert not (tmp_path / "there/XX600A1").exists()
    assert (call.communicate(timeout=400), call.returncode) == ((None, ""), 0)
    assert st32(*options, tmp_path / "here", "--jobs", "1").returncode == 0
    assert files_of(tmp_path / "there") == files_of(tmp_path / "here")
    assert not (tmp_path / "there/.st32-incoming").exists()
