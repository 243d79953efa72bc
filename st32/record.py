"""What a document says, free of its markup: the front page, the claims and the plain text.

Both dialects fill these classes. Dates are ISO 8601, cut short where the day or month is unknown;
languages are ISO 639-1, or ``und``. A value that cannot be normalised is kept as written.
Front-page text with no field of its own is in ``other``, so that none is lost.
``export/record.schema.json`` describes the JSON form.
"""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import orjson

__all__ = [
    "Address",
    "Application",
    "Citation",
    "Claim",
    "Deposit",
    "Event",
    "Json",
    "Licence",
    "Opposition",
    "Other",
    "Paragraph",
    "Party",
    "Pct",
    "Plant",
    "Record",
    "Related",
    "SearchReport",
    "Term",
]

Json: TypeAlias = "dict[str, Json] | list[Json] | str | int | bool | None"

#: The version of the JSON form. It changes only if a field goes or changes its meaning.
SCHEMA = 1


@dataclass(frozen=True)
class Claim:
    """A claim's text, without its number.

    ``set`` counts the document's sets of claims from 1; ``state`` is the country that a set is for.
    """

    number: int
    language: str
    text: str
    depends_on: list[int]
    set: int = 1
    state: str | None = None


SectionName: TypeAlias = Literal[
    "abstract", "related", "government", "summary", "drawings", "detailed", "description"
]
ParagraphKind: TypeAlias = Literal["heading", "paragraph", "table", "formula", "sequence"]


@dataclass(frozen=True)
class Paragraph:
    """A heading, paragraph, table, formula or sequence listing of the abstract or description."""

    #: The id of the document.
    id: str
    #: Counts the document's paragraphs of all kinds from 1.
    position: int
    language: str
    #: ``description`` where the source does not mark the parts of its description.
    section: SectionName
    #: The last heading before it in its section. A heading has its own text here.
    heading: str | None
    kind: ParagraphKind
    #: The source's number, such as ``0012``. A table has that of the paragraph that it stands in.
    number: str | None
    text: str


@dataclass(frozen=True)
class Application:
    """A filing: the document's own, a priority, or an international application."""

    office: str | None = None
    number: str | None = None
    date: str | None = None
    language: str | None = None
    #: The states that a regional or international priority application was for.
    states: tuple[str, ...] = ()


@dataclass(frozen=True)
class Address:
    """A postal address. ``organisation`` is the firm or the "care of" line."""

    organisation: str | None = None
    street: str | None = None
    city: str | None = None
    county: str | None = None
    state: str | None = None
    postcode: str | None = None
    country: str | None = None
    email: tuple[str, ...] = ()
    phone: tuple[str, ...] = ()
    fax: tuple[str, ...] = ()


@dataclass(frozen=True)
class Party:
    """A person or an organisation. ``name`` is the given name and surname, or the firm's name."""

    name: str
    address: Address | None = None
    given_name: str | None = None
    surname: str | None = None
    title: str | None = None
    suffix: str | None = None
    organisation: str | None = None
    role: str | None = None
    residence: str | None = None
    nationality: str | None = None
    note: str | None = None
    #: The office's number for the party, and the party's own reference for the case.
    id: str | None = None
    reference: str | None = None
    synonyms: tuple[str, ...] = ()
    #: The states that it is the applicant or proprietor for, where that is not all of them.
    states: tuple[str, ...] = ()
    extension_states: tuple[str, ...] = ()
    #: The dates on which rights passed to it.
    transferred: tuple[str, ...] = ()


@dataclass(frozen=True)
class Citation:
    """A cited patent or other literature. The kind is often unknown: join on office and number."""

    type: str
    text: str
    cited_by: str | None = None
    id: str | None = None
    office: str | None = None
    number: str | None = None
    kind: str | None = None
    date: str | None = None
    name: str | None = None
    classification: str | None = None
    category: str | None = None
    claims: str | None = None
    #: All of the names and classes, of which ``name`` and ``classification`` are the first.
    names: tuple[str, ...] = ()
    classifications: tuple[str, ...] = ()
    passages: tuple[str, ...] = ()


@dataclass(frozen=True)
class Related:
    """An earlier application or publication, and ``id``, the patent document that it is or became.

    In a chain of continuations, ``child`` is the application that stands in this relation to it.
    An entry with a child and no ``number`` is a later application, such as a divisional, that
    stands in this relation to the document itself.
    """

    relation: str
    office: str | None = None
    number: str | None = None
    date: str | None = None
    status: str | None = None
    id: str | None = None
    child: str | None = None
    kind: str | None = None
    #: The date of ``id``, where that is a patent granted on the application.
    publication_date: str | None = None
    child_date: str | None = None
    #: The publication of the child.
    child_id: str | None = None
    note: str | None = None


@dataclass(frozen=True)
class Pct:
    """The international application behind the document, and its publication."""

    number: str | None = None
    date: str | None = None
    language: str | None = None
    publication: str | None = None
    publication_date: str | None = None
    publication_language: str | None = None
    national_phase_date: str | None = None
    prior_art_date: str | None = None


@dataclass(frozen=True)
class Event:
    """A dated step of the procedure, with the issue of the bulletin that announced it."""

    type: str
    date: str | None = None
    bulletin: str | None = None
    #: The one state that it concerns. A lapse in ten states is ten events.
    state: str | None = None
    #: The number and kind of the document that it names, if any.
    number: str | None = None
    kind: str | None = None
    note: str | None = None


