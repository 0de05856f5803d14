"""Moments are NaN where they do not exist, numbers where they do, and quick or refused."""

from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw

DATA = Path(__file__).parents[1] / "data"
FAULTS = DATA / "faults"


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_a_real_wage_beside_two_nominal_levels(order):
    table = dw.load(FAULTS / "nominal_levels_blank_moments.mod").solve(order).moments()
    assert table.loc["w", ["mean", "std"]].tolist() == pytest.approx([0, 0.0194313], abs=5e-8)
    assert table.loc[["P", "W"]].isna().all(axis=None)


REAL = "pi = 0.5*pi(-1) + a + 3*a^2; a = 0.8*a(-1) + e; y = b + b^2 + exp(pi(+1));"


@pytest.mark.parametrize("unit", [1e-6, 1, 1e8])
@pytest.mark.parametrize("order", [2, 3, 4])
def test_nominal_debt_gives_the_moments_of_real_debt(order, unit):
    """Prices drift, since inflation has a mean. Real debt is B/P, and `gap` wanders at order 2."""
    shocks = "shocks; var e = 0.001; end;"
    real = dw.parse(f"""var pi a y b; varexo e; model; {REAL} b = 0.9*b(-1)/exp(pi) + a; end;
        initval; y = 1; end; {shocks}""").solve(order)
    nominal = dw.parse(f"""var pi a y b P B gap; varexo e; model; {REAL} P = P(-1)*exp(pi);
        B = 0.9*B(-1) + P*a; b = B/P; gap = a*P/{unit}; end; steady_state_model; pi = 0; a = 0;
        y = 1; b = 0; P = {unit}; B = 0; gap = 0; end; {shocks}""").solve(order)
    found, expected = nominal.moments(), real.moments()
    np.testing.assert_allclose(found.loc[expected.index], expected, rtol=1e-8, atol=1e-13)
    assert found.loc[["P", "B", "gap"]].isna().all(axis=None)
    rest = nominal.stochastic_steady_state[expected.index]
    np.testing.assert_allclose(rest, real.stochastic_steady_state, rtol=1e-8, atol=1e-13)


@pytest.mark.parametrize("order", [1, 2, 4])
def test_a_random_walk_has_no_simulated_moments(order):
    solution = dw.load(FAULTS / "unit_root_simulated_moments.mod").solve(order)
    for pooled in (True, False):
        assert solution.simulated_moments(50, 4, pooled=pooled).isna().all(axis=None)
    assert solution.simulated_moments(50, 4, hp_filter=1600).notna().all(axis=None)


def test_nothing_is_correlated_with_a_random_walk():
    solution = dw.load(FAULTS / "nominal_levels_blank_moments.mod").solve(2)
    table = solution.simulated_moments(50, 4, against="P")
    assert table["correlation"].isna().all() and table.loc["w", "std"] > 0


def test_a_constant_premium_has_no_correlations():
    model = dw.load(FAULTS / "constant_premium_correlations.mod")
    solution = model.solve(2)
    for table in (solution.moments(), solution.simulated_moments(100, 4, against="m")):
        assert table.loc["prem", "std"] == 0
        assert table.loc["prem"].filter(regex="correlation|skewness|kurtosis").isna().all()
    for table in (solution.correlation(), solution.autocorrelation()):
        assert table.loc["prem"].isna().all() and table.loc["m"].notna().sum() == 5
    assert solution.variance_decomposition().loc["prem"].isna().all()
    assert model.solve(3).moments().loc["prem", "autocorrelation"] == pytest.approx(0.5)


@pytest.mark.parametrize("order", [1, 2])
def test_small_is_not_constant_and_constant_need_not_be_small(order):
    model = dw.parse("""var x y tiny high same one; varexo e; model; x = 0.7*x(-1) + e/3;
        y = 0.7*y(-1) + 0.1*e; tiny = 1e-170*x; high = 1e9 + x/1000;
        same = 1e20*(0.3*x(-1) - y(-1));
        one = 1e20*(exp(x)^3/exp(3*x) - 1); end; initval; high = 1e9; end;
        shocks; var e = 1e-4; end;""")
    found = model.solve(order).moments()["autocorrelation"]
    np.testing.assert_allclose(found, [0.7, 0.7, 0.7, 0.7, np.nan, np.nan])


def test_skewness_and_kurtosis_are_those_of_a_chi_square():
    """Kurtosis is the excess over 3, as in Dynare."""
    model = dw.parse("var y x; varexo e; model; y = e^2; x = e; end; shocks; var e = 1; end;")
    table = model.solve(2).simulated_moments(4000, 50)
    for name, expected in (("skewness", [np.sqrt(8), 0]), ("kurtosis", [12, 0])):
        assert ((table[name] - expected).abs() < 4 * table[f"{name}_se"]).all()
        assert (table[f"{name}_se"] < 0.05 * max(expected)).all()


def test_states_that_only_carry_a_long_lead_cost_nothing():
    text = (FAULTS / "coupon_bond_slow_moments.mod").read_text(encoding="utf-8")
    solution = dw.parse(text.replace("J=30", "J=12")).solve(3)
    assert len(solution.model.states) > 9 and len(solution._ergodic.series.coordinates.motion) == 1
    found, simulated = solution.moments().loc["P"], solution.simulated_moments(500, 20).loc["P"]
    assert abs(found["std"] - simulated["std"]) < 4 * simulated["std_se"]


def test_slow_moments_are_refused_before_the_work(monkeypatch):
    monkeypatch.setattr("dsge_widgets.analysis.state_space.lyapunov", None)
    solution = dw.load(DATA / "as_written" / "countries.mod").solve(3)
    for task in (solution.moments, solution.variance_decomposition):
        with pytest.raises(dw.ModelError, match=r"would take about [\d,]+ billion operations"):
            task()
    assert solution.ergodic_mean.notna().all()


def test_many_unconnected_sectors():
    model = dw.load(FAULTS / "slow_explorer.mod")
    solution = model.solve(1)
    expected = [1.37931, 0.7586207, 0.5172414, 0.3344828]
    np.testing.assert_allclose(solution.irf("u", 4)[["y1", "y80"]].T, [expected] * 2, rtol=1e-6)
    variance = 2 * 0.9 / (1.1 * (0.9**2 - 0.5**2))  # Of an AR(2).
    assert solution.moments().loc["x57", "std"] ** 2 == pytest.approx(variance)
    assert solution.correlation().loc["y1", "y80"] == pytest.approx(0.5)
    assert model.roots()["stable"].sum() == len(model.states) == 160
    with pytest.raises(dw.ModelError, match="no stable solution") as caught:
        model.calibrate(keep=1.5).solve(1)
    assert len(str(caught.value)) < 2000


def test_two_thousand_shocks():
    solution = dw.load(FAULTS / "many_shocks.mod").solve(1)
    assert solution.variance_decomposition().loc["x1", "e1"] == pytest.approx(100)
    with pytest.raises(dw.ModelError, match="fewer periods or paths"):
        solution.simulated_moments()
