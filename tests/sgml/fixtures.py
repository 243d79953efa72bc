"""Reads the cases in ``cases/``.

A case is ``## title``, the SGML, ``--``, the XML, and for a repair ``--`` and one line of
``line:column code`` for each diagnostic. The SGML is what follows the front page or, if it begins
with a B tag, the rest of the front page; a DOCTYPE may come first. Line 1 is its own first line.
"""

import re
from pathlib import Path
from typing import NamedTuple

import pytest
from lxml import etree

_HEAD = "<PATDOC><SDOBI><B100><B110>1<B130>A1<B140><DATE>19990101<B190>XX</B100>"


class Case(NamedTuple):
    source: str
    xml: str
    diagnostics: list[str]
    first_line: int


def cases(name):
    return list(_cases(name))


def _cases(name):
    text = (Path(__file__).parent / "cases" / name).read_text("utf-8")
    for block in re.split(r"(?m)^## ", text)[1:]:
        title, _, rest = block.partition("\n")
        sgml, xml, *diagnostics = rest.rstrip("\n").split("\n--\n")
        doctype, sgml = re.match(r"(?s)(<!DOCTYPE.*?\]>\n|)(.*)", sgml).groups()
        before = doctype + _HEAD + ("" if re.match(r"<B\d", sgml) else "</SDOBI>") + "\n"
        expected = diagnostics[0].splitlines() if diagnostics else []
        case = Case(f"{before}{sgml}</PATDOC>\n", xml, expected, before.count("\n"))
        yield pytest.param(case, id=title)


def written(root):
    """The XML, less the frame that ``cases`` adds."""
    xml = etree.tostring(root, encoding=str).partition("</B100>")[2].removesuffix("</PATDOC>")
    return xml.removeprefix("</SDOBI>").removesuffix("</SDOBI>")


def markup_faults(document):
    """The diagnostics, less those of images and dates, which are no matter of markup."""
    return [d for d in document.diagnostics if d.code not in ("images-absent", "date-unclear")]
