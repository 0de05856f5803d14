"""The model's equations and parameters."""

from dataclasses import dataclass

import pandas as pd

from ...api.model import Model
from ..calculation import Calculation, Topic
from ..picture import MOST_ROWS, Equation, Picture
from ..wording import sentence, symbol_of

_MOST_EQUATIONS = 100  # A browser takes seconds to typeset this many.


def equations(model: Model) -> pd.DataFrame:
    return pd.DataFrame({"LaTeX": model.latex()})


@dataclass(frozen=True)
class Equations(Topic):
    """The model's equations, typeset, and its parameters at their present values."""

    name = "equations"
    title = tab = "Equations"
    typeset = True
    needs_solution = False

    def draw(self, calc: Calculation) -> Picture:
        model = calc.model
        frame = calc.run(equations, model=model)
        parameters = pd.DataFrame(
            [
                (name, model.label(name).long_name, float(value))
                for name, value in model.parameters.items()
            ],
            index=pd.Index([symbol_of(model, name) for name in model.parameters], name="Parameter"),
            columns=["In the file", "", "Value"],
        )
        shown = list(map(Equation, frame["LaTeX"], map(sentence, model.equation_names())))
        notes = []
        for kind, count, most in (
            ("equations", len(shown), _MOST_EQUATIONS),
            ("parameters", len(parameters), MOST_ROWS),
        ):
            notes += [f"These are the first {most} of {count} {kind}."] * (count > most)
        return Picture(
            equations=shown[:_MOST_EQUATIONS],
            table=parameters.head(MOST_ROWS),
            notes=notes,
            download=frame,
        )
