"""The model's equations and parameters."""

from dataclasses import dataclass

import pandas as pd

from ...api.model import Model
from ..calculation import Calculation, Topic
from ..picture import Picture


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
