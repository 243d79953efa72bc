"""Makes an argument parser from a command's signature and docstring.

A parameter is annotated with its type and an ``Option``. This is argparse underneath, since
importing a larger framework would take longer than converting a small document does.
"""

import argparse
import inspect
from collections.abc import Callable, Iterable
from enum import Enum
from pathlib import Path
from types import UnionType
from typing import Any, NamedTuple, NoReturn, get_args, get_origin

_WIDTH = 100


class UsageError(argparse.ArgumentTypeError):
    """The command line is at fault. The message says how."""


class Option(NamedTuple):
    help: str
    metavar: str | None = None
    #: Its spellings, if not just ``--name``.
    flags: tuple[str, ...] = ()
    #: Checks and converts the text given, if the parameter's type is not enough.
    convert: Callable[[str], object] | None = None
    is_positional: bool = False


def positional(help: str, metavar: str) -> Option:
    return Option(help, metavar, is_positional=True)


def output_option(help: str, metavar: str) -> Option:
    return Option(help, metavar, ("-o", "--output"))


def existing_file(text: str) -> Path:
    if not Path(text).is_file():
        raise UsageError(f"{text} is not a file")
    return Path(text).resolve()


def existing_folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise UsageError(f"{text} is not a folder")
    return Path(text).resolve()


def count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise UsageError(f"{text} is not a number from 1 up")
    return int(text)


class CommandParser(argparse.ArgumentParser):
    def __init__(self, name: str, usage: str, docstring: str | None) -> None:
        description, _, example = inspect.cleandoc(docstring or "").partition("\n\nExample: ")
        super().__init__(
            prog=name,
            usage=f"{name} {usage}",
            description=description,
            epilog="\n  ".join(["example:", *example.splitlines()]),
            formatter_class=lambda prog: argparse.RawDescriptionHelpFormatter(prog, 2, 28, _WIDTH),
            allow_abbrev=False,
        )

    def error(self, message: str) -> NoReturn:
        raise UsageError(message.removeprefix("argument "))


def parser_for(
    name: str, docstring: str | None, parameters: Iterable[inspect.Parameter]
) -> CommandParser:
    specified = [_specification(parameter) for parameter in parameters]
    usage = [
        _usage(flags, given)
        for flags, given in specified
        if given.get("required") or not flags[0].startswith("-")
    ]
    has_options = len(usage) < len(specified)
    parser = CommandParser(name, " ".join([*usage, *["[options]"] * has_options]), docstring)
    for flags, given in specified:
        parser.add_argument(*flags, **given)
    return parser


def _usage(flags: tuple[str, ...], given: dict[str, Any]) -> str:
    shown: str = given["metavar"]
    if flags[0].startswith("-"):
        return f"{flags[0]} {shown}"
    return {"+": f"{shown}...", "?": f"[{shown}]"}.get(given.get("nargs", ""), shown)


def _specification(parameter: inspect.Parameter) -> tuple[tuple[str, ...], dict[str, Any]]:
    """What ``add_argument`` is to be called with."""
    kind, option = get_args(parameter.annotation)
    kind = get_args(kind)[0] if get_origin(kind) is UnionType else kind
    is_list, is_required = get_origin(kind) is list, parameter.default is parameter.empty
    kind = get_args(kind)[0] if is_list else kind
    given: dict[str, Any] = {"help": option.help}
    if not is_required:
        given["default"] = parameter.default
    if kind is bool:
        given["action"] = argparse.BooleanOptionalAction if parameter.default else "store_true"
    elif issubclass(kind, Enum):
        given |= {"type": _choice(kind), "metavar": "|".join(member.value for member in kind)}
    else:
        given |= {"type": option.convert or kind, "metavar": option.metavar}
    if option.is_positional:
        nargs = {"nargs": "+"} if is_list else {} if is_required else {"nargs": "?"}
        return (parameter.name,), given | nargs
    given |= {"dest": parameter.name, "required": is_required}
    if is_list:
        given["action"] = "append"
    return option.flags or (f"--{parameter.name}",), given


def _choice(kind: type[Enum]) -> Callable[[str], Enum]:
    def convert(text: str) -> Enum:
        members = {member.value: member for member in kind}
        if text not in members:
            raise UsageError(f"{text} is not one of {', '.join(members)}")
        return members[text]

    return convert
