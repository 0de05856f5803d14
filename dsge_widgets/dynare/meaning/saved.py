"""Files that a model keeps beside it."""

import os
import re
from pathlib import Path

from ...model.expressions import number
from ..language.decoding import opened
from ..language.statements import Statement
from .values import Values


def steady_state_file(path: Path | None) -> str:
    """The name of the MATLAB file that Dynare would take the steady state from, if there is one."""
    name = f"{path.stem}_steadystate.m" if path else ""
    return name if path and os.path.exists(path.with_name(name)) else ""


def load_saved(statement: Statement, values: Values) -> None:
    """`load_params_and_steady_state`: a name and a number on each line of a text file."""
    span = statement.span
    if values.path is None:
        raise span.error(
            "`load_params_and_steady_state` is not available for text that was typed or uploaded. "
            "Paste the values into the model."
        )
    file = opened(values.path.parent / statement.options.text.strip("'\""), span.place)
    values.budget.spend(len(file.text) // 10, span.place)
    for name, text in re.findall(r"^[ \t]*(\w+)[ \t]+(\S+)", file.text, re.M):
        try:
            value = values.doubt or number(float(text))
        except ValueError:
            raise span.error(f"The value of `{name}` in {file.name} is not a number.") from None
        if values.names.kind(name) == "parameters":
            values.set_parameter(name, span, value)
        elif name in values.names:
            values.set_level(name, span, value)
    values.solved = None
