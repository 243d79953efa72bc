"""Finds references to claims: "any one of claims 1 to 3 or 7", "по п. 1", "請求項1又は2".

One pattern reads English, German, French, Spanish and Russian, which word a reference alike. A
second reads Japanese and Korean. A document need not state its language rightly, so both are tried.
"""

import re
from dataclasses import dataclass
from typing import Literal

from st32.patterns import regex

#: A range wider than this is a misprint: only its ends count.
_WIDEST = 2000

_CLAIM = r"""claims? (?:\(s\))? | revendications? | reivindicaci(?:ones|[óo]n)
    | (?:patent|schutz|unter)? anspr (?: (?:ü|ue|u)chen? (?!s) | uch(?:es|s)? )
    | пункт[а-я]{0,3} | (?<!т\.) п (?:\.?\s?п)? \.? (?=\s*\d)"""
_EARLIER = r"""preceding | preceeding | previous | foregoing | above | earlier | prior
    | aforementioned | vor(?:her|an|aus)?(?:ge(?:hend|gangen|nannt|stellt)|stehend)e[mnrs]?
    | vor(?:her)?ige[mnrs]? | obige[mnrs]? | anterior(?:es)? | precedentes?
    | (?:предыдущ|предшествующ|вышеуказанн|вышеприведенн)[а-я]+"""
_EARLIER_AFTER = r"""above | pr[ée]c[ée]dentes? | qui \s+ pr[ée]c[èe]de(?:nt)? | ci-dessus
    | ant[ée]rieures? | anterior(?:es)? | previas? | que \s+ (?:ante|pre)ceden?"""
_THROUGH = r"[-‐‑–—−~÷] | to | through | thru | bis | à | a (?:\s+la)? | hasta (?:\s+la)? | по"
_AND = r"""and/or | und/oder | et/ou | y/o | и/или | or | and | oder | und | bzw\. | ou | et | &
    | [oóuy] | или | либо | и"""
_UNIT = r"""[%°] | (?: [mcnµμk]?[mg] | ml | moles? | wt | weight | percent | parts? | parties?
    | gew | teilen? | partes | мас | мм ) \b"""
# Not the start of "2.5", "2-methyl", "50%" or "20 to 30 parts".
_NUMBER = rf"""[0-9]{{1,4}} (?! \.?[0-9] | -(?!claim|п)[^\W\d]
    | (?: \s* (?:{_THROUGH}) \s* [0-9]+ )? \s? (?:{_UNIT}) ) (?:\.?[ªº])?"""
#: Text from OCR has "claim I" and "claim l".
_MISREAD_ONE = r"(?<=\s) (?-i:[Il]) (?![^\s,])"
_AGAIN = rf"""(?: (?:in|of|to|nach|gemäß|selon|según|de|las?|les|dem|des|по) \s+ ){{0,2}}
    (?:{_CLAIM}) \s*"""
_REFERENCE = regex(
    rf"""(?:{_CLAIM}) (?: \s+ (?P<after>{_EARLIER_AFTER}) \b )?
         (?: \s* (?: (?:nos?|nr|n[°º]|№)\.? \s* | (?:с|de\s+la) \s+ )?
             (?P<list> (?:{_NUMBER}|{_MISREAD_ONE}) (?:
                 (?: \s*+ ,? \s* (?:{_THROUGH}|{_AND}) \s* | \s* , \s* ) (?:{_AGAIN})? {_NUMBER}
             )* )
         )?""",
    re.VERBOSE | re.IGNORECASE,
)
_BEFORE = regex(
    rf"""(?: \b (?P<one>the|dem|des|la|(?<!любому\s)по) \s+ (?:immediately\s+)? )?
         \b (?:{_EARLIER}) \s+ \Z""",
    re.VERBOSE | re.IGNORECASE,
)
_ASIAN_THROUGH = "[-‐–—−~∼〜ー\uff0d\uff5e] | から | 乃至 | ないし | 내지 | (?:에서)?부터"
_RANGE = regex(
    rf"[\s,.ªº]* (?:{_THROUGH}) \s* (?:{_AGAIN})? | [\s項항]* (?:{_ASIAN_THROUGH}|에서) \D*",
    re.VERBOSE | re.IGNORECASE,
)
_PLURAL = regex(
    r"claim\(?s|\w*anspr(?:ü|ue)|revendications|reivindicaciones|пункт(?:ов|ам|ах)", re.IGNORECASE
)
_DIGITS = regex(rf"(\d+) | {_MISREAD_ONE}", re.VERBOSE)
#: In "the cup of claim 1 and 2 lids", the last number counts things. These words do not.
_COUNTS_THINGS = regex(
    r"""(?: ,? \s+ and | , ) \s+ [0-9]+ \s+ (?! (?: where\w* | which | in | with | for | to | as
        | and | or | that | when | further | also | above | respectively | inclusive
        | \w+ing | \w+ed ) \b ) [a-z]""",
    re.VERBOSE,
)

