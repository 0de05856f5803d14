"""Charts and sentences that several topics share."""

import pandas as pd

from ....api.solution import Solution
from ...calculation import Calculation
from ...picture import Curve, Panel, curves_by_panel
from ...wording import heading, number, periods_of, unit_of

GRID_POINTS = 60  # even, so that no point is the steady state, where an error may be exactly zero


def response_panel(calc: Calculation, variable: str, curves: list[Curve], title: str = "") -> Panel:
    return Panel(
        title or heading(calc.model, variable),
        f"{periods_of(calc.model)} since the shock",
        unit_of(calc.model, variable).change,
        curves,
        zero=True,
        if_flat="No response",
    )


def response_panels(calc: Calculation, frame: pd.DataFrame) -> list[Panel]:
    """A chart for each variable of a frame with columns (curve, variable)."""
    return [response_panel(calc, name, curves) for name, curves in curves_by_panel(frame).items()]


def shock_in_words(calc: Calculation, shock: str = "shock", size: str = "size") -> str:
    return f"{number(calc[size])} s.d. to `{calc[shock]}`"


def state_grid(calc: Calculation, solutions: list[Solution]) -> tuple[float, float]:
    """The ends of the range of the chosen state, within the region of any global solution."""
    state = calc["state"]
    centre, unit = float(calc.model.steady_state[state]), unit_of(calc.model, state)
    if unit.factor != 1:
        half = calc["width"] / unit.factor
    else:
        half = calc["width"] / 100 * (abs(centre) if abs(centre) > 1e-12 else 1)
    low, high = centre - half, centre + half
    for solution in solutions:
        if solution.method == "global":
            least, most = solution.region.loc[state]
            if least > low or most < high:
                calc.notes.append("The range is cut to where the global solution is accurate.")
            low, high = max(low, float(least)), min(high, float(most))
    return low, high


def state_axis(calc: Calculation) -> str:
    return f"last period's {calc['state']}, {unit_of(calc.model, calc['state']).level}"


def variance_notes(solutions: list[Solution]) -> list[str]:
    share = solutions[0].negative_variance().max()
    if not share >= 1e-4:
        return []
    return [f"In the long run the variance is below zero in {number(100 * share, 2)}% of periods."]
