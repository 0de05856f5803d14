"""A state's rule against the 45-degree line, where a polynomial has spurious fixed points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...api.solution import Solution
from ..axes import NOISE, extent
from ..calculation import Approximation, Calculation, Topic
from ..picture import Curve, Panel, Picture, Remark, curves_by_panel
from ..wording import number, unit_of
from .shared.charts import state_axis, state_grid

_POINTS = 240
_FARTHEST = 1e3  # in half-widths of the usual range, beyond which a fixed point is not sought


def rule_and_change(
    solutions: list[Solution], state: str, grid: tuple, origin: dict, scale: dict
) -> pd.DataFrame:
    x = np.linspace(*grid)
    rules = {s.name: s.policy({state: x})[state].to_numpy() for s in solutions}
    columns = {(name, "rule"): y - origin[state] for name, y in rules.items()}
    columns |= {(name, "change"): y - x for name, y in rules.items()}
    return scale[state] * pd.DataFrame(columns, index=(x - origin[state]) * scale[state])


@dataclass(frozen=True)
class FixedPoints(Topic):
    """The rule for a state against the 45-degree line, with its fixed points marked.

    The range takes in both fixed points of the second-order rule, unless `span` gives its ends in
    the model's units.
    """

    name = "fixed_points"
    title = "Fixed points of the rule"
    uses = ("order", "state", "width")
    offers = ("order",)

    compare: Sequence[Approximation] = (1, "order")
    span: tuple[float, float] | None = None

    def draw(self, calc: Calculation) -> Picture:
        state = calc["state"]
        frame = calc.run(
            rule_and_change,
            solutions=calc.solutions(self.compare),
            state=state,
            grid=(*(self.span or _window(calc)), _POINTS),
            **calc.levels([state]),
        )
        curves, unit, across = (
            curves_by_panel(frame),
            unit_of(calc.model, state),
            state_axis(calc),
        )
        ends = frame.index.to_numpy()[[0, -1]]
        rule = Panel(f"This period's {state}", across, unit.level, curves["rule"])
        rule.guides.append(Curve("45° line", ends, ends, "guide"))
        change = Panel(f"Change in {state}", across, unit.short, curves["change"], zero=True)
        notes = ["Other states are at the deterministic steady state, and shocks are zero."]
        for level, step in zip(curves["rule"], curves["change"]):
            points = _crossings(step, level)
            xs = np.array([x for x, _ in points])
            rule.guides.append(Curve("", xs, xs, step.stroke, dots=True))
            change.guides.append(Curve("", xs, np.zeros_like(xs), step.stroke, dots=True))
            lift = 0.12 * extent(np.concatenate([c.y for c in curves["change"]])).width
            if len(points) > 1:
                listed = " and ".join(f"{number(x, 3)} ({kind})" for x, kind in points)
                notes.append(f"The rule of {step.name} has fixed points at {listed}.")
                change.remarks = [Remark(kind, x, lift, step.stroke) for x, kind in points]
        return Picture([rule, change], notes)


def _window(calc: Calculation) -> tuple[float, float]:
    low, high = state_grid(calc, [])
    if calc.model.max_live_order < 2:
        return low, high
    x = np.linspace(low, high, 3)
    change = calc.model.solve(order=2).policy({calc["state"]: x})[calc["state"]].to_numpy() - x
    curvature, slope, _ = np.polyfit([-1, 0, 1], change, 2)
    if abs(slope) >= _FARTHEST * abs(curvature):
        return low, high
    distance = -slope / curvature * (high - low) / 2
    ends = sorted(float(f"{x[1] + share * distance:.4g}") for share in (-0.45, 1.45))
    return min(ends[0], low), max(ends[1], high)


def _crossings(change: Curve, rule: Curve) -> list[tuple[float, str]]:
    """Where the state stays put, and whether it returns there from nearby."""
    x, y = change.x, change.y
    if np.nanmax(np.abs(y)) < NOISE:
        return []
    return [
        (
            x[i] - y[i] * (x[i + 1] - x[i]) / (y[i + 1] - y[i]),
            "stable" if abs(rule.y[i + 1] - rule.y[i]) < x[i + 1] - x[i] else "unstable",
        )
        for i in np.flatnonzero(y[:-1] * y[1:] < 0)
    ]