@dataclass(frozen=True)
class Term:
    """The term of the grant. ``length`` and ``extension`` carry their unit: ``14 years``."""

    length: str | None = None
    extension: str | None = None
    disclaimer_date: str | None = None
    terminal_disclaimer: bool = False
    #: The extension as a number of days. ``5 years`` is 1,826.
    extension_days: int | None = None


@dataclass(frozen=True)
class Deposit:
    """A deposit of biological material."""

    number: str | None = None
    authority: str | None = None
    date: str | None = None


@dataclass(frozen=True)
class Plant:
    """The subject of a plant patent."""

    latin_name: str | None = None
    variety: str | None = None


@dataclass(frozen=True)
class Opposition:
    """An opposition to the patent. ``date`` is when it was filed."""

    opponent: Party | None = None
    number: str | None = None
    date: str | None = None
    kind: str | None = None
    agent: Party | None = None
    deemed_not_filed: str | None = None
    inadmissible: str | None = None


@dataclass(frozen=True)
class Licence:
    """A registered licence. ``kind`` is as the office writes it, such as ``EXCL``."""

    licensee: Party | None = None
    number: str | None = None
    date: str | None = None
    kind: str | None = None
    agent: Party | None = None
    states: tuple[str, ...] = ()


@dataclass(frozen=True)
class Ocr:
    """How a machine-read text was read from its scanned pages."""

    #: The program and its version.
    engine: str
    #: The program's mean confidence in the words, from 0 to 100.
    confidence: int
    #: The numbers of the pages that were read with low confidence.
    doubtful_pages: tuple[int, ...] = ()


@dataclass(frozen=True)
class SearchReport:
    """Who searched and when, and the classes that a report in text form gives the invention.

    Its citations and its field of search are among those of the record.
    """

    completed: str | None = None
    sent: str | None = None
    authority: Party | None = None
    examiner: Party | None = None
    citation_count: int | None = None
    ipc: tuple[str, ...] = ()
    ipc_edition: str | None = None
    national_classes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Other:
    """Text of the front page that has no field of its own, or does not fit the one that it has.

    ``tag`` is the B tag that it stands in, and ``label`` says in English what it is.
    """

    tag: str
    label: str
    text: str


@dataclass(frozen=True, kw_only=True)
class Record:
    """One document. Titles, abstracts and descriptions are keyed by their language."""

    schema: int = SCHEMA
    id: str
    office: str | None = None
    number: str | None = None
    kind: str | None = None
    date: str | None = None
    language: str | None = None
    designation: str | None = None
    title: dict[str, str] = field(default_factory=dict)
    abstract: dict[str, str] = field(default_factory=dict)
    description: dict[str, str] = field(default_factory=dict)
    claims: list[Claim] = field(default_factory=list)
    #: Text among the claims that is part of no claim, such as "What is claimed is:".
    claim_headings: dict[str, str] = field(default_factory=dict)
    application: Application | None = None
    priorities: list[Application] = field(default_factory=list)
    pct: Pct | None = None
    ipc: list[str] = field(default_factory=list)
    ipc_edition: str | None = None
    national_classes: list[str] = field(default_factory=list)
    locarno: list[str] = field(default_factory=list)
    field_of_search: list[str] = field(default_factory=list)
    keywords: list[str] = field(default_factory=list)
    designated_states: list[str] = field(default_factory=list)
    extension_states: list[str] = field(default_factory=list)
    inventors: list[Party] = field(default_factory=list)
    applicants: list[Party] = field(default_factory=list)
    assignees: list[Party] = field(default_factory=list)
    agents: list[Party] = field(default_factory=list)
    examiners: list[Party] = field(default_factory=list)
    other_parties: list[Party] = field(default_factory=list)
    art_unit: str | None = None
    citations: list[Citation] = field(default_factory=list)
    related: list[Related] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    term: Term | None = None
    deposits: list[Deposit] = field(default_factory=list)
    plant: Plant | None = None
    claim_count: int | None = None
    exemplary_claims: list[int] = field(default_factory=list)
    drawing_sheets: int | None = None
    figures: int | None = None
    notes: list[str] = field(default_factory=list)
    images: list[str] = field(default_factory=list)
    #: As the document states it, such as ``WITHDRAWN``.
    status: str | None = None
    locarno_edition: str | None = None
    udc: list[str] = field(default_factory=list)
    validation_states: list[str] = field(default_factory=list)
    oppositions: list[Opposition] = field(default_factory=list)
    licences: list[Licence] = field(default_factory=list)
    search_report: SearchReport | None = None
    #: A US grant's statement of the government's rights. It is also part of the description.
    government_interest: str | None = None
    #: The values of an office's own tags, by the names that its supplement gives them.
    office_fields: dict[str, list[str]] = field(default_factory=dict)
    other: list[Other] = field(default_factory=list)
    #: None unless st32 read the text from scanned pages.
    ocr: Ocr | None = None

    def to_json(self) -> str:
        """Return one line of JSON. Every field is there, and within the fields no value is null."""
        return json_line(self)[:-1].decode()

    def to_dict(self) -> dict[str, Json]:
        """Return the JSON form as dictionaries and lists."""
        data: dict[str, Json] = orjson.loads(json_line(self))
        return data


def json_line(record: Record) -> bytes:
    """Return a record as a line of JSON in UTF-8, with its line end."""
    options = orjson.OPT_PASSTHROUGH_DATACLASS | orjson.OPT_APPEND_NEWLINE
    return orjson.dumps(vars(record), stated_members, options)


def stated_members(part: object) -> dict[str, object]:
    """Return the members of a party, a citation or the like that have a value."""
    return {name: value for name, value in vars(part).items() if value is not None and value != ()}
