"""Charts and sentences that several topics share."""

import pandas as pd

from ...api.solution import Solution
from ..picture import Curve, Panel, curves_by_panel
from ..scene import Scene
from ..text import heading, number, periods_of, unit_of

GRID_POINTS = 60  # even, so that no point is the steady state, where an error may be exactly zero


def response_panel(scene: Scene, variable: str, curves: list[Curve], title: str = "") -> Panel:
    return Panel(
        title or heading(scene.model, variable),
        f"{periods_of(scene.model)} since the shock",
        unit_of(scene.model, variable).change,
        curves,
        zero=True,
        if_flat="No response",
    )


def response_panels(scene: Scene, frame: pd.DataFrame) -> list[Panel]:
    """A chart for each variable of a frame with columns (curve, variable)."""
    return [response_panel(scene, name, curves) for name, curves in curves_by_panel(frame).items()]


def shock_in_words(scene: Scene, shock: str = "shock", size: str = "size") -> str:
    return f"{number(scene[size])} s.d. to `{scene[shock]}`"


def state_grid(scene: Scene, solutions: list[Solution]) -> tuple[float, float]:
    """The ends of the range of the chosen state, within the region of any global solution."""
    state = scene["state"]
    centre, unit = float(scene.model.steady_state[state]), unit_of(scene.model, state)
    if unit.factor != 1:
        half = scene["width"] / unit.factor
    else:
        half = scene["width"] / 100 * (abs(centre) if abs(centre) > 1e-12 else 1)
    low, high = centre - half, centre + half
    for solution in solutions:
        if solution.method == "global":
            least, most = solution.region.loc[state]
            if least > low or most < high:
                scene.notes.append("The range is cut to where the global solution is accurate.")
            low, high = max(low, float(least)), min(high, float(most))
    return low, high


def state_axis(scene: Scene) -> str:
    return f"last period's {scene['state']}, {unit_of(scene.model, scene['state']).level}"


def negative_variance_note(share: float) -> list[str]:
    if not share >= 1e-4:
        return []
    return [f"In the long run the variance is below zero in {number(100 * share, 2)}% of periods."]
