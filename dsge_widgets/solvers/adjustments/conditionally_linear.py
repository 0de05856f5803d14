"""The conditionally linear approximation of Benigno, Benigno and Nisticò (2010).

The core model is perturbed in its innovations, and the volatility process is left as it is. At
second order the risk correction is then a function r(x_t) of the current volatility states.
"""

from dataclasses import dataclass

import numpy as np

from ...errors import ArgumentError
from ...model.structure import Economy
from ..algebra.distribution import Distribution, shock_table
from ..algebra.monomials import basis
from ..algebra.sylvester import Sylvester
from ..perturbation.higher_orders import HigherOrders, linear_parts
from ..perturbation.limits import check_order
from ..perturbation.stability import first_order
from ..rule import PolynomialRule
from ..volatility import Volatility
from .assumptions import checked_volatility


@dataclass(frozen=True)
class RiskTerms:
    """r(x) = constant + from_volatility_risk + x linear + x quadratic x, a last axis a variable."""

    constant: np.ndarray
    from_volatility_risk: np.ndarray
    linear: np.ndarray
    quadratic: np.ndarray


@dataclass(frozen=True, eq=False)
class ConditionallyLinearRule(PolynomialRule):
    risk: RiskTerms | None = None


def check_class(economy: Economy) -> Volatility:
    return checked_volatility(economy, "conditionally_linear")


def solve_conditionally_linear(economy: Economy, order: int) -> ConditionallyLinearRule:
    if order not in (1, 2):
        raise ArgumentError(f"The conditionally linear method has orders 1 and 2, not {order}.")
    volatility = check_class(economy)
    core, shocks = volatility.core(), Distribution.of(economy)
    check_order(core.structure, order)
    first = first_order(core)
    if order == 1:
        return ConditionallyLinearRule(economy, shocks, linear_parts(first), volatility)

    innovations = Distribution(core.covariance)
    solver = HigherOrders(core, first, innovations, 2)
    change = solver.residual()
    solver.solve(change)
    zero, linear, second = solver.parts
    dates, states, forward = solver.dates, core.structure.states, core.structure.forward
    nx, ni, n = dates.nx, dates.ne, linear.shape[1]

    # What a unit of next period's covariance adds to y_t, through f and through the rule.
    ahead = shock_table(dates.space, 2, dates.sigma + 1, ni, dates.sigma).powers == 2
    now = shock_table(dates.now, 2, nx, ni, dates.sigma).powers == 2
    exposure = basis(ni).tensor(change[ahead] + second[now][:, forward] @ first.anticipation, 2)

    sylvester = Sylvester(first.slopes[:, states], first.anticipation[:, forward], 2)

    def expected(direct: np.ndarray, degree: int) -> np.ndarray:
        return sylvester.solve(direct[:, forward], degree) @ first.anticipation

    slope = volatility.linear.reshape(nx, ni * ni) @ exposure
    slope += expected(slope, 1)[:nx]
    curve = basis(nx).from_tensor(volatility.quadratic.reshape(nx * nx, ni * ni) @ exposure, 2)
    later = expected(curve, 2)
    curve = curve + later[: len(curve)]
    spread = innovations.expect(
        dates.now.pad(later, 2), shock_table(dates.now, 2, nx, ni, dates.sigma), 2
    )[-1:]
    spread += expected(spread, 0)
    quadratic = basis(nx).tensor(curve, 2).reshape(nx, nx, n)
    risk = RiskTerms(second[-1].copy(), spread[0], slope, quadratic)

    current = linear[:, states]
    second = second + dates.now.substitute(basis(nx), curve, 2, [zero, current], 2)
    second[-len(linear) :] += current @ slope
    second[-1:] += spread
    return ConditionallyLinearRule(economy, shocks, [zero, linear, second], volatility, risk=risk)
