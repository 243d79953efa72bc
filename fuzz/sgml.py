"""Fuzzes the SGML reader, from bytes to a page.

    mkdir -p /tmp/corpus && cp examples/sources/*/*.sgm /tmp/corpus
    python fuzz/sgml.py /tmp/corpus -max_total_time=300 -max_len=3000

Whatever the bytes, only ``st32.Error`` may be raised, and the XML must read back the same.
"""

import sys

import atheris

with atheris.instrument_imports(include=["st32"]):
    import st32.sgml.corrections.trials
    import st32.sgml.parser
    import st32.sgml.repairs.arrange  # These are otherwise imported late, and not instrumented.
    import st32.sgml.tree_checks  # noqa: F401
    from st32.api.documents import render
    from st32.checks.validation import check_document
    from st32.diagnostics import Error
    from st32.reader.reading import read_source
    from st32.settings import Settings
    from st32.sources.source import Source


def try_text(data: bytes) -> None:
    try:
        document = read_source(Source("fuzz", data), Settings(audit=True))
        check_document(document)
        document.record.to_json()
        render(document)
    except Error:
        return
    again = read_source(Source("again", document.xml_file), Settings())
    # In a jumble of both dialects' tags, the repairs may change which one it looks like.
    if again.dialect is document.dialect and again.xml_file != document.xml_file:
        raise AssertionError("the XML changed when it was read again")


if __name__ == "__main__":
    atheris.Setup(sys.argv, try_text)
    atheris.Fuzz()
