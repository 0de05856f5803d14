"""The prices of a global or exact rule, by quadrature."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ...errors import MethodError
from ...solvers.closed_form import ExactRule
from ...solvers.projection.long_run import Chain
from ...solvers.projection.outlook import Outlook
from ..bond_recursion import Bonds, affine_bonds, interpolated_bonds
from ..expectations import PlainOutlook, outlook_of, points_at_once
from ..simulation import under_scheme
from .quantities import COMBINATIONS, FROM_ENTROPIES, Prices, lagged_states


class QuadraturePrices(Prices):
    """A *period* is the deviations of the lagged states, the variables and the shocks."""

    def _outcomes(self, period: Sequence[np.ndarray], outlook: Outlook | PlainOutlook) -> list:
        """m and r, by node and point."""
        states, present, shocks = map(outlook.spread, period)
        moving = [*states, *present, *outlook.future, *shocks]
        inputs = [x + level for x, level in zip(moving, self._steady)] + self._economy.fixed
        return [x + np.zeros(present.shape[1:]) for x in self._tape.arrays(inputs)]

    def _terms(self, period: Sequence[np.ndarray]) -> np.ndarray:
        dynamics, batches = self._ergodic.dynamics, []
        step = points_at_once(dynamics.rule)
        for first in range(0, period[1].shape[1], step):
            some = [x[:, first : first + step] for x in period]
            outlook = outlook_of(dynamics, some[1][None])
            outcomes = self._outcomes(some, outlook)
            means = [outlook.expect(x) for x in outcomes]
            surprises = [x - mean for x, mean in zip(outcomes, means)]
            sums = (sum(w * x for w, x in zip(row, surprises) if w) for row in COMBINATIONS.T)
            terms = FROM_ENTROPIES.T @ np.log1p([outlook.expect(np.expm1(x)) for x in sums])
            terms[0] -= means[0]
            batches.append(terms)
        return np.hstack(batches)

    @property
    def _rest(self) -> Sequence[np.ndarray]:
        dynamics = self._ergodic.dynamics
        return dynamics.rest[0], dynamics.at_rest[:, None], dynamics.calm(1)[:, 0]

    def _at_rest(self) -> np.ndarray:
        return self._terms(self._rest)

    def _mean(self) -> np.ndarray:
        """Over the chain's nodes or, if the notes need more than the true states, a sample."""
        dynamics = self._ergodic.dynamics
        if isinstance(chain := dynamics.rule.long_run, Chain):
            mean = self._terms(chain.period) @ chain.weights
            if np.isfinite(mean).all():
                return mean[:, None]
        sample = self._ergodic.sample
        lagged, present = (sample[:, first::50].reshape(len(sample), -1) for first in (0, 1))
        calm = dynamics.calm(1, present.shape[1])[:, 0]
        return self._terms([lagged[dynamics.rule.states], present, calm]).mean(axis=1)[:, None]

    def _along(self, shocks: np.ndarray, scheme: str) -> np.ndarray:
        dynamics, start = under_scheme(self._ergodic.dynamics, scheme)
        states, shocks = lagged_states(dynamics, shocks, start), shocks[:, :, 0]
        return self._terms([states, dynamics.rule.evaluate(states, shocks), shocks])

    @cached_property
    def _bonds(self) -> Bonds:
        """Exactly if bond prices are log-linear in the states, and else on the chain's nodes."""
        dynamics = self._ergodic.dynamics
        if isinstance(dynamics.rule, ExactRule) and (
            bonds := affine_bonds(dynamics, self._discount)
        ):
            return bonds
        chain = dynamics.rule.long_run
        if not isinstance(chain, Chain):
            raise MethodError("Long bonds have no closed form here. Use method='global'.")
        discount = self._discount(chain.period, chain.outlook)
        if np.isnan(discount).any():
            raise MethodError(
                "The discount factor depends on a lag or a shock that is no state of the global"
                " solution, so that solution cannot price long bonds."
            )
        return interpolated_bonds(chain, discount, chain.rule.locate(*self._rest[::2]))

    def _discount(
        self, period: Sequence[np.ndarray], outlook: Outlook | PlainOutlook
    ) -> np.ndarray:
        return self._outcomes(period, outlook)[0]

    def _log_bond_prices(self, maturities: int) -> np.ndarray:
        return self._bonds.log_prices(maturities)

    def _expected_log_bills(self, maturities: int) -> np.ndarray:
        return self._bonds.expected_log_bills(maturities)
