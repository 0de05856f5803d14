"""Impulse responses by order or by method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...api.model import Model
from ...api.solution import Solution
from ..axes import extent
from ..calculation import Approximation, Calculation, Topic
from ..picture import Panel, Picture
from ..wording import number
from .shared.charts import response_panels, shock_in_words
from .shared.summary import summary

_CENTRES = {
    "stochastic_steady_state": "as deviations from the stochastic steady state",
    "ergodic_mean": "as the change in the expected path from the ergodic mean",
    "steady_state": "started at the deterministic steady state and measured from it, so they "
    "include the drift to the stochastic steady state",
}


def responses(
    solutions: list[Solution], shock: str, size: float, periods: int, start: str | None, scale: dict
) -> pd.DataFrame:
    paths = {s.name: s.irf(shock, periods, size, start=start) for s in solutions}
    return pd.DataFrame({(s, v): paths[s][v].to_numpy() * scale[v] for s in paths for v in scale})


def drifts(
    model: Model, solutions: list[Solution], shock: str, size: float, periods: int, scale: dict
) -> pd.DataFrame:
    shocks = pd.DataFrame(np.zeros((periods, len(model.shocks))), columns=model.shocks)
    shocks.loc[0, shock] = size * model.shock_std[shock]
    paths = {s.name: s.simulate(shocks) - s.steady_state for s in solutions}
    return pd.DataFrame({(s, v): paths[s][v].to_numpy() * scale[v] for s in paths for v in scale})


def differences(paths: pd.DataFrame, first: str) -> pd.DataFrame:
    others = paths.drop(columns=first, level=0) if paths.shape != paths[first].shape else paths
    return pd.DataFrame({key: others[key] - paths[first, key[1]] for key in others})


def total(rise: pd.DataFrame, fall: pd.DataFrame) -> pd.DataFrame:
    return rise + fall


@dataclass(frozen=True)
class Responses(Topic):
    """Impulse responses, a chart for each of `variables` and a curve for each of `compare`.

    With `summary`, precautionary capital, the risk-free rate and the risk premium stand above them.
    """

    name = "responses"
    title = "Impulse responses"
    tab = "Responses"
    uses = ("order", "shock", "size", "group", "method", "periods", "start", "show")
    offers = ("order", "shock", "size")

    variables: Sequence[str] | None = None
    compare: Sequence[Approximation] = (1, "order", "method")
    summary: bool = False

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        idle = tuple(key for key in super().idle(values) if key != "order" or not self.summary)
        return (*idle, "group") if self.variables else idle

    def draw(self, calc: Calculation) -> Picture:
        what = f"Responses to a shock of {shock_in_words(calc)}"
        if calc["show"] == "difference":
            solutions = calc.solutions([1, *self.compare])
            paths = self._paths(calc, solutions, calc["size"], "paths")
            frame = calc.run(differences, paths=paths, first=solutions[0].name)
            what += ", less those of order 1"
        elif calc["show"] == "asymmetry":
            solutions = calc.solutions(self.compare)
            rise = self._paths(calc, solutions, calc["size"], "rise")
            fall = self._paths(calc, solutions, -calc["size"], "fall")
            frame = calc.run(total, rise=rise, fall=fall)
            what += ", plus those to the opposite shock"
        else:
            frame = self._paths(calc, calc.solutions(self.compare), calc["size"], "result")
        panels = response_panels(calc, frame)
        notes = [f"{what}, {_CENTRES[calc['start']]}."]
        if calc["show"] == "response":
            notes += _observations(calc, panels)
        for panel in panels:
            panel.if_flat = _FLAT[calc["show"]] if calc["size"] else "The shock is zero"
        return Picture(panels, notes, summary(calc) if self.summary else ())

    def _paths(
        self, calc: Calculation, solutions: list[Solution], size: float, into: str
    ) -> pd.DataFrame:
        shared = {
            "solutions": solutions,
            "shock": calc["shock"],
            "size": size,
            "periods": calc["periods"],
            "scale": calc.factors(calc.variables(self.variables)),
        }
        if calc["start"] == "steady_state":
            return calc.run(drifts, into, model=calc.model, **shared)
        start = "ergodic_mean" if calc["start"] == "ergodic_mean" else None
        return calc.run(responses, into, start=start, **shared)


_FLAT = {
    "response": "No response at this order",
    "difference": "The same as order 1",
    "asymmetry": "Symmetric",
}


def _observations(calc: Calculation, panels: list[Panel]) -> list[str]:
    """Say why curves are flat, or seem to be missing because they lie on one another."""
    if not calc["size"]:
        return []
    if not calc.model.shock_std[calc["shock"]]:
        return [f"`{calc['shock']}` has no variance in this model, so nothing responds."]
    moving = [panel for panel in panels if not all(extent(c.y).flat for c in panel.curves)]
    below_third = all(curve.name in ("order 1", "order 2") for curve in panels[0].curves)
    if below_third and len(moving) <= len(panels) / 2:
        return ["If the shock only changes risk, no decision responds to it below order 3."]
    gaps = [
        np.ptp([curve.y for curve in panel.curves], axis=0).max()
        / max(np.abs(curve.y).max() for curve in panel.curves)
        for panel in moving
        if len(panel.curves) > 1
    ]
    if gaps and max(gaps) < 1e-9:
        return ["The curves coincide."]
    if gaps and max(gaps) < 0.03:
        return [
            f"The curves overlap: they differ by at most {number(100 * max(gaps), 2)}% of the peak."
        ]
    return []
