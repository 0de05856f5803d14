"""The working parts of a view: its widgets, when it redraws, and its replies to the page."""

import re
from typing import Any

import ipywidgets as widgets

from ..pictures import markup
from ..pictures.calculation import Calculation
from .controls import link
from .controls.state import ControlSet
from .factory import make, shared, update
from .live_topic import LiveTopic
from .toolbar import Toolbar


class Presenter:
    """Shows a topic beside the controls named by `keys`."""

    def __init__(
        self, state: ControlSet, live: LiveTopic, keys: list[str], title: str, name: str
    ) -> None:
        self.state, self.live, self.keys, self.name = state, live, keys, name
        for key in keys:
            state.control(key)
        state.join(self)
        page = state.page
        self.notice = make(widgets.HTML, "dw-notice")
        self.side = make(widgets.Box, "dw-side")
        self.main = make(widgets.Box, "dw-main", children=live.display.widgets)
        self.toolbar = Toolbar(
            title=title,
            linked=link.under_voila() and state.linked,
            wanted=page.target == name,
            reports=state.linked and (page.claim_report() or page.target == name),
            # Voila shows nothing until every cell has run, so only the first chart is drawn ahead.
            in_sight=not (link.under_voila() and page.has_chart and state.linked),
            layout=shared(widgets.Layout),
            _dom_classes=("dw-toolbar",),
        )
        self.toolbar.serve(self.answer)
        self.toolbar.observe(lambda _: self.refresh(), "in_sight")
        self.toolbar.observe(lambda _: self._fill_drawer(), "drawer")
        self.refresh()
        page.has_chart |= bool(live.display.shown)

    def parts(self) -> list[widgets.Widget]:
        return [self.toolbar, self.notice, self.side, self.main]

    def close(self) -> None:
        for part in (*self.parts(), self.live.display):
            part.close()
        self.state.leave(self)

    # The controls on show

    def offered_keys(self) -> list[str]:
        return self.keys

    def useful(self, keys: list[str]) -> list[str]:
        """Those of the controls that can make a difference at the present settings."""
        idle = self.live.topic.idle(self.live.values())
        return [key for key in keys if key not in idle and self.state.control(key).has_options]

    def side_widgets(self) -> list[widgets.Widget]:
        return [self.state.control(key).widget for key in self.useful(self.offered_keys())]

    def arrange(self) -> None:
        update(self.side, children=tuple(self.side_widgets()))

    # When to draw

    def changed(self, keys: list[str]) -> None:
        self.live.note_change(keys)
        self.refresh()

    def released(self) -> None:
        if self.live.stale:
            self.refresh()
        elif self.live.drawn_in_drag:
            self.live.repaint()

    def refresh(self) -> None:
        """Draw now if the topic is stale, in sight, and quick enough or no slider is held."""
        if not self.live.stale:
            return
        if not self.toolbar.in_sight:
            update(self.toolbar, status="stale", slow=self.live.is_slow())
        elif self.state.held and self.live.is_slow():
            update(self.toolbar, status="waiting")
        else:
            self.catch_up()

    def catch_up(self) -> None:
        """Draw if the topic is stale, whatever the cost."""
        if self.live.stale:
            self.arrange()
            if not self.state.held and self.live.may_take_long():
                update(self.toolbar, status="busy")
            self.live.draw()
            self._settle()

    def calc(self) -> Calculation:
        """What is shown. The error shown, if any, is raised."""
        self.catch_up()
        if self.live.error is not None:
            raise self.live.error
        assert self.live.calc is not None
        return self.live.calc

    def _settle(self) -> None:
        update(self.toolbar, status="", pinned=self.live.pin is not None)
        self._fill_drawer()

    # The tools

    def set_pin(self, pinned: bool) -> None:
        self.catch_up()
        self.live.set_pin(pinned)
        self._settle()

    def reset(self) -> None:
        self.live.reset()
        for key in self.keys:
            self.state.control(key).reset()
        self.state.changed(self.keys)

    def query(self) -> str:
        """The whole page's settings. With one set of controls, their name is left out."""
        sets = sorted(self.state.page.control_sets, key=lambda state: state.name)
        pairs = {
            f"{state.name}.{key}" if len(sets) > 1 else key: value
            for state in sets
            for key, value in state.link_values(
                self.useful(self.offered_keys()) if state is self.state else ()
            ).items()
        }
        is_alone = len(sets) <= 1 and len(self.state.listeners) == 1
        return link.query(pairs, "" if is_alone else self.name)

    def notices(self) -> str:
        return markup.notes(self.state.page.notes() if self.state.linked else (), "dw-warning")

    def answer(self, request: str, detail: Any) -> Any:
        """Do what the page's script asks."""
        match request:
            case "hold":
                self.state.hold(bool(detail))
            case "pin":
                self.set_pin(self.live.pin is None)
            case "reset":
                self.reset()
            case "catch up" if not self.state.held:
                self.catch_up()
            case "notices":
                update(self.notice, value=self.notices())
            case "export":
                return self._export()
            case "readings" if detail < len(self.live.display.shown):
                return self.live.display.shown[detail].readings()
        return None

    def _fill_drawer(self) -> None:
        if self.toolbar.drawer == "link":
            self.toolbar.text = self.query()
        elif self.toolbar.drawer == "python":
            self.catch_up()
            failed = "# There is nothing to compute at these settings."
            self.toolbar.text = failed if self.live.error else self.calc().python()

    def _export(self) -> dict[str, str | None]:
        """What a download needs: a file name, a caption for a picture, and the numbers."""
        self.catch_up()
        state, live = self.state, self.live
        shown = self.useful(self.offered_keys())
        values = {
            key: value
            for key, value in live.values().items()
            if key in shown or (key in state.controls and state.controls[key].moved)
        }
        return {
            "name": re.sub(r"\W+", "_", state.base.name) + f"-{live.topic.name}",
            "caption": " · ".join(filter(None, [self.toolbar.title, state.describe(values)])),
            "csv": None if live.error else live.display.picture.csv(),
        }
