"""The claims of lesson 5."""

import numpy as np
from support.lessons import Lesson, rises, same

import dsge_widgets as dw

lesson = Lesson("05_volatility_shocks")
risky, monthly = dw.load("time_varying_risk"), dw.load("variance_growth")


def response(model, *how):
    return 100 * model.solve(*how).irf("e_s", 240)


def three_ways(model):
    ways = [(3,), (2, "conditionally_linear"), (None, "lognormal")]
    return [response(model, *how) for how in ways]


def test_order_3_is_the_first_to_respond():
    p = risky.parameters
    lesson.says(
        rf"$\theta = {p['theta']:g}$ and persistence $\varphi = {p['phi']}$. With $\omega = "
        rf"{p['omega']}$, one **volatility shock** $\varepsilon^s$ raises it by 1%",
        p["omega"] / p["theta"] == 0.01,
    )
    lesson.predicts("does not move", all(same(response(risky, n)[["c", "k"]], 0) for n in (1, 2)))
    third = response(risky, 3)
    lesson.says(
        f"falls by {-third['c'][0]:.4f}% on impact and capital rises by {third['k'][0]:.3f}%"
    )
    lesson.says("already lifted consumption above its rest point", third["c"][1] > 0)


def test_the_short_cuts():
    third, linear, lognormal = three_ways(risky)
    lesson.predicts("Conditionally linear", same(linear, third) and not same(lognormal, third, 0.1))
    c, k = risky.solve(2, "conditionally_linear").volatility_terms().loc["g_uu", ["c", "k"]]
    lesson.says(f"$g_{{uu}} = {c:.4f}$, and half of that times 0.01", same(c / 2, third["c"][0]))
    lesson.says(f"For capital, $g_{{uu}} = {k:.4f}$")
    lesson.says(f"only {lognormal['c'][0] / third['c'][0]:.0%} as large")
    first = risky.solve(1, "conditionally_linear")
    premium = first.conditional_prices(periods=50, seed=1)["risk_premium"]
    lesson.says("and so risk premia move", premium.std() > 1e-3 and same(first.irf("e_s")["c"], 0))
    flat = [abs(path["c"]).max() < 1e-12 for path in three_ways(risky.calibrate(gamma=1))]
    lesson.says("all three rightly give no response", all(flat))


def test_persistence():
    p = monthly.parameters
    lesson.says(rf"the same process, with $\varphi = {p['phi']}$", p["gamma"] == 5)
    third, *others = three_ways(monthly)
    for path in (third, *others):
        lesson.says(f"the impact on consumption at {path['c'][0]:.4f}%")
    lesson.says("Order 4 adds nothing", same(response(monthly, 4), third))
    lesson.says("capital builds up and the risk-free rate falls", third.k[9] > 0 > third.rf[9])
    lesson.says(f"After {(third['c'] > 0).idxmax()} months")
    impacts = [response(monthly.calibrate(phi=phi), 3)["c"][0] for phi in (0.999, 0.98, 0.9)]
    lesson.predicts("by more", rises(impacts))
    lesson.says(rf"{impacts[2]:.4f}% at $\varphi = 0.9$ and {impacts[0]:.4f}% at $\varphi = 0.999$")


def test_hours_and_output_rise():
    model = dw.load("labour_volatility")
    solution = model.solve(3)
    impact = 100 * solution.irf("e_s").iloc[0]
    lesson.says(f"productivity shocks by about {impact['s']:.0f}%")
    lesson.predicts("rises", impact["y"] > 0)
    lesson.says("it consumes less and works more", impact["c"] < 0 < impact[["l", "I"]].min())
    parts = solution.irf_parts("e_s").drop(columns="risk", level=0).drop(columns="s", level=1)
    lesson.says("Every part is zero except the one due to risk", same(parts, 0))
    ratio = 100 * solution.irf("e_z")["c"][0] / -impact["c"]
    lesson.says(f"Consumption falls by {-impact['c']:.4f}%")
    lesson.says(f"about {round(ratio, -3):,.0f} times as much")


def test_the_variance_goes_negative():
    solution = monthly.solve(1)
    simulated = (solution.simulate(periods=400_000, seed=1)["s2"] < 0).mean()
    lesson.predicts("in about one month in five", 0.18 < simulated < 0.22)
    lesson.says(f"That is {solution.negative_variance()['s2']:.1%} at the calibration")


def test_consumption_growth_and_its_variance():
    process = {name: monthly.parameters[name] for name in ("theta", "phi", "omega")}
    model = dw.load("recursive_volatility").calibrate(process, gamma=5)
    found = []
    for psi in (2, 1, 0.2):
        solution = model.calibrate(psi=psi).solve(method="lognormal")
        s, a = (solution.irf(shock)["c"][0] for shock in ("e_s", "e_a"))
        found.append(s / np.hypot(s, a))
    lesson.predicts("negative", max(found) < 0)
    lesson.says(
        rf"for $\varphi = 0.98$ it goes from {found[2]:.2f} at $\psi = 0.2$ to {found[0]:.2f} at",
        rises(found),
    )


def test_the_worked_solutions():
    lesson.says(f"last period's capital is {risky.solve(1).rule()['c']['k(-1)']:.4f}")
    lesson.says(rf"\times {response(risky, 3)['k'][0]:.4f}$ and the remaining")
    months = [(response(monthly.calibrate(phi=phi), 3)["c"] > 0).idxmax() for phi in (0.95, 0.98)]
    lesson.says("the overshoot comes earlier", rises(months))
