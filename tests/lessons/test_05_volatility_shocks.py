"""The claims of lesson 5."""

from functools import cache

import numpy as np
from scipy.stats import norm
from support.lessons import Lesson, rises, row, same

import dsge_widgets as dw

lesson = Lesson("05_volatility_shocks")
risky, monthly = dw.load("time_varying_risk"), dw.load("variance_growth")
labour = dw.load("labour_volatility")
THIRD, TRUTH = (3,), (None, "global")


def response(model, how, periods=60):
    return 100 * model.solve(*how).irf("e_s", periods)


def impact(model, how):
    return response(model, how, 1).iloc[0]


def three_ways(model):
    return [
        response(model, how) for how in (THIRD, (2, "conditionally_linear"), (None, "lognormal"))
    ]


@cache
def lasting(phi):
    return monthly.calibrate(phi=phi)


def slope_by_hand(model):
    """The parts of equation (8): the derivatives of the exponent, C/K, and the denominator."""
    alpha, gamma, phi = (model.parameters[name] for name in ("alpha", "gamma", "phi"))
    g = model.solve(2).rule("sgu", derivatives=True)["c"]
    l_k, l_a, l_aa = alpha - 1 - gamma * g["k(-1)"], 1 - gamma * g["a"], -gamma * g["a^2"]
    ratio = np.exp(model.steady_state["c"] - model.steady_state["k"])
    return l_k, l_a, l_aa, ratio, 2 * (gamma * (1 - phi) - l_k * ratio)


def unstable_root(model, growth_discount):
    """The two roots for capital multiply to one over the discount factor."""
    return 1 / (growth_discount * model.solve(1).rule()["k"]["k(-1)"])


def test_order_3_is_the_first_to_respond():
    p = risky.parameters
    lesson.says(rf"$\alpha = {p['alpha']}$, the discount factor $\beta = {p['beta']}$, and risk")
    lesson.says(
        rf"$\theta = {p['theta']:g}$ and persistence $\varphi = {p['phi']}$. With $\omega = "
        rf"{p['omega']}$, one **volatility shock** $\varepsilon^s$ raises it by 1%",
        p["omega"] / p["theta"] == 0.01,
    )
    flat = all(same(response(risky, (n,))[["c", "k"]], 0) for n in (1, 2))
    lesson.predicts("does not move", flat)
    third, true = impact(risky, THIRD), impact(risky, TRUTH)
    lesson.says(f"| Consumption | {third['c']:.3f} | {true['c']:.3f} |")
    lesson.says(f"| Capital | {third['k']:.3f} | {true['k']:.3f} |")
    mild = risky.calibrate(theta=0.01, omega=1e-4)
    lesson.says(f"differ by only {impact(mild, TRUTH)['c'] / impact(mild, THIRD)['c'] - 1:.1%}")


def test_the_slope_on_the_variance_by_hand():
    for model in risky.calibrate(gamma=4, phi=0.8, alpha=0.4), risky:
        l_k, l_a, l_aa, ratio, below = slope_by_hand(model)
        g_s = -(l_a**2 + l_aa) / below
        third, linear, lognormal = (path.iloc[0] for path in three_ways(model))
        lesson.says("Two linear equations give", same(linear[["c", "k"]], [g_s, -ratio * g_s]))
        lesson.says("is equation (8) without", same(lognormal["c"], -(l_a**2) / below))
        root = unstable_root(model, model.parameters["beta"])
        gamma, phi = model.parameters["gamma"], model.parameters["phi"]
        lesson.says("is the unstable root", same(below, 2 * gamma * (root - phi)))
    lesson.says(
        rf"$\ell_a^2 = {l_a**2:.3f}$, $\ell_{{aa}} = {l_aa:.3f}$, $\ell_k = {l_k:.3f}$ and "
        rf"$\bar C/\bar K = {ratio:.3f}$. So $g_s = {g_s:.4f}$ and $h_s = {-ratio * g_s:.4f}$, "
        "and a rise of 0.01"
    )
    lesson.says(f"only {lognormal['c'] / third['c']:.0%} as large")


