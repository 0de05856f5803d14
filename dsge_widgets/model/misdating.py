"""Finds the law of motion of a stock that was written without its lag."""

from collections.abc import Iterable

from ..errors import Place
from .expressions import symbols
from .steady.system import signed_terms
from .structure import Equation


def misdated_stock(equations: Iterable[Equation]) -> tuple[str, Place] | None:
    """A hint and its place, for the first equation like k = (1 - d)*k + i or k(+1) = (1 - d)*k + i.

    It has a term in the stock alone, and on the other side one in the stock and parameters.
    """
    for equation in equations:
        dated = [key for key in symbols(equation.residual) if key[0] == "variable" and key[2]]
        bare, carried = {}, set()
        for sign, term in signed_terms(equation.residual):
            keys = symbols(term)
            match [key for key in keys if key[0] != "parameter"]:
                case [("variable", name, lead)] if len(keys) == 1 and lead >= 0:
                    bare[name, sign] = lead
                case [("variable", name, 0)]:
                    carried.add((name, -sign))
        for (name, sign), lead in bare.items():
            rivals = [key for key in dated if (key[2] < 0) == (key[1] == name)]
            if (name, sign) in carried and not rivals:
                hint = (
                    f"The equation on line {equation.place.line} looks like the law of motion of "
                    f"`{name}`, but has no `{name}(-1)`. What is carried over from last period "
                    f"is `{name}(-1)`, here and wherever it is used, and the new value is `{name}`."
                )
                if lead:
                    hint += f" Or keep this timing and add `predetermined_variables {name};`."
                return hint, equation.place
    return None
