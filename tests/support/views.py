"""Reads a view's widgets as the page would show them."""

import html
import re
from dataclasses import replace
from functools import cache

import bqplot
import ipywidgets
import numpy as np

import dsge_widgets as dw
from dsge_widgets.pictures.calculation import Calculation
from dsge_widgets.pictures.model_defaults import standard_settings
from dsge_widgets.pictures.topics import TOPICS, own_settings

load = cache(dw.load)
VIEWS = [name for name in dw.views.__all__ if name.islower() and name not in ("curves", "editor")]


def calculate(kind, model, *, defer=False, memory=None, ends=None, **given):
    """A view's picture and calculation with no widgets. `given` are options and settings."""
    topic = next(topic for topic in TOPICS if topic.name == kind)
    topic = replace(topic, **{key: given.pop(key) for key in vars(topic) if key in given})
    settings = standard_settings(model) | own_settings(model)
    values = {key: settings[key].value for key in topic.reads()} | given
    calc = Calculation(
        model, values, lambda name: ends or model.label(name).range, defer=defer, memory=memory
    )
    return topic.picture(calc), calc


def picture_of(kind, model, **given):
    return calculate(kind, model, **given)[0]


def heights(panel):
    return {curve.name: curve.y for curve in panel.curves}


def inside(widget, kind):
    """The widgets of this kind in a view, in the order of the page."""
    found = [widget] if isinstance(widget, kind) else []
    return found + [w for child in getattr(widget, "children", ()) for w in inside(child, kind)]


def with_class(view, name):
    return [w for w in inside(view, ipywidgets.DOMWidget) if name in w._dom_classes]


def control(view, key):
    (widget,) = with_class(view, f"dw-set-{key}")
    return widget


def controls_shown(view):
    widgets = with_class(view, "dw-control")
    return [name[7:] for w in widgets for name in w._dom_classes if name.startswith("dw-set-")]


def figures(view):
    return inside(view, bqplot.Figure)


def marks(figure, kind):
    return [mark for mark in figure.marks if type(mark) is kind]


def lines(figure):
    """The heights of each line by name. Of two with one name, the pinned one is left out."""
    (mark,) = marks(figure, bqplot.Lines)
    return dict(zip(mark.labels, np.atleast_2d(mark.y)))


def remarks(figure):
    return [str(text) for mark in marks(figure, bqplot.Label) for text in np.atleast_1d(mark.text)]


def limits(figure):
    return [(axis.scale.min, axis.scale.max) for axis in figure.axes]


def markup(view):
    return "\n".join(w.value for w in inside(view, (ipywidgets.HTML, ipywidgets.HTMLMath)))


def words(view):
    return html.unescape(re.sub(r"</?code>", "", re.sub(r"<(?!/?code)[^>]*>", " ", markup(view))))


def toolbar(view):
    return with_class(view, "dw-toolbar")[0]


def ask(view, request, detail=None):
    """Send what the page's script would, and return the reply."""
    replies, bar = [], toolbar(view)
    bar.send = replies.append
    bar._handle_custom_msg({"id": "1", "ask": request, "detail": detail}, [])
    return replies[0]["result"]


def run(script):
    """The variables that a view's Python leaves."""
    names = {}
    exec(script, names)
    return names


def assert_draws_or_explains(view):
    if view.error is not None:
        assert isinstance(view.error, dw.ModelError), repr(view.error)
        assert view.error.message.partition("\n")[0].replace("`", "") in words(view)
        return
    assert "dw-problem" not in markup(view)
    assert figures(view) or "<table" in markup(view)
    for figure in figures(view):
        assert figure.marks
        for axis in figure.axes:
            assert axis.label
            assert -np.inf < axis.scale.min < axis.scale.max < np.inf
            assert len(axis.tick_values) >= 2
        for mark in marks(figure, bqplot.Lines):
            assert not np.isinf(mark.y).any() and not np.isnan(mark.y).all()