def test_the_short_cuts():
    third, linear, lognormal = three_ways(risky)
    lesson.predicts("Conditionally linear", same(linear, third) and not same(lognormal, third, 0.1))
    first = risky.solve(1, "conditionally_linear")
    premium = first.conditional_prices(periods=50, seed=1)["risk_premium"]
    lesson.says("and so risk premia move", premium.std() > 1e-3 and same(first.irf("e_s")["c"], 0))
    log = risky.calibrate(gamma=1)
    flat = [abs(path["c"]).max() < 1e-6 for path in (*three_ways(log), response(log, TRUTH))]
    lesson.says("the flat lines are the truth", all(flat))


def test_persistence():
    p, earlier = monthly.parameters, dw.load("recursive_utility").parameters
    lesson.says(
        rf"$\theta = {1e5 * p['theta']:g} \times 10^{{-5}}$, $\omega = {1e5 * p['omega']:g} "
        rf"\times 10^{{-5}}$ and $\varphi = {p['phi']}$"
    )
    shared = all(p[name] == earlier[name] for name in ("alpha", "delta", "mu", "beta", "gamma"))
    lesson.says("are those of lesson 4", shared)
    phis = np.array([0.9, 0.98, 0.995])
    impacts = np.array([[impact(lasting(phi), how)["c"] for how in (THIRD, TRUTH)] for phi in phis])
    for phi, pair in zip(phis, impacts):
        lesson.says(rf"$\varphi = {phi}$ | {row(pair, '.4f')} |")
    lesson.predicts("by more", rises(-impacts[:, 1]))
    root = unstable_root(monthly, p["beta"] * np.exp((1 - p["gamma"]) * p["mu"]))
    scaled = impacts[:, 0] * (root - phis)
    lesson.says(rf"$h_+$ is only {root:.3f}", same(scaled, scaled[0], 1e-6))
    third, *others = three_ways(monthly)
    agree = all(same(path["c"][0], third["c"][0], 1e-3) for path in others)
    lesson.says("the three methods agree", agree)
    lesson.says("order 4 adds nothing", same(response(monthly, (4,)), third))
    true = response(lasting(0.98), TRUTH)
    lesson.says("capital builds up and the risk-free rate falls", true.k[9] > 0 > true.rf[9])
    lesson.says(f"After about {(true['c'] > 0).idxmax() / 12:.0f} years")


def test_hours_and_output_rise():
    p = labour.parameters
    lesson.says(
        rf"$\gamma = {p['gamma']:g}$, $\vartheta = {p['theta']}$ and $\beta = {p['beta']}$. "
        rf"Technology has $\alpha = {p['alpha']}$ and depreciation $\delta = {p['delta']}$. "
        rf"The shocks have $\rho = {p['rho']}$, $\bar s = {np.exp(p['sbar']):g}$, "
        rf"$\rho_s = {p['rho_s']}$ and $\tau = {p['tau']}$"
    )
    third, true = impact(labour, THIRD), impact(labour, TRUTH)
    lesson.says(f"productivity shocks by about {true['s']:.0f}%")
    lesson.predicts("rises", true["y"] > 0)
    lesson.says("consumes less and works more", true["c"] < 0 < true[["l", "I"]].min())
    hours = np.exp(labour.steady_state["l"])
    by_hand = -third["c"] / (p["alpha"] + hours / (1 - hours))
    lesson.says("and solve for hours", same(third["l"], by_hand, 1e-6))
    lesson.says(f"consumption falls by {-true['c']:.5f}% ({-third['c']:.5f}% at order 3)")
    ratio = 100 * labour.solve(*TRUTH).irf("e_z", 1)["c"][0] / -true["c"]
    lesson.says(f"about {round(ratio, -3):,.0f} times as much")
    log = impact(labour.calibrate(gamma=1), TRUTH)
    lesson.says("every sign is reversed", log["c"] > 0 > log[["l", "y", "I"]].max())


def test_a_higher_mean_offsets_precaution():
    names = {"dw": dw, "labour": labour}
    cell = next(cell.source for cell in lesson.cells if "mean_held = " in cell.source)
    exec(cell.partition("dw.views")[0], names)
    model, p = names["mean_held"], labour.parameters

    # The shock adds this much to the expected square of each later shock, and so to that of z.
    lags = np.arange(1, 20)
    spread = 2 * p["tau"] ** 2 * (1 - p["rho_s"] ** (2 * lags)) / (1 - p["rho_s"] ** 2)
    added = np.exp(2 * p["sbar"] + spread) * np.expm1(2 * p["tau"] * p["rho_s"] ** lags)
    variance = np.convolve(added, p["rho"] ** (2 * lags - 2))[: len(lags)]
    held = model.solve(5).irf("e_s", 20, start="stochastic_steady_state")["J"][1:]
    lesson.says("lowered by half of its extra variance", same(held, variance, 0.02))

    true, before = impact(model, TRUTH), impact(labour, TRUTH)
    lesson.predicts("by several times as much", 3 < true["c"] / before["c"] < 10)
    lesson.says(
        f"falls by {-true['c']:.5f}% on impact, so the good news had cancelled "
        f"{1 - before['c'] / true['c']:.0%}"
    )
    lesson.says(r"It falls at $\gamma = 1$ too", impact(model.calibrate(gamma=1), TRUTH)["c"] < 0)
    lesson.says("on impact output still rises", true["y"] > 0)


