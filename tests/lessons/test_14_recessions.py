"""The claims of lesson 14."""

from functools import cache

import numpy as np
import pytest
from support.lesson_cells import definitions
from support.lessons import Lesson, row, same

import dsge_widgets as dw

lesson = Lesson("14_recessions")
cells = definitions(lesson)
sticky = cells["sticky"]
p = sticky.parameters
steady = np.exp(sticky.steady_state)
slopes = p["alpha"] + steady["l"] / (1 - steady["l"])


@cache
def truth(**values):
    return sticky.calibrate(values).solve(method="global")


def third(**values):
    return sticky.calibrate(values).solve(order=3)


def impact(solution, shock="e_s"):
    return 100 * solution.irf(shock, 1).iloc[0]


def quarters_between_resets(phi):
    """Under Calvo pricing with the same slope of the Phillips curve."""
    slope = (p["eta"] - 1) / phi
    keep = np.roots([p["beta"], -(1 + p["beta"] + slope), 1]).min()
    return 1 / (1 - keep)


def test_the_calibration():
    lesson.says(rf"$\beta = {p['beta']}$, $\gamma = {p['gamma']:g}$ and $\vartheta = {p['theta']}$")
    lesson.says(rf"$\alpha = {p['alpha']}$, $\delta = {p['delta']}$ and $\xi = {p['xi']}$")
    lesson.says(
        rf"$\rho = {p['rho']}$, $\bar s = {np.exp(p['sbar']):g}$, $\rho_s = {p['rho_s']}$ and "
        rf"$\tau = {p['tau']}$"
    )
    lesson.says(f"The steady-state markup is {steady['markup'] - 1:.0%}")
    lesson.says(rf"$\bar N = {steady['l']:.3f}$")
    lesson.says(rf"$\eta = {p['eta']:g}$")
    lesson.says(rf"$\phi_\pi = {p['phi_pi']}$")
    lesson.says(rf"From now on $\varphi = {p['phi']:g}$")
    lesson.says(f"$s_t$ by about {p['tau']:.0%}")


def test_the_equations_stated_are_those_solved():
    """Without risk or later shocks the expectations drop out, and a path must meet each one."""
    solution = sticky.scale_shocks(1e-6).solve(order=4)
    path = np.exp(solution.simulate([[1.0, 0], [0, 0], [0, 0]]))
    before, now, then = (path.iloc[t] for t in range(3))
    assert now["z"] > 1.005
    alpha, beta, delta, gamma, theta, xi, eta, phi, phi_pi, *_ = p.values()
    felicity = path["c"] ** theta * (1 - path["l"]) ** (1 - theta)
    discount = beta * (felicity[2] / felicity[1]) ** (1 - gamma) * now["c"] / then["c"]
    rate = now["i"] / (delta * before["k"])
    payoff = alpha * then["y"] / then["markup"] - then["i"] + then["q"] * then["k"]
    today, tomorrow = (phi * (x["infl"] - 1) * x["infl"] for x in (now, then))
    sides = [
        (now["y"], now["z"] * before["k"] ** alpha * now["l"] ** (1 - alpha)),
        (
            (1 - theta) / theta * now["c"] / (1 - now["l"]),
            (1 - alpha) * now["y"] / (now["markup"] * now["l"]),
        ),
        (now["k"] / before["k"], 1 + delta * (rate ** (1 - xi) - 1) / (1 - xi)),
        (now["q"], rate**xi),
        (1, discount * payoff / (now["q"] * now["k"])),
        (today, 1 - eta + eta / now["markup"] + discount * then["y"] / now["y"] * tomorrow),
        (now["rn"], now["infl"] ** phi_pi / beta),
        (1, discount * now["rn"] / then["infl"]),
        (now["c"] + now["i"], (1 - phi / 2 * (now["infl"] - 1) ** 2) * now["y"]),
    ]
    np.testing.assert_allclose(*zip(*sides), rtol=0, atol=1e-8)


def test_with_flexible_prices_hours_and_consumption_part():
    usual, averse, costly = (impact(third(phi=0, **v)) for v in ({}, {"gamma": 20}, {"xi": 4}))
    lesson.predicts("Neither", all(x["c"] < 0 < x["l"] for x in (usual, averse, costly)))
    assert costly["y"] < usual["y"] < averse["y"]
    lesson.says(f"a fall of 1% in consumption raises hours by {1 / slopes:.2f}%")
    for response in (averse, costly, impact(truth(phi=0)), impact(truth())):
        hours = -(response["c"] + response["markup"]) / slopes
        assert same(response[["l", "y"]], [hours, (1 - p["alpha"]) * hours], 1e-3)
    lines = cells["labour_market"](sticky, consumption=-0.5, rise=2)
    assert f"{-1.5 / slopes:+.2f}%" in cells["crossing"](lines)


def test_stickiness_turns_the_boom_into_a_recession():
    at = {phi: impact(truth(phi=phi)) for phi in (0, 5, 6, 20, 45, 50)} | {100: impact(truth())}
    lesson.predicts("Output", at[20]["y"] < 0 < at[20]["i"])
    lesson.says(
        r"between $\varphi = 5$ and 6",
        (at[6][["y", "l"]] < 0).all() and at[5][["y", "l"]].min() > 0,
    )
    lesson.says("investment between 45 and 50", at[50]["i"] < 0 < at[45]["i"])
    for phi in (0, 20, 100):
        responses = at[phi][["y", "c", "l", "i", "markup"]]
        lesson.says(rf"$\varphi = {phi}$ | {row(responses, 'z.5f')} |")
    lesson.says("all four fall together", impact(third(phi=160))[["y", "c", "l", "i"]].max() < 0)
    wage = at[100]["y"] - at[100]["l"] - at[100]["markup"]
    lesson.says("wages and marginal costs fall", wage < 0 and at[100]["infl"] < 0)
    lesson.says("once in five quarters", round(quarters_between_resets(100)) == 5)
    lesson.says("less than two quarters", quarters_between_resets(6) < 2)


