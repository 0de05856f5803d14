"""The region on which a global solution is sought."""

from collections.abc import Mapping

import numpy as np

from ..errors import ArgumentError, MethodError, finite, position
from ..model.structure import Economy
from ..solvers.collocation import feasible, solve_globally
from ..solvers.global_rule import GlobalRule, global_states
from ..solvers.perturbation import perturb
from . import labels
from .paths import Pruning
from .state_space import first_order_std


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
    guess = Pruning(perturb(economy, 2))
    unit, stable = guess.coordinates
    if unit.size:
        raise MethodError("The global method needs a stationary model, and this has a unit root.")
    std = first_order_std(guess.rule, states, stable)
    steady, shift = economy.steady_state[states], guess.at_rest[states]
    reach = np.maximum(width * std, 1e-3 * np.where(steady == 0, 1, np.abs(steady)))
    low, high = np.minimum(shift, 0) - reach, np.maximum(shift, 0) + reach
    low = feasible(economy, states, low)
    for name, given in (region or {}).items():
        i = position(name, [economy.structure.variables[i] for i in states], "state")
        bounds = labels.numbers(given, name)
        if bounds.shape != (2,) or not bounds[0] < steady[i] < bounds[1]:
            raise ArgumentError(
                f"The region of `{name}` must be (low, high) around {steady[i]:.6g}."
            )
        low[i], high[i] = bounds - steady[i]
    return solve_globally(guess.rule, low, high, tolerance)
