"""Real and nominal yields, and term premia, by maturity."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ...api.model import Model
from ...api.solution import Solution
from ..calculation import Approximation, Calculation, Topic
from ..picture import Panel, Picture, curves_by_panel
from ..settings import Choice, Setting
from ..wording import rate_unit

_BONDS = {"real": "Real", "nominal": "Nominal", "both": "Real and nominal"}


def yields(solutions: list[Solution], bonds: list[str], maturities: int) -> pd.DataFrame:
    pairs = [(s, bond) for bond in bonds for s in solutions]
    return pd.DataFrame(
        {(s.name, bond): s.yield_curve(maturities, nominal=bond == "nominal") for s, bond in pairs}
    )


def term_premia(solutions: list[Solution], bonds: list[str], maturities: int) -> pd.DataFrame:
    pairs = [(s, bond) for bond in bonds for s in solutions]
    return pd.DataFrame(
        {(s.name, bond): s.term_premium(maturities, nominal=bond == "nominal") for s, bond in pairs}
    )


def by_year(curves: pd.DataFrame, per_year: int, one_bond: bool) -> pd.DataFrame:
    table = 100 * curves.set_axis(curves.index / per_year)
    return table.droplevel(1, axis=1) if one_bond else table


@dataclass(frozen=True)
class YieldCurve(Topic):
    """Yields by maturity up to `years`, or with `curve="term_premium"` the premium in them.

    `bonds` is "real" or, if the model has inflation, "nominal" or "both".
    """

    name = "yield_curve"
    title = "The yield curve"
    tab = "Yield curve"
    uses = ("order", "method", "years", "bonds", "curve")
    offers = ("order", "years", "bonds", "curve")

    compare: Sequence[Approximation] = (1, "order", "method", "truth")

    @classmethod
    def settings(cls, model: Model) -> dict[str, Setting]:
        bonds = _BONDS if model.has_inflation else {"real": _BONDS["real"]}
        return {
            "bonds": Choice(bonds, list(bonds)[-1], "Bonds"),
            "curve": Choice({"yield": "Yields", "term_premium": "Term premium"}, "yield", "Show"),
        }

    def draw(self, calc: Calculation) -> Picture:
        model, is_yield = calc.model, calc["curve"] == "yield"
        calc.require("Yields need the log discount factor.", log_discount_factor=model.has_prices)
        per_year = model.periods_per_year
        bonds = ["real", "nominal"] if calc["bonds"] == "both" else [calc["bonds"]]
        curves = calc.run(
            yields if is_yield else term_premia,
            "curves",
            solutions=calc.solutions(self.compare),
            bonds=bonds,
            maturities=max(calc["years"] * (per_year or 4), 2),
        )
        frame = calc.run(by_year, curves=curves, per_year=per_year or 1, one_bond=len(bonds) == 1)
        panels = [
            Panel(
                f"{_BONDS[bond]} {'zero-coupon yield' if is_yield else 'term premium'}",
                f"maturity, {'years' if per_year else 'periods'}",
                rate_unit(model),
                lines,
                zero=not is_yield,
                if_flat="Flat: no term premium" if is_yield else "No term premium",
            )
            for bond, lines in zip(bonds, curves_by_panel(frame).values())
        ]
        note = "At the stochastic steady state."
        if not is_yield:
            note = f"The yield less the average of the expected short rates, {note.lower()}"
        return Picture(panels, [note])
