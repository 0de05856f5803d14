"""Takes the editor's text to an explorer within a few seconds, or says why not."""

import logging
import warnings

from ..api.loading import parse
from ..api.model import Model
from ..errors import LimitError, ModelError
from .background import within
from .explorer import explore
from .view import View

MOST_SECONDS = 4.0
MOST_ROOTS = 700
"""The QZ decomposition cannot be interrupted. At this size it takes about two seconds."""

_ELSEWHERE = "Neither `dw.load` nor `dsge-widgets solve` has this limit."
_log = logging.getLogger(__name__)


class TimedRun:
    """A model that is read but not solved has both an `error` and an `explorer`, if time allows."""

    def __init__(self, text: str, name: str, results: bytes | None) -> None:
        self.model: Model | None = None
        self.explorer: View | None = None
        self.error: Exception | None = None
        self._stage = "Reading the text"
        try:
            within(MOST_SECONDS, lambda: self._run(text, name, results))
        except TimeoutError:
            stopped = (
                f"{self._stage} was stopped: the editor gives a model {MOST_SECONDS:g} seconds."
            )
            self.error = self.error or LimitError(f"{stopped} {_ELSEWHERE}")

    def _run(self, text: str, name: str, results: bytes | None) -> None:
        try:
            with warnings.catch_warnings(action="ignore"):  # The explorer shows them.
                model = parse(text, name=name, results=results)
                _check_size(model)
                self._solve(model)
                self._stage = "Drawing the first charts"
                title = "Explorer" if model.title == model.name else model.title
                self.model, self.explorer = model, explore(model, title=title, link=False)
        except Exception as error:  # A callback that raises is silent.
            _log.debug("A model failed", exc_info=True)
            self.error = error

    def _solve(self, model: Model) -> None:
        try:
            self._stage = "The search for the steady state"
            model.steady_state  # noqa: B018
            self._stage = "Solving the model"
            model.solve(order=1)
        except ModelError as error:
            self.error = error


def _check_size(model: Model) -> None:
    if model.root_count > MOST_ROOTS:
        raise LimitError(
            f"The model has {model.root_count:,} states and forward-looking variables, counting "
            f"each period of a long lag or lead. The editor takes {MOST_ROOTS}, as more are too "
            f"slow for a slider. {_ELSEWHERE}"
        )
