"""`dsge-widgets solve`: a solution as plain text."""

import shutil
from collections.abc import Callable, Iterator

import pandas as pd

from .. import Solution
from ..errors import LimitError, MethodError
from .console import as_printed


def report(solution: Solution, accuracy: bool = False) -> Iterator[str]:
    """The sections of the report, each as soon as it is computed."""
    yield f"{solution.model.name}: {solution.name}"
    yield _section("Steady states", lambda: _steady_states(solution))
    yield _section("Rule (a column a variable, a row a term)", solution.rule)
    is_linear = (solution.method, solution.order) == ("perturbation", 1)
    smoothing = solution.model.default_hp_filter if is_linear else None
    filtered = f" (Hodrick-Prescott filter, {smoothing:g})" if smoothing else ""
    yield _section(f"Moments{filtered}", lambda: solution.moments(hp_filter=smoothing))
    if is_linear and len(solution.model.shocks) > 1:
        title = f"Variance decomposition, percent{filtered}"
        yield _section(title, lambda: solution.variance_decomposition(hp_filter=smoothing))
    if accuracy:
        table = solution.accuracy()
        title = "Accuracy at the stochastic steady state, and of responses (errors are shares)"
        yield _section(title, lambda: table.drop(columns="against"))
        yield table.attrs["note"]


def _steady_states(solution: Solution) -> pd.DataFrame:
    return pd.DataFrame(
        {"deterministic": solution.steady_state, "stochastic": solution.stochastic_steady_state}
    )


def _section(title: str, compute: Callable[[], pd.DataFrame]) -> str:
    """A table under its title, or the reason why this solution has none."""
    try:
        table = compute().rename(index=as_printed, columns=as_printed)
    except (MethodError, LimitError) as error:
        return f"\n{title}\n{error}"
    text = table.rename_axis(index=None, columns=None).to_string(
        float_format=lambda value: f"{value + 0.0:.6g}",
        line_width=shutil.get_terminal_size((100, 24)).columns,
    )
    return f"\n{title}\n{text}"
