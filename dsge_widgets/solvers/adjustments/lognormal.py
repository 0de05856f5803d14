"""The log-normal risk adjustment of Malkhozov and Shamloo (2010).

The rule is linear, so next period's variables are conditionally normal and each E exp(q) is
exp(E q + Var q / 2). Linearised, every equation gains half its Hessian in the future variables
times their covariance. That covariance is affine in the states, and so is the adjustment.
"""

from enum import Enum, auto

import numpy as np

from ...errors import MethodError, quoted
from ...model.expressions import Expr, fold, symbols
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


class _Shape(Enum):
    """How an expression depends on next period's variables."""

    KNOWN = auto()
    AFFINE = auto()
    EXPONENTIAL = auto()
    EXPONENTIALS = auto()
    MIXED_SUM = auto()
    EXPREL = auto()
    OTHER = auto()


def _shape(node: Expr, args: list[_Shape]) -> _Shape:
    known, affine, exponential = _Shape.KNOWN, _Shape.AFFINE, _Shape.EXPONENTIAL
    moving = [shape for shape in args if shape is not known]
    kinds, exponentials = set(moving), {exponential, _Shape.EXPONENTIALS}
    if not moving:
        return affine if node.lead > 0 else known
    match node.op:
        case "neg" | "local":
            return args[0]
        case "+" | "-" if kinds == {affine}:
            return affine
        case "+" | "-" if kinds <= exponentials:
            return _Shape.EXPONENTIALS
        case "+" | "-" if kinds.isdisjoint({_Shape.OTHER, _Shape.EXPREL}):
            return _Shape.MIXED_SUM
        case "*" | "/" if args[1] is known or (node.op == "*" and args[0] is known):
            return moving[0]
        case "*" | "/" if kinds <= exponentials and (node.op == "*" or args[1] is exponential):
            return exponential if kinds == {exponential} else _Shape.EXPONENTIALS
        case "*" if kinds == {affine, _Shape.EXPREL}:  # x*exprel(t*x) = (exp(t*x) - 1)/t
            return _Shape.EXPONENTIALS
        case "^" if args in ([exponential, known], [known, affine]):
            return exponential
    return {
        ("exp", affine): exponential,
        ("sqrt", exponential): exponential,
        ("log", exponential): affine,
        ("exprel", affine): _Shape.EXPREL,
    }.get((node.op, args[0]), _Shape.OTHER)


def check_class(economy: Economy) -> Volatility:
    """The model's volatility process, or a `MethodError` if the method does not apply."""
    volatility = Volatility(economy)
    if len(curved := np.flatnonzero(np.einsum("xyii->i", np.abs(volatility.quadratic)))):
        raise MethodError(
            "The standard deviation of the shock in this equation is linear in the states. The"
            " log-normal method assumes that its variance is; use method='conditionally_linear'.",
            volatility.split.places[curved[0] - len(economy.covariance)],
        )
    for equation in economy.structure.equations:
        if fold([equation.residual], _shape)[0] in (_Shape.OTHER, _Shape.EXPREL):
            future = [name for _, name, lead in symbols(equation.residual) if lead > 0]
            raise MethodError(
                f"This equation is not a sum of exponentials of terms linear in next period's"
                f" {quoted(future)}, as the log-normal method assumes. If the model is in levels,"
                " solve model.in_logs() instead.",
                equation.place,
            )
    return volatility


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
