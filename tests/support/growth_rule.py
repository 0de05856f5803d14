"""The growth model's rule in the notation of the lessons, for tests that redo their algebra."""

import re
from types import SimpleNamespace

import dsge_widgets as dw


def derivatives(variable="k", **parameters):
    """The derivatives up to order 3, by their subscripts: `.k`, `.ka`, and `.ss` for σσ."""
    solution = dw.load("growth").calibrate(parameters, sigma=1).solve(3)
    column = solution.rule("sgu", derivatives=True)[variable].drop("steady state")
    names = (term.replace("(-1)", "").replace("σ", "s").replace("*", "") for term in column.index)
    spelt = (re.sub(r"(\w)\^(\d)", lambda m: m[1] * int(m[2]), name) for name in names)
    return SimpleNamespace(**dict(zip(spelt, column)))
