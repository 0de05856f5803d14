"""What is reported of asset prices, however the expectations are taken."""

from abc import ABC, abstractmethod
from functools import lru_cache

import numpy as np
import pandas as pd

from ...errors import ArgumentError, quoted
from ...model.expressions import Expr, symbols
from ...model.structure import Structure
from ...model.tape import Tape
from .. import labels
from ..moments import Ergodic
from ..paths import Iteration

QUANTITIES = (
    "risk_free_rate",
    "risk_premium",
    "log_excess_return",
    "sharpe_ratio",
    "sharpe_bound",
    "entropy",
)
COMBINATIONS = np.array([[1.0, 0, 1, 2, 0], [0, 1, 1, 0, 2]])
"""m, r, m + r, 2m and 2r."""
FROM_ENTROPIES = np.array(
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


def lagged_states(dynamics: Iteration, shocks: np.ndarray, start: np.ndarray) -> np.ndarray:
    return np.hstack([start[0], dynamics.run(shocks, start)[dynamics.rule.states, :-1, 0]])
