"""The `dsge-widgets` command. Each subcommand imports what it needs, so that --help is quick."""

import argparse
import io
import math
import os
import sys
import warnings
from collections.abc import Callable, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import ModelError, ModelWarning
from .serving import CommandError
from .serving.course import lessons_folder

if TYPE_CHECKING:
    from . import Model

METHODS = ("perturbation", "lognormal", "conditionally_linear", "global", "exact")
MAX_VISITORS = 40


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0, or 1 after an error that the user can mend."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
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


def _serve(options: argparse.Namespace) -> None:
    from .serving import model_page
    from .serving.server import serve

    if options.source is None or Path(options.source).is_dir():
        if options.define:
            raise CommandError("-D defines a macro variable, so it needs a .mod file.")
        folder = Path(options.source or lessons_folder())
    else:
        _load(options.source, options).solve(order=1)
        model_page.choose(options.source, dict(options.define))
        folder = model_page.FOLDER
    serve(
        folder,
        host=options.host,
        port=options.port,
        places=options.max_visitors,
        open_browser=not options.no_browser,
    )


def _load(source: str, options: argparse.Namespace) -> "Model":
    """Read a model, and print its warnings once, as plain lines."""
    from . import load

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)
        model = load(source, defines=dict(options.define))
    for line in model.warnings:
        print(f"Warning: {line}", file=sys.stderr)
    return model


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="dsge-widgets", description="Live charts and lessons on risk in DSGE models."
    )
    parser.add_argument("--version", action="version", version=version("dsge-widgets"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(
        name: str, run: Callable[[argparse.Namespace], None], summary: str
    ) -> argparse.ArgumentParser:
        sub = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.set_defaults(run=run)
        return sub

    serve = command("serve", _serve, "Serve the course, or the explorer for one model.")
    serve.add_argument(
        "source",
        nargs="?",
        metavar="FILE.mod",
        help="a model file, a built-in model or a folder of notebooks (default: the course)",
    )
    _add_defines(serve)
    _add_server_options(serve)
    serve.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 lets other machines in (default: %(default)s)",
    )
    serve.add_argument(
        "--max-visitors",
        type=_whole_number(1),
        default=MAX_VISITORS,
        metavar="N",
        help="open pages past which the next visitor is asked to wait (default: %(default)s)",
    )
    return parser


def _add_defines(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "-D",
        "--define",
        type=_definition,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="define a macro variable, as Dynare's -D does; may be repeated",
    )


def _add_server_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--port",
        type=_whole_number(0, 65535),
        metavar="N",
        help="the port to listen on (default: the usual one, or the next that is free)",
    )
    command.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _whole_number(least: int, most: float = math.inf) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            limits = f"of {least} or more" if most == math.inf else f"from {least} to {most}"
            raise argparse.ArgumentTypeError(f"`{text}` is not a whole number {limits}")
        return int(text)

    return convert


def _definition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    return name, value if equals else "true"
