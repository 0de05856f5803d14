"""A view: a topic, the controls beside it, and the tools that every view has."""

from __future__ import annotations

import logging
import re
from collections import deque
from collections.abc import Mapping
from os import PathLike
from time import perf_counter
from typing import Any

import ipywidgets as widgets

from ..api.model import Model
from ..errors import ArgumentError, ModelError, suggestion
from . import link, markup
from .board import Board, Pin
from .controls import Controls, Sliders, naming
from .plumbing import make, shared, update
from .scene import Scene, Topic
from .settings import Choice
from .toolbar import Toolbar

TOO_SLOW_TO_FOLLOW = 0.12  # seconds
_log = logging.getLogger(__name__)


class Sheet:
    """A topic with its board and what was last drawn on it."""

    def __init__(self, topic: Topic) -> None:
        self.topic = topic
        self.board = Board(typeset=topic.typeset)
        self.scene: Scene | None = None
        self.error: Exception | None = None
        self.pin: Pin | None = None
        self.stale = True
        self.drawn_in_drag = False
        self.seconds: deque[float] = deque([0.0], maxlen=2)


class View(widgets.Box):
    """A live chart or table with its controls. The functions of `dw.views` make them."""

    def __init__(
        self,
        source: Source,
        topic: Topic,
        sliders: Sliders | None = None,
        title: str | None = None,
        name: str | None = None,
        values: Mapping[str, Any] | None = None,
    ) -> None:
        source = source.controls if isinstance(source, View) else source
        is_shared = isinstance(source, Controls)
        self.controls = source if isinstance(source, Controls) else Controls(source, name=name)
        self._page = link.current_page()
        self._fixed: dict[str, Any] = {}
        self._keys = self._choose_controls(topic, sliders, dict(values or {}), is_shared)
        self._name = self._page.unique(f"view-{name or topic.name}").removeprefix("view-")
        self.controls._join(self, self._name)
        for key in self._keys:
            self.controls._control(key)
        self._sheet = self._first_sheet(topic)
        self._notice = make(widgets.HTML, "dw-notice")
        self._side = make(widgets.Box, "dw-side")
        self._main = make(widgets.Box, "dw-main", children=self._sheet.board.widgets)
        # Voila shows nothing until every cell has run, so only the first chart is drawn ahead.
        put_off = link.under_voila() and self._page.has_chart
        self._toolbar = Toolbar(
            title=topic.title if title is None else title,
            name=self._name,
            linked=link.under_voila() and self.controls._linked,
            wanted=self._page.target == self._name,
            reports=self._page.target == self._name or self._page.claim_report(),
            in_sight=not put_off,
            layout=shared(widgets.Layout),
            _dom_classes=("dw-toolbar",),
        )
        self._toolbar.serve(self._answer)
        self._toolbar.observe(lambda _: self._refresh(), "in_sight")
        self._toolbar.observe(lambda _: self._fill_drawer(), "drawer")
        self._refresh()
        self._page.has_chart |= bool(self._sheet.board.shown)
        super().__init__(
            self._parts(),
            layout=shared(widgets.Layout),
            _dom_classes=("dw-view", f"dw-view-{topic.name}", "mathjax_ignore"),
        )

    @property
    def data(self) -> Any:
        """The numbers shown, usually a DataFrame. It raises the error shown, if there is one."""
        return self._scene().result

    @property
    def error(self) -> Exception | None:
        """Why the view cannot draw at the present settings, if it cannot."""
        self._catch_up()
        return self._sheet.error

    def set(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        """Move controls, as in `view.set(gamma=20, order=2)`."""
        self.controls.set(values, **more)

    def python(self) -> str:
        """A script that leaves the numbers shown in `result`."""
        return self._scene().python()

    def csv(self) -> str:
        """The numbers shown as CSV text, with units in the headings."""
        self._scene()
        return self._sheet.board.picture.csv()

    def query(self) -> str:
        """The query string that opens this page under Voila at the present settings."""
        pairs: dict[str, Any] = {}
        several = len(self._page.controls) > 1
        for controls in sorted(self._page.controls, key=lambda controls: controls._name):
            always = self._visible_keys() if controls is self.controls else ()
            pairs |= controls._link_values(always, scoped=several)
        return link.query(pairs, self._name if several or len(self.controls._views) > 1 else "")

    def pin(self) -> None:
        """Keep what is shown in view, faintly, to compare with what comes next."""
        self._catch_up()
        sheet = self._sheet
        if sheet.scene is not None:
            settings = self._settings_in_words(sheet.scene.values)
            sheet.pin = Pin(sheet.board.picture, settings or "the start")
            self._repaint()

    def unpin(self) -> None:
        self._sheet.pin = None
        self._repaint()

    def reset(self) -> None:
        """Put the view's controls back to their defaults, and drop what is pinned."""
        self._sheet.pin = None
        self._sheet.board.forget_limits()
        self._sheet.stale = True
        keys = [key for key in self._keys if key != "tab"]
        for key in keys:
            self.controls._control(key).reset()
        self.controls._changed(keys)
        self._refresh()

    def close(self) -> None:
        """Release the view and all the widgets that are its alone."""
        if self.comm is not None:
            for part in self._closable():
                part.close()
            self.controls._leave(self)
        super().close()

    def _choose_controls(
        self, topic: Topic, sliders: Sliders | None, values: dict[str, Any], is_shared: bool
    ) -> list[str]:
        """Decide which settings get a control. A keyword starts a control, or fixes a setting."""
        controls, reads = self.controls, topic.reads()
        for key in values:
            if key not in reads:
                options = [*reads, *vars(topic), "sliders", "title", "name"]
                hint = " Set a parameter with `model.calibrate`." * (key in controls._parameters)
                raise ArgumentError(
                    f"`{topic.name}` has no option `{key}`.{hint or suggestion(key, options)}"
                )
        if sliders is not None:
            keys = controls._customise(sliders)
            for key in keys:
                if key not in reads and key not in controls._parameters:
                    hint = suggestion(key, [*reads, *controls._parameters])
                    raise ArgumentError(f"`{topic.name}` has no use for a control `{key}`.{hint}")
        else:
            offers = topic.offers or [key for key in reads if key in controls._settings]
            usual = [*controls._main_parameters(), *offers]
            keys = usual if controls._chosen is None else controls._chosen
            keys = [key for key in keys if key in reads or key in controls._parameters]
            keys = [key for key in keys if not (is_shared and key in values)]
        for key, value in topic.defaults().items():
            if key not in controls._controls:
                values.setdefault(key, value)
        for key, value in values.items():
            if key in keys and key not in controls._controls:
                controls._start_at(key, value)
            elif key in controls._settings:
                with naming(key):
                    self._fixed[key] = controls._setting(key).starting_at(value).value
            else:
                self._fixed[key] = value
        for key in keys:
            self._fixed.pop(key, None)
        for key in set(reads) - set(self._fixed):
            controls._setting(key)
        return keys

    def _first_sheet(self, topic: Topic) -> Sheet:
        return Sheet(topic)

    def _parts(self) -> list[widgets.Widget]:
        return [self._toolbar, self._notice, self._side, self._main]

    def _closable(self) -> list[Any]:
        return [*self._parts(), self._sheet.board]

    def _values(self) -> dict[str, Any]:
        keys = dict.fromkeys([*self._sheet.topic.reads(), *self._keys])
        return {k: self._fixed[k] if k in self._fixed else self.controls._value(k) for k in keys}

    def _offered_keys(self) -> list[str]:
        return self._keys

    def _visible_keys(self) -> list[str]:
        idle = self._sheet.topic.idle(self._values())
        keys = [key for key in self._offered_keys() if key not in idle]
        return [key for key in keys if self.controls._control(key).has_options]

    def _described_keys(self) -> list[str]:
        return self._visible_keys()

    def _side_widgets(self) -> list[widgets.Widget]:
        return [self.controls._control(key).widget for key in self._visible_keys()]

    def _changed(self, keys: list[str]) -> None:
        self._mark_stale(self._sheet, keys)
        self._refresh()

    def _mark_stale(self, sheet: Sheet, keys: list[str]) -> None:
        for key in keys:
            is_read = key in sheet.topic.reads() and key not in self._fixed
            sheet.stale |= is_read or key in self.controls._parameters
            if is_read and key != "order" and isinstance(self.controls._setting(key), Choice):
                sheet.board.forget_limits()

    def _released(self) -> None:
        if self._sheet.stale:
            self._refresh()
        elif self._sheet.drawn_in_drag:
            self._repaint()

    def _is_slow(self) -> bool:
        sheet = self._sheet
        known = sheet.topic.slow(self.controls._base, self._values())
        return known or min(sheet.seconds) > TOO_SLOW_TO_FOLLOW

    def _refresh(self) -> None:
        """Draw now if the view is stale, in sight, and quick enough or no slider is held."""
        if not self._sheet.stale:
            return
        if not self._toolbar.in_sight:
            update(self._toolbar, status="stale", slow=self._is_slow())
        elif self.controls._held and self._is_slow():
            update(self._toolbar, status="waiting")
        else:
            self._draw()

    def _catch_up(self) -> None:
        if self._sheet.stale:
            self._draw()

    def _scene(self) -> Scene:
        self._catch_up()
        if self._sheet.error is not None:
            raise self._sheet.error
        assert self._sheet.scene is not None
        return self._sheet.scene

    def _draw(self) -> None:
        sheet, held = self._sheet, self.controls._held
        update(self._side, children=tuple(self._side_widgets()))
        if not held:
            update(self._toolbar, status="busy")
        started = perf_counter()
        sheet.stale, sheet.drawn_in_drag, sheet.error = False, held, None
        try:
            scene = Scene(self.controls.model, self._values(), self.controls._ends)
            picture = sheet.topic.draw(scene)
            picture.notes += scene.notes
            sheet.board.draw(picture, sheet.pin, held=held)
            sheet.scene = scene
        except ModelError as error:
            sheet.error = error
            sheet.board.explain(str(error))
        except Exception as error:  # A callback that raises is silent, and leaves stale charts.
            _log.debug("A view failed", exc_info=True)
            sheet.error = error
            sheet.board.explain(f"This could not be computed. {type(error).__name__}: {error}")
        sheet.seconds.append(perf_counter() - started)
        self._settle()

    def _repaint(self) -> None:
        sheet = self._sheet
        sheet.drawn_in_drag = False
        if sheet.scene is not None:
            sheet.board.draw(sheet.board.picture, sheet.pin, held=False)
        if sheet.error is not None:
            sheet.board.explain(str(sheet.error))
        self._settle()

    def _settle(self) -> None:
        update(self._toolbar, status="", pinned=self._sheet.pin is not None)
        self._fill_drawer()

    def _fill_drawer(self) -> None:
        if self._toolbar.drawer == "link":
            self._toolbar.text = self.query()
        elif self._toolbar.drawer == "python":
            failed = "# There is nothing to compute at these settings."
            self._toolbar.text = failed if self.error else self.python()

    def _notices(self) -> str:
        return markup.notes(self._page.notes() if self.controls._linked else (), "dw-warning")

    def _export(self) -> dict[str, str | None]:
        """What a download needs: a file name, a caption for a picture, and the numbers."""
        model = re.sub(r"\W+", "_", self.controls._base.name.removesuffix(".mod"))
        settings = self._settings_in_words(self._values())
        return {
            "name": f"{model}-{self._sheet.topic.name}",
            "caption": " · ".join(filter(None, [self._toolbar.title, settings])),
            "csv": None if self.error else self.csv(),
        }

    def _settings_in_words(self, values: Mapping[str, Any]) -> str:
        return self.controls._describe(
            {k: values[k] for k in self._described_keys() if k in values}
        )

    def _answer(self, request: str, detail: Any) -> Any:
        """Do what the page's script asks."""
        if request == "hold":
            self.controls._hold(bool(detail))
        elif request == "pin":
            self.unpin() if self._sheet.pin else self.pin()
        elif request == "reset":
            self.reset()
        elif request == "catch up" and not self.controls._held:
            self._catch_up()
        elif request == "notices":
            update(self._notice, value=self._notices())
        elif request == "export":
            return self._export()
        elif request == "readings":
            charts = self._sheet.board.shown
            return charts[detail].readings() if detail < len(charts) else None
        return None


Source = Model | Controls | View | str | PathLike[str] | None
