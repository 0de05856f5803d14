"""Cuts a source into Dynare statements and lines of MATLAB, by Dynare's rule.

A statement opens with a keyword or a declared name and ends at a semicolon. Anything else is
MATLAB to the end of its line.
"""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass

from ...errors import LimitError, ModelError
from .. import bounds
from .keywords import BLOCKS, COMPUTING, DECLARATIONS, KEYWORDS
from .source import Source, Span, placed

_COMMENT = r"(?://|%)[^\n]*|/\*.*?\*/"
_GAP = re.compile(rf"(?:[\s;]+|{_COMMENT})*+", re.S)
_SPACE = re.compile(rf"(?:\s+|{_COMMENT})*+", re.S)
_WORD = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_IN_STATEMENT = re.compile(
    rf"(?P<comment>{_COMMENT})|'[^'\n]*'|\"[^\"\n]*\"|\$[^$\n]*\$|/\*|;", re.S
)
MATLAB_STRING = r"(?<![\w)\]}.'])'(?:[^'\n]|'')*+'|\"[^\"\n]*\""
_IN_MATLAB = re.compile(
    rf"(?P<comment>{_COMMENT}|\.\.\.[^\n]*\n?)|{MATLAB_STRING}|/\*|[\n\[\]{{}}]", re.S
)
_VERBATIM_END = re.compile(r"\bend\s*+;", re.I)
_BRACKETS = re.compile(r"'[^'\n]*'|\"[^\"\n]*\"|[(\[{}\]),]")
_NOT_A_COMMAND = re.compile(r"[ \t]*(=|\.[A-Za-z])")
_MATRIX = re.compile(r"\s*=\s*\[")
_LINE_START = re.compile(r"[ \t]*(\w+)[ \t]*(=?)")
_NEXT_STATEMENT = re.compile(r"'[^'\n]*'|\n[ \t]*+(\w++)([ \t]*=[ \t]*[^'\"\s])?")
_OPENERS = DECLARATIONS | BLOCKS | COMPUTING | {"predetermined_variables", "steady"}
_STRAY_END = re.compile(r"(?<!\S)end$", re.I)


@dataclass(frozen=True)
class Statement:
    """`kind` is a keyword in lower case, "assignment" or "matlab".

    `options` is the text in brackets after a keyword, `rest` what follows, and `body` the
    statements of a block.
    """

    kind: str
    span: Span
    options: Span
    rest: Span
    body: tuple[Span, ...] = ()

    def settings(self) -> dict[str, Span]:
        """Each option's value, which is empty for a bare word, by its name in lower case."""
        found = {}
        for item in split_commas(self.options):
            name, _, _ = item.text.partition("=")
            found[name.strip().lower()] = item.part(min(len(name) + 1, len(item.text)))
        return found


def _top_level(text: str) -> Iterator[re.Match[str]]:
    """The commas outside all brackets, and the brackets that close the outermost pair."""
    depth = 0
    for match in _BRACKETS.finditer(text):
        depth += (match[0] in "([{") - (match[0] in ")]}")
        if depth == 0 and len(match[0]) == 1:
            yield match


def split_commas(span: Span) -> list[Span]:
    """The parts between commas that are outside brackets and quotes."""
    cuts = [-1, *(m.start() for m in _top_level(span.text) if m[0] == ","), len(span.text)]
    return [span.part(a + 1, b) for a, b in zip(cuts, cuts[1:])] if span.text else []


def missing_semicolon(span: Span, before: int, noun: str = "statement") -> ModelError:
    """For a statement that should have ended before offset `before`."""
    text = span.text[:before].rstrip()
    return span.part(max(0, len(text) - 1), len(text)).error(
        f"The {noun} that starts on line {span.place.line} has no closing semicolon. "
        "Add `;` at its end."
    )


