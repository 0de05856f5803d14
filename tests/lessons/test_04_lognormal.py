"""The claims of lesson 4."""

from functools import cache

import numpy as np
import pytest
from support.lessons import Lesson, prices, row, same, shift

import dsge_widgets as dw

lesson = Lesson("04_lognormal")
recursive, volatile = dw.load("recursive_utility"), dw.load("recursive_volatility")
endowment = dw.load("long_run_risk")
second, lognormal = recursive.solve(2), recursive.solve(method="lognormal")

# The formulas of sections 5 and 6, as the lesson's own cell has them.
formulas = {"np": np}
exec(next(cell.source for cell in lesson.cells if "def log_linear" in cell.source), formulas)
log_linear, fixed_point = formulas["log_linear"], formulas["fixed_point"]


def capital(model, *orders):
    """Precautionary capital at these orders, then log-normal, then global."""
    methods = [model.solve(method=method) for method in ("lognormal", "global")]
    return [shift(solution, "k") for solution in [*map(model.solve, orders), *methods]]


@cache
def stock(method, **values):
    return endowment.calibrate(values).solve(method=method)


def premium(solution):
    return prices(solution)["risk_premium"]


def test_the_calibration():
    p = recursive.parameters
    lesson.says(rf"$\gamma = {p['gamma']:g}$ and intertemporal elasticity $\psi = {p['psi']}$")
    lesson.says(rf"shocks, of size $\sigma_a = {p['sigma_a']}$")
    lesson.says(
        rf"$\alpha = {p['alpha']}$, $\rho_a = {p['rho_a']}$ and $\sigma_z = {p['sigma_z']}$. "
        f"Over a year, capital depreciates by {1 - (1 - p['delta']) ** 12:.0%}, the trend "
        f"grows by {12 * p['mu']:.0%}, and time preference is {p['beta'] ** 12:g}",
        p["rho_z"] == 0,
    )


def test_the_same_slopes_and_a_near_constant():
    slopes = recursive.solve(1).rule()
    theirs, ours = second.rule(), lognormal.rule()
    shared = same(theirs.loc[slopes.index], slopes) and same(ours.loc[slopes.index], slopes)
    lesson.predicts("The slopes", shared and not same(theirs.loc["σ^2"], ours.loc["σ^2"], 1e-3))
    lesson.says("do not depend on", same(recursive.calibrate(gamma=9).solve(1).rule(), slopes))
    lesson.says(f"{theirs['c']['σ^2']:.3f} at order 2 and {ours['c']['σ^2']:.3f} by the")


def test_the_constants_by_hand():
    gamma, psi, mu = (recursive.parameters[name] for name in ("gamma", "psi", "mu"))
    rule, steady = recursive.solve(1).rule(), recursive.steady_state
    news, slope = rule.loc[["e_a", "e_z"]], rule.loc["k(-1)"]
    m = -news["c"] / psi - (gamma - 1 / psi) * news["v"]
    risk = ((m + news["r"]) ** 2 - (gamma - 1 / psi) * (gamma - 1) * news["v"] ** 2).sum() / 2
    h_0 = psi * risk / (slope["c"] - psi * slope["r"])
    g_0 = -np.exp(steady["k"] + mu - steady["c"]) * h_0
    lesson.says(
        "Derivation of equation (8)", same(lognormal.rule().loc["σ^2", ["k", "c"]], [h_0, g_0])
    )
    lesson.says(
        "**precautionary capital** is", same(shift(lognormal, "k"), 100 * h_0 / (1 - slope["k"]))
    )


def test_the_constant_lacks_only_the_curvature_term():
    hansen = dw.load("hansen").calibrate(gamma=3)
    rule = hansen.solve(2).rule("sgu", derivatives=True)
    q = rule["r"] - 3 * rule["c"]
    share = shift(hansen.solve(method="lognormal"), "k") / shift(hansen.solve(2), "k")
    lesson.says("with the curvature term left out", same(share, 1 / (1 + q["z^2"] / q["z"] ** 2)))


