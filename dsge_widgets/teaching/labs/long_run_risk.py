"""Lab C: log-linear prices in the long-run-risk economy of Bansal and Yaron (2004)."""

from types import SimpleNamespace

import numpy as np
from scipy.optimize import brentq

from .step import Step, calibrations


def _cases(*columns: tuple[float, ...]) -> list[tuple]:
    """For each of three calibrations, a value from each column and then the parameters."""
    return list(
        zip(
            *columns,
            calibrations(
                "long_run_risk",
                {"gamma": 7.5, "psi": 2.0, "rho": 0.95, "phi": 0.99, "leverage": 2.5, "mu": 0.001},
                {"beta": 0.996, "psi": 0.8, "phi_x": 0.03, "phi_d": 3.0}
                | {"theta": 5e-5, "omega": 3e-6},
            ),
        )
    )


_NU_C, _NU_1, _PD = (0.998, 0.997, 0.99), (0.996, 0.999, 0.98), (5.5, 6.2, 3.0)


def campbell_shiller(pd_bar: float, slip: str = "") -> tuple:
    ratio = pd_bar if slip == "level" else np.exp(pd_bar)
    nu_1 = (1 if slip == "share" else ratio) / (1 + ratio)
    return np.log1p(ratio) - (0 if slip == "height" else nu_1 * pd_bar), nu_1


def utility_slopes(nu_c: float, par: SimpleNamespace, slip: str = "") -> tuple:
    b_x = (1 if slip == "weight" else nu_c) / (1 - nu_c * par.rho)
    exposure = (0 if slip == "news" else 1) + (b_x * par.phi_x) ** 2
    persistence = par.rho if slip == "persistence" else par.phi
    return b_x, nu_c * (1 - par.gamma) * exposure / (2 * (1 - nu_c * persistence))


def risk_free_rate(nu_c: float, par: SimpleNamespace, slip: str = "") -> tuple:
    b_x, b_s = utility_slopes(nu_c, par)
    half = 1 if slip == "half" else 0.5
    short_run = par.gamma**2 if slip == "power" else par.gamma + (par.gamma - 1) / par.psi
    long_run = (par.gamma - 1 / par.psi) * (1 - 1 / par.psi)
    rf_s = -half * (short_run + long_run * (b_x * par.phi_x) ** 2)
    volatility = 0 if slip == "volatility" else half * long_run * (b_s * par.omega) ** 2
    growth = par.mu * (par.gamma if slip == "growth" else 1 / par.psi)
    return -np.log(par.beta) + growth + rf_s * par.theta - volatility, rf_s


def price_slopes(nu_1: float, nu_c: float, par: SimpleNamespace, slip: str = "") -> tuple:
    b_x, _ = utility_slopes(nu_c, par)
    rf_s = 0 if slip == "rate" else risk_free_rate(nu_c, par)[1]
    discount = {"gamma": par.gamma, "cash": 0}.get(slip, 1 / par.psi)
    a_x = (par.leverage - discount) / (1 - nu_1 * par.rho)
    jensen = (par.phi_d**2 + (nu_1 * a_x * par.phi_x) ** 2) / (1 if slip == "half" else 2)
    risk = (par.gamma - 1 / par.psi) * nu_1 * a_x * b_x * par.phi_x**2
    return a_x, (jensen - risk - rf_s) / (1 - nu_1 * par.phi)


def premium(nu_1: float, nu_c: float, s2: float, par: SimpleNamespace, slip: str = "") -> float:
    (a_x, a_s), (b_x, b_s) = price_slopes(nu_1, nu_c, par), utility_slopes(nu_c, par)
    growth = a_x * b_x * par.phi_x**2 * {"mean": par.theta, "squared": s2**2}.get(slip, s2)
    volatility = 0 if slip == "volatility" else a_s * b_s * par.omega**2
    price = par.gamma - (0 if slip == "gamma" else 1 / par.psi)
    return price * nu_1 * (growth + volatility) * (12 if slip == "annual" else 1)


def price_level(pd_bar: float, nu_c: float, par: SimpleNamespace, slip: str = "") -> float:
    nu_0, nu_1 = campbell_shiller(pd_bar)
    a_x, a_s = price_slopes(nu_1, nu_c, par)
    variance = (par.phi_d**2 + (nu_1 * a_x * par.phi_x) ** 2) * par.theta
    variance += (nu_1 * a_s * par.omega) ** 2
    required = risk_free_rate(nu_c, par)[0]
    required += 0 if slip == "premium" else premium(nu_1, nu_c, par.theta, par)
    jensen = variance * {"half": 1, "jensen": 0}.get(slip, 0.5)
    return (nu_0 + par.mu + jensen - required) / (1 - nu_1)