class Splitter:
    """Yields statements one by one, so that the reader can add to `declared` in between."""

    def __init__(self, source: Source, declared: Container[str]) -> None:
        self._whole = source.whole()
        self._text = source.text
        self._declared = declared
        self._at = 0
        self._count = bounds.statement_budget()

    def __iter__(self) -> Iterator[Statement]:
        while self._skip():
            match = _WORD.match(self._text, self._at)
            word, end = (match[0], match.end()) if match else ("", self._at)
            keyword = word.lower()
            if keyword in KEYWORDS and not _NOT_A_COMMAND.match(self._text, end):
                yield from self._command(keyword)
            elif word in self._declared and self._text.startswith("=", self._past(_SPACE, end)):
                yield _plain("assignment", self._to_semicolon())
            elif keyword == "sigma_e" and _MATRIX.match(self._text, end):
                yield _plain("sigma_e", self._matlab_line(len(self._text)))
            else:
                yield _plain("matlab", self._matlab_line(len(self._text)))

    def _past(self, pattern: re.Pattern[str], start: int) -> int:
        match = pattern.match(self._text, start)
        return match.end() if match else start

    def _skip(self) -> bool:
        self._at = self._past(_GAP, self._at)
        return self._at < len(self._text)

    def _take(self, pattern: re.Pattern[str], stop: str, limit: int) -> tuple[Span, bool]:
        """The text up to `stop` with its comments blanked, and whether `stop` was found."""
        start, parts, depth, found = self._at, [], 0, False
        end = limit
        for match in pattern.finditer(self._text, start, limit):
            if match["comment"]:
                parts += [self._text[self._at : match.start()], re.sub(r"[^\n]", " ", match[0])]
                if match[0].startswith("..."):
                    parts[-1] = " " * len(match[0])
                self._at = match.end()
            elif match[0] == "/*":
                raise self._whole.part(*match.span()).error("This comment has no closing `*/`.")
            elif match[0] == stop and (depth <= 0 or self._opens_statement(match.end())):
                end, found = match.start(), True
                break
            else:
                depth += (match[0] in "[{") - (match[0] in "]}")
        parts.append(self._text[self._at : end])
        self._at = end + found
        span = Span(self._whole.source, start, "".join(parts).rstrip())
        with placed(span):
            self._count.spend()
            if len(span.text) - span.text.count(" ") > bounds.STATEMENT_SIZE:
                raise LimitError(f"A statement is limited to {bounds.STATEMENT_SIZE:,} characters.")
        return span, found

    def _opens_statement(self, start: int) -> bool:
        """Whether a line must be new, though a MATLAB bracket is still open above it."""
        match = _LINE_START.match(self._text, start)
        return bool(match and (match[2] or match[1].lower() in KEYWORDS))

    def _to_semicolon(self) -> Span:
        span, found = self._take(_IN_STATEMENT, ";", len(self._text))
        if not found:
            raise missing_semicolon(span, len(span.text))
        return span

    def _matlab_line(self, limit: int) -> Span:
        return self._take(_IN_MATLAB, "\n", limit)[0]

    def _command(self, keyword: str) -> Iterator[Statement]:
        span = self._to_semicolon()
        rest = span.part(len(keyword))
        options, after_options = rest.part(0, 0), len(keyword)
        if rest.text.startswith("("):
            closing = next(_top_level(rest.text), None)
            if closing is None:
                raise rest.part(0, 1).error("This bracket is never closed.")
            after_options = rest.start - span.start + closing.end()
            options, rest = rest.part(1, closing.start()), rest.part(closing.end())
        if rest.text and (keyword in BLOCKS or keyword in ("steady", "check", "resid")):
            raise missing_semicolon(span, rest.start - span.start, f"`{keyword}` statement")
        for match in _NEXT_STATEMENT.finditer(span.text, after_options):
            if match[1] and (match[2] or match[1].lower() in _OPENERS):
                raise missing_semicolon(span, match.start())
        if keyword == "verbatim":
            yield from self._verbatim(span)
        else:
            body = tuple(self._body(keyword, span)) if keyword in BLOCKS else ()
            yield Statement(keyword, span, options, rest, body)

    def _body(self, keyword: str, head: Span) -> Iterator[Span]:
        while self._skip():
            span = self._to_semicolon()
            word = span.text.lower()
            if word == "end":
                return
            if re.match(r"end\s", word):
                raise span.part(0, 3).error("`end` has no semicolon. Write `end;`.")
            if stray := _STRAY_END.search(span.text):
                noun = "equation" if keyword == "model" else "statement"
                raise missing_semicolon(span, stray.start(), noun)
            if word in BLOCKS and word not in self._declared:
                break
            yield span
        raise head.error(f"The `{keyword}` block is never closed. Add `end;` after its last line.")

    def _verbatim(self, head: Span) -> Iterator[Statement]:
        closing = _VERBATIM_END.search(self._text, self._at)
        if closing is None:
            raise head.error("The `verbatim` block is never closed. Add `end;` after it.")
        yield _plain("verbatim", head)
        while self._skip() and self._at < closing.start():
            yield _plain("matlab", self._matlab_line(closing.start()))
        self._at = closing.end()


def _plain(kind: str, span: Span) -> Statement:
    return Statement(kind, span, span.part(0, 0), span)
