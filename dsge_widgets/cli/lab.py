"""Copy the lessons to a folder and open them in JupyterLab."""

import argparse
from pathlib import Path

from .arguments import add_server_options


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default="dsge-lessons",
        metavar="FOLDER",
        help="where your copy is kept; no file in it is written over (default: %(default)s)",
    )
    add_server_options(parser)
    parser.add_argument("--for-hub", action="store_true", help="run as a JupyterHub user's server")


def run(options: argparse.Namespace) -> None:
    from ..serving.lab import open_for_hub, open_lab

    if options.for_hub:
        open_for_hub(options.folder)
    else:
        open_lab(options.folder, port=options.port, open_browser=not options.no_browser)
