"""The `polar-explorer` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from engine.toolkit import InputError, NotNormalizedError, one_of
from explorer.cli import compare, construct, serve, simulate
from explorer.cli.terminal import tell

COMMANDS = {"serve": serve, "construct": construct, "compare": compare, "simulate": simulate}
BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack Greek letters
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if words and not words[0].startswith("-"):
            words[0] = one_of("the command", words[0], COMMANDS)
        options = _parser().parse_args(words)
        COMMANDS[options.command].run(options)
        sys.stdout.flush()
    except NotNormalizedError as error:
        tell(f"polar-explorer: {error.naming('--normalize')}")
        return BAD_INPUT
    except InputError as error:
        tell(f"polar-explorer: {error}")
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # as under `| head`; Python would fail again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="polar-explorer", description="See and construct polar codes.")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, command in COMMANDS.items():
        # An abbreviation that works today could turn ambiguous when an option is added.
        command.add_options(
            commands.add_parser(
                name, help=command.__doc__, description=command.__doc__, allow_abbrev=False
            )
        )
    return parser
