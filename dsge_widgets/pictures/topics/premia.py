"""Asset prices against a parameter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...api.model import Model
from ...errors import ModelError, position
from ..calculation import Approximation, Calculation, Topic
from ..picture import Picture, Upright
from ..wording import caption, number
from .shared.prices import price_factors, price_panels

_CENTRES = {"stochastic_steady_state": "At the stochastic steady state", "mean": "Long-run means"}
_USUAL = ("risk_free_rate", "risk_premium")


def sweep(
    model: Model, parameter: str, grid: tuple, methods: list[dict], centre: str, scale: dict
) -> pd.DataFrame:
    rows: dict = {}
    for value in np.linspace(*grid):
        row = rows[value] = {}
        try:
            changed = model.calibrate({parameter: value})
            for solution in [changed.solve(**method) for method in methods]:
                prices = solution.asset_prices()[centre]
                row |= {(solution.name, name): prices[name] * scale[name] for name in scale}
        except ModelError:
            continue
    return pd.DataFrame(rows).T


@dataclass(frozen=True)
class Premia(Topic):
    """Asset prices at `points` values of the parameter `over`, across the range of its slider.

    `quantities` are rows of `Solution.asset_prices`, and `centre` is one of its columns.
    """

    name = "premia"
    title = "The risk-free rate and the risk premium"
    tab = "Premia"
    uses = ("order", "over", "method")
    offers = ("order", "over")

    compare: Sequence[Approximation] = (1, "order", "method")
    quantities: Sequence[str] = _USUAL
    centre: str = "stochastic_steady_state"
    points: int = 13

    def slow(self, values: Mapping[str, Any]) -> bool:
        return True

    def draw(self, calc: Calculation) -> Picture:
        position(self.centre, _CENTRES, "centre")
        model, parameter = calc.model, calc["over"]
        solutions = calc.solutions(self.compare)
        for solution in solutions:
            solution.asset_prices()  # Any reason for failure is given here, not lost in the sweep.
        frame = calc.run(
            sweep,
            model=model,
            parameter=parameter,
            grid=(*calc.ends(parameter), self.points),
            methods=[calc.arguments(solution) for solution in solutions],
            centre=self.centre,
            scale=price_factors(self.quantities),
        )
        panels = price_panels(calc, frame, caption(model, parameter), "It does not move")
        now = model.parameters[parameter]
        for panel in panels:
            panel.uprights.append(Upright(now, f"now {number(now)}"))
        notes = [f"{_CENTRES[self.centre]}, with the other parameters as they are set."]
        if frame.isna().all(axis=1).any():
            notes.append("Where a curve is missing, the model has no solution.")
        return Picture(panels, notes)
