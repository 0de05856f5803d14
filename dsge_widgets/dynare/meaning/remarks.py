"""What the user is told about the parts of a file that were not used."""

from ..language.source import Span


class Remarks:
    """Ready-to-print lines, each said once however often a loop meets it."""

    def __init__(self) -> None:
        self._passed_over: dict[str, int] = {}
        self._warnings: dict[str, int] = {}

    def pass_over(self, span: Span, what: str = "") -> None:
        self._passed_over.setdefault(f"{span.place}: {what or span.brief()}", span.start)

    def warn(self, span: Span, message: str) -> None:
        self._warnings.setdefault(f"{span.place}: {message}", span.start)

    @property
    def passed_over(self) -> tuple[str, ...]:
        return tuple(sorted(self._passed_over, key=self._passed_over.__getitem__))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(sorted(self._warnings, key=self._warnings.__getitem__))
