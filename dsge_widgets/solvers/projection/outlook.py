"""Next period under a global rule, as seen from many points at once."""

from functools import cached_property

import numpy as np

from .global_rule import GlobalRule
from .quadrature import Quadrature


class Prospects:
    """What is exogenous about next period: its shocks, its drivers and their polynomials.

    Each polynomial is a product of a *head*, in the stocks or else the first driver, and a *tail*
    in the other states, which does not change as the rule does.

    `processes` are this period's deviations (process, point).
    """

    def __init__(self, rule: GlobalRule, processes: np.ndarray) -> None:
        self.rule, self.count = rule, processes.shape[1]
        reduced, steady = rule.reduced, rule.economy.steady_state
        present = np.repeat(steady[:, None], self.count, axis=1)
        present[reduced.processes] += processes
        lagged = present[rule.states]
        self.quadrature = quadrature = Quadrature(
            rule.distribution, rule.counts, self._cuts(lagged)
        )
        inputs = [*quadrature.spread(lagged), *quadrature.shocks, *rule.economy.fixed]
        zero = quadrature.spread(np.zeros((1, self.count)))[0]
        self.processes = [level + zero for level in reduced.process_tape.arrays(inputs)]
        """Next period's levels."""
        self.drivers = [level - steady[i] for level, i in zip(self.processes, reduced.processes)]
        self.drivers += [quadrature.shocks[j] + zero for j in reduced.direct_shocks]
        self._split = len(reduced.stocks) or min(1, len(self.drivers))
        self.head, self.tail = rule.basis.split(self._split)

    def _cuts(self, lagged: np.ndarray) -> dict[int, np.ndarray]:
        """By shock, the value at which it takes a variance to zero."""
        rule, cuts = self.rule, {}
        reduced, names = rule.reduced, rule.economy.structure.shocks
        for axis in rule.domain.kinks:
            if len(reduced.floored[axis]) == 1:
                j = names.index(reduced.floored[axis][0])
                size = np.sqrt(rule.distribution.covariance[j, j])
                shocks = [np.array([[0], [size * (i == j)]]) for i in range(len(names))]
                following = reduced.process_tape.arrays([*lagged, *shocks, *rule.economy.fixed])
                calm, hit = np.broadcast_to(following[axis - len(reduced.stocks)], (2, self.count))
                with np.errstate(all="ignore"):
                    cuts[j] = size * calm / (calm - hit)
        return cuts

    @cached_property
    def in_tail(self) -> np.ndarray:
        """(product of the tail, ..., point)"""
        states = [*self.drivers[:1] * len(self.rule.reduced.stocks), *self.drivers]
        units = [self.rule.domain.unit(axis, states) for axis in range(self._split, len(states))]
        return self.tail.at(units, self.quadrature.dimensions)

    def in_head(self, stocks: np.ndarray) -> np.ndarray:
        """(product of the head, ..., point), for this period's closing stocks."""
        states = [*self.quadrature.spread(stocks), *self.drivers]
        units = [self.rule.domain.unit(axis, states) for axis in range(self._split)]
        return self.head.at(units, self.quadrature.dimensions)

    def partial_sums(self, coefficients: np.ndarray) -> np.ndarray:
        """(series, product of the head, ..., point): summed over the tail."""
        table = np.zeros((len(coefficients), self.head.count, self.tail.count))
        table[:, self.head.of, self.tail.of] = coefficients
        sums = table.reshape(-1, self.tail.count) @ self.in_tail.reshape(self.tail.count, -1)
        return sums.reshape(*table.shape[:2], *self.in_tail.shape[1:])

    def values(self, partial_sums: np.ndarray, in_head: np.ndarray) -> np.ndarray:
        """(series, ..., point)"""
        return np.einsum("sk...,k...->s...", partial_sums, in_head)

    def weighted(self, weights: np.ndarray, in_head: np.ndarray) -> np.ndarray:
        """(point, row, product): the polynomials, summed with `weights` (row, ..., point)."""
        shape = (*np.broadcast_shapes(in_head.shape[1:], self.in_tail.shape[1:])[:-1], -1)

        def by_point(array: np.ndarray) -> np.ndarray:
            full = np.broadcast_to(array, (len(array), *shape[:-1], self.count))
            return np.ascontiguousarray(full.reshape(len(array), -1, self.count).transpose(2, 0, 1))

        weights, drivers = by_point(weights), by_point(self.in_tail).transpose(0, 2, 1)
        if in_head[0].size <= self.count:
            stocks = in_head.reshape(self.head.count, -1).T
            return (weights @ drivers)[:, :, self.tail.of] * stocks[:, None, self.head.of]
        both = weights[:, :, None] * by_point(in_head)[:, None]
        sums = both.reshape(self.count, -1, both.shape[-1]) @ drivers
        sums = sums.reshape(self.count, both.shape[1], -1)
        return sums[:, :, self.head.of * self.tail.count + self.tail.of]


class Outlook:
    """All of next period's variables, given this period's deviations (variable, point)."""

    def __init__(self, rule: GlobalRule, present: np.ndarray) -> None:
        self._rule, self._present = rule, present
        self._prospects = Prospects(rule, present[rule.reduced.processes])
        self._in_head = self._prospects.in_head(present[rule.reduced.stock_rows])
        self.spread = self._prospects.quadrature.spread
        self.expect = self._prospects.quadrature.expect

    def series(self, coefficients: np.ndarray) -> np.ndarray:
        """Next period's values of series in the rule's polynomials."""
        return self._prospects.values(self._prospects.partial_sums(coefficients), self._in_head)

    @property
    def _shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(self._in_head.shape[1:], self._prospects.in_tail.shape[1:])

    def collapsed(self, values: np.ndarray) -> np.ndarray:
        """The expectation over the shocks that move no state."""
        idle = tuple(size if own == 1 else 1 for size, own in zip(values.shape, self._shape))
        axes = tuple(axis for axis, size in enumerate(idle[:-1]) if size > 1)
        return (values * self._prospects.quadrature.weights(idle)).sum(axis=axes, keepdims=True)

    def expected_polynomials(self) -> np.ndarray:
        """(point, product)"""
        weights = self._prospects.quadrature.weights(self._shape)
        return self._prospects.weighted(weights[None], self._in_head)[:, 0]

    @cached_property
    def future(self) -> list[np.ndarray]:
        """Deviations, by variable. Each has an axis for the shocks that it depends on."""
        rule, prospects = self._rule, self._prospects
        reduced, steady = rule.reduced, rule.economy.steady_state
        found = dict(zip(reduced.unknown, self.series(rule.coefficients)))
        found |= zip(reduced.processes, prospects.drivers)
        lagged = self.spread(self._present[rule.states] + steady[rule.states, None])
        inputs = [*(x + steady[i] for i, x in found.items()), *lagged, *prospects.quadrature.shocks]
        zero = self.spread(np.zeros((1, prospects.count)))[0]
        for i, level in zip(
            reduced.outputs, reduced.output_tape.arrays(inputs + rule.economy.fixed)
        ):
            found[i] = level - steady[i] + zero
        return [found[i] for i in range(len(steady))]
