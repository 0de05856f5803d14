"""The `dsge-widgets` command.

Each subcommand is a module of this package, named in `COMMANDS`. Its docstring is its summary,
`add_options(parser)` declares its arguments, and `run(options)` does the work. `run` imports what
it needs, so that --help is quick.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version

from ..errors import ModelError
from ..serving import CommandError
from ..serving.console import never_fail_to_print

COMMANDS = (
    "serve",
    "lab",
    "solve",
    "export",
    "problem-sets",
    "links",
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0, or 1 after an error that the user can mend."""
    never_fail_to_print()
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
        sys.stdout.flush()
    except (ModelError, CommandError) as error:
        print(error, file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        # The reader, such as `head`, has had enough. Keep Python's last flush quiet too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dsge-widgets", description="Live charts and lessons on risk in DSGE models."
    )
    parser.add_argument("--version", action="version", version=version("dsge-widgets"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        module = import_module(f".{name.replace('-', '_')}", __name__)
        summary = module.__doc__
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        command.set_defaults(run=module.run)
        module.add_options(command)
    return parser
