"""Lab B: the second-order rule for capital, iterated as it stands and then pruned.

`h` holds the rule's derivatives, and `h.risk` is the second one in σ times σ².
"""

from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...api.loading import load
from .step import Step

_GONE = 10  # A path that is this far from the steady state has exploded.
_TERMS = {"k": "k(-1)", "a": "a", "kk": "k(-1)^2", "ka": "k(-1)*a", "aa": "a^2", "risk": "σ^2"}


@cache
def _economies() -> list[tuple[SimpleNamespace, float, float]]:
    """The rule, ρ and σ of three economies. The last has no fixed point."""
    economies = []
    for gamma, rho, sigma in [(5, 0.95, 0.1), (2, 0.8, 0.05), (10, 0.9, 0.6)]:
        model = load("growth").calibrate(gamma=gamma, rho=rho, sigma=sigma)
        rule = model.solve(order=2).rule("sgu", derivatives=True)["k"]
        h = SimpleNamespace(**{name: rule[term] for name, term in _TERMS.items()})
        economies.append((h, rho, sigma))
    return economies


def _draws() -> list[tuple]:
    random = np.random.default_rng(0)
    return [
        (random.standard_normal(periods), rho, sigma)
        for periods, (_, rho, sigma) in zip((30, 12, 200), _economies())
    ]


def _histories() -> list[tuple]:
    return [(h, productivity(*draw)) for (h, _, _), draw in zip(_economies(), _draws())]


def productivity(shocks: np.ndarray, rho: float, sigma: float, slip: str = "") -> np.ndarray:
    size = {"unscaled": 1, "variance": sigma**2}.get(slip, sigma)
    a = np.zeros(len(shocks))
    for t in range(slip in ("first", "late"), len(shocks)):
        a[t] = rho * a[t - 1] + size * shocks[t - (slip == "late")]
    return a


def _second_order_terms(h: SimpleNamespace, k: float, a: float, slip: str) -> float:
    squares = (h.kk * k**2 + h.aa * a**2) / (1 if slip in ("halves", "squares") else 2)
    cross = h.ka * k * a / (2 if slip == "cross" else 1)
    return squares + cross + h.risk * {"halves": 1, "risk": 1, "certain": 0}.get(slip, 0.5)


_SLIPS_IN_TERMS = {
    "halves": "The two squares and the risk term each lack their ½.",
    "squares": "The two squares lack their ½.",
    "risk": "The risk term lacks its ½.",
    "cross": "The cross term has no ½: it stands for both (k, a) and (a, k).",
    "certain": "The risk term is missing. Add half of `h.risk` in every quarter.",
}


def unpruned(h: SimpleNamespace, a: np.ndarray, slip: str = "") -> np.ndarray:
    k = np.zeros(len(a) + 1)
    for t, now in enumerate(a):
        k[t + 1] = h.k * k[t] + h.a * now + _second_order_terms(h, k[t], now, slip)
    return k[:-1] if slip == "late" else k[1:]


def _until_gone(result: Any, *_arguments: Any) -> np.ndarray:
    """A path, with zeros from its explosion on, since what follows is of no account."""
    path = np.array(result, dtype=float)
    return np.where(np.logical_and.accumulate(np.abs(path) < _GONE), path, 0)


def fixed_points(h: SimpleNamespace, slip: str = "") -> tuple:
    curvature, risk = (h.kk, h.risk) if slip == "halves" else (h.kk / 2, h.risk / 2)
    slope = -h.k if slip == "zeros" else 1 - h.k
    spread = np.sqrt(slope**2 - 4 * curvature * risk)
    return (slope - spread) / (2 * curvature), (slope + spread) / (2 * curvature)


def pruned(h: SimpleNamespace, a: np.ndarray, slip: str = "") -> tuple:
    first, second = np.zeros((2, len(a) + 1))
    for t, now in enumerate(a):
        first[t + 1] = h.k * first[t] + h.a * now + (h.risk / 2 if slip == "early" else 0)
        inputs = {"total": first[t] + second[t], "own": second[t], "current": first[t + 1]}
        carried = 0 if slip == "forgets" else h.k * second[t]
        second[t + 1] = carried + _second_order_terms(h, inputs.get(slip, first[t]), now, slip)
    return first[1:], second[1:] + (first[1:] if slip == "sum" else 0)


def pruned_mean(h: SimpleNamespace, rho: float, sigma: float, slip: str = "") -> float:
    var_a = sigma**2 / (1 if slip == "shock" else 1 - rho**2)
    cov = (1 if slip == "dates" else rho) * h.a * var_a / (1 - rho * h.k)
    var_k = (h.a**2 * var_a + 2 * h.k * h.a * cov) / (1 - h.k**2)
    curvature = (h.kk * var_k + h.aa * var_a) / (1 if slip == "squares" else 2) + h.ka * cov
    push = h.risk / 2 + (0 if slip == "rest" else curvature)
    return push if slip == "once" else push / (1 - h.k)


STEPS = (
    Step(
        productivity,
        ("a",),
        _draws,
        "Start from zero, and give one value for each shock: `a[0]` is `sigma * shocks[0]`.",
        slips={
            "unscaled": "The shocks have a variance of 1. Multiply them by `sigma`.",
            "variance": "`sigma` is a standard deviation. Do not square it.",
            "first": "The first shock is lost. Productivity is zero before `a[0]`, not at it.",
            "late": "Each shock arrives a quarter late: `a[t]` takes `shocks[t]`.",
        },
    ),
    Step(
        unpruned,
        ("k",),
        _histories,
        "Give one value for each quarter, from equation (2), and leave out the starting zero.",
        slips={
            **_SLIPS_IN_TERMS,
            "late": "The path is a quarter late: `k[t]` is chosen after seeing `a[t]`.",
        },
        read=_until_gone,
    ),
    Step(
        fixed_points,
        ("stable", "unstable"),
        lambda: [(h,) for h, _, _ in _economies()],
        "Solve equation (3). Where it has no real root, return `np.nan` twice.",
        slips={
            "halves": "The quadratic's coefficients are half of `h.kk` and half of `h.risk`.",
            "zeros": "Those are the rule's zeros. At a fixed point it equals k, so use `h.k - 1`.",
        },
        symptoms={
            "With much risk there is no real root. Return `np.nan` twice, not the real part of a "
            "complex pair.": lambda parts: parts[0] == parts[1]
        },
    ),
    Step(
        pruned,
        ("first", "second"),
        _histories,
        "Both parts start from zero, and each has one value a quarter. See equations (4) and (5).",
        slips={
            **_SLIPS_IN_TERMS,
            "total": "You feed the whole of capital to the products, which is the unpruned rule "
            "again. Feed them the first-order part alone.",
            "own": "The products take the first-order part, not the second.",
            "current": "The products take last quarter's first-order part, not this one's.",
            "forgets": "The second-order part is capital too, and carries over at the rate `h.k`.",
            "early": "The risk term goes with σ², so it belongs in the second-order part.",
            "sum": "Return the second-order part alone, not the sum of the two.",
        },
    ),
    Step(
        pruned_mean,
        ("mean",),
        _economies,
        "Work out the three moments of equation (7) in order, then use equation (6).",
        slips={
            "shock": "σ² is the variance of one shock. That of productivity is σ²/(1 − ρ²).",
            "dates": "The covariance is of last quarter's capital with today's a, so it has a ρ.",
            "squares": "The two variances lack their ½.",
            "rest": "That is the rest point with no shocks. The products have means too.",
            "once": "That is one quarter's push. It builds up: divide by `1 - h.k`.",
        },
    ),
)
