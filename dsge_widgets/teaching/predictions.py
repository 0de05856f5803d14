"""A question that the reader answers before seeing the chart and the explanation."""

from collections.abc import Mapping, Sequence
from html import escape

import ipywidgets as widgets

from .card import Card, radio_group
from .choices import checked_options


class Prediction(Card):
    """It works in the page alone: the choice is not sent to Python.

    `answer` is the index of the right option.
    """

    def __init__(
        self, question: str, options: list[str], answer: int, reasons: Mapping[str, str]
    ) -> None:
        def label(option: str) -> str:
            why = reasons.get(option, "")
            if option == options[answer]:
                verdict, parts = "right", ["You predicted it.", why]
            else:
                verdict, parts = "wrong", ["Not so.", why, f"The answer is: {options[answer]}"]
            said = escape(" ".join(filter(None, parts)))
            return f'<span data-verdict="{verdict}" data-feedback="{said}">{escape(option)}</span>'

        super().__init__(
            "dw-prediction",
            radio_group("Predict", question, enumerate(map(label, options)))
            + '<button disabled>Reveal</button><button type="button" name="skip">Skip</button>',
        )
        self.question, self.options, self.answer, self.reasons = question, options, answer, reasons


def predict(
    question: str, options: Sequence[str], *, answer: str, reasons: Mapping[str, str] | None = None
) -> widgets.DOMWidget:
    """Ask the reader to choose one of `options`, and veil what follows until they do, or skip.

    The veil ends at the next `##` heading or prediction. `reasons` maps a wrong option to why it
    is wrong. The texts are plain: write γ and σ² in Unicode, not in TeX.
    """
    texts, said = checked_options(options, answer, reasons)
    return Prediction(str(question), texts, texts.index(str(answer).strip()), said)
