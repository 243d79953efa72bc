"""Checks the values that other standards define: offices, kinds, languages and dates."""

import re
from datetime import date

from st32.patterns import regex

#: ISO 3166-1, on which ST.3 is built.
_STATES = """
    AD AE AF AG AI AL AM AO AQ AR AS AT AU AW AX AZ BA BB BD BE BF BG BH BI BJ BL BM BN BO BQ
    BR BS BT BV BW BY BZ CA CC CD CF CG CH CI CK CL CM CN CO CR CU CV CW CX CY CZ DE DJ DK DM
    DO DZ EC EE EG EH ER ES ET FI FJ FK FM FO FR GA GB GD GE GF GG GH GI GL GM GN GP GQ GR GS
    GT GU GW GY HK HM HN HR HT HU ID IE IL IM IN IO IQ IR IS IT JE JM JO JP KE KG KH KI KM KN
    KP KR KW KY KZ LA LB LC LI LK LR LS LT LU LV LY MA MC MD ME MF MG MH MK ML MM MN MO MP MQ
    MR MS MT MU MV MW MX MY MZ NA NC NE NF NG NI NL NO NP NR NU NZ OM PA PE PF PG PH PK PL PM
    PN PR PS PT PW PY QA RE RO RS RU RW SA SB SC SD SE SG SH SI SJ SK SL SM SN SO SR SS ST SV
    SX SY SZ TC TD TF TG TH TJ TK TL TM TN TO TR TT TV TW TZ UA UG UM US UY UZ VA VC VE VG VI
    VN VU WF WS YE YT ZA ZM ZW
"""

#: States and codes that are gone, but stand in the documents of their time.
_FORMER_STATES = "AN BU CS DD DL DY FX HV RH SU TP VD YD YU ZR"

#: Regional and international offices.
_ORGANISATIONS = "AP BX EA EM EP EU GC IB OA QZ WO XN XU XV"

_OFFICES = frozenset(f"{_STATES} {_FORMER_STATES} {_ORGANISATIONS}".split())

#: ST.3's code for an unknown state, which only a citation has reason to use.
UNKNOWN_OFFICE = "XX"

#: ST.16: a letter for the kind, and a digit that each office defines for itself.
_KIND = regex("[A-ILMNPR-UW-Z][0-9]?")

#: ISO 639-1.
_LANGUAGES = """
    aa ab ae af ak am an ar as av ay az ba be bg bh bi bm bn bo br bs ca ce ch co cr cs cu cv
    cy da de dv dz ee el en eo es et eu fa ff fi fj fo fr fy ga gd gl gn gu gv ha he hi ho hr
    ht hu hy hz ia id ie ig ii ik io is it iu ja jv ka kg ki kj kk kl km kn ko kr ks ku kv kw
    ky la lb lg li ln lo lt lu lv mg mh mi mk ml mn mr ms mt my na nb nd ne ng nl nn no nr nv
    ny oc oj om or os pa pi pl ps pt qu rm rn ro ru rw sa sc sd se sg si sk sl sm sn so sq sr
    ss st su sv sw ta te tg th ti tk tl tn to tr ts tt tw ty ug uk ur uz ve vi vo wa wo xh yi
    yo za zh zu
"""

#: Codes of ISO 639:1988 that were withdrawn later.
_FORMER_LANGUAGES = "in iw ji jw mo sh"

#: ST.32's own examples write English, French and German with one letter (element 2, Annex D).
_SHORT_LANGUAGES = "e f d"

_ALL_LANGUAGES = frozenset(f"{_LANGUAGES} {_FORMER_LANGUAGES} {_SHORT_LANGUAGES}".split())


def is_office(code: str) -> bool:
    """Say whether ST.3 has, or once had, this code for a state or an office."""
    return code.upper() in _OFFICES


def is_kind(code: str) -> bool:
    """Say whether a code has the form of an ST.16 kind code."""
    return _KIND.fullmatch(code.upper()) is not None


def is_language(code: str) -> bool:
    """Say whether a code is in ISO 639-1, or is one of ST.32's single letters."""
    return code.lower() in _ALL_LANGUAGES


def is_date(text: str) -> bool:
    """Say whether a text is a day of the calendar, written YYYYMMDD."""
    if not re.fullmatch("[12][0-9]{7}", text):
        return False
    try:
        date.fromisoformat(text)
    except ValueError:
        return False
    return True
