"""Text that remembers where it came from, through macros and includes."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ...errors import LimitError, ModelError, Place


@dataclass(frozen=True)
class File:
    """A decoded file. Text that did not come from disk has no `path`.

    `garbled` is True if the encoding had to be guessed, and its labels suggest a wrong guess.
    """

    name: str
    text: str
    path: Path | None = None
    garbled: bool = False

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text)), len(self.text) + 1]

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    def place(self, start: int, end: int) -> Place:
        start = min(start, len(self.text))
        line = bisect_right(self._line_starts, start)
        first, last = self._line_starts[line - 1], self._line_starts[line] - 1
        width = max(1, min(end, last) - start)
        return Place(self.name, line, start - first + 1, width, self._lines[line - 1])


@dataclass(frozen=True)
class Piece:
    """Text that stands for `file.text[start:end]`: a copy of it, or the value of a macro."""

    text: str
    file: File
    start: int
    end: int
    copied: bool = True


class Source:
    """Pieces of files, joined."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.text = "".join(piece.text for piece in pieces)
        self._pieces = pieces
        self._starts = [0]
        for piece in pieces[:-1]:
            self._starts.append(self._starts[-1] + len(piece.text))

    @classmethod
    def of(cls, file: File) -> "Source":
        return cls([Piece(file.text, file, 0, len(file.text))])

    def whole(self) -> "Span":
        return Span(self, 0, self.text)

    def _origin(self, offset: int) -> tuple[File, int, int]:
        """The stretch of a file that gave one character."""
        index = bisect_right(self._starts, offset) - 1
        piece = self._pieces[index]
        if not piece.copied:
            return piece.file, piece.start, piece.end
        start = piece.start + offset - self._starts[index]
        return piece.file, start, start + 1

    def place(self, start: int, end: int) -> Place:
        file, first, after = self._origin(start)
        other, _, last = self._origin(max(start, end - 1))
        return file.place(first, last if other is file and last > first else after)


@dataclass(frozen=True, slots=True)
class Span:
    """A stretch of a source. Comments in `text` may have been turned into spaces."""

    source: Source
    start: int
    text: str

    def part(self, start: int, end: int | None = None) -> "Span":
        """`text[start:end]` without the space around it."""
        text = self.text[start:end]
        trimmed = text.lstrip()
        return Span(self.source, self.start + start + len(text) - len(trimmed), trimmed.rstrip())

    def group(self, match: re.Match[str], group: int | str) -> "Span":
        return self.part(*match.span(group))

    @property
    def place(self) -> Place:
        return self.source.place(self.start, self.start + len(self.text))

    def brief(self, most: int = 60) -> str:
        """The text on one line, for a message."""
        text = " ".join(self.text[: 20 * most].split())
        return text if len(text) <= most else text[: most - 3] + "..."

    def error(self, message: str) -> ModelError:
        return ModelError(message, self.place)


@contextmanager
def placed(span: Span) -> Iterator[None]:
    """Give a place to a limit that is passed somewhere inside `span`."""
    try:
        yield
    except LimitError as error:
        raise LimitError(error.message, error.place or span.place) from None
