"""An impulse response split into the parts that each order and risk contribute."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...api.solution import Solution
from ..calculation import Calculation, Topic
from ..picture import Picture, curves_by_panel
from ..wording import heading, sentence
from .shared.charts import response_panel, response_panels, shock_in_words


def split(solution: Solution, shock: str, size: float, periods: int, scale: dict) -> pd.DataFrame:
    parts = solution.irf_parts(shock, periods, size)
    return pd.DataFrame({key: parts[key] * scale[key[1]] for key in parts if key[1] in scale})


@dataclass(frozen=True)
class Parts(Topic):
    """A response split into its first-order, higher-order and risk parts, which sum to it.

    Each part of the chosen variable has its own chart and scale. Given `variables`, each of those
    has one chart instead, with all its parts.
    """

    name = "parts"
    title = "A response in parts"
    tab = "Parts"
    uses = ("order", "variable", "shock", "size", "periods")
    offers = ("order", "variable", "shock", "size")

    variables: Sequence[str] | None = None

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        return ("variable",) if self.variables else ()

    def draw(self, calc: Calculation) -> Picture:
        variables = calc.variables(self.variables or calc["variable"])
        frame = calc.run(
            split,
            solution=calc.solve(),
            shock=calc["shock"],
            size=calc["size"],
            periods=calc["periods"],
            scale=calc.factors(variables),
        )
        note = (
            f"The parts sum to the response to {shock_in_words(calc)}, "
            "from the stochastic steady state."
        )
        if self.variables:
            return Picture(response_panels(calc, frame), [note])
        (variable,) = variables
        panels = [
            response_panel(calc, variable, [curve], f"{sentence(curve.name)} part of {variable}")
            for curve in curves_by_panel(frame)[variable]
        ]
        for panel in panels:
            panel.if_flat = "This part is zero"
        return Picture(
            panels, [f"{heading(calc.model, variable)}, each part on its own scale. {note}"]
        )
