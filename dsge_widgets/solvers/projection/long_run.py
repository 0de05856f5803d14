"""Long-run moments of a global rule, with no simulation.

Taking next period's expectation maps the rule's polynomials to functions that they interpolate.
The long-run distribution is the set of weights on the nodes that this map leaves unchanged.
"""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from .global_rule import GlobalRule
from .outlook import Outlook

_PROBES = 24
_TOLERANCE = 1e-3
"""Of a standard deviation or a variance. A simulation in its place would do no better."""


class Chain:
    """The rule's nodes, as the states of a Markov chain whose weights may be negative."""

    def __init__(self, rule: GlobalRule) -> None:
        self.rule = rule
        self.period = rule.period_at(rule.nodes)
        self.outlook = Outlook(rule, self.period[1])

    @cached_property
    def transition(self) -> np.ndarray:
        """(node, node): takes a function's values to those of its expectation a period earlier."""
        expected = self.outlook.expected_polynomials()
        return expected @ self.rule.basis.fit(np.eye(len(expected))).T

    @cached_property
    def weights(self) -> np.ndarray:
        count = len(self.transition)
        return np.linalg.solve(
            np.eye(count) - self.transition.T + 1 / count, np.ones(count) / count
        )

    def _expected(self, values: np.ndarray) -> np.ndarray:
        return np.broadcast_to(self.outlook.expect(values), self.weights.shape)

    @cached_property
    def _forecasts(self) -> np.ndarray:
        return np.array([self._expected(x) for x in self.outlook.future])

    @cached_property
    def mean(self) -> np.ndarray:
        return self._forecasts @ self.weights

    @cached_property
    def is_accurate(self) -> bool:
        """Whether the polynomials follow the forecasts of each variable and of its square.

        They were chosen for the equations. A variable with a formula of its own may bend more.
        """
        rule, generator = self.rule, np.random.default_rng(0)
        likely = generator.standard_normal((len(rule.nodes), _PROBES)).clip(-3, 3) / 4
        points = rule.region.place(likely)

        def powers(outlook: Outlook, count: int) -> np.ndarray:
            centred = [x - mean for x, mean in zip(outlook.future, self.mean)]
            moments = [outlook.expect(x**power) for power in (1, 2) for x in centred]
            return np.array([np.broadcast_to(moment, count) for moment in moments])

        true = powers(Outlook(rule, rule.period_at(points)[1]), _PROBES)
        fit = rule.basis.fit(powers(self.outlook, len(self.weights)))
        gaps = np.abs(rule.basis.evaluate(fit, rule.domain.units(points)) - true).mean(axis=1)
        noise = 1e-6 * np.maximum(np.abs(rule.economy.steady_state), 1e-2)
        std = np.sqrt(true[len(self.mean) :].mean(axis=1)) + noise
        return bool((gaps <= _TOLERANCE * np.concatenate([std, std**2])).all())

    def autocovariances(self, lags: int) -> np.ndarray:
        """(lag, variable, variable): Cov(y_t, y_{t-lag}), from lag 0."""
        centred = [x - mean for x, mean in zip(self.outlook.future, self.mean)]
        result = np.empty((lags + 1, len(centred), len(centred)))
        later, forecasts = centred, self._forecasts - self.mean[:, None]
        for lag in range(lags + 1):
            if lag:
                later = list(self.outlook.series(self.rule.basis.fit(forecasts)))
                forecasts = forecasts @ self.transition.T
            result[lag] = [[self._expected(a * b) @ self.weights for b in centred] for a in later]
        return result


@dataclass(frozen=True, eq=False)
class SolvedRule(GlobalRule):
    """A global rule that has been checked."""

    residual: float
    """The largest error of an equation on the region, relative to its slope."""

    @classmethod
    def of(cls, rule: GlobalRule, residual: float) -> "SolvedRule":
        return cls(**{f.name: getattr(rule, f.name) for f in fields(GlobalRule)}, residual=residual)

    @cached_property
    def long_run(self) -> Chain:
        return Chain(self.for_prices)

    @cached_property
    def for_prices(self) -> GlobalRule:
        """With more nodes, since the square of a discount factor bends more than the equations."""
        least = 9 if len(self.counts) < 3 else 3
        return replace(self, counts=tuple(max(count + 2, least) for count in self.counts))