def test_the_phillips_curve():
    path = sticky.solve(order=1).irf("e_z", 2)
    slope = (p["eta"] - 1) / p["phi"]
    assert same(path["infl"][0], p["beta"] * path["infl"][1] - slope * path["markup"][0])


def test_order_3_is_a_little_too_small():
    lesson.says("we need order 3 to see any response", same(impact(sticky.solve(2))["y"], 0))
    output = impact(third())["y"]
    short = 1 - output / impact(truth())["y"]
    lesson.says(f"output fall by {-output:.5f}%, which is {short:.0%} short of the truth")
    gap = abs(1 - impact(third(tau=0.01))["y"] / impact(truth(tau=0.01))["y"])
    lesson.says(f"the gap is about {gap:.0%}")


def test_a_firm_rule_needs_less_use():
    usual, firm = impact(truth()), impact(truth(phi_pi=5))
    lesson.predicts("falls less than before", usual["rn"] < firm["rn"] < 0)
    lesson.says(
        f"the true fall in output is {-firm['y']:.5f}%, less than a tenth",
        0 < firm["y"] / usual["y"] < 0.1,
    )
    lesson.says(
        f"by {-4 * firm['rn']:.3f} percentage points a year, where before it cut by "
        f"{-4 * usual['rn']:.3f}"
    )
    path = 100 * truth().irf("e_s", 2)
    real = path["rn"][0] - path["infl"][1]
    inflation = real / (p["phi_pi"] - p["rho_s"])
    assert same(inflation, usual["infl"], 0.02)
    lesson.says("Most of the bank's cut then goes", 0 < real / usual["rn"] < 0.5)
    markup = -p["phi"] * (1 - p["beta"] * p["rho_s"]) / (p["eta"] - 1) * inflation
    lesson.says("about three-fifths of the true rise", round(5 * markup / usual["markup"]) == 3)
    lesson.says("the boom is already back", impact(truth(phi_pi=20))["y"] > 0)
    real_side = ["y", "c", "l", "i"]
    lesson.says(
        "the economy is that of flexible prices",
        same(impact(third(phi_pi=1e6))[real_side], impact(third(phi=0))[real_side], 1e-3),
    )


def test_volatility_alone_explains_almost_nothing():
    second, lower, shares = (sticky.solve(n).variance_decomposition().loc["y"] for n in (2, 3, 4))
    lesson.predicts("Less than a thousandth", max(shares["e_s"], lower["e_s"]) < 0.1)
    ratio = -impact(truth(), "e_z")["y"] / impact(truth())["y"]
    lesson.says(f"about {round(ratio, -2):.0f} times as far")
    lesson.says(
        f"productivity has {shares['e_z']:.1f}% of the variance of output, interaction "
        f"{shares['interaction']:.1f}%, and volatility alone {shares['e_s']:.5f}%"
    )
    lesson.says(f"Order 3 makes that last figure {lower['e_s']:.5f}%")
    lesson.says(
        "It is there already at order 2", second["interaction"] > 4 and same(second["e_s"], 0)
    )
    left_over = -100 * np.expm1(-(p["tau"] ** 2) / (1 - p["rho_s"] ** 2))
    lesson.says(
        f"or {left_over:.1f}%. This is exact", abs(shares["interaction"] - left_over) < 0.02
    )
    far_out = sticky.calibrate(tau=0.3, gamma=20).solve(4).variance_decomposition()["e_s"]["y"]
    lesson.says("even there it gives volatility alone less than a thousandth", far_out < 0.1)


def test_exercises_1_and_2():
    lesson.says(f"equation (7) is {slopes:.3f}")
    lesson.says(f"or {-0.5 / slopes:.3f}%")
    share = steady["c"] / steady["y"]
    ratio = 1 + share * slopes / (1 - p["alpha"])
    lesson.says(f"the share is {share:.3f} and the ratio is {ratio:.2f}")
    low, turning, high = (
        -x["markup"] / x["c"] for x in map(impact, [truth(phi=20), truth(phi=47.5), truth()])
    )
    lesson.says("it rises by less than that", low < ratio < high and same(turning, ratio, 0.02))


@pytest.mark.parametrize("solve", [truth, third])
def test_exercise_3(solve):
    below, above = impact(solve(phi_pi=12)), impact(solve(phi_pi=13))
    lesson.says("changes sign between 12 and 13", below["y"] < 0 < above["y"])
    lesson.says("consumption still falls, and investment rises", above["c"] < 0 < below["i"])


def test_exercise_4():
    text = sticky.text.replace("y - markup - c - l", "y - c - l")
    faulty = dw.parse(text.replace("*exp(-markup)*yk", "*yk"))
    for phi in (10, 160):
        response = impact(faulty.calibrate(phi=phi).solve(order=3))
        lesson.says("hours rise, however sticky the prices", response["c"] < 0 < response["l"])


def test_exercise_5():
    rise = np.expm1(2 * 4 * p["tau"])
    lesson.says(f"or {rise:.0%}. Order 3 keeps only the linear term of that, {8 * p['tau']:.0%}")
    lesson.says("is of a like size", same(cells["truth_over_order_3"](4), rise / 0.8, 0.02))
