"""The truth beside the approximations: its values, putting it off, and doing without it."""

import numpy as np
import pandas as pd
import pytest
from support.views import calculate, heights, load, picture_of, run

import dsge_widgets as dw
from dsge_widgets.errors import MethodError, NoSolutionError
from dsge_widgets.pictures.layout import Limits

QUICK = {
    "responses": {},
    "premia": {"points": 2},
    "conditional_prices": {"length": 50},
    "yield_curve": {"years": 1},
    "moments": {},
    "distribution": {"draws": 500},
    "simulation": {"length": 50},
    "policy": {},
}
MANY_STATES = """
@#for i in 1:12
var x@{i}; varexo e@{i};
@#endfor
var k; parameters a; a = 0.5;
model;
@#for i in 1:12
x@{i} = a*x@{i}(-1) + e@{i};
@#endfor
k = 0.5*k(-1) + exp(x1(+1) + x2(+1)) - 1;
end;
shocks; var e1; stderr 0.1; end;
"""


def forbid_the_truth(monkeypatch, error):
    solve = dw.Model.solve

    def approximate(model, order=None, method="perturbation"):
        if method in ("global", "exact"):
            raise error
        return solve(model, order, method)

    monkeypatch.setattr(dw.Model, "solve", approximate)


@pytest.mark.parametrize("kind", QUICK)
def test_the_truth_is_drawn_by_default_and_can_be_put_off_without_moving_anything(
    kind, monkeypatch
):
    model, limits = load("growth"), Limits()
    whole, calc = calculate(kind, model, **QUICK[kind])
    labels = calc.result.index if kind == "moments" else calc.result.columns
    assert "global" in labels.get_level_values(-1 if kind == "moments" else 0)
    assert not whole.awaited
    before = limits.lay_out(whole)

    forbid_the_truth(monkeypatch, AssertionError("The truth was not put off."))
    memory = calc.memory if kind == "policy" else {}
    partial = picture_of(kind, model, defer=True, memory=memory, **QUICK[kind])
    after = limits.lay_out(partial)
    assert "global" in partial.awaited
    assert not any("global" in heights(panel) for panel in partial.panels)
    assert [key.label for key in after.legend] == [key.label for key in before.legend]
    assert [(p.x.span, p.y.span) for p in after.plots] == [
        (p.x.span, p.y.span) for p in before.plots
    ]
    assert [bool(tile.truth) for tile in partial.tiles] == [bool(t.truth) for t in whole.tiles]
    assert np.shape(partial.table) == np.shape(whole.table)


@pytest.mark.parametrize("kind", QUICK)
def test_a_truth_that_fails_leaves_the_approximations_and_one_note(kind, monkeypatch):
    forbid_the_truth(monkeypatch, MethodError("The grid is too coarse. Pass `width`."))
    picture = picture_of(kind, load("growth"), **QUICK[kind])
    assert picture.table is not None or picture.panels[0].curves
    assert [note for note in picture.notes if "too coarse" in note] == [
        "The truth is left out here. The grid is too coarse."
    ]


def test_a_method_that_fails_along_a_sweep_is_left_out_with_its_reason(monkeypatch):
    forbid_the_truth(monkeypatch, MethodError("The grid is too coarse."))
    picture = picture_of("premia", load("growth"), compare=[2, "global"], points=2)
    assert list(heights(picture.panels[0])) == ["order 2"]
    assert "Left out: The grid is too coarse." in picture.notes


def test_the_true_response_is_the_closed_form():
    model = load("brock_mirman")
    alpha, rho, sigma = (model.parameters[name] for name in ("alpha", "rho", "sigma"))
    j = np.arange(1, 41)
    expected = model.steady_state["K"] * np.expm1(8 * sigma * (rho**j - alpha**j) / (rho - alpha))
    (panel,) = picture_of("responses", model, variables=["K"], size=8).panels
    assert heights(panel)["exact"] == pytest.approx(expected)


def test_a_figure_far_from_the_truth_is_called_unreliable():
    model = load("recursive_volatility")
    near = picture_of("responses", model).tiles[0]
    assert (near.value, near.truth, near.unreliable) == ("+5.54", "True value: +5.69%", False)
    far = picture_of("responses", model.calibrate(gamma=30, phi=0.999)).tiles[0]
    assert (far.value, far.truth, far.unreliable) == ("+17.4", "Unreliable. Truly +36.8%", True)


