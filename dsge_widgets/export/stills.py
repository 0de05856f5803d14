"""Runs in a lesson's kernel, where it makes each view show itself as an SVG image."""

from html import escape

import ipywidgets as widgets
from IPython import get_ipython
from IPython.display import display

from ..errors import ModelError
from ..pictures import markup
from ..teaching.card import Card
from ..widgets.editor import Editor
from ..widgets.view import View


def install() -> None:
    shell = get_ipython()
    assert shell is not None and shell.display_formatter is not None
    shell.display_formatter.ipython_display_formatter.for_type(widgets.Widget, _show)


def _show(widget: widgets.Widget) -> None:
    if isinstance(widget, View):
        _show_view(widget)
    elif isinstance(widget, Card):
        display({"text/html": widget._html}, raw=True)
    elif isinstance(widget, Editor):
        display({"text/html": f"<pre>{escape(widget.text)}</pre>"}, raw=True)
        if widget.explorer:
            _show_view(widget.explorer)
    elif isinstance(widget, widgets.Box):
        for child in widget.children:
            _show(child)
    else:
        display({"text/markdown": "*The live page has a widget here.*"}, raw=True)


def _show_view(view: View) -> None:
    try:
        layout, title, caption = view._for_paper()
        words = " ".join(filter(None, [title and f"{title}.", *layout.picture.notes, caption]))
        display({"image/svg+xml": view._image("svg").decode(), "text/plain": words}, raw=True)
    except ModelError as error:
        display({"text/html": markup.problem(str(error))}, raw=True)
