"""Impulse responses: the path with the shocks less the path without them."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from ..errors import ArgumentError, MethodError, finite, position
from ..solvers.algebra.distribution import Distribution
from ..solvers.rule import Rule
from . import labels
from .moments import Ergodic
from .paths import Iteration, Pruning
from .simulation import paired_draws
from .state_space import StateSpace

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth")
_PAIRS = 500


def impulse(rule: Rule, shock: str, size: float, orthogonalise: bool = True) -> np.ndarray:
    """The shocks in a `size` s.d. impulse: as in Dynare, a column of the Cholesky factor."""
    j = position(shock, rule.economy.structure.shocks, "shock")
    shocks = rule.distribution
    factor = shocks.factor if orthogonalise else np.diag(np.sqrt(shocks.covariance.diagonal()))
    return finite(size, "size") * factor[:, j]


def _with_and_without(dynamics: Iteration, shocks: np.ndarray, periods: int) -> np.ndarray:
    pair = dynamics.calm(labels.whole(periods, "periods"), 2)
    pair[:, 0, 0] = shocks
    return pair


def response(dynamics: Iteration, shocks: np.ndarray, periods: int) -> np.ndarray:
    """(variable, period): from the stochastic steady state, with no later shocks."""
    layers = dynamics.layers(_with_and_without(dynamics, shocks, periods), dynamics.rest)
    return (layers[..., 0] - layers[..., 1]).sum(axis=0)


def layer_responses(
    dynamics: Pruning, shocks: np.ndarray, periods: int
) -> tuple[np.ndarray, np.ndarray]:
    """(layer, variable, period) twice: the response without future risk, and what risk adds."""
    pair = _with_and_without(dynamics, shocks, periods)
    certain = dynamics.layers(pair[:, :, :1], dynamics.origin, sigma=0)[..., 0]
    both = dynamics.layers(pair, dynamics.rest)
    return certain, both[..., 0] - both[..., 1] - certain


def parts(dynamics: Iteration, shocks: np.ndarray, periods: int) -> pd.DataFrame:
    if not isinstance(dynamics, Pruning):
        raise MethodError("A global or exact solution has no orders to split a response into.")
    certain, risk = layer_responses(dynamics, shocks, periods)
    split = {f"{name} order": layer for name, layer in zip(_ORDINALS, certain)}
    if dynamics.rule.lognormal:
        del split["second order"]
    # Perturbation's risk terms begin at the third order; below it the difference is rounding.
    split["risk"] = risk[1 if dynamics.rule.volatility else 2 :].sum(axis=0)
    return labels.by_part(dynamics.rule.economy.structure, split)


def sequence(
    dynamics: Iteration, events: Iterable[tuple[int, str, float]], periods: int
) -> pd.DataFrame:
    events = list(events)
    shocks = dynamics.calm(labels.whole(periods, "periods"), len(events) + 2)
    for path, event in enumerate(events, start=2):
        if not isinstance(event, tuple | list) or len(event) != 3:
            raise ArgumentError(f"An event is (period, shock, size), not {event!r}.")
        period, shock, size = event
        if labels.whole(period, "period", 0) >= periods:
            raise ArgumentError(
                f"The shock in period {period} falls after the last, {periods - 1}."
            )
        shocks[:, period, path] = impulse(dynamics.rule, shock, size)
    shocks[:, :, 1] = shocks.sum(axis=2)
    layers = dynamics.layers(shocks, dynamics.rest)
    changes = (layers - layers[..., :1]).sum(axis=0)
    total, separate = changes[..., 1], changes[..., 2:].sum(axis=2)
    split = {"total": total, "separate": separate, "cross": total - separate}
    return labels.by_part(dynamics.rule.economy.structure, split)


def generalised(
    ergodic: Ergodic, shocks: np.ndarray, periods: int, start: str | Mapping[str, float]
) -> np.ndarray:
    """(variable, period): how adding `shocks` to the first draw changes the expected path."""
    dynamics, periods = ergodic.dynamics, labels.whole(periods, "periods")
    rule = dynamics.rule
    if isinstance(start, str):
        centre = position(start, ("ergodic_mean", "stochastic_steady_state"), "starting point")
        place = dynamics.rest if centre else ergodic.position
    elif isinstance(start, Mapping | pd.Series):
        states = labels.state_values(rule.economy, start, dynamics.rest.sum(axis=0))
        place = dynamics.moved(dynamics.rest, states)
    else:
        raise ArgumentError("`start` must be 'ergodic_mean', or values of the states by name.")

    if not isinstance(dynamics, Pruning):
        draws = paired_draws(rule, periods, _PAIRS)
        without = dynamics.run(draws, place)
        draws[:, 0] += shocks[:, None]
        return (dynamics.run(draws, place) - without).mean(axis=2)

    system = ergodic.series.for_forecasts
    if not isinstance(system, StateSpace):  # A linear rule responds alike from anywhere.
        return response(dynamics, shocks, periods)
    first = rule.distribution
    if volatility := dynamics.rule.volatility:
        loadings = volatility.loadings(place[0])[0]
        first, shocks = Distribution(loadings @ first.covariance @ loadings.T), loadings @ shocks
    hit = system.expected_path(place, first.shifted(shocks), periods)
    return (hit - system.expected_path(place, first, periods)) * ergodic.series.units[:, None]
