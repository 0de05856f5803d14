"""Paths of a rule. Arrays of paths have the axes (variable, period, path), in deviations.

Pruning expands the path in the size of the shocks: y = y^(1) + y^(2) + ..., where *layer* k is a
linear filter of products of lower layers. A *position* holds the lagged states by layer, with
the axes (layer, state, path). A rule that is iterated as it stands has one layer.
"""

from functools import cached_property

import numpy as np

from ..errors import LimitError, MethodError
from ..progress import progress
from ..solvers.algebra.monomials import Series
from ..solvers.rule import PolynomialRule, Rule
from .coordinates import UNIT_ROOT, Coordinates, moduli, natural_units
from .filters import LinearFilter
from .layers import nonlinear_terms, observe

MOST_VALUES = 250_000_000
_POINTS = 2048
_STRETCH = 128


def check_size(rule: Rule, periods: int, paths: int) -> None:
    width = max(len(rule.economy.steady_state), rule.distribution.count)
    if (count := periods * paths * width) > MOST_VALUES:
        raise LimitError(
            f"Those paths would hold {count:,} values, and the limit is {MOST_VALUES:,}."
            " Ask for fewer periods or paths at a time."
        )


def iterate(rule: Rule, shocks: np.ndarray, states: np.ndarray) -> np.ndarray:
    """The rule applied to its own result. A path is NaN from the period in which it explodes."""
    _, periods, paths = shocks.shape
    values = np.empty((len(rule.economy.steady_state), periods, paths))
    states, done = np.broadcast_to(states, (len(states), paths)), 0
    with np.errstate(all="ignore"):
        if paths == 1 and periods >= 32 * _STRETCH and not isinstance(rule, PolynomialRule):
            settled = _side_by_side(rule, shocks[:, :, 0], states)
            done = settled.shape[1]
            values[:, :done, 0], states = settled, settled[rule.states, -1:]
        for t in progress(range(done, periods), "Simulating"):
            values[:, t] = now = rule.evaluate(states, shocks[:, t])
            states = now[rule.states]
        lost = rule.lost(values.reshape(len(values), -1)).reshape(periods, paths)
    values[:, np.logical_or.accumulate(lost, axis=0)] = np.nan
    return values


