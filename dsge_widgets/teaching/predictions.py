"""A question that the reader answers before looking at a chart."""

from collections.abc import Sequence

import ipywidgets as widgets
import traitlets

from ..errors import ArgumentError, position
from .card import Card


class Prediction(Card):
    """It works in the page alone: the choice is not sent to Python."""

    question = traitlets.Unicode().tag(sync=True)
    options = traitlets.List(traitlets.Unicode()).tag(sync=True)
    answer = traitlets.Int().tag(sync=True)


def predict(question: str, options: Sequence[str], *, answer: str) -> widgets.DOMWidget:
    """Ask the reader to choose one of `options`. Only then can `answer` be revealed.

    The texts are plain: write γ and σ² in Unicode, not in TeX.
    """
    texts = [] if isinstance(options, str) else [str(option) for option in options]
    if len(texts) < 2 or len(set(texts)) < len(texts):
        raise ArgumentError("`options` must be a list of two or more different texts.")
    right = position(str(answer), texts, "option")
    return Prediction(question=str(question), options=texts, answer=right)
