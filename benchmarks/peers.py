"""The peers that are Python libraries, each as a process: ``python peers.py NAME INPUT``."""

import sys
from pathlib import Path


def sgmllib3k(path: Path) -> None:
    """Tokenise, and do nothing with the tokens."""
    import sgmllib

    for document in path.read_text("cp437").split("</PATDOC>"):
        parser = sgmllib.SGMLParser()
        parser.feed(document[max(0, document.find("<PATDOC")) :])
        parser.close()


def lxml(path: Path) -> None:
    """Parse, with no DTD and with the entities left as they are."""
    from lxml import etree

    parser = etree.XMLParser(resolve_entities=False)
    for document in path.read_bytes().split(b"<?xml ")[1:]:
        etree.fromstring(b"<?xml " + document, parser)


def files(path: Path) -> None:
    """Write each document, as it is, to a file of its own, and rename that into place."""
    Path("out").mkdir()
    for number, document in enumerate(path.read_bytes().splitlines()):
        draft = Path(f"out/{number}.new")
        draft.write_bytes(document)
        draft.rename(f"out/{number}.xml")


def pillow(folder: Path) -> None:
    """Open each TIFF and save a PNG."""
    from PIL import Image

    Path("out").mkdir()
    for number, path in enumerate(folder.rglob("*.tif")):
        with Image.open(path) as image:
            image.save(f"out/{number}.png")


if __name__ == "__main__":
    peers = {"sgmllib3k": sgmllib3k, "lxml": lxml, "files": files, "pillow": pillow}
    peers[sys.argv[1]](Path(sys.argv[2]))
