"""The distribution of the shocks: moments, expectations of polynomials, draws and quadrature."""

import itertools
import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy import special
from scipy.sparse import csgraph

from ...errors import ArgumentError, LimitError
from ...model.structure import Economy, Jump
from .monomials import Basis, Series, basis, size, summing_matrix

_USUAL_NODES, _MOST_NODES = 750, 50_000


class ShockTable:
    """Splits each monomial of one degree into its shocks and the rest, with σ for each shock.

    The shocks are `count` variables of `space` from index `first`.
    """

    def __init__(self, space: Basis, degree: int, first: int, count: int, sigma: int) -> None:
        monomials, own = space[degree], basis(count)
        exponents = monomials.exponents[:, first : first + count].astype(np.uint64)
        self.powers = exponents.sum(axis=1).astype(int)
        self.keys = exponents @ own.keys
        """The shocks of each monomial, as a key of `basis(count)`."""
        self.moments = moment_index(own, self.keys, self.powers)
        swap = space.keys[sigma : sigma + 1] - space.keys[first : first + count]
        self.rest = monomials.find(monomials.keys + exponents @ swap)
        self.collector: Any = summing_matrix(self.rest, self.rest.max() + 1)


shock_table = lru_cache(maxsize=128)(ShockTable)


def moment_index(own: Basis, keys: np.ndarray, powers: np.ndarray) -> np.ndarray:
    """Where monomials in the shocks stand in `Distribution.moments`."""
    index = np.zeros(keys.shape, dtype=int)
    for power in range(1, powers.max(initial=0) + 1):
        chosen = powers == power
        index[chosen] = size(own.count + 1, power - 1) + own[power].find(keys[chosen])
    return index


@dataclass(frozen=True, eq=False)
class Distribution:
    """Normal shocks plus independent `jumps`. `covariance` is that of the sum.

    `third` is E[e_i e_j e_k], for shocks that are known only by their cumulants: those up to the
    third, and none above.
    """

    covariance: np.ndarray
    third: np.ndarray | None = None
    mean: np.ndarray | None = None
    jumps: tuple[Jump, ...] = ()
    _moments: dict[int, np.ndarray] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def of(cls, economy: Economy, third: np.ndarray | None = None) -> "Distribution":
        """The shocks of an economy."""
        if third is not None and economy.jumps:
            raise ArgumentError(
                "A note gives these shocks a distribution, which fixes their third moments. Leave"
                " `third_moments` out."
            )
        return cls(economy.covariance, third, jumps=economy.jumps)

    @property
    def count(self) -> int:
        return len(self.covariance)

    @property
    def gaussian(self) -> bool:
        return self.third is None and not self.jumps

    @cached_property
    def symmetric(self) -> bool:
        """Whether -e is as likely as e, so that odd moments vanish and draws can be mirrored."""
        return self.third is None and all(map(_is_symmetric, self.jumps))

    def shifted(self, mean: np.ndarray) -> "Distribution":
        """The same shocks around another mean."""
        return replace(self, mean=mean)

    def scaled(self, factor: float) -> "Distribution":
        """The shocks times `factor`."""
        return Distribution(
            self.covariance * factor**2,
            None if self.third is None else self.third * factor**3,
            None if self.mean is None else self.mean * factor,
            tuple(jump.scaled(factor) for jump in self.jumps),
        )

    @cached_property
    def parts(self) -> list[tuple[list[int], "Distribution"]]:
        """The independent groups of shocks: their rows, and their own distribution."""
        self._require_whole("Quadrature")
        count, labels = csgraph.connected_components(self.covariance != 0, directed=False)
        groups = []
        for rows in (np.flatnonzero(labels == label).tolist() for label in range(count)):
            own = (replace(j, shock=rows.index(j.shock)) for j in self.jumps if j.shock in rows)
            mean = None if self.mean is None else self.mean[rows]
            covariance = self.covariance[np.ix_(rows, rows)]
            groups.append((rows, Distribution(covariance, None, mean, tuple(own))))
        return groups

    @cached_property
    def normal_covariance(self) -> np.ndarray:
        """The covariance without the jumps."""
        rest = self.covariance.copy()
        for jump in self.jumps:
            i = jump.shock
            rest[i, i] -= jump.moment(2)
            if rest[i, i] < 1e-14 * self.covariance[i, i]:
                rest[i, i] = 0
        return rest

    def moments(self, order: int) -> np.ndarray:
        """The expectation of each monomial, for degrees 0 to `order` in turn."""
        if order in self._moments:
            return self._moments[order]
        if order in (2, 3) and self.gaussian and self.mean is None:  # The usual case, in few steps.
            pairs, first = basis(self.count)[2], 1 + self.count
            found = np.zeros(size(first, order))
            found[0], found[first : first + len(pairs)] = (
                1,
                self.covariance[pairs.parent, pairs.last],
            )
        else:
            own, parts = basis(self.count), self._generating_series(order)
            found = np.concatenate([p[:, 0] * own[d].factorials for d, p in enumerate(parts)])
        self._moments[order] = found
        return found

    def _generating_series(self, order: int) -> Series:
        """E exp(t·e) as a series in t: the product of those of the independent parts."""
        own = basis(self.count)
        # Part d of the log of the moment generating function, times d.
        cumulants = {2: own.from_tensor(self.normal_covariance[..., None], 2)}
        if self.mean is not None:
            cumulants[1] = self.mean[:, None]
        if self.third is not None:
            cumulants[3] = own.from_tensor(self.third[..., None], 3) / 2
        parts: Series = [np.ones((1, 1))]
        for degree in range(1, order + 1):
            part = np.zeros((len(own[degree]), 1))
            for d, cumulant in cumulants.items():
                if d <= degree:
                    part += own.multiply(cumulant, d, parts[degree - d], degree - d)
            parts.append(part / degree)
        for jump in self.jumps:
            key = own.keys[jump.shock : jump.shock + 1]
            for degree in range(order, 1, -1):
                for d in range(2, degree + 1):
                    rows = own[degree].find(own[degree - d].keys + key * np.uint64(d))
                    parts[degree][rows] += parts[degree - d] * jump.moment(d) / math.factorial(d)
        return parts

    def expect(self, part: np.ndarray, table: ShockTable, order: int) -> np.ndarray:
        """Integrate the shocks out of a part. `order` is at least its degree."""
        return table.collector @ (part * self.moments(order)[table.moments, None])

    @cached_property
    def factor(self) -> np.ndarray:
        """The Cholesky factor of the covariance, with a zero column for a redundant shock."""
        return _cholesky(self.covariance)

    @cached_property
    def _normal_factor(self) -> np.ndarray:
        return _cholesky(self.normal_covariance)

    def extremes(self, loadings: np.ndarray, deviations: float) -> tuple[np.ndarray, np.ndarray]:
        """How low and how high each row of `loadings @ e` goes: the furthest value of every jump,
        and so many standard deviations of the normal part.
        """
        high = deviations * np.linalg.norm(loadings @ self._normal_factor, axis=1)
        low = -high
        for jump in self.jumps:
            outcomes = np.outer(loadings[:, jump.shock], jump.values)
            low, high = low + outcomes.min(axis=1), high + outcomes.max(axis=1)
        return low, high

    def _require_whole(self, task: str) -> None:
        if self.third is not None:
            raise ArgumentError(
                f"{task} needs the whole distribution of the shocks, and `third_moments` does not"
                " fix one. Pass shocks of your own to `simulate`, or give the shock a distribution"
                " in a note."
            )

    def draw(self, periods: int, paths: int, generator: np.random.Generator) -> np.ndarray:
        """Draws (shocks, periods, paths). A path does not depend on how many follow."""
        self._require_whole("Drawing shocks")
        normals = generator.standard_normal((paths, periods, self.count + len(self.jumps)))
        shocks = normals[..., : self.count] @ self._normal_factor.T
        for column, jump in enumerate(self.jumps, start=self.count):
            edges = special.ndtri(np.minimum(jump.probabilities.cumsum()[:-1], 1))
            shocks[..., jump.shock] += jump.values[np.searchsorted(edges, normals[..., column])]
        return shocks.T

    def quadrature(self, most: int = 9) -> tuple[np.ndarray, np.ndarray]:
        """Nodes (shocks, nodes) and weights: every outcome of the jumps, times a rule for the
        normal part with up to `most` nodes a shock.
        """
        self._require_whole("Quadrature")
        factor = self._normal_factor[:, self._normal_factor.any(axis=0)]
        points, weights = _normal_rule(factor.shape[1], most)
        nodes = factor @ points.T
        count = len(weights) * math.prod(len(jump.values) for jump in self.jumps)
        if self.jumps and count > _MOST_NODES:
            raise LimitError(
                f"An expectation over these shocks needs {count:,} nodes, and the limit is"
                f" {_MOST_NODES:,}. Give the shocks fewer outcomes."
            )
        for jump in self.jumps:
            nodes = nodes.repeat(len(jump.values), axis=1)
            nodes[jump.shock] += np.tile(jump.values, len(weights))
            weights = np.outer(weights, jump.probabilities).ravel()
        return nodes, weights


