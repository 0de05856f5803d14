"""Bonds, welfare and variance, and views of models that lack what they need."""

from pathlib import Path

import numpy as np
import pytest
from support.views import calculate, heights, load, picture_of

import dsge_widgets as dw
from dsge_widgets.errors import LimitError, MethodError
from dsge_widgets.pictures.calculation import MissingNotes

FAULTS = Path(__file__).parents[1] / "data" / "faults"
ENDOWMENT = """
// dsge-widgets: utility = V
// dsge-widgets: utility_slope = 1/(1 - beta)
var C V one; varexo e; parameters beta sigma; beta = 0.95; sigma = 0.1;
model; C = 1 + sigma*e; V = log(C) + beta*V(+1); one = C - sigma*e; end;
steady_state_model; C = 1; V = 0; one = 1; end;
shocks; var e; stderr 1; end;
"""


def test_the_welfare_cost_is_lucas_half_of_the_variance():
    model = dw.parse(ENDOWMENT)
    picture = picture_of("welfare", model, over="sigma", ends=(0, 0.1), points=3, compare=[1, 2])
    conditional, unconditional = map(heights, picture.panels)
    half = np.array([0, 0.05, 0.1]) ** 2 / 2
    assert unconditional["order 2"] == pytest.approx(100 * np.expm1(half))
    assert conditional["order 2"] == pytest.approx(100 * np.expm1(0.95 * half))
    assert not unconditional["order 1"].any()


def test_the_nominal_curve_slopes_up_where_the_real_one_slopes_down():
    model = load("nominal_bonds")
    picture = picture_of("yield_curve", model, compare=[2], years=5)
    real, nominal = (heights(panel)["order 2"] for panel in picture.panels)
    assert "Real" in picture.panels[0].title and "Nominal" in picture.panels[1].title
    assert real[-1] < real[0] and nominal[-1] > nominal[0]
    _, calc = calculate("yield_curve", model, compare=[1, 2], bonds="nominal", curve="term_premium")
    assert calc.result["order 1"].abs().max() < 1e-11 < calc.result["order 2"].iloc[-1]


def test_a_discount_factor_alone_gives_yields_and_the_risk_free_rate():
    model = dw.load(FAULTS / "yield_curve_needs_return.mod")
    (curve,) = picture_of("yield_curve", model, compare=[2]).panels
    (rate,) = picture_of("conditional_prices", model, quantities=["risk_free_rate"]).panels
    assert np.isfinite(heights(curve)["order 2"]).all() and rate.title == "Risk-free rate"
    assert [tile.name for tile in picture_of("responses", model).tiles] == ["Risk-free rate"]
    with pytest.raises(MissingNotes) as refusal:
        picture_of("conditional_prices", model)
    assert refusal.value.notes == ("log_return",)


@pytest.mark.parametrize(
    ("kind", "notes"),
    [
        ("premia", ("log_discount_factor", "log_return")),
        ("yield_curve", ("log_discount_factor",)),
        ("welfare", ("utility", "utility_slope")),
    ],
)
def test_a_view_names_the_notes_that_it_lacks(kind, notes):
    with pytest.raises(MissingNotes, match=f"dsge-widgets: {notes[0]} =") as refusal:
        picture_of(kind, dw.parse(ENDOWMENT.replace("dsge-widgets:", "")))
    assert refusal.value.notes == notes


def test_variance_shares_by_horizon_and_in_the_long_run():
    model = dw.parse(
        "var x y; varexo u v; model; x = 0.9*x(-1) + u; y = x + v; end;"
        "shocks; var u = 1; var v = 4; end;"
    )
    picture, calc = calculate("variance_decomposition", model, order=1, variables=["y"], periods=10)
    persistent = (1 - 0.81 ** np.array([*range(1, 11), np.inf])) / 0.19
    expected = 100 * persistent / (persistent + 4)
    assert calc.result["u", "y"].to_numpy() == pytest.approx(expected)
    assert heights(picture.panels[0])["shock v"] == pytest.approx(100 - expected[:-1])
    assert picture.table.loc["y"].tolist() == pytest.approx([expected[-1], 100 - expected[-1]])


def test_a_product_of_shocks_is_all_interaction_and_many_shocks_are_added_up():
    shocks = [f"e{i}" for i in range(8)]
    variances = "".join(f"var {name} = {i + 1};" for i, name in enumerate(shocks))
    model = dw.parse(
        f"var p s; varexo {' '.join(shocks)}; model; p = e0*e1; s = {' + '.join(shocks)}; end;"
        f"shocks; {variances} end;"
    )
    table = picture_of("variance_decomposition", model, order=2, periods=2).table
    assert table.at["p", "Interaction"] == pytest.approx(100)
    assert table.at["s", "Other shocks"] == pytest.approx(100 * (1 + 2 + 3 + 4) / 36)


def test_moments_are_filtered_when_the_file_asks():
    model = dw.parse(
        "var x; varexo e; model; x = e; end; shocks; var e = 1; end;"
        "stoch_simul(order=1, hp_filter=1600);"
    )
    picture = picture_of("moments", model)
    roughness = 6400 * (1 - np.cos(np.linspace(0, 2 * np.pi, 4096, endpoint=False))) ** 2
    std = np.sqrt(np.mean((roughness / (1 + roughness)) ** 2))
    assert picture.table["Std. dev."].iloc[0] == pytest.approx(std)
    assert any("λ = 1,600" in note for note in picture.notes)


def test_a_constant_has_no_density_and_no_autocorrelation():
    model = dw.parse(ENDOWMENT)
    with pytest.raises(MethodError, match="`one` is constant"):
        picture_of("distribution", model, variable="one", compare=[2], draws=200)
    table = picture_of("moments", model, compare=[2]).table
    assert table.at["one", "Std. dev."] == 0 and np.isnan(table.at["one", "Autocorr."])


def test_a_unit_root_blanks_its_own_moments_only():
    model = dw.load(FAULTS / "nominal_levels_blank_moments.mod")
    picture = picture_of("moments", model, compare=[2])
    blank = picture.table["Std. dev."].isna()
    assert blank["P"] and not blank.all()
    assert any("unit root" in note for note in picture.notes)


@pytest.mark.parametrize("order", [3, 4])
def test_the_distribution_and_the_moments_have_one_mean(order):
    model = load("recursive_volatility").calibrate(phi=0.999)
    shared = {"compare": [order], "order": order}
    picture, _ = calculate("distribution", model, variable="k", draws=300, **shared)
    _, calc = calculate("moments", model, variables=["k"], **shared)
    assert picture.panels[0].uprights[2].x == pytest.approx(calc.result["mean"].iloc[0], rel=1e-12)
    assert "This draw's own mean" in picture.notes[0]


@pytest.mark.parametrize("kind", ["explosions", "kernels"])
def test_a_large_model_is_refused_before_the_work_starts(kind, monkeypatch):
    monkeypatch.setattr(dw.Model, "max_live_order", 1)
    monkeypatch.delattr(dw.Model, "solve")
    with pytest.raises(LimitError, match="model of this size is too slow"):
        picture_of(kind, load("growth"))
