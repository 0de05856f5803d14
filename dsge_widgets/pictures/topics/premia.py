"""Asset prices: against a parameter, along a path, and by maturity."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...api.model import Model
from ...api.solution import Solution
from ...errors import ModelError, position
from ..calculation import Approximation, Calculation, Topic
from ..picture import Panel, Picture, Upright, curves_by_panel, curves_of
from ..wording import caption, number, periods_of, rate_unit
from .simulation import variance_notes

_TITLES = {
    "risk_free_rate": "Risk-free rate",
    "risk_premium": "Risk premium",
    "log_excess_return": "Mean log excess return",
    "sharpe_ratio": "Sharpe ratio",
    "sharpe_bound": "Bound on the Sharpe ratio",
    "entropy": "Entropy of the discount factor",
}
_CENTRES = {"stochastic_steady_state": "At the stochastic steady state", "mean": "Long-run means"}
_USUAL = ("risk_free_rate", "risk_premium")


def _factors(quantities: Sequence[str]) -> dict[str, int]:
    for name in quantities:
        position(name, _TITLES, "price")
    return {name: 1 if name.startswith("sharpe") else 100 for name in quantities}


def _panels(calc: Calculation, frame: pd.DataFrame, across: str, if_flat: str) -> list[Panel]:
    ratio = "annualised ratio" if calc.model.periods_per_year else "ratio"
    rate = rate_unit(calc.model)
    return [
        Panel(_TITLES[name], across, ratio if "sharpe" in name else rate, curves, if_flat=if_flat)
        for name, curves in curves_by_panel(frame).items()
    ]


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
            scale=_factors(self.quantities),
        )
        panels = _panels(calc, frame, caption(model, parameter), "It does not move")
        now = model.parameters[parameter]
        for panel in panels:
            panel.uprights.append(Upright(now, f"now {number(now)}"))
        notes = [f"{_CENTRES[self.centre]}, with the other parameters as they are set."]
        if frame.isna().all(axis=1).any():
            notes.append("Where a curve is missing, the model has no solution.")
        return Picture(panels, notes)


def along_path(solutions: list[Solution], periods: int, seed: int, scale: dict) -> pd.DataFrame:
    shocks = solutions[0].model.draw_shocks(periods, seed)
    prices = {s.name: s.conditional_prices(shocks) for s in solutions}
    return pd.DataFrame(
        {(s, name): prices[s][name] * scale[name] for s in prices for name in scale}
    )


@dataclass(frozen=True)
class ConditionalPrices(Topic):
    """Conditional asset prices along one simulated path. `quantities` are as in `premia`."""

    name = "conditional_prices"
    title = "Prices along a path"
    uses = ("order", "method", "length", "seed")
    offers = ("order", "seed")

    compare: Sequence[Approximation] = (1, "order", "method")
    quantities: Sequence[str] = ("risk_premium",)

    def draw(self, calc: Calculation) -> Picture:
        solutions = calc.solutions(self.compare)
        frame = calc.run(
            along_path,
            solutions=solutions,
            periods=calc["length"],
            seed=calc["seed"],
            scale=_factors(self.quantities),
        )
        note = f"Draw {calc['seed']}: each period's prices, given what is known by then."
        panels = _panels(calc, frame, periods_of(calc.model), "Constant at this order")
        return Picture(panels, [note, *variance_notes(solutions)])


def yields(solutions: list[Solution], maturities: int, per_year: int) -> pd.DataFrame:
    curves = pd.DataFrame({s.name: 100 * s.yield_curve(maturities) for s in solutions})
    return curves.set_axis(curves.index / per_year)


@dataclass(frozen=True)
class YieldCurve(Topic):
    """Real yields by maturity, up to `years`."""

    name = "yield_curve"
    title = "The real yield curve"
    tab = "Yield curve"
    uses = ("order", "method", "years")
    offers = ("order", "years")

    compare: Sequence[Approximation] = (1, "order", "method")

    def draw(self, calc: Calculation) -> Picture:
        per_year = calc.model.periods_per_year
        frame = calc.run(
            yields,
            solutions=calc.solutions(self.compare),
            maturities=max(calc["years"] * (per_year or 4), 2),
            per_year=per_year or 1,
        )
        panel = Panel(
            "Yield on a real zero-coupon bond",
            f"maturity, {'years' if per_year else 'periods'}",
            rate_unit(calc.model),
            curves_of(frame),
            if_flat="Flat: no term premium",
        )
        return Picture([panel], ["At the stochastic steady state."])
