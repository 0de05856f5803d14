"""Write the course as a static site, which works from disk with no network."""

import argparse
from pathlib import Path

from ..serving import CommandError
from ..serving.links import BINDER, Repository, binder_address


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="FOLDER", help="where to write; none of your files is touched"
    )
    parser.add_argument(
        "--lessons", type=Path, metavar="FOLDER", help="your own notebooks (default: the course)"
    )
    parser.add_argument(
        "--repository", metavar="REPO_URL", help="the lessons' public copy, for links to Binder"
    )
    parser.add_argument("--ref", help="a branch or tag (default: the repository's default branch)")
    parser.add_argument(
        "--binder", default=BINDER, metavar="URL", help="a BinderHub (default: %(default)s)"
    )


def run(options: argparse.Namespace) -> None:
    from ..export.site import export

    if options.ref and not options.repository:
        raise CommandError("--ref names a branch or tag, so it needs --repository.")
    repository = Repository.parse(options.repository, options.ref) if options.repository else None
    export(options.folder, options.lessons, repository, binder_address(options.binder))
