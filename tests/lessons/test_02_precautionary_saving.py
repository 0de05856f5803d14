"""The claims of lesson 2."""

from functools import cache

import numpy as np
import pytest
from support.lesson_cells import definitions
from support.lessons import Lesson, rises, row, same, shift

import dsge_widgets as dw

lesson = Lesson("02_precautionary_saving")
hansen, growth = dw.load("hansen"), dw.load("growth")
alpha, beta, delta, _, rho, sigma = growth.parameters.values()


@cache
def solved(**values):
    return hansen.calibrate(values).solve(order=2)


@cache
def truth(**values):
    return hansen.calibrate(values).solve(method="global")


def derivatives(solution):
    """Rows k, z, kk, kz, zz and σσ, and a column a variable."""
    rule = solution.rule("sgu", derivatives=True, sigma=sigma)
    return rule.iloc[1:].set_axis(["k", "z", "kk", "kz", "zz", "σσ"])


def payoff(gamma):
    rule = derivatives(solved(gamma=gamma))
    return rule["r"] - gamma * rule["c"]


def test_risk_enters_through_the_constant():
    p = hansen.parameters
    lesson.says(
        rf"$\alpha = {p['alpha']}$, $\beta = 1/{1 / p['beta']:g}$, $\delta = {p['delta']}$, "
        rf"$\rho = {p['rho']}$, $\sigma = {p['sigma']}$ and, to begin with, "
        rf"$\gamma = {p['gamma']:g}$"
    )
    rule, doubled = derivatives(solved()), derivatives(solved(sigma=2 * sigma))
    lesson.predicts("Only the constant", same(rule.drop("σσ"), doubled.drop("σσ")))
    lesson.says("it quadruples", same(4 * rule.loc["σσ"], doubled.loc["σσ"]))
    lesson.says(
        "The rule has no terms in", [t for t in solved().rule().index if "σ" in t] == ["σ^2"]
    )
    g, h = rule.loc["σσ", ["c", "k"]]
    lesson.says(rf"$g_{{\sigma\sigma}} = {g:.4f}$ and $h_{{\sigma\sigma}} = {h:.4f}$")
    lesson.says("consumes less and saves more", g < 0 < h)


@pytest.mark.parametrize(("gamma", "delta"), [(5, 0.025), (1, 0.1), (2, 1)])
def test_the_second_order_rule_solves_the_equations_derived(gamma, delta):
    model = growth.calibrate(gamma=gamma, delta=delta)
    rule = derivatives(model.solve(2))
    g, h = rule["c"], rule["k"]
    C, K = np.exp(model.steady_state[["c", "k"]])
    Y, eta = K**alpha, 1 - beta * (1 - delta)
    bend = eta * (1 - eta)
    ell = [
        -(1 - alpha) * eta,
        eta,
        (1 - alpha) ** 2 * bend,
        -(1 - alpha) * bend,
        bend,
        0,
    ] - gamma * g
    uses = [
        C * (g[i + j] + g[i] * g[j]) + K * (h[i + j] + h[i] * h[j]) for i, j in ["kk", "kz", "zz"]
    ]
    lesson.says(r"\tag{8}", same(uses, [alpha**2 * Y + (1 - delta) * K, alpha * Y, Y]))
    euler = [
        ell.k * h.kk + ell.kk * h.k**2,
        ell.k * h.kz + ell.kk * h.k * h.z + rho * ell.kz * h.k,
        ell.k * h.zz + ell.kk * h.z**2 + 2 * rho * ell.kz * h.z + rho**2 * ell.zz,
    ]
    lesson.says(r"\tag{9}", same(-gamma * g[["kk", "kz", "zz"]], euler))
    lesson.says("zero is the only solution", gamma * (1 - h.k) * K / C - ell.k > 0)
    risk = (ell.z**2 + ell.zz) / -ell.k
    lesson.says(r"\tag{12}", same([h["σσ"], g["σσ"]], [risk, -K / C * risk]))


def test_the_table_for_fixed_hours():
    rule = derivatives(growth.solve(2)).loc["kk":]
    lesson.says(f"| $g$ | {row(rule['c'], '.4f')} | | $h$ | {row(rule['k'], '.4f')} |")


