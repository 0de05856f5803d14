"""The claims of lesson 6."""

import numpy as np
from support.growth_rule import derivatives
from support.lessons import Lesson, row, same, shift

import dsge_widgets as dw

lesson = Lesson("06_pruning")
growth = dw.load("growth")
steady = growth.steady_state["k"]
h, g = derivatives("k"), derivatives("c")


def fixed_points(solution, high=5):
    x = np.linspace(-1, high, 6001)
    change = solution.policy({"k": steady + x})["k"].to_numpy() - steady - x
    return x[np.flatnonzero(change[:-1] * change[1:] < 0)]


def roots(sigma):
    return fixed_points(growth.calibrate(sigma=sigma).solve(2))


def share(model, order, periods=500, scheme="unpruned"):
    return model.solve(order).simulate_many(300, periods, seed=1, scheme=scheme).exploded_share


def products(rule, k, a, sigma):
    return (rule.ss * sigma**2 + rule.kk * k**2 + 2 * rule.ka * k * a + rule.aa * a**2) / 2


def test_the_models_are_as_stated():
    p = growth.parameters
    lesson.says(
        rf"$\alpha = {p['alpha']}$, the discount factor $\beta = 1/{1 / p['beta']:g}$, "
        rf"depreciation $\delta = {p['delta']}$, risk aversion $\gamma = {p['gamma']:g}$ and "
        rf"persistence $\rho = {p['rho']}$. The usual size of the shocks is $\sigma = {p['sigma']}$"
    )
    lesson.says(f"| {h.k:.5f} | {h.a:.5f} | {h.kk:.6f} | {h.ka:.5f} | {h.aa:.5f} | {h.ss:.3f} |")
    p = dw.load("labour_volatility").parameters
    lesson.says(
        rf"$\alpha = {p['alpha']}$, $\beta = {p['beta']}$, $\delta = {p['delta']}$, "
        rf"$\gamma = {p['gamma']:g}$, $\theta = {p['theta']}$, $\rho = {p['rho']}$, "
        rf"$\bar s = {np.exp(p['sbar']):g}$, $\rho_s = {p['rho_s']}$ and $\tau = {p['tau']}$"
    )


def test_the_second_fixed_point():
    calm, risky, none = map(roots, (0.005, 0.1, 0.125))
    lesson.predicts("move together and then vanish", np.ptp(calm) > np.ptp(risky) > len(none) == 0)
    root = np.sqrt((1 - h.k) ** 2 - h.kk * h.ss * 0.1**2) * np.array([-1, 1])
    lesson.says("solve the quadratic", np.allclose((1 - h.k + root) / h.kk, risky, atol=1e-3))
    lesson.says(f"h_{{kk}} = {2 * (1 - h.k) / h.kk:.2f}$, or {100 * calm[1]:.0f} on the chart")
    truth = growth.calibrate(sigma=0.1).solve(method="global")
    lesson.says("crosses the line only once", len(fixed_points(truth, 3.5)) == 1)
    most = -np.log(growth.parameters["delta"]) / (1 - growth.parameters["alpha"]) - steady
    lesson.says(rf"which is $\hat k = {most:.2f}$")
    lesson.says(
        rf"At $\sigma = 0.1$ the roots are {risky[0]:.2f} and {risky[1]:.2f}, while the true "
        f"economy rests at {shift(truth, 'k') / 100:.2f}"
    )
    path = growth.calibrate(sigma=0.125).solve(2).simulate(np.zeros((4000, 1)), scheme="unpruned")
    lesson.says("explodes with no shocks at all", path.attrs["exploded_at"])


def test_persistence_alone_does_not_bring_the_false_point_near():
    def cells(gamma):
        d = derivatives(gamma=gamma)
        return f"{d.k:.4f} | {d.kk:.4f} | {2 * (1 - d.k) / d.kk:.2f}"

    lesson.says(
        rf"| $\gamma = 1$ | {cells(1)} | | $\gamma = 5$ | {cells(5)} | "
        rf"| $\gamma = 20$ | {cells(20)} |"
    )


def test_the_recursions_are_those_of_the_solver():
    sigma = 0.15
    model = growth.calibrate(sigma=sigma)
    shocks = model.draw_shocks(100, seed=1)
    second, third = (model.solve(n).simulate(shocks) - model.steady_state for n in (2, 3))
    k1 = k2 = k3 = 0
    for t, a in enumerate(second["a"]):
        c = g.k * (k1 + k2) + g.a * a + products(g, k1, a, sigma)
        cubic = (h.kkk * k1**3 + 3 * h.kka * k1**2 * a + 3 * h.kaa * k1 * a**2 + h.aaa * a**3) / 6
        risk = (h.kss * k1 + h.ass * a) * sigma**2 / 2
        k3 = h.k * k3 + (h.kk * k1 + h.ka * a) * k2 + cubic + risk
        k1, k2 = h.k * k1 + h.a * a, h.k * k2 + products(h, k1, a, sigma)
        assert same([c, k1 + k2], second.loc[t, ["c", "k"]])
        assert same(k1 + k2 + k3, third.loc[t, "k"])


def test_the_mean_needs_only_first_order_moments():
    covariance, p = growth.solve(1).covariance(), growth.parameters
    forcing = (
        h.ss * p["sigma"] ** 2
        + h.kk * covariance.loc["k", "k"]
        + 2 * h.ka * p["rho"] * covariance.loc["k", "a"]
        + h.aa * covariance.loc["a", "a"]
    ) / 2
    mean = growth.solve(2).ergodic_mean["k"] - steady
    lesson.says("is $E[F_t]/(1-h_k)$", same(forcing / (1 - h.k), mean))


