"""Declares an office's own rules, and adds the explanations of their codes to the built-in ones."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from difflib import get_close_matches
from inspect import getdoc
from traceback import extract_tb
from typing import TypeVar, get_args

from st32.checks.catalogue import Explanation, catalogue
from st32.checks.findings import DeliveryRule, Finding, Rule
from st32.diagnostics import Diagnostic, Severity, UsageError
from st32.patterns import regex

AnyRule = Rule | DeliveryRule
R = TypeVar("R", bound=AnyRule)

_SUBJECT = "An office's own rules"
_CODE = regex(r"[a-z][a-z0-9]*(?:-[a-z0-9]+)*")


def rule(
    code: str, *, severity: Severity = "error", meaning: str, mend: str, standard: str | None = None
) -> Callable[[R], R]:
    """Return a decorator that declares a diagnostic code which the decorated rule finds.

    ``code`` is lower-case words joined by hyphens. ``meaning`` and ``mend`` explain the fault and
    its remedy in reports, and ``standard`` cites what it breaks. A rule with several codes is
    decorated once for each. The decorator returns the function itself, which can therefore still be
    called and be sent to other processes.

    Raises ``UsageError`` for a malformed code or an unknown severity.
    """
    if not _CODE.fullmatch(code):
        raise UsageError(f"the code {code!r} is not lower-case words joined by hyphens")
    explanation = Explanation(code, _SUBJECT, known_severity(severity), meaning, mend, standard)

    def declare(function: R) -> R:
        vars(function)["explanations"] = (explanation, *_declared(function))
        return function

    return declare


def known_severity(severity: Severity) -> Severity:
    """Return the severity, or raise ``UsageError`` if there is no such severity."""
    if severity not in get_args(Severity):
        raise UsageError(f"{severity!r} is not a severity: error, warning or note")
    return severity


def name_of_rule(function: AnyRule) -> str:
    """Return the module and the name of a rule, for a message."""
    named = function if hasattr(function, "__qualname__") else type(function)
    return f"{named.__module__}.{named.__qualname__}"


def explanation_of(function: AnyRule, code: str) -> Explanation:
    """Return the explanation of a code that a rule has given.

    A code that is neither declared nor built in gets the severity "error", and the rule's docstring
    as its meaning.
    """
    known = {each.code: each for each in _declared(function)}
    meaning = " ".join(
        (getdoc(function) or f"It breaks the rule {name_of_rule(function)}.").split()
    )
    return (
        known.get(code)
        or catalogue().get(code)
        or Explanation(code, _SUBJECT, "error", meaning, "")
    )


def findings_of(
    function: AnyRule, result: Iterable[Finding] | None, explanations: dict[str, Explanation]
) -> Iterator[Finding]:
    """Yield the findings that an office's rule returned, and check that each is a ``Finding``.

    Each new code is added to ``explanations``.
    """
    for finding in result or ():
        if not isinstance(finding, Finding):
            raise TypeError(f"it gave a {type(finding).__name__}, not a Finding")
        if finding.code not in explanations:
            explanations[finding.code] = explanation_of(function, finding.code)
        yield finding


def rule_failure(function: AnyRule, error: BaseException) -> Diagnostic:
    """Return the diagnostic for a rule that raised an exception, with the rule's last line."""
    frames = [
        frame
        for frame in extract_tb(error.__traceback__)[1:]
        if frame.filename != findings_of.__code__.co_filename
    ]
    own = [frame for frame in frames if frame.filename == frames[0].filename]
    place = f" at line {own[-1].lineno}" if own else ""
    message = f"the rule {name_of_rule(function)} failed{place} ({type(error).__name__}: {error})"
    return Diagnostic("plugin-failed", "error", message)


def _declared(function: AnyRule) -> tuple[Explanation, ...]:
    return getattr(function, "explanations", ())


class Rulebook:
    """The explanation of every code that a call can give."""

    def __init__(self, rules: Iterable[AnyRule] = ()) -> None:
        self._rules = tuple(rules)
        self.explanations: dict[str, Explanation] = dict(catalogue())
        for function in self._rules:
            for each in _declared(function):
                if self.explanations.setdefault(each.code, each) != each:
                    owner = name_of_rule(function)
                    raise UsageError(f"{owner} declares the code {each.code}, which is taken")

    def known_code(self, given: str) -> str:
        """Return the code that a user means, or raise ``UsageError`` if there is none.

        The user may have copied it from a report, as ``error[code]``.
        """
        code = re.sub(r"^\w*\[(.*)\]:?$", r"\1", given.strip()).lower()
        if code in self.explanations:
            return code
        near = get_close_matches(code, self.explanations, n=1)
        advice = f"the nearest is {near[0]}" if near else "st32 explain lists them"
        raise UsageError(f"no diagnostic has the code {given!r}; {advice}")

    def known_codes(self, given: str | Iterable[str]) -> list[str]:
        """Return the codes that a user means. Each item may list several, with commas.

        If a rule declares no codes, any code may be one of its own, so none is refused.
        """
        items = [given] if isinstance(given, str) else given
        codes = [code for item in items for code in item.split(",")]
        if all(map(_declared, self._rules)):
            return [self.known_code(code) for code in codes]
        return [code.strip() for code in codes]

    def known_severities(self, given: Mapping[str, Severity]) -> dict[str, Severity]:
        """Return the severity that a user gives each code.

        Raises ``UsageError`` for a wrong one.
        """
        return {
            code: known_severity(severity)
            for codes, severity in given.items()
            for code in self.known_codes(codes)
        }
