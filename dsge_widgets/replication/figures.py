"""The four papers' figures beside ours: `python -m dsge_widgets.published` prints them.

Where a paper has a misprint or gives no figure, the reference is a recomputation made apart from
this package, and the section's note says so.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..api.loading import load, parse
from ..api.model import Model


class Figure(NamedTuple):
    """`tolerance` is the largest gap that rounding, or the reference's sampling error, explains."""

    name: str
    reference: float
    ours: float
    tolerance: float


_KANG_RULES = {
    (1, "c"): (0.5315, 0.4696, 0.0593, -0.1428, 0.2487, -0.3148),
    (1, "k"): (0.9420, 0.1550, 0.0531, -0.1186, 0.2661, 0.0771),
    (0.1, "c"): (1.4552, -3.8323, -0.1943, 1.3335, -11.7820, -248.3524),
    (0.1, "k"): (0.9420, 0.6131, 0.0056, -0.0448, 0.7813, 22.2291),
    (10, "c"): (0.0723, 0.0894, 0.0123, -0.0272, 0.0027, -0.9719),
    (10, "k"): (0.9420, 0.1092, 0.0732, -0.0874, 0.1201, 1.7500),
}
_KANG_MOMENTS = {  # (η, order): standard deviations of z k c n y r, then correlations with y.
    (1, 1): "0.0217 0.0403 0.0294 0.0234 0.0438 0.0011  0.9993 0.7021 0.8641 0.7826 1 0.4714",
    (1, 2): "0.0218 0.0406 0.0296 0.0235 0.0440 0.0011  0.9993 0.7043 0.8648 0.7809 1 0.4677",
    (0.1, 1): "0.0216 0.1586 0.1846 0.1631 0.1774 0.0019  0.8747 0.9480 0.7853 0.9976 1 0.4811",
    (0.1, 2): "0.0218 0.1602 0.1863 0.1646 0.1791 0.0019  0.8749 0.9483 0.7870 0.9976 1 0.4807",
    (10, 1): "0.0217 0.0282 0.0036 0.0246 0.0210 0.00092  0.9611 0.4476 0.7653 -0.2649 1 0.3170",
    (10, 2): "0.0217 0.0282 0.0036 0.0246 0.0210 0.00092  0.9608 0.4458 0.7642 -0.2623 1 0.3185",
}
_TERMS = {"k": "k(-1)", "kk": "k(-1)^2", "σσ": "σ^2"}


def _term(name: str) -> str:
    """The row of `Solution.rule("sgu")` for a subscript such as "kz"."""
    if name in _TERMS or len(name) == 1:
        return _TERMS.get(name, name)
    return f"{name[0]}^2" if name[0] == name[1] else f"{_term(name[0])}*{name[1]}"


def kang_rules() -> Iterator[Figure]:
    """Kang (2003): the second-order rule

    With δ = 0.025 and β = 1/1.01; the text prints 0.0025 and 0.99. His η is `gamma` in `hansen`,
    and σσ is per unit of shock variance.
    """
    for (eta, name), printed in _KANG_RULES.items():
        model = load("hansen").calibrate(gamma=eta)
        rule = model.solve(2).rule("sgu", derivatives=True, sigma=model.parameters["sigma"])
        for term, value in zip(["k", "z", "kk", "kz", "zz", "σσ"], printed):
            yield Figure(f"η = {eta}, {name}_{term}", value, rule.loc[_term(term), name], 1e-4)


def kang_moments() -> Iterator[Figure]:
    """Kang (2003): tables 1 to 3

    Averages over 1,000 unfiltered, unpruned samples of 600 periods from the steady state, with
    capital at the start of the period. His draws are not ours, so the two differ by sampling error.
    """
    for (eta, order), printed in _KANG_MOMENTS.items():
        solution = load("hansen").calibrate(gamma=eta).solve(order)
        paths = solution.simulate_many(1000, 599, seed=order, scheme="unpruned")
        samples = {}
        for name in "zkcnyr":
            start = np.full((2 if name == "k" else 1, 1000), solution.steady_state[name])
            samples[name] = np.vstack([start, paths[name]])[:600]
            samples[name] -= samples[name].mean(axis=0)
        stds = {name: x.std(axis=0, ddof=1) for name, x in samples.items()}
        statistics = [(f"s.d. of {name}", std) for name, std in stds.items()]
        for name, x in samples.items():
            covariance = (x * samples["y"]).sum(axis=0) / 599
            statistics.append((f"corr({name}, y)", covariance / stds[name] / stds["y"]))
        for (name, values), value in zip(statistics, map(float, printed.split())):
            if value != 1:
                gap = 4 * np.sqrt(2 / 1000) * values.std() + 5e-5
                yield Figure(f"η = {eta}, order {order}, {name}", value, values.mean(), gap)


