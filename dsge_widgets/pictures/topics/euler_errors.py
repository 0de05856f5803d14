"""Euler-equation errors over shock size, horizon or a state, in logs and in levels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ...api.solution import Solution
from ..calculation import Approximation, Calculation, Topic
from ..picture import Heat, Panel, Picture, curves_by_panel
from ..wording import periods_of, sentence, the_shock, unit_of
from .shared.charts import GRID_POINTS, state_axis, state_grid

Forms = dict[str, list[Solution]]
_UNIT = "log₁₀ |error|"
_MEANING = "An error of −3 is a mistake of one part in a thousand of consumption."


def on_impact(solutions: Forms, shock: str, largest: int) -> pd.DataFrame:
    sizes = np.linspace(-largest, largest, 40)
    errors = {
        (s.name, form): s.euler_errors(shock, sizes).to_numpy()[0]
        for form in solutions
        for s in solutions[form]
    }
    return np.log10(pd.DataFrame(errors, index=sizes).abs().clip(lower=1e-16))


def over_horizon(solutions: Forms, shock: str, largest: int, periods: int) -> pd.DataFrame:
    sizes = np.linspace(-largest, largest, 21)
    errors = {form: s.euler_errors(shock, sizes, periods).T for form, (s,) in solutions.items()}
    return np.log10(pd.concat(errors, axis=1).abs().clip(lower=1e-16))


def summaries(solutions: Forms, shock: str, largest: int, periods: int) -> pd.DataFrame:
    errors = {
        (s.name, f"{measure} {form}".strip()): values
        for form in solutions
        for s in solutions[form]
        for measure, values in s.euler_error_summary(shock, periods, largest).items()
    }
    return np.log10(pd.DataFrame(errors).abs().clip(lower=1e-16))


def along_state(
    solutions: Forms, state: str, grid: tuple, origin: dict, scale: dict
) -> pd.DataFrame:
    x = np.linspace(*grid)
    errors = {(s.name, ""): s.euler_errors_on_grid({state: x}).to_numpy() for s in solutions[""]}
    table = pd.DataFrame(errors, index=(x - origin[state]) * scale[state])
    return np.log10(table.abs().clip(lower=1e-16))


@dataclass(frozen=True)
class EulerErrors(Topic):
    """Euler-equation errors in consumption units, for each solution of `compare`.

    `errors` is "size", "horizon" (a heat map of the last solution), "summary" or "state". Given
    `logs`, the first three show those variables approximated in levels and in logs, side by side.
    """

    name = "euler_errors"
    title = "Euler-equation errors"
    tab = "Euler errors"
    uses = ("order", "errors", "shock", "state", "method", "largest", "width", "periods")
    offers = ("order", "errors", "shock")

    compare: Sequence[Approximation] = (1, "order", "method")
    logs: Sequence[str] = ()

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        unused = {"state": ("shock", "largest", "periods"), "size": ("state", "width", "periods")}
        return super().idle(values) + unused.get(values["errors"], ("state", "width"))

    def slow(self, values: Mapping[str, Any]) -> bool:
        return values["errors"] in ("horizon", "summary") or super().slow(values)

    def draw(self, calc: Calculation) -> Picture:
        kind, periods = calc["errors"], periods_of(calc.model)
        calc.defer &= kind != "horizon"  # The map is of the last solution alone.
        if kind == "state":
            solutions = calc.solutions(self.compare)
            frame = calc.run(
                along_state,
                solutions={"": solutions},
                state=calc["state"],
                grid=(*state_grid(calc, solutions), GRID_POINTS),
                **calc.levels([calc["state"]]),
            )
            note = "Other states are at the deterministic steady state."
            return Picture(_panels(frame, "Error", state_axis(calc)), [f"{note} {_MEANING}"])
        forms = self._forms(calc)
        shared = {"shock": calc["shock"], "largest": calc["largest"]}
        named = the_shock(calc.model, calc["shock"])
        size, since = f"size of {named}, s.d.", f"{periods} since the shock"
        note = f"After {named} strikes once at the stochastic steady state. {_MEANING}"
        if kind == "size":
            frame = calc.run(on_impact, solutions=forms, **shared)
            return Picture(_panels(frame, "Error on impact", size), [note])
        if kind == "summary":
            frame = calc.run(summaries, solutions=forms, periods=calc["periods"], **shared)
            sizes = f"Over shocks of up to {calc['largest']} s.d. of either sign."
            return Picture(_panels(frame, "Error,", since), [f"{sizes} {note}"])
        last = {form: solutions[-1:] for form, solutions in forms.items()}
        frame = calc.run(over_horizon, solutions=last, periods=calc["periods"], **shared)
        maps = [
            Heat(sentence(f"{s.name} {form}"), since, size, _UNIT, frame[form], signed=False)
            for form, (s,) in last.items()
        ]
        return Picture(maps, [note])

    def _forms(self, calc: Calculation) -> Forms:
        if not self.logs:
            return {"": calc.solutions(self.compare)}
        model, names = calc.model, calc.variables(self.logs)
        logged = [name for name in names if unit_of(model, name).from_steady_state]
        forms = {}
        for form, others in (("levels", logged), ("logs", [n for n in names if n not in logged])):
            changed = model
            if others:
                code = f"model.in_{form}({', '.join(map(repr, others))})"
                changed = calc.known_as(getattr(model, f"in_{form}")(*others), code)
            forms[f"in {form}"] = calc.solutions(self.compare, changed)
        return forms


def _panels(frame: pd.DataFrame, title: str, across: str) -> list[Panel]:
    return [
        Panel(f"{title} {form}".strip(), across, _UNIT, curves, if_flat="No error beyond rounding")
        for form, curves in curves_by_panel(frame).items()
    ]
