"""Defines ST.96's namespaces, and checks the types of value that its schema restricts."""

import re
from collections.abc import Callable
from functools import cache

from lxml import etree
from lxml.etree import _Element

from st32.patterns import regex
from st32.vocabulary import UNKNOWN_OFFICE, is_date, is_language, is_office

NAMESPACES = {
    "pat": "http://www.wipo.int/standards/XMLSchema/ST96/Patent",
    "com": "http://www.wipo.int/standards/XMLSchema/ST96/Common",
    "tbl": "http://www.oasis-open.org/tables/exchange/1.0",
    # The schema declares MathML in this namespace, and not in the W3C's own.
    "mathml": "http://www.w3.org/1998/Math/MathML3",
}
#: The codes that we know and ST.96's list of offices lacks. Most are territories with no office.
_NO_OFFICES = frozenset(
    str.split(
        "AQ AS AX BL BU CC CX DY FM FX GF GP GU HM HV IO MF MH MQ NC NF NU PF PM PN PR PS RE SJ TF"
        " TK TP UM VD VI WF YT ZR"
    )
)
#: The codes that we know and its list of countries lacks. Most are organisations.
_NO_COUNTRIES = frozenset(str.split("AP BX DL DY EA EM EP EU FX GC HV IB OA QZ VD WO XN XU XV"))
_NO_LANGUAGES = frozenset({"in", "iw", "ji", "e", "f", "d"})


@cache
def qualified(name: str) -> str:
    """Returns lxml's form of a name such as ``com:P``."""
    prefix, _, local = name.partition(":")
    return f"{{{NAMESPACES[prefix]}}}{local}"


def add(parent: _Element, name: str, text: str | None = None) -> _Element:
    """Adds an element with a name such as ``com:P`` to the end of `parent`."""
    element = etree.SubElement(parent, qualified(name))
    element.text = text
    return element


def _is_iso_date(text: str) -> bool:
    """Returns whether a text is a real date as YYYY, YYYY-MM or YYYY-MM-DD."""
    form = re.fullmatch("[0-9]{4}(-[0-9]{2}){0,2}", text)
    return form is not None and is_date((text.replace("-", "") + "0101")[:8])


def _is_office(text: str) -> bool:
    known = is_office(text) or text in (UNKNOWN_OFFICE, "DT")
    return known and text.isupper() and text not in _NO_OFFICES


#: For each type that ``front.tsv`` names, whether the schema accepts a text as such a value.
TYPES: dict[str, Callable[[str], object]] = {
    "": bool,
    "date": _is_iso_date,
    "count": regex("[0-9]{1,18}").fullmatch,
    "office": _is_office,
    "country": lambda text: is_office(text) and text.isupper() and text not in _NO_COUNTRIES,
    "language": lambda text: is_language(text) and text.islower() and text not in _NO_LANGUAGES,
    "region": ("BX", "EP", "EM").__contains__,
    "category": regex("[XYAELOPTD]|Ampersand").fullmatch,
}
