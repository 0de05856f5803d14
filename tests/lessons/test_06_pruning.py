"""The claims of lesson 6."""

import numpy as np
from support.lessons import Lesson, same

import dsge_widgets as dw

lesson = Lesson("06_pruning")
growth = dw.load("growth")
steady = growth.steady_state["k"]
d, h, q = growth.calibrate(sigma=1).solve(2).rule()["k"][["σ^2", "k(-1)", "k(-1)^2"]]


def fixed_points(sigma):
    x = np.linspace(-1, 5, 6001)
    change = growth.calibrate(sigma=sigma).solve(2).policy({"k": steady + x})["k"] - steady - x
    return x[np.flatnonzero(np.diff(np.sign(change)))]


def share(model, order, periods=500, scheme="unpruned"):
    return model.solve(order).simulate_many(300, periods, seed=1, scheme=scheme).exploded_share


def test_the_second_fixed_point():
    lesson.says(f"with risk aversion of {growth.parameters['gamma']:g}")
    lesson.says(f"of {growth.parameters['sigma']} in the usual calibration")
    lesson.says(f"$h = {h:.5f}$, curvature $q = {q:.6f}$ and risk constant $d = {d:.3f}")
    calm, risky, none = map(fixed_points, (0.005, 0.1, 0.125))
    lesson.predicts("move together and then vanish", np.ptp(calm) > np.ptp(risky) > len(none) == 0)
    lesson.says(f"$(1-h)/q = {(1 - h) / q:.2f}$, or {100 * calm[1]:.0f} on the chart")
    lesson.says(rf"at $\sigma = 0.1$ the roots are {risky[0]:.2f} and {risky[1]:.2f}")
    path = growth.calibrate(sigma=0.125).solve(2).simulate(np.zeros((4000, 1)), scheme="unpruned")
    lesson.says("explodes with no shocks at all", path.attrs["exploded_at"])


def test_only_the_unpruned_path_explodes():
    model = growth.calibrate(sigma=0.15)
    lesson.says(r"with $\sigma = 0.15$, to three schemes")
    shares = [share(model, 2, scheme=s) for s in ("unpruned", "pruned", "moving_average")]
    lesson.predicts("One", shares[0] > 0.9 and shares[1:] == [0, 0])
    some = len(fixed_points(0.11)) == 2 and 0 < share(growth.calibrate(sigma=0.11), 2) < 0.2
    lesson.says(r"at $\sigma = 0.11$ there are two, and shocks still push some paths", some)
    path = model.solve(2).simulate(periods=500, seed=1, scheme="unpruned")
    lesson.says(f"explodes in quarter {path.attrs['exploded_at']}.")


def test_the_moving_average_differs_by_its_start():
    solution = growth.calibrate(gamma=30).solve(2)
    slope, constant = solution.rule()["k"][["k(-1)", "σ^2"]]
    expected = constant / (1 - slope) * slope ** np.arange(1, 201)
    gaps = [
        solution.simulate(periods=200, seed=seed, scheme="moving_average")["k"]
        - solution.simulate(periods=200, seed=seed)["k"]
        for seed in (1, 2)
    ]
    lesson.predicts("is the same in every draw and dies out", same(*gaps))
    lesson.says("shrinks by the factor $h$ each quarter", same(gaps[0], expected))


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
    model = growth.calibrate(sigma=0.02)
    shocks = model.draw_shocks(500, seed=1)
    truth = model.solve(method="global").simulate(shocks)["k"]

    def errors(order):
        paths = (model.solve(order).simulate(shocks, scheme=s) for s in ("pruned", "unpruned"))
        return [100 * abs(path["k"] - truth).mean() for path in paths]

    pruned, unpruned = errors(3)
    lesson.predicts("The unpruned path", unpruned < pruned / 2)
    lesson.says(f"the mean error is {pruned:.2g}% pruned and {unpruned:.2g}% unpruned")
    lesson.says("within a tenth of each other", same(*errors(2), 0.1))


def test_the_worked_solutions():
    lesson.says(f"= {d * 0.08**2:.6f}$ and $1-h = {1 - h:.5f}$")
    lesson.says(f"{d * 0.15**2:.5f}/{1 - h:.5f}$", len(fixed_points(0.15)) == 0)
