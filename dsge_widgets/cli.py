"""The `dsge-widgets` command. Each subcommand imports what it needs, so that --help is quick."""

import argparse
import json
import math
import os
import re
import sys
import warnings
from collections.abc import Callable, Sequence
from fractions import Fraction
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from .errors import ModelError, ModelWarning
from .serving import CommandError
from .serving.console import never_fail_to_print
from .serving.course import lessons_folder
from .serving.links import BINDER, Repository, link_table

if TYPE_CHECKING:
    from . import Model

METHODS = ("perturbation", "lognormal", "conditionally_linear", "global", "exact")
MAX_VISITORS = 40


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


def _lab(options: argparse.Namespace) -> None:
    from .serving.lab import open_for_hub, open_lab

    if options.for_hub:
        open_for_hub(options.folder)
    else:
        open_lab(options.folder, port=options.port, open_browser=not options.no_browser)


def _solve(options: argparse.Namespace) -> None:
    from .serving.report import report

    model = _load(options.model, options).calibrate(dict(options.set))
    for section in report(model.solve(order=options.order, method=options.method)):
        print(section, flush=True)


def _links(options: argparse.Namespace) -> None:
    repository = Repository.parse(options.repository, options.ref)
    print(link_table(repository, options.hub, options.binder))


def _load(source: str, options: argparse.Namespace) -> "Model":
    """Read a model, and print its warnings once, as plain lines."""
    from . import load

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ModelWarning)
        model = load(source, defines=dict(options.define))
    for line in model.warnings:
        print(f"Warning: {line}", file=sys.stderr)
    if options.passed_over:
        print("Passed over:", *model.passed_over or ["nothing"], sep="\n  ", end="\n\n")
    elif model.passed_over and Path(source).is_file():
        print("Parts of the file were passed over; --passed-over lists them.", file=sys.stderr)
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
    _add_file_options(serve)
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

    lab = command("lab", _lab, "Copy the lessons to a folder and open them in JupyterLab.")
    lab.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default="dsge-lessons",
        metavar="FOLDER",
        help="where your copy is kept; no file in it is written over (default: %(default)s)",
    )
    _add_server_options(lab)
    lab.add_argument("--for-hub", action="store_true", help="run as a JupyterHub user's server")

    solve = command("solve", _solve, "Print a model's steady states, rule and moments.")
    solve.add_argument("model", metavar="MODEL", help="a .mod file or a built-in model")
    solve.add_argument(
        "--order",
        type=_whole_number(1),
        metavar="K",
        help="the order of approximation (default: the file's, or 2)",
    )
    solve.add_argument(
        "--method", choices=METHODS, default=METHODS[0], help="(default: %(default)s)"
    )
    solve.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a parameter; may be repeated",
    )
    _add_file_options(solve)

    links = command("links", _links, "Print Binder and nbgitpuller links for each lesson.")
    links.add_argument("repository", metavar="REPO_URL", help="your public copy of this project")
    links.add_argument("--ref", help="a branch or tag (default: the repository's default branch)")
    links.add_argument("--hub", metavar="URL", help="the JupyterHub for the nbgitpuller links")
    links.add_argument(
        "--binder", default=BINDER, metavar="URL", help="a BinderHub (default: %(default)s)"
    )
    return parser


def _add_file_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "-D",
        "--define",
        type=_definition,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="define a macro variable; may be repeated",
    )
    command.add_argument(
        "--passed-over", action="store_true", help="list the parts of the file that were not used"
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


def _setting(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(Fraction(value) if "/" in value else value)
    except (ValueError, ArithmeticError):
        message = f"`{text}` is not of the form NAME=NUMBER, such as gamma=10 or alpha=1/3"
        raise argparse.ArgumentTypeError(message) from None


def _definition(text: str) -> tuple[str, object]:
    """A macro variable. With no value it is true, and a single word needs no quotes."""
    name, equals, value = (part.strip() for part in text.partition("="))
    try:
        return name, json.loads(value) if equals else True
    except ValueError:
        pass
    if span := re.fullmatch(r"(-?\d{1,4}):(-?\d{1,4})", value):
        return name, list(range(int(span[1]), int(span[2]) + 1))
    if re.fullmatch(r"[-+]?(\d+\.?|\.\d)\d*(e[-+]?\d+)?", value, re.IGNORECASE):
        return name, float(value)
    if re.fullmatch(r"\w[\w.-]*", value):
        return name, value
    raise argparse.ArgumentTypeError(
        f"the value in `{text}` is not a number, true or false, a word, a range such as 1:3, "
        'a "string" or an array such as ["a","b"]'
    )