def test_the_new_level_is_a_drift():
    solution, shocks = solved(gamma=0.1), np.zeros((500, 1))
    calm = solution.simulate(shocks).iloc[-1]
    shocks[0] = 1
    end = solution.simulate(shocks).iloc[-1]
    lesson.predicts("settles at the same new level as before", np.allclose(calm, end, atol=1e-9))
    gaps = (end - solution.steady_state)[["k", "c", "n", "y"]]
    lesson.says(r"with $\gamma = 0.1$, where the effect is easy to see", gaps.min() > 0.005)
    slope, constant = solution.rule()["k"][["k(-1)", "σ^2"]]
    lesson.says(
        f"With $h_k = {slope:.3f}$ it is {1 / (1 - slope):.0f} times the constant, "
        rf"or {shift(solution, 'k'):.3f}% at $\gamma = 0.1$. "
        f"The true figure is {shift(truth(gamma=0.1), 'k'):.3f}%",
        same(100 * constant / (1 - slope), shift(solution, "k")),
    )
    lesson.says("every response dies out", abs(solution.irf("e_z", 500).iloc[-1]).max() < 1e-9)


def test_precaution_is_not_monotone():
    gammas = [0.25, 0.35, 0.6, 0.8, 1, 2, 4]
    capital = np.array([shift(truth(gamma=gamma), "k") for gamma in gammas])
    lesson.says("As γ rises from 0.25 to 4")
    lesson.predicts(
        "falls, turns negative, and then rises",
        rises(-capital[:3]) and capital[2] < 0 and rises(capital[2:]),
    )
    for gamma, true in zip(gammas, capital):
        ell, rule = payoff(gamma), derivatives(solved(gamma=gamma)).loc["σσ"]
        right = ell.z**2 + ell.zz + ell.k * rule["k"] + ell["σσ"]
        lesson.says("Equation (11) holds in Hansen's model too", same(-gamma * rule["c"], right))
        lesson.says("When the sum is positive", (ell.z**2 + ell.zz) * true > 0)
    for figure in (capital[2], shift(solved(gamma=0.6), "k")):
        lesson.says(rf"It wins at $\gamma = 0.6$, where precautionary capital is {figure:.4f}%")
    lesson.says(r"At very low $\gamma$ it turns positive", payoff(0.25).zz > 0 > payoff(0.6).zz)
    fixed = shift(growth.calibrate(gamma=10).solve(method="global"), "k")
    lesson.says(f"is {shift(truth(gamma=10), 'k'):.3f}% here, and {fixed:.2f}% in the same")


def test_three_centres():
    large = truth(gamma=10, sigma=0.04)
    lesson.predicts("higher", large.ergodic_mean["k"] > large.stochastic_steady_state["k"])
    rest = np.array([shift(s, "k") for s in (solved(), truth())])
    mean = np.array([100 * (s.ergodic_mean - s.steady_state)["k"] for s in (solved(), truth())])
    lesson.says(f"| feared, but absent | {row(rest / 100, '.6%')} |")
    lesson.says(f"| feared, and arriving | {row(mean / 100, '.5%')} |")
    lesson.says(f"There, {1 - rest[1] / mean[1]:.0%} of the rise")
    lesson.says(rf"for the baseline, $\gamma = 1$ and $\sigma = {sigma}$")
    h, var_z = derivatives(solved())["k"], sigma**2 / (1 - rho**2)
    covariance = rho * h.z * var_z / (1 - rho * h.k)
    var_k = (h.z**2 * var_z + 2 * h.k * h.z * covariance) / (1 - h.k**2)
    extra = h.kk * var_k / 2 + h.kz * covariance + h.zz * var_z / 2
    lesson.says(r"\tag{15}", same(mean[0], rest[0] + 100 * extra / (1 - h.k)))


