"""``st32 validate``."""

import sys
from collections.abc import Iterator
from enum import StrEnum
from typing import Annotated

from st32.checks.reports import as_json, as_text
from st32.checks.reports.summary import Summary, Verdict
from st32.checks.validation import check_document
from st32.cli.arguments import Option
from st32.cli.console import takes_colour
from st32.cli.explain import known_code
from st32.cli.session import Session
from st32.diagnostics import Diagnostic


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"
    HTML = "html"


def validate(
    session: Session,
    format: Annotated[Format, Option("The form of the report.")] = Format.TEXT,
    select: Annotated[list[str] | None, Option("Report only these rules.", "CODE")] = None,
    ignore: Annotated[list[str] | None, Option("Do not report these rules.", "CODE")] = None,
) -> None:
    """Check documents and volumes against the standards, and report every fault.

    The report goes to standard output. The exit status is 1 if it has an error. --select and
    --ignore may be repeated, or take several codes with commas; st32 explain lists the codes.

    Example: st32 validate week19.aws --format html > report.html
    """
    selected, ignored = _codes(select), _codes(ignore)
    summary = Summary()
    verdicts = _verdicts(session, selected, ignored)
    if format is Format.HTML:
        from st32.checks.reports import as_html

        scope = {"Input": map(str, session.inputs), "Only": selected, "Ignoring": ignored}
        phrases = [f"{label}: {text}" for label in scope if (text := ", ".join(scope[label]))]
        report = as_html.report(verdicts, summary, phrases)
    elif format is Format.JSON:
        report = as_json.report(verdicts, summary)
    else:
        colour = takes_colour(sys.stdout)
        report = as_text.report(verdicts, summary, colour)
    sys.stdout.writelines(report)
    session.failed = summary.total("error") > 0


def _codes(given: list[str] | None) -> list[str]:
    return [known_code(code) for codes in given or () for code in codes.split(",")]


def _verdicts(session: Session, selected: list[str], ignored: list[str]) -> Iterator[Verdict]:
    # --strict would end a document's check at its first faults, and changes no verdict.
    session.settings = session.settings._replace(strict=False)
    for outcome in session.outcomes(check_document, report=False):
        remarks = outcome.value or [(found, None) for found in outcome.diagnostics]
        # What could not be checked at all must not pass for sound because of --select.
        if selected and not (outcome.failed and outcome.value is None):
            remarks = [remark for remark in remarks if remark[0].code in selected]
        if session.quiet:
            remarks = [remark for remark in remarks if remark[0].severity == "error"]
        kept = [remark for remark in remarks if remark[0].code not in ignored]
        yield Verdict(kept, outcome.is_document)
    if not (session.documents or session.failed):
        nothing = Diagnostic("no-documents", "error", "no patent was found, so none was checked")
        yield Verdict([(nothing, None)], is_document=False)
