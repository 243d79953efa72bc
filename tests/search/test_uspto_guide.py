"""The guide to the USPTO's files, from its zip file to a search on each real server."""

import re
import shutil

import pytest

from tests.outside import ROOT
from tests.test_docs import run_console

GUIDE = (ROOT / "docs/guide-uspto.md").read_text("utf-8")
ADDRESSES = {
    "opensearch": "http://localhost:9200/grants",
    "solr": "http://localhost:8983/solr/grants",
}


def blocks(language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", GUIDE)


def test_each_step_on_a_server_has_an_address_that_is_tested():
    steps = blocks("shell-session")
    assert steps
    assert all(any(address in step for address in ADDRESSES.values()) for step in steps)


@pytest.mark.parametrize(("server", "address"), ADDRESSES.items())
def test_the_guides_steps(server, address, new_index, tmp_path):
    """Word for word, but for the address; and twice, since the guide says that does no harm."""
    url = new_index(server)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    run_console(blocks("console")[0], tmp_path)  # It makes the folder of weekly files.
    steps = [block.replace(address, url) for block in blocks("shell-session") if address in block]
    assert steps
    for block in steps * 2:
        assert "localhost" not in block.replace(url, "")
        run_console(block, tmp_path)
