"""Conditions, stated in a model's file, under which its utility or a price is finite.

A Taylor series is the same on both sides of such a boundary, so perturbation cannot see it.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from ..errors import ArgumentError, quoted
from ..model.expressions import Expr, call, symbols
from ..model.structure import Economy, Structure
from ..model.tape import Tape

_MOST_ADVICE = 3


class Existence:
    """Each condition is an inequality, under the name of what it keeps finite.

    In it a shock stands for its standard deviation, and a variable for its steady state.
    `preferred` are the parameters to name first in advice, such as those on sliders.
    """

    def __init__(
        self, structure: Structure, conditions: Mapping[str, Expr], preferred: Sequence[str] = ()
    ) -> None:
        self._structure, self._names, self._preferred = structure, list(conditions), preferred
        indices = [_index(name, condition) for name, condition in conditions.items()]
        self._others = [key for key in symbols(*indices) if key[0] in ("variable", "shock")]
        self._tape = Tape(indices, [], structure.fixed + self._others)

    def _inputs(self, economy: Economy) -> list[float]:
        structure = self._structure
        values = dict(zip(structure.variables, economy.steady_state.tolist()))
        values |= zip(structure.shocks, np.sqrt(economy.covariance.diagonal()).tolist())
        return economy.fixed + [values[name] for _, name, _ in self._others]

    def indices(self, economy: Economy) -> dict[str, float]:
        """By condition, a number that is negative where it holds."""
        return dict(zip(self._names, self._tape.values(self._inputs(economy))))

    def reason(self, economy: Economy) -> str | None:
        """Why the model has no solution at these parameters, or None if no condition fails."""
        for row, (name, index) in enumerate(self.indices(economy).items()):
            if index >= 0:
                return (
                    f"The model has no solution at these parameters: {self._subject(name)} is not"
                    f" finite, because discounting does not outweigh growth and risk."
                    f"{self._advice(economy, row)}"
                )
        return None

    def _subject(self, name: str) -> str:
        if name == "utility":
            return "lifetime utility"
        label = self._structure.labels.get(name)
        if label is None:
            return f"the {name.replace('_', ' ')}"
        return f"the {label.long_name} `{name}`" if label.long_name else f"`{name}`"

    def _advice(self, economy: Economy, row: int) -> str:
        """The parameters that can mend the condition alone, or else those that bring it nearer."""
        inputs, names = self._inputs(economy), self._structure.parameters
        now = self._tape.values(inputs)[row]
        moves = []
        for i, name in enumerate(names):
            if (label := self._structure.labels.get(name)) is None:
                continue
            reach = abs(inputs[i]) / 2
            low, high = label.range or (inputs[i] - reach, inputs[i] + reach)
            trials = np.linspace(low, high, 21)
            found = self._tape.arrays([*inputs[:i], trials, *inputs[i + 1 :]])[row]
            found = np.broadcast_to(found, trials.shape)
            mends = found < 0
            if (helps := mends if mends.any() else found < now - 1e-9 * abs(now)).any():
                steps = (trials[helps] - inputs[i]) / (high - low)
                step = steps[np.abs(steps).argmin()]
                rank = (name not in self._preferred, not mends.any(), abs(step))
                moves.append((rank, name, step > 0))
        best = sorted(moves)[:_MOST_ADVICE]
        phrases = [
            f"{verb} {quoted(chosen).replace(' and ', ' or ')}"
            for verb, upward in (("lower", False), ("raise", True))
            if (chosen := [name for _, name, up in best if up == upward])
        ]
        text = ", or ".join(phrases)
        return f" {text[0].upper()}{text[1:]}." if text else ""


def _index(name: str, condition: Expr) -> Expr:
    if condition.op not in ("<", "<=", ">", ">="):
        raise ArgumentError(
            f"The note `finite.{name}` must be an inequality, such as"
            " `log(beta) + (1 - 1/psi)*mu < 0`."
        )
    return call("-", *condition.args[:: 1 if "<" in condition.op else -1])
