"""The claims of lesson 11."""

from functools import cache

import numpy as np
import pytest
from scipy.optimize import brentq
from support.lesson_cells import definitions
from support.lessons import Lesson, prices, rises, row, same

import dsge_widgets as dw

lesson = Lesson("11_habits")
cells = definitions(lesson)
jermann, bonds = dw.load("jermann"), dw.load("nominal_bonds")
NEITHER = {"h": 0, "xi": 0}


@cache
def solved(order=2, **values):
    model = jermann.calibrate(values)
    return model.solve(method="global") if order == "global" else model.solve(order=order)


def premium(order=2, **values):
    return prices(solved(order, **values))["risk_premium"]


def rate(order=2, **values):
    return prices(solved(order, **values))["risk_free_rate"]


def volatility(order=2, **values):
    return 400 * solved(order, **values).moments()["std"]["rf"]


def responses(**values):
    return 100 * solved(1, **values).irf("e", 40)


def growth_std(variable):
    moments = solved().moments().loc[variable]
    return 100 * moments["std"] * np.sqrt(2 * (1 - moments["autocorrelation"]))


def test_the_growth_model_has_next_to_no_premium():
    p, observed = jermann.parameters, dw.teaching.observed_returns()
    lesson.says(
        f"about {observed['stock_return']:.0%} a year in real terms, and short safe debt about "
        f"{observed['risk_free_rate']:.0%}"
    )
    lesson.says(
        rf"$\alpha = {p['alpha']}$, depreciation $\delta = {p['delta']}$, growth $g = {p['g']}$"
    )
    lesson.says(rf"$\rho = {p['rho']}$, $\sigma = {p['sigma']}$")
    lesson.says(rf"$\tau = {p['tau']:g}$, and $\beta^* = \beta g^{{1-\tau}} = {p['bstar']:.4f}$")
    lesson.says(rf"implies $\beta = {p['bstar'] * p['g'] ** (p['tau'] - 1):.3f}$")
    lesson.says(f"a standard deviation of {growth_std('y'):.0f}% a quarter")
    true, impact = premium("global", **NEITHER), responses(**NEITHER).iloc[0]
    lesson.predicts("a thousandth of it", 1 / 1500 < true / 6 < 1 / 750)
    lesson.says(
        rf"The true premium is {true:.3f}% a year, and $\tau = 10$ lifts it only to "
        f"{premium('global', tau=10, **NEITHER):.3f}%"
    )
    lesson.says(f"falls by {-impact['lam']:.2f}%, and the return rises by {impact['payoff']:.3f}%")
    lesson.says("the price of capital never moves", same(responses(**NEITHER)["q"], 0))
    lesson.says(f"The safe rate of {rate('global', **NEITHER):.2f}%")


@pytest.mark.parametrize("values", [{}, NEITHER, {"h": 0.5, "xi": 1, "tau": 2, "bstar": 0.98}])
def test_the_surprises_and_the_premium_are_as_derived(values):
    p, path = jermann.calibrate(values).parameters, responses(**values) / 100
    now, later = path.iloc[0], path.iloc[1]
    bstar, chi = p["bstar"], p["h"] / p["g"]
    news = (1 + bstar * chi**2) * now["c"] - bstar * chi * later["c"]
    assert same(now["lam"], -p["tau"] * news / ((1 - chi) * (1 - bstar * chi)))
    share = 1 - bstar * (1 - p["delta"]) / p["g"]
    assert same(now["payoff"], share * p["sigma"] + bstar * p["xi"] * now["i"])
    assert same(premium(**values), -400 * now["lam"] * now["payoff"])
    assert same(now["rf"], now["lam"] - later["lam"])


def test_the_premium_needs_both():
    p = jermann.parameters
    lesson.says(rf"$h = {p['h']}$ and $\xi = 1/{1 / p['xi']:.2f}$")
    lesson.predicts("all but vanishes", premium("global", xi=0) < premium("global") / 500)
    economies = {"Neither": NEITHER, "Habit alone": {"xi": 0}, "Costs alone": {"h": 0}, "Both": {}}
    for name, values in economies.items():
        surprises = responses(**values).iloc[0][["c", "lam", "payoff"]]
        figures = f"{row(surprises, '.2f')} | {premium('global', **values):.3f}"
        assert f"| {name} | {figures} |" in lesson.prose
        lesson.says(f"| {figures} |")
    chi = p["h"] / p["g"]
    lesson.says(f"equation (9) is {(1 - chi) * (1 - p['bstar'] * chi):.3f}")
    output, consumption = np.exp(jermann.steady_state[["y", "c"]])
    lesson.says("invests nearly all", consumption * responses(xi=0)["c"][0] < 0.15 * output)
    lesson.says("consumes most", consumption * responses(h=0)["c"][0] > 0.75 * output)
    lesson.says(f"Investment jumps by {responses()['i'][0]:.2f}%")
    lesson.says(f"Their product is {premium():.2f}% a year")


