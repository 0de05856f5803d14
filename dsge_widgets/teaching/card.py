"""The small form in the page that exercises and predictions share."""

import json
import os
from collections import Counter
from collections.abc import Iterable
from hashlib import sha256
from html import escape
from importlib.resources import files
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from ..widgets.controls.link import FOREIGN, under_voila
from ..widgets.lean_widgets import shared


def _static(name: str) -> str:
    return (files(__package__) / "static" / name).read_text(encoding="utf-8")


_NOT_SETTINGS = json.dumps(sorted(FOREIGN))
_SCRIPT = f"const NOT_SETTINGS = {_NOT_SETTINGS};\n{_static('veil.js')}{_static('card.js')}"
_STYLE = _static("card.css")
_made: Counter[str] = Counter()


class Card(anywidget.AnyWidget):
    """A form, written here as HTML with all text escaped, and brought to life by card.js.

    The same HTML is the card's `text/html` output, for pages with no kernel.
    """

    _esm = _SCRIPT
    _css = _STYLE
    _html = traitlets.Unicode().tag(sync=True)
    _notebook = traitlets.Unicode().tag(sync=True)

    def __init__(self, classes: str, fields: str, identity: object = None) -> None:
        """`identity` is whatever else tells this card from others, in the browser's storage."""
        key = sha256(f"{fields}{identity!r}".encode()).hexdigest()[:12]
        if under_voila():  # Elsewhere a twin is the same cell, run again.
            _made[key] += 1
            key += f"-{_made[key]}"
        super().__init__(
            layout=shared(widgets.Layout),
            _notebook=os.path.basename(os.environ.get("JPY_SESSION_NAME", "")),
            _html=(
                f'<form class="dw-card {classes} mathjax_ignore" data-key="{key}">{fields}'
                '<button type="reset" hidden>Clear</button>'
                '<p class="dw-reply" role="status"></p></form>'
            ),
        )

    def _repr_mimebundle_(self, **options: Any) -> Any:
        data, metadata = super()._repr_mimebundle_(**options) or ({}, {})
        return {**data, "text/plain": f"<{type(self).__name__}>", "text/html": self._html}, metadata


def static_assets() -> str:
    """HTML for the head of a page with no kernel, which makes the cards in it work.

    Predictions work in full. An exercise shows its question, and says that it cannot check.
    """
    start = 'document.querySelectorAll(".dw-card").forEach((form) => activate(form));'
    return f'<style>{_STYLE}</style><script type="module">{_SCRIPT}{start}</script>'


def text_box(after: str = "", before: str = "") -> str:
    return (
        f'<label class="dw-box"><b>Your answer</b> <span>{escape(before)}</span>'
        '<input type="text" name="reply" autocomplete="off" autocapitalize="off" '
        f'spellcheck="false"><span>{escape(after)}</span></label>'
    )


def radio_group(verb: str, question: str, labels: Iterable[tuple[object, str]]) -> str:
    """A radio button for each pair of a value and the HTML of its label."""
    buttons = "".join(
        f'<label><input type="radio" name="reply" value="{escape(str(value))}">{label}</label>'
        for value, label in labels
    )
    return f"<fieldset><legend><b>{verb}.</b> {escape(question)}</legend>{buttons}</fieldset>"
