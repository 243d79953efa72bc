"""The job of a receiving office: to check a delivery, and to report every fault."""

from collections.abc import Iterable, Iterator
from typing import Literal, Unpack

from st32.api.inputs import Inputs, Output, opened
from st32.api.options import Options
from st32.api.results import Result
from st32.api.run import Run
from st32.checks.reports import as_json, as_text
from st32.checks.reports.summary import Summary, Verdict
from st32.diagnostics import Diagnostic
from st32.sources.walk import name_of


def validate(
    *inputs: Inputs,
    output: Output,
    format: Literal["text", "json", "html"] = "text",
    select: Iterable[str] = (),
    ignore: Iterable[str] = (),
    errors_only: bool = False,
    colour: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Check documents and volumes against the standards."""
    from st32.checks.reports import as_html

    selected, ignored, summary = list(select), list(ignore), Summary()
    with Run(inputs, options) as run, opened(output) as stream:
        verdicts = _verdicts(run, selected, ignored, errors_only)
        if format == "html":
            scope = {"Input": map(name_of, run.inputs), "Only": selected, "Ignoring": ignored}
            phrases = [f"{label}: {text}" for label in scope if (text := ", ".join(scope[label]))]
            report = as_html.report(verdicts, summary, phrases)
        elif format == "json":
            report = as_json.report(verdicts, summary)
        else:
            report = as_text.report(verdicts, summary, colour)
        stream.writelines(text.encode("utf-8", "backslashreplace") for text in report)
    run.failed = summary.total("error") > 0
    return run.result()


def _verdicts(
    run: Run, selected: list[str], ignored: list[str], errors_only: bool
) -> Iterator[Verdict]:
    from st32.checks.validation import check_document

    # --strict would end a document's check at its first faults, and changes no verdict.
    run.settings = run.settings._replace(strict=False)
    for outcome in run.outcomes(check_document, report=False):
        remarks = outcome.value or [(found, None) for found in outcome.diagnostics]
        # What could not be checked at all must not pass for sound because of --select.
        if selected and not (outcome.failed and outcome.value is None):
            remarks = [remark for remark in remarks if remark[0].code in selected]
        if errors_only:
            remarks = [remark for remark in remarks if remark[0].severity == "error"]
        kept = [remark for remark in remarks if remark[0].code not in ignored]
        yield Verdict(kept, outcome.is_document)
    if not (run.counts.documents or run.failed):
        nothing = Diagnostic("no-documents", "error", "no patent was found, so none was checked")
        yield Verdict([(nothing, None)], is_document=False)