def test_the_risk_free_rate_is_too_volatile():
    data = cells["us_rate"].std()
    beside = dw.teaching.moments_beside_data(solved(), hp_filter=None, real_rate="rf")
    assert data == pytest.approx(4 * beside["s.d., %", "US data"].iloc[0], rel=0.003)
    lesson.says(f"the risk-free rate is now {rate('global'):.2f}% a year")
    lesson.says(f"a standard deviation of {data:.1f} points")
    lesson.predicts("five times that", round(volatility("global") / data) == 5)
    lesson.says(f"{volatility('global'):.1f} points in truth, and {volatility():.1f} at order 2")
    lesson.says("the swings go", max(volatility(h=0), volatility(xi=0)) < data / 2)
    path = responses()
    lam = path["lam"]
    lesson.says(f"down by {-lam[0]:.2f}% on impact and by {-lam[1]:.2f}% a quarter later")
    lesson.says(f"a fall of {-4 * path['rf'][0]:.1f} points")
    bond = lam[0] * (lam[0] - lam[39]) / 25
    lesson.says(f"a ten-year bond earns {bond:.2f}% a year, against {premium():.2f}% for equity")


def test_the_bond_premia_add_up_to_the_solvers_term_premium():
    lam = responses()["lam"].to_numpy() / 100
    surprise = lam - lam[0]
    log_excess = -lam[0] * surprise - surprise**2 / 2
    assert same(4 * log_excess.mean(), solved().term_premium(40)[40], rtol=1e-8)


def test_order_two_is_close_to_the_truth():
    lesson.says("more than a half", solved("global").moments()["std"]["lam"] > 0.5)
    lesson.says("only three states", len(jermann.states) == 3)
    error, large = premium() - premium("global"), premium("global", sigma=0.015)
    lesson.says(
        f"premium of {premium():.2f}% is {error:.2f} points above the true {premium('global'):.2f}%"
    )
    larger = premium(sigma=0.015) - large
    lesson.predicts("5", round(larger / error) == 5)
    lesson.says(rf"Premium at $\sigma = {1.5 * jermann.parameters['sigma']}$")
    labels = {"Order 1": [1], "2 and 3": [2, 3], "4 and 5": [4, 5], "The truth": ["global"]}
    for label, orders in labels.items():
        for order in orders:
            figures = row([premium(order), rate(order), premium(order, sigma=0.015)], ".2f")
            assert f"{label} | {figures} |" in lesson.prose
            lesson.says(f"| {figures} |")
    lesson.says(f"$1.5^4$ is about {1.5**4:.0f}")
    lesson.says(f"grows to {larger:.2f} points, which is still only {larger / large:.0%}")
    margin = 1 - jermann.parameters["h"] / jermann.parameters["g"]
    lesson.says(
        f"a margin of {margin:.0%} of consumption, and consumption changes by about "
        f"{growth_std('c'):.1f}%"
    )
    slump = np.array([[0.0], [-2.0]])
    paths = {n: solved(n).conditional_prices(slump)["risk_premium"] for n in (2, 3, "global")}
    lesson.says("premium is a constant", same(*paths[2]))
    lesson.says("the true one rises in bad times", rises(paths["global"]) and rises(paths[3]))
    lesson.says(f"at {rate(h=0, tau=20):.2f}%, and the truth is {rate('global', h=0, tau=20):.2f}%")


def curve(nominal, **values):
    return 100 * bonds.calibrate(values).solve(order=2).yield_curve(40, nominal=nominal)


def by_hand(nominal, **values):
    """m_π, the loadings A_0 to A_40, and the two parts of the ten-year term premium."""
    p = bonds.calibrate(values).parameters
    price = (1 - p["gamma"]) * p["beta"] * p["kappa"] / (1 - p["beta"] * p["rho"])
    loadings = -(1 - p["rho"] ** np.arange(41)) / (1 - p["rho"]) * (p["kappa"] + nominal * p["rho"])
    parts = np.array([-(price - nominal) * loadings[:40], -(loadings[:40] ** 2) / 2])
    return price, loadings, 400 * p["sigma_p"] ** 2 * parts.mean(axis=1)


