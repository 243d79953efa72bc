"""Numbers, classes, dates and languages, each from its written forms to the usual one."""

from datetime import date

import pytest

from st32.content.front.classes import ipc, locarno, us_class
from st32.content.front.dates import first_day, iso_date
from st32.content.front.numbers import cited_number, document_id, normalise, spaced
from st32.content.languages import language_code


@pytest.mark.parametrize(
    ("office", "number", "kind", "expected"),
    [
        ("US", "06336130", "B1", "US6336130B1"),
        ("US", "D0453058", "S1", "USD453058S1"),
        ("US", "D. 271298", "", "USD271298"),
        ("US", "Des. 271,298", "", "USD271298"),
        ("US", "PP012345", "P2", "USPP12345P2"),
        ("US", "P.P. 9,876", "", "USPP9876"),
        ("US", "RE037512", "E", "USRE37512E"),
        ("US", "H0002011", "H", "USH2011H"),
        ("US", "HD000012", "H", "USHD12H"),
        ("US", "2001/0012345", "A1", "US20010012345A1"),
        ("US", "2001/012345", "A1", "US20010012345A1"),
        ("US", "5825759", "00", "US5825759"),
        ("EP", "0484564", "A1", "EP0484564A1"),
        ("ep", "00484564", "a1", "EP0484564A1"),
        ("EP", "484 564", "", "EP0484564"),
        ("EP", "EP 0 484 564 A1", "", "EP0484564A1"),
        ("WO", "96/25012", "", "WO9625012"),
        ("WO", "WO1997019912", "", "WO9719912"),
        ("WO", "WO99016636", "", "WO9916636"),
        ("WO", "WO 03/8444", "", "WO03008444"),
        ("WO", "04/001234", "A2", "WO2004001234A2"),
        ("JP", "10-85164", "", "JP10085164"),
        ("JP", "07308224", "A", "JP7308224A"),
        ("JP", "Hei 7-8224", "", "JP7008224"),
        ("JP", "特開平７－８２２４", "A", "JP7008224A"),
        ("JP", "特公昭52-1", "B", "JP52000001B"),
        ("JP", "2000-12345", "", "JP2000012345"),
        ("JP", "200012345", "", "JP2000012345"),
        ("WO", "DM/099 001", "", "WODM099001"),
        ("WO", "DM/009901", "", "WODM009901"),
        ("WO", "PCT/US98/09999", "", "WOPCTUS9809999"),
        ("EP", "EP-A1-0 484 564", "", "EP0484564A1"),
        ("US", "B1 5,123,456", "", "US5123456B1"),
        ("DE", "04434328", "A1", "DE4434328A1"),
        ("EP", "../../12/x/3", "/", "EP0000012X3"),
        ("EP", "", "A1", None),
        ("EP", "none", "A1", None),
        ("EP", "9" * 300, "A1", None),
    ],
)
def test_document_id(office, number, kind, expected):
    assert document_id(office, number, kind) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("EP-A- 0 460 575", "EP0460575A"),
        ("US-A- 4 265 337", "US4265337A"),
        ("EP-A1- 0 444 678", "EP0444678A1"),
        ("WO-A-90/05789", "WO9005789A"),
        ("WO 95 34526", "WO9534526"),
        ("US-E- RE29 522", "USRE29522E"),
        ("US-S- D 164 485", "USD164485S"),
        ("US D164485", "USD164485"),
        ("US,A,4 265 337 (EXAMPLE) 5 May 1981", "US4265337A"),
        ("US 4,265,337 A (EXAMPLE)", "US4265337A"),
        ("US 4265337 1981-05-05", "US4265337"),
        ("US 4 265 337 A. Example", "US4265337"),
        ("DE-OS 27 24 675", "DE2724675"),
        ("DE 195 12 345 A1", "DE19512345A1"),
        ("DE-U- 8 901 234", "DE8901234U"),
        ("JP-A-63 123 456", "JP63123456A"),
        ("JP 09 046808 A", "JP9046808A"),
        ("No further documents were found", None),
        ("IN 2 parts", None),
    ],
)
def test_cited_number(text, expected):
    number = cited_number(text)
    assert (number and number.id) == expected


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("G01J 3/46", ["G01J 3/46"]),
        ("C12Q   1/68", ["C12Q 1/68"]),
        (" 7B 60L   7/26   A", ["B60L 7/26"]),
        ("2A 01N 43/08 -", ["A01N 43/08"]),
        ("G06F 1516", ["G06F 15/16"]),
        ("B32B  302", ["B32B 3/02"]),
        ("B32B 302", ["B32B 3/02"]),
        ("A61K 31505", ["A61K 31/505"]),
        ("C07D48704", ["C07D 487/04"]),
        ("G06F015/16", ["G06F 15/16"]),
        ("C12Q   1/68        20060101AFI19910227BHEP", ["C12Q 1/68"]),
        ("// A01N43/08", ["A01N 43/08"]),
        ("G01J 3/46 G06F 15/46", ["G01J 3/46", "G06F 15/46"]),
        ("(C07D487/04, 209:00, 209:00)", ["C07D 487/04", "C07D 209:00", "C07D 209:00"]),
        ("G01J", ["G01J"]),
        ("3/46", ["3/46"]),
        ("not  classified", ["not classified"]),
    ],
)
def test_ipc(written, expected):
    assert ipc(written) == expected


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("428 641", "428/64.1"),
        ("4304951", "430/495.1"),
        (" 15328", "15/328"),
        ("D 2703", "D2/703"),
        (" D2700", "D2/700"),
        ("D24190", "D24/190"),
        ("383  7", "383/7"),
        ("  2  215", "2/2.15"),
        ("\n 15328\n", "15/328"),
        ("PLT263", "PLT/263"),
        (" 15 22 R", "15/22R"),
        (" 151431 X", "15/143.1 X"),
        (" 16DIG 12", "16/DIG12"),
        ("435FOR100", "435/FOR100"),
        ("257E21001", "257/E21.001"),
        (" 15 28- 29", "15/28-29"),
        ("360 9701- 9912", "360/97.01-99.12"),
        ("428/64.1, 64.4", "428/64.1, 64.4"),
        ("428", "428"),
    ],
)
def test_us_class(written, expected):
    assert us_class(written) == expected


