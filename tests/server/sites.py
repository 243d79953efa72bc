"""Made-up sites, and a server on loopback for them."""

import io
import queue
import threading
import time
from contextlib import contextmanager
from html import escape

import st32
from st32 import serve


def patent(number, title="Kettle", text="It boils.", date="19970312", ipc="A47J 27/21", owner="A"):
    """Its id is ``EP`` + seven digits + ``A1``."""
    return f"""<PATDOC><SDOBI LA=EN>
<B100><B110>{number:07}<B130>A1<B140><DATE>{date}<B190>EP</B100>
<B500><B510><B511>{ipc}</B510><B540><B542>{escape(title, False)}</B540></B500>
<B700><B710><B711><SNM>Maker {escape(owner, False)}</B700></SDOBI>
<SDOAB><P>A made-up patent.<SDODE><P>{escape(text, False)}</PATDOC>
"""


def kettles_and_winches():
    """Kettles 1 to 45, three a year from 1985, and winches 101 to 103 of 1998."""
    kettles = [
        patent(n, f"Kettle {n}", date=f"{1985 + (n - 1) // 3}010{1 + (n - 1) % 3}")
        for n in range(1, 46)
    ]
    text = "The drum lifts a kettle from the fire."
    winches = [
        patent(n, "Winch", text, f"19980{n - 100}15", "B66D 1/04", "B") for n in (101, 102, 103)
    ]
    return kettles + winches


def publish(site, *inputs, **options):
    """An input is a text or a path."""
    texts = "".join(each for each in inputs if isinstance(each, str))
    paths = [each for each in inputs if not isinstance(each, str)]
    streams = [io.BytesIO(texts.encode())] if texts else []
    assert st32.publish(*paths, *streams, output=site, search=False, jobs=1, **options).ok
    return site


@contextmanager
def running(site, **options):
    """Gives the address of a server that runs for the block."""
    ready, stop = queue.Queue(), threading.Event()
    options = {"port": 0, "jobs": 1, "on_ready": ready.put, "stop": stop} | options
    thread = threading.Thread(target=serve, args=[site], kwargs=options, daemon=True)
    thread.start()
    try:
        yield ready.get(timeout=60)
    finally:
        stop.set()
        thread.join(60)
    assert not thread.is_alive()


def eventually(condition):
    deadline = time.monotonic() + 60
    while not (value := condition()):
        assert time.monotonic() < deadline, "it did not happen within a minute"
        time.sleep(0.05)
    return value


def ids(reply):
    return [hit["id"] for hit in reply["hits"]]
