"""What is reported of asset prices, however the expectations are taken."""

from abc import ABC, abstractmethod
from functools import lru_cache

import numpy as np
import pandas as pd

from ...errors import ArgumentError, Place, quoted
from ...model.expressions import Expr, number, symbols
from ...model.structure import Structure
from ...model.tape import Tape
from ...solvers.rule import PolynomialRule
from .. import labels
from ..moments import Ergodic
from ..paths import Iteration
from .checks import check_pricing

QUANTITIES = (
    "risk_free_rate",
    "risk_premium",
    "log_excess_return",
    "sharpe_ratio",
    "sharpe_bound",
    "entropy",
)
_NEED_A_RETURN = ("risk_premium", "log_excess_return", "sharpe_ratio")
_NO_RETURN = number(0)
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
_HELD = (
    "At this order the expansion puts the Sharpe ratio above its bound, which the true ratio cannot"
    " pass. It is shown at the bound."
)
_NEGATIVE = (
    "At this order the expansion gives the discount factor or the return a negative variance, so"
    " the ratios that need it are left blank."
)


@lru_cache(maxsize=32)
def _tape(structure: Structure, discount: Expr, risky: Expr) -> Tape:
    dates = [("variable", name, lead) for lead in (0, 1) for name in structure.variables]
    nx = len(structure.states)
    moving = structure.given[:nx] + dates + structure.given[nx:]
    if unknown := set(symbols(discount, risky)) - {*moving, *structure.fixed}:
        names = quoted(sorted(f"{name}({lead:+d})" for _, name, lead in unknown))
        raise ArgumentError(
            "The notes on prices may use this period, the next and the lagged states, but not"
            f" {names}."
        )
    return Tape([discount, risky], moving, structure.fixed)


class Prices(ABC):
    """Results are annualised: rates times the periods in a year, ratios times their root.

    With no `risky` return, the quantities that need one are left out. `place` is that of its note.
    """

    def __init__(
        self,
        ergodic: Ergodic,
        discount: Expr,
        risky: Expr | None,
        per_year: float,
        place: Place | None = None,
    ) -> None:
        self._ergodic, self._per_year = ergodic, per_year
        rule = ergodic.dynamics.rule
        self._economy = economy = rule.economy
        self._tape = _tape(economy.structure, discount, risky or _NO_RETURN)
        self._names = tuple(name for name in QUANTITIES if risky or name not in _NEED_A_RETURN)
        steady = economy.steady_state
        self._steady = np.concatenate(
            [steady[economy.structure.states], steady, steady, np.zeros(len(economy.covariance))]
        )
        self._slots = self._tape.run(self._steady.tolist() + economy.fixed)
        levels = [self._slots[slot] for slot in self._tape.outputs]
        if not np.isfinite(levels).all():
            raise ArgumentError(
                "A note on prices has no value at the steady state. Look for the log of something"
                " that is not positive there, such as a variable that is a log already."
            )
        if risky:
            plain = isinstance(rule, PolynomialRule) and not rule.volatility
            linear = rule if isinstance(rule, PolynomialRule) and plain else ergodic.linear.rule
            check_pricing(linear, levels, self._tape.jacobian(self._slots), place)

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

    @abstractmethod
    def _expected_log_bills(self, maturities: int) -> np.ndarray:
        """The log price of a one-period bond that is expected 0, 1, ... periods on, from there."""

    def _quantities(self, terms: np.ndarray) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """By name, and where the Sharpe ratio had to be held at its bound.

        The true ratio cannot pass the bound, so any excess is an error of the expansion.
        """
        rate, premium, excess, entropy = terms[:4] * self._per_year
        bound, volatility = np.sqrt(np.expm1(np.maximum(terms[4:], 0)))
        sharpe = -np.expm1(-terms[1]) / np.where(volatility == 0, np.inf, volatility)
        held, root = np.abs(sharpe) > bound * (1 + 1e-6) + 1e-12, np.sqrt(self._per_year)
        values = rate, premium, excess, sharpe.clip(-bound, bound) * root, bound * root, entropy
        return {name: x + 0.0 for name, x in zip(QUANTITIES, values) if name in self._names}, held

    def table(self) -> pd.DataFrame:
        terms = np.hstack([self._at_rest(), self._mean()])
        values, held = self._quantities(terms)
        note = _HELD * bool(held.any())
        if (negative := terms[4:] < -1e-14).any():
            note = _NEGATIVE
            values["sharpe_bound"][negative[0]] = np.nan
            if "sharpe_ratio" in values:
                values["sharpe_ratio"][negative.any(axis=0)] = np.nan
        columns = labels.index(("stochastic_steady_state", "mean"))
        table = pd.DataFrame(np.array([*values.values()]), labels.index(self._names), columns)
        table.attrs["note"] = note
        return table

    def conditional(self, shocks: np.ndarray, scheme: str) -> pd.DataFrame:
        values, held = self._quantities(self._along(shocks, scheme))
        table = pd.DataFrame(values, pd.RangeIndex(len(held), name="period"))
        table.attrs["note"] = _HELD * bool(held.any())
        return table

    def _by_maturity(self, totals: np.ndarray, name: str) -> pd.Series:
        index = pd.RangeIndex(1, len(totals) + 1, name="maturity")
        return pd.Series(totals * self._per_year / index.to_numpy() + 0.0, index, name=name)

    def yield_curve(self, maturities: int) -> pd.Series:
        maturities = labels.whole(maturities, "maturities")
        return self._by_maturity(-self._log_bond_prices(maturities), "yield")

    def term_premium(self, maturities: int) -> pd.Series:
        """The yield less the average of the short rates that are expected over a bond's life."""
        maturities = labels.whole(maturities, "maturities")
        rolled = self._expected_log_bills(maturities).cumsum()
        return self._by_maturity(rolled - self._log_bond_prices(maturities), "term premium")


def lagged_states(dynamics: Iteration, shocks: np.ndarray, start: np.ndarray) -> np.ndarray:
    return np.hstack([start[0], dynamics.run(shocks, start)[dynamics.rule.states, :-1, 0]])
