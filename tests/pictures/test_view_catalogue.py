"""Every view draws the right numbers for every built-in model, or says why it cannot."""

import csv
import io
from functools import cache

import bqplot
import numpy as np
import pandas as pd
import pytest
from support.views import (
    VIEWS,
    assert_draws_or_explains,
    figures,
    limits,
    lines,
    load,
    marks,
    remarks,
    run,
    words,
)

import dsge_widgets as dw

QUICK = {
    "explosions": {"paths": 10, "length": 50, "multiples": [1, 20]},
    "distribution": {"draws": 2000},
    "premia": {"points": 3},
    "policy": {"truth": "highest"},
    "yield_curve": {"years": 2},
    "welfare": {"points": 3},
    "accuracy": {"highest": 3},
}
NO_EULER_EQUATION = ("long_run_risk", "disasters", "nominal_bonds", "burnside", "de_groot")
ON_GROWTH = [kind for kind in VIEWS if kind != "welfare"]


def is_refused(name, model, kind):
    """Whether the model lacks what the view needs."""
    lacks = {
        "policy": not set(model.states) & set(model.variables),
        "fixed_points": not set(model.states) & set(model.variables),
        "euler_errors": name in NO_EULER_EQUATION,
        "conditional_prices": not model.has_return,
        "premia": not model.has_prices,
        "yield_curve": not model.has_prices,
        "welfare": not model.has_utility,
    }
    return lacks.get(kind, False)


