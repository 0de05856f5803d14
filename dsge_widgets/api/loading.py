"""Where models come from: the built-in files, a user's file, or text."""

import os
import warnings
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ..dynare.calibration import Calibration, SteadyStateFunction
from ..dynare.reader import ModFile, read_file, read_text
from ..dynare.results import ResultsSource, read_results, trimmed
from ..errors import ArgumentError, ModelError, ModelWarning, quoted, suggestion
from ..model.transform import Transform
from .model import Model
from .roles import Roles

_BUILT_IN = Path(__file__).parent.parent / "models"


def builtin_models() -> tuple[str, ...]:
    """The names that `load` accepts in place of a path."""
    return tuple(sorted(path.stem for path in _BUILT_IN.glob("*.mod")))


@cache
def _built_in(name: str) -> ModFile:
    return read_file(_BUILT_IN / f"{name}.mod")


def load(
    source: str | os.PathLike[str],
    *,
    defines: Mapping[str, object] | None = None,
    steady_state: SteadyStateFunction | None = None,
    results: ResultsSource | None = None,
) -> Model:
    """A built-in model by name, or the model in a Dynare .mod file.

    `defines` sets macro variables. `steady_state` stands in for a `_steadystate.m` file: given
    the parameters, it returns the steady state by name. `results` is the `NAME_results.mat` of a
    Dynare run, as a path or as bytes. It gives the parameters, the steady state and the
    covariance of a file that needs MATLAB.
    """
    if not isinstance(source, str | os.PathLike):
        raise ArgumentError(f"`load` takes a name or a path, not {type(source).__name__}.")
    path = os.fspath(source)
    run = None if results is None else read_results(results)
    if source in (names := builtin_models()):
        is_plain = not (defines or run)
        file = _built_in(path) if is_plain else read_file(_BUILT_IN / f"{path}.mod", defines, run)
    elif os.path.exists(path) or os.path.splitext(path)[1] and ";" not in path:
        file = read_file(path, defines, run)
    elif ";" in path:
        raise ArgumentError("`load` takes a name or a path. For the text of a model, use `parse`.")
    else:
        hint = suggestion(path, names) or f" The built-in models are {quoted(names)}."
        raise ModelError(f"`{path}` is neither a built-in model nor a file.{hint}")
    return _model(file, f"dw.load({path!r}", defines, steady_state, results)


def parse(
    text: str | bytes,
    *,
    name: str = "model.mod",
    defines: Mapping[str, object] | None = None,
    steady_state: SteadyStateFunction | None = None,
    results: ResultsSource | None = None,
) -> Model:
    """The model in the text of a .mod file. No file is read, whatever the text asks for.

    The options are those of `load`.
    """
    if not isinstance(text, str | bytes):
        raise ArgumentError(
            f"`parse` takes text, not {type(text).__name__}. For a path, use `load`."
        )
    file = read_text(text, name, defines, None if results is None else read_results(results))
    return _model(file, f"dw.parse({file.text!r}", defines, steady_state, results)


def _model(
    file: ModFile,
    call: str,
    defines: Mapping[str, object] | None,
    steady_state: SteadyStateFunction | None,
    results: ResultsSource | None,
) -> Model:
    if defines:
        call += f", defines={dict(defines)!r}"
    if steady_state:
        name = getattr(steady_state, "__name__", "")
        call += f", steady_state={name if name.isidentifier() else 'steady_state'}"
    if results is not None:
        is_path = isinstance(results, str | os.PathLike)
        call += f", results={os.fspath(results) if is_path else trimmed(results)!r}"
    logs = frozenset(file.structure.variables[: file.structure.declared])
    transform = Transform(file.structure, logs, frozenset()) if file.in_logs else None
    model = Model(Calibration(file, steady_state), Roles(file, file.notes, transform), call + ")")
    for message in file.warnings:
        warnings.warn(message, ModelWarning, stacklevel=3)
    return model
