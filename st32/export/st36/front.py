"""The front page. ST.36 keeps the B tags, writes the others in lower case, and orders them all."""

from copy import deepcopy

from lxml import etree
from lxml.etree import _Element

from st32.content.changes import current
from st32.content.languages import UNDETERMINED, document_language, language_code
from st32.content.text import all_text, one_line
from st32.export.st36.losses import Losses

_NAME = "TTL FNM SNM SFX IID IRF ONM SYN OID ODV|DID"
_PARTY = f"{_NAME} ADR DTXT RCTRY NCTRY"
_DOCUMENT = "DNUM DATE CTRY KIND BNUM DTXT"
#: The children of each element in their order; those joined by a bar keep the order that they
#: have. An element that is not listed holds text.
_MODELS = {
    "SDOBI": "B000 B100 B200 B300 B400 B500 B600 B700 B800 B900",
    "B000": "EPTAGS",
    "EPTAGS": """B001EP B003EP B004EP B005EP B006EP B007EP B008EP B010EP B015EP B020EP B021EP
        B030EP B050EP B053EP B060EP B061EP B070EP B078EP""",
    "B010EP": "B011EP",
    "B011EP": "DATE DNUM CTRY",
    "B050EP": "B051EP|B052EP",
    "B100": "B110 B120 B130 B131EP B132EP B133EP B140 B190 B195",
    "B120": "B121 B121EP",
    "B200": "B210 B210EP B211EP B220 B225 B230 B240 B250 B250EP B251EP B260",
    "B225": f"DNUM DATE {_PARTY}",
    "B230": "B231 B232 B233 B234 B235 B236 B237 B238EP B238 B239",
    "B240": "B241 B242 B243 B244 B245 B245EP B246 B248",
    "B244": "DATE CTRY",
    "B300": "B310|B310EP|B320|B330|B340 B345|B345EP",
    "B400": "B405 B410 B420 B430 B440 B450 B451EP B460 B470 B472 B476 B477",
    "B472": "B473 B474 B475",
    "B500": "B510 B520 B530 B540 B550 B560 B570 B580 B590",
    "B510": "B516 B511 B512|B513|B514|B515 B517EP",
    "B520": "B527 B526 B521 B522|B523|B524|B525",
    "B540": "B541|B542",
    "B550": "B551|B552",
    "B560": "B561|B562|B563|B564 B561EP B565 B565EP B566 B566EP B567 B568 B569",
    "B570": "B571 B572 B575 B576 B577",
    "B580": "B581|B582",
    "B590": "B591 B592 B595 B596 B597 B598",
    "B600": "B610|B620|B620EP|B630|B640|B645|B650|B655|B660|B665|B670",
    "B610 B620 B631 B632 B633 B640 B645 B650 B655 B660 B670": "PARENT",
    "B620EP": "PARENT|B621EP|B622EP",
    "B630": "B631|B632|B633",
    "B665": "B666 B667 B668",
    "PARENT": "DNUM CDOC PDOC PSTA PPUB",
    "B700": "B710 B720 B730 B740 B745 B780 B790",
    "B710": "B711",
    "B711": f"{_PARTY} B711EP B713EP B716EP|B717EP|B718EP",
    "B720": "B721",
    "B721": f"{_PARTY} B724EP B725EP B726EP B727EP B728EP B729EP",
    "B730": "B731",
    "B731": f"{_PARTY} B736EP|B737EP|B738EP",
    "B740": "B741",
    "B741": f"{_PARTY} B742EP",
    "B745": "B746 B747",
    "B780": "B781 B787|B788|B789",
    "B781": f"DNUM DATE KIND {_PARTY} B784 B785|B786",
    "B790": "B791",
    "B791": f"DNUM DATE KIND {_PARTY} B794 B796",
    "B800": "B810|B820|B830|B840|B844EP|B850|B860|B870|B880|B890",
    "B830": "B831 B832 B833",
    "B844EP": "B845EP",
    "B845EP": "CTRY DATE B846EP",
    "B860": "B861 B862 B863 B864",
    "B870": "B871 B872",
    "B890": "B891 B892",
    "B900": "B910",
    "ADR": f"{_NAME} OMC PBOX STR CITY CNTY STATE CTRY PCODE EAD TEL FAX",
    "DNUM": "ANUM PNUM",
    "B569 B746 B747": _NAME,
    "B567 B711EP B784 B794": _PARTY,
    "B475 CDOC PDOC": _DOCUMENT.replace(" ", "|"),
    """B345 B345EP B405 B410 B420 B430 B440 B450 B460 B470 B476 B477 B568 B572 B576 B621EP B622EP
        B666 B861 B871 B880 B891 PPUB""": _DOCUMENT,
    """B078EP B140 B220 B231 B232 B233 B234 B235 B236 B237 B238 B238EP B239 B241 B242 B243 B245
        B246 B248 B320 B451EP B473 B565 B565EP B566 B566EP B718EP B738EP B785 B786 B787 B788 B833
        B846EP B850 B863 B864 B892 B910""": "DATE",
    "B330 B340 B716EP B717EP B736EP B737EP B796 B810 B820 B840 RCTRY NCTRY": "CTRY",
}
_RANKS = {
    parent: {tag: rank for rank, tags in enumerate(model.split()) for tag in tags.split("|")}
    for parents, model in _MODELS.items()
    for parent in parents.split()
}
#: Their text goes into an element called ``text``.
_WRAPPED = ("B561", "B562", "B725EP", "DNUM")
_LANGUAGES = ("B250", "B251EP", "B260", "B541", "B551", "B571", "B575", "B591", "B862", "B872")
#: Where one CTRY may list several states.
_STATES = ("B011EP", "B244", "B716EP", "B717EP", "B736EP", "B737EP", "B796", "B810", "B820", "B840")
#: `Losses.survey` reports these.
_CHANGE_MARKS = ("BCHG", "ECHG")


