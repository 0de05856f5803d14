"""The claims of lesson 12."""

import re
from functools import cache
from math import factorial

import numpy as np
import pytest
import sympy
from scipy.optimize import brentq
from support.lesson_cells import definitions
from support.lessons import Lesson, prices, row, same

import dsge_widgets as dw

lesson = Lesson("12_disasters")
cells = definitions(lesson)
disasters = dw.load("disasters")
beta, gamma, mu, sigma, p, b = disasters.parameters.values()
fall = np.log(1 - b)


def K(zeta):
    return mu * zeta + (sigma * zeta) ** 2 / 2 + np.log(1 - p + p * (1 - b) ** zeta)


# The derivatives of K at zero, by Cauchy's formula on a circle of radius 4
circle = 4 * np.exp(2j * np.pi * np.arange(64) / 64)
kappa = [factorial(j) * np.mean(K(circle) / circle**j).real for j in range(9)]


@cache
def solved(order="exact", **values):
    model = disasters.calibrate(values)
    return model.solve(method="exact") if order == "exact" else model.solve(order=order)


def premium(order="exact", **values):
    return prices(solved(order, **values))["risk_premium"]


def rate(order="exact", **values):
    return prices(solved(order, **values))["risk_free_rate"]


def tree(order="exact"):
    return np.exp(solved(order).stochastic_steady_state["pd"])


def test_disasters_raise_the_premium_and_lower_the_rate():
    lesson.says(
        rf"$\beta = {beta}$, $\gamma = {gamma:g}$, $\mu = {mu}$ and $\sigma = {sigma}$, with "
        rf"$p = {p}$ and $b = {b}$"
    )
    lesson.says(f"one disaster in {round(1 / p, -1):.0f} years")
    lesson.says(f"a premium of {premium(p=0):.2f}% a year")
    lesson.says(f"is about {dw.teaching.observed_returns()['risk_premium']:.0%} (Mehra")
    lesson.says(f"or {p * b:.2%} a year, on average")
    lesson.predicts("4 points", round(premium() - premium(p=0)) == 4)
    assert f"{premium(2) - premium(p=0):.1f} points" in lesson.cells[2].source
    lesson.says(
        f"the premium is {premium():.4f}% a year. The risk-free rate is {rate():.2f}%, down from "
        f"{rate(p=0):.2f}%"
    )
    lesson.says(f"marginal utility is {(1 - b) ** -gamma:.1f} times as high")
    nu = beta * np.exp(K(1 - gamma))
    assert same(tree(), nu / (1 - nu))
    assert same(100 * (K(1) + K(-gamma) - K(1 - gamma)), premium())
    assert same(cells["exact_prices"](disasters).loc[gamma, "exact"], [premium(), rate()])
    edge = brentq(lambda gamma: np.log(beta) + K(1 - gamma), 4, 7)
    sides = [bool(disasters.calibrate(gamma=edge + step).no_solution) for step in (-0.01, 0.01)]
    lesson.says(rf"fails above $\gamma = {edge:.2f}$", sides == [False, True])


def test_the_cumulants_are_as_derived():
    chance = p * (1 - p)
    derived = [
        sigma**2 + chance * fall**2,
        chance * (1 - 2 * p) * fall**3,
        chance * (1 - 6 * chance) * fall**4,
    ]
    assert same(derived, kappa[2:5])
    assert same(cells["cumulants"](disasters)[2:], kappa[2:])


