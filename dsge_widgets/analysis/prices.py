"""Asset prices from a model's log discount factor m and a log return r that it prices.

All follow from E_t m and the entropies J(q) = log E_t exp(q) - E_t q. For a polynomial rule these
are expanded to the rule's own order, so that a premium is zero at order 1, constant at order 2
and moves from order 3. For a global or exact rule they are found by quadrature.
"""

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd

from ..errors import ArgumentError, MethodError, quoted
from ..model.expressions import Expr, symbols
from ..model.structure import Structure
from ..model.tape import Tape
from ..solvers.global_rule import GlobalRule
from ..solvers.monomials import Series
from ..solvers.perturbation import Dates
from ..solvers.rule import flatten
from ..solvers.series import expand, exponential, logarithm
from . import labels
from .layers import observe
from .moments import Ergodic, mean_system
from .paths import Iteration, Pruning
from .simulation import under_scheme
from .state_space import stationary_columns

QUANTITIES = (
    "risk_free_rate",
    "risk_premium",
    "log_excess_return",
    "sharpe_ratio",
    "sharpe_bound",
    "entropy",
)
_COMBINATIONS = np.array([[1.0, 0, 1, 2, 0], [0, 1, 1, 0, 2]])
"""m, r, m + r, 2m and 2r."""
_FROM_ENTROPIES = np.array(
    [
        [-1.0, 1, 1, 1, -2, 0],
        [0, 1, 0, 0, 0, -2],
        [0, -1, -1, 0, 0, 0],
        [0, 0, 0, 0, 1, 0],
        [0, 0, 0, 0, 0, 1],
    ]
)
"""The *terms*: rf + E m, premium, log excess return, J(m), and log(1 + Var/mean²) of M and R."""


@lru_cache(maxsize=32)
def _tape(structure: Structure, discount: Expr, risky: Expr) -> Tape:
    dates = [("variable", name, lead) for lead in (0, 1) for name in structure.variables]
    nx = len(structure.states)
    moving = structure.given[:nx] + dates + structure.given[nx:]
    if unknown := set(symbols(discount, risky)) - {*moving, *structure.fixed}:
        names = quoted(sorted(f"{name}({lead:+d})" for _, name, lead in unknown))
        raise ArgumentError(
            f"The discount factor and the return may use this period, the next and the lagged"
            f" states, but not {names}."
        )
    return Tape([discount, risky], moving, structure.fixed)


