"""Where a global solution is checked, and the wider domain that it needs to be right there.

The domain must hold the states that matter to the agents, and not only those that are likely.
Under recursive utility these can lie twenty standard deviations out, where variance stays high.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import scipy.linalg

from ...errors import ArgumentError, MethodError, finite, position
from ...model.structure import Economy
from ..algebra.chebyshev import SparseBasis
from ..algebra.distribution import Distribution
from ..perturbation.higher_orders import perturb
from .domain import Box, Domain
from .global_rule import GlobalRule
from .growth import first_basis
from .long_run import Chain
from .reduction import within_reach

_MARGIN = 1.0
"""Standard deviations by which the domain exceeds the region."""
_FEARED = 3.0
"""Standard deviations of the risk-adjusted distribution that the domain holds."""
_LONG_LIVED = 5.0
"""Periods: a variable with a shorter horizon than this puts no demand on the domain."""


class Layout:
    """Plans the region and the domain, from the first-order solution and then from rough ones.

    The region is `width` first-order standard deviations beyond the steady state and the long-run
    mean. `given` has the bounds of any state outright. `order` is that of extrapolation.
    """

    def __init__(
        self, economy: Economy, width: float, given: Mapping[str, tuple[float, float]], order: int
    ) -> None:
        self.economy, self._width, self._order = economy, width, order
        self.reduced = reduced = within_reach(economy.structure)
        self.distribution = Distribution.of(economy)
        self._levels = reduced.levels(economy.steady_state)
        self._given = dict(self._bounds(name, bounds) for name, bounds in given.items())

        linear, lagged = perturb(economy, 1), economy.structure.states
        if np.abs(np.linalg.eigvals(linear.transition)).max(initial=0) >= 1 - 1e-6:
            raise MethodError(
                "The global method needs a stationary model, and this has a unit root."
            )
        nx, responses = len(lagged), linear.parts[1][:-1].T
        own = np.eye(responses.shape[1])
        stocks, shocks = own[np.searchsorted(lagged, reduced.stock_rows)], own[nx:]
        states = np.vstack([stocks, responses[reduced.processes], shocks[reduced.direct_shocks]])
        norms = np.linalg.norm(states, axis=1) + 1e-300
        self.slopes = responses @ np.linalg.pinv(states / norms[:, None], rcond=1e-13) / norms
        """(variable, state), to first order."""
        self._impact = states[:, nx:]
        variance = responses[lagged, nx:] @ economy.covariance @ responses[lagged, nx:].T
        if nx:
            variance = scipy.linalg.solve_discrete_lyapunov(linear.transition, variance)
        covariance = states @ scipy.linalg.block_diag(variance, economy.covariance) @ states.T
        self._least = 1e-3 * np.where(self._levels == 0, 1, np.abs(self._levels))
        covariance += np.diag(np.maximum((self._least / width) ** 2 - covariance.diagonal(), 0))
        self._frame = self._aligned(covariance)
        self._std = np.sqrt((self._frame @ covariance @ self._frame.T).diagonal())
        self._shear = self._merged(covariance) if len(reduced.stocks) == 1 else self._frame

    def _bounds(self, name: str, given: tuple[float, float]) -> tuple[int, np.ndarray]:
        axis = position(name, self.reduced.names, "state")
        bounds, level = np.array([finite(x, name) for x in np.ravel(given)]), self._levels[axis]
        if bounds.shape != (2,) or not bounds[0] < level < bounds[1]:
            raise ArgumentError(f"The region of `{name}` must be (low, high) around {level:.6g}.")
        return axis, bounds - level

    def _aligned(self, covariance: np.ndarray) -> np.ndarray:
        """Of several stocks, one that follows the other states is measured from its regression on
        them, since a box would have corners that the economy cannot be in.
        """
        frame, count = np.eye(len(covariance)), len(self.reduced.stocks)
        std = np.sqrt(covariance.diagonal())
        correlation = covariance / np.outer(std, std)
        for axis in range(count if count > 1 and not self._given else 0):
            others = np.arange(axis + 1, len(frame))
            among = correlation[np.ix_(others, others)] + 1e-3 * np.eye(len(others))
            slopes = np.linalg.solve(among, correlation[others, axis])
            if slopes @ correlation[others, axis] > 0.5:
                slopes[np.abs(slopes) < 1e-6] = 0
                frame[axis, others] = -0.99 * slopes * std[axis] / std[others]
        return frame

    def _merged(self, covariance: np.ndarray) -> np.ndarray:
        """A lone stock absorbs the drivers with little persistence, as cash on hand does.

        The rule is then linear in such a driver, or nearly, and needs few polynomials in it.
        """
        shear, slopes = np.eye(len(covariance)), self.slopes[self.reduced.stock_rows[0]]
        fresh = (self._impact @ self.economy.covariance @ self._impact.T).diagonal()
        most = 10 if self._has_value(0, -abs(self._levels[0]) - self._std[0]) else 0.5
        for axis in range(1, len(shear)):
            modest = (
                1e-12 < abs(slopes[axis]) * self._std[axis] < most * abs(slopes[0]) * self._std[0]
            )
            if modest and fresh[axis] > 0.5 * covariance[axis, axis]:
                shear[0, axis] = slopes[axis] / slopes[0]
        return shear

    def basis(self, domain: Domain) -> SparseBasis:
        """The polynomials to begin with."""
        merged = (self._shear != self._frame).any(axis=0)
        return first_basis(domain.kinked, tuple(merged.tolist()), self._order)

    def region(self, scale: float, mean: np.ndarray) -> Box:
        """For shocks that are multiplied by `scale`, and this long-run mean of the states."""
        reach, mean = self._width * self._std, self._frame @ mean
        down, up = self.distribution.extremes(self._frame @ self._impact, self._width)
        low = np.minimum(mean, 0) + scale * np.minimum(-reach, down)
        high = np.maximum(mean, 0) + scale * np.maximum(reach, up)
        low = self._feasible(self._frame, low)
        for axis, bounds in self._given.items():
            low[axis], high[axis] = scale * bounds
        return Box(self._frame, low, high)

    def _has_value(self, axis: int, deviation: float) -> bool:
        """Whether the equations have one with a state this far from its steady state."""
        economy, structure, state = self.economy, self.economy.structure, self.reduced.states[axis]
        moved = np.array([key[:2] == state[:2] for key in structure.moving])
        point = economy.slots[: len(moved)] + deviation * moved
        return bool(np.isfinite(structure.tape.values(point.tolist() + economy.fixed)).all())

    def _feasible(self, shear: np.ndarray, low: np.ndarray) -> np.ndarray:
        """Keep a state that must be positive above a tenth of its steady state."""
        low = low.copy()
        for axis, level in enumerate(self._levels):
            alone = np.count_nonzero(shear[axis]) == 1 and axis not in self.reduced.floored
            if alone and low[axis] < -0.9 * level < 0 and not self._has_value(axis, -1.1 * level):
                low[axis] = -0.9 * level
        return low

    def domain(self, scale: float, region: Box, *needs: np.ndarray) -> Domain:
        """The region with a margin, where it leads in a period, and the bounds in `needs`."""
        margin = _MARGIN * scale * self._std
        wider = replace(region, low=region.low - margin, high=region.high + margin)
        reached = self._shear @ np.hstack([wider.corners, self._following(scale, region)])
        reached = np.hstack([reached, *needs])
        low, high = self._feasible(self._shear, reached.min(axis=1)), reached.max(axis=1)
        low = np.minimum(low, (self._shear @ region.corners).min(axis=1))
        kinks = {}
        shocks = scale * np.sqrt(np.diag(self._impact @ self.economy.covariance @ self._impact.T))
        for axis in self.reduced.floored:
            floor, shock = -self._levels[axis], shocks[axis]
            if shock and low[axis] - 2 * shock < floor < 0:
                kinks[axis] = (floor, shock)
                low[axis] = min(low[axis], floor - 4 * shock)
        return Domain(self._shear, low, high, kinks)

    def _following(self, scale: float, region: Box) -> np.ndarray:
        """Next period's states from the region's corners, with one large shock at a time."""
        reduced, economy, points = self.reduced, self.economy, region.corners
        steady, count = economy.steady_state[:, None], self.distribution.count
        down, up = self.distribution.extremes(np.eye(count), self._width)
        shocks = scale * np.hstack([np.diag(down), np.diag(up), np.zeros((count, 1))])
        present = (self.slopes @ points).repeat(shocks.shape[1], axis=1)
        shocks = np.tile(shocks, points.shape[1])
        inputs = [*(present + steady)[economy.structure.states], *shocks, *economy.fixed]
        found = reduced.process_tape.arrays(inputs)
        processes = [x - steady[i] + 0 * present[i] for x, i in zip(found, reduced.processes)]
        rows = [*present[reduced.stock_rows], *processes, *shocks[reduced.direct_shocks]]
        following = np.array(rows).reshape(len(points), present.shape[1])
        return following[:, np.isfinite(following).all(axis=0)]

    def revised(
        self, scale: float, rule: GlobalRule, influence: np.ndarray
    ) -> tuple[Box, Domain, np.ndarray]:
        """The region and domain that a rough rule calls for, and the states' long-run mean.

        `influence` has weights on its nodes, a row for each risk-adjusted distribution.
        """
        old, nodes = rule.domain, self._shear @ rule.nodes
        lowest, highest = (
            (old.low - (old.high - old.low) / 2),
            (old.high + (old.high - old.low) / 2),
        )

        def moments(weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            mean = nodes @ weights / weights.sum()
            variance = (nodes - mean[:, None]) ** 2 @ weights / weights.sum()
            return np.clip(mean, old.low, old.high), np.sqrt(np.maximum(variance, 0))

        centre, std = moments(Chain(rule).weights)
        needs = [centre + side * (self._width + _MARGIN) * std for side in (-1, 1)]
        for weights in influence[influence.sum(axis=1) > _LONG_LIVED]:
            mean, spread = moments(weights)
            needs.append(mean + np.sign(mean - centre) * _FEARED * spread)
        mean = old.unshear @ centre
        region = self.region(scale, mean)
        return region, self.domain(scale, region, np.clip(needs, lowest, highest).T), mean
