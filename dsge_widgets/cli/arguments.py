"""Arguments that several commands take."""

import argparse
import math
from collections.abc import Callable


def add_server_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--port",
        type=whole_number(0, 65535),
        metavar="N",
        help="the port to listen on (default: the usual one, or the next that is free)",
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def whole_number(least: int, most: float = math.inf) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            limits = f"of {least} or more" if most == math.inf else f"from {least} to {most}"
            raise argparse.ArgumentTypeError(f"`{text}` is not a whole number {limits}")
        return int(text)

    return convert
