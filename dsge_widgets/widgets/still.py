"""The image that goes with a live widget in a notebook, for wherever the widget cannot run."""

import logging
from base64 import b64encode
from functools import cache
from html import escape
from typing import Any

import bqplot
import ipywidgets as widgets
from IPython.display import display

from ..errors import ModelError
from .controls.link import under_voila

WIDGET = "application/vnd.jupyter.widget-view+json"
_LEAST_VERSIONS = {widgets: (8, 0), bqplot: (0, 13)}
_WIDTH = 760  # pixels on the page
# Given a saved widget state, nbconvert leaves out an output's image and has the reader's browser
# fetch the widget's scripts. This copy of the image shows unless and until the widget is there.
_STAND_IN = (
    f"<style>.jp-OutputArea-child:has(script[type='{WIDGET}']):not(:has(.dw-view)) + * "
    ".dw-stand-in {{ display: block !important; max-width: 100% }}</style>"
    '<img class="dw-stand-in" hidden style="display: none" width="{width}" alt="{words}" '
    'src="data:image/png;base64,{image}">'
)
_log = logging.getLogger(__name__)


@cache
def outdated() -> str:
    """What to do if the widget libraries are too old for live charts, or else ""."""
    old = [
        f"{library.__name__} {library.__version__}"
        for library, least in _LEAST_VERSIONS.items()
        if tuple(map(int, library.__version__.split(".")[:2])) < least
    ]
    return " and ".join(old) and (
        f"This is a still image: live charts do not work with {' and '.join(old)}. Run "
        '`%pip install --upgrade "ipywidgets>=8.1.5" "bqplot>=0.13.1"`, restart the kernel and '
        "reload the page. Where that does not help, as Colab fixes its own version, change the "
        "settings with `view.set(...)` and show the view again, or use JupyterLab."
    )


class Illustrated(widgets.Box):
    """A widget whose output also carries an image of it, except on a page under Voila."""

    def _image(self) -> bytes:
        raise NotImplementedError

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        advice = outdated()
        bundle = {"text/plain": repr(self)} if advice else super()._repr_mimebundle_(**options)
        if advice or not under_voila():
            try:
                bundle["image/png"] = b64encode(self._image()).decode()
            except ModelError as error:
                bundle["text/plain"] += f"\n{error}"
            except Exception:  # The live widget is still worth showing.
                _log.debug("A view has no image", exc_info=True)
        return bundle

    def _ipython_display_(self, **options: Any) -> None:
        bundle = self._repr_mimebundle_() if self.comm else {"text/plain": repr(self)}
        if advice := outdated():
            display({"text/markdown": advice, "text/plain": advice}, raw=True)
        image = bundle.get("image/png")
        display(bundle, raw=True, metadata={"image/png": {"width": _WIDTH}} if image else None)
        if image and not advice:
            copy = _STAND_IN.format(width=_WIDTH, words=escape(repr(self)), image=image)
            display({"text/html": copy}, raw=True)
