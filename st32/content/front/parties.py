"""Names and addresses for the record: inventors, applicants, agents, opponents and the others."""

import re
import unicodedata

from st32.content.front.table import is_b_tag
from st32.content.front.used_leaves import Draft, UsedLeaves
from st32.content.front.values import Value
from st32.patterns import regex
from st32.record import Address, Party

#: The member that each part fills. Several parts of one member are joined in this order.
_NAME = {
    "FNM": "given_name",
    "SNM": "surname",
    "TTL": "title",
    "SFX": "suffix",
    "ONM": "organisation",
    "ODV": "organisation",
    "IID": "id",
    "OID": "id",
    "IRF": "reference",
    "RCTRY": "residence",
    "NCTRY": "nationality",
    "DTXT": "note",
    "SYN": "synonyms",
}
_ADDRESS = {
    **dict.fromkeys(("FNM", "SNM", "ONM", "ODV", "MILS"), "organisation"),
    **dict.fromkeys(("OMC", "STR", "PBOX"), "street"),
    "CITY": "city",
    "CNTY": "county",
    "STATE": "state",
    "PCODE": "postcode",
    "CTRY": "country",
    "EAD": "email",
    "TEL": "phone",
    "FAX": "fax",
}
_LISTS = ("synonyms", "email", "phone", "fax")
_ACCENTS_AND_POINTS = regex("[\u0300-\u036f.'\u2019]")


def folded_name(name: str) -> str:
    """Return the one form of all spellings that differ only in case, accents and punctuation.

    Both "Bernhardt, L.L.C." and "Bernhardt LLC" give ``bernhardt_llc``.
    """
    bare = _ACCENTS_AND_POINTS.sub("", unicodedata.normalize("NFKD", name).casefold())
    return "_".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFC", bare)))


def party(value: Value, used: UsedLeaves, home: str | None) -> Draft:
    """Return the draft of a party, which is ``{}`` if the party is empty.

    `home` is the country of an address that names only a state.
    """
    draft = _members(value, _NAME, used)
    given, surname = draft.get("given_name"), draft.get("surname")
    name = f"{given} {surname}" if given and surname else given or surname
    if not given and "title" not in draft:  # SNM alone may as well be the name of a firm.
        draft.pop("surname", None)
    name = name or draft.get("organisation") or " ".join(used.texts(_untagged(value)))
    postal, residence = value.find("ADR")[:1], value.find("RESIDENCE")[:1]
    for place in postal + residence:
        if "address" not in draft and (members := _members(place, _ADDRESS, used)):
            if home and "state" in members:
                members.setdefault("country", home)
            draft["address"] = Address(**members)
    if residence and "residence" not in draft:
        draft["residence"] = used.joined_text(residence[0].parts or residence)
    return {"name": name, **draft} if name or draft else {}


def whole_party(value: Value, used: UsedLeaves, home: str | None) -> Party | None:
    """Return a finished `Party`, for a party that no later field adds to."""
    draft = party(value, used, home)
    return Party(**draft) if draft else None


def _untagged(value: Value) -> list[Value]:
    """Return the text that is in none of the parts of a name, and so must be the name itself."""
    if value.kind != "party" or not value.parts:
        return [value]
    unlisted = (part for part in value.parts if not part.row.is_listed and not is_b_tag(part.tag))
    return [*value.find(""), *unlisted]


def _members(holder: Value, table: dict[str, str], used: UsedLeaves) -> Draft:
    """Return the members of a name or an address. `table` gives the member for each tag."""
    by_tag: dict[str, list[Value]] = {}
    for part in holder.parts:
        if (tag := part.row.tag) in table:
            by_tag.setdefault(tag, []).extend(part.carried())
    members: Draft = {}
    for tag in filter(by_tag.__contains__, table):
        member = table[tag]
        for leaf in by_tag[tag]:
            used.add(leaf)
            if member in _LISTS:
                members[member] = (*members.get(member, ()), leaf.text)
            elif member in members:
                members[member] += f", {leaf.text}"
            else:
                members[member] = leaf.text
    return members
