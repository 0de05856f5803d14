"""The explorer: every view of one model as tabs, beside one set of sliders."""

from collections.abc import Sequence
from os import PathLike
from typing import Any

import ipywidgets as widgets

from ..api.model import Model
from ..errors import ArgumentError
from ..pictures import markup, topics
from ..pictures.calculation import Topic
from ..pictures.model_defaults import variable_groups
from ..pictures.settings import Choice, Slider
from .controls.range_form import RangeEditor
from .controls.shared import DEFAULT_MODEL, Controls
from .controls.state import ControlSet, Sliders
from .factory import make, update
from .live_topic import LiveTopic
from .presenter import Presenter
from .view import View

HIGHEST_ORDER = 5
OPENING_SHOCK = "e_s"  # the default model's volatility shock, which all of its sliders affect


def explore(
    model: Model | str | PathLike[str] | None = None,
    *,
    sliders: Sliders | None = None,
    variables: Sequence[str] | None = None,
    title: str | None = None,
    link: bool = True,
    **settings: Any,
) -> View:
    """The explorer for a model, a built-in's name or a file; by default `recursive_volatility`.

    `sliders` are the parameters to keep in view, with ranges if it is a mapping; the others fold
    away. `variables` are those whose responses come first. `settings` are where to start, such as
    `order=2`, `shock="e_a"` or `tab="policy"`. Without `link` the explorer neither reads nor
    offers links, as suits a model that a link could not bring back.
    """
    controls = Controls(model, name="explorer")
    state = controls._state
    state.linked, state.editable_ranges = link, True
    tabs = {topic.name: topic for topic in topics.for_explorer()}
    state.settings["group"] = variable_groups(state.base, variables)
    labels = {name: topic.tab or topic.title for name, topic in tabs.items()}
    state.settings["tab"] = Choice(labels, "responses", "Tab")
    if state.base.name == DEFAULT_MODEL and OPENING_SHOCK in state.base.shocks:
        state.start_at("shock", OPENING_SHOCK)
    chosen = state.main_parameters() if sliders is None else state.customise(sliders)
    for key, value in settings.items():
        state.start_at(key, value)
    explorer = Explorer(state, tabs, chosen, state.base.title if title is None else title)
    return View(controls, explorer, "explorer")


class Explorer(Presenter):
    """A tab's topic, and the folded controls, are built when they are first opened."""

    def __init__(
        self, state: ControlSet, tabs: dict[str, Topic], chosen: list[str], title: str
    ) -> None:
        reads = [key for topic in tabs.values() for key in topic.reads()]
        keys = list(dict.fromkeys([*state.parameters, *reads]))
        for key in set(chosen) - set(keys):
            raise ArgumentError(f"The explorer has no use for a control `{key}`.")
        self._topics, self._chosen = tabs, chosen
        tab = state.control("tab").value
        self._live_topics = {tab: LiveTopic(tabs[tab], state, {})}
        self._ranges: RangeEditor | None = None
        options = [(topic.tab or topic.title, name) for name, topic in tabs.items()]
        self._tabs = make(widgets.ToggleButtons, "dw-tabs", options=options, value=tab)
        self._tabs.observe(lambda change: state.set({"tab": change["new"]}), "value")
        self._more = make(widgets.ToggleButton, "dw-more", description="More settings")
        self._more.observe(lambda _: self.arrange(), "value")
        self._limit = make(widgets.HTML, "dw-limit", value=_order_limit(state.base))
        super().__init__(state, self._live_topics[tab], keys, title, state.name)
        self.notice.value = self.notices()

    def parts(self) -> list[widgets.Widget]:
        return [self.toolbar, self.notice, self._tabs, self.side, self.main]

    def close(self) -> None:
        super().close()
        boards = [live.display for live in self._live_topics.values()]
        for part in filter(None, (*boards, self._more, self._limit, self._ranges)):
            part.close()

    def offered_keys(self) -> list[str]:
        topic = self.live.topic
        chosen = [key for key in self._chosen if key in (*self.state.parameters, *topic.reads())]
        group = ["group"] if "group" in topic.reads() else []
        return list(dict.fromkeys([*chosen, *topic.offers, *group]))

    def side_widgets(self) -> list[widgets.Widget]:
        state, offered = self.state, self.offered_keys()
        side = super().side_widgets()
        if self._limit.value and "order" in offered:
            above = self.useful(offered[: offered.index("order") + 1])
            side.insert(len(above), self._limit)
        side.append(self._more)
        if self._more.value:
            others = [k for k in (*self.live.topic.reads(), *state.parameters) if k not in offered]
            side += [state.control(key).widget for key in self.useful(others)]
            parameters = map(state.control, state.parameters)
            sliders = [control for control in parameters if isinstance(control.setting, Slider)]
            if sliders:
                self._ranges = self._ranges or RangeEditor(sliders, state.changed)
                side.append(self._ranges.widget)
        return side

    def changed(self, keys: list[str]) -> None:
        for live in self._live_topics.values():
            live.note_change(keys)
        tab = self.state.value("tab")
        if tab != self.live.topic.name:
            if tab not in self._live_topics:
                self._live_topics[tab] = LiveTopic(self._topics[tab], self.state, {})
            self.live = self._live_topics[tab]
            self.live.stale = True
            self.catch_up()
            update(self.main, children=self.live.display.widgets)
            self._tabs.value = tab
        self.refresh()

    def reset(self) -> None:
        for live in self._live_topics.values():
            live.reset()
        super().reset()
        if self._ranges:
            self._ranges.show()

    def notices(self) -> str:
        model = self.state.base
        count = len(model.passed_over)
        return (
            super().notices()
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
