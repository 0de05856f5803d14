"""The response to two shocks, and the cross term by which superposition fails."""

from dataclasses import dataclass

import pandas as pd

from ...api.solution import Solution
from ..picture import Picture, curves_of
from ..scene import Scene, Topic
from .common import response_panel, shock_in_words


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

    def draw(self, scene: Scene) -> Picture:
        variable, gap = scene["variable"], scene["gap"]
        frame = scene.run(
            two_shocks,
            solution=scene.solve(),
            events=[
                (0, scene["shock"], scene["size"]),
                (gap, scene["second_shock"], scene["second_size"]),
            ],
            periods=max(scene["periods"], gap + 10),
            variable=variable,
            scale=scene.factors([variable])[variable],
        )
        total, separate, cross = curves_of(frame)
        both = response_panel(scene, variable, [total, separate])
        difference = response_panel(scene, variable, [cross], "Cross term: total less separate")
        difference.if_flat = "Zero: the responses add up"
        second = shock_in_words(scene, "second_shock", "second_size")
        note = (
            f"A shock of {shock_in_words(scene)} at 0 and one of {second} at {gap}, from the "
            "stochastic steady state. “Separate” adds the responses to each shock alone."
        )
        return Picture([both, difference], [note])
