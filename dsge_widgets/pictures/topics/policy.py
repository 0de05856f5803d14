"""The policy function against the exact or global solution, with its error."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...api.solution import Solution
from ...errors import MethodError
from ..calculation import Approximation, Calculation, Topic
from ..picture import Panel, Picture, curves_by_panel
from ..wording import heading, unit_of
from .shared.charts import GRID_POINTS, state_axis, state_grid


def rules_and_errors(
    truth: Solution,
    solutions: list[Solution],
    state: str,
    grid: tuple,
    variable: str,
    origin: dict,
    scale: dict,
) -> pd.DataFrame:
    x = np.linspace(*grid)
    rules = {s.name: s.policy({state: x})[variable].to_numpy() for s in [truth, *solutions]}
    columns = {(name, "rule"): y - origin[variable] for name, y in rules.items()}
    columns |= {(s.name, "error"): rules[s.name] - rules[truth.name] for s in solutions}
    return scale[variable] * pd.DataFrame(columns, index=(x - origin[state]) * scale[state])


def errors_in_logs(signed: pd.DataFrame) -> pd.DataFrame:
    logs = np.log10(signed.abs().clip(lower=1e-16))
    return pd.DataFrame({key: (logs if key[1] == "error" else signed)[key] for key in signed})


@dataclass(frozen=True)
class Policy(Topic):
    """The rule for a variable over a range of one state, and each approximation's error.

    The `truth` is the exact solution, the global one, or else the highest order on the slider.
    """

    name = "policy"
    title = "The policy function"
    tab = "Policy"
    uses = ("order", "variable", "state", "width", "truth", "method", "error_scale")
    offers = ("order", "variable", "width", "truth")

    compare: Sequence[Approximation] = (1, "order", "method")

    def draw(self, calc: Calculation) -> Picture:
        model, variable, state = calc.model, calc["variable"], calc["state"]
        truth = _truth(calc)
        solutions = calc.solutions(self.compare)
        in_logs = calc["error_scale"] == "log"
        frame = calc.run(
            rules_and_errors,
            "signed" if in_logs else "result",
            truth=truth,
            solutions=solutions,
            state=state,
            grid=(*state_grid(calc, [truth, *solutions]), GRID_POINTS),
            variable=variable,
            **calc.levels([variable, state]),
        )
        curves = curves_by_panel(calc.run(errors_in_logs, signed=frame) if in_logs else frame)
        unit, across = unit_of(model, variable), state_axis(calc)
        panels = [
            Panel(heading(model, variable), across, unit.level, curves["rule"]),
            Panel(
                f"Error against {truth.name}",
                across,
                f"log₁₀ of |error| in {unit.short}" if in_logs else unit.short,
                curves["error"],
                zero=not in_logs,
                if_flat="No error beyond rounding",
            ),
        ]
        note = (
            "Other states are at the deterministic steady state, and this period's shocks are zero."
        )
        return Picture(panels, [note])


def _truth(calc: Calculation) -> Solution:
    if calc["truth"] != "highest":
        try:
            return calc.solve(calc["truth"])
        except MethodError as error:
            calc.notes.append(f"{error.message} The highest order stands in for it.")
    return calc.solve(calc.model.max_live_order)
