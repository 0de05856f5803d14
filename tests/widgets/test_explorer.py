"""The explorer, on the default model and on users' own."""

import csv
import io
import re
from pathlib import Path

import ipywidgets
import numpy as np
import pytest
from support.views import (
    assert_draws_or_explains,
    control,
    controls_shown,
    figures,
    inside,
    lines,
    load,
    markup,
    remarks,
    run,
    with_class,
    words,
)

import dsge_widgets as dw
from dsge_widgets.pictures.topics import for_explorer

ROOT = Path(__file__).parents[2]
AS_WRITTEN = ROOT / "tests" / "data" / "as_written"
SLIDERS = (ipywidgets.FloatSlider, ipywidgets.IntSlider)
DEPENDENT = """var y; varexo e; parameters rho half size; rho = 0.8; half = rho/2; size = 3;
model; y = half*y(-1) + size*e; end; shocks; var e = 1; end;
stoch_simul(order=2, irf=7) y;"""


def drawn(view):
    """The numbers on show, without waiting for the truth."""
    assert view.error is None
    return view._live.calc.result


def unfolded(view):
    with_class(view, "dw-more")[0].value = True
    return view


def tab_names(view):
    return [name for _, name in with_class(view, "dw-tabs")[0].options]


def test_it_opens_on_responses_with_three_figures_in_words():
    view = dw.explore()
    assert controls_shown(view) == ["gamma", "psi", "phi", "order", "shock", "size", "group"]
    ranges = [(slider.min, slider.max) for slider in inside(view, SLIDERS)[:4]]
    assert ranges == [(1, 50), (0.2, 2), (0, 0.999), (1, 8)]
    assert len(figures(view)) == 4
    assert all({"order 1", "order 3"} <= set(lines(figure)) for figure in figures(view))
    names = run(view.python())
    text = re.sub(r"\s+", " ", words(view))
    assert f"Precautionary capital +{100 * names['precautionary_capital']:.3g} %" in text
    assert f"Risk-free rate {names['prices']['risk_free_rate']:.3g} % a year" in text
    assert re.search(r"Risk premium 1\.1\d basis points a year", text)


def test_precautionary_capital_is_a_percentage_only_if_the_unit_is_known():
    solution = load("growth").solve(order=2)
    gap = solution.stochastic_steady_state["k"] - solution.steady_state["k"]
    unlabelled = dw.load(ROOT / "tests" / "data" / "models" / "growth.mod")
    assert f"+{gap:.3g}  in the units of k" in words(dw.explore(unlabelled, order=2))
    for model in (load("growth"), load("growth").in_levels("k")):
        assert f"+{100 * gap:.3g}  %" in words(dw.explore(model, order=2))


def test_what_the_explorers_page_says_to_try():
    view = dw.explore()
    view.set(order=2)
    assert all(remarks(figure) == ["No response at this order"] for figure in figures(view))

    impacts, tiles = [], []
    for phi in (0, 0.999):
        view.set(order=3, phi=phi)
        impacts.append(view.data["order 3", "c"][0])
        tiles.append(view._live.display.layout.picture.tiles)
    assert 0 > impacts[0] > impacts[1] and view.data["global", "c"][0] < 0
    assert len({tuple(tile.value for tile in three) for three in tiles}) == 1
    lesson = (ROOT / "lessons" / "09_explorer.ipynb").read_text(encoding="utf-8")
    for figure, three in (("5.55%", tiles[0]), ("7.77%", tiles[1])):
        assert figure in lesson and figure in three[0].truth

    view.reset()
    view.set(order=1, shock="e_a")
    before = drawn(view)["order 1"]
    assert before["k"][0] < 0
    view.set(gamma=20)
    assert np.allclose(drawn(view)["order 1"], before, atol=1e-10)

    view.reset()
    view.set(tab="premia")
    assert 0 < drawn(view).loc[50, ("order 3", "risk_premium")] < 0.1


def test_sliders_land_on_the_limits_of_epstein_zin_utility():
    view = dw.explore()
    for key in ("gamma", "psi"):
        slider = control(view, key)
        slider.value = slider.min + round((1 - slider.min) / slider.step) * slider.step
    assert [view.controls.values[key] for key in ("gamma", "psi")] == [1, 1]
    assert view.error is None and np.isfinite(view.data.to_numpy()).all()


def sweep(view, sliders):
    before = drawn(view)
    for slider in sliders:
        start = slider.value
        for end in (slider.min, slider.max):
            slider.value = end
            assert_draws_or_explains(view)
        slider.value = start
    assert view.error is None
    np.testing.assert_allclose(
        drawn(view).select_dtypes(float), before.select_dtypes(float), 1e-6, 1e-9
    )


@pytest.mark.parametrize("name", dw.builtin_models())
def test_both_ends_of_every_slider_draw_or_explain_and_recover(name):
    view = unfolded(dw.explore(load(name)))
    sweep(view, inside(view, SLIDERS))


@pytest.mark.parametrize("tab", [topic.name for topic in for_explorer()[1:]])
def test_both_ends_of_the_sliders_of_every_tab(tab):
    model = load("recursive_volatility" if tab == "welfare" else "growth")
    view = dw.explore(model, tab=tab, sliders=["gamma"])
    sweep(view, inside(view, SLIDERS))


