"""A model and the controls that move it, which several views can share."""

from collections.abc import Mapping
from os import PathLike
from typing import Any

from ...api.loading import load
from ...api.model import Model
from .state import ControlSet, Sliders

DEFAULT_MODEL = "recursive_volatility"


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
        name: str = "controls",
        **values: Any,
    ) -> None:
        if not isinstance(model, Model):
            model = load(DEFAULT_MODEL if model is None else model)
        self._state = state = ControlSet(model, name)
        state.chosen = None if sliders is None else state.customise(sliders)
        for key, value in values.items():
            state.start_at(key, value)
        for key in [*(state.chosen or ()), *values.keys() & state.parameters.keys()]:
            state.control(key)

    def __repr__(self) -> str:
        return f"<Controls of {self._state.base.name}: {self._state.describe(self.values)}>"

    @property
    def model(self) -> Model:
        """The model at the sliders' present values."""
        return self._state.model()

    @property
    def values(self) -> dict[str, Any]:
        """The present value of each control."""
        return {key: control.value for key, control in self._state.controls.items()}

    def set(self, values: Mapping[str, Any] | None = None, /, **more: Any) -> None:
        """Move controls, and redraw once. Nothing moves if a value is out of range."""
        self._state.set({**(values or {}), **more})