def test_only_the_unpruned_path_explodes():
    model = growth.calibrate(sigma=0.15)
    lesson.says(r"with $\sigma = 0.15$, to both schemes")
    lesson.predicts("never", share(model, 2) > 0.8 and share(model, 2, scheme="pruned") == 0)
    some = len(roots(0.11)) == 2 and 0 < share(growth.calibrate(sigma=0.11), 2) < 0.2
    lesson.says(r"at $\sigma = 0.11$ there are two, and shocks still push some paths", some)
    path = model.solve(2).simulate(periods=500, seed=1, scheme="unpruned")
    lesson.says(f"explodes in quarter {path.attrs['exploded_at']}.", len(roots(0.15)) == 0)
    pruned, truth = (
        100 * (solution.simulate(periods=500, seed=1)["k"].max() - steady)
        for solution in (model.solve(2), model.solve(method="global"))
    )
    lesson.says(f"climbs to {pruned:.0f} on the chart, and the true one only to {truth:.0f}")


def test_the_moving_average_differs_by_its_start():
    model, d = growth.calibrate(gamma=30), derivatives(gamma=30)
    solution = model.solve(2)
    start = d.ss * model.parameters["sigma"] ** 2 / (2 * (1 - d.k))
    gaps = [
        solution.simulate(periods=200, seed=seed, scheme="moving_average")["k"]
        - solution.simulate(periods=200, seed=seed)["k"]
        for seed in (1, 2)
    ]
    lesson.predicts("is the same in every draw and dies out", same(*gaps))
    lesson.says("by the factor $h_k$ each quarter", same(gaps[0], start * d.k ** np.arange(1, 201)))
    truth = shift(model.solve(method="global"), "k")
    lesson.says(f"which is {start:.2%} here. The true stochastic steady state is {truth:.2f}%")
    lesson.says(f"its half-life is {np.log(0.5) / np.log(d.k):.0f} quarters", d.k**100 > 0.5)


def test_the_share_that_explodes():
    model = dw.load("labour_volatility")
    five, ten, fifteen = (share(model.scale_shocks(times), 2) for times in (5, 10, 15))
    lesson.predicts("goes from none to nearly all", five == 0 and fifteen > 0.97)
    lesson.says("about half do at 10 times", 0.42 < ten < 0.62)
    lesson.says("may fail a long one", share(model.scale_shocks(10), 2, 100) < ten / 2)
    lesson.says("Order 3 lasts longer here", share(model.scale_shocks(10), 3) < 0.02)
    large, brock = growth.calibrate(sigma=0.2), dw.load("brock_mirman").calibrate(sigma=0.2)
    lesson.says(r"$\sigma = 0.2$, nearly every", share(large, 2) > 0.95 > 0.01 > share(large, 3))
    lesson.says("the other way round", share(brock, 3) > 0.95 > 0.01 > share(brock, 2))
    lesson.says("in logs neither can any order", share(brock.in_logs(), 3) == 0)


def test_what_pruning_costs():
    def errors(model, seed=1):
        shocks = model.draw_shocks(500, seed)
        truth = model.solve(method="global").simulate(shocks)["k"]
        paths = [
            [model.solve(order).simulate(shocks, scheme=scheme)["k"] for order in (2, 3, 4)]
            for scheme in ("pruned", "unpruned")
        ]
        return 100 * abs(np.array(paths) - truth.to_numpy()).mean(axis=2)

    model = growth.calibrate(sigma=0.02)
    lesson.says(r"with $\sigma = 0.02$, at which explosions", share(model, 2) == 0)
    pruned, unpruned = table = errors(model)
    draws = [table, errors(model, 2), errors(model, 3)]
    lesson.predicts("The unpruned path", all(draw[1, 1] < draw[0, 1] / 2 for draw in draws))
    lesson.says(f"| Pruned | {row(pruned, '.2g')} | | Unpruned | {row(unpruned, '.2g')} |")
    halved = errors(growth.calibrate(sigma=0.01))
    lesson.says("divided by about $2^4$", same(table[:, 1] / halved[:, 1], 16, 0.15))
    lesson.says("almost as good as the pruned one of order 4", same(unpruned[1], pruned[2], 0.3))


def test_the_worked_solutions():
    root = np.sqrt((1 - h.k) ** 2 - h.kk * h.ss * 0.08**2)
    lesson.says(f"$1-h_k = {1 - h.k:.5f}$, and the square root in equation (3) is {root:.5f}")
    lesson.says(f"= {(1 - h.k) / np.sqrt(h.kk * h.ss):.4f}$. They close in")
    lesson.says("between 0.112 and", np.ptp(roots(0.112)) < 1.5 < np.ptp(roots(0.111)))
    toy = dw.parse("""
        var k; varexo e; model; k = 0.8*k(-1) + 0.3*k(-1)^2/2 + 0.1*e; end;
        shocks; var e; stderr 1; end;
    """)
    mean = 0.3 * 0.1**2 / (2 * (1 - 0.8) * (1 - 0.8**2))
    lesson.says("hkk*sigma^2/(2*(1 - rho)*(1 - rho^2))", same(toy.solve(2).ergodic_mean["k"], mean))
