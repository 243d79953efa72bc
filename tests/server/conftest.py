import threading

import pytest

from st32 import wsgi_application
from tests.server.sites import kettles_and_winches, publish


@pytest.fixture(scope="session", autouse=True)
def extra():
    for module in ("flask", "waitress", "tantivy"):
        pytest.importorskip(module)


@pytest.fixture(scope="session")
def site(extra, tmp_path_factory):
    """No test changes it."""
    return publish(tmp_path_factory.mktemp("served") / "site", *kettles_and_winches())


@pytest.fixture
def client_of():
    """Makes a client of a site's WSGI application."""
    from werkzeug.test import Client

    stop = threading.Event()
    yield lambda site, **options: Client(wsgi_application(site, **{"stop": stop} | options))
    stop.set()


@pytest.fixture
def client(client_of, site):
    return client_of(site)
