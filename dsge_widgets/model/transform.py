"""Changes of variable between levels and logs, so that either can be approximated."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ..errors import ArgumentError
from .expressions import Expr, call, rewrite
from .structure import Economy, Label, Structure


class Transform:
    """The variables in `logs` become their logarithms, and those in `levels` their exponentials.

    Each keeps its name, and takes the auxiliary variables that hold its lags with it.
    """

    def __init__(self, structure: Structure, logs: frozenset[str], levels: frozenset[str]) -> None:
        self.logs, self.levels = logs, levels
        holds = {name: name.partition("(-")[0] for name in structure.variables}
        self._inverse = {name: "exp" for name, held in holds.items() if held in logs}
        self._inverse |= {name: "log" for name, held in holds.items() if held in levels}
        residuals = self.expressions(equation.residual for equation in structure.equations)
        self.structure = replace(
            structure,
            equations=tuple(
                replace(equation, residual=residual)
                for equation, residual in zip(structure.equations, residuals)
            ),
            labels={name: self._label(label) for name, label in structure.labels.items()},
        )

    def _label(self, label: Label) -> Label:
        if label.name in self.logs:
            return replace(label, unit="log", tex=rf"\log {{{label.tex}}}")
        if label.name in self.levels:
            return replace(label, unit="level", tex=rf"e^{{{label.tex}}}")
        return label

    def expressions(self, roots: Iterable[Expr]) -> list[Expr]:
        """The same quantities, written in the new variables."""

        def change(node: Expr) -> Expr:
            changed = node.op in ("variable", "steady") and node.name in self._inverse
            return call(self._inverse[node.name], node) if changed else node

        return rewrite(roots, change)

    def formula(self, name: str, formula: Expr) -> Expr:
        """A formula for an old variable, as one for the new."""
        (formula,) = self.expressions([formula])
        if name not in self._inverse:
            return formula
        return call("log" if self._inverse[name] == "exp" else "exp", formula)

    def economy(self, economy: Economy) -> Economy:
        steady = economy.steady_state.copy()
        for i, name in enumerate(self.structure.variables):
            if self._inverse.get(name) == "log":
                steady[i] = np.exp(steady[i])
            elif name in self._inverse:
                if not steady[i] > 0:
                    raise ArgumentError(
                        f"`{name}` cannot be approximated in logs: its steady state is"
                        f" {steady[i]:.6g}, which is not positive."
                    )
                steady[i] = np.log(steady[i])
        return replace(economy, structure=self.structure, steady_state=steady)