def test_a_rate_that_is_right_to_the_digits_shown_is_not_set_beside_itself():
    rate = picture_of("responses", load("labour_volatility")).tiles[1]
    assert rate.truth == "Unreliable only in its small part due to risk"


def test_with_no_truth_in_reach_the_page_says_so_once_and_names_the_order_that_stands_in():
    picture = picture_of("responses", dw.parse(MANY_STATES), order=1, variables=["k"])
    assert sum("out of reach" in note for note in picture.notes) == 1
    assert picture.tiles[0].truth.startswith("Unreliable. Order ")
    assert picture.tiles[0].truth.endswith("gives +0.01")  # 2 (exp(0.1²/2) - 1)


@pytest.fixture
def unsolvable():
    model = load("recursive_volatility").calibrate(gamma=50, psi=0.5)
    assert model.no_solution
    return model


@pytest.mark.parametrize("kind", ["responses", "moments", "yield_curve", "rule", "accuracy"])
def test_where_there_is_no_solution_the_reason_takes_the_place_of_the_figures(unsolvable, kind):
    with pytest.raises(NoSolutionError, match="utility"):
        picture_of(kind, unsolvable)


def test_the_equations_need_no_solution(unsolvable):
    assert picture_of("equations", unsolvable).equations


def test_a_curve_against_a_parameter_ends_where_the_solution_does(unsolvable):
    picture, calc = calculate("premia", unsolvable, over="gamma", compare=[2], points=5)
    exists = [not unsolvable.calibrate(gamma=gamma).no_solution for gamma in calc.result.index]
    assert calc.result.notna().all(axis=1).tolist() == exists and 0 < sum(exists) < 5
    (end,) = (line.x for line in picture.panels[0].uprights if line.name == "the solution ends")
    assert unsolvable.calibrate(gamma=end).no_solution
    assert not unsolvable.calibrate(gamma=end - 0.1).no_solution


@pytest.mark.filterwarnings("ignore::dsge_widgets.ModelWarning")
def test_so_does_a_users_own_curve_if_its_index_names_the_parameter(unsolvable):
    def saving(model):
        gammas = pd.Index([1.5, 50], name="gamma")
        rests = [model.calibrate(gamma=g).solve(2).stochastic_steady_state["k"] for g in gammas]
        return pd.Series(rests, gammas, name="order 2")

    view = dw.views.curves(unsolvable, saving)
    assert view.data.isna().tolist() == [False, True]
    pd.testing.assert_series_equal(run(view.python())["result"], view.data)
    unnamed = dw.views.curves(unsolvable, lambda model: saving(model).rename_axis(None))
    assert isinstance(unnamed.error, NoSolutionError)


def test_a_swept_truth_is_kept_only_while_it_is_still_true():
    model, memory = load("growth"), {}
    shared = {"memory": memory, "over": "gamma", "points": 2, "ends": (1, 3)}
    first = picture_of("premia", model, **shared)
    moved = picture_of("premia", model.calibrate(gamma=2), defer=True, order=2, **shared)
    assert not moved.awaited
    assert np.array_equal(heights(moved.panels[1])["global"], heights(first.panels[1])["global"])
    assert picture_of("premia", model.calibrate(rho=0.5), defer=True, **shared).awaited
    assert picture_of("premia", model, defer=True, **shared | {"ends": (1, 4)}).awaited


def test_the_error_falls_with_the_order_as_the_closed_form_says():
    model = load("brock_mirman").calibrate(sigma=0.2, rho=0)
    picture, calc = calculate("accuracy", model, quantity="K", highest=4)
    # With no persistence the impact is the peak: exp(σ) - 1 against its Taylor polynomial.
    taylor = np.cumsum([0.2, 0.2**2 / 2, 0.2**3 / 6, 0.2**4 / 24])
    expected = np.log10(1 - taylor / np.expm1(0.2))
    assert heights(picture.panels[1])["error in the responses"] == pytest.approx(expected)
    assert calc.result["against"].tolist() == ["exact"] * 4
    assert np.isnan(heights(picture.panels[1])["error in the effect of risk"]).all()
