"""Settings for the whole suite. Under ``.ci/run`` a skipped test fails."""

import os
import signal

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# A shell's background job ignores SIGINT, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


def _fail_if_skipped(report):
    is_excused = os.environ.get("ST32_WITHOUT_REFERENCE") and "../shared" in str(report.longrepr)
    if report.skipped and os.environ.get("ST32_NO_SKIPS") and not is_excused:
        report.outcome = "failed"
        report.longrepr = f"skipped, which CI does not allow: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _fail_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _fail_if_skipped((yield))
