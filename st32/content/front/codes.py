"""What the coded values of a front page mean."""

import re

from st32.patterns import regex

_PERIOD = regex(r"([0-9]{1,9}) ?(day|year)s?", re.IGNORECASE)
_ASSIGNEE_TYPES = {
    "1": "unassigned",
    "2": "US company",
    "3": "foreign company",
    "4": "US individual",
    "5": "foreign individual",
    "6": "US federal government",
    "7": "foreign government",
    "8": "US county government",
    "9": "US state government",
}
_TIME_OF_REQUEST = {"1": "during the opposition period", "2": "after the opposition period"}
_ADMISSIBILITY = {"1": "admissible", "2": "inadmissible", "3": "deemed not filed"}
#: By tag, the meaning of each code. The codes are written without leading zeros.
_MEANINGS = {
    # The USPTO's codes: Red Book 263 and 114.
    "B732US": _ASSIGNEE_TYPES,
    "PSTA": {"0": "pending", "1": "granted", "3": "abandoned", "4": "sir"},
    # The EPO's codes, as the comments of its ST.36 DTD (version 1.5) give them.
    "B004EP": {"2": "request refused", "3": "request accepted"},
    "B006EP": {"9120": "entering the European phase", "9121": "not entering the European phase"},
    "B0122EP": _TIME_OF_REQUEST,
    "B0123EP": _ADMISSIBILITY,
    "B0756EP": {
        "R01": "clearly inadmissible",
        "R02": "clearly unsubstantiated",
        "R04": "inadmissible",
        "R05": "rejected",
        "R06": "allowed, with the whole fee refunded",
        "R07": "allowed, with part of the fee refunded",
        "R09": "withdrawn",
        "R10": "deemed withdrawn",
        "R11": "otherwise disposed of",
    },
    "B081EP": {"1": "The Hague", "2": "Munich", "3": "Berlin"},
    "B0912EP": _TIME_OF_REQUEST,
    "B0913EP": _ADMISSIBILITY
    | {"4": "deemed not filed, as there is an opposition", "5": "withdrawn"},
    "B0921EP": {
        "1": "refused on its merits",
        "2": "inadmissible for formal reasons",
        "3": "no reply in time",
        "4": "requirements not met after it was allowed",
    },
    "B151": {"DL": "earlier correction cancelled", "YF": "electronic file replaced"},
    "B245EP": {
        "1": "suspension",
        "2": "death of the applicant",
        "3": "legal incapacity of the applicant",
        "4": "applicant prevented by legal reasons",
        "5": "death of the representative",
        "6": "legal incapacity of the representative",
        "7": "bankruptcy of the representative",
    },
    # The KIND of an opposition. A party that intervenes joins one under Article 105 EPC.
    "B781": {
        "0": "opposition filed",
        "1": "opposition admissible",
        "2": "opposition inadmissible",
        "3": "opposition deemed not filed",
        "4": "opposition withdrawn",
        "5": "intervention",
        "6": "intervention admissible",
        "7": "intervention inadmissible",
        "8": "intervention deemed not filed",
        "9": "intervention withdrawn",
    },
}
#: The words of the EPO's declaration that only an expert may have a sample of a deposit.
_DECLARATION = regex(r"declaration|déclaration|erkl(?:ä|ae)rung|expert|sachverst", re.IGNORECASE)


def meaning(tag: str, code: str) -> str:
    """Return what the code of this tag means, in words. An unknown code is returned as it is."""
    return _MEANINGS.get(tag, {}).get(code.lstrip("0").upper() or code[:1], code)


def is_declaration(text: str) -> bool:
    """Tell whether the text of B831 is the EPO's declaration, and not the number of a deposit."""
    return _DECLARATION.search(text) is not None


def with_unit(amount: str, units: str) -> str:
    """Return ``14 years`` for ``014``. An amount that is more than digits stays as it is."""
    if not amount.isdigit():
        return amount
    amount = amount.lstrip("0") or "0"
    return f"{amount} {units.removesuffix('s') if amount == '1' else units}"


def days_in(period: str) -> int | None:
    """Return the length in days of a period such as ``117 days``, or None if it cannot be read.

    The USPTO writes its longest extension as ``5 years`` (Red Book 218), which counts as 1,826.
    """
    match = _PERIOD.fullmatch(period)
    return match and int(int(match[1]) * (365.25 if match[2].lower() == "year" else 1))
