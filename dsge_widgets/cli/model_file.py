"""The options that say how to read a model file, and what a command prints about one."""

import argparse
import json
import re
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import ModelWarning

if TYPE_CHECKING:
    from .. import Model


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-D",
        "--define",
        type=_definition,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="define a macro variable; may be repeated",
    )
    parser.add_argument(
        "--passed-over", action="store_true", help="list the parts of the file that were not used"
    )
    parser.add_argument(
        "--results",
        type=Path,
        metavar="FILE.mat",
        help="take parameters and the steady state from the results of a Dynare run",
    )


def reading(options: argparse.Namespace) -> dict[str, Any]:
    """The arguments of `dw.load` that were given, as JSON can carry them."""
    results = options.results and str(options.results.absolute())
    given = {"defines": dict(options.define), "results": results}
    return {name: value for name, value in given.items() if value}


def load(source: str, options: argparse.Namespace) -> "Model":
    """Read a model, and say what was passed over."""
    from .. import load

    model = load(source, **reading(options))
    if options.passed_over:
        print("Passed over:", *model.passed_over or ["nothing"], sep="\n  ", end="\n\n")
    elif model.passed_over and Path(source).is_file():
        print("Parts of the file were passed over; --passed-over lists them.", file=sys.stderr)
    return model


class WarningPrinter:
    """Prints each warning about a model once, as a plain line."""

    def __init__(self) -> None:
        self._printed: set[str] = set()

    def print(self, *lines: str) -> None:
        for line in lines:
            if line not in self._printed:
                self._printed.add(line)
                print(f"Warning: {line}", file=sys.stderr, flush=True)

    @contextmanager
    def listening(self) -> Iterator[None]:
        """Print a `ModelWarning` that is raised meanwhile."""
        show_other = warnings.showwarning

        def show(message: Warning | str, category: type[Warning], *place: Any) -> None:
            if issubclass(category, ModelWarning):
                self.print(str(message))
            else:
                show_other(message, category, *place)

        with warnings.catch_warnings(action="always", category=ModelWarning):
            warnings.showwarning = show  # type: ignore[assignment]
            yield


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
