"""An exact rule that the model file states, checked against the equations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..errors import MethodError, ModelError, quoted
from ..model.expressions import Expr, Key, call, rewrite, symbols
from ..model.structure import Economy
from ..model.tape import Tape
from .algebra.distribution import Distribution
from .projection.collocation import solve_globally
from .projection.long_run import Chain
from .rule import Rule
from .strips import StripSum, sum_strips
from .volatility import clip_roots

_TOLERANCE = 1e-9


def strips(growth: Expr) -> Expr:
    """A formula for the sum over n >= 1 of E_t exp(growth_{t+1} + ... + growth_{t+n})."""
    return call("strips", growth)


def _rows(tape: Tape, inputs: Sequence, count: int) -> np.ndarray:
    values = np.empty((len(tape.outputs), count))
    for row, value in zip(values, tape.arrays(inputs)):
        row[:] = value
    return values


@dataclass(frozen=True, eq=False)
class ExactRule(Rule):
    tape: Tape
    """Every variable, from the lagged states, the shocks and the `sums`."""
    sums: Sequence[tuple[Tape, StripSum]]
    """Each sum over strips, after the tape that gives the deviations that it depends on."""

    def evaluate(self, states: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        steady, fixed = self.economy.steady_state[:, None], self.economy.fixed
        given, count = [*(states + steady[self.states]), *shocks], states.shape[1]
        totals = [total(_rows(tape, given + fixed, count)) for tape, total in self.sums]
        return _rows(self.tape, given + totals + fixed, count) - steady

    @cached_property
    def errors(self) -> np.ndarray:
        """By equation, the largest residual in a short simulation, relative to its slope."""
        economy, structure = self.economy, self.economy.structure
        nodes, weights = self.distribution.quadrature(15)
        states, found = np.zeros((len(self.states), 1)), []
        for shocks in self.distribution.draw(3, 1, np.random.default_rng(0)).transpose(1, 0, 2):
            present = self.evaluate(states, shocks)
            future = self.evaluate(present[self.states].repeat(len(weights), axis=1), nodes)
            inputs = economy.arguments(states, present, future, shocks)
            found.append(_rows(structure.tape, inputs, len(weights)) @ weights)
            states = present[self.states]
        slopes = np.abs(structure.tape.jacobian(economy.slots)).max(axis=1)
        return np.abs(found).max(axis=0) / slopes

    @property
    def residual(self) -> float:
        return float(self.errors.max())

    @cached_property
    def long_run(self) -> Chain | None:
        """The global solution's, if it agrees with this rule far better than a simulation would."""
        try:
            numerical = solve_globally(self.economy)
        except ModelError:
            return None
        states = numerical.long_run.mean[self.states, None].repeat(20, axis=1)
        shocks = self.distribution.draw(1, 20, np.random.default_rng(0))[:, 0]
        gaps = numerical.evaluate(states, shocks) - self.evaluate(states, shocks)
        scales = np.maximum(np.abs(self.economy.steady_state), 0.1)[:, None]
        return numerical.long_run if (np.abs(gaps) < 1e-6 * scales).all() else None


def exact_rule(economy: Economy, formulas: Mapping[str, Expr]) -> ExactRule:
    """Each formula may use lagged states, shocks and the variables whose formulas precede it."""
    structure = economy.structure
    if missing := [name for name in structure.variables if name not in formulas]:
        raise MethodError(
            f"The model file gives no closed form for {quoted(missing)}. Use method='global'."
        )
    given, distribution = structure.given, Distribution.of(economy)
    done: dict[Key, Expr] = {}
    sums: dict[Key, tuple[Tape, StripSum]] = {}
    for name, formula in formulas.items():

        def summed(node: Expr, name: str = name) -> Expr:
            if node.op != "strips":
                return node
            total = Expr("variable", name=f"Σ{name}")
            sums[total.key] = _strip_sum(economy, distribution, name, node.args[0], done)
            return total

        (formula,) = rewrite(rewrite([formula], summed), lambda node: done.get(node.key, node))
        if unknown := set(symbols(formula)) - {*given, *sums, *structure.fixed}:
            raise MethodError(
                f"The closed form of `{name}` uses {quoted(sorted(key[1] for key in unknown))},"
                " which is not a lagged state, a shock or an earlier closed form."
            )
        (done["variable", name, 0],) = clip_roots([formula])
    outputs = [done["variable", name, 0] for name in structure.variables]
    tape = Tape(outputs, [*given, *sums], structure.fixed)
    rule = ExactRule(economy, distribution, tape, list(sums.values()))
    for equation, error in zip(structure.equations, rule.errors):
        if not error <= _TOLERANCE:
            raise MethodError(
                f"The closed form in the file fails this equation by {error:.3g} at these"
                " parameter values. Use method='global'.",
                equation.place,
            )
    return rule


def _strip_sum(
    economy: Economy, distribution: Distribution, name: str, growth: Expr, done: Mapping[Key, Expr]
) -> tuple[Tape, StripSum]:
    """The sum depends on the states whose closed forms are `done` and hold no sum themselves."""
    structure, steady = economy.structure, economy.steady_state
    allowed = {*structure.given, *structure.fixed}
    known = {key[1]: formula for key, formula in done.items() if set(symbols(formula)) <= allowed}
    rows = [i for i in structure.states if structure.variables[i] in known]
    names = [structure.variables[i] for i in rows]

    def a_period_on(node: Expr) -> Expr:
        if node.op == "variable" and node.lead == 1 and node.name in known:
            return known[node.name]
        if node.op == "variable" and node.lead == 0 and node.name in names:
            return Expr("variable", name=node.name, lead=-1)
        if node.op in ("variable", "shock"):
            raise MethodError(
                f"The strips of `{name}` use `{node.name}`. They may use the current states and"
                " next period's variables, if their closed forms come earlier."
            )
        return node

    states = [call("-", known[state], Expr("steady", name=state)) for state in names]
    tape = Tape([*rewrite([growth], a_period_on), *states], structure.given, structure.fixed)
    steps = np.where(steady[rows] == 0, 0.01, np.abs(steady[rows]))
    points = np.repeat(steady[:, None], len(rows) + 1, axis=1)
    points[rows, 1:] += np.diag(steps)
    nodes, weights = distribution.quadrature(15)
    count = points.shape[1]
    lagged = points[structure.states].repeat(len(weights), axis=1)
    values = _rows(tape, [*lagged, *np.tile(nodes, count), *economy.fixed], count * len(weights))
    values = values.reshape(count, count, len(weights))
    with np.errstate(all="ignore"):
        total = sum_strips(name, steps, values[0], np.moveaxis(values[1:], 0, 2), weights)
    return Tape(states, structure.given, structure.fixed), total
