"""Serve the course, or the explorer for one model."""

import argparse
import re
import sys
from pathlib import Path

from ..serving import CommandError
from ..serving.course import lessons_folder
from . import model_file
from .arguments import add_server_options, whole_number

MAX_VISITORS = 40


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        nargs="?",
        metavar="FILE.mod",
        help="a model file, a built-in model or a folder of notebooks (default: the course)",
    )
    model_file.add_options(parser)
    add_server_options(parser)
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; 0.0.0.0 lets other machines in (default: %(default)s)",
    )
    parser.add_argument(
        "--max-visitors",
        type=whole_number(1),
        default=MAX_VISITORS,
        metavar="N",
        help="open pages past which the next visitor is asked to wait (default: %(default)s)",
    )
    parser.add_argument(
        "--frame-origin",
        type=_origin,
        action="append",
        default=[],
        metavar="ORIGIN",
        help="a site that may show the pages in a frame, such as https://courses.example.edu; "
        "may be repeated (default: none)",
    )
    parser.add_argument(
        "--no-fork",
        action="store_true",
        help="start each page's Python afresh, which is slower and takes more memory",
    )


def run(options: argparse.Namespace) -> None:
    # jsonschema would spend most of the server's start on this optional grammar for addresses.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    from ..serving.server import serve

    if options.source is None or Path(options.source).is_dir():
        if options.define:
            raise CommandError("-D defines a macro variable, so it needs a .mod file.")
        if options.results:
            raise CommandError("--results gives the values of one model, so it needs a .mod file.")
        folder = Path(options.source or lessons_folder())
    else:
        folder = _model_page(options)
    serve(
        folder,
        host=options.host,
        port=options.port,
        places=options.max_visitors,
        open_browser=not options.no_browser,
        fork=not options.no_fork,
        frame_origins=options.frame_origin,
    )


def _model_page(options: argparse.Namespace) -> Path:
    """The folder of the explorer for this model, once it is seen to solve."""
    from ..serving import model_page

    printer = model_file.WarningPrinter()
    with printer.listening():
        model = model_file.load(options.source, options)
        model_page.check_size(model)
        model.solve(order=1)
        printer.print(*model.warnings)
    model_page.choose(options.source, model_file.reading(options))
    return model_page.FOLDER


def _origin(text: str) -> str:
    host = r"(\*\.)?[a-z\d-]+(\.[a-z\d-]+)*"
    if not re.fullmatch(rf"https?://{host}(:\d{{1,5}})?/?", text, re.IGNORECASE | re.ASCII):
        raise argparse.ArgumentTypeError(
            f"`{text}` is not an origin such as https://courses.example.edu, with no path"
        )
    return text.removesuffix("/")