_ITEM = r"(?: (?:請求項|청구항) \s* [第제]? | [第제] )? \s* \d{1,4} (?!\d) (?:\s*[項항])?"
_JOINT = rf"""\s* (?: (?: {_ASIAN_THROUGH} | [,、・·ㆍ\uff0c] | 又は | または | 若しくは | もしくは
    | 或い?は | あるいは | (?:及び|および) [/\uff0f]? | 並びに | ならびに | [とやか]
    | 또는 | 혹은 | 및 /? | 그리고 | 이?거?나 | [과와]
    | 에서 (?=\s*제?\s*\d+\s*항) ) \s* ){{1,2}}"""
# By itself, 第1項 may be the first term of a sum, and 제1항체 is a first antibody.
_ASIAN_REFERENCE = regex(
    rf"""(?: 請求項 | 請求の範囲 | 청구항 | 청구의?\s?범위 )
             \s* (?P<named> {_ITEM} (?:{_JOINT}{_ITEM})* )
       | (?P<bare> [第제] \s* \d{{1,4}} \s* [項항]? (?:{_JOINT}{_ITEM}){{0,50}} ) (?<=[項항])
             (?= に?記載 | において | の(?:いずれ|何れ|うち) | \s*(?:에|의|중|기재) )
       | (?: 前記 | 上記 | 前述の | 先行する | 先行 | 先の ) 請求項 (?!\s*\d)
       | (?: 전술한 | 전술하는 | 선행하는 | 선행 | 이전 | 상기 ) \s* (?:청구)?항들? (?=\s*중|에)
       | (?P<last> (?: 前項 (?=に?記載|において) | 전항 (?=에) ) )""",
    re.VERBOSE,
)
#: One of these is in every word for "claim"; looking for them first is many times quicker.
#: With each is the most letters that can stand before it.
_STEMS = {"laim": 1, "nspr": 7, "evendic": 1, "eivindic": 1, "п": 0}
_STEMS |= {stem.upper(): lead for stem, lead in _STEMS.items()}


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
        """Return the numbers of the claims that the phrase means when it stands in claim `own`."""
        if self.preceding:
            earlier = range(1, own)
            return [earlier if self.preceding == "all" else earlier[-1:]] if earlier else []
        runs: list[range] = []
        for mention in self.mentions:
            is_run = mention.through and 0 < mention.number - runs[-1][-1] <= _WIDEST
            runs.append(range(runs[-1].stop if is_run else mention.number, mention.number + 1))
        return runs


def references(text: str) -> list[Reference]:
    """Return the phrases of a text that refer to claims, in order."""
    phrases = []
    at = 0
    for stem, lead in _stems(text):
        if stem < at:
            continue
        match = _REFERENCE.search(text, max(at, stem - lead))
        if not match:
            break
        at = match.end()
        if reference := _reference(text, match):
            phrases.append(reference)
    if "項" in text or "항" in text:
        phrases += map(_asian_reference, _ASIAN_REFERENCE.finditer(text))
        phrases.sort(key=lambda reference: reference.start)
    return phrases


def _stems(text: str) -> list[tuple[int, int]]:
    """Return where a word for "claim" may stand, and how many letters before that it may begin."""
    places = []
    for stem, lead in _STEMS.items():
        at = text.find(stem) if stem[0] in text else -1  # One letter is quicker still.
        while at >= 0:
            places.append((at, lead))
            at = text.find(stem, at + 1)
    return sorted(places)


def _mentions(text: str, start: int, end: int) -> list[Mention]:
    """Return the numbers in the list of claims between `start` and `end`."""
    mentions: list[Mention] = []
    for digits in _DIGITS.finditer(text, start, end):
        through = bool(mentions and _RANGE.fullmatch(text, mentions[-1].end, digits.start()))
        mentions.append(Mention(*digits.span(), int(digits[1] or 1), through))
    return mentions


def _reference(text: str, match: re.Match[str]) -> Reference | None:
    """Return the reference that a word for "claim" begins, or None if it names no claim."""
    start, end = match.span()
    if text[start - 1 : start].isalpha():  # "disclaim", "reclaims 3"
        return None
    if listed := match["list"]:
        if listed.isdigit():  # Most name one claim.
            return Reference(start, end, [Mention(end - len(listed), end, int(listed), False)])
        mentions = _mentions(text, *match.span("list"))
        is_singular = text[start : start + 6].lower() == "claim "
        if is_singular and len(mentions) == 2 and _COUNTS_THINGS.match(text, mentions[0].end):
            return Reference(start, mentions[0].end, mentions[:1])
        return Reference(start, end, mentions)
    plural = _PLURAL.match(text, start)
    if match["after"]:
        lead = text[max(0, start - 20) : start]
        any_one = "quelconque" in lead or "cualquier" in lead
        return Reference(start, end, [], "all" if plural or any_one else "last")
    before = _BEFORE.search(text, max(0, start - 40), start)
    if not before or text[end : end + 1].isalpha():  # "the above claimed"
        return None
    return Reference(before.start(), end, [], "last" if before["one"] and not plural else "all")


def _asian_reference(match: re.Match[str]) -> Reference:
    if match.lastgroup in ("named", "bare"):
        return Reference(*match.span(), _mentions(match.string, *match.span(match.lastgroup)))
    return Reference(*match.span(), [], "last" if match["last"] else "all")
