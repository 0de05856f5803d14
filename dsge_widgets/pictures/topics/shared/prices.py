"""Charts of asset prices, and their units."""

from collections.abc import Sequence

import pandas as pd

from ....errors import position
from ...calculation import Calculation
from ...picture import Panel, curves_by_panel
from ...wording import rate_unit

_TITLES = {
    "risk_free_rate": "Risk-free rate",
    "risk_premium": "Risk premium",
    "log_excess_return": "Mean log excess return",
    "sharpe_ratio": "Sharpe ratio",
    "sharpe_bound": "Bound on the Sharpe ratio",
    "entropy": "Entropy of the discount factor",
}


def price_factors(quantities: Sequence[str]) -> dict[str, int]:
    for name in quantities:
        position(name, _TITLES, "price")
    return {name: 1 if name.startswith("sharpe") else 100 for name in quantities}


def price_panels(calc: Calculation, frame: pd.DataFrame, across: str, if_flat: str) -> list[Panel]:
    ratio = "annualised ratio" if calc.model.periods_per_year else "ratio"
    rate = rate_unit(calc.model)
    return [
        Panel(_TITLES[name], across, ratio if "sharpe" in name else rate, curves, if_flat=if_flat)
        for name, curves in curves_by_panel(frame).items()
    ]
