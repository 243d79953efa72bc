"""The record prefixes of ST.35 (Appendix 2) and ST.33 (Appendix II), as tables.

The reader, the writer and the validator all work from these. Item 0, the record descriptor word,
belongs to the container and is not listed. Items that mean the same in both standards have the
same name in both tables.
"""

from typing import Literal, NamedTuple

Standard = Literal["ST.35", "ST.33"]

PREFIX_SIZE = 252
MAX_BLOCK = 20_000  # With its descriptor word (ST.35 paragraph 20, ST.33 paragraph 14).
MAX_RECORD = MAX_BLOCK - 4  # Likewise.
MAX_DATA = MAX_RECORD - 4 - PREFIX_SIZE


class Item(NamedTuple):
    """One field of a prefix."""

    number: str
    name: str
    size: int
    form: Literal["text", "digits", "date", "binary"] = "text"
    #: Which records must fill it in.
    mandatory: Literal["all", "images"] | None = None
    #: The values that it may have, if the standard lists them.
    values: tuple[str, ...] = ()


TEXT_TYPES = ("TXT", "OCR")
IMAGE_TYPES = ("EMI", "RTI", "GAI")
DATA_TYPES = {"T": "text", "4": "G4", "C": "CGM", "G": "IGES", "F": "TIFF"}
#: Lines per millimetre, and the dots per inch that ST.33 item 34 equates them with.
RESOLUTIONS = {8: 200, 12: 300, 16: 400}
USUAL_DPI = 300
#: In the order of their flags in both prefixes; the last is ST.35's alone.
SUB_DOCUMENTS = (
    "bibliography",
    "claims",
    "drawings",
    "amendment",
    "description",
    "abstract",
    "search_report",
    "abstract_drawing",
)
#: The binary counts of ST.35, each with the item that repeats it in characters (paragraph 29).
TWINS = {
    "sequence": "sequence_twin",
    "document_records": "document_records_twin",
    "component_records": "component_records_twin",
    "data_length": "data_length_twin",
}

_FLAG = ("0", "1")
_RESOLUTIONS = ("8", "08", "12", "16")
_ROTATIONS = ("1", "2", "3", "4")

_ST35 = (
    Item("1", "record_length", 5, "digits", "all"),
    Item("2", "office", 2, "text", "all"),
    Item("3", "kind", 2, "text", "all"),
    Item("4", "number", 8, "text", "all"),
    Item("5", "era", 1, values=("1", "2", "3", "4")),
    Item("6.1", "charset", 1, values=("A", "E")),
    Item("6.2", "data_length_twin", 5, "digits"),
    Item("6.3", "version", 2, values=("F2",)),
    Item("7", "type", 3, "text", "all", TEXT_TYPES + IMAGE_TYPES),
    Item("8", "id", 8, "digits", "all"),
    Item("9", "sequence", 2, "binary", "all"),
    Item("10", "amended", 8, "date"),
    Item("11", "exchange_use_1", 15),
    Item("12", "domestic_use_1", 15),
    Item("13", "originating_office", 2, "text", "all"),
    Item("14", "produced", 8, "date", "all"),
    Item("15", "document_status", 1, "text", "all", ("N", "R", "D")),
    Item("16", "component_status", 1, "text", "all", ("N", "R", "D", "M")),
    Item("17", "last_frame", 4, "digits"),
    # The French table says characters; paragraph 29 and every worked record say binary.
    Item("18", "document_records", 4, "binary"),
    Item("19", "component_records", 2, "binary", "all"),
    Item("20", "revisory", 1, values=_FLAG),
    Item("21", "page_height", 3, "digits"),
    Item("22", "page_width", 3, "digits"),
    Item("23.1", "sequence_twin", 4, "digits"),
    Item("23.2", "document_records_twin", 6, "digits"),
    Item("23.3", "component_records_twin", 4, "digits"),
    Item("23.4", "exchange_use_2", 1),
    Item("24", "domestic_use_2", 15),
    Item("25", "data_type", 1, "text", "all", tuple(DATA_TYPES)),
    *(Item(str(number), name, 1, values=_FLAG) for number, name in enumerate(SUB_DOCUMENTS, 26)),
    Item("34", "full_number", 15, "text", "images"),
    Item("35", "domestic_use_3", 20),
    Item("36", "compression", 2, "text", "images", ("MR", "M2")),
    Item("37", "k_factor", 2, "digits", "images"),
    Item("38", "resolution", 2, "digits", "images", _RESOLUTIONS),
    Item("39", "frame_height", 3, "digits", "images"),
    Item("40", "frame_width", 3, "digits", "images"),
    Item("41", "lines_high", 4, "digits", "images"),
    Item("42", "lines_wide", 4, "digits", "images"),
    Item("43", "rotation", 1, "digits", values=_ROTATIONS),
    Item("44", "x", 4, "digits"),
    Item("45", "y", 4, "digits"),
    Item("46", "fill_order", 1, "text", "images", ("M",)),
    Item("47", "exchange_use_3", 20),
    Item("48", "domestic_use_4", 20),
    Item("49", "data_length", 2, "binary", "all"),
)

