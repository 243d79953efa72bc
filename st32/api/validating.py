"""The jobs of a receiving office: to check a delivery, and to say what a diagnostic means."""

from __future__ import annotations

import pickle
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Unpack, get_args

from st32.api.inputs import Inputs, Output, PathName, opened, path_of, refuse_to_replace_data
from st32.api.options import Options, set_up
from st32.api.plugins import Plugin
from st32.api.reports import Report
from st32.api.run import Run
from st32.checks import reports
from st32.checks.catalogue import Explanation
from st32.checks.findings import Rule
from st32.checks.reports import ReportFormat
from st32.checks.reports.store import VerdictStore
from st32.checks.reports.summary import Summary, Verdict
from st32.checks.rulebook import Rulebook, name_of_rule
from st32.diagnostics import Diagnostic, Severity, UsageError
from st32.sources.walk import name_of

if TYPE_CHECKING:
    from st32.checks.delivery import Policy

_FORMAT_BY_SUFFIX: dict[str, ReportFormat] = {
    ".csv": "csv",
    ".htm": "html",
    ".html": "html",
    ".json": "json",
}


def validate(
    *inputs: Inputs,
    rules: Iterable[Rule] = (),
    select: Iterable[str] = (),
    ignore: Iterable[str] = (),
    severities: Mapping[str, Severity] | None = None,
    errors_only: bool = False,
    output: Output | None = None,
    format: ReportFormat | None = None,
    summary: bool = False,
    **options: Unpack[Options],
) -> Report:
    """Check documents and volumes against the standards and against an office's own ``rules``.

    With ``output``, the report is also written there as it grows: in ``format``, or else as the
    file's suffix says, or else as text; with ``summary``, only its sums.
    """
    from st32.checks.delivery import Policy

    if format not in (None, *get_args(ReportFormat)):
        raise UsageError(f"{format} is not one of {', '.join(get_args(ReportFormat))}")
    with Run(inputs, options) as run:
        config, rulebook = run.setup.config, Rulebook([*run.setup.rules, *rules])
        policy = Policy(
            rulebook.known_codes(select) or rulebook.known_codes(config.select),
            rulebook.known_codes(config.ignore) + rulebook.known_codes(ignore),
            rulebook.known_severities({**(config.severities or {}), **(severities or {})}),
            errors_only,
        )
        _settle_where_rules_run(run, rulebook.rules)
        sums = Summary(scope=_scope(run, policy), explanations=rulebook.explanations)
        store = VerdictStore()
        verdicts = _recorded(run, _verdicts(run, rulebook.rules, policy, sums), sums, store)
        if output is None:
            deque(verdicts, maxlen=0)
        else:
            if file := path_of(output):
                refuse_to_replace_data(file, run.inputs)
                run.output, format = file, format or _FORMAT_BY_SUFFIX.get(file.suffix.lower())
            with opened(output) as stream:
                for text in reports.report(format or "text", verdicts, sums, summary):
                    stream.write(text.encode("utf-8", "backslashreplace"))
    run.failed = sums.total("error") > 0 or not run.counts.documents
    run.counts.with_faults = max(0, sums.documents_with_errors - run.counts.failed)
    return Report(**vars(run.result(expects_documents=False)), _verdicts=store, _summary=sums)


def explanations(
    *,
    rules: Iterable[Rule] = (),
    plugins: Iterable[Plugin | str] = (),
    config: PathName | None = None,
) -> list[Explanation]:
    """Every diagnostic code, with those that these rules and plug-ins declare."""
    return list(_rulebook(rules, plugins, config).explanations.values())


def explain(
    code: str,
    *,
    rules: Iterable[Rule] = (),
    plugins: Iterable[Plugin | str] = (),
    config: PathName | None = None,
) -> Explanation:
    """What a diagnostic means and how to mend it. Raises ``UsageError`` for an unknown code."""
    rulebook = _rulebook(rules, plugins, config)
    return rulebook.explanations[rulebook.known_code(code)]


def _rulebook(
    rules: Iterable[Rule], plugins: Iterable[Plugin | str], config: PathName | None
) -> Rulebook:
    setup = set_up({"plugins": plugins, "config": config})
    rulebook = Rulebook([*setup.rules, *rules])
    for code, severity in rulebook.known_severities(setup.config.severities or {}).items():
        if known := rulebook.explanations.get(code):
            rulebook.explanations[code] = replace(known, severity=severity)
    return rulebook


def _settle_where_rules_run(run: Run, rules: Iterable[Rule]) -> None:
    """A lambda or a local function cannot be sent to another process, but to Dask's it can."""
    jobs, scheduler = run.workers.jobs, run.workers.scheduler
    for rule in rules if jobs != 1 and not scheduler else ():
        try:
            pickle.dumps(rule)
        except (pickle.PicklingError, AttributeError, TypeError):
            if jobs:
                raise UsageError(
                    f"the rule {name_of_rule(rule)} cannot be sent to other processes;"
                    " define it at the top of a module, or use jobs=1"
                ) from None
            run.workers.jobs = 1


def _scope(run: Run, policy: Policy) -> list[str]:
    plugins = [plugin.name for plugin in run.setup.plugins]
    scope = {"Input": map(name_of, run.inputs), "Plug-ins": plugins, **policy.phrases()}
    return [f"{label}: {text}" for label, items in scope.items() if (text := ", ".join(items))]


def _verdicts(
    run: Run, rules: tuple[Rule, ...], policy: Policy, sums: Summary
) -> Iterator[Verdict]:
    from st32.batch.ids import CallIds
    from st32.checks.validation import CheckDocument

    # --strict would end a document's check at its first faults, and changes no verdict.
    run.settings = run.settings._replace(strict=False)
    with CallIds() as ids:
        for outcome in run.outcomes(CheckDocument(rules), report=False):
            checked = outcome.value
            remarks = checked.remarks if checked else [(d, None) for d in outcome.diagnostics]
            sums.explanations |= checked.explanations if checked else {}
            if (clash := ids.admit(outcome).remark) and clash.code == "id-taken":
                remarks = [(replace(clash, repair=None), None), *remarks]
            was_checked = bool(checked) or not outcome.failed
            yield Verdict(policy.apply(remarks, was_checked), outcome.is_document)
    if not (run.counts.documents or run.failed):
        nothing = Diagnostic("no-documents", "error", "no patent was found, so none was checked")
        yield Verdict([(nothing, None)], is_document=False)


def _recorded(
    run: Run, verdicts: Iterator[Verdict], sums: Summary, store: VerdictStore
) -> Iterator[Verdict]:
    """Pass the verdicts on, once each is counted, kept for the report and told to the caller."""
    for verdict in verdicts:
        sums.add(verdict)
        store.add(verdict)
        for diagnostic, _ in verdict.remarks:
            run.report(diagnostic)
        yield verdict