def test_locarno():
    assert [locarno(s) for s in ("0201", "14-02", "G06F 1516")] == ["02-01", "14-02", None]


@pytest.mark.parametrize(
    ("written", "iso", "day"),
    [
        ("20020108", "2002-01-08", date(2002, 1, 8)),
        ("19380900", "1938-09", date(1938, 9, 1)),
        ("18840000", "1884", date(1884, 1, 1)),
        ("1982", "1982", date(1982, 1, 1)),
        ("1992.05.13", "1992-05-13", date(1992, 5, 13)),
        ("19990230", "19990230", None),
        ("19991300", "19991300", None),
        ("19990012", "19990012", None),
        ("920513", "920513", None),
        ("spring 1990", "spring 1990", None),
    ],
)
def test_dates(written, iso, day):
    assert iso_date(written) == iso
    assert first_day(iso) == day


def test_languages():
    written = ("En", "E", "F", "D", " de ", "GER", "xq", "", None)
    expected = ["en", "en", "fr", "de", "de", "de", "xq", None, None]
    assert [language_code(code) for code in written] == expected


@pytest.mark.parametrize(
    ("office", "in_prefix", "printed"),
    [
        ("EP", "0123456", "0 123 456"),
        ("JP", "352000001", "52-1"),
        ("JP", "404012345", "H04-12345"),
        ("JP", "2002000123", "2002-123"),
        ("TR", "200001255", "2000 01255"),
        ("WO", "9812345", "98/12345"),
        ("US", "5123456", "5,123,456"),
        ("US", "RE35759", "Re. 35,759"),
    ],
)
def test_the_numbers_of_st33_appendix_v_join_their_printed_forms(office, in_prefix, printed):
    assert document_id(office, in_prefix, "A") == document_id(office, printed, "A") is not None


@pytest.mark.parametrize(
    ("written", "published", "expected"),
    [
        ("6020731", "1985-02", "60020731"),  # Showa 60 is 1985.
        ("1012345", "1998-01-16", "10012345"),  # Heisei 10 is 1998.
        ("6020731", "1994-01", "6020731"),
        ("0020731", "1985-02", "20731"),
        ("2850001", "1999-01", "2850001"),
        ("6020731", "", "6020731"),
    ],
)
def test_the_date_tells_where_a_japanese_year_ends(written, published, expected):
    assert normalise("JP", written, "", published).number == expected


@pytest.mark.parametrize(
    ("office", "written", "kind", "printed"),
    [
        ("US", "06337117", "B1", "US 6,337,117 B1"),
        ("US", "20010012345", "A1", "US 2001/0012345 A1"),
        ("EP", "1019261", "B1", "EP 1 019 261 B1"),
        ("WO", "WO99/49999", "A", "WO 99/49999 A"),
        ("WO", "WO2004001234", "", "WO 2004/001234"),
        ("WO", "PCT/JP99/09999", "00", "PCT/JP99/09999"),
        ("JP", "10-85164", "", "JP 10-085164"),
        ("JP", "2850001", "B2", "JP 2850001 B2"),
    ],
)
def test_numbers_as_their_offices_print_them(office, written, kind, printed):
    assert spaced(normalise(office, written, kind), written) == printed
