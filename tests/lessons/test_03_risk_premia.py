"""The claims of lesson 3."""

from functools import cache

import numpy as np
import sympy as sp
from scipy.optimize import brentq
from support.lessons import Lesson, prices, rises, same

import dsge_widgets as dw

lesson = Lesson("03_risk_premia")
endowment, production = dw.load("long_run_risk"), dw.load("recursive_volatility")
tree = dw.load("burnside").calibrate(rho=0, beta=0.99)
p = endowment.parameters
beta, mu, sigma = (tree.parameters[name] for name in ("beta", "mu", "sigma"))
observed = dw.teaching.observed_returns()

# Dividends take the shock to consumption, and there is no news.
aligned = dw.parse(endowment.text.replace("sqrt(s2(-1))*e_d", "sqrt(s2(-1))*e_c + 0*e_d"))
aligned = aligned.calibrate(phi_x=0, omega=0)

# The model of section 2, as the lesson's own cell has it. The return is that on the tree.
names = {"dw": dw}
exec(next(cell.source for cell in lesson.cells if "recursive_tree = " in cell.source), names)
recursive_tree = names["recursive_tree"].annotate(
    log_discount_factor="log(beta) - dc(+1)/psi - (gamma - 1/psi)*(v(+1) + dc(+1) - w)",
    log_return="dc(+1) + (1 - 1/psi)*(v(+1) - w) - log(beta)",
)


@cache
def solved(order=None, **values):
    """Long-run risk at this order, or else its true solution."""
    model = endowment.calibrate(values)
    return model.solve(order) if order else model.solve(method="global")


@cache
def priced(order=None, **values):
    return prices(solved(order, **values))


def at_rest(solution):
    return solution.asset_prices()["stochastic_steady_state"]


def edge(model, low, high):
    """The risk aversion above which the model has no solution."""
    return brentq(lambda g: bool(model.calibrate(gamma=g).no_solution) - 0.5, low, high, xtol=1e-3)


def test_the_two_puzzles():
    stock, safe, gap = observed[["stock_return", "risk_free_rate", "risk_premium"]]
    lesson.says(f"about {stock:.0%} a year in real terms, and short safe debt under {safe:.0%}")
    lesson.says(f"that gap of about {100 * gap:.0f} points")
    lesson.says(rf"$\beta = {beta}$, and from")
    lesson.says(rf"$\mu = {mu}$ and $\sigma = {sigma}$")
    ten, thirty = (at_rest(tree.calibrate(gamma=g).solve(method="exact")) for g in (10, 30))
    rate, premium = ten[["risk_free_rate", "risk_premium"]]
    formulas = -np.log(beta) + 10 * mu - 50 * sigma**2, 10 * sigma**2
    lesson.says("equations (2) and (3) are exact", same([rate, premium], formulas, 1e-7))
    lesson.predicts("too small a premium and too high a rate", premium < gap and rate > safe)
    lesson.says(f"the premium is {premium:.2%} a year")
    lesson.says(f"The safe rate is {rate:.1%}")
    back = brentq(lambda g: -np.log(beta) + g * mu - (g * sigma) ** 2 / 2 - safe, 10, 40)
    lesson.says(
        rf"back to {safe:.0%} near $\gamma = {back:.0f}$, "
        f"but the premium there is only {thirty['risk_premium']:.1%}"
    )
    lesson.says(
        rf"take $\gamma = {gap / sigma**2:.0f}$, and above $\gamma = {edge(tree, 9, 50):.0f}$"
    )


def test_the_discount_factor_is_the_ratio_of_marginal_utilities():
    b, gamma, psi, chance = sp.Rational(9, 10), 7, sp.Rational(3, 2), sp.Rational(1, 4)
    today, good, bad = sp.symbols("today good bad")

    def average(x, y, weight, power):
        return ((1 - weight) * x**power + weight * y**power) ** (1 / sp.S(power))

    later = [average(c, w, b, 1 - 1 / psi) for c, w in ((good, 3), (bad, 2))]
    equivalent = average(*later, chance, 1 - gamma)
    utility = average(today, equivalent, b, 1 - 1 / psi)
    ratio = utility.diff(bad) / utility.diff(today) / chance
    formula = b * (bad / today) ** (-1 / psi) * (later[1] / equivalent) ** (1 / psi - gamma)
    point = {today: 1.1, good: 1.4, bad: 0.8}
    lesson.says("The discount factor is", same(*(float(x.subs(point)) for x in (ratio, formula))))


