"""The equations, the solved rule and the moments."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...api.model import Model
from ...api.solution import Solution
from ..axes import NOISE
from ..calculation import Approximation, Calculation, Topic
from ..picture import Picture
from ..wording import heading, unit_of
from .simulation import variance_notes

_MOST_ROWS = 200
_HEADINGS = ["Stochastic steady state", "Mean", "Std. dev.", "Autocorr.", "Steady state"]


def equations(model: Model) -> pd.DataFrame:
    return pd.DataFrame({"LaTeX": model.latex()})


@dataclass(frozen=True)
class Equations(Topic):
    """The model's equations, typeset, and its parameters at their present values."""

    name = "equations"
    title = tab = "Equations"
    typeset = True

    def draw(self, calc: Calculation) -> Picture:
        model = calc.model
        frame = calc.run(equations, model=model)
        parameters = pd.DataFrame(
            [
                (model.label(name).long_name, float(value))
                for name, value in model.parameters.items()
            ],
            index=pd.Index(list(model.parameters), name="Parameter"),
            columns=["", "Value"],
        )
        note = "An equation with future values holds in expectation."
        for function, meaning in (("exprel", "(eˣ − 1)/x"), ("logrel", "log(1 + x)/x")):
            if any(function in line for line in frame["LaTeX"]):
                note += f" {function}(x) is {meaning}, and 1 at x = 0."
        return Picture(
            equations=list(frame["LaTeX"]),
            table=parameters,
            notes=[note],
            download=frame,
        )


def coefficients(solution: Solution, form: str, variables: list[str]) -> pd.DataFrame:
    table = solution.rule(form=form)
    return table[[name if name in table else f"{name}(+1)" for name in variables]]


@dataclass(frozen=True)
class Rule(Topic):
    """The solved rule for `variables`, typeset with up to `terms` terms each, and as a table."""

    name = "rule"
    title = "The solved rule"
    tab = "Rule"
    uses = ("order", "form", "group")
    offers = ("order", "form")
    typeset = True

    variables: Sequence[str] | None = None
    solution: Approximation = "order"
    terms: int = 8

    def idle(self, values: Mapping[str, Any]) -> tuple[str, ...]:
        unused = {"order": self.solution != "order", "group": bool(self.variables)}
        return tuple(key for key in unused if unused[key])

    def draw(self, calc: Calculation) -> Picture:
        solution, variables = calc.solve(self.solution), calc.variables(self.variables)
        frame = calc.run(coefficients, solution=solution, form=calc["form"], variables=variables)
        lines = solution.rule_latex(variables, form=calc["form"], max_terms=self.terms)
        used = frame[(frame.abs() > 1e-14).any(axis=1)]
        shown = used.head(_MOST_ROWS)
        notes = [
            f"The rule of {solution.name} in the model's own units, with states as deviations from "
            "the deterministic steady state. The table leaves out terms that are zero."
        ]
        if len(used) > len(shown):
            notes.append(f"It shows {len(shown)} of {len(used)} terms; the CSV file has them all.")
        table = shown.where(shown.abs() > 1e-14, 0.0).rename_axis("Term")
        return Picture(equations=lines, table=table, notes=notes, download=frame)


def table_of_moments(solutions: list[Solution], simulated: list[str], scale: dict) -> pd.DataFrame:
    rows = {}
    for solution in solutions:
        steady, rest = solution.steady_state, solution.stochastic_steady_state
        if solution.name in simulated:
            moments = solution.simulated_moments(2000, 10, scheme="moving_average", burn_in=500)
        else:
            moments = solution.moments()
        mean, std, correlation = moments["mean"], moments["std"], moments["autocorrelation"]
        for v, factor in scale.items():
            gaps = [rest[v] - steady[v], mean[v] - steady[v], std[v]]
            rows[v, solution.name] = [*(factor * x for x in gaps), correlation[v], steady[v]]
    order = [(v, solution.name) for v in scale for solution in solutions]
    columns = ["stochastic steady state", "mean", "std", "autocorrelation", "steady state"]
    return pd.DataFrame([rows[key] for key in order], pd.MultiIndex.from_tuples(order), columns)


@dataclass(frozen=True)
class Moments(Topic):
    """The three centres, the standard deviation and the autocorrelation of each of `variables`.

    Moments that have no closed form are simulated.
    """

    name = "moments"
    title = tab = "Moments"
    uses = ("order", "method")
    offers = ("order",)

    variables: Sequence[str] | None = None
    compare: Sequence[Approximation] = ("order", "method")

    def slow(self, values: Mapping[str, Any]) -> bool:
        return values["order"] > 3 or super().slow(values)

    def draw(self, calc: Calculation) -> Picture:
        model, solutions = calc.model, calc.solutions(self.compare)
        notes = [
            "The stochastic steady state and the mean are distances from the deterministic steady "
            "state, in the unit of the row. The last column gives that point in the model's units."
        ]
        simulated = [
            s.name for s in solutions if s.order not in (1, 2, 3) and s.method != "lognormal"
        ]
        notes += [
            f"Moments of {name} come from 20,000 simulated periods, so they are noisy."
            for name in simulated
        ]
        scale = calc.factors(calc.variables(self.variables or model.variables))
        frame = calc.run(table_of_moments, solutions=solutions, simulated=simulated, scale=scale)
        if frame["std"].isna().any():
            notes.append("A variable with a unit root has no long-run moments.")
        shown = frame.mask(frame.abs() < NOISE, 0.0).reset_index(drop=True)
        shown.columns = _HEADINGS
        shown.insert(0, "Unit", [unit_of(model, name).short for name, _ in frame.index])
        if len(solutions) > 1:
            shown.insert(0, "Solution", [name for _, name in frame.index])
        shown.index = pd.Index([heading(model, name) for name, _ in frame.index], name="Variable")
        return Picture(table=shown, notes=notes + variance_notes(solutions), download=shown)
