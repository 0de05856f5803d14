"""Lab D: Euler errors by quadrature, and Chebyshev collocation, in the growth model.

A rule gives log consumption from the log of the capital in place and of productivity.
"""

from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebpts2, chebvander
from numpy.polynomial.hermite_e import hermegauss
from scipy.optimize import root

from .perturbation import growth_calibrations, steady_state
from .step import Step

_QUADRATURE = hermegauss(7)
_SLOPES = ((0.325, 0.345), (0.43, 0.67), (0.43, 0.13))  # about those of order 1


def normal_nodes(n: int, slip: str = "") -> tuple:
    nodes, weights = hermegauss(n)
    total = {"pi": np.sqrt(np.pi), "two pi": np.sqrt(2 * np.pi)}.get(slip, 1)
    return nodes / np.sqrt(2 if slip == "narrow" else 1), total * weights / weights.sum()


def _by_node(result: Any, _n: int) -> list:
    arrays = [np.asarray(each) for each in result]
    if len(arrays) == 2 and arrays[0].ndim == 1 and arrays[0].shape == arrays[1].shape:
        return [each[np.argsort(arrays[0])] for each in arrays]
    return arrays


def euler_errors(
    rule: Callable[..., Any], k: np.ndarray, a: np.ndarray, par: SimpleNamespace, slip: str = ""
) -> np.ndarray:
    c = rule(k, a)
    k_next = np.log(np.exp(a + par.alpha * k) + (1 - par.delta) * np.exp(k) - np.exp(c))
    nodes, weights = _QUADRATURE
    size = {"certain": 0, "variance": par.sigma**2}.get(slip, par.sigma)
    a_next = par.rho * a + size * nodes[:, None]
    product = par.alpha * np.exp(a_next + (par.alpha - 1) * (k if slip == "capital" else k_next))
    payoff = np.exp(-par.gamma * rule(k if slip == "rule" else k_next, a_next))
    payoff = par.beta * payoff * (product + 1 - par.delta)
    expected = np.average(payoff, axis=0, weights=None if slip == "equal" else weights)
    ratio = expected * np.exp(par.gamma * c)
    return 1 - (ratio if slip == "units" else ratio ** (-1 / par.gamma))


def _linear(rest: tuple, slopes: tuple, k: np.ndarray, a: np.ndarray) -> np.ndarray:
    return rest[2] + slopes[0] * (k - rest[0]) + slopes[1] * a


def _rules_to_test() -> list[tuple]:
    cases = []
    for par, slopes in zip(growth_calibrations(), _SLOPES):
        rest = steady_state(par)
        k, a = rest[0] + np.array([-0.2, 0, 0.1, 0.3]), np.array([0.05, 0, -0.1, 0.02])
        cases.append((partial(_linear, rest, slopes), k, a, par))
    return cases


def chebyshev(points: np.ndarray, n: int, slip: str = "") -> np.ndarray:
    if slip == "powers":
        return np.vander(points, n, increasing=True)
    if slip == "cosine":
        return np.cos(np.outer(np.arccos(points), np.arange(n)))
    table = chebvander(points, n)
    return {"extra": table, "constant": table[:, 1:]}.get(slip, table[:, :-1])


def chebyshev_nodes(low: float, high: float, n: int, slip: str = "") -> np.ndarray:
    points = {"even": np.linspace(-1, 1, n), "extrema": chebpts2(n)}.get(slip, chebpts1(n))
    half_width = (high - low) / (1 if slip == "width" else 2)
    return points if slip == "unit" else (low + high) / 2 + half_width * points


def series(B: np.ndarray, box: np.ndarray, k: np.ndarray, a: np.ndarray, slip: str = "") -> Any:
    tables = []
    for state, (low, high), n in zip((k, a), box, B.shape):
        share = (state - low) / (high - low)
        point = {"raw": state, "share": share}.get(slip, 2 * share - 1)
        tables.append(chebvander(np.clip(point, -1, 1) if slip == "clip" else point, n - 1))
    if slip == "pairs":
        return tables[0] @ B @ tables[1].T
    return (tables[0] @ B * tables[1]).sum(axis=-1)


def _series_to_sum() -> list[tuple]:
    random = np.random.default_rng(0)
    boxes = np.array([[[3.3, 3.9], [-0.1, 0.1]], [[0.5, 2.0], [-0.2, 0.4]]])
    shares = np.array([[0.1, 0.5, 0.7, 1.1, 0.3], [0.9, 0.2, -0.1, 0.6, 0.5]])
    return [
        (random.normal(size=shape), box, *(box[:, :1] + np.diff(box) * shares))
        for shape, box in zip([(4, 3), (2, 6)], boxes)
    ]


