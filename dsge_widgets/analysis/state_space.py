"""The pruned recursion as a linear system, for exact expectations at any order.

Let Z hold every product of the layers x^(1), ..., x^(k) and σ whose orders add up to k. Then Z_t
and y_t are linear in W_t, the like products of last period's layers and this period's shocks.
The idea is that of Andreasen, Fernández-Villaverde and Rubio-Ramírez (2018); here the matrices
come from series arithmetic, not from formulas for each order.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import numpy as np
from scipy import special

from ..errors import LimitError
from ..solvers.algebra.distribution import Distribution, moment_index, shock_table
from ..solvers.algebra.lyapunov import check_work, lyapunov, lyapunov_work
from ..solvers.algebra.monomials import Series, basis, size, weighted_basis
from ..solvers.rule import PolynomialRule
from .coordinates import Coordinates

MOST_PRODUCTS = 6500


def count_products(states: int, shocks: int, order: int) -> int:
    """The length of W."""
    counts = [size(states + shocks + 1, d) for d in range(order + 1)]
    for weight in range(2, order + 1):
        counts = [
            sum(size(states, j) * counts[d - j * weight] for j in range(d // weight + 1))
            for d in range(order + 1)
        ]
    return counts[order]


class StateSpace:
    """The system for `outputs`, a series in v, with the states in the given coordinates."""

    def __init__(self, rule: PolynomialRule, outputs: Series, coordinates: Coordinates) -> None:
        self._rule, self._coordinates = rule, coordinates
        self.order = order = len(outputs) - 1
        self._nx = nx = len(coordinates.motion)
        to, back = coordinates.to, coordinates.back
        ni = rule.innovation_count
        if (products := count_products(nx, ni, order)) > MOST_PRODUCTS:
            raise LimitError(
                f"Exact expectations at order {order} need {products:,} products of states and"
                f" shocks, and the limit is {MOST_PRODUCTS:,}. Use simulated_moments, or a lower"
                " order."
            )
        weights = tuple(np.repeat(np.arange(1, order + 1), nx).tolist())
        self._sigma = sigma = len(weights)
        self._z = weighted_basis((*weights, 1))
        self._w = space = weighted_basis((*weights, 1, *[1] * ni))

        v: Series = [np.empty(0)]
        for d in range(1, order + 1):
            part = np.zeros((len(space[d]), rule.basis.count))
            part[space[d].find(space.keys[(d - 1) * nx : d * nx]), : len(to)] = back
            v.append(part)
        v[1][nx, -1] = 1
        v[1][nx + 1 :, len(to) : -1] = np.eye(ni)
        both = [np.hstack([own[:, rule.states] @ to, y]) for own, y in zip(rule.parts, outputs)]
        layers = space.compose(rule.basis, both, v, order)

        following = [layer[:, :nx] for layer in layers]
        following[1] = np.hstack([following[1], v[1][:, -1:]])
        self.motion = self._z.powers(space, following, order)[order]
        """Z_t = W_t @ motion"""
        observed = np.zeros((len(space[order]), both[1].shape[1]))
        for d, layer in enumerate(layers):
            lift = space.keys[sigma : sigma + 1] * np.uint64(order - d)
            observed[space[order].find(space[d].keys + lift)] += layer
        self.observation = observed[:, nx:]
        """y_t = W_t @ observation"""
        self._table = shock_table(space, order, sigma + 1, ni, sigma)
        self._first_layer = v[1][:, : len(to)]

    def _expect(self, part: np.ndarray) -> np.ndarray:
        return self._rule.expect(self._w, part, self.order, self._sigma, self._first_layer)

    @cached_property
    def mean_motion(self) -> np.ndarray:
        return self._expect(self.motion)

    @cached_property
    def mean_observation(self) -> np.ndarray:
        return self._expect(self.observation)

    def anchor(self, shock_sizes: np.ndarray) -> np.ndarray:
        """Take the unit roots out of the motion, and say which outputs that leaves as they were.

        Split Z into U, the products of unit-root coordinates alone, and the rest, S. There is an X
        for which the mean of S + U X evolves without U, and converges. Replacing (S, U) by
        (S + U X, 0) in every period leaves a stable system. An output is stationary if it cannot
        tell: if a change of (-U X, U) never shows in it, whatever the shocks.
        """
        coordinates, exponents = self._coordinates, self._z[self.order].exponents[:, :-1]
        check_work(2 * lyapunov_work(len(exponents), coordinates.slowest), "Moments")
        stable = np.tile(np.arange(self._nx) >= coordinates.unit, self.order)
        mixed = exponents[:, stable].any(axis=1)
        s, u = np.flatnonzero(mixed), np.flatnonzero(~mixed)[:-1]
        x = _stable_combinations(self._expect(self.motion), s, u, 2 * self.order)

        generator, seen = np.random.default_rng(0), np.zeros(self.observation.shape[1], dtype=bool)
        change = np.zeros(len(exponents))
        change[u] = generator.uniform(1, 2, len(u))
        change[s] = -change[u] @ x
        powers = self._w[self.order].exponents[:, self._sigma + 1 :]
        for _ in range(self._nx + self.order + 1):
            shocks = shock_sizes * generator.standard_normal(len(shock_sizes))
            w = change[self._table.rest] * (shocks**powers).prod(axis=1) / np.abs(change).max()
            terms = np.abs(w) @ np.abs(self.observation)
            seen |= np.abs(w @ self.observation) > 1e-8 * terms + 1e-11
            change = w @ self.motion

        self.motion[:, s] += self.motion[:, u] @ x
        self.motion[:, u] = 0
        return ~seen

    @cached_property
    def _mean(self) -> np.ndarray:
        """E Z. Its last entry is σ^k = 1."""
        motion = self.mean_motion
        gap = np.eye(len(motion) - 1) - motion[:-1, :-1]
        return np.append(np.linalg.solve(gap.T, motion[-1, :-1]), 1.0)

    def mean(self) -> np.ndarray:
        return self._mean @ self.mean_observation

    def mean_position(self) -> np.ndarray:
        """(layer, state, 1): the mean of each layer."""
        keys, nx, order = self._z.keys, self._nx, self.order
        lifts = [keys[-1:] * np.uint64(order - d) for d in range(1, order + 1)]
        rows = [self._z[order].find(keys[d * nx : (d + 1) * nx] + x) for d, x in enumerate(lifts)]
        return (self._mean[np.array(rows)] @ self._coordinates.back)[:, :, None]

    def _products(self, position: np.ndarray) -> np.ndarray:
        """Z at a position."""
        point = np.append((position[: self.order, :, 0] @ self._coordinates.to).ravel(), 1.0)
        return (point ** self._z[self.order].exponents).prod(axis=1)

    def expected_path(self, position: np.ndarray, impact: Distribution, periods: int) -> np.ndarray:
        """(outputs, periods): expectations from a position, if the first innovation is `impact`."""
        w = (
            self._products(position)[self._table.rest]
            * impact.moments(self.order)[self._table.moments]
        )
        path, z = [w @ self.observation], w @ self.motion
        for _ in range(1, periods):
            path.append(z @ self.mean_observation)
            z = z @ self.mean_motion
        return np.array(path).T

    @cached_property
    def _hit(self) -> np.ndarray:
        """The entries of W that hold a shock."""
        return np.flatnonzero(self._table.powers)

    def _spreads(self, by_shock: bool) -> Iterator[np.ndarray]:
        """The covariance of the shock monomials of `_hit`; then, if asked, each shock's part of it.

        Given one of the independent shocks ξ, a monomial's expectation is a polynomial in ξ. So it
        is the monomial's regression on the powers of ξ.
        """
        table, hit, shocks = self._table, self._hit, self._rule.innovation_distribution
        own, moments = basis(shocks.count), shocks.moments(2 * self.order)
        keys, first, inverse = np.unique(table.keys[hit], return_index=True, return_inverse=True)
        powers, index = table.powers[hit][first], table.moments[hit][first]
        pairs = moment_index(own, keys[:, None] + keys, powers[:, None] + powers)
        spread = moments[pairs] - np.outer(moments[index], moments[index])
        yield spread[np.ix_(inverse, inverse)]
        if not by_shock:
            return
        live = shocks.factor.diagonal() > 0
        weights = np.zeros_like(shocks.factor)
        weights[np.ix_(live, live)] = np.linalg.inv(shocks.factor[np.ix_(live, live)])
        exponents = self._w[self.order].exponents[hit[first], self._sigma + 1 :]
        orderings = special.factorial(powers) / special.factorial(exponents).prod(axis=1)
        of_degree = powers[:, None] == np.arange(1, self.order + 1)
        for row in weights:
            regressors = of_degree * (orderings * (row**exponents).prod(axis=1))[:, None]
            joint = spread @ regressors
            gram = regressors.T @ joint
            # The square of a shock of ±1 is constant, and must not be scaled up from noise.
            std = np.sqrt(np.maximum(gram.diagonal(), 1))
            joint, gram = joint / std, gram / np.outer(std, std)
            part = joint @ np.linalg.pinv(gram, 1e-13, hermitian=True) @ joint.T
            yield part[np.ix_(inverse, inverse)]

    def _surprise(self, variance: np.ndarray, mean: np.ndarray, spread: np.ndarray) -> np.ndarray:
        """The covariance of the surprises in `_hit`, given the moments of last period's Z."""
        rest = self._table.rest[self._hit]
        return (variance + np.outer(mean, mean)).take(rest, axis=0).take(rest, axis=1) * spread

    def _variance(self, spread: np.ndarray) -> np.ndarray:
        """Of Z in the long run, with innovations independent of the past.

        The surprise in W has a covariance that needs the second moments of Z at lower orders
        only. So pass k finds those of the products of order k or less, which end Z.
        """
        mean, loading = self._mean, self.motion[self._hit]
        variance = np.zeros((len(mean), len(mean)))
        for k in range(1, self.order + 1):
            own = slice(len(mean) - len(self._z[k]), len(mean) - 1)
            some = np.flatnonzero(loading[:, own].any(axis=1))
            rest, used = self._table.rest[self._hit[some]], loading[some, own]
            squares = variance[np.ix_(rest, rest)] + np.outer(mean[rest], mean[rest])
            source = used.T @ (squares * spread[np.ix_(some, some)]) @ used
            variance[own, own] = lyapunov(self.mean_motion[own, own], source)
        return variance

    def _output_variances(self, variance: np.ndarray, surprise: np.ndarray) -> np.ndarray:
        expected, direct = self.mean_observation, self.observation[self._hit]
        return (expected * (variance @ expected)).sum(0) + (direct * (surprise @ direct)).sum(0)

    def _check_work(self, task: str, sums: int = 0, steps: int = 0) -> None:
        """Refuse so many Lyapunov equations and single steps of a variance, if they take long."""
        count, hit = self.motion.shape[1], len(self._hit)
        surprise = 2.0 * hit * count * (hit + count) + 200.0 * hit**2
        work = sums * (lyapunov_work(count, self._coordinates.slowest) + 2 * surprise)
        check_work(work + steps * (4.0 * count**3 + surprise + 2e6), task)

    def autocovariances(self, lags: int) -> tuple[np.ndarray, np.ndarray]:
        """Cov(y_t, y_{t-j}) for j = 0 to `lags`, and what the variances would be if nothing
        cancelled.
        """
        self._check_work("Moments", sums=1)
        variance, surprise = self._long_run
        motion, loading = self.mean_motion[:, :-1], self.motion[self._hit, :-1]
        expected, direct = self.mean_observation, self.observation[self._hit]
        with_past, with_surprise = variance @ expected, surprise @ direct
        result = [expected.T @ with_past + direct.T @ with_surprise]
        joint = motion.T @ with_past + loading.T @ with_surprise
        for _ in range(lags):
            result.append(expected[:-1].T @ joint)
            joint = motion[:-1].T @ joint
        std, shocks = np.sqrt(np.abs(variance.diagonal())), np.sqrt(np.abs(surprise.diagonal()))
        std = np.maximum(std[:-1], std @ np.abs(motion))
        return np.array(result), (std @ np.abs(expected[:-1]) + shocks @ np.abs(direct)) ** 2

    @cached_property
    def _long_run(self) -> tuple[np.ndarray, np.ndarray]:
        (spread,) = self._spreads(by_shock=False)
        variance = self._variance(spread)
        return variance, self._surprise(variance, self._mean, spread)

    def variances_by_shock(self) -> np.ndarray:
        """(shock, output): the long-run variance of the expectation given one shock's history."""
        count = self._rule.innovation_count
        self._check_work("A decomposition", sums=count + 1)
        parts = np.zeros((count, self.observation.shape[1]))
        for part, spread in zip(parts, islice(self._spreads(by_shock=True), 1, None)):
            variance = self._variance(spread)
            part[:] = self._output_variances(variance, self._surprise(variance, self._mean, spread))
        return parts

    def forecast_variances(self, position: np.ndarray, periods: int) -> np.ndarray:
        """(period, 1 + shock, output): the variance from a position on, and each shock's part."""
        count = self._rule.innovation_count + 1
        self._check_work("A decomposition", steps=count * periods)
        motion, loading = self.mean_motion, self.motion[self._hit]
        result = np.zeros((periods, count, self.observation.shape[1]))
        for j, spread in enumerate(self._spreads(by_shock=True)):
            mean, variance = self._products(position), np.zeros_like(motion)
            for t in range(periods):
                surprise = self._surprise(variance, mean, spread)
                result[t, j] = self._output_variances(variance, surprise)
                variance = motion.T @ variance @ motion + loading.T @ surprise @ loading
                mean = mean @ motion
        return result


def _stable_combinations(
    motion: np.ndarray, s: np.ndarray, u: np.ndarray, passes: int
) -> np.ndarray:
    """The X with M_us + M_uu X = X A, where A = M_ss + M_su X.

    Higher layers depend on lower ones alone, so each pass with A held fixed settles one more.
    """
    inverse = np.linalg.inv(motion[np.ix_(u, u)])
    x = np.zeros((len(u), len(s)))
    for _ in range(passes):
        left, right = inverse, motion[np.ix_(s, s)] + motion[np.ix_(s, u)] @ x
        before, x = x, -inverse @ motion[np.ix_(u, s)]
        for _ in range(40):
            term = left @ x @ right
            x = x + term
            if np.abs(right).max(initial=0) < 1e-30 or not x.any():
                break
            left, right = left @ left, right @ right
        if np.allclose(x, before, rtol=1e-12, atol=1e-20):
            break
    return x
