"""The response to two shocks, and the cross term by which superposition fails."""

from dataclasses import dataclass

import pandas as pd

from ...api.solution import Solution
from ..calculation import Calculation, Topic
from ..picture import Picture, curves_of
from .shared.charts import response_panel, shock_in_words


def two_shocks(
    solution: Solution, events: list, periods: int, variable: str, scale: float
) -> pd.DataFrame:
    parts = solution.sequence_response(events, periods=periods)
    return scale * parts.xs(variable, axis=1, level=1)[["total", "separate", "cross"]]


@dataclass(frozen=True)
class TwoShocks(Topic):
    """The response to two shocks `gap` periods apart, against the sum of the separate responses."""

    name = "sequence"
    title = "Two shocks in sequence"
    tab = "Two shocks"
    uses = ("order", "variable", "shock", "size", "second_shock", "second_size", "gap", "periods")
    offers = ("order", "variable", "size", "gap")

    def draw(self, calc: Calculation) -> Picture:
        variable, gap = calc["variable"], calc["gap"]
        frame = calc.run(
            two_shocks,
            solution=calc.solve(),
            events=[
                (0, calc["shock"], calc["size"]),
                (gap, calc["second_shock"], calc["second_size"]),
            ],
            periods=max(calc["periods"], gap + 10),
            variable=variable,
            scale=calc.factors([variable])[variable],
        )
        total, separate, cross = curves_of(frame)
        both = response_panel(calc, variable, [total, separate])
        difference = response_panel(calc, variable, [cross], "Cross term: total less separate")
        difference.if_flat = "Zero: the responses add up"
        second = shock_in_words(calc, "second_shock", "second_size")
        note = (
            f"Responses to {shock_in_words(calc)} at 0 and {second} at {gap}, from the "
            "stochastic steady state. “Separate” adds the responses to each shock alone."
        )
        return Picture([both, difference], [note])
