"""Runs OpenSP's ``osx`` on our own DTDs. It needs no file from outside the project."""

import os
import re
import subprocess
import tempfile
from pathlib import Path

from st32.dialects import USPTO, WIPO
from st32.dtd import entities

#: The character set of our declarations, widened to Unicode.
_UNICODE = """CHARSET BASESET "ISO Registration Number 177//CHARSET ISO/IEC 10646-1:1993 UCS-4 with
implementation level 3//ESC 2/5 2/15 4/6"
DESCSET 0 9 UNUSED  9 2 9  11 2 UNUSED  13 1 13  14 18 UNUSED  32 95 32  127 33 UNUSED
  160 55136 160  55296 2048 UNUSED  57344 1056768 57344
CAPACITY SGMLREF TOTALCAP 9999999 ENTCAP 9999999 ENTCHCAP 9999999 IDCAP 9999999 IDREFCAP 9999999
  ELEMCAP 9999999 GRPCAP 9999999 ATTCAP 9999999 AVGRPCAP 9999999
SCOPE"""
#: st32 does not enforce Annex A's quantities.
_QUANTITIES = "NAMELEN 64 TAGLVL 200 GRPCNT 256 GRPGTCNT 400 ATTCNT 100 LITLEN 4096"
_ENVIRONMENT = {"SP_CHARSET_FIXED": "YES", "SP_ENCODING": "utf-8", "SGML_CATALOG_FILES": ""}
_DOCTYPE = re.compile(r"(?s)<!DOCTYPE[^\[>]*(?:\[(.*?)\])?>\s*")


def osx(source: str, batch: bool = False) -> subprocess.CompletedProcess[bytes]:
    """OpenSP's reading of a document: XML on ``stdout``, and messages that name ``document.sgm``.

    A batch is many documents without a DOCTYPE, which come back inside one BATCH element.
    """
    doctype = _DOCTYPE.match(source)
    is_grant = bool(doctype and "USPTO" in doctype[0])
    dtd = (USPTO if is_grant else WIPO).document_type.dtd
    declaration = dtd.with_name("uspto.dcl" if is_grant else "st32.dcl").read_text()
    declaration = re.sub(r"(?s)\bCHARSET\s.*?\bSCOPE", _UNICODE, declaration, count=1)
    declaration = declaration.replace("LITLEN 500  ATTCNT 50", _QUANTITIES)
    subset = (doctype and doctype[1]) or ""
    prolog = (
        f'<!DOCTYPE {"BATCH" if batch else "PATDOC"} SYSTEM "{dtd}" [{subset}\n'
        f"<!ELEMENT BATCH - - (PATDOC+)>\n{_character_entities(source)}]>"
    )
    instance = source[doctype.end() :] if doctype else source
    files = {
        "declaration": declaration,
        "prolog": prolog,
        "document.sgm": f"<BATCH>{instance}</BATCH>" if batch else instance,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, text in files.items():
            Path(folder, name).write_text(text, "utf-8")
        command = ["osx", "-E0", "-xno-nl-in-tag", "-xempty", "-butf-8", *files]
        environment = os.environ | _ENVIRONMENT
        return subprocess.run(command, cwd=folder, env=environment, capture_output=True, timeout=60)


def _character_entities(source: str) -> str:
    """Declarations for the characters that the source names, since our DTDs have none."""
    names = sorted(set(re.findall(r"&([A-Za-z][A-Za-z0-9.-]*)", source)))
    return "".join(
        f'<!ENTITY {name} CDATA "{"".join(f"&#{ord(each)};" for each in text)}">\n'
        for name in names
        if (text := entities.character(name))
    )
