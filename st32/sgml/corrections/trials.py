"""Tries corrections by parsing the whole document again.

The cache makes a trial cheap, and a budget bounds their number. It is counted in characters and
faults, not in seconds, so that a document is read alike on any machine.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from st32.sgml.context import Context
from st32.sgml.corrections import delimiters, names
from st32.sgml.corrections.edits import Correction, Edit, edited, offset_before
from st32.sgml.corrections.evidence import Evidence, Suspect
from st32.sgml.faults import MarkupFault, Refused
from st32.sgml.repairs import repeated_faults
from st32.sgml.sgml_input import Parsed

#: The work that trials may take, in characters parsed through the cache: at least this much, and
#: for a long document this many times its length.
_BUDGET, _BUDGET_IN_PARSES = 8_000_000, 30
#: What a repair costs on that scale, and how many times slower a parse is without the cache.
_COST_OF_FAULT, _WITHOUT_CACHE = 10_000, 10
#: An edit that causes a fault is still kept if it leaves this many fewer in all.
_CLEAR_GAIN = 3
#: The surest first.
_SEARCHES = (
    delimiters.unclosed_tags,
    delimiters.unopened_tags,
    names.misspelt_names,
    delimiters.end_tags_without_slash,
    names.lost_start_tags,
)


class _Trial(NamedTuple):
    correction: Correction
    parsed: Parsed
    #: How many faults fewer there are.
    gain: int


class Corrector:
    """Corrects one document. ``parse`` reads a text in that document's context."""

    def __init__(self, context: Context, parsed: Parsed, parse: Callable[[str], Parsed]) -> None:
        #: The reading of the text as corrected so far.
        self.parsed = parsed
        self._context, self._parse = context, parse
        self.edits: list[Edit] = []
        self._reports: list[MarkupFault] = []
        self._budget = max(_BUDGET, _BUDGET_IN_PARSES * len(parsed.text))
        self._tried: set[tuple[int, str]] = set()

    def run(self) -> list[MarkupFault]:
        """Make the corrections, and return all the faults at their offsets in the source."""
        while self.parsed.faults and (trial := self._next_correction()):
            self._reports += self._in_source(trial.correction.faults)
            self.edits += trial.correction.edits
            self.parsed = trial.parsed
        left = repeated_faults.merge_repeats(self._context.grammar, self.parsed)
        return self._reports + self._in_source([*left, *self._warnings()])

    def _warnings(self) -> Iterator[MarkupFault]:
        """Yield a warning for each text that would do as well as a tag.

        Such a text is valid, so it is not corrected.
        """
        for correction in delimiters.text_like_tags(Evidence(self._context, self.parsed)):
            self._budget -= self._cost_of_trial()
            if self._budget < 0:
                break
            if self._try(correction, least_gain=0):
                yield from correction.faults

    def _in_source(self, faults: Iterable[MarkupFault]) -> list[MarkupFault]:
        return [fault._replace(offset=offset_before(self.edits, fault.offset)) for fault in faults]

    def _next_correction(self) -> _Trial | None:
        evidence = Evidence(self._context, self.parsed)
        for suspect in (
            each for search in _SEARCHES for each in search(evidence) if each.corrections
        ):
            key = offset_before(self.edits, suspect.offset), suspect.kind
            if key in self._tried:
                continue
            self._tried.add(key)
            self._budget -= self._cost_of_trial() * len(suspect.corrections)
            if self._budget < 0:
                break
            if best := self._best(suspect):
                return best
        return None

    def _cost_of_trial(self) -> int:
        slowness = 1 if self.parsed.used_cache else _WITHOUT_CACHE
        return len(self.parsed.text) * slowness + len(self.parsed.faults) * _COST_OF_FAULT

    def _best(self, suspect: Suspect) -> _Trial | None:
        trials = [trial for each in suspect.corrections if (trial := self._try(each))]
        most = max((trial.gain for trial in trials), default=0)
        best = [trial for trial in trials if trial.gain == most]
        if suspect.must_be_unambiguous and len({trial.parsed.tree.xml for trial in best}) > 1:
            return None
        return best[0] if best else None

    def _try(self, correction: Correction, least_gain: int = 1) -> _Trial | None:
        """Parse the text with a correction, and return the trial if it leaves fewer faults."""
        try:
            parsed = self._parse(edited(self.parsed.text, correction.edits))
        except Refused:
            return None
        gain = len(self.parsed.faults) - len(parsed.faults)
        known = {(fault.offset, fault.code) for fault in self.parsed.faults}
        causes_none = all(
            (offset_before(correction.edits, fault.offset), fault.code) in known
            for fault in parsed.faults
        )
        is_better = gain >= (least_gain if causes_none else _CLEAR_GAIN * len(correction.faults))
        return _Trial(correction, parsed, gain) if is_better else None