class Prices(ABC):
    """Results are annualised: rates times the periods in a year, ratios times their root."""

    def __init__(self, ergodic: Ergodic, discount: Expr, risky: Expr, per_year: float) -> None:
        self._ergodic, self._per_year = ergodic, per_year
        self._economy = economy = ergodic.dynamics.rule.economy
        self._tape = _tape(economy.structure, discount, risky)
        steady = economy.steady_state
        self._steady = np.concatenate(
            [steady[economy.structure.states], steady, steady, np.zeros(len(economy.covariance))]
        )
        m, r = self._tape.values(self._steady.tolist() + economy.fixed)
        if not abs(m + r) < 1e-5:
            raise ArgumentError(
                f"The discount factor does not price the return: at the steady state their logs"
                f" add up to {m + r:.3g}, not 0. Both must be logs, dated from t to t + 1."
            )

    @abstractmethod
    def _at_rest(self) -> np.ndarray:
        """(term, 1)"""

    @abstractmethod
    def _mean(self) -> np.ndarray:
        """(term, 1)"""

    @abstractmethod
    def _along(self, shocks: np.ndarray, scheme: str) -> np.ndarray:
        """(term, period)"""

    @abstractmethod
    def _log_bond_prices(self, maturities: int) -> np.ndarray:
        """At the stochastic steady state."""

    def _quantities(self, terms: np.ndarray) -> np.ndarray:
        rate, premium, excess, entropy = terms[:4] * self._per_year
        bound, volatility = np.sqrt(np.expm1(np.maximum(terms[4:], 0)))
        sharpe = -np.expm1(-terms[1]) / np.where(volatility == 0, np.inf, volatility)
        root = np.sqrt(self._per_year)
        return np.array([rate, premium, excess, sharpe * root, bound * root, entropy]) + 0.0

    def table(self) -> pd.DataFrame:
        values = self._quantities(np.hstack([self._at_rest(), self._mean()]))
        columns = labels.index(("stochastic_steady_state", "mean"))
        return pd.DataFrame(values, labels.index(QUANTITIES), columns)

    def conditional(self, shocks: np.ndarray, scheme: str) -> pd.DataFrame:
        values = self._quantities(self._along(shocks, scheme)).T
        return pd.DataFrame(values, pd.RangeIndex(len(values), name="period"), list(QUANTITIES))

    def yield_curve(self, maturities: int) -> pd.Series:
        index = pd.RangeIndex(1, labels.whole(maturities, "maturities") + 1, name="maturity")
        yields = -self._log_bond_prices(maturities) * self._per_year / index.to_numpy()
        return pd.Series(yields, index, name="yield")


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
        slots = self._tape.run(self._steady.tolist() + self._economy.fixed)
        return expand(self._tape, slots, dates.space, inputs)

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
    def _terms(self) -> Series:
        mean, entropy = self._mean_and_entropy(
            [x @ _COMBINATIONS for x in self._discount_and_return]
        )
        terms = [part @ _FROM_ENTROPIES for part in entropy]
        bond = self._truncated([m[:, :1] + j[:, :1] for m, j in zip(mean, entropy)])
        for part, price in zip(terms, bond):
            part[:, :1] = -price
        return terms

    def _at_rest(self) -> np.ndarray:
        return observe(self._dynamics.rule, self._terms, self._dynamics.rest_layers)

    def _mean(self) -> np.ndarray:
        dynamics = self._dynamics
        stationary = stationary_columns(dynamics.rule, self._terms, *dynamics.coordinates)
        return np.where(stationary, mean_system(dynamics, self._terms).mean(), np.nan)[:, None]

    def _along(self, shocks: np.ndarray, scheme: str) -> np.ndarray:
        dynamics, start = under_scheme(self._dynamics, scheme)
        rule = self._dynamics.rule
        if isinstance(dynamics, Pruning):
            return observe(rule, self._terms, dynamics.expand(shocks, start)[0])
        states = _lagged_states(dynamics, shocks, start)
        return rule.basis.evaluate(self._terms, rule.arguments(states, shocks[:, :, 0]))

    def _log_bond_prices(self, maturities: int) -> np.ndarray:
        discount = [part[:, :1] for part in self._discount_and_return]
        prices, payoff = [], discount
        for _ in range(maturities):
            prices.append(self._truncated([m + j for m, j in zip(*self._mean_and_entropy(payoff))]))
            payoff = [m + p for m, p in zip(discount, self._next_period(prices[-1]))]
        series = [np.hstack(parts) for parts in zip(*prices)]
        return observe(self._dynamics.rule, series, self._dynamics.rest_layers)[:, 0]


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
        outcomes = np.tensordot(_COMBINATIONS.T, self._outcomes(states, present, shocks)[0], 1)
        mean = outcomes @ weights
        terms = _FROM_ENTROPIES.T @ np.log1p(np.expm1(outcomes - mean[..., None]) @ weights)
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
        states, shocks = _lagged_states(dynamics, shocks, start), shocks[:, :, 0]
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


def _lagged_states(dynamics: Iteration, shocks: np.ndarray, start: np.ndarray) -> np.ndarray:
    return np.hstack([start[0], dynamics.run(shocks, start)[dynamics.rule.states, :-1, 0]])


def prices_of(ergodic: Ergodic, discount: Expr, risky: Expr, per_year: float) -> Prices:
    if isinstance(ergodic.dynamics, Pruning):
        return SeriesPrices(ergodic, discount, risky, per_year)
    return QuadraturePrices(ergodic, discount, risky, per_year)