def test_each_order_adds_a_cumulant():
    lesson.says("order 2 gets this tree's premium exactly", same(premium(2, p=0), premium(p=0)))
    lesson.says("order 3 adds nothing", same(premium(3, p=0), premium(p=0)))
    lesson.says(f"With disasters, order 2 gives {premium(2):.2f}%")
    closed = (premium(3) - premium(2)) / (premium() - premium(2))
    lesson.predicts("closes about half of the gap", 0.45 < closed < 0.55)
    for j in range(2, 9):
        term = 100 * kappa[j] / factorial(j) * (1 + (-gamma) ** j - (1 - gamma) ** j)
        assert same(premium(j) - premium(j - 1), term, rtol=1e-7)
        lesson.says(f"| {j} | {row([1000 * kappa[j], term, premium(j)], '.3f')} |")
    lesson.says(f"| Exact | | | {premium():.3f} |")
    lesson.says(f"the standard deviation of growth, which is {kappa[2] ** 0.5:.1%}")
    lesson.says(rf"$\gamma|L|$, which is {-gamma * fall:.2f}")
    lesson.says(
        "Lower $b$ to 0.1, and order 2 is within 6% of the truth",
        0.94 < premium(2, b=0.1) / premium(b=0.1) < 1,
    )
    errors = {n: premium(n) - premium() for n in (5, 6, 7)}
    lesson.says("overshoots at order 6", errors[5] < 0 < errors[6] < errors[7])
    lesson.says(
        f"{tree():.1f} years of fruit in truth, {tree(2):.1f} at order 2, and still only "
        f"{tree(8):.1f} at order 8"
    )
    singularity = (np.log((1 - p) / p) + np.pi * 1j) / fall
    lesson.says(
        f"This radius is {abs(singularity):.2f}", same(1 - p + p * np.exp(singularity * fall), 0)
    )
    lesson.says("misses more than half of this premium", premium(2) < premium() / 2)


def test_short_samples_hide_the_tail():
    skewness, kurtosis = kappa[3] / kappa[2] ** 1.5, kappa[4] / kappa[2] ** 2
    lesson.says(f"a skewness of {skewness:.2f} and a kurtosis of {kurtosis:.1f}")
    long = solved().simulated_moments(1000, 1000, burn_in=0).loc["dc"]
    lesson.says(
        f"it gives {long['skewness']:.2f} and {long['kurtosis']:.1f}, with standard errors of "
        f"{long['skewness_se']:.2f} and {long['kurtosis_se']:.1f}",
        abs(long["skewness"] - skewness) < 3 * long["skewness_se"],
    )
    short = solved().simulated_moments(50, 4000, burn_in=0, pooled=False).loc["dc"]
    lesson.predicts("half of it", 0.42 < short["skewness"] / skewness < 0.55)
    lesson.says(f"the average skewness to about {short['skewness']:.0f}.")
    lesson.says("understate skewness and kurtosis", short["kurtosis"] < kurtosis / 2)
    centuries = solved().simulated_moments(300, 1000, burn_in=0, pooled=False).loc["dc"]
    lesson.says("is then upward", centuries["kurtosis"] > kurtosis + 3 * centuries["kurtosis_se"])
    lesson.says(f"$(1-p)^{{50}}$, which is {(1 - p) ** 50:.0%}")
    us = dw.teaching.us_data()
    yearly = (us["consumption"] / us["population"]).groupby(us.index.year).mean()
    growth = np.log(yearly).diff().loc[1960:2008]
    lesson.says(f"{growth.min():.1%} in its worst year, and had a skewness of {growth.skew():.1f}")
    calm = 100 * (mu + sigma**2 / 2 + np.log(1 + 1 / tree())) - rate()
    lesson.says(
        f"a premium of {calm:.2f}% where the true one is {premium():.2f}%",
        same(calm - premium(), -100 * np.log(1 - p * b)),
    )


def test_order_three_passes_the_bound():
    def reported(order):
        return solved(order).asset_prices()["mean"][["sharpe_ratio", "sharpe_bound"]]

    table = cells["sharpe_ratios"](disasters).xs("The Sharpe ratio", axis=1, level=1)
    ratio, bound = table["ratio, expanded"], table["bound, expanded"]
    for order in table.index:
        assert same(reported(order), [min(ratio[order], bound[order]), bound[order]], rtol=1e-7)
        assert bool(solved(order).asset_prices().attrs["note"]) == (order in (3, 4))
    true, true_bound = reported("exact")
    assert same(table["exact"], true)
    lesson.says(
        f"The exact ratio is {true:.3f}, and its bound is {true_bound:.3f}. Order 2 gives "
        f"{ratio[2]:.3f} and {bound[2]:.3f}"
    )
    lesson.predicts("above its bound", ratio[3] > bound[3])
    lesson.says(
        f"a ratio of {ratio[3]:.3f} and a bound of {bound[3]:.3f}, as if a correlation could be "
        f"{ratio[3] / bound[3]:.2f}"
    )
    lesson.says("from order 5 the inequality holds", list(table.index[ratio > bound]) == [3, 4])
    lesson.says(f"order 3's {reported(3).iloc[0]:.3f} is far from the true {true:.3f}")