def test_recursive_utility_mends_only_the_safe_rate():
    truth = recursive_tree.solve(method="global")
    rate, premium = at_rest(truth)[["risk_free_rate", "risk_premium"]]
    lesson.says("raise ψ from 0.1, which is power utility, to 1.5")
    lesson.predicts("That of the safe rate", rate < 0.015 and same(premium, 10 * sigma**2, 1e-6))
    formula = -np.log(beta) + mu / 1.5 - (10 + 9 / 1.5) * sigma**2 / 2
    lesson.says(rf"and $\psi = 1.5$ the rate is {rate:.2%}", same(rate, formula, 1e-6))
    v, w = truth.stochastic_steady_state[["v", "w"]]
    growth = mu - 9 * sigma**2 / 2
    lesson.says("gives $w = v + G$", same(w - v, growth, 1e-6))
    utility = (1 - beta) / (1 - beta * np.exp(growth / 3))
    lesson.says("and solve for $v$", same(np.exp(v / 3), utility, 1e-6))


def test_utility_need_not_exist():
    end = edge(recursive_tree.calibrate(psi=0.2), 10, 50)
    formula = 1 + 2 * (mu + np.log(beta) / (1 - 5)) / sigma**2
    lesson.says(rf"At $\psi = 0.2$ that happens at $\gamma = {end:.1f}$", same(end, formula, 1e-4))
    lesson.says(rf"utility ends near $\gamma = {edge(endowment.calibrate(psi=0.2), 10, 20):.0f}$")


def test_the_calibrations():
    lesson.says(rf"$\beta = {p['beta']}$, $\gamma = {p['gamma']:g}$, $\psi = {p['psi']}$")
    lesson.says(
        rf"mean $\mu = {p['mu']}$, persistence $\rho = {p['rho']}$, "
        rf"size of news $\varphi_x = {p['phi_x']}$"
    )
    lesson.says(
        rf"$\lambda = {p['leverage']:g}$, size of their own shock $\varphi_d = {p['phi_d']}$"
    )
    lesson.says(
        rf"$\theta = {p['theta'] ** 0.5:g}^2$, persistence $\varphi = {p['phi']}$, "
        rf"size of shocks $\omega = {1e6 * p['omega']:g} \times 10^{{-6}}$"
    )
    q = production.parameters
    lesson.says(r"the same $\gamma$ and $\psi$", (q["gamma"], q["psi"]) == (p["gamma"], p["psi"]))
    lesson.says(
        rf"$\alpha = {q['alpha']}$. Over a year, capital depreciates by "
        f"{1 - (1 - q['delta']) ** 12:.0%}, the trend grows by {12 * q['mu']:.0%}, "
        f"and time preference is {q['beta'] ** 12:g}"
    )
    lesson.says(
        rf"$\theta = {1e4 * q['theta']:g} \times 10^{{-4}}$, $\varphi = {q['phi']}$ and "
        rf"$\omega = {1e6 * q['omega']:g} \times 10^{{-6}}$"
    )


def test_zero_constant_moving():
    shocks = endowment.draw_shocks(360, seed=3)
    first, second, third = (solved(n).conditional_prices(shocks)["risk_premium"] for n in (1, 2, 3))
    lesson.predicts("Order 3", same(first, 0) and same(second, second[0]) and third.std() > 0.005)
    rest = third - second * solved(1).simulate(shocks)["s2"] / p["theta"]
    lesson.says("some number $A$ times the variance", rest.std() < 0.1 * third.std())


def test_the_orders_against_the_truth():
    def multiple(order=None):
        return np.exp(solved(order).stochastic_steady_state["pd"]) / 12

    def cells(order=None):
        return f"{abs(priced(order)['risk_premium']):.2f} | {multiple(order):.1f}"

    lesson.says(f"| Order 1 | {cells(1)} |")
    lesson.says(f"| Orders 2 and 3 | {cells(2)} |", cells(2) == cells(3))
    lesson.says(f"| Orders 4 and 5 | {cells(4)} |", cells(4) == cells(5))
    lesson.says(f"| Order 6 | {cells(6)} |")
    lesson.says(f"| The truth | {cells()} |")
    rate, premium = priced()[["risk_free_rate", "risk_premium"]]
    lesson.says(f"premium is {premium:.2f}% a year, and the true mean safe rate {rate:.2f}%")
    gap, added = 1 / multiple(1), 1 / multiple() - 1 / multiple(1)
    lesson.says(f"is {gap:.1%} a year, and risk adds another {100 * added:.1f} points", added > gap)


def test_gamma_against_psi():
    def slope(psi):
        discount = p["beta"] * np.exp((1 - 1 / psi) * p["mu"])
        return discount / (1 - discount * p["rho"])

    for gamma, psi in (10, 1.5), (4, 1.5), (10, 0.2):
        brackets = (gamma - 1 / psi) * (p["leverage"] - 1 / psi)
        formula = 1200 * brackets * (slope(psi) * p["phi_x"]) ** 2 * p["theta"]
        second = priced(2, gamma=gamma, psi=psi)["risk_premium"]
        lesson.says("At order 2, then, equation (3) is", same(formula, second))
    lesson.says(f"With $B_x = {slope(p['psi']):.1f}$")
    lesson.says(f"is the {priced(2)['risk_premium']:.2f}% of the table")
    true, second = (solved(order).irf("e_x", 1)["rm"][0] for order in (None, 2))
    lesson.says("so news moves it less", true < second)
    true, second = priced(psi=0.2), priced(2, psi=0.2)
    lesson.says("lower ψ from 1.5 to 0.2")
    lesson.predicts("falls below zero", true["risk_premium"] < 0)
    price = solved(psi=0.2).irf("e_x", 1)["pd"][0]
    lesson.says(r"At $\psi = 0.2$ good news raises interest rates so much", price < 0)
    lesson.says(f"of {true['risk_premium']:.2f}% ({second['risk_premium']:.2f}% at order 2)")
    lesson.says(f"at {true['risk_free_rate']:.1f}% ({second['risk_free_rate']:.1f}% at order 2)")


