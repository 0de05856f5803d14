"""The small form in the page that exercises and predictions share."""

from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets as widgets

from ..widgets.factory import shared

_FOLDER = files(__package__)


class Card(anywidget.AnyWidget):
    """All that it shows is set as text, never as HTML."""

    _esm = (_FOLDER / "card.js").read_text(encoding="utf-8")
    _css = (_FOLDER / "card.css").read_text(encoding="utf-8")

    def __init__(self, **traits: Any) -> None:
        super().__init__(layout=shared(widgets.Layout), **traits)