def test_second_moments_hardly_change():
    def output(order, scale=1):
        return hansen.scale_shocks(scale).solve(order).moments()["std"]["y"]

    lesson.predicts("less than a thousandth of itself", abs(output(2) / output(1) - 1) < 1e-3)
    for order in (1, 2):
        lesson.says(f"output is {output(order):.3%} at both orders")
    added = [output(2, scale) ** 2 - output(1, scale) ** 2 for scale in (2, 4)]
    lesson.says(r"adds one of order $\sigma^4$", same(added[1], 16 * added[0], 1e-6))
    true = truth().moments()["std"]
    lesson.says(f"The truth is {true['y']:.3%} too")
    lesson.says("order 1 will do", same(hansen.solve(1).moments()["std"], true, 1e-3))


def test_two_orders_agree_and_are_wrong():
    tree = dw.load("burnside").calibrate(gamma=11)

    def spread(scale=1, **how):
        return tree.scale_shocks(scale).solve(**how).moments()["std"]["y"]

    first, second, third = (spread(order=order) for order in (1, 2, 3))
    exact = spread(method="exact")
    lesson.says(f"is {first:.3f} at order 1, and {second:.3f} at order 2")
    lesson.says(f"Order 3 gives {third:.3f}, and the truth is {exact:.3f}")
    lesson.predicts("more than a quarter higher", exact > 1.25 * second)
    missed = [spread(s, method="exact") ** 2 - spread(s, order=2) ** 2 for s in (0.05, 0.1)]
    lesson.says(r"are *both* of order $\sigma^4$", same(missed[1], 16 * missed[0], 0.01))
    for how in ({"order": 1}, {"method": "exact"}):
        moments = tree.solve(**how).moments().loc["y"]
        lesson.says(f"standard deviation is {moments['std'] / moments['mean']:.1%} both at order 1")
    lesson.says("by far the larger", third**2 - second**2 > 100 * (second**2 - first**2))


def test_the_model_beside_the_data():
    table = definitions(lesson)["beside_the_data"](hansen)
    spread = table.xs("s.d., %", level=1)
    data, model = spread["US data"], spread["model"]
    lesson.says(f"deviation of {model['output']:.1f}%, against {data['output']:.1f}% in the data")
    lesson.says(f"of {model['consumption']:.1f}%, and the data's {data['consumption']:.1f}%")
    lesson.predicts("too smooth", model["consumption"] < data["consumption"] / 2)
    for x in (data, model):
        lesson.says("gets the ranking right", x["consumption"] < x["output"] < x["investment"] / 3)
    together = table.xs("corr. with output", level=1).min(axis=None)
    lesson.says("all three move together", together > 0.8)
    years = dw.teaching.us_data().index.year
    lesson.says(f"from {years[0]} to {years[-1]}")


def test_the_worked_solutions():
    solution = solved(gamma=10)
    rule = derivatives(solution)
    c, k = 100 * solution.rule().loc["σ^2", ["c", "k"]]
    lesson.says(rf"\times {rule['k']['σσ']:.2f} \times {sigma}^2$, or {k:.6f}%")
    lesson.says(f"$1 - h_k = {1 - rule['k']['k']:.3f}$")
    lesson.says(rf"{rule['c']['k']:.5f} \times {shift(solution, 'k'):.4f} - {-c:.6f}$")
    lesson.says(f"The true figure is {shift(truth(gamma=10), 'c'):.5f}% too")
    lesson.says("It ends up higher all the same", c < 0 < shift(solution, "c"))
    balanced = truth(gamma=0.91)
    lesson.says("stays above both", (balanced.ergodic_mean - balanced.steady_state)["k"] > 1e-4)
    for each in (solved(), truth()):
        lesson.says(f"The population value is {each.moments()['std']['k']:.2%}")


def test_the_euler_equation_in_logs_loses_the_variance_term():
    euler = "1 = beta*exp(-gamma*(c(+1) - c) + r(+1));"
    tidied = dw.parse(hansen.text.replace(euler, "0 = log(beta) - gamma*(c(+1) - c) + r(+1);"))
    before, after, ell = shift(solved(), "k"), shift(tidied.solve(2), "k"), payoff(1)
    lesson.says("come out as before", same(tidied.solve(1).rule(), hansen.solve(1).rule()))
    lesson.says(f"goes from {before:.3f}% to {after:.3f}%")
    lesson.says("leaves only the curvature", same(after / before, ell.zz / (ell.z**2 + ell.zz)))
