"""Small made-up documents for the tests of the front page, and what their outputs show."""

from lxml import etree, html

import st32
from st32.export.st36 import files

IDENTITY = "<B100><B110>9000001<B130>B1<B140><DATE>19990310<B190>EP</B100>"


def european(front="", rest="", *, before="", root="", **options):
    text = f"<PATDOC {root}><SDOBI LA=EN>{before}{IDENTITY}{front}</SDOBI>{rest}</PATDOC>"
    return st32.parse(text, **options)


def grant(front="", rest=""):
    """A USPTO grant. Each ``[text]`` stands for a PDAT. The XML is as given, with no repair."""
    identity = "<B100><B110><DNUM>[06999001]</DNUM></B110><B130>[B1]</B130></B100>"
    text = f'<PATDOC DTD="2.5"><SDOBI>{identity}{front}</SDOBI>{rest}</PATDOC>'
    text = text.replace("[", "<PDAT>").replace("]", "</PDAT>")
    document = st32.parse(text)
    document.xml = etree.fromstring(text)
    return document


def words(element):
    return " ".join(element.text_content().split())


def shown(document):
    """The values under each label of the page, without the INID code."""
    rows = html.fromstring(st32.render(document)).xpath('//dl[@class="fields"]/div')
    return {row[0][0].tail.strip(): [words(value) for value in row[1:]] for row in rows}


def exported(document):
    """The ST.36 of a document, and the warnings about what it left out."""
    written, diagnostics = files(document)
    warnings = [str(found) for found in diagnostics if found.severity == "warning"]
    return etree.fromstring(written[f"{document.id}.xml"]), warnings


def other(document):
    return [(found.tag, found.text) for found in document.record.other]
