"""Fuzzes the DTD reader, through a document's internal subset.

    mkdir -p /tmp/corpus && cp dtd/wipo/*.dtd /tmp/corpus
    python fuzz/dtds.py /tmp/corpus -max_total_time=300 -max_len=1500

Whatever is declared, a document is read by it, or refused with ``st32.Error``.
"""

import contextlib
import sys

import atheris

with atheris.instrument_imports(include=["st32"]):
    import st32.sgml.xml_dtd  # noqa: F401 - otherwise imported late, and not instrumented
    from st32.diagnostics import Error
    from st32.reader.reading import read_source
    from st32.settings import Settings
    from st32.sources.source import Source

# A root of its own keeps the built-in DTD out, which would make each try slow.
_ROOT = b"<!ELEMENT PATDOC - - ANY>]>"
_INSTANCE = b"<PATDOC><P N=1>a &e; <B>b</B><TAB><ROW><CEL>c<DATE>d</TAB><![%e;[f]]></PATDOC>"


def try_subset(data: bytes) -> None:
    with contextlib.suppress(Error):
        read_source(Source("fuzz", b"<!DOCTYPE PATDOC [" + data + _ROOT + _INSTANCE), Settings())


if __name__ == "__main__":
    atheris.Setup(sys.argv, try_subset)
    atheris.Fuzz()
