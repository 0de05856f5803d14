"""The same shocks under each simulation scheme, or under each solution."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ...api.solution import Solution
from ..axes import extent
from ..calculation import Approximation, Calculation, Topic
from ..picture import Curve, Panel, Picture, Remark, curves_by_panel
from ..wording import heading, periods_of, unit_of
from .shared.charts import region_notes, variance_notes

_WILD = 2.5  # how many times the range of the tame paths a path may span and still set the axis


def by_scheme(
    solutions: list[Solution],
    schemes: list[str],
    periods: int,
    seed: int,
    origin: dict,
    scale: dict,
) -> pd.DataFrame:
    solution, *others = solutions
    shocks = solution.model.draw_shocks(periods, seed)
    paths = {s.replace("_", " "): solution.simulate(shocks, scheme=s) for s in schemes}
    paths |= {s.name: s.simulate(shocks) for s in others}
    levels = {(s, v): (paths[s][v] - origin[v]) * scale[v] for s in paths for v in scale}
    return pd.DataFrame(levels)


def by_solution(
    solutions: list[Solution], periods: int, seed: int, origin: dict, scale: dict
) -> pd.DataFrame:
    shocks = solutions[0].model.draw_shocks(periods, seed)
    paths = {s.name: s.simulate(shocks) for s in solutions}
    levels = {(s, v): (paths[s][v] - origin[v]) * scale[v] for s in paths for v in scale}
    return pd.DataFrame(levels)


@dataclass(frozen=True)
class Simulation(Topic):
    """One draw of shocks under each of `schemes`, or, pruned, under each solution of `compare`.

    If `compare` is only "truth", that is drawn beside the schemes.
    It shows the chosen variable, or a chart for each of `variables`.
    """

    name = "simulation"
    title = tab = "Simulation"
    uses = ("order", "variable", "length", "seed")
    offers = ("order", "variable", "seed")

    variables: Sequence[str] | None = None
    schemes: Sequence[str] = ("pruned", "unpruned", "moving_average")
    compare: Sequence[Approximation] = ("truth",)

    @property
    def _by_scheme(self) -> bool:
        return all(entry == "truth" for entry in self.compare)

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        idle = () if self._by_scheme else super().idle(values)
        return (*idle, "variable") if self.variables else idle

    def slow(self, values: Mapping[str, Any]) -> bool:
        return not self._by_scheme and super().slow(values)

    def draw(self, calc: Calculation) -> Picture:
        model, variables = calc.model, calc.variables(self.variables or calc["variable"])
        shared = {"periods": calc["length"], "seed": calc["seed"], **calc.levels(variables)}
        note = f"Draw {calc['seed']}: every path has the same shocks."
        if not self._by_scheme:
            solutions = calc.solutions(self.compare)
            frame = calc.run(by_solution, solutions=solutions, **shared)
        else:
            solutions = calc.solutions(["order", *self.compare])
            frame = calc.run(by_scheme, solutions=solutions, schemes=list(self.schemes), **shared)
            if "moving_average" in self.schemes:
                note += (
                    " The moving average starts at the stochastic steady state, the others at the "
                    "deterministic one."
                )
        panels = [
            Panel(
                heading(model, name),
                periods_of(model),
                unit_of(model, name).level,
                _tamed(curves),
                if_flat="Constant",
            )
            for name, curves in curves_by_panel(frame).items()
        ]
        notes = [note]
        for curve in panels[0].curves:
            if np.isnan(curve.y[-1]) and curve.name != "global":
                period = int(np.isnan(curve.y).argmax())
                notes.append(f"The {curve.name} path explodes in period {period}.")
                for panel in panels:
                    panel.remarks.append(
                        Remark(f"explodes at {period}", period, None, curve.stroke)
                    )
        return Picture(panels, notes + region_notes(panels) + variance_notes(solutions))


def _tamed(curves: list[Curve]) -> list[Curve]:
    """Let a path that explodes, or nearly does, leave the chart and not flatten the others."""
    widths = [np.inf if np.isnan(curve.y).any() else extent(curve.y).width for curve in curves]
    if np.isinf(min(widths)):
        return curves
    return [
        replace(
            curve,
            fitted=curve.name != "unpruned" and width < np.inf or width <= _WILD * min(widths),
        )
        for curve, width in zip(curves, widths)
    ]
