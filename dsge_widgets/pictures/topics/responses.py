"""Impulse responses by order or by method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...api.model import Model
from ...api.solution import Solution
from ..axes import extent
from ..picture import Panel, Picture
from ..scene import Approximation, Scene, Topic
from ..text import number
from .common import response_panels, shock_in_words
from .summary import summary

_CENTRES = {
    "stochastic_steady_state": "as deviations from the stochastic steady state",
    "ergodic_mean": "as the change in the expected path from the ergodic mean",
    "steady_state": "started at the deterministic steady state and measured from it, so they "
    "include the drift to the stochastic steady state",
}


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


def differences(paths: pd.DataFrame, first: str) -> pd.DataFrame:
    others = paths.drop(columns=first, level=0) if paths.shape != paths[first].shape else paths
    return pd.DataFrame({key: others[key] - paths[first, key[1]] for key in others})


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
    compare: Sequence[Approximation] = (1, "order", "method")
    summary: bool = False

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        idle = tuple(key for key in super().idle(values) if key != "order" or not self.summary)
        return (*idle, "group") if self.variables else idle

    def draw(self, scene: Scene) -> Picture:
        what = f"Responses to a shock of {shock_in_words(scene)}"
        if scene["show"] == "difference":
            solutions = scene.solutions([1, *self.compare])
            paths = self._paths(scene, solutions, scene["size"], "paths")
            frame = scene.run(differences, paths=paths, first=solutions[0].name)
            what += ", less those of order 1"
        elif scene["show"] == "asymmetry":
            solutions = scene.solutions(self.compare)
            rise = self._paths(scene, solutions, scene["size"], "rise")
            fall = self._paths(scene, solutions, -scene["size"], "fall")
            frame = scene.run(total, rise=rise, fall=fall)
            what += ", plus those to the opposite shock"
        else:
            frame = self._paths(scene, scene.solutions(self.compare), scene["size"], "result")
        panels = response_panels(scene, frame)
        notes = [f"{what}, {_CENTRES[scene['start']]}."]
        if scene["show"] == "response":
            notes += _observations(scene, panels)
        for panel in panels:
            panel.if_flat = _FLAT[scene["show"]] if scene["size"] else "The shock is zero"
        return Picture(panels, notes, lead=summary(scene) if self.summary else "")

    def _paths(
        self, scene: Scene, solutions: list[Solution], size: float, into: str
    ) -> pd.DataFrame:
        shared = {
            "solutions": solutions,
            "shock": scene["shock"],
            "size": size,
            "periods": scene["periods"],
            "scale": scene.factors(scene.variables(self.variables)),
        }
        if scene["start"] == "steady_state":
            return scene.run(drifts, into, model=scene.model, **shared)
        start = "ergodic_mean" if scene["start"] == "ergodic_mean" else None
        return scene.run(responses, into, start=start, **shared)


_FLAT = {
    "response": "No response at this order",
    "difference": "The same as order 1",
    "asymmetry": "Symmetric",
}


def _observations(scene: Scene, panels: list[Panel]) -> list[str]:
    """Say why curves are flat, or seem to be missing because they lie on one another."""
    if not scene["size"]:
        return []
    if not scene.model.shock_std[scene["shock"]]:
        return [f"`{scene['shock']}` has no variance in this model, so nothing responds."]
    moving = [panel for panel in panels if not all(extent(c.y).flat for c in panel.curves)]
    below_third = all(curve.name in ("order 1", "order 2") for curve in panels[0].curves)
    if below_third and len(moving) <= len(panels) / 2:
        return ["If the shock only changes risk, no decision responds to it below order 3."]
    gaps = [
        np.ptp([curve.y for curve in panel.curves], axis=0).max()
        / max(np.abs(curve.y).max() for curve in panel.curves)
        for panel in moving
        if len(panel.curves) > 1
    ]
    if gaps and max(gaps) < 1e-9:
        return ["The curves coincide."]
    if gaps and max(gaps) < 0.03:
        return [
            f"The curves overlap: they differ by at most {number(100 * max(gaps), 2)}% of the peak."
        ]
    return []
