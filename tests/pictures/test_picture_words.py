"""What a view says: names, ticks, equations and the reasons for a flat line."""

import numpy as np
import pytest
from support.views import load, picture_of

import dsge_widgets as dw
from dsge_widgets.pictures import markup
from dsge_widgets.pictures.axes import Axis, Span
from dsge_widgets.pictures.palette import STROKES, strokes_for
from dsge_widgets.pictures.picture import Equation
from dsge_widgets.pictures.wording import caption, heading, the_shock


def test_names_are_those_of_a_textbook():
    model = load("labour_volatility")
    assert caption(model, "rho_s") == "Volatility persistence ρₛ"
    assert caption(model, "sbar") == "Mean log volatility s̄"
    assert heading(model, "e_s") == "Volatility shock"
    assert the_shock(model, "e_s") == "the volatility shock"


def test_shocks_with_one_long_name_keep_their_own_names():
    model = dw.parse(
        "var x; varexo u (long_name='shock') v (long_name='shock'); model; x = u + v; end;"
    )
    assert [heading(model, name) for name in "uv"] == ["Shock (u)", "Shock (v)"]


def test_every_tick_has_a_label_of_its_own_that_reads_as_its_value():
    random, digits = np.random.default_rng(0), str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")
    for _ in range(500):
        low = random.normal() * 10 ** random.uniform(-9, 9)
        axis = Axis(Span(low, low + abs(low) * 10 ** random.uniform(-8, 1)), "")
        read = [float(text.replace("×10", "e").translate(digits)) for text in axis.tick_labels]
        assert read == axis.ticks and len(set(read)) == len(read) > 1


def test_each_order_has_a_look_of_its_own():
    strokes = [STROKES[key] for key in strokes_for(f"order {n}" for n in range(1, 9))]
    assert len({s.hue for s in strokes}) == len({s.dash for s in strokes}) == 8


def test_the_rule_keeps_the_term_in_risk_times_the_variance():
    picture = picture_of("rule", load("recursive_volatility"), variables=["c"])
    assert r"\hat{s}^2_{t-1}\,\sigma^{2}" in picture.equations[0].tex.replace("^{2}_", "^2_")
    assert {"s²(−1) · σ²", "(εᵃ)²"} <= set(picture.table.index)


def test_equations_have_names_and_expectations():
    named = {
        name: tex for tex, name in picture_of("equations", load("recursive_volatility")).equations
    }
    assert r"\mathbb{E}" in named["Euler equation"] and "exprel" not in named["Utility"]
    page = markup.maths([Equation("x", r"<b>\(y\)")])
    assert "<b>" not in page and page.count(r"\(") == 1


@pytest.mark.parametrize(
    ("gamma", "compare", "words"),
    [
        (2, [2], "No response at this order"),
        (1, [2], "No response"),
        (1, [3, "lognormal"], "No response"),
    ],
)
def test_a_flat_line_blames_the_order_only_if_a_higher_one_responds(gamma, compare, words):
    model = load("time_varying_risk").calibrate(gamma=gamma)
    picture = picture_of(
        "responses", model, shock="e_s", variables=["c"], compare=compare, summary=False
    )
    assert picture.panels[0].if_flat == words
    assert any("below order 3" in note for note in picture.notes) == (gamma == 2)