_ST33 = (
    Item("1", "record_length", 5, "digits", "all"),
    Item("2", "office", 2, "text", "all"),
    Item("3", "kind", 2, "text", "all"),
    Item("4", "number", 8, "text", "all"),
    Item("5", "page", 4, "digits", "all"),
    Item("6", "frame", 4, "digits", "all"),
    Item("7", "sequence", 2, "binary", "all"),
    Item("8", "number_position_9", 1),
    Item("9.1", "number_position_10", 1),
    Item("9.2", "correction", 4),
    Item("9.3", "full_number", 12, "text", "all"),
    Item("9.4", "exchange_use_1", 2),
    Item("10", "domestic_use_1", 20),
    Item("11", "originating_office", 2, "text", "all"),
    Item("12", "produced_short", 6, "digits", "all"),
    Item("13", "document_status", 1, "text", "all", ("N", "R", "D")),
    Item("14", "pages", 4, "digits"),
    Item("15", "last_frame", 4, "digits", "all"),
    Item("16", "component_records", 2, "binary", "all"),
    Item("17", "revisory", 1, values=_FLAG),
    Item("18", "page_height", 3, "digits"),
    Item("19", "page_width", 3, "digits"),
    Item("20.1", "produced", 8, "date", "all"),
    Item("20.2", "published", 8, "date"),
    Item("20.3", "exchange_use_2", 4),
    Item("21", "domestic_use_2", 20),
    *(
        Item(str(number), name, 1, values=_FLAG)
        for number, name in enumerate(SUB_DOCUMENTS[:-1], 22)
    ),
    Item("29", "exchange_use_3", 20),
    Item("30", "domestic_use_3", 20),
    Item("31", "data_type", 1, "text", "all", ("I",)),
    Item("32", "compression", 2, "text", "images", ("M2",)),
    Item("33", "k_factor", 2, "digits", "images"),
    Item("34", "resolution", 2, "digits", "images", _RESOLUTIONS),
    Item("35", "frame_height", 3, "digits", "images"),
    Item("36", "frame_width", 3, "digits", "images"),
    Item("37", "lines_high", 4, "digits", "images"),
    Item("38", "lines_wide", 4, "digits", "images"),
    Item("39", "rotation", 1, "digits", values=_ROTATIONS),
    Item("40", "x", 4, "digits", "images"),
    Item("41", "y", 4, "digits", "images"),
    Item("42", "component_status", 1, values=("M", "R")),
    Item("43.1", "version", 3),
    Item("43.2", "component_length", 4, "binary", "all"),
    Item("43.3", "exchange_use_4", 12),
    Item("44", "domestic_use_4", 20),
    Item("45", "data_length", 2, "binary", "all"),
)

#: What the version item holds in the current version.
VERSIONS: dict[Standard, str] = {"ST.35": "F2", "ST.33": "V20"}
#: An office's image store marks its ST.33 records so. They are laid out as in version 2.
ST33_VERSION_3 = "V30"
#: Items that version 2 made out of version 1's free space, where an office could put anything.
SINCE_VERSION_2: dict[Standard, frozenset[str]] = {
    "ST.35": frozenset({"charset", "version", "full_number", *TWINS.values()}),
    "ST.33": frozenset(
        {"number_position_10", "correction", "full_number", "produced", "published"}
        | {"version", "component_length"}
    ),
}


def _placed(items: tuple[Item, ...]) -> dict[str, tuple[Item, slice]]:
    places, start = {}, 0
    for item in items:
        places[item.name] = item, slice(start, start + item.size)
        start += item.size
    return places


#: Each item by name, with its place in the prefix.
LAYOUTS: dict[Standard, dict[str, tuple[Item, slice]]] = {
    "ST.35": _placed(_ST35),
    "ST.33": _placed(_ST33),
}
