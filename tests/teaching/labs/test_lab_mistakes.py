"""Typical wrong answers, each made by editing a worked solution, get their own messages."""

from importlib import import_module

import pytest


def wrong_terms(k):
    """The mistakes in the second-order terms of a rule, whose state is called `k`."""
    squares, risk = ("** 2) / 2", "** 2)"), ("h.risk / 2", "h.risk")
    return {
        "squares and the risk term each lack": [squares, risk],
        "two squares lack": [squares],
        "risk term lacks": [risk],
        "cross term has no ½": [(f"h.ka * {k}", f"h.ka / 2 * {k}")],
        "risk term is missing": [(" + h.risk / 2", "")],
    }


# By lab and step: words of the message, and the replacements that earn it.
MISTAKES = {
    "lab_a_perturbation": {
        "steady_state": {
            "cover depreciation": [("- 1 + par.delta", "- 1")],
            "power has the wrong sign": [("(1 - par.alpha)", "(par.alpha - 1)")],
            "That is output": [(" - par.delta * capital", "")],
            "rests at 0": [("0.0", "1.0")],
            "`k` is a level": [("np.log(capital)", "capital")],
            "out of order": [("np.log(capital), 0.0", "0.0, np.log(capital)")],
            "returns 2 values": [(" 0.0,", "")],
            "right for the first input": [("par.alpha", "0.36")],
            "A power is `**`": [("capital**par.alpha", "capital^par.alpha")],
            "after a dot": [("par.beta", "par['beta']")],
            "returns nothing": [("return ", "")],
        },
        "equations": {
            "already in place": [("par.alpha * k)", "par.alpha * k_next)")],
            "not worn out": [(" - (1 - par.delta) * sp.exp(k)", "")],
            "capital chosen today": [("1) * k_next", "1) * k")],
            "next quarter's productivity": [("exp(a_next +", "exp(a +")],
            "it has no risk": [("exp(a_next +", "exp(par.rho * a +")],
            "mean of a log": [("par.beta *", "sp.log(par.beta *"), ("return - 1", "return)")],
            "in logs": [("a_next - par.rho * a", "sp.exp(a_next) - sp.exp(par.rho * a)")],
            "take no symbols": [("sp.exp", "np.exp")],
            "left side minus right": [("a_next - par.rho * a", "sp.Eq(a_next, par.rho * a)")],
            "`e` is not from": [("par.rho * a", "par.rho * a - sp.Symbol('e')")],
            "`euler` is wrong": [("-par.gamma", "par.gamma")],
        },
        "derivatives": {
            "cross derivatives": [("u, v)", "u, v) * int(u == v)")],
            "comes in step 7": [("u, v)", "u, v) / 2")],
            "`f_z` is transposed": [("return f_z,", "return f_z.T,")],
            "shape (2, 3), and should be an array of shape (2, 9)": [
                ("u, v) for u in z for v in z", "u, u) for u in z")
            ],
        },
        "first_order": {
            "unstable root": [
                ("np.abs(roots) < 1", "np.abs(vectors[1]) > 1e-9"),
                ("    v_x, v_c", "    stable |= roots > 1\n    v_x, v_c"),
            ],
            "modulus below 1": [("< 1", "> 1")],
            "`h_x` is transposed": [
                ("v_x @ np.diag(roots[stable]) @ inverse", "(v_x * roots[stable] @ inverse).T")
            ],
            "`h_x` has the wrong sign": [("-np.linalg", "np.linalg")],
            "last row": [("v_c @ inverse", "v_c")],
            "matrix of roots": [
                ("v_x @ np.diag(roots[stable]) @ inverse", "np.diag(roots[stable])")
            ],
            "wrong side": [
                ("v_x @ np.diag(roots[stable]) @ inverse", "inverse * roots[stable] @ v_x")
            ],
            "numbers are right: reshape": [("vectors[2, stable]", "vectors[2:, stable]")],
        },
        "second_order": {
            "through the new states": [("y_x @ h_x", "y_x")],
            "is transposed": [("h_x).T", "h_x)")],
            "stacks columns": [('order="F"', 'order="C"')],
            "wrong sign": [("-known", "known")],
            "a ½ too many": [("z_x, z_x)", "z_x, z_x) / 2")],
            "out of order?": [("y_x @ h_x", "h_x @ y_x")],
        },
        "risk_terms": {
            "consumption too": [("g_x[1]", "0")],
            "g_aa is missing": [(" + f_next[:, 2] * g_xx[3]", "")],
            "the last entry": [("g_xx[3]", "g_xx[0]")],
            "both quarters": [("f_now[:, 2] + f_next[:, 2]", "f_now[:, 2]")],
        },
        "taylor": {
            "Both second-order terms": [(" / 2", "")],
            "`g_xx` lacks": [("x) / 2", "x)")],
            "risk term lacks": [("**2 / 2", "**2")],
            "σ², not σ": [("sigma**2", "sigma")],
            "counts twice": [("np.kron(x, x)", "[x[0] ** 2, x[0] * x[1], 0, x[1] ** 2]")],
        },
    },
    "lab_b_pruning": {
        "productivity": {
            "Multiply them by": [("sigma * shock", "shock")],
            "Do not square": [("sigma * shock", "sigma**2 * shock")],
            "first shock is lost": [("enumerate(shocks)", "enumerate(shocks[1:], 1)")],
            "a quarter late": [("enumerate(shocks)", "enumerate(shocks[:-1], 1)")],
            "changes its argument `shocks`": [("np.zeros(len(shocks))", "shocks")],
        },
        "unpruned": {
            **wrong_terms("last"),
            "a quarter late": [("return k", "return np.append(0, k[:-1])")],
            "shape (31,)": [("return k", "return np.append(0, k)")],
            "Python's own floats": [("last**2", "float(last) ** 2")],
        },
        "fixed_points": {
            "half of `h.kk`": [("h.kk / 2, h.risk / 2", "h.kk, h.risk")],
            "rule's zeros": [("1 - h.k", "-h.k")],
            "complex pair": [("return np.nan, np.nan", "discriminant = 0")],
            "out of order": [("np.sqrt", "-np.sqrt")],
        },
        "pruned": {
            **wrong_terms("k1"),
            "unpruned rule again": [("k1**2", "(k1 + k2) ** 2"), ("ka * k1", "ka * (k1 + k2)")],
            "not the second": [("k1**2", "k2**2"), ("ka * k1", "ka * k2")],
            "last quarter's": [
                ("        k1 = h.k * k1 + h.a * a[t]\n", ""),
                ("squares =", "k1 = h.k * k1 + h.a * a[t]; squares ="),
            ],
            "carries over": [("h.k * k2 + ", "")],
            "belongs in the second": [
                (" + h.risk / 2", ""),
                ("h.a * a[t]", "h.a * a[t] + h.risk / 2"),
            ],
            "not the sum": [("return first, second", "return first, first + second")],
        },
        "pruned_mean": {
            "one shock": [(" / (1 - rho**2)", "")],
            "it has a ρ": [("rho * h.a", "h.a")],
            "variances lack": [("var_a) / 2", "var_a)")],
            "rest point": [("return push", "return h.risk / 2")],
            "builds up": [("push / (1 - h.k)", "push")],
        },
    },
    "lab_c_long_run_risk": {
        "campbell_shiller": {
            "is a log": [("np.exp(pd_bar)", "pd_bar")],
            "dividend's share": [("ratio / (", "1 / (")],
            "intercept": [(" - nu_1 * pd_bar", "")],
        },
        "utility_slopes": {
            "numerator": [("B_x = nu_c", "B_x = 1")],
            "the 1 in (8)": [("1 + (B_x", "(B_x")],
            "not `par.rho`": [("par.phi)", "par.rho)")],
            "Is a ½ missing?": [("(2 * (", "((")],
            "wrong sign": [("1 - par.gamma", "par.gamma - 1")],
        },
        "risk_free_rate": {
            "lack their ½": [(" / 2", "")],
            "under power utility": [("par.gamma + (par.gamma - 1) / par.psi", "par.gamma**2")],
            "term in ω²": [("par.omega", "0")],
            "substitution": [("par.mu / par.psi", "par.mu * par.gamma")],
        },
        "price_slopes": {
            "not by γ": [("leverage - 1 / par.psi", "leverage - par.gamma")],
            "take 1/ψ from λ": [("leverage - 1 / par.psi", "leverage")],
            "lacks its ½": [("variance / 2", "variance")],
            "subtract `rf_s`": [(" - rf_s", "")],
            "has the weight `nu_1`": [("1 - nu_1 * par.rho", "1 - nu_c * par.rho")],
        },
        "premium": {
            "today's variance": [("* s2", "* par.theta")],
            "Do not square": [("* s2", "* s2**2")],
            "term in ω²": [(" + variance_news", "")],
            "earns nothing": [(" - 1 / par.psi", "")],
            "monthly": [("return ", "return 12 * ")],
            "in percent": [("return ", "return 100 * ")],
        },
        "price_level": {
            "plus its premium": [(" + premium(nu_1, nu_c, par.theta, par)", "")],
            "lacks its ½": [("variance / 2", "variance")],
            "is missing": [(" + variance / 2", "")],
        },
        "centres": {
            "with no risk": [("J / 2", "0")],
            "lacks its ½": [("J / 2", "J")],
            "gap between the two sides": [(" - guess", "")],
        },
    },
    "lab_d_collocation": {
        "normal_nodes": {
            "variance of ½": [("np.sqrt(2) * ", "")],
            "sum to √π": [(" / np.sqrt(np.pi)", "")],
            "sum to √(2π)": [
                ("hermite.hermgauss", "hermite_e.hermegauss"),
                ("np.sqrt(2) * ", ""),
                (" / np.sqrt(np.pi)", ""),
            ],
        },
        "euler_errors": {
            "shock is missing": [(" + par.sigma * node", "")],
            "not by σ²": [("par.sigma", "par.sigma**2")],
            "capital chosen today": [("1) * k_next", "1) * k")],
            "at the new capital": [("rule(k_next", "rule(k")],
            "equally likely": [("weight *", "1 / 7 *")],
            "marginal utility": [(" ** (-1 / par.gamma) / np.exp(c)", " / np.exp(-par.gamma * c)")],
            "is one number": [("return 1", "return np.max(1"), ("/ np.exp(c)", "/ np.exp(c))")],
        },
        "chebyshev": {
            "plain powers": [("2 * points", "points"), (" - table[:, j - 2]", "")],
            "cosine formula": [
                ("return table", "return np.cos(np.outer(np.arccos(points), range(n)))")
            ],
            "column too many": [("    table = np", "    n += 1\n    table = np")],
            "degree 0": [
                ("    table = np", "    n += 1\n    table = np"),
                ("return table", "return table[:, 1:]"),
            ],
            "is transposed": [("return table", "return table.T")],
        },
        "chebyshev_nodes": {
            "evenly spaced": [("* zeros", "* np.linspace(-1, 1, n)")],
            "peaks and troughs": [("(2 * i - 1)", "(i - 1)"), ("(2 * n)", "(n - 1)")],
            "Stretch them": [("return ", "return zeros  # ")],
            "half the width": [("/ 2 * zeros", "* zeros")],
            "from 1 to n": [("arange(1, n + 1)", "arange(n)")],
        },
        "series": {
            "Map each state": [
                ("2 * (k - k_low) / (k_high - k_low) - 1", "k"),
                ("2 * (a - a_low) / (a_high - a_low) - 1", "a"),
            ],
            "to [0, 1]": [("2 * ", ""), (" - 1,", ",")],
            "Do not clip": [
                ("(k - k_low)", "(k.clip(*box[0]) - k_low)"),
                ("(a - a_low)", "(a.clip(*box[1]) - a_low)"),
            ],
            "pairs every": [("((T_k @ B) * T_a).sum(axis=1)", "T_k @ B @ T_a.T")],
        },
        "collocate": {
            "starting guess": [("return root(", "return start  # ")],
            "even grid": [("chebyshev_nodes", "np.linspace")],
            "cell which defines or imports it": [("from scipy.optimize import root", "")],
        },
    },
}
CASES = [
    (name, step, words)
    for name, steps in MISTAKES.items()
    for step, mistakes in steps.items()
    for words in mistakes
]


def steps_of(name):
    return import_module(f"dsge_widgets.teaching.labs.{name[len('lab_a_') :]}").STEPS


@pytest.mark.parametrize(("name", "step", "words"), CASES)
def test_a_mistake_gets_its_message(rewritten, name, step, words):
    report = rewritten(name, step, *MISTAKES[name][step][words])["lab"].check(step)
    assert not report
    assert words in report.text


@pytest.mark.parametrize("name", MISTAKES)
def test_each_message_of_a_step_is_earned_by_a_mistake_of_its_own(name):
    for step in steps_of(name):
        messages = [*step.slips.values(), *step.symptoms]
        earned = [
            [text for text in messages if words in text] for words in MISTAKES[name][step.name]
        ]
        assert [text for text in messages if [text] not in earned] == []
