"""Bond prices under a global or exact rule: P_n = E M P_{n-1}, on a set of points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..solvers.projection.long_run import Chain
from .expectations import PlainOutlook
from .paths import Iteration


@dataclass(frozen=True, eq=False)
class Bonds:
    """A function of the states is held as its values at the points."""

    discount: np.ndarray
    """M, by node and point."""
    expect: Callable[[np.ndarray], np.ndarray]
    ahead: Callable[[np.ndarray], np.ndarray]
    """A function's values next period, by node and point."""
    rest: np.ndarray
    """The weights that give its value at the stochastic steady state."""

    def longer(self, log_price: np.ndarray) -> np.ndarray:
        """The log price of the bond that has one more period to run."""
        return np.log(self.expect(self.discount * np.exp(self.ahead(log_price))))

    def log_prices(self, maturities: int) -> np.ndarray:
        log_price, prices = np.zeros(len(self.rest)), np.empty(maturities)
        for n in range(maturities):
            log_price = self.longer(log_price)
            prices[n] = log_price @ self.rest
        return prices

    def expected_log_bills(self, maturities: int) -> np.ndarray:
        bill, prices = np.log(self.expect(self.discount)), np.empty(maturities)
        for n in range(maturities):
            prices[n], bill = bill @ self.rest, self.expect(self.ahead(bill))
        return prices


def interpolated_bonds(chain: Chain, discount: np.ndarray, rest: np.ndarray) -> Bonds:
    """On a global rule's nodes, from log M there and the true states at rest."""
    rule, outlook = chain.rule, chain.outlook
    weights = rule.basis.fit(np.eye(len(rule.basis))) @ rule.basis.at(rule.domain.units(rest))

    def ahead(values: np.ndarray) -> np.ndarray:
        return outlook.series(rule.basis.fit(values[None]))[0]

    return Bonds(outlook.collapsed(np.exp(discount)), outlook.expect, ahead, weights[:, 0])


def affine_bonds(dynamics: Iteration, log_discount: Callable) -> Bonds | None:
    """If log prices are linear in the states, from the rest point and a step along each state.

    One more point, half a step along all of them, tests that they are.
    """
    rule, rest = dynamics.rule, dynamics.at_rest[dynamics.rule.states, None]
    count, steady = len(rest), rule.economy.steady_state[rule.states, None]
    steps = np.where(steady == 0, 0.01, np.abs(steady))
    units = np.hstack([np.zeros((count, 1)), np.eye(count), np.full((count, 1), 0.5)])
    present = np.full((len(dynamics.at_rest), count + 2), np.nan)
    present[rule.states] = rest + steps * units
    outlook = PlainOutlook(dynamics, present[None])
    following = np.array(outlook.future)[rule.states]
    following = (following - rest[:, None]) / steps[:, None]

    def ahead(values: np.ndarray) -> np.ndarray:
        return values[0] + np.tensordot(values[1:-1] - values[0], following, 1)

    lags, shocks = (np.full((rows, 1), np.nan) for rows in (count, rule.distribution.count))
    discount = np.exp(log_discount([lags, present, shocks], outlook))
    bonds, price = Bonds(discount, outlook.expect, ahead, np.eye(count + 2)[0]), np.zeros(count + 2)
    for _ in range(3):
        price = bonds.longer(price)
        if not abs(price[-1] - price[0] - (price[1:-1] - price[0]).sum() / 2) < 1e-13:
            return None
    return bonds
