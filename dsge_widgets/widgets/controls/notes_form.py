"""A small form for the notes that a view needs and the model's file lacks."""

from collections.abc import Callable, Iterable, Mapping
from html import escape

import ipywidgets as widgets

from ...pictures import markup
from ..lean_widgets import make, update

# A note's name in words, and an example.
_FIELDS = {
    "log_discount_factor": ("Log discount factor", "log(beta) - gamma*(c(+1) - c)"),
    "log_return": ("Log return on a risky asset", "r(+1)"),
    "log_inflation": ("Log inflation", "pi(+1)"),
    "utility": ("Utility", "v"),
}
_HELP = (
    "Or say it here, in the model's own names and as you would in an equation. A rate runs from "
    "this period to the next, so it has a lead."
)


class NotesForm:
    """`use` gives the model the notes, or returns why they cannot be used.

    `askers` names the topics that have asked for a note.
    """

    def __init__(self, use: Callable[[Mapping[str, str]], str]) -> None:
        self.askers: set[str] = set()
        self._use = use
        self._fields: dict[str, widgets.Text] = {}
        self._help = make(widgets.HTML, "dw-whole", value=markup.notes([_HELP]))
        self._button = make(widgets.Button, "dw-button dw-use-notes", description="Use these")
        self._button.on_click(lambda _: self._submit())
        self._answer = make(widgets.HTML, "dw-whole")
        self.widget = make(widgets.Box, "dw-notes-form")

    def ask_for(self, notes: Iterable[str], asker: str) -> None:
        self.askers.add(asker)
        for note in notes:
            if note not in self._fields:
                words, example = _FIELDS.get(note, (note, ""))
                self._fields[note] = field = make(
                    widgets.Text,
                    f"dw-control dw-note-{note}",
                    description=words,
                    placeholder=example and f"such as {example}",
                )
                field.on_msg(lambda *_: self._submit())  # It sends one only for the Enter key.
        parts = (self._help, *self._fields.values(), self._button, self._answer)
        update(self.widget, children=parts)

    def close(self) -> None:
        for widget in (*self.widget.children, self.widget):
            widget.close()

    def _submit(self) -> None:
        texts = {note: " ".join(f.value.split()).rstrip("; ") for note, f in self._fields.items()}
        notes = {note: text for note, text in texts.items() if text}
        if refusal := self._use(notes) if notes else "Fill in the form first.":
            self._answer.value = markup.problem(refusal)
            return
        lines = "\n".join(f"// dsge-widgets: {note} = {text}" for note, text in notes.items())
        advice = markup.notes(["To keep this, paste it anywhere in the file:"])
        self._answer.value = f'{advice}<pre class="dw-paste" tabindex="0">{escape(lines)}</pre>'
