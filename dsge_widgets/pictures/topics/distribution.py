"""The distribution of a variable, and its three centres."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...api.solution import Solution
from ...errors import MethodError
from ..axes import NOISE
from ..calculation import Approximation, Calculation, Topic
from ..picture import Panel, Picture, Tile, Upright, curves_of
from ..wording import heading, number, periods_of, unit_of

_CENTRES = (
    ("Deterministic steady state", "steady-state", "Where the economy rests with no risk."),
    (
        "Stochastic steady state",
        "stochastic-steady-state",
        "Where it rests if shocks are feared but none comes.",
    ),
    ("Ergodic mean", "ergodic-mean", "Its average when shocks keep coming."),
)


def densities(
    solutions: list[Solution], variable: str, periods: int, seed: int, origin: dict, scale: dict
) -> pd.DataFrame:
    draws = {}
    for solution in solutions:
        path = solution.simulate(periods=periods, seed=seed, scheme="moving_average")
        draws[solution.name] = (path[variable].to_numpy() - origin[variable]) * scale[variable]
    edges = np.histogram_bin_edges(np.concatenate(list(draws.values())), bins=120)
    smoother = np.hanning(13) / np.hanning(13).sum()
    heights = {name: np.histogram(x, edges, density=True)[0] for name, x in draws.items()}
    smooth = {name: np.convolve(y, smoother, "same") for name, y in heights.items()}
    return pd.DataFrame(smooth, index=(edges[:-1] + edges[1:]) / 2)


def three_centres(solution: Solution, variable: str, origin: dict, scale: dict) -> list[float]:
    points = [solution.steady_state, solution.stochastic_steady_state, solution.ergodic_mean]
    return [(point[variable] - origin[variable]) * scale[variable] for point in points]


@dataclass(frozen=True)
class Distribution(Topic):
    """The density of a variable over `draws` simulated periods, with its three centres marked.

    The centres are those of the last solution in `compare`.
    """

    name = "distribution"
    title = tab = "Distribution"
    uses = ("order", "variable", "seed")
    offers = ("order", "variable", "seed")

    compare: Sequence[Approximation] = (1, "order")
    draws: int = 20_000

    def draw(self, calc: Calculation) -> Picture:
        model, variable = calc.model, calc["variable"]
        solutions = calc.solutions(self.compare)
        shared = {"variable": variable, **calc.levels([variable])}
        centres = calc.run(three_centres, "centres", solution=solutions[-1], **shared)
        if np.isnan(centres).any():
            raise MethodError(f"`{variable}` has a unit root, so it has no long-run distribution.")
        frame = calc.run(
            densities, solutions=solutions, periods=self.draws, seed=calc["seed"], **shared
        )
        unit = unit_of(model, variable).level
        panel = Panel(heading(model, variable), unit, "density", curves_of(frame))
        tiles = []
        for (name, stroke, words), centre in zip(_CENTRES, centres):
            panel.uprights.append(Upright(centre, name.lower(), stroke))
            tiles.append(Tile(name, number(centre if abs(centre) > NOISE else 0.0), unit, words))
        note = (
            f"A smoothed histogram of {self.draws:,} simulated {periods_of(model)}. "
            f"The centres are those of {solutions[-1].name}, computed exactly."
        )
        return Picture([panel], [note], tiles)
