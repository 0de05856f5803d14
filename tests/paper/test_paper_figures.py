"""The matplotlib figure shows what the picture holds, within its edges, as plain text."""

import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from support.views import heights, load, picture_of

import dsge_widgets as dw
from dsge_widgets import paper
from dsge_widgets.pictures.layout import FAINT, Limits, Pin
from dsge_widgets.pictures.picture import Curve, Equation, Heat, Panel, Picture, Tile
from dsge_widgets.pictures.topics import TOPICS

QUICK = {
    "accuracy": {"highest": 3},
    "distribution": {"draws": 500, "compare": [1, 2]},
    "explosions": {"paths": 5, "length": 50, "multiples": [1, 20]},
    "premia": {"points": 3, "compare": [1, 2]},
    "welfare": {"points": 3, "compare": [1, 2]},
}
SAMPLE = ("responses", "kernels", "moments", "rule", "roots")


def laid_out(picture, pinned=None):
    return Limits().lay_out(picture, pinned and Pin(pinned, {}, "γ = 2"))


def texts(figure):
    return [t for t in figure.findobj(Text) if t.get_visible() and t.get_text()]


def assert_nothing_is_cut_or_overprinted(figure):
    renderer = FigureCanvasAgg(figure).get_renderer()
    figure.draw(renderer)
    remarks = [text for axes in figure.axes for text in axes.texts]
    boxes = [
        (t.get_text(), t.get_window_extent(renderer)) for t in texts(figure) if t not in remarks
    ]
    for i, (text, box) in enumerate(boxes):
        assert figure.bbox.contains(*box.min) and figure.bbox.contains(*box.max), text
        for other, second in boxes[:i]:
            assert not box.padded(-1).overlaps(second.padded(-1)), (text, other)


@pytest.mark.parametrize(
    "kind",
    [pytest.param(t.name, marks=[pytest.mark.slow] * (t.name not in SAMPLE)) for t in TOPICS],
)
def test_the_figure_of_every_view_is_legible(kind):
    picture = picture_of(
        kind, load("recursive_utility" if kind == "welfare" else "growth"), **QUICK.get(kind, {})
    )
    figure = paper.figure(laid_out(picture), "A title", "γ = 1")
    assert_nothing_is_cut_or_overprinted(figure)
    assert not any("\\" in text.get_text() for text in texts(figure) if not text.get_parse_math())


def test_curves_pins_and_the_truth_are_drawn_as_computed():
    model = load("brock_mirman")
    picture, old = (picture_of("responses", m) for m in (model, model.calibrate(rho=0.5)))
    figure = paper.figure(laid_out(picture, old))
    for axes, panel, pinned in zip(figure.axes, picture.panels, old.panels, strict=True):
        drawn = {line.get_label(): line for line in axes.lines}
        assert (axes.get_title(), axes.get_ylabel()) == (panel.title, panel.y_label)
        for name in ("order 1", "order 3", "exact"):
            assert np.array_equal(drawn[name].get_ydata(), heights(panel)[name])
            assert np.array_equal(drawn[f"{name}, pinned"].get_ydata(), heights(pinned)[name])
            assert drawn[f"{name}, pinned"].get_alpha() == FAINT
    legend = [text.get_text() for text in figure.legends[0].get_texts()]
    assert legend == ["order 1", "order 3", "truth (exact solution)"]
    assert "Faint curves are pinned at γ = 2." in [text.get_text() for text in figure.texts]


def test_a_heat_map_has_its_index_running_up():
    values = pd.DataFrame([[1.0, 2, 3], [4, 5, 6]], index=[10, 20])
    figure = paper.figure(laid_out(Picture([Heat("", "across", "up", "%", values)])))
    (image,) = figure.axes[0].images
    assert np.array_equal(image.get_array(), values) and image.origin == "lower"
    assert list(image.get_extent()) == [-0.5, 2.5, 5, 25]


def test_a_users_text_is_never_read_as_maths_or_markup():
    text, x = r"_$\bad{$ --><script>", np.arange(3.0)
    picture = Picture(
        [Panel(text, text, text, [Curve(text, x, 0 * x, "total")], if_flat=text)],
        [text],
        [Tile(text, "$1$", text, text, text)],
        [Equation(r"\unknown{x}", text)],
        pd.DataFrame({text: [text]}, index=[text]),
    )
    layout = laid_out(picture)
    with matplotlib.rc_context({"text.usetex": True}):
        assert not any(t.get_parse_math() or t.get_usetex() for t in texts(paper.figure(layout)))
    svg = ElementTree.fromstring(paper.image(layout, "svg", text, text))
    assert not [element for element in svg.iter() if "script" in element.tag]


def test_files_are_whole_and_repeatable_and_leave_matplotlib_as_it_was():
    layout, before = laid_out(picture_of("yield_curve", load("growth"))), matplotlib.rcParams.copy()
    for kind, start in (("svg", b"<?xml"), ("pdf", b"%PDF"), ("png", b"\x89PNG")):
        data = paper.image(layout, kind)
        assert data.startswith(start) and data == paper.image(layout, kind)
        assert b"/Type3" not in data
    assert dict.__eq__(matplotlib.rcParams, before)
    with pytest.raises(dw.ModelError, match="`gif` is not a known image format"):
        paper.image(layout, "gif")


def test_a_long_table_says_where_it_is_cut():
    figure = paper.figure(laid_out(Picture(table=pd.DataFrame(np.ones((70, 2))))))
    assert "These are the first 60 of 70 rows." in [text.get_text() for text in figure.texts]


@pytest.mark.slow
def test_pyplot_is_not_imported():
    code = (
        "import sys; from dsge_widgets import paper; from dsge_widgets.pictures import layout;"
        "paper.image(layout.Layout(layout.Picture()), 'png');"
        "print('matplotlib.pyplot' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"
