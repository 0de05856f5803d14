"""Precautionary capital, the risk-free rate and the risk premium, in words."""

import pandas as pd

from ....api.solution import Solution
from ....errors import ModelError
from ...axes import NOISE
from ...calculation import Calculation
from ...picture import Tile
from ...wording import number, rate_unit


def extra_capital(solution: Solution, capital: str) -> float:
    return solution.stochastic_steady_state[capital] - solution.steady_state[capital]


def prices_at_rest(solution: Solution) -> pd.Series:
    return 100 * solution.asset_prices()["stochastic_steady_state"]


def summary(calc: Calculation) -> list[Tile]:
    """The figures that the model has. One that cannot be computed leaves a note."""
    solution = calc.solve()
    tiles: list[Tile] = []
    for applies, describe in ((calc.model.capital, _capital), (calc.model.has_prices, _prices)):
        try:
            tiles += describe(calc, solution) if applies else []
        except ModelError as error:
            calc.notes.append(error.message)
    return tiles


def _capital(calc: Calculation, solution: Solution) -> list[Tile]:
    capital = str(calc.model.capital)
    gap = calc.run(extra_capital, "precautionary_capital", solution=solution, capital=capital)
    declared, level = calc.model.label(capital).unit, solution.steady_state[capital]
    if declared == "log":
        value, unit = 100 * gap, "%"
    elif declared and level > 0:
        value, unit = 100 * gap / level, "%"
    else:  # With no unit, the variable may be a level or a logarithm.
        value, unit = gap, f"in the units of {capital}"
    if abs(value) < NOISE:
        words = "Order 1 ignores risk" if solution.order == 1 else "Risk leaves saving as it is"
        return [
            Tile("Precautionary capital", "0", unit, f"{words}: the two steady states coincide.")
        ]
    sign, more = ("+", "More") if value > 0 else ("", "Less")
    words = f"{more} capital at the stochastic steady state than with no risk."
    return [Tile("Precautionary capital", sign + number(value, 3), unit, words)]


def _prices(calc: Calculation, solution: Solution) -> list[Tile]:
    prices = calc.run(prices_at_rest, "prices", solution=solution)
    unit, premium = rate_unit(calc.model), prices["risk_premium"]
    words = "Return on a safe one-period bond, at the stochastic steady state."
    tiles = [Tile("Risk-free rate", number(prices["risk_free_rate"], 3), unit, words)]
    if abs(premium) < NOISE:
        words = "Order 1 prices no risk." if solution.order == 1 else "No risk is priced here."
        tiles.append(Tile("Risk premium", "0", unit, words))
    elif not pd.isna(premium):
        if abs(premium) < 0.5:
            premium, unit = 100 * premium, unit.replace("%", "basis points")
        words = "Expected return on the risky asset over the safe one, at the same point."
        tiles.append(Tile("Risk premium", number(premium, 3), unit, words))
    return tiles
