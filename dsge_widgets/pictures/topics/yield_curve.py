"""Yields by maturity."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from ...api.solution import Solution
from ..calculation import Approximation, Calculation, Topic
from ..picture import Panel, Picture, curves_of
from ..wording import rate_unit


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
