"""The solved rule, typeset and as a table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ...api.model import Model
from ...api.solution import Solution
from ..calculation import Approximation, Calculation, Topic
from ..picture import MOST_ROWS, Equation, Picture
from ..wording import superscript, symbol_of

_FACTOR = re.compile(r"(\w+)(\([-+]\d+\))?(?:\^(\d+))?")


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
        shown = used.head(MOST_ROWS)
        notes = [
            f"The rule of {solution.name} in the model's own units, with states as deviations from "
            "the deterministic steady state. The table leaves out terms that are zero."
        ]
        if len(used) > len(shown):
            notes.append(f"It shows {len(shown)} of {len(used)} terms; the CSV file has them all.")
        table = shown.where(shown.abs() > 1e-14, 0.0).rename_axis("Term")
        table = table.rename(index=lambda term: _term(calc.model, term))
        return Picture(
            equations=list(map(Equation, lines)), table=table, notes=notes, download=frame
        )


def _term(model: Model, text: str) -> str:
    """`k(-1)^2*e_a` as k(−1)² · εᵃ."""
    factors = []
    for factor in text.split("*"):
        if match := _FACTOR.fullmatch(factor):
            name, date, power = match.groups("")
            known = name in model.shocks or name in model.variables
            base = (symbol_of(model, name) if known else name) + date.replace("-", "−")
            is_bare = date or len(base) == 1 or not power
            factor = (base if is_bare else f"({base})") + superscript(power)
        factors.append(factor)
    return " · ".join(factors)