def collocate(start: np.ndarray, box: np.ndarray, par: SimpleNamespace, slip: str = "") -> Any:
    if slip == "start":
        return start
    axes = (chebyshev_nodes(low, high, n, slip) for (low, high), n in zip(box, start.shape))
    k, a = (grid.ravel() for grid in np.meshgrid(*axes))

    def errors(flat: np.ndarray) -> np.ndarray:
        return euler_errors(partial(series, flat.reshape(start.shape), box), k, a, par)

    return root(errors, start.ravel()).x.reshape(start.shape)


def _problems() -> list[tuple]:
    cases = []
    for par, slopes, shape in zip(growth_calibrations(), _SLOPES, [(4, 3), (3, 2), (3, 3)]):
        k, _, c = steady_state(par)
        start = np.zeros(shape)
        start[0, 0], start[1, 0], start[0, 1] = c, 0.4 * slopes[0], 0.15 * slopes[1]
        cases.append((start, np.array([[k - 0.4, k + 0.4], [-0.15, 0.15]]), par))
    return cases


STEPS = (
    Step(
        normal_nodes,
        ("nodes", "weights"),
        lambda: [(3,), (4,), (7,)],
        "The weights must sum to 1, and give the nodes a mean of 0 and a variance of 1.",
        slips={
            "narrow": "These nodes have a variance of ½. Multiply those of `hermgauss` by √2.",
            "pi": "The weights sum to √π. Divide by that, to make them probabilities.",
            "two pi": "The weights sum to √(2π). Divide by that, to make them probabilities.",
        },
        read=_by_node,
    ),
    Step(
        euler_errors,
        ("errors",),
        _rules_to_test,
        "`rule` takes and gives logs. Sum over the nodes, and keep one error for each state.",
        slips={
            "certain": "Next quarter's shock is missing: add σ times the node to ρa.",
            "variance": "The nodes are multiplied by σ, not by σ².",
            "capital": "The return is earned on the capital chosen today, not on `k`.",
            "rule": "Next quarter's consumption is the rule at the new capital, not at `k`.",
            "equal": "The nodes are not equally likely. Use their weights.",
            "units": "That is the error in marginal utility. The power −1/γ makes it consumption.",
        },
        uses=("normal_nodes",),
    ),
    Step(
        chebyshev,
        ("table",),
        lambda: [
            (np.array([-1, -0.4, 0.3, 0.9, 1]), 4),
            (np.array([-1.2, 0.5, 1.1]), 6),
            (np.array([0.2, -0.7, 0.6]), 2),
        ],
        "Give a row for each point, and a column for each degree from 0 to n − 1.",
        slips={
            "powers": "Those are plain powers. Use the recursion of equation (6).",
            "cosine": "The cosine formula fails outside [−1, 1], where next quarter's state may "
            "fall. The recursion holds everywhere.",
            "extra": "There is a column too many: n polynomials end at degree n − 1.",
            "constant": "The first column is the polynomial of degree 0, which is 1.",
        },
    ),
    Step(
        chebyshev_nodes,
        ("nodes",),
        lambda: [(3.3, 3.9, 5), (-0.1, 0.3, 4), (-1.0, 2.0, 2)],
        "In equation (7), i runs from 1 to n.",
        slips={
            "even": "Those are evenly spaced. The zeros crowd towards the ends.",
            "extrema": "Those are a polynomial's peaks and troughs. Equation (7) has its zeros.",
            "unit": "Those lie in [−1, 1]. Stretch them to run from `low` to `high`.",
            "width": "Multiply the cosine by half the width of the interval, not all of it.",
        },
        read=lambda result, *_: np.sort(result),
    ),
    Step(
        series,
        ("c",),
        _series_to_sum,
        "The rows of `B` go with capital, and its columns with productivity.",
        slips={
            "raw": "Map each state from its side of the box to [−1, 1] first.",
            "share": "You map the box to [0, 1]. The polynomials want [−1, 1].",
            "clip": "Do not clip a state to the box: the kink would spoil the fit at its edge.",
            "pairs": "That pairs every `k` with every `a`. Pair `k[i]` with `a[i]` alone.",
        },
        uses=("chebyshev",),
    ),
    Step(
        collocate,
        ("B",),
        _problems,
        "Use every pair of nodes, as many as `start` has entries, and reshape what `root` finds.",
        slips={
            "start": "That is the starting guess. Return what the root finder ends with, its `.x`.",
            "even": "The errors vanish on an even grid. Make them vanish at the Chebyshev nodes.",
        },
        uses=("euler_errors", "chebyshev_nodes", "series"),
    ),
)
