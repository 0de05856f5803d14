"""A view as a figure, as a download, and as the image in a saved notebook."""

import os
import subprocess
import sys
from base64 import b64decode

import ipywidgets
import pytest
from support.views import ask, load

import dsge_widgets as dw
from dsge_widgets.widgets import still


@pytest.fixture
def view():
    return dw.views.responses(load("brock_mirman"), variables=["K"], sliders=["alpha"], periods=10)


def test_the_figure_has_the_truth_the_pin_and_the_settings(view):
    pinned = view.data["exact", "K"]
    view.pin()
    view.set(alpha=0.5)
    figure = view.figure()
    drawn = [line.get_ydata() for axes in figure.axes for line in axes.lines]
    for curve in (pinned, view.data["exact", "K"]):
        assert any(len(y) == 10 and y == pytest.approx(curve.to_numpy()) for y in drawn)
    texts = figure.findobj(lambda artist: hasattr(artist, "get_text"))
    assert any("α = 0.5" in text.get_text() for text in texts)


def test_downloads(view):
    for kind, start in {"pdf": b"%PDF", "svg": b"<?xml", "csv": b"\xef\xbb\xbf"}.items():
        file = ask(view, "export", kind)
        assert file["name"] == f"brock_mirman-responses.{kind}"
        assert b64decode(file["content"]).startswith(start)
    assert "refusal" in ask(dw.views.curves(load("growth"), lambda _: 1 / 0), "export", "pdf")


def test_an_output_has_the_widget_and_an_image_or_the_reason(view):
    bundle = view._repr_mimebundle_()
    assert still.WIDGET in bundle and b64decode(bundle["image/png"]).startswith(b"\x89PNG")
    failed = dw.views.editor("model; x = ; end;")._repr_mimebundle_()
    assert still.WIDGET in failed and "line 1" in failed["text/plain"]


def test_old_widget_libraries_get_advice_and_the_image(view, monkeypatch):
    shown = []
    monkeypatch.setattr(ipywidgets, "__version__", "7.7.1")
    monkeypatch.setattr(still, "outdated", still.outdated.__wrapped__)
    monkeypatch.setattr(still, "display", lambda bundle, **_: shown.append(bundle))
    view._ipython_display_()
    advice, image = shown
    assert "ipywidgets 7.7.1" in advice["text/plain"] and "pip install" in advice["text/plain"]
    assert "image/png" in image and still.WIDGET not in image


def test_a_live_page_does_not_import_matplotlib():
    script = (
        "import sys, dsge_widgets as dw; view = dw.explore('brock_mirman'); view.csv();"
        "assert len(view._repr_mimebundle_()) == 2 and 'matplotlib' not in sys.modules"
    )
    environment = {**os.environ, "VOILA_REQUEST_URL": "http://localhost/"}
    subprocess.run([sys.executable, "-c", script], check=True, env=environment)
