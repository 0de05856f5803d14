"""A table of each variable's centres and second moments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...api.solution import Solution
from ..axes import NOISE
from ..calculation import Approximation, Calculation, Topic
from ..picture import Picture
from ..wording import heading, unit_of
from .shared.charts import variance_notes

_HEADINGS = ["Stochastic steady state", "Mean", "Std. dev.", "Autocorr.", "Steady state"]


def table_of_moments(solutions: list[Solution], simulated: list[str], scale: dict) -> pd.DataFrame:
    rows = {}
    for solution in solutions:
        steady, rest = solution.steady_state, solution.stochastic_steady_state
        if solution.name in simulated:
            moments = solution.simulated_moments(2000, 10, scheme="moving_average", burn_in=500)
        else:
            moments = solution.moments()
        mean, std, correlation = moments["mean"], moments["std"], moments["autocorrelation"]
        for v, factor in scale.items():
            gaps = [rest[v] - steady[v], mean[v] - steady[v], std[v]]
            rows[v, solution.name] = [*(factor * x for x in gaps), correlation[v], steady[v]]
    order = [(v, solution.name) for v in scale for solution in solutions]
    columns = ["stochastic steady state", "mean", "std", "autocorrelation", "steady state"]
    return pd.DataFrame([rows[key] for key in order], pd.MultiIndex.from_tuples(order), columns)


@dataclass(frozen=True)
class Moments(Topic):
    """The three centres, the standard deviation and the autocorrelation of each of `variables`.

    Moments that have no closed form are simulated.
    """

    name = "moments"
    title = tab = "Moments"
    uses = ("order", "method")
    offers = ("order",)

    variables: Sequence[str] | None = None
    compare: Sequence[Approximation] = ("order", "method")

    def slow(self, values: Mapping[str, Any]) -> bool:
        return values["order"] > 3 or super().slow(values)

    def draw(self, calc: Calculation) -> Picture:
        model, solutions = calc.model, calc.solutions(self.compare)
        notes = [
            "The stochastic steady state and the mean are distances from the deterministic steady "
            "state, in the unit of the row. The last column gives that point in the model's units."
        ]
        simulated = [
            s.name for s in solutions if s.order not in (1, 2, 3) and s.method != "lognormal"
        ]
        notes += [
            f"Moments of {name} come from 20,000 simulated periods, so they are noisy."
            for name in simulated
        ]
        scale = calc.factors(calc.variables(self.variables or model.variables))
        frame = calc.run(table_of_moments, solutions=solutions, simulated=simulated, scale=scale)
        if frame["std"].isna().any():
            notes.append("A variable with a unit root has no long-run moments.")
        shown = frame.mask(frame.abs() < NOISE, 0.0).reset_index(drop=True)
        shown.columns = _HEADINGS
        shown.insert(0, "Unit", [unit_of(model, name).short for name, _ in frame.index])
        if len(solutions) > 1:
            shown.insert(0, "Solution", [name for _, name in frame.index])
        shown.index = pd.Index([heading(model, name) for name, _ in frame.index], name="Variable")
        return Picture(table=shown, notes=notes + variance_notes(solutions), download=shown)
