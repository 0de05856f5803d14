"""A table of each variable's centres and second moments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...api.model import Model
from ...api.solution import Solution
from ...errors import LimitError
from ..axes import NOISE
from ..calculation import Approximation, Calculation, Topic
from ..picture import MOST_ROWS, Picture
from ..settings import Choice, Setting
from ..wording import TRUTHS, curve_label, heading, unit_of
from .shared.charts import variance_notes

_HEADINGS = ["Stochastic steady state", "Mean", "Std. dev.", "Autocorr.", "Steady state"]


def table_of_moments(
    solutions: list[Solution], simulated: list[str], options: dict, scale: dict
) -> pd.DataFrame:
    rows = {}
    for solution in solutions:
        steady, rest = solution.steady_state, solution.stochastic_steady_state
        if solution.name in simulated:
            moments = solution.simulated_moments(2000, 10, scheme="moving_average", **options)
        else:
            moments = solution.moments(**options)
        mean, std, correlation = solution.ergodic_mean, moments["std"], moments["autocorrelation"]
        for v, factor in scale.items():
            gaps = [rest[v] - steady[v], mean[v] - steady[v], std[v]]
            rows[v, solution.name] = [*(factor * x for x in gaps), correlation[v], steady[v]]
    order = [(v, solution.name) for v in scale for solution in solutions]
    columns = ["stochastic steady state", "mean", "std", "autocorrelation", "steady state"]
    return pd.DataFrame([rows[key] for key in order], pd.MultiIndex.from_tuples(order), columns)


@dataclass(frozen=True)
class Moments(Topic):
    """The three centres, the standard deviation and the autocorrelation of each of `variables`.

    Second moments that have no closed form within reach are simulated.
    """

    name = "moments"
    title = tab = "Moments"
    uses = ("order", "method", "hp_filter")
    offers = ("order",)

    variables: Sequence[str] | None = None
    compare: Sequence[Approximation] = ("order", "method", "truth")

    @classmethod
    def settings(cls, model: Model) -> dict[str, Setting]:
        """The file's filter, and Ravn and Uhlig's (2002) for the length of the model's period."""
        usual = 1600 * ((model.periods_per_year or 4) / 4) ** 4
        weights = [float(weight) for weight in (model.default_hp_filter, usual) if weight]
        options = {0: "None", **{weight: f"λ = {weight:,g}" for weight in weights}}
        return {"hp_filter": Choice(options, model.default_hp_filter or 0, "HP filter")}

    def slow(self, values: Mapping[str, Any]) -> bool:
        is_simulated = values["hp_filter"] and values["order"] > 1
        return is_simulated or values["order"] > 4 or super().slow(values)

    def draw(self, calc: Calculation) -> Picture:
        model, solutions, weight = calc.model, calc.solutions(self.compare), calc["hp_filter"]
        variables = calc.variables(self.variables or model.variables)
        shared = {
            "solutions": solutions,
            "options": {"hp_filter": weight} if weight else {},
            "scale": calc.factors(variables),
        }
        simulated = [s.name for s in solutions if weight and s.name != "order 1"]
        try:
            frame = calc.run(table_of_moments, simulated=simulated, **shared)
        except LimitError:
            simulated += [s.name for s in solutions if (s.order or 1) > 1]
            frame = calc.run(table_of_moments, simulated=simulated, **shared)
        notes = [
            "The stochastic steady state and the mean are distances from the deterministic steady "
            "state, in the unit of the row. The last column gives that point in the model's units."
        ]
        if weight:
            notes.append(f"Std. dev. and autocorrelation are HP-filtered, with λ = {weight:,g}.")
        notes += [
            f"Std. dev. and autocorrelation of {curve_label(name)} come from 20,000 simulated "
            "periods, so they are noisy."
            for name in dict.fromkeys(simulated)
        ]
        for solution in solutions:
            if solution.name not in simulated and _is_sampled(solution):
                notes.append(
                    f"Moments of {curve_label(solution.name)} are simulated, so they are noisy."
                )
        if frame["mean"].isna().any():
            notes.append(
                f"A variable with a unit root has no long-run {'mean' if weight else 'moments'}."
            )
        if (frame["std"] < NOISE).any():
            notes.append("A constant has no autocorrelation.")
        whole = _labelled(calc, frame, variables, [s.name for s in solutions])
        if len(whole) > MOST_ROWS:
            notes.append(f"These are {MOST_ROWS} of {len(whole)} rows; the CSV file has them all.")
        notes += variance_notes(solutions)
        table = whole.set_axis(whole.index.where(~whole.index.duplicated(), ""))
        return Picture(table=table.head(MOST_ROWS), notes=notes, download=whole)


def _is_sampled(solution: Solution) -> bool:
    if solution.method == "perturbation":
        return False
    return bool(solution.moments().filter(like="_se").any(axis=None))


def _labelled(
    calc: Calculation, frame: pd.DataFrame, variables: list[str], names: list[str]
) -> pd.DataFrame:
    """The table as it is shown, with empty rows for what is awaited."""
    names = list(dict.fromkeys([*names, *calc.awaited]))
    rows = [(variable, name) for variable in variables for name in names]
    known = dict(zip(frame.index, frame.to_numpy()))
    cells = np.array([known.get(row, [np.nan] * len(_HEADINGS)) for row in rows])
    cells[np.abs(cells) < NOISE] = 0.0
    columns: dict[str, Any] = {}
    if len(names) > 1:
        columns["Solution"] = ["truth" if name in TRUTHS else name for _, name in rows]
    columns["Unit"] = [unit_of(calc.model, variable).short for variable, _ in rows]
    columns |= dict(zip(_HEADINGS, cells.T))
    columns["Autocorr."][columns["Std. dev."] == 0] = np.nan
    index = pd.Index([heading(calc.model, variable) for variable, _ in rows], name="Variable")
    return pd.DataFrame(columns, index)
