"""Files that a model keeps beside it."""

import os
import re
from pathlib import Path

from ...errors import LimitError, ModelError
from ...model.expressions import number
from ..language.decoding import opened
from ..language.source import Span
from ..language.statements import Statement
from ..matfile import MatFile
from . import matrices
from .values import Unknown, Value, Values, is_beside

_LOAD = re.compile(
    r"load(?:\s+(?P<words>[^(=].*)|\s*\((?P<quoted>(?:\s*(?:'[^']*'|\"[^\"]*\")\s*,?)++)\))"
)


def steady_state_file(path: Path | None) -> str:
    """The name of the MATLAB file that Dynare would take the steady state from, if there is one."""
    name = f"{path.stem}_steadystate.m" if path else ""
    return name if is_beside(path, name) else ""


def results_advice(values: Values) -> str:
    """How to get the values that only MATLAB can compute."""
    if values.results:
        return f"There is no value for it in {values.results.name} either."
    stem = values.path.stem if values.path else "NAME"
    usual = f"{stem}/Output/{stem}_results.mat"
    for name in (usual, f"{stem}_results.mat") if values.path else ():
        if values.path and os.path.isfile(path := values.path.parent / name):
            return (
                f"Dynare's results lie beside the model: take the values from them with "
                f"`dw.load(..., results={path.as_posix()!r})`, or `--results` on the command line."
            )
    return (
        f"If the file runs in Dynare, take the values from the {usual} that it leaves: with "
        "`dw.load(..., results=...)`, with `--results`, or upload it in the editor."
    )


def load_variables(command: Span, values: Values, prefix: str = "") -> bool:
    """MATLAB's `load` of a .mat file beside the model. False if it is not one that can be read."""
    match = _LOAD.fullmatch(command.text)
    if match is None or values.path is None:
        return False
    pairs = re.findall(r"'([^']*)'|\"([^\"]*)\"|([^\s,]+)", match["words"] or match["quoted"])
    name, *wanted = [word for word in map("".join, pairs) if word != "-mat"] or [""]
    path = values.path.parent / (name if os.path.splitext(name)[1] else f"{name}.mat")
    if not (os.path.isfile(path) and all(word.isidentifier() for word in wanted)):
        return False
    values.budget.spend(1000 + os.path.getsize(path) // 1000, command.place)
    try:
        file = MatFile.open(path, command.place)
        waiting = [name for name in file.variables if name in wanted or not wanted]
        while waiting:
            values.budget.spend(10, command.place)
            key = waiting.pop()
            waiting += [f"{key}.{field}" for field in file.fields(key) if key.count(".") < 3]
            values.workspace[prefix + key] = values.doubt or _stored(file, key, command, values)
    except LimitError:
        raise
    except ModelError as error:
        values.warn_unless_run(command, error.message)
        return False
    return True


def _stored(file: MatFile, key: str, command: Span, values: Values) -> Value | Unknown:
    entry = file.get(key, matrices.MOST_ELEMENTS)
    if isinstance(entry, list) and len(entry) == 1:
        return entry[0]
    if entry is None or isinstance(entry, list):
        return Unknown(f"`{key}` in {file.name} needs MATLAB.", command.place)
    values.budget.spend(entry.size // 10, command.place)
    return matrices.of_numbers(entry)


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
