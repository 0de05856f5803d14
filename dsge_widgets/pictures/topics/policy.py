"""The policy function against the exact or global solution, with its error."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...api.solution import Solution
from ..calculation import Approximation, Calculation, Topic
from ..picture import Panel, Picture, curves_by_panel
from ..wording import TRUTHS, heading, sentence, unit_of
from .shared.charts import GRID_POINTS, region_notes, state_axis, state_grid

_QUICK_ORDER = 5  # A higher one that only serves as the benchmark waits, as the truth does.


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


def rules_alone(
    solutions: list[Solution], state: str, grid: tuple, variable: str, origin: dict, scale: dict
) -> pd.DataFrame:
    x = np.linspace(*grid)
    rules = {(s.name, "rule"): s.policy({state: x})[variable].to_numpy() for s in solutions}
    table = pd.DataFrame(rules, index=(x - origin[state]) * scale[state])
    return scale[variable] * (table - origin[variable])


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
        name, truth = _benchmark(calc)
        solutions = calc.solutions(self.compare)
        in_logs = calc["error_scale"] == "log"
        shared = {
            "solutions": solutions,
            "state": state,
            "grid": (*state_grid(calc, [*filter(None, [truth]), *solutions]), GRID_POINTS),
            "variable": variable,
            **calc.levels([variable, state]),
        }
        if truth is None:
            frame = calc.run(rules_alone, **shared)
        else:
            into = "signed" if in_logs else "result"
            frame = calc.run(rules_and_errors, into, truth=truth, **shared)
            frame = calc.run(errors_in_logs, signed=frame) if in_logs else frame
        curves = curves_by_panel(frame)
        rules = sorted(curves["rule"], key=lambda curve: curve.name == name)
        errors = [curve for curve in curves.get("error", ()) if curve.name != name]
        if_flat = "No error beyond rounding" if errors else "Nothing better to compare with"
        unit, across = unit_of(model, variable), state_axis(calc)
        panels = [
            Panel(heading(model, variable), across, unit.level, rules),
            Panel(
                f"Error against {'the truth' if name in TRUTHS else name}",
                across,
                f"log₁₀ of |error| in {unit.short}" if in_logs else unit.short,
                errors,
                zero=not in_logs,
                if_flat=if_flat if truth else "To come when the slider stops",
            ),
        ]
        note = (
            "Other states are at the deterministic steady state, and this period's shocks are zero."
        )
        return Picture(panels, [note, *region_notes(panels)])


def _benchmark(calc: Calculation) -> tuple[str, Solution | None]:
    """The name of what errors are measured against, and that solution unless it is put off."""
    method = None if calc["truth"] == "highest" else calc.truth_method(calc["truth"])
    order = calc.model.max_live_order
    name = method or f"order {order}"
    if not method:
        calc.notes.append(f"{sentence(name)} stands in for the truth, and is weaker evidence.")
    if calc.defer and (method == "global" if method else order > max(calc["order"], _QUICK_ORDER)):
        calc.awaited.append(name)
        return name, None
    return name, calc.solve(method or order)
