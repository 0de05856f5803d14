"""The widget that the functions of `dw.views` and `dw.explore` return."""

import re
from collections.abc import Mapping
from os import PathLike
from typing import Any

import ipywidgets as widgets

from ..api.model import Model
from ..pictures import markup
from ..pictures.calculation import Calculation, Topic
from .controls import link
from .controls.selection import select
from .controls.shared import Controls, Sliders
from .factory import make, shared, update
from .live_topic import LiveTopic
from .toolbar import Toolbar


class View(widgets.Box):
    """A live chart or table with its `controls`. Get one from `dw.views` or `dw.explore`."""

    def __init__(
        self, controls: Controls, live: LiveTopic, keys: list[str], title: str, name: str, kind: str
    ) -> None:
        self.controls, self._live, self._control_keys, self._name = controls, live, keys, name
        for key in keys:
            controls.control(key)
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
        return self._live.display.picture.csv()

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
            for part in (*self._parts(), self._live.display):
                part.close()
            self.controls.leave(self)
        super().close()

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
        return [self.controls.control(key).widget for key in self._useful(self._offered_keys())]

    def _arrange(self) -> None:
        update(self._side, children=tuple(self._side_widgets()))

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
        """Draw now if the topic is stale, in sight, and quick enough or no slider is held."""
        if not self._live.stale:
            return
        if not self._toolbar.in_sight:
            update(self._toolbar, status="stale", slow=self._live.is_slow())
        elif self.controls.held and self._live.is_slow():
            update(self._toolbar, status="waiting")
        else:
            self._catch_up()

    def _catch_up(self) -> None:
        """Draw if the topic is stale, whatever the cost."""
        if self._live.stale:
            self._arrange()
            if not self.controls.held and self._live.may_take_long():
                update(self._toolbar, status="busy")
            self._live.draw()
            self._settle()

    def _calc(self) -> Calculation:
        """What is shown. The error shown, if any, is raised."""
        self._catch_up()
        if self._live.error is not None:
            raise self._live.error
        assert self._live.calc is not None
        return self._live.calc

    def _settle(self) -> None:
        update(self._toolbar, status="", pinned=self._live.pin is not None)
        self._fill_drawer()

    # The tools

    def _set_pin(self, pinned: bool) -> None:
        self._catch_up()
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
                self._set_pin(self._live.pin is None)
            case "reset":
                self.reset()
            case "catch up" if not self.controls.held:
                self._catch_up()
            case "notices":
                update(self._notice, value=self._notices())
            case "export":
                return self._export()
            case "readings" if detail < len(self._live.display.shown):
                return self._live.display.shown[detail].readings()
        return None

    def _fill_drawer(self) -> None:
        if self._toolbar.drawer == "link":
            self._toolbar.text = self.query()
        elif self._toolbar.drawer == "python":
            self._catch_up()
            failed = "# There is nothing to compute at these settings."
            self._toolbar.text = failed if self._live.error else self._calc().python()

    def _export(self) -> dict[str, str | None]:
        """What a download needs: a file name, a caption for a picture, and the numbers."""
        self._catch_up()
        controls, live = self.controls, self._live
        shown = self._useful(self._offered_keys())
        values = {
            key: value
            for key, value in live.values().items()
            if key in shown or (key in controls.by_key and controls.by_key[key].moved)
        }
        return {
            "name": re.sub(r"\W+", "_", controls.base.name) + f"-{live.topic.name}",
            "caption": " · ".join(filter(None, [self._toolbar.title, controls.describe(values)])),
            "csv": None if live.error else live.display.picture.csv(),
        }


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
    return View(controls, LiveTopic(topic, controls, fixed), keys, title, name, topic.name)
