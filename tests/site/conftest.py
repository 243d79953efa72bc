import pytest

from st32.site import home, keys
from tests.site.sites import Site


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site")


@pytest.fixture
def short_pages(monkeypatch):
    """Three items to a page, so that a few documents are cut as a great many would be."""
    for name, listing in keys.LISTINGS.items():
        monkeypatch.setitem(keys.LISTINGS, name, listing._replace(capacity=3))
    monkeypatch.setattr(home, "PAGE_LENGTH", 3)
