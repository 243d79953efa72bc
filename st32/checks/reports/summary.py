"""What every form of the report is made from: a verdict for each document, and the running sums."""

from collections import Counter
from dataclasses import dataclass, field

from st32.checks.catalogue import Explanation
from st32.checks.excerpts import Excerpt
from st32.diagnostics import Diagnostic, Severity

_GRAVITY = ("error", "warning", "note")


@dataclass(frozen=True, slots=True)
class Verdict:
    """The diagnostics of one document, or of a file or a volume as such, with their lines."""

    remarks: list[tuple[Diagnostic, Excerpt | None]]
    is_document: bool = True


@dataclass
class Summary:
    """The sums of a report. They are complete once its last verdict has been taken."""

    documents: int = 0
    documents_with_errors: int = 0
    counts: Counter[tuple[Severity, str]] = field(default_factory=Counter)
    #: What was checked, and how, a phrase to an item.
    scope: list[str] = field(default_factory=list)
    explanations: dict[str, Explanation] = field(default_factory=dict, repr=False)

    def add(self, verdict: Verdict) -> None:
        found = [(diagnostic.severity, diagnostic.code) for diagnostic, _ in verdict.remarks]
        self.counts.update(found)
        if verdict.is_document:
            self.documents += 1
            self.documents_with_errors += any(severity == "error" for severity, _ in found)

    def total(self, severity: Severity) -> int:
        return sum(count for (each, _), count in self.counts.items() if each == severity)

    def by_rule(self) -> list[tuple[Severity, str, int]]:
        """Severity, code and count: the gravest first, and then the commonest."""
        rows = [(severity, code, count) for (severity, code), count in self.counts.items()]
        return sorted(rows, key=lambda row: (_GRAVITY.index(row[0]), -row[2], row[1]))

    def by_code(self) -> dict[str, int]:
        counts: Counter[str] = Counter()
        for _, code, count in self.by_rule():
            counts[code] += count
        return dict(counts)

    def __str__(self) -> str:
        checked = f"{_counted(self.documents, 'document')} checked"
        if self.documents_with_errors:
            checked += f", {self.documents_with_errors:,} with errors"
        found = [_counted(self.total(each), each) for each in ("error", "warning", "note")]
        return f"{checked}: {', '.join(found)}"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
