"""Asset prices from a model's log discount factor m and a log return r that it prices.

All follow from E_t m and the entropies J(q) = log E_t exp(q) - E_t q. For a polynomial rule these
are expanded to the rule's own order, so that a premium is zero at order 1, constant at order 2
and moves from order 3. For a global or exact rule they are found by quadrature.
"""

from ...model.expressions import Expr
from ..moments import Ergodic
from ..paths import Pruning
from .by_quadrature import QuadraturePrices
from .by_series import SeriesPrices
from .quantities import Prices


def prices_of(ergodic: Ergodic, discount: Expr, risky: Expr, per_year: float) -> Prices:
    if isinstance(ergodic.dynamics, Pruning):
        return SeriesPrices(ergodic, discount, risky, per_year)
    return QuadraturePrices(ergodic, discount, risky, per_year)
