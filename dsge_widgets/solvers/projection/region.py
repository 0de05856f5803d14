"""The region on which a global solution is sought."""

from collections.abc import Mapping

import numpy as np
import scipy.linalg

from ...errors import ArgumentError, MethodError, finite, position
from ...model.structure import Economy
from ..perturbation.higher_orders import perturb
from ..rule import PolynomialRule
from .collocation import feasible, solve_globally
from .global_rule import GlobalRule, global_states


def solve_on_region(
    economy: Economy,
    width: float = 4,
    region: Mapping[str, tuple[float, float]] | None = None,
    tolerance: float = 1e-9,
) -> GlobalRule:
    """Solve from `width` first-order s.d. below the lower steady state to as far above the higher.

    `region` gives the bounds of any state outright.
    """
    states = global_states(economy.structure)
    if not (finite(width, "width") > 0 and finite(tolerance, "tolerance") > 0):
        raise ArgumentError("`width` and `tolerance` must be positive.")
    guess = perturb(economy, 2)
    if np.abs(np.linalg.eigvals(guess.transition)).max() >= 1 - 1e-6:
        raise MethodError("The global method needs a stationary model, and this has a unit root.")
    steady = economy.steady_state[states]
    shift, std = _rest_and_spread(guess)[:, states]
    reach = np.maximum(width * std, 1e-3 * np.where(steady == 0, 1, np.abs(steady)))
    low, high = np.minimum(shift, 0) - reach, np.maximum(shift, 0) + reach
    low = feasible(economy, states, low)
    for name, given in (region or {}).items():
        i = position(name, [economy.structure.variables[i] for i in states], "state")
        bounds = np.array([finite(bound, name) for bound in np.ravel(given)])
        if bounds.shape != (2,) or not bounds[0] < steady[i] < bounds[1]:
            raise ArgumentError(
                f"The region of `{name}` must be (low, high) around {steady[i]:.6g}."
            )
        low[i], high[i] = bounds - steady[i]
    return solve_globally(guess, low, high, tolerance)


def _rest_and_spread(rule: PolynomialRule) -> np.ndarray:
    """Each variable's second-order rest point, as a deviation, and its first-order s.d."""
    lagged, transition, risk = rule.states, rule.transition, rule.parts[2][-1]
    slopes, impact = rule.parts[1][: len(lagged)], rule.parts[1][len(lagged) : -1]
    surprise = impact.T @ rule.economy.covariance @ impact
    variance = scipy.linalg.solve_discrete_lyapunov(transition, surprise[np.ix_(lagged, lagged)])
    rest = np.linalg.solve(np.eye(len(lagged)) - transition, risk[lagged]) @ slopes + risk
    return np.array([rest, np.abs((slopes.T @ variance @ slopes + surprise).diagonal()) ** 0.5])
