"""The explorer: every view of one model as tabs, beside one set of sliders."""

from __future__ import annotations

from collections.abc import Sequence
from os import PathLike
from typing import Any

import ipywidgets as widgets

from ..api.model import Model
from ..errors import ArgumentError
from . import markup, topics
from .controls import Controls, Sliders
from .plumbing import make, update
from .ranges import RangeEditor
from .scene import Topic
from .settings import Choice, Slider
from .view import Sheet, View

HIGHEST_ORDER = 5


def explore(
    model: Model | str | PathLike[str] | None = None,
    *,
    sliders: Sliders | None = None,
    variables: Sequence[str] | None = None,
    title: str | None = None,
    link: bool = True,
    **values: Any,
) -> Explorer:
    """The explorer for a model, a built-in's name or a file; by default `recursive_volatility`.

    `sliders` are the parameters to keep in view, with ranges if it is a mapping; the others fold
    away. `variables` are those whose responses are shown. `values` are settings to start from,
    such as `order=2`, `shock="e_s"` or `tab="policy"`. Without `link` the explorer neither reads
    nor offers links, as suits a model that a link could not bring back.
    """
    return Explorer(model, sliders, variables, title, link, values)


class Explorer(View):
    def __init__(
        self,
        model: Model | str | PathLike[str] | None,
        sliders: Sliders | None,
        variables: Sequence[str] | None,
        title: str | None,
        link: bool,
        values: dict[str, Any],
    ) -> None:
        controls = Controls(model, name="explorer")
        controls._linked, controls._ranges_in_links = link, True
        self._topics = {topic.name: topic for topic in topics.for_explorer(variables)}
        tabs = {name: topic.tab or topic.title for name, topic in self._topics.items()}
        controls._settings["tab"] = Choice(tabs, "responses", "Tab")
        self._sheets: dict[str, Sheet] = {}
        self._ranges: RangeEditor | None = None
        self._more = make(widgets.ToggleButton, "dw-more", description="More settings")
        self._more.observe(lambda _: self._arrange(), "value")
        self._limit = make(widgets.HTML, "dw-limit", value=_order_limit(controls._base))
        title = controls._base.title or controls._base.name if title is None else title
        super().__init__(controls, self._topics["responses"], sliders, title, "explorer", values)
        self.add_class("dw-explorer").remove_class("dw-view-responses")
        self._notice.value = self._notices()

    def reset(self) -> None:
        for sheet in self._sheets.values():
            sheet.pin = None
            sheet.board.forget_limits()
        super().reset()
        if self._ranges:
            self._ranges.show()

    def _choose_controls(
        self, topic: Topic, sliders: Sliders | None, values: dict[str, Any], is_shared: bool
    ) -> list[str]:
        controls = self.controls
        chosen = controls._main_parameters() if sliders is None else controls._customise(sliders)
        self._in_view = [key for key in chosen if key in controls._parameters]
        settings = [key for topic in self._topics.values() for key in topic.reads()]
        for key in set(chosen) - {*settings, *controls._parameters}:
            raise ArgumentError(f"The explorer has no use for a control `{key}`.")
        for key, value in values.items():
            controls._start_at(key, value)
        return list(dict.fromkeys([*self._in_view, *settings, *controls._parameters, "tab"]))

    def _first_sheet(self, topic: Topic) -> Sheet:
        tab = self.controls._control("tab")
        assert isinstance(tab.setting, Choice)
        options = [(label, name) for name, label in tab.setting.labels().items()]
        self._tabs = make(widgets.ToggleButtons, "dw-tabs", options=options, value=tab.value)
        self._tabs.observe(lambda change: self.set(tab=change["new"]), "value")
        return self._sheet_of(tab.value)

    def _sheet_of(self, tab: str) -> Sheet:
        if tab not in self._sheets:
            self._sheets[tab] = Sheet(self._topics[tab])
        return self._sheets[tab]

    def _parts(self) -> list[widgets.Widget]:
        return [self._toolbar, self._notice, self._tabs, self._side, self._main]

    def _closable(self) -> list[Any]:
        boards = [sheet.board for sheet in self._sheets.values()]
        return [*self._parts(), *boards, self._more, self._limit, *filter(None, [self._ranges])]

    def _offered_keys(self) -> list[str]:
        topic = self._sheet.topic
        return [*self._in_view, *topic.offers]

    def _described_keys(self) -> list[str]:
        controls = self.controls._controls
        moved = [
            key
            for key in self._folded_keys()
            if controls[key].value != controls[key].original.value
        ]
        return [*self._visible_keys(), *moved]

    def _folded_keys(self) -> list[str]:
        topic = self._sheet.topic
        hidden = {*self._offered_keys(), *topic.idle(self._values())}
        keys = [key for key in (*topic.reads(), *self.controls._parameters) if key not in hidden]
        return [key for key in keys if self.controls._control(key).has_options]

    def _side_widgets(self) -> list[widgets.Widget]:
        side = super()._side_widgets()
        if self._limit.value and "order" in self._sheet.topic.offers:
            keys = self._visible_keys()
            side.insert(keys.index("order") + 1 if "order" in keys else len(side), self._limit)
        side.append(self._more)
        if self._more.value:
            side += [self.controls._control(key).widget for key in self._folded_keys()]
            controls = map(self.controls._control, self.controls._parameters)
            sliders = [control for control in controls if isinstance(control.setting, Slider)]
            if sliders:
                self._ranges = self._ranges or RangeEditor(sliders, self.controls._changed)
                side.append(self._ranges.widget)
        return side

    def _arrange(self) -> None:
        update(self._side, children=tuple(self._side_widgets()))
        self.controls._follow()

    def _changed(self, keys: list[str]) -> None:
        for sheet in self._sheets.values():
            self._mark_stale(sheet, keys)
        tab = self.controls._value("tab")
        if tab != self._sheet.topic.name:
            self._sheet = self._sheet_of(tab)
            self._tabs.value = tab
            self._sheet.stale = True
            self._draw()
            update(self._main, children=self._sheet.board.widgets)
        self._refresh()

    def _notices(self) -> str:
        model = self.controls._base
        count = len(model.passed_over)
        return (
            super()._notices()
            + markup.notes(model.warnings, "dw-warning")
            + markup.folded(f"Passed over in the file ({count})", model.passed_over)
        )


def _order_limit(model: Model) -> str:
    """Why the order slider stops early, if it does."""
    live = model.max_live_order
    if live >= HIGHEST_ORDER:
        return ""
    if model.max_order > live:
        reason = f"too slow for a slider. In Python, `solve` goes to order {model.max_order}"
    else:
        reason = "past the limit on memory"
    return markup.notes([f"Stops at order {live}: for this model order {live + 1} is {reason}."])
