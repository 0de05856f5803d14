"""Asset prices against a parameter."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...api.solution import Solution
from ...errors import position
from ..calculation import Approximation, Calculation, Topic
from ..picture import Picture
from ..wording import caption
from .shared.prices import price_factors, price_panels
from .shared.sweeps import mark_sweep, swept

_CENTRES = {"stochastic_steady_state": "At the stochastic steady state", "mean": "Long-run means"}
_USUAL = ("risk_free_rate", "risk_premium")


def at_rest(solution: Solution, scale: dict) -> tuple[dict, str]:
    prices = solution.conditional_prices(np.zeros((1, len(solution.model.shocks))))
    return {name: prices.at[0, name] * scale[name] for name in scale}, ""


def from_table(solution: Solution, centre: str, scale: dict) -> tuple[dict, str]:
    prices = solution.asset_prices()
    note = prices.attrs["note"] if any("sharpe" in name for name in scale) else ""
    return {name: prices.at[name, centre] * scale[name] for name in scale}, note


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
    needs_solution = False

    compare: Sequence[Approximation] = (1, "order", "method", "truth")
    quantities: Sequence[str] = _USUAL
    centre: str = "stochastic_steady_state"
    points: int = 13

    def slow(self, values: Mapping[str, Any]) -> bool:
        return True

    def draw(self, calc: Calculation) -> Picture:
        position(self.centre, _CENTRES, "centre")
        scale = price_factors(calc, self.quantities)
        if self.centre == "mean" or any("sharpe" in name for name in scale):
            frame = swept(
                calc, self.compare, self.points, from_table, centre=self.centre, scale=scale
            )
        else:  # The table's means are the costly part of it.
            frame = swept(calc, self.compare, self.points, at_rest, scale=scale)
        panels = price_panels(calc, frame, caption(calc.model, calc["over"]), "It does not move")
        note = f"{_CENTRES[self.centre]}, with the other parameters as they are set."
        return Picture(panels, [note, *mark_sweep(calc, frame, panels)])
