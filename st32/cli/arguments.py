"""Defines what the commands' parsers share: the form of their help, and common arguments."""

import argparse
import glob
import os
from argparse import ArgumentTypeError, Namespace
from pathlib import Path
from typing import Any, NoReturn, Protocol

from st32.diagnostics import UsageError
from st32.files import charsets
from st32.files.names import natural_key

_WIDTH = 80


class _HelpFormatter(argparse.HelpFormatter):
    """Wraps help between words only, and leaves paragraph breaks and indented lines alone."""

    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=26, width=_WIDTH)

    def _split_lines(self, text: str, width: int) -> list[str]:
        import textwrap  # Late: only help needs it.

        words = " ".join(text.split())
        return textwrap.wrap(words, width, break_long_words=False, break_on_hyphens=False)

    def _fill_text(self, text: str, width: int, indent: str) -> str:
        return "\n\n".join(
            paragraph if "\n  " in paragraph else "\n".join(self._split_lines(paragraph, width))
            for paragraph in text.split("\n\n")
        )


class CommandParser(argparse.ArgumentParser):
    """Parses one command's arguments, and raises ``UsageError`` instead of exiting.

    ``help`` describes the command, and ends with a paragraph that begins "Example: ".
    """

    def __init__(self, name: str, help: str | None) -> None:
        description, _, example = (help or "").strip().partition("\n\nExample: ")
        super().__init__(
            prog=name,
            description=description,
            epilog="\n  ".join(["example:", *example.splitlines()]),
            formatter_class=_HelpFormatter,
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        raise UsageError(message.removeprefix("argument "))


class Command(Protocol):
    """The two functions that the module of each command has."""

    def declare(self, parser: CommandParser) -> None:
        """Add the command's arguments to its parser."""

    def run(self, arguments: Namespace) -> int:
        """Do the command's job, and return the exit status."""


def existing_file(text: str) -> Path:
    """Convert an argument that must name a file to its absolute path."""
    if not Path(text).is_file():
        raise ArgumentTypeError(f"{text} is not a file")
    return Path(text).resolve()


def existing_folder(text: str) -> Path:
    """Convert an argument that must name a folder to its absolute path."""
    if not Path(text).is_dir():
        raise ArgumentTypeError(f"{text} is not a folder")
    return Path(text).resolve()


def count(text: str) -> int:
    """Convert an argument that must be a whole number from 1 up."""
    if not text.isdecimal() or not int(text):
        raise ArgumentTypeError(f"{text} is not a number from 1 up")
    return int(text)


def _codec(name: str) -> str:
    if not (codec := charsets.codec(name)):
        raise ArgumentTypeError(f"{name} is not a text encoding")
    return codec


class _ExpandWildcards(argparse.Action):
    """Expands ``*`` and ``?``, which Windows' shells do not. A name that exists is no pattern."""

    def __call__(
        self, parser: object, namespace: Namespace, values: Any, option_string: object = None
    ) -> None:
        paths: list[Path] = []
        for name in values:
            is_pattern = ("*" in name or "?" in name) and not os.path.lexists(name)
            pattern = name.replace("[", "[[]")  # Brackets are ordinary in names.
            matches = glob.glob(pattern, recursive=True) if is_pattern else []  # noqa: PTH207
            paths += map(Path, sorted(matches, key=natural_key) or [name])
        setattr(namespace, self.dest, paths)


def add_inputs(
    parser: CommandParser, help: str = "Texts, volumes, folders or archives; - is standard input."
) -> None:
    parser.add_argument("inputs", nargs="+", action=_ExpandWildcards, metavar="INPUT", help=help)


def add_output(parser: CommandParser, metavar: str, help: str, required: bool = False) -> None:
    parser.add_argument("-o", "--output", type=Path, metavar=metavar, required=required, help=help)


def add_encoding(parser: CommandParser) -> None:
    help = "The text's encoding, instead of a guess."
    parser.add_argument("--encoding", type=_codec, metavar="CODEC", help=help)


def add_images(parser: CommandParser) -> None:
    help = "A further folder of image files."
    parser.add_argument("--images", type=existing_folder, metavar="DIR", help=help)


def add_messages(parser: CommandParser) -> None:
    """Add ``--quiet`` and ``--log``, which ``Console`` reads."""
    parser.add_argument("-q", "--quiet", action="store_true", help="Report failures only.")
    parser.add_argument(
        "--log", type=Path, metavar="FILE", help="Add every diagnostic to this file."
    )


def add_extensions(parser: CommandParser) -> None:
    """Add ``--plugin`` and ``--config``."""
    add = parser.add_argument
    add(
        "--plugin",
        dest="plugins",
        action="append",
        default=[],
        metavar="MODULE",
        help="An office's own rules, tags and templates. May be repeated.",
    )
    add("--config", type=existing_file, metavar="FILE", help="Take options from this TOML file.")


def add_cores(parser: CommandParser) -> None:
    """Add ``--jobs`` and ``--scheduler``."""
    add = parser.add_argument
    add("-j", "--jobs", type=count, metavar="N", help="Processes; by default, all cores.")
    add("--scheduler", metavar="ADDRESS", help="Work on this Dask cluster.")


def add_receipt(parser: CommandParser) -> None:
    help = "List each input, document and file written, with checksums, as JSON Lines."
    parser.add_argument("--receipt", type=Path, metavar="FILE", help=help)


def add_ocr(parser: CommandParser) -> None:
    add = parser.add_argument
    add("--ocr", action="store_true", help="Read facsimiles and TIFF files with Tesseract.")
    add("--ocr-language", metavar="CODE", help="Their language, such as de, or several: de,fr.")


def add_reading(parser: CommandParser) -> None:
    """Add the options of every command that reads documents, for ``Console.options``."""
    add = parser.add_argument
    add_encoding(parser)
    add("--dtd", type=existing_file, metavar="FILE", help="An office's own or supplementary DTD.")
    add("--catalog", type=existing_file, metavar="FILE", help="An SGML Open catalog.")
    add_images(parser)
    add("--strict", action="store_true", help="Repair nothing: a document with an error fails.")
    add("--audit", action="store_true", help="Confirm that no text is lost on the way.")
    add_receipt(parser)
    add_extensions(parser)
    add_cores(parser)
    add_messages(parser)
