"""An editor for a .mod file, above the explorer for the model in it."""

import re
from base64 import b64decode, b64encode
from collections.abc import Sequence
from html import escape
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from ..api.model import Model
from ..dynare import bounds
from ..dynare.language.decoding import decoded
from ..dynare.results import trimmed
from ..errors import ArgumentError, ModelError, counted
from ..pictures import markup
from ..pictures.palette import stylesheet
from ..pictures.wording import heading, html
from .drawing.display import reason
from .lean_widgets import make, shared, update
from .still import Illustrated
from .timed_run import TimedRun
from .toolbar import static
from .view import View

EXAMPLE = static("example.mod")


def editor(text: str | None = None, *, name: str = "model.mod") -> "Editor":
    """An editor for a Dynare file, with upload and download, above the explorer for its model.

    `text` is the text to start from; by default a small business cycle model. `name` is the file's
    name in messages and downloads. The text can make the editor read no file.
    """
    if not isinstance(text, str | None):
        raise ArgumentError("`editor` takes the text of a model, such as `model.text`.")
    return Editor(EXAMPLE if text is None else text, name)


class TextPane(anywidget.AnyWidget):
    """The text and its tools. No failure changes `text`, of which the page keeps its own copy.

    `tried` is the text that `report` is about, and `fault` the line, column and width of its error.
    """

    _esm = static("editor.js")
    _css = stylesheet() + static("views.css", "editor.css")

    first = traitlets.Unicode().tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)
    tried = traitlets.Unicode().tag(sync=True)
    name = traitlets.Unicode().tag(sync=True)
    report = traitlets.Unicode().tag(sync=True)
    fault = traitlets.List(traitlets.Int()).tag(sync=True)
    most_characters = traitlets.Int(bounds.FILE_SIZE).tag(sync=True)
    most_bytes = traitlets.Int(int(bounds.MAT_BYTES)).tag(sync=True)


class Editor(Illustrated):
    """`model` and `explorer` are those of the last text that could be read, if there was one.

    `error` says why the text last run could not be read or solved.
    """

    def __init__(self, text: str, name: str) -> None:
        self.model: Model | None = None
        self.explorer: View | None = None
        self.error: Exception | None = None
        self._results: bytes | None = None
        self._received = bytearray()
        self._pane = TextPane(
            first=text,
            text=text,
            name=name,
            layout=shared(widgets.Layout),
            _dom_classes=("dw-pane",),
        )
        self._pane.on_msg(self._answer)
        self._card = make(widgets.Box, "dw-view dw-editor mathjax_ignore", children=[self._pane])
        self._result = make(widgets.Box, "dw-result")
        super().__init__(
            [self._card, self._result], layout=shared(widgets.Layout), _dom_classes=("dw-own",)
        )
        self.run()

    def __repr__(self) -> str:
        return f"<Editor of {self._pane.name}>"

    @property
    def text(self) -> str:
        return self._pane.text

    def run(self, text: str | None = None) -> None:
        """Read the text, or `text` in its place. An error is shown, not raised."""
        pane = self._pane
        pane.text = text = pane.text if text is None else text
        run = TimedRun(text, pane.name, self._results)
        self.error, is_read = run.error, run.explorer is not None
        if run.explorer is not None:
            old, self.explorer, self.model = self.explorer, run.explorer, run.model
            self._result.children = (run.explorer,)
            if old is not None:
                old.close()
        report = self._explanation(run.error, is_read) if run.error else _summary(self.model)
        place = self.error.place if isinstance(self.error, ModelError) else None
        fault = [place.line, place.column, place.width] if place and place.file == pane.name else []
        update(self._result, _dom_classes=("dw-result",) if is_read else ("dw-result", "dw-old"))
        update(pane, tried=text, report=report, fault=fault)

    def close(self) -> None:
        if self.comm is not None:
            for part in self._pane, self._card, *self._result.children, self._result:
                part.close()
        super().close()

    def _image(self) -> bytes:
        if self.error is not None:
            raise self.error
        assert self.explorer is not None
        return self.explorer._image()

    def _explanation(self, error: Exception, is_read: bool) -> str:
        note = "The text was read, so you can also look for a way out with the sliders below."
        if not is_read:
            note = "The charts below still show the last model that could be shown."
        return _problem(error) + markup.notes([note] if self.explorer else [])

    def _answer(self, _: object, request: dict[str, Any], buffers: Sequence[memoryview]) -> None:
        """Run the text that the page sends, or open a file for it."""
        reply = {}
        name = _file_name(str(request.get("name", "")))
        try:
            if request["ask"] == "decode":
                reply = _opened(bytes(buffers[0]) if buffers else b"", name)
            elif request["ask"] == "results":
                reply = self._receive_results(request, bytes(buffers[0]) if buffers else b"", name)
            else:
                self._pane.name = name
                self._results = b64decode(request["results"]) if request.get("results") else None
                self.run(str(request["text"]))
        finally:
            self._pane.send({"id": request["id"], **reply})

    def _receive_results(self, request: dict[str, Any], part: bytes, name: str) -> dict[str, str]:
        """A results file comes in parts. The page gets back the little of it that matters."""
        del self._received[int(request["start"]) :]
        self._received += part
        if not request["last"] and len(self._received) <= bounds.MAT_BYTES:
            return {}
        content, self._received = bytes(self._received), bytearray()
        try:
            return {"name": name, "data": b64encode(trimmed(content)).decode()}
        except ModelError as error:
            return {"refusal": f"{name}: {error}".replace("`", "")}


def _file_name(name: str) -> str:
    return re.split(r"[\\/]", name)[-1][-100:].strip() or "model.mod"


def _opened(content: bytes, name: str) -> dict[str, str]:
    try:
        text = decoded(content, name).text
    except ModelError as error:
        return {"refusal": str(error)}
    return {"text": text, "name": name} if text.strip() else {"refusal": f"{name} is empty."}


def _problem(error: Exception) -> str:
    """The message, with the fault marked in its line: carets would not survive wrapping."""
    if not isinstance(error, ModelError):
        return markup.problem(reason(error))
    place = error.place
    if place is None or not place.text.strip():
        return markup.problem(str(error))
    start = place.column - 1
    end = start + min(place.width, 200)
    before, fault, after = (
        place.text[:start][-80:].lstrip(),
        place.text[start:end],
        place.text[end:][:80],
    )
    excerpt = f"<pre>{escape(before)}<mark>{escape(fault)}</mark>{escape(after)}</pre>"
    message = html(f"{place}: {error.message}")
    return f'<div class="dw-problem" role="alert">{message}{excerpt}</div>'


def _summary(model: Model | None) -> str:
    assert model is not None
    sizes = f"{counted(len(model.variables), 'variable')}, {counted(len(model.shocks), 'shock')}"
    lines = [f"{sizes} and {counted(len(model.free_parameters), 'parameter')} to move."]
    if model.warnings:
        lines.append(f"See the {'warnings' if model.warnings[1:] else 'warning'} above the charts.")
    steady = model.steady_state.rename(lambda name: heading(model, name))
    table = markup.table(steady.rename_axis("Variable").to_frame("Steady state"))
    return markup.notes(["Solved"], "dw-solved") + markup.notes(lines) + table
