"""The widget that the functions of `dw.views` and `dw.explore` return."""

import re
from base64 import b64encode
from collections.abc import Iterable, Mapping
from dataclasses import replace
from os import PathLike
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets

from ..api.model import Model
from ..errors import ModelError
from ..pictures import markup
from ..pictures.calculation import Calculation, MissingNotes, Topic
from ..pictures.layout import Layout
from . import background
from .controls import link
from .controls.model_controls import Controls, Sliders
from .controls.notes_form import NotesForm
from .controls.selection import select
from .drawing.display import reason
from .lean_widgets import make, shared, update
from .live_topic import LiveTopic
from .still import Illustrated
from .toolbar import Toolbar

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class View(Illustrated):
    """A live chart or table with its `controls`. Get one from `dw.views` or `dw.explore`."""

    def __init__(
        self, controls: Controls, live: LiveTopic, keys: list[str], title: str, name: str, kind: str
    ) -> None:
        self.controls, self._live, self._control_keys, self._name = controls, live, keys, name
        self._form: NotesForm | None = None
        controls.join(self)
        page = controls.page
        self._notice = make(widgets.HTML, "dw-notice")
        self._side = make(widgets.Box, "dw-side")
        self._main = make(widgets.Box, "dw-main", children=live.display.widgets)
        self._toolbar = Toolbar(
            title=title,
            linked=link.under_voila() and controls.linked,
            wanted=page.target == name,
            reports=controls.linked and (page.claim_report() or page.target == name),
            # Voila shows nothing until every cell has run, so only the first chart is drawn ahead.
            in_sight=not (link.under_voila() and page.has_chart and controls.linked),
            layout=shared(widgets.Layout),
            _dom_classes=("dw-toolbar",),
        )
        self._toolbar.serve(self._answer)
        self._toolbar.observe(lambda _: self._refresh(), "in_sight")
        self._toolbar.observe(lambda _: self._fill_drawer(), "drawer")
        classes = ("dw-view", f"dw-view-{kind}", "mathjax_ignore")
        super().__init__(self._parts(), layout=shared(widgets.Layout), _dom_classes=classes)
        self._refresh()
        page.has_chart |= bool(live.display.shown)

    def __repr__(self) -> str:
        return f"<View {self._name} of {self.controls.base.name}>"

    @property
    def data(self) -> Any:
        """The numbers shown, as a DataFrame. It raises the error shown, if there is one."""
        return self._calc().result

    @property
    def error(self) -> Exception | None:
        """Why the view cannot draw at the present settings, if it cannot."""
        self._catch_up()
        return self._live.error

    def set(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        """Move controls, as in `view.set(gamma=20, order=2)`."""
        self.controls.set(values, **more)

    def python(self) -> str:
        """A script that leaves the numbers shown in `result`."""
        return self._calc().python()

    def csv(self) -> str:
        """The numbers shown as CSV text, with units in the headings."""
        self._calc()
        return self._live.display.layout.picture.csv()

    def figure(self) -> "Figure":
        """What is shown as a matplotlib figure, with its pins, truth, settings and warnings."""
        from ..paper import figure

        return figure(*self._for_paper())

    def query(self) -> str:
        """The query string that opens this page under Voila at the present settings."""
        sets = sorted(self.controls.page.control_sets, key=lambda each: each.name)
        pairs = {
            f"{controls.name}.{key}" if len(sets) > 1 else key: value
            for controls in sets
            for key, value in controls.link_values(
                self._useful(self._offered_keys()) if controls is self.controls else ()
            ).items()
        }
        pairs |= {
            f"{live.name}.{link.PIN_KEY}": live.pinned_at
            for controls in sets
            for view in controls.listeners
            for live in view.live_topics()
            if live.pinned_at is not None
        }
        is_alone = len(sets) <= 1 and len(self.controls.listeners) == 1
        return link.query(pairs, "" if is_alone else self._name)

    def pin(self) -> None:
        """Keep what is shown in view, faintly, to compare with what comes next."""
        self._set_pin(True)

    def unpin(self) -> None:
        self._set_pin(False)

    def reset(self) -> None:
        """Put the view's controls back to their defaults, and drop what is pinned."""
        self._live.reset()
        for key in self._control_keys:
            self.controls.control(key).reset()
        self.controls.changed(self._control_keys)

    def close(self) -> None:
        """Release the view and all the widgets that are its alone."""
        if self.comm is not None:
            for live in self.live_topics():
                live.invalidate()
                live.display.close()
            for part in filter(None, (*self._parts(), self._form)):
                part.close()
            self.controls.leave(self)
        super().close()

    def live_topics(self) -> Iterable[LiveTopic]:
        return [self._live]

    def _parts(self) -> list[widgets.Widget]:
        return [self._toolbar, self._notice, self._side, self._main]

    # The controls on show

    def _offered_keys(self) -> list[str]:
        return self._control_keys

    def _useful(self, keys: list[str]) -> list[str]:
        """Those of the controls that can make a difference at the present settings."""
        idle = self._live.topic.idle(self._live.values())
        return [key for key in keys if key not in idle and self.controls.control(key).has_options]

    def _side_widgets(self) -> list[widgets.Widget]:
        return [self.controls.widget(key) for key in self._useful(self._offered_keys())]

    def _arrange(self) -> None:
        head, *rest = self._live.display.widgets
        update(self._side, children=tuple(self._side_widgets()))
        update(self._main, children=(head, *self._notes_form(), *rest))

    # When to draw

    def changed(self, keys: list[str]) -> None:
        self._live.note_change(keys)
        self._refresh()

    def released(self) -> None:
        if self._live.stale:
            self._refresh()
        elif self._live.drawn_in_drag:
            self._live.repaint()

    def _refresh(self) -> None:
        """Draw a stale topic now if it is in sight and quick. If not, the page will ask for it."""
        live, bar = self._live, self._toolbar
        if not live.stale:
            return
        if bar.in_sight and self.controls.held and live.is_slow():
            update(bar, status="waiting")
        elif not bar.in_sight or (bar.on_page and live.is_slow()):
            update(bar, status="stale", slow=live.is_slow())
        else:
            self._catch_up()

    def _catch_up(self, *, whole: bool = False) -> None:
        """Draw if the topic is stale, or is to be `whole` and lacks the truth, at any cost."""
        live = self._live
        if live.stale or (whole and live.awaits_truth):
            self._arrange()  # First, as it settles the guessed ranges that a topic may sweep.
            if not self.controls.held and (whole or live.may_take_long()):
                update(self._toolbar, status="busy")
            live.draw(whole=whole)
            self._settle()

    def _finish(self) -> None:
        """Work towards the whole picture, and leave the kernel free for the sliders meanwhile."""
        if (self._live.stale or self._live.awaits_truth) and self._live.draw_in_background():
            self._settle()

    def _calc(self) -> Calculation:
        """What is shown, with the truth. The error shown, if any, is raised."""
        self._catch_up(whole=True)
        if self._live.error is not None:
            raise self._live.error
        assert self._live.calc is not None
        return self._live.calc

    def _settle(self) -> None:
        live = self._live
        self._arrange()
        status = "awaiting" if live.awaits_truth else ""
        update(self._toolbar, status=status, pinned=live.pinned_at is not None)
        self._fill_drawer()

    def _notes_form(self) -> list[widgets.Widget]:
        """The form for the notes that the topic lacks. It stays, to show what to paste."""
        error, name = self._live.error, self._live.name
        if isinstance(error, MissingNotes):
            self._form = self._form or NotesForm(self._use_notes)
            self._form.ask_for(error.notes, name)
        return [self._form.widget] if self._form and name in self._form.askers else []

    def _use_notes(self, notes: Mapping[str, str]) -> str:
        """Give the model these notes if the topic can then be drawn. If not, say why."""
        before = self.controls.base
        try:
            self.controls.replace_model(before.annotate(**notes))
            error = self.error
        except ModelError as refusal:
            error = refusal
        if error is not None:
            self.controls.replace_model(before)
        return reason(error) if error else ""

    # The tools

    def _set_pin(self, pinned: bool) -> None:
        self._catch_up(whole=pinned)
        self._live.set_pin(pinned)
        self._settle()

    def _notices(self) -> str:
        return markup.notes(
            self.controls.page.notes() if self.controls.linked else (), "dw-warning"
        )

    def _answer(self, request: str, detail: Any) -> Any:
        """Do what the page's script asks."""
        match request:
            case "hold":
                self.controls.hold(bool(detail))
            case "pin":
                self._set_pin(self._live.pinned_at is None)
            case "reset":
                self.reset()
            case "catch up" if not (self.controls.held or background.is_busy()):
                self._catch_up()
            case "finish":
                self._finish()
            case "notices":
                update(self._notice, value=self._notices())
            case "export":
                return self._export(detail)
            case "readings" if detail < len(self._live.display.shown):
                return self._live.display.shown[detail].readings()
        return None

    def _fill_drawer(self) -> None:
        if self._toolbar.drawer == "link":
            self._toolbar.text = self.query()
        elif self._toolbar.drawer == "python":
            if self._live.error:
                self._toolbar.text = "# There is nothing to compute at these settings."
            elif self._live.stale or self._live.awaits_truth:
                self._toolbar.text = "# Computing…"
            else:
                self._toolbar.text = self.python()

    def _caption(self) -> str:
        """The settings that are on show, and any other that has been moved."""
        wanted = {*self._useful(self._offered_keys()), *self.controls.moved_values()} - {"group"}
        return self.controls.describe({k: v for k, v in self._live.values().items() if k in wanted})

    def _for_paper(self) -> tuple[Layout, str, str]:
        """The layout, title and caption of a figure."""
        self._calc()
        layout = self._live.display.layout
        notes = [*layout.picture.notes, *(f"Warning: {line}" for line in self._live.warnings)]
        layout = replace(layout, picture=replace(layout.picture, notes=notes))
        return layout, self._toolbar.title, self._caption()

    def _image(self, kind: str = "png") -> bytes:
        from ..paper import image

        layout, title, caption = self._for_paper()
        return image(layout, kind, title, caption)

    def _export(self, kind: str) -> dict[str, str]:
        """What a download needs: a file name, and its content in base 64 or why there is none.

        The page paints a PNG itself, and needs only the caption.
        """
        self._catch_up(whole=True)
        name = re.sub(r"\W+", "_", self.controls.base.name) + f"-{self._live.topic.name}.{kind}"
        if kind == "png":
            caption = " · ".join(filter(None, [self._toolbar.title, self._caption()]))
            return {"name": name, "caption": caption}
        if self._live.error:
            return {"refusal": "Nothing to save at these settings"}
        # The byte-order mark tells Excel that the file is UTF-8.
        content = self.csv().encode("utf-8-sig") if kind == "csv" else self._image(kind)
        return {"name": name, "content": b64encode(content).decode()}


Source = Model | Controls | View | str | PathLike[str] | None


def show(
    source: Source,
    topic: Topic,
    sliders: Sliders | None,
    title: str | None,
    name: str | None,
    settings: Mapping[str, Any],
) -> View:
    """A view of a topic, on controls of its own or on shared ones."""
    name = name or topic.name
    if isinstance(source, Controls | View):
        controls = source.controls if isinstance(source, View) else source
        name, is_shared = controls.page.unique(name), True
    else:
        controls = Controls(source, name=name)
        name, is_shared = controls.name, False
    keys, fixed = select(controls, topic, sliders, settings, is_shared)
    title = topic.title if title is None else title
    for key in keys:
        controls.control(key)
    return View(controls, LiveTopic(topic, controls, fixed, name), keys, title, name, topic.name)
