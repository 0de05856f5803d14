"""The prices of a polynomial rule, expanded to the rule's own order."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ...solvers.algebra.monomials import Series
from ...solvers.algebra.series import expand, exponential, logarithm
from ...solvers.perturbation.higher_orders import Dates
from ...solvers.rule import flatten
from ..layers import observe
from ..moments import long_run_mean
from ..paths import Pruning
from ..simulation import under_scheme
from .quantities import COMBINATIONS, FROM_ENTROPIES, Prices, lagged_states


class SeriesPrices(Prices):
    """For the linear rules with moving volatility, the entropies are still of the second degree."""

    @cached_property
    def _dynamics(self) -> Pruning:
        dynamics = self._ergodic.dynamics
        assert isinstance(dynamics, Pruning)
        rule = dynamics.rule
        if rule.lognormal:
            return Pruning(replace(rule, parts=flatten(rule.parts)))
        if rule.volatility and rule.order == 1:
            nothing = np.zeros((len(rule.basis[2]), rule.parts[1].shape[1]))
            return Pruning(replace(rule, parts=[*rule.parts, nothing]))
        return dynamics

    @cached_property
    def _dates(self) -> Dates:
        rule = self._dynamics.rule
        dates = Dates(rule.states, rule.parts[1])
        for part in rule.parts[2:]:
            dates.extend(part)
        return dates

    def _next_period(self, series: Series) -> Series:
        dates = self._dates
        return dates.space.compose(dates.now, series, dates.next, len(series) - 1)

    @cached_property
    def _discount_and_return(self) -> Series:
        rule, dates = self._dynamics.rule, self._dates
        future, count = self._next_period(rule.parts), len(self._steady)
        inputs = [np.empty(0)]
        for d in range(1, rule.order + 1):
            inputs.append(dates.arguments(rule.parts[d], future[d], d)[:, :count])
        return expand(self._tape, self._slots, dates.space, inputs)

    def _expect(self, series: Series) -> Series:
        rule, dates = self._dynamics.rule, self._dates
        states = dates.next[1][:, : dates.nx]
        return [rule.expect(dates.space, x, d, dates.sigma, states) for d, x in enumerate(series)]

    def _mean_and_entropy(self, series: Series) -> tuple[Series, Series]:
        dates, mean = self._dates, self._expect(series)
        surprise = [x - dates.space.pad(m, d) for d, (x, m) in enumerate(zip(series, mean))]
        return mean, logarithm(dates.now, self._expect(exponential(dates.space, surprise)))

    def _truncated(self, series: Series) -> Series:
        """A log price with only the terms that the method keeps."""
        if self._dynamics.rule.lognormal:
            return flatten(series)
        order = len(self._ergodic.dynamics.origin)
        return [part * (d <= order) for d, part in enumerate(series)]

    @cached_property
    def _log_moments(self) -> tuple[Series, Series]:
        return self._mean_and_entropy([x @ COMBINATIONS for x in self._discount_and_return])

    def mispricing(self) -> float:
        """The term in σ² of log E_t exp(m + r) at an annual rate, or 0 if it is negligible."""
        mean, entropy = (series[2][-1] for series in self._log_moments)
        gap, premium = mean[2] + entropy[2], entropy @ FROM_ENTROPIES[:, 1]
        matters = abs(gap) > 1e-2 * abs(premium) + 1e-7 * entropy[0] + 1e-14
        return float(gap * self._per_year * matters)

    @cached_property
    def _terms(self) -> Series:
        mean, entropy = self._log_moments
        terms = [part @ FROM_ENTROPIES for part in entropy]
        bond = self._truncated([m[:, :1] + j[:, :1] for m, j in zip(mean, entropy)])
        for part, price in zip(terms, bond):
            part[:, :1] = -price
        return terms

    def _at_rest(self) -> np.ndarray:
        return observe(self._dynamics.rule, self._terms, self._dynamics.rest_layers)

    def _mean(self) -> np.ndarray:
        return long_run_mean(self._dynamics, self._terms)[:, None]

    def _along(self, shocks: np.ndarray, scheme: str) -> np.ndarray:
        dynamics, start = under_scheme(self._dynamics, scheme)
        rule = self._dynamics.rule
        if isinstance(dynamics, Pruning):
            return observe(rule, self._terms, dynamics.expand(shocks, start)[0])
        states = lagged_states(dynamics, shocks, start)
        return rule.basis.evaluate(self._terms, rule.arguments(states, shocks[:, :, 0]))

    def _log_bond_prices(self, maturities: int) -> np.ndarray:
        discount = [part[:, :1] for part in self._discount_and_return]
        prices, payoff = [], discount
        for _ in range(maturities):
            prices.append(self._truncated([m + j for m, j in zip(*self._mean_and_entropy(payoff))]))
            payoff = [m + p for m, p in zip(discount, self._next_period(prices[-1]))]
        return self._each_at_rest(prices)

    def _expected_log_bills(self, maturities: int) -> np.ndarray:
        bills = [[-part[:, :1] for part in self._terms]]
        for _ in range(1, maturities):
            bills.append(self._truncated(self._expect(self._next_period(bills[-1]))))
        return self._each_at_rest(bills)

    def _each_at_rest(self, prices: list[Series]) -> np.ndarray:
        series = [np.hstack(parts) for parts in zip(*prices)]
        return observe(self._dynamics.rule, series, self._dynamics.rest_layers)[:, 0]
