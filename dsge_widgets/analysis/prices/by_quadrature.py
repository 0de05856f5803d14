"""The prices of a global or exact rule, by quadrature."""

from functools import cached_property

import numpy as np

from ...errors import MethodError
from ...solvers.projection.global_rule import GlobalRule
from ..simulation import under_scheme
from .quantities import COMBINATIONS, FROM_ENTROPIES, Prices, lagged_states


class QuadraturePrices(Prices):
    @cached_property
    def _quadrature(self) -> tuple[np.ndarray, np.ndarray]:
        return self._ergodic.dynamics.rule.distribution.quadrature()

    def _outcomes(
        self, states: np.ndarray, present: np.ndarray, shocks: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """(m and r, point, node), and next period's variables likewise."""
        rule, (nodes, weights) = self._ergodic.dynamics.rule, self._quadrature
        shape = (present.shape[1], len(weights))
        lagged = present[rule.states].repeat(len(weights), axis=1)
        future = rule.evaluate(lagged, np.tile(nodes, shape[0])).reshape(-1, *shape)
        moving = [*states[..., None], *present[..., None], *future, *shocks[..., None]]
        inputs = [x + level for x, level in zip(moving, self._steady)] + self._economy.fixed
        return np.array([np.broadcast_to(x, shape) for x in self._tape.arrays(inputs)]), future

    def _terms(self, states: np.ndarray, present: np.ndarray, shocks: np.ndarray) -> np.ndarray:
        weights = self._quadrature[1]
        outcomes = np.tensordot(COMBINATIONS.T, self._outcomes(states, present, shocks)[0], 1)
        mean = outcomes @ weights
        terms = FROM_ENTROPIES.T @ np.log1p(np.expm1(outcomes - mean[..., None]) @ weights)
        terms[0] -= mean[0]
        return terms

    def _at_rest(self) -> np.ndarray:
        dynamics = self._ergodic.dynamics
        return self._terms(dynamics.rest[0], dynamics.at_rest[:, None], dynamics.calm(1)[:, 0])

    def _mean(self) -> np.ndarray:
        """Over every 25th period of the ergodic sample."""
        sample, dynamics = self._ergodic.sample, self._ergodic.dynamics
        calm = dynamics.calm(1, sample.shape[2])[:, 0]
        means = [
            self._terms(sample[dynamics.rule.states, t - 1], sample[:, t], calm).mean(axis=1)
            for t in range(1, sample.shape[1], 25)
        ]
        return np.mean(means, axis=0)[:, None]

    def _along(self, shocks: np.ndarray, scheme: str) -> np.ndarray:
        dynamics, start = under_scheme(self._ergodic.dynamics, scheme)
        states, shocks = lagged_states(dynamics, shocks, start), shocks[:, :, 0]
        return self._terms(states, dynamics.rule.evaluate(states, shocks), shocks)

    def _log_bond_prices(self, maturities: int) -> np.ndarray:
        dynamics, weights = self._ergodic.dynamics, self._quadrature[1]
        rule = dynamics.rule
        if not isinstance(rule, GlobalRule):
            raise MethodError("Long bonds have no closed form here. Use method='global'.")
        nodes = rule.box.nodes()
        present = rule.at(nodes)
        lagged = np.zeros_like(present)
        lagged[rule.stocks] = nodes[: len(rule.stocks)]
        calm = dynamics.calm(1, nodes.shape[1])[:, 0]
        (discount, _), future = self._outcomes(lagged[rule.states], present, calm)
        future[rule.stocks] = present[rule.stocks, :, None]  # Next period starts with this capital.
        following = future[rule.arguments].reshape(len(nodes), -1)
        rest = np.concatenate([dynamics.at_rest[rule.arguments, None], following], axis=1)
        payoff, prices = np.zeros(discount.shape), np.empty(maturities)
        for n in range(maturities):
            log_price = rule.box.fit(np.log(np.exp(discount + payoff) @ weights)[None])
            values = rule.box.evaluate(log_price, rest)[0]
            prices[n], payoff = values[0], values[1:].reshape(discount.shape)
        return prices
