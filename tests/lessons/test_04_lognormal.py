"""The claims of lesson 4."""

import numpy as np
from support.lessons import Lesson, prices, row, same, shift

import dsge_widgets as dw

lesson = Lesson("04_lognormal")
recursive, volatile = dw.load("recursive_utility"), dw.load("recursive_volatility")
second, lognormal = recursive.solve(2), recursive.solve(method="lognormal")


def capital(model, *orders):
    """Precautionary capital at these orders, then log-normal, then global."""
    methods = [model.solve(method=method) for method in ("lognormal", "global")]
    return [shift(solution, "k") for solution in [*map(model.solve, orders), *methods]]


def test_the_same_slopes_and_a_near_constant():
    p = recursive.parameters
    lesson.says(rf"$\gamma = {p['gamma']:g}$ and intertemporal elasticity $\psi = {p['psi']}$")
    lesson.says(rf"shocks of size $\sigma_a = {p['sigma_a']}$")
    slopes = recursive.solve(1).rule()
    theirs, ours = second.rule(), lognormal.rule()
    shared = same(theirs.loc[slopes.index], slopes) and same(ours.loc[slopes.index], slopes)
    lesson.predicts("The slopes", shared and not same(theirs.loc["σ^2"], ours.loc["σ^2"], 1e-3))
    lesson.says("does not move them", same(recursive.calibrate(gamma=9).solve(1).rule(), slopes))
    lesson.says(f"{theirs['c']['σ^2']:.3f} at order 2 and {ours['c']['σ^2']:.3f} by the")


def test_the_constant_lacks_only_the_curvature_term():
    hansen = dw.load("hansen").calibrate(gamma=3)
    rule = hansen.solve(2).rule("sgu", derivatives=True)
    q = rule["r"] - 3 * rule["c"]
    share = shift(hansen.solve(method="lognormal"), "k") / shift(hansen.solve(2), "k")
    lesson.says("with the curvature term left out", same(share, 1 / (1 + q["z^2"] / q["z"] ** 2)))


def test_the_responses():
    def gap(size):
        ours, theirs = (s.irf("e_a", 120, size)["k"] for s in (lognormal, second))
        return abs(ours - theirs).max() / abs(ours).max()

    lesson.predicts("under 1% of the peak", gap(1) < 0.01)
    lesson.says(f"to within {gap(1):.1%} of the peak")
    lesson.says("which is why $k$ falls", lognormal.irf("e_a")["k"].max() < 0)
    first = recursive.solve(1).irf("e_a")
    lesson.says("it jumps up before it follows", first["c"][0] > 0 > first["c"][1])
    lesson.says("exactly the first-order response", same(lognormal.irf("e_a"), first))
    lesson.says("grows in proportion to the shock", same(gap(10), 10 * gap(1)))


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
    two, four, ours, truth = capital(volatile.calibrate(gamma=30), 2, 4)
    lesson.predicts("Log-normal", abs(ours - truth) < min(abs(two - truth), abs(four - truth)))
    lesson.says(
        f"the truth is {truth:.1f}. Orders 2 and 4 give {two:.1f} and {four:.1f}, "
        f"and the log-normal method gives {ours:.1f}"
    )
    brief = capital(volatile.calibrate(gamma=30, phi=0.9), 2, 4)
    lesson.says("the curves close up", np.ptp(brief) < (ours - two) / 5)
    fifth = [shift(volatile.calibrate(omega=omega).solve(5), "k") for omega in (0, 1e-5)]
    lesson.says("No expansion up to order 5 has this term", same(*fifth))
    ours, truth = capital(volatile.calibrate(gamma=50))
    lesson.says(f"it gives {ours:.1f} where the truth is {truth:.1f}")


def test_the_order_of_volatility_risk():
    def surprise(scale=1, **values):
        model = volatile.calibrate(values).scale_shocks(scale)
        return model.solve(method="lognormal").irf("e_s")["v"][0]

    lesson.says("Lifetime utility falls with the variance", surprise() < 0)
    lesson.says(r"an amount of order $\sigma^3$", same(surprise(), 8 * surprise(0.5)))
    doubled = surprise(gamma=40) / surprise(gamma=20), surprise(phi=0.95) / surprise(phi=0.9)
    lesson.says("roughly proportional to", same(doubled, 2, 0.05))


def test_the_premium_for_volatility_risk():
    base = dw.load("long_run_risk")
    lasting = base.calibrate(phi=0.999)
    low, high = (prices(m.solve(method="lognormal"))["risk_premium"] for m in (base, lasting))
    lesson.says(f"raising φ from {base.parameters['phi']} to 0.999")
    lesson.predicts("more than double", high > 2 * low)
    for model in (base, lasting):
        third = prices(model.solve(3))["risk_premium"]
        lesson.says(f"Order 3 gives {third:.2f}% a year at every")
    lesson.says(
        rf"is {low:.2f}% at the baseline, $\varphi = 0.987$, and {high:.1f}% at $\varphi = 0.999$"
    )
    impact = base.solve(method="lognormal").irf("e_s").iloc[0]
    lesson.says("lowers both lifetime utility and the price", impact[["v", "pd"]].max() < 0)
    share = lasting.solve(1).negative_variance()["s2"]
    lesson.says(rf'at $\varphi = 0.999$ the "variance" is negative {share:.0%} of the time')
    lesson.says(f"volatility risk adds {low - third:.3f} points")


def test_the_worked_solutions():
    rule = recursive.calibrate(gamma=3).solve(method="lognormal").rule()["k"]
    lesson.says(f"= {rule['σ^2']:.6f} + {rule['k(-1)']:.4f}")
