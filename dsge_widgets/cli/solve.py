"""Print a model's steady states, rule and moments."""

import argparse
from fractions import Fraction

from . import model_file
from .arguments import whole_number

METHODS = ("perturbation", "lognormal", "conditionally_linear", "global", "exact")


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a .mod file or a built-in model")
    parser.add_argument(
        "--order",
        type=whole_number(1),
        metavar="K",
        help="the order of approximation (default: the file's, or 2)",
    )
    parser.add_argument(
        "--method", choices=METHODS, default=METHODS[0], help="(default: %(default)s)"
    )
    parser.add_argument(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="change a parameter; may be repeated",
    )
    parser.add_argument(
        "--accuracy",
        action="store_true",
        help="also set the solution beside the best benchmark, and say what is reliable",
    )
    model_file.add_options(parser)


def run(options: argparse.Namespace) -> None:
    from ..serving.report import report

    printer = model_file.WarningPrinter()
    with printer.listening():
        model = model_file.load(options.model, options).calibrate(dict(options.set))
        solution = model.solve(order=options.order, method=options.method)
        for section in report(solution, accuracy=options.accuracy):
            printer.print(*model.warnings)
            print(section, flush=True)


def _setting(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name.strip(), float(Fraction(value) if "/" in value else value)
    except (ValueError, ArithmeticError):
        message = f"`{text}` is not of the form NAME=NUMBER, such as gamma=10 or alpha=1/3"
        raise argparse.ArgumentTypeError(message) from None
