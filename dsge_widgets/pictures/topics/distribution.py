"""The distribution of a variable, and its three centres."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...api.solution import Solution
from ...errors import LimitError, MethodError
from ..axes import NOISE, extent
from ..calculation import Approximation, Calculation, Topic
from ..picture import Panel, Picture, Tile, Upright, curves_of
from ..wording import TRUTHS, heading, number, periods_of, unit_of

_MOST_WORK = 1e10  # multiplications, which take a few seconds
_CENTRES = (
    ("Deterministic steady state", "steady-state", "Where the economy rests with no risk."),
    (
        "Stochastic steady state",
        "stochastic-steady-state",
        "Where it rests if shocks are feared but none comes.",
    ),
    ("Ergodic mean", "ergodic-mean", "Its average when shocks keep coming."),
)


def long_paths(
    solutions: list[Solution], variable: str, periods: int, seed: int, origin: dict, scale: dict
) -> pd.DataFrame:
    draws = {}
    for solution in solutions:
        path = solution.simulate(periods=periods, seed=seed, scheme="moving_average")
        draws[solution.name] = (path[variable].to_numpy() - origin[variable]) * scale[variable]
    return pd.DataFrame(draws)


def densities(draws: pd.DataFrame) -> pd.DataFrame:
    edges = np.histogram_bin_edges(draws, bins=120)
    smoother = np.hanning(13) / np.hanning(13).sum()
    heights = {name: np.histogram(draws[name], edges, density=True)[0] for name in draws}
    smooth = {name: np.convolve(y, smoother, "same") for name, y in heights.items()}
    return pd.DataFrame(smooth, index=(edges[:-1] + edges[1:]) / 2)


def kept(draws: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    return draws[names]


def three_centres(solution: Solution, variable: str, origin: dict, scale: dict) -> list[float]:
    points = [solution.steady_state, solution.stochastic_steady_state, solution.ergodic_mean]
    return [(point[variable] - origin[variable]) * scale[variable] for point in points]


@dataclass(frozen=True)
class Distribution(Topic):
    """The density of a variable over `draws` simulated periods, with its three centres marked.

    The centres are those of the last approximation in `compare`, with the truth's beneath.
    """

    name = "distribution"
    title = tab = "Distribution"
    uses = ("order", "variable", "seed")
    offers = ("order", "variable", "seed")

    compare: Sequence[Approximation] = (1, "order", "truth")
    draws: int = 20_000

    def draw(self, calc: Calculation) -> Picture:
        model, variable = calc.model, calc["variable"]
        if self.draws * (len(model.variables) + len(model.shocks)) ** 2 > _MOST_WORK:
            raise LimitError(
                f"This model is too large to simulate {self.draws:,} periods for a page. The table "
                "of moments needs no simulation."
            )
        solutions = calc.solutions(self.compare)
        shared = {"variable": variable, **calc.levels([variable])}
        main = next((s for s in reversed(solutions) if s.name not in TRUTHS), solutions[-1])
        centres = calc.run(three_centres, "centres", solution=main, **shared)
        if np.isnan(centres).any():
            raise MethodError(f"`{variable}` has a unit root, so it has no long-run distribution.")
        arguments = {"solutions": solutions, "periods": self.draws, "seed": calc["seed"], **shared}
        draws = calc.run(long_paths, "draws", **arguments)
        frame = calc.run(densities, draws=_with_a_density(calc, draws, main.name))
        unit = unit_of(model, variable).level
        panel = Panel(heading(model, variable), unit, "density", curves_of(frame))
        truths = ["True value: …" if calc.awaited else ""] * 3
        for truth in (s for s in solutions if s.name in TRUTHS and s is not main):
            true = calc.run(three_centres, "true_centres", solution=truth, **shared)
            truths = [f"True value: {_figure(x)}" for x in true]
            if truth.moments()["mean_se"].any():
                truths[2] = f"True value: about {_figure(true[2], 2)}"
        tiles = []
        for (name, stroke, words), centre, truth_line in zip(_CENTRES, centres, truths):
            panel.uprights.append(Upright(centre, name.lower(), stroke))
            tiles.append(Tile(name, _figure(centre), unit, words, truth_line))
        note = (
            f"A smoothed histogram of {self.draws:,} simulated {periods_of(model)}, the same for "
            f"each solution. The centres are those of {main.name}, as in the table of moments."
        )
        mean, spread = draws[main.name].mean(), draws[main.name].std()
        if abs(mean - centres[2]) > 0.1 * spread > NOISE:
            note += (
                f" This draw's own mean is {_figure(mean, 3)}: the variable moves so slowly, or "
                "so wildly, that even this sample is small."
            )
        return Picture([panel], [note], tiles)


def _figure(value: float, digits: int = 4) -> str:
    return number(value if abs(value) > NOISE else 0.0, digits)


def _with_a_density(calc: Calculation, draws: pd.DataFrame, main: str) -> pd.DataFrame:
    """Without the paths that are constant or incomplete."""
    lost = [name for name in draws if draws[name].isna().any()]
    flat = [name for name in draws if name not in lost and extent(draws[name].to_numpy()).flat]
    if lost:
        raise MethodError(f"The {lost[0]} solution does not hold along the whole simulated path.")
    if main in flat:
        raise MethodError(f"`{calc['variable']}` is constant at {main}, so it has no density.")
    if not flat:
        return draws
    calc.notes.append(f"It is constant, and so has no density, at {' and '.join(flat)}.")
    return calc.run(kept, "draws", draws=draws, names=[name for name in draws if name not in flat])