def _is_symmetric(jump: Jump) -> bool:
    order = np.argsort(jump.values)
    values, chances = jump.values[order], jump.probabilities[order]
    mirrored = np.abs(values + values[::-1]).max() <= 1e-14 * values[-1]
    return bool(mirrored and np.allclose(chances, chances[::-1], rtol=1e-14, atol=0))


def _cholesky(covariance: np.ndarray) -> np.ndarray:
    rest = covariance.copy()
    factor = np.zeros_like(rest)
    for j in range(len(rest)):
        if rest[j, j] > 1e-13 * covariance[j, j]:
            factor[j:, j] = rest[j:, j] / np.sqrt(rest[j, j])
            rows = np.flatnonzero(factor[:, j])
            rest[np.ix_(rows, rows)] -= np.outer(factor[rows, j], factor[rows, j])
    return factor


def _normal_rule(n: int, most: int) -> tuple[np.ndarray, np.ndarray]:
    """Points (points, n) and weights for n standard normals, by Gauss-Hermite.

    Past six the product rule is too large, and Stroud's rule of degree 5 is used.
    """
    if n > 6:
        axes = np.eye(n)
        pairs = list(itertools.combinations(axes, 2))
        diagonals = [(a + sign * b) / np.sqrt(2) for a, b in pairs for sign in (1, -1)]
        half = np.sqrt(n + 2) * np.array([*axes, *diagonals])
        share = np.array([(4 - n) / 2] * n + [1.0] * len(diagonals)) / (n + 2) ** 2
        return np.vstack([np.zeros(n), half, -half]), np.concatenate([[2 / (n + 2)], share, share])
    count = min(most, int(_USUAL_NODES ** (1 / max(n, 1))))
    nodes, weights = np.polynomial.hermite_e.hermegauss(count)
    index = np.array(list(itertools.product(range(count), repeat=n)), dtype=int)
    return nodes[index], (weights / weights.sum())[index].prod(axis=1)
