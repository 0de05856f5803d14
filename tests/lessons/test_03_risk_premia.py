"""The claims of lesson 3."""

import numpy as np
from support.lessons import Lesson, prices, rises, same

import dsge_widgets as dw

lesson = Lesson("03_risk_premia")
endowment, production = dw.load("long_run_risk"), dw.load("recursive_volatility")
p = endowment.parameters


def priced(order=2, **values):
    return prices(endowment.calibrate(values).solve(order))


def premium_and_variance(order, **values):
    solution = endowment.calibrate(values).solve(order)
    shocks = solution.model.draw_shocks(1200, seed=1)
    return solution.conditional_prices(shocks)["risk_premium"], solution.simulate(shocks)["s2"]


def test_zero_constant_moving():
    lesson.says(rf"$\lambda = {p['leverage']:g}$, and $x$ has persistence $\rho = {p['rho']}$")
    lesson.says(rf"persistence $\varphi = {p['phi']}$")
    (first, _), (second, _), (third, variance) = map(premium_and_variance, (1, 2, 3))
    lesson.predicts("Order 3", same(first, 0) and same(second, second[0]) and third.std() > 0.005)
    lesson.says(f"constant at order 2, at {second[0]:.2%} a year")
    rest = third - second * variance / p["theta"]
    lesson.says("almost exactly proportional to the variance", rest.std() < 0.05 * third.std())
    lesson.says(f"and is {priced()['log_excess_return']:.2f}% a year here")
    lesson.says(f"order 4 takes the mean premium down to {priced(4)['risk_premium']:.2f}%")


def test_gamma_against_psi():
    base, low = priced(), priced(psi=0.2)
    lesson.says(rf"$\gamma = {p['gamma']:g}$ and $\psi = {p['psi']}$")
    lesson.says("lower ψ from 1.5 to 0.2")
    lesson.predicts("falls below zero", low["risk_premium"] < 0)
    for step in np.diff([priced(gamma=g)["risk_premium"] for g in (1, 2, 3)]):
        lesson.says(f"each unit adds {step:.3f} points a year")
    brackets = (p["gamma"] - 1 / p["psi"]) * (p["leverage"] - 1 / p["psi"])
    rough = 1200 * brackets * p["phi_x"] ** 2 * p["theta"] / (1 - p["rho"]) ** 2
    lesson.says("the true figure somewhat smaller", 0.8 < base["risk_premium"] / rough < 1)
    price = endowment.calibrate(psi=0.2).solve(1).irf("e_x")["pd"][0]
    lesson.says(r"At $\psi = 0.2$ good news raises interest rates so much", price < 0)
    lesson.says(f"with a premium of {low['risk_premium']:.2f}%")
    lesson.says(
        rf"at $\psi = 0.2$ it takes a rate of {low['risk_free_rate']:.1f}% to stop it, "
        f"against {base['risk_free_rate']:.2f}%"
    )
    lesson.says(r"forces $\psi = 0.1$", priced(psi=0.1)["risk_free_rate"] > low["risk_free_rate"])


def test_the_production_economy_has_no_risk_to_price():
    capital, stock = prices(production.solve(2)), priced()
    ratio = capital / stock
    quantity = ratio["risk_premium"] / ratio["sharpe_ratio"]
    lesson.predicts("The quantity of risk", quantity < 0.01 < 0.5 < ratio["sharpe_bound"])
    lesson.says("hundreds of times smaller", 200 < 1 / ratio["risk_premium"] < 1000)
    same_tastes = all(production.parameters[name] == p[name] for name in ("gamma", "psi"))
    lesson.says("the same risk aversion and elasticity", same_tastes)
    lesson.says(
        f"the price of risk is {capital['sharpe_bound'] / 100:.2f} in the production economy "
        f"and {stock['sharpe_bound'] / 100:.2f} with"
    )
    low, high = (x["risk_premium"] / x["sharpe_ratio"] for x in (capital, stock))
    lesson.says(f"a volatility of {low:.3%} a year, against {high:.1%} for the stock")
    averse = prices(production.calibrate(gamma=50).solve(2))
    lesson.says(
        rf"{100 * capital['risk_premium']:.1f} basis points, and even $\gamma = 50$ lifts that "
        f"only to {100 * averse['risk_premium']:.1f}"
    )
    lesson.says("and its premium is zero", abs(priced(phi_x=0)["risk_premium"]) < 1e-10)


def test_persistence_moves_no_mean():
    phis = [0.9, p["phi"], 0.999]
    means = [priced(3, phi=phi)["risk_premium"] for phi in phis]
    swings = [premium_and_variance(3, phi=phi)[0].std() for phi in phis]
    lesson.predicts("swings more, around the same mean", rises(swings) and same(means, means[0]))
    std = [endowment.calibrate(phi=phi).solve(1).moments()["std"]["s2"] for phi in phis]
    low, base, _ = means[0] * np.array(std) / p["theta"]
    lesson.says(
        rf"from {low:.2f} points at $\varphi = 0.9$ to {base:.2f} at the baseline, "
        f"while its mean stays at {means[0]:.2f}%"
    )
    risky = endowment.calibrate(phi=0.999).solve(3)
    premium = risky.conditional_prices(periods=20_000, seed=1)["risk_premium"]
    lesson.says("sometimes turns negative", premium.min() < 0)


def test_the_yield_curve():
    flat, curve = (endowment.solve(order).yield_curve(120) for order in (1, 2))
    lesson.predicts("slopes down", rises(-curve))
    lesson.says(f"flat at {flat[1]:.2%}", same(flat, flat[1]))
    lesson.says(
        f"one-month rate to {curve[1]:.2%}, and the ten-year yield is only {curve[120]:.2%}"
    )
    lesson.says("Bad news about growth lowers", endowment.solve(2).irf("e_x", size=-1)["rf"][0] < 0)
