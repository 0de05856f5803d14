"""Precautionary capital, the risk-free rate and the risk premium in words, beside the truth."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ....api.solution import Solution
from ....errors import ModelError
from ...axes import NOISE
from ...calculation import Calculation
from ...picture import Tile
from ...wording import TRUTHS, number, rate_unit, sentence

Shown = tuple[str, str]
"""A value and its unit."""


def extra_capital(solution: Solution, capital: str) -> float:
    return solution.stochastic_steady_state[capital] - solution.steady_state[capital]


def prices_at_rest(solution: Solution) -> pd.Series:
    calm = np.zeros((1, len(solution.model.shocks)))
    return 100 * solution.conditional_prices(calm).iloc[0]


def checks(solution: Solution) -> pd.DataFrame:
    return solution.accuracy(periods=1)


def summary(calc: Calculation) -> list[Tile]:
    """The figures that the model has. One that cannot be computed leaves a note."""
    model, solution = calc.model, calc.solve()
    if not (model.capital or model.has_prices):
        return []
    judge = _Judge(calc, solution)
    tiles: list[Tile] = []
    for applies, describe in ((model.capital, _capital), (model.has_prices, _prices)):
        try:
            tiles += describe(calc, solution, judge) if applies else []
        except ModelError as error:
            calc.notes.append(error.message)
    return tiles


class _Judge:
    """Sets a figure beside the truth's or, with no truth, beside that of a quick higher order."""

    def __init__(self, calc: Calculation, solution: Solution) -> None:
        self._table: pd.DataFrame | None = None
        self._pending = ""
        truth, order = calc.truth_method(), solution.order or 1
        is_quick = calc.model.max_live_order >= order + 2 - order % 2
        if not (truth or is_quick):
            return
        if calc.defer:
            self._pending = "True value: …" if truth else "A higher order: …"
            calc.awaited.append("")
            return
        if truth:
            calc.solve(truth)  # So that a reason for its failure reaches the page.
        try:
            self._table = calc.run(checks, "accuracy", solution=solution)
        except ModelError as error:
            calc.notes.append(error.message)

    def tile(self, row: str, show: Callable[[float], Shown], tile: Tile) -> Tile:
        table = self._table
        if table is None or pd.isna(table.at[row, "benchmark"]):
            return tile._replace(truth=self._pending)
        # An error of zero says that what gap there is lies within the benchmark's own noise.
        value, unit = show(table.at[row, "benchmark" if table.at[row, "error"] else "value"])
        figure = f"{value} {unit}".replace(" %", "%") if not unit.startswith("in the") else value
        source, reliable = table.attrs["benchmark"], bool(table.at[row, "reliable"])
        if not reliable and (value, unit) == (tile.value, tile.unit):
            words = "Unreliable only in its small part due to risk"
        elif source in TRUTHS:
            words = f"True value: {figure}" if reliable else f"Unreliable. Truly {figure}"
        else:
            words = f"{'' if reliable else 'Unreliable. '}{sentence(source)} gives {figure}"
        return tile._replace(truth=words, unreliable=not reliable)


def _capital(calc: Calculation, solution: Solution, judge: _Judge) -> list[Tile]:
    capital = str(calc.model.capital)
    gap = calc.run(extra_capital, "precautionary_capital", solution=solution, capital=capital)
    declared, level = calc.model.label(capital).unit, solution.steady_state[capital]
    if np.isnan(gap):
        calc.notes.append(f"`{capital}` has a unit root, so it has no point of rest.")
        return []
    if declared == "log":
        factor, unit = 100, "%"
    elif declared and level > 0:
        factor, unit = 100 / level, "%"
    else:  # With no unit, the variable may be a level or a logarithm.
        factor, unit = 1, f"in the units of {capital}"

    def show(gap: float) -> Shown:
        value = factor * gap
        return "0" if abs(value) < NOISE else "+" * bool(value > 0) + number(value, 3), unit

    if abs(factor * gap) < NOISE:
        words = "Order 1 ignores risk" if solution.order == 1 else "Risk leaves saving as it is"
        words += ": the two steady states coincide."
    else:
        more = "More" if gap > 0 else "Less"
        words = f"{more} capital at the stochastic steady state than with no risk."
    tile = Tile("Precautionary capital", *show(gap), words)
    return [judge.tile(capital, lambda rest: show(rest - level), tile)]


def _prices(calc: Calculation, solution: Solution, judge: _Judge) -> list[Tile]:
    prices, unit = calc.run(prices_at_rest, "prices", solution=solution), rate_unit(calc.model)

    def rate(value: float) -> Shown:
        return number(100 * value, 3), unit

    def premium(value: float) -> Shown:
        if abs(100 * value) < NOISE:
            return "0", unit
        small = abs(value) < 0.005
        return (number(1e4 * value, 3), unit.replace("%", "basis points")) if small else rate(value)

    safe, extra = prices["risk_free_rate"] / 100, prices.get("risk_premium", np.nan) / 100
    words = "Return on a safe one-period bond, at the stochastic steady state."
    tiles = [judge.tile("risk_free_rate", rate, Tile("Risk-free rate", *rate(safe), words))]
    if not np.isnan(extra):
        words = "Expected return on the risky asset over the safe one, at the same point."
        if abs(100 * extra) < NOISE:
            words = "Order 1 prices no risk." if solution.order == 1 else "No risk is priced here."
        tiles.append(
            judge.tile("risk_premium", premium, Tile("Risk premium", *premium(extra), words))
        )
    return tiles if not np.isnan(safe) else []
