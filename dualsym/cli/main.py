"""Dispatch to a command, and turn errors into one line and an exit status."""

import argparse
import errno
import io
import os
import pkgutil
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any, TextIO

from dualsym import __version__
from dualsym.cli import commands
from dualsym.errors import DualError

BAD_INPUT = 2
INTERRUPTED = 130
BROKEN_PIPE = 141

_NO_MEMORY = "out of memory; free some, or give a smaller problem"
# How the loader and Python say that the address space is used up.
_NO_MEMORY_SIGNS = ("failed to map segment", "allocate memory", "can't start new thread")


class _Parser(argparse.ArgumentParser):
    def _print_message(self, message: str, file: Any = None) -> None:
        """argparse would hide a failure to write the help."""
        (file or sys.stderr).write(message)


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="dualsym",
        description="Compute with dual matrices, and verify statements about them.",
        epilog="Exit status: 0 all as expected, 1 not, 2 bad input, or no memory or room to write.",
    )
    parser.add_argument("--version", action="version", version=f"dualsym {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(commands.__path__):
        command = import_module(f"{commands.__name__}.{found.name}")
        summary = (command.__doc__ or "").partition("\n")[0]
        subparser = subparsers.add_parser(found.name, help=summary, description=command.__doc__)
        command.add_arguments(subparser)
        subparser.set_defaults(run=command.run)
    return parser


def _drop_unwritten(stream: TextIO) -> None:
    """Python flushes again at exit, and would report the same failure with another status."""
    try:
        stream.flush()
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _system_fault(error: Exception) -> str | None:
    """What the machine refused, and None for a fault of the program."""
    lacks_memory = isinstance(error, MemoryError) or getattr(error, "errno", 0) == errno.ENOMEM
    if lacks_memory or any(sign in str(error) for sign in _NO_MEMORY_SIGNS):
        return _NO_MEMORY
    if isinstance(error, OSError):
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            return f"cannot write the output: {error.strerror}; make room, or write elsewhere"
        return f"{error.filename or 'input or output failed'}: {error.strerror or error}"
    return None


def _run(argv: Sequence[str] | None) -> int:
    if sys.stdout is None:
        raise BrokenPipeError
    # A terminal with a legacy code page cannot show ε; that must not cost the user the verdict.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        arguments = build_parser().parse_args(argv)
    except SystemExit:
        sys.stdout.flush()
        raise
    status: int = arguments.run(arguments)
    sys.stdout.flush()
    return status


def main(argv: Sequence[str] | None = None) -> int:
    try:
        return _run(argv)
    except DualError as error:
        message, status = str(error), BAD_INPUT
    except KeyboardInterrupt:
        message, status = "interrupted", INTERRUPTED
    except BrokenPipeError:  # the reader has all that it wants, as with `| head`
        message, status = "", BROKEN_PIPE
    except Exception as error:
        if (fault := _system_fault(error)) is None:
            raise
        message, status = fault, BAD_INPUT
    # Only here is the traceback gone, and with it the memory that its frames held.
    with suppress(OSError):
        if message:
            print(f"dualsym: {message}", file=sys.stderr)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        _drop_unwritten(stream)
    return status
