"""The values that a Dynare run leaves in `NAME_results.mat`."""

import io
import math
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import ArgumentError, ModelError
from .matfile import MatFile

ResultsSource = str | os.PathLike[str] | bytes

_NAMES = ("param_names", "endo_names", "exo_names", "exo_det_names")
_USED = {
    "M_": (*_NAMES, "params", "orig_endo_nbr", "Sigma_e"),
    "oo_": ("steady_state", "exo_steady_state", "exo_det_steady_state"),
    "oo_.dr": ("ys",),
    "options_": ("logged_steady_state", "steadystate_flag"),
    "options_.steadystate": ("nocheck",),
}
_UNNAMED = "The results file"


@dataclass(frozen=True, eq=False)
class Results:
    """`name` is for the middle of a sentence. A parameter that the run left unset is absent."""

    name: str
    parameters: dict[str, float]
    variables: tuple[str, ...]
    steady_states: list[dict[str, float]]
    """That of the last solution, then that of the last `steady`: either may be out of date."""
    shocks: tuple[str, ...]
    covariance: np.ndarray
    shock_levels: dict[str, float]
    by_matlab: bool
    """Whether a `_steadystate.m` file gave the steady state."""
    unchecked: bool


def read_results(source: ResultsSource) -> Results:
    """From a path, or from the content of the file."""
    return _results(_opened(source))


def trimmed(source: ResultsSource) -> bytes:
    """A results file with only the part that is read: a kilobyte or so."""
    from scipy.io import savemat

    file = _opened(source)
    _results(file)
    tree: dict = {}
    for path, fields in _USED.items():
        branch = tree
        for key in path.split("."):
            branch = branch.setdefault(key, {})
        for field in fields:
            value = file.get(f"{path}.{field}")
            if value is not None and len(value):
                branch[field] = np.array(value, object) if isinstance(value, list) else value
    content = io.BytesIO()
    savemat(content, tree, do_compression=True)
    return b"MATLAB 5.0 MAT-file".ljust(116) + content.getvalue()[116:]  # Without the date.


def _opened(source: ResultsSource) -> MatFile:
    if isinstance(source, bytes | bytearray | memoryview):
        return MatFile(bytes(source), _UNNAMED)
    if not isinstance(source, str | os.PathLike):
        raise ArgumentError(
            f"`results` takes a path or the bytes of a file, not {type(source).__name__}."
        )
    return MatFile.open(Path(source))


def _results(file: MatFile) -> Results:
    for variable in "M_", "oo_":
        if not file.fields(variable):
            raise ModelError(
                f"{file.name} has no `{variable}`, so it is cut short or is not a results file of "
                "Dynare's. Those are NAME/Output/NAME_results.mat, beside NAME.mod."
            )
    parameters, variables, shocks, deterministic = (_names(file, field) for field in _NAMES)
    states = [_numbers(file, path) for path in ("oo_.dr.ys", "oo_.steady_state")]
    if _flag(file, "options_.logged_steady_state"):
        with np.errstate(over="ignore"):
            states = [np.exp(state) for state in states]
    states = [state for state in states if len(state) == len(variables)]
    if not variables or not states:
        raise ModelError(f"{file.name} has no steady state. Run Dynare with `steady;` in the file.")
    count = _flag(file, "M_.orig_endo_nbr")
    declared = variables[: int(count)] if 0 < count < len(variables) else variables
    values = _numbers(file, "M_.params", len(parameters)).tolist()
    levels = dict(zip(shocks, _numbers(file, "oo_.exo_steady_state").tolist()))
    levels |= zip(deterministic, _numbers(file, "oo_.exo_det_steady_state").tolist())
    return Results(
        name=file.name.replace(_UNNAMED, _UNNAMED.lower()),
        parameters={name: x for name, x in zip(parameters, values) if not math.isnan(x)},
        variables=declared,
        steady_states=[dict(zip(declared, state.tolist())) for state in states],
        shocks=shocks,
        covariance=_numbers(file, "M_.Sigma_e", len(shocks) ** 2).reshape(2 * [len(shocks)]),
        shock_levels=levels,
        by_matlab=_flag(file, "options_.steadystate_flag") == 1,
        unchecked=bool(_flag(file, "options_.steadystate.nocheck")),
    )


def _names(file: MatFile, field: str) -> tuple[str, ...]:
    """A cell array, or before Dynare 4.6 the rows of a matrix of letters."""
    names = file.get(f"M_.{field}")
    return tuple(name[:200] for name in names) if isinstance(names, list) else ()


def _numbers(file: MatFile, path: str, count: int | None = None) -> np.ndarray:
    value = file.get(path)
    numbers = value.ravel() if isinstance(value, np.ndarray) else np.zeros(0)
    if count is not None and len(numbers) != count:
        raise ModelError(f"{file.name} cannot be used: `{path}` is not {count} real numbers.")
    return numbers


def _flag(file: MatFile, path: str) -> float:
    return float(next(iter(_numbers(file, path)), 0))
