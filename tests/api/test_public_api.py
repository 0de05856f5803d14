"""The public names, and what they say about bad arguments."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import dsge_widgets as dw
from dsge_widgets import progress

MODEL = dw.load("recursive_volatility")


def test_solving_loads_no_widgets():
    code = "import sys, dsge_widgets as dw; dw.load('growth').solve(); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"ipywidgets", "bqplot", "sympy"} & set(loaded.stdout.split())


def test_a_model_is_not_changed_through_its_results():
    solution = MODEL.solve(2)
    before = solution.moments(), solution.steady_state, solution.stochastic_steady_state
    copies = [x.copy() for x in before]
    for table in (*before, solution.covariance(), solution.ergodic_mean, MODEL.covariance):
        table.iloc[0] = 99.0
        table.index.name = "changed"
    again = MODEL.solve(2)
    assert again.moments().equals(copies[0]) and again.steady_state.equals(copies[1])
    assert again.stochastic_steady_state.equals(copies[2]) and again.moments().index.name is None
    with pytest.raises(TypeError):
        MODEL.parameters["gamma"] = 1


def test_shocks_by_name_array_or_seed_agree():
    solution, shocks = MODEL.solve(3), MODEL.draw_shocks(2500, seed=7)
    path = solution.simulate(periods=2500, seed=7)
    for same in (shocks.to_numpy(), shocks[["e_s", "e_a"]], shocks.to_dict("list")):
        pd.testing.assert_frame_equal(solution.simulate(same), path, rtol=1e-12)
    many = solution.simulate_many(70, 2500, seed=7)
    np.testing.assert_allclose(many["k"][0], path["k"], rtol=1e-12)
    short = solution.simulate_many(70, 50, seed=7)
    np.testing.assert_allclose(short["k"][0], path["k"][:50], rtol=1e-12)


def test_python_rebuilds_the_model():
    model = dw.load("growth").calibrate(gamma=3).in_levels("c").scale_shocks(2).annotate(show=["k"])
    rebuilt = eval(model.python(), {"dw": dw})
    assert rebuilt.solve(2).rule().equals(model.solve(2).rule())
    assert rebuilt.main_variables == ["k"]


def test_latex_of_the_rule():
    (line,) = dw.load("hansen").solve(1).rule_latex(["c"], "sgu")
    assert r"\hat{c}_{t} ={}& 0.5315\,\hat{k}_{t-1} + 0.4696\,\hat{z}_{t}" in line
    (line,) = MODEL.solve(5).rule_latex("k", max_terms=3)
    assert r"\cdots" in line


def test_current_state_rule_gives_the_same_values():
    """The two forms truncate one function, so they differ by terms above the order."""

    def gap(size):
        model = dw.load("labour_volatility").scale_shocks(size)
        solution, steady = model.solve(4), model.steady_state
        point = {"k": steady["k"] + size / 100, "z": size / 100, "e_z": size, "e_s": size / 3}
        y = solution.policy(point).iloc[0]
        values = {"k(-1)": size / 100, "z": y["z"], "s": y["s"] - steady["s"]}
        total = 0
        for term, coefficient in solution.rule("sgu")["c"].items():
            factors = [factor.partition("^") for factor in term.split("*")]
            total += coefficient * np.prod([values.get(x, 1) ** int(k or 1) for x, _, k in factors])
        return total - y["c"]

    assert np.log2(gap(1) / gap(0.5)) == pytest.approx(5, abs=0.1)


def test_progress_bar_appears_only_after_the_delay(monkeypatch, capsys):
    assert list(progress.progress(range(5), "Counting")) == [0, 1, 2, 3, 4]
    assert not capsys.readouterr().err
    monkeypatch.setattr(progress, "DELAY", -1)
    assert list(progress.progress(range(5), "Counting")) == [0, 1, 2, 3, 4]
    assert "Counting" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: dw.load("grwoth"), "Did you mean `growth`"),
        (lambda s: dw.load("var x; model; x = 1; end;"), "use `parse`"),
        (lambda s: MODEL.calibrate(gama=2), "Did you mean `gamma`"),
        (lambda s: MODEL.solve(order=9), "from 1 to 8"),
        (lambda s: MODEL.solve(order=2.5), "whole number"),
        (lambda s: MODEL.solve(method="log-normal"), "Did you mean `lognormal`"),
        (lambda s: MODEL.solve(3, "conditionally_linear"), "orders 1 and 2"),
        (lambda s: MODEL.solve(3, "global"), "has no order"),
        (lambda s: MODEL.solve(2, width=3), "option of method='global'"),
        (lambda s: MODEL.annotate(periods_per_yer=4), "Did you mean `periods_per_year`"),
        (
            lambda s: (
                MODEL.annotate(log_return="r")
                .annotate(log_discount_factor="exp(m)")
                .solve()
                .asset_prices()
            ),
            "does not price",
        ),
        (lambda s: MODEL.annotate(log_return="r(+2)").solve().asset_prices(), r"r\(\+2\)"),
        (lambda s: MODEL.annotate(euler_equation=3).solve().euler_errors("e_a", 1), "No candidate"),
        (lambda s: MODEL.solve(3, third_moments={"e_a": 1}).simulate(periods=5), "distribution"),
        (lambda s: s.simulate(), "either `shocks`, or `periods`"),
        (lambda s: s.simulate(np.zeros((5, 3))), r"shape \(periods, 2\)"),
        (lambda s: s.simulate([[0, np.nan]]), r"position \[0, 1\]"),
        (lambda s: s.simulate({"ea": [1]}), "Did you mean `e_a`"),
        (lambda s: s.simulate(periods=5, scheme="prune"), "Did you mean `pruned`"),
        (lambda s: s.simulate(periods=5, seed=-1), "`seed`"),
        (lambda s: s.simulate(periods=10**9), "limit"),
        (lambda s: s.irf("e_a", periods=0), "at least 1"),
        (lambda s: s.irf("e_a", periods=10**10), "limit"),
        (lambda s: s.irf("e_a", start={"c": 1}), "not a known state"),
        (lambda s: s.kernel("k", "e_a", "e_a", "e_a"), "order 3 or more"),
        (lambda s: s.sequence_response([(50, "e_a", 1)]), "after the last"),
        (lambda s: s.policy({}), "grid must map"),
        (lambda s: s.volatility_terms(), "conditionally_linear"),
        (lambda s: s.region, "Only a global"),
    ],
)
def test_bad_arguments_are_explained(call, message):
    with pytest.raises(dw.ModelError, match=message):
        call(MODEL.solve(2))
