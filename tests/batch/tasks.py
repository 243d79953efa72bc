"""Tasks, most of which go wrong. Worker processes import them from here."""

import os
import signal
from hashlib import sha256
from pathlib import Path


def dying_on_seven(document):
    if document.id == "XX7A1":
        os.kill(os.getpid(), signal.SIGKILL)
    return document.id


def dying_once(flag, document):
    if document.id == "XX7A1" and not Path(flag).exists():
        Path(flag).touch()
        os.kill(os.getpid(), signal.SIGKILL)
    return os.getpid()


def raising_on_seven(document):
    return 1 // (document.id != "XX7A1")


def digest_of(document):
    pictures = b"".join(image.picture.data for image in document.images)
    return sha256(document.xml_file + pictures).digest()
