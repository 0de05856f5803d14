"""Population and simulated moments."""

from pathlib import Path

import numpy as np
import pytest

import dsge_widgets as dw
from dsge_widgets.analysis.samples import hp_cycle

DATA = Path(__file__).parent.parent / "data"


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("growth_unit_shock", {"order": 3}),
        ("growth_unit_shock", {"order": 4}),
        ("time_varying_risk", {"method": "lognormal"}),
        ("time_varying_risk", {"method": "conditionally_linear", "order": 1}),
        ("time_varying_risk", {"method": "conditionally_linear", "order": 2}),
        (DATA / "models" / "awkward_timing.mod", {"order": 3}),
    ],
)
def test_moments_match_long_simulations(name, options):
    solution = dw.load(name).solve(**options)
    found, other = solution.moments(), solution.model.variables[1]
    found["correlation"] = solution.correlation()[other]
    simulated = solution.simulated_moments(3000, 100, seed=1, against=other)
    for column in ["mean", "std", "autocorrelation", "correlation"]:
        error = np.hypot(simulated[f"{column}_se"], found.get(f"{column}_se", 0))
        assert ((found[column] - simulated[column]).abs() <= 4.5 * error + 1e-12).all(), column
        assert (error < 0.05 * (found["std"] if column in ("mean", "std") else 1)).all()


def test_third_order_autocorrelation_is_the_simulated_one_and_not_dynares():
    """Sixty million periods give 0.3986 ± 0.0001, and Dynare 5.3 gives 0.4000."""
    moments = dw.load("growth_unit_shock").solve(3).moments()
    assert moments.loc["c", "autocorrelation"] == pytest.approx(0.3987, abs=2e-4)


def test_fifth_order_moments_of_a_polynomial_in_a_gaussian_process():
    """y = He5(x) for a standard AR(1) has variance 5! and autocorrelation rho^(5 j)."""
    model = dw.parse("""var y x; varexo e; model; y = 2 + x^5 - 10*x^3 + 15*x; x = 0.8*x(-1) + e;
        end; initval; y = 2; end; shocks; var e = 0.36; end;""")
    solution = model.solve(5)
    assert solution.moments().loc["y"].tolist() == pytest.approx([2, np.sqrt(120), 0.8**5])
    assert solution.autocorrelation(3).loc["y"].tolist() == pytest.approx(
        0.8 ** np.array([5, 10, 15])
    )
    assert solution.covariance().loc["y", "x"] == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_stationary_variables_keep_their_moments_beside_a_unit_root(order):
    text = """var y x {0}; varexo e; model; y = 0.3*y(-1) + x + x^2; x = 0.5*x(-1) + e; {1} end;
        shocks; var e = 1; end;"""
    walk = dw.parse(text.format("p q g", "p = p(-1) + y; q = x*p; g = p - p(-1);")).solve(order)
    expected = dw.parse(text.format("", "")).solve(order).moments()
    found = walk.moments()
    np.testing.assert_allclose(
        found.loc[["y", "x", "g"]], expected.loc[["y", "x", "y"]], atol=1e-12
    )
    assert found.loc["p"].isna().all()
    assert found.loc["q", "std"] == 0 if order == 1 else found.loc["q"].isna().all()


def test_a_drifting_variable_has_no_rest_point_but_has_a_response():
    solution = dw.parse("""var p y x; varexo e; model; p = p(-1) + y; y = exp(x(+1)) - 1;
        x = 0.5*x(-1) + e; end; shocks; var e = 0.04; end;""").solve(2)
    rest = solution.stochastic_steady_state
    assert np.isnan(rest["p"]) and rest["y"] == pytest.approx(0.02)
    assert solution.irf("e", 60)["p"].iloc[-1] == pytest.approx(0.2 + 0.01 / 2 / 0.75)


def test_exact_solution_has_lognormal_moments():
    model = dw.load("brock_mirman").calibrate(sigma=0.03)
    variance = model.in_logs().solve(1).moments().loc["K", "std"] ** 2
    mean = model.steady_state["K"] * np.exp(variance / 2)
    found = model.solve(method="exact").moments().loc["K"]
    assert found["mean"] == pytest.approx(mean, rel=1e-6)
    assert found["std"] == pytest.approx(mean * np.sqrt(np.expm1(variance)), rel=1e-5)


def test_standard_errors_match_the_spread_between_seeds():
    solution = dw.load("growth_unit_shock").solve(2)
    for pooled in (True, False):
        runs = [
            solution.simulated_moments(200, 30, seed=s, pooled=pooled).loc["c"] for s in range(40)
        ]
        for column in ["mean", "std", "autocorrelation"]:
            spread = np.std([run[column] for run in runs], ddof=1)
            assert np.mean([run[f"{column}_se"] for run in runs]) == pytest.approx(spread, rel=0.35)


def test_hp_filter_meets_its_first_order_condition_and_its_gain():
    series = np.random.default_rng(0).standard_normal(30)
    second = np.diff(np.eye(30), 2, axis=0)
    cycle = hp_cycle(series[None, :, None], 1600)[0, :, 0]
    np.testing.assert_allclose(cycle, 1600 * second.T @ second @ (series - cycle), atol=1e-10)

    angles = np.linspace(0, np.pi, 20001)
    gain = 1 - 1 / (1 + 6400 * (1 - np.cos(angles)) ** 2)
    expected = 0.00712 * np.sqrt(np.mean(gain**2 / (1 + 0.95**2 - 1.9 * np.cos(angles))))
    found = dw.load("growth").solve(1).simulated_moments(2000, 60, hp_filter=1600).loc["a"]
    assert abs(found["std"] - expected) < 4 * found["std_se"]


def test_exploding_paths_are_counted_and_left_out():
    solution = dw.load("labour_volatility").scale_shocks(10).solve(2)
    paths = solution.simulate_many(60, 400, seed=0, scheme="unpruned")
    first = int(np.argmax(paths.exploded_at >= 0))
    assert paths["k"][first].isna().sum() == 400 - paths.exploded_at[first]
    table = solution.simulated_moments(400, 60, scheme="unpruned", burn_in=0)
    assert 0 < table.attrs["exploded_share"] == paths.exploded_share < 1
    assert np.isfinite(table.to_numpy()).all()


def test_share_of_negative_variances():
    solution = dw.load("variance_growth").solve(1)
    simulated = (solution.simulate_many(4000, 300, seed=0)["s2"].iloc[-1] < 0).mean()
    assert solution.negative_variance()["s2"] == pytest.approx(simulated, abs=0.025)
    assert dw.load("growth").solve(1).negative_variance().empty
