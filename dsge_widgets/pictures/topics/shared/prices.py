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
_NEED_NO_RETURN = ("risk_free_rate", "sharpe_bound", "entropy")


def price_factors(calc: Calculation, quantities: Sequence[str]) -> dict[str, int]:
    """What turns each quantity into the unit shown. With no risky return, some are left out."""
    for name in quantities:
        position(name, _TITLES, "price")
    model, safe = calc.model, [name for name in quantities if name in _NEED_NO_RETURN]
    if not model.has_prices or not (safe or model.has_return):
        calc.require(
            "Asset prices need the log discount factor, and a premium needs a log return too.",
            log_discount_factor=model.has_prices,
            log_return=model.has_return,
        )
    if not model.has_return and len(safe) < len(quantities):
        calc.notes.append("A premium needs a risky return, which a `log_return` note would name.")
        quantities = safe
    return {name: 1 if name.startswith("sharpe") else 100 for name in quantities}


def price_panels(calc: Calculation, frame: pd.DataFrame, across: str, if_flat: str) -> list[Panel]:
    ratio = "annualised ratio" if calc.model.periods_per_year else "ratio"
    rate = rate_unit(calc.model)
    return [
        Panel(_TITLES[name], across, ratio if "sharpe" in name else rate, curves, if_flat=if_flat)
        for name, curves in curves_by_panel(frame).items()
    ]
