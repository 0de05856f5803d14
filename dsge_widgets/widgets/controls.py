"""A model and the controls that move it, which several views can share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from os import PathLike
from typing import TYPE_CHECKING, Any

from ..api.loading import load
from ..api.model import Model
from ..errors import ArgumentError, ModelError, suggestion
from . import link
from .control import Control
from .settings import Setting, Slider, customised, parameter_slider, standard
from .text import symbol

if TYPE_CHECKING:
    from .view import View

DEFAULT_MODEL = "recursive_volatility"
MOST_DEFAULT_SLIDERS = 4
Sliders = Iterable[str] | Mapping[str, Any]


class Controls:
    """A model with the sliders that move it. Pass it to several views, and they move together.

    `sliders` names the controls: parameters of the model, or settings such as "order" and "size".
    As a mapping it also gives each a range `(low, high)` or `(low, high, step)`, a list of
    options, a `Slider`, a `Choice`, or None for the usual one. Without it, views offer the model's
    main parameters and their own usual controls. `values` are the settings to start from, and
    `name` stands for these controls in links.
    """

    def __init__(
        self,
        model: Model | str | PathLike[str] | None = None,
        sliders: Sliders | None = None,
        *,
        name: str | None = None,
        **values: Any,
    ) -> None:
        self._base = model if isinstance(model, Model) else load(model or DEFAULT_MODEL)
        self._settings = standard(self._base)
        taken = {*self._settings, *link.FOREIGN, "tab"}
        self._start = _starting_values(self._base)
        self._parameters = {f"parameter-{p}" if p in taken else p: p for p in self._start}
        self._controls: dict[str, Control] = {}
        self._views: list[View] = []
        self._held = False
        self._calibrated: tuple[dict[str, float], Model] = ({}, self._base)
        self._page = link.current_page()
        self._name = name and self._page.unique(name)
        self._linked = True
        self._ranges_in_links = False
        self._chosen = None if sliders is None else self._customise(sliders)
        for key, value in values.items():
            self._start_at(key, value)

    @property
    def model(self) -> Model:
        """The model at the sliders' present values."""
        changes = {
            name: self._controls[key].value
            for key, name in self._parameters.items()
            if key in self._controls and self._controls[key].value != self._start[name]
        }
        before, model = self._calibrated
        if changes != before:
            model = self._base.calibrate(changes) if changes else self._base
            self._calibrated = changes, model
            self._follow()
        return model

    @property
    def values(self) -> dict[str, Any]:
        """The present value of each control."""
        return {key: control.value for key, control in self._controls.items()}

    def set(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        """Move controls, and redraw once. Nothing moves if a value is out of range."""
        accepted = {}
        for key, value in {**(values or {}), **more}.items():
            if key not in self._controls:
                raise ArgumentError(
                    f"There is no control `{key}`.{suggestion(key, self._controls)}"
                )
            with naming(key):
                accepted[key] = self._controls[key].setting.accept(value)
        for key, value in accepted.items():
            self._controls[key].set(value)
        self._changed(list(accepted))

    def _setting(self, key: str) -> Setting:
        if key in self._parameters and key not in self._settings:
            name = self._parameters[key]
            self._settings[key] = parameter_slider(self._base, name, self._start[name])
        if key not in self._settings:
            hint = suggestion(key, [*self._parameters, *self._settings])
            raise ArgumentError(f"`{key}` is neither a setting nor a parameter of the model.{hint}")
        return self._settings[key]

    def _customise(self, sliders: Sliders) -> list[str]:
        """Take in the user's ranges and options, and return the names of the controls."""
        names = [sliders] if isinstance(sliders, str) else sliders
        wishes = dict(names) if isinstance(names, Mapping) else dict.fromkeys(names)
        for key, wish in wishes.items():
            is_known = wish is None or key in self._settings or key in self._parameters
            known = self._setting(key) if is_known else None
            if wish is not None and key in self._controls:
                raise ArgumentError(f"`{key}` is shared, so give its range to `Controls`.")
            with naming(key):
                self._settings[key] = customised(known, wish)
        return list(wishes)

    def _start_at(self, key: str, value: Any) -> None:
        setting = self._setting(key)
        with naming(key):
            self._settings[key] = setting.starting_at(value)

    def _main_parameters(self) -> list[str]:
        keys = {name: key for key, name in self._parameters.items()}
        main = self._base.main_parameters or list(keys)[:MOST_DEFAULT_SLIDERS]
        return [keys[name] for name in main if name in keys]

    def _join(self, view: View, name: str) -> None:
        self._views.append(view)
        self._name = self._name or self._page.unique(name)
        if self._linked:
            self._page.controls.add(self)

    def _control(self, key: str) -> Control:
        """The control for a setting. A new one starts where the page's link says."""
        if key not in self._controls:
            control = self._controls[key] = Control(key, self._setting(key), self._changed)
            if self._linked and self._name:
                if self._ranges_in_links and key in self._parameters:
                    ends = self._page.read(self._name, f"{key}-range", _range)
                    if ends:
                        control.set_range(*ends)
                value = self._page.read(self._name, key, control.setting.accept)
                if value is not None:
                    control.set(value)
        return self._controls[key]

    def _value(self, key: str) -> Any:
        return self._controls[key].value if key in self._controls else self._setting(key).value

    def _ends(self, parameter: str) -> tuple[float, float]:
        """The least and the greatest value that a parameter's control can take."""
        key = next(key for key, name in self._parameters.items() if name == parameter)
        setting = self._controls[key].setting if key in self._controls else self._setting(key)
        if isinstance(setting, Slider):
            return setting.low, setting.high
        return min(setting.options), max(setting.options)

    def _follow(self) -> None:
        """Move the sliders of parameters that the file computes from the changed ones."""
        changes, model = self._calibrated
        try:
            parameters = model.parameters
        except ModelError:
            return
        for key, name in self._parameters.items():
            if key in self._controls and name not in changes:
                self._controls[key].show(parameters[name])

    def _changed(self, keys: list[str]) -> None:
        for view in self._views:
            view._changed(keys)

    def _hold(self, held: bool) -> None:
        self._held = held
        if not held:
            for view in self._views:
                view._released()

    def _describe(self, values: Mapping[str, Any]) -> str:
        """'γ = 10, order = 3', for the settings among these that have a control."""
        return ", ".join(
            f"{symbol(key).replace('second_', 'second ')} = {self._controls[key].describe(value)}"
            for key, value in values.items()
            if key in self._controls
        )

    def _link_values(self, always: Iterable[str], *, scoped: bool) -> dict[str, Any]:
        """What a link must carry: the controls named, and any other that has been moved."""
        pairs, always = {}, frozenset(always)
        for key, control in self._controls.items():
            setting = control.setting
            if setting != control.original and isinstance(setting, Slider):
                pairs[f"{key}-range"] = (setting.low, setting.high)
            if key in always or control.value != control.original.value:
                pairs[key] = control.value
        return {f"{self._name}.{key}" if scoped else key: value for key, value in pairs.items()}

    def _leave(self, view: View) -> None:
        self._views.remove(view)
        if not self._views:
            self._page.controls.discard(self)
            for control in self._controls.values():
                control.close()
            self._controls.clear()


@contextmanager
def naming(key: str) -> Iterator[None]:
    """Put a setting's name in front of what is wrong with its value."""
    try:
        yield
    except ArgumentError as error:
        reason = str(error)
        joined = f" {reason}." if reason[0].islower() else f": {reason}"
        raise ArgumentError(f"`{key}`{joined}") from None


def _starting_values(model: Model) -> dict[str, float]:
    return {name: model.parameters[name] for name in model.free_parameters}


def _range(text: str) -> tuple[float, float]:
    try:
        low, high = map(float, text.split(","))
        Slider(low, high)
    except ValueError:
        raise ArgumentError("must be two numbers, the lower first") from None
    return low, high
