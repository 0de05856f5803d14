"""Asset prices from a model's log discount factor m and a log return r that it prices.

All follow from E_t m and the entropies J(q) = log E_t exp(q) - E_t q. For a polynomial rule these
are expanded to the rule's own order, so that a premium is zero at order 1, constant at order 2
and moves from order 3. For a global or exact rule they are found by quadrature.
"""

from ...errors import Place
from ...model.expressions import Expr
from ..moments import Ergodic
from ..paths import Pruning
from .by_quadrature import QuadraturePrices
from .by_series import SeriesPrices
from .quantities import Prices


def prices_of(
    ergodic: Ergodic,
    discount: Expr,
    risky: Expr | None,
    per_year: float,
    place: Place | None = None,
) -> Prices:
    kind = SeriesPrices if isinstance(ergodic.dynamics, Pruning) else QuadraturePrices
    return kind(ergodic, discount, risky, per_year, place)


def pricing_warnings(prices: Prices) -> list[str]:
    """From the prices of a perturbation of order 2 or more: whether risk breaks E_t MR = 1.

    That is no error, since a return that is levered or log-linearised is off by Jensen's term.
    """
    assert isinstance(prices, SeriesPrices)
    if not (gap := prices.mispricing()):
        return []
    return [
        "The discount factor prices the return to first order only: with risk, the log of their"
        f" expected product is {gap:.3g}, not 0. The premium shown is what this discount factor"
        " asks for the return's risk, not what the return earns. Look for a term that a note"
        " leaves out, such as that of recursive utility."
    ]
