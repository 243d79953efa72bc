"""The ``st32`` command. No other part of the package prints or exits.

Each sub-command is a module with two functions: ``declare`` adds its arguments to a parser, and
``run`` calls the public function of the job and returns the exit status. The module's docstring is
its help. ``arguments`` has what the parsers share, and ``console`` writes to standard error.
"""

import gc
import io
import os
import signal
import sys
from importlib import import_module
from typing import NoReturn

from st32.cli.arguments import Command, CommandParser
from st32.diagnostics import Error, UsageError
from st32.version import VERSION

#: The modules of the commands, in the order in which the help lists them.
COMMANDS = (
    "publish",
    "rebuild",
    "withdraw",
    "serve",
    "xml",
    "validate",
    "explain",
    "inventory",
    "feed",
    "index",
    "search",
    "inspect",
    "unpack",
    "pack",
)
_INTERRUPTED, _PIPE_CLOSED = 130, 141
_OVERVIEW = """\
Read patents in WIPO ST.32 SGML, and the ST.35 and ST.33 volumes that carry
them.

commands:
{}

Example: st32 publish week19.aws -o site
st32 publish --help"""


def main() -> NoReturn:
    """Run the command that ``sys.argv`` names, and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    _tune_memory()
    status = _status(sys.argv[1:])
    gc.freeze()  # No cycles need be looked for as the process ends.
    sys.exit(status)


def _tune_memory() -> None:
    gc.set_threshold(100_000)  # A run makes few cycles, and looking for them is slow.
    # glibc keeps freed memory up to twice the largest block so far (mallopt(3)). Without this one,
    # which is never touched, each parcel's pages go back to the system and are faulted in again.
    bytes(8 * 2**20)


def _status(arguments: list[str]) -> int:
    """Run the command and return its exit status. An expected error becomes one line."""
    name = arguments[0] if arguments and arguments[0] in COMMANDS else ""
    program = f"st32 {name}".strip()
    try:
        try:
            return _run(name, arguments[1:]) if name else _overview(arguments)
        finally:
            sys.stdout.flush()
    except UsageError as error:
        return _fail(f"{program}: {error}; see '{program} --help'", 2)
    except Error as error:
        return _fail(str(error) if error.diagnostic.source else f"st32: {error}", 2)
    except KeyboardInterrupt:
        return _fail("st32: interrupted", _INTERRUPTED)
    except BrokenPipeError:
        _abandon_output()
        return _PIPE_CLOSED
    except OSError as error:
        if error.filename is None:
            _abandon_output()
        reason = (error.strerror or str(error)).lower()
        return _fail(f"{error.filename or 'st32'}: error[output-unwritable]: {reason}", 2)


def _command(name: str) -> Command:
    """Import the module of one command. The others are not loaded, so that it starts quickly."""
    return import_module(f"st32.cli.{name}")


def _run(name: str, arguments: list[str]) -> int:
    command = _command(name)
    parser = CommandParser(f"st32 {name}", command.__doc__)
    command.declare(parser)
    return command.run(parser.parse_intermixed_args(arguments))


def _overview(arguments: list[str]) -> int:
    """Answer a call that names no command, with the version or with the list of commands."""
    if arguments == ["--version"]:
        print(f"st32 {VERSION}")
        return 0
    if arguments and arguments[0] not in ("-h", "--help"):
        raise UsageError(f"{arguments[0]} is not a command")
    from textwrap import fill  # Late: only help needs it.

    summaries = ((name, (_command(name).__doc__ or "").splitlines()[0]) for name in COMMANDS)
    listed = "\n".join(
        fill(f"  {name:<10}{summary}", 80, subsequent_indent=" " * 12)
        for name, summary in summaries
    )
    parser = CommandParser("st32", _OVERVIEW.format(listed))
    parser.usage = "st32 COMMAND ..."
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    parser.print_help(sys.stdout if arguments else sys.stderr)
    return 0 if arguments else 2


def _fail(message: str, status: int) -> int:
    print(message, file=sys.stderr)
    return status


def _abandon_output() -> None:
    """Send standard output nowhere, or Python would flush it again at exit and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
