"""The bar above a view, and the script that tells Python what the reader is doing."""

from collections.abc import Callable
from importlib.resources import files
from typing import Any

import anywidget
import traitlets

from ..pictures.palette import stylesheet


def static(*names: str) -> str:
    """The text of these files of `static`, joined."""
    folder = files(__package__) / "static"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)


class Toolbar(anywidget.AnyWidget):
    """The page asks by name for an action or a text, and `answer` gives the reply.

    `status` is "" when the view is up to date, "awaiting" while it lacks only the truth, "busy",
    "waiting" for a slider to be let go, or "stale" until the page asks for it to be drawn, which
    it can once the bar is `on_page`. `drawer` names the text that is open under the bar.
    A view that is `wanted` by the page's link scrolls into sight, and one that `reports` says what
    was wrong with the link.
    """

    _esm = static("hover.js", "snapshot.js", "watch.js", "toolbar.js")
    _css = stylesheet() + static("views.css")

    title = traitlets.Unicode().tag(sync=True)
    status = traitlets.Unicode().tag(sync=True)
    slow = traitlets.Bool().tag(sync=True)
    pinned = traitlets.Bool().tag(sync=True)
    linked = traitlets.Bool().tag(sync=True)
    reports = traitlets.Bool().tag(sync=True)
    wanted = traitlets.Bool().tag(sync=True)
    in_sight = traitlets.Bool(True).tag(sync=True)
    on_page = traitlets.Bool().tag(sync=True)
    drawer = traitlets.Unicode().tag(sync=True)
    text = traitlets.Unicode().tag(sync=True)

    def serve(self, answer: Callable[[str, Any], Any]) -> None:
        def reply(_: object, request: dict[str, Any], buffers: object) -> None:
            result = None
            try:
                result = answer(request["ask"], request.get("detail"))
            finally:
                self.send({"id": request["id"], "result": result})

        self.on_msg(reply)