def test_the_nominal_curve_slopes_up_and_the_real_one_down():
    p, real, nominal = bonds.parameters, curve(False), curve(True)
    lesson.says(rf"$\beta = {p['beta']}$, $\gamma = {p['gamma']:g}$")
    lesson.says(rf"$\mu = {p['mu']}$, $\kappa = {p['kappa']}$, $\sigma_c = {p['sigma_c']}$")
    lesson.says(rf"$\bar\pi = {p['pibar']}$, $\rho = {p['rho']}$, $\sigma_\pi = {p['sigma_p']}$")
    lesson.predicts("Only the nominal one", rises(nominal) and rises(-real))
    lesson.says(
        f"falls from {real[1]:.2f}% to {real[40]:.2f}%, and the nominal one rises from "
        f"{nominal[1]:.2f}% to {nominal[40]:.2f}%"
    )
    truth = 100 * bonds.solve(method="global").yield_curve(40, nominal=True)
    lesson.says("Order 2 is exact here", same(nominal, truth, rtol=1e-6))
    lesson.says(f"That is {by_hand(True)[0]:.0f}:")
    lesson.says(f"these are {by_hand(False)[1][40]:.1f} and {by_hand(True)[1][40]:.1f}")
    lesson.says("and its curve slopes down", rises(-curve(True, kappa=0.15)))
    lesson.says("slopes down on both sides", rises(-curve(False, kappa=0.15)))


@pytest.mark.parametrize("nominal", [False, True])
@pytest.mark.parametrize("values", [{}, {"kappa": 0.2, "gamma": 7, "rho": 0.6}])
def test_the_term_premium_is_as_derived(nominal, values):
    solution = bonds.calibrate(values).solve(order=2)
    term_premium = 100 * solution.term_premium(40, nominal=nominal)[40]
    assert same(by_hand(nominal, **values)[2].sum(), term_premium, rtol=1e-8)


def test_the_slope_mixes_the_term_premium_with_expected_rates():
    calm, (_, loadings, (risk, convexity)) = curve(True), by_hand(True)
    lesson.says(
        f"{calm[40] - calm[1]:.2f} points over ten years",
        same(calm[40] - calm[1], risk + convexity),
    )
    high = cells["split"](bonds, 4)
    assert same(high["yield"], calm - 4 * loadings[1:] / calm.index)
    lesson.predicts("is the same", same(high.iloc[-1, 0] - high.iloc[-1, 1], risk + convexity))
    lesson.says(f"now {high['yield'].iloc[0] - high['yield'].iloc[-1]:.2f} points *below*")
    lesson.says(
        f"is {risk:.2f} points a year, and the second, called **convexity**, is {convexity:.2f}"
    )
    lesson.says("turns slightly negative", -0.1 < by_hand(True, gamma=1)[2].sum() < 0)


def test_the_figures_in_the_worked_solutions():
    lam, p = -responses()["lam"] / 100, jermann.parameters
    lesson.says(rf"${lam[0]:.4f} \times ({lam[0]:.4f} - {lam[1]:.4f})$")
    lesson.says("nearly a quarter", 0.22 < 400 * lam[0] * (lam[0] - lam[1]) / premium() < 0.25)
    bstar, chi = p["bstar"], p["h"] / p["g"]
    fall = p["tau"] * (1 - bstar * chi + bstar * chi**2) / ((1 - chi) * (1 - bstar * chi))
    lesson.says(f"the fall is {fall:.0f}%")
    _, loadings, parts = by_hand(True)
    short, long = -loadings[1], -loadings[40] / 40
    lesson.says(f"{short:.3f} for one quarter and {long:.3f} for forty")
    lesson.says(f"${parts.sum():.3f}/{short - long:.3f}$ points")
    lesson.says(f"Answer: {parts.sum() / (short - long):.2f}")
    faulty = dw.parse(bonds.text.replace("rn - infl(+1)", "rn - infl")).solve(order=2)
    path = faulty.simulate(periods=5, seed=1)
    lesson.says("`rn` is just `rf + infl`", same(path["rn"], path["rf"] + path["infl"]))
    refit = {"h": 0.7, "xi": brentq(lambda xi: premium(h=0.7, xi=xi) - 6, 1, 10)}
    lesson.says(rf"It takes $\xi = {refit['xi']:.2f}$", volatility(**refit) > volatility())
    lesson.says(f"the true figure is {volatility('global', **refit):.1f}")
    weaker = responses(**refit)["lam"]
    lesson.says("marginal utility returns faster", weaker[1] / weaker[0] < lam[1] / lam[0])
