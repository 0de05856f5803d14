"""Write seven problem sets, with their solutions, as an nbgrader course."""

import argparse
from pathlib import Path

from .arguments import whole_number


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", type=Path, metavar="FOLDER", help="where to write; no file in it is written over"
    )
    parser.add_argument(
        "--seed",
        type=whole_number(0),
        required=True,
        metavar="N",
        help="chooses the calibrations, and so the answers",
    )


def run(options: argparse.Namespace) -> None:
    from ..problem_sets.folder import write_course

    folder = options.folder.expanduser().resolve()
    written, kept = write_course(folder, options.seed)
    print(f"The problem sets are in {folder} (files written now: {len(written)}).")
    for name in kept:
        print(f"Kept your {name}, which differs from this seed's. Rename it to get a fresh copy.")
    print("source/ holds the solutions. For the students' copy of a set, run in that folder:")
    print("    nbgrader generate_assignment ps1")
