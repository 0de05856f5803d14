"""An exact rule that the model file states, checked against the equations."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..errors import MethodError, quoted
from ..model.expressions import Expr, rewrite, symbols
from ..model.structure import Economy
from ..model.tape import Tape
from .algebra.distribution import Distribution
from .rule import Rule


@dataclass(frozen=True, eq=False)
class ExactRule(Rule):
    tape: Tape

    def evaluate(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        steady = self.economy.steady_state[:, None]
        inputs = [*(states + steady[self.states]), *shocks, *self.economy.fixed]
        *values, _ = np.broadcast_arrays(*self.tape.arrays(inputs), np.empty(states.shape[1]))
        return np.array(values) - steady


def exact_rule(economy: Economy, formulas: Mapping[str, Expr]) -> ExactRule:
    """Each formula may use lagged states, shocks and the variables whose formulas precede it."""
    structure = economy.structure
    if missing := [name for name in structure.variables if name not in formulas]:
        raise MethodError(
            f"The model file gives no closed form for {quoted(missing)}. Use method='global'."
        )
    given = structure.given
    done: dict[tuple, Expr] = {}
    for name, formula in formulas.items():
        (formula,) = rewrite([formula], lambda node: done.get(node.key, node))
        if unknown := set(symbols(formula)) - {*given, *structure.fixed}:
            raise MethodError(
                f"The closed form of `{name}` uses {quoted(sorted(key[1] for key in unknown))},"
                " which is not a lagged state, a shock or an earlier closed form."
            )
        done["variable", name, 0] = formula
    outputs = [done["variable", name, 0] for name in structure.variables]
    rule = ExactRule(economy, Distribution.of(economy), Tape(outputs, given, structure.fixed))
    _verify(rule)
    return rule


def _verify(rule: ExactRule) -> None:
    """Put the rule into the equations at each step of a short simulation."""
    economy, structure = rule.economy, rule.economy.structure
    nodes, weights = rule.distribution.quadrature(15)
    states = np.zeros((len(rule.states), 1))
    scales = np.abs(structure.tape.jacobian(economy.slots)).max(axis=1)
    for shocks in rule.distribution.draw(3, 1, np.random.default_rng(0)).transpose(1, 0, 2):
        present = rule.evaluate(states, shocks)
        future = rule.evaluate(present[rule.states].repeat(len(weights), axis=1), nodes)
        residuals = structure.tape.arrays(economy.arguments(states, present, future, shocks))
        for equation, residual, scale in zip(structure.equations, residuals, scales):
            if not abs(mean := np.sum(residual * weights)) <= 1e-9 * scale:
                raise MethodError(
                    f"The closed form in the file fails this equation by {mean:.3g} at these"
                    " parameter values. Use method='global'.",
                    equation.place,
                )
        states = present[rule.states]