def test_the_excess_over_the_bound_is_a_square():
    g, k2, k3 = sympy.symbols("g k2 k3")

    def cut(zeta):
        return k2 * zeta**2 / 2 + k3 * zeta**3 / 6

    parts = [cut(1) + cut(-g) - cut(1 - g), cut(2) - 2 * cut(1), cut(-2 * g) - 2 * cut(-g)]
    stated = [g * k2 - g * (g - 1) * k3 / 2, k2 + k3, g**2 * k2 - g**3 * k3]
    assert [sympy.expand(x - y) for x, y in zip(parts, stated)] == [0, 0, 0]
    assert sympy.expand(parts[0] ** 2 - parts[1] * parts[2] - (g * (g + 1) * k3 / 2) ** 2) == 0


def test_a_note_gives_the_shock_its_distribution():
    shown = re.search(r"```text\n(.*?)```", lesson.markdown, re.DOTALL)[1]
    assert set(shown.splitlines()) - {"..."} <= set(disasters.text.splitlines())
    without_notes = dw.parse(re.sub(r".*: (distribution|exact|finite)\..*", "", disasters.text))
    as_dynare = prices(without_notes.solve(order=3))["risk_premium"]
    lesson.predicts("order 2", same(as_dynare, premium(2)))
    table = cells["same_variance"](disasters)
    lesson.says(f"is {as_dynare:.2f}% at every order from 2", same(table.loc["normal"], as_dynare))
    lesson.says("Order 2 cannot tell the four economies apart", same(table["order 2"], as_dynare))
    lesson.says(f"run from {table['global'].min():.2f}% to {table['global'].max():.2f}%")
    third, both = table["order 3"], table.loc["both"]
    lesson.says("which way the tail points", third["windfalls"] < as_dynare < third["disasters"])
    lesson.says("Only order 4 sees", same(both["order 3"], as_dynare) and both["order 4"] > 2)
    for method in "lognormal", "conditionally_linear":
        with pytest.raises(dw.ModelError, match="normal shocks"):
            disasters.solve(method=method)
    for note, reason in [("jump(p, fall)", "mean"), ("discrete(0.6, 1, 0.6, -1)", "add up")]:
        with pytest.raises(dw.ModelError, match=reason):
            disasters.annotate(**{"distribution.e": note}).solve()


def test_the_figures_in_the_worked_solutions():
    for zeta in 1, -4, -3:
        lesson.says(rf"${np.log(1 - p / 2 + p / 2 * (1 - b) ** zeta):.6f}$ at $\zeta = {zeta}$")
    lesson.says(
        f"from {rate(2):.2f}% at order 2 to {rate(3):.2f}% at order 3, on its way to the exact "
        f"{rate():.2f}%",
        same(rate(3) - rate(2), 100 * gamma**3 * kappa[3] / 6),
    )
    lesson.says(
        f"the premium is {premium(b=0.435):.2f}%, and the risk-free rate is down to "
        f"{rate(b=0.435):.2f}%"
    )
    text = re.sub(r".*: (exact|finite)\..*", "", disasters.text)
    text = text.replace("mu + p*fall + e", "mu + e").replace("mu + p*log(1 - b)", "mu")
    faulty = prices(dw.parse(text).solve(method="global"))
    lesson.says("the premium is right", same(faulty["risk_premium"], premium(), rtol=1e-6))
    lesson.says(f"is {faulty['risk_free_rate']:.2f}% and not {rate():.2f}%")
    lesson.says(f"or {-100 * p * fall:.2f} points, in every year")
