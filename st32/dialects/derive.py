"""Writes the XML DTDs in ``dtd/xml`` afresh: ``python -m st32.dialects.derive``."""

from st32.dialects import PROFILES, Profile
from st32.sgml import schemas, xml_dtd


def xml_dtd_of(profile: Profile) -> str:
    heading = f"<!-- Derived from ../{profile.dialect.dtd.name} by `make dtd`. Do not edit. -->\n"
    return heading + xml_dtd.derive(schemas.own_grammar(profile.dialect))


if __name__ == "__main__":
    for each in PROFILES:
        each.dialect.xml_dtd.write_text(xml_dtd_of(each), "utf-8", newline="\n")