@pytest.mark.parametrize("truth", [False, pytest.param(True, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", dw.builtin_models())
def test_every_view_of_a_built_in(name, truth, monkeypatch):
    model = load(name)
    if not truth:
        monkeypatch.setattr(dw.Model, "truth_methods", ())
        monkeypatch.setattr(dw.Model, "max_live_order", min(model.max_live_order, 4))
    for kind in VIEWS:
        if truth or kind != "accuracy":
            view = getattr(dw.views, kind)(model, **QUICK.get(kind, {}))
            assert (view.error is not None) == is_refused(name, model, kind), (kind, view.error)
            assert_draws_or_explains(view)
            view.close()


VARIANTS = [
    *((kind, QUICK.get(kind, {})) for kind in ON_GROWTH),
    ("responses", {"summary": True, "method": "lognormal"}),
    ("responses", {"show": "difference", "compare": [2, 3]}),
    ("responses", {"show": "difference", "order": 1}),
    ("responses", {"show": "asymmetry", "start": "ergodic_mean", "compare": [1, 3]}),
    ("responses", {"start": "steady_state", "compare": [("conditionally_linear", 1), 2]}),
    ("parts", {"variables": ["c", "k"]}),
    ("policy", {"truth": "global", "error_scale": "log"}),
    ("simulation", {"compare": [1, 2], "variables": ["c", "k"]}),
    ("kernels", {"kernel": "first"}),
    ("kernels", {"kernel": "risk"}),
    ("kernels", {"kernel": "third", "last_lag": 2, "lags": 8}),
    ("euler_errors", {"errors": "horizon", "periods": 5, "logs": ["c", "k"]}),
    ("euler_errors", {"errors": "summary", "periods": 5}),
    ("euler_errors", {"errors": "state"}),
    ("rule", {"form": "sgu", "variables": ["c", "a"]}),
    ("moments", {"compare": [1, 4]}),
]


@pytest.mark.parametrize(("kind", "options"), VARIANTS, ids=str)
def test_the_python_and_the_csv_give_the_numbers_shown(kind, options):
    view = getattr(dw.views, kind)(load("growth"), sliders=["gamma"], **options)
    view.set(gamma=3)
    result = run(view.python())["result"]
    pd.testing.assert_frame_equal(result, view.data)

    rows = list(csv.reader(io.StringIO(view.csv())))
    assert len(rows) > 1 and len({len(row) for row in rows}) == 1
    for figure in figures(view):
        for mark in marks(figure, bqplot.HeatMap):
            assert np.isin(mark.color, result.to_numpy()).all()
            assert np.isclose(np.array(rows[1:], dtype=float), mark.color[1, 0], atol=0).any()
        if marks(figure, bqplot.Lines) and kind not in ("roots", "accuracy"):
            saved = np.array(rows[1:], dtype=float).T
            shown = next(iter(lines(figure).values()))
            assert any(np.array_equal(shown, c[: len(shown)]) for c in result.to_numpy().T)
            assert any(np.allclose(shown, c[: len(shown)], rtol=1e-12, atol=0) for c in saved)


@cache
def brock_mirman():
    model = load("brock_mirman")
    return model, *(model.parameters[name] for name in ("alpha", "beta", "rho", "sigma"))


def test_responses_are_in_percent_and_follow_the_closed_form():
    model, alpha, _, rho, sigma = brock_mirman()
    view = dw.views.responses(model.in_logs("C", "K"), variables=["K"], size=2)
    j = np.arange(1, 41)
    expected = 100 * 2 * sigma * (rho**j - alpha**j) / (rho - alpha)
    (figure,) = figures(view)
    assert lines(figure)["order 3"] == pytest.approx(expected)
    assert [axis.label for axis in figure.axes] == ["quarters since the shock", "% deviation"]
    assert view.data is not None and "The curves coincide" in words(view)


def test_the_policy_error_is_against_the_exact_rule():
    model, alpha, beta, _, _ = brock_mirman()
    data = dw.views.policy(model, variable="K", width=50).data
    k, steady = data.index.to_numpy(), (alpha * beta) ** (1 / (1 - alpha))
    assert k[[0, -1]] == pytest.approx([0.5 * steady, 1.5 * steady])
    tangent = steady + alpha * (k - steady)
    assert data["order 1", "error"].to_numpy() == pytest.approx(tangent - alpha * beta * k**alpha)


def test_the_second_fixed_point_of_the_quadratic_rule_is_marked():
    model, alpha, beta, _, _ = brock_mirman()
    view = dw.views.fixed_points(model, order=2, compare=["order"])
    steady = (alpha * beta) ** (1 / (1 - alpha))
    (dots,) = marks(figures(view)[0], bqplot.Scatter)
    assert dots.x == pytest.approx([steady * (1 - 2 / alpha), steady], rel=1e-3)
    assert remarks(figures(view)[1]) == ["unstable", "stable"]


def test_a_response_from_the_deterministic_steady_state_drifts_to_the_stochastic_one():
    view = dw.views.responses(
        load("hansen"), order=2, start="steady_state", periods=800, compare=[2]
    )
    solution = load("hansen").solve(order=2)
    gap = solution.stochastic_steady_state["k"] - solution.steady_state["k"]
    assert view.data["order 2", "k"].iloc[-1] == pytest.approx(100 * gap, rel=1e-6)


def test_an_exploding_path_is_marked_and_does_not_wreck_the_chart():
    model = load("growth").calibrate(sigma=0.2)
    view = dw.views.simulation(model, order=2, variable="k", compare=())
    period = (
        model.solve(order=2).simulate(periods=500, seed=1, scheme="unpruned").attrs["exploded_at"]
    )
    (figure,) = figures(view)
    assert set(remarks(figure)) == {f"explodes at {period}", "▲"}
    low, high = limits(figure)[1]
    assert np.ptp(lines(figure)["pruned"]) > 0.6 * (high - low)
    assert np.isfinite(lines(figure)["unpruned"]).all()


def test_more_paths_explode_as_shocks_grow():
    view = dw.views.explosions(load("labour_volatility"), orders=[2], multiples=[5, 15], paths=20)
    assert view.data["order 2"].tolist() == [0, 100]


def test_the_distribution_marks_three_centres():
    view = dw.views.distribution(
        load("growth").calibrate(sigma=0.03), variable="k", order=2, compare=[1, 2]
    )
    solution = view.controls.model.solve(order=2)
    (mark,) = marks(figures(view)[0], bqplot.Lines)
    places = dict(zip(mark.labels, mark.x[:, 0]))
    steady = solution.steady_state["k"]
    assert places["deterministic steady state"] == 0
    assert places["stochastic steady state"] == pytest.approx(
        100 * (solution.stochastic_steady_state["k"] - steady)
    )
    assert places["ergodic mean"] == pytest.approx(100 * (solution.ergodic_mean["k"] - steady))
    density = view.data["order 2"]
    assert density.sum() * np.diff(density.index)[0] == pytest.approx(1, abs=0.01)


def test_a_cross_kernel_has_each_shock_on_the_axis_that_names_it():
    view = dw.views.kernels(load("recursive_volatility"), variable="a", shock="e_s", lags=6)
    (figure,) = figures(view)
    (heat,) = marks(figure, bqplot.HeatMap)
    assert [axis.label for axis in figure.axes] == [
        "lag of the growth shock, months",
        "lag of the volatility shock, months",
    ]
    # Growth is this period's e_a times a volatility that earlier values of e_s have set.
    assert (heat.color[1:, 0] > 1e-6).all()
    assert np.abs(heat.color[:, 1:]).max() < 1e-12 and abs(heat.color[0, 0]) < 1e-12


def test_premia_sweep_the_range_of_the_slider():
    view = dw.views.premia(
        load("long_run_risk"),
        sliders={"gamma": (2, 18)},
        order=2,
        points=3,
        compare=[2],
        centre="mean",
        quantities=["risk_free_rate", "log_excess_return"],
    )
    assert view.data.index.tolist() == [2, 10, 18]
    assert view.data.loc[10, "order 2"].tolist() == pytest.approx([2.58, 4.58], abs=0.005)


def test_roots_are_drawn_when_there_is_no_stable_solution():
    view = dw.views.roots(load("growth").calibrate(rho=1.2))
    (dots,) = marks(figures(view)[0], bqplot.Scatter)
    assert np.isclose(dots.x, 1.2).any()
    assert "Fails" in words(view) and "no stable solution" in words(view)


def test_a_method_that_does_not_apply_is_left_out_with_its_reason():
    view = dw.views.responses(load("growth"), compare=[1, "exact"])
    assert set(view.data.columns.get_level_values(0)) == {"order 1"}
    assert "Left out" in words(view)


def test_an_order_keeps_its_colour_in_every_view():
    def colour_of_order_2(view):
        (mark,) = marks(figures(view)[0], bqplot.Lines)
        return mark.colors[mark.labels.index("order 2")]

    model = load("growth")
    views = [
        dw.views.responses(model, compare=[2]),
        dw.views.euler_errors(model, compare=[3, 1, 2]),
        dw.views.curves(model, lambda _: pd.DataFrame({"mine": [0, 1], "order 2": [1, 0]})),
    ]
    assert len(set(map(colour_of_order_2, views))) == 1


def test_a_negative_variance_is_reported():
    view = dw.views.simulation(
        load("recursive_volatility").calibrate(phi=0.999), length=50, compare=()
    )
    assert "below zero in 12% of periods" in words(view)
    assert view.data["pruned"].notna().all(axis=None)
