"""The shape of a file's macro directives: runs of text inside `@#if` and `@#for` blocks."""

import re
from dataclasses import dataclass, field

from ...errors import LimitError, suggestion
from .. import bounds
from ..language.source import File, Source, Span

_DIRECTIVE = re.compile(
    r"^[ \t]*+(?P<head>@#[ \t]*(?P<word>[A-Za-z]*))"
    r"(?P<argument>(?:\"[^\"\n]*\"|\\\\[ \t]*\n|(?!//|/\*)[^\n%])*+)"
    r"(?:(?=/\*(?![^\n]*\*/))|[^\n]*\n?)",
    re.M,
)
_CLOSERS = {"if": "endif", "ifdef": "endif", "ifndef": "endif", "for": "endfor"}
_SINGLE = ("define", "include", "includepath", "echo", "error", "echomacrovars", "line")
_WORDS = (*_CLOSERS, "elseif", "else", "endif", "endfor", *_SINGLE)


@dataclass
class Directive:
    """`body` is what a block encloses; `otherwise` is the `@#elseif` or `@#else` after it."""

    word: str
    head: Span
    argument: Span
    body: list["Directive | Span"] = field(default_factory=list)
    otherwise: "Directive | None" = None


def outline(file: File) -> list[Directive | Span]:
    whole = Source.of(file).whole()
    top: list[Directive | Span] = []
    stack: list[tuple[Directive, Directive]] = []  # Each open block, and its latest branch.
    position = 0

    def add(item: Directive | Span) -> None:
        (stack[-1][1].body if stack else top).append(item)

    for match in _DIRECTIVE.finditer(file.text):
        if match.start() > position:
            add(Span(whole.source, position, file.text[position : match.start()]))
        position = match.end()
        word, head = match["word"].lower(), whole.group(match, "head")
        directive = Directive(word, head, whole.group(match, "argument"))
        if word in _SINGLE:
            add(directive)
        elif word in _CLOSERS:
            add(directive)
            stack.append((directive, directive))
            if len(stack) > bounds.BLOCK_DEPTH:
                message = f"Macro blocks are nested over {bounds.BLOCK_DEPTH} deep, the limit."
                raise LimitError(message, head.place)
        elif word in _WORDS:
            _continue_block(stack, directive)
        else:
            raise head.error(f"`{head.brief()}` is not a directive.{suggestion(word, _WORDS)}")
    if stack:
        opener = stack[-1][0]
        raise opener.head.error(f"`@#{opener.word}` has no `@#{_CLOSERS[opener.word]}`.")
    top.append(Span(whole.source, position, file.text[position:]))
    return top


def _continue_block(stack: list[tuple[Directive, Directive]], directive: Directive) -> None:
    word, head = directive.word, directive.head
    closer = "endfor" if word == "endfor" else "endif"
    if not stack:
        raise head.error(f"`@#{word}` has no `@#{closer[3:]}` before it.")
    opener, latest = stack.pop()
    if _CLOSERS[opener.word] != closer or (latest.word == "else" and word != closer):
        raise head.error(
            f"The `@#{opener.word}` on line {opener.head.place.line} needs "
            f"`@#{_CLOSERS[opener.word]}` here, not `@#{word}`."
        )
    if word == "else" and directive.argument.text:
        raise directive.argument.error("Nothing may follow `@#else`. Did you mean `@#elseif`?")
    if word != closer:
        latest.otherwise = directive
        stack.append((opener, directive))
