"""The arguments and options that commands share."""

from pathlib import Path
from typing import Annotated

from st32.batch.runner import Parallelism
from st32.cli.arguments import Option, UsageError, count, existing_file, existing_folder, positional
from st32.cli.session import Session
from st32.files import charsets
from st32.settings import Settings


def _codec(name: str) -> str:
    if not (codec := charsets.codec(name)):
        raise UsageError(f"{name} is not a text encoding")
    return codec


Inputs = Annotated[
    list[Path], positional("Texts, volumes, folders or archives; - is standard input.", "INPUT")
]
Encoding = Annotated[
    str | None, Option("The text's encoding, instead of a guess.", "CODEC", convert=_codec)
]
Images = Annotated[
    Path | None, Option("A further folder of image files.", "DIR", convert=existing_folder)
]
Quiet = Annotated[bool, Option("Report failures only.", flags=("-q", "--quiet"))]


def open_session(
    inputs: Inputs,
    encoding: Encoding = None,
    dtd: Annotated[
        Path | None, Option("An office's own or supplementary DTD.", "FILE", convert=existing_file)
    ] = None,
    catalog: Annotated[
        Path | None, Option("An SGML Open catalog.", "FILE", convert=existing_file)
    ] = None,
    images: Images = None,
    strict: Annotated[bool, Option("Repair nothing: a document with an error fails.")] = False,
    audit: Annotated[bool, Option("Have a second reader confirm that no text is lost.")] = False,
    jobs: Annotated[
        int | None, Option("Processes; by default, all cores.", "N", ("-j", "--jobs"), count)
    ] = None,
    scheduler: Annotated[str | None, Option("Work on this Dask cluster.", "ADDRESS")] = None,
    quiet: Quiet = False,
) -> Session:
    """Its parameters are those of every command that reads documents."""
    settings = Settings(encoding, dtd, catalog, images, strict, audit)
    return Session(inputs, settings, Parallelism(jobs, scheduler), quiet)