def test_the_responses():
    def gaps(size):
        ours, theirs = (s.irf("e_a", 120, size)[["c", "k", "rf"]] for s in (lognormal, second))
        return abs(ours - theirs).max() / np.maximum(abs(ours), abs(theirs)).max()

    lesson.predicts("a few percent of the peak", gaps(1).max() < 0.03)
    lesson.says(
        f"at most {gaps(1).max():.1%} of the peak, in the risk-free rate", gaps(1).idxmax() == "rf"
    )
    lesson.says("it grows with the shock", 0.15 < gaps(10).max() < 0.25)
    lesson.says("which is why $k$ falls", lognormal.irf("e_a")["k"].max() < 0)
    first = recursive.solve(1).irf("e_a")
    lesson.says("it jumps up before it follows", first["c"][0] > 0 > first["c"][1])
    lesson.says("exactly that of order 1", same(lognormal.irf("e_a"), first))
    true = recursive.solve(method="global").irf("e_a", 1)["c"][0]
    for solution in second, lognormal:
        lesson.says(f"at {solution.irf('e_a')['c'][0]:.1%}, and the true jump is {true:.1%}")


def test_agreement_is_not_accuracy():
    small, large = capital(recursive.calibrate(sigma_a=0.02), 2), capital(recursive, 2)
    lesson.says(rf"| $\sigma_a = 0.02$ | {row(small, '.1f')} |")
    lesson.says(rf"| $\sigma_a = 0.059$ | {row(large, '.1f')} |")
    lesson.says("At σₐ = 0.059, order 2 and log-normal agree on precautionary capital to 1%")
    lesson.predicts(
        "about a quarter lower", same(*large[:2], 0.01) and 0.72 < large[2] / large[0] < 0.78
    )
    for value in large[:2]:
        lesson.says(f"a capital stock {np.exp(value / 100):.1f} times as large")


def test_volatility_risk():
    ratio = volatile.parameters["theta"] ** 0.5 / recursive.parameters["sigma_a"]
    lesson.says("about a fifth as large", round(1 / ratio) == 5)
    two, four, six, ours, truth = capital(volatile.calibrate(gamma=30), 2, 4, 6)
    lesson.predicts("Log-normal", abs(ours - truth) < min(abs(two - truth), abs(four - truth)))
    lesson.says(
        f"the truth is {truth:.1f}. Orders 2 and 4 give {two:.1f} and {four:.1f}. "
        f"Order 6 jumps to {six:.1f}, and the log-normal method gives {ours:.1f}"
    )
    brief = capital(volatile.calibrate(gamma=30, phi=0.9), 2, 4)
    lesson.says("the curves close up", np.ptp(brief) < (ours - two) / 5)
    ours, truth = capital(volatile.calibrate(gamma=50))
    lesson.says(f"it gives {ours:.1f} where the truth is {truth:.1f}")


def test_the_order_of_volatility_risk():
    def surprise(scale=1, **values):
        model = volatile.calibrate(values).scale_shocks(scale)
        return model.solve(method="lognormal").irf("e_s")["v"][0]

    def first_order_with(model, size):
        pair = model, model.calibrate({size: 0})
        return next(n for n in range(1, 7) if not same(*(shift(m.solve(n), "k") for m in pair)))

    lesson.says("Lifetime utility falls with the variance", surprise() < 0)
    lesson.says(r"an amount of order $\sigma^3$", same(surprise(), 8 * surprise(0.5)))
    doubled = surprise(gamma=40) / surprise(gamma=20), surprise(phi=0.95) / surprise(phi=0.9)
    lesson.says("roughly proportional to", same(doubled, 2, 0.05))
    lesson.says("Order 6 belongs to this process", first_order_with(volatile, "omega") == 6)
    lesson.says(
        "are *correlated* with", first_order_with(correlated(volatile, "e_a"), "omega") == 4
    )
    lesson.says("the *logarithm* of", first_order_with(dw.load("labour_volatility"), "tau") == 4)


def correlated(model, shock):
    block = "var e_s; stderr 1;"
    return dw.parse(model.text.replace(block, f"{block} corr {shock}, e_s = -0.5;"))


@pytest.mark.parametrize("values", [{}, {"gamma": 4, "psi": 0.5, "phi": 0.9}, {"phi": 0.999}])
def test_the_pencil_gives_the_log_normal_solution(values):
    solution = stock("lognormal", **values)
    p = solution.model.parameters
    nu = p["beta"] * np.exp((1 - 1 / p["psi"]) * p["mu"])
    lesson.says(
        r"steady state, $\nu_1 = \nu_c$", same(np.log(nu / (1 - nu)), solution.steady_state["pd"])
    )
    by_hand = 1200 * np.array(log_linear(p, nu, nu)[:2])
    solved = prices(solution)[["risk_free_rate", "risk_premium"]]
    lesson.says("Together they are the log-normal solution", same(by_hand, solved, 1e-7))


