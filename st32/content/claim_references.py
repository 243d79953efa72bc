"""Where a text refers to claims, in English, German or French: "any one of claims 1 to 3 or 7"."""

import re
from dataclasses import dataclass
from typing import Literal

#: A range wider than this is a misprint: only its ends count.
_WIDEST = 2000

_CLAIM = r"""claims? (?:\(s\))? | revendications?
    | (?:patent|schutz|unter)? anspr (?: (?:ü|ue|u)chen? (?!s) | uch(?:es|s)? )"""
_EARLIER = r"""preceding | preceeding | previous | foregoing | above | earlier | prior
    | aforementioned | vor(?:her|an|aus)?(?:ge(?:hend|gangen|nannt|stellt)|stehend)e[mnrs]?
    | vor(?:her)?ige[mnrs]? | obige[mnrs]?"""
_EARLIER_AFTER = r"""above | pr[ée]c[ée]dentes? | qui \s+ pr[ée]c[èe]de(?:nt)? | ci-dessus
    | ant[ée]rieures?"""
_THROUGH = r"[-‐‑–—−~] | to | through | thru | bis | à | a"
_AND = r"and/or | und/oder | et/ou | or | and | oder | und | bzw\. | ou | et | &"
_UNIT = r"""[%°] | (?: [mcnµμk]?[mg] | ml | moles? | wt | weight | percent | parts? | parties?
    | gew | teilen? ) \b"""
# Not the start of "2.5", "2-methyl", "50%" or "20 to 30 parts".
_NUMBER = rf"""[0-9]{{1,4}} (?! \.?[0-9] | -(?!claim)[^\W\d]
    | (?: \s* (?:{_THROUGH}) \s* [0-9]+ )? \s? (?:{_UNIT}) )"""
#: Text from OCR has "claim I" and "claim l".
_MISREAD_ONE = r"(?<=\s) (?-i:[Il]) (?![^\s,])"
_AGAIN = rf"(?: (?:in|of|to|nach|gemäß|selon|de|la|les|dem|des) \s+ ){{0,2}} (?:{_CLAIM}) \s*"
_REFERENCE = re.compile(
    rf"""(?:{_CLAIM}) (?: \s+ (?P<after>{_EARLIER_AFTER}) \b )?
         (?: \s* (?: (?:nos?|nr|n°)\.? \s* )?
             (?P<list> (?:{_NUMBER}|{_MISREAD_ONE}) (?:
                 (?: \s*+ ,? \s* (?:{_THROUGH}|{_AND}) \s* | \s* , \s* ) (?:{_AGAIN})? {_NUMBER}
             )* )
         )?""",
    re.VERBOSE | re.IGNORECASE,
)
_BEFORE = re.compile(
    rf"(?: \b (?P<one>the|dem|des) \s+ (?:immediately\s+)? )? \b (?:{_EARLIER}) \s+ \Z",
    re.VERBOSE | re.IGNORECASE,
)
_RANGE = re.compile(rf"[\s,]* (?:{_THROUGH}) \s* (?:{_AGAIN})?", re.VERBOSE | re.IGNORECASE)
_PLURAL = re.compile(r"claim\(?s|\w*anspr(?:ü|ue)|revendications", re.IGNORECASE)
_DIGITS = re.compile(rf"([0-9]+) | {_MISREAD_ONE}", re.VERBOSE)
#: One of these is in every word for "claim"; looking for them first is many times quicker.
#: With each is the most letters that can stand before it.
_STEMS = {"laim": 1, "nspr": 7, "evendic": 1, "LAIM": 1, "NSPR": 7, "EVENDIC": 1}


@dataclass(slots=True)
class Mention:
    """A claim's number in a text. ``through`` says that it ends a range."""

    start: int
    end: int
    number: int
    through: bool


@dataclass(slots=True)
class Reference:
    """The span of a phrase that names claims by number, or else as those that come before."""

    start: int
    end: int
    mentions: list[Mention]
    preceding: Literal["all", "last"] | None = None

    def targets(self, own: int) -> list[range]:
        """The numbers of the claims meant, when the phrase stands in claim ``own``."""
        if self.preceding:
            earlier = range(max(1, own - _WIDEST), own)
            return [earlier if self.preceding == "all" else earlier[-1:]] if earlier else []
        runs: list[range] = []
        for mention in self.mentions:
            is_run = mention.through and 0 < mention.number - runs[-1][-1] <= _WIDEST
            runs.append(range(runs[-1].stop if is_run else mention.number, mention.number + 1))
        return runs


def references(text: str) -> list[Reference]:
    """Each reference to claims, in order."""
    found = []
    at = 0
    for stem, lead in _stems(text):
        if stem < at:
            continue
        match = _REFERENCE.search(text, max(at, stem - lead))
        if not match:
            break
        at = match.end()
        if reference := _reference(text, match):
            found.append(reference)
    return found


def _stems(text: str) -> list[tuple[int, int]]:
    places = []
    for stem, lead in _STEMS.items():
        at = text.find(stem) if stem[0] in text else -1  # One letter is quicker still.
        while at >= 0:
            places.append((at, lead))
            at = text.find(stem, at + 1)
    return sorted(places)


def _reference(text: str, match: re.Match[str]) -> Reference | None:
    start, end = match.span()
    if text[start - 1 : start].isalpha():  # "disclaim", "reclaims 3"
        return None
    if listed := match["list"]:
        if listed.isdigit():  # Most name one claim.
            return Reference(start, end, [Mention(end - len(listed), end, int(listed), False)])
        mentions: list[Mention] = []
        for digits in _DIGITS.finditer(text, *match.span("list")):
            through = bool(mentions and _RANGE.fullmatch(text, mentions[-1].end, digits.start()))
            mentions.append(Mention(*digits.span(), int(digits[1] or 1), through))
        return Reference(start, end, mentions)
    plural = _PLURAL.match(text, start)
    if match["after"]:
        any_one = "quelconque" in text[max(0, start - 20) : start]
        return Reference(start, end, [], "all" if plural or any_one else "last")
    before = _BEFORE.search(text, max(0, start - 40), start)
    if not before or text[end : end + 1].isalpha():  # "the above claimed"
        return None
    return Reference(before.start(), end, [], "last" if before["one"] and not plural else "all")
