"""One fault in one tag seldom changes the record. The benchmark measures it at length."""

from collections import Counter

from benchmarks import repairs
from benchmarks.corpora import EXAMPLES
from tests.patents import grant


def test_nine_in_ten_reported_faults_leave_the_record_as_it_was():
    originals = [(EXAMPLES / "EP9000001A1/EP9000001A1.sgm").read_text("utf-8"), grant()]
    counts = repairs.measure(repairs.trials(originals, 360, seed=1), with_opensp=False, show=False)
    total = sum(counts.values(), Counter())
    assert total["reported"] > 250
    assert total["st32"] >= 0.9 * total["reported"]
