"""Lab A: perturbation of the growth model to order 2, after Schmitt-Grohé and Uribe (2004).

The variables are y = (k, a, c), of which x = (k, a) are the states; z is next period's y, then y.
"""

from collections.abc import Callable
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import root_scalar

from .step import Fault, Parts, Step, calibrations

_Z = sp.symbols("k_next a_next c_next k a c")
_SYMBOLS = sp.symbols("alpha beta delta gamma rho sigma")
_PAR = SimpleNamespace(**{symbol.name: symbol for symbol in _SYMBOLS})


def growth_calibrations() -> list[SimpleNamespace]:
    return calibrations(
        "growth",
        {"alpha": 0.3, "beta": 0.95, "delta": 0.1, "gamma": 2.0, "rho": 0.99, "sigma": 0.02},
        {"alpha": 0.42, "beta": 0.97, "delta": 0.06, "gamma": 3.0, "rho": 0.6, "sigma": 0.05},
    )


def steady_state(par: SimpleNamespace, slip: str = "") -> tuple:
    rental = 1 / par.beta - 1 + (0 if slip == "rental" else par.delta)
    capital = (par.alpha / rental) ** ((-1 if slip == "power" else 1) / (1 - par.alpha))
    investment = 0 if slip == "investment" else par.delta * capital
    return np.log(capital), float(slip == "level"), np.log(capital**par.alpha - investment)


def equations(y_next: tuple, y: tuple, par: SimpleNamespace, slip: str = "") -> list:
    (k_next, a_next, c_next), (k, a, c) = y_next, y
    output = sp.exp(a + par.alpha * (k_next if slip == "output" else k))
    left_over = 0 if slip == "left over" else (1 - par.delta) * sp.exp(k)
    a_return = {"today": a, "expected": par.rho * a}.get(slip, a_next)
    product = par.alpha * sp.exp(a_return + (par.alpha - 1) * (k if slip == "capital" else k_next))
    payoff = par.beta * sp.exp(-par.gamma * (c_next - c)) * (product + 1 - par.delta)
    return [
        sp.exp(c) + sp.exp(k_next) - output - left_over,
        sp.log(payoff) if slip == "log" else payoff - 1,
        sp.exp(a_next) - sp.exp(par.rho * a) if slip == "exp" else a_next - par.rho * a,
    ]


def _read_equations(result: Any, *_arguments: Any) -> list:
    """What is the same however the equations are ordered, arranged or scaled.

    For resources that is the consumption that meets them. The other two hold only in expectation,
    and may be multiplied by what is known today: the ratio of two outcomes stays the same.
    """
    f = list(result)
    if not all(isinstance(each, sp.Expr) for each in f):
        raise Fault("Give each equation as an expression that is zero: left side minus right side.")
    if strangers := set().union(*(each.free_symbols for each in f)) - {*_Z, *_SYMBOLS}:
        raise Fault(f"`{min(map(str, strangers))}` is not from `y_next`, `y` or `par`.")
    if len(f) != 3:
        return f
    f.sort(key=lambda each: 1 if each.has(_Z[2]) else 0 if each.has(_Z[5]) else 2)
    resources, *expected = (sp.lambdify([_Z, _SYMBOLS], each) for each in f)
    good, bad = np.array([[0.2, 0.3, 0.5, 0.5, 0.1, 0.4], [0.2, -0.2, 0.1, 0.5, 0.1, 0.4]])
    readings = []
    for par in growth_calibrations():
        values = [getattr(par, symbol.name) for symbol in _SYMBOLS]
        c = root_scalar(lambda c, *v: resources([*good[:5], c], v), tuple(values), x0=0.3, x1=0.4)
        ratios = [np.divide(each(good, values), each(bad, values)) for each in expected]
        readings.append([c.root if c.converged else np.nan, *ratios])
    return list(zip(*readings))


def derivatives(f: list, z: tuple, slip: str = "") -> tuple:
    f_zz = sp.Matrix(
        [[0 if slip == "cross" and i != j else each.diff(i, j) for i in z for j in z] for each in f]
    )
    return sp.Matrix(f).jacobian(z), f_zz / 2 if slip == "half" else f_zz


def _functions_to_differentiate() -> list[tuple]:
    k, a, c = _Z[3:]
    return [
        ([sp.exp(k + 2 * a) - c**3, k * a * c], (k, a, c)),
        ([c * sp.log(k), k**2 / c, sp.exp(c) * k], (k, c)),
    ]