def test_the_production_economy_has_no_risk_to_price():
    capital, stock = at_rest(production.solve(method="global")), at_rest(solved())
    low, high = (x["risk_premium"] / x["sharpe_ratio"] for x in (capital, stock))
    ratio = capital / stock
    lesson.predicts("The quantity of risk", low / high < 0.01 < 0.5 < ratio["sharpe_bound"])
    lesson.says("hundreds of times smaller", 200 < 1 / ratio["risk_premium"] < 1000)
    lesson.says(
        f"price of risk is {capital['sharpe_bound']:.2f} in the production economy "
        f"and {stock['sharpe_bound']:.2f} with"
    )
    lesson.says(f"a volatility of {low:.2%} a year, against {high:.1%} for the stock")
    averse = production.calibrate(gamma=50)
    true, second = (
        at_rest(s)["risk_premium"] for s in (averse.solve(method="global"), averse.solve(2))
    )
    lesson.says(
        rf"{1e4 * capital['risk_premium']:.1f} basis points. Even $\gamma = 50$ lifts that "
        f"only to {1e4 * true:.1f} ({1e4 * second:.1f} at order 2)"
    )


def test_risk_with_no_correlation_earns_nothing():
    truth = solved(phi_x=0, omega=0)
    volatility = 12**0.5 * truth.irf("e_d", 1)["rm"][0]
    free = abs(at_rest(truth)["risk_premium"]) < 1e-8
    lesson.says(f"volatility is still {volatility:.1%} a year, yet its premium is zero", free)
    premium = at_rest(aligned.solve(method="global"))["risk_premium"]
    lesson.says(f"the same volatility earns {premium:.2%}")


def test_persistence_moves_the_true_mean_only():
    settings = [{"phi": 0.9}, {}, {"phi": 0.999}]
    shocks = endowment.draw_shocks(1200, seed=11)
    paths = [solved(3, **v).conditional_prices(shocks)["risk_premium"] for v in settings]
    means = [priced(3, **values)["risk_premium"] for values in settings]
    swings = rises(path.std() for path in paths)
    lesson.predicts("swings more, around the same mean", swings and same(means, means[0]))
    centred = all(0.4 < (100 * path > means[0]).mean() < 0.6 for path in paths[:2])
    lesson.says(f"swings around the flat line of order 2, at {means[0]:.2f}% whatever", centred)
    low, base, high = (priced(**values)["risk_premium"] for values in settings)
    lesson.says(
        rf"{low:.2f}% at $\varphi = 0.9$, {base:.2f}% at the baseline and "
        rf"{high:.2f}% at $\varphi = 0.999$"
    )
    calm = np.zeros((1, 4))
    fifth, sixth = (
        [solved(n, **v).conditional_prices(calm)["risk_premium"][0] for v in ({}, {"omega": 0})]
        for n in (5, 6)
    )
    lesson.says("that charge first appears at order 6", same(*fifth) and sixth[0] > 1.01 * sixth[1])


def test_the_yield_curve():
    flat, second, true = (solved(order).yield_curve(120) for order in (1, 2, None))
    lesson.predicts("slopes down", rises(-true))
    lesson.says(f"flat at {flat[1]:.2%}", same(flat, flat[1]))
    lesson.says(
        f"one-month rate is {true[1]:.2%}, and the ten-year yield is {true[120]:.2%} "
        f"({second[120]:.2%} at order 2)"
    )
    news = solved(1).irf("e_x", 1).iloc[0]
    formula = -(p["gamma"] - 1 / p["psi"]) / p["psi"] * news["v"] * news["x"]
    convexity = news["rf"] ** 2 / 2
    premium = 2 * solved(2).term_premium(2)[2] / 12 + convexity
    lesson.says("equation (3) gives at order 2", same(premium, formula, 1e-6))


def test_the_worked_solutions():
    lesson.says(f"order 2 gives a premium of {priced(2)['risk_premium']:.2f}% a year")
    lesson.says(f"The truth is {priced(gamma=4)['risk_premium']:.2f}: with less")
    lesson.says(f"The true premium there is {priced(psi=1 / 3)['risk_premium']:.2f}%")
    second = brentq(lambda gamma: priced(2, gamma=gamma)["log_excess_return"] - 6, 10, 15)
    lesson.says(f"Order 2 would have said {second:.1f}")