def front_page(xml: _Element, losses: Losses) -> _Element:
    """ST.36's SDOBI."""
    front = etree.Element("SDOBI")
    for source in xml.iterchildren("SDOBI"):
        front.set("lang", language_code(source.get("LA")) or document_language(xml) or UNDETERMINED)
        _copy_children(current(source), front, losses)
    return front


def _copy_children(source: _Element, target: _Element, losses: Losses) -> None:
    ranks = _RANKS[str(source.tag)]
    placed = [child for child in source if child.tag in ranks]
    losses.leftovers(source, {*placed, *source.iterchildren(*_CHANGE_MARKS)})
    for child in sorted(placed, key=lambda child: ranks[str(child.tag)]):
        _copy(child, target, losses)


def _copy(source: _Element, parent: _Element, losses: Losses) -> None:
    tag = str(source.tag)
    target = etree.SubElement(parent, tag if tag[1:2].isdigit() else tag.lower())
    if tag in _RANKS and (tag != "DNUM" or any(c.tag in _RANKS[tag] for c in source)):
        _copy_children(source, target, losses)
        return
    text = _text(source, losses)
    if tag in _WRAPPED:
        etree.SubElement(target, "text").text = one_line(text)
    elif tag == "CTRY" and parent.tag in _STATES:
        target.text, *others = text.replace(",", " ").split() or [""]
        for other in others:
            etree.SubElement(parent, "ctry").text = other
    else:
        target.text = language_code(text) if tag in _LANGUAGES else text


def _text(source: _Element, losses: Losses) -> str:
    if source.find("TIME") is not None:
        for time in source.findall("TIME"):
            losses.left_out(time)
        source = deepcopy(source)
        etree.strip_elements(source, "TIME", with_tail=False)
    tags = (str(child.tag) for child in source.iterchildren("*"))
    if markup := dict.fromkeys(tag for tag in tags if tag not in (*_CHANGE_MARKS, "CHG")):
        losses.simplified(f"{', '.join(markup)} inside {source.tag!s}", "kept the text")
    return all_text(source) if len(source) else (source.text or "").strip()
