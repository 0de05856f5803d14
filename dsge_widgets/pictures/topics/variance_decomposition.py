"""The share of each variable's variance that is due to each shock."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...api.solution import Solution
from ...errors import MethodError
from ..calculation import Calculation, Topic
from ..picture import Panel, Picture, curves_by_panel
from ..wording import heading, periods_of, sentence, the_shock

_MOST_SHOCKS = 6  # that can be told apart on a chart
_ROUNDING = 1e-9  # percent


def shares(solution: Solution, variables: list[str], periods: int) -> pd.DataFrame:
    by_horizon = solution.variance_decomposition(range(1, periods + 1)).unstack()
    long_run = solution.variance_decomposition().unstack().to_frame(np.inf).T
    table = pd.concat([by_horizon, long_run]).rename_axis("horizon")
    return table[[(part, name) for part in table.columns.unique(0) for name in variables]]


@dataclass(frozen=True)
class VarianceDecomposition(Topic):
    """Each shock's share of the variance of `variables`, by horizon and in the long run.

    In `data` the long run is the horizon `inf`.
    """

    name = "variance_decomposition"
    title = "Variance decomposition"
    tab = "Variance"
    uses = ("order", "group", "periods")
    offers = ("order",)

    variables: Sequence[str] | None = None

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        return ("group",) if self.variables else ()

    def slow(self, values: Mapping[str, Any]) -> bool:
        return values["order"] > 2

    def draw(self, calc: Calculation) -> Picture:
        model, variables = calc.model, calc.variables(self.variables)
        if not model.shocks:
            raise MethodError("This view needs a shock, and the model has none.")
        frame = calc.run(
            shares, solution=calc.solve(), variables=variables, periods=calc["periods"]
        )
        shown = _main_parts(calc, frame.mask(frame.abs() < _ROUNDING, 0.0))
        panels = []
        for name, curves in curves_by_panel(shown.iloc[:-1]).items():
            across = f"forecast horizon, {periods_of(model)}"
            panel = Panel(heading(model, name), across, "% of the variance", curves, zero=True)
            heights = np.concatenate([[0, 100], *(curve.y for curve in curves)])
            panel.limits = np.nanmin(heights) - 4, np.nanmax(heights) + 4
            panel.if_flat = "It has no variance" if np.isnan(heights[2:]).all() else ""
            panels.append(panel)
        last = shown.iloc[-1]
        table = pd.DataFrame(
            {sentence(part): last[part].to_numpy() for part in shown.columns.unique(0)},
            pd.Index([heading(model, name) for name in variables], name="In the long run, %"),
        )
        notes = ["The charts split the variance of a forecast from the stochastic steady state."]
        if calc["order"] > 1:
            notes.append("The interaction is the part that belongs to no single shock.")
        if np.count_nonzero(model.covariance) > np.count_nonzero(model.shock_std):
            notes.append("Correlated shocks are split in the order of the file, as in Dynare.")
        if table.isna().any(axis=None):
            notes.append("A constant, or a variable with a unit root, has no long-run shares.")
        saved = frame.set_axis([f"{name} [%]: {part}" for part, name in frame.columns], axis=1)
        return Picture(panels, notes, table=table, download=saved)


def _main_parts(calc: Calculation, frame: pd.DataFrame) -> pd.DataFrame:
    """Under their long names, with the least of many shocks added up."""
    shocks = calc.model.shocks
    names = {shock: the_shock(calc.model, shock).removeprefix("the ") for shock in shocks}
    if len(shocks) > _MOST_SHOCKS:
        peaks = frame.max().groupby(level=0).max()[shocks].fillna(0)
        names |= dict.fromkeys(
            peaks.index.difference(peaks.nlargest(_MOST_SHOCKS - 2).index), "other shocks"
        )
    return (
        frame.rename(columns=names, level=0).T.groupby(level=[0, 1], sort=False).sum(min_count=1).T
    )