def test_the_mean_held_in_the_first_model():
    shock = "sqrt(s2(-1))*e_a"
    model = dw.parse(risky.text.replace(shock, f"{shock} - (s2(-1) - theta)/2"))
    third, true = (-impact(model, how)["c"] for how in (THIRD, TRUTH))
    lesson.says(f"true consumption falls by {true:.3f}%, not {-impact(risky, TRUTH)['c']:.3f}%")
    _, l_a, l_aa, _, below = slope_by_hand(risky)
    fall = (l_a**2 + l_aa - l_a) / below
    tiny = model.calibrate(theta=1e-6)
    lesson.says(
        rf"Since $\ell_a = {l_a:.3f}$, the numerator more than doubles", -l_a > l_a**2 + l_aa
    )
    lesson.says(f"gives a fall of {fall:.3f}%", same(-impact(tiny, THIRD)["c"], fall, 5e-3))
    lesson.says(f"and gives {third:.3f}%. The truth is {true:.3f}%")


def test_the_variance_goes_negative():
    p = monthly.parameters
    share = monthly.solve(1).negative_variance()["s2"]
    formula = norm.cdf(-p["theta"] * np.sqrt(1 - p["phi"] ** 2) / p["omega"])
    lesson.predicts("in about one month in five", 0.18 < share < 0.22)
    lesson.says(f"That is {share:.1%} at the calibration", same(share, formula))
    third, true = (-impact(lasting(0.98), how)["c"] for how in (THIRD, TRUTH))
    lesson.says(f"falls by {true:.4f}% where the local methods say {third:.4f}%")
    positive = monthly.calibrate(omega=p["omega"] / 10)
    lesson.says("counts too much", impact(positive, TRUTH)["c"] < impact(positive, THIRD)["c"])


def test_consumption_growth_and_its_variance():
    process = {name: monthly.parameters[name] for name in ("theta", "phi", "omega")}
    model = dw.load("recursive_volatility").calibrate(process, gamma=5)

    def correlation(psi, method):
        solution = model.calibrate(psi=psi).solve(method=method)
        s, a = (solution.irf(shock, 1)["c"][0] for shock in ("e_s", "e_a"))
        return s / np.hypot(s, a)

    true, ours = ([correlation(psi, way) for psi in (0.2, 2)] for way in ("global", "lognormal"))
    lesson.predicts("negative", max(true) < 0)
    lesson.says(
        rf"from {true[0]:.2f} at $\psi = 0.2$ to {true[1]:.2f} at $\psi = 2$; "
        f"the log-normal method gives {ours[0]:.2f} and {ours[1]:.2f}"
    )


def test_the_worked_solutions():
    truth = risky.solve(*TRUTH)
    lesson.says(f"The true rise is {truth.irf('e_s', 1, size=5)['k'][0]:.3%}")
    lesson.says(f"$g_k = {risky.solve(1).rule()['c']['k(-1)']:.4f}$")
    lesson.says(f"both in percent. The truth is {truth.irf('e_s', 2)['c'][1]:.4%}")
    faulty = dw.parse(risky.text.replace("sqrt(s2(-1))", "s2(-1)"))
    doubled = same(impact(faulty, THIRD)["c"], 2 * impact(risky, THIRD)["c"])
    lesson.says("is twice too large", doubled)
    lesson.says("the right steady state", same(faulty.steady_state, risky.steady_state))
    early, true, late = (
        (response(lasting(phi), how)["c"] > 0).idxmax()
        for phi, how in ((0.95, THIRD), (0.95, TRUTH), (0.98, TRUTH))
    )
    lesson.says("comes earlier. Order 3 gives the same month", early == true < late)