def _in_deviation_form(model: Model) -> Model:
    return parse(model.text.replace("sqrt(s2(-1))", "s2(-1)")).calibrate(omega=1)


def benigno() -> Iterator[Figure]:
    """Benigno, Benigno and Nisticò (2010): section 4

    `time_varying_risk`. They print h_σσ as 0.1199. They give no figures for the standard-deviation
    form, so those references, and the impact, are recomputed from their equations 27 to 30 and 32.
    """
    model = load("time_varying_risk")
    rule = model.solve(2).rule("sgu", derivatives=True)
    solution = model.solve(2, "conditionally_linear")
    risk = solution.volatility_terms()
    printed = {
        "c": (0.2525, 0.8417, -0.0051, -0.0171, -0.0569, -0.1444, -0.0478),
        "k": (0.4191, 1.3970, -0.0070, -0.0233, -0.0778, 0.3622, 0.1198),
    }
    for name, values in printed.items():
        terms = ["k", "a", "kk", "ka", "aa"]
        ours = [rule.loc[_term(term), name] for term in terms] + list(risk[name])
        for term, value, own in zip([*terms, "uu", "σσ"], values, ours):
            yield Figure(f"variance form, {name}_{term}", value, own, 5.1e-5)
    yield Figure("impact of e_s on c", -7.219e-4, solution.irf("e_s")["c"][0], 1e-7)
    risk = _in_deviation_form(model).solve(2, "conditionally_linear").volatility_terms()
    recomputed = {
        "c": (-0.12842, -0.01596, -0.03180, -0.08496),
        "k": (0.32219, 0.04004, 0.07978, 0.21314),
    }
    for name, four in recomputed.items():
        for (term, own), value in zip(risk[name].items(), four):
            yield Figure(f"s.d. form, {name}_{term[2:]}", value, own, 5.1e-6)


def example_one() -> Model:
    """The calibration under which Malkhozov and Shamloo's table 2 holds."""
    return load("recursive_utility").calibrate(mu=0.002, beta=0.9983, delta=0.0087)


def malkhozov_tables() -> Iterator[Figure]:
    """Malkhozov and Shamloo (2010): tables 2 and 3

    `recursive_utility` with μ = 0.002 (table 1 prints 0.0017), β = 0.9983, δ = 0.0087 and 0.059
    read as a standard deviation. Their inputs are rounded, so the figures agree to 1% or to the
    last digit printed.
    """
    model = example_one()
    second, lognormal = model.solve(2), model.solve(method="lognormal")
    rule = second.rule("sgu", derivatives=True)
    terms = ["k", "a", "z", "kk", "ka", "kz", "aa", "az", "zz"]
    printed = {
        "c": (0.7146, 0.3291, 0.0246, 0.0407, -0.0457, -0.0146, 0.0515, 0.0145, 0.0238),
        "v": (0.0437, 1.1118, 0.0015, 0.0219, -0.0255, -0.0002, 0.0296, 0.0001, 0.0015),
        "rf": (-0.0076, 0.0087, -0.0003, 0.0048, -0.0055, 0.0003, 0.0063, -0.0004, -0.0002),
    }
    found = [
        (f"{name}_{term}", value, rule.loc[_term(term), name])
        for name, values in printed.items()
        for term, value in zip(terms, values)
    ]
    for solution, constants, rests in [
        (second, (-0.5814, -8.2398, -0.0002), (0.0379, -8.2019, -0.0068, 0.8666)),
        (lognormal, (-0.5858, -8.2895, -0.0002), (0.0382, -8.2513, -0.0069, 0.8732)),
    ]:
        constant = solution.rule().loc["σ^2"]
        rest = solution.stochastic_steady_state - solution.steady_state
        for what, values, ours in [("constant", constants, constant), ("rest point", rests, rest)]:
            for name, value in zip(["c", "v", "rf", "k"], values):
                found.append((f"{solution.name}, {what} of {name}", value, ours[name]))
    for name, value, own in found:
        yield Figure(name, value, own, 0.01 * abs(value) + 5e-5)


_VOLATILITIES = {  # Table 5: θ, φ and ω of productivity, then θ and ω of consumption.
    "BKY1": (0.00006601, 0.980, 0.0000155, 0.00002916, 0.0000068),
    "BY": (0.00013870, 0.987, 0.0000052, 0.00006084, 0.0000023),
    "BKY2": (0.00011787, 0.999, 0.0000064, 0.00005184, 0.0000028),
}


