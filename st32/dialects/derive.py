"""Writes the XML DTDs in ``dtd/xml`` afresh: ``python -m st32.dialects.derive``."""

from st32.dialects import DIALECTS, Dialect
from st32.sgml import schemas, xml_dtd


def xml_dtd_of(dialect: Dialect) -> str:
    heading = (
        f"<!-- Derived from ../{dialect.document_type.dtd.name} by `make dtd`. Do not edit. -->\n"
    )
    return heading + xml_dtd.derive(schemas.own_grammar(dialect.document_type))


if __name__ == "__main__":
    for each in DIALECTS:
        each.document_type.xml_dtd.write_text(xml_dtd_of(each), "utf-8", newline="\n")
