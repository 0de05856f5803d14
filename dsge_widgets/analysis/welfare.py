"""The welfare cost of risk: the share of consumption that would make up for it, at every date.

Lifetime utility V has the slope S in the log of a factor λ on all consumption. For the usual
preferences S is linear in V, with a slope d of its own, so that V(λ) = V + S (λ^d - 1)/d.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import pandas as pd

from ..errors import ArgumentError, MethodError, Place, quoted
from ..model.blocks import blocks
from ..model.expressions import Expr, symbols
from ..model.functions import UNARY
from ..model.structure import Economy, Structure
from ..model.tape import Tape
from ..solvers.algebra.series import expand
from ..solvers.projection.long_run import Chain
from ..solvers.rule import PolynomialRule, Rule
from . import labels
from .moments import Ergodic, long_run_mean
from .paths import Pruning

_LARGE = 0.2


@lru_cache(maxsize=32)
def _tape(structure: Structure, level: Expr, slope: Expr) -> Tape:
    present = [("variable", name, 0) for name in structure.variables]
    return Tape([level, slope], present, structure.fixed)


class Utility:
    """The notes `utility` and `utility_slope`, and their places."""

    def __init__(
        self, level: Expr, slope: Expr, places: tuple[Place | None, Place | None] = (None, None)
    ) -> None:
        self.level, self.slope, self._places = level, slope, places
        for formula, place in zip((level, slope), places):
            if dated := [name for op, name, lead in symbols(formula) if lead or op == "shock"]:
                raise ArgumentError(
                    "The notes on utility may use parameters and this period's variables, but no"
                    f" shock, lead or lag, as of {quoted(dict.fromkeys(dated))}.",
                    place,
                )
        self.variables = [name for op, name, _ in symbols(level) if op == "variable"]

    def tape(self, structure: Structure) -> Tape:
        return _tape(structure, self.level, self.slope)

    def riskless(self, economy: Economy) -> tuple[float, float]:
        """V at the steady state, and the degree d."""
        structure, tape = economy.structure, self.tape(economy.structure)
        if set(self.variables) <= {structure.variables[i] for i in blocks(structure).exogenous}:
            raise ArgumentError(
                "`utility` must name lifetime utility, and nothing in it looks ahead. Add a"
                " recursion to the model, such as `V = log(C) + beta*V(+1)`, and name `V`.",
                self._places[0],
            )
        slots = tape.run(economy.steady_state.tolist() + economy.fixed)
        level, slope = (slots[slot] for slot in tape.outputs)
        if not np.isfinite(level):
            raise ArgumentError("`utility` has no value at the steady state.", self._places[0])
        if not 0 < slope < np.inf:
            raise ArgumentError(
                f"Utility must rise with consumption, but `utility_slope` is {slope:.6g} at the"
                " steady state.",
                self._places[1],
            )
        of_level, of_slope = tape.jacobian(slots)
        with np.errstate(all="ignore"):
            degrees = (of_slope / of_level)[of_slope != 0]
        if not (np.isfinite(degrees).all() and np.allclose(degrees, degrees[:1], rtol=1e-8)):
            raise ArgumentError(
                "`utility_slope` must be linear in `utility`, or in a part of it. If only a part"
                " scales with consumption, name both, as in `utility = Vc + Vn` and"
                " `utility_slope = (1 - gamma)*Vc`.",
                self._places[1],
            )
        return level, float(degrees[0]) if len(degrees) else 0.0


def welfare_cost(ergodic: Ergodic, utility: Utility) -> pd.Series:
    """Against the steady state: starting from it, and on average over the long run."""
    economy = ergodic.dynamics.rule.economy
    riskless, degree = utility.riskless(economy)
    tape = utility.tape(economy.structure)
    find = _by_series if isinstance(ergodic.dynamics, Pruning) else _by_evaluation
    (level, slope), error = find(ergodic, tape)
    gap = (riskless - level) / slope
    if (slope <= 0).any() or (degree * gap <= -1).any():
        raise MethodError(
            "Risk moves utility so far in this solution that no change in consumption makes up"
            " for it. Try smaller shocks, or write utility as the log of its consumption"
            " equivalent."
        )
    cost = np.expm1(gap * UNARY["logrel"].array(degree * gap)) + 0.0
    result = pd.Series(cost, labels.index(("conditional", "unconditional")), name="welfare cost")
    result.attrs["standard_error"] = float(error * (1 + cost[1]) ** (1 - degree) / slope[1])
    result.attrs["note"] = _caution(ergodic.dynamics.rule, cost)
    return result


def _caution(rule: Rule, cost: np.ndarray) -> str:
    if not isinstance(rule, PolynomialRule):
        return ""
    if (np.abs(cost) > _LARGE).any():
        return (
            "Risk moves utility far from the steady state here, so a local solution can be far off."
            " Compare with a higher order or the global solution."
        )
    if rule.lognormal:
        return (
            "The log-normal method keeps only the risk in terms with a lead. It misses the cost"
            " that comes from the curvature of this period's utility: compare with order 2."
        )
    return "Order 1 takes no account of risk, so it finds no cost." * (rule.order == 1)


def _by_series(ergodic: Ergodic, tape: Tape) -> tuple[np.ndarray, float]:
    """(V and S, conditional and mean) to the rule's own order, and no sampling error."""
    dynamics = ergodic.dynamics
    assert isinstance(dynamics, Pruning)
    rule, economy = dynamics.rule, dynamics.rule.economy
    slots = tape.run(economy.steady_state.tolist() + economy.fixed)
    series = expand(tape, slots, rule.basis, rule.parts)
    start = sum(part[-1] for part in series)  # The powers of σ alone.
    return np.column_stack([start, long_run_mean(dynamics, series)]), 0.0


def _by_evaluation(ergodic: Ergodic, tape: Tape) -> tuple[np.ndarray, float]:
    """(V and S, conditional and mean), and the standard error of the mean of V if simulated."""
    dynamics = ergodic.dynamics
    economy = dynamics.rule.economy

    def values(deviations: Iterable[np.ndarray]) -> np.ndarray:
        levels = [x + level for x, level in zip(deviations, economy.steady_state)]
        return np.array(np.broadcast_arrays(*tape.arrays(levels + economy.fixed)))

    start = values(dynamics.run(dynamics.calm(1), dynamics.origin))[:, 0, 0]
    if isinstance(chain := dynamics.rule.long_run, Chain):
        expected = map(chain.outlook.expect, values(chain.outlook.future))
        return np.column_stack([start, [np.sum(x * chain.weights) for x in expected]]), 0.0
    by_path = values(ergodic.sample).mean(axis=1)
    pairs = by_path[0].reshape(2, -1).mean(axis=0)  # Path i and its mirror image, if it has one.
    error = pairs.std(ddof=1) / np.sqrt(len(pairs))
    return np.column_stack([start, by_path.mean(axis=1)]), error
