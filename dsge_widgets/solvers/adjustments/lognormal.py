"""The log-normal risk adjustment of Malkhozov and Shamloo (2010).

The rule is linear, so next period's variables are conditionally normal and each E exp(q) is
exp(E q + Var q / 2). Linearised, every equation gains half its Hessian in the future variables
times their covariance. That covariance is affine in the states, and so is the adjustment.
"""

import numpy as np

from ...errors import MethodError
from ...model.structure import Economy
from ..algebra.distribution import Distribution
from ..algebra.monomials import basis
from ..algebra.series import expand
from ..algebra.sylvester import Sylvester
from ..perturbation.higher_orders import linear_parts
from ..perturbation.limits import check_order
from ..perturbation.stability import first_order
from ..rule import PolynomialRule
from ..volatility import Volatility
from .assumptions import checked_volatility


def check_class(economy: Economy) -> Volatility:
    return checked_volatility(economy, "lognormal")


def solve_lognormal(economy: Economy) -> PolynomialRule:
    volatility = check_class(economy)
    core = volatility.core()
    structure, first = core.structure, first_order(core)
    check_order(structure, 2)
    states, forward = structure.states, structure.forward
    nx, n, nf, ni = len(states), len(structure.variables), len(forward), len(core.covariance)

    future = basis(nf)
    inputs = [np.zeros((len(future[d]), len(structure.moving))) for d in range(3)]
    inputs[1][:, nx + n : nx + n + nf] = np.eye(nf)
    curvature = expand(structure.tape, core.slots, future, inputs)[2]
    exposure = future.tensor(curvature, 2) @ first.correction
    sylvester = Sylvester(first.slopes[:, states], first.anticipation[:, forward], 1)

    def adjustment(covariances: np.ndarray, slope: np.ndarray, degree: int) -> np.ndarray:
        loadings = first.slopes[nx:, forward] + first.slopes[nx:, states] @ slope[:, forward]
        direct = (loadings.T @ covariances @ loadings).reshape(len(covariances), nf * nf) @ exposure
        return (
            direct + sylvester.solve(direct[:, forward], degree)[: len(direct)] @ first.anticipation
        )

    # One step is exact unless volatility's own shock moves with volatility; then the slope
    # solves a quadratic equation, and iterating from zero finds the root that vanishes with risk.
    slope = np.zeros((nx, n))
    with np.errstate(all="ignore"):
        for _ in range(5000):
            slope, previous = adjustment(volatility.linear.reshape(nx, ni, ni), slope, 1), slope
            change = np.abs(slope - previous).max(initial=0)
            if not np.isfinite(change) or change <= 1e-13 * np.abs(slope).max(initial=0):
                break
    if not (np.isfinite(change) and change <= 1e-13 * np.abs(slope).max(initial=0)):
        raise MethodError(
            "The log-normal model has no solution: the price of volatility risk feeds on itself"
            " without limit. Lower risk aversion, or the persistence or size of volatility."
        )

    zero, linear = linear_parts(first)
    second = np.zeros((len(basis(len(linear))[2]), n))
    second[-len(linear) :] = linear[:, states] @ slope
    second[-1:] += adjustment(core.covariance[None], slope, 0)
    shocks = Distribution.of(economy)
    return PolynomialRule(economy, shocks, [zero, linear, second], volatility, lognormal=True)
