"""Asset prices along a simulated path."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ...api.solution import Solution
from ..calculation import Approximation, Calculation, Topic
from ..picture import Picture
from ..wording import periods_of
from .shared.charts import caveats, region_notes, variance_notes
from .shared.prices import price_factors, price_panels


def along_path(solutions: list[Solution], periods: int, seed: int, scale: dict) -> pd.DataFrame:
    shocks = solutions[0].model.draw_shocks(periods, seed)
    prices = {s.name: s.conditional_prices(shocks) for s in solutions}
    table = pd.DataFrame(
        {(s, name): prices[s][name] * scale[name] for s in prices for name in scale}
    )
    table.attrs["notes"] = {s: prices[s].attrs["note"] for s in prices if prices[s].attrs["note"]}
    return table


@dataclass(frozen=True)
class ConditionalPrices(Topic):
    """Conditional asset prices along one simulated path. `quantities` are as in `premia`."""

    name = "conditional_prices"
    title = "Prices along a path"
    uses = ("order", "method", "length", "seed")
    offers = ("order", "seed")

    compare: Sequence[Approximation] = (1, "order", "method", "truth")
    quantities: Sequence[str] = ("risk_premium",)

    def draw(self, calc: Calculation) -> Picture:
        scale = price_factors(calc, self.quantities)
        solutions = calc.solutions(self.compare)
        frame = calc.run(
            along_path,
            solutions=solutions,
            periods=calc["length"],
            seed=calc["seed"],
            scale=scale,
        )
        note = f"Draw {calc['seed']}: each period's prices, given what is known by then."
        panels = price_panels(calc, frame, periods_of(calc.model), "Constant at this order")
        if "sharpe_ratio" in scale:
            calc.notes += caveats(frame.attrs["notes"].items())
        return Picture(panels, [note, *region_notes(panels), *variance_notes(solutions)])
