"""Print Binder and nbgitpuller links for each lesson."""

import argparse

from ..serving.links import BINDER, Repository, link_table


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("repository", metavar="REPO_URL", help="your public copy of this project")
    parser.add_argument("--ref", help="a branch or tag (default: the repository's default branch)")
    parser.add_argument("--hub", metavar="URL", help="the JupyterHub for the nbgitpuller links")
    parser.add_argument(
        "--binder", default=BINDER, metavar="URL", help="a BinderHub (default: %(default)s)"
    )


def run(options: argparse.Namespace) -> None:
    repository = Repository.parse(options.repository, options.ref)
    print(link_table(repository, options.hub, options.binder))