@pytest.mark.filterwarnings("ignore::dsge_widgets.ModelWarning")
@pytest.mark.parametrize("file", ["linear_unit_root.mod", "windows_course.mod"])
def test_every_tab_of_a_users_file(file):
    model = dw.load(AS_WRITTEN / file)
    view = dw.explore(model)
    assert view.controls.values["order"] == model.default_order
    assert len(view.data) == (model.default_horizon or 40)
    assert len(figures(view)) == len(model.main_variables or model.variables)
    for line in (*model.warnings, *model.passed_over):
        assert line.replace("`", "") in words(view)
    for tab in tab_names(view):
        view.set(tab=tab, truth="highest")
        assert_draws_or_explains(view)


@pytest.mark.parametrize(
    "text", ["var y; model; y = 1; end;", "var y; varexo e; model; y = e; end;"]
)
def test_every_tab_of_a_model_with_next_to_nothing(text):
    view = unfolded(dw.explore(dw.parse(text)))
    for tab in tab_names(view):
        view.set(tab=tab)
        assert_draws_or_explains(view)


def test_a_slider_past_determinacy_explains_and_recovers():
    view = unfolded(dw.explore(AS_WRITTEN / "linear_unit_root.mod"))
    view.set(phi_pi=0.5)
    assert "indeterminacy" in words(view)
    view.reset()
    assert view.error is None and "indeterminacy" not in words(view)


def test_a_dependent_parameter_follows_until_it_is_moved():
    view = dw.explore(dw.parse(DEPENDENT))
    control(view, "rho").value = 0.6
    assert control(view, "half").value == pytest.approx(0.3)
    control(view, "half").value = 0.4
    control(view, "rho").value = 0.2
    control(view, "parameter-size").value = 2
    assert view.data["order 2", "y"].tolist() == pytest.approx(2 * 0.4 ** np.arange(7))
    assert run(view.python())["result"].equals(view.data)


def test_a_range_can_be_edited():
    view = unfolded(dw.explore(dw.parse(DEPENDENT)))
    low, high = (with_class(view, name)[0] for name in ("dw-low", "dw-high"))
    high.value = 0.5
    assert (control(view, "rho").max, view.controls.model.parameters["rho"]) == (0.5, 0.5)
    low.value = 3
    assert "the lower first" in words(view) and control(view, "rho").min == 0
    view.reset()
    assert (control(view, "rho").max, control(view, "rho").value, high.value) == (0.99, 0.8, 0.99)


@pytest.mark.filterwarnings("ignore::dsge_widgets.ModelWarning")
def test_the_order_slider_stops_where_the_model_is_too_slow():
    model = dw.load(AS_WRITTEN / "countries.mod")
    view = dw.explore(model, order=1)
    assert control(view, "order").max == model.max_live_order < 5
    assert f"Stops at order {model.max_live_order}" in words(view)


def test_every_variable_of_a_large_model_can_be_seen():
    names = [f"y{i}" for i in range(20)]
    equations = "".join(f"{name} = {i}*e;" for i, name in enumerate(names))
    text = f"var {' '.join(names)}; varexo e; model; {equations} end; shocks; var e = 1; end;"
    view = dw.explore(dw.parse(text), variables=["y7"])
    menu = control(view, "group")
    impacts = []
    for _, group in menu.options:
        menu.value = group
        impacts += [lines(figure)["order 1"][0] for figure in figures(view)]
    assert impacts[0] == 7 and sorted(impacts) == list(range(20))


def test_labels_stay_text():
    label = r"=1+1 <img src=x> $\href{u}{v}$"
    view = dw.explore(
        dw.parse(
            f"var y (long_name='{label}', unit='<blink>'); varexo e (long_name='{label}');"
            f"parameters rho (long_name='{label}'); rho = 0.5;"
            "model; y = rho*y(-1) + e; end; shocks; var e = 1; end;"
        )
    )
    view.pin()
    assert not {"$", "\\"} & set(control(view, "rho").description)
    assert not control(view, "rho").description_allow_html
    for tab in tab_names(view):
        view.set(tab=tab, truth="highest")
        assert "<img" not in markup(view) and "<blink" not in markup(view)
        assert all("href" not in maths.value for maths in inside(view, ipywidgets.HTMLMath))
        if view.error is None:
            cells = [cell for row in csv.reader(io.StringIO(view.csv())) for cell in row]
            assert not any(cell.startswith("=") for cell in cells)


def test_the_examples_in_the_manual_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pages = (ROOT / "docs" / f"{page}.md" for page in ("explorer", "views"))
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    before = set(ipywidgets.widgets.widget._instances)
    run("\n".join(re.findall(r"```python\n(.*?)```", text, re.S)))
    made = [w for key, w in ipywidgets.widgets.widget._instances.items() if key not in before]
    views = [widget for widget in made if isinstance(widget, dw.views.View)]
    assert len(views) >= 6 and not any(view.error for view in views)


@pytest.mark.parametrize("tab", ["responses", "premia"])
def test_a_discount_factor_that_misprices_risk_is_warned_of_on_the_page(tab):
    model = dw.load("long_run_risk").annotate(log_discount_factor="log(beta) - dc(+1)/psi")
    view = dw.explore(model, tab=tab)
    assert view.error is None
    assert any("to first order only" in line for line in view._live.warnings)
