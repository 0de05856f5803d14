"""What every kind of exercise shares: the page sends a reply, and Python marks it."""

from typing import Any

import traitlets

from ..errors import ModelError
from .card import Card


class UnreadError(ModelError):
    """A reply that cannot be marked. The message tells the reader what to type."""


class Exercise(Card):
    """A card with a button that checks the reader's reply. The answer stays in Python.

    `feedback` is the text that the last check put in the page.
    """

    feedback = traitlets.Unicode().tag(sync=True)
    _verdict = traitlets.Unicode().tag(sync=True)

    def __init__(self, kind: str, fields: str, hint: str, identity: object = None) -> None:
        super().__init__(
            f"dw-exercise dw-{kind}", f"{fields}<button>Check</button>", (hint, identity)
        )
        self._hint = hint
        self.on_msg(self._receive)

    def check(self, answer: str | float) -> bool:
        """Whether `answer` is right. The page shows the same as if it had been typed."""
        try:
            right, remark = self._mark(str(answer).strip())
        except UnreadError as error:
            self._show("unread", error.message)
            return False
        verdict, word = ("right", "Right.") if right else ("wrong", "Not yet.")
        self._show(verdict, f"{word} {remark}".strip())
        return right

    def _mark(self, reply: str) -> tuple[bool, str]:
        """Whether the reply is right, and what to say about it."""
        raise NotImplementedError

    def _foreseen(self) -> list[tuple[str, Any]]:
        """Each of the author's hints, with a wrong reply that should earn it."""
        raise NotImplementedError

    def _show(self, verdict: str, feedback: str) -> None:
        with self.hold_sync():
            self._verdict, self.feedback = verdict, feedback

    def _receive(self, _: object, typed: Any, buffers: object) -> None:
        try:
            self.check(typed)
        except Exception as error:  # A callback that raises is silent, and the page would wait.
            self._show("unread", f"This could not be checked. {type(error).__name__}: {error}")
        self.send({"reply": typed, "verdict": self._verdict, "feedback": self.feedback})
