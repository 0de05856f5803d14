"""Sliders, sharing, drags, pins and figures of one's own."""

import gc
import math
import random
import weakref

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from support.views import (
    ask,
    control,
    controls_shown,
    figures,
    limits,
    lines,
    load,
    markup,
    remarks,
    run,
    toolbar,
    with_class,
    words,
)

import dsge_widgets as dw
from dsge_widgets.pictures import axes
from dsge_widgets.pictures.model_defaults import guess_range

Slider, Choice = dw.views.Slider, dw.views.Choice


def power(model, height=1.0):
    return pd.DataFrame({"line": height * model.parameters["gamma"] * np.arange(5)})


def test_sliders_can_be_chosen_and_shaped():
    sliders = {"gamma": (2, 8), "size": (-3, 3, 1), "order": [1, 3], "shock": None}
    view = dw.views.responses(load("growth"), sliders=sliders, size=2, periods=12)
    assert controls_shown(view) == ["gamma", "size", "order"]
    gamma = control(view, "gamma")
    assert (gamma.min, gamma.max, gamma.value) == (2, 8, 5)
    assert view.data.shape[0] == 12
    expected = 100 * load("growth").solve(order=3).irf("e_a", 12, 2)["c"]
    assert view.data["order 3", "c"].to_numpy() == pytest.approx(expected)


