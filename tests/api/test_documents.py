import pickle

import pytest

import st32
from tests.patents import patent


def test_the_public_names():
    assert all(getattr(st32, name) for name in st32.__all__)
    assert not hasattr(st32, "Normalised")


def test_reading_is_lazy(tmp_path):
    (tmp_path / "a").write_text(patent())
    documents = st32.read(tmp_path / "a", tmp_path / "none")
    assert next(documents).id == "XX1A1"
    with pytest.warns(st32.ReadWarning, match="no such file"):
        assert list(documents) == []


def test_inputs_that_give_nothing_raise(tmp_path):
    with pytest.raises(st32.Error, match="no such file") as raised:
        list(st32.read(tmp_path / "none"))
    assert pickle.loads(pickle.dumps(raised.value)).diagnostic.code == "input-unreadable"


@pytest.mark.parametrize(
    ("source", "cause"), [("", "empty"), ("plain words", "neither"), (patent() * 2, "2 documents")]
)
def test_parse_takes_one_document(source, cause):
    with pytest.raises(st32.Error, match=cause):
        st32.parse(source)


def test_an_unknown_encoding():
    with pytest.raises(LookupError):
        st32.parse(b"", encoding="klingon")


def test_a_document():
    document = st32.parse(patent("<SDOAB LA=EN><P>H<SB>2</SB>O"))
    assert (document.id, document.xml.tag, document.images) == ("XX1A1", "PATDOC", [])
    assert document.record.abstract == {"en": "H2O"}
    assert "H<sub>2</sub>O" in st32.render(document)
