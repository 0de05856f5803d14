"""A file with no notes: its sliders, its warnings, and the form for its prices."""

import pytest
from support.small_models import DATA
from support.views import control, controls_shown, markup, run, with_class, words

import dsge_widgets as dw

FAULTS = DATA / "faults"
pytestmark = pytest.mark.filterwarnings("error::dsge_widgets.ModelWarning")


def test_guessed_sliders_move_the_charts_and_solve_from_end_to_end():
    view = dw.explore(FAULTS / "guessed_sliders.mod")
    assert controls_shown(view)[:3] == ["gross", "keep", "order"]
    usual = view.data["order 1", "value"].to_numpy()
    assert usual == pytest.approx([1.980392, 0.9901961, 0.495098, 0.247549])
    for key in ("gross", "keep"):
        slider = control(view, key)
        for value in {slider.min, slider.max, (slider.min + slider.max) / 2} - {slider.value}:
            slider.value = value
            assert view.data["order 1", "value"].to_numpy() != pytest.approx(usual)
        view.reset()
    assert 1 < control(view, "gross").min <= 1.01


def test_a_link_may_go_where_a_narrowed_slider_does_not(open_link):
    open_link("gross=0.5")
    view = dw.explore(FAULTS / "guessed_sliders.mod")
    assert control(view, "gross").value == 0.5 and "many stable solutions" in words(view)


def test_a_range_that_the_user_gave_is_kept():
    view = dw.explore(FAULTS / "guessed_sliders.mod", sliders={"gross": (0.5, 2)})
    assert control(view, "gross").min == 0.5


@pytest.mark.parametrize("kind", [dw.explore, dw.views.responses, dw.views.moments, dw.views.roots])
@pytest.mark.parametrize("file", ["unfixed_steady_state", "max_no_warning", "ssfile_other_root"])
def test_each_warning_is_on_the_page_once_and_none_is_raised(kind, file):
    view = kind(FAULTS / f"{file}.mod")
    for key in view.controls.main_parameters()[:1]:
        control(view, key).value = control(view, key).min
    assert view.error is None
    lines = view.controls.model.warnings
    assert lines and all(words(view).count(line.replace("`", "")) == 1 for line in lines)


def test_a_warning_comes_and_goes_with_the_settings():
    view = dw.views.roots("recursive_volatility", sliders=["gamma", "psi"])
    for gamma in (10, 50, 10):
        view.set(gamma=gamma, psi=0.2)
        assert ("dw-warning" in markup(view)) == (gamma == 50)


def submit(view, **notes):
    for note, text in notes.items():
        with_class(view, f"dw-note-{note}")[0].value = text
    with_class(view, "dw-use-notes")[0].click()


def test_the_form_gives_prices_and_the_notes_to_paste():
    file = DATA / "models" / "growth.mod"
    view = dw.explore(file, tab="premia", order=2)
    discount = "log(beta) - gamma*(c(+1) - c)"
    risky = "log(alpha*exp(a(+1) + (alpha - 1)*k) + 1 - delta)"
    submit(view, log_discount_factor=discount.replace("gamma", "gama"), log_return=risky)
    assert "Did you mean gamma" in words(view) and not view.controls.model.has_prices
    submit(view, log_discount_factor="<img src=x>")
    assert "<img" not in markup(view)

    submit(view, log_discount_factor=discount + ";")
    assert view.error is None
    notes = markup(view).partition('"dw-paste" tabindex="0">')[2].partition("</pre>")[0]
    pasted = dw.parse(f"{notes}\n{file.read_text(encoding='utf-8')}")
    expected = dw.load("growth").solve(order=2).asset_prices().to_numpy()[:2]
    for model in (pasted, view.controls.model):
        prices = model.annotate(periods_per_year=4).solve(order=2).asset_prices()
        assert prices.to_numpy()[:2] == pytest.approx(expected)
    view.set(tab="responses")
    assert "Risk premium" in words(view) and not with_class(view, "dw-notes-form")
    assert "prices" in run(view.python())
