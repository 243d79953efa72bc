"""A document is read again from its span, without the rest of its volume."""

import io
import pickle
import random

import pytest

from st35.byte_ranges import in_memory
from st35.spans import span_of
from st35.tapes import tape_format
from tests.st35 import builders as b


def records():
    """Documents that share blocks, of 5, 2 and 5 records."""
    long = b.text(b.sgml("0000001", "<P>" + "word " * 150)), b.image()
    return [
        record
        for number, parts in (("0000001", long), ("0000002", ()), ("0000003", long))
        for record in b.document(number, *parts, limit=400)
    ]


def spans(folder, volume):
    form = tape_format(in_memory(volume, ""))
    return [(document, span_of(document, form)) for document in b.scanned(folder, volume)[0]]


@pytest.mark.parametrize("container", b.CONTAINERS)
def test_each_document_comes_again(tmp_path, container):
    volume = b.CONTAINERS[container](records())
    found = spans(tmp_path, volume)
    assert [span.read(io.BytesIO(volume)) for _, span in found] == [each for each, _ in found]
    assert len(found) == 3


@pytest.mark.parametrize("container", b.CONTAINERS)
def test_on_a_damaged_volume_a_span_gives_its_document_or_none(tmp_path, container):
    chance, same = random.Random(35), 0
    for _ in range(40):
        parts = records()
        parts.insert(chance.randrange(len(parts)), chance.choice(parts))
        volume = bytearray(b.CONTAINERS[container](parts))
        at = chance.randrange(len(volume))
        volume[at : at + chance.randrange(9)] = chance.randbytes(chance.randrange(9))
        for document, span in spans(tmp_path, bytes(volume)):
            again = span and span.read(io.BytesIO(volume))
            assert again in (document, None)
            same += again == document
    assert same > 60


def test_a_span_does_not_grow_with_its_document(tmp_path):
    sizes = []
    for words in (10, 200_000):
        text = b.text(b.sgml("0000001", "<P>" + "word " * words))
        ((_, span),) = spans(tmp_path, b.rdw(b.document("0000001", text)))
        sizes.append(len(pickle.dumps(span)))
    assert sizes[1] < sizes[0] + 16
