"""Charts and sentences that several topics share."""

from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from ....api.solution import Solution
from ...calculation import Calculation
from ...picture import Curve, Panel, curves_by_panel
from ...wording import curve_label, heading, number, periods_of, sentence, the_shock, unit_of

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
    return f"{number(calc[size])} s.d. of {the_shock(calc.model, calc[shock])}"


def caveats(said: Iterable[tuple[str, str]]) -> list[str]:
    """Each caveat once, from (solution, caveat) pairs, with the solutions that it is about."""
    about: dict[str, list[str]] = {}
    for name, caveat in said:
        about.setdefault(caveat, []).append(curve_label(name))
    return [
        caveat if caveat.lower().startswith(names[0]) else f"{sentence(', '.join(names))}: {caveat}"
        for caveat, names in about.items()
    ]


def region_notes(panels: Sequence[Panel]) -> list[str]:
    if any(c.name == "global" and np.isnan(c.y).any() for p in panels for c in p.curves):
        return ["The truth is missing where the economy leaves the region that was solved for."]
    return []


def state_grid(calc: Calculation, solutions: list[Solution]) -> tuple[float, float]:
    """The ends of the range of the chosen state, within the region of any global solution.

    While that is awaited, its last region keeps the range still.
    """
    state = calc["state"]
    centre, unit = float(calc.model.steady_state[state]), unit_of(calc.model, state)
    if unit.factor != 1:
        half = calc["width"] / unit.factor
    else:
        half = calc["width"] / 100 * (abs(centre) if abs(centre) > 1e-12 else 1)
    key = "region", state
    regions = [s.region for s in solutions if s.method == "global"]
    if not calc.awaited:
        known = [region.loc[state] for region in regions if state in region.index]
        calc.memory[key] = tuple(map(float, known[0])) if known else None
    least, most = calc.memory.get(key) or (-np.inf, np.inf)
    low, high = max(centre - half, least), min(centre + half, most)
    if not low < high:
        return centre - half, centre + half
    if least > centre - half or most < centre + half:
        calc.notes.append("The range is cut to where the global solution is accurate.")
    return low, high


def state_axis(calc: Calculation) -> str:
    return f"last period's {calc['state']}, {unit_of(calc.model, calc['state']).level}"


def variance_notes(solutions: list[Solution]) -> list[str]:
    share = solutions[0].negative_variance().max()
    if not share >= 1e-4:
        return []
    return [f"In the long run the variance is below zero in {number(100 * share, 2)}% of periods."]
