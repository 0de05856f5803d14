"""Impulse responses by order or by method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...api.model import Model
from ...api.solution import Solution
from ..axes import NOISE, extent
from ..calculation import Approximation, Calculation, Topic
from ..picture import Curve, Panel, Picture
from ..wording import TRUTHS, number, sentence, the_shock
from .shared.charts import region_notes, response_panels, shock_in_words
from .shared.summary import summary

_CENTRES = {
    "stochastic_steady_state": "as deviations from the stochastic steady state",
    "ergodic_mean": "as the change in the expected path from the ergodic mean",
    "steady_state": "started at the deterministic steady state and measured from it, so they "
    "include the drift to the stochastic steady state",
}
_BLIND_TO_VOLATILITY = ("order 1", "order 2", "conditionally linear, order 1")
_CLOSE = 0.03


def responses(
    solutions: list[Solution], shock: str, size: float, periods: int, start: str | None, scale: dict
) -> pd.DataFrame:
    paths = {s.name: s.irf(shock, periods, size, start=start) for s in solutions}
    return pd.DataFrame({(s, v): paths[s][v].to_numpy() * scale[v] for s in paths for v in scale})


def drifts(
    model: Model, solutions: list[Solution], shock: str, size: float, periods: int, scale: dict
) -> pd.DataFrame:
    shocks = pd.DataFrame(np.zeros((periods, len(model.shocks))), columns=model.shocks)
    shocks.loc[0, shock] = size * model.shock_std[shock]
    paths = {s.name: s.simulate(shocks) - s.steady_state for s in solutions}
    return pd.DataFrame({(s, v): paths[s][v].to_numpy() * scale[v] for s in paths for v in scale})


def differences(paths: pd.DataFrame, first: str, left_out: list[str]) -> pd.DataFrame:
    keys = [key for key in paths if key[0] not in left_out]
    return pd.DataFrame({key: paths[key] - paths[first, key[1]] for key in keys})


def total(rise: pd.DataFrame, fall: pd.DataFrame) -> pd.DataFrame:
    return rise + fall


@dataclass(frozen=True)
class Responses(Topic):
    """Impulse responses, a chart for each of `variables` and a curve for each of `compare`.

    With `summary`, precautionary capital, the risk-free rate and the risk premium stand above them.
    """

    name = "responses"
    title = "Impulse responses"
    tab = "Responses"
    uses = ("order", "shock", "size", "group", "method", "periods", "start", "show")
    offers = ("order", "shock", "size")

    variables: Sequence[str] | None = None
    compare: Sequence[Approximation] = (1, "order", "method", "truth")
    summary: bool = False

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        idle = tuple(key for key in super().idle(values) if key != "order" or not self.summary)
        return (*idle, "group") if self.variables else idle

    def draw(self, calc: Calculation) -> Picture:
        what = f"Responses to {shock_in_words(calc)}"
        if calc["show"] == "difference":
            solutions = calc.solutions([1, *self.compare])
            paths = self._paths(calc, solutions, calc["size"], "paths")
            first, *others = (s.name for s in solutions if s.name not in TRUTHS)
            frame = calc.run(differences, paths=paths, first=first, left_out=[first] * bool(others))
            what += ", less those of order 1"
        elif calc["show"] == "asymmetry":
            solutions = calc.solutions(self.compare)
            rise = self._paths(calc, solutions, calc["size"], "rise")
            fall = self._paths(calc, solutions, -calc["size"], "fall")
            frame = calc.run(total, rise=rise, fall=fall)
            what += ", plus those to the opposite shock"
        else:
            solutions = calc.solutions(self.compare)
            frame = self._paths(calc, solutions, calc["size"], "result")
        panels = response_panels(calc, _without_noise(calc, frame, solutions))
        for panel in panels:
            panel.if_flat = _FLAT[calc["show"]] if calc["size"] else "The shock is zero"
        notes = [f"{what}, {_CENTRES[calc['start']]}.", *region_notes(panels)]
        if calc["show"] == "response" and calc["size"]:
            notes += _why_flat(calc, dict(zip(calc.variables(self.variables), panels))) or _overlap(
                calc, panels
            )
        return Picture(panels, notes, summary(calc) if self.summary else ())

    def _paths(
        self, calc: Calculation, solutions: list[Solution], size: float, into: str
    ) -> pd.DataFrame:
        shared = {
            "solutions": solutions,
            "shock": calc["shock"],
            "size": size,
            "periods": calc["periods"],
            "scale": calc.factors(calc.variables(self.variables)),
        }
        if calc["start"] == "steady_state":
            return calc.run(drifts, into, model=calc.model, **shared)
        start = "ergodic_mean" if calc["start"] == "ergodic_mean" else None
        return calc.run(responses, into, start=start, **shared)


_FLAT = {
    "response": "No response",
    "difference": "The same as order 1",
    "asymmetry": "Symmetric",
}


def _without_noise(
    calc: Calculation, frame: pd.DataFrame, solutions: list[Solution]
) -> pd.DataFrame:
    """Zero for a global response that is within its own error, where all the others are zero."""
    for solution in solutions:
        if solution.method == "global" and len(solutions) > 1:
            frame, peaks = frame.copy(), frame.abs().max()
            for name, factor in calc.factors(frame["global"]).items():
                others = peaks.xs(name, level=1).drop("global").max()
                if others <= NOISE and peaks["global", name] <= factor * getattr(
                    solution, "residual", 1e-9
                ):
                    frame["global", name] = 0.0
    return frame


def _approximations(panel: Panel) -> list[Curve]:
    return [curve for curve in panel.curves if curve.name not in TRUTHS]


def _why_flat(calc: Calculation, panels: dict[str, Panel]) -> list[str]:
    """Blame the order for a flat curve only where order 3 does respond."""
    model, shock = calc.model, calc["shock"]
    if not model.shock_std[shock]:
        return [f"{sentence(the_shock(model, shock))} has no variance, so nothing responds."]
    flat = [
        name
        for name, panel in panels.items()
        if (curves := _approximations(panel))
        and all(c.name in _BLIND_TO_VOLATILITY and extent(c.y).flat for c in curves)
    ]
    if not flat or model.max_live_order < 3 or len(flat) < len(panels) / 2:
        return []
    third = model.solve(order=3).irf(shock, calc["periods"], calc["size"])
    factors = calc.factors(flat)
    late = [name for name in flat if not extent(factors[name] * third[name].to_numpy()).flat]
    for name in late:
        panels[name].if_flat = "No response at this order"
    return ["A shock that only changes risk moves no decision below order 3."] if late else []


def _overlap(calc: Calculation, panels: list[Panel]) -> list[str]:
    """Say why curves seem to be missing, when they lie on one another."""
    gap, what = _largest_gap([panel.curves for panel in panels]), "curves"
    if calc.awaited or not gap < _CLOSE:
        gap, what = _largest_gap([_approximations(panel) for panel in panels]), "approximations"
    if gap < 1e-9:
        return [f"The {what} coincide."]
    if gap < _CLOSE:
        return [f"The {what} overlap: they differ by at most {number(100 * gap, 2)}% of the peak."]
    return []


def _largest_gap(charts: list[list[Curve]]) -> float:
    """As a share of its chart's peak; NaN if no chart has two curves that move."""
    heights = [np.array([curve.y for curve in curves]) for curves in charts if len(curves) > 1]
    gaps = [np.ptp(y, axis=0).max() / np.abs(y).max() for y in heights if not extent(y).flat]
    return float(np.max(gaps)) if gaps else np.nan