def test_the_premium_for_volatility_risk():
    def premia(**values):
        third = endowment.calibrate(values).solve(3)
        return np.array(
            [*map(premium, [third, stock("lognormal", **values), stock("global", **values)])]
        )

    none, base, lasting = premia(omega=0), premia(), premia(phi=0.999)
    lesson.says(rf"| $\omega = 0$ | {row(none, '.2f')} |")
    lesson.says(
        rf"| $\varphi = {endowment.parameters['phi']}$, the baseline | {row(base, '.2f')} |"
    )
    lesson.says(rf"| $\varphi = 0.999$ | {row(lasting, '.2f')} |")
    _, ours, true = lasting / base
    lesson.says(
        "Raise φ from 0.987 to 0.999, and the true premium rises by a fifth", round(true, 1) == 1.2
    )
    lesson.predicts("more than doubles", ours > 2)
    _, ours, true = base - none
    lesson.says(rf"adds {ours:.3f} points, and the truth is {true:.3f}. At $\varphi = 0.999$ it is")
    lesson.says(f"method adds {ours:.3f} points for volatility risk")
    impact = stock("lognormal").irf("e_s").iloc[0]
    lesson.says("lowers both lifetime utility and the price", impact[["v", "pd"]].max() < 0)
    tolerant = stock("lognormal", gamma=2).irf("e_s").iloc[0]
    lesson.says("Volatility then raises the price", tolerant["pd"] > 0 > tolerant["v"])
    half = endowment.scale_shocks(0.5)
    with_it, without = (premium(m.solve(method="global")) for m in (half, half.calibrate(omega=0)))
    lesson.says(f"true addition of {true:.3f} is divided by {true / (with_it - without):.0f},")


def test_a_correlation_adds_to_the_premium_at_order_4():
    added = premium(correlated(endowment, "e_x").solve(4)) - premium(endowment.solve(4))
    lesson.says("a correlation of -0.5 with")
    lesson.says(f"They add {added:.2f} points at order 4")


@pytest.mark.slow
def test_the_true_premium_for_a_correlation():
    added = premium(correlated(endowment, "e_x").solve(method="global")) - premium(stock("global"))
    lesson.says(f"at order 4, and {added:.2f} in truth")


def test_the_fixed_point():
    p, lasting = endowment.parameters, endowment.calibrate(phi=0.999)
    nu_c, nu_1 = fixed_point(p)
    ours, true = 1200 * log_linear(p, nu_c, nu_1)[1], premium(stock("global"))
    lesson.predicts("close to the truth", same(ours, true, 0.02))
    steady = 1 / (1 + np.exp(-endowment.steady_state["pd"]))
    lesson.says(f"falls only from {steady:.4f} to {nu_1:.4f}")
    lesson.says(
        f"from {premium(stock('lognormal')):.2f}% to {ours:.2f}%, where the truth is {true:.2f}%"
    )
    before, truly = (np.exp(stock(way).ergodic_mean["pd"]) / 12 for way in ("lognormal", "global"))
    lesson.says(
        f"from {before:.1f} years of dividends to {nu_1 / (1 - nu_1) / 12:.1f}, "
        f"where the truth is {truly:.1f}"
    )
    far = 1200 * log_linear(lasting.parameters, *fixed_point(lasting.parameters))[1]
    true = premium(stock("global", phi=0.999))
    lesson.says(
        rf"At $\varphi = 0.999$ the fixed point gives {far:.2f}% against the true {true:.2f}%"
    )
    lesson.says(f"is negative {lasting.solve(1).negative_variance()['s2']:.0%} of the time")


def test_the_worked_solutions():
    mild = recursive.calibrate(gamma=3)
    rule = mild.solve(method="lognormal").rule()["k"]
    lesson.says(f"= {rule['σ^2']:.6f} + {rule['k(-1)']:.4f}")
    lesson.says(f"the slope. The truth is {capital(mild)[1]:.1f}")
    impact = stock("lognormal", phi_x=0).irf("e_s").iloc[0]
    lesson.says(
        "-(gamma + (gamma - 1)/psi)/2", same(impact["rf"] / impact["s2"], -(10 + 9 / 1.5) / 2)
    )
    early = dw.parse(dw.load("variance_growth").text.replace("sqrt(s2(-1))", "sqrt(s2)"))
    ways = set(early.methods)
    lesson.says(
        "the log-normal method refuses it", "perturbation" in ways and "lognormal" not in ways
    )
