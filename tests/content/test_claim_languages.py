"""What a claim depends on, in each language, and where a grant's own links decide."""

import pytest

import st32
from st32.content.claim_references import references
from tests.patents import codes, grant, patent

EARLIER = [1, 2, 3, 4, 5]
WORDINGS = {
    "Устройство по п. 1, отличающееся тем, что": [1],
    "Способ по п.2 или 4": [2, 4],
    "Способ по п. 1 или п. 3": [1, 3],
    "Способ по любому из пп. 1-3, 5": [1, 2, 3, 5],
    "Способ по любому из п.п.2–4": [2, 3, 4],
    "Состав по пункту 2": [2],
    "Состав по одному из пунктов с 1 по 3": [1, 2, 3],
    "Состав по любому из предшествующих пунктов": EARLIER,
    "Состав по любому предыдущему пункту": EARLIER,
    "Состав по предыдущему пункту": [5],
    "Насос, тип. 3, шланги и т.п. 2 штуки": [],
    "Tapa según la reivindicación 1, caracterizada porque": [1],
    "Tapa según las reivindicaciones 1 ó 2": [1, 2],
    "Tapa según reivindicaciones 1ª y 3ª": [1, 3],
    "Tapa según una de las reivindicaciones 2 a 4": [2, 3, 4],
    "Tapa según la reivindicación 1 o la reivindicación 4": [1, 4],
    "Tapa según cualquiera de las reivindicaciones anteriores": EARLIER,
    "Tapa según cualquier reivindicación precedente": EARLIER,
    "Tapa según la reivindicación anterior": [5],
    "Tapa según las reivindicaciones anteriores 1 a 2": [1, 2],
    "請求項1に記載の蓋。": [1],
    "前記留め具が丸い請求項1又は2記載の蓋。": [1, 2],
    "請求項1~3のいずれか1項に記載の蓋。": [1, 2, 3],
    "請求項2から請求項4までのいずれかに記載の蓋。": [2, 3, 4],
    "請求項1乃至3、5のいずれかに記載の蓋。": [1, 2, 3, 5],
    "特許請求の範囲第1項または第3項記載の蓋。": [1, 3],
    "第2項ないし第4項のいずれかに記載の蓋。": [2, 3, 4],
    "先行する請求項のいずれかに記載の蓋。": EARLIER,
    "請求項\uff11\uff5e\uff13\uff0c\uff15のいずれかに記載の蓋。": [1, 2, 3, 5],
    "級数の第1項と第2項を加える方法。": [],
    "제1항에 있어서, 둥근 뚜껑.": [1],
    "제 1 항 또는 제 3 항에 있어서": [1, 3],
    "제1항 내지 제3항 중 어느 한 항에 있어서": [1, 2, 3],
    "청구항 2 내지 4 중 어느 한 항에 있어서": [2, 3, 4],
    "청구항 1에 있어서": [1],
    "제2항의 뚜껑을 가진 주전자.": [2],
    "전술한 항들 중 어느 한 항에 있어서": EARLIER,
    "제1항체 및 제2항체를 포함하는 조성물.": [],
    "A set with the cup of claim 1 and 2 lids.": [1],
    "A cup as in claim 1 and 2 wherein it folds.": [1, 2],
}


@pytest.mark.parametrize(("wording", "expected"), WORDINGS.items(), ids=range(len(WORDINGS)))
def test_the_claims_that_claim_6_names(wording, expected):
    runs = [run for reference in references(wording) for run in reference.targets(6)]
    assert [number for run in runs for number in run] == expected


@pytest.mark.parametrize(
    "claims",
    [
        "<P>【特許請求の範囲】<P>【請求項1】蓋。<P>【請求項2】請求項1に記載の蓋。",
        "<P>\uff11\uff0e蓋。<P>\uff12\uff0e請求項\uff11記載の蓋。",
        "<P>청구항 1<P>뚜껑.<P>청구항 2<P>청구항 1에 있어서, 둥근 뚜껑.",
        "<P>[청구항 1] 뚜껑.<P>[청구항 2] 제1항에 있어서, 둥근 뚜껑.",
        "<P>Формула изобретения<P>1. Крышка.<P>2. Крышка по п. 1.",
        "<P>REIVINDICACIONES<P>1ª.- Tapa.<P>2ª.- Tapa según la reivindicación 1ª.",
    ],
)
def test_labels_and_lead_ins(claims):
    record = st32.parse(patent(f"<SDOCL>{claims}")).record
    assert [(claim.number, claim.depends_on) for claim in record.claims] == [(1, []), (2, [1])]
    assert not any(character.isdigit() for character in record.claims[0].text)


def test_where_a_grant_has_links_they_decide():
    link = '</PDAT><CLREF ID="CLM-00001"><PDAT>{}</PDAT></CLREF><PDAT>'.format
    texts = [
        "2. A way to settle an insurance claim 1 day after a loss.",
        f"3. A set with the thing of {link('claim 1')} and 2 lids.",
        f"4. The thing of {link('claims 1')} to 3.",
        "5. The way of claim 2, done twice.",
    ]
    claims = "".join(
        f'<CLM ID="CLM-0000{text[0]}"><PARA><PTEXT><PDAT>{text}</PDAT></PTEXT></PARA></CLM>'
        for text in texts
    )
    document = st32.parse(grant().replace("</CL>", f"{claims}</CL>"))
    assert [claim.depends_on for claim in document.record.claims] == [[], [], [1], [1, 2, 3], [2]]
    assert st32.render(document).count('class="claim-reference"') == 4


def test_a_limit_keeps_any_preceding_claim_linear():
    claims = "<LI>A lid." + "<LI>The lid of any preceding claim." * 502
    document = st32.parse(patent(f"<SDOCL><OL>{claims}</OL>"))
    assert [len(claim.depends_on) for claim in document.record.claims[-4:]] == [499, 500, 500, 500]
    assert codes(document) == ["claim-dependencies-cut"]
    message = "claim 502 depends on more than 500 claims (and 1 more like it)"
    assert document.diagnostics[-1].message == message
