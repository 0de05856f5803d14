"""The distribution of the shocks: moments, expectations of polynomials, draws and quadrature."""

import itertools
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ...errors import ArgumentError
from ...model.structure import Economy
from .monomials import Basis, Series, basis, size, summing_matrix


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


class Distribution:
    """Shocks with given cumulants up to the third and none above. `third` is E[e_i e_j e_k]."""

    def __init__(
        self,
        covariance: np.ndarray,
        third: np.ndarray | None = None,
        mean: np.ndarray | None = None,
    ) -> None:
        self.covariance, self.third, self.mean = covariance, third, mean
        self.count = len(covariance)
        self._moments: dict[int, np.ndarray] = {}

    @classmethod
    def of(cls, economy: Economy, third: np.ndarray | None = None) -> "Distribution":
        """The shocks of an economy."""
        return cls(economy.covariance, third)

    @property
    def symmetric(self) -> bool:
        """Whether -e is as likely as e, so that odd moments vanish and draws can be mirrored."""
        return self.third is None

    def shifted(self, mean: np.ndarray) -> "Distribution":
        """The same shocks around another mean."""
        return Distribution(self.covariance, self.third, mean)

    def moments(self, order: int) -> np.ndarray:
        """The expectation of each monomial, for degrees 0 to `order` in turn."""
        if order not in self._moments:
            own = basis(self.count)
            # Part d of the log of the moment generating function, times d.
            cumulants = {2: own.from_tensor(self.covariance[..., None], 2)}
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
            scaled = [part[:, 0] * own[d].factorials for d, part in enumerate(parts)]
            self._moments[order] = np.concatenate(scaled)
        return self._moments[order]

    def expect(self, part: np.ndarray, table: ShockTable, order: int) -> np.ndarray:
        """Integrate the shocks out of a part. `order` is at least its degree."""
        return table.collector @ (part * self.moments(order)[table.moments, None])

    @cached_property
    def factor(self) -> np.ndarray:
        """The Cholesky factor of the covariance, with a zero column for a redundant shock."""
        rest = self.covariance.copy()
        factor = np.zeros_like(rest)
        for j in range(self.count):
            if rest[j, j] > 1e-13 * self.covariance[j, j]:
                factor[j:, j] = rest[j:, j] / np.sqrt(rest[j, j])
                rest -= np.outer(factor[:, j], factor[:, j])
        return factor

    def _require_gaussian(self, task: str) -> None:
        if self.third is not None:
            raise ArgumentError(
                f"{task} needs the whole distribution of the shocks, and `third_moments` does not"
                " fix one. Pass shocks of your own to `simulate`, or solve without it."
            )

    def draw(self, periods: int, paths: int, generator: np.random.Generator) -> np.ndarray:
        """Gaussian draws (shocks, periods, paths). A path does not depend on how many follow."""
        self._require_gaussian("Drawing shocks")
        return (generator.standard_normal((paths, periods, self.count)) @ self.factor.T).T

    def quadrature(self, most: int = 9) -> tuple[np.ndarray, np.ndarray]:
        """Nodes (shocks, nodes) and weights: Gauss-Hermite, with up to `most` nodes a shock.

        Past six shocks the product rule is too large, and Stroud's rule of degree 5 is used.
        """
        self._require_gaussian("Quadrature")
        factor = self.factor[:, self.factor.any(axis=0)]
        n = factor.shape[1]
        if n > 6:
            axes = np.eye(n)
            pairs = list(itertools.combinations(axes, 2))
            diagonals = [(a + sign * b) / np.sqrt(2) for a, b in pairs for sign in (1, -1)]
            half = np.sqrt(n + 2) * np.array([*axes, *diagonals])
            share = np.array([(4 - n) / 2] * n + [1.0] * len(diagonals)) / (n + 2) ** 2
            points = np.vstack([np.zeros(n), half, -half])
            return factor @ points.T, np.concatenate([[2 / (n + 2)], share, share])
        nodes, weights = np.polynomial.hermite_e.hermegauss(min(most, int(750 ** (1 / max(n, 1)))))
        index = np.array(list(itertools.product(range(len(nodes)), repeat=n)), dtype=int)
        return factor @ nodes[index].T, (weights / weights.sum())[index].prod(axis=1)