def centres(par: SimpleNamespace, slip: str = "") -> tuple:
    def weight(nu_c: float) -> float:
        b_x, b_s = utility_slopes(nu_c, par)
        variance = (1 + (b_x * par.phi_x) ** 2) * par.theta + (b_s * par.omega) ** 2
        adjustment = (1 - par.gamma) * variance * {"certain": 0, "half": 1}.get(slip, 0.5)
        return par.beta * np.exp((1 - 1 / par.psi) * (par.mu + adjustment))

    nu_c = brentq(lambda nu_c: weight(nu_c) - nu_c, 0.9, 1)
    return nu_c, brentq(lambda pd_bar: price_level(pd_bar, nu_c, par) - pd_bar, 2, 12)


STEPS = (
    Step(
        campbell_shiller,
        ("nu_0", "nu_1"),
        lambda: [(pd_bar,) for pd_bar in _PD],
        "Equation (5) is the tangent of log(1 + exp(pd)) at `pd_bar`.",
        slips={
            "level": "`pd_bar` is a log. The ratio itself is `np.exp(pd_bar)`.",
            "share": "That is the dividend's share of the payoff. ν₁ is the price's share.",
            "height": "That is the tangent's height at `pd_bar`. ν₀ is its intercept at zero.",
        },
    ),
    Step(
        utility_slopes,
        ("B_x", "B_s"),
        lambda: _cases(_NU_C),
        "Find `B_x` first: equation (8) needs its square for `B_s`.",
        slips={
            "weight": "Growth starts next month, so `B_x` has ν_c in its numerator too.",
            "news": "The variance scales the shock to consumption too: that is the 1 in (8).",
            "persistence": "The variance dies out at the rate `par.phi`, not `par.rho`.",
        },
    ),
    Step(
        risk_free_rate,
        ("rf_0", "rf_s"),
        lambda: _cases(_NU_C),
        "In equation (10), `rf_0` is the rate at x = 0 and s² = θ. Keep it monthly.",
        slips={
            "half": "The terms in risk lack their ½.",
            "power": "γ² is the weight on s² under power utility. Here it is γ + (γ − 1)/ψ.",
            "volatility": "The risk of volatility shocks, the term in ω², is missing from `rf_0`.",
            "growth": "Growth raises the rate by 1/ψ, not γ: that is substitution, not risk.",
        },
        uses=("utility_slopes",),
    ),
    Step(
        price_slopes,
        ("A_x", "A_s"),
        lambda: _cases(_NU_1, _NU_C),
        "In equation (14) the price has the weight `nu_1`. Utility and the rate take `nu_c`.",
        slips={
            "gamma": "Growth raises the discount rate by 1/ψ, not by γ.",
            "cash": "Growth raises the discount rate as well as dividends: take 1/ψ from λ.",
            "half": "The variance of the return lacks its ½.",
            "rate": "The variance moves the risk-free rate too: subtract `rf_s`.",
        },
        uses=("utility_slopes", "risk_free_rate"),
    ),
    Step(
        premium,
        ("premium",),
        lambda: _cases(_NU_1, _NU_C, (0.0078**2, 9e-5, 2e-5)),
        "Equation (12) has one term for news about growth and one for news about the variance.",
        slips={
            "mean": "The premium moves with today's variance: use `s2`, not `par.theta`.",
            "squared": "`s2` is the variance already. Do not square it.",
            "volatility": "The premium for volatility shocks, the term in ω², is missing.",
            "gamma": "News is priced by γ − 1/ψ, not γ: under power utility it earns nothing.",
            "annual": "Keep the premium monthly. The chart turns it into a rate a year.",
        },
        uses=("utility_slopes", "price_slopes"),
    ),
    Step(
        price_level,
        ("A_0",),
        lambda: _cases(_PD, _NU_C),
        "Take ν₀ and ν₁ at `pd_bar`, and all else in equation (15) at s² = θ.",
        slips={
            "premium": "The stock is discounted at the risk-free rate plus its premium.",
            "half": "The variance of the return lacks its ½.",
            "jensen": "Half the variance of the return is missing: E exp(r) exceeds exp(E r).",
        },
        uses=("campbell_shiller", "risk_free_rate", "price_slopes", "premium"),
    ),
    Step(
        centres,
        ("nu_c", "pd_bar"),
        _cases,
        "Solve (16) for `nu_c` first. Give the root finder the gap between the two sides.",
        slips={
            "certain": "That is ν_c with no risk. Growth needs its adjustment, (1 − γ)J/2.",
            "half": "The adjustment for risk lacks its ½.",
        },
        uses=("utility_slopes", "price_level"),
    ),
)