def consumption_variance(model: Model) -> dict[str, float]:
    """Their equation 16 and figure 5, for a model like `variance_growth`.

    Consumption growth has the conditional variance c_a² s2 + c_σ² ω², which inherits the process
    of s2; `correlation` is between next period's growth and next period's variance.
    """
    rule, values = model.solve(method="lognormal").rule()["c"], model.parameters
    growth, risk = rule["ξ(e_a)"], rule["e_s*σ"]
    theta = growth**2 * values["theta"] + risk**2
    return {"theta": theta, "omega": growth**2 * values["omega"], "correlation": risk / theta**0.5}


def malkhozov_volatility() -> Iterator[Figure]:
    """Malkhozov and Shamloo (2010): example 2, table 5 and figure 5

    `variance_growth`. The example's references are recomputed from appendix E. Table 5 implies
    c_a = 0.663 where table 4's calibration gives 0.655, so it is matched to 3%. Figure 5 prints no
    numbers: the reference is its formula at the recomputed coefficients. The correlation is
    negative, although one sentence of section IV.C calls it positive.
    """
    model = load("variance_growth")
    solution = model.solve(method="lognormal")
    rule, omega = solution.rule()["c"], model.parameters["omega"]
    yield Figure("c_k", 0.344865, rule["k(-1)"], 1e-6)
    yield Figure("c_a", 0.655135, rule["ξ(e_a)"], 1e-6)
    yield Figure("c_σ", -29.9380, rule["e_s*σ"] / omega, 1e-4)
    yield Figure("c_0", -0.00454886, rule["σ^2"], 1e-8)
    yield Figure("impact of e_s on c", -4.6404e-4, solution.irf("e_s")["c"][0], 1e-8)
    yield Figure("the same at order 3", -4.6376e-4, model.solve(3).irf("e_s")["c"][0], 1e-8)
    for name, (theta, phi, size, *printed) in _VOLATILITIES.items():
        implied = consumption_variance(model.calibrate(theta=theta, phi=phi, omega=size))
        for key, value in zip(["theta", "omega"], printed):
            yield Figure(f"{name}, {key} of consumption", value, implied[key], 0.03 * value)
    risk = -29.9380 * omega
    formula = risk / np.sqrt(0.655135**2 * model.parameters["theta"] + risk**2)
    yield Figure("BKY1, correlation", formula, consumption_variance(model)["correlation"], 1e-6)


def lan() -> Iterator[Figure]:
    """Lan and Meyer-Gohde (2011): volatility, Euler errors and explosions

    The paper does not list its calibration, so every reference is recomputed for
    `labour_volatility`. Euler errors are log10 of the absolute error with `tau` = 0. Shares are of
    2,000 unpruned paths of 500 periods.
    """
    model = load("labour_volatility")
    yield Figure("impact of e_s on c", -1.0267e-6, model.solve(3).irf("e_s")["c"][0], 1e-10)
    for order, pair in enumerate([(-5.0, -4.3), (-7.6, -5.7), (-9.8, -8.6)], start=1):
        errors = model.calibrate(tau=0).solve(order).euler_errors("e_z", [3, 10]).loc[0]
        for (size, error), value in zip(errors.items(), pair):
            name = f"Euler error, order {order}, {size:g} s.d."
            yield Figure(name, value, np.log10(abs(error)), 0.05)
    for name, shaken, shares in [
        ("shocks × 5", model.scale_shocks(5), (0, 0)),
        ("shocks × 10", model.scale_shocks(10), (0.54, 0.002)),
        ("shocks × 15", model.scale_shocks(15), (0.998, 0.47)),
        ("`growth`, σ = 0.2", load("growth").calibrate(sigma=0.2), (1, 0)),
        ("`brock_mirman`, σ = 0.2", load("brock_mirman").calibrate(sigma=0.2), (0, 0.98)),
    ]:
        for order, share in zip((2, 3), shares):
            paths = shaken.solve(order).simulate_many(2000, 500, seed=1, scheme="unpruned")
            gap = 4 * np.sqrt(2 * share * (1 - share) / 2000) + 0.002
            yield Figure(f"exploding, {name}, order {order}", share, paths.exploded_share, gap)


SECTIONS: tuple[Callable[[], Iterator[Figure]], ...] = (
    kang_rules,
    kang_moments,
    benigno,
    malkhozov_tables,
    malkhozov_volatility,
    lan,
)


def markdown(section: Callable[[], Iterator[Figure]]) -> str:
    title, _, note = (section.__doc__ or "").partition("\n\n")
    lines = [f"## {title}", "", *map(str.strip, note.strip().splitlines()), ""]
    lines += ["| Figure | Reference | Ours |", "| --- | ---: | ---: |"]
    lines += [f"| {name} | {value:.7g} | {ours:.6g} |" for name, value, ours, _ in section()]
    return "\n".join(lines) + "\n"