def _read_derivatives(result: Any, _f: list, z: tuple) -> list:
    return [sp.Matrix(each).subs(dict(zip(z, (0.7, 0.2, 1.3)))).tolist() for each in result]


@cache
def _growth_derivatives() -> Callable[..., tuple]:
    return sp.lambdify([_Z, _SYMBOLS], derivatives(equations(_Z[:3], _Z[3:], _PAR), _Z))


def _expansions(*names: str) -> list[tuple]:
    """These matrices of the growth model and its solution, at each calibration."""
    cases = []
    for par in growth_calibrations():
        values = [getattr(par, symbol.name) for symbol in _SYMBOLS]
        f_z, f_zz = _growth_derivatives()(2 * steady_state(par), values)
        known = {"f_next": f_z[:, :3], "f_now": f_z[:, 3:], "f_zz": f_zz}
        known["g_x"], known["h_x"] = first_order(known["f_next"], known["f_now"])
        known["g_xx"], _ = second_order(**known, slip="")
        cases.append(tuple(known[name] for name in names))
    return cases


def first_order(f_next: np.ndarray, f_now: np.ndarray, slip: str = "") -> tuple:
    roots, vectors = np.linalg.eig(-np.linalg.solve(f_next, f_now))
    stable = np.abs(roots) < 1
    states, diagonal = vectors[:2, stable], np.diag(roots[stable])
    inverse = np.linalg.inv(states)
    h_x = {"diagonal": diagonal, "order": inverse @ diagonal @ states}
    g_x = vectors[2, stable] if slip == "vectors" else vectors[2, stable] @ inverse
    return g_x, h_x.get(slip, states @ diagonal @ inverse)


def _explodes(parts: Parts) -> bool:
    return not np.isfinite(parts[1]).all() or np.abs(np.linalg.eigvals(parts[1])).max() > 1


def second_order(
    f_next: np.ndarray,
    f_now: np.ndarray,
    f_zz: np.ndarray,
    g_x: np.ndarray,
    h_x: np.ndarray,
    slip: str = "",
) -> tuple:
    y_x = np.vstack([np.eye(2), g_x])
    z_x = np.vstack([y_x if slip == "chain" else y_x @ h_x, y_x])
    today = np.column_stack([f_next @ y_x, f_now[:, 2]])
    tomorrow = f_next * [0, 0, 1]
    squares = np.kron(h_x, h_x) if slip == "transpose" else np.kron(h_x, h_x).T
    system = np.kron(np.eye(4), today) + np.kron(squares, tomorrow)
    order: Any = "C" if slip == "rows" else "F"
    known = (f_zz @ np.kron(z_x, z_x)).ravel(order)
    unknown = np.linalg.solve(system, -known).reshape((3, 4), order=order)
    return unknown[2], unknown[:2]


def risk_terms(
    f_next: np.ndarray,
    f_now: np.ndarray,
    f_zz: np.ndarray,
    g_x: np.ndarray,
    g_xx: np.ndarray,
    slip: str = "",
) -> tuple:
    surprise = np.array([0, 1, 0 if slip == "surprise" else g_x[1], 0, 0, 0])
    curvature = {"curvature": 0, "entry": g_xx[0]}.get(slip, g_xx[3])
    known = f_zz @ np.kron(surprise, surprise) + f_next[:, 2] * curvature
    consumption = f_now[:, 2] + (0 if slip == "once" else f_next[:, 2])
    system = np.column_stack([f_next @ np.vstack([np.eye(2), g_x]), consumption])
    unknown = np.linalg.solve(system, -known)
    return unknown[2], unknown[:2]


def taylor(
    x: np.ndarray, sigma: float, g_x: np.ndarray, g_xx: np.ndarray, g_risk: float, slip: str = ""
) -> float:
    squares = np.kron(x, x) * ([1, 1, 0, 1] if slip == "cross" else 1)
    curvature = g_xx @ squares / (1 if slip in ("halves", "curvature") else 2)
    risk = g_risk * (sigma if slip == "sigma" else sigma**2)
    return g_x @ x + curvature + risk / (1 if slip in ("halves", "risk") else 2)


def _points() -> list[tuple]:
    states = np.array([[0.2, 0.05], [-0.3, 0.1], [0.1, -0.2]])
    return [
        (x, sigma, g_x, g_xx, g_risk)
        for x, sigma, (g_x, g_xx), g_risk in zip(
            states, (0.01, 0.03, 0.1), _expansions("g_x", "g_xx"), (-23.0, -4.0, 0.5)
        )
    ]