def test_a_control_that_could_change_nothing_is_not_shown():
    assert "order" not in controls_shown(dw.views.responses(load("growth"), compare=[1, 2]))
    view = dw.views.kernels(load("growth"), lags=5)
    assert "last_lag" not in controls_shown(view)
    view.set(kernel="third")
    assert "last_lag" in controls_shown(view)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sliders": ["gama"]}, "Did you mean `gamma`"),
        ({"sliders": ["kernel"]}, "no use for a control `kernel`"),
        ({"sliders": {"gamma": (5, 1)}}, "`gamma`: A slider needs two finite ends"),
        ({"sliders": {"gamma": 5}}, "`gamma` needs a range"),
        ({"sliders": {"shock": (0, 1)}}, "`shock` needs a list of options"),
        ({"varibles": ["c"]}, "Did you mean `variables`"),
        ({"gamma": 2}, "model.calibrate"),
        ({"shock": "e_x"}, "`shock` must be one of `e_a`"),
        ({"order": 2.5}, "`order` must be a whole number"),
        ({"size": math.nan}, "`size` must be a finite number"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(dw.ModelError, match=message):
        dw.views.responses(load("growth"), **options)


def test_a_bad_value_moves_nothing():
    view = dw.views.responses(load("growth"), sliders={"gamma": (1, 9), "order": None})
    with pytest.raises(dw.ModelError, match="`gamma` must be a number from 1 to 9"):
        view.set(order=2, gamma=10)
    assert view.controls.values == {"gamma": 5, "order": 3}


def test_shared_controls_move_every_view_and_stand_beside_each():
    controls = dw.views.Controls(load("recursive_volatility"), ["gamma", "order"], order=2)
    first = dw.views.responses(controls, shock="e_a")
    second = dw.views.responses(first, shock="e_s", order=3)
    assert control(first, "gamma") is control(second, "gamma")
    assert controls_shown(second) == ["gamma"]
    control(second, "gamma").value = 20
    model = load("recursive_volatility").calibrate(gamma=20)
    assert controls.model.parameters["gamma"] == 20
    for view, order, shock in ((first, 2, "e_a"), (second, 3, "e_s")):
        expected = 100 * model.solve(order=order).irf(shock)["c"]
        assert lines(figures(view)[0])[f"order {order}"] == pytest.approx(expected)


def test_axes_hold_still_in_a_drag_and_fit_on_release():
    view = dw.views.curves(load("growth"), power, sliders={"gamma": (0.1, 1e150)})
    (figure,) = figures(view)
    before = limits(figure)
    ask(view, "hold", True)
    for gamma in (0.1, 9, 1e149):
        view.set(gamma=gamma)
        assert limits(figure) == before
    assert "▲" in remarks(figure)
    assert lines(figure)["line"].max() < 1e4
    assert ask(view, "readings", 0)["curves"][0]["y"][-1] == 4e149
    view.set(gamma=50)
    ask(view, "hold", False)
    assert 200 < limits(figure)[1][1] < 300 and not remarks(figure)
    after = limits(figure)
    view.set(gamma=40)
    assert limits(figure) == after


def test_slow_work_waits_for_the_release_and_shows_that_it_is_busy():
    statuses = []

    def watched(model):
        statuses.append(bar.status if statuses else "")
        return power(model)

    view = dw.views.curves(load("growth"), watched, sliders=["gamma"], slow=True)
    bar = toolbar(view)
    ask(view, "hold", True)
    view.set(gamma=6)
    view.set(gamma=7)
    assert (len(statuses), bar.status) == (1, "waiting")
    ask(view, "hold", False)
    assert (statuses[1:], bar.status) == (["busy"], "")
    assert lines(figures(view)[0])["line"][1] == 7


def test_a_view_out_of_sight_waits():
    view = dw.views.curves(load("growth"), power, sliders=["gamma"])
    toolbar(view).in_sight = False
    view.set(gamma=7)
    assert lines(figures(view)[0])["line"][1] == 5
    toolbar(view).in_sight = True
    assert lines(figures(view)[0])["line"][1] == 7


def test_under_voila_only_the_first_chart_is_drawn_ahead(open_link):
    open_link("", voila=True)
    views = [dw.views.moments(load("growth"))] + [dw.views.roots(load("growth")) for _ in "ab"]
    assert [len(figures(view)) for view in views] == [0, 2, 0]
    ask(views[2], "catch up")
    assert len(figures(views[2])) == 2


def test_pin_keeps_the_old_curves_and_reset_drops_them():
    view = dw.views.curves(load("growth"), power, sliders=["gamma", "alpha"])
    (mark,) = figures(view)[0].marks
    view.pin()
    view.set(gamma=7)
    assert mark.y[:, 1].tolist() == [5, 7] and mark.opacities[0] < mark.opacities[1]
    assert "pinned at γ = 5" in words(view) and "α" not in words(view)
    view.reset()
    assert mark.y.tolist() == [0, 5, 10, 15, 20] and control(view, "gamma").value == 5


def test_a_pinned_map_or_table_stays_beside_the_new_one():
    heat, table = dw.views.kernels(load("growth"), lags=5), dw.views.moments(load("growth"))
    for view in (heat, table):
        view.pin()
        view.set(gamma=2)
    new, old = (figure.marks[0].color for figure in figures(heat))
    assert not np.allclose(new, old)
    assert markup(table).count("<table") == 2


def test_new_draw_changes_the_shocks():
    view = dw.views.simulation(load("growth"), length=50)
    before = view.data
    control(view, "seed").click()
    assert not np.allclose(view.data, before)
    view.reset()
    pd.testing.assert_frame_equal(view.data, before)


def test_rounding_noise_is_drawn_flat_with_a_note():
    noise = pd.Series([1e-18, -2e-18, 0], name="noise")
    view = dw.views.curves(load("growth"), lambda _: noise, if_flat="Nothing here")
    assert limits(figures(view)[0])[1] == (-1, 1)
    assert remarks(figures(view)[0]) == ["Nothing here"]


def test_any_failure_is_shown_over_the_old_curves_and_moving_back_recovers():
    view = dw.views.curves(
        load("growth"), lambda m: power(m) * (1 / (m.parameters["gamma"] - 2)), sliders=["gamma"]
    )
    view.set(gamma=2)
    assert "ZeroDivisionError" in words(view) and with_class(view, "dw-failed") and figures(view)
    with pytest.raises(ZeroDivisionError):
        view.csv()
    view.set(gamma=3)
    assert view.error is None and not with_class(view, "dw-failed")


STRETCH = {"by": 3}


def test_the_python_of_ones_own_figure_runs():
    shift = np.array([1.0, 2.0])

    def mine(model, order, height, side="up", unused=7):
        gain = math.sqrt(height) * STRETCH["by"] * (1 if side == "up" else -1)
        return model.solve(order=order).irf("e_a", 2)[["c"]] * gain + shift[:, None]

    sliders = {"height": Slider(1, 9, value=4), "side": Choice(["up", "down"]), "gamma": None}
    view = dw.views.curves(load("growth"), mine, sliders=sliders, order=2)
    view.set(side="down", gamma=2)
    expected = -6 * load("growth").calibrate(gamma=2).solve(order=2).irf("e_a", 2)["c"] + shift
    assert run(view.python())["result"]["c"].to_numpy() == pytest.approx(expected)

    view = dw.views.curves(load("growth"), lambda model: model.steady_state, kind="table")
    assert run(view.python())["result"].equals(load("growth").steady_state)


def test_closing_a_view_releases_its_widgets():
    def use_and_close():
        view = dw.explore(load("growth"))
        with_class(view, "dw-more")[0].value = True
        view.set(tab="kernels", lags=5)
        view.close()
        return len(ipywidgets.widgets.widget._instances)

    assert use_and_close() == use_and_close()


def test_a_move_frees_the_last_model_without_the_garbage_collector():
    view = dw.explore(load("growth"))
    view.set(gamma=2)
    last = weakref.ref(view.controls.model)
    gc.disable()
    try:
        view.set(gamma=3)
        assert last() is None
    finally:
        gc.enable()


def test_axes_are_round_and_hold_the_data():
    draw = random.Random(1)
    for _ in range(500):
        width = 10 ** draw.uniform(-10, 12)
        low = width * draw.choice([0, -1, draw.uniform(-3, 3), draw.uniform(-1e4, 1e4)])
        span = axes.around(axes.extent(np.array([low, low + width])), room=draw.random())
        assert span.low <= low and low + width <= span.high and span.width < 2.4 * width
        ticks = axes.ticks(span)
        assert 2 <= len(ticks) <= 8
        assert f"{ticks[1] - ticks[0]:.3e}"[:5] in ("1.000", "2.000", "5.000")


def test_a_guessed_range_holds_the_value_and_keeps_its_sign():
    draw = random.Random(2)
    for _ in range(500):
        value = draw.choice([1, -1]) * draw.choice([draw.random(), 10 ** draw.uniform(-9, 6)])
        low, high = guess_range(draw.choice(["beta", "rho_z", "x"]), value)
        assert low <= value <= high and low < high and low * value >= 0 and high * value >= 0
    assert guess_range("beta", 0.99) == (0.95, 0.999)
    assert guess_range("rho", 0.5) == (0, 0.99)
