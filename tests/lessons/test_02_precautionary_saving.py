"""The claims of lesson 2."""

import numpy as np
from support.lessons import Lesson, rises, same, shift

import dsge_widgets as dw

lesson = Lesson("02_precautionary_saving")
hansen = dw.load("hansen")
sigma = hansen.parameters["sigma"]


def solved(**values):
    return hansen.calibrate(values).solve(order=2)


def derivatives(**values):
    return solved(**values).rule("sgu", derivatives=True, sigma=sigma)


def test_risk_enters_through_the_constant():
    p = hansen.parameters
    lesson.says(
        rf"$\alpha = {p['alpha']}$, $\beta = 1/{1 / p['beta']:g}$, $\delta = {p['delta']}$, "
        rf"$\rho = {p['rho']}$, $\sigma = {sigma}$ and, to begin with, $\gamma = {p['gamma']:g}$"
    )
    rule, doubled = derivatives(), derivatives(sigma=2 * sigma)
    lesson.predicts("Only the constant", same(rule.drop("σ^2"), doubled.drop("σ^2")))
    lesson.says("it quadruples", same(4 * rule.loc["σ^2"], doubled.loc["σ^2"]))
    lesson.says("The rule has no terms in", [t for t in rule.index if "σ" in t] == ["σ^2"])
    g, h = rule.loc["σ^2", ["c", "k"]]
    lesson.says(rf"$g_{{\sigma\sigma}} = {g:.4f}$ and $h_{{\sigma\sigma}} = {h:.4f}$")
    lesson.says("consumes less and saves more", g < 0 < h)


def test_the_new_level_is_a_drift():
    solution, shocks = solved(gamma=0.1), np.zeros((500, 1))
    calm = solution.simulate(shocks).iloc[-1]
    shocks[0] = 1
    end = solution.simulate(shocks).iloc[-1]
    lesson.predicts("settles at the same new level as before", np.allclose(calm, end, atol=1e-9))
    gaps = (end - solution.steady_state)[["k", "c", "n", "y"]]
    lesson.says(r"uses $\gamma = 0.1$, where the effect is easy to see", gaps.min() > 0.005)
    slope, constant = solution.rule()["k"][["k(-1)", "σ^2"]]
    lesson.says(
        f"With $h_k = {slope:.3f}$ it is {1 / (1 - slope):.0f} times the constant, "
        rf"or {shift(solution, 'k'):.2f}% at $\gamma = 0.1$",
        same(100 * constant / (1 - slope), shift(solution, "k")),
    )
    lesson.says("every response dies out", abs(solution.irf("e_z", 500).iloc[-1]).max() < 1e-9)


def test_precaution_is_not_monotone():
    gammas = np.array([0.25, 0.35, 0.6, 0.8, 1, 2, 4])
    capital = np.array([shift(solved(gamma=gamma), "k") for gamma in gammas])
    lesson.says("As γ rises from 0.25 to 4")
    lesson.predicts(
        "falls, turns negative, and then rises",
        rises(-capital[:3]) and capital[2] < 0 and rises(capital[2:]),
    )
    q = [derivatives(gamma=g)["r"] - g * derivatives(gamma=g)["c"] for g in gammas]
    total = [x["z"] ** 2 + x["z^2"] for x in q]
    lesson.says("When the sum is positive", same(np.sign(total), np.sign(capital)))
    lesson.says(rf"It wins at $\gamma = 0.6$, where precautionary capital is {capital[2]:.3f}%")
    lesson.says(r"At very low $\gamma$ it turns positive", q[0]["z^2"] > 0 > q[2]["z^2"])
    fixed = shift(dw.load("growth").calibrate(gamma=10).solve(2), "k")
    lesson.says(f"is {shift(solved(gamma=10), 'k'):.3f}% here, and {fixed:.2f}% in the same")


def test_three_centres():
    large, base = solved(gamma=10, sigma=0.04), solved()
    lesson.predicts("higher", large.ergodic_mean["k"] > large.stochastic_steady_state["k"])
    rest, mean = shift(base, "k"), 100 * (base.ergodic_mean - base.steady_state)["k"]
    lesson.says(f"| yes | no | {rest:+.3f}% | | Ergodic mean | yes | yes | {mean:+.3f}% |")
    lesson.says(f"There, {1 - rest / mean:.0%} of the rise")
    lesson.says(rf"for the baseline, $\gamma = 1$ and $\sigma = {sigma}$")
    h, v = derivatives()["k"], hansen.solve(1).covariance()
    covariance = hansen.parameters["rho"] * v["k"]["z"]
    extra = h["k(-1)^2"] * v["k"]["k"] / 2 + h["k(-1)*z"] * covariance + h["z^2"] * v["z"]["z"] / 2
    lesson.says("Take expectations", same(mean, rest + 100 * extra / (1 - h["k(-1)"])))


def test_second_moments_hardly_change():
    def output(order, scale=1):
        return hansen.scale_shocks(scale).solve(order).moments()["std"]["y"]

    lesson.predicts("less than a thousandth of itself", abs(output(2) / output(1) - 1) < 1e-3)
    for order in (1, 2):
        lesson.says(f"output is {output(order):.3%} at both orders")
    added = [output(2, scale) ** 2 - output(1, scale) ** 2 for scale in (2, 4)]
    lesson.says(r"adds one of order $\sigma^4$", same(added[1], 16 * added[0], 1e-6))


def test_the_worked_solutions():
    rule, solution = derivatives(gamma=10), solved(gamma=10)
    c, k = 100 * solution.rule().loc["σ^2", ["c", "k"]]
    lesson.says(rf"\times {rule['k']['σ^2']:.2f} \times 0.00712^2$, or {k:.6f}%")
    lesson.says(rf"{rule['c']['k(-1)']:.5f} \times {shift(solution, 'k'):.4f} - {-c:.6f}$")
    lesson.says("It ends up higher all the same", c < 0 < shift(solution, "c"))
    lesson.says(f"The population value is {solved().moments()['std']['k']:.2%}")