STEPS = (
    Step(
        steady_state,
        ("k", "a", "c"),
        lambda: [(par,) for par in growth_calibrations()],
        "Find the levels of capital and consumption from equation (3), then take logs.",
        slips={
            "rental": "The marginal product must also cover depreciation: it is 1/β − 1 + δ.",
            "power": "The power has the wrong sign. A higher required return means less capital.",
            "investment": "That is output. Consumption is what is left after investing δK.",
            "level": "`a` is the log of productivity, so it rests at 0, not 1.",
        },
    ),
    Step(
        equations,
        ("resources", "euler", "productivity"),
        lambda: [(_Z[:3], _Z[3:], _PAR)],
        "Compare it with equation (4), term by term. Each variable is a log.",
        slips={
            "output": "Output is made with the capital already in place: `k`, not `k_next`.",
            "left over": "Resources include the capital that has not worn out, (1 − δ)K.",
            "capital": "The return is earned on the capital chosen today: `k_next`, not `k`.",
            "today": "The return depends on next quarter's productivity: `a_next`, not `a`.",
            "expected": "Keep `a_next` in the return. With ρa in its place, it has no risk.",
            "log": "The Euler equation holds in expectation, and the mean of a log is not the log "
            "of the mean. Taking logs would pass at order 1, and lose risk terms at order 2.",
            "exp": "Keep productivity's equation in logs. The mean of exp(a′) is not exp(ρa).",
        },
        read=_read_equations,
        quotable=False,
    ),
    Step(
        derivatives,
        ("f_z", "f_zz"),
        _functions_to_differentiate,
        "Each has a row for each equation. Take the sizes from `f` and `z`, as they vary here.",
        slips={
            "cross": "The cross derivatives are missing: `f_zz` needs every pair of variables.",
            "half": "`f_zz` holds plain second derivatives. Taylor's ½ comes in step 7.",
        },
        read=_read_derivatives,
        quotable=False,
    ),
    Step(
        first_order,
        ("g_x", "h_x"),
        lambda: _expansions("f_next", "f_now"),
        "Keep the two roots of modulus below 1. Their eigenvectors are columns, not rows.",
        slips={
            "vectors": "That is the eigenvectors' last row. It needs the inverse of the rest.",
            "diagonal": "That is the matrix of roots. Turn it back into the states, as in (7).",
            "order": "The inverse is on the wrong side. In `h_x` it comes last.",
        },
        symptoms={
            "You kept the unstable root, so capital would explode. `eig` returns the roots in no "
            "set order: choose those of modulus below 1.": _explodes
        },
    ),
    Step(
        second_order,
        ("g_xx", "h_xx"),
        lambda: _expansions("f_next", "f_now", "f_zz", "g_x", "h_x"),
        "Put your result back into equation (9). Its rows are capital, productivity, consumption.",
        slips={
            "chain": "Next quarter's variables move through the new states: `y_x @ h_x` in `z_x`.",
            "transpose": "In equation (10), the Kronecker square of `h_x` is transposed.",
            "rows": 'vec stacks columns, and NumPy stacks rows unless you pass `order="F"`.',
        },
    ),
    Step(
        risk_terms,
        ("g_risk", "h_risk"),
        lambda: _expansions("f_next", "f_now", "f_zz", "g_x", "g_xx"),
        "Equation (11) is three linear equations, and consumption's is the last unknown.",
        slips={
            "surprise": "The shock moves next quarter's consumption too, by `g_x[1]`.",
            "curvature": "The term in g_aa is missing: a curved rule moves mean consumption.",
            "entry": "The shock hits productivity, so you need g_aa, the last entry of `g_xx`.",
            "once": "The constant shifts consumption in both quarters: add both columns for `c`.",
        },
    ),
    Step(
        taylor,
        ("deviation",),
        _points,
        "Add the three terms of equation (12). `np.kron(x, x)` lines up with `g_xx`.",
        slips={
            "halves": "Both second-order terms lack their ½.",
            "curvature": "The term in `g_xx` lacks its ½.",
            "risk": "The risk term lacks its ½.",
            "sigma": "Risk enters through the variance: σ², not σ.",
            "cross": "The cross term counts twice, as (k, a) and as (a, k), which cancels its ½.",
        },
    ),
)
