"""The claims of lesson 1."""

import numpy as np
import pytest
from support.lesson_cells import definitions
from support.lessons import Lesson, rises, row, same

import dsge_widgets as dw

lesson = Lesson("01_brock_mirman")
defined = definitions(lesson)
brock = dw.load("brock_mirman")
alpha, beta, rho, sigma = (brock.parameters[p] for p in ["alpha", "beta", "rho", "sigma"])
steady = brock.steady_state["K"]


def errors(ratio):
    rules = [brock.solve(order).policy({"K": [ratio * steady]})["K"] for order in range(1, 6)]
    return 100 * (np.ravel(rules) / (steady * ratio**alpha) - 1)


def test_the_saving_rate_ignores_risk():
    lesson.says(rf"$\alpha = {alpha}$, $\beta = 1/{1 / beta:g}$, $\rho = {rho}$")
    lesson.says(rf"$\sigma = {sigma}$")
    rates = []
    for scale in (1, 10):
        path = brock.in_logs().scale_shocks(scale).solve(method="global").simulate(periods=30)
        rates.append(1 / (1 + np.exp(path["C"] - path["K"])))
    lesson.predicts("stays the same", same(rates, alpha * beta, 1e-7))
    lesson.says(f"the saving rate stays at {alpha * beta:.1%}")
    lesson.says(
        "settles at the deterministic steady state",
        same(steady, (alpha * beta) ** (1 / (1 - alpha))),
    )


def test_sympy_verifies_the_rule():
    log, power = (list(defined["euler_residual"](brock, gamma)) for gamma in (1, 2))
    lesson.says("With log utility the residual is zero", log[1:] == ["0", "0"])
    lesson.says("the state no longer cancels", "K" in power[2] and power[1] != "0")


def test_orders_converge_only_nearby():
    near, far = errors(1.3), errors(3)
    lesson.says(rf"| Capital 30% above $\bar K$ | {row(near, '.3f')} |")
    lesson.says(rf"| Capital at $3\bar K$ | {row(far, '.1f')} |")
    lesson.says("by a factor of four or more", (abs(near[:-1] / near[1:]) > 4).all())
    lesson.says("the series diverges beyond", rises(abs(far[1:])) and rises(-abs(errors(1.9))))
    terms = [brock.solve(5).rule()["K"][f"K(-1)^{n}"] * steady**n for n in (2, 3, 4, 5)]
    n = np.arange(2, 5)
    lesson.says(
        r"\frac{\alpha - n}{n+1}", same(np.divide(terms[1:], terms[:-1]), (alpha - n) / (n + 1))
    )
    lesson.predicts("larger", abs(far[4]) > abs(far[0]))


@pytest.mark.parametrize("size", [0.01, 0.08])
def test_order_1_is_exact_in_logs(size):
    model = brock.calibrate(sigma=size)
    shocks = model.draw_shocks(120, seed=4)
    exact = model.solve(method="exact").simulate(shocks)["K"]
    is_exact = same(np.exp(model.in_logs().solve(1).simulate(shocks)["K"]), exact, 1e-12)
    fifth = model.solve(5).simulate(shocks)["K"]
    lesson.predicts("Order 1 in logs", is_exact and not same(fifth, exact, 1e-11))
    higher = model.in_logs().solve(4).rule().drop(model.solve(1).rule().index)
    lesson.says("every higher coefficient is zero", abs(higher).max(axis=None) < 1e-12)


def test_the_roots():
    roots = brock.roots()["modulus"][:3]
    lesson.says(r"Its roots are $\alpha$ and", same(roots, [alpha, rho, 1 / (alpha * beta)]))


def test_the_weights():
    def weights(**values):
        return brock.calibrate(values).in_logs().solve(1).kernel("K", "e_z") / sigma

    b, j = weights(), np.arange(1, 41)
    lesson.says(
        r"\chi_j = \alpha \chi_{j-1} + \rho^j", same(b, (rho**j - alpha**j) / (rho - alpha))
    )
    lesson.says(f"With α = {alpha} and ρ = {rho}")
    lesson.predicts("two quarters later", b.idxmax() == 2)
    lesson.says(rf"the peak is $\chi_2 = {b[2]:.2f}$")
    lesson.says("a hump exactly when", weights(rho=0.63).idxmax() == 0 < weights(rho=0.65).idxmax())
    lesson.says("fade at the slower of the two rates", same(b[39] / b[38], rho))


def test_what_breaks():
    def solved(**values):
        model = dw.load("growth").calibrate({"gamma": 1, "delta": 1, **values})
        k = model.steady_state["k"] + np.linspace(-0.5, 0.5, 5)
        c = model.solve(method="global", region={"k": (k[0], k[-1])}).policy({"k": k})["c"]
        error = 100 * (model.solve(1).policy({"k": k})["c"] - c).to_numpy()
        return 1 - np.exp(c - alpha * k), error

    lesson.says("saves a larger share when it is rich", rises(solved(gamma=2)[0]))
    lesson.predicts("a smaller share", all(rises(-solved(delta=d)[0]) for d in (0.025, 0.5, 0.9)))
    for error in solved(delta=0.025)[1][[0, -1]]:
        lesson.says(rf"$\delta = 0.025$, order 1 understates consumption by {-error:.2f}%")
    lesson.says(r"so the rule depends on $\sigma$", abs(solved(gamma=2)[1][2]) > 1e-4)


def test_the_tree():
    tree = dw.load("burnside").calibrate(gamma=11)
    beta, gamma, mu, rho, sigma = tree.parameters.values()
    lesson.says(rf"$\beta = {beta}$, $\mu = {mu}$, $\rho = {rho}$ and $\sigma = {sigma}$")
    drawn = defined["price"](tree, 2)["exact"]
    A = B = total = 0
    for _ in range(400):
        A += np.log(beta) + (1 - gamma) * mu + (1 - gamma + B) ** 2 * sigma**2 / 2
        B = rho * (1 - gamma + B)
        total += np.exp(A + B * (drawn.index / 100 - mu))
    lesson.says(r"\tag{18}", same(total, drawn))

    def ratio(model, **how):
        return model.solve(**how).stochastic_steady_state["y"]

    orders = [ratio(tree, order=order) for order in range(1, 8)]
    lesson.says(rf"$x_t = \mu$ | {row([*orders[::2], ratio(tree, method='exact')], '.3f')} |")
    lesson.says("only the even orders add anything", same(orders[1::2], orders[2::2]))
    by_risk = [ratio(tree.scale_shocks(scale), method="exact") for scale in (0.5, 1, 2)]
    lesson.predicts("rises", rises(by_risk))
    lesson.says("the tree has no price at all", tree.scale_shocks(3).no_solution)


def test_the_worked_solutions():
    lesson.says("lifts order 2, which was too low", errors(1.3)[1] < 0 < errors(1.3)[2])
    tree = dw.load("burnside").calibrate(rho=0)
    beta, gamma, mu, _, sigma = tree.parameters.values()
    first = np.log(beta) + (1 - gamma) * mu + (1 - gamma) ** 2 * sigma**2 / 2
    exact = tree.solve(method="exact").stochastic_steady_state["y"]
    lesson.says("The geometric sum is $1/(e^{-A_1} - 1)$", same(exact, 1 / np.expm1(-first)))
    variance = brock.calibrate(sigma=0.05).in_logs().solve(1).moments()["std"]["K"] ** 2
    lesson.says(f"The true excess is {np.expm1(variance / 2):.2%}")
    lesson.says(
        "no precaution behind it", same(brock.solve(2).stochastic_steady_state["K"], steady)
    )