def _side_by_side(rule: Rule, shocks: np.ndarray, states: np.ndarray) -> np.ndarray:
    """(variable, period): as much of one long path as can be had by running stretches at once.

    Each pass starts a stretch where the one before it ended in the last pass. The economy forgets
    where it started, so the joins soon close. The result ends at the first that is still open.
    """
    count = shocks.shape[1] // _STRETCH
    shocks = shocks[:, : count * _STRETCH].reshape(len(shocks), count, _STRETCH)
    values = np.empty((len(rule.economy.steady_state), count, _STRETCH))
    starts, done = states.repeat(count, axis=1), 0
    for _ in progress(range(count // 2), "Simulating"):
        now = starts[:, done:]
        for t in range(_STRETCH):
            values[:, done:, t] = rule.evaluate(now, shocks[:, done:, t])
            now = values[rule.states, done:, t]
        ends = values[rule.states, :-1, -1]
        closed = np.abs(ends - starts[:, 1:]) <= 1e-13 * np.abs(ends).max(axis=1, keepdims=True)
        closed[:, :done] = True
        starts[:, 1:], done = ends, 1 + int(np.append(closed.all(axis=0), False).argmin())
        if done == count or not np.isfinite(ends).all():
            break
    return values[:, :done].reshape(len(values), -1)


class Iteration:
    """The paths of a rule that is not a polynomial, or is not pruned."""

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self.origin = np.zeros((1, len(rule.states), 1))
        """The position at the deterministic steady state."""

    def layers(self, shocks: np.ndarray, position: np.ndarray) -> np.ndarray:
        """(layer, variable, period, path), from shocks (shock, period, path)."""
        return iterate(self.rule, shocks, position[0])[None]

    def run(self, shocks: np.ndarray, position: np.ndarray) -> np.ndarray:
        return self.layers(shocks, position).sum(axis=0)

    def step(self, shocks: np.ndarray, position: np.ndarray) -> np.ndarray:
        """(layer, variable, point): one period from each position, however far out it lies."""
        return self.rule.evaluate(position[0], shocks)[None]

    def calm(self, periods: int, paths: int = 1) -> np.ndarray:
        """Shocks that are all zero."""
        check_size(self.rule, periods, paths)
        return np.zeros((self.rule.distribution.count, periods, paths))

    def moved(self, position: np.ndarray, states: np.ndarray) -> np.ndarray:
        """The position with the given total states (state, path); the first layer takes the gap."""
        position = np.repeat(position, states.shape[1], axis=2)
        position[0] = states - position[1:].sum(axis=0)
        return position

    @cached_property
    def rest(self) -> np.ndarray:
        """The position at which the path stays when no shock comes, found by Newton's method."""
        rule, count = self.rule, len(self.rule.states)
        steps = 1e-6 * np.maximum(np.abs(rule.economy.steady_state[rule.states]), 1e-2)
        offsets = np.hstack([np.zeros((count, 1)), np.diag(steps)])
        point = np.zeros((count, 1))
        for _ in range(30):
            near = point + offsets
            gaps = rule.evaluate(near, self.calm(1, count + 1)[:, 0])[rule.states] - near
            point = point - np.linalg.solve((gaps[:, 1:] - gaps[:, :1]) / steps, gaps[:, :1])
            if (np.abs(gaps[:, 0]) <= 1e-6 * steps + 1e-12 * np.abs(point[:, 0])).all():
                return point[None]
        raise MethodError(
            "This solution has no stochastic steady state that can be found: without shocks, its"
            " states do not come to rest near the deterministic steady state."
        )

    @cached_property
    def at_rest(self) -> np.ndarray:
        """The stochastic steady state, as a deviation."""
        return self.run(self.calm(1), self.rest)[:, 0, 0]


class Pruning(Iteration):
    """The pruned recursion of a polynomial rule."""

    rule: PolynomialRule

    def __init__(self, rule: PolynomialRule) -> None:
        super().__init__(rule)
        self.origin = np.zeros((rule.order, len(rule.states), 1))
        self._slopes = rule.parts[1][: len(rule.states)].T

    @cached_property
    def _filter(self) -> LinearFilter:
        return LinearFilter(self.rule.transition)

    def _lags(self, forcing: np.ndarray, start: np.ndarray) -> np.ndarray:
        """x_{t-1} for each period, from what drives the states."""
        lags = np.empty_like(forcing)
        lags[:, 0], lags[:, 1:] = start, forcing[:, :-1]
        return self._filter(lags)

    def _innovations(self, shocks: np.ndarray, start: np.ndarray) -> np.ndarray:
        rule, volatility = self.rule, self.rule.volatility
        if volatility is None:
            return shocks
        count, periods, paths = shocks.shape
        impact = rule.parts[1][len(rule.states) : -1, rule.states].T
        if not volatility.split.feeds_itself:
            lags = self._lags(np.tensordot(impact[:, :count], shocks, 1), start)
            flat = lags.reshape(len(lags), periods * paths), shocks.reshape(count, periods * paths)
            return volatility.innovations(*flat).reshape(-1, periods, paths)
        states = np.broadcast_to(start, (len(start), paths))
        innovations = np.empty((impact.shape[1], periods, paths))
        for t in range(periods):
            innovations[:, t] = volatility.innovations(states, shocks[:, t])
            states = rule.transition @ states + impact @ innovations[:, t]
        return innovations

    def expand(
        self, shocks: np.ndarray, position: np.ndarray, sigma: float = 1.0
    ) -> tuple[Series, Series]:
        """By layer, v and the terms of y that are not linear in that layer's states.

        Both have a column for each period and path. `sigma` = 0 leaves out future risk.
        """
        rule, nx = self.rule, len(self.rule.states)
        _, periods, paths = shocks.shape
        count = periods * paths
        innovations = self._innovations(shocks, position[0])
        rest = np.vstack([innovations.reshape(len(innovations), count), np.full(count, sigma)])
        v: Series = []
        terms: Series = []
        for start in position:
            terms.append(nonlinear_terms(rule, rule.parts, v) if v else rule.parts[1][nx:].T @ rest)
            lags = self._lags(terms[-1][rule.states].reshape(nx, periods, paths), start)
            v.append(lags.reshape(nx, count) if v else np.vstack([lags.reshape(nx, count), rest]))
        return v, terms

    def layers(self, shocks: np.ndarray, position: np.ndarray, sigma: float = 1.0) -> np.ndarray:
        v, terms = self.expand(shocks, position, sigma)
        nx = len(self.rule.states)
        layers = np.array([self._slopes @ x[:nx] + term for x, term in zip(v, terms)])
        return layers.reshape(len(layers), -1, *shocks.shape[1:])

    def step(self, shocks: np.ndarray, position: np.ndarray) -> np.ndarray:
        return self.layers(shocks[:, None], position)[:, :, 0]

    def run(self, shocks: np.ndarray, position: np.ndarray) -> np.ndarray:
        """A stretch of periods at a time, which bounds memory and keeps the work in the cache."""
        rule, (_, periods, paths) = self.rule, shocks.shape
        nx, length = len(rule.states), max(1, _POINTS // paths)
        values = np.empty((len(self._slopes), periods, paths))
        for first in progress(range(0, periods, length), "Simulating"):
            v, terms = self.expand(shocks[:, first : first + length], position)
            ends = [(x[:nx, -paths:], y[rule.states, -paths:]) for x, y in zip(v, terms)]
            position = np.array([rule.transition @ x + y for x, y in ends])
            total = self._slopes @ sum(x[:nx] for x in v) + sum(terms)
            values[:, first : first + length] = total.reshape(len(total), -1, paths)
        return values

    @cached_property
    def roots(self) -> np.ndarray:
        """The moduli of the roots of h_x."""
        return moduli(self.rule.transition)

    def settling_time(self, share: float) -> int:
        """The periods in which the slowest root that dies out falls to this share."""
        slowest = self.roots[self.roots < UNIT_ROOT].max(initial=0.5)
        return int(np.log(share) / np.log(slowest)) + 10

    @cached_property
    def _long_run_effect(self) -> np.ndarray:
        """(I - h_x)^-1, on the states that converge."""
        rule, identity = self.rule, np.eye(len(self.roots))
        if (self.roots < UNIT_ROOT).all():
            gap = identity - rule.transition
            total = np.linalg.inv(gap)  # A Newton step mends what unequal units cost it.
            return total + total @ (identity - gap @ total)
        units, count = natural_units(rule.economy)[rule.states], len(identity)
        stable = Coordinates.of(rule.transition.T, units, np.arange(count)).stable
        gap = np.eye(len(stable.motion)) - stable.motion
        return (stable.to @ np.linalg.solve(gap, stable.back)).T

    @cached_property
    def rest_layers(self) -> Series:
        """v at the rest point. Along a unit root, which has none, it is the steady state."""
        rule = self.rule
        first = np.zeros((rule.basis.count, 1))
        first[-1] = 1
        if (push := rule.parts[1][-1, rule.states]).any():
            first[: len(push), 0] = self._long_run_effect @ push
        v = [first]
        for _ in range(1, rule.order):
            v.append(self._long_run_effect @ nonlinear_terms(rule, rule.parts, v)[rule.states])
        return v

    @cached_property
    def rest(self) -> np.ndarray:
        return np.array([layer[: len(self.rule.states)] for layer in self.rest_layers])

    @cached_property
    def at_rest(self) -> np.ndarray:
        """The stochastic steady state; NaN for a variable that drifts along a unit root."""
        if (self.roots < UNIT_ROOT).all():
            return observe(self.rule, self.rule.parts, self.rest_layers)[:, 0]
        # From order 4, a drift disturbs the stable states for a while.
        wait = min(self.settling_time(1e-12), 20_000) if self.rule.order > 3 else 0
        path = self.run(self.calm(wait + 200), self.rest)[:, wait:, 0]
        noise = 1e-9 * np.abs(path[:, 0]) + 1e-11 * natural_units(self.rule.economy)
        return np.where(np.ptp(path, axis=1) > noise, np.nan, path[:, 0])


def dynamics_of(rule: Rule) -> Iteration:
    return Pruning(rule) if isinstance(rule, PolynomialRule) else Iteration(rule)
